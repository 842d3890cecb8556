"""Exported maps answer wherever the library does: where a formula is 0/0, at infinity, and at the cusps."""

import math
import re
import runpy
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from itertools import product
from pathlib import Path

import pytest
import sympy
from flint import fmpq, nmod
from oracles import pari

import modcurves as mc
from modcurves.curves.family import Family
from modcurves.exports.languages import export
from modcurves.exports.objects import Exhibit
from modcurves.fields.algebraic import Algebraic

curve_named = cache(mc.build_curve)
NAMES = [
    *("X0(1)", "X0(2)", "X0(3)+", "X0(9)", "X0(6)*", "X0(11)", "X0(14)", "X0(37)+", "X0(22)", "X0(22)/w11", "X0(37)"),
    *("X0(30)", "X0(43)", "X0(67)+", "X0(97)+", "X0(38)", "X1(4)", "X1(7)", "X1(11)", "X1(13)", "X1(17)"),
]
CUSP = "cusp"


def read_gp(text):
    Path("curve.gp").write_text(re.sub(r"^(ell|r|a|b|R|F|Delta) =", r"gp_\1 =", text, flags=re.MULTILINE))
    pari(f'read("{Path("curve.gp").resolve()}"); 0')


def in_gp(value):
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(in_gp, value))}]"
    if isinstance(value, Algebraic):
        return f"Mod(Polrev({value.coefficients()}, 'a), Polrev({value.modulus.coeffs()}, 'a))"
    if isinstance(value, nmod):
        return f"Mod({value}, {value.modulus()})"
    return "oo" if value is math.inf else str(value)


def points_of(curve, source, p):
    """Over Q and number fields the special points and a few more, or with a prime every point over F_p."""
    if isinstance(source, Family):
        values = [nmod(x, p) for x in range(p)] if p else list(map(fmpq, range(-2, 5)))
        return list(product(values, repeat=2))
    if p:
        return [tuple(point) for point in curve.points_over(p) if point]
    cusps = [cusp.coordinates for cusp in curve.cusps if cusp.coordinates and cusp.field.degree in (2, 3)]
    special = [point for d in (-3, -4) for point in curve.cm_points(d, 2)]
    return [tuple(point) for point in (*curve.rational_points(3), *special, *cusps[:2]) if point]


def expected(arrow, point):
    """The library's image as an export writes it, or CUSP, or None where the library refuses for another cause."""
    try:
        image = arrow.map(point)
    except mc.CuspError:
        return CUSP
    except mc.ModcurvesError:
        return None
    if arrow.target == "number":
        return math.inf if image[1] == 0 else image[0]
    if arrow.target == "polynomial":
        return CUSP if image[-1] == 0 else image
    return image[:-1] if len(image) > len(arrow.map.target.variables) and image[-1] != 0 else image


def cases(curve, arrows=None):
    p = 13 if curve.kind == "plane" else 5 if 7 in curve.bad_primes else 7
    points = cache(lambda is_family, prime: points_of(curve, Family.of(1) if is_family else None, prime))
    for arrow in arrows or Exhibit(curve._curve).arrows:
        # An export multiplies j out on a line, and the reference must not.
        arrow = arrow._replace(map=curve.j_map) if arrow.target in ("number", "polynomial") else arrow
        for prime in (0, p):
            for point in points(isinstance(arrow.map.source, Family), prime):
                yield arrow, point, expected(arrow, point)


def check_gp(arrow, point, image):
    call = f"{arrow.name}({in_gp(point)})"
    if image in (None, CUSP):
        refusal = str(pari(f'iferr({call}; "answered", e, Str(e), errname(e) == "e_USER")'))
        assert refusal != "answered" and (image is None or CUSP in refusal), call
    elif arrow.target == "polynomial":
        assert pari(f"Vecrev({call}) == {in_gp(image)}"), call
    else:
        is_origin = arrow.map.target.kind == "weierstrass" and len(image) == 3
        assert pari(f"{call} == {'[0]' if is_origin else in_gp(image)}"), call


def check_module(module, arrow, point, image):
    def plain(x):
        return Fraction(int(x.p), int(x.q)) if isinstance(x, fmpq) else x

    name = re.search("(j_|involution_|from_x1|to_family)([0-9]*)", arrow.name)
    function = partial(module["atkin_lehner"], int(name[2])) if name[2] else module[name[1].replace("j_", "j_map")]
    if image == CUSP:
        with pytest.raises(ValueError, match=CUSP):
            function(*map(plain, point))
    elif image is not None:
        found = function(*map(plain, point))
        if arrow.map.target.kind == "canonical":
            found = tuple(x / next(x for x in reversed(found) if x != 0) for x in found)
        assert found == (tuple(map(plain, image)) if isinstance(image, tuple) else plain(image)), (arrow.name, point)


