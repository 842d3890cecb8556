"""All the rational points of an elliptic curve over Q, where its L-function proves that they are finitely many.

By Kolyvagin and the modularity theorem they are, if L(E, 1) ≠ 0. With the conductor N and the sign w, the series
θ(t) = Σ aₙ·exp(−2πnt/√N) has θ(1/t) = w·t²·θ(t), and L(E, 1) = (1 + w)·Σ aₙ/n·exp(−2πn/√N).
"""

from collections.abc import Sequence
from functools import lru_cache
from math import isqrt, prod

from flint import arb, arb_poly, fmpq

from modcurves.arithmetic.balls import at_precision
from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.qexpansions import newform_coefficients
from modcurves.elliptic.subgroups.torsion import counted_trace
from modcurves.errors import require
from modcurves.fields.number_fields import Q
from modcurves.fields.prime import prime_field
from modcurves.weierstrass.conductor import conductor_exponent_at_two
from modcurves.weierstrass.division import torsion_polynomial
from modcurves.weierstrass.equation import Weierstrass
from modcurves.weierstrass.minimal import minimal_model
from modcurves.weierstrass.torsion_basis import ordinates

#: The order of each rational point of finite order divides one of them (Mazur).
TORSION_EXPONENTS = (7, 8, 9, 10, 12)
_TERMS = 8  # times √N. The last is then near exp(−40), and the balls hold the rest.
_T = fmpq(6, 5)  # at which the functional equation is tested


def _possible_conductors(curve: Weierstrass[int]) -> list[int]:
    """Those of a minimal model. Only the exponent at an additive 3 is left open, between 2 and 5."""
    exponents = {p: 1 if curve.c4 % p else 2 for p in factorization(abs(curve.discriminant))}
    least = prod(p**e for p, e in (exponents | {2: conductor_exponent_at_two(curve)}).items())
    return [least * 3**k for k in range(4 if exponents.get(3) == 2 else 1)]


def _sum(coefficients: Sequence[int | fmpq], conductor: int, t: fmpq) -> arb:
    """Σ cₙ·xⁿ from n = 1 on, for x = exp(−2πt/√N). The tail is bounded by |cₙ| ≤ d(n)·√n ≤ 2n."""
    x, first = (-2 * arb.pi() * t / arb(conductor).sqrt()).exp(), len(coefficients) + 1
    return arb_poly([0, *map(arb, coefficients)])(x) + arb(0, 1) * 2 * first * x**first / (1 - x) ** 2


def has_rank_zero(curve: Weierstrass[fmpq]) -> bool:
    """True is proven, and False proves nothing. It costs about as much as the conductor.

    >>> [has_rank_zero(Weierstrass(*map(fmpq, a))) for a in ((0, -1, 1, 0, 0), (0, 0, 1, -1, 0))]
    [True, False]
    """
    minimal = minimal_model(curve.c4, curve.c6)[0].mapped(int)
    conductors = _possible_conductors(minimal)

    def trace(p: int) -> int:  # at a bad prime the singular point counts
        return counted_trace(field := prime_field(p), minimal.mapped(field.element))

    traces = newform_coefficients(_TERMS * (isqrt(conductors[-1]) + 1), trace, conductors[0])
    quotients = [fmpq(a, n) for n, a in enumerate(traces, 1)]

    def is_proven() -> bool:
        sides = {n: (_sum(traces, n, 1 / _T), _sum(traces, n, _T) * _T**2) for n in conductors}
        possible = [(n, sign) for n, (left, right) in sides.items() for sign in (1, -1) if left.overlaps(sign * right)]
        require(possible, "the L-function has its functional equation")
        return all(sign == 1 and not _sum(quotients, n, fmpq(1)).contains(0) for n, sign in possible)

    return at_precision(128, is_proven)


@lru_cache(maxsize=4)
def all_affine_points(curve: Weierstrass[fmpq]) -> tuple[tuple[fmpq, fmpq], ...] | None:
    """The rational points other than the origin, or None unless the rank is proven to be 0.

    >>> all_affine_points(Weierstrass(*map(fmpq, (0, -1, 1, 0, 0))))
    ((0, -1), (0, 0), (1, -1), (1, 0))
    """
    if not has_rank_zero(curve):
        return None
    abscissas = {x for n in TORSION_EXPONENTS for x, _ in torsion_polynomial(Q, curve, n).roots()}
    return tuple(sorted((x, y) for x in abscissas for y in ordinates(Q, curve, x)))
