"""The method of `ModularCurve` that compares its model with somebody else's, and the list that it returns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import cast

from flint import fmpz_mpoly

from modcurves.arithmetic.functions import primitive
from modcurves.curves.curve import Curve
from modcurves.curves.maps import as_model_point
from modcurves.curves.models import CurveModel
from modcurves.errors import CuspError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.matching.automorphisms import automorphisms
from modcurves.matching.comparison import compare
from modcurves.matching.given import TheirCurve, given_curve, given_equations
from modcurves.matching.maps import CurveIsomorphism, translations
from modcurves.modular.curve_points import WithPoints
from modcurves.points.point import CurvePoint
from modcurves.validation import as_list

_CAVEATS = (
    "This is one of infinitely many isomorphisms over Q, which differ by the automorphisms of a conic. "
    "The j of a point depends on the choice.",
    "These are the isomorphisms over Q that keep the origin. Each may be followed by the translation by any rational "
    "point. Those are left out, since the rank is not shown to be 0. "
    "The j of a point depends on the choice, and on the translation.",
)


class IsomorphismList(list[CurveIsomorphism]):
    """Maps from a given model to that of `curve`. `caveat` says in words which they are, or why there is none."""

    def __init__(self, curve: WithPoints, found: Iterable[CurveIsomorphism] | str, coordinates: str) -> None:
        super().__init__(() if isinstance(found, str) else (replace(f, _ours=curve._curve) for f in found))
        genus = (model := curve._curve.model).genus
        #: The `ModularCurve`.
        self.curve = curve
        #: The given model's coordinates, in the order in which its points are read and written.
        self.coordinates = coordinates
        #: Whether the list is proven to hold every isomorphism over Q. Below genus 2 it must be empty, or of rank 0.
        self.complete = genus > 1 or not self or translations(model) is not None
        if isinstance(found, str):
            self.caveat = f"There is no isomorphism over Q: {found}."
        elif not self.complete:
            self.caveat = _CAVEATS[genus]
        elif len(self) == 1:
            self.caveat = "This is the only isomorphism over Q."
        else:
            self.caveat = "These are all the isomorphisms over Q. The j of a point can depend on the choice among them."

    def images(self, point: object, field: object = None) -> list[CurvePoint]:
        """A point of the given model under each isomorphism in turn, classified.

        >>> import modcurves as mc
        >>> found = mc.modular_curve("X0(37)").isomorphisms("y^2 = -x^6 - 9x^4 - 11x^2 + 37")
        >>> sorted(point.kind for point in found.images((1, 4)))
        ['cusp', 'cusp', 'exceptional', 'exceptional']
        """
        coordinates, base = as_model_point(point, field)
        return [self._image(f, coordinates, base) for f in self]

    def _image(self, f: CurveIsomorphism, coordinates: Sequence[Value], base: Field) -> CurvePoint:
        try:
            return self.curve.point(f(coordinates, base), base)
        except CuspError:  # it lies at infinity on the plane model
            return CurvePoint((), base, "cusp", is_projective=False)

    def __str__(self) -> str:
        return "\n".join([*map(str, self), f"The coordinates are {self.coordinates}.", self.caveat])

    def __repr__(self) -> str:
        return f"{super().__repr__()}\nThe coordinates are {self.coordinates}. {self.caveat}"


def compared(theirs: TheirCurve, curve: WithPoints) -> IsomorphismList:
    return IsomorphismList(curve, compare(theirs, curve._curve), theirs.coordinates)


def _is_own_plane_equation(model: CurveModel, equations: object, variables: object) -> bool:
    """No other singular plane curve is read. The names of the two variables do not matter."""
    if model.kind != "plane":
        return False
    given = [f.to_dict() for f in given_equations(equations, variables).polynomials]
    return given == [primitive(model.equations[0]).to_dict()]


class WithIsomorphisms:
    _curve: Curve

    def isomorphisms(self, equations: object = None, variables: object = None) -> IsomorphismList:
        """Every isomorphism over Q from the curve of your equations to our model. With none, the automorphisms.

        They are text or polynomials: a canonical model, a hyperelliptic or Weierstrass equation, or a conic. The order
        of the coordinates is that of `variables`, or of the polynomials' ring, or else alphabetical. The list is
        proven, also if it is empty, and `MethodError` says where we cannot decide. In genus 1 the two that keep the
        origin come first, and stand alone unless the rank is 0. In genus 0 it holds one. docs/identify.md is the guide.

        >>> import modcurves as mc
        >>> len(mc.modular_curve("X0(64)").isomorphisms("X^4 + Y^4 = Z^4"))
        8
        """
        curve, model = cast(WithPoints, self), self._curve.model
        equations, variables = (as_list(x) if isinstance(x, Iterator) else x for x in (equations, variables))
        items = tuple(equations) if isinstance(equations, list | tuple) else (equations,)
        is_own = equations is None or (all(isinstance(f, fmpz_mpoly) for f in items) and items == model.equations)
        given = model.equations if is_own else equations
        if (is_own and variables is None) or _is_own_plane_equation(model, given, variables):
            separator = ", " if model.kind in ("line", "weierstrass", "hyperelliptic", "plane") else " : "
            return IsomorphismList(curve, automorphisms(self._curve), f"({separator.join(model.variables)})")
        return compared(given_curve(given, variables), curve)
