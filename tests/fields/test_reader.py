"""Every entry point against every spelling. Whatever we print is read back, and nothing is guessed."""

import warnings
from contextlib import suppress
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from helpers import built, curve
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import pari

import modcurves as mc

pytestmark = pytest.mark.filterwarnings("error::modcurves.ReadingWarning")
x, y = sympy.symbols("x y")

# Fields

F13 = [13, "13", "GF(13)", "F_13", "F13", r"\mathbb{F}_{13}", r"$\F_{13}$", "𝔽₁₃", "Z/13Z", "FiniteField(13)"]
F13 += ["Finite Field of size 13", np.int64(13), sympy.GF(13), flint.fmpz_mod_ctx(13), pari(13), mc.field(13)]
F49 = [49, "7^2", "GF(49)", "GF(7^2)", "GF(7, 2)", "F_49", r"\mathbb{F}_{7^2}", "F_7^2", "F_7(z), z^2 + 1 = 0"]
F49 += ["GF(7^2, 'i', modulus=x^2+1)", "GF(49, name='t', modulus=[1, 0, 1])", "F_7[i]/(i^2 + 1)", mc.field(49)]
F49 += [pari("ffgen(Mod(1, 7) * (t^2 + 1))"), flint.nmod_poly([1, 0, 1], 7), "Mod(1, 7)*x^2 + Mod(1, 7)"]
GAUSSIAN = ["Q(i)", "QQ[I]", "x^2 + 1", "T^2 = -1", "Q(sqrt(-1))", "ℚ(√−1)", r"\mathbb{Q}(\sqrt{-1})", "2.0.4.1"]
GAUSSIAN += ["QuadraticField(-1)", "NumberField(x^2 + 1, 'i')", "CyclotomicField(4)", "Q[x]/(x^2 + 1)", x**2 + 1]
GAUSSIAN += ["Number Field in a with defining polynomial x^2 + 1 with a = 1*I", pari("nfinit(y^2 + 1)")]
GAUSSIAN += [sympy.QQ.algebraic_field(sympy.I), flint.fmpz_poly([1, 0, 1]), mc.NumberField([1, 0, 1])]
RATIONALS = ["Q", "QQ", r"\mathbb{Q}", r"\Bold{Q}", "Rational Field", "Rationals()", "1.1.1.1", sympy.QQ, mc.field("Q")]
SPELLINGS = [(F13, (13, ())), (F49, (7, (1, 0, 1))), (GAUSSIAN, (0, (1, 0, 1))), (RATIONALS, (0, ()))]

#: Each takes a field, and gives an element of it.
TAKES_A_FIELD = {
    "field": lambda F: mc.field(F)(3),
    "elliptic_curve": lambda F: mc.elliptic_curve([1, 1], F).j,
    "over": lambda F: mc.elliptic_curve([1, 1]).over(F).j,
    "j_map": lambda F: curve("X0(11)").j_map((5, 5), F)[0],
    "j_polynomial": lambda F: curve("X0(11)").j_polynomial((5, 5), F)[0],
    "point": lambda F: curve("X0(11)").point((5, 5), F)[0],
    "points_above": lambda F: curve("X0(2)").points_above(0, F)[0][0],
    "classifying": lambda F: curve("X0(11)").elliptic_curve((5, 5), F).target.j,
}


@pytest.mark.parametrize("entry", TAKES_A_FIELD)
def test_every_entry_point_takes_every_spelling_of_a_field(entry):
    for spellings, expected in SPELLINGS:
        found = [TAKES_A_FIELD[entry](F) for F in spellings]
        assert {(value.field.characteristic, value.field.modulus) for value in found} == {expected}
        assert found == found[:1] * len(found)


def test_so_do_those_that_take_only_some_fields(cli):
    assert {len(curve("X0(11)").points_over(F)) for F in F13} == {10}
    assert {len(curve("X0(11)").points_over(F)) for F in F49} == {60}
    for F in (*F49, *GAUSSIAN, *RATIONALS, "GF(13)"):
        assert mc.classical_polynomial_at(F, 2, 0) == [mc.field(F)(c) for c in (-(54000**3), 3 * 54000**2, -162000, 1)]
        assert built(5).project(1, 1, F).j == mc.field(F)(Fraction(-4096, 11))
    for F in (F for F in F13 if isinstance(F, str)):
        assert cli("points", "X0(34)", "--j", "1728", "--field", F).out.startswith("X0(34): 4 points\n")


