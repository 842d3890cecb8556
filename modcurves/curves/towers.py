"""The maps between a prime tower's affine models, in (y, z1, …) and w, and the standard models of the same curves."""

from collections.abc import Sequence
from functools import partial

from modcurves.arithmetic.functions import RationalFunction, integer_ring
from modcurves.arithmetic.program import Program
from modcurves.arithmetic.series import Series
from modcurves.curves.curve import Curve, coordinate_targets
from modcurves.curves.function_field import AffineField, Target
from modcurves.curves.maps import CurveMap
from modcurves.curves.models import CurveModel, primes_of
from modcurves.tower.coordinates import series_precision
from modcurves.tower.invariants import invariant_forms
from modcurves.tower.x0 import X0
from modcurves.tower.x0_plus import X0Plus


class TowerModel:
    """X₀(ℓ)⁺, or with `cover` X₀(ℓ), as the tower has it. `to_x0` is the tower's map from (u, v)."""

    def __init__(self, to_x0: Program, base: X0Plus, cover: X0 | None = None) -> None:
        self._to_x0, self._ell = to_x0, base.ell
        variables = cover.coordinates if cover else base.generators
        equations = tuple(f.project_to_context(integer_ring(*variables)) for f in base.relations)
        self.model = CurveModel(
            f"X0({base.ell}){'' if cover else '+'} in ({', '.join(variables)})",
            "affine",
            (cover or base).genus,
            variables,
            (*equations, cover.equation) if cover else equations,
            primes_of(base.ell, *base.leading_coefficients),
        )
        self._cusps, self._known = 2 if cover else 1, tuple[Series, ...]()

    def series(self, length: int) -> Sequence[Series]:
        """The coordinates at ∞. The tower takes its series at the other cusp, where w has the other sign."""
        if not (known := self._known) or min(f.length for f in known) < length:
            steps = self._to_x0.steps
            indices = [int(step.name[1:]) for step in steps if step.name[0] == "T"]
            forms = invariant_forms(self._ell, indices, length + series_precision(self._ell) // 2)
            later = steps[next(i for i, step in enumerate(steps) if step.name == "f0") :]
            values = Program(tuple(forms), later, self.model.variables)(*(form.series for form in forms.values()))
            known = self._known = tuple(
                -f if name == "w" else f for name, f in zip(self.model.variables, values, strict=True)
            )
        return [f.leading(length) for f in known]

    def _coordinate(self, index: int, length: int) -> Series:
        return self.series(length)[index]

    def from_standard(self, curve: Curve) -> CurveMap:
        poles = (-f.valuation * self._cusps for f in self.series(1))
        targets = [Target(partial(self._coordinate, i), count) for i, count in enumerate(poles)]
        return CurveMap(curve.model, self.model, tuple(map(curve.functions.express, targets)))

    def to_standard(self, curve: Curve) -> CurveMap:
        orders, size = [-f.valuation for f in self.series(1)], len(self.model.variables) - self._cusps
        module = [tuple(int(i == k) for i in range(size)) for k in range(-1, size)]
        module = [(*m, e) for m in module for e in (0, 1)] if self._cusps == 2 else module
        field = AffineField(self.model, self.series, self._cusps, orders, module)
        targets = coordinate_targets(curve.model, curve.parametrization.series, 1)
        if curve.model.kind != "canonical":
            return CurveMap(self.model, curve.model, tuple(map(field.express, targets)))
        ratios = [field.express(Target(x.series, x.degree, divisor=targets[-1].series)) for x in targets[:-1]]
        return CurveMap(self.model, curve.model, (*ratios, RationalFunction.of(ratios[0].numerator ** 0)))
