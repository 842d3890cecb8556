"""A `Model`'s X₀(ℓ) and X₀(ℓ)⁺: the tower's own, with their standard models, which are derived on first use."""

from collections.abc import Callable
from dataclasses import fields
from functools import cached_property, partial

from modcurves.curves.curve import Curve
from modcurves.curves.maps import CurveMap
from modcurves.curves.towers import TowerModel
from modcurves.forms.groups import Group
from modcurves.modular.curve import ModularCurve, cached_curve
from modcurves.tower.model import Tower
from modcurves.tower.x0 import X0
from modcurves.tower.x0_plus import X0Plus


class _WithStandardModel:
    _group: Group
    _affine: Callable[[], TowerModel]

    @cached_property
    def _curve(self) -> Curve:
        return cached_curve(self._group)

    @cached_property
    def standard(self) -> ModularCurve:
        """The same curve as `modular_curve` gives it."""
        return ModularCurve(self._curve)

    @cached_property
    def to_standard(self) -> CurveMap:
        """The map to it from the tower's coordinates."""
        return self._affine().to_standard(self._curve)

    @cached_property
    def from_standard(self) -> CurveMap:
        """Its inverse, which raises `CuspError` at a cusp."""
        return self._affine().from_standard(self._curve)


class ModelX0(X0, _WithStandardModel):
    """`X0`, with `standard`, `to_standard` and `from_standard`."""


class ModelX0Plus(X0Plus, _WithStandardModel):
    """`X0Plus`, with `standard`, `to_standard` and `from_standard`."""


def with_standard_models(tower: Tower) -> tuple[ModelX0, ModelX0Plus]:
    ell, x0, base = tower.ell, tower.x0, tower.x0_plus
    cover = ModelX0(**{field.name: getattr(x0, field.name) for field in fields(x0)})
    plus = ModelX0Plus(**{field.name: getattr(base, field.name) for field in fields(base)})
    cover._group, cover._affine = Group(ell), partial(TowerModel, tower.x1.to_x0, base, x0)
    plus._group, plus._affine = Group(ell, (1, ell)), partial(TowerModel, tower.x1.to_x0, base)
    return cover, plus
