"""What is asked of a graph, and of single vertices."""

from itertools import pairwise, product

import networkx
import numpy as np
import pytest
from oracles import pari, pari_hecke_charpoly, pari_neighbors

import modcurves as mc
from modcurves.arithmetic.primes import primes_between
from modcurves.elliptic.supersingular import quick_verdict
from modcurves.weierstrass.point_order import passes_point_test

SIKE = 2**216 * 3**137 - 1


@pytest.mark.parametrize(("p", "ell"), [(11, 2), (47, 5), (1019, 2), (5003, 3), (5003, 4)])
def test_eigenvalues_are_those_of_the_plain_matrix(p, ell):
    graph = mc.isogeny_graph(p, ell)
    expected = np.sort(np.linalg.eigvals(graph.adjacency().toarray()).real)
    assert graph.eigenvalues() == pytest.approx(expected, abs=1e-8)
    assert graph.extreme_eigenvalues() == pytest.approx((expected[0], expected[-2]), abs=1e-8)
    assert graph.spectral_gap() == pytest.approx(graph.out_degree - max(-expected[0], abs(expected[-2])), abs=1e-8)
    assert graph.spectral_gap() >= graph.out_degree - graph.ramanujan_bound()


def test_the_characteristic_polynomial_is_that_of_mfheckemat():
    assert mc.isogeny_graph(431, 2).charpoly() == pari_hecke_charpoly(431, 2)


@pytest.mark.parametrize(("p", "ell"), [(13, 2), (11, 2), (103, 2), (2003, 2), (2017, 3)])
def test_distances_are_those_of_networkx(p, ell):
    graph = mc.isogeny_graph(p, ell)
    other = graph.to_networkx()
    assert graph.diameter() == networkx.diameter(other)
    for end in range(0, len(graph), 7):
        route = [graph.index(j) for j in graph.shortest_path(graph.vertices[-1], graph.labels()[end])]
        assert (route[0], route[-1]) == (len(graph) - 1, end)
        assert len(route) - 1 == networkx.shortest_path_length(other, len(graph) - 1, end)
        assert all(k in graph.neighbors[i] for i, k in pairwise(route))