@pytest.mark.parametrize(
    ("text", "polynomial"),
    [
        *((text, [-2885, 0, 1]) for text in ("Q(sqrt(2885))", "T^2 = 2885", "QuadraticField(2885, 'w')")),
        ("Q(√-15)", [15, 0, 1]),
        ("QuadraticField(5)", [-5, 0, 1]),
        ("2.2.5.1", [-1, -1, 1]),
        ("2.0.3.1", [1, -1, 1]),
        ("2.2.12.1", [-3, 0, 1]),
        ("Q(√2, √3)", [1, 0, -10, 0, 1]),
        (r"\Q(\zeta_{5})", [1, 1, 1, 1, 1]),
        ("x³ − 2", [-2, 0, 0, 1]),
    ],
)
def test_number_fields(text, polynomial):
    assert mc.field(text) == mc.NumberField(polynomial)


@pytest.mark.parametrize(
    ("field", "cause"),
    [
        *((name, "names no field") for name in ("K", "x", "F_p", "Fq", "RR", "C", "Q5")),
        *((name, "power of a prime") for name in (12, 1, -7, "GF(12)", "F_1", "GF(0)")),
        ("Z/49Z", "no field"),
        ("Q(sqrt(4))", "irreducible"),
        ("Q(alpha)", "give its polynomial"),
        ("2.2.20.1", "no quadratic field"),
        ("3.1.23.1", "LMFDB"),
        ("GF(49, 'a', modulus=x^2 - 1)", "irreducible"),
        ("GF(49, 'a', modulus=x^3 + 2)", "degree of the field"),
        ("F_7(t), x^2 + 1 = 0", "written in t"),
        (13.0, "float"),
        (2**65, "at most 64"),
    ],
)
def test_what_is_no_field_is_refused(field, cause):
    with pytest.raises(mc.InputError, match=cause):
        mc.field(field)


# Elements

THEIRS = mc.field(103, "t^2 - t + 5")
GENERATOR = pari("ffgen(Mod(1, 103) * (t^2 - t + 5))")
#: The supersingular j = 20 + 9z modulo 103. In the other field, t = 52 + 44z.
C, D = mc.FieldModel(103, THEIRS).to_model((20, 9))
VERTEX = [(20, 9), [20, 9], np.array([20, 9]), "9*z + 20", "9i + 20", r"20 + 9\sqrt{-1}", "(20, 9)", 20 + 9 * sympy.I]
VERTEX += [(Fraction(40, 2), flint.nmod(9, 103)), mc.field(103**2)("9z + 20"), mc.field(103**2)("9z + 20").bare]
VERTEX += [
    THEIRS([C, D]),
    C + D * GENERATOR,
    f"Mod({D}*t + {C}, t^2 - t + 5)",
    pari("Mod(Mod(9, 103)*t + 20, t^2 + 1)"),
]
VERTEX += [mc.elliptic_curve(j=THEIRS([C, D])), mc.twists(103, (20, 9))[0]]
SPINE = [24, "24", Fraction(151, 2), "48/2", r"\frac{48}{2}", flint.fmpq(151, 2), flint.nmod(24, 103), (24, 0)]
SPINE += [pari("Mod(24, 103)"), sympy.Rational(151, 2), mc.field(103)(24), THEIRS(24), mc.field(103**3)(24)]

TAKES_A_J = {
    "is_supersingular": lambda j: mc.is_supersingular(103, j),
    "neighbours": lambda j: mc.isogenous_j_invariants(103, 2, j),
    "random_walk": lambda j: mc.random_walk(103, 2, 3, j),
    "isogenies": lambda j: [f.codomain_j for f in mc.isogenies(103, 2, j)],
    "twists": lambda j: len(mc.twists(103, j)),
    "isogeny_chain": lambda j: mc.isogeny_chain(103, 1, [j, j])[0].codomain_j,
    "index": lambda j: mc.isogeny_graph(103, 2).index(j),
    "distances": lambda j: mc.isogeny_graph(103, 2).distances(j).tolist(),
    "shortest_path": lambda j: mc.isogeny_graph(103, 2).shortest_path(j, 1728),
    "rings": lambda j: mc.endomorphism_rings(103).order(j),
}


