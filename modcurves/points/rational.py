"""The rational points of a curve: its cusps, its CM points, and those that a search finds."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import gcd

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_mpoly, fmpz_poly
from numpy.typing import NDArray

from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.series import Series
from modcurves.arithmetic.sieve import sieve
from modcurves.curves.curve import Curve
from modcurves.curves.cusp_series import FieldSeries, first_cusp_series
from modcurves.curves.models import CurveModel, weierstrass_curve
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.elliptic.rank import TORSION_EXPONENTS
from modcurves.fields.context import Value
from modcurves.fields.number_fields import Q
from modcurves.points.classify import classify
from modcurves.points.cm import cm_points_of_degree
from modcurves.points.lattice_search import lattice_search
from modcurves.points.point import CurvePoint, PointList
from modcurves.progress import track

#: The default heights. A line or an elliptic curve of positive rank has infinitely many points, and shows a few.
_HEIGHTS = {"line": 3, "weierstrass": 10**4, "hyperelliptic": 10**4, "canonical": 10**3, "plane": 10**3}
_HEIGHTS |= {"normal": 10**3, "conic": 1, "cover": 1}
_GENUS_TWO_HEIGHT, _POSITIVE_RANK_HEIGHT = 10**6, 30


def rows_in_y(equation: fmpz_mpoly) -> list[fmpz_poly]:
    """The coefficients of 1, y, y², …, as polynomials in x."""
    sizes = equation.degrees()
    rows = [[0] * (sizes[0] + 1) for _ in range(sizes[1] + 1)]
    for (i, k), c in equation.terms():
        rows[k][i] = int(c)
    return list(map(fmpz_poly, rows))


def _square_table(form: fmpz_poly, degree: int, modulus: int) -> NDArray[np.bool_]:
    """Where a binary form of even degree takes a square value."""
    residues = np.arange(modulus)
    values, powers = np.zeros((modulus, modulus), np.int64), np.ones((modulus, 1), np.int64)
    for k in range(degree, -1, -1):
        values = (values * residues + int(form[k] % modulus) * powers) % modulus
        powers = powers * residues[:, None] % modulus
    return np.isin(values, residues**2 % modulus)


def _root_table(rows: Sequence[list[int]], modulus: int) -> NDArray[np.bool_]:
    """Where, modulo the prime, x is infinite or y has a value, which may be infinite too."""
    (p,) = factorization(modulus)
    size = max(len(rows), *map(len, rows))
    powers = np.array([[pow(x, k, p) for x in range(p)] for k in range(size)])
    in_y = np.array([[c % p for c in row] + [0] * (size - len(row)) for row in rows]) @ powers % p
    has_root = (powers[: len(rows)].T @ in_y % p == 0).any(axis=0) | (in_y[-1] == 0)
    residues = np.arange(modulus)
    return np.array([has_root[residues * pow(b, -1, p) % p] if b % p else residues >= 0 for b in range(modulus)])


def _search(curve: Curve, height: int) -> Iterator[Sequence[object]]:
    """The points whose t or x has at most this height; on a canonical model, whose coordinates all have."""
    model = curve.model
    if model.kind in ("canonical", "normal"):
        yield from sorted(lattice_search(curve, height))
        return
    if model.kind in ("line", "weierstrass"):
        yield (1, 0) if model.kind == "line" else (0, 1, 0)
    if model.kind == "line":
        yield from ((a, b) for b in range(1, height + 1) for a in range(-height, height + 1) if gcd(a, b) == 1)
        return
    rows, g = rows_in_y(model.equations[0]), model.genus
    if model.kind == "plane":
        tables = partial(_root_table, [list(map(int, row.coeffs())) for row in rows])
    else:
        tables = partial(_square_table, rows[1] ** 2 - 4 * rows[0], 2 * g + 2)
    for x in (fmpq(a, b) for a, b in sieve(height, tables)):
        yield from ((x, y) for y, _ in fmpq_poly([row(x) for row in rows]).roots())
    if model.kind == "hyperelliptic":
        yield from ((1, y, 0) for y, _ in fmpq_poly([rows[0][2 * g + 2], rows[1][g + 1], 1]).roots())


def has_infinite_order(model: CurveModel, point: Sequence[Value]) -> bool:
    """For a rational point of a Weierstrass model. Any other is killed by one of Mazur's exponents."""
    elliptic = weierstrass_curve(model)
    x, y, z = model.checked(point, Q)
    return z != 0 and all(elliptic.multiply(n, (x, y)) for n in TORSION_EXPONENTS)


def default_height(curve: Curve) -> int:
    short_search = _search(curve, _POSITIVE_RANK_HEIGHT) if curve.model.kind == "weierstrass" else ()
    if any(has_infinite_order(curve.model, point) for point in short_search):
        return _POSITIVE_RANK_HEIGHT
    return _GENUS_TWO_HEIGHT if curve.model.genus == 2 else _HEIGHTS[curve.model.kind]


def _parameter(curve: Curve) -> Series | FieldSeries:
    return (first_cusp_series(curve, 7) if isinstance(curve, SubgroupCurve) else curve.parametrization.series(8))[0]


def _why_no_points(curve: Curve) -> str | None:
    """The local obstruction that proves that X_H has no rational point, if we know of one."""
    places = curve.group.subgroup.obstructions if isinstance(curve, SubgroupCurve) else ()
    if places:
        return f"It has no point over {f'F_{places[0]}' if places[0] else 'R'}"
    if curve.model.kind in ("conic", "cover"):
        return "Its conic has no point over some completion of Q"
    return None


def some_point(curve: Curve) -> CurvePoint | None:
    """A rational point of a curve of genus 1, if it has one with CM or of small height."""
    return next(iter(cm_points_of_degree(curve, 1, []) or rational_points(curve, _HEIGHTS["normal"])), None)


def rational_points(curve: Curve, height: int) -> PointList:
    if reason := _why_no_points(curve):
        return PointList([], f"{reason}, which proves that it has no rational point.", complete=True, height=height)
    field, model = Q, curve.model
    cusps = [cusp.coordinates for cusp in curve.cusps if cusp.field.degree == 1]
    found = {model.checked(point, field) for point in _search(curve, height)} - set(cusps)
    points = [classify(curve, point, field) for point in track(found, f"{model.name}: classifying the points")]
    caveat = (
        f"This holds every rational cusp and CM point, and every rational point of height at most {height}. "
        "A search proves no list complete."
    )
    return PointList(
        [
            *(CurvePoint(point or (), field, "cusp") for point in cusps),
            *cm_points_of_degree(curve, 1, [point for point in points if point.kind == "cm"]),
            *(point for point in points if point.kind == "exceptional"),
        ],
        f"{caveat} Here every value of t is a point." if model.kind == "line" else caveat,
        complete=False,
        height=height,
        parameter=_parameter(curve) if model.kind == "line" else None,
    )
