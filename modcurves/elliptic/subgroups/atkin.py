"""The edges from a j-invariant, read off the model of X₀(ℓ)⁺: one for each root y of R_ℓ(j, y)."""

from functools import lru_cache

from modcurves.arithmetic.local import Local
from modcurves.elliptic.subgroups.jets import taylor_at, value_at, without_constant
from modcurves.fields.context import Univariate, Value
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.store.loading import tower_on_disk
from modcurves.tower.fibres import ReducedModel, has_good_reduction
from modcurves.tower.model import Tower


class AtkinEdges(ReducedModel):
    """The far ends of the edges, where no two points over j share their y."""

    def __init__(self, model: Tower, field: Field) -> None:
        super().__init__(model.x0_plus, model.atkin, field)

    def neighbors(self, j: Value) -> list[Value] | None:
        """The roots of F_ℓ(·, j) in the field, with repeats, or None if two points over j share their y."""
        (fibre,), found = self.taylor_coefficients(j, 1), []
        for y, multiplicity in self.field.roots_of(fibre.coeffs()):
            try:
                found += [self.only_end(j, lambda f: f(y), lambda x: x.is_zero())] * multiplicity  # noqa: B023
            except ZeroDivisionError:
                return None
        return found

    def other_end(self, j: Local[Value], y: Local[Value]) -> Local[Value]:
        """The same for a j and a root y that are series. Too few terms raise `ZeroDivisionError`."""
        start = y.digit(0)
        offset = without_constant(y)

        def value(f: Univariate) -> Local[Value]:
            return value_at(taylor_at(f, start, y.precision), offset)

        end: Local[Value] = self.only_end(j, value, lambda x: x.valuation + (not x.length) * y.precision)
        return end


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
