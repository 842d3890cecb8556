"""The points of degree 2 or 3: the cusps and CM points, those above rational points, and those of a search."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from modcurves import limits
from modcurves.curves.curve import Curve
from modcurves.curves.maps import CurveMap
from modcurves.errors import LimitError, MethodError
from modcurves.fields.number_fields import Q
from modcurves.fields.small_generators import in_own_field, with_small_polynomial
from modcurves.matching.automorphisms import automorphisms
from modcurves.modular.covers import covers_of_degree
from modcurves.points.classify import classify
from modcurves.points.cm import cm_points_of_degree
from modcurves.points.coverings import Covering, cusp_points
from modcurves.points.families import PointFamily, bielliptic_family, may_be_bielliptic, pencils, quartic_pencils
from modcurves.points.numerical import over_small_field
from modcurves.points.point import CurvePoint, PointList, conjugacy_class
from modcurves.points.preimages import preimages
from modcurves.points.rational import default_height, has_infinite_order, rational_points
from modcurves.points.sections import small_points
from modcurves.progress import track

#: For the rational points of the curve and of its quotients, where the default of `rational_points` is higher.
_RATIONAL_HEIGHT = 10**4


class LowDegreePoints(PointList):
    """A `PointList` with the infinite `families` that we know. Each point names the first that holds it."""

    def __init__(self, points: Iterable[CurvePoint], caveat: str, height: int, families: Sequence[PointFamily]) -> None:
        named = (replace(point, family=next((f.name for f in families if point in f), None)) for point in points)
        super().__init__(named, caveat, False, height)
        self.families = tuple(families)

    @property
    def others(self) -> list[CurvePoint]:
        """The points in none of the families."""
        return [point for point in self if point.family is None]


def default_search_height(curve: Curve, degree: int) -> int:
    """Above the genus every small section gives points, and a few are shown."""
    model = curve.model
    if model.genus < 2:
        return 4 - degree
    if model.kind == "cover" or degree > model.genus:
        return 3
    if model.kind == "plane":
        return 10
    return 100 if degree == 2 else 30 if len(model.variables) > 4 else 10


def require_search_height(curve: Curve, degree: int, height: int) -> None:
    """A search costs at least the height to the power degree + 1."""
    if height > (most := limits.MAX_SEARCH_FACTOR * default_search_height(curve, degree)):
        raise LimitError(f"the height {height} is past the limit of {most} for points of degree {degree} on this curve")


def _known_rational(curve: Curve) -> PointList:
    return rational_points(curve, min(default_height(curve), _RATIONAL_HEIGHT))


def _modular_family(cover: Covering, rational: Sequence[CurvePoint]) -> PointFamily | None:
    model = cover.target.model
    name = f"the map to {model.name}" + (f" by τ ↦ {cover.scaling}τ" if cover.scaling > 1 else "")
    if model.kind == "line":
        return PointFamily(name, f"it has degree {cover.degree} onto a line", cover.map)
    if model.kind == "weierstrass" and any(has_infinite_order(model, point.bare) for point in rational):
        return PointFamily(name, f"it has degree {cover.degree} onto an elliptic curve of positive rank", cover.map)
    return None


def _distinct(families: Iterable[PointFamily], points: Sequence[CurvePoint]) -> list[PointFamily]:
    """Two maps with the same fibres give one family, under its first name."""
    found = dict[object, PointFamily]()
    for family in families:
        found.setdefault(tuple(n for n, point in enumerate(points) if point in family) or family.name, family)
    return list(found.values())


def _caveat(curve: Curve, degree: int, height: int, families: Sequence[PointFamily]) -> str:
    word = "quadratic" if degree == 2 else "cubic"
    infinite = "".join(f"There are infinitely many from {family.name}: {family.reason}. " for family in families)
    return (
        f"{infinite}This holds, up to conjugacy, every {word} cusp and CM point, the points above the known rational "
        f"points of each quotient of degree {degree}, and those of a search to the height {height}. "
        "No search is complete: there may be more points, and more families."
    )


def _points(curve: Curve, degree: int, height: int, above: Iterable[CurvePoint]) -> list[CurvePoint]:
    """`above` are some exceptional points. The cusps and CM points of the search check the theory's."""
    found = {conjugacy_class(point): point._moved(point.bare, point.field) for point in above}
    searched = dict.fromkeys(in_own_field(*each) for each in small_points(curve, degree, height))
    new = [each for each in searched if each not in found and each[1].degree == degree]
    points = [classify(curve, *with_small_polynomial(*each)) for each in track(new, "classifying the points")]
    return [
        *(cusp for cusp in cusp_points(curve) if cusp.degree == degree),
        *map(over_small_field, cm_points_of_degree(curve, degree, [point for point in points if point.kind == "cm"])),
        *found.values(),
        *(point for point in points if point.kind == "exceptional"),
    ]


def _automorphisms(curve: Curve) -> Sequence[CurveMap]:
    """If they are undecided there is only a family less, and no list of families is called complete."""
    with suppress(MethodError):
        return automorphisms(curve)
    return []


def points_of_degree(curve: Curve, degree: int, height: int) -> LowDegreePoints:
    model, modular, above = curve.model, list[PointFamily](), list[CurvePoint]()
    for cover in track(list(covers_of_degree(curve, degree)), f"{model.name}: the quotients"):
        below = _known_rational(cover.target)
        if cover.degree == degree and (family := _modular_family(cover, below)):
            modular.append(family)
        for point in (point for point in below if point.kind == "exceptional"):
            above += (each for each in preimages(cover, point.bare, Q) if each.degree == degree)
    points = _points(curve, degree, height, above)
    is_bielliptic = degree == 2 and may_be_bielliptic(curve)
    rational = _known_rational(curve) if is_bielliptic or (degree == 3 and model.kind == "canonical") else []
    shown = list(pencils(model, degree, rational))
    shown += quartic_pencils(curve) if (degree, model.kind, model.genus) == (3, "plane", 3) else ()
    families = _distinct([*shown, *modular] if degree == 2 else [*modular, *shown], points)
    for each in _automorphisms(curve) if is_bielliptic else ():
        if family := bielliptic_family(curve, each, [*rational, *points], f"the bielliptic map {len(families) + 1}"):
            families = _distinct([*families, family], points)
    if degree > model.genus and points:
        families.append(PointFamily("Riemann–Roch", "every point of a degree above the genus lies in a pencil", None))
    return LowDegreePoints(points, _caveat(curve, degree, height, families), height, families)
