"""The reader's answers for the functions that take a p, and write an element of our F_{p²} as a pair.

A user's own field of that size is taken to ours by the root a + b·z of its polynomial with the smaller b.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fq_default_ctx

from modcurves.errors import InputError, warn_of_reading
from modcurves.fields.context import Value
from modcurves.fields.evaluation import TextReader, monic_modulus
from modcurves.fields.field import Field
from modcurves.fields.generators import Notation, our_notation
from modcurves.fields.number_fields import Q
from modcurves.fields.prime import prime_field
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.fields.reading import (
    A_INVARIANTS,
    as_field,
    equation_coefficients,
    five_coefficients,
    prepared,
    shown_fields,
)
from modcurves.notation.descriptions import ElementDescription, FieldDescription
from modcurves.notation.expressions import polynomial_value
from modcurves.notation.field_names import PLACEHOLDERS, describe_field, describe_polynomial
from modcurves.notation.lists import Written, written_curve, written_point
from modcurves.notation.syntax import Expression
from modcurves.validation import as_integer, as_ordered, brief


@dataclass(frozen=True, repr=False)
class Reading:
    """A j-invariant, and how it was understood."""

    j: Pair
    #: The notation to answer in.
    notation: Notation
    #: The generator or square root that was typed, in our field.
    symbol: Pair | None = None
    #: The equations that define it, such as "z^2 - 11 = 0".
    definition: str = ""
    #: Whether we chose its polynomial.
    assumed: bool = False
    #: Whether it was typed in z, which other systems use for their own generators.
    is_doubtful: bool = False

    def __repr__(self) -> str:
        return self.notation.text(self.j)

    def remark(self, supersingular: bool) -> str:
        """A clause to follow a statement about j. An ordinary j may have been meant in another field."""
        advice = f"; if your {self.notation.name} has another polynomial, give it with --field or a FieldModel"
        return (self.definition and f", where {self.definition}") + (advice * (self.assumed and not supersingular))

    def warn(self) -> None:
        """Say so, if text named a generator whose field was not given."""
        if self.is_doubtful:
            warn_of_reading(f"{brief(self)} is read in our field{self.remark(supersingular=False)}")

    def refusal(self, requirement: str) -> InputError:
        """The error for a j that is not supersingular."""
        shown = text if len(text := str(self)) <= 60 else text[:59] + "…"
        return InputError(f"{requirement}, and j = {shown} is not supersingular{self.remark(False)}")


def given_notation(p: int, polynomial: object) -> Notation:
    """The notation for a root of a polynomial, or for the generator of a field, in any form; ours for None.

    >>> given_notation(1009, "z^2 - z + 11 = 0").coefficients
    (11, 1008, 1)
    """
    if polynomial is None:
        return our_notation(p)
    given = _description(polynomial)
    if given.characteristic not in (0, p):
        raise InputError(f"the field's polynomial has a modulus other than p = {brief(p)}")
    if given.characteristic and given.degree == 2 and not given.modulus:
        return our_notation(p)
    field, coefficients = quadratic_field(p), monic_modulus(given.modulus or (), p)
    roots = field.roots_of(coefficients) if len(coefficients) == 3 else []
    if not roots or field.pair(roots[0][0])[1] == 0:
        raise InputError(f"the field's polynomial must be an irreducible quadratic modulo p, not {brief(polynomial)}")
    return Notation(p, given.name or PLACEHOLDERS[0], coefficients, field.pair(roots[0][0]), given=True)


def _description(polynomial: object) -> FieldDescription:
    if isinstance(polynomial, Field | fq_default_ctx):
        return as_field(polynomial).description
    if isinstance(polynomial, str) and re.search(r"F|[Ff]ield", polynomial.replace("F.1", "")):
        with suppress(InputError):  # it may still be a polynomial in such a name
            return describe_field(polynomial)
    return polynomial if isinstance(polynomial, FieldDescription) else describe_polynomial(polynomial)


def _with_moduli(expression: Expression, notation: Notation) -> Notation:
    """PARI's Mod(…, polynomial) gives the field, unless one is given already."""
    if notation.given or not expression.polynomial_moduli:
        return notation
    polynomial = polynomial_value(expression, expression.polynomial_moduli[0])
    return replace(given_notation(notation.p, polynomial), name=expression.variable or PLACEHOLDERS[0])


def _as_typed(x: Value, reader: TextReader, notation: Notation) -> Reading:
    """An element that the reader has found in the field of the notation, to be printed as it was typed."""
    field, name = notation.field, reader.generator_name
    j = notation.to_ours(field.coefficients(x))
    if name:
        notation, assumed = replace(notation, name=name), not notation.given
        return Reading(
            j, notation, notation.generator, f"{notation.polynomial_text()} = 0", assumed, assumed and name == "z"
        )
    if not reader.root:
        return Reading(j, notation)
    name, root = reader.root[0].text, notation.to_ours(field.coefficients(reader.root[1]))
    definition = f"{name} = {notation.text(root)} and {notation.polynomial_text()} = 0"
    if not notation.given:
        notation = Notation(notation.p, name, (field.coefficients(-(reader.root[1] ** 2))[0], 0, 1), root, given=False)
    return Reading(j, notation, root, definition)


