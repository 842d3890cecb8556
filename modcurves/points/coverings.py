"""A map of modular curves with the curves at its ends, and the cusps as points."""

from collections.abc import Iterable
from math import gcd
from typing import NamedTuple

from modcurves.curves.curve import Curve
from modcurves.curves.cusps import Cusp
from modcurves.curves.maps import CurveMap
from modcurves.errors import CuspError
from modcurves.fields.small_generators import in_own_field
from modcurves.points.numerical import over_small_field
from modcurves.points.point import CurvePoint, conjugacy_class


class Covering(NamedTuple):
    """The map τ ↦ scaling·τ, with the curves at its ends."""

    source: Curve
    target: Curve
    scaling: int
    map: CurveMap

    @property
    def degree(self) -> int:
        return int(self.source.group.index / self.target.group.index)

    def takes(self, point: CurvePoint, image: CurvePoint) -> bool:
        """Whether a point over a number field goes to a conjugate of another."""
        return in_own_field(self.map.bare_image(point.bare, point.field), point.field) == conjugacy_class(image)


def _with_coordinates(cusp: Cusp) -> CurvePoint:
    return CurvePoint(cusp.coordinates or (), cusp.field, "cusp")


def _without_coordinates(cusps: Iterable[Cusp]) -> list[CurvePoint]:
    """One of each set of conjugates, among cusps of the plane model that hold all their conjugates."""
    fields = [cusp.field for cusp in cusps]
    firsts = (field for field in dict.fromkeys(fields) for _ in range(fields.count(field) // field.degree))
    return [over_small_field(CurvePoint((), field, "cusp", is_projective=False)) for field in firsts]


def cusp_points(curve: Curve) -> list[CurvePoint]:
    """One of each set of conjugate cusps."""
    if curve.model.kind == "plane":
        return _without_coordinates(curve.cusps)
    cusps = map(_with_coordinates, curve.cusps)
    return [over_small_field(cusp) for cusp in {conjugacy_class(cusp): cusp for cusp in cusps}.values()]


def plane_cusps_above(cover: Covering, point: CurvePoint) -> list[CurvePoint]:
    """Those of X₁(N) above a cusp of X₀(M) or a quotient, or above its conjugates.

    On X₀(M) the cusps a/d with one d are conjugate. On X₁(N) the cusp a/d has the width N/d.
    """
    level, target, wanted = cover.source.group.level, cover.target.group, conjugacy_class(point)
    below = next(
        tate_points
        for tate_points, cusp in zip(target.cusps, cover.target.cusps, strict=True)
        if conjugacy_class(_with_coordinates(cusp)) == wanted
    )
    denominators = {target.level // each.sides for each in below}

    def lies_above(cusp: Cusp) -> bool:
        return gcd((d := level // cusp.width) // gcd(d, cover.scaling), target.level) in denominators

    return _without_coordinates(filter(lies_above, cover.source.cusps))


def require_cusps(curve: Curve) -> None:
    if curve.model.kind == "plane":
        raise CuspError(f"the preimages are cusps, which have no coordinates on the plane model of {curve.model.name}")
