"""Each kernel against Python's integers, on both sides of every size at which something could overflow."""

import json
import os
from itertools import product
from pathlib import Path
from random import Random

import numpy as np
import pytest
from cypari import pari
from helpers import python
from numba import njit
from oracles import pari_graph, pari_neighbors

import modcurves as mc
from modcurves.fields.finite import z_squared
from modcurves.fields.quadratic import quadratic_field
from modcurves.graphs.methods.kernels import residues, roots, two_graph
from modcurves.graphs.methods.kernels.residues import modulus, montgomery
from modcurves.graphs.methods.transport import Engine
from modcurves.polynomials.classical import classical_rows

# Around 2¹⁵·√2 and 2¹⁶, where a product passes 31 and 32 bits; around 2³⁰, where a sum passes 31 bits; and at
# the top, in each class modulo 8. 65537 and 15·2²⁷ + 1 have the most factors 2 in p − 1.
PRIMES = [
    5,
    7,
    17,
    46337,
    46349,
    65521,
    65537,
    2**30 - 35,
    2**30 + 3,
    15 * 2**27 + 1,
    2**31 - 151,
    2**31 - 61,
    2**31 - 19,
    2**31 - 1,
]


def words(values, p):
    return montgomery(np.array(values, np.int64), p).astype(np.uint32)


def plain(values, p):
    return (values.astype(object) * pow(2**32, -1, p) % p).tolist()


@njit
def _operations(x, y, u, v, m, out):
    out[0], out[1] = residues.add(x, y, m), residues.subtract(x, y, m)
    out[2], out[3] = residues.multiply(x, y, m), residues.dot(x, y, u, v, m)
    out[4], out[5] = residues.times(x, y, u, v, m)


