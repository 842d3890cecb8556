"""What papers compute on these graphs, against NetworkX, plain enumeration, class numbers and PARI."""

import csv
import os
from fractions import Fraction
from functools import cache
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from flint import fmpz_mat, fmpz_poly, nmod_poly
from helpers import python
from isogeny_oracles import pari_count
from oracles import pari
from scipy.sparse import block_diag, csr_array

import modcurves as mc
from modcurves.arithmetic.primes import primes_between
from modcurves.arithmetic.sparse_polynomials import charpolys_modulo, power_traces, real_charpoly
from modcurves.graphs.questions import cycles, mixing
from modcurves.graphs.questions.lanczos import extreme_values


@pytest.mark.parametrize(("p", "ell"), [(2, 3), (11, 2), (103, 2), (1009, 3), (2003, 2), (433, [2, 3]), (1009, 19)])
def test_distances_are_those_of_networkx(p, ell):
    graph = mc.isogeny_graph(p, ell)
    other, spine = graph.to_networkx(), graph.spine().tolist()
    eccentricities = [nx.eccentricity(other, v) for v in range(len(graph))]
    assert (graph.eccentricities().tolist(), graph.radius()) == (eccentricities, min(eccentricities))
    assert graph.centre().tolist() == sorted(nx.center(other))
    assert dict(enumerate(graph.distances(graph.vertices[-1]))) == nx.shortest_path_length(other, len(graph) - 1)
    assert dict(enumerate(graph.distances_to_spine())) == nx.multi_source_dijkstra_path_length(
        other, spine, weight=lambda *_: 1
    )
    assert graph.spine_components() == sorted(map(sorted, nx.weakly_connected_components(other.subgraph(spine))))
    pairs = [[v, w] for v, w in enumerate(graph.frobenius()) if v < w and other.has_edge(v, w)]
    assert graph.adjacent_conjugates().tolist() == pairs


