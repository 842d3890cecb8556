"""Other systems' languages and tables."""

import bz2
import gzip
import hashlib
import lzma
import re
from itertools import islice
from math import prod
from pathlib import Path

import pytest
import sympy
from helpers import MODELS, as_people_save, built
from hypothesis import given
from hypothesis import strategies as st
from oracles import pari, pari_isogeny, to_pari

import modcurves as mc
from modcurves.arithmetic.primes import primes_below
from modcurves.exports.languages import export
from modcurves.exports.parts import parts
from modcurves.polynomials import table_proof
from modcurves.polynomials.composite import classical_degree
from modcurves.store.tables import parse_table, parse_terms, table_bytes


def _run_gp(text):
    """Read an export into PARI. The caller's names must not outlive it, so they get a prefix."""
    names = re.findall(r"^(\w+)(?: =|\(u, v\) =)", text, re.MULTILINE)
    exported = {name for name in names if name in ("ell", "r", "a", "b", "R", "F", "Delta")}
    Path("model.gp").write_text(re.sub(rf"^({'|'.join(exported)}) =", r"gp_\1 =", text, flags=re.MULTILINE))
    pari(f'read("{Path("model.gp").resolve()}"); 0')


@pytest.mark.parametrize("ell", [2, 11, 31, 37, 97])
def test_the_gp_output_runs_in_pari(ell):
    model = mc.load_model(ell)
    _run_gp(export("gp", [], model.completed()))
    assert pari("gp_R") == to_pari(model.atkin)
    assert pari("poldegree(s_plus_13)") == model.supersingular_plus(13).degree()
    if not model.x0_plus.genus:
        assert pari(f"gp_F == subst(polmodular({ell}), 'y, 'j) && gp_R == 'x^2 - gp_a * 'x + gp_b")
        assert pari("gp_Delta == -subst(gp_F, 'j, 'x)")
    if ell > 3:
        u, v, j, other = pari_isogeny(ell, 10007, 1)
        point, names = f"Mod({u}, 10007), Mod({v}, 10007)", ", ".join(f"'{x}" for x in model.x0.coordinates)
        assert pari(f"x1_recurrence({point})") == pari("[0]")
        found = pari(f"my(P = x1_to_x0({point})); lift([P[#P - 1], P[#P], substvec(x0_j, [{names}], P[1..-3])])")
        assert list(found) == [j, other, j]


@pytest.mark.parametrize("ell", [2, 11, 37])
def test_every_export_holds_every_part(ell):
    model = mc.load_model(ell)
    sage, magma = (model.export(system) for system in ("sage", "magma"))
    compile(sage, "model.sage", "exec")
    for part in parts(model):
        assert re.search(rf"^(def )?{part.name}\b", sage, re.MULTILINE)
        assert f"\n{part.name} := " in magma
    assert all(magma.count(a) == magma.count(b) for a, b in ("()", "[]"))
    assert (sage + magma).isascii()
    rings = re.findall(r"^(\w+) := NamedRing\((.*)\);", magma, re.MULTILINE)
    assert ("ring_y_w", '["y", "w"]') in rings or ("ring_y_z1_w", '["y", "z1", "w"]') in rings
    assert set(re.findall(r"\bring_\w+", magma)) == set(dict(rings))
    assert "Global" not in magma


def test_sympy_expressions_satisfy_the_identities():
    found, (x, y, u, v) = built(5).to_sympy(), sympy.symbols("x y u v")
    assert sympy.expand(x**2 - found["a"] * x + found["b"] - found["R"]) == 0
    assert found["s_plus_13"] == sympy.Poly(
        list(map(int, built(5).supersingular_plus(13).coeffs()))[::-1], y, modulus=13
    )
    values = {u: 2, v: 2}
    for name, expression in found["x1_to_x0"]:
        values[name] = expression.subs(values)
    assert values[y] == found["x1_to_y"].subs({u: 2, v: 2})
    assert found["R"].subs({x: found["x1_j"].subs(values), y: values[y]}) == 0


def test_models_are_short_in_a_terminal():
    for model in (mc.load_model(2), mc.load_model(37), mc.load_model(71)):
        assert all(len(repr(part)) < 80 for part in (model, model.x1, model.x0, model.x0_plus, model.x1.to_x0))


