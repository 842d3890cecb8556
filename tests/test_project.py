"""The promises of the project as a whole: its interface, old files, its manual and its wheel."""

import doctest
import hashlib
import inspect
import pickle
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest
import typer
from helpers import ROOT, built, python

import modcurves as mc
from modcurves import limits
from modcurves.cli.main import app
from modcurves.fields.context import Context
from modcurves.notation.expressions import parse_integer

FIXTURES = ROOT / "tests" / "fixtures"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
#: Classes whose constructors are no part of the interface.
BUILT_BY_US = (
    "Model",
    "ModularCurve",
    "CurvePoint",
    "IsogenyGraph",
    "PointCountTable",
    "Isogeny",
    "EndomorphismRings",
    "QuaternionLattice",
    "PrimeFieldGraph",
    "Subgroup",
    "Field",
    "Embedding",
    "EllipticCurve",
    "EllipticPoint",
)
#: Members that only the package uses.
INTERNAL = {
    "of",
    "from_neighbors",
    "ring",
    "bare",
    "bare_image",
    "up",
    "down",
    "element",
    "extended_by",
    "inside",
    "require_onto",
}
OF_CONTEXT = {*vars(Context), *Context.__annotations__} - {"characteristic", "degree", "modulus", "digits"}
DIGESTS = {
    "endomorphisms_1.npz": "b65cb56e3b82df40",
    "curve_1_x1.json": "f9f98e401a1582f7",
    "curve_1.json": "368daf9e127cad76",
    "graph_1.pickle": "b83268e4678c81f9",
    "curve_1.pickle": "f06145f04d18d656",
    "isogeny_1.pickle": "77e80a0171adb785",
    "rings_1.pickle": "6bcd4fcd0f58b6e9",
    "results_1.pickle": "069c535b82cbe6b9",
    "model_1.pickle": "da0e55ba4e688391",
    "graph_1.json": "29f5bf92e9cdf531",
    "graph_1.npz": "80a4b0126e867c27",
    "model_1.json": "7e9eb88022e0b1fd",
    "model_1_level_37.json": "b085c5bef3d491b1",
    "point_counts_1.npz": "1a3fef61168d0a39",
    "subgroup_curve_1.json": "a73cff43c44b3fff",
    "objects_1.pickle": "206976bd841125dd",
}


def _signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [
        p.replace(
            annotation=p.empty,
            default=getattr(p.default, "__name__", p.default) if p.default is not p.empty else p.empty,
        )
        for p in parameters
    ]
    return str(inspect.Signature(bare))


def _members(label, value):
    names = (
        {*dir(value), *(field.name for field in fields(value) if is_dataclass(value))}
        if is_dataclass(value)
        else dir(value)
    )
    for name in set(names) - (OF_CONTEXT if isinstance(value, Context) else set()):
        if not name.startswith(("_", "saved_")) and name not in INTERNAL:
            member = inspect.getattr_static(value, name)
            is_method = inspect.isfunction(member) or isinstance(member, classmethod)
            yield f"{label}.{name}{_signature(getattr(value, name)) if is_method else ''}"


def interface():
    """One line for each public name, signature and command-line flag."""
    for name in mc.__all__:
        value = getattr(mc, name)
        if inspect.isclass(value) and issubclass(value, Exception):
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:])
        else:
            yield name + (_signature(value) if callable(value) and name not in BUILT_BY_US else "")
    model, plus = built(5), built(37).x0_plus
    samples = {
        "Model": model,
        "x1": model.x1,
        "x1.diamond": model.x1.diamond,
        "x1.smooth": model.x1.smooth,
        "x0": model.x0,
        "x0.cusps": model.x0.cusps[0],
        "x0.hauptmodul": model.x0.hauptmodul,
        "x0_plus": plus,
        "x0_plus.smooth": plus.smooth,
        "ModularCurve": (curve := mc.build_curve("X0(11)")),
        "ModularCurve.cusps": curve.cusps[0],
        "map": curve.j_map,
        "CurvePoint": curve.point((5, 5)),
        "CyclicIsogeny": curve.elliptic_curve((5, 5)),
        "QCurve": mc.build_curve("X0(2)+").elliptic_curve([1]),
        "MarkedCurve": mc.build_curve("X1(5)").elliptic_curve([7]),
        "NumberField": mc.NumberField([1, 0, 1]),
        "Field": mc.field("Q"),
        "Embedding": mc.field(7).extension(2).embedding,
        "EllipticCurve": (elliptic := mc.elliptic_curve([1, 0])),
        "EllipticPoint": elliptic.zero,
        "Subgroup": (group := mc.subgroup("X0(2)")),
        "Subgroup.cusps": group.cusps[0],
        "function": model.x0.j,
        "program": model.x1.to_x0,
        "point": model.project(2, 2, 101),
        "check": model.verify()[0],
        "IsogenyGraph": mc.isogeny_graph(11, 2),
        "LevelGraph": (cover := mc.isogeny_graph(11, 2, level="X0(3)")),
        "LevelVertex": cover.vertex(0),
        "PointFamily": curve.points_of_degree(3).families[0],
        "CurveIsomorphism": curve.isomorphisms()[0],
        "Isogeny": (isogeny := mc.isogenies(11, 2, 0)[0]),
        "Isogeny.rational_maps": isogeny.rational_maps(),
        "volcano": mc.volcano(11, 2, 5),
        "EndomorphismRings": (rings := mc.endomorphism_rings(11)),
        "QuaternionLattice": rings.start_order,
        "PrimeFieldGraph": mc.prime_field_graph(11, 2),
        "newform": mc.rational_newforms(11)[0],
        "FieldModel": mc.FieldModel(7),
        "PointCountTable": mc.PointCountTable.compute(5),
        "TorsionCurves": mc.TorsionCurves(7, 2),
        "torsion_field": mc.torsion_field(7, 2),
        "nabla_variety": mc.nabla_variety(2, -1),
        "difficulty": mc.difficulty(7, 2),
        "difficulty.modular_curve": mc.difficulty(7, 2).modular_curve,
        "sweep": mc.sweep(11, 2, "sweep"),
    }
    for label, value in samples.items():
        yield from _members(label, value)
    yield from (f"points.{name}" for name in vars(curve.rational_points(1)))
    for name, command in typer.main.get_command(app).commands.items():
        yield f"modcurves {name}"
        yield from (f"modcurves {name} {flag}" for p in command.params for flag in p.opts if flag.startswith("--"))


