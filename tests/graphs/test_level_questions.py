"""The questions on graphs with level structure, against dense matrices and NetworkX."""

import pickle
from fractions import Fraction
from functools import cache
from math import gcd

import networkx
import numpy as np
import pytest
from flint import fmpz_mat, fmpz_mod_poly_ctx
from scipy.optimize import linear_sum_assignment
from scipy.sparse import block_diag, csr_array

import modcurves as mc
from modcurves import limits
from modcurves.arithmetic.sparse_polynomials import _recurrences, block_width, charpolys_modulo
from modcurves.graphs.questions import characteristic, mixing, spectrum
from modcurves.graphs.questions.trivial import PairingGraph

CASES = [
    (103, 2, None),
    (11, 2, "X0(3)"),
    (23, 2, "X1(7)"),
    (37, 3, "X1(5)"),
    (2, 3, "X1(13)"),
    (3, 2, "X(5)"),
    (2, 11, "XH(5;)"),
    (3, 19, "XH(5;)"),
    (11, 2, "XH(5;[1,1,0,1])"),
    (11, 3, "XH(8;[1,1,0,1],[1,0,4,1])"),
    (11, 4, "XH(7;[1,1,0,1],[3,0,0,5])"),
    (11, (2, 3), "XH(7;[1,1,0,1],[3,0,0,5])"),
    (23, (2, 3), "XH(5;[1,1,0,1])"),
    (11, 6, "X1(7)"),
    (19, 2, "XH(7;[1,1,0,1],[1,0,1,1])"),  # every other eigenvalue is 0
    (13, 2, "XH(5;[1,1,0,1],[1,0,1,1])"),  # there is no other
]


@cache
def built(p, ell, level):
    return mc.isogeny_graph(p, ell, level=level)


@pytest.fixture(params=CASES, ids=str)
def graph(request):
    return built(*request.param)


def dense(graph):
    return graph.adjacency().toarray()


def vertex(graph, i):
    return graph.vertex(i) if graph.level else tuple(graph.vertices[i].tolist())


def without(values, others):
    """The values that are left when each of the others has taken an equal one."""
    costs = np.abs(np.subtract.outer(values, others))
    rows, columns = linear_sum_assignment(costs)
    assert costs[rows, columns].max() < 1e-11
    return np.delete(values, rows)


def test_components_period_and_direction(graph):
    other, counts = graph.to_networkx(), dense(graph) * graph.weights()
    parts = sorted(map(sorted, networkx.strongly_connected_components(other)))
    assert graph.components() == parts
    assert len(parts) == PairingGraph(graph.level, graph.degrees).components
    assert graph.is_directed == (counts != counts.T).any()
    for part in parts:
        depth = networkx.single_source_shortest_path_length(other, part[0])
        assert graph.period() == gcd(*(depth[i] + 1 - depth[k] for i, k in other.edges(part)))


def test_polynomials(graph):
    exact = fmpz_mat(dense(graph).tolist()).charpoly()
    assert graph.charpoly() == exact
    assert (exact % graph.trivial_charpoly()).is_zero()
    for q in (2, 101, 2**89 - 1):
        assert list(map(int, graph.charpoly(q).coeffs())) == fmpz_mod_poly_ctx(q)(exact.coeffs()).coeffs()


@pytest.mark.parametrize(
    ("p", "ell", "level", "width"),
    [(607, 2, "X0(5)", 2), (13, 2, "X1(19)", 2), (23, 2, "X(7)", 4), (89, 13, "X1(7)", 2), (11, 2, "X0(135)", None)],
)
def test_polynomials_by_blocks(p, ell, level, width):
    graph = built(p, ell, level)
    exact, matrix = characteristic._dense_charpoly(graph.adjacency(), None), graph.adjacency()
    assert (graph.charpoly(), block_width(matrix, [2**31 - 1])) == (exact, width)
    for q in (3, 2**31 - 1):
        assert list(map(int, graph.charpoly(q).coeffs())) == [c % q for c in exact.coeffs()]


def test_a_block_gives_a_divisor_however_unlucky():
    """Small primes make pivots vanish. The eigenvalue 0 repeats in a Jordan block, and 2 repeats apart."""
    blocks = [[[0, 1], [0, 0]]] * 3 + [[[2]]] * 3 + [dense(built(11, 2, "X0(3)"))]
    matrix = csr_array(block_diag(blocks, dtype=np.int64))
    exact, primes = fmpz_mat(matrix.toarray().tolist()).charpoly(), [2, 3, 5, 7, 10**9 + 7]
    for width in (2, 4):
        assert charpolys_modulo(matrix, primes, width) == [[c % q for c in exact.coeffs()] for q in primes]
    assert next(_recurrences(matrix, primes[-1:], 4)).degree() == exact.degree()


def test_too_many_repeats_are_refused_past_the_dense_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_DENSE_CHARPOLY_VERTICES", 100)
    with pytest.raises(mc.LimitError, match="too many eigenvalues repeat"):
        built(11, 2, "X0(135)").charpoly(2**31 - 1)


