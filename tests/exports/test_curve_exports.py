"""Curves as objects in other systems. The GP output is run, and its maps are compared with the library's."""

import re
from contextlib import suppress
from functools import cache
from itertools import combinations, product
from pathlib import Path

import pytest
from flint import nmod
from oracles import pari

import modcurves as mc
from modcurves.arithmetic.functions import integer_ring
from modcurves.curves.between import all_quotients
from modcurves.curves.names import stem
from modcurves.exports.objects import Exhibit
from modcurves.exports.spelling import Sage
from modcurves.forms import tate

curve_named = cache(mc.build_curve)
NAMES = ["X0(6)", "X0(6)*", "X0(11)", "X0(37)", "X0(37)+", "X0(43)", "X1(7)", "X1(11)", "X1(17)"]


def _order_condition(level):
    """It vanishes where the order of P divides the level."""
    program = tate.recurrence(level)
    return lambda u, v, p: v and int(program(nmod(u, p), nmod(v, p))[0])


def _read(text):
    Path("curve.gp").write_text(re.sub(r"^(ell|r|a|b|R|F|Delta) =", r"gp_\1 =", text, flags=re.MULTILINE))
    pari(f'read("{Path("curve.gp").resolve()}"); 0')


def _in_gp(arrow, point, p):
    """The image as a list of residues, or None if the export refuses."""
    spelled = {"number": "[{}]", "polynomial": "Vecrev({})"}.get(arrow.target, "{}")
    call = spelled.format(f"{arrow.name}({list(point)} * Mod(1, {p}))")
    if arrow.target == "number" and pari(f'iferr({call} == [oo], e, 0, errname(e) == "e_USER")'):
        return [1, 0]
    return list(pari(f'iferr(lift({call}), e, [], errname(e) == "e_USER")')) or None


@pytest.mark.parametrize("name", NAMES)
def test_a_map_in_gp_refuses_or_gives_the_librarys_value(name):
    curve = curve_named(name)
    _read(curve.export("gp", points=False))
    for arrow in Exhibit(curve._curve).arrows:
        source, answered = arrow.map.source, 0
        equations = [_order_condition(curve.level)] if arrow.name.endswith("from_x1") else []
        function = curve.j_map if arrow.target in ("number", "polynomial") else arrow.map
        for p in (13, 19, 31, 47, 53):  # until the curve has a point that is no cusp
            last = [2] if source.kind == "canonical" else range(p)
            for point in product(*[range(p)] * (len(source.variables) - 1), last):
                if any(f(*point) % p for f in source.equations) or any(f(*point, p) for f in equations):
                    assert sum(point) > 5 or _in_gp(arrow, point, p) is None
                    continue
                expected = None
                with suppress(mc.ModcurvesError):
                    expected = list(map(int, function(point, p)))
                if (found := _in_gp(arrow, point, p)) is not None:
                    found = [0, 1, 0] if found == [0] and arrow.map.target.kind == "weierstrass" else found
                    assert expected in (found, [*found, 1]), (arrow.name, point, p)
                    answered += 1
            if answered:
                break
        assert answered, arrow.name


def test_gp_gets_curves_and_points_that_its_own_functions_take():
    for name in ("X0(11)", "X0(37)", "X0(43)"):
        _read(curve_named(name).export("gp", height=20))
    assert pari("ellglobalred(X0_11)[1] == 11 && #X0_11_points == elltors(X0_11)[1]")
    assert pari("vecmin(ellisoncurve(X0_11, X0_11_points))")
    assert pari("Set([P | P <- X0_37_points, #P == 2]) == Set(hyperellratpoints(X0_37, 20))")
    assert pari("Set([-polcoef(row[4], 0) | row <- X0_37_point_table, row[4]]) == Set([-7*11^3, -7*137^3*2083^3])")
    assert pari('[row[3..4] | row <- X0_43_point_table, row[2] == "cm"] == [[-43, polclass(-43, 0, \'x)]]')
    assert pari("X0_37_j_map([2, 0, 2])") == -7 * 137**3 * 2083**3
    with pytest.raises(Exception, match="bad reduction"):
        pari("X0_11_w11([5, 5] * Mod(1, 11))")


def test_a_tower_brings_its_standard_models_with_maps_to_its_coordinates():
    _read(mc.load_model(11).export("gp"))
    assert pari("[ellglobalred(E)[1] | E <- [X0_11, X1_11]] == [11, 11] && X0_11.j != X1_11.j")
    x = next(x for x in range(20, 99) if pari(f"#ellordinate(X0_11, Mod({x}, 101))"))
    point = f"my(P = [{x}, ellordinate(X0_11, Mod({x}, 101))[1]], Q = X0_11_to_tower(P))"
    assert pari(f"{point}; substvec(x0_j, ['y, 'w], Q) == X0_11_j_map(P) && X0_11_from_tower(Q) == P")


