"""What a point classifies, moved to the twist that the user names."""

from modcurves.curves.curve import Curve
from modcurves.elliptic.chains import kernel_of
from modcurves.elliptic.curve import EllipticCurve, elliptic_curve
from modcurves.elliptic.steps import Velu
from modcurves.elliptic.twists import kernel_on_twist
from modcurves.errors import CuspError, InputError, MethodError
from modcurves.notation.lists import is_written_curve
from modcurves.points.moduli.objects import Classified
from modcurves.points.moduli.results import CyclicIsogeny, MarkedCurve
from modcurves.points.point import CurvePoint
from modcurves.validation import brief


def _named(twist: object, ours: EllipticCurve) -> EllipticCurve:
    """A curve with our j; or for a number d, the quadratic twist of ours by d."""
    field = ours.field
    if not is_written_curve(twist) and not isinstance(twist, list | tuple):
        return ours.quadratic_twist(twist)
    if (named := elliptic_curve(twist, field)).j != ours.j:
        raise InputError(f"the twist has j = {brief(named.j)}, and the point has j = {brief(ours.j)}")
    return named


def on_twist(found: Classified, twist: object) -> Classified:
    if isinstance(found, MarkedCurve):
        named = _named(twist, found.elliptic_curve)
        if not (ways := found.elliptic_curve.isomorphisms(named)):
            raise InputError(f"the point of order {found.order} is not over the field on {brief(named)}")
        return MarkedCurve(found.field, found.order, named.a_invariants, tuple(ways[0](found.torsion_point)), None)
    field, source, target = found.field, found.source._equation, _named(twist, found.source)._equation
    if (kernel := kernel_on_twist(field, source, kernel_of(found._steps), target)) is None:
        raise InputError(
            f"on that twist of j = {brief(found.domain_j)}, the point's subgroup is not over {brief(field)}"
        )
    return CyclicIsogeny([Velu.proven(field, target, found.degree, kernel)], None)


def curve_at(point: CurvePoint, curve: Curve, twist: object) -> EllipticCurve:
    """That at a point of X_H. As −I is in H, every quadratic twist has its image in H too."""
    if point.kind == "cusp":
        raise CuspError(f"{point.text} is a cusp of {curve.group.name}")
    j, _ = curve.j_map(point)
    if j in (0, 1728):
        raise MethodError(f"at j = {j} only some twists have their image in ±H, and we do not find which")
    found = elliptic_curve(j=j, field=point.field)
    return found if twist is None else _named(twist, found)
