"""An equation over a field, and its points. `curve.py` adds the isogenies, which need both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Generic, Self, TypeVar

from flint import fmpq_poly

from modcurves import limits
from modcurves.arithmetic.univariate import height_bits
from modcurves.elliptic.subgroups.torsion import ordinates
from modcurves.elliptic.twists import Equation
from modcurves.errors import InputError, LimitError, NotOnCurveError
from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.field import Field
from modcurves.fields.reading import as_a_invariants, as_elements, as_field
from modcurves.notation.descriptions import ListDescription
from modcurves.notation.lists import Written, written_point
from modcurves.notation.to_sage import sage_curve, sage_point
from modcurves.validation import Integer, as_integer, brief
from modcurves.weierstrass.equation import AffinePoint, Weierstrass


class CurveOverField:
    """All of an `EllipticCurve` that needs no isogeny."""

    def __init__(self, field: Field, equation: Equation) -> None:
        self.field, self._equation = field, equation

    @property
    def a_invariants(self) -> Equation:
        """(a₁, a₂, a₃, a₄, a₆), as a named tuple that also has `b2` to `b8`, `c4` and `c6`."""
        return self._equation.mapped(self.field.public)

    @property
    def j(self) -> Value:
        return self.field.public(self._equation.j)

    @property
    def discriminant(self) -> Value:
        return self.field.public(self._equation.discriminant)

    @property
    def zero(self) -> EllipticPoint[Self]:
        """The origin."""
        return EllipticPoint(self, None)

    def point(self, x: object, y: object = None) -> EllipticPoint[Self]:
        """The point (x, y). Alone, x is a whole point: a pair, (x : y : z), text, another system's, or None.

        >>> import modcurves as mc
        >>> E = mc.elliptic_curve([0, -1, 1, 0, 0])
        >>> 2 * E.point(0, 0), 5 * E.point("(1 : -1 : 1)")
        ((1, -1), (0 : 1 : 0))
        """
        if x is None and y is None:
            return self.zero
        coordinates, _ = as_elements(written_point(x) if y is None else Written([x, y]), self.field)
        return EllipticPoint(self, checked_point(self.field, self._equation, coordinates, "the curve"))

    def points_with_x(self, x: object) -> list[EllipticPoint[Self]]:
        """The points over the field with this x: two, one or none."""
        value = self.field.element(x, "x")
        return [EllipticPoint(self, (value, y)) for y in ordinates(self.field, self._equation, value)]

    def over(self, field: object) -> Self:
        """The same equation over a larger field, by an `Embedding` where there is a choice; or from Q, modulo p."""
        if isinstance(field, Embedding):
            return type(self)(field.target, self._equation.mapped(checked_embedding(self.field, field).up))
        return type(self)(*smooth_equation(*as_a_invariants(self, as_field(field))))

    def to_sage(self) -> object:
        """Sage's curve with this equation, over `field.to_sage()`."""
        return sage_curve(listed(self.field, self._equation))

    def __eq__(self, other: object) -> bool:
        """Whether the fields and the equations are the same."""
        if not isinstance(other, CurveOverField):
            return NotImplemented
        return self.field == other.field and self._keys() == other._keys()

    def _keys(self) -> tuple[object, ...]:
        return tuple(map(self.field.key, self._equation))

    def __hash__(self) -> int:
        return hash(self._keys())

    def __reduce__(self) -> tuple[type[Self], tuple[Field, Equation]]:
        return type(self), (self.field, self._equation)

    def __repr__(self) -> str:
        return f"<elliptic curve {list(self.a_invariants)} over {self.field.title}>"


def listed(field: Field, values: Sequence[Value]) -> ListDescription:
    return ListDescription(tuple(map(field.describe, values)), field.description)


def smooth_equation(coefficients: Sequence[Value], field: Field) -> tuple[Field, Equation]:
    if (equation := Weierstrass(*coefficients)).discriminant == 0:
        raise InputError(f"the curve {brief(list(map(field.public, equation)))} is singular over {brief(field)}")
    return field, equation


def checked_embedding(source: Field, target: object) -> Embedding[Field]:
    """The embedding given, or the one into a field that needs no choice."""
    if isinstance(target, Embedding) and target.source == source:
        return Embedding(source, target.target, target.image.bare)
    if isinstance(target, Embedding) or (found := source.inside(as_field(target))) is None:
        raise InputError(f"{brief(target)} is no extension of {brief(source)}; give one of the field's `embeddings`")
    return found


