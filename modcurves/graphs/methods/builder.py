"""The graph of any degrees: each prime factor by its chosen method, within memory, then their products and sums."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from modcurves import limits
from modcurves.arithmetic.genus import supersingular_count
from modcurves.arithmetic.primes import factorization
from modcurves.errors import InputError
from modcurves.graphs.arguments import as_thread_count
from modcurves.graphs.data import GraphData, edges_at_a_vertex
from modcurves.graphs.methods import hecke, startup, trace_method
from modcurves.graphs.methods.choice import COMPILED, METHODS, choose_method
from modcurves.graphs.methods.modular_curve import modular_curve_graph
from modcurves.graphs.methods.quaternion import keeps_matrix, quaternion_graph
from modcurves.graphs.methods.velu import velu_graph
from modcurves.memory import KERNELS, affordable_threads, require_memory
from modcurves.polynomials.classical import classical_rows, table_of
from modcurves.store.loading import shared_tower, stored_path
from modcurves.validation import Integer, PathLike, as_path, brief

if TYPE_CHECKING:
    from modcurves.graphs.methods.deuring import Labelling
    from modcurves.graphs.methods.transport import Engine

_LABELLING_BYTES = 180  # for each vertex, at the peak, with the 2-graph and the Gross minima


def memory_needed(p: int, degrees: Sequence[int], compiled: bool) -> int:
    """Bytes at the peak, for the graphs of these degrees together. docs/performance.md has measurements."""
    n = supersingular_count(p)
    if n <= trace_method.MAX_VERTICES:
        return 0
    primes = {ell for degree in degrees for ell in factorization(degree)}
    prime_edges = n * sum(
        4 * n if compiled and keeps_matrix(n, ell) and ell > limits.MAX_LEVEL else ell + 1 for ell in primes
    )
    per_edge, per_vertex = (10, 40 if primes <= {2} else 130) if compiled else (150, 1000)  # arrays, or tuples
    peak = per_edge * prime_edges + per_vertex * n
    if set(degrees) != primes or len(degrees) > 1:  # sparse products and sums
        peak += 56 * n * min(n, edges_at_a_vertex(degrees))
    return peak


def _stored_table(ell: int, folder: PathLike | None) -> list[list[int]] | None:
    if stored_path(ell, folder) and (classical := shared_tower(ell, folder).saved_classical) is not None:
        return table_of(classical)
    return None


@lru_cache(maxsize=8)
def _shipped_table(ell: int) -> list[list[int]] | None:
    """The package's own files do not change while it runs."""
    return _stored_table(ell, None)


def _classical_table(p: int, models: PathLike | None, methods: Mapping[int, str], ell: int) -> list[list[int]]:
    """F_ℓ modulo p: from the model if there is one that holds it, else from q-series.

    A folder of models must hold the degrees that `methods` gives to transport, but need not hold the guides 2 and 3.
    """
    folder = models if methods.get(ell) == "transport" else None
    table = _shipped_table(ell) if folder is None else _stored_table(ell, folder)
    return [[c % p for c in row] for row in table] if table else classical_rows(ell, p)


class GraphBuilder:
    """Graphs in one characteristic, which share their vertices and guides."""

    def __init__(self, p: int, method: str, models: PathLike | None, threads: Integer | None) -> None:
        if not isinstance(method, str) or method not in ("auto", *METHODS):
            raise InputError(f"method must be auto, {', '.join(METHODS[:-1])} or {METHODS[-1]}, not {brief(method)}")
        self.p, self._method, self._threads = p, method, as_thread_count(threads, "threads")
        self._models = None if models is None else as_path(models, "models")
        #: The method for each prime degree so far.
        self.methods: dict[int, str] = {}
        self._engine: Engine | None = None
        self._labelling: Labelling | None = None

    def _reserve(self, needed: int, what: str, loads_kernels: bool) -> None:
        libraries = KERNELS if loads_kernels else ()
        require_memory(needed, f"{what} at p = {self.p}, with {supersingular_count(self.p):,} vertices,", libraries)
        self._threads = affordable_threads(self._threads, needed, libraries)

    def prime_graphs(self, degrees: Sequence[int]) -> dict[int, GraphData]:
        """The graphs of the prime factors. Every limit is checked before any work."""
        p, primes = self.p, sorted({ell for degree in degrees for ell in factorization(degree)})
        self.methods |= {ell: choose_method(p, ell, self._method, self._models) for ell in primes}
        used = {self.methods[ell] for ell in primes}
        needed = memory_needed(p, degrees, used <= set(COMPILED))
        if "quaternion" in used and self._labelling is None:
            needed += _LABELLING_BYTES * supersingular_count(p) + 32 * self._threads * primes[-1]
        self._reserve(needed, "the graph", p >= 5 and bool(used & set(COMPILED)))
        return {ell: self._prime_graph(ell, self.methods[ell]) for ell in primes}

    def labelling(self) -> Labelling:
        """The ideal class of each vertex."""
        if self._labelling is None:
            self._reserve(_LABELLING_BYTES * supersingular_count(self.p), "the endomorphism rings", True)
            from modcurves.graphs.methods.deuring import Labelling

            self._labelling = Labelling(self.p, self._transported)
        return self._labelling

    def _prime_graph(self, ell: int, method: str) -> GraphData:
        p = self.p
        if method == "trace":
            return trace_method.trace_graph(p, ell)
        if method == "modular-curve" or (method == "transport" and self._models):
            model = shared_tower(ell, self._models)  # a bad file is refused before any work
        if p < 5 or method == "transport":
            return self._transported(ell)
        if method == "modular-curve":
            with startup.counted():
                return modular_curve_graph(p, model)
        return velu_graph(p, ell) if method == "velu" else quaternion_graph(self.labelling(), ell, self._threads)

    def _transported(self, ell: int) -> GraphData:
        p = self.p
        if p < 5:  # one vertex, so every edge is a loop
            return GraphData(p, (ell,), np.zeros((1, 2), np.int64), np.zeros((1, ell + 1), np.int64))
        if self._engine is None:
            from modcurves.graphs.methods.transport import Engine

            # Not a bound method: a cycle would keep the engine's arrays until the next garbage collection.
            self._engine = Engine(p, partial(_classical_table, p, self._models, self.methods), self._threads)
        return self._engine.graph(ell)

    def graph(self, degrees: Sequence[int]) -> GraphData:
        graphs = self.prime_graphs(degrees)
        if len(degrees) == 1 and degrees[0] in graphs:
            return graphs[degrees[0]]
        first, *others = (hecke.cyclic_matrix(degree, graphs) for degree in degrees)
        return GraphData(self.p, degrees, graphs[min(graphs)].vertices, sum(others, first))
