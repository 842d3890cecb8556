"""Other people's models of F_{p²}."""

from modcurves.errors import InputError
from modcurves.fields.generators import element_text
from modcurves.fields.pairs import as_pair, as_reading, given_notation
from modcurves.fields.quadratic import Pair
from modcurves.validation import Integer, as_prime, brief


class FieldModel:
    """F_{p²} as F_p[g]/(polynomial), and the isomorphism with our F_p(z).

    `polynomial` is in any form, with coefficients from the constant on, or is a field; None means our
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
        self._notation = given_notation(self.p, polynomial)
        #: The monic polynomial of the generator, constant first.
        self.coefficients = list(self._notation.coefficients)

    def from_model(self, element: object) -> Pair:
        """Our (a, b) for the pair (c, d) that means c + d·g."""
        return self._notation.to_ours(as_pair(element, self.p, "the element"))

    def to_model(self, j: object) -> Pair:
        """The (c, d) with c + d·g equal to our j = (a, b)."""
        return self._notation.from_ours(as_reading(j, self.p).j)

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
        return as_reading(text, self._notation).j
