"""A subgroup of GL₂(Z/N) as the group of a curve, beside Γ₀(N) and Γ₁(N)."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from modcurves.forms.at_cusps import CuspChoice
from modcurves.forms.groups import Group
from modcurves.forms.orbit_sums import SumSource
from modcurves.forms.sum_series import SumSupply
from modcurves.subgroups.group import Subgroup

_NARROWEST = 3  # a cusp that is more times narrower than the widest decides little, and its terms are costly


@dataclass(frozen=True, kw_only=True)
class MatrixGroup(Group):
    """`subgroup` holds −I, and its determinant is onto."""

    subgroup: Subgroup
    curve_name: str = field(compare=False)

    @property
    def name(self) -> str:
        return self.curve_name

    @cached_property
    def index(self) -> Fraction:
        return Fraction(self.subgroup.index)

    @cached_property
    def source(self) -> SumSource:
        return SumSource(self.subgroup)

    @cached_property
    def all_cusps(self) -> CuspChoice:
        return CuspChoice(self.subgroup._geometry.cusp_orbits)

    @cached_property
    def wide_cusps(self) -> CuspChoice:
        """Those at which identities are decided."""
        widest = max(self.subgroup.cusp_widths)
        return CuspChoice(orbit for orbit in self.all_cusps.orbits if _NARROWEST * orbit.width >= widest)

    def supply(self, cusps: CuspChoice) -> SumSupply:
        return lambda sums, terms: self.source.series(sums, cusps, terms, self.source.geometry)

    def bundle_degree(self, weight: int) -> int:
        """The degree of the line bundle whose sections are the forms of an even weight."""
        group, (two, three) = self.subgroup, self.subgroup.elliptic_points
        return (
            weight * (group.genus - 1) + weight // 2 * len(group.cusp_widths) + weight // 4 * two + weight // 3 * three
        )

    def dimension(self, weight: int) -> int:
        """That of those forms, from weight 2 on, by Riemann–Roch."""
        return max(self.bundle_degree(weight) + 1 - self.subgroup.genus, 0)
