"""Curve files: saving, loading, the cache, the standalone module, the command, and false files built to pass."""

import json
import pickle
import re
import runpy
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest
from curve_oracles import expected_polynomial, pari_torsion_point
from flint import fmpq, nmod
from helpers import MODELS, ROOT, as_people_save, curve, python, reversed_keys, write_signed
from hypothesis import given
from hypothesis import strategies as st
from step_edits import as_case

import modcurves as mc
from modcurves.arithmetic.functions import RationalFunction, evaluate, primitive
from modcurves.arithmetic.program import Formula, Quotient, Step
from modcurves.curves.j_map import JFormulas
from modcurves.store.cache import cache_root
from modcurves.store.curve_format import CURVE

EXAMPLES = sorted((MODELS / "curves").glob("*.json"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_is_what_is_derived_and_saves_to_the_same_bytes(path):
    loaded = mc.load_curve(path)
    for each, folder in ((loaded, "loaded"), (curve(loaded.name), "built")):
        for saved in each.save(folder):
            assert saved.read_bytes() == path.with_name(saved.name).read_bytes()


def test_the_examples_are_small_and_follow_the_published_schema():
    assert {mc.load_curve(path).kind for path in EXAMPLES} == {
        "line",
        "weierstrass",
        "hyperelliptic",
        "canonical",
        "plane",
    }
    assert sum(path.stat().st_size for path in (MODELS / "curves").glob("*.*")) < 2 * 10**6
    schema = json.loads((ROOT / "docs" / "curve.schema.json").read_text())
    assert schema == CURVE.schema()
    for path in EXAMPLES[:4]:
        jsonschema.validate(json.loads(path.read_text()), schema)


def test_a_curve_reads_the_same_however_it_was_saved():
    clean = CURVE.dumps(curve("X0(9)")._curve)
    for name, form in (
        as_people_save(clean.decode()) | {"reordered": json.dumps(reversed_keys(json.loads(clean))).encode()}
    ).items():
        Path("curve.json").write_bytes(form)
        assert CURVE.dumps(mc.load_curve("curve.json")._curve) == clean, name


_CLEAN = (MODELS / "curves" / "X0_11.json").read_bytes()


@given(st.integers(0, len(_CLEAN)), st.integers(0, 3), st.binary(max_size=3))
def test_a_damaged_curve_is_refused_or_is_the_same_curve(position, removed, inserted):
    try:
        found, intact = CURVE.loads(_CLEAN[:position] + inserted + _CLEAN[position + removed :])
    except mc.ModcurvesError as error:
        assert "\n" not in str(error)
    else:
        assert not intact or CURVE.dumps(found) == _CLEAN


def test_a_file_under_another_curves_name_or_of_another_format_is_refused():
    Path("X0_14.json").write_bytes(_CLEAN)
    with pytest.raises(mc.FileError, match=r"holds X0\(11\)"):
        mc.load_curve("X0_14.json")
    assert not mc.verify("X0_14.json")[0].passed
    with pytest.raises(mc.FileError, match="not a modcurves-curve file"):
        mc.load_curve(MODELS / "ell_2.json")


def test_a_curve_is_derived_once_and_again_if_damaged(monkeypatch):
    expected, path = mc.modular_curve("X0(14)").equations, cache_root() / "curves-1" / "X0_14.json"
    whole = path.read_bytes()
    path.write_bytes(whole[:999])
    assert mc.modular_curve("x0(14)").equations == expected
    assert path.read_bytes() == whole
    monkeypatch.setattr("modcurves.store.curves.derive_curve", None)
    assert (
        mc.modular_curve("X0(14)").equations
        == pickle.loads(pickle.dumps(mc.modular_curve("X0(14)"))).equations
        == expected
    )


@pytest.mark.parametrize("name", ["X0(6)", "X0(11)", "X0(67)+", "X0(43)", "X0(30)*", "X1(17)"])
def test_the_module_holds_the_curve_and_its_maps(name):
    found, p = curve(name), 1000003
    module = runpy.run_path(str(found.save(".")[1]))
    point, quotients = pari_torsion_point(found.level, p, 1)
    image = module["from_x1"](*(nmod(x, p) for x in point))
    assert not any(module["equations"](*image))
    for q in (1, *module["INVOLUTIONS"]):
        j = module["j_map"](*(module["atkin_lehner"](q, *image) if q > 1 else image))
        assert (j if isinstance(j, tuple) else (-j, 1)) == expected_polynomial(name, quotients, p, q)
    assert [cusp["width"] for cusp in module["CUSPS"]] == [cusp.width for cusp in found.cusps]


def test_the_module_needs_only_the_standard_library():
    code = f"import sys; sys.path.insert(0, {str(MODELS / 'curves')!r}); import X0_11; print(X0_11.j_map(16, 60))"
    assert Fraction(python(code, "-I", "-S", "-B")) == Fraction(str(curve("X0(11)").j_map((16, 60))[0]))


def test_the_command(cli):
    result = cli("curve", "X_0(6)", "--count", "2,5,49", "--out", "out")
    assert result.code == 0
    for text in (
        "X0(6): genus 0",
        "w6: t ↦ 72/t",
        "bad reduction",
        "F_5      6 points",
        "50 points",
        "out/X0_6.json, out/X0_6.py",
    ):
        assert text in result.out
    assert cli("verify", "out/X0_6.json").out.endswith("\nX0(6) in out/X0_6.json: proven\n")
    assert cli("curve", "--file", "out/X0_6.json", "--part", "all").out == cli("curve", "X0(6)", "--part", "all").out
    assert cli("curve", "X0(2)", "--part", "j").out == "t ↦ (t + 256)^3/t^2\n"
    assert cli("curve", "X0(11)", "--part", "equations").out == "y^2 + y = x^3 - x^2 - 10*x - 20\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("curve", "name or --file"),
        ("curve Y0(5)", "names no curve"),
        ("curve X0(12)/w2", "no involution"),
        ("curve X0(1000)", "limit"),
        ("curve X0(198) --part nothing", "no part"),
        ("curve X0(198) --count 6", "power of a prime"),
        ("curve X0(198) --terms 0", "at least 1"),
        ("build --ell 15", "modcurves curve 'X0(15)'"),
    ],
)
def test_bad_commands_are_refused_before_any_work(cli, line, cause, monkeypatch):
    monkeypatch.setattr("modcurves.store.curves.derive_curve", None)
    result = cli(*line.split())
    assert (result.code, result.err.count("\n")) == (2, 1)
    assert cause in result.err


