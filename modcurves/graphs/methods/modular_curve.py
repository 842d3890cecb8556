"""The paper's modular-curve method, from a saved model. It is the plain reference for the others.

Steps 1 and 2 give the vertices. In Step 3 the points of X₀(ℓ)⁺ over a vertex j are the roots of
R_ℓ(j, y), so F_{p²} is never scanned. A point that joins j to another j′ gives |Aut(E)|/2 edges,
and loops make up the rest of the ℓ + 1 (the paper's Proposition on X₀(ℓ)⁺, §2.3).
"""

from modcurves.fields.quadratic import Pair
from modcurves.graphs.data import GraphData, automorphism_weight
from modcurves.graphs.methods.velu import two_isogeny_graph
from modcurves.progress import track
from modcurves.tower.fibres import Fibres
from modcurves.tower.model import Tower


def modular_curve_graph(p: int, model: Tower) -> GraphData:
    fibres = Fibres(model.x0_plus, model.atkin, p)
    field = fibres.field
    vertices = [(a, b) for a, b in two_isogeny_graph(p).vertices.tolist() if 2 * b < p]
    neighbors: dict[Pair, list[Pair]] = {}
    for j in track(vertices, f"points of X₀({model.ell})⁺"):
        ends = (field.pair(point.other_j) for point in fibres.over(field.from_pair(*j)))
        row = [k for k in ends if k != j] * automorphism_weight(j, p)
        neighbors[j] = row + [j] * (model.ell + 1 - len(row))
        if j[1]:  # Frobenius is an automorphism of the graph
            neighbors[j[0], p - j[1]] = [(a, -b % p) for a, b in neighbors[j]]
    return GraphData.from_neighbors(p, model.ell, neighbors)
