"""G_ℓ over Z, the modular polynomial of γ = j^(1/3), from the far smaller one of Weber's g = η(τ)/η(2τ), for ℓ ≥ 5.

That of g has an eighth of the terms and needs a quarter of the primes. Squaring its roots three times gives that of
h = g⁸, and γ = h + 256/h². So a value of h gives G_ℓ(·, γ) as a norm from a cubic ring, and we interpolate those.
"""

from functools import partial

from flint import fmpz, fmpz_mat, fmpz_mpoly, fmpz_poly, nmod_mat, nmod_poly

from modcurves.arithmetic.primes import kronecker
from modcurves.arithmetic.qexpansions import euler_polynomial
from modcurves.errors import require
from modcurves.polynomials.bivariate import CLASSICAL_RING, lift_rows
from modcurves.polynomials.power_sums import ResidueRing, TableRows, Truncated
from modcurves.polynomials.root_polynomial import Root, least_exponent, root_polynomial

_FIRST_VALUE = 9  # of h. From h = 8 on j grows with h, so no two values share a j.


def _unit(ring: ResidueRing, precision: int) -> Truncated:
    """q^(1/24)·g."""
    euler = euler_polynomial(precision)
    return ring(euler).mul_low(ring(euler.inflate(2)).inverse_series_trunc(precision), precision)


def weber_polynomial(ell: int, height: int) -> fmpz_mpoly:
    """The polynomial whose roots at g(τ) are (2/ℓ)·g(ℓτ) and the g((τ + 24k)/ℓ). `height` bounds the bits of F_ℓ.

    Put t = g²⁴, so that j·t² = (t + 256)³ and |t| ≤ 2⁹·max(|j|, 1). On |g| = 1 we have |j| < 2²⁵, so the product of the
    max(|j′|, 1) is at most (ℓ + 2)²·2^(height + 25(ℓ + 1)). A coefficient is at most 2^(ℓ+1) times that of the
    max(|g′|, 1).

    >>> weber_polynomial(5, 200)
    x^6 + x^5*j^5 + 4*x*j - j^6
    """
    bits = (height + 34 * (ell + 1) + 2 * (ell + 2).bit_length()) // 24 + ell + 2
    root = Root(24, _unit, kronecker(2, ell))
    rows = lift_rows(partial(root_polynomial, ell, root=root), bits, f"Weber's polynomial of level {ell}")
    terms = ((i, k, c) for i, row in enumerate(rows) for k, c in enumerate(row) if c)
    return CLASSICAL_RING.from_dict({(i, least_exponent(ell, i, 24) + 24 * k): c for i, k, c in terms})


def _of_squares(polynomial: fmpz_mpoly, ell: int, r: int) -> fmpz_mpoly:
    """Graeffe's step, where each term x^i·j^k has ℓi + k ≡ ℓ + 1 modulo the even number r.

    We put x = j^width, for a width that is ℓ modulo r, and keep only every r-th exponent.
    """
    width, residue = ell + r * ((ell + 2) // r + 1), (ell + 1) % r
    packed = [[fmpz()] * (width * (ell + 2) // r + 1) for _ in range(2)]
    for (i, k), c in polynomial.terms():
        packed[i % 2][(i * width + k) // r] = c
    even, odd = map(fmpz_poly, packed)
    terms = ((divmod(r * n + 2 * residue, width), c) for n, c in enumerate((even * even - odd * odd).coeffs()) if c)
    return CLASSICAL_RING.from_dict({(i // 2, k // 2): c for (i, k), c in terms})


def _remainders(degree: int) -> tuple[fmpz_mat, int]:
    """Column i is (256/h)^(degree − i)·256^i modulo x³ − 256γ·x + 256², for x = 256/h: three polynomials in γ, in turn.

    So its product with the coefficients of f is 256^degree·f(h)/h^degree. The second value is the length of each.
    """
    length, gamma = degree // 2 + 1, fmpz_poly([0, 256])
    columns, power = [], (fmpz_poly([1]), fmpz_poly(), fmpz_poly())
    for i in reversed(range(degree + 1)):
        columns.append([part[k] << 8 * i for part in power for k in range(length)])
        power = -65536 * power[2], power[0] + gamma * power[2], power[1]
    return fmpz_mat(columns[::-1]).transpose(), length


def _norm(a: nmod_poly, b: nmod_poly, c: nmod_poly) -> nmod_poly:
    """That of a + bx + cx², where x³ = 256γ·x − 256²."""
    d = a + c.left_shift(1) * 256
    return a * d * d - b * b * (a.left_shift(1) * 256 + b * 65536) + c * (c * c * 65536 + b * (a * 2 + d)) * 65536


def _powers(x: int, count: int, p: int) -> list[int]:
    power = 1
    return [1, *(power := power * x % p for _ in range(count - 1))]


def _modulo(ell: int, table: fmpz_mat, remainders: fmpz_mat, length: int, p: int) -> TableRows:
    count = (ell + 1) // 3 + 1
    points = range(_FIRST_VALUE, _FIRST_VALUE + count)
    powers = nmod_mat([_powers(h, ell + 2, p) for h in points], p)
    values = []
    for row in (powers * nmod_mat(table, p) * nmod_mat(remainders, p).transpose()).tolist():
        norm = _norm(*(nmod_poly(row[k : k + length], p) for k in range(0, 3 * length, length)))
        require(norm.degree() == ell + 1, "the norm has a root for each isogeny")
        values.append((norm * (1 / norm[ell + 1])).coeffs())
    gammas = [(h + 256 * pow(h, -2, p)) % p for h in points]
    inverse = nmod_mat([_powers(gamma**3 % p, count, p) for gamma in gammas], p).inv()
    scales = [_powers(pow(gamma, -1, p), 3, p) for gamma in gammas]
    exponents = [least_exponent(ell, i) for i in range(ell + 2)]
    scaled = [
        [c * scale[s] for c, s in zip(row, exponents, strict=True)] for row, scale in zip(values, scales, strict=True)
    ]
    return [list(map(int, row)) for row in (inverse * nmod_mat(scaled, p)).transpose().tolist()]


def root_polynomial_over_integers(ell: int, height: int) -> TableRows:
    """G_ℓ, laid out as by `root_polynomial`. `height` bounds the bits of F_ℓ."""
    of_h = weber_polynomial(ell, height)
    for r in (24, 12, 6):
        of_h = _of_squares(of_h, ell, r)
    table = fmpz_mat(ell + 2, ell + 2)
    for (i, k), c in of_h.terms():
        table[k, i] = c
    # M(G)³ = M(F) for the Mahler measure, M(F) ≤ (ℓ + 2)·height(F), and height(G) ≤ 4^(ℓ+1)·M(G).
    bits = (height + ell.bit_length() + 3) // 3 + 2 * ell + 2
    return lift_rows(partial(_modulo, ell, table, *_remainders(ell + 1)), bits, f"F_{ell} over Z")
