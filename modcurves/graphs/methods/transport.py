"""The transport method: root finding at one vertex, and compiled loops for all the others.

The 2-graph costs one square root in F_{p²} for each conjugate pair. Any other degree is carried along
it, at a cost for each edge that does not grow with ℓ while there are far more than ℓ² vertices.
`kernels/transport.py` has the argument. It holds for every prime 5 ≤ p < 2³¹ and every prime ℓ ≠ p.
"""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple

import numpy as np

from modcurves.arithmetic.genus import most_conjugacy_classes, supersingular_count
from modcurves.arithmetic.rings import Integers
from modcurves.errors import require
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.graphs.data import GraphData, frobenius_permutation, vertex_index
from modcurves.graphs.methods.kernels import transport as carrying
from modcurves.graphs.methods.kernels import two_graph
from modcurves.graphs.methods.kernels.residues import Words, modulus, montgomery
from modcurves.graphs.methods.kernels.roots import Scratch
from modcurves.graphs.methods.kernels.two_graph import PARENT, SECOND_CHILD, SPINE_A, SPINE_TAG, A, B
from modcurves.isogeny.neighbors import supersingular_j
from modcurves.progress import task

_CHUNK = 2**14  # classes for one call of a kernel: about a millisecond, in the second-level cache
_EDGES_PER_CALL = 2**20  # between chances for Ctrl-C and the progress bar
_THREADED_FROM = 10**5  # vertices; below this, handing work to a thread costs more than it saves
_THREE_GUIDES_FROM = 7  # from this ℓ on, the 3-graph saves more arithmetic than it costs


class _Naming(NamedTuple):
    """The vertices as the transport kernel sees them."""

    #: The index of each name, and the name of each index.
    positions: Words
    names: Words
    #: For each class, the names of its 2- and 3-neighbours, and its (a, b) in Montgomery's form.
    guides: Words
    points: Words


