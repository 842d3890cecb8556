"""Elements as users hold them. Each is still FLINT's own number, and also knows its field.

So it prints in the name of the field's generator, can be pickled and passed back in, and mixes with `Fraction` and
NumPy's integers, none of which FLINT's types do.
"""

import operator
from collections.abc import Callable

from flint import fmpq, fmpz_mod, fq_default, nmod

from modcurves.arithmetic.functions import divide
from modcurves.errors import InputError
from modcurves.fields.algebraic import Algebraic
from modcurves.fields.context import Context, Value
from modcurves.notation.to_sage import sage_element
from modcurves.sharing import Unchanging
from modcurves.validation import Integer


def _operators(work: Callable[[Value, Value], Value]) -> tuple[Value, Value]:
    """A method and its reflection."""

    def forward(self: "PublicElement", other: object) -> Value:
        operand = self.field.operand(other)
        return NotImplemented if operand is None else self.field.public(work(self.bare, operand))

    def reflected(self: "PublicElement", other: object) -> Value:
        operand = self.field.operand(other)
        return NotImplemented if operand is None else self.field.public(work(operand, self.bare))

    return forward, reflected


class PublicElement(Unchanging):
    """An element of `field`.

    >>> import modcurves as mc
    >>> from fractions import Fraction
    >>> i = mc.field(7, "i^2 + 1").generator
    >>> (1 + i) ** 2 * Fraction(1, 2) == i, 1 / (1 + i)
    (True, 3*i + 4)
    """

    field: Context
    bare: Value

    __add__, __radd__ = _operators(operator.add)
    __sub__, __rsub__ = _operators(operator.sub)
    __mul__, __rmul__ = _operators(operator.mul)
    __truediv__, __rtruediv__ = _operators(divide)

    def __neg__(self) -> Value:
        return self.field.public(-self.bare)

    def __pow__(self, exponent: Integer, _modulus: None = None) -> Value:
        n = operator.index(exponent)
        return self.field.public(self.bare**n if n >= 0 else divide(self.field.one, self.bare) ** -n)

    def __eq__(self, other: object) -> bool:
        try:
            operand = self.field.operand(other)
        except InputError:  # a fraction that has no value modulo p
            return False
        return NotImplemented if operand is None else bool(self.bare == operand)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.bare)

    def __bool__(self) -> bool:
        return bool(self.bare != 0)

    def coefficients(self) -> list[Value]:
        """Those of 1, the generator, its square, …, as many as the degree of the field."""
        return self.field.coefficients(self.bare)

    def to_sage(self) -> object:
        """The same element of `field.to_sage()`."""
        return sage_element(self.field.describe(self.bare))

    def __repr__(self) -> str:
        return self.field.text(self.bare)

    __str__ = __repr__

    def __reduce__(self) -> tuple[Context, tuple[object]]:
        return self.field, (self.coefficients() if self.field.modulus else self.coefficients()[0],)


def _comparison(work: Callable[[fmpq, fmpq], bool]) -> Value:
    return lambda self, other: NotImplemented if (x := self.field.operand(other)) is None else work(self.bare, x)


class RationalElement(PublicElement, fmpq):
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))


class AlgebraicElement(PublicElement, Algebraic):
    pass


class ResidueElement(PublicElement, nmod):
    pass


class LargeResidueElement(PublicElement, fmpz_mod):
    pass


class ExtensionElement(PublicElement, fq_default):
    pass


def attached(element: PublicElement, field: Context, bare: Value) -> Value:
    element.field, element.bare = field, bare
    return element
