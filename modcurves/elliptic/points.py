"""An equation over a field, and its points. `curve.py` adds the isogenies, which need both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf, prod
from typing import Generic, Self, TypeVar

from flint import fmpq_poly

from modcurves import limits
from modcurves.arithmetic.univariate import height_bits
from modcurves.elliptic.orders import as_factored_degree, frobenius_trace, order_factors
from modcurves.elliptic.twists import Equation
from modcurves.errors import InputError, LimitError, NotOnCurveError
from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.fields.reading import as_a_invariants, as_elements, as_field
from modcurves.notation.descriptions import ListDescription
from modcurves.notation.lists import Written, written_point
from modcurves.notation.to_sage import sage_curve, sage_point
from modcurves.validation import Integer, as_integer, brief, seeded_generator
from modcurves.weierstrass.abscissas import XLine
from modcurves.weierstrass.equation import AffinePoint, Weierstrass
from modcurves.weierstrass.pairing import weil_pairing
from modcurves.weierstrass.torsion_basis import basis_by_division, ordinates, random_points, torsion_basis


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
        """The j-invariant, an element of `field`."""
        return self.field.public(self._equation.j)

    @property
    def discriminant(self) -> Value:
        """That of this equation, which need not be minimal."""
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
        coordinates, field = as_elements(written_point(x) if y is None else Written([x, y]), self.field)
        if field != self.field:
            raise InputError(f"the point is given over {brief(field)}; take the curve `over` that field")
        return EllipticPoint(self, checked_point(self.field, self._equation, coordinates, "the curve"))

    def points_with_x(self, x: object) -> list[EllipticPoint[Self]]:
        """The points over the field with this x: two, one or none."""
        value = self.field.element(x, "x")
        return [EllipticPoint(self, (value, y)) for y in ordinates(self.field, self._equation, value)]

    def _finite_field(self, what: str) -> FiniteField:
        if not isinstance(self.field, FiniteField):
            raise InputError(f"{what} needs a finite field, not {brief(self.field)}")
        return self.field

    @cached_property
    def _trace(self) -> int | None:
        return frobenius_trace(self._finite_field("the number of points"), self._equation)

    def count_points(self) -> int:
        """Their number over a finite field, proven. Past 2⁷² elements, j must be supersingular, 0 or 1728.

        >>> import modcurves as mc
        >>> mc.elliptic_curve([0, 7], 2**256 - 2**32 - 977).count_points() % 10**9
        161494337
        """
        if self._trace is None:
            raise LimitError(
                f"points are counted over fields of at most {limits.MAX_COUNTED_CURVE_FIELD} elements, "
                "or where j is supersingular, 0 or 1728"
            )
        return self._finite_field("the number of points").size + 1 - self._trace

    def random_point(self, seed: Integer = 0) -> EllipticPoint[Self]:
        """Over a finite field, a point other than the origin, if there is one. The same seed gives the same point."""
        field, generator = self._finite_field("a random point"), seeded_generator(seed)
        if field.size < 5 and self.count_points() == 1:
            return self.zero
        return EllipticPoint(self, next(random_points(field, self._equation, generator)))

    def torsion_basis(self, n: Integer, seed: Integer = 0) -> tuple[EllipticPoint[Self], EllipticPoint[Self]]:
        """Two points that generate E[n]. If the field does not hold them all, it raises `InputError`.

        Where `count_points` has no answer, as over a number field, n is at most `limits.MAX_DIVISION_DEGREE`.

        >>> import modcurves as mc
        >>> P, Q = mc.elliptic_curve([1, 0], 431**2).torsion_basis(16)
        >>> P.order(), P.weil_pairing(Q, 16) ** 8
        (16, 430)
        """
        order, field, generator = as_integer(n, "n", minimum=1), self.field, seeded_generator(seed)
        if order == 1:
            return self.zero, self.zero
        # By the Weil pairing, the field must hold the n-th roots of unity.
        if isinstance(field, FiniteField) and (field.size - 1) % order:
            basis = None
        elif isinstance(field, FiniteField) and self._trace is not None:
            as_factored_degree(order)
            points = random_points(field, self._equation, generator)
            basis = torsion_basis(self._equation, points, self.count_points(), order)
        else:
            basis = basis_by_division(field, self._equation, order)
        if basis is None:
            raise InputError(f"E[{brief(order)}] does not lie in {brief(field)}; take the curve `over` a larger field")
        return EllipticPoint(self, basis[0]), EllipticPoint(self, basis[1])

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


def as_multiple(value: Integer | None) -> int | None:
    return None if value is None else as_integer(value, "the multiple of the order", minimum=1)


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


def not_on(curve: CurveOverField, other: CurveOverField, where: str) -> NotOnCurveError:
    """For a point of the `other` curve. That may be this one over a larger field, but by a choice."""
    own, larger = curve.field, other.field
    may_hold = own.characteristic == larger.characteristic and larger.degree % own.degree == 0
    if may_hold and 1 < own.degree < larger.degree:
        return NotOnCurveError(
            f"the point lies over {brief(larger)}, and {where} over {brief(own)}: take it `over` an embedding"
        )
    return NotOnCurveError(f"the point lies on {brief(other)}, which is not {where}")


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
        """Its first affine coordinate."""
        return next(iter(self))

    @property
    def y(self) -> Value:
        """Its second affine coordinate."""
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

    def order(self, multiple: Integer | None = None) -> int | float:
        """The least n > 0 with n·P = 0, or `math.inf`. Give a `multiple` of it where `count_points` has no answer.

        Without one it is then found only if its primes are below 1000, but for a part up to `limits.MAX_KERNEL_PRIME`.

        >>> import modcurves as mc
        >>> mc.elliptic_curve([0, 1], 83).point(22, 78).order(), mc.elliptic_curve([0, 0, 1, -1, 0]).point(0, 0).order()
        (21, inf)
        """
        curve, known = self.curve, as_multiple(multiple)
        x = self._point[0] if self._point else None
        factors = order_factors(curve.field, XLine(curve._equation), x, lambda: curve._trace, known)
        return inf if factors is None else prod(factors)

    def weil_pairing(self, other: object, n: Integer) -> Value:
        """eₙ of this point and another, which n must both kill. It is that of Sage and PARI."""
        curve, order = self.curve, as_integer(n, "n", minimum=1)
        if isinstance(other, EllipticPoint) and other.curve != curve:
            raise InputError(f"the points lie on two curves, {brief(curve)} and {brief(other.curve)}")
        second = curve.point(other)
        for point in (point for point in (self, second) if order * point):
            raise InputError(f"the pairing needs points that {brief(order)} kills, and it does not kill {brief(point)}")
        return curve.field.public(weil_pairing(curve._equation, order, second._point, self._point))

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
