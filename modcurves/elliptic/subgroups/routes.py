"""Which way the edges of prime degree at one curve are found. Every way gives the same result."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from flint import fq_default

from modcurves.elliptic.subgroups.atkin import atkin_edges
from modcurves.elliptic.subgroups.deformation import kernels_from_model, kernels_from_series
from modcurves.elliptic.subgroups.jets import Polynomial, TooFewTerms
from modcurves.elliptic.subgroups.torsion import counted_trace, kernels_from_torsion, neighbors_from_torsion
from modcurves.elliptic.supersingular import onward, walks_forever
from modcurves.elliptic.twists import Curve, standard_curve, supersingular_trace
from modcurves.fields.quadratic import Pair, quadratic_field, vertex_order
from modcurves.polynomials.power_sums import WORD
from modcurves.polynomials.specialized import taylor_coefficients
from modcurves.weierstrass.division import DivisionValues
from modcurves.weierstrass.kernels import largest_divisor

# Up to this degree the whole of F_ℓ takes milliseconds, which no other route can save.
_SMALL_DEGREE = 13
# The whole of F_ℓ modulo p costs as much as about √ℓ of its values, and past this degree gigabytes for a large p.
_LARGEST_TABLE = 500
# The values asked for so far, at the last few (p, ℓ).
_requests: Counter[tuple[int, int]] = Counter()


def _is_large(p: int, ell: int) -> bool:
    """Whether the series are slow enough to look for another way. Modulo one word they beat the reading of a model."""
    return p >= WORD and ell > _SMALL_DEGREE


def kernels(p: int, curve: Curve, ell: int, extension: int) -> Iterable[list[fq_default]]:
    """The kernel polynomial of each subgroup of prime order ℓ over F_p or F_{p²}, in no fixed order and unproven."""
    field = quadratic_field(p)
    if ell < 5:
        division = DivisionValues(curve, field.polynomials([0, 1]))
        polynomial: Polynomial = division.square if ell == 2 else division(3)
        return [[-root, field(1)] for root, _ in field.roots(polynomial.coeffs(), extension)]
    if _is_large(p, ell):
        is_rational = (p + 1) % ell == 0 or (extension == 2 and (p - 1) % ell == 0)
        if is_rational and (trace := supersingular_trace(p, curve, extension)) is not None:
            return kernels_from_torsion(p, curve, ell, extension, trace)
        if edges := atkin_edges(p, ell):
            with suppress(TooFewTerms):
                return kernels_from_model(p, curve, ell, extension, edges)
    if p > largest_divisor(ell):
        with suppress(TooFewTerms):  # only where p is below 12(ℓ + 4)
            return kernels_from_series(p, curve, ell, extension)
    return kernels_from_torsion(p, curve, ell, extension, counted_trace(p, curve, extension))


def _table_pays(p: int, ell: int) -> bool:
    """Whether this value of F_ℓ comes after so many others that the whole polynomial is worth computing."""
    if len(_requests) > 64:
        _requests.clear()
    _requests[p, ell] += 1
    return ell <= _SMALL_DEGREE or _requests[p, ell] ** 2 > ell < _LARGEST_TABLE


def neighbors(p: int, ell: int, j: Pair, previous: Pair | None = None) -> list[Pair]:
    """The roots of F_ℓ(·, j) in F_{p²}, sorted and with repeats, less one edge back to `previous`, for a prime ℓ."""
    field, found = quadratic_field(p), None
    if ell == p:  # Kronecker's congruence
        found = [field(*j) ** p] * (p + 1)
    elif _is_large(p, ell):
        if (p * p - 1) % ell == 0 and walks_forever(p, j):
            found = neighbors_from_torsion(p, standard_curve(p, j), ell, -2 * p)
        elif edges := atkin_edges(p, ell):
            found = edges.neighbors(field(*j))
    if found is None and _table_pays(p, ell):
        return list(map(field.pair, onward(field(*j), field(*previous) if previous else None, ell, p)))
    ends = sorted(map(field.pair, classical_roots(p, ell, j) if found is None else found), key=vertex_order)
    if previous:
        ends.remove(previous)
    return ends


def classical_roots(p: int, level: int, j: Pair) -> list[fq_default]:
    """The roots of F_N(·, j) in F_{p²}, with repeats."""
    (polynomial,) = taylor_coefficients(level, p, j, 1)
    return [root for root, repeats in quadratic_field(p).roots(polynomial.coeffs()) for _ in range(repeats)]
