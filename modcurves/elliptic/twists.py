"""Equations of elliptic curves over a field: the one that stands for a j, their isomorphisms, and their twists."""

from collections.abc import Iterator, Sequence
from itertools import product
from math import gcd
from random import Random
from typing import TypeAlias

from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.weierstrass.division import curve_with_j
from modcurves.weierstrass.equation import Weierstrass

#: A Weierstrass equation whose coefficients are bare elements of a field.
Equation: TypeAlias = Weierstrass[Value]
#: (u, r, s, t): the new coordinates (X′, Y′) have X = u²X′ + r and Y = u³Y′ + u²sX′ + t.
Change = tuple[Value, ...]

_LISTED_SIZE = 9  # up to here the normal forms in characteristic 2 and 3 are tried in order, and then at random


def changed(curve: Equation, change: Change) -> Equation:
    u, *shift = change
    return Weierstrass(*(a / u**weight for a, weight in zip(curve.shifted(*shift), (1, 2, 3, 4, 6), strict=True)))


def quadratic_twist(curve: Equation, d: Value) -> Equation:
    """Outside characteristic 2, the twist by d whose X is d times the curve's."""
    return Weierstrass(0 * d, curve.b2 * d / 4, 0 * d, curve.b4 * d * d / 2, curve.b6 * d**3 / 4)


