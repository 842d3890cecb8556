"""The methods of `ModularCurve` on points. They check their arguments, and call `modcurves.points`."""

from modcurves import limits
from modcurves.arithmetic.class_numbers import as_negative_discriminant, class_number
from modcurves.curves.curve import Curve
from modcurves.curves.maps import as_model_point
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.elliptic.curve import EllipticCurve, as_j_invariant
from modcurves.errors import InputError, LimitError
from modcurves.fields.finite import FiniteField
from modcurves.fields.reading import as_field
from modcurves.modular.low_degree import default_search_height, points_of_degree, require_search_height
from modcurves.points import above_j as fibers
from modcurves.points import above_j_finite as finite_fibers
from modcurves.points import cm
from modcurves.points.above_j_finite import closed_finite_points
from modcurves.points.classify import classify, root_polynomials
from modcurves.points.closed import closed_points
from modcurves.points.finite import finite_points
from modcurves.points.moduli.named_twists import curve_at, on_twist
from modcurves.points.moduli.objects import Classified, classified
from modcurves.points.point import CurvePoint, PointList
from modcurves.points.rational import default_height, rational_points
from modcurves.validation import Integer, as_integer, brief

_LEAST_DEFAULT_DEGREE = 8


def _at_most(value: int, limit: int, what: str) -> int:
    if value > limit:
        raise LimitError(f"{what} is {brief(value)}, past the limit of {limit}")
    return value


def as_height(value: Integer) -> int:
    return _at_most(as_integer(value, "the height", minimum=1), limits.MAX_HEIGHT, "the height")


def as_optional_height(value: Integer | None, points: bool) -> int | None:
    """For a call that seeks `points` only if asked."""
    if not points and value is not None:
        raise InputError("a height bounds the search for points, so it cannot be given without them")
    return None if value is None else as_height(value)


def as_discriminant(value: Integer) -> int:
    discriminant = as_negative_discriminant(value)
    return -_at_most(-discriminant, limits.MAX_CLASS_POLYNOMIAL_DISCRIMINANT, "|D|")


def as_point_degree(value: Integer) -> int:
    return _at_most(as_integer(value, "the degree", minimum=1), limits.MAX_POINT_DEGREE, "the degree of a point")


def as_orbit_degree(value: Integer) -> int:
    return _at_most(as_integer(value, "the degree", minimum=1), limits.MAX_ORBIT_DEGREE, "the degree of a point")


def as_low_degree(value: Integer) -> int:
    if (degree := as_integer(value, "the degree", minimum=1)) > 3:
        raise LimitError(
            f"points are sought up to the degree 3, not {brief(degree)}; `closed_points_above` a j has every degree"
        )
    return degree


def as_listed_field(value: object) -> FiniteField:
    if not isinstance(field := as_field(value), FiniteField):
        raise InputError(f"only the points over a finite field can be listed, and {brief(value)} is none")
    _at_most(field.size, limits.MAX_LISTED_FIELD, "the size of a field whose points are listed")
    return field


