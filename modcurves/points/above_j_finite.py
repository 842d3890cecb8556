"""The points above a j-invariant over a finite field of any size, from the torsion of a curve with that j."""

from collections.abc import Iterator
from functools import reduce
from operator import mul
from typing import Any

from flint import fq_default, fq_default_poly

from modcurves.arithmetic.polynomial_contexts import polynomials_over
from modcurves.arithmetic.primes import divisors, factorization
from modcurves.curves.curve import Curve
from modcurves.fields.finite import FiniteField
from modcurves.forms import tate
from modcurves.forms.groups import Group, units_up_to_sign
from modcurves.memory import require_memory
from modcurves.points.classify import classify, require_good_reduction
from modcurves.points.point import CurvePoint
from modcurves.progress import task, track
from modcurves.weierstrass.division import DivisionValues, curve_with_j
from modcurves.weierstrass.equation import Weierstrass


def _frobenius_power(group: Group, j: fq_default, p: int) -> int:
    """A k for which Frobenius^k keeps the subgroup of every rational point.

    Frobenius itself may move it by an involution of W, and by an automorphism of the curve. The automorphisms modulo
    ±1 are cyclic of order 2 or 3, except that for p < 5 they form, with Frobenius, a part of S₄.
    """
    automorphisms = 1 if j not in (0, 1728) else 12 if p < 5 else 6 if j == 0 else 2
    return automorphisms * (2 if group.generators else 1)


def _stable_points(values: DivisionValues[Any], order: int, multipliers: list[int], size: int) -> fq_default_poly:
    """The polynomial of the x of the points of this order that x ↦ x^size multiplies by one of `multipliers`."""
    exact: dict[int, fq_default_poly] = {}
    for d in divisors(order)[1:]:
        lower = (f for e, f in exact.items() if d % e == 0)
        exact[d] = reduce(fq_default_poly.exact_division, lower, values(d) * (1 if d % 2 else values.square))
    torsion = exact[order]
    frobenius, product = values.x.pow_mod(size, torsion), torsion**0
    for k in track(multipliers, "the eigenvalues of Frobenius"):
        numerator, denominator = values.multiple(k)
        product = product * (frobenius * denominator - numerator) % torsion
    return torsion.gcd(product)


def _images(curve: Curve, j: fq_default, field: FiniteField) -> Iterator[list[fq_default]]:
    group, level, ring = curve.group, curve.group.level, polynomials_over(field.context)
    elliptic: Weierstrass[Any] = curve_with_j(j)
    values = DivisionValues(Weierstrass(*map(ring, elliptic)), ring.gen())
    size, power = int(field.context.order()), _frobenius_power(group, j, field.characteristic)
    for order in sorted({*factorization(level), level}):  # a prime factor often ends it, at little cost
        stable = _stable_points(values, order, [1] if group.is_gamma1 else units_up_to_sign(order), size**power)
        if stable.degree() < 1:
            return
    seen = list[fq_default_poly]()
    with task(f"{group.name}: the subgroups", stable.degree()) as report:
        for factor, _ in stable.factor()[1]:
            if any((kernel % factor).is_zero() for kernel in reversed(seen)):
                continue
            extension = Extension(factor)
            larger: Weierstrass[Any] = Weierstrass(*map(extension.up, elliptic))
            point = curve.from_x1(tate.normal_form(level, larger, extension.root), extension.field)
            if coordinates := extension.down(point):
                yield coordinates
            if not group.is_gamma1:  # the other generators of this subgroup and its conjugates give nothing new
                at_root, x = DivisionValues(larger, extension.root), polynomials_over(extension.field).gen()
                abscissas = [a / b for a, b in map(at_root.multiple, units_up_to_sign(level))]
                conjugates = (x - a ** (size**i) for a in abscissas for i in range(power))
                seen.append(ring(extension.down(reduce(mul, conjugates).coeffs())))
                report(min(len(seen) * len(abscissas), stable.degree()))


def points_above(curve: Curve, j: Any, field: FiniteField) -> list[CurvePoint]:
    """The points over the field that have j among their j-invariants."""
    require_good_reduction(curve, field)
    level = curve.group.level
    if level == 1:
        return [classify(curve, [j], field)]
    # The division polynomials up to N/2 have N³/48 coefficients in all.
    words = field.degree * (field.characteristic.bit_length() // 64 + 1)
    require_memory((level**3 // 48 + 20 * level**2) * (64 + 32 * words), f"the {level}-torsion")
    images = dict.fromkeys(tuple(map(field.from_context, x)) for x in _images(curve, field.to_context(j), field))
    return [classify(curve, point, field) for point in images]
