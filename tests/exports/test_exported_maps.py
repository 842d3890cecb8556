"""Every export's map from X₁(ℓ) gives what the library gives, wherever a saved formula has a value."""

import re
import runpy
from itertools import product
from pathlib import Path

import pytest
import sympy
from flint import nmod
from oracles import pari, pari_isogeny

import modcurves as mc
from modcurves.exports.languages import export
from modcurves.tower.projection import all_formulas


def _export(model, system):
    """The tower alone: its standard models take time, and have tests of their own."""
    return export(system, [], model)


def _gp(model):
    text = _export(model, "gp")
    functions = re.findall(r"^(?:first_defined|x1_to_x0)\(.*?^}$", text, re.MULTILINE | re.DOTALL)
    Path("map.gp").write_text("\n".join(functions) + "\n")
    pari(f'read("{Path("map.gp").resolve()}"); 0')

    def call(u, v, p):
        found = pari(f'iferr(lift(x1_to_x0(Mod({u}, {p}), Mod({v}, {p}))), e, [], errname(e) == "e_USER")')
        return list(found) or None

    return call


def _module(model):
    project = runpy.run_path(str(model.save("module")[1]))["project"]
    return _from_python(lambda u, v: project(u, v).values(), ValueError)


def _sage(model):
    """Its functions use nothing of Sage but ZZ."""
    names = {"ZZ": int}
    for function in re.findall(r"^def (?:_first_defined|x1_to_x0)\(.*?\n\n", _export(model, "sage"), re.M | re.S):
        exec(function, names)
    return _from_python(names["x1_to_x0"], ZeroDivisionError)


def _magma(model):
    """No Magma is at hand, so the two functions are respelled as Python, word for word."""
    text = "".join(
        re.findall(r"^(?:FirstDefined|x1_to_x0) :=.*?^end function;\n", _export(model, "magma"), re.M | re.S)
    )
    for magma, python in (
        (r",\n +|\n +(?=[-+] )", lambda match: match[0].replace("\n", "")),
        (r"(\w+) := function(\(.*\))", r"def \1\2:"),
        (r"^ *end \w+;\n", ""),
        (r"^(?!def| )", "  "),
        (r" (do|then)$", ":"),
        (r"error if (.*), (\".*\");", r"if \1: raise ArithmeticError(\2)"),
        (r"K := FieldOfFractions\(Parent\((.*)\)\)", r"K = 0 * (\1)"),
        (r"&\+(\[[^]]*\])", r"sum(\1)"),
        (r"K ! \(", "K + ("),
        (r"K \| | ! 0", ""),
        (r"c\[(\d)\]", r"c[\1 - 1]"),
        *((":=", "="), (" ne ", " != "), ("<", "("), (">", ")"), (r"\^", "**"), ("true", "True"), ("false", "False")),
    ):
        text = re.sub(magma, python, text, flags=re.MULTILINE)
    names = {"IsKnownNonzero": lambda c: c != 0}  # it differs only on series
    exec(text, names)
    return _from_python(names["x1_to_x0"], ArithmeticError)


def _sympy(model):
    steps = model.to_sympy()["x1_to_x0_cases"]

    def call(u, v, p):
        values = {sympy.Symbol("u"): u, sympy.Symbol("v"): v}
        for name, cases in steps:
            for numerator, denominator in cases:
                known = numerator.free_symbols | denominator.free_symbols <= values.keys()
                if known and (below := int(denominator.xreplace(values)) % p):
                    values[name] = int(numerator.xreplace(values)) * pow(below, -1, p) % p
                    break
        found = [values.get(sympy.Symbol(name)) for name in model.x1.to_x0.outputs]
        return None if None in found else found

    return call


def _from_python(function, refusal):
    def call(u, v, p):
        try:
            return list(map(int, function(nmod(u, p), nmod(v, p))))
        except refusal as error:
            assert "formula" in str(error)
            return None

    return call


def _points(model, primes):
    for p in primes:
        for u, v in product(range(p), repeat=2) if p < 30 else [pari_isogeny(model.ell, p, 1)[:2]]:
            if model.x1.equation(u, v) % p == 0 and model.x1.j.denominator(u, v) % p:
                yield u, v, p


@pytest.mark.parametrize(
    ("ell", "primes", "points"),
    [
        (2, [3, 5], []),
        (3, [2, 5], []),
        (5, [2, 3, 5, 11], [(1, 1, 3)]),  # only the expanded formulas have a value there
        (7, [2, 3, 5], []),
        (11, [7, 11, 13, 23], []),
        (37, [41, 10007, 38677], []),
        (257, [], [(12624, 13980, 24251)]),  # a step that is not needed fails there
    ],
)
def test_every_export_answers_just_where_a_formula_has_a_value(ell, primes, points):
    model = mc.load_model(ell)
    exports = [make(model) for make in (_gp, _module, _sage, _magma, _sympy)[: 4 if ell > 100 else 5]]
    program, answered = all_formulas(model.x1), 0
    for u, v, p in (*points, *_points(model, primes)):
        image = model.project(u, v, p)
        has_value = program.run(nmod(u, p), nmod(v, p)).keys() >= set(program.outputs)
        assert has_value or (u, v, p) not in points
        expected = [image.y, *image.z, image.w, image.j, image.j_isogenous] if has_value else None
        assert [call(u, v, p) for call in exports] == [expected] * len(exports), (u, v, p)
        answered += has_value
    assert answered
