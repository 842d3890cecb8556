"""The groups whose curves we build: Γ₀(N) with a group W of Atkin–Lehner involutions, and Γ₁(N).

The involution w_Q belongs to an exact divisor Q of N, one prime to N/Q. A character of the group of all of
them is a bit mask, whose bit i is set if it is −1 on w_Q for the i-th prime power Q of N.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, prod
from typing import NamedTuple

from modcurves.arithmetic.primes import divisors, factorization, lifted_unit, units


def prime_powers(level: int) -> list[int]:
    """The prime powers that divide the level exactly, in the order of their primes."""
    return [p**e for p, e in factorization(level).items()]


def exact_divisors(level: int) -> list[int]:
    return [d for d in divisors(level) if gcd(d, level // d) == 1]


def star(exact_divisor: int, divisor: int) -> int:
    """Q∗d: w_Q·w_d is w_{Q∗d}, and w_Q takes a form in dτ to one in (Q∗d)τ.

    >>> star(6, 10), star(8, 2)
    (15, 4)
    """
    return exact_divisor * divisor // gcd(exact_divisor, divisor) ** 2


def generated(involutions: Iterable[int]) -> tuple[int, ...]:
    """Every Q in the group that these w_Q generate, ascending from 1."""
    found = {1}
    for q in involutions:
        found |= {star(q, other) for other in found}
    return tuple(sorted(found))


def character_value(character: int, level: int, exact_divisor: int) -> int:
    """The sign that a character gives to w_Q."""
    return prod(-1 for i, q in enumerate(prime_powers(level)) if character >> i & 1 and exact_divisor % q == 0)


def units_up_to_sign(modulus: int) -> list[int]:
    """One of each pair ±a of them, for n ≥ 2."""
    return [a for a in units(modulus) if 2 * a <= modulus]


class TatePoint(NamedTuple):
    """The point ζ^root·q^power on the Tate curve with parameter q^sides, where ζ = exp(2πi/N). It lies at a cusp."""

    sides: int
    power: int
    root: int

    @classmethod
    def after(cls, exact_divisor: int) -> TatePoint:
        """The image under w_Q of the point ζ with parameter q, which lies at ∞."""
        return cls(exact_divisor, 1, exact_divisor)


@dataclass(frozen=True)
class Group:
    """Γ₁(level) if `is_gamma1`, else Γ₀(level) with the w_Q for Q in `involutions`, a group that holds 1.

    >>> group = Group(105, generated([3, 35]))
    >>> group.name, group.index, len(group.cusps)
    ('X0(105)/w3,w35', Fraction(48, 1), 2)
    """

    level: int
    involutions: tuple[int, ...] = (1,)
    is_gamma1: bool = False

    @cached_property
    def generators(self) -> tuple[int, ...]:
        """The least Q that generate W."""
        found: list[int] = []
        for q in self.involutions:
            if q not in generated(found):
                found.append(q)
        return tuple(found)

    @property
    def name(self) -> str:
        base = f"X{int(self.is_gamma1)}({self.level})"
        if not self.generators:
            return base
        if self.generators == (self.level,):
            return base + "+"
        if list(self.involutions) == exact_divisors(self.level):
            return base + "*"
        return base + "/" + ",".join(f"w{q}" for q in self.generators)

    @cached_property
    def index(self) -> Fraction:
        """The area of the curve, over that of the j-line. A form of weight k has k·index/12 zeros."""
        primes = factorization(self.level)
        if self.is_gamma1:
            return Fraction(self.level**2, 2) * prod(1 - Fraction(1, p * p) for p in primes)
        return Fraction(self.level, len(self.involutions)) * prod(1 + Fraction(1, p) for p in primes)

    def zeros(self, weight: int) -> int:
        """The most zeros of a form of this weight, and so the degree of a quotient of two such forms."""
        return weight * self.index // 12

    def sturm_length(self, weight: int) -> int:
        """How many coefficients decide a form on which W acts by any one character."""
        return self.zeros(weight) + 1

    @cached_property
    def finest(self) -> Group:
        """The group with every involution, whose characters split the forms into small spaces."""
        return self if self.is_gamma1 else Group(self.level, tuple(exact_divisors(self.level)))

    @cached_property
    def characters(self) -> list[int]:
        """The characters of `finest` that are trivial on W."""
        masks = range(len(self.finest.involutions))
        return [c for c in masks if all(character_value(c, self.level, q) == 1 for q in self.generators)]

    @property
    def base(self) -> TatePoint:
        """Where q-series are taken: at ∞ for Γ₀(N), and for Γ₁(N) at the point q, which is rational."""
        return TatePoint.after(self.level if self.is_gamma1 else 1)

    def root_order(self, cusp: TatePoint) -> int:
        """The modulus to which `cusp.root` matters. The cusp is defined over that cyclotomic field."""
        order = self.level // cusp.sides
        return order if self.is_gamma1 else gcd(order, cusp.sides)

    def width(self, cusp: TatePoint) -> int:
        """The order of the pole of j at the cusp, on X₀(N) or X₁(N)."""
        return (
            cusp.sides if self.is_gamma1 and self.level > 4 else cusp.sides // gcd(cusp.sides, self.level // cusp.sides)
        )

    def cusp_of(self, point: TatePoint) -> frozenset[TatePoint]:
        """The cusp at which a Tate point lies, as the set of reduced Tate points that lie there."""
        sides, power, root = point
        order = self.root_order(point)
        if self.is_gamma1:
            return frozenset(TatePoint(sides, sign * power % sides, sign * root % order) for sign in (1, -1))
        return frozenset(self.moved(point, q) for q in self.involutions)

    def fraction(self, cusp: TatePoint) -> Fraction:
        """A cusp of Γ₀(N) as a rational number a/d, with d | N and the least a ≥ 0."""
        denominator, order = self.level // cusp.sides, self.root_order(cusp)
        return Fraction(lifted_unit(pow(cusp.root, -1, order), order, denominator) % denominator, denominator)

    def moved(self, cusp: TatePoint, exact_divisor: int) -> TatePoint:
        """The image of a cusp of Γ₀(N) under w_Q, reduced."""
        level, q, x = self.level, exact_divisor, self.fraction(cusp)
        last = pow(q, -1, level // q) or 1
        numerator = q * x.numerator + (q * last - 1) // (level // q) * x.denominator
        denominator = level * x.numerator + q * last * x.denominator
        common = gcd(numerator, denominator)
        divisor = gcd(denominator // common, level)
        order = gcd(divisor, level // divisor)
        return TatePoint(level // divisor, 1, pow(numerator // common * (denominator // common // divisor), -1, order))

    def conjugate(self, cusp: frozenset[TatePoint], exponent: int) -> frozenset[TatePoint]:
        """The image of a cusp under ζ ↦ ζ^exponent."""
        return self.cusp_of(min(cusp)._replace(root=min(cusp).root * exponent))

    @cached_property
    def cusps(self) -> list[frozenset[TatePoint]]:
        """Every cusp, with `base` first."""
        points = (
            TatePoint(sides, power, root)
            for sides in divisors(self.level)
            for power in (units(sides) if self.is_gamma1 else [1])
            for root in units(self.root_order(TatePoint(sides, 1, 1)))
        )
        return list(dict.fromkeys([self.cusp_of(self.base), *sorted(set(map(self.cusp_of, points)), key=min)]))