def test_sutherlands_level_eleven_has_its_published_digest(cli):
    result = cli("export", "--ell", 11, "--format", "sutherland")
    digest = "985c6a76ca7cc2802ba3f9fd48112fe0d82ffe11dbaa5f49c57526658338b352"
    assert hashlib.sha256(result.out.encode()).hexdigest() == digest


def test_kohels_layouts():
    classical, atkin = (bz2.decompress(table_bytes(f, "kohel")).decode() for f in (built(2).classical, built(2).atkin))
    assert classical.startswith("3 0 1 \n2 2 -1 \n2 1 1488 \n2 0 -162000 \n1 1 ")
    assert atkin.startswith("3 0 1 \n2 1 -1 \n2 0 744 \n")
    assert atkin.endswith("0 2 1 \n0 1 7256 \n0 0 15252992 \n")


@pytest.mark.parametrize("ell", [2, 11, 37])
def test_tables_are_read_back_and_proven_and_a_changed_one_fails(ell):
    model = built(ell)
    x, y = model.atkin.context().gens()
    tables = [(model.classical, "f.txt"), (model.classical, "f.dbz"), (model.atkin, "r.dbz")]
    tables += [(model.shifted_atkin(-5), "r.dbz"), (model.atkin.compose(x, 3 - y), "r.dbz")]
    for polynomial, name in tables:
        assert mc.read_table(mc.write_table(polynomial, name)) == polynomial
        assert all(check.passed for check in mc.verify(name))
        mc.write_table(polynomial + ell, name)  # it keeps symmetry and Kronecker's congruence
        assert not all(check.passed for check in mc.verify(name))


def test_a_table_reads_the_same_however_it_was_saved():
    model = built(5)
    for polynomial, layout in ((model.classical, "sutherland"), (model.classical, "kohel"), (model.atkin, "kohel")):
        data = table_bytes(polynomial, layout)
        text = (bz2.decompress(data) if layout == "kohel" else data).decode()
        forms = as_people_save(text) | {
            "tabs": text.replace(" ", "\t").encode(),
            "reordered": "\n".join(sorted(text.splitlines())).encode(),
        }
        for name, form in forms.items():
            for stored in (form, bz2.compress(form), gzip.compress(form), lzma.compress(form)):
                Path("table").write_bytes(stored)
                assert mc.read_table("table") == polynomial, name


