"""q-expansions of the modular forms of level one and of newforms, from their definitions."""

from collections.abc import Callable
from itertools import count

from flint import fmpq, fmpz, fmpz_poly

from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.series import Series
from modcurves.progress import track


def eisenstein_polynomial(weight: int, precision: int) -> fmpz_poly:
    """E_k = 1 − (2k/B_k) Σ σ_{k−1}(n) qⁿ modulo q^precision, for k = 2, 4, 6.

    >>> eisenstein_polynomial(4, 3).coeffs()
    [1, 240, 2160]
    """
    factor = (-2 * weight / fmpq.bernoulli(weight)).p
    return fmpz_poly([fmpz(1), *(factor * fmpz(n).divisor_sigma(weight - 1) for n in range(1, precision))])


def euler_polynomial(precision: int) -> fmpz_poly:
    """Π (1 − qⁿ) modulo q^precision, by the pentagonal number theorem."""
    terms = [0] * precision
    for k in count():
        if k * (3 * k - 1) // 2 >= precision:
            break
        for exponent in (k * (3 * k - 1) // 2, k * (3 * k + 1) // 2):
            if exponent < precision:
                terms[exponent] = (-1) ** k
    return fmpz_poly(terms)


def eisenstein(weight: int, precision: int, ell: int = 1) -> Series:
    """E_k(q^ℓ) + O(q^precision)."""
    return Series(eisenstein_polynomial(weight, precision // ell + 1).inflate(ell), precision)


def j_series(precision: int, ell: int = 1) -> Series:
    """j(q^ℓ) + O(q^precision).

    >>> j_series(2).coefficients(-1, 2)
    [1, 744, 196884]
    """
    length = precision // ell + 2
    discriminant = Series(euler_polynomial(length).pow_trunc(24, length), length + 1, 1)
    return (eisenstein(4, length) ** 3 / discriminant).inflated(ell).truncated(precision)


def eta_product(ell: int, weight: int, precision: int) -> Series:
    """(η(τ)η(ℓτ))^weight + O(q^precision), where 24 divides weight·(ℓ + 1)."""
    product = euler_polynomial(precision).mul_low(euler_polynomial(precision // ell + 1).inflate(ell), precision)
    return Series(product.pow_trunc(weight, precision), precision, weight * (ell + 1) // 24)


def newform_coefficients(terms: int, at_prime: Callable[[int], int], level: int) -> list[int]:
    """a₁, a₂, … of a newform of weight 2 on Γ₀(level), from those at the primes, by its Euler product.

    >>> newform_coefficients(6, {2: -2, 3: -1, 5: 1}.get, 11)
    [1, -2, -1, 2, 1, 2]
    """
    found = [0, 1]
    for n in track(range(2, terms + 1), "the coefficients"):
        p = min(factorization(n))
        lower = p * found[n // p**2] if n % p**2 == 0 and level % p else 0
        found.append(at_prime(p) if n == p else found[p] * found[n // p] - lower)
    return found[1:]
