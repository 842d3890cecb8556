"""Model files: writing, reading, finding, and the standalone module."""

import json
import pickle
import runpy
import shutil
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest
import sympy
from flint import fmpz, fmpz_poly, fq_default_ctx, nmod
from helpers import MODELS, ROOT, as_people_save, built, contents, document, python, reversed_keys, write_signed
from hypothesis import given
from hypothesis import strategies as st
from oracles import pari, pari_isogeny

import modcurves as mc
from modcurves.files import codecs
from modcurves.store import model_format
from modcurves.store.documents import DocumentFormat
from modcurves.store.loading import cache_folder
from modcurves.store.tables import parse_terms

SHIPPED = (*mc.FIFTEEN_LEVELS, 37, 43)


@pytest.mark.parametrize("ell", SHIPPED)
def test_rebuilding_gives_the_shipped_bytes_and_so_does_saving_what_was_loaded(ell, monkeypatch):
    loaded = mc.load_model(ell)
    monkeypatch.setattr(model_format, "loads", None)  # the derivation reads no model
    for model, folder in ((mc.build_model(ell), "built"), (loaded, "loaded")):
        for path in model.save(folder):
            assert path.read_bytes() == (MODELS / path.name).read_bytes()


def test_the_shipped_folder_is_small_and_holds_nothing_else():
    files = [path for path in MODELS.iterdir() if path.is_file()]
    assert {path.name for path in files} == {f"ell_{ell}.{suffix}" for ell in SHIPPED for suffix in ("json", "py")}
    assert sum(path.stat().st_size for path in files) < 20 * 10**6


def test_extra_primes_and_classical_polynomials_are_saved_and_kept():
    path, _ = built(37).save("first", primes=[101], classical=True)
    model = mc.load_model(path)
    assert model.saved_supersingular_plus[101] == model.supersingular_plus(101)
    assert model.saved_classical == mc.classical_polynomial(37)
    model.save("second")
    assert contents("first") == contents("second")
    assert all(check.passed for check in mc.verify(path))


def test_a_model_too_large_to_read_back_is_not_written(monkeypatch):
    monkeypatch.setattr("modcurves.limits.MAX_FILE_BYTES", 1000)
    with pytest.raises(mc.LimitError, match="fewer primes"):
        built(2).save("out")
    assert contents("out") == {}


def test_the_published_schema_is_current_and_describes_the_files():
    schema = json.loads((ROOT / "docs" / "model.schema.json").read_text())
    assert schema == model_format.schema()
    validator = jsonschema.Draft202012Validator(schema)
    validator.check_schema(schema)
    for ell in (2, 11, 37):
        validator.validate(document(ell))
    assert not validator.is_valid(document(2) | {"diagonal": ["1.5"]})


def _as_numbers(node):
    if isinstance(node, dict):
        return {key: _as_numbers(item) for key, item in node.items()}
    if isinstance(node, list):
        return list(map(_as_numbers, node))
    return int(node) if isinstance(node, str) and node.lstrip("-").isdigit() else node


@pytest.mark.parametrize("ell", [7, 37])
def test_a_model_reads_the_same_however_it_was_saved(ell):
    clean, data = (MODELS / f"ell_{ell}.json").read_bytes(), document(ell)
    forms = as_people_save(clean.decode()) | {
        "re-indented": json.dumps(data, indent=8).encode(),
        "reordered": json.dumps(reversed_keys(data)).encode(),
        "JSON numbers": json.dumps(_as_numbers(data)).encode(),
    }
    for name, form in forms.items():
        Path("model.json").write_bytes(form)
        assert model_format.dumps(mc.load_model("model.json")) == clean, name


