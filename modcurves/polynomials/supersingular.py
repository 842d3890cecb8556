"""The supersingular polynomials: s_p on the j-line, and s⁺ on X₀(ℓ)⁺."""

from collections.abc import Sequence

from flint import fmpz_mpoly, fmpz_poly, fq_default, nmod_poly

from modcurves import limits
from modcurves.errors import require
from modcurves.fields.quadratic import quadratic_field
from modcurves.memory import require_memory
from modcurves.polynomials.classical import table_modulo
from modcurves.polynomials.footprints import factoring_bytes
from modcurves.validation import Integer, as_prime


def supersingular_polynomial(p: Integer) -> nmod_poly:
    """s_p = Π (x − j) over the supersingular j in characteristic p, as a truncated hypergeometric series.

    Its degree, about p/12, may be up to `limits.MAX_POLYNOMIAL_DEGREE`.

    >>> supersingular_polynomial(37)
    x^3 + 23*x^2 + 5*x + 11
    """
    p = as_prime(p, "p", 12 * limits.MAX_POLYNOMIAL_DEGREE, "s_p")
    x = nmod_poly([0, 1], p)
    if p < 5:
        return x
    require_memory(64 * (p // 12), f"s_p at p = {p}")
    # c_{k+1} = 1728·c_k·(A + k)(B + k)/(k + 1)², with 12A = first and 12B = first + 4.
    first = 1 if p % 4 == 1 else 7
    coefficients = [1]
    for k in range(p // 12):
        ratio = 12 * (first + 12 * k) * (first + 4 + 12 * k) * pow(k + 1, -2, p)
        coefficients.append(coefficients[-1] * ratio % p)
    result = nmod_poly(coefficients[::-1], p)
    if p % 3 == 2:
        result *= x
    return result * (x - 1728) if p % 4 == 3 else result


def supersingular_roots(p: int) -> list[fq_default]:
    """The roots of s_p in F_{p²}, in the order of a graph's vertices."""
    require_memory(factoring_bytes(p // 12), f"the roots of s_p at p = {p}")
    field = quadratic_field(p)
    return [j for j, _ in field.roots_of(list(map(int, supersingular_polynomial(p).coeffs())))]


def as_plus_prime(p: Integer, ell: int) -> int:
    """p as a prime at which s⁺ of level ℓ is within the limit."""
    return as_prime(p, "p", 12 * limits.MAX_POLYNOMIAL_DEGREE // (ell + 1), f"s⁺ at level {ell}")


def require_plus_memory(p: int, ell: int, factoring: bool = False) -> None:
    """Refuse an s⁺ that cannot fit. Its peak comes with the radical of a norm of degree (ℓ + 1)p/12."""
    needed = 360 * (ell + 1) * (p // 12)
    require_memory(max(needed, factoring_bytes(p // 12) if factoring else 0), f"s⁺ at level {ell} and p = {p}")


def require_points_memory(p: int, ell: int, coordinates: int) -> None:
    """Refuse a list of the supersingular points of X₀(ℓ)⁺ that cannot fit. There are about (ℓ + 1)p/24."""
    needed = (ell + 1) * (p // 24) * (200 + 130 * coordinates) + factoring_bytes(p // 12)
    require_memory(needed, f"the supersingular points at level {ell} and p = {p}")


def product(factors: Sequence[nmod_poly]) -> nmod_poly:
    """The product of one or more polynomials, by a balanced tree."""
    half = len(factors) // 2
    return product(factors[:half]) * product(factors[half:]) if half else factors[0]


def radical(polynomial: nmod_poly) -> nmod_poly:
    """The monic squarefree polynomial with the same roots. Multiplicities may be divisible by p."""
    return product([polynomial**0, *(factor for factor, _ in polynomial.factor_squarefree()[1])])


def count_quadratic_factors(polynomial: nmod_poly) -> int:
    """Of a squarefree polynomial that splits over F_{p²}. It does not factor, which would take far more memory.

    >>> count_quadratic_factors(supersingular_polynomial(37))
    1
    """
    p = polynomial.modulus()
    require_memory(600 * polynomial.degree(), "counting the quadratic factors")
    x = nmod_poly([0, 1], p) % polynomial
    frobenius = x.pow_mod(p, polynomial)
    require(frobenius.pow_mod(p, polynomial) == x, "the polynomial is squarefree and splits over F_{p²}")
    return (polynomial.degree() - polynomial.gcd(frobenius - x).degree()) // 2


def plus_from_quadratic(a: fmpz_poly, b: fmpz_poly, p: int) -> nmod_poly:
    """s⁺ where R_ℓ = x² − a(y)x + b(y): reduce s_p modulo R_ℓ by divide and conquer, and take the norm."""
    require_plus_memory(p, a.degree())
    trace, norm = nmod_poly(a, p), nmod_poly(b, p)
    zero = nmod_poly([], p)
    # Each pair (c, d) stands for c + d·x. Neighbours are joined with x^(2^k) = low + high·x.
    parts = [(zero + c, zero) for c in supersingular_polynomial(p).coeffs()]
    low, high = zero, zero + 1
    while len(parts) > 1:
        high_norm, shifted = high * norm, low + high * trace
        joined = [
            (c0 + c * low - d * high_norm, d0 + c * high + d * shifted)
            for (c0, d0), (c, d) in zip(parts[::2], parts[1::2], strict=False)
        ]
        parts = joined + parts[2 * len(joined) :]
        if len(parts) > 1:
            low, high = low * low - high * high_norm, high * (low + shifted)
    c, d = parts[0]
    return radical(c * (c + d * trace) + d * d * norm)


def plus_from_atkin(atkin: fmpz_mpoly, p: int) -> nmod_poly:
    """s⁺ = rad Res_x(R_ℓ, s_p) at any level, one irreducible factor of s_p at a time."""
    require_plus_memory(p, int(atkin.degrees()[1]) - 1, factoring=True)
    columns = [nmod_poly(row, p) for row in table_modulo(atkin, p)]
    resultants = []
    for factor, _ in supersingular_polynomial(p).factor()[1]:
        # Horner's rule modulo the factor, which has degree 1 or 2, leaves c + d·x.
        c = d = nmod_poly([], p)
        for column in reversed(columns):
            if factor.degree() == 1:
                c = column - c * factor[0]
            else:
                c, d = column - d * factor[0], c - d * factor[1]
        resultants.append(c if factor.degree() == 1 else c * (c - d * factor[1]) + d * d * factor[0])
    return radical(product(resultants))