def test_the_spine_frobenius_and_the_weights():
    for p in (*primes_between(2, 100), 10007):
        graph = mc.isogeny_graph(p, 3 if p == 2 else 2)
        assert graph.vertices[graph.frobenius()].tolist() == [[a, -b % p] for a, b in graph.vertices.tolist()]
        assert graph.spine().tolist() == list(range(len(mc.supersingular_polynomial(p).roots())))
        assert (12 // graph.weights()).sum() == p - 1


def test_questions_with_no_answer():
    with pytest.raises(mc.InputError, match="not supersingular"):
        mc.isogeny_graph(103, 2).shortest_path(24, 25)
    with pytest.raises(mc.InputError, match="one vertex"):
        mc.isogeny_graph(13, 2).spectral_gap()
    with pytest.raises(mc.LimitError, match="characteristic polynomial"):
        mc.isogeny_graph(250007, 2).charpoly()


def test_changing_the_matrix_leaves_the_graph_alone():
    for graph in (mc.isogeny_graph(11, 5), mc.isogeny_graph(103, 5)):
        graph.adjacency().data[:] = 0
        assert graph.adjacency().sum() == graph.neighbors.size


def test_cases_that_other_systems_got_wrong():
    assert mc.is_supersingular(103, 24)
    assert mc.isogenous_j_invariants(103, 2, 24) == [(23, 0), (24, 0), (24, 0)]
    found = mc.isogenous_j_invariants(2**31 - 1, 13, 1728)
    assert len(found) == 14
    assert found == pari_neighbors(2**31 - 1, 13, (1728, 0))


@pytest.mark.parametrize("p", [2, 3, 5, 7, 11, 13, 17, 31])
def test_the_supersingularity_test_and_neighbours_on_a_whole_field(p):
    vertices = set(map(tuple, mc.supersingular_j_invariants(p).tolist()))
    for j in product(range(p), repeat=2):
        assert mc.is_supersingular(p, j) == (j in vertices)
        assert p in (2, 3, 31) or mc.isogenous_j_invariants(p, 3, j) == pari_neighbors(p, 3, j)


def test_an_ordinary_j_on_a_tall_volcano_is_not_taken_for_supersingular():
    # Curves with complex multiplication by −7 at p = (t² + 7·4^k)/4 have volcanoes of depth k + 1 over F_{p²}.
    p = next(q for t in range(1, 9999, 2) if pari.isprime(q := t * t + 7 * 4**30))
    assert len(mc.isogenous_j_invariants(p, 2, -3375)) == 3
    assert not mc.is_supersingular(p, -3375)


@pytest.mark.parametrize("p", [2, 3, 13, 15073, 2**61 - 1, 2**64 - 59, 2**255 - 19, SIKE], ids=lambda p: str(p)[:9])
def test_a_supersingular_j_for_any_p(p):
    j = mc.supersingular_j(p)
    assert pari.ellissupersingular(pari.Mod(j, p))
    assert mc.is_supersingular(p, j)


def test_a_walk_at_cryptographic_size():
    walk = mc.random_walk(SIKE, 3, 12, seed=5)
    assert walk == mc.random_walk(SIKE, 3, 12, seed=5) != mc.random_walk(SIKE, 3, 12, seed=6)
    assert len(set(walk)) == 13
    assert mc.isogenous_j_invariants(SIKE, 3, walk[-2]) == pari_neighbors(SIKE, 3, walk[-2])
    assert walk[-1] in pari_neighbors(SIKE, 3, walk[-2])
    assert mc.is_supersingular(SIKE, walk[-1])
    assert not mc.is_supersingular(SIKE, (walk[-1][0] + 1, walk[-1][1]))


def test_a_walk_turns_back_only_by_a_second_edge():
    graph = mc.isogeny_graph(103, 2)
    matrix, route = graph.adjacency(), [graph.index(j) for j in mc.random_walk(103, 2, 500)]
    assert set(route) == set(range(len(graph)))
    for before, here, after in zip(route, route[1:], route[2:], strict=False):
        assert matrix[here, after] >= 1 + (after == before)
    with pytest.raises(mc.InputError, match="must start at a supersingular"):
        mc.random_walk(103, 2, 5, start=25)


@pytest.mark.parametrize("p", [2, 3, 5, 7, 13])
def test_the_neighbours_at_ell_equal_to_p(p):
    assert mc.isogenous_j_invariants(7, 7, 6) == [(6, 0)] * 8
    assert mc.isogenous_j_invariants(2, 2, (0, 1)) == [(1, 1)] * 3
    for j in product(range(p), repeat=2):
        assert p == 2 or mc.isogenous_j_invariants(p, p, j) == pari_neighbors(p, p, j)


def test_the_tallest_volcanoes_are_within_the_bound():
    # 2 splits in Q(√−7). With p = a² + 7·4^k, the trace over F_{p²} gives a volcano of depth k + 2.
    for k in range(1, 40):
        p = next(q for a in range(1, 9999, 2) if pari.isprime(q := a * a + 7 * 4**k))
        assert not mc.is_supersingular(p, -3375)
    for p in (41, 73, 97, 127):
        found = [j for j in product(range(p), range(p // 2 + 1)) if mc.is_supersingular(p, j)]
        assert set(found) == {(a, b) for a, b in mc.supersingular_j_invariants(p).tolist() if b <= p // 2}


def test_supersingularity_with_a_high_power_of_two_in_p_minus_one():
    p = 202 * 2**512 + 1
    assert mc.is_supersingular(p, 0)
    assert not mc.is_supersingular(p, 1728)
    assert mc.is_supersingular(p, mc.random_walk(p, 2, 9)[-1])


def test_the_test_of_one_point_agrees_with_the_proof():
    for p in (2**61 - 1, 2**64 - 59):
        for a, b in mc.random_walk(p, 3, 12)[3:]:
            assert passes_point_test(p, (a, b))
            assert passes_point_test(p, (a + 1, b)) == mc.is_supersingular(p, (a + 1, b))
    assert quick_verdict(2**521 - 1, (5, 1)) == (False, True)
    assert quick_verdict(SIKE, (287496, 0)) == (True, True)


def test_a_negative_seed_has_its_own_walk_and_the_others_keep_theirs():
    assert mc.random_walk(1009, 2, 6, seed=5) == [
        (529, 0),
        (155, 0),
        (635, 421),
        (322, 568),
        (478, 585),
        (882, 1004),
        (431, 242),
    ]
    assert mc.random_walk(1009, 2, 40, seed=5) != mc.random_walk(1009, 2, 40, seed=-5)


def test_a_generator_read_in_our_field_is_named_when_j_is_no_vertex():
    graph = mc.isogeny_graph(1009, 2)
    for call in (graph.index, lambda j: mc.random_walk(1009, 2, 1, j)):
        with pytest.raises(mc.InputError, match=r"z\^2 - 11 = 0.*--field"):
            call("563*z + 1")
    assert graph.index(mc.FieldModel(1009, "z^2 - z + 11").parse("563*z + 1"))
