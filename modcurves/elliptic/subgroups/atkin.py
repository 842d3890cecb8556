"""The edges from a j-invariant, read off the model of X₀(ℓ)⁺: one for each root y of R_ℓ(j, y).

A root does not say where its edge ends. That is a − j, at the point of X₀(ℓ)⁺ where j² − aj + b vanishes. The values
(1, z1, z2, …) there span the kernel of multiplication by that function.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

from modcurves.arithmetic.local import Local
from modcurves.elliptic.subgroups.jets import taylor_at, value_at, without_constant
from modcurves.fields.context import Univariate, Value
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.polynomials.classical import table_modulo
from modcurves.polynomials.specialized import taylor_in_j
from modcurves.store.loading import tower_on_disk
from modcurves.tower.fibres import has_good_reduction, matrix_modulo
from modcurves.tower.model import Tower


class AtkinEdges:
    """A model modulo a prime of good reduction."""

    def __init__(self, model: Tower, field: Field) -> None:
        self._field, curve = field, model.x0_plus
        self._columns = [field.ring(row) for row in table_modulo(model.atkin, field.characteristic)]
        self._a, self._b = (matrix_modulo(curve, function, field) for function in (curve.a, curve.b))

    def taylor_coefficients(self, j: Value, count: int) -> list[Univariate]:
        """The coefficients of 1, δ, …, δ^(count − 1) in R_ℓ(j + δ, ·)."""
        return taylor_in_j(self._columns, j, count)

    def _other_end(self, j: Value, value: Callable[[Univariate], Value], order: Callable[[Value], int]) -> Value:
        a, b = ([[value(entry) for entry in row] for row in matrix] for matrix in (self._a, self._b))
        rows = [[y - x * j for x, y in zip(*pair, strict=True)] for pair in zip(a, b, strict=True)]
        for i, row in enumerate(rows):
            row[i] += j * j
        first, *others = a[0]
        return sum((c * z for c, z in zip(others, _solution(rows, order), strict=True)), first) - j

    def neighbors(self, j: Value) -> list[Value] | None:
        """The roots of F_ℓ(·, j) in the field, with repeats, or None if two points over j share their y."""
        (fibre,), found = self.taylor_coefficients(j, 1), []
        for y, multiplicity in self._field.roots_of(fibre.coeffs()):
            try:
                found += [self._other_end(j, lambda f: f(y), lambda x: x.is_zero())] * multiplicity  # noqa: B023
            except ZeroDivisionError:
                return None
        return found

    def other_end(self, j: Local[Value], y: Local[Value]) -> Local[Value]:
        """The same for a j and a root y that are series. Too few terms raise `ZeroDivisionError`."""
        start = y.digit(0)
        offset = without_constant(y)

        def value(f: Univariate) -> Local[Value]:
            return value_at(taylor_at(f, start, y.precision), offset)

        end: Local[Value] = self._other_end(j, value, lambda x: x.valuation + (not x.length) * y.precision)
        return end


def _solution(rows: Sequence[list[Value]], order: Callable[[Value], int]) -> list[Value]:
    """The z with rows·(1, z) = 0, for a square matrix with a kernel of dimension 1. A pivot has the least `order`."""
    waiting, pivots = list(rows), []
    for _ in rows[1:]:
        pivot = waiting.pop(min(range(len(waiting)), key=lambda i: order(waiting[i][-1])))
        inverse = -1 / pivot[-1]
        pivots.append(scaled := [x * inverse for x in pivot[:-1]])
        waiting = [[x + y * row[-1] for x, y in zip(row, scaled, strict=False)] for row in waiting]
    found: list[Value] = []
    for constant, *coefficients in reversed(pivots):
        found.append(sum((c * z for c, z in zip(coefficients, found, strict=True)), constant))
    return found


@lru_cache(maxsize=4)
def _reduced(model: Tower, field: Field, _context: object) -> AtkinEdges:
    """Equal fields whose contexts differ cannot share their elements."""
    return AtkinEdges(model, field)


def atkin_edges(field: FiniteField, ell: int) -> AtkinEdges | None:
    """The model modulo p, if it is shipped or in the cache, and has good reduction. None is derived for this."""
    model, p = tower_on_disk(ell), field.characteristic
    return (
        _reduced(model, field, field.context) if model and p != ell and has_good_reduction(model.x0_plus, p) else None
    )