def test_the_public_interface_is_the_pinned_one():
    """A line of the fixture is a promise. Add lines for new names, and change none."""
    pinned, current = set((FIXTURES / "interface.txt").read_text().splitlines()), set(interface())
    assert current <= pinned
    assert [line for line in pinned - current if not any(_extends(other, line) for other in current)] == []


def _extends(signature, earlier):
    """Whether a signature only adds optional arguments after those of an earlier one."""
    if not earlier.endswith(")") or not signature.startswith(start := earlier[:-1]):
        return False
    added = signature[len(start) : -1]
    if "=" not in start.rpartition(",")[2]:  # the last argument may gain a default
        added = added.removeprefix("=None")
    parts = added.removeprefix(", ").split(", ")
    return (start.endswith("(") or added.startswith(", ")) and all("=" in part or part == "*" for part in parts)


def test_only_optional_arguments_at_the_end_extend_a_signature():
    assert _extends("f(a, *, b=1)", "f(a)")
    assert _extends("f(b=1)", "f()")
    assert _extends("f(a=None, *, b=1)", "f(a)")
    assert not any(_extends(other, "f(a, n=1)") for other in ("f(a, n=10)", "f(a, n=1, b)", "f(a, b=1, n=1)", "f(a)"))


def test_files_of_format_one_still_open_whole():
    digests = {path.name: hashlib.sha256(path.read_bytes()).hexdigest()[:16] for path in FIXTURES.glob("*_1*.*")}
    assert digests == DIGESTS, "these fixtures are frozen"
    for name, ell in (("model_1.json", 5), ("model_1_level_37.json", 37)):
        model = mc.load_model(FIXTURES / name)
        assert model.atkin == built(ell).atkin
        assert model.saved_supersingular_plus[101] == built(ell).supersingular_plus(101)
        assert all(check.passed for check in mc.verify(FIXTURES / name))
    for name in ("curve_1.json", "curve_1_x1.json", "subgroup_curve_1.json"):
        curve = mc.load_curve(FIXTURES / name)
        assert curve.equations == mc.build_curve(curve.name).equations
        assert all(check.passed for check in curve.verify())
    for name in ("graph_1.json", "graph_1.npz"):
        assert mc.load_graph(FIXTURES / name) == mc.isogeny_graph(103, 2)
    assert mc.load_endomorphism_rings(FIXTURES / "endomorphisms_1.npz").p == 103
    assert mc.PointCountTable.load(FIXTURES / "point_counts_1.npz")(29) == mc.point_counts(29)


def test_pickles_of_the_first_release_still_load():
    model, graph = (pickle.loads((FIXTURES / f"{name}_1.pickle").read_bytes()) for name in ("model", "graph"))
    assert (type(model), type(graph)) == (mc.Model, mc.IsogenyGraph)
    assert model.atkin == built(2).atkin
    assert all(check.passed for check in model.verify())
    assert graph == mc.isogeny_graph(103, 2)
    assert (graph.diameter(), graph.trace()) == (mc.isogeny_graph(103, 2).diameter(), 4)


