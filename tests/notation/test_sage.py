"""Sage's objects, there and back. These tests run only where Sage is installed."""

from importlib.util import find_spec
from itertools import product

import pytest
from flint import fmpq, fmpz_mpoly_ctx

import modcurves as mc
from modcurves.curves.names import parse_name
from modcurves.errors import InputError, ProofError
from modcurves.notation import to_sage
from modcurves.notation.descriptions import FieldDescription, ListDescription
from modcurves.notation.foreign import foreign_curve, foreign_element, foreign_field, foreign_point, foreign_polynomial
from modcurves.notation.to_sage import SageStep, sage_curve, sage_element, sage_field, sage_isogeny, sage_model

pytestmark = pytest.mark.skipif(find_spec("sage") is None, reason="Sage is not installed")


@pytest.fixture(scope="module")
def run():
    sage = to_sage._sage()
    sage.set_random_seed(0)
    names = vars(sage) | {"x": sage.polygen(sage.QQ)}
    return lambda text: eval(text, names)


@pytest.mark.parametrize(
    "text",
    [
        "QQ",
        "GF(2)",
        "GF(2**127 - 1)",
        "GF(7, modulus='primitive')",
        "GF(103**2, 'z')",
        "GF(103**2)",
        "GF(9, 'a', repr='log')",
        "GF(2**20, 'b')",
        "GF(5**3, 'c', impl='pari_ffelt')",
        "GF((2**127 - 1, 2), 'i', modulus=[1, 0, 1])",
        "NumberField(2*x**2 + 3, 'a')",
        "NumberField(x**3 - x/2 + 5, 'a')",
        "NumberField(x**2 - x + 4, 'w')",
        "QuadraticField(5)",
        "CyclotomicField(3)",
        "CyclotomicField(5)",
    ],
)
def test_fields_and_their_arithmetic_come_back(run, text):
    theirs = run(text)
    ours = sage_field(description := foreign_field(theirs))
    assert ours is sage_field(foreign_field(theirs))
    assert (description.characteristic, description.degree) == (theirs.characteristic(), theirs.degree())
    assert foreign_field(ours) == description
    for _ in range(5):
        a, b = theirs.random_element(), theirs.random_element()
        assert sage_element(foreign_element(a * b)) == sage_element(foreign_element(a)) * sage_element(
            foreign_element(b)
        )
    if description.degree > 1:
        assert sage_element(foreign_element(theirs.gen() + 1)) == ours.gen() + 1
        assert str(ours.gen()) == theirs.variable_name()


def test_a_finite_field_comes_back_as_the_same_parent(run):
    for field in run("GF(7), GF(103**2), GF(103**2, 'z'), GF(59**2, 'i', modulus=[1, 0, 1])"):
        assert sage_field(foreign_field(field)) is field


def test_congruence_subgroups_name_curves(run):
    assert [parse_name(group).name for group in run("Gamma0(11), Gamma1(13), SL2Z")] == ["X0(11)", "X1(13)", "X0(1)"]


def test_other_rings(run):
    assert foreign_field(run("ZZ")) == foreign_field(run("NumberField(x - 3, 'a')")) == FieldDescription(0)
    assert foreign_element(run("NumberField(x - 3, 'a').gen()")) == (FieldDescription(0), (3,))
    assert foreign_element(run("Zmod(7)(-1)")) == (FieldDescription(7), (6,))
    assert foreign_element(run("QuadraticField(5).maximal_order().gen(0)")).coefficients == (fmpq(1, 2),) * 2
    assert foreign_element(run("GF(5)['x'].quotient(x**2 + 2, 'a').gen()")) == ((5, 2, (2, 0, 1), "a"), (0, 1))
    tower = run("QuadraticField(-1, 'i').extension(x**3 - 2, 'b')")
    b, i = (sage_element(foreign_element(tower(g))) for g in tower.gens())
    assert (b**3, i**2, b.parent().degree()) == (2, -1, 6)
    for text in ("matrix([[1]])", "QuaternionAlgebra(-1, -1).gen(0)", "ProjectiveSpace(QQ, 2)", "QQ**2"):
        assert foreign_element(run(text)) is foreign_field(run(text)) is foreign_point(run(text)) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((ring, "floating") for ring in ("RR", "CC", "RDF", "RIF", "CBF")),
        ("Qp(5)", "p-adic"),
        ("Zmod(9)", "modulo 9"),
        ("QQbar", "as_number_field_element"),
        ("QQ['t'].fraction_field()", "function field"),
        ("GF(5).algebraic_closure()", "as_finite_field_element"),
    ],
)
def test_refusals(run, text, cause):
    for read, value in ((foreign_field, run(text)), (foreign_element, run(text)(1))):
        with pytest.raises(InputError, match=cause):
            read(value)


