"""The automorphisms over Q of one of our models."""

from functools import lru_cache

from flint import fmpz_mat

from modcurves import limits
from modcurves.arithmetic.functions import RationalFunction
from modcurves.curves.curve import Curve, canonical_gamma1
from modcurves.curves.models import CurveModel
from modcurves.errors import MethodError
from modcurves.matching.canonical import CanonicalCurve, linear_automorphisms
from modcurves.matching.double_covers import DoubleCover, cover_changes
from modcurves.matching.maps import (
    CurveIsomorphism,
    TwoWays,
    cover_formulas,
    isomorphisms_of,
    linear_formulas,
    onto_plane,
)

_NOT_COMPARED = {
    "plane": f"a plane model, and its canonical one is derived up to genus {limits.MAX_MODEL_GENUS}",
    "cover": "a double cover of a conic",
}


def refusal(model: CurveModel) -> MethodError:
    kind = "a model of genus 1 with no origin" if model.genus == 1 else _NOT_COMPARED[model.kind]
    return MethodError(f"cannot find isomorphisms to {model.name}: it has only {kind}")


def smooth_twin(curve: Curve) -> Curve | None:
    """For a plane model, the canonical one through which it is compared, if that is within reach."""
    is_reached = curve.model.kind == "plane" and curve.model.genus <= limits.MAX_MODEL_GENUS
    return canonical_gamma1(curve.group) if is_reached else None


def double_cover(model: CurveModel) -> DoubleCover | None:
    """That of a Weierstrass model, or of a hyperelliptic one from genus 2 on."""
    is_one = model.kind == ("weierstrass" if model.genus == 1 else "hyperelliptic")
    return DoubleCover.of(model.equations[0]) if is_one else None


@lru_cache(maxsize=4)
def canonical_curve(curve: Curve) -> CanonicalCurve:
    return CanonicalCurve(curve.model.equations)


@lru_cache(maxsize=4)
def automorphism_matrices(curve: Curve) -> tuple[fmpz_mat, ...]:
    """Those of a canonical model."""
    return tuple(linear_automorphisms(canonical_curve(curve)))


def automorphisms(curve: Curve) -> list[CurveIsomorphism]:
    """From genus 2 on, every automorphism over Q, with the identity first. It raises `MethodError` if it cannot decide.

    In genus 1 they keep the origin unless the rank is 0, and in genus 0 only the identity is given.

    >>> import modcurves as mc
    >>> len(automorphisms(mc.modular_curve("X0(37)")._curve))
    4
    """
    model = curve.model
    if twin := smooth_twin(curve):
        return [onto_plane(onto_plane(f.inverse(), twin, curve).inverse(), twin, curve) for f in automorphisms(twin)]
    if model.kind == "canonical":
        found = [linear_formulas(matrix, model, model) for matrix in automorphism_matrices(curve)]
    elif cover := double_cover(model):
        found = [cover_formulas(change, model, model) for change in cover_changes(cover, cover)[0]]
    elif model.genus == 0:
        identity = RationalFunction.gens(*model.variables)
        found = [TwoWays(identity, identity, 1)]
    else:
        raise refusal(model)
    return isomorphisms_of(found, model, model)
