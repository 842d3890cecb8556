"""The value of typed text: as an integer, as a polynomial over F_p, or as an element of F_{p²}."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from flint import fmpq, fmpq_poly, fmpz_mod_poly, fq_default, nmod_poly

from modcurves.errors import InputError
from modcurves.fields.algebraic import Algebraic
from modcurves.fields.quadratic import QuadraticField
from modcurves.notation.syntax import Expression, Node, Power, Product, SquareRoot, Sum, Variable
from modcurves.validation import brief

#: A field's polynomial has degree 2, and an element written out in a basis has degree 1.
MAX_DEGREE = 8

Polynomial = nmod_poly | fmpz_mod_poly
Value = TypeVar("Value", fmpq, fmpq_poly, nmod_poly, fq_default, Algebraic)


class Ring(ABC, Generic[Value]):
    """Evaluates the nodes of one expression. An exponent is always an exact integer, never a residue."""

    def __init__(self, expression: Expression) -> None:
        self.expression = expression

    @abstractmethod
    def number(self, n: int) -> Value: ...

    @abstractmethod
    def symbol(self, node: Variable | SquareRoot) -> Value: ...

    @abstractmethod
    def inverse(self, x: Value) -> Value: ...

    @abstractmethod
    def power(self, x: Value, n: int, of_variable: bool) -> Value:
        """xⁿ, for n ≥ 0."""

    def bounded(self, x: Value) -> Value:
        return x

    def value(self, node: Node) -> Value:
        match node:
            case int():
                return self.number(node)
            case Variable() | SquareRoot():
                return self.symbol(node)
            case Sum(added, subtracted):
                total = self.number(0)
                for term in added:
                    total = self.bounded(total + self.value(term))
                for term in subtracted:
                    total = self.bounded(total - self.value(term))
                return total
            case Product(factors, divisors):
                total = self.number(1)
                for factor in factors:
                    total = self.bounded(total * self.value(factor))
                for divisor in divisors:
                    total = self.bounded(total * self.inverse(self.value(divisor)))
                return total
            case Power(base, exponent, of_variable):
                x, n = self.value(base), integer_value(self.expression, exponent, "an exponent")
                return self.bounded(self.power(self.inverse(x) if n < 0 else x, abs(n), of_variable))


class _Rationals(Ring[fmpq]):
    def __init__(self, expression: Expression, role: str) -> None:
        super().__init__(expression)
        self._role = role

    def number(self, n: int) -> fmpq:
        return fmpq(n)

    def symbol(self, node: Variable | SquareRoot) -> fmpq:
        raise self.expression.error(f"{self._role} must be an integer")

    def inverse(self, x: fmpq) -> fmpq:
        if x == 0:
            raise self.expression.error("it divides by 0")
        return 1 / x

    def power(self, x: fmpq, n: int, of_variable: bool) -> fmpq:
        self.expression.check_size(max(n, n * (x.height_bits() - 1)))
        return x**n

    def bounded(self, x: fmpq) -> fmpq:
        self.expression.check_size(x.height_bits())
        return x


class _Polynomials(Ring[nmod_poly]):  # or `fmpz_mod_poly`, which has the same methods, for a large p
    def __init__(self, expression: Expression, field: QuadraticField) -> None:
        super().__init__(expression)
        self._field = field

    def number(self, n: int) -> nmod_poly:
        return self._field.prime_polynomial([n % self._field.p])

    def symbol(self, node: Variable | SquareRoot) -> nmod_poly:
        if isinstance(node, SquareRoot):
            raise self.expression.error("a polynomial holds no square root")
        return self._field.prime_polynomial([0, 1])

    def inverse(self, x: nmod_poly) -> nmod_poly:
        if x.degree() > 0:
            raise self.expression.error("a polynomial has no variable in a denominator")
        if x.is_zero():
            raise _zero_denominator(self.expression, self._field)
        return self.number(pow(int(x[0]), -1, self._field.p))

    def power(self, x: nmod_poly, n: int, of_variable: bool) -> nmod_poly:
        if x.degree() < 1:
            return self.number(pow(int(x[0]), n, self._field.p))
        self._check_degree(n * x.degree())
        return x**n

    def bounded(self, x: nmod_poly) -> nmod_poly:
        self._check_degree(x.degree())
        return x

    def _check_degree(self, degree: int) -> None:
        if degree > MAX_DEGREE:
            raise self.expression.error("its degree is too high")


class Elements(Ring[fq_default]):
    """F_{p²}, where the variable and every square root stand for `generator`, and are refused if there is none.

    If the generator's polynomial is only `assumed`, a high power of the variable is refused: it is how other
    systems print elements of their own fields.
    """

    def __init__(
        self, expression: Expression, field: QuadraticField, generator: fq_default | None = None, assumed: bool = False
    ) -> None:
        super().__init__(expression)
        self._field, self._generator, self._assumed = field, generator, assumed

    def number(self, n: int) -> fq_default:
        return self._field(n % self._field.p)

    def symbol(self, node: Variable | SquareRoot) -> fq_default:
        if self._generator is None:
            raise self.expression.error("a square root must be that of an integer or a fraction")
        return self._generator

    def inverse(self, x: fq_default) -> fq_default:
        if x.is_zero():
            raise _zero_denominator(self.expression, self._field)
        return x.inverse()

    def power(self, x: fq_default, n: int, of_variable: bool) -> fq_default:
        if self._assumed and of_variable and n > MAX_DEGREE:
            raise self.expression.error(
                f"a power of {self.expression.variable} needs its polynomial, from --field or a FieldModel"
            )
        return x ** ((n - 1) % (self._field.p**2 - 1) + 1) if n else self.number(1)


def _zero_denominator(expression: Expression, field: QuadraticField) -> InputError:
    return expression.error(f"a denominator is 0 modulo p = {brief(field.p)}")


def integer_value(expression: Expression, node: Node, role: str) -> int:
    """The exact value of a node that must be an integer. Errors call it `role`."""
    value = _Rationals(expression, role).value(node)
    if value.q != 1:
        raise expression.error(f"{role} must be an integer, not {brief(value.p)}/{brief(value.q)}")
    return int(value.p)


def polynomial_value(expression: Expression, node: Node, field: QuadraticField) -> Polynomial:
    """A node as a polynomial over F_p, of degree at most `MAX_DEGREE`."""
    return _Polynomials(expression, field).value(node)


def parse_integer(text: str, name: str) -> int:
    """The integer that `text` spells, in decimal or 0x…, with +, -, *, /, ^, ** and brackets.

    The arithmetic is exact, and no step may pass `limits.MAX_INTEGER_BITS`.

    >>> parse_integer("2**31 - 1", "p"), parse_integer("1_000_003", "p"), parse_integer("(0x10^2 + 2)/6", "p")
    (2147483647, 1000003, 43)
    """
    expression = Expression(text, name)
    if expression.variable or expression.square_roots or expression.integer_moduli:
        raise InputError(f"{name} must be an integer, such as 101 or 2^31-1, not {brief(text)}")
    return integer_value(expression, expression.tree, "it")
