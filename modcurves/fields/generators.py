"""A generator of F_{p²} with its name and its polynomial, and elements written in it."""

from dataclasses import dataclass

from flint import fmpz

from modcurves.fields.quadratic import Pair, quadratic_field

#: The coefficients of a polynomial over F_p, constant first.
Coefficients = tuple[int, ...]


def _digits(n: int) -> str:
    return str(fmpz(int(n)))  # Python's `str` refuses long integers


def _multiple(n: int, variable: str) -> str:
    return variable if n == 1 else f"{_digits(n)}*{variable}"


def element_text(j: Pair, variable: str = "z") -> str:
    """a + b·z as Sage and PARI print it.

    >>> element_text((5, 3)), element_text((0, 1)), element_text((7, 0))
    ('3*z + 5', 'z', '7')
    """
    a, b = j
    return _digits(a) if b == 0 else _multiple(b, variable) + (f" + {_digits(a)}" if a else "")


@dataclass(frozen=True)
class Notation:
    """F_{p²} = F_p(g), for a generator g called `name`.

    >>> sage = Notation(103, "a", (5, 102, 1), (52, 44), given=True)
    >>> sage.polynomial_text(), sage.text((58, 29))
    ('a^2 - a + 5', '3*a + 5')
    """

    p: int
    name: str
    #: The monic polynomial of g.
    coefficients: Coefficients
    #: g in our field.
    generator: Pair
    #: Whether the user gave the polynomial.
    given: bool

    def to_ours(self, element: Pair) -> Pair:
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
        constant, linear = (c if 2 * c <= self.p else c - self.p for c in self.coefficients[:2])
        terms = ((linear, _multiple(abs(linear), self.name)), (constant, _digits(abs(constant))))
        return f"{self.name}^2" + "".join(f" {'+' if c > 0 else '-'} {term}" for c, term in terms if c)


def our_notation(p: int) -> Notation:
    """The generator z, for a prime p.

    >>> our_notation(103).polynomial_text(), our_notation(73).polynomial_text()
    ('z^2 + 1', 'z^2 - 5')
    """
    return Notation(p, "z", tuple(int(c) % p for c in quadratic_field(p).modulus.coeffs()), (0, 1), given=False)
