"""Elliptic curves over F_p and F_{p²}: the one that stands for a j, their isomorphisms, and their twists.

`extension` is 1 for F_p and 2 for F_{p²}. Either way the coefficients are held as elements of F_{p²}.
"""

from collections.abc import Iterator
from itertools import count, product
from math import gcd

from flint import fq_default

from modcurves.elliptic.supersingular import walks_forever
from modcurves.fields.quadratic import Pair, QuadraticField, quadratic_field, vertex_order
from modcurves.weierstrass.division import curve_with_j
from modcurves.weierstrass.equation import Weierstrass

Curve = Weierstrass[fq_default]
#: (a₁, a₂, a₃, a₄, a₆) as pairs.
Coefficients = tuple[Pair, ...]
#: (u, r, s, t): the new coordinates (X′, Y′) have X = u²X′ + r and Y = u³Y′ + u²sX′ + t.
Change = tuple[fq_default, fq_default, fq_default, fq_default]


def curve_of(p: int, coefficients: Coefficients) -> Curve:
    field = quadratic_field(p)
    return Weierstrass(*(field(*a) for a in coefficients))


def coefficients_of(p: int, curve: Curve) -> Coefficients:
    return tuple(map(quadratic_field(p).pair, curve))


def changed(curve: Curve, change: Change) -> Curve:
    u, *shift = change
    return Weierstrass(*(a / u**weight for a, weight in zip(curve.shifted(*shift), (1, 2, 3, 4, 6), strict=True)))


def _elements(field: QuadraticField, extension: int) -> list[fq_default]:
    return [field(a, b) for b in range(field.p ** (extension - 1)) for a in range(field.p)]


def non_power(p: int, extension: int, n: int) -> fq_default:
    """The first of 1, 2, … in F_p, or of z, z + 1, … in F_{p²}, that generates the units modulo n-th powers.

    n is 2, 4 or 6, and divides the number of units.
    """
    field, units = quadratic_field(p), p**extension - 1
    candidates = (field(k % p, k // p + 1) if extension == 2 else field(k + 1) for k in count())
    return next(d for d in candidates if all(d ** (units // ell) != 1 for ell in (2, 3) if n % ell == 0))


def quadratic_twist(curve: Curve, d: fq_default) -> Curve:
    """In odd characteristic, the twist by d whose X is d times the curve's."""
    return Weierstrass(0 * d, curve.b2 * d / 4, 0 * d, curve.b4 * d * d / 2, curve.b6 * d**3 / 4)


def standard_curve(p: int, j: Pair) -> Curve:
    """The curve for j, over F_p if j is. For a supersingular j it has (p + 1)² points over F_{p²}.

    For p ≥ 5 it is Y² = X³ + 1, Y² = X³ + X, or Y² = X³ + 3kX + 2k(1728 − j) with k = j(1728 − j), or its twist.
    A supersingular curve over F_p has that many points already. Any other has the group (Z/(p ± 1))², and its
    Δ is a fourth power just when that holds the 4-torsion.
    """
    field = quadratic_field(p)
    invariant, zero = field(*j), field(0)
    if p < 5:
        return curve_with_j(invariant)
    k = invariant * (1728 - invariant)
    a, b = (3 * k, 2 * k * (1728 - invariant)) if k != 0 else (zero, zero + 1) if j == (0, 0) else (zero + 1, zero)
    curve = Weierstrass(zero, zero, zero, a, b)
    if j[1] and curve.discriminant ** (p * p // 4) == (-1 if p % 4 == 3 else 1):
        return quadratic_twist(curve, non_power(p, 2, 2))
    return curve


def changes_between(p: int, source: Curve, target: Curve, extension: int = 2) -> list[Change]:
    """Every isomorphism over the field, sorted by (u, r, s, t), so that an identity comes first."""
    field = quadratic_field(p)
    if source.j != target.j:
        return []
    candidates = (
        _small_changes(field, source, target, extension) if p < 5 else _changes(field, source, target, extension)
    )
    found = [change for change in candidates if changed(source, change) == target]
    return sorted(found, key=lambda change: [vertex_order(field.pair(x)) for x in change])


def _changes(field: QuadraticField, source: Curve, target: Curve, extension: int) -> Iterator[Change]:
    if source.c4 == 0 or source.c6 == 0:
        n, power = (6, source.c6 / target.c6) if source.c4 == 0 else (4, source.c4 / target.c4)
    else:
        n, power = 2, source.c6 * target.c4 / (target.c6 * source.c4)
    for u, _ in field.roots([-power, *[field(0)] * (n - 1), field(1)], extension):
        r = (u * u * target.b2 - source.b2) / 12
        yield u, r, (u * target.a1 - source.a1) / 2, (u**3 * target.a3 - source.a3 - r * source.a1) / 2


def _small_changes(field: QuadraticField, source: Curve, target: Curve, extension: int) -> Iterator[Change]:
    """Those that give the right a₁, a₂ and a₃, by trial in a field of at most nine elements."""
    (a1, a2, a3, _, _), every = source, _elements(field, extension)

    def divided(c: fq_default, n: int) -> list[fq_default]:  # the x with n·x = c
        return [c / n] if n != field.p else every * (c == 0)

    for u in (u for u in every[1:] if u**12 * target.discriminant == source.discriminant):
        for s in divided(u * target.a1 - a1, 2):
            for r in divided(u * u * target.a2 - a2 + s * a1 + s * s, 3):
                yield from ((u, r, s, t) for t in divided(u**3 * target.a3 - a3 - r * a1, 2))


def twists_of(p: int, curve: Curve, extension: int) -> list[Curve]:
    """One curve from each class over the field with this j, starting with the curve itself."""
    if p < 5:
        return _small_twists(p, curve, extension)
    n = gcd(6 if curve.c4 == 0 else 4 if curve.c6 == 0 else 2, p**extension - 1)
    d, zero = non_power(p, extension, n), 0 * curve.a1
    a, b, exponents = -curve.c4 / 48, -curve.c6 / 864, (1, 1) if curve.c4 * curve.c6 == 0 else (2, 3)
    others = ((a * d ** (k * exponents[0]), b * d ** (k * exponents[1])) for k in range(1, n))
    return [curve, *(Weierstrass(zero, zero, zero, *short) for short in others)]


def _small_twists(p: int, curve: Curve, extension: int) -> list[Curve]:
    """By trial among the normal forms (Silverman, The Arithmetic of Elliptic Curves, Appendix A)."""
    every, found, j = _elements(quadratic_field(p), extension), [curve], curve.j
    zero, one = every[:2]
    for a, b, c in product(every, repeat=3):
        forms = [(zero, a, zero, b, c)] if p == 3 else [(one, a, zero, zero, c), (zero, zero, a, b, c)]
        for other in (Weierstrass(*form) for form in forms):
            is_twist = other.discriminant != 0 and other.j == j
            if is_twist and not any(changes_between(p, other, known, extension) for known in found):
                found.append(other)
    return found


def supersingular_trace(p: int, curve: Curve, extension: int) -> int | None:
    """The trace of Frobenius for p ≥ 5, if it is 0 over F_p or ±2p over F_{p²}."""
    j = quadratic_field(p).pair(curve.j)
    if not walks_forever(p, j):
        return None
    if extension == 1:
        return 0
    standard = standard_curve(p, j)
    if changes_between(p, curve, standard):
        return -2 * p
    return 2 * p if changes_between(p, curve, quadratic_twist(standard, non_power(p, 2, 2))) else None