@pytest.mark.parametrize("entry", TAKES_A_J)
def test_every_entry_point_takes_every_spelling_of_a_j(entry):
    for first, *others in (VERTEX, SPINE):
        assert [TAKES_A_J[entry](j) for j in others] == [TAKES_A_J[entry](first)] * len(others)


def test_the_spellings_of_an_algebraic_number():
    K = mc.field("Q(sqrt(-15))")
    spellings = ["Mod(2041/8*a + 11779/8, a^2 + 15)", pari("Mod(2041/8*a + 11779/8, a^2 + 15)")]
    spellings += [r"\frac{11779 + 2041\sqrt{-15}}{8}", "(11779 + 2041√-15)/8", (11779 + 2041 * sympy.sqrt(-15)) / 8]
    j = K([Fraction(11779, 8), Fraction(2041, 8)])
    for value in (*spellings, j, j.bare):
        assert K(value) == mc.elliptic_curve(j=value).j == j
        assert mc.classical_polynomial_at(0, 1, value) == [-j, 1]
        assert curve("X0(1)").points_above(value) == [curve("X0(1)").point([value])] == [(j, 1)]
        assert curve("X0(1)").j_map([value]) == (j, 1)


@pytest.mark.parametrize("j", [pari("Mod(5, 419)"), flint.nmod(5, 419), mc.field(419)(5), (pari("Mod(5, 419)"), 1)])
def test_an_element_of_another_characteristic_is_refused(j):
    for call in (mc.is_supersingular, mc.twists, lambda p, j: curve("X0(2)").points_above(j, p**2)):
        with pytest.raises(mc.InputError, match="419"):
            call(431, j)


def test_text_in_a_generator_whose_field_was_not_given_warns(cli):
    text = str(THEIRS([C, D])).replace("t", "z")
    calls = [
        mc.is_supersingular,
        mc.twists,
        lambda p, j: mc.isogenies(p, 2, j),
        lambda p, j: mc.isogenies(p, 2, curve=[j, 1]),
    ]
    calls += [lambda p, j: mc.isogenous_j_invariants(p, 2, j), lambda p, j: mc.classical_polynomial_at(p, 2, j)]
    calls += [
        lambda p, j: curve("X0(2)").points_above(j, p * p),
        lambda p, j: mc.elliptic_curve([j, 1], "GF(103^2, 'z')"),
    ]
    for call in calls:
        with pytest.warns(mc.ReadingWarning, match=r"z\^2 \+ 1 = 0; if your z") as caught:
            call(103, text)
        assert [each.filename for each in caught] == [__file__]
    assert mc.is_supersingular(103, mc.field(103, "z^2 - z + 5")(text))
    assert not mc.is_supersingular(103, mc.field(103**2)(text))
    assert cli("points", "X0(2)", "--j", text, "--field", "103^2").err.startswith("modcurves: z is read in F_103(z)")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: THEIRS("3*z + 5"), "generator of F_103"),
        (lambda: mc.field(49)("3*a + 5"), "polynomial of a"),
        (lambda: mc.field(49)(mc.field("F_7[t]/(t^2 + 2)")("t")), "embeddings"),
        (lambda: mc.field(7)([1, 2]), "one number"),
        (lambda: mc.field("Q")("sqrt(2)"), "no square root"),
        (lambda: mc.field("Q(i)")("Mod(a, a^2 + 2)"), "other than the field's"),
        (lambda: mc.elliptic_curve(["a", "b"], "x^2 + 2"), "two names"),
        (lambda: mc.elliptic_curve(["sqrt(3)", "sqrt(5)"], 49), "two different square roots"),
        (lambda: mc.elliptic_curve([THEIRS("t"), mc.field(103**2)("z")]), "another finite field"),
        (lambda: mc.elliptic_curve([[1, 2, 3], 1], "Q(i)"), "too long"),
        (lambda: mc.elliptic_curve("y^2 = x^3 + 1 over GF(5)", 7), "two fields"),
        (lambda: mc.elliptic_curve("2y^2 = x^3 + 1"), "same coefficient"),
        (lambda: mc.elliptic_curve("y^2 = x^4 + x^3 + 1"), "not of the form"),
        (lambda: mc.elliptic_curve("y^2 = x^3 + A*x"), "needs its field"),
        (lambda: mc.elliptic_curve([0, 0]), "singular"),
        (lambda: mc.elliptic_curve([1, 2, 3]), "a curve is"),
        (lambda: mc.elliptic_curve([1, 0.5]), "float"),
        (lambda: mc.isogenies(103, 2, curve=[THEIRS("t"), (0, 1)]), "same generator"),
        (lambda: mc.isogenies(103, 2, curve=mc.elliptic_curve([1, 0], 101)), "characteristic"),
        (lambda: mc.is_supersingular(103, mc.field(103**3)("z")), "outside"),
        (lambda: curve("X0(11)").points_above([1, 2]), "one number"),
        (lambda: curve("X0(11)").points_above([1, 2, 3], "Q(i)"), "too long"),
    ],
)
def test_nothing_is_guessed(call, cause):
    with pytest.raises(mc.InputError, match=cause):
        call()


