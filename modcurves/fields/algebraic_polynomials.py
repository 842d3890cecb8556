"""Polynomials in one variable over any `BaseField`: FLINT's where it has them, and ours over a number field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

from flint import fmpq_poly, fmpz_mod_poly_ctx, fq_default, fq_default_ctx, nmod, nmod_poly

from modcurves.fields.algebraic import Algebraic
from modcurves.fields.field import BaseField, FiniteField, NumberField
from modcurves.fields.polynomial_contexts import polynomials_over

#: It has +, −, *, //, %, `coeffs`, `degree` and `derivative`. FLINT's classes share no base that has these.
AnyPolynomial = Any


class NumberFieldPolynomial:
    """
    >>> K = NumberField([1, 0, 1])
    >>> x = NumberFieldPolynomial(K, [0, 1])
    >>> ((x + K.generator) * (x - K.generator)).coeffs()
    [1, 0, 1]
    """

    def __init__(self, field: NumberField, coefficients: Sequence[object]) -> None:
        self._field, self._terms = field, list(map(field, coefficients))
        while self._terms and self._terms[-1] == 0:
            self._terms.pop()

    def _of(self, coefficients: Sequence[object]) -> NumberFieldPolynomial:
        return NumberFieldPolynomial(self._field, coefficients)

    def _like(self, other: object) -> NumberFieldPolynomial:
        return other if isinstance(other, NumberFieldPolynomial) else self._of([other])

    def coeffs(self) -> list[Algebraic]:
        return list(self._terms)

    def degree(self) -> int:
        return len(self._terms) - 1

    def derivative(self) -> NumberFieldPolynomial:
        return self._of([k * c for k, c in enumerate(self._terms)][1:])

    def __eq__(self, other: object) -> bool:
        return self._terms == self._like(other)._terms

    def __add__(self, other: object) -> NumberFieldPolynomial:
        return self._of([x + y for x, y in zip_longest(self._terms, self._like(other)._terms, fillvalue=0)])

    def __sub__(self, other: object) -> NumberFieldPolynomial:
        return self + self._like(other) * -1

    def __mul__(self, other: object) -> NumberFieldPolynomial:
        """By Kronecker's substitution: x becomes a power of a that no product of two coefficients reaches."""
        if not isinstance(other, NumberFieldPolynomial):
            factor = self._field(other)
            return self._of([c * factor for c in self._terms])
        modulus, step = self._field.polynomial, 2 * self._field.degree - 1
        first, second = (fmpq_poly([c.polynomial[k] for c in f._terms for k in range(step)]) for f in (self, other))
        product = first * second
        packed, denominator = product.numer().coeffs(), product.denom()
        blocks = (fmpq_poly(packed[k : k + step]) % modulus / denominator for k in range(0, len(packed), step))
        return self._of([Algebraic(block, modulus) for block in blocks])

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, n: int) -> NumberFieldPolynomial:
        """A small power n ≥ 0."""
        return self._of([1]) if n == 0 else self if n == 1 else self * self ** (n - 1)

    def __divmod__(self, other: NumberFieldPolynomial) -> tuple[NumberFieldPolynomial, NumberFieldPolynomial]:
        rest, quotient, inverse = self.coeffs(), [], 1 / other._terms[-1]
        for start in reversed(range(len(rest) - other.degree())):
            quotient.append(leading := rest.pop() * inverse)
            rest[start:] = [x - leading * y for x, y in zip(rest[start:], other._terms, strict=False)]
        return self._of(quotient[::-1]), self._of(rest)

    def __floordiv__(self, other: NumberFieldPolynomial) -> NumberFieldPolynomial:
        return divmod(self, other)[0]

    def __mod__(self, other: NumberFieldPolynomial) -> NumberFieldPolynomial:
        return divmod(self, other)[1]

    def gcd(self, other: NumberFieldPolynomial) -> NumberFieldPolynomial:
        """The monic one, by Euclid's method, which is quick only if one of the two has a small degree."""
        while other._terms:
            self, other = other, self % other
        return self * (1 / self._terms[-1])


def context_of(field: BaseField[Any]) -> fq_default_ctx | None:
    """The context of a finite field that was given by one."""
    return field.context if isinstance(field, FiniteField) and isinstance(field(0), fq_default) else None


def polynomial_ring(field: BaseField[Any]) -> Callable[[Sequence[Any]], AnyPolynomial]:
    """The function that makes a polynomial from elements of the field, the constant first."""
    if isinstance(field, NumberField):
        return lambda coefficients: NumberFieldPolynomial(field, coefficients)
    if not (p := field.characteristic):
        return lambda coefficients: fmpq_poly(list(coefficients))
    if isinstance(field(0), nmod):
        return lambda coefficients: nmod_poly(list(coefficients), p)
    context = context_of(field)
    ring: Any = fmpz_mod_poly_ctx(p) if context is None else polynomials_over(context)
    return lambda coefficients: ring(list(coefficients))
