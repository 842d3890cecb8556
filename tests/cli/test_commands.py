import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import COMMAND, MODELS, ROOT, built, command, contents, python

import modcurves as mc
from modcurves.cli.preflight import PlannedGraph


def test_build_takes_levels_and_primes_in_any_spelling(cli):
    result = cli("build", "--ell", "2,3", "--ell", "5..6", "--p", 101, 103, "--p", "2^7-1")
    assert result.code == 0
    assert result.out.count("genus 0") == 9
    assert sorted(os.listdir("models")) == [f"ell_{ell}.{suffix}" for ell in (2, 3, 5) for suffix in ("json", "py")]
    assert list(mc.load_model("models/ell_5.json").saved_supersingular_plus) == [*mc.FIFTEEN_LEVELS, 101, 103, 127]


def test_build_all_means_the_fifteen(cli, monkeypatch):
    levels = []
    monkeypatch.setattr("modcurves.cli.models.build_model", lambda ell: levels.append(ell) or built(2))
    assert cli("build", "--all").code == 0
    assert levels == [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 41, 47, 59, 71]


def test_the_scripts_are_the_commands():
    for script, arguments in (
        ("build_model", "--ell 11 --out out"),
        ("build_graph", "--p 103 --ell 11 --models out --out g.json"),
    ):
        subprocess.run([sys.executable, ROOT / "scripts" / f"{script}.py", *arguments.split()], check=True)
    assert contents("out") == {name: (MODELS / name).read_bytes() for name in ("ell_11.json", "ell_11.py")}
    assert mc.load_graph("g.json") == mc.isogeny_graph(103, 11, "velu")


@pytest.mark.parametrize("ell", [2, 11, 37])
def test_show_prints_every_part(cli, ell):
    everything = cli("show", "--ell", ell, "--part", "all").out
    for line in cli("show", "--ell", ell, "--part", "list").out.splitlines():
        if "computed on request" not in line:
            assert cli("show", "--ell", ell, "--part", line.split()[0]).out in everything
    assert f"R = {built(ell).atkin}\n" in cli("show", "--file", MODELS / f"ell_{ell}.json", "--part", "atkin").out
    assert f"F = {built(ell).classical}\n" in cli("show", "--ell", ell, "--part", "classical").out
    assert str(built(ell).supersingular_plus(101)).replace("x", "y") in cli("show", "--ell", ell, "--p", 101).out


def test_graph_answers_every_question(cli):
    flags = "--charpoly --gap --diameter --spine --frobenius --weights --edges --plot-spectrum s.svg --path 0 1728"
    out = cli("graph", "--p", 11, "--ell", 2, *flags.split()).out
    for line in (
        "trace 1",
        "spine 0, 1",
        "Frobenius [0, 1]",
        "weights [3, 2]",
        "path 0 → 1",
        "charpoly x^2 - x - 6",
        "diameter 1",
    ):
        assert line in " ".join(out.split())
    assert "1.00000000" in out
    assert "0 → 1 (×3)" in out
    assert Path("s.svg").exists()


def test_j_invariants_in_the_users_own_field(cli):
    sage = "x^2 + 102*x + 5"
    assert cli("neighbors", "--p", 103, "--ell", 2, "--j", 24).out == "# j = 24 is supersingular\n23\n24\n24\n"
    last = cli("walk", "--p", 103, "--ell", 2, "--steps", 1, "--j", 34, "--seed", 2, "--field", sage).out.split("\n")[1]
    assert "*x + " in last
    out = cli("graph", "--p", 103, "--ell", 2, "--field", sage, "--path", 34, last.replace("x", "z2")).out
    assert f"34 → {last.replace('x', 'z2')}" in out
    assert "z2^2 - z2 + 5 = 0" in out


@pytest.mark.parametrize(
    ("j", "field", "name", "definition"),
    [
        ("364i + 304", (), "i", "i^2 + 1 = 0"),
        ("(304, 364)", (), "z", "z^2 + 1 = 0"),
        ("304 + 364*sqrt(-1)", (), "sqrt(-1)", "sqrt(-1) = z and z^2 + 1 = 0"),
        ("Mod(364*t + 304, t^2 + 1)", (), "t", "t^2 + 1 = 0"),
        ("364*$.1 + 304", ("--field", "x^2+1"), "$.1", "$.1^2 + 1 = 0"),
        ("364*sqrt(-1) + 304", ("--field", "a^2+1"), "a", "sqrt(-1) = a and a^2 + 1 = 0"),
    ],
)
def test_the_answer_is_in_the_users_generator(cli, j, field, name, definition):
    start, end, common = f"364*{name} + 304", f"344*{name} + 190", ("--p", 431, "--ell", 2, *field)
    out = cli("neighbors", *common, "--j", j).out
    assert out == f"# j = {start} is supersingular, where {definition}\n67\n319\n{end}\n"
    walk = cli("walk", *common, "--j", j, "--steps", 0)
    assert (walk.out, definition in walk.err) == (start + "\n", True)
    out = cli("graph", *common, "--path", 67, j).out
    assert f"67 → {start}" in out
    assert definition in out