def test_i_is_the_generator_of_a_field_that_is_written_in_it():
    assert mc.field("i^4 + 1")("i") ** 2 == mc.field("i^4 + 1")("sqrt(-1)")
    assert mc.field("x^4 + 1")("i") ** 2 == -1


# Curves and points

A = [0, -1, 1, -7, 10]
CURVES = [
    A,
    tuple(A),
    np.array(A),
    str(A),
    "0,-1,1,-7,10",
    "y^2 + y = x^3 - x^2 - 7x + 10",
    "y² + y = x³ − x² − 7x + 10",
]
CURVES += [
    r"$E: y^{2} + y = x^{3} - x^{2} - 7\cdot x + 10$",
    "3Y^2 + 3Y - 3(X^3 - X^2 - 7X + 10)",
    f"EllipticCurve({A})",
]
CURVES += ["Elliptic Curve defined by y^2 + y = x^3 - x^2 - 7*x + 10 over Rational Field", pari(A), pari.ellinit(A)]
CURVES += [sympy.Eq(y**2 + y, x**3 - x**2 - 7 * x + 10), mc.elliptic_curve(A), mc.elliptic_curve(A).a_invariants]
TAKES_A_CURVE = {
    "elliptic_curve": mc.elliptic_curve,
    "over a field": lambda E: mc.elliptic_curve(E, 49),
    "points_above": lambda E: curve("X0(11)").points_above(E, "x^2 + 1"),
    "twist": lambda E: curve("X0(11)").elliptic_curve((5, 5), twist=E),
    "E.isomorphisms": lambda E: mc.elliptic_curve(A).isomorphisms(E),
    "isogenies": lambda E: mc.isogenies(13, 3, curve=E),
    "isogenies, for j": lambda E: mc.isogenies(13, 3, E),
    "isomorphisms": lambda E: mc.isomorphisms(13, E, E),
    "twists": lambda E: mc.twists(13, curve=E, extension=1),
    "the graph over F_p": lambda E: [mc.prime_field_graph(13, 2).index(E)],
}


@pytest.mark.parametrize("entry", TAKES_A_CURVE)
def test_every_entry_point_takes_every_spelling_of_a_curve(entry):
    first, *others = map(TAKES_A_CURVE[entry], CURVES)
    assert first and others == [first] * len(others)


def test_the_flags_take_a_curve_too(cli):
    for text in (E for E in CURVES if isinstance(E, str)):
        assert cli("points", "X0(11)", "--j", text).out.startswith("X0(11): 1 point\n")
        assert cli("isogenies", "--p", 13, "--ell", 3, "--curve", text) == cli(
            "isogenies", "--p", 13, "--ell", 3, "--j", text
        )
    assert cli("isogenies", "--p", 103, "--ell", 2, "--curve", 6).err.endswith("or its equation, not '6'\n")


def test_a_list_of_five_in_a_field_of_degree_five_is_an_element_and_says_so():
    with pytest.warns(mc.ReadingWarning, match="coefficients of j"):
        assert curve("X0(1)").points_above(A, 3**5) == [(mc.field(3**5)(A), 1)]


