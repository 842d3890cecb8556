"""Polynomials over Q from their values at integers."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly


def interpolated(points: Sequence[int], columns: Sequence[Sequence[fmpq]]) -> list[fmpq_poly]:
    """For each column, the polynomial of least degree that takes its values at these distinct points.

    It is the remainder plus the quotient times the polynomial that vanishes at the first half of the points,
    and each half gives one of the two. If the answer is over Z then so is every step.

    >>> interpolated([0, 1, 2], [[fmpq(1), fmpq(2), fmpq(5)]])
    [x^2 + 1]
    """
    return _interpolated(points, columns)[0]


def _interpolated(points: Sequence[int], columns: Sequence[Sequence[fmpq]]) -> tuple[list[fmpq_poly], fmpq_poly]:
    """Those polynomials, and the monic one that vanishes at the points."""
    if len(points) == 1:
        return [fmpq_poly(list(column)) for column in columns], fmpq_poly([-points[0], 1])
    half = len(points) // 2
    later = points[half:]
    remainders, divisor = _interpolated(points[:half], [column[:half] for column in columns])
    divisors = [divisor(x) for x in later]
    values = [
        [(value - remainder(x)) / d for x, value, d in zip(later, column[half:], divisors, strict=True)]
        for remainder, column in zip(remainders, columns, strict=True)
    ]
    quotients, rest = _interpolated(later, values)
    return [r + q * divisor for r, q in zip(remainders, quotients, strict=True)], divisor * rest
