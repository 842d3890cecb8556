"""A quick test of supersingularity that can err in one direction: the order of one point."""

from random import Random

from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.weierstrass.equation import Weierstrass


def passes_point_test(p: int, j: Pair) -> bool:
    """Whether pP = ±P for a seeded random point P on a curve over F_{p²} with invariant j ≠ 0, 1728, for p ≥ 5.

    A supersingular curve there has the group (Z/(p ± 1))², so False proves that j is ordinary. On an ordinary
    curve, with Frobenius π of trace t, fewer than 8p of about p² points pass: they have order prime to p, and
    lie in the kernel of π ∓ p, whose degree is p(2p ∓ t).

    >>> passes_point_test(2**127 - 1, (287496, 0)), passes_point_test(2**127 - 1, (5, 0))
    (True, False)
    """
    field, generator = quadratic_field(p), Random(f"{p:x} {j[0]:x} {j[1]:x}")
    invariant, zero = field.from_pair(*j), field.zero
    a, b = 3 * invariant * (1728 - invariant), 2 * invariant * (1728 - invariant) ** 2
    x = twist = zero
    while twist.is_zero():
        x = field.random_element(generator)
        twist = (x * x + a) * x + b
    # The twist by x³ + ax + b has a point that needs no square root.
    point = (x * twist, twist * twist)
    multiple = Weierstrass(zero, zero, zero, a * twist**2, b * twist**3).multiply(p, point)
    return multiple is not None and multiple[0] == point[0]
