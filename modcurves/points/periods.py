"""The τ of the roots of a polynomial of j-invariants, in ball arithmetic."""

from collections.abc import Callable
from functools import cache, partial

from flint import acb, acb_poly, ctx, fmpz_poly

from modcurves.arithmetic.balls import at_precision
from modcurves.fields.context import Value
from modcurves.points.numerical import doubling


def complex_roots(polynomial: fmpz_poly) -> list[acb]:
    with_multiplicities: list[Value] = polynomial.complex_roots()
    return [root for root, _ in with_multiplicities]


def periods(polynomial: fmpz_poly) -> list[Callable[[], acb]]:
    """For each root j, a τ with that invariant, from the Legendre parameter λ that lies nearest to 1/2.

    That λ is never on a cut of the elliptic integrals, so the ball of τ shrinks to one point as the precision rises.
    """
    x, degree = fmpz_poly([0, 1]), polynomial.degree()
    above, below = 256 * (x * x - x + 1) ** 3, (x * x - x) ** 2
    sextic = sum((c * above**k * below ** (degree - k) for k, c in enumerate(polynomial.coeffs())), 0 * x)
    parameters = cache(lambda _bits: complex_roots(sextic))

    def nearest() -> list[acb] | None:
        images = [(root, acb_poly(above)(root) / acb_poly(below)(root)) for root in parameters(ctx.prec)]
        groups = [[root for root, image in images if image.overlaps(j)] for j in complex_roots(polynomial)]
        is_clear = all(len(group) == 6 for group in groups)
        return [min(group, key=lambda root: abs(2 * root - 1).mid()) for group in groups] if is_clear else None

    precisions = doubling(128 + 2 * polynomial.height_bits())
    bits, chosen = next((bits, found) for bits in precisions if (found := at_precision(bits, nearest)))

    def ratio(index: int) -> acb:
        (root,) = (root for root in parameters(ctx.prec) if root.overlaps(chosen[index]))
        return acb(0, 1) * (1 - root).elliptic_k() / root.elliptic_k()

    period = cache(lambda index, precision: at_precision(precision + bits, partial(ratio, index)))
    return [partial(lambda index: period(index, ctx.prec), index) for index in range(degree)]
