"""Polynomials over a number field, held as lists with the constant first: their norms, and their roots in it."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count, islice
from math import prod
from operator import mul
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz

from modcurves.fields.algebraic import Algebraic
from modcurves.progress import track

_Number = TypeVar("_Number", fmpq, Algebraic)

_FACTOR_BITS = 28  # prime factors of this size are found in a fraction of a second


def _power_sums(monic: Sequence[_Number]) -> Iterator[_Number]:
    """Those of a polynomial's roots, from the 0th on, by Newton's identities."""
    degree = len(monic) - 1
    yield monic[-1] * degree
    latest = deque[_Number](maxlen=degree)
    for k in count(1):
        own = monic[degree - k] * k if k <= degree else 0 * monic[-1]
        for c, earlier in zip(monic[-2::-1], latest, strict=False):
            own += c * earlier
        latest.appendleft(-own)
        yield latest[0]


def norm(monic: Sequence[Algebraic]) -> fmpq_poly:
    """The product of a monic polynomial's conjugates. The power sums of its roots are traces."""
    modulus = monic[0].modulus
    degree, traces = (len(monic) - 1) * modulus.degree(), list(islice(_power_sums(modulus.coeffs()), modulus.degree()))
    powers = zip(track(range(degree + 1), "the norm of a polynomial"), _power_sums(monic), strict=False)
    sums = [sum(map(mul, x.coefficients(), traces), fmpq(0)) for _, x in powers]
    descending = [fmpq(1)]
    for k in track(range(1, degree + 1), "its coefficients"):
        descending.append(-sum(map(mul, descending, sums[k:0:-1]), fmpq(0)) / k)
    return fmpq_poly(descending[::-1])


def _shifted(polynomial: fmpq_poly, shift: Algebraic) -> list[Algebraic]:
    """The polynomial at x + shift."""
    result = [0 * shift]
    for c in reversed(polynomial.coeffs()):
        result = [x * shift + y for x, y in zip([*result, 0 * shift], [0 * shift + c, *result], strict=True)]
    return result[:-1]


def _gcd(first: list[Algebraic], second: list[Algebraic]) -> list[Algebraic]:
    while second:
        inverse = 1 / second[-1]
        second = [x * inverse for x in second]
        while len(first) >= len(second):
            lead, start = first[-1], len(first) - len(second)
            first = first[:start] + [x - lead * y for x, y in zip(first[start:], second, strict=True)]
            while first and first[-1] == 0:
                first.pop()
        first, second = second, first
    return first


def roots_in(generator: Algebraic, polynomial: fmpq_poly) -> list[Algebraic]:
    """The roots of a squarefree polynomial over Q in the field of `generator`, by Trager's method.

    >>> roots_in(Algebraic(fmpq_poly([0, 1]), fmpq_poly([1, 0, 1])), fmpq_poly([5, -2, 1]))
    [-2*a + 1, 2*a + 1]
    """
    for step in count():
        shifted = _shifted(polynomial / polynomial.leading_coefficient(), step * generator)
        factors = norm(shifted).factor()[1]
        if all(e == 1 for _, e in factors):
            break
    linear = (_gcd(shifted, _shifted(f, 0 * generator)) for f, _ in factors if f.degree() == generator.modulus.degree())
    return sorted((step * generator - constant for constant, _ in linear), key=Algebraic.coefficients)


def square_class(number: fmpq) -> int:
    """An integer that differs from a non-zero number by a square. It is squarefree, as far as it factors quickly.

    >>> square_class(fmpq(-50, 3))
    -6
    """
    factors = abs(number.p * number.q).factor_smooth(_FACTOR_BITS)
    odd = (f for f, e in factors if e % 2 and not fmpz(f).is_square())
    return prod(map(int, odd), start=1 if number > 0 else -1)
