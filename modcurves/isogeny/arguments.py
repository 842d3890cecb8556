"""The checks on a j-invariant and a curve, for the functions that take a p."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from modcurves.elliptic.curve import EllipticCurve
from modcurves.elliptic.supersingular import quick_verdict
from modcurves.elliptic.twists import standard_curve
from modcurves.errors import InputError
from modcurves.fields.generators import Notation, element_text, our_notation
from modcurves.fields.pairs import Reading, as_reading, curve_readings, leading_reading
from modcurves.fields.prime import standard_field
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.fields.reading import A_INVARIANTS
from modcurves.notation.lists import is_written_curve, written_curve
from modcurves.validation import as_integer, brief
from modcurves.weierstrass.equation import Weierstrass


def as_extension(value: object) -> int:
    if (extension := as_integer(value, "the extension")) not in (1, 2):
        raise InputError(f"the extension must be 1, for F_p, or 2, for F_{{p²}}, not {brief(extension)}")
    return extension


def _require_inside(reading: Reading, name: str, extension: int) -> Pair:
    if reading.j[1] and extension == 1:
        raise InputError(f"{name} = {brief(element_text(reading.j))} lies outside F_p, the field of extension 1")
    return reading.j


def _warn_unless_supersingular(reading: Reading, p: int, j: Pair) -> None:
    """A j that was read in the wrong field is nearly never supersingular."""
    if reading.is_doubtful and not quick_verdict(p, j).supersingular:
        reading.warn()


def is_curve(j: object) -> bool:
    """Whether a curve stands in the place of a j."""
    return not isinstance(j, Reading) and is_written_curve(j)


def names_larger_field(curve: object) -> bool:
    """Whether a curve says that it is over a finite field that is not a prime field."""
    field = curve.field if isinstance(curve, EllipticCurve) else written_curve(curve).field
    return field is not None and field.characteristic > 0 and field.degree > 1


def j_reading(j: object, notation: Notation | int) -> Reading:
    """A j-invariant, given as a number or by a curve."""
    if not is_curve(j):
        return as_reading(j, notation)
    notation = our_notation(notation) if isinstance(notation, int) else notation
    readings = curve_readings(j, notation)
    invariant = curve_with_pairs(notation.p, [each.j for each in readings])._equation.j
    return replace(leading_reading(readings), j=quadratic_field(notation.p).pair(invariant))


def as_j(j: object, p: int, extension: int = 2) -> Pair:
    """The same as a pair, in F_p or F_{p²}."""
    reading = j_reading(j, p)
    _warn_unless_supersingular(reading, p, reading.j)
    return _require_inside(reading, "j", extension)


def curve_with_pairs(p: int, coefficients: Sequence[Pair], extension: int = 2) -> EllipticCurve:
    """The curve with these pairs for its coefficients, over F_p or our F_{p²}."""
    field = standard_field(p, extension)
    equation = Weierstrass(*(field.from_coefficients(a[:extension]) for a in coefficients))
    if equation.discriminant == 0:
        raise InputError(f"the curve {brief(curve_text(coefficients))} is singular modulo p = {brief(p)}")
    return EllipticCurve(field, equation)


def curve_text(curve: Sequence[Pair], text: Callable[[Pair], str] = element_text) -> str:
    return f"[{', '.join(map(text, curve))}]"


def curve_for(p: int, j: Pair, extension: int = 2) -> EllipticCurve:
    """The curve that stands for j."""
    field = standard_field(p, extension)
    return EllipticCurve(field, standard_curve(field, field.from_coefficients(j[:extension])))


def as_curve(p: int, j: object, curve: object, extension: int) -> EllipticCurve:
    """The curve for j, or a curve in any form, which may also stand in the place of j. The other must be None."""
    if (j is None) == (curve is None):
        raise InputError(f"give a j or a curve, not {'neither' if j is None else 'both'}")
    if curve is None and not is_curve(j):
        return curve_for(p, as_j(j, p, extension), extension)
    readings = curve_readings(j if curve is None else curve, our_notation(p))
    pairs = [_require_inside(each, name, extension) for each, name in zip(readings, A_INVARIANTS, strict=True)]
    found = curve_with_pairs(p, pairs, extension)
    _warn_unless_supersingular(leading_reading(readings), p, as_reading(found.j, p).j)
    return found
