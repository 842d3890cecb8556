"""Series, lattices, finite fields and curves, against PARI."""

from random import Random

import numpy as np
import pytest
from flint import fmpq, fmpz_mat, nmod
from oracles import on_curve, pari

import modcurves as mc
from modcurves.arithmetic.correlation import correlation
from modcurves.arithmetic.linear import saturation
from modcurves.arithmetic.primes import primes_between
from modcurves.arithmetic.qexpansions import eta_product, j_series
from modcurves.arithmetic.series import Series
from modcurves.arithmetic.square_roots import muller_square_root, square_root_modulo
from modcurves.fields.quadratic import quadratic_field
from modcurves.weierstrass.equation import Weierstrass, reducing_shift


def test_q_expansions_agree_with_pari():
    assert j_series(60).coefficients(-1, 60) == [int(c) for c in pari("Vec(ellj(q + O(q^62)))")]
    expected = pari("mfcoefs(mffrometaquo([1, 2; 11, 2]), 49)")
    assert eta_product(11, 2, 50).coefficients(0, 50) == [int(c) for c in expected]


def test_series_arithmetic_has_paris_values_and_precision():
    generator = Random(0)
    for _ in range(40):
        ours, theirs = [], []
        for _ in range(2):
            start, terms = generator.randint(-3, 3), [generator.randint(1, 9) for _ in range(generator.randint(2, 9))]
            ours.append(Series(terms, start + len(terms), start))
            theirs.append(pari(f"q^({start}) * (Polrev({terms}, q) + O(q^{len(terms)}))"))
        for operation in (lambda f, g: f * g + f, lambda f, g: f / g, lambda f, g: f**3 - 2 * g):
            found, expected = operation(*ours), operation(*theirs)
            assert found.precision == int(expected.serprec("q"))
            assert all(str(found[n]) == str(expected.polcoef(n)) for n in range(-12, found.precision))


def test_a_series_never_gives_a_coefficient_that_it_does_not_know():
    with pytest.raises(mc.ProofError):
        Series([1, 2], 2)[2]
    assert not Series([], 3).vanishes_through(3)


def test_saturation_is_paris():
    generator = Random(1)
    for _ in range(30):
        rows = [[generator.randint(-9, 9) * generator.choice([2, 6]) for _ in range(6)] for _ in range(3)]
        expected = pari.matrix(3, 6, sum(rows, [])).mattranspose().matrixqz(-2)  # noqa: RUF017
        assert fmpz_mat(saturation(rows)).hnf() == fmpz_mat([[int(x) for x in column] for column in expected]).hnf()


@pytest.mark.parametrize("p", [2, 3, 5, 7, 73, 2**61 - 1, 2**64 - 59, 2**89 - 1])
def test_roots_come_with_their_multiplicities(p):
    field, generator = quadratic_field(p), Random(p)
    for _ in range(10):
        roots = {(generator.randrange(p), generator.choice([0, generator.randrange(p)])): m for m in (1, 2, 3)}
        polynomial = field.ring([field.from_pair(1, 1)])
        for root, multiplicity in roots.items():
            polynomial *= field.ring([-field.from_pair(*root), 1]) ** multiplicity
        assert {field.pair(root): m for root, m in field.roots_of(polynomial.coeffs())} == roots


@pytest.mark.parametrize("p", [3, 5, 7, 17])
def test_square_roots_on_a_whole_field(p):
    field = quadratic_field(p)
    for x in (field.from_pair(a, b) for a in range(p) for b in range(p)):
        root = field.square_root(x)
        assert root * root == x if x.is_square() else root is None


@pytest.mark.parametrize("p", [5, 13, 17, 97, 257, 2**64 - 2**32 + 1, 2**224 - 2**96 + 1, 202 * 2**512 + 1])
def test_square_roots_whatever_the_power_of_two(p):
    field, generator = quadratic_field(p), Random(p)
    for root in {*range(1, min(p, 50)), *(generator.randrange(1, p) for _ in range(20))}:
        assert muller_square_root(root * root % p, p) in (root, p - root)
        assert square_root_modulo(root * root, p) == min(root, p - root)
        for x in (field.from_pair(root), field.from_pair(0, root), field.from_pair(root, generator.randrange(p))):
            assert field.square_root(x * x) in (x, -x)
    assert square_root_modulo(0, p) == 0