@pytest.mark.parametrize("name", NAMES)
def test_sage_and_magma_define_every_name(name):
    curve = curve_named(name)
    sage, magma = (curve.export(system, height=2) for system in ("sage", "magma"))
    compile(sage, "curve.sage", "exec")
    exhibit = Exhibit(curve._curve)
    maps = [each for arrow in exhibit.arrows for each in (arrow.name, arrow.alias) if each]
    for each in (*(exhibit.name + end for end in ("", "_curve", "_points")), *maps):
        assert f"\n{each} = " in sage
        assert f"\n{each} := " in magma
    code = re.sub("//.*", "", magma)
    assert all(code.count(a) == code.count(b) for a, b in ("()", "[]", "<>", ("function(", "end function;")))
    assert (sage + magma).isascii()
    assert all("search proves no list complete" in re.sub(r"\n(#|//)", "", text) for text in (sage, magma))


@pytest.mark.parametrize("system", ["gp", "sage", "magma"])
def test_two_curves_share_only_the_short_name_of_an_involution(system):
    groups = [group for level in (2, 6, 10, 12, 22, 30) for group in all_quotients(level)]
    names, involutions = {}, set()
    for name in [*(group.name for group in groups), "X1(6)", "X1(10)"]:
        curve = curve_named(name)
        names[name] = set(re.findall(r"^(?:def )?(_?X[01]_\w+)", curve.export(system, points=False), re.MULTILINE))
        involutions |= {f"{stem(curve._curve.group)}_w{q}" for q in curve.involutions}
    shared = {each for first, second in combinations(names.values(), 2) for each in first & second}
    assert shared == involutions & set(map(stem, groups)) >= {"X0_22_w11", "X0_30_w2_w3"}


@pytest.mark.parametrize("order", [1, -1])
def test_a_curve_and_its_quotient_load_together_in_either_order(order):
    for name in ["X0(22)", "X0(22)/w11"][::order]:
        _read(curve_named(name).export("gp", height=5))
    assert pari("type(X0_22_w11)") == pari('"t_VEC"' if order == 1 else '"t_CLOSURE"')  # the later one has the name
    assert pari("#X0_22_curve == 2 && X0_22_w11_curve == []")
    for curve, involution in (("X0_22", "X0_22_involution_11"), ("X0_22_w11", "X0_22_w11_involution_2")):
        assert pari(f"my(P = {curve}_points, Q = apply({involution}, P)); Q != P && apply({involution}, Q) == P")


def test_the_search_in_genus_two_is_short_unless_a_height_is_named():
    curve = curve_named("X0(37)")
    for height, stated in ((None, 10**4), (50, 50)):
        texts = [curve.export(system, height) for system in ("gp", "latex")]
        for text in (*texts, curve.plot(height).get_supxlabel()):
            assert f"height at most {stated}." in re.sub(r"\s+((#|//|\\\\) )?", " ", text)


def test_a_long_sum_is_split_so_that_a_parser_can_read_it():
    polynomial = integer_ring("t").from_dict({(k,): (-1) ** k * (k + 1) for k in range(5000)})
    assert eval(Sage().formula(polynomial), {"t": nmod(3, 101)}) == int(polynomial(3) % 101)


def test_the_command_takes_a_name_or_a_file(cli):
    path, _ = curve_named("X0(11)").save(".")
    expected = curve_named("X0(11)").export("gp", height=5)
    assert cli("export", "--curve", "X0(11)", "--format", "gp", "--height", 5).out == expected
    assert cli("export", "--file", path, "--format", "gp", "--height", 5).out == expected
    assert "_points" not in cli("export", "--file", path, "--format", "sage", "--no-points").out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--format gp", "give either"),
        ("--format gp --curve X0(11) --ell 11", "give either"),
        ("--format sutherland --curve X0(11)", "for a model"),
        ("--format gp --curve X0(11) --p 101", "for a model"),
        ("--format gp --curve X0(11) --height 0", "height"),
        ("--format gp --curve X0(11) --height 5 --no-points", "without them"),
        ("--format gp --ell 11 --height 5", "for a curve"),
        ("--format png --ell 11 --out a.png", "for a curve"),
        ("--format png --curve X0(11) --out a.svg", "FILE.png"),
        ("--format png --curve X0(2) --out a.png", "is a line"),
    ],
)
def test_the_command_refuses_what_does_not_apply(cli, arguments, cause):
    result = cli("export", *arguments.split())
    assert (result.code, result.out) == (2, "")
    assert cause in result.err
