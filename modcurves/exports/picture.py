"""The real points of a plane model, with the rational ones marked by kind.

The equation is evaluated exactly on a grid, and the curve is drawn where its sign changes. So an isolated real point,
or an oval smaller than a cell of the grid, does not show.
"""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from itertools import pairwise, product
from math import ceil, floor, inf
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly, fmpz_mat, fmpz_mpoly, fmpz_poly

from modcurves.arithmetic.functions import integer_ring
from modcurves.curves.models import CurveModel
from modcurves.errors import LimitError, MethodError
from modcurves.exports.figures import BLUE, GREY, ORANGE, RED, new_figure
from modcurves.exports.latex import curve_name
from modcurves.exports.objects import sides
from modcurves.exports.parts import in_variable
from modcurves.fields.context import Univariate
from modcurves.points.point import CurvePoint, PointList

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Position = tuple[float, float]
Range = tuple[float, float]

_PROJECTIVE = ("canonical", "conic", "normal")
_CELLS = 400
_MOST_DEGREE = 100  # so that every value on the grid fits in a float
_FAR = 20  # a point further out than this would shrink the rest of the picture
_MOST_LABELS = 24
_PATCH = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
_STYLES = {
    "cusp": ("cusp", "s", BLUE, 45),
    "cm": ("CM", "o", ORANGE, 45),
    "exceptional": ("exceptional", "*", RED, 150),
}


def check_plane(model: CurveModel) -> None:
    """Refuse a model that cannot be drawn."""
    if len(model.equations) != 1:
        space = f"in projective space of dimension {len(model.variables) - 1}"
        where = {"line": "a line", "cover": "a double cover of a conic"}.get(model.kind, space)
        raise MethodError(f"only a plane model can be drawn, and that of {model.name} is {where}")
    if (degree := model.equations[0].total_degree()) > _MOST_DEGREE:
        raise LimitError(f"{model.name} has degree {degree}, past the limit of {_MOST_DEGREE} for a picture")
    if model.kind != "plane" and not _has_real_points(affine_view(model, [])[0]):
        raise MethodError(f"{model.name} has no real point, so there is nothing to draw")


def _has_real_points(equation: fmpz_mpoly) -> bool:
    """Of a smooth curve. The number of real y above x changes only at the roots of a resultant."""
    turns = _real_roots(equation.resultant(equation.derivative(1), "y"), 0, inf)
    ends = sorted(turns) or [0.0]
    samples = [ends[0] - 1, *((a + b) / 2 for a, b in pairwise(ends)), ends[-1] + 1]
    for a, b in (x.as_integer_ratio() for x in samples):
        above = fmpq_poly([0])
        for (i, k), c in equation.terms():
            above += fmpq_poly([0] * k + [c * fmpq(a, b) ** i])
        if _real_roots(in_variable(above.numer(), "y"), 0, inf):
            return True
    return False


def _chart(points: Sequence[Sequence[fmpq]]) -> tuple[int, int]:
    """(a, b) for which the line a·x1 + b·x2 + x3 = 0, put at infinity, leaves the most points near the origin."""

    def cost(line: tuple[int, int]) -> tuple[int, int]:
        lost = sum(max(abs(x), abs(y)) > _FAR * abs(line[0] * x + line[1] * y + z) for x, y, z in points)
        return lost, abs(line[0]) + abs(line[1])

    return min(product(range(-4, 5), range(-4, 5)), key=cost)


def affine_view(model: CurveModel, points: Sequence[CurvePoint]) -> tuple[fmpz_mpoly, list[str], list[Position | None]]:
    """An equation in two variables, their names in TeX, and the place of each point, or None if it is at infinity."""
    equation, given = model.equations[0], [point.coordinates for point in points]
    if model.kind not in _PROJECTIVE:
        finite = (P if P and (model.kind == "plane" or P[-1] != 0) else None for P in given)
        return equation, list(model.variables), [(float(P[0]), float(P[1])) if P else None for P in finite]
    a, b = _chart([P for P in given if P])
    x, y = integer_ring("x", "y").gens()
    x1, x2, x3 = equation.context().gens()
    divisor = str(a * x1 + b * x2 + x3).replace("*", "").replace("x", "x_")
    places: list[Position | None] = [
        (float(P[0] / z), float(P[1] / z)) if P and (z := a * P[0] + b * P[1] + P[2]) != 0 else None for P in given
    ]
    names = [f"x_{i}/({divisor})" if a or b else f"x_{i}/x_3" for i in (1, 2)]
    return equation.compose(x, y, 1 - a * x - b * y), names, places


def _padded(values: Sequence[float]) -> Range:
    margin = max(0.2 * (max(values) - min(values)), 0.5)
    return min(values) - margin, max(values) + margin