ELEVEN = mc.elliptic_curve([0, -1, 1, -10, -20])
POINTS = [(5, 5), [10, 10, 2], np.array([5, 5]), "(5, 5)", "(5 : 5 : 1)", "[10:10:2]", "5,5", ("5", Fraction(5))]
POINTS += [pari([5, 5]), sympy.Point(5, 5), ELEVEN.point(5, 5), curve("X0(11)").point((5, 5)), "<CM -11: (5 : 5 : 1)>"]
TAKES_A_POINT = {
    "E.point": ELEVEN.point,
    "an isogeny": lambda P: ELEVEN.isogenies(1)[0](P),
    "one in pairs": lambda P: tuple(mc.field(49)(c) for c in mc.isogenies(7, 1, curve=ELEVEN)[0](P)),
    "point": lambda P: curve("X0(11)").point(P),
    "a map": lambda P: curve("X0(11)").atkin_lehner(11)(P),
    "a map to a field": lambda P: curve("X0(11)").j_map(P, 49),
    "j_polynomial": lambda P: curve("X0(11)").j_polynomial(P),
    "classifying": lambda P: curve("X0(11)").elliptic_curve(P),
}


@pytest.mark.parametrize("entry", TAKES_A_POINT)
def test_every_entry_point_takes_every_spelling_of_a_point(entry):
    first, *others = map(TAKES_A_POINT[entry], POINTS)
    assert first and others == [first] * len(others)


@pytest.mark.parametrize("field", [49, 125, 2, "F_5[t]/(t^2 + 2)", flint.fq_default_ctx(3, 2, "w")])
def test_a_point_carries_its_field(field):
    X = curve("X0(11)")
    for point in X.points_over(field)[::5]:
        assert (
            X.point(point) == X.point(repr(point)) == X.point(tuple(point)) == X.point(point.text, point.field) == point
        )
        assert X.j_map(point) == X.j_map(point.text, point.field)
    assert [X.point(cusp).kind for cusp in X.cusps] == ["cusp"] * 2


# Printing and reading back

NAMES = ["Q", "Q(i)", "Q(sqrt(2885))", "5x^3 - x/2 + 7", "NumberField(x^4 + 1, 'w')", 2, 101, 4, 73**2, 3**5, 2**89 - 1]
NAMES += [(2**89 - 1) ** 2, "F_103[t]/(t^2 - t + 5)", "Mod(1, 5)*x^3 + x + 1", "F_431[i]/(i^2 + 1)", "i^4 + 2"]
fractions = st.builds(Fraction, st.integers(-(10**20), 10**20), st.sampled_from([1, 7, 11**9]))


@settings(max_examples=120)
@given(st.sampled_from(NAMES), st.lists(st.lists(fractions, min_size=5, max_size=5), min_size=6, max_size=6))
def test_whatever_we_print_is_read_back(name, rows):
    F = mc.field(name)
    assert mc.field(repr(F)) == mc.field(F.title) == F and repr(mc.field(repr(F))) == repr(F)
    a1, a2, a3, a4, u, v = values = [F(row[: F.degree]) for row in rows]
    assert [F(str(value)) for value in values] == [F(repr(value)) for value in values] == values
    a6 = v * (v + a1 * u + a3) - ((u + a2) * u + a4) * u
    with suppress(mc.InputError):  # it may be singular
        E = mc.elliptic_curve([a1, a2, a3, a4, a6])
    if "E" in locals():
        E = E.over(F)
        assert mc.elliptic_curve(repr(E)) == mc.elliptic_curve(str(list(E.a_invariants)), F) == E
        assert [E.point(repr(P)) for P in (E.zero, 2 * E.point(u, v))] == [E.zero, 2 * E.point(u, v)]
    point = curve("X0(1)").point([u], F)
    assert curve("X0(1)").point(repr(point)) == point


def test_the_field_of_j_that_we_print_is_read_back():
    points = [*curve("X0(137)+").rational_points(100)[1:], *curve("X0(11)").points_over(49)[2:]]
    assert [mc.field(point.j_field).degree for point in points] == [point.j_polynomial.degree() for point in points]


PIECES = [
    *"017^*/+-()[]{},:= xyzi√²_$",
    "Mod(",
    "sqrt(",
    r"\sqrt",
    r"\frac",
    "GF(",
    "Q",
    "F_",
    " over ",
    "y^2",
    "x^3",
    "2.0.",
]


@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_read_or_refused_in_one_line(text):
    K = mc.field("Q(i)")
    for read in (mc.field, mc.elliptic_curve, K, K.polynomials, mc.field(49), ELEVEN.point, curve("X0(2)").point):
        with warnings.catch_warnings(action="ignore"):
            try:
                assert read(text) is not None
            except mc.InputError as error:
                assert "\n" not in str(error)
