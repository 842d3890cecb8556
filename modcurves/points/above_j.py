"""The points above a j-invariant, over Q or a number field."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from math import gcd
from typing import Any

import numpy as np
from flint import acb, acb_poly, ctx, fmpq_poly, fmpz_poly, nmod, nmod_poly

from modcurves.arithmetic.balls import at_precision
from modcurves.arithmetic.primes import divisors, primes_between
from modcurves.curves.curve import Curve
from modcurves.errors import require
from modcurves.fields.number_fields import NumberField
from modcurves.points.classify import cm_discriminant, j_coefficients, minimal_polynomials
from modcurves.points.cm import cm_points
from modcurves.points.numerical import Place, doubling, exact_point, orbits_on_gamma1, split_into_orbits
from modcurves.points.point import CurvePoint

_TESTED_PRIMES = primes_between(5, 1000)


def _fails_modulo_a_prime(level: int, j: Any, field: BaseField[Any]) -> bool:
    """Whether at some prime of degree 1 Frobenius has no eigenvalue modulo N, and so keeps no cyclic subgroup."""
    value, modulus = (
        (j.polynomial, j.modulus) if isinstance(field, NumberField) else (fmpq_poly([j]), fmpq_poly([0, 1]))
    )
    for p in (p for p in _TESTED_PRIMES if level * value.denom() * modulus.denom() % p):
        x = np.arange(p)
        counts = np.bincount(x * x % p, minlength=p)
        for root in (root for root, e in nmod_poly(modulus.numer(), p).roots() if e == 1):
            residue = nmod_poly(value.numer(), p)(root) / nmod(value.denom(), p)
            if residue not in (0, 1728):
                k = int(residue / (1728 - residue))
                trace = p - int(counts[(x**3 + 3 * k * x + 2 * k) % p].sum())
                if all((n * n - trace * n + p) % level for n in range(level)):
                    return True
    return False


def _roots(polynomial: fmpz_poly) -> list[acb]:
    with_multiplicities: list[Any] = polynomial.complex_roots()
    return [root for root, _ in with_multiplicities]


def _periods(polynomial: fmpz_poly) -> list[Callable[[], acb]]:
    """For each root j, a τ with that invariant, from the Legendre parameter λ that lies nearest to 1/2.

    That λ is never on a cut of the elliptic integrals, so the ball of τ shrinks to one point as the precision rises.
    """
    x, degree = fmpz_poly([0, 1]), polynomial.degree()
    above, below = 256 * (x * x - x + 1) ** 3, (x * x - x) ** 2
    sextic = sum((c * above**k * below ** (degree - k) for k, c in enumerate(polynomial.coeffs())), 0 * x)
    parameters = cache(lambda _bits: _roots(sextic))

    def nearest() -> list[acb] | None:
        images = [(root, acb_poly(above)(root) / acb_poly(below)(root)) for root in parameters(ctx.prec)]
        groups = [[root for root, image in images if image.overlaps(j)] for j in _roots(polynomial)]
        is_clear = all(len(group) == 6 for group in groups)
        return [min(group, key=lambda root: abs(2 * root - 1).mid()) for group in groups] if is_clear else None

    precisions = doubling(128 + 2 * polynomial.height_bits())
    bits, chosen = next((bits, found) for bits in precisions if (found := at_precision(bits, nearest)))

    def ratio(index: int) -> acb:
        (root,) = (root for root in parameters(ctx.prec) if root.overlaps(chosen[index]))
        return acb(0, 1) * (1 - root).elliptic_k() / root.elliptic_k()

    period = cache(lambda index, precision: at_precision(precision + bits, partial(ratio, index)))
    return [partial(lambda index: period(index, ctx.prec), index) for index in range(degree)]


def _cosets(level: int) -> Iterator[tuple[int, int, int, int]]:
    """A matrix of SL₂(Z) for each cyclic subgroup of order N, whose lower row runs through P¹(Z/N)."""
    for c in divisors(level):
        for residue in (r for r in range(level // c) if gcd(r, c, level // c) == 1):
            d = next(d for d in range(residue, level + 1, level // c) if gcd(c, d) == 1)
            a = pow(d, -1, c)
            yield a, (a * d - 1) // c, c, d


def _moved(tau: Callable[[], acb], a: int, b: int, c: int, d: int) -> acb:
    return (a * tau() + b) / (c * tau() + d)


def _points_without_cm(curve: Curve, polynomial: fmpz_poly, most: int) -> list[CurvePoint]:
    """Without CM, the subgroups of a curve have distinct quotients, so the pair (j, j′) tells points apart."""
    level, denominator = curve.group.level, int(polynomial.leading_coefficient())
    cosets = list(_cosets(level))
    places = [Place(partial(_moved, tau, *matrix)) for tau in _periods(polynomial) for matrix in cosets]

    def separating(place: Place, c: int) -> acb:
        return (level * place.tau()).modular_j() + (c * place.tau().modular_j() if c else 0)

    # F_N(Y − c·j, j) has at most twice the degree in j that F_N has. A rational j needs no c.
    scale = denominator ** (len(cosets) * min(polynomial.degree(), 2))
    found = split_into_orbits(places, separating, scale, most)
    if curve.group.is_gamma1:
        found = [piece for orbit in found for piece in orbits_on_gamma1(level, orbit, most, denominator)]

    def is_right(size: int, point: CurvePoint) -> bool:
        has_degree = size % point.field.degree == 0 if curve.group.generators else size == point.field.degree
        return has_degree and polynomial in point.j_polynomials

    points = [exact_point(curve, orbit, partial(is_right, len(orbit))) for orbit in found]
    require(curve.group.generators or len(set(points)) == len(points), "distinct orbits give distinct points")
    return points


def _embedded(point: CurvePoint, field: BaseField[Any]) -> Iterator[CurvePoint]:
    """Each conjugate of a point that lies over the field."""
    if not isinstance(point.field, NumberField):
        yield replace(point, coordinates=tuple(map(field, point)), field=field)
    elif isinstance(field, NumberField) and field.degree % point.field.degree == 0:
        for root in roots_in(field.generator, point.field.polynomial):
            coordinates = (sum((c * root**k for k, c in enumerate(x.coefficients())), 0 * root) for x in point)
            yield replace(point, coordinates=tuple(coordinates), field=field)


def points_above(curve: Curve, j: Any, field: BaseField[Any]) -> list[CurvePoint]:
    """The points over the field that have j among their j-invariants.

    On a quotient, a point above such a one with this j is fixed by the Galois group too, unless j has CM.
    """
    (polynomial,) = minimal_polynomials([-j, field(1)], field)
    if discriminant := cm_discriminant(polynomial):
        candidates: list[CurvePoint] = cm_points(curve, discriminant, field.degree)
    elif _fails_modulo_a_prime(curve.group.level, j, field):
        candidates = []
    else:
        candidates = _points_without_cm(curve, polynomial, field.degree)
    points = dict.fromkeys(image for point in candidates for image in _embedded(point, field))
    return [p for p in points if sum(c * j**k for k, c in enumerate(j_coefficients(curve, p, field) or (1,))) == 0]
