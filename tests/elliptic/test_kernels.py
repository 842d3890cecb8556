"""Isogenies from a kernel, orders, bases and Montgomery's form, against PARI and the listed isogenies."""

import pickle
from itertools import combinations, product
from math import inf, prod
from random import Random

import pytest
import sympy
from oracles import pari

import modcurves as mc
from modcurves.arithmetic.primes import primes_between
from modcurves.weierstrass.abscissas import XLine
from modcurves.weierstrass.kernel_sums import PlainSums, RootSums

SIZES = [2, 3, 4, 5, 8, 9, 27, 49, 64, 83, 81, 125, 1009, 101**2]
CSIDH_PRIMES = [*primes_between(3, 373), 587]
CSIDH = 4 * prod(CSIDH_PRIMES) - 1


def curves(size, count=4):
    field, generator = mc.field(size), Random(size)
    yield from mc.elliptic_curve(j=0, field=field).twists()[:3]
    while count:
        try:
            yield mc.elliptic_curve([field.public(field.random_element(generator)) for _ in range(5)], field)
            count -= 1
        except mc.InputError:
            continue


def in_pari(field, x):
    if field.degree == 1:
        return pari.Mod(int(x), field.characteristic)
    generator = pari.ffgen(pari.Polrev(list(field.modulus)) * pari.Mod(1, field.characteristic))
    return sum(c * generator**k for k, c in enumerate(field.coefficients(x.bare)))


def pari_curve(E):
    return pari.ellinit([in_pari(E.field, a) for a in E.a_invariants])


def pari_point(P):
    return [in_pari(P.curve.field, c) for c in P] if P else [0]


def subgroup(*points):
    found = {points[0].curve.zero}
    for P in points:
        found = {Q + k * P for Q in found for k in range(P.order())}
    return found


def test_costellos_examples():
    E = mc.elliptic_curve(montgomery="329i + 423", field=mc.field(431, "i^2 + 1"))
    for x, y, degree, j in [
        ("271i + 79", "153i + 430", 16, "222i + 118"),
        ("122i + 309", "291i + 374", 27, "344i + 190"),
    ]:
        f = E.isogeny(P := E.point(x, y))
        assert (f.degree, f.target.j, f(P)) == (degree, E.field(j), f.target.zero)
        assert f in E.isogenies(degree)
        pairs = [tuple(E.field.coefficients(c.bare)) for c in P]
        for same in (x, P.x, (x, y), f"({x} : {y} : 1)", [P], [P, 2 * P, E.zero], f"[({x}, {y})]", pairs, [(x, y)]):
            assert E.isogeny(same) == f
        assert E.isogeny(kernel_polynomial=f.kernel_polynomial) == f == pickle.loads(pickle.dumps(f))


@pytest.mark.parametrize("size", SIZES)
def test_counts_orders_and_quotients_are_paris(size):
    for seed, E in enumerate(curves(size)):
        theirs, P, Q = pari_curve(E), E.random_point(seed), E.random_point(seed + 99)
        assert (E.count_points(), P.order()) == (pari.ellcard(theirs), pari.ellorder(theirs, pari_point(P)))
        assert P.order(12 * E.count_points()) == P.order()
        f = E.isogeny(P)
        assert (f.degree, f(P), f.scale) == (P.order(), f.target.zero, 1)
        assert f(Q + Q) == f(Q) + f(Q) == f.target.point(f(2 * Q).coordinates)
        if 1 < f.degree < 150:
            image, formulas = pari.ellisogeny(theirs, pari_point(P))
            assert list(image) == [in_pari(E.field, a) for a in f.codomain]
            assert list(pari.ellisogenyapply(formulas, pari_point(Q))) == pari_point(f(Q))
            assert E.isogeny(kernel_polynomial=f.kernel_polynomial).target == f.target
            assert f.dual()(f(Q)) == f.degree * Q


