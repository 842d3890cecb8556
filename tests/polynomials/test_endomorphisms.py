from math import prod
from random import Random

import pytest
from flint import fmpz_poly
from oracles import from_pari, pari, pari_hecke_charpoly, pari_trace

import modcurves as mc
from modcurves.arithmetic.primes import divisors, primes_between
from modcurves.polynomials.resultant import diagonal_of


@pytest.mark.parametrize("ell", [*mc.FIFTEEN_LEVELS[:11], 37])
def test_delta_is_a_product_of_class_polynomials(ell):
    factors = mc.diagonal_factorization(ell)
    diagonal = diagonal_of(mc.load_model(ell).classical)
    assert diagonal == mc.diagonal_polynomial(ell) == mc.load_model(ell).diagonal
    assert diagonal == prod(from_pari(pari.polclass(D)) ** e for D, e in factors.items())
    contributions = {d: mc.field_contribution(ell, d) for d, _ in mc.support(ell)}
    assert sum(contributions.values()) == ell
    for d, half_degree in contributions.items():
        assert 2 * half_degree == sum(e * int(pari.qfbclassno(D)) for D, e in factors.items() if pari.coredisc(D) == d)


@pytest.mark.parametrize(
    ("d", "m"),
    [(-3, 1), (-3, 6), (-4, 1), (-4, 5), (-7, 1), (-7, 3), (-15, 2), (-20, 3), (-71, 1), (-163, 1), (-547, 1)],
)
def test_class_polynomials_three_ways(d, m):
    expected = prod((from_pari(pari.polclass(d * f * f)) for f in divisors(m)), start=fmpz_poly([1]))
    assert mc.class_polynomial(d, m) == mc.class_polynomial_by_crt(d, m) == expected
    assert mc.class_polynomial_degree(d, m) == expected.degree()


@pytest.mark.parametrize("d", [-12, -16, -27, -28, -60, -63, -99, -108, -144])
def test_ring_class_polynomials_three_ways(d):
    expected = from_pari(pari.polclass(d))
    assert mc.class_polynomial(d) == mc.class_polynomial_by_crt(d) == expected
    assert mc.class_polynomial_degree(d) == expected.degree()


@pytest.mark.parametrize("function", [mc.class_polynomial, mc.class_polynomial_by_crt, mc.class_polynomial_degree])
def test_class_polynomials_that_are_refused(function):
    with pytest.raises(mc.InputError, match=r"\(-48\) for one order, or \(-3, 4\)"):
        function(-12, 2)
    for d in (-5, 0, 12):
        with pytest.raises(mc.InputError, match="negative, and 0 or 1 modulo 4"):
            function(d)


def test_the_bound_behind_the_crt():
    assert 2078 < float(pari("real(ellj(I * sqrt(3) / 2)) - exp(Pi * sqrt(3))")) < 2079


def test_loops_are_those_of_the_graphs():
    for p in (2, 3, 5, 7, 11, 13, 23, 37, 47, 103, 107):
        for ell in {2, 3, 5, 7, 13, 19, 31} - {p}:
            graph = mc.isogeny_graph(p, ell, "modular-curve")
            loops = {tuple(j): count for j, count in zip(graph.vertices.tolist(), graph.loops(), strict=True) if count}
            assert mc.loop_counts(p, ell) == loops
            assert mc.loop_polynomial(p, ell).degree() == mc.trace(p, ell) == graph.trace()


def test_the_trace_is_that_of_the_hecke_matrix():
    generator = Random(0)
    pairs = [(5, 19), (2, 17), (3, 7), (7, 37), (11, 317)]  # p divides a conductor
    pairs += [generator.sample(primes_between(2, 160), 2) for _ in range(25)]
    for p, ell in pairs:
        charpoly = pari_hecke_charpoly(p, ell)
        assert mc.trace(p, ell) == mc.trace_from_point_counts(p, ell) == -charpoly[charpoly.degree() - 1]


@pytest.mark.parametrize("p", [2, 3, 5, 11, 101, 10007])
def test_the_trace_at_a_degree_that_needs_the_kernel(p):
    assert mc.trace(p, 1000003) == pari_trace(p, 1000003)


def test_the_trace_at_a_huge_p_depends_only_on_its_residues():
    p, modulus = 2**216 * 3**137 - 1, 8 * 3 * 5 * 11 * 19  # the conductors of the characters for ℓ = 5
    small = next(q for q in range(p % modulus, 10**7, modulus) if pari.isprime(q))
    assert mc.trace(p, 5) == pari_trace(small, 5)
