"""Real objects of PARI, SymPy and galois. Sage's are in test_sage.py."""

import subprocess
import sys
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import galois
import pytest
import sympy
from flint import fmpq
from sympy.abc import a, x, y
from sympy.ntheory.elliptic_curve import EllipticCurve

import modcurves
from modcurves.errors import InputError, MissingExtraError
from modcurves.notation.descriptions import ElementDescription, FieldDescription, ListDescription
from modcurves.notation.foreign import foreign_curve, foreign_element, foreign_field, foreign_point, foreign_polynomial
from modcurves.notation.syntax import Expression
from modcurves.notation.to_sage import sage_field

READERS = (foreign_field, foreign_element, foreign_polynomial, foreign_curve, foreign_point)
Q, F5, F7 = FieldDescription(0), FieldDescription(5), FieldDescription(7)


def field(p, modulus, name=None):
    return FieldDescription(p, len(modulus) - 1, tuple(map(fmpq, modulus)), name)


def element(home, *coefficients):
    return ElementDescription(home, tuple(map(fmpq, (*coefficients, *[0] * home.degree)[: home.degree])))


def over(home, *constants):
    return ListDescription(tuple(element(home, c) for c in constants), home)


F25, K = field(5, (2, 0, 1), "t"), field(0, (15, 0, 1), "a")
T = "ffgen(Mod(1, 5)*('t^2 + 2))"


@pytest.fixture(scope="module")
def pari():
    """Each of the two bindings brings its own PARI, so a process loads only one."""
    return import_module("cypari2").Pari() if find_spec("cypari2") else import_module("cypari").pari


@pytest.mark.parametrize(
    "value", [5, "x^2 + 1", Fraction(1, 2), fmpq(1, 2), 0.5, [1, 2], None, int, FieldDescription(0)]
)
def test_other_objects_are_not_foreign(value):
    assert [read(value) for read in READERS] == [None] * 5


def test_reading_imports_no_system():
    code = (
        "import sys, modcurves.notation.foreign as f, modcurves.notation.to_sage; f.foreign_field(5);"
        "print(sorted({'sage', 'sympy', 'galois', 'cypari', 'cypari2'} & set(sys.modules)))"
    )
    root = Path(modcurves.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True) == "[]\n"


