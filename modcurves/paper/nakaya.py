"""Nakaya's conjectures (the paper's §2.5): how far s⁺ is from splitting over F_p."""

from modcurves.arithmetic.genus import FIFTEEN_LEVELS, genus_x0_plus, genus_x0_star
from modcurves.errors import InputError
from modcurves.store.loading import shared_tower
from modcurves.validation import Integer, PathLike, as_prime, brief


def obstruction(p: Integer, ell: Integer, method: str = "auto", models: PathLike | None = None) -> int:
    """Ob(p, ℓ): the number of conjugate pairs of supersingular points on X₀(ℓ)⁺ in characteristic p.

    At the fifteen levels that is the number of quadratic factors of s⁺. Method "factor" counts them in
    the model. Method "genus", which "auto" uses, takes the genus of X₀(pℓ)/⟨w_p, w_ℓ⟩ less that of
    X₀(ℓ)⁺; it needs 4pℓ ≤ `limits.MAX_CLASS_NUMBER_DISCRIMINANT`. At p = ℓ the Fricke involution is
    Frobenius on those points, so Ob is 0.

    >>> obstruction(59, 71), obstruction(59, 71, "factor"), obstruction(10**6 + 3, 11)
    (83, 83, 249688)
    """
    p, ell = as_prime(p, "p"), as_prime(ell, "ℓ")
    if not isinstance(method, str) or method not in ("auto", "genus", "factor"):
        raise InputError(f"method must be auto, genus or factor, not {brief(method)}")
    if method == "factor":
        return shared_tower(ell, models).conjugate_pairs(p)
    return 0 if p == ell else genus_x0_star(p, ell) - genus_x0_plus(ell)


def obstruction_table(method: str = "auto") -> dict[int, dict[int, int]]:
    """The paper's Table 1: table[ℓ][p] = Ob(p, ℓ), for ℓ and p among the fifteen."""
    return {ell: {p: obstruction(p, ell, method) for p in FIFTEEN_LEVELS} for ell in FIFTEEN_LEVELS}


def splitting_primes(ell: Integer) -> list[int]:
    """Every prime p at which s⁺ splits over F_p, for ℓ among the fifteen.

    The graph is connected, so only a p with all of S_p in F_p can qualify, and those are the fifteen.

    >>> splitting_primes(11)
    [2, 3, 5, 11]
    """
    level = as_prime(ell, "ℓ")
    if level not in FIFTEEN_LEVELS:
        raise InputError(f"ℓ must be a level at which X₀(ℓ)⁺ has genus 0, not {brief(level)}")
    return [p for p in FIFTEEN_LEVELS if obstruction(p, level) == 0]