def test_show_leads_with_the_standard_model(cli):
    assert "y^2 + y = x^3 - x^2 - 10*x - 20" in cli("show", "--ell", 11).out.splitlines()[1]
    assert f"{curve('X0(97)+').equations[0]} = 0" in cli("show", "--ell", 97).out.split("The tower")[0]


# False files. Each makes several edits together, so that the identities that they touch still hold.


def moved(name, forward, backward):
    """The curve in new coordinates. `forward` gives them from the old, and `backward` the old from them."""
    old = curve(name)._curve
    variables = old.model.variables
    back = backward(*RationalFunction.gens(*variables))
    cases = {step.name: step.cases[0] for step in old.program.steps if step.name in variables}
    names = sorted({n for c in cases.values() for n in c.numerator.names | c.denominator.names} - set(variables))
    values = dict(zip(names, RationalFunction.gens(*names), strict=True))
    for x, case in cases.items():
        values[x] = case.numerator(values) / case.denominator(values)
    new = dict(zip(variables, forward(*(values[x] for x in variables)), strict=True))
    steps = [Step(s.name, (as_case(new[s.name]),)) if s.name in new else s for s in old.program.steps]
    equations = tuple(
        primitive(evaluate(f, back).numerator) * (1 if old.model.kind == "canonical" else -1)
        for f in old.model.equations
    )
    equations = tuple(-f if old.model.kind != "canonical" and f[0, 2] < 0 else f for f in equations)
    return replace(old, model=replace(old.model, equations=equations), program=replace(old.program, steps=tuple(steps)))


def changed(name, **changes):
    old = curve(name)._curve
    return replace(old, **{key: change(getattr(old, key)) for key, change in changes.items()})


def with_equations(name, change, **more):
    return changed(name, model=lambda model: replace(model, equations=tuple(change(*model.equations)), **more))


def with_cusp(name, index, **changes):
    return changed(name, cusps=lambda cusps: (*cusps[:index], replace(cusps[index], **changes), *cusps[index + 1 :]))


def with_step(name, step, change):
    def steps(program):
        edit = (Step(s.name, (change(s.cases[0]),)) if s.name == step else s for s in program.steps)
        return replace(program, steps=tuple(edit))

    return changed(name, program=steps)