def test_polynomials_and_points(run):
    def constants(listed):
        return [item.coefficients[0] for item in listed.items], listed.field.characteristic

    assert constants(foreign_polynomial(run("GF(7)['x'](x**3 - 2*x)"))) == ([0, 5, 0, 1], 7)
    assert foreign_field(run("x**2 + 15")) == (0, 2, (15, 0, 1), "x")
    assert foreign_element(run("GF(7)['t'].gen()*3")) == "Mod(3, 7)*t"
    for ring in ("QQ['x,y']", "QQ['x']['y']"):
        assert set(foreign_curve(run(f"{ring}('y^2 - x^3')"))[:-4].split(" + ")) == {"y^2", "(-1)*x^3"}
    assert constants(foreign_point(run("ProjectiveSpace(GF(7), 2)(2, 4, 2)"))) == ([1, 2, 1], 7)
    assert constants(foreign_point(run("AffineSpace(QQ, 2)(2, 4)"))) == ([2, 4], 0)
    assert constants(foreign_point(run("vector(GF(5), [1, 7])"))) == ([1, 2], 5)
    assert constants(foreign_point(run("EllipticCurve([1, 0])(0)"))) == ([0, 1, 0], 0)


def test_symbolic_expressions(run):
    ring = pytest.importorskip("sage.symbolic.ring").SR
    assert foreign_element((1 + ring(-15).sqrt()) / 2) == "1/2 + (1/2)*sqrt(-15)"
    x, y = ring.var("x y")
    assert foreign_curve(y**2 == x**3 + 1) == "y^2 = 1 + x^3"
    assert foreign_field(x**2 + 1) == (0, 2, (1, 0, 1), "x")
    for number, cause in (("Qp(5)(2)", "field of its own"), ("RR(2)", "floating")):
        with pytest.raises(InputError, match=cause):
            foreign_element(ring(run(number)))


