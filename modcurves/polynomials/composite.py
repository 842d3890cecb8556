"""F_N modulo a prime at any level N, from q-expansions. At a prime level `root_polynomial` is quicker.

The roots of F_N(x, j(τ)) are the j((aτ + b)/d) with ad = N, 0 ≤ b < d and gcd(a, b, d) = 1. Those with one d belong to
one cusp of X₀(N), or to a set of conjugate cusps, and their product is a polynomial in x over Z((q)). So the steps are:

1. for each d, take the power sums of the reciprocals of its roots, which have no poles and so lose no precision;
2. turn them into that factor of F_N, by Newton's identities;
3. multiply the factors;
4. write each coefficient as a polynomial in j, by cancelling its poles.

F_N has degree ψ(N) in j, so q^ψ·F_N is a power series, and its terms through q^ψ decide. The factor with d = N costs
the most: about 2√N products of series with Nψ terms, and 3N²/2 with ψ terms.
"""

from math import gcd, prod
from typing import NamedTuple

from modcurves.arithmetic.primes import divisors, factorization
from modcurves.arithmetic.qexpansions import eisenstein_polynomial, euler_polynomial
from modcurves.errors import require
from modcurves.polynomials.power_sums import (
    ResidueRing,
    TableRows,
    Truncated,
    cancel_poles,
    integer_coefficients,
    powers,
    residue_ring,
    sections,
    series_from_power_sums,
    unit_of_root_of_j,
    working_modulus,
)
from modcurves.progress import track


class _Orbit(NamedTuple):
    """The roots j(ζu) with one d, where u = q^(a/d) and ζ = exp(2πib/d).

    Let r be the product of the primes that divide both a and d. The sum of ζⁿ over the b prime to r is 0 unless
    n = i·d/r, and is then d/r times Ramanujan's sum c_r(i). So the power sums are series in Q = u^(d/r) = q^(a/r).
    """

    #: The primes of r.
    primes: tuple[int, ...]
    #: d/r and a/r.
    spacing: int
    inflation: int

    def weight(self, i: int) -> int:
        """The sum of ζ^(i·spacing)."""
        return self.spacing * prod(-1 if i % prime else prime - 1 for prime in self.primes)

    @property
    def size(self) -> int:
        return self.weight(0)

    @property
    def pole(self) -> int:
        """The order in Q of the pole of the product of the roots."""
        return self.size // self.spacing

    def precision(self, length: int) -> int:
        """The terms in Q that leave `length` terms in q, after a division by Q^pole."""
        return (length - 1) // self.inflation + 1 + self.pole


def _orbits(level: int) -> list[_Orbit]:
    shared = {d: tuple(factorization(gcd(d, level // d))) for d in divisors(level)}
    return [_Orbit(primes, d // prod(primes), level // d // prod(primes)) for d, primes in shared.items()]


def classical_degree(level: int) -> int:
    """ψ(N) = N·Π (1 + 1/p), the degree of F_N in each variable.

    >>> [classical_degree(n) for n in (1, 4, 5, 60)]
    [1, 6, 6, 144]
    """
    return prod((p + 1) * p ** (e - 1) for p, e in factorization(level).items())


def composite_rows(level: int, p: int) -> TableRows:
    """The square table of F_N modulo any prime p.

    >>> composite_rows(4, 10007)[5]
    [1036, 1874, 8098, 2976, 10006, 0, 0]
    """
    length, orbits = classical_degree(level) + 1, _orbits(level)
    modulus = working_modulus(max(orbit.size for orbit in orbits), p)
    terms = max(orbit.spacing * orbit.precision(length) for orbit in orbits)
    reciprocal = _reciprocal_of_j(residue_ring(modulus), terms)
    factors = [_factor(orbit, reciprocal, length, p, modulus) for orbit in track(orbits, f"the factors of F_{level}")]

    ring = residue_ring(p)
    while len(factors) > 1:
        factors.sort(key=len, reverse=True)
        factors.append(_product(ring, factors.pop(), factors.pop()))
    basis = powers(unit_of_root_of_j(ring, 1, length), length - 1, length)
    rows = [cancel_poles(ring([0, *series]), basis, length, p) for series in factors[0]]
    require(level == 1 or rows == [list(column) for column in zip(*rows, strict=True)], f"F_{level} is symmetric")
    return rows


def second_row(level: int, p: int) -> list[int]:
    """The coefficient of x^(ψ−1) in F_N modulo p, at almost no cost. It has degree N in j.

    It is minus the sum of the roots, in which a pole survives only from an orbit with spacing 1.

    >>> second_row(4, 10007)
    [1036, 1874, 8098, 2976, 10006]
    """
    ring, length = residue_ring(p), level + 1
    series = [0] * length + [-744 * classical_degree(level)]
    for orbit in _orbits(level):
        if orbit.spacing == 1:
            series[length - orbit.inflation] -= orbit.weight(-1)
    return cancel_poles(ring(series), powers(unit_of_root_of_j(ring, 1, length), level, length), length, p)


def _reciprocal_of_j(ring: ResidueRing, precision: int) -> Truncated:
    """1/j = q·(Π (1 − qⁿ)⁸ / E₄)³."""
    inverse = ring(eisenstein_polynomial(4, precision)).inverse_series_trunc(precision)
    cube_root = ring(euler_polynomial(precision)).pow_trunc(8, precision).mul_low(inverse, precision)
    return cube_root.pow_trunc(3, precision).left_shift(1)


def _factor(orbit: _Orbit, reciprocal: Truncated, length: int, p: int, modulus: int) -> TableRows:
    """Q^pole·Π (x − root) modulo p and q^length: entry [i][n] belongs to x^i·qⁿ."""
    ring, precision = residue_ring(modulus), orbit.precision(length)
    sums = list(sections(ring, reciprocal, orbit.spacing, [(0, precision)] * (orbit.size + 1), "power sums"))
    weights = [orbit.weight(i) for i in range(precision)]
    if orbit.primes:
        sums = [ring([int(c) * w for c, w in zip(section.coeffs(), weights, strict=False)]) for section in sums]
    else:
        sums = [section * orbit.spacing for section in sums]
    # These are the coefficients of Π (1 − x/root). The last is ±Q^pole times a unit, and we divide by that unit.
    coefficients = series_from_power_sums(sums, precision, p, modulus)
    if modulus != p:
        coefficients = [residue_ring(p)(integer_coefficients(c, precision)) for c in coefficients]
    kept = precision - orbit.pole
    scale = coefficients[-1].right_shift(orbit.pole)
    require(int(scale[0]) in (1, p - 1), "the product of the roots starts with ±1")
    scale = scale.inverse_series_trunc(kept)
    rows = [[0] * length for _ in coefficients]
    for row, coefficient in zip(rows, coefficients, strict=True):
        row[:: orbit.inflation] = integer_coefficients(coefficient.mul_low(scale, kept), kept)
    return rows


def _product(ring: ResidueRing, first: TableRows, second: TableRows) -> TableRows:
    """The product of two polynomials in x over truncated series. Each is packed into one variable, with q = x^width."""
    width, length = len(first) + len(second) - 1, len(first[0])

    def packed(rows: TableRows) -> Truncated:
        coefficients = [0] * (width * length)
        for i, row in enumerate(rows):
            coefficients[i::width] = row
        return ring(coefficients)

    product = integer_coefficients(packed(first).mul_low(packed(second), width * length), width * length)
    return [product[i::width] for i in range(width)]
