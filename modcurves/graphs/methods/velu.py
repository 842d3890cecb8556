"""The paper's graph method: follow isogenies from curve to curve. It uses no modular polynomial.

Each vertex costs about ℓ²/2 additions of points over the `torsion_field`.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from flint import fq_default

from modcurves.arithmetic.genus import supersingular_count
from modcurves.errors import require
from modcurves.fields.finite import z_squared
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.graphs.data import GraphData
from modcurves.progress import task
from modcurves.weierstrass.torsion import TorsionCurves
from modcurves.weierstrass.two_torsion import model_j, supersingular_curve, two_isogenous

_Curve = TypeVar("_Curve")


def _explore(
    p: int,
    ell: int,
    start: _Curve,
    quotients: Callable[[_Curve], Sequence[_Curve]],
    j_of: Callable[[_Curve], Pair],
) -> GraphData:
    """The paper's Algorithm 3. The graph is connected, so it finds every vertex."""
    neighbors: dict[Pair, list[Pair]] = {}
    waiting = {j_of(start): start}
    with task(f"isogenies of degree {ell}", supersingular_count(p)) as report:
        while waiting:
            j, curve = waiting.popitem()
            images = quotients(curve)
            neighbors[j] = [j_of(image) for image in images]
            waiting.update((k, image) for k, image in zip(neighbors[j], images, strict=True) if k not in neighbors)
            report(len(neighbors))
    return GraphData.from_neighbors(p, ell, neighbors)


def two_isogeny_graph(p: int) -> GraphData:
    """Γ(p, 2) from the models Y² = X(X² + aX + b) over F_{p²}, for p ≥ 5: the paper's Steps 1 and 2."""
    field = quadratic_field(p)
    a, b = map(field.from_pair, supersingular_curve(p))
    return _explore(p, 2, (a, b), two_isogenous, lambda model: field.pair(model_j(model)))


def velu_graph(p: int, ell: int) -> GraphData:
    if ell == 2:
        return two_isogeny_graph(p)
    curves = TorsionCurves(p, ell)
    z = curves.context(z_squared(p)).sqrt()  # either root: they differ by an automorphism of the graph
    position, entry = next((i, int(c)) for i, c in enumerate(z.to_list()) if i and c)

    def pair(j: fq_default) -> Pair:
        b = int(j.to_list()[position]) * pow(entry, -1, p) % p
        a, *rest = (j - b * z).to_list()
        require(not any(rest), "a supersingular j lies in F_{p²}")
        return int(a), b

    return _explore(p, ell, curves.start, curves.quotients, lambda curve: pair(curve.j))
