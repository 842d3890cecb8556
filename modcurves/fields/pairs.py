"""What a typed field and a typed j-invariant mean, and in which notation to answer.

A generator is read in our field only if it is called z, or i or I where −1 is no square. Any other needs its
polynomial. Of the two roots of a polynomial, or of two square roots, we take the a + b·z with the smaller b.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from modcurves.arithmetic.primes import kronecker
from modcurves.errors import InputError
from modcurves.fields.generators import Coefficients, Notation, our_notation
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.notation.expressions import Elements, integer_value, polynomial_value
from modcurves.notation.syntax import Expression, Node
from modcurves.validation import brief

_IMAGINARY_UNITS = ("i", "I")
_PLACEHOLDERS = ("x", "X")  # a polynomial in these leaves the name of its root open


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

    def __repr__(self) -> str:
        return self.notation.text(self.j)

    def remark(self, supersingular: bool) -> str:
        """A clause to follow a statement about j. An ordinary j may have been meant in another field."""
        advice = f"; if your {self.notation.name} has another polynomial, give it with --field or a FieldModel"
        return (self.definition and f", where {self.definition}") + (advice * (self.assumed and not supersingular))

    def refusal(self, requirement: str) -> InputError:
        """The error for a j that is not supersingular."""
        shown = text if len(text := str(self)) <= 60 else text[:59] + "…"
        return InputError(f"{requirement}, and j = {shown} is not supersingular{self.remark(False)}")


def monic(coefficients: Iterable[int], p: int) -> Coefficients:
    reduced = quadratic_field(p).prime_polynomial([c % p for c in coefficients])
    return tuple(int(c / reduced.leading_coefficient()) for c in reduced.coeffs())


def given_notation(p: int, coefficients: Coefficients, name: str | None, typed: object) -> Notation:
    """The notation for a root of a monic polynomial, which errors show as `typed`."""
    field = quadratic_field(p)
    roots = field.roots([field(c) for c in coefficients]) if len(coefficients) == 3 else []
    if not roots or field.pair(roots[0][0])[1] == 0:
        raise InputError(f"the field's polynomial must be an irreducible quadratic modulo p, not {brief(typed)}")
    return Notation(p, name or _PLACEHOLDERS[0], coefficients, field.pair(roots[0][0]), given=True)


def read_field(p: int, text: str | None) -> Notation:
    """The notation for a root of a typed polynomial, which may end in "= 0"; ours for None.

    >>> read_field(1009, "z^2 - z + 11 = 0").coefficients
    (11, 1008, 1)
    """
    if text is None:
        return our_notation(p)
    left, _, right = text.partition("=")
    expression = Expression(left if re.fullmatch(r"\s*0\s*", right) else text, "the field's polynomial")
    _check_characteristic(expression, p)
    return given_notation(p, _monic_value(expression, expression.tree, p), expression.variable, text)


def read_element(text: str, notation: Notation) -> Reading:
    """An element typed in `notation`, in the spellings that docs/conventions.md lists.

    >>> reading = read_element("364i + 304", our_notation(431))
    >>> reading.j, str(reading), reading.definition
    ((304, 364), '364*i + 304', 'i^2 + 1 = 0')
    """
    expression, field = Expression(text, "j", pair=True), quadratic_field(notation.p)
    _check_characteristic(expression, notation.p)
    if expression.second is not None:
        a, b = (field.pair(Elements(expression, field).value(x))[0] for x in (expression.tree, expression.second))
        if b and notation.generator != (0, 1):
            raise expression.error("a pair stands for a + b·z in our field; in another, write out the generator")
        return pair_reading((a, b), notation)
    notation = _named(expression, _with_moduli(expression, notation))
    root = _square_root(expression, notation)
    symbol = notation.generator if expression.variable else root
    assumed = bool(expression.variable) and not notation.given
    ring = Elements(expression, field, field(*symbol) if symbol else None, assumed and notation.name == "z")
    j, definition = field.pair(ring.value(expression.tree)), f"{notation.polynomial_text()} = 0"
    if root and not expression.variable:
        name = expression.square_roots[0].text
        definition = f"{name} = {notation.text(root)} and {definition}"
        if not notation.given:
            notation = Notation(notation.p, name, (field.pair(-(field(*root) ** 2))[0], 0, 1), root, given=False)
    return Reading(j, notation, symbol, definition if symbol else "", assumed)


def pair_reading(j: Pair, notation: Notation) -> Reading:
    """The reading of our own pair (a, b), which names z unless b is 0."""
    if j[1] == 0:
        return Reading(j, notation)
    return Reading(j, notation, (0, 1), f"{notation.polynomial_text()} = 0", assumed=not notation.given)


def leading_reading(readings: Sequence[Reading]) -> Reading:
    """Of j-invariants that belong together, the one in whose notation to answer."""
    with_symbol = [reading for reading in readings if reading.symbol]
    if len({reading.symbol for reading in with_symbol}) > 1:  # each is known only up to its own conjugation
        raise InputError("the j-invariants must be written in the same generator or square root")
    return (with_symbol or readings)[0]


def _check_characteristic(expression: Expression, p: int) -> None:
    if any(integer_value(expression, modulus, "a modulus") != p for modulus in expression.integer_moduli):
        raise InputError(f"a Mod(…) has a modulus other than p = {brief(p)}")


def _monic_value(expression: Expression, node: Node, p: int) -> Coefficients:
    return monic(map(int, polynomial_value(expression, node, quadratic_field(p)).coeffs()), p)


def _with_moduli(expression: Expression, notation: Notation) -> Notation:
    """PARI's Mod(…, polynomial) gives the field, or must agree with the one given."""
    polynomials = {_monic_value(expression, modulus, notation.p) for modulus in expression.polynomial_moduli}
    if not notation.given and len(polynomials) == 1:
        return given_notation(notation.p, polynomials.pop(), expression.variable, expression.text)
    if polynomials - {notation.coefficients}:
        raise InputError(f"j = {brief(expression.text)} is written modulo a polynomial other than the field's")
    return notation


