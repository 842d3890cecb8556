"""Which way the neighbours of prime degree of a j in F_{p²} are found. Every way gives the same result."""

from collections import Counter

from flint import fq_default

from modcurves.elliptic.subgroups.atkin import atkin_edges
from modcurves.elliptic.subgroups.routes import SMALL_DEGREE, is_large
from modcurves.elliptic.subgroups.torsion import neighbors_from_torsion
from modcurves.elliptic.supersingular import walks_forever
from modcurves.elliptic.twists import standard_curve
from modcurves.fields.quadratic import Pair, quadratic_field, vertex_order
from modcurves.polynomials.neighbors import onward
from modcurves.polynomials.specialized import taylor_coefficients

# The whole of F_ℓ modulo p costs as much as about √ℓ of its values, and past this degree gigabytes for a large p.
_LARGEST_TABLE = 500
# The values asked for so far, at the last few (p, ℓ).
_requests: Counter[tuple[int, int]] = Counter()


def _table_pays(p: int, ell: int) -> bool:
    """Whether this value of F_ℓ comes after so many others that the whole polynomial is worth computing."""
    if len(_requests) > 64:
        _requests.clear()
    _requests[p, ell] += 1
    return ell <= SMALL_DEGREE or _requests[p, ell] ** 2 > ell < _LARGEST_TABLE


def neighbors(p: int, ell: int, j: Pair, previous: Pair | None = None) -> list[Pair]:
    """The roots of F_ℓ(·, j) in F_{p²}, sorted and with repeats, less one edge back to `previous`, for a prime ℓ."""
    field, found = quadratic_field(p), None
    if ell == p:  # Kronecker's congruence
        found = [field.from_pair(*j) ** p] * (p + 1)
    elif is_large(p, ell):
        if (p * p - 1) % ell == 0 and walks_forever(p, j):
            found = neighbors_from_torsion(field, standard_curve(field, field.from_pair(*j)), ell, -2 * p)
        elif edges := atkin_edges(field, ell):
            found = edges.neighbors(field.from_pair(*j))
    if found is None and _table_pays(p, ell):
        return list(
            map(field.pair, onward(field.from_pair(*j), field.from_pair(*previous) if previous else None, ell, p))
        )
    ends = sorted(map(field.pair, classical_roots(p, ell, j) if found is None else found), key=vertex_order)
    if previous:
        ends.remove(previous)
    return ends


def classical_roots(p: int, level: int, j: Pair) -> list[fq_default]:
    """The roots of F_N(·, j) in F_{p²}, with repeats."""
    field = quadratic_field(p)
    (polynomial,) = taylor_coefficients(level, field, field.from_pair(*j), 1)
    return [root for root, repeats in field.roots_of(polynomial.coeffs()) for _ in range(repeats)]
