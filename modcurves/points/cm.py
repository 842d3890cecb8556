"""The CM points of a curve. They need no search: class field theory says how many there are, and over which fields."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from flint import acb, arb

from modcurves.arithmetic.class_numbers import class_number, half_units
from modcurves.arithmetic.primes import divisors
from modcurves.curves.curve import Curve
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.errors import require
from modcurves.forms.groups import Group, units_up_to_sign
from modcurves.points.heegner import HeegnerForm, Orbit, exponent_two_discriminants, orbits
from modcurves.points.numerical import Place, exact_point, orbits_on_gamma1
from modcurves.points.point import CurvePoint, PointList
from modcurves.points.subgroup_fibres import subgroup_cm_points, subgroup_rational_cm
from modcurves.progress import track


def _root(form: HeegnerForm) -> acb:
    return acb(-form.b, arb(-form.discriminant).sqrt()) / (2 * form.level * form.a)


def _pieces(group: Group, orbit: Orbit, most: int) -> Iterator[tuple[list[Place], int]]:
    """The points of degree at most `most` in or above an orbit: the places of each, and its degree."""
    places, form = [Place(partial(_root, form)) for form in orbit.forms], orbit.forms[0]
    if len(places) > most:
        return
    if not group.is_gamma1:
        yield places, len(places)
        return
    repeats = half_units(form.discriminant)
    for piece in orbits_on_gamma1(group.level, places, most, 1, half_units(form.curve_discriminant), repeats):
        yield piece, len(piece) // repeats


def _points(curve: Curve, found: list[tuple[Orbit, list[Place], int]]) -> list[CurvePoint]:
    """As many distinct points as the theory counts, each of the right degree and discriminants, are those points."""
    points = [
        exact_point(curve, places, partial(_has, degree, orbit.discriminants))
        for orbit, places, degree in track(found, f"{curve.group.name}: CM points")
    ]
    require(len(set(points)) == len(points), "distinct orbits give distinct points")
    return points


def _has(degree: int, discriminants: tuple[int, ...], point: CurvePoint) -> bool:
    return (point.field.degree, point.discriminants) == (degree, discriminants)


def rational_cm_points(curve: Curve, known: list[CurvePoint]) -> list[CurvePoint]:
    """Every rational CM point. Some distinct ones are `known`, and only a kind that they leave short is computed."""
    if isinstance(curve, SubgroupCurve):
        return subgroup_rational_cm(curve, known)
    group, by_discriminants = curve.group, dict[tuple[int, ...], list[tuple[Orbit, list[Place], int]]]()
    for discriminant in exponent_two_discriminants():
        for orbit in orbits(group, discriminant) if class_number(discriminant) <= len(group.involutions) else ():
            for piece in _pieces(group, orbit, 1):
                by_discriminants.setdefault(orbit.discriminants, []).append((orbit, *piece))
    points = []
    for discriminants, found in by_discriminants.items():
        same = [point for point in known if point.discriminants == discriminants]
        points += same if len(same) == len(found) else _points(curve, found)
    require(set(known) <= set(points), "class field theory foresees every rational CM point")
    return points


def _heegner_cm_points(curve: Curve, discriminant: int, most: int) -> tuple[list[CurvePoint], bool]:
    group, found, mass = curve.group, list[tuple[Orbit, list[Place], int]](), Fraction(0)
    for order in (discriminant * k * k for k in divisors(group.level)):
        for orbit in orbits(group, order) if class_number(order) <= most * len(group.involutions) else ():
            if discriminant in orbit.discriminants:
                pieces = list(_pieces(group, orbit, most))
                found += [(orbit, *piece) for piece in pieces]
                size = len(orbit.forms) * (len(units_up_to_sign(group.level)) if group.is_gamma1 else 1)
                share = Fraction(sum(len(places) for places, _ in pieces), size)
                above = sum(form.curve_discriminant == discriminant for form in orbit.above)
                mass += share * above * half_units(discriminant) / half_units(order)
    # Counted with their ramification, X₀(N) has as many points above each j as its index.
    total = class_number(discriminant) * Group(group.level).index
    require(mass <= total, "a j-invariant has no more points above it than the degree of j")
    return _points(curve, found), mass == total


def cm_points(curve: Curve, discriminant: int, most: int) -> PointList:
    """One of each set of conjugate points of degree at most `most` with a root of H_D above them."""
    if isinstance(curve, SubgroupCurve):
        points, is_all = subgroup_cm_points(curve, discriminant, most)
    else:
        points, is_all = _heegner_cm_points(curve, discriminant, most)
    caveat = (
        f"These are all the points with CM by {discriminant}, up to conjugacy."
        if is_all
        else f"These are all the points with CM by {discriminant} of degree at most {most}, up to conjugacy. "
        "There are more, of higher degree."
    )
    return PointList(points, caveat, is_all)
