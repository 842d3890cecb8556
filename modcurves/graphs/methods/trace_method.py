"""The paper's trace method (§3.4): a graph with at most three vertices, from its trace or its loops.

Between vertices i ≠ k there are wᵢ·e_ik edges, with e symmetric and w the automorphism weights.
So the edges that leave the vertices give n equations for the n(n − 1)/2 numbers e_ik.
"""

import numpy as np

from modcurves.errors import require
from modcurves.fields.quadratic import quadratic_field
from modcurves.graphs.data import GraphData, automorphism_weight
from modcurves.polynomials.class_polynomials import loop_counts
from modcurves.polynomials.supersingular import supersingular_roots
from modcurves.polynomials.trace import trace

MAX_VERTICES = 3


def _exact(numerator: int, denominator: int) -> int:
    require(numerator % denominator == 0 and numerator >= 0, "the loops leave a whole number of edges")
    return numerator // denominator


def trace_graph(p: int, ell: int) -> GraphData:
    from scipy.sparse import csr_array

    vertices = [quadratic_field(p).pair(j) for j in supersingular_roots(p)]
    weights = [automorphism_weight(j, p) for j in vertices]
    n = len(vertices)
    points = np.zeros((n, n), np.int64)
    if n == 2:
        points[0, 1] = _exact(2 * (ell + 1) - trace(p, ell), sum(weights))
    if n == 3:
        loops = loop_counts(p, ell)
        leaving = [_exact(ell + 1 - loops.get(j, 0), w) for j, w in zip(vertices, weights, strict=True)]
        for i, k, other in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
            points[i, k] = _exact(leaving[i] + leaving[k] - leaving[other], 2)
    matrix = (points + points.T) * np.array(weights)[:, None]
    matrix += np.diag(ell + 1 - matrix.sum(axis=1))
    return GraphData(p, (ell,), np.array(vertices, np.int64), csr_array(matrix))
