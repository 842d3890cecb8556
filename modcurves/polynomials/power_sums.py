"""The steps that every modular polynomial takes modulo a prime, from the q-expansions of its roots.

The roots are series in q^(1/d), but their power sums are series in q: a sum over the d-th roots of unity keeps every
d-th term of a power, and cancels the rest. `sections` finds those terms, `series_from_power_sums` turns power sums
into coefficients, and `cancel_poles` writes a series as a polynomial in j.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import isqrt
from typing import Protocol, Self

from flint import fmpz_mod_poly_ctx, nmod_poly

from modcurves.arithmetic.newton import from_power_sums
from modcurves.arithmetic.qexpansions import eisenstein_polynomial, euler_polynomial
from modcurves.arithmetic.rings import Polynomial
from modcurves.progress import track

#: Below this modulus FLINT's `nmod` types serve.
WORD = 2**63


class Truncated(Polynomial, Protocol):
    """An `nmod_poly` or an `fmpz_mod_poly`, used as a power series in q."""

    def truncate(self, length: int, /) -> Self: ...
    def mul_low(self, other: Self, length: int, /) -> Self: ...
    def pow_trunc(self, exponent: int, length: int, /) -> Self: ...
    def inverse_series_trunc(self, length: int, /) -> Self: ...


#: Builds a polynomial over Z/n from an `fmpz_poly` or a list of coefficients.
ResidueRing = Callable[..., Truncated]
#: A polynomial in x and j: entry [i][k] belongs to x^i·j^k.
TableRows = list[list[int]]


def residue_ring(modulus: int) -> ResidueRing:
    """(Z/modulus)[q], in FLINT's fastest type for it."""
    return (lambda c: nmod_poly(c, modulus)) if modulus < WORD else fmpz_mod_poly_ctx(modulus)


def integer_coefficients(polynomial: Polynomial, length: int) -> list[int]:
    """The first `length` coefficients, padded with zeros."""
    coefficients = list(map(int, polynomial.coeffs()[:length]))
    return coefficients + [0] * (length - len(coefficients))


def working_modulus(degree: int, p: int) -> int:
    """A power of p with digits to spare for Newton's identities, which divide by each k ≤ degree.

    An error of p^e in a power sum multiplies Σ c_k·t^k by exp(p^e·t^k/k), which is 1 modulo p once p^e/k is a
    multiple of p².
    """
    modulus = p
    while p <= degree and modulus <= degree * p:
        modulus *= p
    return modulus


def unit_of_root_of_j(ring: ResidueRing, r: int, precision: int) -> Truncated:
    """The power series (q·j)^(1/r) = E₄^(3/r) / Π (1 − qⁿ)^(24/r), for r = 1 or 3."""
    denominator = ring(euler_polynomial(precision)).pow_trunc(24 // r, precision)
    numerator = ring(eisenstein_polynomial(4, precision)).pow_trunc(3 // r, precision)
    return numerator.mul_low(denominator.inverse_series_trunc(precision), precision)


def powers(series: Truncated, highest: int, precision: int) -> list[Truncated]:
    """series^k modulo q^precision, for k = 0, …, highest."""
    found = [series**0]
    for _ in range(highest):
        found.append(found[-1].mul_low(series, precision))
    return found


def sections(
    ring: ResidueRing, series: Truncated, spacing: int, windows: Sequence[tuple[int, int]], description: str
) -> Iterator[Truncated]:
    """For each k, with windows[k] = (start, length): the coefficients of q^(start + spacing·n) in series^k, n < length.

    series^k is a baby step times a giant step. Each is split by the exponent modulo the spacing, so that only
    the wanted residue class of the product is computed.
    """
    terms = spacing * max(start // spacing + length for start, length in windows)
    step = isqrt(len(windows) - 1) + 1

    def split(power: Truncated) -> list[Truncated]:
        coefficients = power.coeffs()
        return [ring(coefficients[i::spacing]) for i in range(spacing)]

    stride, babies = ring([1]), []
    for _ in range(step):
        babies.append(split(stride))
        stride = stride.mul_low(series, terms)
    giant, giant_parts = ring([1]), babies[0]
    for k, (start, length) in enumerate(track(windows, description)):
        if k and k % step == 0:
            giant = giant.mul_low(stride, terms)
            giant_parts = split(giant)
        skipped, residue = divmod(start, spacing)
        plain, carried = ring([]), ring([])
        for i, part in enumerate(babies[k % step]):
            product = part.mul_low(giant_parts[residue - i], skipped + length)
            if i <= residue:
                plain += product
            else:
                carried += product
        yield (plain + carried.left_shift(1)).right_shift(skipped).truncate(length)


def divide_exactly(ring: ResidueRing, multiple: Truncated, k: int, p: int, modulus: int) -> Truncated:
    """A series whose k-th multiple is the given one, modulo a power of p."""
    p_part = next(p**e for e in range(k.bit_length()) if k % p ** (e + 1))
    if p_part > 1:  # it has no inverse, but divides exactly
        multiple = ring([int(c) // p_part for c in multiple.coeffs()])
    return multiple * pow(k // p_part, -1, modulus)


def series_from_power_sums(sums: Sequence[Truncated], precision: int, p: int, modulus: int) -> list[Truncated]:
    """The c_k with Π (1 − root·t) = Σ c_k·t^k modulo q^precision, from the power sums from the 0th on.

    The sums are given modulo `working_modulus`, and the c_k are right modulo p.
    """
    ring = residue_ring(modulus)

    def convolve(first: Sequence[Truncated], second: Sequence[Truncated]) -> Truncated:
        total = ring([])
        for c, s in zip(first, reversed(second), strict=True):
            total += c.mul_low(s, precision)
        return total

    divide = partial(divide_exactly, ring, p=p, modulus=modulus)
    return from_power_sums(sums[1:], ring([1]), convolve, divide, "Newton's identities")


def cancel_poles(series: Truncated, basis: Sequence[Truncated], length: int, modulus: int) -> list[int]:
    """The residues a_d with series = Σ a_d·q^(length − d)·basis[d] through q^length. Each basis[d] starts with 1."""
    row = [0] * length
    for degree in reversed(range(length)):
        coefficient = int(series[length - degree])
        row[degree] = coefficient % modulus
        if row[degree]:
            series -= (basis[degree] * coefficient).left_shift(length - degree)
    return row
