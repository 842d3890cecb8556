"""The series of any formula in orbit sums, to whatever precision is asked for."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from flint import fmpz

from modcurves.arithmetic.linear import on_one_scale
from modcurves.arithmetic.program import Formula, Quotient
from modcurves.errors import ProofError
from modcurves.forms.at_cusps import AtCusps, CuspChoice
from modcurves.forms.orbit_sums import OrbitSum

#: Gives the series of a formula.
SeriesOf = Callable[[Formula], AtCusps]
#: Gives those of some sums of one weight, with so many terms at each cusp.
SumSupply = Callable[[Sequence[OrbitSum], Sequence[int]], list[AtCusps]]


class SumSeries:
    """For named `sums`, and named quotients of formulas in them and in each other. Both may grow while it is in use."""

    def __init__(
        self, supply: SumSupply, cusps: CuspChoice, sums: Mapping[str, OrbitSum], steps: Mapping[str, Quotient]
    ) -> None:
        self.cusps, self._supply, self._sums, self._steps = cusps, supply, sums, steps
        #: The terms at each cusp, and the series that are known to that precision. They change only together.
        self._known: tuple[list[int], dict[str, AtCusps]] = [0] * len(cusps.orbits), {}
        self._lost = 1

    def _value(self, formula: Formula, terms: list[int], values: dict[str, AtCusps]) -> AtCusps:
        missing = sorted(formula.names - values.keys())
        for count in {len(self._sums[name].vectors) for name in missing if name in self._sums}:
            names = [name for name, each in self._sums.items() if len(each.vectors) == count and name not in values]
            if names:  # another thread may have supplied them meanwhile
                values.update(zip(names, self._supply([self._sums[name] for name in names], terms), strict=True))
        for name in (name for name in missing if name not in values):
            step = self._steps[name]
            values[name] = self._value(step.numerator, terms, values) / self._value(step.denominator, terms, values)
        return formula(values)

    def to_terms(self, terms: Sequence[int]) -> SeriesOf:
        """With the sums known to at least so many terms at each cusp."""
        known, values = self._known
        if any(map(int.__gt__, terms, known)):
            self._known = known, values = [max(new, old + old // 3) for new, old in zip(terms, known, strict=True)], {}
        return lambda formula: self._value(formula, known, values)

    def _until(
        self,
        compute: Callable[[SeriesOf], Sequence[AtCusps]],
        length: int,
        is_enough: Callable[[Sequence[AtCusps]], bool],
    ) -> Sequence[AtCusps]:
        lost = self._lost
        while lost < 16 * self.cusps.total + 200:  # far more zeros than a form of any weight in use has at one cusp
            with suppress(ZeroDivisionError):
                if is_enough(found := compute(self.to_terms([terms + lost for terms in self.cusps.terms(length)]))):
                    self._lost = lost
                    return found
            lost += 1 + lost // 2
        raise ProofError("a formula in the forms is 0, or has no value")

    def series(self, compute: Callable[[SeriesOf], Sequence[AtCusps]], length: int) -> list[AtCusps]:
        """What a computation gives, each to `length` terms from its leading one. None of them may be 0."""
        return [
            f.leading(length)
            for f in self._until(compute, length, lambda found: min(f.length for f in found) >= length)
        ]

    def to_a_point(self, forms: Sequence[Formula]) -> Sequence[AtCusps]:
        """Forms of one weight, just so far that at each cusp they give a projective point."""

        def is_enough(found: Sequence[AtCusps]) -> bool:
            cusps = zip(*(f.parts for f in found), strict=True)
            return all(min(f.valuation for f in parts) < min(f.precision for f in parts) for parts in cusps)

        return self._until(lambda of: list(map(of, forms)), 1, is_enough)

    def rows(self, compute: Callable[[SeriesOf], Sequence[AtCusps]], zeros: int) -> list[list[fmpz]]:
        """Rows of integers with the linear relations of some series, whose combinations have at most so many zeros."""
        return on_one_scale(*AtCusps.rows(self.series(compute, zeros + 1), zeros + 1))