def _table_and_neighbors(slots: int, vertices: int) -> tuple[Words, Integers]:
    """An empty hash table of at least this many slots, and the 2-graph's array `neighbors`, in the same memory.

    Fresh pages are slow, so the result reuses the table's. Writing to `neighbors` destroys the table.
    """
    memory = np.zeros((max(vertices, slots // 2 + 1), 3), np.int64)  # a row is the size of two slots
    return memory.view(np.uint32).reshape(-1, two_graph.SLOT_WIDTH), memory[:vertices]


class Engine:
    """The graphs of one characteristic, which share their vertices and guides.

    `classical(ℓ)` gives the table of F_ℓ modulo p, and `threads` is the most threads to use.
    """

    def __init__(self, p: int, classical: Callable[[int], list[list[int]]], threads: int) -> None:
        self.p, self._classical = p, classical
        self._n = supersingular_count(p)
        self._threads = threads if self._n >= _THREADED_FROM else 1
        self._modulus, self._start = modulus(p), supersingular_j(p)
        self._has_three_guides = False
        #: The share of the last graph's rows that needed F_ℓ.
        self.evaluated_share = 0.0
        with task(f"the 2-graph at p = {p}", self._n) as report:
            self.vertices, self._two_neighbors = self._two_graph(report)

    def graph(self, ell: int) -> GraphData:
        if ell == 2:
            return GraphData(self.p, (2,), self.vertices, self._two_neighbors)
        rows, positions = self._carried(ell), self._naming.positions
        neighbors = np.empty((self._n, ell + 1), np.int64)

        def write(start: int, stop: int) -> None:
            block = np.empty((2, stop - start, ell + 1), np.uint32)
            carrying.both_rows(rows[start:stop], positions, block)
            block.sort()
            carrying.place_rows(block, start, positions, neighbors)

        self._in_parts(len(rows), 4 * _CHUNK // (ell + 1), write)
        return GraphData(self.p, (ell,), self.vertices, neighbors)

    def _in_parts(self, count: int, size: int, work: Callable[[int, int], None]) -> None:
        """Call work(start, stop) on parts of a range, which are independent."""
        parts = [(start, min(start + size, count)) for start in range(0, count, size)]
        if self._threads == 1:
            for part in parts:
                work(*part)
        else:
            with ThreadPoolExecutor(self._threads) as pool:
                list(pool.map(work, *zip(*parts, strict=True)))

    def _start_row(self, ell: int) -> tuple[Words, list[Pair]]:
        """F_ℓ in Montgomery's form, and the neighbours of the start vertex."""
        table, field = self._classical(ell), quadratic_field(self.p)
        row = field.pairs_of_roots(field.prime_polynomial([field.prime_polynomial(row)(self._start) for row in table]))
        require(len(row) == ell + 1, f"F_{ell} has all its roots at a supersingular j")
        return montgomery(np.array(table, np.int64), self.p).astype(np.uint32), row

    def _two_graph(self, report: Callable[[int], None]) -> tuple[Integers, Integers]:
        """The arrays `vertices` and `neighbors`: search, sort the classes, number the vertices, write the rows."""
        p, n = self.p, self._n
        capacity = most_conjugacy_classes(p)
        home_slots = 5 * capacity // 2
        # Probing never wraps round: a spare slot for every class follows the home slots.
        table, neighbors = _table_and_neighbors(home_slots + capacity, n)
        classes = np.empty((capacity, two_graph.CLASS_WIDTH), np.uint32)
        known = self._search(classes, table, (home_slots << 32) // p, report)
        classes, self._classes = classes[:known], known
        spine = np.empty((int(np.count_nonzero(classes[:, B] == 0)), 2), np.uint32)
        pairs = known - len(spine)
        require(2 * pairs + len(spine) == n, "the 2-graph has every supersingular j-invariant")
        two_graph.sort_table(table, pairs, spine)

        vertices, positions = np.empty((n, 2), np.int64), np.empty((known, 2), np.uint32)
        spine = spine[np.argsort(spine[:, SPINE_A])]
        vertices[: len(spine), A], vertices[: len(spine), B] = spine[:, SPINE_A], 0
        positions[spine[:, SPINE_TAG] - 1] = np.arange(len(spine))[:, None]
        ordered = table[:pairs]
        self._in_parts(
            pairs,
            16 * _CHUNK,
            lambda i, k: two_graph.number_vertices(ordered, i, k, p, vertices, positions),
        )
        # That was the last use of the table, which the rows now overwrite.
        self._in_parts(known, 16 * _CHUNK, lambda i, k: two_graph.write_rows(classes, i, k, positions, neighbors))
        return vertices, neighbors

    def _search(self, classes: Words, table: Words, scale: int, report: Callable[[int], None]) -> int:
        """Fill `classes` and return their number. A second thread takes square roots while this one inserts."""
        classical, (parent, *_) = self._start_row(2)

        def roots(start: int, stop: int) -> Words:
            found = np.empty((2 * (stop - start), 2), np.uint32)
            two_graph.children(classes, start, stop, classical, self._modulus, found, two_graph.new_buffer())
            return found

        # Enter the start vertex and one neighbour, which stands as its parent.
        known = two_graph.insert(classes, 0, 0, np.array([(self._start, 0), parent], np.uint32), table, self.p, scale)
        classes[0, PARENT] = classes[0, SECOND_CHILD]
        done = planned = 0
        pending: deque[Future[Words]] = deque()
        with ThreadPoolExecutor(1) as pool:
            while done < known:
                while self._threads > 1 and len(pending) < 3 and known - planned >= _CHUNK:
                    pending.append(pool.submit(roots, planned, planned + _CHUNK))
                    planned += _CHUNK
                if not pending:
                    planned = min(known, done + _CHUNK)
                found = pending.popleft().result() if pending else roots(done, planned)
                known = two_graph.insert(classes, known, done, found, table, self.p, scale)
                require(known > 0, "the roots of F_2 are supersingular")
                done += len(found) // 2
                report(min(2 * done, self._n))
        return known

    @cached_property
    def _naming(self) -> _Naming:
        classes, conjugates = self._classes, frobenius_permutation(self.vertices)[: self._classes]
        positions = np.empty((classes, 2), np.uint32)
        positions[:, 0], positions[:, 1] = np.arange(classes), conjugates
        names = np.empty(self._n, np.uint32)
        names[conjugates] = np.arange(1, 2 * classes, 2)
        names[:classes] = np.arange(0, 2 * classes, 2)
        guides = carrying.new_guides(classes)
        guides[:, : carrying.TWO_GUIDES_END] = names[self._two_neighbors[:classes]]
        return _Naming(positions.ravel(), names, guides, montgomery(self.vertices[:classes], self.p).astype(np.uint32))

    def _carried(self, ell: int) -> Words:
        """The unsorted rows of the ℓ-graph, in names, for one vertex of each conjugate pair."""
        classes, (_, names, guides, points) = self._classes, self._naming
        if ell >= _THREE_GUIDES_FROM and not self._has_three_guides:
            self._carried(3)
        classical, first_row = self._start_row(ell)
        rows, start = np.empty((classes, ell + 1), np.uint32), vertex_index(self.vertices, (self._start, 0))
        rows[start] = [names[vertex_index(self.vertices, j)] for j in first_row]
        schedule, scratch = carrying.Schedule.of(classes, ell), Scratch.of(ell)
        columns = carrying.THREE_GUIDES_END if self._has_three_guides and ell > 3 else carrying.TWO_GUIDES_END
        spine, tally = 2 * classes - self._n, schedule.cursors[carrying.TALLY]
        arguments = rows, start, points, spine, guides, columns, classical, self._modulus
        budget = _EDGES_PER_CALL // (ell + 1) // (1 + ell // 32)
        with task(f"the {ell}-graph at p = {self.p}", classes) as report:
            while tally[carrying.FINISHED] < classes:  # it ends, because the 2-graph is connected
                consistent = carrying.transport(*arguments, schedule, scratch, budget)
                require(consistent, f"the roots of F_{ell} are where the 2-graph puts them")
                report(int(tally[carrying.FINISHED]))
        if ell == 3:
            guides[:, carrying.TWO_GUIDES_END : carrying.THREE_GUIDES_END], self._has_three_guides = rows, True
        self.evaluated_share = int(tally[carrying.EVALUATED]) / classes
        return rows
