"""The points of X_H above a j-invariant in characteristic 0, CM points among them. There is one for each coset."""

from collections import Counter
from collections.abc import Sequence
from functools import cache, partial
from random import Random

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from modcurves.arithmetic.class_numbers import class_number
from modcurves.arithmetic.eichler import mass
from modcurves.arithmetic.primes import primes_between
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.elliptic.subgroups.torsion import counted_trace
from modcurves.elliptic.twists import standard_curve
from modcurves.errors import require
from modcurves.fields.algebraic import residue_at, simple_roots
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.prime import prime_field
from modcurves.forms.orbit_sums import OrbitSum
from modcurves.points.numerical import Place, exact_point, split_into_orbits, torsion_factors
from modcurves.points.periods import periods
from modcurves.points.point import CurvePoint
from modcurves.polynomials.class_polynomials import ring_class_polynomial
from modcurves.progress import track

_PRIMES_TRIED = primes_between(5, 400)


def _cm_period(discriminant: int) -> acb:
    return acb(discriminant, arb(-discriminant).sqrt()) / 2


def _cm_orbits(curve: SubgroupCurve, discriminant: int, most: int) -> tuple[list[list[Place]], bool]:
    """The places of the Galois orbits of at most so many points, and whether those are all."""
    geometry, h, tau = curve.group.source.geometry, class_number(discriminant), partial(_cm_period, discriminant)
    orbits = geometry.cm_orbits(discriminant)
    small = [orbit for orbit in orbits if h * len(orbit) <= most]
    if h == 1 or not small:
        found = [[Place(tau, coset=geometry.special(geometry.cosets[k])) for k in orbit] for orbit in small]
    else:
        found = _orbits(curve, ring_class_polynomial(discriminant), most)
    require(sorted(map(len, found)) == [h * len(orbit) for orbit in small], "class field theory foresees the degrees")
    return found, len(small) == len(orbits)


def _orbits(curve: SubgroupCurve, polynomial: fmpz_poly, most: int) -> list[list[Place]]:
    """The same, above the roots of an irreducible polynomial other than those of 0 and 1728.

    They are told apart by seeded orbit sums. With d·j integral, the model with c₄ = d²·j(j − 1728) has the short form
    y² = x³ + Ax + B over the algebraic integers, on which M²·x is integral at each point of order M, and M²·λ too.
    """
    if polynomial.degree() > most:
        return []
    source, scale = curve.group.source, int(polynomial[polynomial.degree()])
    geometry, level, m = source.geometry, source.level, source.torsion
    factors = cache(lambda tau, _bits: torsion_factors(m, tau()))

    @cache
    def mixture(c: int) -> list[tuple[int, OrbitSum]]:
        generator = Random(c)
        counts = [(2 + 2 * (k % 3)) // source.factor_weight for k in range(1 + c)]
        products = [tuple(generator.choices(source.vectors, k=count)) for count in counts]
        return [(generator.randrange(1, 9), OrbitSum(each, i)) for each in products for i in range(level)]

    def function(place: Place, c: int) -> acb:
        tau, (weights, sums) = place.tau(), zip(*mixture(c), strict=True)
        g2, g3 = tau.elliptic_invariants()
        # E₄E₆/Δ is 6π²·j·g₃/g₂², and a weight of 2 brings a factor 36/(2πi)².
        unit = -54 * scale * m**4 * tau.modular_j() * g3 / g2**2
        values = source.values(sums, place.coset, factors(place.tau, ctx.prec), acb(fmpq(2, level)).exp_pi_i())
        powers = (unit ** (len(each.vectors) * source.factor_weight // 2) for each in sums)
        return sum((w * x * u for w, x, u in zip(weights, values, powers, strict=True)), acb(0))

    matrices = [geometry.special(geometry.cosets[k]) for k in range(geometry.degree)]
    return split_into_orbits([Place(tau, coset=g) for tau in periods(polynomial) for g in matrices], function, 1, most)


def _points(curve: SubgroupCurve, polynomial: fmpz_poly, orbits: Sequence[list[Place]]) -> list[CurvePoint]:
    """As many distinct points as there are orbits, each of the right degree and j, are the points of those orbits."""

    def is_right(degree: int, point: CurvePoint) -> bool:
        return point.field.degree == degree and point.j_polynomials == (polynomial,)

    points = [exact_point(curve, orbit, partial(is_right, len(orbit))) for orbit in track(orbits, "the points above j")]
    require(len(set(points)) == len(points), "distinct orbits give distinct points")
    return points


def subgroup_cm_points(curve: SubgroupCurve, discriminant: int, most: int) -> tuple[list[CurvePoint], bool]:
    """One of each set of conjugate points of degree at most `most` with this CM, and whether there are no others."""
    orbits, is_all = _cm_orbits(curve, discriminant, most)
    return _points(curve, ring_class_polynomial(discriminant), orbits), is_all


def subgroup_rational_cm(curve: SubgroupCurve, known: list[CurvePoint]) -> list[CurvePoint]:
    """Every rational CM point. Some distinct ones are `known`, and only a kind that they leave short is computed."""
    points = []
    for discriminant, count in Counter(curve.group.subgroup.rational_cm_discriminants).items():
        same = [point for point in known if point.discriminant == discriminant]
        points += same if len(same) == count else subgroup_cm_points(curve, discriminant, 1)[0]
    require(set(known) <= set(points), "class field theory foresees every rational CM point")
    return points


def _frobenius_forbids(curve: SubgroupCurve, j: Value, field: Field) -> bool:
    """Whether at some prime of degree 1, no order that could hold Frobenius lets it fix a coset."""
    geometry, polynomial = curve.group.source.geometry, fmpq_poly(field.coefficients(j))
    for root in simple_roots(field.defining_polynomial(), (p for p in _PRIMES_TRIED if curve.group.level % p)):
        if polynomial.denom() % (p := root.modulus()) and (value := residue_at(polynomial, root)) not in (0, 1728):
            trace = counted_trace(prime_field(p), standard_curve(prime_field(p), value))
            if not mass(trace, p, 1, 1, geometry.structures):
                return True
    return False


def subgroup_points_without_cm(curve: SubgroupCurve, j: Value, polynomial: fmpz_poly, field: Field) -> list[CurvePoint]:
    """One of each set of conjugate points that may lie over the field."""
    return (
        []
        if _frobenius_forbids(curve, j, field)
        else _points(curve, polynomial, _orbits(curve, polynomial, field.degree))
    )
