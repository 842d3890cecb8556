"""Every map has the right value at every point, over Q, number fields and finite fields."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from curve_oracles import expected_polynomial, pari_torsion_point, points_from_equations, points_over_extension
from flint import fmpq, fq_default_ctx, nmod
from helpers import built, curve
from oracles import pari

import modcurves as mc

P = 1000003


def point_on(found, seed=1):
    point, quotients = pari_torsion_point(found.level, P, seed)
    return found.from_x1(point, P), quotients


@pytest.mark.parametrize("name", ["X0(12)", "X0(30)", "X0(44)", "X0(36)/w9", "X0(60)/w4", "X1(12)", "X1(16)", "X1(20)"])
def test_quotient_and_degeneracy_maps_agree_with_velu(name):
    source = curve(name)
    point, quotients = point_on(source)
    maps = {(target, 1): f for target, f in source.quotient_maps().items()} | source.degeneracy_maps()
    assert len(maps) > 1
    for (target, d), function in maps.items():
        other, image = mc.modular_curve(target), function(point)
        assert other.j_polynomial(image) == expected_polynomial(target, quotients, P, d=d), (target, d)
        if not other.to_family and other.name.endswith(")"):  # the subgroup is right too
            assert other.j_polynomial(other.atkin_lehner(other.level)(image)) == (
                -nmod(quotients[d * other.level], P),
                1,
            )


def test_the_lists_of_maps_are_whole():
    assert list(curve("X0(6)").quotient_maps()) == ["X0(6)/w2", "X0(6)/w3", "X0(6)+", "X0(6)*"]
    assert len(curve("X0(12)").degeneracy_maps()) == sum(len(pari.divisors(12 // m)) for m in (1, 2, 3, 4, 6))
    assert list(curve("X0(4)+").degeneracy_maps()) == [("X0(1)", 2)]


@pytest.mark.parametrize("name", ["X1(7)", "X1(13)", "X1(20)"])
def test_diamonds_multiply_the_point(name):
    found = curve(name)
    point, _ = point_on(found)
    u, v = map(int, found.to_family(point))
    expected = pari(
        f"my(E = ellinit([1 - {u}, -{v}, -{v}, 0, 0], {P}), Q = ellmul(E, [0, 0], 3));"
        "E = ellchangecurve(E, [1, Q[1], 0, Q[2]]); E = ellchangecurve(E, [1, 0, E.a4 / E.a3, 0]);"
        "E = ellchangecurve(E, [E.a3 / E.a2, 0, 0, 0]); lift([1 - E.a1, -E.a2])"
    )
    assert list(map(int, found.to_family(found.diamond(3)(point)))) == list(expected)
    assert found.diamond(-1)(point) == point


@pytest.mark.parametrize(
    ("name", "p"),
    [("X0(7)", 2), ("X0(11)", 2), ("X0(11)", 3), ("X0(14)", 13), ("X0(23)", 2), ("X0(37)", 3), ("X0(35)", 11),
     ("X0(43)", 2), ("X0(38)", 3), ("X0(38)", 11), ("X0(42)", 5)],
)  # fmt: skip
def test_every_point_over_a_small_field_has_the_right_j_and_isogenous_j(name, p):
    """Many formulas are 0/0 here. The j at the two ends of each prime step must satisfy `polmodular`."""
    found = curve(name)
    points, fricke = points_from_equations(found, p), found.atkin_lehner(found.level)
    assert sorted(tuple(map(int, fricke(point, p))) for point in points) == sorted(points)
    assert all(fricke(fricke(point, p)) == point for point in points)
    pairs = [(found.j_map(point, p), found.j_map(fricke(point, p))) for point in points]
    assert sum(j == (1, 0) for j, _ in pairs) == sum(cusp.field.degree == 1 for cusp in found.cusps)
    first, *rest = map(int, pari.factor(found.level)[0])
    for point, (j, other) in zip(points, pairs, strict=True):
        if j != (1, 0):
            middle = found.j_map(found.atkin_lehner(first)(point, p))[0]
            for ell, x, y in ((first, j[0], middle), *((ell, middle, other[0]) for ell in rest if len(rest) == 1)):
                assert pari(f"substvec(polmodular({ell}), ['x, 'y], [{x}, {y}])") % p == 0


@pytest.mark.parametrize(("name", "p", "ell"), [("X0(43)", 2, 43), ("X0(11)", 5, 11), ("X0(23)", 3, 23)])
def test_the_points_over_the_supersingular_j_in_an_extension(name, p, ell):
    """Every subgroup is rational there, so the points over j are its subgroups up to automorphisms."""
    found = curve(name)
    field, points = points_over_extension(found, p, 2)
    over = Counter(str(found.j_map(point, field)) for point in points)
    assert over["(0, 1)"] == pari(f"mfdim([{p * ell}, 2], 1) - 2 * mfdim([{ell}, 2], 1) + 1")


@pytest.mark.parametrize("name", ["X0(36)", "X0(48)", "X0(64)", "X0(50)/w2", "X1(16)"])
def test_cusps_go_to_cusps_over_their_own_fields(name):
    found = curve(name)
    maps = [*found.involutions.values(), *list(found.degeneracy_maps().values())[-3:]]
    for cusp in found.cusps[-1:] + tuple(c for c in found.cusps if c.field.degree > 1)[:2]:
        for function in maps:
            with pytest.raises(mc.CuspError):
                mc.modular_curve(function.target.name).j_polynomial(function(cusp.coordinates))


def test_known_points_over_q_and_a_number_field():
    found = curve("X0(11)")
    j = sorted(found.j_map(point)[0] for point in ((5, 5), (5, -6), (16, 60)))
    assert j == [-11 * 131**3, -(2**15), -(11**2)]
    assert found.j_map((Fraction(5), fmpq(5))) == found.j_map((10, 10, 2))
    field = mc.NumberField([7, 0, 1])
    t = (47 + 45 * field.generator) / 2  # a root of t² − 47t + 4096, so j = −3375 at both ends
    line = curve("X0(2)")
    assert [line.j_map([-t * sign])[0] == -3375 for sign in (1, -1)].count(True) == 1
    assert curve("X0(2)+").j_polynomial(line.map_to("X0(2)+")([64]))[0] == 8000**2


def test_a_map_from_x1_in_a_characteristic_that_divides_its_denominators():
    found = curve("X0(37)+")
    point, quotients = pari_torsion_point(37, 41, 1)
    denominators = [c for step in found.from_x1.program.steps for c in step.cases[0].denominator.terms.values()]
    for p in (41, *(int(p) for c in denominators for p in pari.factor(c)[0] if 50 < p < 10**9)):
        point, quotients = pari_torsion_point(37, p, 1)
        assert found.j_polynomial(found.from_x1(point, p)) == expected_polynomial("X0(37)+", quotients, p)


def test_a_large_prime():
    p, found = 2**127 - 1, curve("X1(7)")
    image = found.map_to("X0(7)")([5], p)
    assert curve("X0(7)").j_map(image) == found.j_map([5], p)
    j = found.j_map([5])[0]
    assert int(found.j_map([5], p)[0]) == int(j.p) * pow(int(j.q), -1, p) % p


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: curve("X0(11)").j_map((1, 1)), mc.NotOnCurveError, "not a point of X0.11."),
        (lambda: curve("X0(43)").j_map((0, 0, 0)), mc.NotOnCurveError, "not a point"),
        (lambda: curve("X0(11)").j_map((5,)), mc.InputError, "coordinates x, y"),
        (lambda: curve("X0(11)").j_map((5.0, 5)), mc.InputError, "float"),
        (lambda: curve("X0(11)").j_map((5, 5), 6), mc.InputError, "prime"),
        (lambda: curve("X0(11)").j_map((nmod(5, 7), nmod(5, 13))), mc.InputError, "modulo 7, not in <F_13>"),
        (lambda: curve("X0(11)").j_map((Fraction(1, 7), 5), 7), mc.InputError, "no value modulo 7"),
        (lambda: curve("X0(2)").j_map([fq_default_ctx(3, 2).gen()], fq_default_ctx(5, 2)), mc.InputError, "modulo 3"),
        (
            lambda: curve("X0(11)").j_map((mc.NumberField([1, 0, 1])(5), mc.NumberField([2, 0, 1])(5))),
            mc.InputError,
            "another",
        ),
        (lambda: curve("X0(43)").j_map((1, 0, 0), 43), mc.MethodError, "bad reduction"),
        (lambda: curve("X0(11)").j_polynomial((0, 1, 0)), mc.CuspError, "cusp"),
        (lambda: curve("X0(10)").from_x1((2, 2)), mc.NotOnCurveError, "proper divisor"),
        (lambda: curve("X0(10)").from_x1((2, 3)), mc.NotOnCurveError, "order 10"),
        (lambda: curve("X0(5)").from_x1((0, 0)), mc.CuspError, "singular"),
        (lambda: curve("X1(7)").to_family((1, 0)), mc.CuspError, "cusp"),
        (lambda: curve("X0(12)").map_to("X0(5)"), mc.InputError, "no d does"),
        (lambda: curve("X0(12)").map_to("X0(6)", 3), mc.InputError, "d may be 1, 2"),
        (lambda: curve("X0(30)*").map_to("X0(30)"), mc.InputError, "no map"),
        (lambda: curve("X0(12)").atkin_lehner(2), mc.InputError, "prime to 12/Q"),
        (lambda: curve("X1(7)").atkin_lehner(7), mc.InputError, "diamond"),
        (lambda: curve("X1(12)").diamond(2), mc.InputError, "prime to N"),
        (lambda: curve("X0(11)").count_points(6), mc.InputError, "power of a prime"),
        (lambda: curve("X0(11)").count_points(121), mc.MethodError, "prime to its level"),
        (lambda: curve("X0(11)").count_points(2**61 - 1), mc.LimitError, "limit"),
        (lambda: curve("X0(11)").q_expansions(10**9), mc.LimitError, "limit"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize("ell", [2, 13, 11, 23, 37, 43, 67, 97])
def test_the_towers_have_their_standard_models_with_maps_both_ways(ell):
    model = built(ell)
    (u, v), quotients = pari_torsion_point(ell, P, 1)
    image = model.project(u, v, P)
    for part, point in ((model.x0, (image.y, *image.z, image.w)), (model.x0_plus, (image.y, *image.z))):
        standard = part.to_standard(point, P)
        assert standard == part.standard.from_x1((u, v), P)
        assert part.from_standard(standard) == point
        assert part.standard.j_polynomial(standard) == expected_polynomial(part.standard.name, quotients, P)
        with pytest.raises(mc.CuspError):
            part.from_standard(part.standard.cusps[0].coordinates)


def test_a_point_on_the_good_model_of_a_tower_becomes_a_j_invariant():
    plus = built(37).x0_plus
    y, z = plus.from_standard((0, 0))
    trace, norm = plus.a(y, z), plus.b(y, z)
    assert plus.standard.j_polynomial((0, 0)) == (norm, -trace, 1)
    assert trace * trace == 4 * norm
    assert any(pari(f"polclass({-d}) == 'x - ({trace / 2})") for d in (3, 4, 7, 11, 12, 16, 27, 28, 67))


def test_maps_that_do_not_meet_are_refused():
    x0, x1, tower = mc.modular_curve("X0(11)"), mc.modular_curve("X1(11)"), mc.load_model(11).x0
    w11, two, three = x0.atkin_lehner(11), mc.modular_curve("X0(2)"), mc.modular_curve("X0(3)")
    other_equation = replace(w11, source=replace(w11.source, equations=x1.equations))
    for first, second in (
        (w11, mc.modular_curve("X0(37)").j_map),
        (w11, x1.j_map),
        (w11, tower.to_standard),
        (w11, other_equation),
        (two.atkin_lehner(2), three.j_map),  # two lines
        (x0.j_map, two.j_map),
        (x1.diamond(2), x0.from_x1),  # the second starts from (u, v)
        (x1.to_family, mc.modular_curve("X0(13)").from_x1),
    ):
        with pytest.raises(mc.InputError, match="do not meet"):
            first.then(second)
    with pytest.raises(mc.InputError, match="only by another"):
        w11.then(abs)


def test_maps_that_meet_compose_wherever_their_curves_came_from():
    x0, x1, tower = mc.build_curve("X0(11)"), mc.modular_curve("X1(11)"), mc.load_model(11).x0
    loaded, w11 = mc.load_curve(x0.save(".")[0]), x0.atkin_lehner(11)
    for j_map in (loaded.j_map, tower.from_standard.then(tower.to_standard).then(x0.j_map)):
        assert w11.then(j_map)((5, -6)) == (-121, 1)
    assert w11.then(loaded.j_map).then(mc.modular_curve("X0(1)").j_map)((5, -6)) == (-121, 1)
    point = next(point for point in x1.points_over(23) if point.kind != "cusp")
    assert x1.to_family.then(loaded.from_x1)(point) == x1.map_to(x0)(point)
