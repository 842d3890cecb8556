"""From complex balls back to exact numbers: rational ones, and a vector over a number field from its conjugates."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from threading import RLock
from typing import TypeVar

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from modcurves.fields.algebraic import Algebraic

T = TypeVar("T")

# A ball holds so simple a fraction by accident with a chance of 2^−(this).
_SPARE_BITS = 24
_PRECISION = RLock()


def at_precision(bits: int, work: Callable[[], T]) -> T:
    """The result of some ball arithmetic. FLINT has one precision for the whole process, so threads take turns.

    It takes a function, as an interrupt can stop a context manager between its halves, with the lock still held.

    >>> at_precision(200, arb.pi).rel_accuracy_bits() > 190
    True
    """
    with _PRECISION:
        before = ctx.prec
        try:
            ctx.prec = bits
            return work()
        finally:
            ctx.prec = before


def _exact(x: arb) -> fmpq:
    mantissa, exponent = x.man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


def ceiling(x: arb) -> int:
    """An integer that is at least every number in a finite ball."""
    return int(_exact(x.upper()).ceil())


def _denominator(x: arb) -> int | None:
    """That of the first convergent that lies in the ball, unless it is too large to be believed."""
    middle, radius = _exact(x.mid()), _exact(x.rad())
    # With the middle n/d, a remainder r of Euclid's algorithm is d times the distance of its multiple from Z.
    remainder, next_remainder, previous, current = middle.q, middle.p % middle.q, 0, 1
    slack = (radius * middle.q).floor()
    while next_remainder > slack * current:
        quotient, rest = divmod(remainder, next_remainder)
        remainder, next_remainder, previous, current = next_remainder, rest, current, previous + int(quotient) * current
    return current if radius * current**2 * 2**_SPARE_BITS < 1 else None


def rationals(balls: Iterable[acb]) -> list[fmpq] | None:
    """Simple fractions in the balls, or None. They are likely, not certain, so the caller must check them.

    >>> rationals([acb(1) / 3, acb("-1.25 +/- 1e-12")]), rationals([acb.pi()])
    ([1/3, -5/4], None)
    """
    found, common = [], 1
    for ball in balls:
        if not ball.is_finite() or not ball.imag.contains(0) or (more := _denominator(ball.real * common)) is None:
            return None
        common *= more
        found.append(fmpq((_exact((ball.real * common).mid()) + fmpq(1, 2)).floor(), common))
    return found


def _separating(conjugates: Sequence[Sequence[acb]]) -> list[acb] | None:
    """The values of a coordinate, or else of a small combination of them, that are visibly distinct."""
    size = len(conjugates[0])
    forms = [[int(i == k) for i in range(size)] for k in range(size)]
    forms += [[c**i for i in range(size)] for c in range(1, 12)]
    for form in forms:
        values = [sum((x * c for x, c in zip(point, form, strict=True)), acb(0)) for point in conjugates]
        if not any(x.overlaps(y) for x, y in combinations(values, 2)):
            return values
    return None


def algebraic_vector(conjugates: Sequence[Sequence[acb]]) -> list[Algebraic] | None:
    """The vector with these conjugates, over the field that it generates, or None. The caller must check it.

    With m the polynomial of a generator θ, each m′(θ)·x is a polynomial in θ with coefficients as small as those of m.
    """
    if (values := _separating(conjugates)) is None:
        return None
    modulus = fmpq_poly(rationals(acb_poly.from_roots(values).coeffs()) or [])
    if [e for _, e in modulus.factor()[1]] != [1]:
        return None
    others = [acb_poly.from_roots(values[:i] + values[i + 1 :]) for i in range(len(values))]
    inverse, vector = 1 / Algebraic(modulus.derivative(), modulus), []
    for column in zip(*conjugates, strict=True):
        total = sum((f * x for f, x in zip(others, column, strict=True)), acb_poly([]))
        if (coefficients := rationals(total.coeffs())) is None:
            return None
        vector.append(Algebraic(fmpq_poly(coefficients), modulus) * inverse)
    return vector
