"""Functions held as a polynomial times powers of a few known factors.

Nearly all of W_ℓ is such factors, which vanish only at cusps. Running the recurrence on this type
never multiplies them out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

from modcurves.arithmetic.rings import FieldElement
from modcurves.fields.context import Value
from modcurves.forms.tate import recurrence


class _Divisible(FieldElement, Protocol):
    """One of FLINT's polynomials, in any number of variables."""

    def __divmod__(self, other: Self, /) -> tuple[Self, Self]: ...
    def is_zero(self) -> bool: ...


P = TypeVar("P", bound=_Divisible)


@dataclass(frozen=True)
class Factored(Generic[P]):
    """cofactor·Π factors[i]^exponents[i], where no factor divides the cofactor."""

    factors: Sequence[P]
    exponents: tuple[int, ...]
    cofactor: P

    @classmethod
    def of(cls, factors: Sequence[P], polynomial: P, exponents: Sequence[int] | None = None) -> Factored[P]:
        found = list(exponents or [0] * len(factors))
        for i, factor in enumerate(factors):
            while not polynomial.is_zero():
                quotient, remainder = divmod(polynomial, factor)
                if not remainder.is_zero():
                    break
                polynomial = quotient
                found[i] += 1
        return cls(factors, tuple(found), polynomial)

    def __mul__(self, other: Factored[P] | int) -> Factored[P]:
        if isinstance(other, int):
            return Factored(self.factors, self.exponents, self.cofactor * other)
        exponents = tuple(e + f for e, f in zip(self.exponents, other.exponents, strict=True))
        return Factored(self.factors, exponents, self.cofactor * other.cofactor)

    def __truediv__(self, other: Factored[P]) -> Factored[P]:
        exponents = tuple(e - f for e, f in zip(self.exponents, other.exponents, strict=True))
        return Factored(self.factors, exponents, self.cofactor / other.cofactor)

    def __pow__(self, n: int) -> Factored[P]:
        return Factored(self.factors, tuple(e * n for e in self.exponents), self.cofactor**n)

    def __add__(self, other: Factored[P] | int) -> Factored[P]:
        if other == 0:
            return self
        if isinstance(other, int):
            return NotImplemented
        common = list(map(min, self.exponents, other.exponents))
        return Factored.of(self.factors, self._divided_by(common) + other._divided_by(common), common)

    def _divided_by(self, exponents: Sequence[int]) -> P:
        """The function over Π factors[i]^exponents[i], multiplied out."""
        result = self.cofactor
        for factor, exponent, removed in zip(self.factors, self.exponents, exponents, strict=True):
            if exponent > removed:
                result = result * factor ** (exponent - removed)
        return result


def order_condition(ell: int, factors: Sequence[P], u: tuple[P, P], v: tuple[P, P]) -> P:
    """W_ℓ(u, v) without `factors`. u and v are (numerator, denominator), each a constant times such factors."""
    # `Factored` has only the operations that this program uses, so it is no `FieldElement`.
    point: list[Value] = [
        Factored.of(factors, numerator) / Factored.of(factors, denominator) for numerator, denominator in (u, v)
    ]
    (value,) = recurrence(ell)(*point)
    return value.cofactor
