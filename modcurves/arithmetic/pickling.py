"""Teaches `pickle` and `copy` those of python-flint's types that our results hold or cache. Importing it is enough."""

import copyreg
import gc
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, SupportsInt

import flint
from flint import fmpz_mod, fmpz_mod_ctx, fmpz_mod_poly_ctx, fq_default, fq_default_ctx

from modcurves.arithmetic.polynomial_contexts import polynomials_over

#: One of FLINT's contexts, whose type stubs omit that it takes a list of coefficients.
FlintContext = Any


def context_of(x: fq_default | fmpz_mod) -> FlintContext:
    """The context of an element. python-flint has no method for that, but shows it to the garbage collector."""
    return next(each for each in gc.get_referents(x) if isinstance(each, fq_default_ctx | fmpz_mod_ctx))


@lru_cache(maxsize=64)
def finite_context(p: int, modulus: tuple[int, ...], variable: str = "z", kind: str | None = None) -> FlintContext:
    """F_p[variable]/(modulus), for a prime and a monic irreducible polynomial, which are not checked."""
    kind = kind or ("FQ_NMOD" if p < 2**63 else "FQ")  # left to itself, FLINT may build a table of logarithms
    polynomial = fmpz_mod_poly_ctx(p)(list(modulus))
    return fq_default_ctx(modulus=polynomial, var=variable, fq_type=kind, check_prime=False, check_modulus=False)


def _integers(values: Sequence[SupportsInt]) -> list[int]:
    return list(map(int, values))


def _shape_and_entries(matrix: Any, kind: Callable[[Any], object] = lambda x: x) -> tuple[int, int, list[object]]:
    return matrix.nrows(), matrix.ncols(), list(map(kind, matrix.entries()))


def _in_context(context: Callable[[object], object], value: object) -> object:
    return context(value)


def _over_context(context: fq_default_ctx, coefficients: list[fq_default]) -> object:
    return polynomials_over(context)(coefficients)


def _from_terms(context: FlintContext, terms: dict[tuple[int, ...], object]) -> object:
    return context.from_dict(terms)


def _multivariate_context(kind: FlintContext, names: tuple[str, ...], options: dict[str, object]) -> object:
    return kind.get(names, **options)


def _reduce_finite_context(context: FlintContext) -> tuple[Callable[..., object], tuple[object, ...]]:
    modulus = tuple(_integers(context.modulus().coeffs()))
    return finite_context, (
        int(context.prime()),
        modulus,
        str(context.gen()) if modulus[2:] else "z",
        context.fq_type.name,
    )


def _reduce_multivariate_context(context: FlintContext) -> tuple[Callable[..., object], tuple[object, ...]]:
    modulus = {"modulus": int(context.modulus())} if hasattr(context, "modulus") else {}
    return _multivariate_context, (type(context), context.names(), {"ordering": context.ordering().value} | modulus)


_REDUCERS: dict[type, Callable[[Any], tuple[Callable[..., object], tuple[object, ...]]]] = {
    flint.nmod: lambda x: (flint.nmod, (int(x), x.modulus())),
    flint.fmpz_mod: lambda x: (_in_context, (context_of(x), int(x))),
    flint.fq_default: lambda x: (_in_context, (context_of(x), _integers(x.to_list()))),
    flint.fmpz_poly: lambda f: (flint.fmpz_poly, (_integers(f.coeffs()),)),
    flint.fmpq_poly: lambda f: (flint.fmpq_poly, (f.numer(), int(f.denom()))),
    flint.nmod_poly: lambda f: (flint.nmod_poly, (_integers(f.coeffs()), f.modulus())),
    flint.fmpz_mod_poly: lambda f: (_in_context, (f.context(), _integers(f.coeffs()))),
    flint.fq_default_poly: lambda f: (_over_context, (f.context().base_field(), f.coeffs())),
    flint.fmpz_mat: lambda m: (flint.fmpz_mat, _shape_and_entries(m)),
    flint.fmpq_mat: lambda m: (flint.fmpq_mat, _shape_and_entries(m)),
    flint.nmod_mat: lambda m: (flint.nmod_mat, (*_shape_and_entries(m, int), m.modulus())),
    flint.fmpz_mod_mat: lambda m: (flint.fmpz_mod_mat, (*_shape_and_entries(m, int), fmpz_mod_ctx(m.modulus()))),
    flint.fmpz_mod_ctx: lambda context: (fmpz_mod_ctx, (int(context.modulus()),)),
    flint.fmpz_mod_poly_ctx: lambda context: (fmpz_mod_poly_ctx, (int(context.modulus()),)),
    flint.fq_default_ctx: _reduce_finite_context,
}
for _name in ("fmpz", "fmpq", "nmod", "fmpz_mod"):
    _REDUCERS[getattr(flint, f"{_name}_mpoly")] = lambda f: (_from_terms, (f.context(), f.to_dict()))
    _REDUCERS[getattr(flint, f"{_name}_mpoly_ctx")] = _reduce_multivariate_context
for _kind, _reducer in _REDUCERS.items():
    if _kind not in copyreg.dispatch_table:
        copyreg.pickle(_kind, _reducer)
