"""Graphs with level structure, against real torsion points carried along Vélu's isogenies, formulas and PARI."""

import pickle
from functools import cache
from itertools import product

import numpy as np
import pytest
from flint import fmpz_mat, fmpz_poly
from helpers import python
from oracles import from_pari, pari

import modcurves as mc
from modcurves.quaternions import ideal_kernels
from modcurves.quaternions.classes import degree_tables
from modcurves.quaternions.ideal_classes import IdealClasses
from modcurves.quaternions.theta import theta_series
from modcurves.subgroups.matrices import times

pytestmark = pytest.mark.usefixtures("shared_cache")

NOT_ONTO = mc.subgroup(5, [[1, 1, 0, 1], [2, 0, 0, 3]])
WITHOUT_MINUS_ONE = mc.subgroup(8, [[1, 2, 0, 1], [1, 0, 0, 3], [1, 0, 0, 5], [5, 0, 4, 1]])
ROWS, KERNEL = [[1, 1, 3], [0, 0, 5], [3, 4, 5], [0, 2, 4], [2, 3, 5], [1, 2, 4]], "(12*z + 4, 3*z + 10, 1)"
graph = cache(mc.isogeny_graph)


def elements(group):
    found = [(1, 0, 0, 1)]
    known = set(found)
    for g in found:
        new = {times(g, s, group.level) for s in group.generators} - known
        known |= new
        found += new
    return found


def structure(P, Q, group, members):
    """All that is left of a basis when H and the automorphisms are forgotten."""
    n, names = group.level, set()
    for unit in P.curve.isomorphisms():
        lines = [[k * unit(R) for k in range(n)] for R in (P, Q)]
        table = {(a, b): str(lines[0][a] + lines[1][b]) for a, b in product(range(n), repeat=2)}
        names.add(min((table[a, c], table[b, d]) for a, b, c, d in members))
    return str(P.curve.j), min(names)


