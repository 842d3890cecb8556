"""Number fields Q[a]/(polynomial), which python-flint lacks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz

from modcurves.memory import require_memory

Operand = int | fmpz | fmpq

# In degree. Euclid's algorithm pays for the largest answer there could be, and p-adic lifting for the true one.
_LIFTED_FROM = 12


def height_bits(polynomial: fmpq_poly) -> int:
    """The bits of the longest coefficient, over their common denominator."""
    return max(polynomial.numer().height_bits(), polynomial.denom().bit_length())


@dataclass(frozen=True, eq=False)
class Algebraic:
    """An element of Q[a]/(modulus), for a monic irreducible modulus.

    >>> i = Algebraic(fmpq_poly([0, 1]), fmpq_poly([1, 0, 1]))
    >>> 1 / (1 + i), i * i == -1
    (-1/2*a + 1/2, True)
    """

    #: The polynomial in a of degree below the field's.
    polynomial: fmpq_poly
    modulus: fmpq_poly

    def _of(self, polynomial: fmpq_poly) -> Algebraic:
        return Algebraic(polynomial % self.modulus, self.modulus)

    def _plain(self, other: Algebraic | Operand) -> fmpq_poly:
        if not isinstance(other, Algebraic):
            return fmpq_poly([other])
        if other.modulus != self.modulus:
            raise TypeError("the two numbers lie in different fields")
        return other.polynomial

    def coefficients(self) -> list[fmpq]:
        """Those of 1, a, a², …, as many as the degree of the field."""
        return [self.polynomial[k] for k in range(self.modulus.degree())]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Algebraic):
            return self.modulus == other.modulus and self.polynomial == other.polynomial
        return isinstance(other, Operand) and self.polynomial == self._plain(other)

    def __hash__(self) -> int:
        return hash(self.polynomial[0] if self.polynomial.degree() < 1 else tuple(self.coefficients()))

    def __add__(self, other: Algebraic | Operand) -> Algebraic:
        return Algebraic(self.polynomial + self._plain(other), self.modulus)

    def __mul__(self, other: Algebraic | Operand) -> Algebraic:
        return self._of(self.polynomial * self._plain(other))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Algebraic:
        return self * -1

    def __sub__(self, other: Algebraic | Operand) -> Algebraic:
        return self + -other

    def __rsub__(self, other: Operand) -> Algebraic:
        return -self + other

    def __rtruediv__(self, other: Algebraic | Operand) -> Algebraic:
        if self.polynomial.is_zero():
            raise ZeroDivisionError("division by zero in a number field")
        degree = self.modulus.degree()
        if self.polynomial.degree() == 0:
            return Algebraic(self._plain(other) / self.polynomial[0], self.modulus)
        if self.polynomial.degree() + 1 < _LIFTED_FROM:
            return self._of(self.polynomial.xgcd(self.modulus)[1]) * other
        # Each row of the matrix is longer than the last by at most the height of the modulus, and so is the answer.
        bits = height_bits(self.polynomial) + degree * (height_bits(self.modulus) - 1)
        require_memory(degree * degree * (200 + bits), f"a quotient in a number field of degree {degree}")
        multiples = accumulate(range(1, degree), lambda x, _: self._of(x.polynomial.left_shift(1)), initial=self)
        matrix = fmpq_mat([x.coefficients() for x in multiples]).transpose()
        right = fmpq_mat(degree, 1, self._of(self._plain(other)).coefficients())
        return self._of(fmpq_poly(matrix.solve(right, algorithm="dixon").entries()))  # type: ignore[call-arg]

    def __truediv__(self, other: Algebraic | Operand) -> Algebraic:
        return self._of(self._plain(other)).__rtruediv__(self)

    def __pow__(self, n: int) -> Algebraic:
        if n < 0:
            return 1 / self**-n
        result = self._of(fmpq_poly([1]))
        for bit in bin(n)[2:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __repr__(self) -> str:
        return polynomial_text(self.polynomial)


def terms_text(terms: Iterable[tuple[int, fmpq]], variable: str) -> str:
    """The sum of c·variable^k over pairs (k, c), as a person would write it."""
    text = ""
    for k, c in terms:
        power = variable if k == 1 else f"{variable}^{k}"
        term = str(abs(c)) if k == 0 else power if abs(c) == 1 else f"{abs(c)}*{power}"
        if c != 0:
            text += ((" - " if text else "-") if c < 0 else " + " if text else "") + term
    return text or "0"


def polynomial_text(polynomial: fmpq_poly, variable: str = "a") -> str:
    """A polynomial in one variable, from its leading term down.

    >>> polynomial_text(fmpq_poly([-1, -1, 1]))
    'a^2 - a - 1'
    """
    return terms_text(reversed(list(enumerate(polynomial.coeffs()))), variable)
