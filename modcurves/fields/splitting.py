"""The factors of degree 1 and 2 of a polynomial modulo a large prime p, for about two powers of x.

A general method pays a power with exponent p² at every split. Here the one power x^p shows both kinds of factor, and
gives the trace T = x + x^p and the norm N = x·x^p of a root. T has half as many values as x, all in F_p, so we find
those as the roots of a polynomial, and read N off a rational function of T.
"""

from collections.abc import Sequence
from functools import partial
from itertools import count
from math import isqrt

from flint import fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly

from modcurves.arithmetic.newton import convolution, from_power_sums
from modcurves.errors import require
from modcurves.fields.context import Univariate, Value


def small_factors(squarefree: fmpz_mod_poly) -> list[list[int]]:
    """The monic irreducible factors of degree 1 or 2, with the constant first.

    p must exceed the square of the degree.

    >>> from flint import fmpz_mod_poly_ctx
    >>> x = fmpz_mod_poly_ctx(1019).gen()
    >>> sorted(small_factors((x + 5) * (x * x + 1) * (x * x + 4) * (x**3 + x + 1)))[:3]
    [[1, 0, 1], [4, 0, 1], [5, 1]]
    """
    whole: Univariate = squarefree.monic()
    if whole.degree() < 2:
        return [[int(c) for c in whole.coeffs()]] * whole.degree()
    x = whole.context().gen()
    conjugate = x.pow_mod(whole.modulus(), whole)
    linear = whole.gcd(conjugate - x)
    found = [[int(-root), 1] for root in linear.roots(multiplicities=False)]
    if (rest := whole // linear).degree() > 1:
        conjugate %= rest
        if (quadratic := rest.gcd(conjugate.compose_mod(conjugate, rest) - x)).degree():
            found += _quadratic_factors(quadratic, conjugate % quadratic)
    return found


def _quadratic_factors(product: Univariate, conjugate: Univariate) -> list[list[int]]:
    """The factors of a product of distinct irreducible quadratics, modulo which x^p is `conjugate`."""
    ring, size = product.context(), product.degree() // 2
    if size == 1:
        return [[int(c) for c in product.coeffs()]]
    trace, norm = conjugate + ring.gen(), conjugate.mul_mod(ring.gen(), product)
    # The key is the trace, or else N + shift·T. Two factors share it for at most one shift.
    for shift in count():
        key = norm + trace * shift if shift else trace
        sums, weighted = _weighted_sums(product, key, [ring(1), trace if shift else norm], size + 1)
        convolve = partial(convolution, start=0 * sums[0])
        # Each value is taken at two roots.
        descending = from_power_sums(sums[1:], sums[0] ** 0, convolve, lambda total, n: total / (2 * n))
        if (values := ring(descending[::-1])).is_squarefree():
            break
    # Σ weight/(X − key) over the roots is numerator/values, so the weight is a residue.
    numerator = ring(weighted).mul_low(ring(descending), size).reverse(size - 1)
    keys = values.roots(multiplicities=False)
    require(len(keys) == size, "the trace and the norm of a root lie in F_p")
    tops, bottoms = (f.multipoint_evaluate(keys) for f in (numerator, values.derivative() * 2))
    pairs = ((value, top / bottom) for value, top, bottom in zip(keys, tops, bottoms, strict=True))
    return [[int(k - shift * w), int(-w), 1] if shift else [int(w), int(-k), 1] for k, w in pairs]


def _weighted_sums(
    modulus: Univariate, base: Univariate, weights: Sequence[Univariate], length: int
) -> list[list[Value]]:
    """For each weight, Σ weight·base^k over the roots of the modulus, for k < length: by baby steps and giant steps.

    The sums of g·xⁱ are the coefficients of (g·modulus′ mod modulus)/modulus at infinity.
    """
    degree, step, residues = modulus.degree(), isqrt(len(weights) * length) + 1, fmpz_mod_ctx(modulus.modulus())
    babies = [base**0]
    for _ in range(step):
        babies.append(babies[-1].mul_mod(base, modulus))
    giant, inverse = babies.pop(), modulus.reverse().inverse_series_trunc(degree)
    columns = fmpz_mod_mat([[baby[i] for baby in babies] for i in range(degree)], residues)
    found = []
    for weight in weights:
        current, rows = weight.mul_mod(modulus.derivative(), modulus), []
        for _ in range(0, length, step):
            sums = current.reverse(degree - 1).mul_low(inverse, degree)
            rows.append([sums[i] for i in range(degree)])
            current = current.mul_mod(giant, modulus)
        found.append(list((fmpz_mod_mat(rows, residues) * columns).entries())[:length])
    return found