def _real_roots(polynomial: fmpz_mpoly, index: int, bound: float = _FAR) -> list[float]:
    """Those that are not far out, of a polynomial in the variable with this index alone."""
    terms = {m[index]: c for m, c in polynomial.terms()}
    in_one: Univariate = fmpz_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
    roots = in_one.complex_roots()
    return [float(root.real) for root, _ in roots if root.imag == 0 and abs(float(root.real)) <= bound]


def _at(polynomial: fmpz_mpoly, x: float) -> float:
    return sum(int(c) * x ** int(m[0]) for m, c in polynomial.terms())


def _window(model: CurveModel, equation: fmpz_mpoly, places: Sequence[Position]) -> tuple[Range, Range]:
    """It holds the points that are not far out, and those at which a curve of low degree turns."""
    if model.kind in (*_PROJECTIVE, "plane"):
        near = [place for place in places if max(map(abs, place)) <= _FAR]
        values = [[place[i] for place in near] + [-2.0, 2.0] * (len(near) < 3) for i in (0, 1)]
        if model.kind in _PROJECTIVE:
            for i, other in enumerate("yx"):
                values[i] += _real_roots(equation.discriminant(other), i)
        return _padded(values[0]), _padded(values[1])
    f, h = sides(equation)
    square = h * h + 4 * f
    near = [place for place in places if abs(place[0]) <= _FAR]
    tallest = max([_FAR, *(2 * abs(y) for _, y in near)])
    near += [(x, y) for x in _real_roots(square, 0) if abs(y := -_at(h, x) / 2) <= tallest]
    xs = [x for x, _ in near] or [-1.0, 1.0]
    low, high = (min(xs), max(xs)) if max(xs) - min(xs) >= 1 else (min(xs) - 1, max(xs) + 1)
    ys = [y for _, y in near] + [0.0]
    for x in (low + (high - low) * k / 50 for k in range(51)):
        middle, radicand = _at(h, x), _at(square, x)
        ys += [(sign * radicand**0.5 - middle) / 2 for sign in (-1, 1) if radicand >= 0]
    return _padded([low, high]), _padded(ys)


def grid(equation: fmpz_mpoly, window: tuple[Range, Range]) -> tuple[list[float], list[float], list[list[float]]]:
    """The abscissae, the ordinates, and a row of the equation's values for each ordinate, each rounded only once."""
    axes, powers, divisor = [], [], 1
    for (low, high), degree in zip(window, map(int, equation.degrees()), strict=True):
        scale = ceil(4 * _CELLS / (high - low))
        first, last = floor(low * scale), ceil(high * scale)
        ticks = [first + (last - first) * k // _CELLS for k in range(_CELLS + 1)]
        axes.append([n / scale for n in ticks])
        powers.append(fmpz_mat([[n**e * scale ** (degree - e) for e in range(degree + 1)] for n in ticks]))
        divisor *= scale**degree
    coefficients = fmpz_mat([[equation[i, k] for i in range(powers[0].ncols())] for k in range(powers[1].ncols())])
    values = powers[1] * coefficients * powers[0].transpose()
    return axes[0], axes[1], [[int(value) / divisor for value in row] for row in values.tolist()]


def curve_figure(model: CurveModel, points: PointList | None) -> Figure:
    """The figure of a model that `check_plane` accepts. Its caption counts the points that are out of sight."""
    figure, axes = new_figure(7, 6)
    found = list(points or ())
    equation, names, places = affine_view(model, found)
    window = _window(model, equation, [place for place in places if place])
    axes.contour(*grid(equation, window), levels=[0], colors=GREY, linewidths=1.3)
    seen = [
        (point, place)
        for point, place in zip(found, places, strict=True)
        if place and all(low <= c <= high for c, (low, high) in zip(place, window, strict=True))
    ]
    for kind, (label, marker, colour, size) in _STYLES.items():
        if marked := [place for point, place in seen if point.kind == kind]:
            xs, ys = zip(*marked, strict=True)
            axes.scatter(xs, ys, size, colour, marker=marker, edgecolors="black", linewidths=0.5, label=label, zorder=3)
    for point, place in seen if len(seen) <= _MOST_LABELS else ():
        if point.discriminant:
            axes.annotate(
                f"${point.discriminant}$", place, xytext=(6, 6), textcoords="offset points", size=9, bbox=_PATCH
            )
    axes.set(xlim=window[0], ylim=window[1], xlabel=f"${names[0]}$", ylabel=f"${names[1]}$")
    axes.set_title(f"The real points of ${curve_name(model.name)}$")
    axes.spines[["top", "right"]].set_visible(False)
    if seen:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    if points is not None:
        count = f"In view are {len(seen)} from a list of {len(found)} rational points. "
        count = count if found else "The list of rational points is empty. "
        figure.supxlabel(textwrap.fill(count + points.caveat, 105), fontsize=8.5)
    return figure
