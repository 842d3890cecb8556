"""What every field supplies, and through which the rest of the package reaches its elements.

An element has two forms. Inside the package it is *bare*: one of FLINT's numbers, or an `Algebraic`. The methods here
take and give bare elements, and check little. A user gets the *public* form of `elements.py`, which knows its field.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import prod
from typing import Any, Self

from flint import fmpq, fmpq_poly

from modcurves.arithmetic.local import Digits
from modcurves.arithmetic.univariate import polynomial_text
from modcurves.notation.descriptions import ElementDescription, FieldDescription
from modcurves.sharing import Unchanging

#: An element of some field. FLINT's classes share no base that has their arithmetic, so these three have no type.
Value = Any
#: A polynomial in one variable over some field.
Univariate = Any
#: A matrix over Q or F_p.
Matrix = Any


class Context(ABC, Unchanging):
    characteristic: int
    #: Over Q or F_p.
    degree: int = 1
    #: The monic polynomial of the generator over Q or F_p, constant first. Q and F_p themselves have none.
    modulus: tuple[int | fmpq, ...] = ()
    #: The name in which the generator is printed, and whether typed text may give it any other.
    name: str = "a"
    takes_any_name: bool = False
    zero: Value
    one: Value
    #: The generator, which is 1 in Q and F_p.
    gen: Value
    #: The ring in which nearby points lie.
    digits: Digits[Value]

    @abstractmethod
    def __call__(self, value: object) -> Value:
        """The public element, from any form."""

    @abstractmethod
    def public(self, x: Value) -> Value:
        """The public form of a bare element."""

    @abstractmethod
    def operand(self, value: object) -> Value | None:
        """The bare form of a rational number, or of an element of this field or its prime field; else None."""

    @abstractmethod
    def from_coefficients(self, coefficients: Sequence[int | fmpq]) -> Value:
        """The polynomial in the generator with these coefficients, which in characteristic p are integers."""

    @abstractmethod
    def coefficients(self, x: Value) -> list[Value]:
        """Its `degree` coefficients: fractions, or integers from 0 to p − 1."""

    @abstractmethod
    def ring(self, coefficients: Sequence[Value]) -> Univariate:
        """The polynomial with these elements or integers for its coefficients, the constant first."""

    @abstractmethod
    def matrix(self, rows: Sequence[Sequence[Value]]) -> Matrix:
        """A matrix over the prime field, from rows of `coefficients`."""

    @abstractmethod
    def roots_of(self, coefficients: Sequence[Value]) -> list[tuple[Value, int]]:
        """The roots of a non-zero polynomial with their multiplicities, sorted by `key`."""

    @abstractmethod
    def square_root(self, x: Value) -> Value | None:
        """One square root, the same on every run, or None."""

    @abstractmethod
    def norm_of(self, coefficients: Sequence[Value]) -> Univariate:
        """The product of the conjugates of a monic polynomial, over Q or F_p."""

    def factors_of(self, polynomial: Univariate) -> list[Univariate]:
        """The distinct monic irreducible factors of a non-zero polynomial, the simplest first."""
        return sorted((self.monic(f) for f, _ in polynomial.factor()[1]), key=self.polynomial_key)

    def radical(self, polynomial: Univariate) -> Univariate:
        """Their product."""
        return self.monic(prod((f for f, _ in polynomial.factor_squarefree()[1]), start=self.ring([1])))

    def monic(self, polynomial: Univariate) -> Univariate:
        return polynomial * (self.one / polynomial.leading_coefficient())

    def with_roots(self, roots: Sequence[Value]) -> Univariate:
        """The monic polynomial, by a tree of products."""
        if len(roots) < 2:
            return self.ring([*(-x for x in roots), 1])
        return self.with_roots(roots[: len(roots) // 2]) * self.with_roots(roots[len(roots) // 2 :])

    def with_multiplicities(self, polynomial: Univariate, roots: Sequence[Value]) -> list[tuple[Value, int]]:
        """`roots_of`, from the distinct roots."""
        found, slope = [], polynomial.derivative()
        for root in sorted(roots, key=self.key):
            multiplicity, linear = 1, self.ring([-root, 1])
            if slope(root) == 0:
                rest = polynomial // linear
                while rest(root) == 0:
                    rest, multiplicity = rest // linear, multiplicity + 1
            found.append((root, multiplicity))
        return found

    def key(self, x: Value) -> tuple[Value, ...]:
        """What elements are sorted by: the last coefficient first. A subfield's have the same key in it."""
        coefficients = self.coefficients(x)
        while coefficients and not coefficients[-1]:
            coefficients.pop()
        return len(coefficients), *reversed(coefficients)

    def polynomial_key(self, polynomial: Univariate) -> tuple[object, ...]:
        return polynomial.degree(), *map(self.key, polynomial.coeffs())

    def typed_root(self, square: Value) -> Value | None:
        """The root that a typed sqrt(…) stands for: the one whose last coefficient is positive, or below p/2."""
        if (root := self.square_root(square)) is None:
            return None
        return (min if self.characteristic else max)(root, -root, key=self.key)

    def defining_polynomial(self) -> fmpq_poly:
        """That of the generator, over Q, which in characteristic p is a lift."""
        return fmpq_poly(list(self.modulus or (-1, 1)))

    def text(self, x: Value) -> str:
        return polynomial_text(fmpq_poly(self.coefficients(x)), self.name)

    @property
    def description(self) -> FieldDescription:
        modulus = tuple(map(fmpq, self.modulus))
        return FieldDescription(self.characteristic, self.degree, modulus or None, self.name if modulus else None)

    def describe(self, x: Value) -> ElementDescription:
        return ElementDescription(self.description, tuple(map(fmpq, self.coefficients(x))))

    def __eq__(self, other: object) -> bool:
        """Whether the generators have the same polynomial, whatever their names."""
        if not isinstance(other, Context):
            return NotImplemented
        return (self.characteristic, self.modulus) == (other.characteristic, other.modulus)

    def __hash__(self) -> int:
        return hash((self.characteristic, self.degree))

    def __deepcopy__(self, _memo: object) -> Self:
        return self

    @property
    def title(self) -> str:
        """Its name in a sentence, which `field` reads back."""
        base = f"F_{fmpq(self.characteristic)}" if self.characteristic else "Q"
        if self.degree == 1:
            return base
        return f"{base}({self.name}), {polynomial_text(self.defining_polynomial(), self.name)} = 0"

    def __repr__(self) -> str:
        return f"<{self.title}>"