def _edited(old, new):
    text = (MODELS / "ell_2.json").read_text()
    assert old in text
    return text.replace(old, new, 1).encode()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "cut short"),
        ((MODELS / "ell_2.json").read_bytes()[:3000], "cut short"),
        (b"\xff\xd8\xff\xe0", "not utf-8 text"),
        (b"[1, 2]", "not a modcurves-model file"),
        (b"[" * 100000, "nested"),
        (b'{"a":' * 20 + b"1" + b"}" * 20, "nested"),
        (_edited('"version": 1', '"version": 2'), "newer modcurves"),
        (_edited('"-7256"', '"-7257"'), "edited or damaged"),
        (_edited('"-157464000000000"', "-1.57464e14"), r"(diagonal|classical).* is the float -1.57464e14"),
        (_edited('"version": 1', '"version": 1.0'), "version is the float 1.0"),
        (_edited('"-7256"', "NaN"), "x0_plus.a.terms.1 is the float NaN"),
        (_edited('"-7256"', "true"), "x0_plus.a.terms.1 must be an integer"),
        (_edited('"ell": 2,', '"ell": 2, "ell": 2,'), "appears twice"),
        (_edited('"ell": 2,', '"ell": 2, "note": 1,'), "unknown key 'note'"),
        (_edited('  "ell": 2,', '  "ell": 8,'), "curves must have its level"),
        (_edited('"ell": 2,', ""), "lacks the key 'ell'"),
        (_edited('"y^2"', '"y^999999999"'), "exponent"),
        (_edited('"name": "T1"', '"name": "quit"'), "must be a name"),
        (_edited('"variables": ["y"]', '"variables": ["y); import os; (x"]'), "must be a name"),
        ((MODELS / "ell_3.json").read_bytes(), "level 3, not 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_model_is_refused_with_the_file_and_the_cause(data, cause):
    Path("ell_2.json").write_bytes(data)
    for load in (lambda: mc.load_model("ell_2.json"), lambda: mc.isogeny_graph(11, 2, models=".")):
        with pytest.raises(mc.FileError, match=rf"^ell_2.json: .*{cause}"):
            load()


def test_a_huge_file_is_refused_unread():
    with open("huge.json", "wb") as handle:
        handle.truncate(2**30)
    for read in (mc.load_model, mc.load_graph, mc.read_table, mc.verify):
        with pytest.raises(mc.FileError, match="larger than the limit"):
            read("huge.json")


_CLEAN = (MODELS / "ell_2.json").read_bytes()


@given(st.integers(0, len(_CLEAN)), st.integers(0, 3), st.binary(max_size=3))
def test_a_damaged_model_is_refused_or_is_the_same_model(position, removed, inserted):
    try:
        tower, intact = model_format.loads(_CLEAN[:position] + inserted + _CLEAN[position + removed :])
    except mc.ModcurvesError as error:
        assert "\n" not in str(error)
    else:
        assert not intact or model_format.dumps(tower) == _CLEAN


def test_models_come_from_the_folder_given_and_never_from_the_working_directory():
    for folder in (".", "models"):
        Path(folder).mkdir(exist_ok=True)
        Path(folder, "ell_11.json").write_text("rubbish")
    assert mc.load_model(11).ell == 11
    with pytest.raises(mc.FileError, match="ell_11"):
        mc.load_model(11, models="models")
    with pytest.raises(mc.FileError, match=r"ell_13\.json: No such file"):
        mc.isogeny_graph(103, 13, "modular-curve", "models")


@pytest.mark.parametrize("method", ["modular-curve", "transport"])
def test_graphs_are_computed_from_what_the_file_holds(method):
    Path("models").mkdir()
    shutil.copy(MODELS / "ell_11.json", "models")
    assert mc.isogeny_graph(103, 11, method, "models") == mc.isogeny_graph(103, 11, "velu")
    data = document(11)
    data["atkin"]["terms"]["y"] = data["classical"]["terms"]["x*j"] = "5"
    write_signed(data, "models/ell_11.json")
    with pytest.raises(mc.ProofError):
        mc.isogeny_graph(103, 11, method, "models")


def test_a_level_that_is_not_shipped_is_derived_once_and_again_if_damaged(monkeypatch):
    expected, path = mc.load_model(53).atkin, cache_folder() / "ell_53.json"
    whole = path.read_bytes()
    path.write_bytes(whole[:999])
    assert mc.load_model(53).atkin == expected
    assert path.read_bytes() == whole
    monkeypatch.setattr("modcurves.store.loading.derive_tower", None)
    assert mc.load_model(53).atkin == expected


def test_a_cache_that_cannot_be_written_costs_only_time(monkeypatch):
    Path("file").touch()
    monkeypatch.setenv("MODCURVES_CACHE", "file")
    assert mc.load_model(53).ell == 53


def test_changing_a_loaded_polynomial_changes_no_later_result():
    expected = mc.isogeny_graph(103, 5, "modular-curve")
    mc.load_model(5).atkin[0, 0] = 1
    assert mc.isogeny_graph(103, 5, "modular-curve") == expected


def test_a_model_pickles():
    assert pickle.loads(pickle.dumps(built(37))).atkin == built(37).atkin


def test_the_module_needs_only_the_standard_library():
    code = f"import sys; sys.path.insert(0, {str(MODELS)!r}); import ell_11; print(ell_11.F(1, 2), ell_11.R(3, 4))"
    assert python(code, "-I", "-S", "-B").split() == [str(built(11).classical(1, 2)), str(built(11).atkin(3, 4))]


def test_the_module_takes_any_kind_of_number():
    module, model = runpy.run_path(str(MODELS / "ell_11.py")), built(11)
    a, b, atkin, classical, diagonal = (module[name] for name in ("a", "b", "R", "F", "Delta"))
    assert (a(7), b(7), diagonal(7)) == (model.a(7), model.b(7), model.diagonal(7))
    assert type(a(7)) is int
    field = fq_default_ctx(101, 2)
    for x, y in (
        (Fraction(1, 2), Fraction(3)),
        (nmod(0, 101), nmod(5, 101)),
        (field.gen(), field(0)),
        pari("Mod([2, 3], 7)"),
    ):
        assert atkin(x, y) == x * x - a(y) * x + b(y)
        assert classical(x, x) == -diagonal(x)
    x, y = sympy.symbols("x y")
    assert atkin(x, y) == model.to_sympy()["R"]
    assert module["SUPERSINGULAR_PLUS"][71] == tuple(map(int, model.supersingular_plus(71).coeffs()))


@pytest.mark.parametrize("ell", [7, 47, 37])
def test_the_module_holds_the_whole_tower(ell):
    module, p = runpy.run_path(str(MODELS / f"ell_{ell}.py")), 10007
    u, v, j, other = pari_isogeny(ell, p, 1)
    *coordinates, w, first, second = module["project"](nmod(u, p), nmod(v, p)).values()
    assert (first, second, module["a"](*coordinates), module["b"](*coordinates)) == (j, other, j + other, j * other)
    assert module["evaluate"](module["X0"]["equation"], *coordinates, w) == 0
    assert module["evaluate"](module["X0"]["j"], *coordinates, w) == j
    if ell == 37:
        with pytest.raises(ValueError, match="--classical"):
            module["F"](1, 2)


def test_coefficients_past_4300_digits_survive_every_format():
    huge, model = fmpz(10) ** 5000 + 7, built(2).completed()
    model = replace(model, saved_classical=model.classical + 2 * huge, saved_diagonal=fmpz_poly([-huge, 1]))
    path, module = model.save(".")
    assert mc.load_model(path).classical == model.classical
    path.write_text(path.read_text().replace(f'"{-huge}"', str(-huge)))  # as a JSON number
    assert mc.load_model(path).diagonal == model.diagonal
    assert runpy.run_path(str(module))["Delta"](0) == -huge
    assert parse_terms(mc.write_table(model.classical, "table.txt").read_text())[0, 0] == model.classical[0, 0]
    for system in ("sage", "magma", "gp", "latex-full"):
        assert str(huge) in model.export(system).replace("\\allowbreak ", "")
    assert int(model.to_sympy()["Delta"].subs("x", 0)) == -huge


def test_a_second_format_adds_nothing_to_the_schema_of_models(monkeypatch):
    before = model_format.schema()
    monkeypatch.setitem(codecs.DEFINITIONS, "point", {})  # so that it is removed afterwards
    other = DocumentFormat("other", 1, codecs.fields(point=codecs.named("point", codecs.sequence(codecs.POLYNOMIAL))))
    assert set(other.schema()["$defs"]) == {"point", "polynomial", "terms"}
    assert "point" not in model_format.schema()["$defs"]
    assert model_format.schema() == before


@pytest.mark.parametrize("ell", [2, 11, 37])
def test_in_y_names_the_variable_and_keeps_the_polynomial(ell):
    model = mc.load_model(ell)
    plus = model.supersingular_plus(101)
    for polynomial in (model.a, model.b, plus):
        named = model.in_y(polynomial)
        assert "y" in str(named) and "x" not in str(named)
        if ell == 37 and polynomial is not plus:
            assert named == polynomial
        else:
            assert named.to_dict() == {(k,): int(c) for k, c in enumerate(polynomial.coeffs()) if c}
    assert model.in_y(plus).context().modulus() == 101
    assert model.in_y(fmpz_poly()).is_zero()
    for wrong in (model.atkin, "a", None, [1, 2]):
        with pytest.raises(mc.InputError, match="the polynomial must be"):
            model.in_y(wrong)
