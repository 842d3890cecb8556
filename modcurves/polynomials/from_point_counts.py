"""The trace and the class polynomials from point counts, as the paper's §4.4 proposes."""

from collections.abc import Callable
from itertools import count
from math import isqrt, log, prod

from flint import arb, fmpz_poly, nmod_poly

from modcurves import limits
from modcurves.arithmetic.class_numbers import weighted_class_sum
from modcurves.arithmetic.primes import crt, factorization, kronecker
from modcurves.errors import require
from modcurves.polynomials.class_polynomials import as_orders, support
from modcurves.polynomials.trace import trace_from_hurwitz_numbers
from modcurves.progress import task
from modcurves.validation import Integer, as_distinct_primes, is_prime
from modcurves.weierstrass.point_counts import TraceTable, class_numbers_from_point_counts, point_counts


def trace_from_point_counts(p: Integer, ell: Integer) -> int:
    """`trace(p, ℓ)`, with its class numbers read from the curves over F_ℓ.

    >>> trace_from_point_counts(11, 2)
    1
    """
    p, ell = as_distinct_primes(p, ell)
    numbers = class_numbers_from_point_counts(ell)
    return trace_from_hurwitz_numbers(p, ell, [weighted_class_sum(d, m, numbers[d]) for d, m in support(ell)])


def _leading_coefficients(discriminant: int) -> list[int]:
    """The a of every reduced form of this discriminant, primitive or not: one for each root of H_{d,m}."""
    return [
        a
        for a in range(1, isqrt(-discriminant // 3) + 1)
        for b in range(1 - a, a + 1)
        if (b * b - discriminant) % (4 * a) == 0 and b * b - discriminant >= 4 * a * (a + (b < 0))
    ]


def class_polynomial_by_crt(
    d: Integer, m: Integer = 1, counts: Callable[[int], TraceTable] = point_counts
) -> fmpz_poly:
    """`class_polynomial(d, m)`, rebuilt by the Chinese remainder theorem from its roots over primes ℓ.

    `counts` gives the table of a prime; a `PointCountTable` serves. |d·m²| may be up to `limits.MAX_CRT_DISCRIMINANT`.

    >>> class_polynomial_by_crt(-7), class_polynomial_by_crt(-12)
    (x + 3375, x + (-54000))
    """
    d, conductors = as_orders(d, m, limits.MAX_CRT_DISCRIMINANT)
    conductor = max(conductors)
    polynomial = _of_all_orders(d * conductor**2, counts)
    if len(conductors) == 1:  # point counts do not tell an order from the larger ones, so we divide those out
        for q in factorization(conductor):
            polynomial //= polynomial.gcd(_of_all_orders(d * (conductor // q) ** 2, counts))
    return polynomial


def _of_all_orders(discriminant: int, counts: Callable[[int], TraceTable]) -> fmpz_poly:
    """H_{d,m} for this d·m², from the primes ℓ with s² − 4ℓ = d·m².

    A coefficient is at most Π (1 + |j|) over the roots. For a reduced form, |j − 1/q| is at most the sum of the other
    terms of j's series at |q| = exp(−π√3), which is j(i√3/2) − exp(π√3) < 2079.
    """
    forms = _leading_coefficients(discriminant)
    bound = 2 * prod(((arb.pi() * arb(-discriminant).sqrt() / a).exp() + 2080 for a in forms), start=arb(1))
    # No odd prime has s² − 4ℓ ≡ 1 mod 8. We then take twice the conductor, and keep the curves with
    # all their points of order 2, which are those whose discriminant, and so j − 1728, is a square.
    doubled = discriminant % 8 == 1
    primes: list[int] = []
    residues = []
    with task("point counts", int(float(bound.log()) / log(2)) + 1) as report:
        for s in count(1):
            ell, remainder = divmod(s * s - discriminant * (4 if doubled else 1), 4)
            if remainder or ell < 5 or s % ell == 0 or not is_prime(ell):
                continue
            roots = [j for j in counts(ell)[s] if not doubled or kronecker(j - 1728, ell) == 1]
            require(len(roots) == len(forms), "the point counts give every root")
            polynomial = prod((nmod_poly([-j, 1], ell) for j in roots), start=nmod_poly([1], ell))
            residues.append([int(c) for c in polynomial.coeffs()])
            primes.append(ell)
            report(prod(primes).bit_length())
            if prod(primes) > bound:  # true only if it holds for the whole interval
                break
    return fmpz_poly(crt(residues, primes))
