"""The edges from a j-invariant, read off the model of X₀(ℓ)⁺: one for each root y of R_ℓ(j, y).

A root does not say where its edge ends. That is a − j, at the point of X₀(ℓ)⁺ where j² − aj + b vanishes. The values
(1, z1, z2, …) there span the kernel of multiplication by that function.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from flint import fq_default

from modcurves.arithmetic.local import Local
from modcurves.elliptic.subgroups.jets import Polynomial, taylor_at, value_at, without_constant
from modcurves.fields.quadratic import quadratic_field
from modcurves.polynomials.classical import table_modulo
from modcurves.store.loading import model_on_disk
from modcurves.tower.fibres import has_good_reduction, matrix_modulo
from modcurves.tower.model import Tower


class AtkinEdges:
    """A model modulo a prime of good reduction."""

    def __init__(self, model: Tower, p: int) -> None:
        self._field, curve = quadratic_field(p), model.x0_plus
        self._columns = [self._field.polynomials(row) for row in table_modulo(model.atkin, p)]
        self._a, self._b = (matrix_modulo(curve, function, p) for function in (curve.a, curve.b))

    def taylor_coefficients(self, j: fq_default, count: int) -> list[Polynomial]:
        """The coefficients of 1, δ, …, δ^(count − 1) in R_ℓ(j + δ, ·), by Horner's rule."""
        found = [self._field.polynomials(0)] * count
        for column in reversed(self._columns):
            found = [same * j + lower for same, lower in zip(found, [column, *found], strict=False)]
        return found

    def _other_end(self, j: Any, value: Callable[[Polynomial], Any], order: Callable[[Any], int]) -> Any:
        a, b = ([[value(entry) for entry in row] for row in matrix] for matrix in (self._a, self._b))
        rows = [[y - x * j for x, y in zip(*pair, strict=True)] for pair in zip(a, b, strict=True)]
        for i, row in enumerate(rows):
            row[i] += j * j
        first, *others = a[0]
        return sum((c * z for c, z in zip(others, _solution(rows, order), strict=True)), first) - j

    def neighbors(self, j: fq_default) -> list[fq_default] | None:
        """The roots of F_ℓ(·, j) in F_{p²}, with repeats, or None if two points over j share their y."""
        (fibre,), found = self.taylor_coefficients(j, 1), []
        for y, multiplicity in self._field.roots(fibre.coeffs()):
            try:
                found += [self._other_end(j, lambda f: f(y), lambda x: x.is_zero())] * multiplicity  # noqa: B023
            except ZeroDivisionError:
                return None
        return found

    def other_end(self, j: Local[fq_default], y: Local[fq_default]) -> Local[fq_default]:
        """The same for a j and a root y that are series. Too few terms raise `ZeroDivisionError`."""
        start = y.digit(0)
        offset = without_constant(y)

        def value(f: Polynomial) -> Local[fq_default]:
            return value_at(taylor_at(f, start, y.precision), offset)

        end: Local[fq_default] = self._other_end(j, value, lambda x: x.valuation + (not x.length) * y.precision)
        return end


def _solution(rows: Sequence[list[Any]], order: Callable[[Any], int]) -> list[Any]:
    """The z with rows·(1, z) = 0, for a square matrix with a kernel of dimension 1. A pivot has the least `order`."""
    waiting, pivots = list(rows), []
    for _ in rows[1:]:
        pivot = waiting.pop(min(range(len(waiting)), key=lambda i: order(waiting[i][-1])))
        inverse = -1 / pivot[-1]
        pivots.append(scaled := [x * inverse for x in pivot[:-1]])
        waiting = [[x + y * row[-1] for x, y in zip(row, scaled, strict=False)] for row in waiting]
    found: list[Any] = []
    for constant, *coefficients in reversed(pivots):
        found.append(sum((c * z for c, z in zip(coefficients, found, strict=True)), constant))
    return found


_reduced = lru_cache(maxsize=4)(AtkinEdges)


def atkin_edges(p: int, ell: int) -> AtkinEdges | None:
    """The model modulo p, if it is shipped or in the cache, and has good reduction. None is derived for this."""
    model = model_on_disk(ell)
    return _reduced(model, p) if model and p != ell and has_good_reduction(model.x0_plus, p) else None
