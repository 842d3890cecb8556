"""The field over which a point is given: Q, a number field or a finite field, with its elements as users hold them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from numbers import Rational
from typing import Any, Generic

from flint import fmpq, fmpq_poly, fmpz_mod, fmpz_mod_ctx, fmpz_poly, fq_default, fq_default_ctx, nmod

from modcurves import limits
from modcurves.arithmetic.local import Digits, NumberFieldDigits, PAdicDigits, SeriesDigits
from modcurves.arithmetic.rings import K
from modcurves.errors import InputError, LimitError
from modcurves.fields.algebraic import Algebraic, polynomial_text
from modcurves.validation import as_integer, as_ordered, as_prime, brief


def as_rational(value: object, name: str) -> fmpq:
    """An integer or a fraction, of any size."""
    if isinstance(value, fmpq):
        return value
    if isinstance(value, Rational) and not isinstance(value, bool):
        parts = [part() if callable(part) else part for part in (value.numerator, value.denominator)]  # Sage calls them
        return fmpq(*map(int, parts))
    return fmpq(as_integer(value, f"{name}, unless it is a fraction or an element of the field,"))


class BaseField(ABC, Generic[K]):
    characteristic: int
    #: Over Q or F_p.
    degree: int = 1
    #: The ring in which nearby points lie.
    digits: Digits[K]

    @abstractmethod
    def __call__(self, value: object) -> K:
        """An element, an integer or a fraction, as an element."""


class Rationals(BaseField[fmpq]):
    characteristic = 0
    digits = SeriesDigits(fmpq_poly([1]))

    def __call__(self, value: object) -> fmpq:
        return as_rational(value, "a coordinate")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rationals)

    def __hash__(self) -> int:
        return 0

    def __repr__(self) -> str:
        return "<Q>"


class NumberField(BaseField[Algebraic]):
    """Q(a), where a is a root of an irreducible polynomial: FLINT's, or its coefficients with the constant first.

    Call it on a rational number, or on the coefficients of 1, a, a², …. Elements have Python's operators.

    >>> K = NumberField([-5, 0, 1])
    >>> K, ((1 + K.generator) / 2) ** 2 == K([3, 1]) / 2
    (<Q(a), a^2 - 5 = 0>, True)
    """

    characteristic = 0

    def __init__(self, polynomial: object) -> None:
        given = polynomial.coeffs() if isinstance(polynomial, fmpz_poly | fmpq_poly) else as_ordered(polynomial)
        modulus = fmpq_poly([as_rational(c, "a coefficient") for c in given])
        if modulus.degree() > limits.MAX_FIELD_DEGREE:
            raise LimitError(f"a number field may have degree at most {limits.MAX_FIELD_DEGREE}")
        if modulus.degree() < 1 or [e for _, e in modulus.factor()[1]] != [1]:
            raise InputError(f"a number field needs an irreducible polynomial, not {brief(polynomial)}")
        #: The monic polynomial of a.
        self.polynomial = modulus / modulus.leading_coefficient()
        self.degree = modulus.degree()
        self.generator = self([0, 1])
        self.digits = NumberFieldDigits(self.polynomial)

    def __call__(self, value: object) -> Algebraic:
        if isinstance(value, Algebraic):
            if value.modulus != self.polynomial:
                raise InputError(f"{brief(value)} lies in another number field than {brief(self)}")
            return value
        polynomial = fmpq_poly([as_rational(c, "a coordinate") for c in as_ordered(value)])
        return Algebraic(polynomial % self.polynomial, self.polynomial)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NumberField) and self.polynomial == other.polynomial

    def __hash__(self) -> int:
        return hash(tuple(self.polynomial.coeffs()))

    def __repr__(self) -> str:
        return "<Q>" if self.degree == 1 else f"<Q(a), {polynomial_text(self.polynomial)} = 0>"


class FiniteField(BaseField[Any]):
    """F_p, whose elements are `nmod`, or `fmpz_mod` for a large p; or the field of an `fq_default_ctx`."""

    def __init__(self, field: int | fq_default_ctx) -> None:
        self._context: Any = field if isinstance(field, fq_default_ctx) else None
        self.characteristic = p = field if isinstance(field, int) else int(field.prime())
        if self._context is None:
            self._integer: Any = fmpz_mod_ctx(p) if p >= 2**63 else lambda n: nmod(n, p)
            self.digits = PAdicDigits(p, fmpz_poly([0, 1]), lambda x: [int(x)], lambda c: self._integer(c[0]))
        else:
            self._integer, self.degree = self._context, self._context.degree()
            modulus = fmpz_poly([int(c) for c in self._context.modulus().coeffs()])
            self.digits = PAdicDigits(p, modulus, lambda x: list(map(int, x.to_list())), self._integer)

    def __call__(self, value: object) -> Any:
        p = self.characteristic
        if isinstance(value, fq_default) and self._context is not None:
            try:
                return self._context(0) + value
            except (TypeError, ValueError):
                raise InputError(f"{brief(value)} lies in another finite field than the one given") from None
        if isinstance(value, nmod | fmpz_mod):
            if _modulus(value) != p:
                raise InputError(f"{brief(value)} is a residue modulo {brief(_modulus(value))}, not {brief(p)}")
            return self._integer(int(value))
        if self._context is not None and isinstance(value, tuple | list):
            return self._context([as_integer(c, "a coefficient") for c in value])
        number = as_rational(value, "a coordinate")
        if number.q % p == 0:
            raise InputError(f"{brief(number)} has no value modulo {brief(p)}")
        return self._integer(int(number.p)) / self._integer(int(number.q))

    @cached_property
    def context(self) -> fq_default_ctx:
        """The same field in FLINT's general type, in which `to_context` and `from_context` put an element."""
        context: fq_default_ctx = self._context or fq_default_ctx(self.characteristic, 1, check_prime=False)
        return context

    def to_context(self, x: Any) -> fq_default:
        element: fq_default = x if self._context else self.context(int(x))
        return element

    def from_context(self, x: fq_default) -> Any:
        return x if self._context else self._integer(int(x.to_list()[0]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FiniteField) and self.context == other.context

    def __hash__(self) -> int:
        return hash((self.characteristic, self.degree))

    def __repr__(self) -> str:
        if self.degree == 1:
            return f"<F_{self.characteristic}>"
        modulus = fmpq_poly([int(c) for c in self.context.modulus().coeffs()])
        name = str(self.context.gen())
        return f"<F_{self.characteristic}({name}), {polynomial_text(modulus, name)} = 0>"


def _modulus(residue: nmod | fmpz_mod) -> int:
    return int(0 * residue - 1) + 1


def field_of(coordinates: Sequence[object], field: object = None) -> BaseField[Any]:
    """The field given, as a prime, a `NumberField` or an `fq_default_ctx`, or else that of the coordinates."""
    if isinstance(field, BaseField):
        return field
    if isinstance(field, fq_default_ctx):
        return FiniteField(field)
    if field is not None:
        return FiniteField(as_prime(field, "the field, unless it is a NumberField or an fq_default_ctx,"))
    for x in coordinates:
        if isinstance(x, fq_default):
            raise InputError("an fq_default does not tell its field: give its context as `field`")
        if isinstance(x, Algebraic):
            return NumberField(x.modulus)
        if isinstance(x, nmod | fmpz_mod):
            return FiniteField(as_prime(_modulus(x), "the modulus"))
    return Rationals()