@pytest.mark.parametrize("order", [2, 3, 4, 5, 6, 12])
def test_an_isogeny_has_our_ends_and_map(run, order):
    field = run("GF(59**2, 'i', modulus=[1, 0, 1])")
    i, start = field.gen(), run("EllipticCurve")(field, [1, 0]).change_weierstrass_model(1, 2, 3, 4)
    velu = start.isogeny(start.gens()[0] * (60 // order))
    u, r, s, t = change = (i + 2, field(3), i, field(5))
    middle = velu.codomain().change_weierstrass_model(*change)
    end = run("EllipticCurve")([c**59 for c in middle.a_invariants()])
    curves = list(map(foreign_curve, (start, velu.codomain(), middle, end)))
    steps = [
        SageStep(*curves[:2], kernel_polynomial=foreign_polynomial(velu.kernel_polynomial())),
        SageStep(*curves[1:3], change=ListDescription(tuple(map(foreign_element, change)))),
        SageStep(*curves[2:]),
    ]
    found, point = sage_isogeny(steps), start.gens()[1]
    assert (found.domain(), found.codomain(), found.degree()) == (sage_curve(curves[0]), end, 59 * order)
    x, y = velu(point).xy()
    image = found(to_sage.sage_point(curves[0], foreign_point(point)))
    assert image.xy() == (((x - r) / u**2) ** 59, ((y - s * (x - r) - t) / u**3) ** 59)
    assert to_sage.sage_point(curves[0], ListDescription(())).is_zero()
    with pytest.raises(ProofError, match="our codomain"):
        sage_isogeny([steps[0]._replace(codomain=curves[2])])


def test_models(run):
    x, y = fmpz_mpoly_ctx.get(("x", "y")).gens()
    assert sage_model("line", ["t"], []).genus() == 0
    assert sage_model("weierstrass", "xy", [y**2 + x * y + 3 * y - x**3 - 2 * x**2 - 4 * x - 5]).ainvs() == (
        1,
        2,
        3,
        4,
        5,
    )
    assert sage_model("hyperelliptic", "xy", [y**2 + x * y - x**6 - 1]).hyperelliptic_polynomials() == run(
        "x**6 + 1, x"
    )
    assert sage_model("plane", "uv", [y**2 - x**3 - 1]).defining_polynomial()(2, 3) == 0
    a, b, c = fmpz_mpoly_ctx.get(("a", "b", "c")).gens()
    assert sage_model("canonical", "abc", [a**3 * b + b**3 * c + c**3 * a]).genus() == 3
    a, b, c, d = fmpz_mpoly_ctx.get(("a", "b", "c", "d")).gens()
    assert sage_model("canonical", "abcd", [a * b - c * d, a**3 + b**3 + c**3 + 2 * d**3]).arithmetic_genus() == 4


def test_the_library_takes_sage_s_objects_and_gives_them_back(run):
    with pytest.raises(InputError, match="419"):
        mc.is_supersingular(431, run("GF(419)(5)"))
    for j in run("SupersingularModule(ZZ(103)).supersingular_points()[0]"):
        assert mc.is_supersingular(103, j) and not mc.is_supersingular(103, j * 0 + 1)
    for text, degree in [
        ("EllipticCurve([1, 0, 1, -1, -2])", 15),
        ("EllipticCurve(QuadraticField(-3, 'w'), [0, 1])", 7),
        ("EllipticCurve(GF(103**2, 'z'), [1, 0])", 6),
        ("EllipticCurve(GF(8, 'a'), [1, 0, 0, 0, 1])", 2),
    ]:
        theirs = run(text)
        ours = mc.elliptic_curve(theirs)
        assert (
            ours.j.to_sage().minpoly() == theirs.j_invariant().minpoly() and mc.elliptic_curve(ours.to_sage()) == ours
        )
        points = theirs.points()[:9] if ours.field.order and ours.field.order < 99 else [theirs(0)]
        points += theirs.lift_x(theirs.base_field()(2), all=True)
        found = ours.isogenies(degree)
        assert found and len(points) > 1
        for f, point in product(found, map(ours.point, points)):
            assert f.to_sage()(point.to_sage()) == f(point).to_sage()
            assert f.dual().to_sage()(f(point).to_sage()) == degree * point.to_sage()
    assert [mc.modular_curve(name).to_sage().genus() for name in ("X0(11)", "X0(22)", "X0(43)")] == [1, 2, 3]


def test_sage_s_groups_and_matrices(run):
    expected = mc.subgroup(13, [[8, 6, 10, 5], [2, 2, 1, 2]])
    for ring in ("Zmod(13)", "GF(13)"):
        matrices = f"[matrix({ring}, 2, [8, 6, 10, 5]), matrix({ring}, 2, [2, 2, 1, 2])]"
        group = run(f"MatrixGroup({matrices})")
        assert mc.subgroup(13, run(matrices)) == mc.subgroup(group) == mc.subgroup(str(group)) == expected
    assert mc.subgroup(run("GammaH(29, [12])")) == mc.subgroup("XDelta(29;12)")


def test_equations_as_a_curve_or_an_ideal(run):
    X = mc.modular_curve("X0(38)")
    theirs = X.to_sage()
    for given in (theirs, theirs.defining_ideal(), theirs.defining_polynomials()):
        assert len(X.isomorphisms(given)) == 4
    with pytest.raises(InputError, match="over Q"):
        X.isomorphisms(theirs.change_ring(run("GF(7)")).defining_ideal())


def test_the_class_group_action_on_sage_s_curve_and_vector(run):
    assert mc.class_group_action(419, run("EllipticCurve(GF(419), [0, 158, 0, 1, 0])"), run("vector([-1, 0, 0])")) == 0
