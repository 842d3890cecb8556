"""The subgroups of prime order ℓ of a curve, for p > ℓ + 1, from how its neighbours move when the curve does.

Let the curve vary with a parameter ε. Each subgroup follows it in just one way, and the j′(ε) of different subgroups
differ, even where they start from the same value. So parallel edges, loops, 0 and 1728 need no case of their own.

With D = q·d/dq and j′ = j(q^ℓ), the identity Dj = −j·E₆/E₄ gives D in terms of d/dε, and at j′ it gives the invariants
of the quotient. The sum of the kernel's X is ℓE₂(q^ℓ) − E₂(q), up to a factor, which is D log(Δ′/Δ). Elkies' method
then gives the kernel polynomial.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from modcurves.arithmetic.local import Local, SeriesDigits
from modcurves.elliptic.subgroups.atkin import AtkinEdges
from modcurves.elliptic.subgroups.jets import Jet, TooFewTerms, branches, constant_term, derivative, without_constant
from modcurves.elliptic.twists import Equation
from modcurves.fields.context import Univariate, Value
from modcurves.fields.field import Field
from modcurves.polynomials.specialized import taylor_coefficients
from modcurves.weierstrass.kernels import kernel_polynomial

# D log(Δ′/Δ) takes two derivatives of j′.
_FEWEST_TERMS = 3
# Past this many terms we leave the model for F_ℓ, where the number needed has a bound.
_MOST_WITH_A_MODEL = 24


class _Family(NamedTuple):
    """A line of curves through ours, across the curves that are isomorphic to it."""

    j: Jet
    #: E₄³ − E₆².
    discriminant: Jet
    #: Dε.
    speed: Jet


def _family(field: Field, curve: Equation, terms: int) -> _Family:
    digits: SeriesDigits[Value] = SeriesDigits(field.ring([1]))
    moves_e6 = curve.c4 != 0
    e4, e6 = (
        Local(digits, field.ring([value, int(moves)]), terms)
        for value, moves in ((curve.c4, not moves_e6), (-curve.c6, moves_e6))
    )
    cube = e4**3
    discriminant = cube - e6 * e6
    return _Family(1728 * cube / discriminant, discriminant, discriminant / (e4 * -2 if moves_e6 else e6 * 3))


def _elkies_data(ell: int, family: _Family, end: Jet) -> list[Value]:
    """The quotient's c₄ and c₆, and Σ (12X + b₂) over the kernel."""
    slope = family.speed * derivative(end) * ell / end  # −ℓ²·E₆/E₄ at q^ℓ
    c4 = slope * slope * end / (end - 1728)
    ratio = c4**3 / (end * family.discriminant)
    trace = family.speed * derivative(ratio) / ratio * -ell
    return list(map(constant_term, (c4, c4 * slope, trace)))


def _along(coefficients: Sequence[Univariate], offset: Jet, terms: int) -> list[Univariate]:
    """The coefficient of each power of ε in Σ coefficients[k]·offset^k."""
    rows, step, power = [0 * coefficients[0]] * terms, offset.unit.left_shift(offset.valuation), offset.digits.one
    for coefficient in coefficients:
        rows = [row + coefficient * power[k] if power[k] != 0 else row for k, row in enumerate(rows)]
        power = power.mul_low(step, terms)
    return rows


def _kernels(
    field: Field,
    curve: Equation,
    ell: int,
    polynomial: Callable[[int], list[Univariate]],
    end: Callable[[Jet, Jet], Jet],
    most_terms: int,
) -> Iterator[list[Value]]:
    """`polynomial` gives the Taylor coefficients at j of one with a root for each edge, and `end` takes that to j′."""
    found, waiting, terms = [], None, _FEWEST_TERMS
    if curve.c4 * curve.c6 == 0:  # j moves as ε² or ε³
        terms *= 2
    while waiting is None or waiting:
        if terms > most_terms:
            raise TooFewTerms
        family = _family(field, curve, terms)
        offset = without_constant(family.j)
        rows = _along(polynomial(-(-terms // offset.valuation)), offset, terms)
        roots, waiting = field.roots_of(rows[0].coeffs()) if waiting is None else waiting, []
        for root, multiplicity in roots:
            try:
                apart = branches(field, rows, root, multiplicity)
                series = (Local(offset.digits, field.ring(first), len(first)) for first in apart)
                found += [_elkies_data(ell, family, end(family.j, y)) for y in series]
            except ZeroDivisionError:
                waiting.append((root, multiplicity))
        terms *= 2
    return (kernel_polynomial((curve.b2, curve.b4, curve.b6), c4, c6, ell, trace) for c4, c6, trace in found)


def kernels_from_model(field: Field, curve: Equation, ell: int, edges: AtkinEdges) -> Iterator[list[Value]]:
    """The kernel polynomials, from R_ℓ. It raises `TooFewTerms` where y is slow to tell two edges apart."""
    return _kernels(
        field, curve, ell, lambda n: edges.taylor_coefficients(curve.j, n), edges.other_end, _MOST_WITH_A_MODEL
    )


def kernels_from_series(field: Field, curve: Equation, ell: int) -> Iterator[list[Value]]:
    """The same from F_ℓ(j, ·), with no model. It raises `TooFewTerms` if it would need more than p terms."""
    # No root of F_ℓ stays with another past ε⁴, and a row loses that many terms for each of at most ℓ others.
    most = min(field.characteristic, 12 * (ell + 4))
    return _kernels(field, curve, ell, lambda n: taylor_coefficients(ell, field, curve.j, n), lambda _, y: y, most)
