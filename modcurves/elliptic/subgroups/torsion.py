"""The subgroups of odd prime order ℓ of a curve whose number of points is known, from the points themselves.

A subgroup over F_q is an eigenspace of Frobenius on the ℓ-torsion. If its eigenvalue has order r, its points lie over
F_{q^r}. This divides by no small integer, so it serves every characteristic, ℓ = p included.
"""

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from modcurves.arithmetic.primes import multiplicative_order
from modcurves.elliptic.supersingular import is_supersingular_j
from modcurves.elliptic.twists import Equation, changes_between, quadratic_twist, standard_curve
from modcurves.errors import require
from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.progress import track
from modcurves.weierstrass.equation import AffinePoint
from modcurves.weierstrass.subgroups import multiples, subgroup_abscissas, subgroup_generators

AnyPoint = AffinePoint[Value]


def counted_trace(field: FiniteField, curve: Equation) -> int:
    """q + 1 less the number of points over F_p or F_{p²}, by trying every X: for p up to a few thousand."""
    if (p := field.characteristic) == 2:
        return field.size - sum(curve.equation(x, y) == 0 for x in field.elements() for y in field.elements())
    character, (constant, linear, *_) = np.full(p, -1), map(int, (*field.modulus, 0, 0))
    character[np.arange(p) ** 2 % p], character[0] = 1, 0
    a, b = np.arange(p), np.arange(field.size // p)[:, None]
    u, v = np.array(4), np.array(0)
    for c, d in map(field.pair, (curve.b2, 2 * curve.b4, curve.b6)):
        u, v = (u * a - constant * v * b + c) % p, (u * b + v * (a - linear * b) + d) % p
    return -int(character[u if field.degree == 1 else (u * (u - linear * v) + constant * v * v) % p].sum())


def supersingular_trace(field: FiniteField, curve: Equation) -> int | None:
    """The trace of Frobenius for p ≥ 5, if it is 0 over F_p or ±2p over F_{p²}."""
    if not is_supersingular_j(field, curve.j):
        return None
    if field.degree == 1:
        return 0
    standard, p = standard_curve(field, curve.j), field.characteristic
    if changes_between(field, curve, standard):
        return -2 * p
    return 2 * p if changes_between(field, curve, quadratic_twist(standard, field.non_power(2))) else None


def ordinates(field: Field, curve: Equation, x: Value) -> list[Value]:
    """The Y of the points over the field with this X."""
    return [y for y, _ in field.roots_of([curve.equation(x, field.zero), curve.a1 * x + curve.a3, 1])]


def random_points(field: FiniteField, curve: Equation) -> Iterator[tuple[Value, Value]]:
    """Endless seeded points of a curve, which must have one beside the origin."""
    generator = Random(0)
    while True:
        x = field.random_element(generator)
        if found := ordinates(field, curve, x):
            yield x, generator.choice(found)


def _torsion_basis(curve: Equation, field: FiniteField, size: int, ell: int) -> list[Value]:
    """A basis of the ℓ-torsion over a field where the curve has `size` points, a multiple of ℓ."""
    exponent = next(e for e in range(size.bit_length()) if size % ell ** (e + 1))
    longest, points = list[Value](), random_points(field, curve)

    def descent(point: AnyPoint) -> list[Value]:  # P, ℓP, ℓ²P, …, up to the origin
        found = []
        while point is not None:
            found.append(point)
            require(len(found) <= exponent, "the curve has the number of points that its trace gives")
            point = curve.multiply(ell, point)
        return found

    while len(longest) < exponent:  # at that length, the ℓ-part of the group is cyclic
        other = descent(curve.multiply(size // ell**exponent, next(points)))
        if len(other) > len(longest):
            longest, other = other, longest
        line = multiples(curve, longest[-1], ell - 1) if other else []
        while other:  # take away multiples of the longest, until it ends on another line or nothing is left
            if other[-1] not in line:
                return [longest[-1], other[-1]]
            other = descent(curve.add(other[0], curve.multiply(ell - 1 - line.index(other[-1]), longest[-len(other)])))
    return longest[-1:]


def _generators(
    curve: Equation, basis: Sequence[Value], images: list[AnyPoint], ell: int, eigenvalue: int, other: int
) -> list[Value]:
    """One point of each subgroup on which Frobenius, which takes the basis to `images`, is the eigenvalue.

    `other` is its second eigenvalue.
    """
    if images != [curve.multiply(eigenvalue, point) for point in basis]:
        moved = (
            curve.add(image, curve.multiply(ell - other, point)) for point, image in zip(basis, images, strict=True)
        )
        return [next(point for point in moved if point)]
    if len(basis) == 1:
        return list(basis)
    return subgroup_generators(curve, multiples(curve, basis[0], ell - 1), basis[1])


def _subgroups(
    field: FiniteField, curve: Equation, ell: int, trace: int
) -> Iterator[tuple[Embedding[FiniteField], list[Value]]]:
    """The distinct X of each subgroup, with the way into their field."""
    q = field.size
    for eigenvalue in (x for x in range(1, ell) if (x * x - trace * x + q) % ell == 0):
        order, (earlier, power_trace) = multiplicative_order(eigenvalue, ell), (2, trace)
        for _ in range(order - 1):
            earlier, power_trace = power_trace, trace * power_trace - q * earlier
        embedding = field.of_degree(order)
        larger, above = embedding.target, curve.mapped(embedding.up)
        basis = _torsion_basis(above, larger, q**order + 1 - power_trace, ell)
        images: list[AnyPoint] = [
            (larger.frobenius(x, field.degree), larger.frobenius(y, field.degree)) for x, y in basis
        ]
        generators = _generators(above, basis, images, ell, eigenvalue, (trace - eigenvalue) % ell)
        for point in track(generators, f"the subgroups of order {ell}"):
            yield embedding, subgroup_abscissas(above, point, ell)


def _smaller_twist(field: FiniteField, curve: Equation, ell: int, trace: int) -> tuple[Equation, int, Value]:
    """The curve, or its twist if that has all its ℓ-torsion in a field of half the degree; its trace, and X′/X."""
    p, half = field.characteristic, trace * (ell + 1) // 2
    if p > 2 and p != ell and (half * half - field.size) % ell == 0 and multiplicative_order(half, ell) % 4 == 2:
        d = field.non_power(2)
        return quadratic_twist(curve, d), -trace, d
    return curve, trace, field.one


def _descended(embedding: Embedding[FiniteField], values: list[Value]) -> list[Value]:
    found = embedding.down(values)
    require(found, "the subgroup lies over the curve's field")
    return found or []


def kernels_from_torsion(field: FiniteField, curve: Equation, ell: int, trace: int) -> Iterator[list[Value]]:
    """The kernel polynomials of the subgroups over the field, where Frobenius has this trace."""
    curve, trace, scale = _smaller_twist(field, curve, ell, trace)
    scales = [(field.one / scale) ** k for k in range(ell // 2, -1, -1)]
    for embedding, abscissas in _subgroups(field, curve, ell, trace):
        kernel = _descended(embedding, embedding.target.with_roots(abscissas).coeffs())
        yield [c * factor for c, factor in zip(kernel, scales, strict=True)]


def neighbors_from_torsion(field: FiniteField, curve: Equation, ell: int, trace: int) -> list[Value]:
    """The j of each quotient, by Vélu's formulas."""
    curve, trace, _ = _smaller_twist(field, curve, ell, trace)
    subgroups = _subgroups(field, curve, ell, trace)
    return [_descended(way, [curve.mapped(way.up).quotient(abscissas).j])[0] for way, abscissas in subgroups]
