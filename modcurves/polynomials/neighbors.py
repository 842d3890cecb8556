"""The neighbours of a j-invariant in F_{p²}, from the whole of F_ℓ modulo p."""

from functools import lru_cache

from flint import fmpz_mod_poly, fq_default, nmod_poly

from modcurves.fields.quadratic import quadratic_field
from modcurves.polynomials.classical import classical_rows


@lru_cache(maxsize=8)
def _classical(ell: int, p: int) -> list[nmod_poly | fmpz_mod_poly]:
    """The coefficients of 1, x, x², … in F_ℓ, as polynomials in j over F_p."""
    return [quadratic_field(p).prime_polynomial(row) for row in classical_rows(ell, p)]


def coefficients_at(j: fq_default, ell: int, p: int) -> list[fq_default]:
    """F_ℓ(·, j). A polynomial over F_p has the same value at j as its remainder by the polynomial of j."""
    field = quadratic_field(p)
    modulus = field.prime_polynomial([j.norm(), -j.trace(), 1])
    remainders = (row % modulus for row in _classical(ell, p))
    return [j * int(remainder[1]) + int(remainder[0]) for remainder in remainders]


def onward(j: fq_default, previous: fq_default | None, ell: int, p: int) -> list[fq_default]:
    """The ℓ-neighbours of j in F_{p²}, sorted and with repeats, less one edge back to `previous`."""
    field = quadratic_field(p)
    coefficients = coefficients_at(j, ell, p)
    if previous is not None:
        coefficients = (field.ring(coefficients) // field.ring([-previous, 1])).coeffs()
    return [root for root, multiplicity in field.roots_of(coefficients) for _ in range(multiplicity)]
