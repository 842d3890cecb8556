"""A kernel as people give it: a point, its x, several points, or a polynomial."""

from collections.abc import Iterable, Iterator, Sequence, Set
from contextlib import suppress
from typing import NamedTuple, cast

from modcurves.elliptic.points import CurveOverField, EllipticPoint, not_on
from modcurves.errors import InputError
from modcurves.fields.context import Univariate, Value
from modcurves.notation.descriptions import ElementDescription
from modcurves.notation.foreign import foreign_element, foreign_point
from modcurves.notation.syntax import Expression, split_items
from modcurves.validation import as_integer, as_ordered, brief, is_integer

GivenPoint = EllipticPoint[CurveOverField]


class GivenKernel(NamedTuple):
    """Just one of these is not None."""

    points: Sequence[GivenPoint] | None = None
    x: Value = None
    polynomial: Univariate = None


def _items(value: object) -> Sequence[object]:
    """The parts of a list in any form. Anything else is its own one part."""
    if isinstance(value, str):
        return split_items(value, "the kernel", ",:")
    if isinstance(value, EllipticPoint | ElementDescription) or foreign_element(value):
        return [value]
    try:
        listed = foreign_point(value)
    except InputError:  # its entries are no numbers, so they may be points
        return list(cast(Iterable[object], value))
    return listed.items if listed else as_ordered(value, 10**4)


def _point(curve: CurveOverField, value: object) -> GivenPoint:
    """One of ours may lie over a larger field."""
    if not isinstance(value, EllipticPoint):
        return curve.point(value)
    way = curve.field.inside(value.curve.field)
    if way and curve.over(way) == value.curve:
        return value if way.target.degree > curve.field.degree else curve.point(value)
    if value.curve.field.inside(curve.field) and value.curve.over(curve.field) == curve:
        return curve.point(value)
    raise not_on(curve, value.curve, "the kernel's curve")


def _has_variable(curve: CurveOverField, text: str) -> bool:
    variables = Expression(text, "the kernel", several_variables=True).variables
    return bool(variables & {"x", "X"} - {curve.field.name if curve.field.modulus else ""})


def _points(curve: CurveOverField, value: object, items: Sequence[object]) -> list[GivenPoint]:
    """Over F_{p²}, two pairs are two points, or one point whose coordinates are pairs."""
    if not all(item is None or isinstance(item, EllipticPoint) or len(_items(item)) > 1 for item in items):
        return [_point(curve, value)]
    single = None
    if curve.field.degree > 1 and len(items) == 2 and not any(isinstance(item, EllipticPoint | None) for item in items):
        with suppress(InputError):
            single = curve.point(value)
    try:
        several = [_point(curve, item) for item in items]
    except InputError:
        if single is None:
            raise
        return [single]
    if single is not None:
        raise InputError(f"{brief(value)} may be one point or two: make each with the curve's `point`")
    return several


def read_kernel(curve: CurveOverField, value: object) -> GivenKernel:
    if isinstance(value, EllipticPoint) or (isinstance(value, str) and " over " in value):
        return GivenKernel([_point(curve, value)])
    if hasattr(value, "leading_coefficient"):
        return GivenKernel(polynomial=curve.field.polynomials(value))
    value = list(value) if isinstance(value, Iterator | Set) else value
    items = _items(value)
    if len(items) != 1 or not (items[0] is value or (isinstance(value, str) and len(_items(items[0])) == 1)):
        return GivenKernel(_points(curve, value, items))
    if isinstance(text := foreign_element(value) or value, str) and _has_variable(curve, text):
        return GivenKernel(polynomial=curve.field.polynomials(value))
    return GivenKernel(x=curve.field.element(as_integer(value, "x") if is_integer(value) else value, "x"))