def test_the_two_isogeny_step_with_a_high_power_of_two():
    p = 202 * 2**512 + 1
    # X² − 5X + 4 has the roots 1 and 4.
    assert set(mc.two_isogeny_step(p, -5, 4)) == {((a % p, 0), (b, 0)) for a, b in ((10, 9), (4, 16), (-14, 1))}
    with pytest.raises(mc.InputError, match="not a square"):
        mc.two_isogeny_step(p, 0, (0, 1))


def test_a_seed_and_its_negative_give_different_curves():
    curves = [mc.TorsionCurves(1009, 5, seed) for seed in (5, -5, -5)]
    points = [str(each.generators(each.start)) for each in curves]
    assert points[0] != points[1] == points[2]


def test_the_zero_polynomial_is_refused_before_flint_aborts():
    with pytest.raises(mc.ProofError):
        quadratic_field(7).roots_of([0])


def test_the_group_law_and_velu_agree_with_pari():
    for p, coefficients in ((1009, [1, 2, 3, 4, 5]), (10007, [7, 0, 1, 9, 2])):
        ours = Weierstrass(*(nmod(c, p) for c in coefficients))
        generator = on_curve(coefficients, "lift(ellgenerators(E)[1])", p)
        order = int(on_curve(coefficients, f"ellorder(E, {generator})", p))
        for ell in (int(q) for q in pari.factor(order)[0]):
            expected = on_curve(coefficients, f"lift(ellmul(E, {generator}, {order // ell}))", p)
            point = ours.multiply(order // ell, tuple(nmod(int(x), p) for x in generator))
            assert list(map(int, point)) == list(expected)
            kernel = [ours.multiply(k, point)[0] for k in range(1, ell // 2 + 1)]
            quotient = ours.quotient_by_two_torsion(*point) if ell == 2 else ours.quotient(kernel)
            assert list(map(int, quotient)) == list(on_curve(coefficients, f"lift(ellisogeny(E, {expected}, 1))", p))


def test_reducing_shift_gives_paris_minimal_model():
    curve = Weierstrass(0, 0, 1, -1, 0).shifted(5, -3, 8)
    assert curve.shifted(*reducing_shift(curve)) == tuple(map(int, on_curve(list(curve), "ellminimalmodel(E)[1..5]")))
    assert Weierstrass(*map(fmpq, curve)).j == fmpq(110592, 37)


def test_correlation_is_the_plain_sum():
    generator = np.random.default_rng(0)
    for n in (*range(1, 20), 257, 1000):
        weights, values = generator.integers(-3, 4, (2, n))
        assert correlation(weights, values).tolist() == [weights @ np.roll(values, -t) for t in range(n)]


def test_the_curve_search_finds_a_curve_with_p_plus_one_points():
    for p in (*primes_between(3, 200), 15073, 65537):
        a, b = mc.supersingular_curve(p)
        assert on_curve([0, a, 0, b, 0], "ellcard(E)", p) == p + 1


def test_the_two_isogeny_step_gives_the_three_neighbours():
    p, field = 1009, quadratic_field(1009)

    def j(model):
        a, b = (field.from_pair(*x) for x in model)
        return field.pair(Weierstrass(0 * a, a, 0 * a, b, 0 * a).j)

    model = tuple((x, 0) for x in mc.supersingular_curve(p))
    for _ in range(10):
        images = mc.two_isogeny_step(p, *model)
        assert sorted(map(j, images)) == sorted(mc.isogenous_j_invariants(p, 2, j(model)))
        model = images[-1]
    with pytest.raises(mc.InputError, match="smooth"):
        mc.two_isogeny_step(p, 2, 1)


@pytest.mark.parametrize(("p", "ell"), [(7, 2), (11, 3), (13, 5), (11, 5), (13, 7), (17, 11)])
def test_the_torsion_field_is_the_least_and_has_all_the_subgroups(p, ell):
    curves = mc.TorsionCurves(p, ell)
    field = curves.field
    assert [d for d in range(2, field.degree + 1, 2) if (p**d - 1) % ell == 0] == [field.degree]
    a, b = mc.supersingular_curve(p)
    curve = f"ellinit([0, {a}, 0, {b}, 0], ffgen([{p}, {field.degree}]))"
    group = pari(f"ellgroup(ellinit(elltwist({curve})))" if field.twisted else f"ellgroup({curve})")
    assert list(group) == [field.exponent] * 2
    assert field.exponent % ell == 0
    subgroups = curves.subgroups(curves.start)
    points = {str(point) for subgroup in subgroups for point in subgroup}
    assert (len(subgroups), len(points)) == (ell + 1, ell * ell)
    assert all(curves.start.multiply(ell, subgroup[1]) is None for subgroup in subgroups)
