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

from modcurves import limits
from modcurves.arithmetic.newton import from_power_sums
from modcurves.arithmetic.primes import divisors, factorization
from modcurves.arithmetic.qexpansions import eisenstein_polynomial
from modcurves.errors import InputError, LimitError, require
from modcurves.fields.context import Univariate, Value
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.fields.pairs import as_element
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.fields.reading import as_elements
from modcurves.memory import require_memory
from modcurves.notation.lists import Written
from modcurves.polynomials.classical import classical_polynomial, table_of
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
from modcurves.validation import Integer, as_integer, brief, integer_or_none, is_prime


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

    def convolve(first: Sequence[Pair], second: Sequence[Pair]) -> Pair:
        plain = mixed = both = 0
        for (a, b), (c, d) in zip(first, reversed(second), strict=True):
            plain, mixed, both = plain + a * c, mixed + a * d + b * c, both + b * d
        return plain + both * square[0], mixed + both * square[1]

    def divide(total: Pair, n: int) -> Pair:
        (u, v), p_part = total, gcd(n, modulus)
        factor = pow(n // p_part, -1, modulus)
        return u % modulus // p_part * factor % modulus, v % modulus // p_part * factor % modulus

    return from_power_sums(sums[1:], (1, 0), convolve, divide)


def _from_whole(level: int, field: Field, j: Value, count: int) -> list[Univariate]:
    """`taylor_coefficients` from the whole of F_N, within the limits of that."""
    whole: Univariate = classical_polynomial(level, field.characteristic or None)
    return taylor_in_j([field.ring(list(column)) for column in zip(*table_of(whole), strict=True)], j, count)


def taylor_in_j(columns: Sequence[Univariate], j: Value, count: int) -> list[Univariate]:
    """The first coefficients in δ of Σ columns[k]·(j + δ)^k, by Horner's rule."""
    found = [0 * columns[0]] * count
    for column in reversed(columns):
        found = [same * j + lower for same, lower in zip(found, [column, *found], strict=False)]
    return found


def taylor_coefficients(level: int, field: Field, j: Value, count: int) -> list[Univariate]:
    """The coefficients of 1, δ, …, δ^(count − 1) in F_N(j + δ, ·). More than one needs p > ψ(N) and p ≥ count."""
    p, degree = field.characteristic, classical_degree(level)
    if not isinstance(field, FiniteField) or field.degree > 2:
        return _from_whole(level, field, j, count)
    constant, linear, *_ = map(int, (*field.modulus, 0, 0))
    modulus, square = working_modulus(degree, p), (_least(-constant, p), _least(-linear, p))
    length, what = level * degree + 1, f"F_{level}(j, ·) modulo a prime of {p.bit_length()} bits"
    require_memory(specialized_bytes(length, modulus), what)

    def element(pair: Pair) -> Value:
        return field.from_coefficients(pair[: field.degree])

    with task(what, count + 1) as report:
        sums = []
        for done, faber in zip(range(count), _faber_series(field.pair(j), square, modulus, length), strict=False):
            sums.append(_neighbor_sums(faber, level, degree))
            report(done + 1)
        # The series in q of each power of δ. As G = exp(L) has G′ = L′·G in δ, each follows from the earlier ones.
        series = [field.ring(list(map(element, _exponential(sums[0], square, p, modulus))))]
        logarithms = [field.ring([element(s) / -(k or 1) for k, s in enumerate(row)]) for row in sums[1:]]
        for k in range(1, count):
            terms = (series[k - i].mul_low(logarithms[i - 1], degree + 1) * i for i in range(1, k + 1))
            series.append(sum(terms) * (field.one / k))
        basis = powers(unit_of_root_of_j(residue_ring(p), 1, degree + 1), degree, degree + 1)
        return [_in_j(each, basis, field) for each in series]


def _least(n: int, p: int) -> int:
    return (n + p // 2) % p - p // 2


def _in_j(series: Univariate, basis: Sequence[Truncated], field: Field) -> Univariate:
    """The polynomial in j(q) that is series/q^degree, where `basis` holds the powers of q·j(q) up to that degree."""
    p, length = field.characteristic, len(basis)
    columns = zip(*(field.coefficients(series[k]) for k in range(length)), strict=True)
    parts = (cancel_poles(residue_ring(p)([0, *column]), basis, length, p) for column in columns)
    return field.ring([field.from_coefficients(list(map(int, each))) for each in zip(*parts, strict=True)])


def classical_polynomial_at(p: object, ell: Integer, j: object) -> list[Value]:
    """F_N(x, j) at the level N = `ell`: monic in x, as its coefficients with the constant first.

    For a prime p they are pairs (a, b) = a + b·z in F_{p²}. In place of p give any field, or 0 for Q or the number
    field of j, and they are its elements. Over F_p and F_{p²} it never computes the whole of F_N, and N may reach
    `limits.MAX_LEVEL`. Over any other field it does, within the limits of `classical_polynomial`.

    >>> classical_polynomial_at(103, 2, 24)    # (x − 23)(x − 24)²
    [(39, 0), (32, 0), (32, 0), (1, 0)]
    >>> classical_polynomial_at(0, 2, 0)    # (x − 54000)³
    [-157464000000000, 8748000000, -162000, 1]
    """
    level = as_integer(ell, "the level", minimum=1)
    if level > limits.MAX_LEVEL:
        raise LimitError(f"N = {brief(level)} is past the limit of {limits.MAX_LEVEL} for F_N(j, ·)")
    size = integer_or_none(p, "p")
    if in_pairs := size is not None and is_prime(size):
        field: Field = (ours := quadratic_field(size or 0))
        value = ours.from_pair(*as_element(j, ours.characteristic))
    else:
        (value,), field = as_elements(Written([j]), None if size == 0 else p, ["j"])
        if size == 0 and field.characteristic:
            raise InputError(f"j lies in {brief(field)}, but p is 0")
    (polynomial,) = taylor_coefficients(level, field, value, 1)
    require(polynomial.degree() == classical_degree(level), "F_N has degree ψ(N)")
    return list(map(ours.pair if in_pairs else field.public, polynomial.coeffs()))
