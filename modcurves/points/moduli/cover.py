"""Values on all the points of X₀(N) above one of a quotient, and their limits as that point is approached."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from modcurves.errors import ProofError, UndefinedError
from modcurves.fields.context import Value


class NotIntegral(ProofError):
    """A value has a pole, against the scale at which the discriminant is a unit."""


@dataclass(frozen=True, eq=False)
class Cover:
    """Σ parts[c]·Π √squares[i], where i runs over the bits of c. A missing part is 0.

    The values lie in a field, or are `Local`. On X₀(N) itself there is no square, and the one part is c = 0.
    """

    parts: Mapping[int, Value]
    squares: Mapping[int, Value]

    def _of(self, parts: Mapping[int, Value]) -> Cover:
        return Cover(parts, self.squares)

    def __add__(self, other: Cover) -> Cover:
        total = dict(self.parts)
        for c, x in other.parts.items():
            total[c] = total[c] + x if c in total else x
        return self._of(total)

    def __mul__(self, other: Cover | int) -> Cover:
        if isinstance(other, int):
            return self._of({c: x * other for c, x in self.parts.items() if other})
        total: dict[int, Value] = {}
        for c, x in self.parts.items():
            for d, y in other.parts.items():
                term = x * y
                for root, square in self.squares.items():
                    term = term * square if root & c & d else term
                total[c ^ d] = total[c ^ d] + term if c ^ d in total else term
        return self._of(total)

    __rmul__ = __mul__

    def __neg__(self) -> Cover:
        return self * -1

    def __sub__(self, other: Cover) -> Cover:
        return self + -other

    def __truediv__(self, other: Cover | int) -> Cover:
        if isinstance(other, int):
            return self._of({c: x / other for c, x in self.parts.items()})
        for root in self.squares:  # each conjugate clears one root from the divisor
            conjugate = other._of({c: -x if c & root else x for c, x in other.parts.items()})
            self, other = self * conjugate, other * conjugate
            other = other._of({c: x for c, x in other.parts.items() if not c & root})
        return self._of({c: x / other.parts[0] for c, x in self.parts.items()})

    def __pow__(self, n: int) -> Cover:
        """A power n ≥ 0 of a value that has a part."""
        result = self._of({0: next(iter(self.parts.values())) ** 0}) if n == 0 else self
        for bit in bin(n)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def _valuation(self, character: int) -> Fraction:
        """That of a part with its roots, or a lower bound if no digit of it is known."""
        if not all(square.length for square in self.squares.values()):
            raise UndefinedError("too few digits are known")
        roots = sum(square.valuation for root, square in self.squares.items() if root & character)
        return self.parts[character].valuation + Fraction(roots, 2)

    def valuation(self) -> Fraction:
        """The least valuation of its conjugates. With roots, the residue characteristic must be odd."""
        least = min(self.parts, key=lambda c: (self._valuation(c), not self.parts[c].length))
        if not self.parts[least].length:
            raise UndefinedError("too few digits are known")
        return self._valuation(least)

    def residue(self, place: Fraction) -> Cover:
        """The limit of this value over π^place. A fractional power of π lies in a ramified extension."""
        leading = [self.parts[c] for c in self.parts if self._valuation(c) < place]
        if any(x.length for x in leading):
            raise NotIntegral("a modular form has a pole at a point that is no cusp; `verify` the curve")
        found = {c: x for c, x in self.parts.items() if self._valuation(c) <= place}
        if not all(x.length for x in found.values()):
            raise UndefinedError("too few digits are known")
        parts, squares = ({c: x.digit(x.valuation) for c, x in values.items()} for values in (found, self.squares))
        return Cover(parts, squares)
