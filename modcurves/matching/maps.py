"""An isomorphism between two models, as a map that knows its inverse."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import lcm
from typing import NamedTuple

from flint import fmpq, fmpz_mat

from modcurves.arithmetic.functions import RationalFunction, integer_ring, linear_forms
from modcurves.arithmetic.program import Program
from modcurves.curves.curve import Curve
from modcurves.curves.maps import CurveMap, as_model_point
from modcurves.curves.models import CurveModel, weierstrass_curve
from modcurves.elliptic.rank import all_affine_points
from modcurves.errors import MethodError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.forms.plane import Map
from modcurves.matching.double_covers import CoverChange
from modcurves.matching.given import GivenModel
from modcurves.matching.lifting import primitive_inverse
from modcurves.points.classify import classify
from modcurves.points.point import PointList
from modcurves.validation import brief


@dataclass(frozen=True, repr=False)
class CurveIsomorphism(CurveMap):
    """An isomorphism over Q. It refuses a finite field in which it is none.

    The plane model of X₁(N) lacks most cusps, and a map raises `CuspError` at those.

    >>> import modcurves as mc
    >>> f = mc.modular_curve("X0(11)").isomorphisms("y^2 = x^3 - 13392x - 1080432")[0]
    >>> f((168, 1188)), f.inverse()((5, 5))
    ((5, 5, 1), (168, 1188, 1))
    """

    _inverse: Map | Program = field(default=(), kw_only=True)
    #: The primes that do not divide it are those modulo which it is an isomorphism of the models.
    _bad_number: int = field(default=1, kw_only=True)
    #: The modular curve at one of its ends, or at both.
    _ours: Curve | None = field(default=None, kw_only=True, compare=False)

    def inverse(self) -> CurveIsomorphism:
        """The map back."""
        return replace(self, source=self.target, target=self.source, formulas=self._inverse, _inverse=self.formulas)

    def preimages(self, point: object, field: object = None) -> PointList:
        """The one point that goes to this, classified, in the coordinates of the source."""
        assert self._ours is not None
        given, base = as_model_point(point, field)
        found = self.inverse().bare_image(given, base)
        ours = classify(self._ours, found if self.source == self._ours.model else given, base)
        moved = replace(ours._moved(found, base), is_projective=not self.source.is_affine)
        return PointList([moved], "This is the only preimage.", complete=True)

    def bare_image(self, coordinates: Sequence[Value], base: Field) -> tuple[Value, ...]:
        if (p := base.characteristic) and self._bad_number % p == 0:
            raise MethodError(f"this map is no isomorphism modulo p = {brief(p)}")
        return super().bare_image(coordinates, base)


def onto_plane(f: CurveIsomorphism, canonical: Curve, plane: Curve) -> CurveIsomorphism:
    """An isomorphism to the canonical model of X₁(N), continued through (u, v) to its plane model."""
    there = f.then(canonical.to_family).then(plane.from_x1)
    back = plane.to_family.then(canonical.from_x1).then(f.inverse())
    bad_number = lcm(f._bad_number, *canonical.model.bad_primes)
    return CurveIsomorphism(f.source, plane.model, there.program, _inverse=back.program, _bad_number=bad_number)


class TwoWays(NamedTuple):
    forward: Map
    backward: Map
    bad_number: int


def _linear(matrix: fmpz_mat, variables: Sequence[str]) -> Map:
    return tuple(map(RationalFunction.of, linear_forms(matrix, integer_ring(*variables).gens())))


def linear_formulas(matrix: fmpz_mat, source: CurveModel, target: CurveModel) -> TwoWays:
    """Those of a matrix. If the target is a line, the matrix ends on the conic of the points (t² : t : 1)."""
    forward, inverse = _linear(matrix, source.variables), primitive_inverse(matrix)
    if target.kind != "line":
        return TwoWays(forward, _linear(inverse, target.variables), abs(int(matrix.det())))
    (t,) = RationalFunction.gens(*target.variables)
    backward = tuple((t * a + b) * t + c for a, b, c in inverse.tolist())
    return TwoWays((forward[1] / forward[2],), backward, abs(int(matrix.det())))


def cover_formulas(change: CoverChange, source: CurveModel, target: CurveModel) -> TwoWays:
    there, back = (RationalFunction.gens(*model.variables) for model in (source, target))
    return TwoWays(change(*there), change.inverse()(*back), change.bad_number)


def translations(model: CurveModel) -> Sequence[tuple[fmpq, fmpq]] | None:
    """The rational points of a Weierstrass model other than its origin, if they are proven to be finitely many."""
    return all_affine_points(weierstrass_curve(model)) if model.kind == "weierstrass" else None


def _translated(formulas: TwoWays, point: tuple[fmpq, fmpq], target: CurveModel) -> TwoWays:
    """The map, followed by the translation by a point."""
    curve: Value = weierstrass_curve(target)
    back = curve.add(RationalFunction.gens(*target.variables), curve.negate(point))
    bad_number = formulas.bad_number * int(point[1].q)
    return TwoWays(curve.add(formulas.forward, point), tuple(f(*back) for f in formulas.backward), bad_number)


def isomorphisms_of(found: Sequence[TwoWays], source: CurveModel, target: CurveModel) -> list[CurveIsomorphism]:
    """The maps, with any that keeps the coordinates first, and then the shortest formulas; then their translates."""
    if isinstance(source, GivenModel):
        degrees = {int(f.total_degree()) for f in target.equations if target.kind == "canonical"}
        bad_number = lcm(*(formulas.bad_number for formulas in found))
        source = replace(source, bad_primes=target.bad_primes, bad_number=bad_number, degrees=tuple(sorted(degrees)))
    identity = RationalFunction.gens(*source.variables)
    ordered = sorted(found, key=lambda each: (each.forward != identity, len(text := str(each.forward)), text))
    ordered += [_translated(formulas, point, target) for point in translations(target) or () for formulas in ordered]
    return [CurveIsomorphism(source, target, there, _inverse=back, _bad_number=bad) for there, back, bad in ordered]
