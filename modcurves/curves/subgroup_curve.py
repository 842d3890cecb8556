"""X_H with its model and its maps. It is a `Curve` whose forms are orbit sums, and whose series lie at many cusps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from modcurves.arithmetic.cyclotomic_series import CyclotomicSeries, packing
from modcurves.arithmetic.local import Local
from modcurves.arithmetic.primes import units
from modcurves.arithmetic.program import Formula, Program
from modcurves.arithmetic.qexpansions import eisenstein
from modcurves.curves.curve import Curve
from modcurves.curves.cusps import Cusp
from modcurves.curves.function_field import Target
from modcurves.curves.j_map import JFormulas
from modcurves.curves.models import CurveModel
from modcurves.curves.standard import Shape
from modcurves.curves.subgroup_ideals import bad_primes
from modcurves.curves.subgroup_models import ModelMaker
from modcurves.errors import require
from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.number_fields import NumberField
from modcurves.forms.at_cusps import AtCusps, CuspChoice
from modcurves.forms.matrix_groups import MatrixGroup
from modcurves.forms.orbit_sums import OrbitSum
from modcurves.forms.sum_series import SumSeries, SumSupply
from modcurves.forms.sum_spaces import SumSpaces
from modcurves.progress import task, track


class SumParametrization:
    """The series of a program's outputs, where its inputs are orbit sums."""

    def __init__(self, supply: SumSupply, cusps: CuspChoice, program: Program, sums: Sequence[OrbitSum]) -> None:
        steps = {step.name: step.cases[0] for step in program.steps}
        self._series = SumSeries(supply, cusps, dict(zip(program.inputs, sums, strict=True)), steps)
        self._outputs = list(map(Formula.name, program.outputs))

    def series(self, length: int) -> tuple[AtCusps, ...]:
        """Each to `length` terms from its leading one."""
        return tuple(self._series.series(lambda of: list(map(of, self._outputs)), length))

    def to_a_point(self) -> tuple[AtCusps, ...]:
        return tuple(self._series.to_a_point(self._outputs))


@dataclass(frozen=True, repr=False, eq=False)
class SubgroupCurve(Curve):
    group: MatrixGroup
    #: The inputs of `program`.
    sums: tuple[OrbitSum, ...]

    def at(self, cusps: CuspChoice) -> SumParametrization:
        return SumParametrization(self.group.supply(cusps), cusps, self.program, self.sums)

    @cached_property
    def parametrization(self) -> SumParametrization:  # type: ignore[override]
        return self.at(self.group.wide_cusps)

    @cached_property
    def at_cusps(self) -> tuple[AtCusps, ...]:
        """The coordinates, so far that they give the point of every cusp."""
        series = self.at(self.group.all_cusps)
        return series.to_a_point() if self.model.kind in ("canonical", "normal", "conic") else series.series(1)

    @property
    def from_x1(self) -> None:  # type: ignore[override]
        return None


def level_one_targets(curve: SubgroupCurve) -> list[Target]:
    """E₄ and E₆. Unless the model's differential is holomorphic, each of its poles can be a zero of the formula."""
    group, kind = curve.group, curve.model.kind
    poles = 2 if kind == "line" else 2 * curve.model.degree if kind in ("conic", "normal", "cover") else 0
    return [
        Target(partial(group.wide_cusps.level_one, partial(eisenstein, k)), group.zeros(k) + k // 2 * poles, k)
        for k in (4, 6)
    ]


def _first_digit(f: CyclotomicSeries, field: NumberField) -> Local[Value]:
    leading = field.from_coefficients(f.coefficient(f.valuation).coeffs()) if f.length else field.zero
    return Local(field.digits, field.digits.lift(leading), min(f.valuation + 1, f.precision), f.valuation)


def subgroup_cusps(curve: SubgroupCurve) -> tuple[Cusp, ...]:
    """Every cusp, with the conjugates side by side. The coordinates are the exact limits of the series."""
    found, level = [], curve.group.level
    for k, orbit in enumerate(curve.group.all_cusps.orbits):
        period, large = orbit.field, NumberField(packing(orbit.conductor).modulus)
        near = [_first_digit(f.parts[k], large) for f in curve.at_cusps]

        def generator(s: int) -> Value:
            return large.from_coefficients(period.period(orbit.conductor, s).coeffs())  # noqa: B023

        inside = Embedding(period.field, large, generator(1))
        point = inside.down(curve.model.limit(near))
        require(point, "a cusp lies over the field that the group gives it")
        for s in sorted({orbit.images[s][0]: s for s in reversed(units(level))}.values()):
            conjugation = Embedding(period.field, period.field, *inside.down([generator(s)]) or ())
            images = map(conjugation.up, point or ())
            coordinates = tuple(x.coefficients()[0] if period.degree == 1 else x for x in images)
            found.append(Cusp(None, orbit.width, period.field, coordinates))
    return tuple(found)


def _completed(spaces: SumSpaces, shape: Shape) -> SubgroupCurve:
    group, (kind, variables, equations) = spaces.group, shape
    model = CurveModel(group.name, kind, group.subgroup.genus, variables, equations)
    program, sums = spaces.program(variables)
    curve = SubgroupCurve(group, model, program, (), {}, None, None, sums)
    e6, e4 = (curve.functions.express(f) for f in track(level_one_targets(curve)[::-1], f"{group.name}: the j-map"))
    model = replace(model, bad_primes=bad_primes(group.level, kind, model.genus, equations, curve.at_cusps))
    return replace(curve, model=model, cusps=subgroup_cusps(curve), j_formulas=JFormulas((e4,), (e6,)))


def _genus_one(maker: ModelMaker, find_point: Callable[[Curve], Sequence[object] | None]) -> Shape:
    forms, weight = maker.smallest_system(4)
    point = maker.rational_cusp(forms) or find_point(_completed(maker.spaces, maker.embedded("normal", forms)))
    return maker.weierstrass(forms, weight, point) if point else maker.genus_one()


def derive_subgroup_curve(group: MatrixGroup, find_point: Callable[[Curve], Sequence[object] | None]) -> SubgroupCurve:
    """The curve of a group, from the Tate curve and no stored coefficient. In genus 1 it looks for a rational point."""
    with task(f"{group.name}: the model and its maps", 3) as report:
        maker = ModelMaker(SumSpaces(group))
        report(1)
        g = maker.genus
        shape = maker.higher_genus() if g > 1 else _genus_one(maker, find_point) if g else maker.genus_zero()
        report(2)
        return _completed(maker.spaces, shape)
