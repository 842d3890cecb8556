"""Matrices [a, b, c, d] modulo N. They act on the left on column vectors."""

from collections.abc import Iterable
from functools import lru_cache
from math import gcd, prod

import numpy as np

from modcurves.arithmetic.primes import divisors, factorization, units
from modcurves.arithmetic.rings import Integers

Matrix2 = tuple[int, int, int, int]

IDENTITY, MINUS_ONE = (1, 0, 0, 1), (-1, 0, 0, -1)
#: They generate SL₂(Z). The first has order 4 and the second order 6, and the third is q^(1/N) ↦ ζ·q^(1/N).
ORDER_FOUR, ORDER_SIX, ROUND_A_CUSP = (0, -1, 1, 0), (0, -1, 1, 1), (1, 0, 1, 1)


def reduced(m: Iterable[int], n: int) -> Matrix2:
    a, b, c, d = m
    return int(a) % n, int(b) % n, int(c) % n, int(d) % n


def times(g: Matrix2, h: Matrix2, n: int) -> Matrix2:
    """The product. The entries of either may be arrays, for many matrices at once."""
    (a, b, c, d), (s, t, u, v) = g, h
    return (a * s + b * u) % n, (a * t + b * v) % n, (c * s + d * u) % n, (c * t + d * v) % n


def determinant(g: Matrix2, n: int) -> int:
    return (g[0] * g[3] - g[1] * g[2]) % n


def inverse(g: Matrix2, n: int) -> Matrix2:
    unit = pow(determinant(g, n), -1, n)
    return g[3] * unit % n, -g[1] * unit % n, -g[2] * unit % n, g[0] * unit % n


def conjugated(g: Matrix2, by: Matrix2, n: int) -> Matrix2:
    """by·g·by⁻¹."""
    return times(times(by, g, n), inverse(by, n), n)


def general_order(n: int) -> int:
    """That of GL₂(Z/N).

    >>> general_order(2), general_order(4)
    (6, 96)
    """
    return prod(p ** (4 * e - 3) * (p - 1) * (p * p - 1) for p, e in factorization(n).items())


@lru_cache(maxsize=8)
def projective_line(n: int) -> tuple[list[Matrix2], Integers]:
    """A matrix of SL₂ for each point (c : d), which is its lower row; and the number of the point of each row.

    The first is the identity.
    """
    numbers, found, scalars = np.full((n, n), -1), list[Matrix2](), np.array(units(n))
    for c in (0, *divisors(n)[:-1]):
        for d in range(1, n + 1):
            if gcd(c, d, n) == 1 and numbers[c, d % n] < 0:
                numbers[c * scalars % n, d * scalars % n] = len(found)
                a = pow(d, -1, c or n)
                found.append(reduced((a, (a * d - 1) // (c or n) * bool(c), c, d), n))
    return found, numbers
