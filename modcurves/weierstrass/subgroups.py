"""The subgroups of prime order ℓ of a curve over a field, from points of that order, by the group law alone."""

from collections.abc import Sequence

from modcurves.arithmetic.rings import K
from modcurves.weierstrass.equation import AffinePoint, Weierstrass


def multiples(curve: Weierstrass[K], point: AffinePoint[K], count: int) -> list[AffinePoint[K]]:
    """P, 2P, …, count·P, for count ≥ 1.

    >>> from flint import fmpq
    >>> multiples(Weierstrass(*map(fmpq, (0, -1, 1, 0, 0))), (fmpq(0), fmpq(0)), 5)
    [(0, 0), (1, -1), (1, 0), (0, -1), None]
    """
    found = [point]
    for _ in range(count - 1):
        found.append(curve.add(found[-1], point))
    return found


def subgroup_generators(
    curve: Weierstrass[K], line: Sequence[AffinePoint[K]], other: AffinePoint[K]
) -> list[AffinePoint[K]]:
    """P, Q, Q + P, …, Q + (ℓ − 1)P: one point of each subgroup. `line` is P, …, (ℓ − 1)P, and Q = `other` is off it."""
    return [line[0], other, *(curve.add(other, point) for point in line)]


def subgroup_abscissas(curve: Weierstrass[K], generator: AffinePoint[K], ell: int) -> list[K]:
    """The distinct X in the subgroup that a point of order ℓ generates: the roots of its kernel polynomial."""
    return [point[0] for point in multiples(curve, generator, ell // 2) if point]