def test_an_answer_in_a_square_root_reads_back(cli):
    j = "(-191025 - 85995*sqrt(5))/2"  # of discriminant −15, in which 43 is inert
    _, *found = cli("neighbors", "--p", 43, "--ell", 3, "--j", j).out.splitlines()
    assert [mc.FieldModel(43).parse(k) for k in found] == mc.isogenous_j_invariants(43, 3, j)
    assert any("sqrt(5)" in k for k in found)


def test_another_authors_z(cli):
    line = ("neighbors", "--p", 1009, "--ell", 2, "--j", "563*z + 1")
    assert cli(*line).out.startswith("# j = 563*z + 1 is ordinary, where z^2 - 11 = 0; if your z has another")
    assert "--field" in cli(*line).out
    out = cli(*line, "--field", "z^2 - z + 11").out
    assert out.startswith("# j = 563*z + 1 is supersingular, where z^2 - z + 11 = 0\n")


def test_the_comment_on_neighbours_needs_no_long_proof(cli, monkeypatch):
    monkeypatch.setattr("modcurves.isogeny.neighbors.track", None)
    for j, kind in ((None, ""), (1728, ""), (287496, "almost certainly ")):
        out = cli("neighbors", "--p", "2^2203-1", "--ell", 2, *(("--j", j) if j else ())).out
        assert out.startswith(f"# j = {j or 1728} is {kind}supersingular\n")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("graph --p 1000003 --ell 199 --out big.svg --out big.npz", "for a drawing"),
        ("graph --p 1000003 --ell 499 --out big.npz --out big.json", "as JSON"),
        ("graph --p 1000003 --ell 2 --out big.npz --charpoly", "characteristic polynomial"),
        ("graph --p 10000019 --ell 2 --diameter", "for the diameter"),
        ("graph --p 10^9+7 --ell 2 --plot-spectrum s.svg", "the whole spectrum"),
        ("graph --p 2^31-1 --ell 499 --gap", "eigenvalue solver"),
        ("graph --p 13 --ell 2 --plot-spectrum s.svg", "one vertex"),
        ("graph --p 103 --ell 2 --out s.svg --plot-spectrum s.svg", "both name"),
        ("graph --p 1009 --ell 2 --out new/g.npz --path 149 563*z+1", "--field"),
        ("endomorphisms --p 1009 --j 563*z+1", "--field"),
        ("walk --p 1009 --ell 2 --steps 3 --j 563*z+1", "--field"),
        ("graph --p 431 --ell 2 --path 364i+304 sqrt(-3)", "same generator"),
        ("graph --p 103 --ell 2 --out new/g.npz --out file/g.json", "is a file, not a folder"),
        ("graph --p 103 --ell 2 --out folder.svg", "is a folder"),
        ("graph --p 103 --ell 2 --plot-spectrum file/a/s.png", "is a file, not a folder"),
        pytest.param(f"graph --p 103 --ell 2 --out new/{'g' * 300}.npz", "too long", id="long name"),
        ("export --ell 11 --format gp --out folder.svg", "is a folder"),
        ("export --ell 11 --format gp --out file/e.gp", "is a file, not a folder"),
        ("export --ell 12 --format gp --out new/e.gp", "not 12"),
        ("obstruction --plot table.pdf", ".svg or .png"),
        ("obstruction --plot folder.svg", "is a folder"),
        ("obstruction --plot t.svg --p 12 --ell 5", "not 12"),
        ("obstruction --plot t.svg --method guess", "method must be"),
        ("point-counts --out folder.svg", "is a folder"),
        ("point-counts --out file/t.npz", "is a file, not a folder"),
        ("point-counts --out new/t.npz --below 2^17", "may reach"),
    ],
)
def test_a_refusal_comes_before_any_work(cli, monkeypatch, line, cause):
    for work in ("cli.graphs.isogeny_graph", "cli.paper.plot_obstruction_table", "store.point_table.generic_traces"):
        monkeypatch.setattr(f"modcurves.{work}", None)
    Path("file").touch()
    Path("folder.svg").mkdir()
    result = cli(*line.split())
    assert (result.out, result.err.count("\n")) == ("", 1)
    assert cause in result.err
    assert sorted(os.listdir()) == ["file", "folder.svg"]


@pytest.mark.parametrize(
    ("p", "flags", "question"),
    [
        (24001, "--charpoly", "charpoly"),
        (24001, "--plot-spectrum s.svg", "eigenvalues"),
        (1000003, "--gap", "extreme_eigenvalues"),
    ],
)
def test_the_command_foresees_the_memory_that_the_question_asks_for(cli, monkeypatch, p, flags, question):
    graph = mc.isogeny_graph(p, 2)
    monkeypatch.setattr("modcurves.cli.graphs.isogeny_graph", None)
    monkeypatch.setattr("modcurves.memory.available_bytes", lambda: 10**6)
    with pytest.raises(mc.LimitError) as refusal:
        getattr(graph, question)()
    assert cli("graph", "--p", p, "--ell", 2, *flags.split()).err == f"error: {refusal.value}\n"


