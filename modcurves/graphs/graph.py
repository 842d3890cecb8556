"""The public graph type. Pickles name it by this module's path, so it must stay here."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Self, cast

import numpy as np
from flint import fmpz_mod_poly, fmpz_poly, nmod_poly
from numpy.typing import NDArray

from modcurves.arithmetic.rings import Integers
from modcurves.elliptic.isogeny import compose
from modcurves.errors import InputError
from modcurves.fields.pairs import require_one_symbol
from modcurves.fields.quadratic import Pair
from modcurves.graphs.data import NO_ISOGENIES, GraphData, index_of, require_plain
from modcurves.graphs.formats import exchange, storage
from modcurves.graphs.level_data import LevelData
from modcurves.graphs.pictures.charts import spectrum_figure
from modcurves.graphs.pictures.drawing import check_drawing_size, graph_figure
from modcurves.graphs.questions import characteristic, cycles, edges, mixing, paths, spectrum, trivial
from modcurves.graphs.rings import endomorphism_rings
from modcurves.graphs.saving import save_graph
from modcurves.isogeny.arguments import curve_for, j_reading
from modcurves.isogeny.listing import Edge, chain_along
from modcurves.validation import Integer, PathLike, as_integer, as_ordered, as_path, as_prime

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from networkx import MultiDiGraph


class IsogenyGraph(GraphData):
    """The supersingular graph in characteristic `p`, with an edge for each cyclic subgroup of order in `degrees`.

    Vertices are the j = a + b·z, sorted by (b, a). A j-invariant given to a method is an integer, a
    pair (a, b) or text such as "3*z + 5". Get a graph from `isogeny_graph` or `load_graph`.

    `len(graph)` is the number of vertices. `vertices` and `neighbors` are `int64` arrays.

    >>> import modcurves as mc
    >>> graph = mc.isogeny_graph(37, 2)
    >>> graph.vertices.tolist(), graph.neighbors.tolist()
    ([[8, 0], [3, 10], [3, 27]], [[0, 1, 2], [0, 2, 2], [0, 1, 1]])
    """

    #: The subclass for a graph with a level structure. It imports this file, so it puts itself here.
    _with_level: ClassVar[type[IsogenyGraph]]

    @classmethod
    def of(cls, data: GraphData) -> Self:
        """The graph with these arrays, which are neither copied nor checked again."""
        graph = cast(Self, object.__new__(cls if data.level is None else cls._with_level))
        vars(graph).update(vars(data))
        return graph

    def index(self, j: object) -> int:
        """The position of a j-invariant among the vertices."""
        return index_of(self.vertices, self.p, j)

    def charpoly(self, modulus: Integer | None = None) -> fmpz_poly | nmod_poly | fmpz_mod_poly:
        """The exact characteristic polynomial, for at most 20,000 vertices; or modulo a prime, for ten times as many.

        With a level structure the limit is 10,000 vertices in a component.

        >>> import modcurves as mc
        >>> mc.isogeny_graph(11, 2).charpoly(), mc.isogeny_graph(11, 2).charpoly(5)
        (x^2 + (-1)*x + (-6), x^2 + 4*x + 4)
        """
        found: fmpz_poly = characteristic.charpoly(self, None if modulus is None else as_prime(modulus, "the modulus"))
        return found

    def eigenvalues(self) -> NDArray[np.float64 | np.complex128]:
        """All the eigenvalues, ascending, in floating point. It uses a dense matrix.

        If the graph `is_directed` they are complex, and go by the real and then the imaginary part.
        """
        return spectrum.eigenvalues(self)

    def trivial_eigenvalues(self) -> NDArray[np.float64 | np.complex128]:
        """The `eigenvalues` that come from the Weil pairing: just `out_degree`, unless det H is not onto."""
        return spectrum.trivial_eigenvalues(self)

    def trivial_charpoly(self) -> fmpz_poly:
        """The `trivial_eigenvalues` exactly, as the factor of `charpoly` with those roots.

        >>> import modcurves as mc
        >>> mc.isogeny_graph(11, 2, level=mc.subgroup(5, [])).trivial_charpoly()
        x^4 + (-81)
        """
        return characteristic.trivial_charpoly(self)

    def components(self) -> list[list[int]]:
        """Each as its sorted indices, in the order of the first. In one, a path leads from any vertex to any other."""
        return paths.graph_components(self)

    def period(self) -> int:
        """The greatest common divisor of the lengths of the closed paths, which is the same in each component."""
        return trivial.quotient_of(self).period

    def extreme_eigenvalues(self) -> tuple[float, float]:
        """The least and the greatest eigenvalue that is not trivial, to about 10 digits, by a sparse solver."""
        return spectrum.extreme_eigenvalues(self)

    def ramanujan_bound(self) -> float:
        """The bound on the size of the non-trivial eigenvalues: 2√ℓ for a prime degree."""
        return spectrum.ramanujan_bound(self.degrees)

    def spectral_gap(self) -> float:
        """`out_degree` less the largest size of a non-trivial eigenvalue: at least out_degree − `ramanujan_bound`."""
        return self.out_degree - spectrum.largest_size(self)

    def diameter(self) -> int:
        """The greatest distance between two vertices, for at most `limits.MAX_DIAMETER_VERTICES` of them."""
        return int(self._eccentricities.max())

    @cached_property
    def _eccentricities(self) -> Integers:
        return paths.eccentricities(self)

    def eccentricities(self) -> Integers:
        """For each vertex, the greatest distance from it. The limit is that of `diameter`."""
        return self._eccentricities.copy()

    def radius(self) -> int:
        """The least eccentricity."""
        return int(self._eccentricities.min())

    def centre(self) -> Integers:
        """The indices of the vertices whose eccentricity is the radius."""
        return np.flatnonzero(self._eccentricities == self.radius())

    center = centre

    def distances(self, start: object) -> Integers:
        """The distance from this j to each vertex, or −1 where no path leads."""
        return paths.distances(self, np.array([self.index(start)]))

    def distances_to_spine(self) -> Integers:
        """The distance from each vertex to the nearest one in F_p, or −1 where no path leads."""
        return paths.distances(self, self.spine())

    def spine_components(self) -> list[list[int]]:
        """The components of the subgraph on the vertices in F_p, each as their indices."""
        return paths.spine_components(self)

    def adjacent_conjugates(self) -> Integers:
        """A row of two indices for each pair j ≠ j^p that an edge joins."""
        return paths.adjacent_conjugates(self)

    def cycle_counts(self, length: Integer) -> list[int]:
        """For k = 1, …, length, the number of cycles of k edges that never turn back, for a prime degree.

        A cycle has a direction but no start, and is no repeat of a shorter one. docs/questions.md has the conventions.

        >>> import modcurves as mc
        >>> mc.isogeny_graph(179, 2).cycle_counts(6)
        [0, 2, 2, 2, 2, 14]
        """
        return cycles.cycle_counts(self, as_integer(length, "the length", minimum=1))

    def girth(self) -> int:
        """The length of the shortest cycle that never turns back. A loop that is its own dual is none."""
        return cycles.girth(self)

    def ihara_zeta_inverse(self) -> fmpz_poly:
        """1/ζ(u), the product of 1 − u^length over the cycles of `cycle_counts`: a polynomial, which prints in x."""
        return cycles.ihara_zeta_inverse(self)

    def walk_distribution(self, start: object, steps: Integer, backtracking: bool = True) -> NDArray[np.float64]:
        """The chance of each vertex after so many random steps from j, with an error below 10⁻¹² up to 100 steps."""
        count = as_integer(steps, "steps", minimum=0)
        return mixing.walk_distribution(self, self.index(start), count, bool(backtracking))

    def mixing_time(self, epsilon: float | Fraction = 0.25, start: object = None, backtracking: bool = True) -> int:
        """The fewest steps that bring a walk within epsilon of the stationary distribution, in total variation.

        With no `start` it is the most over all vertices. The answer is exact.
        """
        vertex = None if start is None else self.index(start)
        return mixing.mixing_time(self, mixing.as_distance(epsilon), vertex, bool(backtracking))

    def shortest_path(self, start: object, end: object) -> list[Pair]:
        """The j-invariants on a shortest path, with both ends.

        >>> import modcurves as mc
        >>> mc.isogeny_graph(103, 2).shortest_path(1728, 24)
        [(80, 0), (23, 0), (24, 0)]
        """
        ends = [j_reading(j, self.p) for j in (start, end)]
        require_one_symbol(ends)
        route = paths.shortest_path(self, *map(self.index, ends))
        return [(a, b) for a, b in self.vertices[route].tolist()]

    def isogenies(self, j: object) -> list[Edge]:
        """The isogenies on the edges from a vertex, in the order of its row of `neighbors`."""
        require_plain(self.level, "the isogenies on its edges", NO_ISOGENIES)
        a, b = self.vertices[self.index(j)].tolist()
        return edges.isogenies_from(self, curve_for(self.p, (a, b)))

    def dual_edges(self) -> Integers:
        """An array like `neighbors`: the dual of edge (i, k) is edge (neighbors[i, k], dual_edges[i, k]).

        At j = 0 and 1728 the automorphisms permute the edges. Those of one orbit share one dual, which is that of
        each in a `chain`, so barring it gives the cycles of `cycle_counts`.

        >>> import modcurves as mc
        >>> mc.isogeny_graph(37, 2).dual_edges().tolist()
        [[0, 0, 0], [1, 2, 1], [2, 2, 1]]
        """
        return edges.dual_edges(self)

    def chain(self, path: object, places: object = None) -> list[Edge]:
        """The isogenies along a path of j-invariants, as `isogeny_chain` gives them."""
        require_plain(self.level, "the isogenies along a path", NO_ISOGENIES)
        readings = [j_reading(j, self.p) for j in as_ordered(path)]
        vertices = [tuple(self.vertices[self.index(j)].tolist()) for j in readings]
        require_one_symbol(readings)
        return chain_along(self.p, partial(edges.isogenies_from, self), vertices, places)

    def endomorphism(self, cycle: object, places: object = None) -> Edge:
        """The product of the `chain` of a path that ends where it starts. It has a `degree` and a `trace()`.

        >>> import modcurves as mc
        >>> loop = mc.isogeny_graph(103, 2).endomorphism([24, 24])
        >>> loop.degree, abs(loop.trace())
        (2, 1)
        """
        chain = self.chain(cycle, places)
        if not chain or chain[0].domain != chain[-1].codomain:
            raise InputError("a cycle has at least one edge, and its last j-invariant must be its first")
        return compose(chain)

    def save(self, file: PathLike) -> Path:
        """Write the graph in the format of the suffix: .json, .npz, .mtx, .csv, .graphml, .dot, .svg or .png."""
        return save_graph(self, file)

    def to_networkx(self) -> MultiDiGraph:
        """A NetworkX `MultiDiGraph` on the vertex indices, with attributes a, b, j, and spine or else place."""
        return exchange.to_networkx(self)

    def plot(self, minima: bool = False) -> Figure:
        """A Matplotlib figure of the graph, with the Gross minima if asked. It is readable up to about 100 vertices.

        A line stands for an edge and its dual. Arrows appear where automorphisms make their numbers differ, and a red
        number is a multiplicity.
        """
        check_drawing_size(len(self))
        below = self._sheets.below() if isinstance(self, LevelData) else slice(None)
        return graph_figure(self, endomorphism_rings(self.p).gross_minima[below] if minima else None)

    def plot_spectrum(self) -> Figure:
        """A Matplotlib figure of the eigenvalues, with the Kesten–McKay law and the Ramanujan bound."""
        return spectrum_figure(self)

    def __repr__(self) -> str:
        count = f"{len(self)} {'vertex' if len(self) == 1 else 'vertices'}"
        kind = "IsogenyGraph" if self.level is None else "LevelGraph"
        return f"<{kind} {self.name}: {count} of degree {self.out_degree}, {self.field_polynomial} = 0>"

    def _repr_latex_(self) -> str:
        return exchange.notebook_summary(self)


def load_graph(file: PathLike) -> IsogenyGraph:
    """The graph in a .json or .npz file that `IsogenyGraph.save` wrote. A damaged file raises `FileError`."""
    return IsogenyGraph.of(storage.read_graph(as_path(file, "the file")))
