"""A curve as every export holds it: its model, its maps and its rational points, each with its name."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import fmpz_mpoly

from modcurves.arithmetic.functions import integer_ring
from modcurves.arithmetic.program import Program
from modcurves.curves.curve import Curve
from modcurves.curves.family import Family
from modcurves.curves.maps import CurveMap, undivided
from modcurves.curves.models import CurveModel
from modcurves.curves.names import stem
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.forms import tate
from modcurves.points.point import CurvePoint, PointList
from modcurves.subgroups.group import Subgroup

#: Up to this genus a curve and its points are quick to find, so a tower's export and a notebook show them unasked.
SMALL_GENUS = 6
#: The height to which they search. Up to genus 1 the points may be infinite, and a few are enough.
QUICK_HEIGHTS = {"line": 3, "weierstrass": 30, "hyperelliptic": 100, "canonical": 100, "plane": 100}
QUICK_HEIGHTS |= {"normal": 100, "conic": 1, "cover": 1}
#: The height of the search for an export or a picture in genus 2, where the library's own default takes long.
GENUS_TWO_HEIGHT = 10**4
#: An exported map seeks a limit with at most this many terms. A formula loses as many as its denominators have zeros
#: at the point, and those are few, for j stops before its last division. Past this the map refuses.
MOST_TERMS = 128


def sides(equation: fmpz_mpoly) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """(f, h), for the equation y² + h·y = f in two variables."""
    y = equation.context().names()[1]
    return -equation.subs({y: 0}), equation.derivative(1).subs({y: 0})


class Space(NamedTuple):
    """The source or target of a map, with what an export needs to check and to normalise a point of it."""

    name: str
    model: CurveModel

    @property
    def weights(self) -> list[int]:
        """Those of the variables, if a point has one more coordinate, which is 0 at infinity."""
        weights = self.model.weights
        return list(weights[:-1]) if len(weights) > len(self.model.variables) else []

    @property
    def point_weights(self) -> list[int]:
        """Those of all of a point's coordinates, or none if the model is affine."""
        return [] if self.model.is_affine else list(self.model.weights)

    @property
    def point_variables(self) -> tuple[str, ...]:
        """The names of a point's coordinates."""
        return (*self.model.variables, "z") if self.weights else self.model.variables

    @property
    def closure(self) -> tuple[fmpz_mpoly, ...]:
        """The model's equations in those coordinates."""
        return self.model._closure

    @property
    def recurrence(self) -> Program | None:
        """On the (u, v)-plane from level 4 on, an equation of the curve that is smooth away from the cusps."""
        return tate.recurrence(self.model.level) if isinstance(self.model, Family) and self.model.level > 3 else None

    @property
    def family(self) -> tuple[fmpz_mpoly, ...]:
        """On the (u, v)-plane, the a-invariants of the curve there."""
        if not isinstance(self.model, Family):
            return ()
        curve = tate.family(self.model.level, *integer_ring("u", "v").gens())
        return curve.a1, curve.a2, curve.a3, curve.a4, curve.a6


class Arrow(NamedTuple):
    name: str
    #: In ASCII, for comments.
    description: str
    map: CurveMap
    source: str
    #: The name of a space, or "number" or "polynomial".
    target: str
    #: A shorter name for it, which may also be that of another curve.
    alias: str | None = None

    @property
    def program(self) -> Program:
        """For j it gives a numerator and a denominator, so that a pole shows at once, whatever its order."""
        return undivided(self.map.program) if self.target == "number" else self.map.program


@dataclass(frozen=True)
class Exhibit:
    """A curve to export. Its names are `name` and a word that no curve's name has, so several can be loaded together.

    Only the short names can clash: X0_22_w11 is both an involution of X0(22) and the quotient by it.
    """

    curve: Curve
    points: PointList | None = None
    #: Within a tower, the maps to the tower's coordinates and back.
    tower_maps: tuple[CurveMap, CurveMap] | None = None

    @property
    def name(self) -> str:
        return stem(self.curve.group)

    @property
    def subgroup(self) -> Subgroup | None:
        """On X_H, the group ±H. Such a curve has no map from (u, v)."""
        return self.curve.group.subgroup if isinstance(self.curve, SubgroupCurve) else None

    @property
    def generators(self) -> list[list[int]]:
        return [list(g) for g in self.subgroup.generators] if self.subgroup else []

    @property
    def spaces(self) -> list[Space]:
        if self.subgroup:
            return [Space(self.name, self.curve.model)]
        spaces = [Space(self.name, self.curve.model), Space(f"{self.name}_family", Family.of(self.curve.group.level))]
        return [*spaces, Space(f"{self.name}_tower", self.tower_maps[0].target)] if self.tower_maps else spaces

    @property
    def j_map(self) -> CurveMap:
        """On a line it is multiplied out, and in lowest terms it fails only at the cusps."""
        j_map = self.curve.j_map
        if self.curve.model.kind != "line":
            return j_map
        values = j_map.program.expand()
        return replace(j_map, formulas=values if len(values) == 1 else tuple(f / values[-1] for f in values))

    @property
    def arrows(self) -> Iterator[Arrow]:
        curve, name, model = self.curve, self.name, self.curve.model
        for q, formulas in curve.involutions.items():
            involution = CurveMap(model, model, formulas)
            yield Arrow(f"{name}_involution_{q}", f"the involution w_{q}", involution, name, name, f"{name}_w{q}")
        if len(curve.group.involutions) == 1:
            yield Arrow(f"{name}_j_map", "the j-invariant of a point", self.j_map, name, "number")
        else:
            text = "the monic polynomial whose roots are the j-invariants above a point"
            yield Arrow(f"{name}_j_polynomial", text, self.j_map, name, "polynomial")
        if self.subgroup:
            return
        family, uv = Family.of(curve.group.level), f"{name}_family"
        text = f"the image of (u, v), at which P has order {family.level}"
        yield Arrow(f"{name}_from_x1", text, CurveMap(family, model, curve.program), uv, name)
        if curve.family_formulas:
            yield Arrow(f"{name}_to_family", "its inverse", CurveMap(model, family, curve.family_formulas), name, uv)
        if self.tower_maps:
            (there, back), tower = self.tower_maps, f"{name}_tower"
            text = f"the map to the tower's coordinates ({', '.join(there.target.variables)})"
            yield Arrow(f"{name}_to_tower", text, there, name, tower)
            yield Arrow(f"{name}_from_tower", "its inverse", back, tower, name)

    @property
    def placed_points(self) -> list[CurvePoint]:
        """The points that have coordinates. A cusp of a plane model of X₁(N) has none."""
        return [point for point in self.points or () if point.coordinates]

    @property
    def remark(self) -> str:
        """The comment over the table of points."""
        if self.points is None:
            return ""
        if not self.points:
            return f"The list of rational points is empty. {self.points.caveat}"
        missing = len(self.points) - len(self.placed_points)
        rest = f" Not listed are {missing} rational cusps that have no coordinates on this model." if missing else ""
        heading = (
            "Rational points: each with its kind, and the CM discriminant and minimal polynomial of one j above it."
        )
        return f"{heading} {self.points.caveat}{rest}"

    @property
    def coefficients(self) -> tuple[fmpz_mpoly, fmpz_mpoly]:
        """(f, h) of a Weierstrass or hyperelliptic model."""
        return sides(self.curve.model.equations[0])

    @property
    def a_invariants(self) -> list[int]:
        f, h = self.coefficients
        return [int(a) for a in (h[1, 0], f[2, 0], h[0, 0], f[1, 0], f[0, 0])]
