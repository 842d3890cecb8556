"""One curve and one isogeny over any field, against PARI."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from helpers import curve
from oracles import pari

import modcurves as mc
from modcurves.elliptic.subgroups import lifting
from modcurves.elliptic.subgroups.factoring import kernels_by_factoring


def in_pari(E):
    """GP code that sets g to the generator and E to the curve."""
    F = E.field
    modulus = f"Polrev({list(F.modulus or (0, 1))}, 'a)"
    generator = f"ffgen({modulus} * Mod(1, {F.characteristic}))" if F.characteristic else f"Mod('a, {modulus})"
    base = "g" if F.characteristic else f"nfinit({modulus})" if F.degree > 1 else "1"
    return f"my(g = {generator}); my(E = ellinit({texts(E.a_invariants)}, {base}));"


def texts(values):
    return (
        "["
        + ", ".join(f"subst(Polrev({x.coefficients()}), 'x, g)" if x.field.modulus else str(x) for x in values)
        + "]"
    )


def ask(E, code):
    return pari(f"{in_pari(E)} {code}")


def random_curve(F, generator):
    while True:
        try:
            return mc.elliptic_curve([F.public(F.random_element(generator)) for _ in range(5)], F)
        except mc.InputError:
            continue


def some_points(E, count=3):
    F, generator = E.field, Random(1)
    xs = (F.public(F.random_element(generator)) for _ in range(40)) if F.characteristic else range(-20, 20)
    return [P for x in xs for P in E.points_with_x(x)[:1]][:count]


FINITE = [2, 3, 13, 4, 8, 27, 49, 125, 3**4, "F_103[t]/(t^2 - t + 5)", 1009**3, 2**89 - 1, (2**61 - 1) ** 2]


@pytest.mark.parametrize("field", [*FINITE, "Q", "Q(i)", "x^3 - 2"])
def test_points_add_and_multiply_as_in_pari(field):
    F = mc.field(field)
    E = random_curve(F, Random(3)) if F.characteristic else mc.elliptic_curve([0, 0, 1, -7, 6], F)
    assert ask(E, f"[E.j, E.disc] == {texts([E.j, E.discriminant])}")
    points = some_points(E)
    assert points
    for P, Q in zip(points, points[::-1], strict=True):
        for found, code in ((P + Q, "elladd(E, P, Q)"), (P - Q, "ellsub(E, P, Q)"), (-7 * P, "ellmul(E, P, -7)")):
            assert ask(E, f"my(P = {texts(P)}, Q = {texts(Q)}); {code} == {texts(found) if found else [0]}")
        assert np.int64(3) * P == P * 3 == sum([P, P, P]) and not P - P and 0 * P == E.zero == E.point(None)


def test_what_points_and_curves_refuse():
    E, other = mc.elliptic_curve([0, 0, 1, -1, 0]), mc.elliptic_curve([0, 0, 1, -1, 0], 5)
    P = E.point(0, 0)
    for call, error, words in [
        (lambda: E.point(1, 1), mc.NotOnCurveError, "not on the curve"),
        (lambda: E.point("(0 : 0 : 0)"), mc.NotOnCurveError, "not on the curve"),
        (lambda: E.point(1), mc.InputError, "a point is"),
        (lambda: P + other.point(0, 0), mc.InputError, "two curves"),
        (lambda: Fraction(1, 2) * P, mc.InputError, "integer"),
        (lambda: E.zero.x, mc.InputError, "origin"),
        (lambda: E.isogenies(1)[0](other.point(0, 0)), mc.NotOnCurveError, "domain"),
        (lambda: E.isogenies(1009), mc.LimitError, "limit"),
        (lambda: E.isogenies(0), mc.InputError, "at least 1"),
        (lambda: E.over(37), mc.InputError, "singular"),
        (E.twists, mc.InputError, "finite field"),
        (lambda: E.quadratic_twist(0), mc.InputError, "≠ 0"),
        (lambda: other.isogenies(1)[0] * E.isogenies(1)[0], mc.InputError, "two characteristics"),
    ]:
        with pytest.raises(error, match=words):
            call()


def test_a_multiple_too_long_to_hold_is_refused_unless_the_point_is_torsion(monkeypatch):
    monkeypatch.setattr("modcurves.limits.MAX_POINT_BITS", 10**4)
    with pytest.raises(mc.LimitError):
        10**9 * mc.elliptic_curve([0, 0, 1, -1, 0]).point(0, 0)
    assert (10**100 + 1) * mc.elliptic_curve([0, -1, 1, 0, 0]).point(0, 0) == (0, 0)


OVER_Q = [[1, 0, 1, -1, -2], [0, -1, 1, -10, -20], [1, 0, 1, 4, -6], [1, 1, 1, -10, -10], [1, 0, 1, -19, 26], [0, 1]]
OVER_Q += [[1, -1, 0, -2, -1], [0, 0, 1, 0, -7], [-1, 0], [1, 1, 1, -8, 6], [1, -1, 0, 3, -1], [0, 1, 1, -114, 473]]
OVER_Q += [[1, 0, 1, -3041, 64278], [0, 0, 1, -38, 90], [0, -1, 1, -7, 10], [0, 0, 1, -860, 9707], ["1/3", "5/7"]]
OVER_FIELDS = [
    ("x^2 - x - 1", [1, "a + 1", "a", "a", 0]),
    ("x^2 - 5", [0, -1, 1, -10, -20]),
    ("x^2 + x + 3", [1, 0, 1, 4, -6]),
    ("x^3 - x^2 + 1", [0, -1, 1, 0, 0]),
    ("x^3 - 2", ["a/3", 0, "a^2", 0, 0]),
    ("x^2 - 13", [0, 1, 1, -114, 473]),
    ("x^4 + x^3 + x^2 + x + 1", ["1 - a", "-a", "-a", 0, 0]),
]


@pytest.mark.parametrize(("field", "coefficients"), [*(("Q", a) for a in OVER_Q), *OVER_FIELDS], ids=str)
def test_the_isogenies_over_a_number_field_are_those_of_ellisomat(field, coefficients):
    E = mc.elliptic_curve(coefficients, field)
    rows = ask(E, "my([L, M] = ellisomat(E, , 1)); vector(#L, i, [M[1, i], lift(ellinit(L[i]).j)])")
    expected = [(int(degree), E.field(str(j))) for degree, j in rows]
    for degree in {*range(1, 14), *(degree for degree, _ in expected)}:
        found = E.isogenies(degree)
        assert sorted(str(f.target.j) for f in found) == sorted(str(j) for n, j in expected if n == degree)
        for f in found if degree > 1 else ():
            assert ask(E, f"ellisogeny(E, Polrev({texts(f.kernel_polynomial)}), 1) == {texts(f.codomain)}")


def test_the_example_with_three_isogenies():
    E = mc.elliptic_curve([1, 0, 1, -1, -2])
    (three,), (five,), (fifteen,) = (E.isogenies(n) for n in (3, 5, 15))
    assert three.target.isogenies(5)[0] * three == fifteen == five.then(five.target.isogenies(3)[0]) != -fifteen
    assert (fifteen.source, fifteen.dual().target, (fifteen.dual() * fifteen).trace()) == (E, E, 30)


@pytest.mark.parametrize(
    ("field", "j", "degree", "count"),
    [
        ("Q", -(640320**3), 163, 1),
        ("Q(i)", 1728, 5, 2),
        ("Q(i)", 1728, 7, 0),
        ("Q(√-3)", 0, 7, 2),
        ("Q(√-7)", -3375, 11, 2),
    ],
)
def test_complex_multiplication(field, j, degree, count):
    """An ideal of the order gives an isogeny over any field that holds it."""
    E = mc.elliptic_curve(j=j, field=field)
    assert [f.target.j for f in E.isogenies(degree)] == [j] * count
    for f in E.isogenies(degree) if count > 1 else ():
        loop = f.then(f.target.isomorphisms(E)[0])
        assert loop.scale**2 - loop.trace() * loop.scale + degree == 0


@pytest.mark.parametrize("field", ["Q", "2x^2 + 3", "x^3 - x - 1"])
def test_lifting_drops_the_subgroups_that_exist_only_modulo_p(field, monkeypatch):
    """With no sieve, each curve reaches a prime with 0, 2 or 6 subgroups. Factoring ψ₅ is the plain way."""
    monkeypatch.setattr(lifting, "has_no_subgroup", lambda *_: False)
    K, counts = mc.field(field), set()
    for coefficients in [
        *([1, 0, 0, k, "a" if K.degree > 1 else 1] for k in range(5)),
        [0, -1, 1, -10, -20],
        [0, -1, 1, 0, 0],
    ]:
        E = mc.elliptic_curve(coefficients, K)
        factors = K.factors_of(lifting.DivisionValues(E._equation, K.ring([0, 1]))(5))
        assert 2 * len(E.isogenies(5)) == sum(f.degree() for f in factors if f.degree() < 3)
        counts.add(len(E.isogenies(5)))
    assert counts == {0, 1, 2}


def test_the_bound_on_a_point_of_finite_order():
    for a, b in [(1, 0), (0, 1), (-3, 2.001), (-(10**6), 1), (1, 10**9), (-0.75, 0.2499)]:
        for ell in (5, 7, 13):
            largest = float(pari(f"vecmax(abs(polroots(elldivpol(ellinit(bestappr([{a}, {b}])), {ell}))))"))
            assert largest <= 6 * ell**2 * max(abs(a) ** (1 / 2), abs(b) ** (1 / 3))


@pytest.mark.parametrize("field", FINITE, ids=str)
def test_isogenies_over_any_finite_field(field):
    F, generator, seen = mc.field(field), Random(5), 0
    for E in [*(random_curve(F, generator) for _ in range(3)), mc.elliptic_curve(j=0, field=F)]:
        trace = int(ask(E, "ellap(E)")) if F.order < 10**10 else None
        assert E.is_supersingular() == bool(ask(E, "ellissupersingular(E)"))
        for degree in (2, 3, 5, 7, 6, 17):
            found = E.isogenies(degree)
            if degree in (5, 7):
                plain = kernels_by_factoring(F, E._equation, degree)
                assert sorted(map(str, (list(map(F.public, h)) for h in plain))) == sorted(
                    str(list(f.kernel_polynomial)) for f in found
                )
            if degree in (5, 7, 17) and trace is not None and (trace**2 - 4 * F.order) % degree:
                assert len(found) == sum((n * n - trace * n + F.order) % degree == 0 for n in range(1, degree))
            for f in found[:2]:
                seen += 1
                assert trace is None or int(ask(f.target, "ellap(E)")) == trace
                for P in some_points(E, 2):
                    assert f.dual()(f(P)) == degree * P and f(P + P) == 2 * f(P) and f(P).curve == f.target
                assert degree > 5 or ((f.dual() * f).trace(), f.dual().dual()) == (2 * degree, f)
    assert seen


@pytest.mark.parametrize("field", [2, 3, 4, 8, 9, 16, 27, 81, 13, 125, "F_103[t]/(t^2 - t + 5)"])
def test_the_twists_are_distinct_and_have_mass_one(field):
    F = mc.field(field)
    for j in {F(0), F(1728), F.generator, F(1)}:
        twists = mc.elliptic_curve(j=j, field=F).twists()
        assert sum(Fraction(1, len(E.isomorphisms())) for E in twists) == 1
        assert [[bool(E.isomorphisms(other)) for other in twists] for E in twists] == np.eye(len(twists)).tolist()
        assert sum(Fraction(int(ask(E, "ellap(E)")), len(E.isomorphisms())) for E in twists) == 0
        assert {E.j for E in twists} == {j}


def test_the_two_ways_of_asking_give_one_isogeny():
    E = mc.elliptic_curve([0, "329i + 423", 0, 1, 0], mc.field(431, "i^2 + 1"))
    in_pairs, P = mc.isogenies(431, 3, curve=E), E.point("271i + 79", "153i + 430")
    assert in_pairs == E.isogenies(3) and len({*in_pairs, *E.isogenies(3)}) == 4 and not 16 * P
    for f, g in zip(in_pairs, E.isogenies(3), strict=True):
        assert (f.source, f.target, f(P), f.dual() * g) == (E, g.target, g(P), g.dual() * f)
        assert f(tuple(P)) == tuple(tuple(c.coefficients()) for c in g(P))
    (small,), large = mc.isogenies(103, 2, curve=[1, 0], extension=1), mc.isogenies(103, 2, curve=[1, 0])
    assert small.field == mc.field(103) and small == large[2] and hash(small) == hash(large[2])
    assert (large[2].dual() * small).trace() == 4 and small(((0, 1), 0)) == large[2](((0, 1), 0))


def test_an_isogeny_moves_to_a_larger_field():
    (f,), K = mc.elliptic_curve([0, -1, 1, 0, 0]).isogenies(5), mc.field("Q(sqrt(17))")
    (P, _), (L, embedding, _) = f.source.over(K).points_with_x(2), K.extension("x^2 - a")
    assert f(P) == f.over(K)(P) and f.dual()(f(P)) == 5 * P and f.over(K) == f
    Q = f.source.over(K).over(embedding).point(*map(embedding, P))
    assert f.over(K).over(embedding)(Q) == tuple(map(embedding, f(P))) and Q.curve.field == L
    with pytest.raises(mc.InputError, match="embeddings"):
        f.over(K).over(L)


@pytest.mark.parametrize(
    ("name", "point", "field"),
    [("X0(11)", (5, 5), None), ("X0(12)", [5], None), ("X0(6)", ["1 + i"], None), ("X0(9)", ["z"], mc.field(25)),
     ("X0(15)", (8, 18), 7), ("X0(5)", [1], 2), ("X0(2)+", [1], None), ("X0(1)", [5], None), ("X0(1)", [0], 3)],
)  # fmt: skip
def test_what_a_point_classifies_is_an_isogeny(name, point, field):
    X = curve(name)
    f = X.elliptic_curve(point, field)
    assert isinstance(f, mc.Isogeny) and (f.source.a_invariants, f.target.a_invariants) == (f.domain, f.codomain)
    assert mc.compose(f.factors) == f and all(g.degree in (1, 2, 3, 5, 11) for g in f.factors)
    assert (f.dual() * f).trace() == 2 * X.level == (f * f.dual()).trace() and f.dual().source == f.target
    assert f.kernel_polynomial in [g.kernel_polynomial for g in f.source.isogenies(X.level)]
    assert all(f.dual()(f(P)) == X.level * P for P in some_points(f.source))
    assert len(f.rational_maps().x_numerator) == X.level + 1
    if f.field.degree == 1:
        assert mc.isogenies(f.p or 101, X.level, curve=f.source) and mc.isogenies(f.p or 101, 1, curve=f.domain)


@pytest.mark.parametrize(("name", "j", "field"), [("X0(11)", -121, "Q"), ("X0(3)", 0, "Q"), ("X0(2)", 1728, "Q(i)")])
def test_a_point_gives_its_isogeny_on_a_named_twist(name, j, field):
    X = curve(name)
    for point in X.points_above(j, field):
        ours = X.elliptic_curve(point)
        for twist in (-7, ours.source.quadratic_twist(-7)):
            f = X.elliptic_curve(point, twist=twist)
            assert f.source == ours.source.quadratic_twist(-7) and f in f.source.isogenies(X.level)
            assert f.target.isomorphisms(ours.target.quadratic_twist(-7))
    with pytest.raises(mc.InputError, match="the twist has j"):
        X.elliptic_curve(point, twist=[1, 1])


@pytest.mark.parametrize(("name", "field"), [("X0(3)", 13), ("X0(7)", 13), ("X0(5)", 4), ("X0(5)", 9), ("X0(2)", 13)])
def test_the_twists_of_0_and_1728_have_each_subgroup_at_one_point(name, field):
    X, F = curve(name), mc.field(field)
    for j in {F(0), F(1728)}:
        for E in mc.elliptic_curve(j=j, field=F).twists():
            found = set()
            for point in X.points_above(j, F):
                try:
                    f = X.elliptic_curve(point, twist=E)
                except mc.InputError as error:
                    assert "subgroup is not over" in str(error)
                else:
                    assert f.source == E and f in E.isogenies(X.level)
                    found.add(f.target.j)
            assert found == {f.target.j for f in E.isogenies(X.level)}


def test_a_curve_with_a_point_of_finite_order():
    found = curve("X1(7)").elliptic_curve([3])
    assert found.torsion_point and not 7 * found.torsion_point and found.torsion_point.curve == found.elliptic_curve
    short = mc.elliptic_curve([-27 * found.curve.c4, -54 * found.curve.c6])
    moved = curve("X1(7)").elliptic_curve([3], twist=short)
    assert moved.elliptic_curve == short and moved.torsion_point and not 7 * moved.torsion_point
    with pytest.raises(mc.InputError, match="not over the field"):
        curve("X1(7)").elliptic_curve([3], twist=5)


@pytest.mark.parametrize(
    ("field", "j"), [(0, "-25/2"), (0, "1 + i"), ("x^3 - 2", "a/3"), (125, [0, 1]), ("GF(13)", 5), (8, [1, 1])]
)
def test_the_classical_polynomial_at_a_j_of_any_field(field, j):
    E = mc.elliptic_curve(j=j, field=field or None)
    for level in (2, 5, 7):
        found = mc.classical_polynomial_at(field, level, j)
        assert ask(E, f"subst(polmodular({level}), 'y, E.j) == Polrev({texts(found)})")
    assert {f.target.j for f in E.isogenies(15)} <= set(E.field.roots(mc.classical_polynomial_at(field, 15, j)))