def standard_curve(field: Field, j: Value) -> Equation:
    """The curve for j, over the prime field if j is. For a supersingular j in F_{p²} it has (p + 1)² points there.

    Outside characteristic 2 and 3 it is Y² = X³ + 1, Y² = X³ + X, or Y² = X³ + 3kX + 2k(1728 − j) with
    k = j(1728 − j), or over F_{p²} its twist. A supersingular curve over F_p has that many points already. Any other
    has the group (Z/(p ± 1))², and its Δ is a fourth power just when that holds the 4-torsion.
    """
    p, zero, k = field.characteristic, field.zero, j * (1728 - j)
    if p in (2, 3):
        return curve_with_j(j)
    a, b = (3 * k, 2 * k * (1728 - j)) if k != 0 else (zero, field.one) if j == 0 else (field.one, zero)
    curve = Weierstrass(zero, zero, zero, a, b)
    if isinstance(field, FiniteField) and field.degree == 2 and field.coefficients(j)[1]:
        is_twisted = curve.discriminant ** (p * p // 4) == (-1 if p % 4 == 3 else 1)
        return quadratic_twist(curve, field.non_power(2)) if is_twisted else curve
    return curve


def changes_between(field: Field, source: Equation, target: Equation) -> list[Change]:
    """Every isomorphism over the field, sorted by (u, r, s, t), with an identity first."""
    if source.j != target.j:
        return []
    candidates = (_wild_changes if field.characteristic in (2, 3) else _changes)(field, source, target)
    found = [change for change in candidates if changed(source, change) == target]
    return sorted(found, key=lambda change: (change[0] != 1, *map(field.key, change)))


def _roots(field: Field, *coefficients: Value) -> list[Value]:
    return [root for root, _ in field.roots_of(coefficients)]


def _scaling(source: Equation, target: Equation) -> list[Value]:
    """Outside characteristic 2 and 3, the polynomial whose roots are the u of the isomorphisms."""
    if source.c4 == 0 or source.c6 == 0:
        n, power = (6, source.c6 / target.c6) if source.c4 == 0 else (4, source.c4 / target.c4)
    else:
        n, power = 2, source.c6 * target.c4 / (target.c6 * source.c4)
    return [-power, *[0] * (n - 1), 1]


def _changes(field: Field, source: Equation, target: Equation) -> Iterator[Change]:
    for u in _roots(field, *_scaling(source, target)):
        r = (u * u * target.b2 - source.b2) / 12
        yield u, r, (u * target.a1 - source.a1) / 2, (u**3 * target.a3 - source.a3 - r * source.a1) / 2


def _wild_changes(field: Field, source: Equation, target: Equation) -> Iterator[Change]:
    """Those that give the right Δ, b₈ or b₆, a₂ and a₆, each of which is an equation in one more unknown."""
    b2, b4, b6 = source.b2, source.b4, source.b6
    for u in _roots(field, -source.discriminant / target.discriminant, *[0] * 11, 1):
        quartic, cubic = (source.b8 - u**8 * target.b8, b6, b4, b2, 1), (b6 - u**6 * target.b6, 2 * b4, b2, 1)
        for r in _roots(field, *(quartic if field.characteristic == 2 else cubic)):
            slopes = _roots(field, u * u * target.a2 - source.a2 - 3 * r, source.a1, 1)
            heights = _roots(field, source.equation(r, field.zero) + u**6 * target.a6, source.a1 * r + source.a3, 1)
            yield from ((u, r, s, t) for s, t in product(slopes, heights))


def twists_of(field: FiniteField, curve: Equation) -> list[Equation]:
    """One curve from each class over the field with this j, starting with the curve itself."""
    if field.characteristic < 5:
        return _wild_twists(field, curve)
    n = gcd(6 if curve.c4 == 0 else 4 if curve.c6 == 0 else 2, field.size - 1)
    d, zero = field.non_power(n), field.zero
    a, b, exponents = -curve.c4 / 48, -curve.c6 / 864, (1, 1) if curve.c4 * curve.c6 == 0 else (2, 3)
    others = ((a * d ** (k * exponents[0]), b * d ** (k * exponents[1])) for k in range(1, n))
    return [curve, *(Weierstrass(zero, zero, zero, *short) for short in others)]


def _normal_forms(field: FiniteField, j: Value) -> Iterator[Equation]:
    """Curves in characteristic 2 or 3, among which is each class with this j (Silverman's Appendix A)."""
    p, zero, generator = field.characteristic, field.zero, Random(0)
    drawn = iter(lambda: tuple(field.random_element(generator) for _ in range(3)), None)
    is_listed = field.size <= _LISTED_SIZE
    for a, b, c in product(field.elements(), repeat=3) if is_listed else drawn:
        if j == 0:
            yield Weierstrass(zero, zero, a if p == 2 else zero, b, c)
        elif p == 2:
            yield Weierstrass(field.one, a, zero, zero, field.one / j)
        else:
            yield Weierstrass(zero, a, zero, b, c) if is_listed else Weierstrass(zero, a, zero, zero, -(a**3) / j)


def _wild_twists(field: FiniteField, curve: Equation) -> list[Equation]:
    """The classes have Σ 1/|Aut| = 1, as over any finite field, and that says when all are found."""
    found, j, forms = [curve], curve.j, _normal_forms(field, curve.j)
    missing = 24 - 24 // len(changes_between(field, curve, curve))
    while missing:
        other = next(forms)
        if other.discriminant != 0 and other.j == j and not any(changes_between(field, other, each) for each in found):
            found.append(other)
            missing -= 24 // len(changes_between(field, other, other))
    return found


def _splitting_fields(field: Field, source: Equation, target: Equation) -> Iterator[Embedding[Value]]:
    """Extensions, over one or another of which each isomorphism is defined."""
    if isinstance(field, FiniteField):  # with Frobenius, an automorphism generates a group whose order divides 24
        return map(field.of_degree, (1, 2, 3, 4, 6, 8, 12, 24))
    return (field.extended_by(f).embedding for f in field.factors_of(field.ring(_scaling(source, target))))


def kernel_on_twist(field: Field, curve: Equation, kernel: Sequence[Value], twist: Equation) -> list[Value] | None:
    """The kernel polynomial of the same subgroup on a curve with the same j, or None if it is not over the field."""
    for embedding in _splitting_fields(field, curve, twist):
        larger = embedding.target
        for u, r, _, _ in changes_between(larger, curve.mapped(embedding.up), twist.mapped(embedding.up)):
            moved = larger.ring([])
            for c in reversed(kernel):
                moved = moved * larger.ring([r, u * u]) + embedding.up(c)
            if found := embedding.down(larger.monic(moved).coeffs()):
                return found
    return None
