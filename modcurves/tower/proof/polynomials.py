"""The claims about R_ℓ, F_ℓ, Δ_ℓ and s⁺."""

from functools import partial

from flint import fmpz_poly

from modcurves.arithmetic.genus import FIFTEEN_LEVELS
from modcurves.checks import Claims
from modcurves.errors import require
from modcurves.polynomials.resultant import classical_from_atkin, diagonal_of
from modcurves.polynomials.supersingular import as_plus_prime, plus_from_atkin
from modcurves.polynomials.table_proof import classical_claims
from modcurves.tower.model import Tower
from modcurves.tower.proof.context import ProofContext
from modcurves.tower.x0_plus import atkin_polynomial


def claims(context: ProofContext) -> Claims:
    tower = context.tower
    yield "R_ℓ is the norm of x² − ax + b down to Q[y]", partial(_atkin, tower)
    if tower.saved_classical is not None:
        yield from classical_claims(tower.saved_classical, tower.ell)
        if isinstance(tower.a, fmpz_poly) and isinstance(tower.b, fmpz_poly):
            yield (
                "F_ℓ is the resultant Res_y(a − x − j, b − xj)",
                partial(_resultant, tower, tower.a, tower.b),
            )
    if tower.saved_diagonal is not None:
        yield (
            "Δ_ℓ = −F_ℓ(x, x)",
            lambda: require(tower.diagonal == diagonal_of(tower.classical), "they are equal"),
        )
        if isinstance(tower.a, fmpz_poly) and isinstance(tower.b, fmpz_poly):
            yield "Res_y(2x − a, a² − 4b) = 4^ℓ·Δ_ℓ", partial(_discriminant, tower, tower.a, tower.b)
    if tower.saved_supersingular_plus:
        count = len(tower.saved_supersingular_plus)
        yield f"s⁺ = rad Res_x(R_ℓ, s_p) at {count} primes", partial(_supersingular, tower)


def _atkin(tower: Tower) -> None:
    require(tower.atkin == atkin_polynomial(tower.x0_plus), "R_ℓ equals the norm")


def _resultant(tower: Tower, a: fmpz_poly, b: fmpz_poly) -> None:
    require(tower.classical == classical_from_atkin(a, b), "F_ℓ equals the resultant")


def _discriminant(tower: Tower, a: fmpz_poly, b: fmpz_poly) -> None:
    """Both sides have degree 2ℓ, so 2ℓ + 1 values decide."""
    ell, discriminant = tower.ell, a * a - 4 * b
    require(
        a.degree() == ell and discriminant.degree() == tower.diagonal.degree() == 2 * ell,
        "the degrees are right",
    )
    for x in range(-ell, ell + 1):
        require((2 * x - a).resultant(discriminant) == 4**ell * tower.diagonal(x), "the two sides agree")


def _supersingular(tower: Tower) -> None:
    require(set(FIFTEEN_LEVELS) <= tower.saved_supersingular_plus.keys(), "s⁺ is saved at the fifteen primes")
    require(tower.atkin.degrees() == (2 * tower.x0_plus.pole_order, tower.ell + 1), "R_ℓ has its degrees")
    for p, saved in tower.saved_supersingular_plus.items():
        require(saved == plus_from_atkin(tower.atkin, as_plus_prime(p, tower.ell)), f"s⁺ is right at p = {p}")
