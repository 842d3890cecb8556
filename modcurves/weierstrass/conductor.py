"""The exponent of 2 in the conductor of a curve over Q, by Tate's algorithm and Ogg's formula."""

from itertools import count, product

from modcurves.weierstrass.equation import Weierstrass


def _starred_index(curve: Weierstrass[int]) -> int:
    """The m of the type I*_m, once the double root of Tate's cubic is at 0."""
    for k in count():
        size = 4 << k
        if curve.a3 // size % 2:
            break
        curve = curve.shifted(0, 0, size * (curve.a6 // size**2 % 2))
        if curve.a4 // (2 * size) % 2:
            return 2 * k + 2
        curve = curve.shifted(size * (curve.a6 // (2 * size**2) % 2), 0, 0)
    return 2 * k + 1


def _components(curve: Weierstrass[int]) -> int:
    """The number of components of an additive fibre. Modulo 2 each shift has few choices, so we try them all."""
    shifts = (curve.shifted(r, 0, t) for r, t in product((0, 1), repeat=2))
    curve = next(e for e in shifts if e.a3 % 2 == e.a4 % 2 == e.a6 % 2 == 0)
    for components, remainder in enumerate((curve.a6 % 4, curve.b8 % 8, curve.b6 % 8), 1):  # II, III, IV
        if remainder:
            return components
    shifts = (curve.shifted(0, s, t) for s, t in product((0, 1), (0, 2)))
    curve = next(e for e in shifts if e.a2 % 2 == e.a3 % 4 == e.a4 % 4 == e.a6 % 8 == 0)
    # The cubic is T³ + (a₂/2)·T² + (a₄/4)·T + a₆/8, and only a₄/4 can be a repeated root.
    curve = curve.shifted(2 * (curve.a4 // 4 % 2), 0, 0)
    if curve.a6 % 16:
        return 5  # I₀*
    if curve.a2 % 4:
        return 5 + _starred_index(curve)
    if curve.a3 % 8:
        return 7  # IV*
    return 8 if curve.shifted(0, 0, 4 * (curve.a6 // 16 % 2)).a4 % 16 else 9  # III*, II*


def conductor_exponent_at_two(curve: Weierstrass[int]) -> int:
    """That of a model over Z that is minimal at 2.

    >>> conductor_exponent_at_two(Weierstrass(0, 0, 0, -1, 0))
    5
    """
    discriminant = curve.discriminant
    valuation = (discriminant & -discriminant).bit_length() - 1
    return min(valuation, 1) if curve.c4 % 2 or not valuation else valuation + 1 - _components(curve)
