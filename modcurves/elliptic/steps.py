"""The three kinds of map of which every isogeny is made: Vélu's of prime degree, an isomorphism, and Frobenius.

A step holds only integers, so it can be hashed and pickled.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from flint import fmpq, fq_default

from modcurves.arithmetic.local import Local, SeriesDigits
from modcurves.elliptic.subgroups import routes
from modcurves.elliptic.subgroups.jets import Polynomial
from modcurves.elliptic.twists import Change, Coefficients, Curve, changed, changes_between, coefficients_of, curve_of
from modcurves.errors import require
from modcurves.fields.field import FiniteField
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.isogeny.overfield import Overfield
from modcurves.weierstrass.division import DivisionValues
from modcurves.weierstrass.equation import Point, Weierstrass
from modcurves.weierstrass.kernels import VeluMap, kernel_polynomial, largest_divisor, proven_quotient, velu_map

#: Takes F_{p²} into the field of a point.
Embedding = Callable[[fq_default], fq_default]


class Formulas(NamedTuple):
    """(X, Y) ↦ (top/bottom, (stretch·Y + shift)/under), with polynomials in X."""

    top: Polynomial
    bottom: Polynomial
    stretch: Polynomial
    shift: Polynomial
    under: Polynomial


@lru_cache(maxsize=8)
def _base_field(p: int) -> FiniteField:
    return FiniteField(quadratic_field(p).context)


@dataclass(frozen=True)
class Step(ABC):
    p: int
    domain: Coefficients
    codomain: Coefficients
    degree: int

    @property
    @abstractmethod
    def scale(self) -> fq_default:
        """The c for which the codomain's invariant differential pulls back to c times the domain's."""

    @abstractmethod
    def formulas(self) -> Formulas: ...

    @abstractmethod
    def dual(self) -> tuple[Step, ...]:
        """Steps whose product, after this one, is multiplication by the degree."""

    def image(self, point: Point[fq_default], embed: Embedding | None = None) -> Point[fq_default]:
        """The image of a point over F_{p²}, or over a field that `embed` reaches."""
        if point is None:
            return None
        x, y = point
        top, bottom, stretch, shift, under = (_value(f, x, embed) for f in self.formulas())
        return None if bottom == 0 else (top / bottom, (stretch * y + shift) / under)


def _value(f: Polynomial, x: fq_default, embed: Embedding | None) -> Any:
    if embed is None:
        return f(x)
    total = 0 * x
    for coefficient in reversed(f.coeffs()):
        total = total * x + embed(coefficient)
    return total


@dataclass(frozen=True)
class Isomorphism(Step):
    change: tuple[Pair, ...]

    @classmethod
    def of(cls, p: int, curve: Curve, change: Change) -> Isomorphism:
        ends = (coefficients_of(p, each) for each in (curve, changed(curve, change)))
        return cls(p, next(ends), next(ends), 1, tuple(map(quadratic_field(p).pair, change)))

    @property
    def scale(self) -> fq_default:
        return quadratic_field(self.p)(*self.change[0])

    def formulas(self) -> Formulas:
        field = quadratic_field(self.p)
        (u, r, s, t), ring = (field(*x) for x in self.change), field.polynomials
        return Formulas(ring([-r, 1]), ring(u * u), ring(1), ring([r * s - t, -s]), ring(u**3))

    def dual(self) -> tuple[Step, ...]:
        u, r, s, t = (quadratic_field(self.p)(*x) for x in self.change)
        inverse = 1 / u, -r / (u * u), -s / u, (r * s - t) / u**3
        return (Isomorphism.of(self.p, curve_of(self.p, self.codomain), inverse),)


@dataclass(frozen=True)
class Velu(Step):
    """A separable isogeny of prime degree that keeps the differential, a₁, a₂ and a₃."""

    kernel: tuple[Pair, ...]

    @classmethod
    def proven(cls, p: int, curve: Curve, ell: int, kernel: list[fq_default]) -> Velu:
        image = proven_quotient(curve, kernel, ell, _base_field(p))
        return cls(
            p, coefficients_of(p, curve), coefficients_of(p, image), ell, tuple(map(quadratic_field(p).pair, kernel))
        )

    @property
    def scale(self) -> fq_default:
        return quadratic_field(self.p)(1)

    def formulas(self) -> Formulas:
        return _velu_formulas(self)

    def dual(self) -> tuple[Step, ...]:
        p, ell, curve, image = self.p, self.degree, curve_of(self.p, self.domain), curve_of(self.p, self.codomain)
        if ell == p:
            frobenius = Frobenius.of(p, image)
            return frobenius, _closing(self, frobenius)
        back = Velu.proven(p, image, ell, self.dual_kernel())
        # Both maps keep the constant term of X at infinity, while [ℓ] divides 12X + b₂ by ℓ² and 2Y + a₁X + a₃ by ℓ³.
        one = self.scale
        fractions = fmpq(ell * ell - 1, 12), fmpq(ell - 1, 2), fmpq(ell**3 - 1, 2), fmpq(ell * ell - 1, 24)
        twelfth, half, lower, mixed = (one * c.p / (one * c.q) for c in fractions)
        change = one * ell, curve.b2 * twelfth, curve.a1 * half, curve.a3 * lower - curve.a1 * curve.b2 * mixed
        last = Isomorphism.of(p, curve_of(p, back.codomain), change)
        require(last.codomain == self.domain, "the dual returns to the domain")
        return back, last

    def dual_kernel(self) -> list[fq_default]:
        """The kernel polynomial of the dual, for ℓ ≠ p."""
        field, ell = quadratic_field(self.p), self.degree
        curve, image, total = curve_of(self.p, self.domain), curve_of(self.p, self.codomain), -field(*self.kernel[-2])
        if ell == 2:
            return [curve.b2 / 4 + 2 * total, field(1)]
        if self.p <= largest_divisor(ell):
            return _dual_kernel_by_division(self, curve)
        trace = -ell * (24 * total + (ell - 1) * curve.b2)
        return kernel_polynomial((image.b2, image.b4, image.b6), ell**4 * curve.c4, ell**6 * curve.c6, ell, trace)


@lru_cache(maxsize=16)
def _velu_formulas(step: Velu) -> Formulas:
    field = quadratic_field(step.p)
    kernel = [field(*c) for c in step.kernel]
    found: VeluMap = velu_map(curve_of(step.p, step.domain), kernel, _base_field(step.p))
    return Formulas(*found[1:], found.bottom * field.polynomials(kernel))


def _dual_kernel_by_division(step: Velu, curve: Curve) -> list[fq_default]:
    """In any characteristic but ℓ, from ψ_ℓ = ℓ·h^ℓ·ĥ(I). Its first terms at infinity are enough."""
    field, ell, length = quadratic_field(step.p), step.degree, len(step.kernel)
    digits: SeriesDigits[fq_default] = SeriesDigits(field.polynomials(1))

    def at_infinity(f: Polynomial) -> Any:  # as a series in 1/X
        return Local(digits, f.reverse() if f.degree() > 0 else f, length - f.degree(), -f.degree())

    formulas, kernel = step.formulas(), at_infinity(field.polynomials([field(*c) for c in step.kernel]))
    constants = Weierstrass(*(Local(digits, field.polynomials(a), length) for a in curve))
    rest = DivisionValues(constants, at_infinity(field.polynomials([0, 1])))(ell) / (kernel**ell * ell)
    inverse, found = at_infinity(formulas.bottom) / at_infinity(formulas.top), []
    rest *= inverse ** (length - 1)
    for _ in range(length):
        require(rest.precision > 0 <= rest.valuation, "the division polynomial is known far enough")
        found.append(rest.digit(0))
        rest = (rest - found[-1]) / inverse
    return found[::-1]


@dataclass(frozen=True)
class Frobenius(Step):
    """(X, Y) ↦ (X^p, Y^p), from an ordinary curve."""

    @classmethod
    def of(cls, p: int, curve: Curve) -> Frobenius:
        return cls(p, coefficients_of(p, curve), coefficients_of(p, Weierstrass(*(a**p for a in curve))), p)

    @property
    def scale(self) -> fq_default:
        return quadratic_field(self.p)(0)

    def formulas(self) -> Formulas:
        ring, (a1, a2, a3, a4, a6) = quadratic_field(self.p).polynomials, curve_of(self.p, self.domain)
        line, right, stretch, shift = ring([a3, a1]), ring([a6, a4, a2, 1]), ring(1), ring(0)
        for _ in range(self.p - 1):
            stretch, shift = shift - stretch * line, stretch * right
        return Formulas(ring([0, 1]) ** self.p, ring(1), stretch, shift, ring(1))

    def image(self, point: Point[fq_default], embed: Embedding | None = None) -> Point[fq_default]:
        return point and (point[0].frobenius(), point[1].frobenius())

    def dual(self) -> tuple[Step, ...]:
        p, image = self.p, curve_of(self.p, self.codomain)
        (kernel,) = routes.kernels(p, image, p, 2)
        step = Velu.proven(p, image, p, kernel)
        return step, _closing(self, step)


def _closing(first: Step, second: Step) -> Isomorphism:
    """The isomorphism that makes two steps of degree p multiplication by p, if they are that but for one.

    Any other differs from it on all but at most 4p² points, so a few points over F_{p⁸} rule it out.
    """
    p, field = first.p, Overfield(first.p, 8)
    start, end = curve_of(p, first.domain), curve_of(p, second.codomain)
    above, candidates = (
        field.curve(start),
        [Isomorphism.of(p, end, change) for change in changes_between(p, end, start)],
    )
    while len(candidates) > 1:
        point = field.random_point(above)
        image = second.image(first.image(point, field.up), field.up)
        candidates = [step for step in candidates if step.image(image, field.up) == above.multiply(p, point)]
    require(candidates, "Frobenius and the quotient by the points of order p are dual")
    return candidates[0]