def test_pickles_of_the_second_release_still_load():
    curve, double, rings, others = (
        pickle.loads((FIXTURES / f"{name}_1.pickle").read_bytes()) for name in ("curve", "isogeny", "rings", "results")
    )
    assert (type(curve), type(double), type(rings)) == (mc.ModularCurve, mc.Isogeny, mc.EndomorphismRings)
    assert curve.j_map((5, 5)) == (-32768, 1)
    f, (separable,) = mc.isogenies(103, 6, 24)[0], mc.isogenies(7, 7, 1)
    assert (double, double.trace(), double.domain, double.domain_j) == (f.dual() * f, 12, f.domain, (24, 0))
    assert (rings.j_of_ideal(others["ideal"]), rings.order(24)) == ((24, 0), mc.endomorphism_rings(103).order(24))
    assert (others["verschiebung"], others["maps"]) == (separable.dual(), f.rational_maps())
    assert (others["cyclic"], others["weier"]) == (found := curve.elliptic_curve((5, 5)), found.domain)
    assert repr(others["qcurve"]) == "<[0, 0, 0, -15, 22] over Q, with conjugates of degree 2>"
    assert others["qcurve"].conjugate == others["qcurve"].codomain
    assert others["marked"] == mc.modular_curve("X1(5)").elliptic_curve([7])
    assert (others["cusp_point"], others["Q"]) == (cusp := curve.point((16, -61)), cusp.field)
    assert (others["plist"], others["plist"].complete) == ([], True)
    assert others["field_model"].parse("3*z2 + 5") == (58, 29)
    assert others["volcano"].levels == mc.volcano(11, 2, 5).levels
    assert others["prime_field_graph"].index([1, 0]) == mc.prime_field_graph(419, 3).index([1, 0])
    assert (others["projected"], others["x0cusp"]) == (built(5).project(2, 2, 101), built(5).x0.cusps[0])
    assert (others["program"], others["table"](7)) == (built(5).x1.to_x0, mc.point_counts(7))
    assert (others["torsion_field"], others["difficulty"]) == (mc.torsion_field(7, 2), mc.difficulty(7, 2))
    assert (others["check"].passed, others["newform"].coefficients[:3]) == (True, [1, -2, -1])


def test_pickles_of_the_third_release_still_load():
    saved = pickle.loads((FIXTURES / "objects_1.pickle").read_bytes())
    E, graph = mc.elliptic_curve([0, 1], 83), mc.isogeny_graph(11, 2, level="X0(3)")
    assert (saved["group"], saved["curve"].count_points(5)) == (mc.subgroup("Xns+(7)"), 6)
    assert (saved["element"], saved["embedding"]("i") ** 2) == (mc.field(431, "i^2 + 1")("222i + 118"), -1)
    assert (saved["point"], saved["isogeny"]) == (E.point(22, 78), E.isogeny(22))
    assert (saved["graph"], graph.index(saved["vertex"])) == (graph, 3)
    assert [point.degree for point in saved["orbits"]] == [1, 11]
    assert mc.modular_curve("X0(11)").j_map(saved["orbits"][0]) == (-121, 1)
    assert saved["quadratic"] == mc.modular_curve("X0(11)").points_of_degree(2, 1)
    assert (len(saved["isomorphisms"]), saved["isomorphisms"].images((168, 1188))[0].discriminant) == (10, -11)


def test_a_sweep_of_curves_in_format_one_resumes(tmp_path):
    folder = shutil.copytree(FIXTURES / "curve_sweep", tmp_path / "curves")
    report = mc.sweep_curves(["X0(6)", "Xns+(5)"], folder, workers=1, height=3)
    assert (report.computed, report.skipped, report.failures) == (0, 2, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_runs_and_its_links_lead_somewhere(page, cli):
    text = page.read_text()
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for kind, block in re.findall(r"```(sh|console|python)\n(.*?)```", text, re.DOTALL):
        if kind == "python":
            compile(block, page.name, "exec")
            continue
        for entry in block.splitlines() if kind == "sh" else re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            line, _, expected = entry.partition("\n")
            program, *arguments = shlex.split(line, comments=True)
            result = cli(*arguments)
            assert (program, result.code) == ("modcurves", 0), result.err
            assert kind == "sh" or result.out == expected
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]+)#?([^)]*)\)", text):
        headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(), re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_manual_has_every_limit():
    rows = re.findall(r"\| (\S+) \| `(MAX_\w+)` \|", (ROOT / "docs" / "limits.md").read_text())
    expected = {name: value for name, value in vars(limits).items() if name.startswith("MAX_")}
    assert {name: parse_integer(value, name) for value, name in rows} == expected


def test_the_wheel_holds_one_package_and_works_in_another_folder(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0] for name in wheel.namelist()} == {
            "modcurves",
            f"modcurves-{mc.__version__}.dist-info",
        }
        wheel.extractall("site")
    out = python(
        "import sys; sys.path.insert(0, 'site')\n"
        "from modcurves.cli.main import run; from modcurves.store.loading import packaged_folder\n"
        "assert run(['build', '--ell', '5']) == run(['graph', '--p', '103', '--ell', '13']) == 0\n"
        "print(packaged_folder())"
    )
    assert Path(out.splitlines()[-1]) == (tmp_path / "site" / "modcurves" / "models").resolve()
    assert len(list(Path("site/modcurves/models").iterdir())) == len(list((ROOT / "models").glob("*.json")))