def _named(expression: Expression, notation: Notation) -> Notation:
    """The notation with the name of the expression's variable, if that can only be its generator."""
    name, p = expression.variable or notation.name, notation.p
    if name == notation.name:
        return notation
    if notation.given:
        could_be_unit = name in _IMAGINARY_UNITS and p % 4 == 3 and notation.coefficients != (1, 0, 1)
        if could_be_unit and notation.name not in _PLACEHOLDERS and not expression.polynomial_moduli:
            raise expression.error(f"{name} could be the generator or √−1; write {notation.name} or sqrt(-1)")
    elif name not in _IMAGINARY_UNITS:
        raise InputError(
            f"j = {brief(expression.text)} is not written in z, the root of {notation.polynomial_text()}: "
            f"give the polynomial of {name} too, with --field or a FieldModel"
        )
    elif p % 4 != 3:
        raise expression.error(
            f"−1 is a square modulo p = {brief(p)}, so √−1 does not generate F_{{p²}}; "
            f"give the polynomial of {name} with --field or a FieldModel"
        )
    return replace(notation, name=name)


def _square_root(expression: Expression, notation: Notation) -> Pair | None:
    """The value of the expression's square roots. There must be only one, so that its sign is a conjugation."""
    if not expression.square_roots:
        return None
    p, field, first = notation.p, quadratic_field(notation.p), expression.square_roots[0]
    square, *others = (Elements(expression, field).value(root.radicand) for root in expression.square_roots)
    if any(other != square for other in others):
        raise expression.error("the signs of two different square roots are not determined; write both with one")
    if kronecker(field.pair(square)[0], p) >= 0 or p == 2:
        raise expression.error(
            f"{brief(first.text)} lies in F_p, where its sign changes j: its argument is a square modulo "
            f"p = {brief(p)}; write the root that you mean"
        )
    root = field.pair(field.roots([-square, field(0), field(1)])[0][0])
    if expression.variable and root != notation.generator:
        raise expression.error(f"the sign of {brief(first.text)} beside {notation.name} is not determined; use one")
    return root
