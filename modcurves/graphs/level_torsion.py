"""From an ideal class to real torsion points: the basis of E[N] to which the matrices of the edges refer.

The start order acts on its curve E₀ by an isogeny i and Frobenius j. That gives a basis of E₀[N] on which each element
acts by its matrix. An element z of an ideal, whose degree m has only small prime powers, is the dual of an isogeny
from E₀ whose kernel we can write down, and which carries that basis to the ideal's curve. The route is that of Eriksen,
Panny, Sotáková and Veroni, Deuring for the people.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count, product
from math import gcd, prod
from typing import NamedTuple

import numpy as np

from modcurves import limits
from modcurves.arithmetic.primes import factorization, primes_between
from modcurves.elliptic.curve import EllipticCurve, isomorphisms_to
from modcurves.elliptic.from_kernel import steps_from_polynomial
from modcurves.elliptic.isogeny import Isogeny
from modcurves.elliptic.steps import IsogenyStep, Isomorphism, carried
from modcurves.elliptic.subgroups.torsion import descended_kernel
from modcurves.elliptic.twists import Equation
from modcurves.errors import LimitError, ProofError, require
from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.graphs.rings import shared_rings
from modcurves.isogeny.arguments import curve_for
from modcurves.quaternions.ideal_classes import IdealClasses
from modcurves.quaternions.splitting import OrderElement, split_order
from modcurves.subgroups.matrices import Matrix2, reduced, times
from modcurves.weierstrass.equation import AffinePoint
from modcurves.weierstrass.subgroups import subgroup_abscissas
from modcurves.weierstrass.torsion_basis import random_points, torsion_basis

Point = AffinePoint[Value]

#: Ever wider searches for z: the bound on its coordinates, and that on the degree over F_{p²} of its kernel's points.
_SEARCHES = ((2, 4), (4, 8), (7, 16), (12, 32), (20, 64))
_LARGEST_POWER = 256  # of a prime in its degree


def torsion_degree(p: int, n: int) -> int:
    """That of the field of E[n] over F_{p²}, where Frobenius is −p."""
    return next(k for k in count(1) if pow(-p, k, n) == 1 % n)


class Torsion(NamedTuple):
    """A basis of E₀[n], with the way into its field and the curve there."""

    way: Embedding[Value]
    curve: Equation
    basis: tuple[Point, ...]


def _combination(curve: Equation, coefficients: Sequence[int], points: Sequence[Point], modulus: int) -> Point:
    total = None
    for c, point in zip(coefficients, points, strict=True):
        total = curve.add(total, curve.multiply(int(c) % modulus, point))
    return total


class Realization:
    """The action of the start order on its curve. Get it from `realization`."""

    def __init__(self, p: int) -> None:
        self.p, self.order, self.field = p, split_order(p), quadratic_field(p)
        self.rings, self._start_bases = shared_rings(p), dict[int, Torsion]()
        self.start = curve_for(p, self.rings.j_of_ideal(self.order.lattice))
        self._numerators, denominator = self.order.basis.numer_denom()
        self._denominator, self._torsion = int(denominator), dict[int, Torsion]()
        for i, j in self._candidates():
            self._i, self._j = i, j
            if self._is_action() and self._has_our_sign():
                return
        raise ProofError("the start order acts on no curve with its j")

    def torsion(self, n: int) -> Torsion:
        if n not in self._torsion:
            way = self.field.of_degree(k := torsion_degree(self.p, n))
            curve = self.start._equation.mapped(way.up)
            basis = torsion_basis(curve, random_points(way.target, curve), ((-self.p) ** k - 1) ** 2, n)
            require(basis, "Frobenius is −p")
            self._torsion[n] = Torsion(way, curve, basis or ())
        return self._torsion[n]

    def _candidates(self) -> Iterator[tuple[Isogeny[EllipticCurve], Isogeny[EllipticCurve]]]:
        """An endomorphism with the degree of i, and an automorphism, which follows Frobenius in j unless p is 2."""
        start, degree = self.start, int(-self.order.lattice.algebra[0])
        endomorphisms = (
            f.then(back) for f in start.isogenies(degree) for back in isomorphisms_to(f.target, start._equation)
        )
        return product(endomorphisms, start.isomorphisms())

    def _apply_i(self, way: Embedding[Value], point: Point) -> Point:
        return carried(self._i._steps, point, way.up)

    def _apply_j(self, way: Embedding[Value], point: Point) -> Point:
        moved = point and (point[0] ** self.p, point[1] ** self.p) if self.p > 2 else point
        return carried(self._j._steps, moved, way.up)

    def _apply(self, x: Sequence[int], torsion: Torsion, point: Point, modulus: int) -> Point:
        """x times the order's denominator, at a point that the modulus kills."""
        way, numerators = torsion.way, np.array(self._numerators.tolist(), object)
        second = self._apply_j(way, point)
        images = point, self._apply_i(way, point), second, self._apply_i(way, second)
        return _combination(torsion.curve, np.array(x, object) @ numerators, images, modulus)

    def _is_action(self) -> bool:
        """The relations fail by endomorphisms of degree at most 4·max(a², b²), so a larger E[n] shows that."""
        a, b = (int(-x) for x in self.order.lattice.algebra)
        n = next(n for n in (abs((-self.p) ** k - 1) for k in count(1)) if n > 2 * max(a, b))
        way, curve, basis = self.torsion(n)
        for point in basis:
            first, second = self._apply_i(way, point), self._apply_j(way, point)
            sums = (
                (self._apply_i(way, first), curve.multiply(a, point)),
                (self._apply_j(way, second), curve.multiply(b, point)),
                (self._apply_i(way, second), self._apply_j(way, first)),
            )
            if any(curve.add(*pair) for pair in sums):
                return False
        small = self.torsion(n := self._separable_denominator())
        return not any(self._apply(x, small, point, n) for x in np.eye(4, dtype=int).tolist() for point in small.basis)

    def _separable_denominator(self) -> int:
        """At p there is only one maximal order."""
        return prod(r**e for r, e in factorization(self._denominator).items() if r != self.p)

    def _has_our_sign(self) -> bool:
        """−i gives the conjugate of every curve, so one outside F_p tells the two apart."""
        a, b = self.rings.vertices[-1].tolist()
        if b == 0:
            return True
        classes = IdealClasses(self.p, 3, 1)  # any level serves, and p is past 3
        steps = self._isogeny(*classes.basis(classes.add(self.rings.ideal((a, b)))), 1)[1]
        return self.field.pair(steps[-1].codomain.j) == (a, b)

    def _smooth_element(self, basis: list[OrderElement], norm: int, level: int) -> tuple[OrderElement, int]:
        """A z of an ideal, and its degree. That is prime to p, the level and the denominator."""
        gram = np.array([[self.order.pairing(x, y) // norm for y in basis] for x in basis])
        primes = [r for r in primes_between(2, _LARGEST_POWER) if gcd(r, self.p * level * self._denominator) == 1]
        for size, most in _SEARCHES:
            vectors = np.indices((2 * size + 1,) * 4).reshape(4, -1).T[: (2 * size + 1) ** 4 // 2] - size
            rest = (degrees := (vectors @ gram * vectors).sum(axis=1) // 2).copy()
            for r, e in product(primes, range(1, 9)):
                if r**e <= _LARGEST_POWER and torsion_degree(self.p, r**e) <= most:
                    rest[rest % r == 0] //= r
            if len(smooth := np.flatnonzero(rest == 1)):
                best = smooth[degrees[smooth].argmin()]  # the least is no multiple of another
                return list(vectors[best].astype(object) @ np.array(basis, object)), int(degrees[best])
        raise LimitError("no isogeny of smooth degree was found that leads to this vertex")

    def _isogeny(self, basis: list[OrderElement], norm: int, level: int) -> tuple[OrderElement, list[IsogenyStep]]:
        """A z, and the steps of its dual. The kernel is the image of E₀[m] under the z·b̄/norm."""
        z, degree = self._smooth_element(basis, norm, level)
        steps: list[IsogenyStep] = [Isomorphism.identity(self.field, self.start._equation)]
        for r, e in factorization(degree).items():
            way, curve, points = torsion = self.torsion(power := r**e)
            images = (
                self._apply(self.order.over(z, b, norm), torsion, point, power) for b in basis for point in points
            )
            point = carried(steps, next(image for image in images if curve.multiply(power // r, image)), way.up)
            roots = subgroup_abscissas(steps[-1].codomain.mapped(way.up), point, power)
            kernel = self.field.ring(descended_kernel(way, roots))
            steps += steps_from_polynomial(self.field, steps[-1].codomain, kernel)
        return z, steps

    def _start_basis(self, level: int) -> Torsion:
        """e₁₁·R and e₂₁·R for some R. Dividing by the denominator needs points of a higher order."""
        powers, extra = factorization(level), factorization(self._denominator)
        orders = {r: r ** (e + extra.get(r, 0)) for r, e in powers.items()}
        degree, larger = torsion_degree(self.p, level), torsion_degree(self.p, whole := prod(orders.values()))
        if 2 * degree > limits.MAX_TORSION_DEGREE:
            raise LimitError(
                f"E[{level}] lies over a field of degree {2 * degree}, past the limit of {limits.MAX_TORSION_DEGREE}; "
                "the graph itself needs none"
            )
        way = self.field.of_degree(degree)
        top = way.target.of_degree(larger // degree)
        both: Embedding[Value] = Embedding(self.field, top.target, top.up(way.up(self.field.gen)))
        curve = self.start._equation.mapped(both.up)
        points = torsion_basis(curve, random_points(top.target, curve), ((-self.p) ** larger - 1) ** 2, whole) or ()
        torsion, first, second = Torsion(both, curve, points), None, None
        for r, e in powers.items():
            upper, _, lower, _ = self.order.matrix_units(r, r**e)
            parts = (curve.multiply(whole // orders[r], point) for point in points)
            pairs = ([self._apply(x, torsion, part, orders[r]) for x in (upper, lower)] for part in parts)
            pair = next(pair for pair in pairs if curve.multiply(r ** (e - 1), pair[0]))
            first, second = curve.add(first, pair[0]), curve.add(second, pair[1])
        x, y, other_x, other_y = top.down([*(first or ()), *(second or ())]) or []
        return Torsion(way, self.start._equation.mapped(way.up), ((x, y), (other_x, other_y)))

    def start_basis(self, level: int) -> Torsion:
        if level not in self._start_bases:
            self._start_bases[level] = self._start_basis(level)
        return self._start_bases[level]

    def basis(self, j: Pair, level: int, coset: Matrix2) -> tuple[Embedding[Value], list[Point]]:
        """The basis of a vertex on the curve for j, with the way into its field."""
        (way, curve, start), classes = self.start_basis(level), IdealClasses(self.p, level, 1)
        basis, norm = classes.basis(classes.add(self.rings.ideal(j)))
        z, steps = self._isogeny(basis, norm, level)
        endings = Isomorphism.between(self.field, steps[-1].codomain, curve_for(self.p, j)._equation)
        require(endings, "an ideal leads to its j")
        inverse = pow(self.order.pairing(z, z) // (2 * norm), -1, level)
        a, b, c, d = reduced((inverse * x for x in times(classes.matrix(0, z), coset, level)), level)
        points = (_combination(curve, column, start, level) for column in ((a, c), (b, d)))
        return way, [carried([*steps, endings[0]], point, way.up) for point in points]


realization = lru_cache(maxsize=1)(Realization)