@pytest.mark.skipif(find_spec("sage") is not None, reason="Sage is installed")
def test_the_way_back_says_that_it_needs_sage():
    with pytest.raises(MissingExtraError, match="needs Sage"):
        sage_field(Q)


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        (foreign_field, "nfinit(a^2 + 15)", K),
        (foreign_field, "bnfinit(a^2 + 15)", K),
        (foreign_field, "nfinit(y)", Q),
        (foreign_field, "a^2 + 15", K),
        (foreign_field, "t^2 + Mod(2, 5)", F25),
        (foreign_field, T, F25),
        (foreign_field, "ffgen(7)", F7),
        (foreign_field, f"{T} + 1", None),
        (foreign_field, "49", None),
        (foreign_element, "-10^50/3", element(Q, fmpq(-(10**50), 3))),
        (foreign_element, "Mod(-1, 7)", element(F7, 6)),
        (foreign_element, f"3*{T} + 4", element(F25, 4, 3)),
        (foreign_element, f"0*{T}", element(F25)),
        (foreign_element, "ffgen(ffinit(7, 1))^0*3", element(F7, 3)),
        (foreign_element, "ffgen(t^3 + t + Mod(1, 2))^3", element(field(2, (1, 1, 0, 1), "t"), 1, 1)),
        (foreign_element, "Mod(2041/8*a + 11779/8, a^2 + 15)", element(K, fmpq(11779, 8), fmpq(2041, 8))),
        (foreign_element, "Mod(3, a^2 + 15)", element(K, 3)),
        (foreign_element, "Mod(Mod(3, 5)*t + 1/2, t^2 + 7)", element(F25, 3, 3)),
        (foreign_element, "Mod(t, t - 3)", element(Q, 3)),
        (foreign_element, "3 + 2*quadgen(-15)", element(field(0, (4, -1, 1), "w"), 3, 2)),
        (foreign_element, "1/2 - I", element(field(0, (1, 0, 1), "I"), fmpq(1, 2), -1)),
        (foreign_element, "Mod(2, 7)*I", element(field(7, (1, 0, 1), "I"), 0, 2)),
        (foreign_element, "a^2/2 - 3", "(-3) + (1/2)*a^2"),
        (foreign_element, "Mod(2, 5)*t", "Mod(0, 5) + Mod(2, 5)*t"),
        (foreign_element, "[1, 2]", None),
        (foreign_polynomial, "x^3 + 2*x + 5", over(Q, 5, 2, 0, 1)),
        (foreign_polynomial, "Mod(1, 7)*(x^2 + 3)", over(F7, 3, 0, 1)),
        (foreign_polynomial, "y^2 - x", None),
        (foreign_curve, "ellinit([1, 2, 3, 4, 5])", over(Q, 1, 2, 3, 4, 5)),
        (foreign_curve, "ellinit([1, 8], 7)", over(F7, 0, 0, 0, 1, 1)),
        (foreign_curve, "ellinit([1, 2], 3)", over(FieldDescription(3), 0, 0, 0, 1, 2)),
        (foreign_curve, f"ellinit([1, 2], {T})", over(F25, 0, 0, 0, 1, 2)),
        (foreign_curve, "ellinit([1, 2], nfinit(a^2 + 15))", over(Q, 0, 0, 0, 1, 2)._replace(field=K)),
        (foreign_curve, "ellinit([1, 2], bnfinit(a^2 + 15))", over(Q, 0, 0, 0, 1, 2)._replace(field=K)),
        (foreign_curve, "ellinit([1, Mod(a, a^2 + 15)])", ((*over(Q, 0, 0, 0, 1).items, element(K, 0, 1)), K)),
        (foreign_curve, "y^2 - x^3 - 1", "(-1) + y^2 + (-1)*x^3 = 0"),
        (foreign_curve, "[0, 0, 0, 1, 2]", None),
        (foreign_point, "[0]", ListDescription((element(Q),))),
        (foreign_point, "Mod([1, 2]~, 7)", over(F7, 1, 2)),
        (foreign_point, "ellinit([1, 2])", None),
        (foreign_point, "nfinit(a^2 + 15)", None),
    ],
)
def test_pari(pari, read, text, expected):
    found = read(pari(text))
    if isinstance(expected, str):  # versions of PARI differ in the zeros that they keep
        assert pari(found.removesuffix(" = 0")) == pari(text)
        Expression(found.removesuffix(" = 0"), "it", several_variables=True)
    else:
        assert found == expected


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (foreign_element, "0.5", "floating"),
        (foreign_element, "1 + 0.5*I", "floating"),
        (foreign_element, "1 + O(5^3)", "p-adic"),
        (foreign_element, "Mod(1, 6)", "modulo 6"),
        (foreign_element, "1/x", "rational function"),
        (foreign_element, "Mod(x, x^2 - Mod(y, y^2 + 1))", "absolute"),
        (foreign_element, "Mod(y, x^2 + 1)", "absolute"),
        (foreign_field, "rnfinit(nfinit(y^2 + 1), x^2 - y)", "relative"),
        (foreign_field, "nfinit(2*y^2 + 3, 3)", "changed"),
        (foreign_field, "x", "bare variable"),
        (foreign_field, "Pol([Mod(1, 5), 0, Mod(1, 7)])", "different primes"),
        (foreign_curve, "ellinit([1, 2], O(5^3))", "p-adic"),
        (foreign_curve, "ellinit([1, 2], 1.)", "reals"),
        (foreign_curve, "ellinit([1, x])", "function field"),
        (foreign_curve, "ellinit([0, 0])", "singular"),
        (foreign_point, "[[1, 2]~, 3]", "nfbasistoalg"),
    ],
)
def test_pari_refusals(pari, read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(pari(text))


def test_sympy_fields_and_elements():
    domain, home = sympy.QQ.algebraic_field(sympy.sqrt(2) / 3), field(0, (-2, 0, 9))
    assert list(map(foreign_field, (sympy.QQ, sympy.ZZ, sympy.GF(7), domain, a**2 + 15))) == [Q, Q, F7, home, K]
    assert foreign_field(sympy.Eq(a**2, -15)) == K
    assert foreign_field(sympy.Poly("t**2 - 3", modulus=5)) == F25
    assert foreign_element(domain.from_sympy(sympy.sqrt(2) + 5)) == element(home, 5, 3)
    assert foreign_element(sympy.Rational(-3, 4)) == element(Q, fmpq(-3, 4))
    assert foreign_element(sympy.QQ_I(1, 2)) == element(foreign_field(sympy.QQ_I), 1, 2)
    residue = sympy.polys.domains.modularinteger.ModularIntegerFactory(7, sympy.ZZ, True, None)(-1)
    assert foreign_element(residue) == element(F7, 6)
    cubic = sympy.AlgebraicNumber(sympy.cbrt(2), [3, 0, 1], alias="c")
    assert foreign_element(cubic) == element(field(0, (-2, 0, 0, 1), "c"), 1, 0, 3)


@pytest.mark.parametrize("d", [5, -15])
def test_conjugate_algebraic_numbers_stay_different(d):
    home = field(0, ((1 - d) // 4, -1, 1))
    found = [foreign_element(sympy.AlgebraicNumber((1 + sign * sympy.sqrt(d)) / 2)) for sign in (1, -1)]
    assert found == [element(home, 0, 1), element(home, 1, -1)]


@pytest.mark.parametrize(
    ("text", "roots"),
    [
        ("(1 + sqrt(-15))/2", {"sqrt(-15)"}),
        ("-3*sqrt(-60)/7", {"sqrt(-15)"}),
        ("1/(2 - sqrt(-3))**3", {"sqrt(-3)"}),
        ("2 - I", {"sqrt(-1)"}),
        ("(-a)**3/5 - 1/a + (1 - a)**2", set()),
        ("1/sqrt(5)", {"sqrt(5)"}),
    ],
)
def test_sympy_expressions_keep_their_value(text, roots):
    found = foreign_element(value := sympy.sympify(text))
    assert {root.text for root in Expression(found, "it").square_roots} == roots
    assert sympy.simplify(sympy.sympify(found) - value) == 0


def test_sympy_polynomials_curves_and_points():
    assert foreign_polynomial(x**3 + 2 * x + 5) == over(Q, 5, 2, 0, 1)
    assert foreign_polynomial(sympy.Poly(x**2 - 1, modulus=7)) == over(F7, 6, 0, 1)
    assert foreign_polynomial(sympy.ring("x", sympy.GF(7))[1] ** 2 - 1) == over(F7, 6, 0, 1)
    assert foreign_polynomial(x + sympy.sqrt(-15)) == (("sqrt(-15)", element(Q, 1)), None)
    assert foreign_polynomial(x * y) is foreign_polynomial(1 / x) is foreign_curve(x**3 + 1) is None
    assert foreign_curve(EllipticCurve(4, 6, 1, 2, 3)) == over(Q, 1, 2, 3, 4, 6)
    assert foreign_curve(curve := EllipticCurve(-1, 1, modulus=7)) == over(F7, 0, 0, 0, 6, 1)
    assert foreign_curve(sympy.Poly(y**2 - x**3, modulus=7)) == "Mod(1, 7)*y^2 + Mod(6, 7)*x^3 = 0"
    assert foreign_point(curve(1, -1)) == over(F7, 1, 6, 1)
    assert foreign_point(curve(1, 1) + curve(1, -1)) == over(F7, 0, 1, 0)
    for vector in (sympy.Point(1, 2), sympy.Tuple(1, 2), sympy.Matrix([1, 2]), sympy.ImmutableMatrix([[1, 2]])):
        assert foreign_point(vector) == (over(Q, 1, 2).items, None)
        assert foreign_element(vector) is None
    assert foreign_point(sympy.eye(2)) is None


@pytest.mark.parametrize(
    ("read", "value", "cause"),
    [
        (foreign_field, sympy.RR, "floating"),
        (foreign_field, sympy.GF(6), "modulo 6"),
        (foreign_field, sympy.QQ.frac_field(x), "only Q"),
        (foreign_field, x**2 - sympy.sqrt(2), "absolute"),
        (foreign_element, x + 0.5, "floating"),
        (foreign_element, sympy.pi, "square roots"),
        (foreign_element, sympy.cbrt(2), "square roots"),
        (foreign_element, sympy.Symbol("x+1"), "another name"),
        (foreign_element, x + sympy.Symbol("x", positive=True), "one name"),
        (foreign_polynomial, sympy.Poly(x + 0.5), "floating"),
        (foreign_polynomial, sympy.Poly(x + sympy.sqrt(2)), "symbols"),
        (foreign_polynomial, x**10**9, "limit"),
    ],
)
def test_sympy_refusals(read, value, cause):
    with pytest.raises(InputError, match=cause):
        read(value)


def test_galois():
    prime = galois.GF(5, compile="python-calculate")
    modulus = galois.Poly([1, 0, 2], field=prime)
    square = galois.GF(25, irreducible_poly=modulus, primitive_element=6, verify=False, compile="python-calculate")
    home = F25._replace(name="x")
    assert list(map(foreign_field, (prime, square, modulus, square(5)))) == [F5, home, home, None]
    assert foreign_element(square("3x + 4")) == element(home, 4, 3)
    assert foreign_element(square("x") * square("x")) == element(home, -2 % 5)
    assert foreign_element(prime(3)) == element(F5, 3)
    assert foreign_polynomial(modulus) == over(F5, 2, 0, 1)
    assert foreign_point(square(["x", "2"])) == ((element(home, 0, 1), element(home, 2)), home)
    assert foreign_element(prime([1, 2])) is foreign_point(prime(1)) is foreign_point(prime([[1]])) is None