@pytest.mark.parametrize("size", [2**31 - 1, 10007**3, 2**33, 3**19, 65537**2])
def test_counts_over_larger_fields(size):
    for E in [*curves(size, 1), mc.elliptic_curve(j=1728, field=size).twists()[-1], mc.elliptic_curve(j=1, field=size)]:
        assert E.count_points() == pari.ellcard(pari_curve(E))


def test_curves_that_cannot_be_counted():
    secp = mc.elliptic_curve([0, 7], 2**256 - 2**32 - 977)
    assert secp.random_point().order() == 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141
    E = mc.elliptic_curve([2, 11], 2**89 - 1)
    size, P = int(pari.ellcard(pari_curve(E))), E.random_point()
    largest = int(max(pari.factor(size)[0]))
    assert largest > 10**9
    assert P.order(size) == pari.ellorder(pari_curve(E), pari_point(P))
    factors = [int(f) for f in pari.factor(size)[0]]
    small = prod(f for f in factors if f < 1000) * max(f for f in factors if f < 10**9)
    assert (size // small * P).order() == (size // small * P).order(size) > 1
    with pytest.raises(mc.LimitError, match="multiple of the order"):
        P.order()
    with pytest.raises(mc.LimitError, match="counted"):
        E.count_points()
    with pytest.raises(mc.LimitError, match=str(largest)):
        E.isogeny(P, order=size)
    with pytest.raises(mc.InputError, match="no multiple"):
        P.order(size + 1)


@pytest.mark.parametrize("size", [5, 8, 9, 13, 16])
def test_just_the_subgroups_pass_as_polynomials(size):
    """Every set of up to four X is tried, so the false ones are as near to true as can be."""
    field = mc.field(size)
    for E in curves(size, 2):
        way = field.of_degree(2)
        above = E.over(way)
        points = {x: above.points_with_x(way(x))[0] for x in map(field.public, field.elements())}
        orders = {x: P.order() for x, P in points.items()}
        small = [x for x in points if orders[x] < 10][:9]
        for xs in [xs for k in (1, 2, 3, 4) for xs in combinations(small, k)] + [(x,) for x in points]:
            members = {above.zero} | {sign * points[x] for x in xs for sign in (1, -1)}
            polynomial = field.with_roots([x.bare for x in xs])
            if all(P + Q in members for P in members for Q in members):
                f = E.isogeny(polynomial)
                assert (f.degree, list(f.kernel_polynomial)) == (len(members), polynomial.coeffs())
                assert (f.dual() * f).trace() == 2 * f.degree
            else:
                with pytest.raises(mc.InputError, match="kernel of no isogeny"):
                    E.isogeny(kernel_polynomial=polynomial)


def test_kernels_that_are_not_cyclic():
    E = mc.elliptic_curve([1, 0], 47**2)
    (P, Q), R = E.torsion_basis(12), E.random_point()
    for points in ([6 * P, 6 * Q], [P, 4 * Q], [3 * P, 6 * Q, 3 * P + 6 * Q]):
        f = E.isogeny(points)
        g = E.isogeny(kernel_polynomial=f.kernel_polynomial)
        assert f.degree == g.degree == len(subgroup(*points))
        assert (f.target, f(R), g.dual()(g(R))) == (g.target, g(R), g.degree * R)
    f = mc.elliptic_curve([0, 2]).isogeny("x^3 + 2")
    assert (f.degree, f.target.j, f.dual()(f((-1, 1)))) == (4, 0, 4 * f.source.point(-1, 1))


def test_over_number_fields():
    E = mc.elliptic_curve([0, -1, 1, -10, -20])
    assert {E.isogeny((5, 5)), E.isogeny("5x^2 + 5x - 29")} == set(E.isogenies(5))
    assert mc.elliptic_curve([0, 1]).isogeny(0).degree == 3 == mc.elliptic_curve([0, 2]).isogeny(0).degree
    ranked = mc.elliptic_curve([0, 0, 1, -1, 0])
    assert (ranked.point(0, 0).order(), ranked.zero.order(), ranked.isogeny(ranked.zero).degree) == (inf, 1, 1)
    with pytest.raises(mc.InputError, match="infinite order"):
        ranked.isogeny((0, 0))
    above = E.over("x^4 + x^3 + x^2 + x + 1")
    P, Q = above.torsion_basis(5)
    assert P.weil_pairing(Q, 5) != 1 == P.weil_pairing(Q, 5) ** 5
    answers = []
    for R in (Q, *(P + k * Q for k in range(5))):
        try:
            answers.append(E.isogeny(R))
        except mc.InputError as error:
            answers += [] if "not defined over" in str(error) else [error]
    assert set(answers) == set(E.isogenies(5))


def test_other_systems_kernels():
    E, x = mc.elliptic_curve([0, -1, 1, 0, 0], 101), sympy.Symbol("x")
    kernels = (
        x**2 - x,
        sympy.Poly(x**2 - x),
        pari("x^2 - x"),
        pari([0, 0]),
        pari([[0, 0], [1, 0]]),
        pari(1),
        {E.point(0, 0)},
    )
    assert {E.isogeny(kernel) for kernel in kernels} == {E.isogeny("X² − X")}


@pytest.mark.parametrize(("field", "other"), [("Q", "F_83"), (4, "F_83"), (7, "F_49"), (83, "F_7")])
def test_a_point_that_names_another_field(field, other):
    E = mc.elliptic_curve([0, -1, 1, 0, 0], field)
    for call in (E.point, E.isogeny):
        with pytest.raises(mc.InputError, match=r"two fields|is given over"):
            call(f"(0, 0) over {other}")


def test_what_is_no_kernel():
    E, other = mc.elliptic_curve([0, 1], 83), mc.elliptic_curve([1, 0], 83)
    for kernel in ((22, 77), other.point(0, 0), [(22, 78), (1, 1)]):
        with pytest.raises(mc.NotOnCurveError):
            E.isogeny(kernel)
    for arguments in (
        {},
        {"kernel": 22, "kernel_polynomial": "x"},
        {"kernel": "x^2"},
        {"kernel_polynomial": [0]},
        {"kernel": "y"},
    ):
        with pytest.raises(mc.InputError):
            E.isogeny(**arguments)
    assert E.isogeny(kernel_polynomial=[1]).degree == E.isogeny([]).degree == 1


@pytest.mark.parametrize(
    ("size", "ell"), [(1009, 5), (1009, 7), (2**6, 13), (3**4, 17), (1009, 37), (101**2, 101), (10007, 331)]
)
def test_root_velu_gives_the_plain_sums(size, ell):
    E = next(E for E in curves(size, 10**4) if E.count_points() % ell == 0)
    points = (E.random_point(seed) for seed in range(99))
    x = next((P.order() // ell * P).x.bare for P in points if P.order() % ell == 0)
    plain, root = (kind(E.field, XLine(E._equation), x, ell) for kind in (PlainSums, RootSums))
    assert root.of_powers() == plain.of_powers()
    for at in [*plain.abscissas[:9], *list(E.field.elements())[:9]]:
        assert root.of_inverses(at) == plain.of_inverses(at)
        assert (plain.of_inverses(at) is None) == (at in plain.abscissas)


def test_prime_degrees_past_a_thousand():
    first, second = mc.isogenies(12227, 1019, curve=[1, 0], extension=1)
    assert first.codomain_j == second.codomain_j
    E = first.source
    P = 12 * E.random_point()
    image = pari.ellisogeny(pari_curve(E), pari_point(P), 1)
    assert list(map(int, image.lift())) == list(map(int, E.isogeny(P).codomain))
    assert E.isogeny(P) in (first, second)
    inert, split = (
        next(ell for ell in primes_between(1021, 2000) if pari.kronecker(-12227, ell) == s) for s in (-1, 1)
    )
    assert E.isogenies(inert) == []
    with pytest.raises(mc.LimitError, match="one has not"):
        E.isogenies(split)
    with pytest.raises(mc.LimitError, match="past the limit"):
        mc.elliptic_curve([1, 0]).isogenies(1019)


def test_a_degree_of_a_million():
    ell = 10**6 + 3
    p = next(p for k in range(10**4) if pari.isprime(p := 4 * k * ell - 1))
    E = mc.elliptic_curve([1, 0], p)
    P, Q = (p + 1) // ell * E.random_point(), E.random_point(1)
    f = E.isogeny(P)
    assert (f.degree, f(P), f.target.count_points()) == (ell, f.target.zero, p + 1)
    assert f.dual()(f(Q + P)) == ell * Q
    assert f in E.isogenies(ell)


@pytest.mark.parametrize(
    ("size", "n"), [(431**2, 16), (431**2, 54), (2**6, 9), (3**4, 10), (1009, 6), (1009, 4), (1009, 7)]
)
def test_a_basis_is_given_just_where_there_is_one(size, n):
    seen = set()
    for E in curves(size, 25 if size == 1009 else 0) if size != 431**2 else mc.elliptic_curve([1, 0], size).twists():
        structure = list(pari.ellgroup(pari_curve(E)))
        seen.add(has_basis := len(structure) == 2 and structure[1] % n == 0)
        if has_basis:
            P, Q = E.torsion_basis(n, seed=1)
            root = in_pari(E.field, P.weil_pairing(Q, n))
            assert root == pari.ellweilpairing(pari_curve(E), pari_point(P), pari_point(Q), n)
            assert [k for k in range(1, n + 1) if root**k == 1] == [n]
            assert E.torsion_basis(n, seed=1) == (P, Q)
        else:
            with pytest.raises(mc.InputError, match="does not lie"):
                E.torsion_basis(n)
    assert False in seen


def test_an_sidh_exchange():
    E = mc.elliptic_curve(montgomery=6, field=mc.field(2**216 * 3**137 - 1, "i^2 + 1"))
    (P, Q), (R, S) = E.torsion_basis(2**216), E.torsion_basis(3**137)
    f, g = E.isogeny(P + 11 * Q), E.isogeny(R + 2 * S)
    assert (f.degree, g.degree) == (2**216, 3**137)
    assert f.target.isogeny(f(R) + 2 * f(S)).target == g.target.isogeny(g(P) + 11 * g(Q)).target
    with pytest.raises(mc.InputError, match="does not kill"):
        P.weil_pairing(R, 2**216)


@pytest.mark.parametrize("size", [3, 9, 11, 13, 25])
def test_every_montgomery_form_is_found(size):
    field = mc.field(size)
    forms = [mc.elliptic_curve(montgomery=a, field=field) for a in map(field.public, field.elements()) if a * a != 4]
    for E in [*curves(size, 6), *forms[:3]]:
        found = E.montgomery_forms()
        assert sorted(map(str, (f.target for f in found))) == sorted(str(M) for M in forms if E.isomorphisms(M))
        assert all(f.degree == 1 and f.target.point(f(E.random_point()).coordinates) is not None for f in found)
        assert (E.montgomery_a is not None) == (bool(found) and found[0].target == E)
        if not found:
            with pytest.raises(mc.InputError, match="no model"):
                E.to_montgomery()


def test_csidh():
    assert hex(mc.class_group_action(CSIDH, 0, {3: 1})).startswith("0x53baa451f759835a")
    generator = Random(0)
    first, second = ([generator.randint(-1, 1) for _ in CSIDH_PRIMES] for _ in range(2))
    one, other = (mc.class_group_action(CSIDH, 0, exponents) for exponents in (first, second))
    assert mc.class_group_action(CSIDH, one, second) == mc.class_group_action(CSIDH, other, first)
    assert mc.class_group_action(CSIDH, one, [-e for e in first]) == 0


@pytest.mark.parametrize("p", [419, 359, 179, 11, 23])
def test_a_positive_exponent_takes_the_kernel_with_rational_points(p):
    a = 0
    for ell, _ in product([ell for ell in (3, 5, 7) if (p + 1) % ell == 0], range(4)):
        E, b = mc.elliptic_curve(montgomery=a, field=p), mc.class_group_action(p, a, {ell: 1})
        points = (E.random_point(seed) for seed in range(99))
        f = E.isogeny(next(P.order() // ell * P for P in points if P.order() % ell == 0))
        assert f.target.isomorphisms(mc.elliptic_curve(montgomery=b, field=p))
        assert (mc.class_group_action(p, b, {ell: -1}), mc.class_group_action(p, -a, {ell: -1})) == (a, -b % p)
        assert mc.class_group_action(p, E, {ell: 1}) == b
        a = b


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((419, 1, {3: 1}), "ordinary"),
        ((419, 2, {}), "singular"),
        ((419, "y^2 = x^3 + 1", {}), "to_montgomery"),
        ((419, mc.elliptic_curve([1, 0], 419**2), {}), "F_419"),
        ((419, mc.elliptic_curve([1, 0], 59), {}), "59"),
        ((419, 0, {11: 1}), "divides"),
        ((419, 0, {2: 1}), "odd"),
        ((29, 0, {3: 1}), "3 mod 4"),
        ((419, 0, [1, 1]), "one for each"),
        ((419, 0, {3: 0.5}), "integer"),
    ],
)
def test_actions_that_are_refused(arguments, reason):
    with pytest.raises(mc.InputError, match=reason):
        mc.class_group_action(*arguments)


def test_the_command(cli):
    for kernel in ("(271i + 79, 153i + 430)", "271i+79", "(271i + 79, 153i + 430), (271i + 79, -153i - 430)"):
        code, out, _ = cli("isogenies", "--p", 431, "--montgomery", "329i + 423", "--kernel", kernel)
        assert (code, "degree 16" in out, "to j = 222*i + 118" in out, "Montgomery A" in out) == (0, True, True, True)
    assert (
        "codomain      [0, 0, 0, 11, 14*i]" in cli("isogenies", "--p", 431, "--curve", "1,0", "--kernel", "x - i").out
    )
    assert "2 isogenies" in cli("isogenies", "--p", 12227, "--curve", "1,0", "--ell", 1019, "--extension", 1).out
    for arguments in (["--kernel", "x - 5"], [], ["--kernel", "0", "--ell", 2]):
        assert cli("isogenies", "--p", 431, "--curve", "1,0", *arguments).code == 2


@pytest.mark.parametrize(
    ("field", "theirs", "curve", "kernel"),
    [
        ("Q", "1", "[0, -1, 1, 0, 0]", "x^2 - x"),
        ("Q(a), a^3 - 2 = 0", "Mod(1, a^3 - 2)", "[0, 0, 0, 0, -2]", "x - a"),
        ("F_5(a), a^3 + a + 1 = 0", "Mod(Mod(1, 5), a^3 + a + 1)", "[0, a, 0, 1, 0]", "x"),
    ],
)
def test_the_command_takes_any_field(cli, field, theirs, curve, kernel):
    arguments = "isogenies", "--field", field, "--curve", curve
    code, out, _ = cli(*arguments, "--kernel", kernel, "--maps", "--dual")
    (codomain,) = (line.split(maxsplit=1)[1] for line in out.splitlines() if "codomain" in line)
    assert pari(f"{codomain}*{theirs} == ellisogeny(ellinit({curve}*{theirs}), ({kernel})*{theirs}, 1)")
    assert (code, out.splitlines()[0].split(" over ")[1], "+ -" in out) == (0, field, False)
    assert codomain in cli(*arguments, "--ell", out.split()[4]).out
    for wrong in (["--kernel", "x^2 + 3"], ["--ell", 2, "--extension", 1], ["--ell", 2, "--point", "(2, 2)"]):
        assert cli(*arguments, *wrong)[:2] == (2, "")


@pytest.mark.parametrize("size", [8, 27, 83])
def test_the_multiples_of_an_x_are_those_of_its_point(size):
    for E in curves(size):
        line, P = XLine(E._equation), E.random_point()
        for n in range(-10, 60):
            assert line.multiply(n, P.x.bare) == ((n * P).x.bare if n * P else None)
