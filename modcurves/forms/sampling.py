"""Points of X₁(N) over a prime field, drawn at random, and points near a given one."""

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

from flint import nmod

from modcurves.arithmetic import hensel
from modcurves.arithmetic.local import Local
from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.rings import K
from modcurves.errors import UndefinedError, require
from modcurves.fields.field import Field
from modcurves.forms import tate
from modcurves.validation import brief, is_prime
from modcurves.weierstrass.equation import Weierstrass

TEST_POINTS = 3
#: After k steps of degree 2, j is the reduction of a CM value of degree about 2^k: too high for any formula in a file.
_LEAST_WALK = 64


def _supersingular_curve(p: int, generator: Random) -> Weierstrass[nmod]:
    """A curve with p + 1 points and all its 2-torsion, for p ≡ 7 mod 8, far from any with a small CM.

    Y² = X(X + a²)(X + b²) has j = 1728 at a² = 2b², and a step of the arithmetic-geometric mean is a 2-isogeny.
    One of ±ab is a square, and the power (p + 1)/4 is a root of that one.
    """
    a, b, zero = nmod(2, p) ** ((p + 1) // 4), nmod(1, p), nmod(0, p)
    for _ in range(generator.randrange(_LEAST_WALK, 2 * _LEAST_WALK)):
        root = (a * b) ** ((p + 1) // 4)
        a, b = (a + b if root * root == a * b else a - b) / 2, root
    return Weierstrass(zero, a * a + b * b, zero, (a * b) ** 2, zero)


def _drawn_point(level: int, generator: Random) -> tuple[int, int, int]:
    modulus = 8 * level
    p = next(filter(is_prime, count(generator.randrange(2**61, 2**62) // modulus * modulus - 1, modulus)))
    curve = _supersingular_curve(p, generator)
    while True:
        x = nmod(generator.randrange(p), p)
        square = ((x + curve.a2) * x + curve.a4) * x
        if (y := square ** ((p + 1) // 4)) ** 2 != square:
            continue
        point = curve.multiply((p + 1) // (2 * level), (x, y))  # the group is Z/2 × Z/((p + 1)/2)
        require(curve.multiply(level, point) is None, "a supersingular curve over F_p has p + 1 points")
        if all(curve.multiply(level // r, point) for r in factorization(level)):
            u, v = tate.normal_form(level, curve, point[0] if point else x)
            return p, int(u), int(v)


def drawn_points(level: int, digest: int) -> list[tuple[int, int, int]]:
    """The (p, u, v) at which a file with this digest is tested: points of X₁(N), each modulo a prime of its own.

    The primes have about 62 bits and are −1 mod 8N. A file can hold only a few million of those 10¹³ or more, and any
    change to it draws others, so it cannot be built to be right just at these. The curves are supersingular, so their
    orders are known, and no root of ψ_N is needed.

    >>> [(p % 88, p.bit_length()) for p, _, _ in drawn_points(11, 2024)]
    [(87, 62), (87, 62), (87, 62)]
    """
    generator = Random(digest)
    return [_drawn_point(level, generator) for _ in range(TEST_POINTS)]


def nearby_in_family(level: int, point: Sequence[K], field: Field) -> Iterator[list[Local[K]]]:
    """Points near one at which P has order N. There the curve ψ_N(P) = 0 is smooth, in every characteristic."""
    recurrence = tate.recurrence(level)

    def condition(near: Sequence[Local[K]]) -> Local[K]:
        return recurrence(*near)[0]

    rows = [(condition, hensel.gradient_by_differences(condition, point, field.digits))] if level > 3 else []
    if (tangent := hensel.tangent(rows, len(rows))) is None:
        raise UndefinedError(f"{brief(tuple(point))} is a singular point of X1({level})")
    return hensel.nearby_points(point, tangent, field.digits)