@pytest.mark.parametrize(("p", "degrees"), [(20011, (2,)), (5003, (2, 3, 35)), (1009, (2**9,))])
def test_the_foreseen_size_of_json_is_just_below_the_writers(monkeypatch, p, degrees):
    graph, least = mc.isogeny_graph(p, degrees), PlannedGraph(p, degrees).least_json_bytes()
    monkeypatch.setattr("modcurves.limits.MAX_FILE_BYTES", int(least))
    with pytest.raises(mc.LimitError):
        graph.save("g.json")
    monkeypatch.setattr("modcurves.limits.MAX_FILE_BYTES", int(1.2 * least))
    graph.save("g.json")


@pytest.mark.parametrize(
    ("line", "code", "cause"),
    [
        ("build --ell 15", 2, "ℓ must be a prime, not 15"),
        ("build --ell -11", 2, "not -11"),
        ("build --ell 11,15", 2, "not 15"),
        ("build --ell 1009", 2, "limit of 1000"),
        ("build --ell 11 --p 100", 2, "p must be a prime, not 100"),
        ("build --ell 11 --p 2^61-1", 2, "limit"),
        ("build --ell 499 --classical", 2, "limit of 293"),
        ("build --ell eleven", 2, "must be an integer"),
        ("build", 2, "--ell"),
        ("build --level 11", 2, "--level"),
        ("bulid", 2, "bulid"),
        ("show --ell 11 --part nothing", 2, "no part 'nothing'"),
        ("show", 2, "--ell or --file"),
        ("verify missing.json", 1, "missing.json: No such file"),
        ("verify .", 1, "directory"),
        ("export --ell 11 --format maple", 2, "sage, magma"),
        ("graph --p 11 --ell 11", 2, "prime to p"),
        ("graph --p 91 --ell 2", 2, "not 91"),
        ("graph --p -7 --ell 2", 2, "not -7"),
        ("graph --p 11 --ell -2", 2, "at least 2"),
        ("graph --p 11.0 --ell 2", 2, "cannot read p"),
        ("graph --p 11", 2, "--ell"),
        ("graph --p 11 --ell 2 --out graph.xls", 2, ".graphml"),
        ("graph --p 103 --ell 2 --models nowhere", 1, "nowhere/ell_2.json"),
        ("graph --p 103 --ell 2 --path 24 25", 2, "25 is not supersingular"),
        ("trace --p 11 --ell 11", 2, "different primes"),
        ("trace --p 11 --ell 4", 2, "not 4"),
        ("obstruction --p 11", 2, "both"),
        ("sweep --p 11,12 --ell 2 --out out", 2, "not 12"),
        ("sweep --p 11 --ell 11 --out out", 2, "empty"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(cli, line, code, cause):
    result = cli(*line.split())
    assert result.code == code
    assert result.err.startswith("error: ")
    assert result.err.count("\n") == 1
    assert cause in result.err
    assert os.listdir() == []


def test_limits_are_met_with_a_refusal_under_a_memory_cap():
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    for line, cause in (("graph --p 10^9+7 --ell 2", "would need"), ("trace --p 9^9^9 --ell 2", "limit")):
        result = command(*line.split(), preexec_fn=cap, env=environment)
        assert (result.returncode, result.stderr.count("\n")) == (2, 1)
        assert cause in result.stderr


def test_help_has_examples_and_imports_nothing_heavy():
    code = "import sys; from modcurves.cli.main import run; run(['--help']); print(*sys.modules)"
    out = python(code)
    assert "modcurves build --ell 11" in out
    assert not {"numba", "scipy", "sympy", "matplotlib", "distributed", "cypari"} & set(out.split())


def test_a_closed_pipe_and_a_full_disk_on_standard_output():
    arguments = [*COMMAND, "show", "--ell", "31", "--part", "all"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.read(10)
        run.stdout.close()
        assert b"Traceback" not in run.stderr.read()
    if Path("/dev/full").exists():
        with open("/dev/full", "w") as full:
            result = subprocess.run(arguments, stdout=full, stderr=subprocess.PIPE, text=True)
        assert result.returncode == 1
        assert result.stderr.splitlines()[-1] == "error: cannot write the output: No space left on device"


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_output_in_a_narrow_encoding_is_readable(encoding):
    for line, expected in (
        ("graph --p 37 --ell 2", "Gamma(37, 2)"),
        ("show --ell 11", "X0(11)+"),
        ("graph --help", "graph Gamma(p, l)"),
        ("trace --p 11 --ell 4", "error: l must be a prime"),
    ):
        result = command(*line.split(), env=os.environ | {"PYTHONIOENCODING": encoding}, encoding=encoding)
        assert expected in result.stdout + result.stderr
        assert "\\" not in result.stdout + result.stderr


def test_long_work_shows_progress_and_ctrl_c_stops_it():
    def default_signals():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [*COMMAND, "build", "--ell", "499"], stderr=subprocess.PIPE, preexec_fn=default_signals
    ) as run:
        assert run.stderr.readline().startswith(b"level 499")
        run.send_signal(signal.SIGINT)
        assert b"Traceback" not in run.stderr.read()
    assert run.returncode == -signal.SIGINT
    assert os.listdir("models") == []
