"""The claims that pin the choices of docs/conventions.md, among the many that would also describe the curves."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import partial

from modcurves.arithmetic.functions import RationalFunction, is_reduced
from modcurves.arithmetic.genus import genus_x0_plus
from modcurves.arithmetic.linear import saturation
from modcurves.checks import Claims
from modcurves.errors import require
from modcurves.forms.reading import terms_from
from modcurves.tower.coordinates import least_anti_invariant
from modcurves.tower.fricke_ring import spanning_indices
from modcurves.tower.invariants import sturm_length
from modcurves.tower.model import Tower
from modcurves.tower.proof.context import ProofContext
from modcurves.tower.proof.source import product_indices


def claims(context: ProofContext) -> Claims:
    yield "it has the parts that belong to its level, and no others", partial(_parts, context.tower)
    yield "every rational function is in lowest terms", partial(_lowest_terms, context.tower)
    yield "the T_n, f0, f1, … and H are the forms of those names", partial(_named_forms, context)
    yield "y, z1, … belong to the Hermite basis of the functions with integer series", partial(_hermite, context)
    yield "w is primitive, and has the least pole order of an anti-invariant function", partial(_least_w, context)


def _parts(tower: Tower) -> None:
    x1, plus, is_line = tower.x1, tower.x0_plus, genus_x0_plus(tower.ell) == 0
    require((x1.saved_equation is not None) == is_line, "r_ℓ is saved just at the fifteen levels")
    require((x1.saved_reduced is not None) == (is_line and tower.ell > 3), "the reduced model is saved just with r_ℓ")
    require((tower.saved_classical is None) == (tower.saved_diagonal is None), "F_ℓ and Δ_ℓ are saved together")
    require(
        (plus.equation is None, plus.smooth is None, not plus.relations) == (is_line,) * 3,
        "X₀(ℓ)⁺ has relations, a plane model and a smooth one just where its genus is positive",
    )


def _rational_functions(part: object, place: str) -> Iterator[tuple[str, RationalFunction]]:
    if isinstance(part, RationalFunction):
        yield place, part
    elif is_dataclass(part):
        for field in fields(part):
            name = f"{place}.{field.name.removeprefix('saved_')}"
            yield from _rational_functions(getattr(part, field.name), name.lstrip("."))
    elif isinstance(part, tuple | dict):
        for key, item in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _rational_functions(item, f"{place}[{key}]")


def _lowest_terms(tower: Tower) -> None:
    for place, function in _rational_functions(tower, ""):
        require(
            is_reduced(function),
            f"{place} is in lowest terms, with a positive leading coefficient below",
        )


def _named_forms(context: ProofContext) -> None:
    forms, source, length = context.algebra.forms, context.source, sturm_length(context.ell, 2)
    indices = product_indices(context.tower.x1.to_x0)
    require(indices == spanning_indices(context.ell), "the T_n are those that enlarge the lattice of the ones before")
    spanning = [terms_from(source.invariants[f"T{n}"].series, 0, length) for n in indices]
    basis = [terms_from(form.series, 0, length) for name, form in forms.items() if name[0] == "f"]
    require(basis == saturation(spanning), "f0, f1, … are the integral echelon basis of the span of the T_n")
    eta = forms["H"]
    require(eta.weight > 0 and source.has_no_zero(eta) and eta.series.unit[0] == 1, "H is a power of η(τ)η(ℓτ)")


def _hermite(context: ProofContext) -> None:
    ring = context.expansions
    deepest = max(ring.pole_orders)
    orders = [order for order in range(deepest, -1, -1) if ring.exponents(order)]
    hermite = saturation([terms_from(ring.series(order), -deepest, 1) for order in orders])
    for name, function in ring.generators.items():
        require(
            terms_from(function, -deepest, 1) == hermite[orders.index(-function.valuation)],
            f"{name} is the function of its pole order in that basis",
        )


def _least_w(context: ProofContext) -> None:
    require((context.series("w") - least_anti_invariant(context.ell)).vanishes_through(0), "w is that function")