def checked_point(field: Field, curve: Equation, coordinates: Sequence[Value], where: str) -> AffinePoint[Value]:
    """The point with two coordinates or three projective ones. PARI's [0] is the origin."""
    if len(coordinates) not in (2, 3):
        if list(coordinates) == [0]:
            return None
        shown = tuple(map(field.public, coordinates))
        raise InputError(f"a point is (x, y), (x : y : z), or None for the origin, not {brief(shown)}")
    x, y, z = (*coordinates, field.one)[:3]
    if z == 0 == x and y != 0:
        return None
    if z == 0 or curve.equation(*(point := (x, y) if z == 1 else (x / z, y / z))) != 0:
        raise NotOnCurveError(f"the point {brief(tuple(map(field.public, coordinates)))} is not on {where}")
    return point


OwnCurve = TypeVar("OwnCurve", bound=CurveOverField)


class EllipticPoint(Generic[OwnCurve]):
    """A point of `curve`, over its field. Points add, subtract and multiply by integers, and the origin is false."""

    __array_ufunc__ = None  # so that NumPy leaves a product with its integers to us

    def __init__(self, curve: OwnCurve, point: AffinePoint[Value]) -> None:
        self.curve, self._point = curve, point

    @property
    def coordinates(self) -> tuple[Value, ...]:
        """(x, y, 1), or (0, 1, 0) at the origin."""
        field = self.curve.field
        return tuple(
            map(field.public, (*self._point, field.one) if self._point else (field.zero, field.one, field.zero))
        )

    def __iter__(self) -> Iterator[Value]:
        if self._point is None:
            raise InputError("the origin has no x and y")
        return map(self.curve.field.public, self._point)

    @property
    def x(self) -> Value:
        return next(iter(self))

    @property
    def y(self) -> Value:
        return tuple(self)[1]

    def __bool__(self) -> bool:
        return self._point is not None

    def __add__(self, other: EllipticPoint[OwnCurve]) -> EllipticPoint[OwnCurve]:
        if not isinstance(other, EllipticPoint):
            return self if type(other) is int and other == 0 else NotImplemented  # the start of `sum`
        if other.curve is not self.curve:
            if other.curve != self.curve:
                raise InputError(f"the points lie on two curves, {brief(self.curve)} and {brief(other.curve)}")
            other = self.curve.point(other)
        return EllipticPoint(self.curve, self.curve._equation.add(self._point, other._point))

    __radd__ = __add__

    def __neg__(self) -> EllipticPoint[OwnCurve]:
        return EllipticPoint(self.curve, self.curve._equation.negate(self._point))

    def __sub__(self, other: EllipticPoint[OwnCurve]) -> EllipticPoint[OwnCurve]:
        return self + -other if isinstance(other, EllipticPoint) else NotImplemented

    def __mul__(self, multiple: Integer) -> EllipticPoint[OwnCurve]:
        n, curve, field = as_integer(multiple, "the multiple of a point"), self.curve._equation, self.curve.field
        total, point = None, self._point if n >= 0 else curve.negate(self._point)
        if field.characteristic:
            return EllipticPoint(self.curve, curve.multiply(abs(n), point))
        for bit in f"{abs(n):b}":  # each doubling makes a point of infinite order four times as long
            if (
                total
                and height_bits(fmpq_poly(field.coefficients(total[0]))) * field.degree > limits.MAX_POINT_BITS // 4
            ):
                raise LimitError(f"{brief(n)} times this point is past the limit of {limits.MAX_POINT_BITS} bits")
            total = curve.add(curve.add(total, total), point if bit == "1" else None)
        return EllipticPoint(self.curve, total)

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        """It also equals the tuple (x, y)."""
        if isinstance(other, EllipticPoint):
            return self.curve == other.curve and self.coordinates == other.coordinates
        return bool(self) and tuple(self) == other if isinstance(other, tuple) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._point)

    def to_sage(self) -> object:
        """The same point of `curve.to_sage()`."""
        field = self.curve.field
        return sage_point(listed(field, self.curve._equation), listed(field, self._point or ()))

    def __repr__(self) -> str:
        return repr(tuple(self)) if self else "(0 : 1 : 0)"
