"""Points of X₁(N) over a prime field, drawn at random, and points near a given one."""

from collections.abc import Iterator, Sequence
from random import Random

from flint import nmod, nmod_poly

from modcurves.arithmetic import hensel
from modcurves.arithmetic.local import Local
from modcurves.arithmetic.primes import factorization, primes_below
from modcurves.arithmetic.rings import K
from modcurves.errors import UndefinedError
from modcurves.forms import tate
from modcurves.forms.factored import order_condition
from modcurves.notation.base_fields import BaseField
from modcurves.validation import brief

TEST_POINTS = 2


def _candidates(level: int, p: int, generator: Random) -> Iterator[tuple[int, int]]:
    v, one = nmod_poly([0, 1], p), nmod_poly([1], p)
    while True:
        u = generator.randrange(1, p)
        if level < 5:
            yield (0, u) if level == 4 else (u, generator.randrange(1, p))
        else:
            condition = order_condition(level, [v], (one * u, one), (v, one))
            roots = condition.gcd(v.pow_mod(p, condition) - v).roots()  # alone, `roots` would factor it all
            yield from ((u, root) for root in sorted(int(root) for root, _ in roots))


def random_points(level: int, p: int, seed: int = 0) -> Iterator[tuple[int, int]]:
    """Endless seeded (u, v) at which the curve is smooth and P has order N, for a prime p < 2⁶³ far above N."""
    origin = nmod(0, p), nmod(0, p)
    for u, v in _candidates(level, p, Random(seed)):
        curve = tate.family(level, nmod(u, p), nmod(v, p))
        if curve.discriminant != 0 and all(curve.multiply(level // r, origin) for r in factorization(level)):
            yield u, v


def drawn_points(level: int, digest: int) -> Iterator[tuple[int, int, int]]:
    """The (p, u, v) at which a file with this digest is tested: `TEST_POINTS` points, each modulo a prime of its own.

    The primes lie between 2⁶¹ and 2⁶². A file can hold only a few million of those 5·10¹⁶, and any change to it
    draws others, so it cannot be built to be right just at these.

    >>> [p.bit_length() for p, _, _ in drawn_points(11, 2024)]
    [62, 62]
    """
    generator = Random(digest)
    for _ in range(TEST_POINTS):
        p = next(primes_below(generator.randrange(2**61 + 2**10, 2**62)))
        yield p, *next(random_points(level, p, generator.getrandbits(128)))


def nearby_in_family(level: int, point: Sequence[K], field: BaseField[K]) -> Iterator[list[Local[K]]]:
    """Points near one at which P has order N. There the curve ψ_N(P) = 0 is smooth, in every characteristic."""
    recurrence = tate.recurrence(level)

    def condition(near: Sequence[Local[K]]) -> Local[K]:
        return recurrence(*near)[0]

    rows = [(condition, hensel.gradient_by_differences(condition, point, field.digits))] if level > 3 else []
    if (tangent := hensel.tangent(rows, len(rows))) is None:
        raise UndefinedError(f"{brief(tuple(point))} is a singular point of X1({level})")
    return hensel.nearby_points(point, tangent, field.digits)
