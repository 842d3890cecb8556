"""Maps from one curve to another: quotient maps, degeneracy maps and diamonds. Each is derived on request."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import gcd

from modcurves.arithmetic.primes import divisors
from modcurves.arithmetic.program import composed
from modcurves.arithmetic.series import Series
from modcurves.curves.curve import Curve, coordinate_targets, express_map
from modcurves.curves.family import change_of_point, quotient_curve
from modcurves.curves.j_map import j_formulas, j_program
from modcurves.curves.maps import CurveMap
from modcurves.curves.names import parse_name
from modcurves.curves.subgroup_curve import SubgroupCurve, SumParametrization
from modcurves.errors import InputError
from modcurves.forms.at_cusps import AtCusps
from modcurves.forms.groups import Group, exact_divisors, generated, prime_powers
from modcurves.forms.matrix_groups import MatrixGroup
from modcurves.forms.orbit_sums import OrbitSum
from modcurves.subgroups.matrices import IDENTITY, Matrix2
from modcurves.validation import brief


def descends(source: Group, target: Group, scaling: int) -> bool:
    """Whether τ ↦ scaling·τ gives a map. It must carry each involution of the source to one of the target."""
    quotient, remainder = divmod(source.level, target.level)
    if remainder or quotient % scaling or (target.is_gamma1 and not source.is_gamma1):
        return False
    return all(
        gcd(q, target.level) in target.involutions and gcd(q, quotient) == gcd(q, scaling) ** 2
        for q in source.generators
    )


def scalings(source: Group, target: Group) -> Iterator[int]:
    """Each d for which τ ↦ dτ gives a map."""
    return (d for d in divisors(source.level) if descends(source, target, d))


def require_map(source: Group, target: Group, scaling: int) -> None:
    if isinstance(source, MatrixGroup) or isinstance(target, MatrixGroup):
        require_containment(source, target, scaling)
    elif not descends(source, target, scaling):
        choices = ", ".join(map(str, scalings(source, target)))
        advice = f"d may be {choices}" if choices else "no d does"
        raise InputError(f"τ ↦ dτ gives no map from {source.name} to {target.name} for d = {brief(scaling)}: {advice}")


def all_quotients(level: int) -> list[Group]:
    """X₀(N) and its quotients by every group of involutions, the smallest groups first."""
    sizes = range(len(prime_powers(level)) + 1)
    groups = {generated(chosen) for size in sizes for chosen in combinations(exact_divisors(level)[1:], size)}
    return [Group(level, involutions) for involutions in sorted(groups, key=lambda group: (len(group), group))]


def quotients(group: Group) -> list[Group]:
    if isinstance(group, MatrixGroup):
        return []
    return [other for other in all_quotients(group.level) if other != group and descends(group, other, 1)]


def lower_levels(group: Group) -> dict[Group, list[int]]:
    """For each lower level, the largest curve to which this one maps, and the d of its maps."""
    if isinstance(group, MatrixGroup):
        reductions = (parse_name(group.subgroup.reduction(level)) for level in divisors(group.level)[:-1])
        return {target: [1] for target in reductions}
    found = {}
    for level in divisors(group.level)[:-1]:
        target = Group(
            level,
            generated(gcd(q, level) for q in group.generators if gcd(q, level) in exact_divisors(level)),
            group.is_gamma1 and level > 3,
        )
        found[target] = list(scalings(group, target))
    return {target: choices for target, choices in found.items() if choices}


def diamond(curve: Curve, multiple: int) -> CurveMap:
    level = curve.group.level
    moved = composed(curve.to_family.program, change_of_point(level, multiple, 1, level))
    return CurveMap(curve.model, curve.model, composed(moved, curve.program))


def _from_gamma1(source: Curve, target: Curve, scaling: int) -> CurveMap:
    """(E, P) ↦ (E/C, the image of [N/dM]P), through (u, v)."""
    level, lower = source.group.level, target.group.level
    program = source.to_family.program
    if lower == 1:
        program = composed(program, quotient_curve(level, scaling))
    elif lower < level:
        program = composed(program, change_of_point(level, level // (scaling * lower), scaling, lower))
    return CurveMap(source.model, target.model, composed(program, target.program))


def map_between(source: Curve, target: Curve, scaling: int) -> CurveMap:
    """The map τ ↦ scaling·τ: the quotient map between curves of one level, or a degeneracy map to a lower one.

    The caller has passed `require_map`.
    """
    if isinstance(source, SubgroupCurve):
        return subgroup_map(source, target)
    first, second = source.group, target.group
    if first.is_gamma1:
        return _from_gamma1(source, target, scaling)
    if second.level == 1:
        formulas = j_formulas(first, source.functions, scaling)
        return CurveMap(source.model, target.model, j_program(formulas, source.model.variables))

    def series(length: int) -> tuple[Series, ...]:
        return tuple(f.inflated(scaling) for f in target.parametrization.series(length // scaling + 1))

    degree: Fraction = first.index / second.index
    targets = coordinate_targets(target.model, series, int(degree))
    return CurveMap(source.model, target.model, express_map(source.functions, targets))


def require_containment(source: Group, target: Group, scaling: int) -> Matrix2:
    """A g of SL₂ for which g⁻¹Hg lies in the target's group."""
    if not isinstance(source, MatrixGroup) or not (isinstance(target, MatrixGroup) or target.level == 1):
        other = target if isinstance(source, MatrixGroup) else source
        raise InputError(f"a map of X_H needs two curves of subgroups: for {other.name}, use subgroup({other.name!r})")
    if scaling != 1:
        raise InputError(f"a map of X_H keeps the elliptic curve, so d must be 1, not {brief(scaling)}")
    if not isinstance(target, MatrixGroup):
        return IDENTITY
    if (conjugator := source.subgroup.conjugator(target.subgroup)) is None:
        raise InputError(f"the group of {source.name} lies in no conjugate of that of {target.name}")
    return target.source.geometry.special(conjugator)


def subgroup_map(source: SubgroupCurve, target: Curve) -> CurveMap:
    """The map that forgets part of the level structure. If H is not in G, it first applies the `conjugator`."""
    if not isinstance(target, SubgroupCurve):
        return source.j_map
    cusps, conjugator = source.group.wide_cusps, require_containment(source.group, target.group, 1)

    def supply(sums: Sequence[OrbitSum], terms: Sequence[int]) -> list[AtCusps]:
        return target.group.source.series(sums, cusps, terms, source.group.source.geometry, conjugator)

    series = SumParametrization(supply, cusps, target.program, target.sums).series
    targets = coordinate_targets(target.model, series, int(source.group.index / target.group.index))
    formulas = express_map(source.functions, targets)
    return CurveMap(source.model, target.model, formulas)
