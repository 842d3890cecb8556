"""F_N(j, ·) modulo p at one j in F_{p²}, from a single quotient of series, with no whole polynomial.

Let j_n be the polynomial in j that is q⁻ⁿ + O(q). Asai, Kaneko and Ninomiya's two generating functions are

    Σ j_n(j₀)·qⁿ = E₁₄/(E₄³ − j₀Δ),        j(q) − j₀ = q⁻¹·exp(−Σ j_n(j₀)·qⁿ/n).

The sum of j_k over the quotients by all subgroups of order n is Σ d·j_{nk/d²}, over d | (n, k). So the first series,
to N·ψ(N) terms, gives the sums of the j_k over the neighbours of j₀, and the second turns those into F_N(j₀, j(q)).
Its time and memory are those of a few products of series with N·ψ(N) terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import gcd, prod
from typing import Any

from flint import fq_default_poly

from modcurves import limits
from modcurves.arithmetic.primes import divisors, factorization
from modcurves.arithmetic.qexpansions import eisenstein_polynomial
from modcurves.errors import LimitError, require
from modcurves.fields.field_model import as_element
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.memory import require_memory
from modcurves.polynomials.composite import classical_degree
from modcurves.polynomials.footprints import specialized_bytes
from modcurves.polynomials.power_sums import (
    Truncated,
    cancel_poles,
    powers,
    residue_ring,
    unit_of_root_of_j,
    working_modulus,
)
from modcurves.progress import task
from modcurves.validation import Integer, as_integer, as_prime, brief


@dataclass(frozen=True)
class _Series:
    """u + v·z modulo q^length, over Z/p^e, where z² = square[0] + square[1]·z."""

    u: Truncated
    v: Truncated
    square: Pair
    length: int

    def __mul__(self, other: _Series) -> _Series:
        n, (constant, linear) = self.length, self.square
        plain, both = self.u.mul_low(other.u, n), self.v.mul_low(other.v, n)
        if both == 0:  # a product with 0 costs nothing
            mixed = self.u.mul_low(other.v, n) + self.v.mul_low(other.u, n)
        else:
            mixed = (self.u + self.v).mul_low(other.u + other.v, n) - plain - both
        return replace(self, u=plain + both * constant, v=mixed + both * linear)

    def inverse(self) -> _Series:
        """For a series that starts with 1."""
        if self.v == 0:
            return replace(self, u=self.u.inverse_series_trunc(self.length))
        n, (constant, linear) = self.length, self.square
        conjugate = replace(self, u=self.u + self.v * linear, v=-self.v)
        norm = self.u.mul_low(conjugate.u, n) - self.v.mul_low(self.v, n) * constant
        return conjugate * replace(self, u=norm.inverse_series_trunc(n), v=0 * norm)


def _faber_series(j: Pair, square: Pair, modulus: int, length: int) -> Iterator[_Series]:
    """The coefficients of 1, δ, δ², … in Σ j_n(j + δ)·qⁿ."""
    ring = residue_ring(modulus)
    e4, e6 = (eisenstein_polynomial(weight, length) for weight in (4, 6))
    e8 = e4.mul_low(e4, length)
    cube = e4.mul_low(e8, length)
    delta, top = ring((cube - e6.mul_low(e6, length)) / 1728), ring(e8.mul_low(e6, length))
    bottom = _Series(ring(cube) - delta * j[0], -delta * j[1], square, length)
    del e4, e6, e8, cube
    inverse = bottom.inverse()
    term = inverse * replace(bottom, u=top, v=ring([]))
    yield term
    ratio = inverse * replace(bottom, u=delta, v=ring([]))
    while True:
        yield (term := term * ratio)


def _neighbor_sums(faber: _Series, level: int, degree: int) -> list[Pair]:
    """For k ≤ degree, the sum of j_k over the cyclic neighbours, by Möbius inversion. The entry at 0 is 0."""
    roots = [r for r in divisors(prod(factorization(level))) if level % (r * r) == 0]
    signs = {level // (r * r): (-1) ** len(factorization(r)) for r in roots}
    found = [(0, 0)]
    for k in range(1, degree + 1):
        terms = [(sign * d, n * k // (d * d)) for n, sign in signs.items() for d in divisors(gcd(n, k))]
        u, v = (sum(weight * int(part[index]) for weight, index in terms) for part in (faber.u, faber.v))
        found.append((u, v))
    return found


def _exponential(sums: Sequence[Pair], square: Pair, p: int, modulus: int) -> list[Pair]:
    """exp(−Σ sums[k]·q^k/k) by Newton's identities. It is right modulo p: see `working_modulus`."""
    found = [(1, 0)]
    for k in range(1, len(sums)):
        plain = mixed = both = 0
        for (a, b), (c, d) in zip(found, sums[k:0:-1], strict=True):
            plain, mixed, both = plain + a * c, mixed + a * d + b * c, both + b * d
        p_part = gcd(k, modulus)
        factor = -pow(k // p_part, -1, modulus)
        u, v = plain + both * square[0], mixed + both * square[1]
        found.append((u % modulus // p_part * factor % modulus, v % modulus // p_part * factor % modulus))
    return found


def taylor_coefficients(level: int, p: int, j: Pair, count: int) -> list[fq_default_poly]:
    """The coefficients of 1, δ, …, δ^(count − 1) in F_N(j + δ, ·). More than one needs p > ψ(N) and p ≥ count."""
    field, degree = quadratic_field(p), classical_degree(level)
    modulus, square = working_modulus(degree, p), (-int(field.modulus[0]), -int(field.modulus[1]))
    length, what = level * degree + 1, f"F_{level}(j, ·) modulo a prime of {p.bit_length()} bits"
    require_memory(specialized_bytes(length, modulus), what)
    with task(what, count + 1) as report:
        sums = []
        for done, faber in zip(range(count), _faber_series(j, square, modulus, length), strict=False):
            sums.append(_neighbor_sums(faber, level, degree))
            report(done + 1)
        # The series in q of each power of δ. As G = exp(L) has G′ = L′·G in δ, each follows from the earlier ones.
        series: list[Any] = [field.polynomials([field(*c) for c in _exponential(sums[0], square, p, modulus)])]
        logarithms = [field.polynomials([field(*s) / -(k or 1) for k, s in enumerate(row)]) for row in sums[1:]]
        for k in range(1, count):
            terms = (series[k - i].mul_low(logarithms[i - 1], degree + 1) * i for i in range(1, k + 1))
            series.append(sum(terms) * (1 / field(k)))
        basis = powers(unit_of_root_of_j(residue_ring(p), 1, degree + 1), degree, degree + 1)
        return [_in_j(field.polynomials(each), basis, p) for each in series]


def _in_j(series: fq_default_poly, basis: Sequence[Truncated], p: int) -> fq_default_poly:
    """The polynomial in j(q) that is series/q^degree, where `basis` holds the powers of q·j(q) up to that degree."""
    field, length = quadratic_field(p), len(basis)
    pairs = [field.pair(series[k]) for k in range(length)]
    u, v = (cancel_poles(residue_ring(p)([0, *part]), basis, length, p) for part in zip(*pairs, strict=True))
    polynomial: fq_default_poly = field.polynomials(list(map(field, u, v)))
    return polynomial


def classical_polynomial_at(p: Integer, ell: Integer, j: object) -> list[Pair]:
    """F_N(x, j) over F_{p²} at the level N = `ell`: monic in x, as pairs (a, b) = a + b·z with the constant first.

    N is any number up to `limits.MAX_LEVEL`, and p any prime. It never computes the whole of F_N.

    >>> classical_polynomial_at(103, 2, 24)    # (x − 23)(x − 24)²
    [(39, 0), (32, 0), (32, 0), (1, 0)]
    """
    prime, level = as_prime(p, "p"), as_integer(ell, "the level", minimum=1)
    if level > limits.MAX_LEVEL:
        raise LimitError(f"N = {brief(level)} is past the limit of {limits.MAX_LEVEL} for F_N(j, ·)")
    (polynomial,) = taylor_coefficients(level, prime, as_element(j, prime), 1)
    require(polynomial.degree() == classical_degree(level), "F_N has degree ψ(N)")
    return list(map(quadratic_field(prime).pair, polynomial.coeffs()))
