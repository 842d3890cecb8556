"""A modular curve with its model and its maps: what is saved, what follows from that, and the derivation."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.ideals import projective_variables
from modcurves.arithmetic.program import Program
from modcurves.arithmetic.series import Series
from modcurves.curves.cusps import Cusp, find_cusps
from modcurves.curves.family import Family
from modcurves.curves.function_field import AnySeries, CoordinateSeries, FunctionField, Target, function_field
from modcurves.curves.j_map import JFormulas, j_formulas, j_program
from modcurves.curves.maps import CurveMap, projective
from modcurves.curves.models import CurveModel, primes_of
from modcurves.curves.parametrization import Parametrization
from modcurves.curves.standard import standard_model
from modcurves.forms import tate
from modcurves.forms.groups import Group, exact_divisors, star
from modcurves.forms.plane import Map, plane_model
from modcurves.forms.traces import genus
from modcurves.memory import require_memory
from modcurves.progress import task, track

J_LINE = CurveModel("X0(1)", "line", 0, ("t",), ())


@dataclass(frozen=True, repr=False, eq=False)
class Curve:
    """The mathematics of `modcurves.ModularCurve`, which adds files and the methods for users."""

    group: Group
    model: CurveModel
    #: From (u, v) to the model's variables.
    program: Program
    cusps: tuple[Cusp, ...]
    #: w_Q, for the least Q of each coset of W but W itself.
    involutions: dict[int, Map]
    #: None on a plane model, whose j-map goes through (u, v).
    j_formulas: JFormulas | None
    #: On X₁(N), (u, v) in terms of the model's variables.
    family_formulas: Map | None

    @cached_property
    def parametrization(self) -> Parametrization:
        return Parametrization(self.group, self.model, self.program)

    @cached_property
    def functions(self) -> FunctionField:
        return function_field(self.model, self.parametrization.series)

    @cached_property
    def from_x1(self) -> CurveMap:
        return CurveMap(Family.of(self.group.level), self.model, self.program)

    @cached_property
    def to_family(self) -> CurveMap:
        """Its inverse, which only X₁(N) has."""
        return CurveMap(self.model, Family.of(self.group.level), self.family_formulas or ())

    @cached_property
    def j_map(self) -> CurveMap:
        model, size = self.model, len(self.group.involutions)
        if self.j_formulas is None:
            j = tate.family(self.group.level, *RationalFunction.gens("u", "v")).j
            return self.to_family.then(CurveMap(self.to_family.target, J_LINE, (j,)))
        space = CurveModel("the polynomials of j", "projective", 0, projective_variables(size + 1), ())
        return CurveMap(model, J_LINE if size == 1 else space, j_program(self.j_formulas, model.variables))


def remaining_involutions(group: Group) -> list[int]:
    if group.is_gamma1:
        return []
    return sorted({min(star(q, w) for w in group.involutions) for q in exact_divisors(group.level)} - {1})


def coordinate_targets(model: CurveModel, series: CoordinateSeries, degree: int) -> list[Target]:
    """A standard model's coordinates, pulled back by a map of this degree, under which they have these series."""
    g = model.genus
    if model.kind in ("conic", "normal", "cover"):

        def ratio(index: int, length: int) -> AnySeries:
            coordinates = series(length)
            return coordinates[index] / coordinates[2] ** model.weights[index]

        return [Target(partial(ratio, i), degree * model.degree * w) for i, w in enumerate(model.weights)]
    poles = {"line": [1], "weierstrass": [2, 3], "hyperelliptic": [2, 2 * g + 2], "canonical": [2 * g - 2] * g}[
        model.kind
    ]

    def coordinate(index: int, length: int) -> AnySeries:
        return series(length)[index]

    weight = 2 if model.kind == "canonical" else 0
    return [Target(partial(coordinate, i), degree * count, weight) for i, count in enumerate(poles)]


def express_map(field: FunctionField, targets: list[Target]) -> Map:
    formulas = [field.express(target) for target in targets]
    return projective(formulas) if targets[0].weight else tuple(formulas)


def involution_targets(curve: Curve, exact_divisor: int) -> list[Target]:
    def series(length: int) -> tuple[Series, ...]:
        scale = exact_divisor if curve.model.kind == "canonical" else 1  # so that the matrix has order 2
        return tuple(f * scale for f in curve.parametrization.series(length, exact_divisor))

    return coordinate_targets(curve.model, series, 1)


def family_targets(group: Group) -> list[Target]:
    """u and v, which are quotients of forms of weights 3 and 6. At level 4, u is 0."""

    def coordinate(index: int, length: int) -> Series:
        return tate.branch(group.level, length + group.level)[index]

    return [Target(partial(coordinate, i), group.zeros(6)) for i in (0, 1) if i or group.level > 4]


def _family_formulas(curve: Curve) -> Map:
    *u, v = express_map(curve.functions, family_targets(curve.group))
    return u[0] if u else 0 * v, v


def _plane_curve(group: Group) -> Curve:
    plane = plane_model(group.level)
    model = CurveModel(group.name, "plane", genus(group), ("X", "Y"), (plane.equation,), primes_of(group.level))
    program = CurveMap(Family.of(group.level), model, plane.from_family).program
    return Curve(group, model, program, find_cusps(Parametrization(group, model, program)), {}, None, plane.to_family)


def curve_footprint(group: Group) -> int:
    """The peak in bytes of deriving or proving a standard model, fitted to measurements.

    Its terms are the quadrics, the forms on X₀(N), and the forms of one character that are quotients of others.
    """
    g, index = genus(group), group.index * len(group.involutions)
    return int(80 * g**4 + 12 * index**2 + 75 * g * group.finest.index**2)


def _model_alone(group: Group) -> Curve:
    require_memory(curve_footprint(group), f"the model of {group.name}")
    return Curve(group, *standard_model(group), (), {}, None, None)


@lru_cache(maxsize=4)
def canonical_gamma1(group: Group) -> Curve:
    """The canonical model of an X₁(N) that is given as a plane curve. Its only maps are those to and from (u, v)."""
    curve = _model_alone(group)
    return replace(curve, family_formulas=_family_formulas(curve))


def derive_curve(group: Group) -> Curve:
    """The curve of a group, from the Tate normal form and no stored coefficient."""
    if group.is_gamma1 and genus(group) > 2:
        return _plane_curve(group)
    with task(f"{group.name}: the model and its maps", 4) as report:
        curve = _model_alone(group)
        report(1)
        j = j_formulas(group, curve.functions)
        report(2)
        remaining = track(remaining_involutions(group), f"{group.name}: involutions")
        involutions = {q: express_map(curve.functions, involution_targets(curve, q)) for q in remaining}
        report(3)
        family = _family_formulas(curve) if group.is_gamma1 else None
        cusps = find_cusps(curve.parametrization)
        return replace(curve, cusps=cusps, involutions=involutions, j_formulas=j, family_formulas=family)