def test_eigenvalues(graph, monkeypatch):
    values, trivial = graph.eigenvalues(), graph.trivial_eigenvalues()
    assert np.iscomplexobj(values) == np.iscomplexobj(trivial) == graph.is_directed
    assert len(without(np.linalg.eigvals(dense(graph)), values)) == 0
    assert values[-1] == trivial[-1] == graph.out_degree
    keys = [(round(z.real, 8), round(z.imag, 8)) for z in values.tolist()]
    assert keys == sorted(keys)
    assert np.poly(trivial)[::-1] == pytest.approx(list(map(int, graph.trivial_charpoly().coeffs())), abs=1e-7)
    assert len(trivial) == (graph.level.determinant_index if graph.level else 1)
    if not len(others := without(values, trivial)):
        with pytest.raises(mc.InputError, match="all its eigenvalues are trivial"):
            graph.spectral_gap()
        return
    assert abs(others).max() <= graph.ramanujan_bound() + 1e-12
    for below in (10**6, 0):  # dense, and then by Lanczos's method
        monkeypatch.setattr(spectrum, "_DENSE_BELOW", below)
        assert graph.spectral_gap() == pytest.approx(graph.out_degree - abs(others).max(), abs=1e-9)
        if graph.is_directed:
            with pytest.raises(mc.InputError, match="directed"):
                graph.extreme_eigenvalues()
        else:
            assert graph.extreme_eigenvalues() == pytest.approx((others.min(), others.max()), abs=1e-9)


def test_trivial_eigenvalues_do_not_swamp_the_others():
    graph = built(11, 2**45, "XH(5;[1,1,0,1],[1,0,1,1])")
    sizes, (other, _) = abs(graph.eigenvalues()), built(11, 2**45, None).eigenvalues()
    assert np.sort(sizes) == pytest.approx([abs(other)] * 4 + [graph.out_degree] * 4, rel=1e-12)


def test_distances(graph):
    other, n, matrix = networkx.DiGraph(graph.to_networkx()), len(graph), dense(graph)
    lengths = dict(networkx.all_pairs_shortest_path_length(other))
    for i in {0, n // 2, n - 1}:
        assert graph.distances(vertex(graph, i)).tolist() == [lengths[i].get(k, -1) for k in range(n)]
        for k in range(0, n, 5):
            if k not in lengths[i]:
                with pytest.raises(mc.InputError, match="no path"):
                    graph.shortest_path(vertex(graph, i), vertex(graph, k))
                continue
            route = list(map(graph.index, graph.shortest_path(vertex(graph, i), vertex(graph, k))))
            assert (route[0], route[-1], len(route) - 1) == (i, k, lengths[i][k])
            assert matrix[route[:-1], route[1:]].all()
    if networkx.is_strongly_connected(other):
        assert graph.eccentricities().tolist() == [max(lengths[i].values()) for i in range(n)]
    else:
        with pytest.raises(mc.InputError, match="not connected"):
            graph.diameter()


def test_walks(graph):
    step, stationary = dense(graph) / graph.out_degree, 1 / graph.weights() / (1 / graph.weights()).sum()
    assert graph.walk_distribution(vertex(graph, 1), 5) == pytest.approx(np.linalg.matrix_power(step, 5)[1])
    if len(graph.components()) > 1 or graph.period() > 1:
        with pytest.raises(mc.InputError, match=r"not connected|period"):
            graph.mixing_time()
    else:
        distances = (abs(np.linalg.matrix_power(step, k) - stationary).sum(axis=1).max() / 2 for k in range(999))
        assert graph.mixing_time(0.01) == next(k for k, distance in enumerate(distances) if distance <= 0.01)


@pytest.mark.parametrize(("p", "ell", "level"), [(23, 2, "X1(7)"), (2, 3, "X1(13)")])
def test_a_walk_that_does_not_backtrack_is_a_cyclic_isogeny(p, ell, level):
    graph = built(p, ell, level)
    stationary, distances = 1 / graph.weights() / (1 / graph.weights()).sum(), []
    for k in range(1, 9):
        cyclic = built(p, ell**k, level)
        chances = dense(cyclic)[3] / cyclic.out_degree
        distances.append(abs(chances - stationary).sum() / 2)
        assert graph.walk_distribution(graph.vertex(3), k, False) == pytest.approx(chances)
        assert float(mixing.exact_distance(graph, 3, k, False)) == pytest.approx(distances[-1])
    first = next(k for k, distance in enumerate(distances, 1) if distance <= 2 / 7)
    assert graph.mixing_time(Fraction(2, 7), graph.vertex(3), False) == first


def test_what_does_not_carry_over_is_refused():
    graph = built(11, 2, "X0(3)")
    start = graph.vertex(0)
    for name in ("frobenius", "spine", "distances_to_spine", "spine_components", "adjacent_conjugates"):
        with pytest.raises(mc.InputError, match="Frobenius"):
            getattr(graph, name)()
    edges = {"cycle_counts": [3], "girth": [], "ihara_zeta_inverse": [], "dual_edges": [], "isogenies": [start]}
    for name, arguments in (edges | {"chain": [[start]], "endomorphism": [[0, 0]]}).items():
        with pytest.raises(mc.InputError, match="dual of an edge"):
            getattr(graph, name)(*arguments)
    for call in (graph.distances, lambda j: graph.shortest_path(j, j), lambda j: graph.mixing_time(start=j)):
        with pytest.raises(mc.InputError, match="several vertices"):
            call(0)


def test_text_and_pickles():
    graph = built(11, 2, "X0(3)")
    assert graph.labels() == ["0 #0", "0 #1", "1 #0", "1 #1"]
    assert repr(graph).startswith("<LevelGraph Γ(11, 2; X0(3)): 4 vertices")
    assert r"\text{X0(3)}" in graph._repr_latex_()
    again = pickle.loads(pickle.dumps(graph))
    assert (again, again.vertex(2), again.charpoly()) == (graph, graph.vertex(2), graph.charpoly())
