"""A vertex of a graph with level structure, and its curve with that structure."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpq

from modcurves.arithmetic.linear import hermite_basis
from modcurves.elliptic.curve import EllipticCurve
from modcurves.elliptic.isogeny import Isogeny
from modcurves.elliptic.points import EllipticPoint
from modcurves.elliptic.subgroups.torsion import descended_kernel
from modcurves.errors import MethodError
from modcurves.fields.embeddings import Embedding
from modcurves.fields.field import Field
from modcurves.fields.generators import element_text
from modcurves.fields.quadratic import Pair
from modcurves.forms.groups import Group
from modcurves.graphs.rings import shared_rings
from modcurves.isogeny.arguments import curve_for
from modcurves.modular.covers import curve_of
from modcurves.points.above_j_finite import subgroup_images
from modcurves.points.classify import classify, require_good_reduction
from modcurves.points.point import CurvePoint
from modcurves.quaternions.algebra import QuaternionLattice, matrix_of
from modcurves.quaternions.ideals import connecting_ideal
from modcurves.subgroups.group import Subgroup
from modcurves.subgroups.matrices import Matrix2, times
from modcurves.weierstrass.subgroups import subgroup_abscissas

if TYPE_CHECKING:
    from modcurves.graphs.level_torsion import Realization


@dataclass(frozen=True, repr=False)
class LevelVertex:
    """A supersingular curve with a basis (P, Q) of E[N], up to ±H and isomorphism. N is the level of ±H.

    An isogeny takes that basis to the basis of a neighbour, up to the same. docs/levels.md is the guide.

    >>> import modcurves as mc
    >>> vertex = mc.isogeny_graph(11, 2, level="X0(3)").vertex(0)
    >>> vertex.j, vertex.isogeny().degree, vertex.eichler_order().discriminant
    ((0, 0), 3, Fraction(33, 1))
    """

    p: int
    level: Subgroup
    #: Its position in the graphs of this p and level, for every degree.
    index: int
    j: Pair
    #: A matrix m of its coset. The basis is m applied to the one that is fixed for j.
    matrix: Matrix2

    @property
    def curve(self) -> EllipticCurve:
        """The curve for j, over our F_{p²}."""
        return curve_for(self.p, self.j)

    @property
    def _modulus(self) -> int:
        return self.level.with_minus_one.level

    def _realization(self) -> Realization:
        from modcurves.graphs.level_torsion import realization

        return realization(self.p)

    @property
    def embedding(self) -> Embedding[Field]:
        """That of F_{p²} in the field of E[N]. Take a curve or an isogeny `over` it, to use it with the `basis`.

        >>> import modcurves as mc
        >>> vertex = mc.isogeny_graph(7, 2, level="X1(5)").vertex(0)
        >>> vertex.isogeny().over(vertex.embedding)(vertex.point())
        (0 : 1 : 0)
        """
        return self._realization().start_basis(self._modulus).way

    def basis(self) -> tuple[EllipticPoint[EllipticCurve], ...]:
        """(P, Q), on `curve.over(embedding)`. Past `limits.MAX_TORSION_DEGREE` it raises `LimitError`."""
        way, points = self._realization().basis(self.j, self._modulus, self.matrix)
        above = self.curve.over(way)
        return tuple(EllipticPoint(above, point) for point in points)

    def _require_fixed(self, what: str, signs_only: bool = False) -> None:
        n = self._modulus
        for a, _, c, _ in self.level.with_minus_one.generators:
            if c % n or (signs_only and a % n not in (1, n - 1)):
                raise MethodError(f"{self.level.name} does not keep {what}: its structure is the whole `basis`")

    def point(self) -> EllipticPoint[EllipticCurve]:
        """P, for X₁(N) or a group inside it. It has order N, and −P gives the same vertex."""
        self._require_fixed("the first point of a basis, as X1(N) does", signs_only=True)
        return self.basis()[0]

    def isogeny(self) -> Isogeny[EllipticCurve]:
        """For X₀(N) or a group inside it, the isogeny from `curve` whose kernel is the subgroup ⟨P⟩, over F_{p²}."""
        self._require_fixed("the subgroup of the first point of a basis, as X0(N) does")
        way, (point, _) = self._realization().basis(self.j, self._modulus, self.matrix)
        roots = subgroup_abscissas(self.curve._equation.mapped(way.up), point, self._modulus)
        return self.curve.isogeny(kernel_polynomial=descended_kernel(way, roots))

    def model_point(self) -> CurvePoint:
        """The point of the subgroup ⟨P⟩ on `modular_curve("X0(N)")`, over F_{p²}."""
        kernel, curve, model = self.isogeny().kernel_polynomial, self.curve, curve_of(Group(self._modulus))
        require_good_reduction(model, curve.field)
        image = next(subgroup_images(model, curve.field, curve._equation, [c.bare for c in kernel]))
        return classify(model, image, curve.field)

    def eichler_order(self) -> QuaternionLattice:
        """The endomorphisms that keep the subgroup ⟨P⟩: an order of discriminant pN. It needs no torsion point."""
        from modcurves.quaternions.ideal_classes import IdealClasses

        self._require_fixed("the subgroup of the first point of a basis, as X0(N) does")
        n, classes = self._modulus, IdealClasses(self.p, self._modulus, 1)
        basis, _ = classes.basis(classes.add(shared_rings(self.p).ideal(self.j)))
        # The maps that kill P: the rows whose first two entries vanish.
        rows = [[*times(classes.matrix(0, z), self.matrix, n)[::2], *z] for z in basis]
        killing = [row[2:] for row in hermite_basis([*rows, [n, 0, 0, 0, 0, 0], [0, n, 0, 0, 0, 0]])[2:]]
        algebra = classes.order.lattice.algebra
        smaller = QuaternionLattice.of(algebra, classes.order.quaternions(killing).tolist())
        ideal = matrix_of(connecting_ideal(classes.ideal(0), smaller)).tolist()
        return QuaternionLattice.of(algebra, [*ideal, [fmpq(k == 0) for k in range(4)]])

    def __repr__(self) -> str:
        return f"<vertex {self.index} of level {self.level.name}, with j = {element_text(self.j)}>"
