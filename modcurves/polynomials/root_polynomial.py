"""G_ℓ, the modular polynomial of γ = j^(1/r), modulo a prime. Here r = 3 for ℓ ≥ 5, and r = 1 for ℓ = 2, 3.

The roots of G_ℓ(X, γ(q)) are γ(q^ℓ) and the ℓ conjugates γ(ζq^(1/ℓ)). The conjugates are series in q^(1/ℓ), but
their power sums are not: a sum over ζ keeps every ℓ-th term of γ^k, and cancels the rest. So the steps are:

1. take the power sums of the conjugates from the powers of γ;
2. turn them into the coefficients of Π (X − conjugate), by Newton's identities;
3. multiply by X − γ(q^ℓ);
4. write each coefficient as a polynomial in γ, by cancelling its poles one after another.

With Q = q^(1/r), each series on the way is a power of Q times a power series in q. It is held in that form, as an
`_Expansion`, which leaves out the coefficients that must be 0.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpz_poly

from modcurves.arithmetic.newton import from_power_sums
from modcurves.polynomials.power_sums import (
    ResidueRing,
    Truncated,
    cancel_poles,
    divide_exactly,
    integer_coefficients,
    powers,
    residue_ring,
    sections,
    unit_of_root_of_j,
    working_modulus,
)


class _Expansion(NamedTuple):
    """Q^order · series(q)."""

    order: int
    series: Truncated


class Root(NamedTuple):
    """A function q^(−1/degree)·unit(q) that can stand for γ. Its last conjugate is sign times its value at q^ℓ."""

    degree: int
    unit: Callable[[ResidueRing, int], Truncated]
    sign: int


def root_degree(ell: int) -> int:
    """The r for which we work with j^(1/r)."""
    return 3 if ell > 3 else 1


def least_exponent(ell: int, i: int, r: int | None = None) -> int:
    """The s < r such that the coefficient of X^i in G_ℓ is Y^s times a polynomial in Y^r = j."""
    return (ell + 1 - ell * i) % (r or root_degree(ell))


def root_polynomial(ell: int, p: int, root: Root | None = None) -> list[list[int]]:
    """G_ℓ modulo any prime p: entry [i][k] belongs to X^i·Y^(s + rk), with s = `least_exponent`.

    With a `root`, it is the modular polynomial of that function.

    G₅ = X⁶ − X⁵Y⁵ + 1240·X⁵Y² + …, and the row of X⁵ holds the coefficients of Y², Y⁵ and Y⁸:

    >>> root_polynomial(5, 10007)[5]
    [1240, 10006, 0]
    """
    r = root.degree if root else root_degree(ell)
    length = (ell + 1) // r + 1  # a coefficient has a pole of order at most (ℓ + 1)/r in q
    precision = length + 1  # from one place before the deepest pole, to the constant term
    modulus = working_modulus(ell, p)
    ring = residue_ring(modulus)
    terms = ell * (precision + 1)
    unit = root.unit(ring, terms) if root else unit_of_root_of_j(ring, r, terms)

    power_sums = _power_sums(ring, unit, ell, r, precision)
    product = _coefficients(ring, power_sums, r, precision, p, modulus)
    # Two terms of γ(q^ℓ) suffice: the later ones reach only positive powers of q in the product.
    last_root = _Expansion(
        -ell, ring(fmpz_poly(integer_coefficients(unit, 2)).inflate(ell) * (root.sign if root else 1))
    )
    unit_powers = powers(unit, ell + 1, length)

    rows = []
    for i in range(ell + 2):
        s = least_exponent(ell, i, r)
        parts = _terms_with_last_root(product, last_root, ell + 1 - i, precision)
        # Align them so that q^n stands for the leading term of γ^(s + r·(length − n)).
        coefficient = sum((series.left_shift((order + s) // r + length) for order, series in parts), ring([]))
        rows.append(cancel_poles(coefficient, unit_powers[s::r], length, p))
    return rows


def _power_sums(ring: ResidueRing, unit: Truncated, ell: int, r: int, precision: int) -> list[_Expansion]:
    """The k-th power sum of the ℓ conjugates, for k = 0, …, ℓ.

    The term qⁿ of unit^k is the term Q^(rn − k) of γ^k. If rn − k = ℓm it gives ℓ·Q^m, and otherwise nothing.
    So m ≡ −k/ℓ modulo r, and m ≥ −k/ℓ: only the last sum has a pole.
    """
    orders = [-k * pow(ell, -1, r) % r for k in range(ell)] + [-1]
    starts = [(k + ell * m) // r for k, m in enumerate(orders)]
    kept = sections(ring, unit, ell, [(start, precision) for start in starts], f"power sums for F_{ell}")
    return [_Expansion(m, ell * section) for m, section in zip(orders, kept, strict=True)]


def _coefficients(
    ring: ResidueRing, power_sums: Sequence[_Expansion], r: int, precision: int, p: int, modulus: int
) -> list[_Expansion]:
    """The c_k with Π (X − conjugate) = Σ c_k·X^(ℓ−k). Each has the order of the k-th power sum."""
    orders, sums = [order for order, _ in power_sums], [series for _, series in power_sums]

    def convolve(earlier: Sequence[Truncated], known: Sequence[Truncated]) -> Truncated:
        k, total = len(earlier), ring([])
        for i, series in enumerate(known, 1):
            term = earlier[k - i].mul_low(series, precision)
            total += term.left_shift((orders[k - i] + orders[i] - orders[k]) // r)
        return total

    divide = partial(divide_exactly, ring, p=p, modulus=modulus)
    return list(map(_Expansion, orders, from_power_sums(sums[1:], ring([1]), convolve, divide)))


def _terms_with_last_root(
    product: Sequence[_Expansion], root: _Expansion, k: int, precision: int
) -> Iterator[_Expansion]:
    """c_k and −root·c_{k−1}, whose sum is the coefficient of X^(ℓ+1−k) in (X − root)·Σ c_k·X^(ℓ−k)."""
    if k < len(product):
        yield product[k]
    if k > 0:
        order, series = product[k - 1]
        yield _Expansion(order + root.order, -series.mul_low(root.series, precision))
