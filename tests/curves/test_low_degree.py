"""Quadratic and cubic points, against published tables and plain searches."""

import pickle
from itertools import chain, product
from math import gcd
from random import Random

import numpy as np
import pytest
from flint import fmpq_mat
from helpers import curve
from oracles import pari, to_pari

import modcurves as mc
from modcurves.arithmetic.linear import short_relations
from modcurves.arithmetic.vector_sieve import Reductions, sieved_vectors
from modcurves.fields.small_generators import in_own_field
from modcurves.points import divisor_vectors, sections
from modcurves.points.point import conjugacy_class

pytestmark = pytest.mark.usefixtures("shared_cache")


def radicands(points):
    return sorted(-int(point.field.modulus[0]) for point in points)


def exceptional(points):
    return [point for point in points if point.kind == "exceptional"]


@pytest.mark.parametrize(
    ("length", "height", "primes"), [(3, 9, (3, 5)), (5, 3, (2, 3, 5)), (7, 2, (2, 3)), (3, 40, (7,))]
)
def test_the_sieve_is_a_filter(length, height, primes):
    generator, allowed = Random(length), {}
    for p in primes:
        vectors = [v for v in product(range(p), repeat=length) if next(filter(None, v), 0) == 1]
        allowed[p] = generator.sample(vectors, len(vectors) // (2 if height < 40 else 20))
    cones = {p: {tuple(k * x % p for x in v) for v in allowed[p] for k in range(1, p)} for p in primes}
    every = product(range(-height, height + 1), repeat=length)
    kept = (v for v in every if all(tuple(x % p for x in v) in cones[p] for p in primes))
    expected = [list(v) for v in kept if gcd(*v) == 1 and next(filter(None, v)) > 0]
    assert list(sieved_vectors([Reductions(p, np.array(allowed[p])) for p in primes], length, height)) == expected != []


@pytest.mark.parametrize(
    ("name", "degree", "height"), [("X0(43)", 2, 5), ("X0(53)", 3, 2), ("X0(54)", 3, 2), ("X0(97)+", 2, 3)]
)
def test_the_sieve_loses_no_point_of_a_hyperplane(name, degree, height):
    X = curve(name)._curve
    plain = {in_own_field(*each) for each in sections._in_hyperplanes(X.model, degree, height)}
    assert {in_own_field(*each) for each in sections.small_points(X, degree, height)} == plain != set()


@pytest.mark.parametrize(("name", "degree", "height"), [("X0(22)", 2, 6), ("X0(30)", 3, 2), ("X1(20)", 3, 2)])
def test_the_sieve_loses_no_polynomial_of_x(name, degree, height, monkeypatch):
    X = curve(name)._curve
    sieved = {in_own_field(*each) for each in sections.small_points(X, degree, height)}
    monkeypatch.setattr(sections, "sieved", lambda *a: map(list, sections.small_vectors(*a[-2:])))
    assert sieved == {in_own_field(*each) for each in sections.small_points(X, degree, height)} != set()


@pytest.mark.parametrize(("name", "degree"), [("X0(181)+", 2), ("X0(181)+", 3), ("X0(197)+", 3)])
def test_each_point_is_found_at_its_own_height(name, degree):
    """The CM points come from theory, so they test the search in a space too large for a plain one."""
    X, tested = curve(name), 0
    found = {in_own_field(*each) for each in sections.small_points(X._curve, degree, 8)}
    for point in X.points_of_degree(degree, height=1):
        normals = short_relations(integer_rows(point))
        if len(span := short_relations(list(zip(*normals, strict=True)))) == degree:
            height = abs(divisor_vectors._minors(np.array([span], object))).max()
            tested += height <= 8
            assert height > 8 or conjugacy_class(point) in found
    assert tested > 2


def integer_rows(point):
    return fmpq_mat([x.coefficients() for x in point]).numer_denom()[0].tolist()


@pytest.mark.parametrize(
    ("level", "fields", "with_cm"),
    [(34, [-15, -15, -2, -1, -1, -1], 4), (45, [-39, -39, -11, -11, -3, -3, 13, 13], 2), (38, [-3, -3, -2], 3)],
)
def test_the_tables_of_ozman_and_siksek(level, fields, with_cm):
    points = curve(f"X0({level})").points_of_degree(2, height=30)
    assert (radicands(points), points.families, points.complete) == (fields, (), False)
    assert sum(point.kind == "cm" for point in points) == with_cm
    assert "No search is complete" in points.caveat


def test_the_points_above_a_quotient_and_the_cm_points_need_no_search():
    points = curve("X0(103)").points_of_degree(2, height=1)
    assert radicands(exceptional(points)) == [2885]
    split = [d for d in (-3, -4, -7, -8, -11, -12, -16, -19, -27, -28, -43, -67, -163) if pari.kronecker(d, 103) == 1]
    assert [point.discriminant for point in points if point.discriminant] == split


@pytest.mark.parametrize("name", ["X0(37)", "X0(26)/w2", "X1(11)", "Xns+(7)", "X0(6)", "Xns(5)"])
@pytest.mark.parametrize("degree", [2, 3])
def test_the_cm_points_are_those_of_each_discriminant(name, degree):
    X = curve(name)
    points = X.points_of_degree(degree, height=1)
    assert len(set(map(conjugacy_class, points))) == len(points)
    assert all(point == X.point(point) and conjugacy_class(point)[1].degree == degree for point in points)
    for d in (-3, -4, -7, -15, -20, -23, -31, -52):
        expected = {conjugacy_class(point) for point in X.cm_points(d, degree) if point.degree == degree}
        assert {conjugacy_class(point) for point in points if d in point.discriminants} == expected


def test_the_families_are_marked():
    X = curve("X0(37)")
    points = X.points_of_degree(2, height=12)
    assert [family.name for family in points.families] == ["the hyperelliptic map", "the map to X0(37)+"]
    for point in points:
        conjugate = [2 * x.coefficients()[0] - x for x in point]
        is_fibre = not point[0].coefficients()[1], list(X.atkin_lehner(37)(point)) == conjugate
        assert tuple(point in family for family in points.families) == is_fibre
        assert (point in points.others) == (not any(is_fibre))
    again = pickle.loads(pickle.dumps(points))
    assert (again, again.others, again.families) == (points, points.others, points.families)


@pytest.mark.parametrize(("name", "count"), [("X0(53)", 1), ("X0(38)", 0), ("X0(50)", 1), ("X0(65)", 1)])
def test_a_quotient_of_rank_zero_gives_no_family(name, count):
    """Bars's list of the X₀(N) with infinitely many quadratic points."""
    assert len(curve(name).points_of_degree(2, height=5).families) == count


def test_cubic_points():
    najman = curve("X1(21)").points_of_degree(3, height=1)
    assert [(point.j_polynomial.coeffs(), point.field) for point in najman] == [([140625, 8], mc.field("x^3-3x-1"))] * 2
    quartic = curve("X0(43)").points_of_degree(3, height=2)
    assert len(quartic.families) == 3
    for point in quartic:
        assert pari.polisirreducible(to_pari(point.field.polynomial.numer()))
        assert (point.family is None) == (
            pari.matdet(pari.matrix(3, 3, list(map(int, chain(*integer_rows(point)))))) != 0
        )


def test_the_cubic_points_of_a_plane_model_lie_in_the_pencils_of_its_quartic():
    """X1(20) has six rational points, and each is the centre of a projection."""
    points = curve("X1(20)").points_of_degree(3, height=10)
    assert (len(points.families), points.others) == (6, [])
    assert {sum(point in family for family in points.families) for point in points if point.kind != "cusp"} == {1}


@pytest.mark.parametrize(("name", "count"), [("X0(54)", 2), ("X0(81)", 1), ("X0(53)", 0), ("X0(253)*", 1)])
def test_the_trigonal_maps_hold_just_the_points_on_a_line(name, count):
    X = curve(name)
    points = X.points_of_degree(3, height=2)
    assert len(points.families) == count
    for point in points:
        assert (point.family is not None) == (len(short_relations(integer_rows(point))) == X.genus - 2)


def test_degrees_and_heights():
    X = curve("X0(43)")
    assert X.points_of_degree(1, 10) == X.rational_points(10)
    for arguments, error in [
        ((4,), mc.LimitError),
        ((0,), mc.InputError),
        ((2, 10**4), mc.LimitError),
        ((2, 0), mc.InputError),
    ]:
        with pytest.raises(error):
            X.points_of_degree(*arguments)


def test_the_command(cli):
    code, out, _ = cli("points", "X0(43)", "--degree", 2, "--height", 10)
    assert code == 0
    assert all(text in out for text in ("a^2 + 71 = 0", "from the map to X0(43)+", "↦", "No search is complete"))
    assert cli("points", "X0(43)", "--degree", 2, "--j", 0).code == cli("points", "X0(43)", "--all-fields").code == 2


@pytest.mark.parametrize(
    ("name", "is_infinite"), [("X0(178)*", True), ("X0(106)*", True), ("X0(249)*", True), ("X0(97)+", False)]
)
def test_a_bielliptic_map_that_is_no_modular_one(name, is_infinite):
    """Bars and González, Bielliptic modular curves X₀*(N) with square-free levels."""
    X = curve(name)
    points = X.points_of_degree(2, height=10)
    families = [family for family in points.families if "bielliptic" in family.name]
    assert bool(families) == is_infinite
    for point in points:
        conjugate = tuple(2 * x.coefficients()[0] - x for x in point)
        assert any(point in family for family in points.families) == any(
            f(point) == conjugate for f in X.isomorphisms()
        )


def test_an_isomorphism_has_one_preimage():
    f = curve("X0(11)").isomorphisms("y^2 = x^3 - 13392x - 1080432")[0]
    (theirs,), (ours,) = f.preimages((5, 5)), f.inverse().preimages((168, 1188))
    assert (tuple(theirs), tuple(ours), theirs.discriminant, ours.discriminant) == ((168, 1188, 1), (5, 5, 1), -11, -11)