class WithPoints:
    """docs/points.md is the guide. A point and a field may be in any form."""

    _curve: Curve

    def rational_points(self, height: Integer | None = None) -> PointList:
        """Every rational cusp and CM point, and the other rational points up to a height. It may miss a higher one.

        The height is that of t or x, or on a canonical model the largest of the coprime integer coordinates.

        >>> import modcurves as mc
        >>> [point.discriminant for point in mc.modular_curve("X0(97)+").rational_points()]
        [None, -3, -4, -8, -11, -12, -16, -27, -43, -163]
        """
        bound = default_height(self._curve) if height is None else as_height(height)
        if self._curve.model.kind == "line":  # it has 1.2·height² points
            _at_most(bound**2, limits.MAX_LISTED_FIELD, "on a line, the square of the height")
        return rational_points(self._curve, bound)

    def point(self, coordinates: object, field: object = None) -> CurvePoint:
        """A point of yours, checked and classified. It may be text, such as "(1 : (1 + sqrt(-7))/2 : 1)".

        >>> import modcurves as mc
        >>> mc.modular_curve("X0(11)").point((5, 5))
        <CM -11: (5 : 5 : 1)>
        """
        return classify(self._curve, *as_model_point(coordinates, field))

    def cm_points(self, discriminant: Integer, max_degree: Integer | None = None) -> PointList:
        """The points with a curve of CM discriminant D above them, one of each set of conjugates, over its own field.

        Most of them have a degree near the level. Only those up to `max_degree` are given, and `complete` says if that
        is all. The default is 8, or what the Heegner points need, whose two curves both have this discriminant.

        >>> import modcurves as mc
        >>> mc.modular_curve("X0(2)").cm_points(-7)
        [<CM -7: (-4096 : 1)>, <CM -7: (45/2*a - 47/2 : 1) over Q(a), a^2 + 7 = 0>]
        """
        d, group = as_discriminant(discriminant), self._curve.group
        if max_degree is None:
            heegner = class_number(d) * (1 if group.level in group.involutions else 2)
            max_degree = max(heegner, _LEAST_DEFAULT_DEGREE)
        return cm.cm_points(self._curve, d, as_point_degree(max_degree))

    def points_above(self, j: object, field: object = None) -> PointList:
        """Every point over the field with this j-invariant. On X₀(N) they are the cyclic N-isogenies of such a curve.

        A curve in any form may stand for its j. On X_H there is a point just if its Galois image modulo N lies in a
        conjugate of ±H; at j = 0 and 1728, just if that of one of its twists does.

        >>> import modcurves as mc
        >>> curve = mc.modular_curve("X0(37)")
        >>> curve.points_above(-7 * 11**3), curve.points_above(1)
        ([<exceptional: (1 : 0 : 0)>], [])
        """
        value, base = as_j_invariant(j, field)
        if isinstance(base, FiniteField):
            points = finite_fibers.points_above(self._curve, value, base)
        else:
            as_point_degree(base.degree)
            points = fibers.points_above(self._curve, value, base)
        caveat = f"These are all the points above this j over {base.title}."
        if isinstance(self._curve, SubgroupCurve):
            which = "no curve" if not points else "some of the curves" if value in (0, 1728) else "every curve"
            caveat += f" For {which} with this j, the Galois image lies in a conjugate of ±H."
        return PointList(points, caveat, complete=True)

    def closed_points_above(self, j: object, field: object = None) -> PointList:
        """Every Galois orbit of points with this j, or with a conjugate of it, by one point each, from the smallest on.

        A point's `degree` over Q comes at once. Its `field`, by a small polynomial, and its coordinates are computed
        when they are first used, up to the degree 128.

        >>> import modcurves as mc
        >>> points = mc.modular_curve("X1(21)").closed_points_above("-140625/8")
        >>> [point.degree for point in points], points[0].field
        ([3, 3, 18, 42, 126], <Q(a), a^3 - 3*a - 1 = 0>)
        """
        value, base = as_j_invariant(j, field)
        if isinstance(base, FiniteField):
            return closed_finite_points(self._curve, value, base)
        as_point_degree(base.degree)
        return closed_points(self._curve, *root_polynomials([-value, base.one], base))

    def points_of_degree(self, degree: Integer, height: Integer | None = None) -> PointList:
        """The quadratic or cubic points that we can find, one of each set of conjugates. No search is complete.

        They are all the cusps and CM points, those above the known rational points of each quotient of this degree, and
        those of a search to a height. The list has the infinite `families` that we know, and the `others`.

        >>> import modcurves as mc
        >>> points = mc.modular_curve("X0(103)").points_of_degree(2, height=5)
        >>> [point.field for point in points if point.kind == "exceptional"]
        [<Q(a), a^2 - 2885 = 0>]
        """
        if (d := as_low_degree(degree)) == 1:
            return self.rational_points(height)
        bound = default_search_height(self._curve, d) if height is None else as_height(height)
        require_search_height(self._curve, d, bound)
        return points_of_degree(self._curve, d, bound)

    def points_over(self, field: object) -> PointList:
        """Every point over a finite field in which the model has good reduction, with the supersingular ones marked.

        >>> import modcurves as mc
        >>> [point.kind for point in mc.modular_curve("X0(11)").points_over(2)]
        ['cusp', 'cusp', 'supersingular', 'ordinary', 'ordinary']
        """
        base = as_listed_field(field)
        caveat = f"These are all the points over {base.title}."
        return PointList(finite_points(self._curve, base), caveat, complete=True)

    def elliptic_curve(
        self, point: object, field: object = None, *, twist: object = None
    ) -> Classified | EllipticCurve:
        """What a point classifies: an isogeny on X₀(N), Q-curves on a quotient, a curve with a point on X₁(N).
        On X_H it is an `EllipticCurve` whose Galois image lies in a conjugate of ±H.

        The `twist` is a curve with the point's j, on which the result then lies, or a number d for our curve's
        quadratic twist by d. docs/elliptic-curves.md describes the results.

        >>> import modcurves as mc
        >>> mc.modular_curve("X0(11)").elliptic_curve((5, 5), twist=[0, -1, 1, -887, -10143]).target
        <elliptic curve [0, -1, 1, -107367, 13929420] over Q>
        """
        if isinstance(self._curve, SubgroupCurve):
            return curve_at(self.point(point, field), self._curve, twist)
        found = classified(self._curve, *as_model_point(point, field))
        return found if twist is None else on_twist(found, twist)
