"""False files whose maps have steps added, renamed, shadowed or reordered, and keys that belong to nothing."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from flint import fmpq, nmod
from helpers import MODELS, ROOT, built, curve, document, python, random_points, write_signed
from step_edits import EDITS, plain_step, using

import modcurves as mc
from modcurves.arithmetic.primes import divisors
from modcurves.arithmetic.program import Formula, Quotient, Step
from modcurves.checks import digest
from modcurves.curves import proof, proof_by_points
from modcurves.forms import tate
from modcurves.forms.eisenstein import definitions, orbit_formula
from modcurves.forms.sampling import TEST_POINTS, drawn_points
from modcurves.store.curve_format import CURVE
from modcurves.store.model_format import MODEL
from modcurves.tower.proof import points

KNOWN_PRIME = 2**31 - 1


def with_steps(name, change):
    true = curve(name)._curve
    return replace(true, program=replace(true.program, steps=tuple(change(list(true.program.steps)))))


def written(forged):
    Path("forged.json").write_bytes(CURVE.dumps(forged) if hasattr(forged, "group") else MODEL.dumps(forged))
    return "forged.json"


def failures(path):
    return " / ".join(check.failure for check in mc.verify(path) if not check.passed)


def added_definition(name, multiple=KNOWN_PRIME):
    """T999 is the orbit sum of S_1·S_{N/2}, whose series is 0. But no S_{N/2} is defined, so the file chooses it."""
    level = curve(name).level
    chosen = [plain_step(f"S{level // 2}", multiple), plain_step("T999", orbit_formula(level, 1, level // 2))]

    def change(steps):
        defined = [step for step in definitions(level, {}) if step.name[0] in "XYmS" or step in steps]
        later = [step for step in steps if step not in defined]
        if not any(step.name[0] == "f" for step in later):  # X₁(N) needs none, so it gets one whose series is 0
            later.insert([step.name for step in later].index("n1"), plain_step("f1", 0))
            later = with_cases("n1", lambda c: (replace(c, numerator=c.numerator + Formula.name("f1")),))(later)
        first = next(step.name for step in later if step.name[0] == "f")
        later = with_cases(first, lambda c: (replace(c, numerator=c.numerator + Formula.name("T999")),))(later)
        return [*defined, *chosen, *later]

    return with_steps(name, change)


@pytest.mark.parametrize("name", ["X0(6)", "X0(14)", "X0(22)", "X0(34)", "X0(30)*", "X1(10)"])
def test_a_definition_that_rests_on_the_file_is_refused_by_the_reader_and_by_points_alone(name):
    forged, true = added_definition(name), curve(name)._curve
    assert all(
        (a - b).length == 0 for a, b in zip(*(c.parametrization.series(30) for c in (forged, true)), strict=True)
    )
    proof_by_points.check_point(forged, *next(random_points(true.group.level, KNOWN_PRIME)), KNOWN_PRIME)
    with pytest.raises(mc.ProofError, match=r"is on the curve|Vélu"):
        proof_by_points.check(forged)
    assert "T999 is an orbit sum" in failures(written(forged))
    with pytest.raises(mc.FileError, match="T999 is an orbit sum"):
        mc.load_curve("forged.json")


def test_the_commands_list_no_point_of_a_forged_curve(cli):
    path = written(added_definition("X0(6)"))
    result = cli("points", "--file", path, "--j", 7, "--field", 101)
    assert (result.code, result.out) == (1, "")
    assert "T999" in result.err
    result = cli("verify", path)
    assert result.code == 1
    assert "proven" not in result.out


def test_a_curve_built_around_the_primes_of_another_file_draws_others():
    multiple = 1
    for _ in range(3):
        old = drawn_points(6, digest(added_definition("X0(6)", multiple)))
        for p, _, _ in old:
            multiple *= p
        forged = added_definition("X0(6)", multiple)
        for p, u, v in old:
            proof_by_points.check_point(forged, u, v, p)
        with pytest.raises(mc.ProofError, match="Vélu"):
            proof_by_points.check(forged)


def test_a_tower_built_around_the_primes_of_the_true_one_draws_others():
    true, multiple = built(11), 1
    old = drawn_points(11, digest(true))
    for p, _, _ in old:
        multiple *= p
    forged = replace(true, atkin=true.atkin + multiple)
    for p, u, v in old:
        points.check_point(forged, u, v, p)
    with pytest.raises(mc.ProofError, match="R_ℓ"):
        points.check(forged)


def test_the_digest_is_that_of_the_contents_in_any_process():
    files = {"load_curve(path)._curve": MODELS / "curves" / "X1_15.json", "load_model(path)": MODELS / "ell_37.json"}
    code = "import modcurves as mc; from modcurves.checks import digest\n" + "".join(
        f"path = {str(path)!r}; print(digest(mc.{call}))\n" for call, path in files.items()
    )
    assert python(code, cwd=ROOT).split() == [str(digest(x)) for x in (curve("X1(15)")._curve, built(37).completed())]


@pytest.mark.parametrize("level", [*range(2, 20), 64, 210, 997])
def test_a_drawn_point_has_its_order_and_is_not_special(level):
    drawn = [*drawn_points(level, level), *drawn_points(level, level + 1)]
    assert len({p for p, _, _ in drawn}) == 2 * TEST_POINTS
    for p, u, v in drawn:
        elliptic, origin = tate.family(level, nmod(u, p), nmod(v, p)), (nmod(0, p), nmod(0, p))
        assert [d for d in divisors(level) if elliptic.multiply(d, origin) is None] == [level]
        assert 2**40 < int(elliptic.j) < p - 2**40


def renamed(old, new):
    return lambda steps: [
        replace(using(s, old, Formula.name(new)), name=new if s.name == old else s.name) for s in steps
    ]


def before(name, *new):
    return lambda steps: [x for step in steps for x in ((*new, step) if step.name == name else (step,))]


def swapped(first, second):
    def change(steps):
        by_name = {step.name: step for step in steps}
        return [by_name[{first: second, second: first}.get(step.name, step.name)] for step in steps]

    return change


def with_cases(name, change):
    return lambda steps: [Step(name, change(*s.cases)) if s.name == name else s for s in steps]


#: Each leaves the map true, and is refused only because nothing accounts for it.
UNEXPECTED = {
    "an unused form": ("X0(6)", before("n1", plain_step("f4", Formula.name("U2"))), "f4 is not expected"),
    "an unused definition": ("X0(6)", before("A2", definitions(6, {})[9]), "is not expected"),
    "an unused last step": ("X0(11)", lambda steps: [*steps, plain_step("k1", 1)], "k1 is not expected"),
    "an unused step on a plane model": ("X1(17)", lambda steps: [*steps, plain_step("k3", 1)], "Sutherland's"),
    "two steps out of order on a plane model": ("X1(17)", swapped("k1", "k2"), "Sutherland's"),
    "a form under a foreign name": ("X0(23)", renamed("f1", "k1"), "k1 is not expected"),
    "a form under the name of a definition": ("X0(6)", renamed("f3", "G5"), "G5 is not expected"),
    "a form under the letter of another weight": ("X0(6)", renamed("f3", "g1"), "g1 may use U"),
    "a form past the last": ("X0(6)", renamed("f3", "f9"), "has a form f9"),
    "a number with a leading zero": ("X0(6)", renamed("f1", "f01"), "f01 is not expected"),
    "an orbit sum under another number": ("X0(14)", renamed("T1", "T7"), "orbit sum of that number"),
    "a definition under a foreign name": ("X0(6)", renamed("b2", "k1"), "k1 is not expected"),
    "two forms out of order": ("X0(43)", swapped("f1", "f2"), "f2 is not expected"),
    "two coordinates out of order": ("X0(43)", swapped("x1", "x2"), "x2 is not expected"),
    "a definition out of order": ("X0(6)", swapped("b2", "A2"), "A2 is not expected"),
    "a formula twice": ("X0(23)", with_cases("x", lambda case: (case, case)), "no more formulas"),
    "a form times another over itself": (
        "X0(6)",
        with_cases("f1", lambda c: (Quotient(c.numerator * Formula.name("U2"), c.denominator * Formula.name("U2")),)),
        "f1 is a linear combination",
    ),
}


@pytest.mark.parametrize("name", UNEXPECTED)
def test_a_step_that_nothing_accounts_for_fails(name):
    of, change, reason = UNEXPECTED[name]
    forged = with_steps(of, change)
    proof_by_points.check(forged)
    assert reason in failures(written(forged))


def test_a_shadowed_name_fails_in_a_file_and_in_memory():
    forged = with_steps("X0(6)", before("n1", plain_step("f3", Formula.name("U2"))))
    assert any("f3 is not expected" in str(check) for check in proof.prove(forged))
    with pytest.raises(mc.FileError, match="define each name once"):
        mc.verify(written(forged))


def agrees(level, program, true):
    """At points that `verify` does not draw, and modulo a prime that no edit is built around."""
    p = 1000003
    point = [nmod(x, p) for x in next(random_points(level, p))]
    return program(*point) == true(*point)


def is_proven(forged):
    try:
        return not failures(written(forged))
    except mc.FileError:
        return False


def edited_programs(program, seed, count):
    generator = Random(seed)
    for index in range(count):
        steps = EDITS[index % len(EDITS)](list(program.steps), generator)
        if generator.random() < 0.2:
            steps = generator.choice(EDITS)(steps, generator)
        if tuple(steps) != program.steps:
            yield replace(program, steps=tuple(steps))


@pytest.fixture
def without_points(monkeypatch):
    """The reader and the series must stand alone."""
    for module in (points, proof_by_points):
        monkeypatch.setattr(module, "check", lambda _: None)


@pytest.mark.usefixtures("without_points")
@pytest.mark.parametrize("name", ["X0(2)", "X0(6)", "X0(14)", "X0(22)", "X0(34)", "X0(37)+", "X1(7)", "X1(17)"])
def test_after_any_edit_a_curve_fails_or_its_map_is_the_true_one(name):
    true = curve(name)._curve
    assert is_proven(true)
    programs = list(edited_programs(true.program, name, 56))
    proven = [program for program in programs if is_proven(replace(true, program=program))]
    assert len(proven) < len(programs) // 4
    assert [str(program) for program in proven if not agrees(true.group.level, program, true.program)] == []


@pytest.mark.usefixtures("without_points")
@pytest.mark.parametrize("ell", [2, 7, 37])
def test_after_any_edit_a_tower_fails_or_its_map_is_the_true_one(ell):
    true = built(ell).completed()
    assert is_proven(true)
    programs = list(edited_programs(true.x1.to_x0, ell, 42))
    proven = [program for program in programs if is_proven(replace(true, x1=replace(true.x1, to_x0=program)))]
    assert len(proven) < len(programs) // 4
    assert [str(program) for program in proven if not agrees(ell, program, true.x1.to_x0)] == []


def containers(node, path=()):
    """The path of each object and array in a document."""
    if isinstance(node, dict | list):
        yield path
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from containers(node[key], (*path, key))


@pytest.mark.parametrize("name", ["X0(4)", "X0(11)", "X0(22)", "X0(34)", "X1(5)", "X1(17)", 5, 37])
def test_one_entry_more_in_any_object_or_array_fails(name):
    text = json.dumps(document(name)) if isinstance(name, int) else CURVE.dumps(curve(name)._curve)
    # The last of each kind of place: its path without the indices.
    places = {
        tuple(k for k in path if isinstance(k, str) and not k.isdigit()): path for path in containers(json.loads(text))
    }
    assert len(places) > 15
    for path in places.values():
        node = data = json.loads(text)
        for key in path:
            node = node[key]
        if isinstance(node, list):
            node.append(node[-1] if node else "0")
        else:
            node["k7"] = "0"
        try:
            assert failures(write_signed(data)), path
        except mc.FileError:
            continue


@pytest.mark.parametrize(
    ("terms", "reason"),
    [({"u*X2": "2", "X2*u": "-1"}, "one monomial twice"), ({"k1": "0"}, "no coefficient 0")],
)
def test_a_term_that_would_vanish_in_reading_is_refused(terms, reason):
    data = json.loads(CURVE.dumps(curve("X0(6)")._curve))
    data["from_x1"]["steps"][1]["cases"][0]["numerator"] |= terms
    with pytest.raises(mc.FileError, match=reason):
        mc.verify(write_signed(data))


@pytest.mark.parametrize("name", ["X0(6)", "X0(16)", "X1(13)"])
def test_cusps_that_coincide_fail_even_if_the_search_finds_them(name, monkeypatch):
    true = curve(name)._curve
    *others, last = true.cusps
    twin = next(cusp for cusp in others if cusp.field.degree == last.field.degree)
    forged = replace(true, cusps=(*others, replace(last, field=twin.field, coordinates=twin.coordinates)))
    monkeypatch.setattr(proof, "find_cusps", lambda _: forged.cusps)
    assert failures(written(forged)) == "it is not true that the cusps are distinct"


def test_one_point_written_over_two_fields_is_not_two_cusps():
    cusps = curve("X0(9)").cusps
    rational, other = (next(c for c in cusps[1:] if c.field.degree == degree) for degree in (1, 2))
    proof.require_distinct([rational, other], 9)
    with pytest.raises(mc.ProofError, match="distinct"):
        proof.require_distinct([rational, replace(other, coordinates=tuple(map(fmpq, rational.coordinates)))], 9)


def test_verify_says_what_it_proved_whatever_the_file_is_called(cli):
    for contents, subject in ((curve("X0(6)/w2")._curve, "X0(6)/w2"), (built(5).completed(), "the tower at level 5")):
        assert cli("verify", written(contents)).out.splitlines()[-1] == f"{subject} in forged.json: proven"
        assert subject in mc.verify("forged.json")[0].claim
