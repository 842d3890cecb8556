"""The global minimal model of an elliptic curve over Q, by the method of Laska, Kraus and Connell."""

from collections.abc import Iterable

from flint import fmpq

from modcurves.arithmetic.primes import factorization
from modcurves.errors import ProofError
from modcurves.weierstrass.equation import Weierstrass


def _with_invariants(c4: fmpq, c6: fmpq) -> Weierstrass[int] | None:
    """The reduced model over Z with these invariants, if there is one. Its b₂ is −c₆ modulo 12."""
    if c4.q != 1 or c6.q != 1:
        return None
    b2 = (5 - int(c6.p)) % 12 - 5
    b4 = (b2 * b2 - int(c4.p)) // 24
    b6 = (36 * b2 * b4 - b2**3 - int(c6.p)) // 216
    a1, a3 = b2 % 2, b6 % 2
    curve = Weierstrass(a1, (b2 - a1) // 4, a3, (b4 - a1 * a3) // 2, (b6 - a3) // 4)
    return curve if (curve.c4, curve.c6) == (c4, c6) else None


def minimal_model(c4: fmpq, c6: fmpq, primes: Iterable[int] | None = None) -> tuple[Weierstrass[int], fmpq]:
    """The reduced minimal model of the curve with these invariants, and the u for which it has u⁴c₄ and u⁶c₆.

    It factors the greatest common divisor of the invariants, unless it is given the `primes` at which to be minimal.
    Those must include 2, 3 and the primes of the denominators.

    >>> minimal_model(fmpq(31), fmpq(2501, 8))
    (Weierstrass(a1=0, a2=-1, a3=1, a4=-10, a6=-20), 2)
    """
    scale = fmpq(6 * c4.q * c6.q)
    for p in primes or factorization(int((c4 * scale**4).p.gcd((c6 * scale**6).p))):
        while _with_invariants(c4 * (scale / p) ** 4, c6 * (scale / p) ** 6):
            scale /= p
    if curve := _with_invariants(c4 * scale**4, c6 * scale**6):
        return curve, scale
    raise ProofError("the invariants belong to no curve over Z")