def renamed_as(name, other, **changes):
    """One curve's data under the name of another, of the same genus."""
    return replace(
        curve(name)._curve,
        group=curve(other)._curve.group,
        model=replace(curve(name)._curve.model, name=other),
        **changes,
    )


def zero_over_zero(name):
    (equation,) = curve(name).equations
    return changed(
        name,
        j_formulas=lambda j: replace(
            j, e4=(RationalFunction(j.e4[0].numerator * equation, j.e4[0].denominator * equation),)
        ),
    )


def fricke_twisted_j():
    """The formulas of E₄ and E₆ at 11τ, which make a true j-map of degree 12, but that of the wrong curve."""
    old = curve("X0(11)")._curve
    w = old.involutions[11]
    return replace(old, j_formulas=JFormulas((old.j_formulas.e4[0](*w),), (-old.j_formulas.e6[0](*w),)))


def isogenous_curve():
    """X₁(11)'s equation has the same conductor, and the same numbers of points."""
    return with_equations("X0(11)", lambda _: curve("X1(11)").equations)


def squared_hauptmodul():
    return with_step("X0(6)", "t", lambda c: Quotient(c.numerator**2, c.denominator**2))


def swapped(mapping, first, second):
    return mapping | {first: mapping[second], second: mapping[first]}


def reducible_plane():
    return with_equations("X1(24)", lambda f: [f * curve("X1(12)").plane.equation])


