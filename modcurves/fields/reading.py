"""Points and numbers over Q, a number field or a finite field, as people type them: (1 : (1 + sqrt(-7))/2 : 1)."""

import re
from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_poly, fq_default_ctx

from modcurves import limits
from modcurves.errors import InputError, LimitError
from modcurves.fields.algebraic import Algebraic, height_bits
from modcurves.fields.field import BaseField, FiniteField, NumberField, field_of
from modcurves.fields.finite import standard_field
from modcurves.fields.number_fields import roots_in, square_class
from modcurves.notation.expressions import Ring, integer_value
from modcurves.notation.syntax import Expression, SquareRoot, Variable, check_length
from modcurves.validation import as_integer, as_ordered, brief, is_prime


def _expression(text: str, name: str) -> Expression:
    expression = Expression(re.sub(r"√\s*([-−]?[0-9]+)", r"sqrt(\1)", text).replace("√", "sqrt"), name)
    if expression.integer_moduli or expression.polynomial_moduli:
        raise expression.error("give the field apart, and not in Mod(…)")
    return expression


class _Polynomials(Ring[fmpq_poly]):
    def number(self, n: int) -> fmpq_poly:
        return fmpq_poly([n])

    def symbol(self, node: Variable | SquareRoot) -> fmpq_poly:
        if isinstance(node, SquareRoot):
            raise self.expression.error("a polynomial holds no square root")
        return fmpq_poly([0, 1])

    def inverse(self, x: fmpq_poly) -> fmpq_poly:
        if x.degree() != 0:
            raise self.expression.error("a denominator must be a number other than 0")
        return fmpq_poly([1 / x[0]])

    def power(self, x: fmpq_poly, n: int, of_variable: bool) -> fmpq_poly:
        self.expression.check_size(n * max(height_bits(x), x.degree(), 1))
        return x**n

    def bounded(self, x: fmpq_poly) -> fmpq_poly:
        self.expression.check_size(max(height_bits(x), x.degree()))
        return x


class _Elements(Ring[Any]):
    def __init__(self, expression: Expression, field: BaseField[Any]) -> None:
        super().__init__(expression)
        self._field = field

    def number(self, n: int) -> Any:
        return self._field(n)

    def symbol(self, node: Variable | SquareRoot) -> Any:
        field = self._field
        if isinstance(node, Variable) and isinstance(field, FiniteField) and field.degree > 1:
            if node.name != str(field.context.gen()):
                raise self.expression.error(f"the generator of {field} is not {node.name}")
            return field.context.gen()
        if not isinstance(field, NumberField):
            raise self.expression.error("a variable or a square root needs a number field, given by its polynomial")
        if isinstance(node, Variable) and node.name not in "iI":
            return field.generator
        square = -1 if isinstance(node, Variable) else integer_value(self.expression, node.radicand, "a radicand")
        if not (roots := roots_in(field.generator, fmpq_poly([-square, 0, 1]) if square else fmpq_poly([0, 1]))):
            raise self.expression.error(f"{brief(square)} has no square root in {brief(field)}")
        return max(roots, key=lambda root: root.polynomial.leading_coefficient())

    def inverse(self, x: Any) -> Any:
        if x == 0:
            raise self.expression.error("it divides by 0")
        return x**0 / x

    def power(self, x: Any, n: int, of_variable: bool) -> Any:
        result = x**0
        for bit in bin(n)[2:]:
            result = self.bounded(result * result * x if bit == "1" else result * result)
        return result

    def bounded(self, x: Any) -> Any:
        if not self._field.characteristic:
            self.expression.check_size(height_bits(x.polynomial) if isinstance(x, Algebraic) else x.height_bits())
        return x


def _finite_field(value: object) -> FiniteField:
    size = as_integer(value, "the field, unless it is a NumberField or an fq_default_ctx,", minimum=2)
    if is_prime(size):
        return FiniteField(size)
    for degree in range(2, size.bit_length()):
        if (p := int(fmpq(size).p.root(degree))) ** degree == size and is_prime(p):
            if degree > limits.MAX_POINT_DEGREE:
                raise LimitError(f"a finite field may have degree at most {limits.MAX_POINT_DEGREE}, not {degree}")
            return FiniteField(standard_field(p, degree))
    raise InputError(f"the size of a field must be a power of a prime, not {brief(size)}")


def as_field(field: object) -> BaseField[Any]:
    """A field, a prime power, or as text a prime power or the polynomial of a number field.

    >>> as_field("x^2 - x + 2"), as_field("7^2"), as_field(8)
    (<Q(a), a^2 - a + 2 = 0>, <F_7(z), z^2 + 1 = 0>, <F_2(z), z^3 + z + 1 = 0>)
    """
    if isinstance(field, BaseField | fq_default_ctx):
        return field_of((), field)
    if not isinstance(field, str):
        return _finite_field(field)
    expression = _expression(field, "the field")
    if expression.variable is None:
        return _finite_field(integer_value(expression, expression.tree, "its size"))
    return NumberField(_Polynomials(expression).value(expression.tree))


def _quadratic_field(expressions: Sequence[Expression]) -> NumberField | None:
    """The field of the first square root that is not rational, where i is that of −1."""
    for expression in expressions:
        if expression.variable not in (None, "i", "I"):
            raise expression.error(f"{expression.variable} needs its field")
    squares = [-1 for e in expressions if e.variable]
    squares += [integer_value(e, root.radicand, "a radicand") for e in expressions for root in e.square_roots]
    radicands = [d for square in squares if square and (d := square_class(fmpq(square))) != 1]
    return NumberField([-radicands[0], 0, 1]) if radicands else None


def as_coordinates(point: object, field: object = None) -> tuple[list[Any], BaseField[Any]]:
    """Numbers with their field: the one given, or else the one that they show. Text may hold one square root.

    >>> as_coordinates("(3 : (1 + sqrt(-28))/2 : 1)")
    ([3, a + 1/2, 1], <Q(a), a^2 + 7 = 0>)
    """
    items = as_ordered(point)
    if isinstance(point, str):
        check_length(point, "the point")
        inner = re.fullmatch(r"\s*(?:\((.*[:,].*)\)|\[(.*)\])\s*", point, re.DOTALL)
        items = re.split("[:,]", inner[inner.lastindex or 0] if inner else point)
    items = [_expression(x, "a coordinate") if isinstance(x, str) else x for x in items]
    expressions = [x for x in items if isinstance(x, Expression)]
    base = field_of(items, _quadratic_field(expressions) if field is None else as_field(field))
    return [_Elements(x, base).value(x.tree) if isinstance(x, Expression) else base(x) for x in items], base
