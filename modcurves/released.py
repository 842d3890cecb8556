"""The paths that pickles of earlier releases name, each forwarded to where its object now lives.

Nothing else uses them. A class whose state has changed has a stand-in here, which turns into the real one as it loads.
"""

import sys
from abc import ABC
from types import ModuleType

from modcurves.elliptic.curve import EllipticCurve
from modcurves.elliptic.isogeny import Isogeny, RationalMaps
from modcurves.elliptic.steps import Frobenius, IsogenyStep, Isomorphism, Velu
from modcurves.fields.context import Value
from modcurves.fields.field_model import FieldModel
from modcurves.fields.generators import Notation
from modcurves.fields.number_fields import Q, Rationals
from modcurves.fields.quadratic import quadratic_field
from modcurves.modular import curve, model
from modcurves.points.moduli.objects import onto
from modcurves.points.moduli.results import CyclicIsogeny, MarkedCurve, QCurve
from modcurves.points.point import CurvePoint, PointList
from modcurves.tower.embeddings import SmoothModel
from modcurves.tower.x0 import TowerCusp
from modcurves.weierstrass.equation import Weierstrass
from modcurves.weierstrass.torsion import TorsionField

State = dict[str, Value]


def _become(stand_in: object, real: object) -> None:
    """Python changes an object's class only to one with the same layout, so a stand-in has the real one's base."""
    vars(stand_in).update(vars(real))
    object.__setattr__(stand_in, "__class__", type(real))


def _step_in_pairs(kind: type[IsogenyStep]) -> type:
    class StandIn(ABC):  # noqa: B024
        def __setstate__(self, state: State) -> None:
            field, degree = quadratic_field(state.pop("p")), state.pop("degree")
            domain, codomain, *details = (tuple(field.from_pair(*x) for x in numbers) for numbers in state.values())
            _become(self, kind(field, Weierstrass(*domain), Weierstrass(*codomain), degree, *details))

    return StandIn


class _IsogenyInPairs(Isogeny[EllipticCurve]):
    def __setstate__(self, state: State) -> None:
        first = state["_steps"][0]
        _become(self, Isogeny(EllipticCurve(first.field, first.domain), state["_steps"], in_pairs=True))


class _IsogenyOverQ(Isogeny[EllipticCurve]):
    def __setstate__(self, state: State) -> None:
        step = Velu.proven(Q, state["domain"], state["degree"], state["kernel_polynomial"])
        real = CyclicIsogeny([step, *onto(Q, step.codomain, state["codomain"])], state["is_minimal"])
        _become(self, QCurve(real, state["conjugates"], state["twist"], None) if "conjugates" in state else real)


_FORWARDS: dict[str, dict[str, object]] = {
    "curves.moduli": {},
    "curves.moduli.results": {"CyclicIsogeny": _IsogenyOverQ, "QCurve": _IsogenyOverQ, "MarkedCurve": MarkedCurve},
    "curves.points": {},
    "curves.points.point": {"CurvePoint": CurvePoint, "PointList": PointList},
    "elliptic.torsion": {"TorsionField": TorsionField},
    "elliptic.weierstrass": {"Weierstrass": Weierstrass},
    "files.model": {"Model": model.Model, "_unpickled": model._unpickled},
    "isogeny.isogeny": {"Isogeny": _IsogenyInPairs, "RationalMaps": RationalMaps},
    "isogeny.steps": {kind.__name__: _step_in_pairs(kind) for kind in (Isomorphism, Velu, Frobenius)},
    "notation.base_fields": {"Rationals": Rationals},
    "notation.field_model": {"FieldModel": FieldModel},
    "notation.generators": {"Notation": Notation},
    "store.curve": {"_unpickled": curve._unpickled},
    "store.model": {"_unpickled": model._unpickled},
    "tower.embeddings": {"Embedding": SmoothModel},
    "tower.x0": {"Cusp": TowerCusp},
}
for _path, _names in _FORWARDS.items():
    _name = f"modcurves.{_path}"
    vars(sys.modules.setdefault(_name, ModuleType(_name))).update(_names)