@pytest.mark.parametrize("name", NAMES)
def test_gp_and_the_module_agree_with_the_library_at_every_point(name):
    curve, answered = curve_named(name), 0
    read_gp(curve.export("gp", points=False))
    module = runpy.run_path(str(curve.save(".")[1]))
    for arrow, point, image in cases(curve):
        check_gp(arrow, point, image)
        check_module(module, arrow, point, image)
        answered += image not in (None, CUSP)
    assert answered


def test_the_known_values_of_j_on_x0_11():
    curve = curve_named("X0(11)")
    read_gp(curve.export("gp", height=20))
    j_map = runpy.run_path(str(curve.save(".")[1]))["j_map"]
    values = {(5, 5): -32768, (5, -6): -24729001, (16, 60): -121, (16, -61): math.inf, (0, 1, 0): math.inf}
    assert {point: j_map(*point) for point in values} == values
    assert pari(f"apply(X0_11_j_map, {in_gp(list(values))}) == {in_gp(list(values.values()))}")
    assert pari("X0_11_w11([0]) == [16, -61] && X0_11_w11([16, -61]) == [0] && X0_11_j_map([10, 10, 2]) == -32768")
    assert pari("X0_11_j_map_formula(16, 60) == [-121]")


def test_a_limit_is_refused_off_the_curve_and_in_numbers_that_cannot_tell_zero():
    curve = curve_named("X0(11)")
    read_gp(curve.export("gp", points=False))
    module = runpy.run_path(str(curve.save(".")[1]))
    for point, cause in (
        ((6, -1), "not a point"),
        ((1, 1, 0), "not a point"),
        ((0, 0, 0), "not a point"),
        ((5.0, 5.0), "exact"),
        ((nmod(5, 11), nmod(5, 11)), "bad reduction"),
    ):
        with pytest.raises(ValueError, match=cause):
            module["j_map"](*point)
        with pytest.raises(Exception, match=cause):
            pari(f"X0_11_j_map({in_gp(point)})")
    with pytest.raises(ValueError, match="exact"):
        module["j_map"](sympy.sqrt(2), 1, 0)
    assert module["j_map"](sympy.Integer(5), 5) == -32768
    x, y = sympy.symbols("x y")
    assert module["j_map"](x, y).subs({x: 16, y: 60}) == -121


@pytest.mark.parametrize("ell", [2, 3, 5, 7])
def test_the_projection_of_a_tower_answers_at_every_rational_point(ell):
    model, answered = mc.load_model(ell), 0
    read_gp(export("gp", [], model))
    project = runpy.run_path(str(model.save(".")[1]))["project"]
    for u, v in product(range(-6, 7), repeat=2):
        with suppress(mc.CuspError, mc.NotOnCurveError):
            image = model.project(u, v, 0)
            values = [image.y, image.w, image.j, image.j_isogenous]
            assert list(map(str, project(u, v).values())) == list(map(str, values))
            assert pari(f"x1_to_x0({u}, {v}) == {in_gp(values)}")
            answered += 1
    assert answered


def test_a_formula_that_vanishes_on_the_whole_curve_modulo_p_is_refused():
    curve = curve_named("X0(11)")
    read_gp(curve.export("gp", points=False))
    assert curve.j_map((0, 0), 2) == (1, 1)  # the library lifts the point, where j = −121
    with pytest.raises(Exception, match="or near it"):
        pari("X0_11_j_map([0, 0] * Mod(1, 2))")
    with pytest.raises(ValueError, match="or near it"):
        runpy.run_path(str(curve.save(".")[1]))["j_map"](nmod(0, 2), nmod(0, 2))


@pytest.mark.parametrize("ell", [2, 7, 11, 37, 43])
def test_the_maps_to_a_tower_and_back_answer_at_every_point(ell):
    exhibits = [exhibit for exhibit in mc.load_model(ell)._exhibits(with_maps=True) if exhibit.tower_maps]
    read_gp(export("gp", exhibits))
    for exhibit in exhibits:
        *_, there, back = exhibit.arrows
        images = set()
        for _, point, image in cases(curve_named(exhibit.curve.model.name), [there]):
            check_gp(there, point, image)
            images.add(image in (None, CUSP))
            if image not in (None, CUSP):
                check_gp(back, image, expected(back, image))
        assert images == {False, True}
