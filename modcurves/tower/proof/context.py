"""The q-series of a model's coordinates, read off its saved map with a proof that they are modular functions."""

from collections.abc import Collection
from functools import cached_property, reduce
from operator import add

from flint import fmpq_mpoly, fmpz_mpoly

from modcurves.arithmetic.functions import RationalFunction, clear_denominators
from modcurves.arithmetic.program import Formula, Monomial
from modcurves.arithmetic.qexpansions import j_series
from modcurves.arithmetic.series import Series
from modcurves.errors import ProofError, require
from modcurves.forms.algebra import FormAlgebra
from modcurves.forms.reading import MapReading
from modcurves.tower.coordinates import series_precision
from modcurves.tower.expansions import Expansions
from modcurves.tower.invariants import MINUS, PLUS
from modcurves.tower.model import Tower
from modcurves.tower.proof.source import TowerSource


def require_map(functions: Collection[RationalFunction], count: int, *names: str) -> None:
    """Require `count` coordinates in these variables. The proof evaluates a map by position, and an export by name."""
    require(len(functions) == count, f"a map has {count} coordinates")
    require(all(f.variables == names for f in functions), f"a map is in the variables {', '.join(names)}")


class _Algebra(FormAlgebra):
    """It gathers the powers of y first, so that a polynomial takes one product for each z_i, and not each y^e·z_i."""

    def value(self, formula: Formula) -> Series:
        if "y" not in formula.names:
            return super().value(formula)
        parts: dict[Monomial, list[tuple[Monomial, int]]] = {}
        for factors, c in formula.terms.items():
            power, rest = (tuple(f for f in factors if (f[0] == "y") == wanted) for wanted in (True, False))
            parts.setdefault(rest, []).append((power, c))
        in_y = super().value
        return reduce(add, (in_y(Formula(terms)) * self.series(rest) for rest, terms in parts.items()))


class ProofContext:
    def __init__(self, tower: Tower) -> None:
        self.tower, self.ell = tower, tower.ell
        self.precision = series_precision(self.ell)
        self._algebra: FormAlgebra | ProofError | None = None

    @cached_property
    def source(self) -> TowerSource:
        return TowerSource(self.tower)

    @property
    def algebra(self) -> FormAlgebra:
        """The forms of the map's later steps. A fault in the map is found once, and raised at each use."""
        if self._algebra is None:
            self._algebra = ProofError("it rests on the map from X₁(ℓ), which failed")
            self._algebra = self._read_map()
        if isinstance(self._algebra, ProofError):
            raise self._algebra
        return self._algebra

    def _read_map(self) -> FormAlgebra:
        reading = MapReading(self.tower.x1.to_x0, self.source, _Algebra)
        for name in (*self.tower.x0_plus.generators, "w"):
            require(reading.has_kind(name, 0, MINUS if name == "w" else PLUS), f"{name} is a function of its sign")
            require(reading.series(name).valuation < 0, f"{name} has a pole at the cusp")
        return reading.algebra

    def series(self, name: str) -> Series:
        return self.algebra.forms[name].series

    @cached_property
    def expansions(self) -> Expansions:
        return Expansions({name: self.series(name) for name in self.tower.x0_plus.generators})

    @cached_property
    def j_pair(self) -> tuple[Series, Series]:
        """j(E) and j(E/⟨P⟩)."""
        return j_series(self.precision, self.ell), j_series(self.precision)

    @cached_property
    def _short_algebra(self) -> FormAlgebra:
        """With terms enough for the poles of a product of two generators."""
        return FormAlgebra(self.algebra.forms, 2 * max(self.expansions.pole_orders) + 1)

    def vanishes(self, relation: fmpz_mpoly) -> bool:
        """Whether a polynomial in the generators, with no deeper pole than a product of two, is 0 through q⁰."""
        return self._short_algebra.value(Formula.from_polynomial(relation)).vanishes_through(0)

    def value(self, polynomial: fmpz_mpoly | fmpq_mpoly, w_sign: int = 1) -> Series:
        """A polynomial in the coordinates, at the cusp of width ℓ, or with w_sign = −1 at the other."""
        integral, scale = clear_denominators(polynomial) if isinstance(polynomial, fmpq_mpoly) else (polynomial, 1)
        formula = Formula.from_polynomial(integral)
        require(formula.names <= {*self.tower.x0_plus.generators, "w"}, "a polynomial is in the coordinates")
        signed = Formula((m, c * w_sign ** dict(m).get("w", 0)) for m, c in formula.terms.items())
        return self.algebra.value(signed) / scale
