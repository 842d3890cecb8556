"""The points that a map of modular curves takes to a given one. Each is checked by the map itself, exactly."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import cast

from flint import acb, fmpz_poly

from modcurves import limits
from modcurves.arithmetic.balls import at_precision, complex_roots
from modcurves.arithmetic.class_numbers import class_number, split_discriminant
from modcurves.arithmetic.primes import divisors
from modcurves.curves.between import require_containment
from modcurves.curves.curve import Curve
from modcurves.curves.maps import CurveMap
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.errors import LimitError, require
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.fields.number_fields import complex_conjugates
from modcurves.forms.groups import units_up_to_sign
from modcurves.points.classify import classify
from modcurves.points.closed import OrbitsAbove, closed_points
from modcurves.points.coverings import Covering, cusp_points, plane_cusps_above, require_cusps
from modcurves.points.numerical import Place, doubling, exact_points, images, over_small_field
from modcurves.points.periods import places_above
from modcurves.points.point import CurvePoint, PointList, conjugacy_class
from modcurves.points.preimages_finite import finite_preimages
from modcurves.points.subgroup_fibres import subgroup_places
from modcurves.polynomials.class_polynomials import ring_class_polynomial
from modcurves.subgroups.matrices import times

_CAVEAT = "These are all the preimages, one of each set of conjugates."


def _places_on_gamma(cover: Covering, polynomials: Sequence[fmpz_poly], bits: int) -> dict[Place, list[Place]]:
    """The places of the target that have the right j under each of its involutions, with those above each."""
    source, target, d = cover.source.group, cover.target.group, cover.scaling
    places = [place for f in polynomials for place in places_above(f, source.level, d)]
    multiples = units_up_to_sign(source.level) if source.is_gamma1 else [1]

    def moved(place: Place, q: int = 1) -> acb:
        return q * d * place.tau()

    def with_the_j() -> list[Place]:
        roots, others = [root for f in polynomials for root in complex_roots(f)], target.involutions[1:]
        return [x for x in places if all(any(map(moved(x, q).modular_j().overlaps, roots)) for q in others)]

    groups = [[k] for k in multiples] if target.is_gamma1 else [multiples]
    kept = at_precision(bits, with_the_j)
    return {Place(partial(moved, x), each[0]): [Place(x.tau, k) for k in each] for x in kept for each in groups}


def _places_on_subgroup(source: SubgroupCurve, target: SubgroupCurve, j: fmpz_poly) -> dict[Place, list[Place]]:
    """The map takes gH to g·c·G, for the conjugator c."""
    geometry, conjugator = target.group.source.geometry, require_containment(source.group, target.group, 1)
    found = dict[Place, list[Place]]()
    for place in subgroup_places(source, j):
        number = int(geometry.cosets.numbers(times(place.coset, conjugator, geometry.level)))
        found.setdefault(Place(place.tau, coset=geometry.special(geometry.cosets[number])), []).append(place)
    return found


def _places(cover: Covering, point: CurvePoint, bits: int) -> list[Place]:
    """Those whose image is not seen to differ from every conjugate of the point."""
    polynomials = cast(Sequence[fmpz_poly], point.j_polynomials)
    if isinstance(cover.source, SubgroupCurve) and isinstance(cover.target, SubgroupCurve):
        above = _places_on_subgroup(cover.source, cover.target, polynomials[0])
    else:
        above = _places_on_gamma(cover, polynomials, bits)

    wanted, pairs = (
        at_precision(2 * bits, lambda: complex_conjugates(point.bare, point.field)),
        zip(images(cover.target, above, bits), above.values(), strict=True),
    )
    return [x for image, places in pairs if any(all(map(acb.overlaps, image, y)) for y in wanted) for x in places]


def _without_cm(cover: Covering, point: CurvePoint) -> list[CurvePoint]:
    """The map ramifies only at cusps and CM points, so here the degrees add up to its own."""
    total = cover.degree * point.degree
    if total > limits.MAX_ORBIT_DEGREE:
        raise LimitError(
            f"the preimages have degree {total} in all, past the limit of {limits.MAX_ORBIT_DEGREE}; "
            "`closed_points_above` gives the degrees of the points above a j"
        )
    for bits in doubling(128 + 32 * total):
        points = exact_points(cover.source, _places(cover, point, bits), bits)
        if sum(each.degree for each in points) == total and all(cover.takes(each, point) for each in points):
            require(len({conjugacy_class(each) for each in points}) == len(points), "no two orbits meet")
            break
    return list(map(over_small_field, points))


def _candidates(cover: Covering, point: CurvePoint) -> Iterable[CurvePoint]:
    """For a cusp or a CM point: one of each set of conjugates, with all the preimages among them."""
    source, most = cover.source, cover.degree * point.degree
    if point.kind == "cusp":
        require_cusps(source)
        return cusp_points(source)
    if most > limits.MAX_ORBIT_DEGREE:
        raise LimitError(f"the preimages may have degree {most}, past the limit of {limits.MAX_ORBIT_DEGREE}")
    # An isogeny of degree d changes the conductor by a divisor of d.
    steps, split = divisors(cover.scaling), map(split_discriminant, point.discriminants)
    orders = {d * (f * up // down) ** 2 for d, f in split for up in steps for down in steps if f % down == 0}
    small = (d for d in sorted(orders) if class_number(d) <= most * len(source.group.involutions))
    fibres = (OrbitsAbove(source, ring_class_polynomial(d)) for d in small)
    found = (f.point_of(orbit) for f in fibres for orbit in f.orbits_up_to(most) if orbit.degree % point.degree == 0)
    return {conjugacy_class(each): each for each in found}.values()


def _in_field_of(cover: Covering, preimage: CurvePoint, point: CurvePoint) -> CurvePoint:
    """A preimage of the point's own degree, as the conjugate that goes to the point itself."""
    ways = preimage.field.embeddings(point.field) if preimage.degree == point.degree else ()
    conjugates = (preimage._embedded(way) for way in ways)
    return next((each for each in conjugates if cover.map.bare_image(each.bare, point.field) == point.bare), preimage)


def preimages(cover: Covering, coordinates: Sequence[Value], field: Field) -> PointList:
    given = classify(cover.target, coordinates, field)
    if isinstance(field, FiniteField):
        return PointList(finite_preimages(cover, given, field), _CAVEAT, complete=True)
    own = conjugacy_class(given)
    point = given if own[1].degree == field.degree else classify(cover.target, *own)
    if point.kind == "cusp" and cover.source.model.kind == "plane" and not cover.target.group.is_gamma1:
        return PointList(plane_cusps_above(cover, point), _CAVEAT, complete=True)
    if (cover.target.group.level, cover.scaling) == (1, 1) and point.kind != "cusp":
        points = list(closed_points(cover.source, point.j_polynomial))
    elif point.kind == "exceptional":
        points = _without_cm(cover, point)
    else:
        points = [each for each in _candidates(cover, point) if cover.takes(each, point)]
    require(points, "a map of curves is onto")
    return PointList((_in_field_of(cover, each, point) for each in points), _CAVEAT, complete=True)


def inverse_image(curve: Curve, inverse: CurveMap, point: Sequence[Value], field: Field) -> PointList:
    """The one preimage under an isomorphism from this curve."""
    return PointList([classify(curve, inverse.bare_image(point, field), field)], _CAVEAT, complete=True)
