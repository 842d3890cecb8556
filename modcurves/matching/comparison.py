"""The isomorphisms over Q from somebody else's model to ours, or the reason that there is none."""

from itertools import islice

from flint import fmpz_mat

from modcurves.arithmetic.conics import gram_matrix
from modcurves.arithmetic.functions import primitive
from modcurves.arithmetic.primes import square_class
from modcurves.curves.curve import Curve
from modcurves.curves.models import CurveModel
from modcurves.errors import MethodError
from modcurves.forms.groups import Group
from modcurves.forms.traces import count_points
from modcurves.matching.automorphisms import (
    automorphism_matrices,
    automorphisms,
    canonical_curve,
    double_cover,
    refusal,
    smooth_twin,
)
from modcurves.matching.canonical import CanonicalCurve, linear_isomorphism
from modcurves.matching.conics import VERONESE, conic_isomorphism, has_point
from modcurves.matching.double_covers import DoubleCover, cover_changes
from modcurves.matching.given import TheirCurve
from modcurves.matching.lifting import primitive_matrix
from modcurves.matching.maps import (
    CurveIsomorphism,
    TwoWays,
    cover_formulas,
    isomorphisms_of,
    linear_formulas,
    onto_plane,
)
from modcurves.validation import brief

#: Primes at which points are counted where that is the only evidence. A quadratic twist differs at about half of all.
COUNTS_COMPARED = 12


def different_count(group: Group, counts: list[tuple[int, int]]) -> str | None:
    """A smooth curve of positive genus has only one good reduction, and ours is good outside its level."""
    for p, count in counts:
        if group.level % p and (ours := count_points(group, p, p)) != count:
            return f"over F_{p} your curve has {count} points, and ours has {ours}"
    return None


def _conic(model: CurveModel) -> fmpz_mat:
    return VERONESE if model.kind == "line" else gram_matrix(model.equations[0]).numer_denom()[0]


def _formulas(theirs: TheirCurve, curve: Curve) -> list[TwoWays] | str:
    source, model, shape = theirs.model, curve.model, theirs.shape
    if source.genus != model.genus:
        return f"your equations define a curve of genus {source.genus}, and ours has genus {model.genus}"
    if isinstance(shape, fmpz_mat):
        if (matrix := conic_isomorphism(shape, _conic(model))) is None:
            return "at some place one of the curves has a point, and the other has none"
        return [linear_formulas(matrix, source, model)]
    if isinstance(shape, CanonicalCurve) and model.kind == "canonical":
        if isinstance(found := linear_isomorphism(shape, canonical_curve(curve)), str):
            return found
        return [linear_formulas(primitive_matrix(each * found), source, model) for each in automorphism_matrices(curve)]
    if isinstance(shape, DoubleCover) and source.kind == model.kind and (cover := double_cover(model)):
        changes, twist = cover_changes(shape, cover)
        if changes:
            return [cover_formulas(change, source, model) for change in changes]
        if twist:
            return f"your curve is the quadratic twist of ours by {brief(square_class(twist))}"
        return (
            "no change of variables over Q takes one equation to the other"
            if model.genus == 1
            else "no Möbius map over Q takes the branch points of one curve to those of the other"
        )
    if model.kind != "plane" and "canonical" in (source.kind, model.kind):
        return "one of the curves is hyperelliptic, and the other is not"
    if model.kind == "cover" and model.genus > 1 and not has_point(_conic(model)):
        return "your curve is a double cover of a line, and ours of a conic with no rational point"
    if reason := different_count(curve.group, list(islice(theirs.point_counts(), COUNTS_COMPARED))):
        return reason
    if model.kind == "weierstrass":
        raise MethodError(
            "cannot decide: the point counts agree, but a quartic has no origin; give a Weierstrass equation"
        )
    raise MethodError(f"the genus and the point counts agree, but we {refusal(model)}")


def compare(theirs: TheirCurve, curve: Curve) -> list[CurveIsomorphism] | str:
    """The isomorphisms, as in `automorphisms` below genus 2; or the proof in words that there is none."""
    source, model = theirs.model, curve.model
    if source.genus == model.genus and (twin := smooth_twin(curve)):
        maps = compare(theirs, twin)
        return maps if isinstance(maps, str) else [onto_plane(f, twin, curve) for f in maps]
    is_ours = (source.kind, source.variables) == (model.kind, model.variables)
    if is_ours and set(map(str, source.equations)) == {str(primitive(f)) for f in model.equations}:
        return automorphisms(curve)
    found = _formulas(theirs, curve)
    return found if isinstance(found, str) else isomorphisms_of(found, source, model)
