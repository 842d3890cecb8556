"""Points of X₁(N) over a finite field, carried to a curve. It uses the group law and Vélu, and no q-series."""

from functools import lru_cache
from math import prod

from flint import nmod, nmod_poly

from modcurves.arithmetic.primes import primes_below
from modcurves.curves.curve import Curve
from modcurves.curves.maps import CurveMap
from modcurves.errors import require
from modcurves.forms import tate
from modcurves.forms.groups import star
from modcurves.forms.sampling import random_points
from modcurves.weierstrass.equation import Weierstrass

_PRIME = next(primes_below(2**31))


def quotient_j(curve: Weierstrass[nmod], level: int, order: int) -> nmod:
    """j(E/C), for the subgroup C of this order of ⟨(0, 0)⟩, which has order N."""
    origin = 0 * curve.a1
    generator, point, abscissas = curve.multiply(level // order, (origin, origin)), None, []
    while (point := curve.add(point, generator)) is not None:
        abscissas.append(point[0])
    twice = curve.quotient(abscissas)  # it takes each pair ±Q twice, and is linear in them
    return curve._replace(a4=(curve.a4 + twice.a4) / 2, a6=(curve.a6 + twice.a6) / 2).j


@lru_cache(maxsize=4)
def _point(level: int) -> tuple[int, int]:
    return next(random_points(level, _PRIME))


def check(curve: Curve) -> None:
    group, level, p = curve.group, curve.group.level, _PRIME
    j = curve.j_map
    u, v = (nmod(x, p) for x in _point(level))
    elliptic, image = tate.family(level, u, v), curve.from_x1((u, v))
    images = {1: image} | {q: CurveMap(curve.model, curve.model, f)(image) for q, f in curve.involutions.items()}
    for q, point in images.items():
        roots = [quotient_j(elliptic, level, star(q, w)) if level > 1 else elliptic.j for w in group.involutions]
        polynomial = prod((nmod_poly([-root, 1], p) for root in roots), start=nmod_poly([1], p))
        expected = [roots[0], nmod(1, p)] if len(roots) == 1 else polynomial.coeffs()
        require(list(j(point)) == expected, f"the j-map gives the quotients by Vélu's formulas, after w{q}")
    if curve.family_formulas:
        require(curve.to_family(image) == (u, v), "the maps of X₁(N) are inverse")
