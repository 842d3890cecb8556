"""The series of X_H's coordinates at one cusp, as users get them."""

from dataclasses import dataclass

from modcurves.arithmetic.cyclotomic_series import packing
from modcurves.arithmetic.series import Series
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.errors import require
from modcurves.fields.context import Value
from modcurves.fields.number_fields import NumberField
from modcurves.forms.at_cusps import CuspChoice


@dataclass(frozen=True, repr=False)
class FieldSeries:
    """A Laurent series + O(q^precision) over a cyclotomic `field`. Index it to get a coefficient."""

    field: NumberField
    valuation: int
    precision: int
    _coefficients: tuple[Value, ...]

    def __getitem__(self, n: int) -> Value:
        require(n < self.precision, f"the coefficient of q^{n} is known")
        return self._coefficients[n - self.valuation] if n >= self.valuation else self.field(0)

    def __repr__(self) -> str:
        terms = (f"({c})*q^{n}" for n, c in enumerate(self._coefficients, self.valuation) if c)
        return " + ".join([*terms, f"O(q^{self.precision})"])


def first_cusp_series(curve: SubgroupCurve, precision: int) -> tuple[Series | FieldSeries, ...]:
    """They are in exp(2πiτ/w), for the width w of the cusp."""
    orbit = curve.group.all_cusps.orbits[0]
    poles = -min(0, *(f.parts[0].valuation for f in curve.at_cusps))
    found = curve.at(CuspChoice([orbit])).series((precision + poles) * orbit.field.degree)
    parts = [f.parts[0].truncated(precision) for f in found]
    if orbit.conductor <= 2:
        return tuple(Series(f.unit, precision, f.valuation) for f in parts)
    field = NumberField(packing(orbit.conductor).modulus, "z")
    rows = (tuple(field(f.coefficient(n).coeffs()) for n in range(f.valuation, precision)) for f in parts)
    return tuple(FieldSeries(field, f.valuation, precision, row) for f, row in zip(parts, rows, strict=True))
