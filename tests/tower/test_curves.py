"""The three curves and their maps, against PARI and against their definitions."""

from contextlib import suppress
from itertools import islice, product

import pytest
from flint import fmpq, fmpq_mpoly, fmpz_mpoly, fmpz_poly, nmod
from helpers import built
from oracles import on_curve, pari, pari_field, pari_genera_and_pole_order, pari_isogeny, to_pari

import modcurves as mc
from modcurves.arithmetic.functions import RationalFunction, evaluate
from modcurves.arithmetic.qexpansions import eta_product, euler_polynomial
from modcurves.arithmetic.series import Series
from modcurves.fields.prime import prime_field
from modcurves.forms import tate
from modcurves.tower.invariants import invariant_forms, invariant_steps
from modcurves.tower.projection import _evaluations
from modcurves.weierstrass.equation import Weierstrass

QUICK_LEVELS = (37, 43, 53, 61, 67, 73, 97, 109, 137, 181)


@pytest.mark.parametrize("ell", [*mc.FIFTEEN_LEVELS, *QUICK_LEVELS])
def test_a_level_is_proven_and_agrees_with_pari(ell):
    model = mc.load_model(ell)
    assert [str(check) for check in model.verify() if not check.passed] == []
    plus = model.x0_plus
    assert (model.x1.genus, model.x0.genus, plus.genus, plus.pole_order) == pari_genera_and_pole_order(ell)
    assert model.atkin.degrees() == (2 * plus.pole_order, ell + 1)
    assert isinstance(model.a, fmpq_mpoly if plus.genus else fmpz_poly)
    for seed in range(1, 4 if ell > 3 else 0):
        u, v, j, other = pari_isogeny(ell, 1000003, seed)
        image = model.project(u, v, 1000003)
        assert (image.j, image.j_isogenous) == (j, other)
        assert model.atkin(j, image.y) % 1000003 == model.atkin(other, image.y) % 1000003 == 0


@pytest.mark.parametrize("ell", [5, 7, 11, 13])
def test_r_is_paris_division_polynomial(ell):
    value = pari(f"subst(elldivpol(ellinit([1 - 'u, -'v, -'v, 0, 0]), {ell}), 'x, 0)")
    assert str(value / to_pari(built(ell).x1.equation)).lstrip("-") == f"v^{ell * ell // 3}"


def test_the_reduced_models_have_sutherlands_degrees():
    degrees = {11: (2, 2), 13: (3, 2), 17: (4, 4), 19: (5, 5), 23: (7, 7), 29: (12, 11), 31: (13, 13)}
    assert {ell: mc.load_model(ell).x1.reduced.equation.degrees() for ell in degrees} == degrees


def test_equations_past_the_fifteen_are_expanded_on_request():
    x1, (u, v, _, _) = mc.load_model(37).x1, pari_isogeny(37, 10007, 1)
    assert x1.saved_equation is None
    assert x1.equation(u, v) % 10007 == 0
    assert evaluate(x1.reduced.equation, [f(nmod(u, 10007), nmod(v, 10007)) for f in x1.reduced.from_family]) == 0
    with pytest.raises(mc.LimitError, match="recurrence"):
        _ = built(131).x1.equation