FORGERIES = {
    "an isogenous curve": (isogenous_curve, "reduced minimal"),
    "a shifted Weierstrass model": (
        lambda: moved("X0(11)", lambda x, y: (x + 3, y), lambda x, y: (x - 3, y)),
        "reduced minimal",
    ),
    "the negated point": (
        lambda: moved("X0(11)", lambda x, y: (x, -y - 1), lambda x, y: (x, -y - 1)),
        "the standard ones",
    ),
    "a map of degree 2 to the line": (squared_hauptmodul, "the standard ones"),
    "a hyperelliptic model that is bad at 3": (
        lambda: moved("X0(48)", lambda x, y: (3 * x, 81 * y), lambda x, y: (x / 3, y / 81)),
        "h has the coefficients 0 and 1",
    ),
    "a hyperelliptic model that is bad at 2": (
        lambda: moved("X0(48)", lambda x, y: (x, 2 * y + x**4 + 1), lambda x, y: (x, (y - x**4 - 1) / 2)),
        "discriminant is minimal",
    ),
    "a hyperelliptic model that is bad at 5": (
        lambda: moved("X0(48)", lambda x, y: (x, 5 * y + 2 * x**4 + 2), lambda x, y: (x, (y - 2 * x**4 - 2) / 5)),
        "good reduction outside N",
    ),
    "a quadratic twist": (
        lambda: with_equations("X0(48)", lambda f: [f + 4 * f.subs({"y": 0}) - (f.derivative(1).subs({"y": 0})) ** 2]),
        "the coordinates satisfy it",
    ),
    "a basis of index 5": (
        lambda: moved("X0(43)", lambda x, y, z: (5 * x, y, z), lambda x, y, z: (x / 5, y, z)),
        "basis of those with integer series",
    ),
    "quadrics that are dependent modulo 5": (
        lambda: with_equations("X0(42)", lambda a, b, c: [a, b, primitive(a + 5 * c)]),
        "whole ideal over Z",
    ),
    "a quadric too few": (lambda: with_equations("X0(42)", lambda a, b, c: [a, b]), "just enough"),
    "a quadric twice": (lambda: with_equations("X0(42)", lambda a, b, c: [a, b, b]), "whole ideal"),
    "a needless cubic": (
        lambda: with_equations("X0(42)", lambda a, b, c: [a, b, c, a * a.context().gen(0)]),
        "no other equation",
    ),
    "a scroll for a trigonal curve": (
        lambda: with_equations("X0(181)+", lambda *fs: fs[:3]),
        "just enough equations of degree 3",
    ),
    "a cubic that is a multiple of the quadric": (
        lambda: with_equations("X0(38)", lambda q, _: [q, q * q.context().gen(0)]),
        "whole ideal",
    ),
    "a hidden bad prime": (lambda: with_equations("X0(38)", lambda *fs: fs, bad_primes=(19,)), "bad primes"),
    "another quotient of the same genus": (
        lambda: renamed_as("X0(6)/w2", "X0(6)/w3", involutions={2: curve("X0(6)/w2")._curve.involutions[3]}),
        "lives on the curve|one sign",
    ),
    "a form that is no eigenform": (
        lambda: with_step("X0(11)", "f1", lambda c: Quotient(c.numerator + Formula.name("S1") ** 2, c.denominator)),
        "f1 may use S1",
    ),
    "a sum of forms of opposite signs": (
        lambda: with_step("X0(6)", "f1", lambda c: Quotient(c.numerator + Formula.name("U2"), c.denominator)),
        "is an eigenform",
    ),
    "a sum of forms of two weights": (
        lambda: with_step("X0(6)", "n1", lambda c: Quotient(c.numerator + Formula.name("f1") ** 2, c.denominator)),
        "has one weight",
    ),
    "a changed definition": (
        lambda: with_step("X0(11)", "S2", lambda c: Quotient(-c.numerator, c.denominator)),
        "as defined",
    ),
    "a form with a pole": (
        lambda: with_step(
            "X0(43)",
            "e1",
            lambda c: Quotient(c.numerator + Formula([next(iter(c.numerator.terms.items()))]), c.denominator),
        ),
        "is holomorphic",
    ),
    "a j-map that is 0/0": (lambda: zero_over_zero("X0(11)"), "lowest terms"),
    "a j-map with a pole along the curve": (
        lambda: changed(
            "X0(11)", j_formulas=lambda j: replace(j, e4=(1 / RationalFunction.of(curve("X0(11)").equations[0]),))
        ),
        "denominator is not 0",
    ),
    "the j-map of the isogenous curve": (fricke_twisted_j, "has its series"),
    "E₄ and E₆ scaled together": (
        lambda: changed("X0(6)/w2", j_formulas=lambda j: replace(j, e6=tuple(-f for f in j.e6))),
        "has its series",
    ),
    "two involutions swapped": (
        lambda: changed("X0(22)", involutions=lambda ws: swapped(ws, 2, 22)),
        "w2 has its series",
    ),
    "the identity for an involution": (
        lambda: changed("X0(43)", involutions=lambda _: {43: RationalFunction.gens("x1", "x2", "x3")}),
        "w43 has its series",
    ),
    "an involution left out": (lambda: changed("X0(22)", involutions=lambda ws: {2: ws[2]}), "each involution"),
    "two cusps' widths swapped": (
        lambda: changed("X0(11)", cusps=lambda cs: (replace(cs[0], width=11), replace(cs[1], width=1))),
        "series give",
    ),
    "a rational point for a cusp": (
        lambda: with_cusp("X0(11)", 1, coordinates=(fmpq(16), fmpq(60), fmpq(1))),
        "series give",
    ),
    "a cusp left out": (lambda: changed("X0(6)", cusps=lambda cusps: cusps[:-1]), "series give"),
    "a diamond in the map to (u, v)": (
        lambda: changed(
            "X1(7)", family_formulas=lambda fs: tuple(f(*curve("X1(7)").diamond(2).program.expand()) for f in fs)
        ),
        r"\(u, v\) has its series",
    ),
    "a component from a divisor": (reducible_plane, "the recurrence gives"),
    "another level's plane curve": (
        lambda: with_equations("X1(20)", lambda _: curve("X1(17)").equations),
        "the recurrence gives",
    ),
    "a false genus": (lambda: with_equations("X1(20)", lambda f: [f], genus=4), "the genus is 3"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_fails_for_its_own_reason(name):
    forge, reason = FORGERIES[name]
    Path("curve.json").write_bytes(CURVE.dumps(forge()))
    failures = [check.failure for check in mc.verify("curve.json") if not check.passed]
    assert any(re.search(reason, failure) for failure in failures), failures


@pytest.mark.parametrize("name", ["X0(9)", "X0(23)", "X0(43)", "X1(11)"])
def test_a_changed_number_in_each_part_fails(name):
    data = json.loads(CURVE.dumps(curve(name)._curve))

    def numbers(node, path):
        if isinstance(node, dict | list):
            for key in node if isinstance(node, dict) else range(len(node)):
                yield from numbers(node[key], (*path, key))
        elif str(node).lstrip("-").isdigit():
            yield path

    for key in data.keys() - {"format", "version", "sha256"}:
        for path in list(numbers(data[key], (key,)))[-1:]:
            node = copy = json.loads(json.dumps(data))
            for step in path[:-1]:
                node = node[step]
            node[path[-1]] = str(int(node[path[-1]]) + 1)
            with suppress(mc.FileError):
                assert not all(check.passed for check in mc.verify(write_signed(copy))), path