def _typed(expression: Expression, notation: Notation) -> Reading:
    notation = _with_moduli(expression, notation)
    reader = TextReader(notation.field, assumed=not notation.given)
    reading = _as_typed(reader.element(expression), reader, notation)
    if expression.second is None:
        return reading
    if reading.j[1] and notation.generator != (0, 1):
        raise expression.error("a pair stands for a + b·z in our field; in another, write out the generator")
    return _of_pair(reading.j, notation)


def _of_pair(j: Pair, notation: Notation) -> Reading:
    """The reading of our own pair (a, b), which names z unless b is 0."""
    if j[1] == 0:
        return Reading(j, notation)
    return Reading(j, notation, (0, 1), f"{notation.polynomial_text()} = 0", assumed=not notation.given)


def _of_element(x: Value, field: Field, name: str, notation: Notation) -> Reading:
    """An element that knows its field."""
    p, coefficients = notation.p, field.coefficients(x)
    if not any(coefficients[1:]) and field.characteristic in (0, p):
        return Reading((int(prime_field(p).element(coefficients[0])), 0), notation)
    if field.characteristic != p:
        raise InputError(f"{name} lies in {brief(field)}, which does not have the characteristic p = {brief(p)}")
    if field.degree == 2:
        own = given_notation(p, field)
        return Reading(own.to_ours(coefficients), own, own.generator, f"{own.polynomial_text()} = 0")
    embeddings = quadratic_field(p).embeddings(field)
    if not embeddings or (found := embeddings[0].down([x])) is None:
        raise InputError(f"{name} lies outside F_{{p²}}; `elliptic_curve` takes any field")
    return Reading(quadratic_field(p).pair(found[0]), notation, (-1, hash(field.modulus)))  # a symbol like no other


def as_pair(value: object, p: int, name: str = "j") -> Pair:
    """An element of F_p, or two of them."""
    parts = as_ordered(value, most=3)
    if not 1 <= len(parts) <= 2 or any(isinstance(x, str | tuple | list) for x in parts):
        raise InputError(f"{name} must be an integer, a pair (a, b) or text such as '3*z + 5', not {brief(value)}")
    label = f"{name}, or each part of the pair (a, b),"
    a, b = (
        as_integer(x, label) % p if type(x) is int else int(prime_field(p).element(x, label)) for x in (*parts, 0)[:2]
    )
    return a, b


def as_reading(value: object, notation: Notation | int, name: str = "j") -> Reading:
    """An element in any form, where text is in `notation`, or for a prime in ours. A `Reading` stays as it is.

    >>> reading = as_reading("364i + 304", 431)
    >>> reading.j, str(reading), reading.definition
    ((304, 364), '364*i + 304', 'i^2 + 1 = 0')
    """
    if isinstance(value, Reading):
        return value
    notation = our_notation(notation) if isinstance(notation, int) else notation
    if isinstance(given := prepared(value, name), Expression):
        return _typed(given, notation)
    if field := next(shown_fields(given), Q if isinstance(given, ElementDescription) else None):
        return _of_element(field.element(given), field, name, notation)
    return _of_pair(as_pair(value, notation.p, name), notation)


def as_element(value: object, p: int, name: str = "j") -> Pair:
    """The same as a reduced pair, with the warning that it may deserve."""
    (reading := as_reading(value, p, name)).warn()
    return reading.j


def require_one_symbol(readings: Sequence[Reading]) -> None:
    """Numbers that belong together may use only one, since each is known only up to its own conjugation."""
    if len({reading.symbol for reading in readings if reading.symbol}) > 1:
        raise InputError("the j-invariants, or other numbers, must be written in the same generator or square root")


def leading_reading(readings: Sequence[Reading]) -> Reading:
    """Of such numbers, the one in whose notation to answer."""
    require_one_symbol(readings)
    return next((reading for reading in readings if reading.symbol), readings[0])


def _notation_of(written: Written, notation: Notation) -> Notation:
    """That of the field which a point or a curve names."""
    if (named := written.field) is None or named == Q.description:
        return notation
    if named.characteristic != notation.p:
        raise InputError(f"the field {brief(as_field(named))} does not have the characteristic p = {brief(notation.p)}")
    return given_notation(notation.p, named) if named.degree == 2 and named.modulus else notation


def curve_readings(curve: object, notation: Notation) -> list[Reading]:
    """The five a-invariants of a curve in any form."""
    written = written_curve(curve)
    notation = _notation_of(written, notation)
    if isinstance(written.items, str):
        reader = TextReader(notation.field, assumed=not notation.given)
        return [_as_typed(x, reader, notation) for x in equation_coefficients(written.items, reader)]
    items = five_coefficients(written.items, curve)
    return [as_reading(item, notation, name) for item, name in zip(items, A_INVARIANTS, strict=True)]


def point_readings(point: object, notation: Notation) -> list[Reading]:
    """The coordinates of a point in any form."""
    written = written_point(point)
    return [as_reading(item, _notation_of(written, notation), "a coordinate") for item in written.items]
