"""The subgroups of odd prime order ℓ of a curve whose number of points is known, from the points themselves.

A subgroup over F_q is an eigenspace of Frobenius on the ℓ-torsion. If its eigenvalue has order r, its points lie over
F_{q^r}. This divides by no small integer, so it serves every characteristic, ℓ = p included.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from flint import fq_default

from modcurves.arithmetic.primes import multiplicative_order
from modcurves.elliptic.twists import Curve, non_power, quadratic_twist
from modcurves.errors import require
from modcurves.fields.polynomial_contexts import polynomials_over
from modcurves.fields.quadratic import quadratic_field
from modcurves.isogeny.overfield import Overfield
from modcurves.progress import track
from modcurves.weierstrass.equation import Point

AnyPoint = Point[fq_default]


def counted_trace(p: int, curve: Curve, extension: int) -> int:
    """q + 1 less the number of points over F_q, by trying every X: for p up to a few thousand."""
    field = quadratic_field(p)
    if p == 2:
        every = [field(a, b) for a in range(2) for b in range(extension)]
        return len(every) - sum(curve.equation(x, y) == 0 for x in every for y in every)
    square, character = -int(field.modulus[0]), np.full(p, -1)
    character[np.arange(p) ** 2 % p], character[0] = 1, 0
    a, b = np.arange(p), np.arange(p ** (extension - 1))[:, None]
    u, v = np.array(4), np.array(0)
    for c, d in map(field.pair, (curve.b2, 2 * curve.b4, curve.b6)):
        u, v = (u * a + square * v * b + c) % p, (u * b + v * a + d) % p
    return -int(character[u if extension == 1 else (u * u - square * v * v) % p].sum())


def _multiples(curve: Curve, point: AnyPoint, count: int) -> list[Any]:
    """P, 2P, …, count·P."""
    found = [point]
    for _ in range(count - 1):
        found.append(curve.add(found[-1], point))
    return found


def _torsion_basis(curve: Curve, field: Overfield, size: int, ell: int) -> list[Any]:
    """A basis of the ℓ-torsion over a field where the curve has `size` points, a multiple of ℓ."""
    exponent = next(e for e in range(size.bit_length()) if size % ell ** (e + 1))
    longest: list[Any] = []

    def descent(point: AnyPoint) -> list[Any]:  # P, ℓP, ℓ²P, …, up to the origin
        found = []
        while point is not None:
            found.append(point)
            require(len(found) <= exponent, "the curve has the number of points that its trace gives")
            point = curve.multiply(ell, point)
        return found

    while len(longest) < exponent:  # at that length, the ℓ-part of the group is cyclic
        other = descent(curve.multiply(size // ell**exponent, field.random_point(curve)))
        if len(other) > len(longest):
            longest, other = other, longest
        line = _multiples(curve, longest[-1], ell - 1) if other else []
        while other:  # take away multiples of the longest, until it ends on another line or nothing is left
            if other[-1] not in line:
                return [longest[-1], other[-1]]
            other = descent(curve.add(other[0], curve.multiply(ell - 1 - line.index(other[-1]), longest[-len(other)])))
    return longest[-1:]


def _generators(curve: Curve, basis: Sequence[Any], extension: int, ell: int, eigenvalue: int, other: int) -> list[Any]:
    """One point of each subgroup on which Frobenius is the eigenvalue. `other` is its second eigenvalue."""
    images = [(x.frobenius(extension), y.frobenius(extension)) for x, y in basis]
    if images != [curve.multiply(eigenvalue, point) for point in basis]:
        moved = (
            curve.add(image, curve.multiply(ell - other, point)) for point, image in zip(basis, images, strict=True)
        )
        return [next(point for point in moved if point)]
    if len(basis) == 1:
        return list(basis)
    return [*basis, *(curve.add(basis[1], point) for point in _multiples(curve, basis[0], ell - 1))]


def _subgroups(
    p: int, curve: Curve, ell: int, extension: int, trace: int
) -> Iterator[tuple[Overfield, list[fq_default]]]:
    """The distinct X of each subgroup, with their field."""
    q = p**extension
    for eigenvalue in (x for x in range(1, ell) if (x * x - trace * x + q) % ell == 0):
        order, (earlier, power_trace) = multiplicative_order(eigenvalue, ell), (2, trace)
        for _ in range(order - 1):
            earlier, power_trace = power_trace, trace * power_trace - q * earlier
        field = Overfield(p, extension * order)
        above = field.curve(curve)
        basis = _torsion_basis(above, field, q**order + 1 - power_trace, ell)
        generators = _generators(above, basis, extension, ell, eigenvalue, (trace - eigenvalue) % ell)
        for point in track(generators, f"the subgroups of order {ell}"):
            yield field, [x for x, _ in _multiples(above, point, ell // 2)]


def _smaller_twist(p: int, curve: Curve, ell: int, extension: int, trace: int) -> tuple[Curve, int, fq_default]:
    """The curve, or its twist if that has all its ℓ-torsion in a field of half the degree; its trace, and X′/X."""
    half = trace * (ell + 1) // 2
    if p > 2 and p != ell and (half * half - p**extension) % ell == 0 and multiplicative_order(half, ell) % 4 == 2:
        d = non_power(p, extension, 2)
        return quadratic_twist(curve, d), -trace, d
    return curve, trace, quadratic_field(p)(1)


def kernels_from_torsion(p: int, curve: Curve, ell: int, extension: int, trace: int) -> Iterator[list[fq_default]]:
    """The kernel polynomials of the subgroups over F_p or F_{p²}, where Frobenius has this trace."""
    curve, trace, scale = _smaller_twist(p, curve, ell, extension, trace)
    scales = [scale ** (k - ell // 2) if k < ell // 2 else scale**0 for k in range(ell // 2 + 1)]
    for field, abscissas in _subgroups(p, curve, ell, extension, trace):
        factors = [polynomials_over(field.context)([-x, 1]) for x in abscissas]
        while len(factors) > 1:
            factors = [f * g for f, g in zip(factors[::2], factors[1::2], strict=False)] + factors[len(factors) & ~1 :]
        yield [field.down(c) * factor for c, factor in zip(factors[0].coeffs(), scales, strict=True)]


def neighbors_from_torsion(p: int, curve: Curve, ell: int, trace: int) -> list[fq_default]:
    """The j of each quotient over F_{p²}, by Vélu's formulas."""
    curve, trace, _ = _smaller_twist(p, curve, ell, 2, trace)
    subgroups = _subgroups(p, curve, ell, 2, trace)
    return [field.down(field.curve(curve).quotient(abscissas).j) for field, abscissas in subgroups]