def test_published_counts():
    graph = mc.isogeny_graph(19997, 2)
    assert (len(graph), len(graph.centre()), np.isin(graph.centre(), graph.spine()).sum()) == (1667, 699, 5)
    graph = mc.isogeny_graph(100193, 2)
    assert (len(graph.adjacent_conjugates()), (len(graph) - len(graph.spine())) // 2) == (67, 4136)


def allowed_steps(graph):
    """The matrix W from the isogenies themselves, where the edges of an orbit must have one dual."""
    rows, width = [graph.isogenies(j) for j in graph.vertices], graph.out_degree
    matrix, duals = np.zeros((graph.neighbors.size,) * 2, int), graph.dual_edges()
    for vertex, row in enumerate(rows):
        kernels, units = [f.kernel_polynomial for f in row], mc.isomorphisms(graph.p, row[0].domain)
        for place, f in enumerate(row):
            (dual,) = {duals[vertex, kernels.index((f * unit).kernel_polynomial)] for unit in units}
            end = graph.neighbors[vertex, place]
            matrix[vertex * width + place, end * width : (end + 1) * width] = 1
            matrix[vertex * width + place, end * width + dual] = 0
    return fmpz_mat(matrix.tolist())


@pytest.mark.parametrize("p", [2, 3, 5, 7, 11, 13, 17, 19, 23, 37, 59, 61, 71, 103])
def test_cycles_and_zeta_are_those_of_the_isogenies(p):
    for ell in sorted({2, 3, 5, 7} - {p}):
        graph = mc.isogeny_graph(p, ell)
        steps = allowed_steps(graph)
        assert graph.ihara_zeta_inverse() == fmpz_poly(steps.charpoly().coeffs()[::-1])
        closed, counts = (
            [sum((steps**k)[i, i] for i in range(steps.nrows())) for k in range(1, 7)],
            graph.cycle_counts(6),
        )
        assert closed == [sum(d * counts[d - 1] for d in range(1, k + 1) if k % d == 0) for k in range(1, 7)]
        assert graph.girth() == next(k for k, count in enumerate(counts, 1) if count)


def test_long_cycles_by_the_polynomial_are_those_by_powers(monkeypatch):
    graph = mc.isogeny_graph(2003, 3)
    found = []
    for by_polynomial in (False, True):
        monkeypatch.setattr(cycles, "check_cycles_size", lambda *_, answer=by_polynomial: answer)
        found.append(graph.cycle_counts(45))
    assert found[0] == found[1]


def test_a_simple_graph_has_the_girth_of_networkx():
    p = next(
        p for p in primes_between(1000, 10**5) if p % 12 == 1 and all(pari.kronecker(d, p) == 1 for d in (-8, -7, -15))
    )
    graph = mc.isogeny_graph(p, 2)
    assert graph.girth() == nx.girth(nx.Graph(graph.to_networkx())) > 2


@pytest.mark.parametrize(("p", "ell"), [(11, 2), (103, 2), (433, 3)])
def test_a_walk_has_the_distribution_of_its_paths(p, ell):
    graph = mc.isogeny_graph(p, ell)
    matrix, stationary = graph.adjacency().toarray(), 1 / graph.weights() / (1 / graph.weights()).sum()
    times = {True: [], False: []}
    for vertex, j in enumerate(graph.vertices):
        for backtracking, found in times.items():
            distances = []
            for k in range(25 if backtracking else 9):
                counts = np.linalg.matrix_power(matrix.astype(float), k) if backtracking or not k else None
                row = (power_graph(p, ell**k) if counts is None else counts)[vertex]
                assert graph.walk_distribution(j, k, backtracking) == pytest.approx(row / row.sum(), abs=1e-13)
                distances.append(np.abs(row / row.sum() - stationary).sum() / 2)
            assert float(mixing.exact_distance(graph, vertex, 4, backtracking)) == pytest.approx(distances[4])
            found.append(next(k for k, distance in enumerate(distances) if distance <= 0.301))
            assert graph.mixing_time(0.301, j, backtracking) == found[-1]
    assert [graph.mixing_time(0.301, backtracking=b) for b in times] == list(map(max, times.values()))


@cache
def power_graph(p, degree):
    return mc.isogeny_graph(p, degree).adjacency().toarray()


def test_a_mixing_time_is_exact_on_the_boundary():
    graph = mc.isogeny_graph(103, 2)
    distance, tiny = mixing.exact_distance(graph, 1, 7, True), Fraction(1, 10**40)
    assert [graph.mixing_time(distance + shift, 24) for shift in (tiny, 0, -tiny)] == [7, 7, 8]


@pytest.mark.parametrize("p", [5, 7, 11, 13, 19, 23, 71, 73, 101, 419, 431, 1009])
def test_the_graph_over_the_prime_field_is_the_action_of_the_class_group(p):
    spine = mc.supersingular_j_invariants(p)
    for ell in sorted({2, 3, 5, 7, 11} - {p}):
        graph = mc.prime_field_graph(p, ell)
        assert spine[graph.to_spine].tolist() == [[j, 0] for j in graph.j_invariants]
        levels = {True: -p, False: -4 * p} if p % 4 == 3 else {True: -4 * p}
        for surface, d in levels.items():
            assert (graph.on_surface == surface).sum() == int(pari.qfbclassno(d))
            if ell > 2 or surface:
                own = np.flatnonzero(graph.on_surface == surface)
                level, symbol = graph.adjacency()[own][:, own], int(pari.kronecker(d, ell))
                form = f"qfbprimeform({d}, {ell})"
                order = (
                    1 if symbol < 0 else int(pari(f"my(k = 1); while(Vec(qfbred(qfbpow({form}, k)))[1] > 1, k++); k"))
                )
                assert set(level.sum(axis=1)) == {1 + symbol}
                assert set(map(len, mc.graphs.questions.paths.components(level))) == {order}
        if ell == 2:
            assert list(map(len, graph.neighbors)) == [3 if p % 4 == 3 and up else 1 for up in graph.on_surface]
    for vertex, (a, b) in enumerate(graph.curves.tolist()):
        assert pari_count(p, [(0, 0)] * 3 + [(a, 0), (b, 0)], 1) == p + 1
        coefficient = graph.montgomery_coefficients[vertex]
        assert graph.index([a, b] if coefficient is None else [0, coefficient, 0, 1, 0]) == vertex


def test_the_cycle_of_csidh():
    """Castryck, Lange, Martindale, Panny and Renes draw the 3-isogenies over F₄₁₉, from A = 0 to ±158 and on to ∓9."""
    graph = mc.prime_field_graph(419, 3)
    vertices = [graph.index([0, a, 0, 1, 0]) for a in (9, 261, 0, 158, 410)]
    assert all(end in graph.neighbors[start] for start, end in pairwise(vertices))
    assert len(graph.plot().axes[0].texts) == 36


def pari_rational_newforms(p, terms):
    code = f"my(S = mfinit([{p}, 2], 0), V = mfsplit(S, 1)[1]); "
    code += f"[mfcoefs(mflinear(S, v), {terms})[2..{terms + 1}] | v <- Vec(V)]"
    return sorted([int(c / form[0]) for c in form] for form in pari(code))


@pytest.mark.parametrize("p", [2, 3, 7, 11, 13, 17, 19, 37, 43, 89, 109, 307, 389, 433, 997])
def test_rational_newforms_are_those_of_pari(p):
    forms = mc.rational_newforms(p, 40)
    assert [form.coefficients for form in forms] == pari_rational_newforms(p, 40)
    for form in forms:
        assert np.array_equal(mc.brandt_matrix(p, 6) @ form.eigenvector, form.coefficients[5] * form.eigenvector)
        assert np.array_equal(mc.brandt_matrix(p, p) @ form.eigenvector, -form.atkin_lehner * form.eigenvector)


@pytest.mark.parametrize("curve", [[0, -1, 1, -10, -20], [0, 1, 1, -2, 0], [0, 0, 1, -7, 6]])
def test_the_newform_of_an_elliptic_curve(curve):
    p, sign, coefficients = pari(f"my(E = ellinit({curve})); [ellglobalred(E)[1], ellrootno(E), ellan(E, 400)]")
    (form,) = mc.rational_newforms(int(p), 400)
    assert (form.coefficients, form.atkin_lehner) == (list(coefficients), -sign)


def test_two_newforms_with_one_a2_and_one_sign_are_told_apart():
    forms = mc.rational_newforms(307)
    assert len({(form.atkin_lehner, form.coefficients[1]) for form in forms}) < len(forms)


@pytest.mark.parametrize(
    ("p", "ell"), [(1201, 2), (1297, 2), (2003, 3), (1213, 6), (1223, [2, 3]), (1229, 2**30), (1231, 2**33)]
)
def test_the_sparse_characteristic_polynomial_is_the_dense_one(p, ell):
    graph = mc.isogeny_graph(p, ell)
    expected = fmpz_mat(graph.adjacency().toarray().tolist()).charpoly()
    assert graph.charpoly() == expected
    for q in (2, 3, 101, 2**61 - 1):
        assert graph.charpoly(q) == nmod_poly(expected, q)
    assert [int(c) for c in graph.charpoly(2**89 - 1).coeffs()] == [c % (2**89 - 1) for c in expected.coeffs()]


def test_it_is_right_where_most_eigenvalues_repeat():
    """A recurrence sees each eigenvalue once, and so sees a third of this polynomial."""
    block = mc.isogeny_graph(103, 2).adjacency()
    matrix, expected = csr_array(block_diag([block] * 3)), mc.isogeny_graph(103, 2).charpoly() ** 3
    assert real_charpoly(matrix) == expected
    assert real_charpoly(csr_array(np.eye(64, dtype=int))) == fmpz_poly([-1, 1]) ** 64  # nearly as large as the bound
    assert charpolys_modulo(matrix, [2, 5]) == [[c % q for c in expected.coeffs()] for q in (2, 5)]
    assert power_traces(matrix, 50)[-1] == 3 * sum((fmpz_mat(block.toarray().tolist()) ** 50)[i, i] for i in range(9))


@pytest.mark.parametrize(
    "values", [[-2, 1] * 200, [*np.linspace(-2, 2 - 1e-7, 399), 2], [-3, *np.linspace(0, 1, 399) ** 0.5]]
)
def test_lanczos_finds_ends_that_are_repeated_crowded_or_apart(values):
    matrix, trivial = csr_array(np.diag([9.0, *values])), np.eye(401)[0]
    assert extreme_values(matrix, trivial) == pytest.approx((min(values), max(values)), abs=2e-10)


def test_a_loop_of_small_graphs_starts_the_kernels_and_says_once_that_it_compiles(tmp_path):
    code = """
import contextlib, io, sys, modcurves as mc
from modcurves.graphs.methods import startup
print(startup.is_compiled(), startup.kernels_pay(2))
startup._spent[0] = startup.COMPILING_SECONDS / 3
with contextlib.redirect_stderr(io.StringIO()) as text:
    mc.isogeny_graph(101, 2), mc.isogeny_graph(103, 2)
print("numba" in sys.modules, text.getvalue().count("compiling"))
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    assert [python(code, env=environment) for _ in range(2)] == ["False False\nTrue 1\n", "True True\nTrue 0\n"]


def test_a_sweep_adds_columns_and_keeps_them(cli):
    names = mc.sweeps.columns.NAMES
    mc.sweep([2, 37], [2, 3], "out", workers=1, columns=names[1:])
    assert cli("sweep", "--p", "2,37", "--ell", "2,3", "--out", "out", "--workers", 1, "--columns", "radius").code == 0
    row = list(csv.DictReader(Path("out/index.csv").read_text().splitlines()))[1]
    assert [int(row[name]) for name in names] == [1, 3, 1, 1, 1, 2, mc.isogeny_graph(37, 2).mixing_time(), 2]
    assert mc.sweep([2, 37], [2, 3], "out", workers=1, columns=names).skipped == 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mc.isogeny_graph(11, 6).girth(), "one prime degree"),
        (lambda: mc.isogeny_graph(11, [2, 3]).walk_distribution(0, 2, backtracking=False), "one prime degree"),
        (lambda: mc.isogeny_graph(11, 2).cycle_counts(1001), "past the limit"),
        (lambda: mc.isogeny_graph(11, 2).mixing_time(0.0), "epsilon"),
        (lambda: mc.isogeny_graph(11, 2).walk_distribution(0, 10**5), "past the limit"),
        (lambda: mc.isogeny_graph(11, 2).charpoly(4), "must be a prime"),
        (lambda: mc.isogeny_graph(11, 100003).ihara_zeta_inverse(), "past the limit"),
        (lambda: mc.prime_field_graph(3, 2), "p ≥ 5"),
        (lambda: mc.prime_field_graph(2**61 - 1, 2), "past the limit"),
        (lambda: mc.prime_field_graph(419, 3).index([1, 1]), "not supersingular"),
        (lambda: mc.rational_newforms(10**7 + 19), "past the limit"),
        (lambda: mc.sweep(11, 6, "out", columns="girth"), "one prime degree"),
        (lambda: mc.sweep(11, 2, "out", columns="size"), "one of radius"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(mc.InputError, match=message):
        call()


@pytest.mark.parametrize(
    "options",
    ["--radius", "--cycles 500", "--zeta", "--mixing-time", "--newforms", "--modulus 5", "--plot-prime-field a.svg"],
)
def test_the_command_refuses_before_it_computes(cli, options):
    result = cli("graph", "--p", "2^31-1", "--ell", 2, *options.split())
    assert (result.code, result.out, "limit" in result.err) == (2, "", True), result.err