_TABLE = table_bytes(mc.load_model(5).classical, "sutherland")


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("table", b"", "empty"),
        ("table", _TABLE[: _TABLE.index(b"[5,0]")], "cut short"),
        ("table", _TABLE[: _TABLE.index(b"[6,0]")], "cut short"),
        ("table", _TABLE.replace(b" 3720", b" 3.72e3"), "line 20 .* not a float"),
        ("table", _TABLE + b"[0,0] 1\n", "repeats a term"),
        ("table", b"level 5\n" + _TABLE, "line 1"),
        ("table", bz2.compress(_TABLE)[:-9], "bzip2"),
        ("table", gzip.compress(_TABLE)[:-9], "gzip"),
        ("table", lzma.compress(_TABLE)[:-9], "xz"),
        ("phi_j_7.txt", _TABLE, "it holds F_5, but its name gives the level 7"),
        ("pol.004.dbz", _TABLE, "it holds F_5"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_table_is_refused(name, data, cause):
    Path(name).write_bytes(data)
    with pytest.raises(mc.FileError, match=f"^{name}: .*{cause}"):
        mc.read_table(name)


def _text(polynomial):
    return bz2.decompress(table_bytes(polynomial, "kohel"))


@pytest.mark.parametrize("ell", [2, 5])
def test_a_table_that_lost_any_line_or_its_last_bytes_is_never_read(ell):
    for text in (_text(built(ell).classical), _text(built(ell).shifted_atkin(3))):
        lines = text.splitlines(keepends=True)
        damaged = [b"".join(lines[:i] + lines[i + 1 :]) for i in range(len(lines))]
        for data in (*damaged, *(text.rstrip()[:-cut] for cut in range(1, 30))):
            if data.rstrip() != text.rstrip():
                Path("table").write_bytes(data)
                with pytest.raises(mc.FileError):
                    mc.read_table("table")


def test_a_table_built_to_pass_fixed_congruences_is_refused():
    x, j = built(11).classical.context().gens()
    for error in (11 * prod(islice(primes_below(2**62), 4)), 11 * 2**20000):
        with pytest.raises(mc.FileError, match="differs from F_11 in 1 terms"):
            mc.read_table(mc.write_table(built(11).classical + error * x * j, "table"))


@pytest.mark.parametrize("compress", [bz2.compress, gzip.compress, lzma.compress])
def test_the_size_limit_holds_after_decompression(compress, monkeypatch):
    Path("table").write_bytes(compress(_TABLE + b"\n" * 10**5))
    Path("model").write_bytes(compress((MODELS / "ell_2.json").read_bytes()))
    assert (mc.read_table("table"), mc.load_model("model").atkin) == (built(5).classical, built(2).atkin)
    monkeypatch.setattr("modcurves.limits.MAX_FILE_BYTES", 10**4)
    with pytest.raises(mc.FileError, match="larger than the limit"):
        mc.read_table("table")


def _lines(polynomial, symmetric):
    """A PARI polynomial in x and y as a table."""
    terms = ((i, k, c) for i, row in enumerate(polynomial.Vecrev()) for k, c in enumerate(row.Vecrev()) if c != 0)
    return "".join(f"[{i},{k}] {c}\n" for i, k, c in terms if i >= k or not symmetric)


@pytest.mark.parametrize(
    ("name", "polynomial", "symmetric"),
    [
        ("pol.002.dbz", "(x + 256)^3 - x^2 * y", False),
        ("pol.005.dbz", "x^6 + 10 * x^3 - x * y + 5", False),
        ("sum", "x + y", False),
        ("weber", "polmodular(11, 1)", True),
        ("gamma2", "polmodular(5, 5)", True),
    ],
)
def test_a_correct_table_of_another_kind_is_not_called_false(cli, name, polynomial, symmetric):
    Path(name).write_text(_lines(pari(f"my(x = 'x, y = 'y, z = 'z); {polynomial}"), symmetric))
    result = cli("verify", name)
    assert (result.code, result.out) == (1, "")
    assert "a kind that is not read" in result.err
    assert parse_terms(Path(name).read_text())


@pytest.mark.parametrize(
    ("name", "polynomial", "symmetric", "claim"),
    [
        (
            "phi_j_4 (1).txt",
            "my(F = polmodular(2)); polresultant(subst(F, y, z), subst(F, x, z), z) / (y - x)^3",
            True,
            "F_4 is the polynomial",
        ),
        ("pol.002.dbz", "(x + 16)^3 - x * y", False, "canonical polynomial of level 2, in x = 2^12·(η(2τ)"),
        ("pol.005.dbz", "(x^2 + 10 * x + 5)^3 - x * y", False, "canonical polynomial of level 5, in x = 5^3·(η(5τ)"),
    ],
)
def test_tables_that_pari_makes_are_proven_and_damaged_copies_fail(cli, name, polynomial, symmetric, claim):
    lines = _lines(pari(f"my(x = 'x, y = 'y, z = 'z); {polynomial}"), symmetric).splitlines(keepends=True)
    Path(name).write_text("".join(lines))
    assert cli("verify", name).code == 0
    assert claim in mc.verify(name)[-1].claim
    for i, line in enumerate(lines):
        Path(name).write_text("".join([*lines[:i], line.replace("\n", "0\n"), *lines[i + 1 :]]))
        assert not mc.verify(name)[-1].passed
        with pytest.raises(mc.FileError, match="edited or cut short"):
            mc.read_table(name)
        Path(name).write_text("".join(lines[:i] + lines[i + 1 :]))
        with pytest.raises(mc.FileError, match="cut short"):
            mc.read_table(name)


@pytest.mark.parametrize("level", [1, 4, 6, 8, 9, 11, 12, 14, 15, 16])
def test_levels_that_share_a_degree_are_told_apart(level):
    classical = mc.classical_polynomial(level)
    for name in (f"phi_j_{level}.txt", f"pol.{level:03}.dbz"):
        assert mc.read_table(mc.write_table(classical, name)) == classical
    assert all(check.passed for check in mc.verify(name))
    if level > 1:  # without the term whose degree is the level
        x, j = classical.context().gens()
        top = classical_degree(level) - 1
        mc.write_table(classical + sum({str(m): m for m in (x**top * j**level, x**level * j**top)}.values()), "table")
        with pytest.raises(mc.FileError, match=f"differs from F_{level} in"):
            mc.read_table("table")


@pytest.mark.parametrize("ell", [2, 3, 11, 13, 17, 37])
def test_canonical_tables_are_read_back_and_proven_and_a_changed_one_fails(ell):
    canonical = mc.canonical_polynomial(ell)
    assert mc.read_table(mc.write_table(canonical, "eta.dbz")) == canonical
    assert all(check.passed for check in mc.verify("eta.dbz"))
    for error in (1, prod(islice(primes_below(2**62), 4))):
        assert not any(check.passed for check in mc.verify(mc.write_table(canonical + error, "eta.dbz")))
    with pytest.raises(mc.InputError, match="Kohel's layout"):
        mc.write_table(canonical, "eta.txt")


def test_level_one_is_one_line_and_no_stump_of_another_table_passes_for_it():
    assert _text(mc.classical_polynomial(1)) == b"1 0 1 \n"
    assert parse_table(b"[1,0] 1\n[0,1] -1\n").polynomial == mc.classical_polynomial(1)
    text = table_bytes(mc.classical_polynomial(3), "sutherland")
    assert text.startswith(b"[1,0] 1")
    for length in range(40):
        with pytest.raises(mc.FileError):
            parse_table(text[:length])


@pytest.mark.parametrize(
    "monomials",
    [
        [(720, 0), (719, 300)],
        [(480, 0), (1, 239)],
        [(i, k) for i in range(145) for k in range(i + 1)],
        [(i, k) for i in range(103) for k in range(103)],
    ],
    ids=["two terms of F_300", "two of a canonical polynomial", "the shape of F_60", "the shape of F_101"],
)
def test_a_made_up_table_starts_no_computation(monomials, monkeypatch):
    for name in ("classical_rows", "canonical_rows"):
        monkeypatch.delattr(table_proof, name)
    monkeypatch.delattr("modcurves.store.table_proof.derive_tower")
    with pytest.raises(mc.FileError, match="not read"):
        parse_table("".join(f"{i} {k} 1\n" for i, k in monomials).encode())


def test_a_table_past_the_limit_over_z_is_read_but_not_proven(monkeypatch):
    polynomials = (mc.classical_polynomial(6), mc.canonical_polynomial(7))
    monkeypatch.setattr("modcurves.limits.MAX_COMPOSITE_LEVEL_OVER_Z", 5)
    monkeypatch.setattr("modcurves.limits.MAX_CANONICAL_LEVEL", 5)
    for polynomial in polynomials:
        assert mc.read_table(mc.write_table(polynomial, "table.dbz")) == polynomial
        with pytest.raises(mc.ModcurvesError, match="past the limit of 5"):
            mc.verify("table.dbz")


@given(st.text("0123456789[], -\n\t.e", max_size=40))
def test_any_text_is_a_table_or_is_refused(text):
    try:
        table = parse_table(text.encode())
    except mc.ModcurvesError as error:
        assert "\n" not in str(error)
    else:
        assert classical_degree(table.level) in table.polynomial.degrees()


def test_the_point_count_table_is_saved_and_serves_the_crt(cli):
    assert cli("point-counts", "--below", 500, "--out", "table.npz").code == 0
    table = mc.PointCountTable.load("table.npz")
    assert all(table(ell) == mc.point_counts(ell) for ell in (2, 3, 5, 257, 499, 503))
    assert mc.class_polynomial_by_crt(-23, counts=table) == mc.class_polynomial(-23)
    assert Path("table.npz").stat().st_size < sum(table.primes) + 2000  # one byte for each curve
    with pytest.raises(mc.FileError, match="not a modcurves-graph file"):
        mc.load_graph("table.npz")
