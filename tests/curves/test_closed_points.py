"""The Galois orbits above a j, and preimages, against PARI's factors of division and modular polynomials."""

import pickle
from dataclasses import replace
from random import Random

import pytest
from flint import fmpq_poly, fmpz_poly
from helpers import curve
from oracles import pari, to_pari

import modcurves as mc
from modcurves.curves.between import map_between
from modcurves.curves.curve import canonical_gamma1
from modcurves.curves.cusps import find_cusps
from modcurves.fields.small_generators import in_own_field, with_small_polynomial
from modcurves.forms.groups import Group
from modcurves.points.closed import OrbitsAbove
from modcurves.points.coverings import Covering, cusp_points
from modcurves.points.galois_orbits import orbits_without_cm, splitting_level
from modcurves.points.point import conjugacy_class

pytestmark = pytest.mark.usefixtures("shared_cache")


def degrees(polynomial):
    return sorted(int(pari.poldegree(f)) for f in pari.factor(polynomial)[0])


def primitive_division_polynomial(j, level):
    elliptic, result = pari.ellinit(pari.ellfromj(pari(j))), 1
    for d in pari.divisors(level):
        result *= pari.elldivpol(elliptic, d) ** pari.moebius(level // int(d))
    return result


def same_field(point, polynomial):
    return pari.nfisisom(pari.polredbest(polynomial), pari.polredbest(to_pari(point.field.polynomial.numer()))) != 0


@pytest.mark.parametrize(
    ("level", "j"),
    [
        (21, "-140625/8"),
        (11, "-121"),
        (13, "5"),
        (15, "-25/2"),
        (16, "7/3"),
        (20, "-25/2"),
        (10, "8000"),
        (7, "-3375"),
        (35, "4"),
    ],
)
def test_the_degrees_on_x1_are_those_of_the_division_polynomial(level, j):
    points = curve(f"X1({level})").closed_points_above(j)
    assert [point.field.degree for point in points] == degrees(primitive_division_polynomial(j, level))
    assert points.complete


def test_the_fields_on_x1():
    X, factors = curve("X1(21)"), pari.factor(primitive_division_polynomial("-140625/8", 21))[0]
    for point, factor in zip(X.closed_points_above("-140625/8")[:3], factors, strict=False):
        assert same_field(point, factor)
        assert X.point(point) == point
        assert X.j_map(point)[0] * 8 == -140625


def test_a_large_orbit_has_a_degree_and_a_field_but_no_coordinates():
    points = curve("X1(37)").closed_points_above(-9317)
    assert [point.degree for point in points] == [6, 6, 6, 666]
    assert pickle.loads(pickle.dumps(points)) == points
    assert len(set(points)) == 4
    with pytest.raises(mc.LimitError, match="degree 666"):
        points[3].coordinates  # noqa: B018
    (point,) = curve("X1(17)").closed_points_above(3)
    assert point.field.polynomial.degree() == 144


@pytest.mark.parametrize(
    ("level", "j"), [(37, "-9317"), (13, "3"), (17, "-297756989/2"), (5, "-25/2"), (11, "x^2 - x + 3"), (3, "x^3 - 2")]
)
def test_the_degrees_on_x0_are_those_of_the_modular_polynomial(level, j):
    polynomial = pari(j if "x" in j else f"x - ({j})")
    expected = pari.polresultant(pari.polmodular(level), polynomial, "x")
    field = mc.field(j) if "x" in j else mc.field("Q")
    points = curve(f"X0({level})").closed_points_above(field.generator if "x" in j else j)
    assert [point.degree for point in points] == degrees(expected)
    for point, factor in zip(points, pari.factor(pari.subst(expected, "y", "x"))[0], strict=True):
        assert not 1 < point.degree < 15 or same_field(point, factor)


@pytest.mark.parametrize(("level", "j"), [(10, [1, 1]), (35, [25, 2]), (21, [25, 2]), (22, [-1, 3]), (15, [3, -1, 1])])
def test_the_galois_image_foresees_what_factoring_gives(level, j):
    polynomial = fmpz_poly(j)
    assert splitting_level(level, polynomial) < level
    plain = sorted(orbit.degree for orbit in orbits_without_cm(Group(level), polynomial, 10**4))
    assert OrbitsAbove(curve(f"X0({level})")._curve, polynomial).degrees == plain


@pytest.mark.parametrize(
    ("name", "ell"), [("Xns+(5)", 5), ("XS4(5)", 5), ("Xns+(7)", 7), ("Xsp+(7)", 7), ("X0(13)", 13)]
)
def test_no_maximal_subgroup_passes_for_the_whole_group(name, ell):
    for t in range(2, 9):
        assert splitting_level(ell, curve(name).point([t]).j_polynomial) == ell


@pytest.mark.parametrize(("name", "t", "total"), [("X0(5)+", 3, 11), ("X0(6)*", 5, 35), ("X0(10)/w2", 7, 30)])
def test_on_a_quotient_an_involution_joins_conjugates(name, t, total):
    """On X0(10)/w2, 12 of the 36 subgroups hold the kernel that leads to the conjugate, and are joined in pairs."""
    X = curve(name)
    point = X.point([t])
    points = X.closed_points_above(mc.field(point.j_polynomial).generator)
    assert [each for each in points if each.degree == 1] == [point]
    assert sum(each.degree for each in points) == total


@pytest.mark.parametrize("name", ["X0(14)", "X0(15)+", "X1(7)", "Xns+(5)", "Xsp(3)"])
@pytest.mark.parametrize("j", [0, 1728, -3375, "(-191025 + 85995*sqrt(5))/2", 2])
def test_the_orbits_hold_the_points_over_a_field(name, j):
    X = curve(name)
    points = [point for point in X.closed_points_above(j) if point.degree < 7]
    assert len(set(map(conjugacy_class, points))) == len(points)
    for point in points:
        assert X.point(point).discriminants == point.discriminants
        roots = point.field.roots(point.j_polynomial if len(point.j_polynomials) == 1 else [1])
        assert not roots or any(point in X.points_above(root) for root in roots)


def test_the_degrees_of_a_subgroup_are_those_of_the_released_curve():
    for j in ("-140625/8", 0, "(-191025 + 85995*sqrt(5))/2"):
        first, second = (mc.modular_curve(each).closed_points_above(j) for each in ("X0(7)", mc.subgroup("X0(7)")))
        assert [point.degree for point in first] == [point.degree for point in second]


def test_the_orbits_over_a_finite_field():
    for j in (2, 4, 5):
        factors = pari.factormod(pari.polmodular(7, 0, pari.Mod(j, 101)), 101)
        assert set(map(int, factors[1])) == {1}
        found = curve("X0(7)").closed_points_above(j, 101)
        assert sorted(point.degree for point in found) == sorted(int(pari.poldegree(f)) for f in factors[0])


MAPS = [
    ("X0(37)", "X0(37)+", 1, 2),
    ("X0(22)", "X0(11)", 2, 3),
    ("X1(11)", "X0(11)", 1, 5),
    ("X1(10)", "X1(5)", 2, 3),
    ("X0(4)", "X0(1)", 2, 6),
    ("X0(5)", "X0(1)", 1, 6),
    ("X0(30)/w5", "X0(30)*", 1, 4),
    ("Xns(5)", "Xns+(5)", 1, 2),
]


@pytest.mark.parametrize(("source", "target", "d", "degree"), MAPS)
def test_preimages(source, target, d, degree):
    X, Y = curve(source), curve(target)
    down = pickle.loads(pickle.dumps(X.map_to(Y, d)))
    for point in {point.kind: point for point in [*Y.cm_points(-7, 2), *Y.rational_points(3)]}.values():
        found = down.preimages(point)
        total = sum(each.degree for each in found)
        assert total == degree * point.degree or (point.kind != "exceptional" and total < degree * point.degree)
        assert {conjugacy_class(Y.point(down(each))) for each in found} == {conjugacy_class(point)}
    for point in [*X.cm_points(-3, 4), *X.cm_points(-8, 4), *X.points_of_degree(2, 1)[-2:]]:
        found = down.preimages(down(point))
        assert conjugacy_class(point) in map(conjugacy_class, found)


@pytest.mark.parametrize(("source", "target", "d", "degree"), MAPS)
def test_preimages_over_a_finite_field(source, target, d, degree):
    X, Y = curve(source), curve(target)
    down, above = X.map_to(Y, d), X.points_over(7)
    for point in {point.kind: point for point in Y.points_over(7)}.values():
        found = down.preimages(point)
        assert {each for each in found if each.degree == 1} == {each for each in above if down(each) == tuple(point)}
        assert 0 < sum(each.degree for each in found) <= degree


def test_a_preimage_over_the_same_field_goes_to_the_point_itself():
    X, point = curve("X0(6)"), ["1 + 2*sqrt(7)"]
    down = X.map_to("X0(6)+")
    assert X.point(point) in (found := down.preimages(down(point)))
    assert [down(each) for each in found] == [down(point)] * 2


def test_preimages_of_automorphisms_and_compositions():
    X, Y = curve("X0(11)"), curve("X1(13)")
    assert X.atkin_lehner(11).preimages((5, -6)) == [X.point((16, 60))]
    assert [point.degree for point in X.atkin_lehner(11).then(X.j_map).preimages([-121])] == [1, 11]
    assert all(Y.diamond(2).preimages(Y.diamond(2)(point)) == [point] for point in Y.rational_points(3))
    with pytest.raises(mc.NotOnCurveError):
        X.map_to("X0(11)+").then(curve("X0(11)+").map_to("X0(11)+")).preimages((0, 0))
    with pytest.raises(mc.MethodError, match="map_to"):
        X.from_x1.preimages((5, 5))
    with pytest.raises(mc.CuspError):
        curve("X1(22)").map_to("X1(11)").preimages((0, 1, 0))


@pytest.mark.parametrize(
    ("level", "target", "d"),
    [(17, "X0(17)", 1), (20, "X0(20)/w4", 1), (20, "X0(10)", 2), (20, "X0(1)", 4), (24, "X0(4)", 3)],
)
def test_the_cusps_above_a_cusp_on_a_plane_model(level, target, d):
    """The canonical model has coordinates for them, at which the map has a value."""
    X, Y = curve(f"X1({level})"), curve(target)
    smooth = canonical_gamma1(X._curve.group)
    smooth = replace(smooth, cusps=find_cusps(smooth.parametrization))
    plain = Covering(smooth, Y._curve, d, map_between(smooth, Y._curve, d))
    for below in cusp_points(Y._curve):
        expected = [point.field.modulus for point in cusp_points(smooth) if plain.takes(point, below)]
        assert sorted(point.field.modulus for point in X.map_to(Y, d).preimages(below)) == sorted(expected)


@pytest.mark.parametrize("modulus", ["x^2 - 45", "x^3 - 2", "x^4 + 1", "x^6 + 108", "x^5 - x + 1", "x^8 - 5*x^4 + 1"])
def test_a_small_polynomial_is_about_as_small_as_paris(modulus):
    field, generator = mc.field(modulus), Random(modulus)
    x, y = (field.from_coefficients([generator.randrange(-9, 9) for _ in range(field.degree)]) / 6 for _ in range(2))
    vector, large = in_own_field([x, y], field)
    moved, small = with_small_polynomial(vector, large)
    assert in_own_field(moved, small) == (vector, large)
    best = fmpq_poly(list(map(int, pari.Vecrev(pari.polredabs(modulus)))))
    assert small.polynomial.denom() == 1
    assert max(map(abs, small.modulus)) <= 5 * max(map(abs, best.coeffs()))


def test_the_command(cli):
    code, out, _ = cli("points", "X1(21)", "--j", "-140625/8", "--all-fields")
    assert (code, [line.split()[1] for line in out.splitlines()[1:6]]) == (0, ["3", "3", "18", "42", "126"])
    assert "a^3 - 3*a - 1" not in out
    assert (
        cli("points", "X1(21)", "--j", "-140625/8", "--all-fields", "--max-degree", 3).out.count("a^3 - 3*a - 1") == 2
    )
