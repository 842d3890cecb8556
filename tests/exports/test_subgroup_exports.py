"""Every kind of model of X_H is exported, and the exports agree with the library."""

import math
import re
import runpy
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from flint import fmpq, fmpq_poly, nmod
from oracles import pari

import modcurves as mc
from modcurves.arithmetic.functions import integer_ring
from modcurves.curves.models import CurveModel
from modcurves.curves.names import parse_name, stem
from modcurves.exports.latex import curve_name
from modcurves.exports.picture import check_plane, curve_figure
from modcurves.fields.algebraic import Algebraic

CUBIC, COVER = "XH(9;[4,8,3,5],[5,2,8,4])", "XH(12;[2,5,1,11],[6,5,1,3],[7,2,2,5])"
QUARTIC = "XH(8;[1,0,7,7],[1,7,1,2])"  # it has real points, unlike Xns(7)
KINDS = {
    "Xns+(7)": "line",
    "5B.4.1": "line",
    "Xns(5)": "conic",
    "Xns+(11)": "weierstrass",
    "Xns(7)": "hyperelliptic",
    "Xsp+(11)": "hyperelliptic",
    "Xns+(13)": "canonical",
    CUBIC: "normal",
    COVER: "cover",
}
curve_named = cache(mc.build_curve)


def plain(x):
    return Fraction(int(x.p), int(x.q)) if isinstance(x, fmpq) else x


def in_gp(x):
    if isinstance(x, Algebraic):
        return f"Mod(Polrev({x.coefficients()}, 'a), Polrev({fmpq_poly(x.modulus).coeffs()}, 'a))"
    return f"Mod({x}, {x.modulus()})" if isinstance(x, nmod) else "oo" if x is math.inf else str(x)


@cache
def cases(name):
    """Each rational point, cusp and point over two finite fields, with the library's j."""
    curve = curve_named(name)
    primes = [p for p in (17, 19, 23) if p not in curve.bad_primes][:2]
    finite = [point for p in primes for point in curve.points_over(p)]
    assert finite
    points = [*curve.rational_points(3), *(cusp.coordinates for cusp in curve.cusps), *finite]
    return [(tuple(P), j[0] if (j := curve.j_map(P))[1] != 0 else math.inf) for P in points]


@pytest.mark.parametrize("name", KINDS)
def test_gp_agrees_with_the_library(name):
    curve, prefix = curve_named(name), stem(parse_name(name))
    assert curve.kind == KINDS[name]
    Path("curve.gp").write_text(curve.export("gp", height=3), encoding="ascii")
    pari(f'read("{Path("curve.gp").resolve()}"); 0')
    for point, j in cases(name):
        written = f"[{', '.join(map(in_gp, point))}]"
        assert pari(f"{prefix}_j_map({written}) == {in_gp(j)}"), point
        assert pari(f"!#[c | c <- call({prefix}_closure, {written}), c != 0]"), point
    values = [math.inf if P.kind == "cusp" else curve.j_map(P)[0] for P in curve.rational_points(3)]
    assert pari(f"apply({prefix}_j_map, {prefix}_points) == [{', '.join(map(in_gp, values))}]")
    assert mc.subgroup(int(pari(f"{prefix}_level")), str(pari(f"{prefix}_generators"))) == curve.subgroup


@pytest.mark.parametrize("name", KINDS)
def test_the_module_agrees_with_the_library(name):
    curve = curve_named(name)
    file, script = curve.save(".")
    module, size = runpy.run_path(str(script)), len(curve.variables)
    assert mc.load_curve(file).equations == curve.equations
    assert mc.subgroup(module["LEVEL"], module["GENERATORS"]) == curve.subgroup
    assert not {"from_x1", "FROM_X1", "atkin_lehner"} & set(module)
    for point, j in cases(name):
        scaled = [2**weight * x for x, weight in zip(point, curve.j_map.source.weights, strict=True)]
        assert module["j_map"](*map(plain, point)) == module["j_map"](*map(plain, scaled)) == plain(j), point
        if len(point) == size or point[-1] == 1:
            assert all(value == 0 for value in module["equations"](*map(plain, point[:size])))


@pytest.mark.parametrize("name", KINDS)
def test_the_other_texts_hold_the_group_and_no_map_from_x1(name):
    curve, prefix = curve_named(name), stem(parse_name(name))
    sage, magma, short, full = (curve.export(system, 3) for system in ("sage", "magma", "latex", "latex-full"))
    compile(sage, "curve.sage", "exec")
    for text in (sage, magma):
        assert text.isascii()
        assert f"{prefix}_generators" in text
        assert f"{prefix}_from_x1" not in text
    for page in (short, full, curve._repr_latex_()):
        assert page.isascii()
        assert page.count("{") == page.count("}")
        assert re.findall(r"\\begin\{(\w+)", page).count("smallmatrix") == len(curve.subgroup.generators)
        assert "X_1" not in page
    assert "Too long" not in full
    assert ("proves that it has no rational point" in short) == curve.rational_points(3).complete


@pytest.mark.parametrize("name", ["Xns+(11)", "Xsp+(11)", "Xns+(13)", CUBIC, QUARTIC])
def test_a_plane_model_with_real_points_is_drawn(name):
    (axes,) = curve_named(name).plot(3).axes
    assert len(axes.collections[0].get_paths()[0].vertices) > 100


@pytest.mark.parametrize(
    ("name", "cause"),
    [("Xns+(7)", "is a line"), (COVER, "cover of a conic"), ("Xns(5)", "no real point"), ("Xns(7)", "no real point")],
)
def test_what_cannot_be_drawn_is_refused(name, cause):
    with pytest.raises(mc.MethodError, match=cause):
        curve_named(name).plot()


def test_a_conic_with_real_points_and_no_rational_one_is_drawn_whole():
    x1, x2, x3 = integer_ring("x1", "x2", "x3").gens()
    check_plane(model := CurveModel("XH(6;)", "conic", 0, ("x1", "x2", "x3"), (x1**2 + x2**2 - 21 * x3**2,)))
    vertices = curve_figure(model, None).axes[0].collections[0].get_paths()[0].vertices
    assert abs(vertices).max(axis=0) == pytest.approx([21**0.5] * 2, abs=0.01)


def test_every_family_has_a_name_in_tex():
    assert list(map(curve_name, ["Xsp(7)", "XS4(13)", "X(7)", "X1(2,14)", "XDelta(29;12)", "X0(5)x7B"])) == [
        r"X_{\mathrm{sp}}(7)",
        "X_{S_4}(13)",
        "X(7)",
        "X_1(2,14)",
        r"X_{\Delta}(29;12)",
        r"X_0(5) \times_{X(1)} X_{\mathrm{7B}}",
    ]
