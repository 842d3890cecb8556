"""Other people's models of F_{p²}, and j-invariants as the library takes them."""

from flint import fmpz_mod_poly, fmpz_poly, fq_default, nmod, nmod_poly

from modcurves.errors import InputError
from modcurves.fields.generators import Notation, element_text, our_notation
from modcurves.fields.pairs import Reading, given_notation, monic, pair_reading, read_element, read_field
from modcurves.fields.quadratic import Pair
from modcurves.validation import Integer, as_integer, as_ordered, as_prime, brief


class FieldModel:
    """F_{p²} as F_p[g]/(polynomial), and the isomorphism with our F_p(z).

    `polynomial` is text, a FLINT polynomial, or coefficients with the constant first; None means our
    own. Of the two isomorphisms we take the one that sends g to the root a + b·z with the smaller b.
    The other differs by Frobenius, which is an automorphism of every graph.

    >>> sage = FieldModel(103, "x^2 + 102*x + 5")
    >>> sage.parse("3*z2 + 5")
    (58, 29)
    >>> sage.to_model((58, 29)), sage.text((58, 29), "z2")
    ((5, 3), '3*z2 + 5')
    """

    def __init__(self, p: Integer, polynomial: object = None) -> None:
        self.p = as_prime(p, "p")
        self._notation = _notation(self.p, polynomial)
        #: The monic polynomial of the generator, constant first.
        self.coefficients = list(self._notation.coefficients)

    def from_model(self, element: object) -> Pair:
        """Our (a, b) for the pair (c, d) that means c + d·g."""
        return self._notation.to_ours(_pair(element, self.p))

    def to_model(self, j: object) -> Pair:
        """The (c, d) with c + d·g equal to our j = (a, b)."""
        return self._notation.from_ours(_pair(j, self.p))

    def text(self, j: object, variable: str = "z") -> str:
        """Our j = (a, b), written in the generator."""
        return element_text(self.to_model(j), variable)

    def parse(self, text: str) -> Pair:
        """Our (a, b) for an element written in the generator, under any name, or as PARI's Mod(…, polynomial).

        It may hold fractions, a square root, and powers whose exponents have up to `limits.MAX_INTEGER_BITS` bits.

        >>> FieldModel(103, "x^2 + 102*x + 5").parse("$.1^104")  # the norm
        (5, 0)
        """
        if not isinstance(text, str):
            raise InputError(f"the element to parse must be text, not {brief(text)}")
        return read_element(text, self._notation).j


def _notation(p: int, polynomial: object) -> Notation:
    if polynomial is None or isinstance(polynomial, str):
        return read_field(p, polynomial)
    if isinstance(polynomial, fmpz_poly | nmod_poly | fmpz_mod_poly):
        coefficients = [int(c) for c in polynomial.coeffs()]
    else:
        coefficients = [as_integer(c, "a coefficient") for c in as_ordered(polynomial)]
    return given_notation(p, monic(coefficients, p), None, polynomial)


def _pair(value: object, p: int) -> Pair:
    if isinstance(value, nmod) and value.modulus() == p:
        value = int(value)
    parts = as_ordered(value, most=3)
    if not 1 <= len(parts) <= 2:
        raise InputError(f"j must be an integer, a pair (a, b) or text such as '3*z + 5', not {brief(value)}")
    a, b = (as_integer(x, "j, or each part of the pair (a, b),") % p for x in (*parts, 0)[:2])
    return a, b


def as_reading(j: object, p: int) -> Reading:
    """An integer, a pair (a, b) or text, read in our field. A `Reading` stays as it is."""
    if isinstance(j, Reading):
        return j
    if isinstance(j, fq_default):
        raise InputError("an fq_default does not tell its field: convert its coefficients with FieldModel.from_model")
    return read_element(j, our_notation(p)) if isinstance(j, str) else pair_reading(_pair(j, p), our_notation(p))


def as_element(j: object, p: int) -> Pair:
    """An integer, a pair (a, b) or text, as a reduced pair."""
    return as_reading(j, p).j