@pytest.mark.parametrize("ell", [5, 11, 17, 41])
def test_the_diamond_map_multiplies_the_point_and_has_its_order(ell):
    diamond, p = mc.load_model(ell).x1.diamond, 100003
    u, v, _, _ = pari_isogeny(ell, p, 1)
    expected = pari(
        f"my(E = ellinit([1 - {u}, -{v}, -{v}, 0, 0], {p}), P = ellmul(E, [0, 0], {diamond.multiplier}));"
        "E = ellchangecurve(E, [1, P[1], 0, P[2]]); E = ellchangecurve(E, [1, 0, E.a4 / E.a3, 0]);"
        "E = ellchangecurve(E, [E.a3 / E.a2, 0, 0, 0]); lift([1 - E.a1, -E.a2])"
    )
    orbit = [(nmod(u, p), nmod(v, p))]
    for _ in range(diamond.order):
        orbit.append(diamond.map(*orbit[-1]))
    assert list(map(int, orbit[1])) == list(expected)
    assert [k for k, point in enumerate(orbit) if point == orbit[0]] == [0, (ell - 1) // 2]


@pytest.mark.parametrize("ell", [5, 13, 23])
def test_the_invariants_have_the_series_that_the_proof_takes_for_them(ell):
    """On the branch the formulas give the series, up to a common factor to the power of the weight."""
    indices = list(range(1, ell // 2 + 1))
    values = invariant_steps(ell, indices).finish().run(*tate.branch(ell, 120))
    forms = invariant_forms(ell, indices, 120)
    scale = values["T1"] / forms["T1"].series
    for name, form in forms.items():
        assert (values[name] / scale ** (form.weight // 2) - form.series).vanishes_through(60)


@pytest.mark.parametrize("ell", [2, 3])
def test_the_same_at_the_levels_with_no_tate_form(ell):
    forms = invariant_forms(ell, [1], 60)
    b2, c4 = forms["T1"].series, (forms["E4p"].series - forms["E4m"].series) / (2 * ell**2)
    u = b2 / 4
    if ell == 3:  # scale so that a₁ = 1
        forms = {name: type(f)(f.weight, f.character, f.series / b2 ** (f.weight // 2)) for name, f in forms.items()}
        u, c4 = b2**0, c4 / b2**2
    v = (16 * u * u - c4) / 48 if ell == 2 else (1 - c4) / 24
    values = invariant_steps(ell, [1]).finish().run(u, v)
    assert all((values[name] - form.series).vanishes_through(40) for name, form in forms.items())


@pytest.mark.parametrize("ell", [5, 7, 13])
def test_t_is_the_eta_quotient(ell):
    values = built(ell).x1.to_x0(*tate.branch(ell, 80))
    eta = Series(euler_polynomial(60), 60)
    expected = (eta / eta.inflated(ell)) ** (24 // (ell - 1)) * Series([1], 59, -1)
    assert (built(ell).x0.hauptmodul.t(*values[:2]) - expected).vanishes_through(40)
    assert eta_product(ell, 12, 20).valuation == (ell + 1) // 2


@pytest.mark.parametrize(
    ("ell", "p"),
    [
        (2, 3),
        (2, 5),
        (3, 2),
        (3, 7),
        (5, 2),
        (5, 5),
        (5, 11),
        (7, 13),
        (11, 11),
        (13, 29),
        (19, 43),
        (37, 47),
        (47, 53),
    ],
)
def test_every_point_of_a_small_plane_is_carried_down_or_refused_for_the_right_reason(ell, p):
    model, carried = mc.load_model(ell), 0
    for u, v in product(range(p), repeat=2):
        curve = list(tate.family(ell, u, v))
        try:
            image = model.project(u, v, p)
        except mc.NotOnCurveError:
            assert model.x1.equation(u, v) % p != 0
        except mc.CuspError:
            assert model.x1.equation(u, v) % p == 0
            assert on_curve(curve, "#E", p) == 0
        else:
            assert on_curve(curve, "ellorder(E, [0, 0])", p) == ell
            assert str(image.j_isogenous) == str(on_curve(curve, "lift(ellinit(ellisogeny(E, [0, 0], 1)).j)", p))
            assert model.atkin(image.j, image.y) % p == model.x0.equation(image.y, *image.z, image.w) % p == 0
            carried += 1
    assert carried


@pytest.mark.parametrize(("ell", "p"), [(37, 41), (37, 38677), (43, 43)])
def test_a_point_at_which_every_formula_fails_is_lifted(ell, p):
    model = mc.load_model(ell)
    for seed in (1, 2):
        u, v, j, other = pari_isogeny(ell, p, seed)
        with pytest.raises(mc.UndefinedError, match="no value"):
            model.x1.to_x0(nmod(u, p), nmod(v, p))
        image = model.project(u, v, p)
        point = [nmod(x, p) for x in (image.y, *image.z, image.w)]
        assert (image.j, image.j_isogenous) == (j, other)
        assert [model.x0.j(*point), model.x0.j_isogenous(*point)] == [j, other]
        assert all(evaluate(f, point[:-1]) == 0 for f in model.x0_plus.relations)


@pytest.mark.parametrize(("ell", "p"), [(2, 5), (7, 13), (11, 23), (37, 10007)])
def test_lifting_gives_what_the_formulas_give(ell, p):
    model = mc.load_model(ell)
    u, v = pari_isogeny(ell, p, 1)[:2] if ell > 3 else (1, 2)
    field = prime_field(p)
    direct, *lifted = islice(_evaluations(model.x1, model.x0, (field.element(u), field.element(v)), field), 4)
    assert direct.keys() >= set(model.x1.to_x0.outputs)
    assert lifted[-1] == direct


@pytest.mark.parametrize(("ell", "u", "v"), [(2, 1, -3), (3, fmpq(1, 2), 5), (5, fmpq(2, 3), fmpq(2, 3)), (7, 6, 18)])
def test_project_works_over_the_rationals(ell, u, v):
    image, curve = built(ell).project(u, v, 0), list(tate.family(ell, u, v))
    expected = on_curve(curve, "[E.j, ellinit(ellisogeny(E, [0, 0], 1)).j]")
    assert [str(image.j), str(image.j_isogenous)] == list(map(str, expected))
    assert evaluate(built(ell).x0.equation, [image.y, image.w]) == 0
    assert built(ell).x0.hauptmodul.j(image.t) == image.j


def test_project_works_over_a_number_field():
    a = mc.NumberField([1, 0, 1]).generator
    image = built(5).project(a, a, 0)  # this curve has j = 1728, and the kernel is that of 2 ± i
    assert (image.j, image.j_isogenous, image.t) == (1728, 1728, built(5).x0.hauptmodul.t(image.y, image.w))


@pytest.mark.parametrize(("ell", "p"), [(2, 3), (5, 3), (7, 3), (11, 5), (13, 3)])
def test_project_works_over_the_quadratic_field(ell, p):
    model, carried = mc.load_model(ell), 0
    for u, v in product(product(range(p), repeat=2), repeat=2):
        with suppress(mc.NotOnCurveError, mc.CuspError):
            image = model.project(u, v, p)
            x, y, j, other = (pari(f"{a} + {b} * {pari_field(p)}") for a, b in (u, v, image.j, image.j_isogenous))
            invariants = pari("a -> my(E = ellinit(a)); [E.j, ellinit(ellisogeny(E, [0, 0], 1)).j]")
            assert list(invariants(list(tate.family(ell, x, y)))) == [j, other]
            carried += 1
    assert carried


@pytest.mark.parametrize("arguments", [((1, 2, 3), 1, 7), ((1.0, 2), 1, 7), (0.5, 0.5, 0), (nmod(2, 7), 2, 0)])
def test_project_refuses_what_is_in_no_field(arguments):
    with pytest.raises(mc.InputError, match=r"must be|but p is 0"):
        built(5).project(*arguments)


def test_project_takes_any_p():
    p = 2**127 - 1
    image = built(7).project(5**2 - 5, 5**3 - 5**2, p)
    assert built(7).classical(image.j, image.j_isogenous) % p == built(7).atkin(image.j, image.y) % p == 0


@pytest.mark.parametrize("ell", [37, 43, 53, 61, 79, 83, 89, 101, 131])
def test_genus_one_quotients_are_minimal_models_of_conductor_ell_and_rank_one(ell):
    curve = to_pari(built(ell).x0_plus.smooth.equations[0]).substvec(["s", "t"], ["x", "y"]).ellfromeqn()
    assert list(on_curve(curve, "[ellglobalred(E)[1], ellrootno(E), abs(E.disc)]")) == [ell, -1, ell]
    if ell == 37:
        assert str(built(37).x0_plus.smooth.equations[0]) == "-s^3 + s + t^2 + t"  # the curve 37a


@pytest.mark.parametrize("ell", [67, 73])
def test_genus_two_quotients_have_conductor_ell_squared(ell):
    sextic = -to_pari(built(ell).x0_plus.smooth.equations[0]).substvec(["s", "t"], ["x", 0])
    conductor = int(pari.genus2red(sextic)[0])
    assert conductor == ell * ell


def test_canonical_models_have_petris_generators():
    degrees = {ell: [int(e.total_degree()) for e in built(ell).x0_plus.smooth.equations] for ell in (97, 137, 157, 181)}
    assert degrees == {97: [4], 137: [2, 3], 157: [2, 2, 2], 181: [2, 2, 2, 3, 3]}  # level 181 is trigonal


def test_the_papers_level_eleven_models_are_isomorphic_to_ours():
    model = built(11)

    def vanishes(function, equation):
        return (function.numerator % equation).is_zero() and not (function.denominator % equation).is_zero()

    s, t = RationalFunction.gens("s", "t")
    paper_s, paper_t = (s**3 + s * t) / t**2, s**2 / (s**2 - s - t)
    equation = model.x1.smooth.equation
    assert vanishes(paper_t**2 - paper_t - paper_s**3 + paper_s**2, equation)
    u = (paper_t - 1) * (paper_s + paper_t - 1) / paper_s
    assert all(vanishes(f - g, equation) for f, g in zip(model.x1.smooth.to_family, (u, u * paper_t), strict=True))

    y, our_w = RationalFunction.gens("y", "w")
    z = (y**2 + 2 * y + our_w - 14) / 2
    w = (182 * y**2 + 1816 * y + 60 * our_w + 4454) / (y**2 + 2 * y - our_w - 46)
    equation = model.x0.equation
    assert vanishes(Weierstrass(0, -1, -1, -10, -20).equation(z, w), equation)
    above = z**4 + 12 * z**3 - 8 * z**2 * w - 114 * z**2 + 40 * z * w + 140 * z - 32 * w + 217
    j = above**3 / ((-5 * z + w + 19) * (4 * z**2 - z * w - 29 * z + 4 * w + 51) ** 2)
    assert vanishes(j - model.x0.j, equation)  # both have degree 12, so the map has degree 1


@pytest.mark.parametrize(("ell", "d"), [(2, -1), (3, -2), (5, 3), (7, -7), (13, -1)])
def test_nabla_is_where_fricke_and_conjugation_agree(ell, d):
    variety, line = mc.nabla_variety(ell, d), built(ell).x0.hauptmodul
    assert variety.contains_norm_conic()
    j = to_pari(line.j.numerator) / to_pari(line.j.denominator)
    norm, ratios = -int(variety.norm_conic[0, 0]), set()
    for x, y in ((1, 2), (3, -1), (4, 7)):
        t, conjugate = (pari(f"Mod({x} + {sign * y} * 'r, 'r^2 - ({d}))") for sign in (1, -1))
        value = ((j.subst("t", norm / t) - j.subst("t", conjugate)) * t**ell * conjugate).lift()
        ratios.add(tuple(str(value.polcoef(k) / int(f(x, y))) for k, f in enumerate(variety.equations)))
    assert len(ratios) == 1
    assert isinstance(variety.norm_conic, fmpz_mpoly)
    assert line.fricke(fmpq(1)) == norm