@pytest.mark.parametrize(
    ("p", "ell", "level"),
    [
        (2, 3, "X1(5)"),
        (2, 5, "X(3)"),
        (3, 2, "Xns(5)"),
        (3, 5, "X(4)"),
        (5, 2, "X1(7)"),
        (7, 2, NOT_ONTO),
        (11, 3, WITHOUT_MINUS_ONE),
        (11, 4, "X1(5)"),
        (13, 7, "X0(6)"),
        (17, 2, "X(3)"),
        (23, 3, "X1(4)"),
        (37, 2, "X1(5)"),
        (73, 5, "X(2)"),
        (103, 2, "X0(3)"),
        (7, 2, mc.subgroup(15, [[1, 1, 0, 1], [2, 0, 0, 1], [1, 0, 0, 2], [11, 0, 0, 1], [1, 0, 0, 11]])),
    ],
    ids=lambda value: getattr(value, "label", None),
)
def test_the_edges_carry_real_torsion_points(p, ell, level):
    g = graph(p, ell, level=level)
    group = g.level.with_minus_one
    members, bases = (
        elements(g.level if g.level.level == group.level else group),
        [g.vertex(i).basis() for i in range(len(g))],
    )
    positions = {structure(*basis, group, members): i for i, basis in enumerate(bases)}
    assert len(positions) == len(g)
    roots = [P.weil_pairing(Q, group.level) for P, Q in bases]
    exponents = (a * d - b * c for a, b, c, d in (g.vertex(i).matrix for i in range(len(g))))
    (root,) = {root ** pow(k, -1, group.level) for root, k in zip(roots, exponents, strict=True)}
    assert [k for k in range(1, group.level + 1) if root**k == 1] == [group.level]
    way = g.vertex(0).curve.field.of_degree(bases[0][0].curve.field.degree // 2)

    @cache
    def isogenies(j):
        return [
            mc.isogeny_chain(p, ell, [j, f.codomain_j], [k])[0].over(way) for k, f in enumerate(mc.isogenies(p, ell, j))
        ]

    for i, (P, Q) in enumerate(bases):
        ends = (positions[structure(f(P), f(Q), group, members)] for f in isogenies(g.vertex(i).j))
        assert sorted(ends) == g.neighbors[i].tolist()


def test_a_basis_goes_along_an_isogeny_over_its_embedding():
    """At a j outside F_p the other embedding gives another curve."""
    vertex = mc.isogeny_graph(37, 2, level="X0(5)").vertex(-1)
    (P, Q), f, way = vertex.basis(), vertex.isogeny(), pickle.loads(pickle.dumps(vertex.embedding))
    assert (P.curve, way.target.degree, vertex.j[1] > 0) == (vertex.curve.over(way), 8, True)
    assert (f.over(way)(P).order(), f.over(way)(Q).order(), P.curve.isogeny(P)) == (1, 5, f.over(way))
    for call in (f, vertex.curve.isogeny):
        with pytest.raises(mc.NotOnCurveError, match="`over` an embedding"):
            call(P)


def test_a_composite_level_has_one_sign():
    """With the signs at 3 and 5 apart, X1(15) would get another graph. Ten vertices are followed."""
    g, way = graph(29, 2, level="X1(15)"), None
    points = {i: g.vertex(i).point() for i in {*range(0, len(g), 23), *g.neighbors[::23].ravel().tolist()}}
    for i in range(0, len(g), 23):
        P, j = points[i], g.vertex(i).j
        way = way or g.vertex(i).curve.field.of_degree(P.curve.field.degree // 2)
        images = [
            mc.isogeny_chain(29, 2, [j, f.codomain_j], [k])[0].over(way)(P)
            for k, f in enumerate(mc.isogenies(29, 2, j))
        ]
        orbits = [{unit(R) for unit in R.curve.isomorphisms()} for R in images]
        assert P.order() == 15
        assert all(any(points[k] in orbit for orbit in orbits) for k in g.neighbors[i].tolist())


def test_level_one_is_the_plain_graph():
    for level in (1, "X0(1)", "X(1)", mc.subgroup(6, [[1, 1, 0, 1], [0, -1, 1, 0], [5, 0, 0, 1]])):
        assert mc.isogeny_graph(103, 5, level=level) == graph(103, 5)
        assert mc.trace(103, 5, level) == mc.trace(103, 5)
    assert graph(103, 2, level="X0(3)") != graph(103, 2) != graph(103, 2, level="X0(3)") != graph(103, 2, level="X0(5)")


def dense_charpoly(g):
    return fmpz_mat(g.adjacency().toarray().tolist()).charpoly()


def hecke_polynomial(level, ell):
    return fmpz_poly(
        from_pari(pari(f"my(m = mfinit([{level}, 2], 1)); if(mfdim(m), charpoly(mfheckemat(m, {ell})), Pol(1))"))
    )


@pytest.mark.parametrize(
    ("p", "level", "ell"), [(11, 3, 2), (13, 5, 2), (2, 35, 3), (3, 16, 5), (23, 12, 7), (41, 9, 2), (5, 6, 101)]
)
def test_the_characteristic_polynomial_is_that_of_the_p_new_forms(p, level, ell):
    x = fmpz_poly([0, 1])
    expected = (x - ell - 1) * hecke_polynomial(p * level, ell) / hecke_polynomial(level, ell) ** 2
    assert dense_charpoly(graph(p, ell, level=f"X0({level})")) == expected


@pytest.mark.parametrize("p", [2, 3, 5, 7, 11, 13, 17, 73, 241, 1009])
@pytest.mark.parametrize("level", ["X0(4)", "X1(15)", "Xns+(7)", "X(3)", NOT_ONTO, WITHOUT_MINUS_ONE], ids=str)
def test_the_trace_formula_and_the_hecke_relations(p, level):
    n = mc.subgroup(level).level
    if n % p == 0:
        with pytest.raises(mc.InputError, match="must be prime to p"):
            mc.isogeny_graph(p, 19, level=level)
        return
    graphs = [mc.isogeny_graph(p, ell, level=level) for ell in (2, 3, 5, 7, 11, 31) if n * p % ell][:3]
    first, *others = (g.adjacency() for g in graphs)
    assert [g.trace() for g in graphs] == [mc.trace(p, g.ell, level) for g in graphs]
    assert all((first @ other != other @ first).nnz == 0 for other in others)
    g, weights = graphs[0], graphs[0].weights()
    assert sum(12 // weights) == (p - 1) * g.level.with_minus_one.index  # Eichler's mass formula
    weighted = first.multiply(weights[None, :]).tocsr()
    assert (weighted != weighted[:, g.diamond(g.ell)].T).nnz == 0  # an edge's dual leads to [ℓ] of its start


@pytest.mark.parametrize("p", [2, 11, 37, 1009])
@pytest.mark.parametrize(
    ("level", "larger"),
    [
        ("X1(15)", "X0(15)"),
        ("X1(15)", "X1(5)"),
        ("X0(9)", "X0(3)"),
        ("X(3)", "Xns+(3)"),
        ("X1(5)", None),
        (mc.subgroup("X1(5)").transpose(), "X0(5)"),
    ],
    ids=str,
)
def test_a_map_takes_edges_to_edges(p, level, larger):
    g, below = graph(p, 7, level=level), graph(p, 7, level=larger)
    down = g.map_to(larger)
    assert np.array_equal(np.sort(down[g.neighbors]), below.neighbors[down])
    assert np.array_equal(g.vertices, below.vertices[down])
    assert np.array_equal(down, g.map_to(below))


@pytest.mark.parametrize(("p", "level"), [(2, 9), (3, 4), (11, 6), (37, 5), (73, 7)])
def test_the_vertices_of_x0_are_the_supersingular_points_of_the_model(p, level):
    g, curve = graph(p, 13, level=f"X0({level})"), mc.modular_curve(f"X0({level})")
    vertices = [g.vertex(i) for i in range(len(g))]
    points = [vertex.model_point() for vertex in vertices]
    assert sorted(map(str, points)) == sorted(str(x) for x in curve.points_over(p * p) if x.kind == "supersingular")
    assert [curve.j_map(point)[0] for point in points] == [vertex.curve.j for vertex in vertices]
    for vertex, weight, loops in zip(vertices, g.weights(), g.loops(), strict=True):
        order = vertex.eichler_order()
        assert (order * order, order.discriminant) == (order, p * level)
        assert theta_series(order, 14)[1::12] == [2 * weight, 2 * weight * loops]


def test_a_vertex_of_a_large_graph():
    g = graph(100003, 2, level="X0(11)")
    for i in (0, 12345, len(g) - 1):
        f = g.vertex(i).isogeny()
        for end in g.neighbors[i].tolist():
            other = g.vertex(end).isogeny()
            assert other.target.j in [h.target.j for h in f.target.isogenies(2)]


def test_torsion_that_lies_too_far_away():
    vertex = graph(11, 2, level="X0(139)").vertex(5)
    assert vertex.eichler_order().discriminant == 11 * 139
    with pytest.raises(mc.LimitError, match="field of degree"):
        vertex.basis()


def test_the_vertex_order_is_fixed():
    """It is the same for every method and spelling, and must stay so: saved files hold only the positions."""
    g = graph(13, 2, level="X0(5)")
    assert g.neighbors.tolist() == ROWS
    assert str(g.vertex(0).isogeny().kernel_polynomial) == KERNEL
    for level in (
        mc.subgroup(5, [[2, 0, 0, 1], [3, 4, 0, 2], [1, 0, 0, 2], [1, 3, 0, 1]]),
        mc.modular_curve("X0(5)"),
        "Gamma0(5)",
    ):
        assert mc.isogeny_graph(13, 2, "velu", level=level) == g
    code = "import modcurves as mc; print(mc.isogeny_graph(13, 2, level='X0(5)').neighbors.tolist())"
    assert python(f"import os; os.environ['NUMBA_DISABLE_JIT'] = '1'\n{code}").strip() == str(ROWS)


def test_vertices_and_refusals():
    g = graph(11, 2, level="X0(3)")
    assert [g.index(vertex) for j in (0, 1) for vertex in g.vertices_above(j)] == [0, 1, 2, 3]
    assert pickle.loads(pickle.dumps(g.vertex(-1))) == g.vertex(3) == graph(11, 5, level="X0(3)").vertex(3)
    for call, error, reason in [
        (lambda: g.index(0), mc.InputError, "several vertices"),
        (lambda: g.index(graph(11, 2, level="X0(5)").vertex(0)), mc.InputError, "no vertex"),
        (lambda: g.vertex(4), mc.InputError, "4 vertices"),
        (lambda: g.map_to("X0(5)"), mc.InputError, "no conjugate"),
        (lambda: g.diamond(3), mc.InputError, "prime to"),
        (graph(11, 2, level="X0(5)").vertex(0).point, mc.MethodError, "does not keep"),
        (graph(11, 2, level="Xns(3)").vertex(0).isogeny, mc.MethodError, "does not keep"),
        (lambda: mc.isogeny_graph(11, 2, level=5), mc.InputError, r"X0\(5\)"),
        (lambda: mc.isogeny_graph(11, 2, level="X0(4)"), mc.InputError, "prime to"),
        (lambda: mc.trace(11, 3, "X0(3)"), mc.InputError, "prime to"),
        (lambda: mc.isogeny_graph(11, 2, level="X0(5)+"), mc.InputError, "subgroup"),
        (lambda: mc.isogeny_graph(2**31 - 1, 2, level="X1(101)"), mc.LimitError, "memory"),
    ]:
        with pytest.raises(error, match=reason):
            call()


@pytest.mark.parametrize(("p", "ell"), [(2**31 - 1, 5791), (2147483489, 5791), (2147483629, 13)])
def test_the_kernels_do_not_overflow_at_the_limits(p, ell):
    classes = IdealClasses(p, 840, 6 * ell)
    units, inverses = np.array(classes.order.matrix_units(ell, ell), np.int64), degree_tables(ell, p).inverses
    ends, matrices, number = (
        np.empty((1, ell + 1), np.int32),
        np.empty((1, ell + 1, 4), np.int16),
        classes.add(classes.order.lattice),
    )
    for _ in range(5):
        tables = classes._order, classes._level, classes._classes
        classes.known = ideal_kernels.edges(
            *tables, classes.known, number, units, inverses, ends, matrices, classes._work
        )
        a, b, c, d = matrices[0].astype(int).T
        assert set((a * d - b * c) % 840) == {ell % 840}
        start, number = classes.ideal(number), int(ends.max())
        ideal = classes.ideal(number)
        assert (ideal.left_order(), classes.add(ideal)) == (classes.order.lattice, number)
        assert theta_series(start.conjugate() * ideal, ell + 1)[ell] > 0
