"""A generator of F_{p²} with its name and its polynomial, and elements written in it."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq_poly

from modcurves.arithmetic.univariate import polynomial_text
from modcurves.fields.finite import ExtensionField, standard_modulus
from modcurves.fields.prime import finite_field
from modcurves.fields.quadratic import Pair


def element_text(j: Pair, variable: str = "z") -> str:
    """a + b·z as Sage and PARI print it.

    >>> element_text((5, 3)), element_text((0, 1)), element_text((7, 0))
    ('3*z + 5', 'z', '7')
    """
    return polynomial_text(fmpq_poly(list(map(int, j))), variable)


@dataclass(frozen=True)
class Notation:
    """F_{p²} = F_p(g), for a generator g called `name`.

    >>> sage = Notation(103, "a", (5, 102, 1), (52, 44), given=True)
    >>> sage.polynomial_text(), sage.text((58, 29))
    ('a^2 - a + 5', '3*a + 5')
    """

    p: int
    name: str
    #: The monic polynomial of g, constant first.
    coefficients: tuple[int, ...]
    #: g in our field.
    generator: Pair
    #: Whether the user gave the polynomial.
    given: bool

    @property
    def field(self) -> ExtensionField:
        """Once its polynomial is given, typed text may call g anything."""
        return finite_field(self.p, self.coefficients, self.name, self.given)

    def to_ours(self, element: Sequence[int]) -> Pair:
        """Our (a, b) for c + d·g."""
        (c, d), (a, b) = element, self.generator
        return (c + d * a) % self.p, d * b % self.p

    def from_ours(self, j: Pair) -> Pair:
        """The (c, d) with c + d·g equal to our j."""
        (a, b), (generator_a, generator_b) = j, self.generator
        d = b * pow(generator_b, -1, self.p) % self.p
        return (a - d * generator_a) % self.p, d

    def text(self, j: Pair) -> str:
        """Our j, written in g."""
        return element_text(self.from_ours(j), self.name)

    def polynomial_text(self) -> str:
        """The polynomial of g, with the coefficients of least absolute value."""
        return polynomial_text(fmpq_poly([c if 2 * c <= self.p else c - self.p for c in self.coefficients]), self.name)


def our_notation(p: int) -> Notation:
    """The generator z, for a prime p.

    >>> our_notation(103).polynomial_text(), our_notation(73).polynomial_text()
    ('z^2 + 1', 'z^2 - 5')
    """
    return Notation(p, "z", standard_modulus(p, 2), (0, 1), given=False)