@pytest.mark.parametrize("p", PRIMES)
def test_field_operations_at_the_extremes(p):
    m, out = modulus(p), np.empty(6, np.uint32)
    for held in product([0, 1, p // 2, p - 2, p - 1], repeat=4):  # extreme as held, not as meant
        x, y, u, v = plain(np.array(held), p)
        _operations(*map(np.uint32, held), m, out)
        expected = x + y, x - y, x * y, x * y + u * v, x * u + z_squared(p) * y * v, x * v + y * u
        assert out.tolist() == [montgomery(value, p) for value in expected]


@njit
def _square_roots(real, imaginary, work, m):
    residues.square_roots(real, imaginary, work, m)


@pytest.mark.parametrize("p", PRIMES)
def test_square_roots(p):
    field, generator = quadratic_field(p), Random(p)
    elements = [
        *product([0, 1, 2, p - 1], repeat=2),
        *((generator.randrange(p), generator.randrange(p)) for _ in range(99)),
    ]
    squares = [field.from_pair(*x) ** 2 for x in elements]
    real, imaginary = words([field.pair(x) for x in squares], p).T.copy()
    _square_roots(real, imaginary, np.empty((4, len(real)), np.uint32), modulus(p))
    assert [field.from_pair(a, b) ** 2 for a, b in zip(plain(real, p), plain(imaginary, p), strict=True)] == squares


@njit
def _specialise(table, a, b, m, scratch):
    roots.specialise(table, a, b, m, scratch.lanes, scratch.polynomial)


@pytest.mark.parametrize("p", PRIMES)
def test_the_longest_sums_of_the_largest_products(p):
    field, scratch, top = quadratic_field(p), roots.Scratch.of(499), np.uint32(p - 1)
    _specialise(np.full((501, 501), top), top, top, modulus(p), scratch)
    (entry,) = plain(np.array([top]), p)
    expected = field.pair(field.ring([entry] * 501)(field.from_pair(entry, entry)))
    assert set(map(tuple, plain(scratch.polynomial, p))) == {expected}


@njit
def _settle(row, certain, doubtful, points, table, m, scratch):
    return roots.settle(np.uint32(0), row, certain, doubtful, points, table, m, scratch)


@pytest.mark.parametrize("p", PRIMES[3:])
def test_a_row_is_settled_among_false_candidates(p):
    ell, table = 7, words(classical_rows(7, p), p)
    for j in mc.random_walk(p, 2, 6, seed=p)[::6]:  # the first is often 0 or 1728, with multiple edges
        ends = mc.isogenous_j_invariants(p, ell, j)
        points = list(dict.fromkeys([j, *ends, (p - 1, p - 1), (1, p - 1)]))
        names = [2 * points.index(k) for k in ends]
        candidates = [*names[1:], *range(0, 2 * len(points), 2)]
        for offered, settled in ((candidates, True), ([c for c in candidates if c != names[-1]][-2:], False)):
            scratch, row = roots.Scratch.of(ell), np.full(ell + 1, names[0], np.uint32)
            scratch.candidates[: len(offered)] = offered
            assert _settle(row, 1, len(offered), words(points, p), table, modulus(p), scratch) == settled
            assert not settled or sorted(row) == sorted(names)


@pytest.mark.parametrize("p", PRIMES[3:])
def test_the_first_layers_of_the_two_graph(p):
    """The search, the sort and the numbering, on the first few thousand classes, where whole graphs are too large."""
    start = (mc.supersingular_j(p), 0)
    classes = np.zeros((4000, two_graph.CLASS_WIDTH), np.uint32)
    table, scale = np.zeros((14000, two_graph.SLOT_WIDTH), np.uint32), (10**4 << 32) // p
    seeds = np.array([start, mc.isogenous_j_invariants(p, 2, start)[0]], np.uint32)
    known, done = two_graph.insert(classes, 0, 0, seeds, table, p, scale), 0
    classes[0, two_graph.PARENT] = classes[0, two_graph.SECOND_CHILD]
    while done < min(known, 700):
        found = np.empty((2 * (known - done), 2), np.uint32)
        two_graph.children(
            classes, done, known, words(classical_rows(2, p), p), modulus(p), found, two_graph.new_buffer()
        )
        known, done = two_graph.insert(classes, known, done, found, table, p, scale), known

    spine = np.empty((np.count_nonzero(classes[:known, two_graph.B] == 0), 2), np.uint32)
    pairs = known - len(spine)
    two_graph.sort_table(table, pairs, spine)
    vertices, positions = np.zeros((known + pairs, 2), np.int64), np.zeros((known, 2), np.uint32)
    vertices[: len(spine), 0], positions[spine[:, 1] - 1] = spine[:, 0], np.arange(len(spine))[:, None]
    two_graph.number_vertices(table[:pairs], 0, pairs, p, vertices, positions)
    keys = [(b, a) for a, b in vertices[len(spine) :].tolist()]
    assert keys == sorted(set(keys))
    neighbors = np.zeros((len(vertices), 3), np.int64)
    two_graph.write_rows(classes[:done], 0, done, positions, neighbors)
    for i in positions[:done:9].ravel():
        assert sorted(map(tuple, vertices[neighbors[i]].tolist())) == sorted(
            mc.isogenous_j_invariants(p, 2, vertices[i])
        )


def test_look_ups_close_nearly_every_square():
    engine = Engine(1000003, lambda ell: classical_rows(ell, 1000003), threads=1)
    assert engine.graph(11).trace() == mc.trace(1000003, 11)
    assert 0 < engine.evaluated_share < 0.05


_TRACE = "import modcurves as mc; print(mc.trace(13, 100003))"


def test_compiled_code_is_cached_and_a_damaged_cache_is_rebuilt(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "numba")}
    assert python(_TRACE, env=environment) == "100004\n"
    files = list(Path("numba").rglob("*.nb[ic]"))
    assert len(files) == 2
    for path in files:
        path.write_bytes(path.read_bytes()[:50])
    assert python(_TRACE, env=environment) == "100004\n"
    assert all(path.stat().st_size > 50 for path in files)


def test_it_works_where_no_folder_can_be_written():
    read_only = """
import tempfile
def refuse(*arguments, **options):
    raise PermissionError
tempfile.TemporaryFile = refuse  # how Numba tries a folder
"""
    assert python(read_only + _TRACE) == "100004\n"


_WITHOUT_JIT = """
import json
import numpy as np
from modcurves import isogeny_graph
from modcurves.arithmetic.hurwitz_kernel import hurwitz_numbers
from modcurves.graphs.methods.kernels import two_graph
from modcurves.graphs.methods.kernels.residues import modulus, montgomery
from modcurves.polynomials.classical import classical_rows

def children(p, j, parent):
    classes, found = np.array([[*j, 2, 0, 0], [*parent, 0, 0, 0]], np.uint32), np.empty((2, 2), np.uint32)
    classical = montgomery(np.array(classical_rows(2, p)), p).astype(np.uint32)
    two_graph.children(classes, 0, 1, classical, modulus(p), found, two_graph.new_buffer())
    return found.tolist()

graphs, steps = json.loads(input())
print(json.dumps([
    [isogeny_graph(p, ell, "transport").neighbors.tolist() for p, ell in graphs],
    [children(*step) for step in steps],
    hurwitz_numbers(1009),
]))
"""


def test_kernels_give_the_same_results_as_plain_python():
    graphs, steps = [(5, 7), (103, 13), (257, 2), (769, 3), (1009, 7), (1019, 5)], []
    for p in PRIMES[3:]:
        parent, j = mc.random_walk(p, 2, 20, seed=1)[-2:]
        steps.append((p, j, parent))
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    out = python(_WITHOUT_JIT, "-W", "error::RuntimeWarning", env=environment, input=json.dumps([graphs, steps]))
    rows, children, numbers = json.loads(out)
    assert rows == [pari_graph(p, ell)[1].tolist() for p, ell in graphs]
    for (p, j, parent), found in zip(steps, children, strict=True):
        assert sorted([parent, *map(tuple, found)]) == sorted(pari_neighbors(p, 2, j))
    assert numbers == [12 * pari.qfbhclassno(4 * 1009 - s * s) for s in range(64)]
