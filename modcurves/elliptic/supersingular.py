"""The test for supersingularity, by walks of 2-isogenies."""

from functools import lru_cache
from typing import NamedTuple

from flint import fmpz

from modcurves import limits
from modcurves.fields.context import Value
from modcurves.fields.finite import FiniteField, z_squared
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.polynomials.classical import classical_rows
from modcurves.polynomials.neighbors import onward
from modcurves.progress import track
from modcurves.weierstrass.point_order import passes_point_test

#: a + b·z in FLINT's integers, which a long walk keeps so as not to convert at each step.
Residues = tuple[fmpz, fmpz]


class TwoSteps:
    """`onward` for ℓ = 2 and an odd p, when there is a previous vertex: a quadratic, solved with two powers modulo p.

    >>> TwoSteps(103).onward((fmpz(23), fmpz(0)), (fmpz(24), fmpz(0)))
    [(69, 0), (80, 0)]
    """

    def __init__(self, p: int) -> None:
        field = quadratic_field(p)
        self._p, self._square, self._square_root = fmpz(p), fmpz(z_squared(p)), field.root_of_residues
        # F₂ = x³ + (c₀ + c₁j + c₂j²)·x² + (d₀ + d₁j + d₂j²)·x + ⋯, with the residues of least size.
        _, linear, quadratic, _ = ([fmpz(c - p * (2 * c > p)) for c in row[:3]] for row in classical_rows(2, p))
        self._coefficients = (*quadratic, *linear)

    def onward(self, j: Residues, previous: Residues) -> list[Residues]:
        (a, b), (e, f), p, square = j, previous, self._p, self._square
        c0, c1, c2, d0, d1, d2 = self._coefficients
        aa, bb = a * a + square * b * b, 2 * a * b
        # Dividing by x − previous leaves x² + s·x + (d + s·previous), whose discriminant is s·(s − 4·previous) − 4d.
        s, t = (c0 + c1 * a + c2 * aa + e) % p, (c1 * b + c2 * bb + f) % p
        u, v = s - 4 * e, t - 4 * f
        real = s * u + square * t * v - 4 * (d0 + d1 * a + d2 * aa)
        root = self._square_root(real % p, (s * v + t * u - 4 * (d1 * b + d2 * bb)) % p)
        if root is None:
            return []
        x, y = root[0] - s, root[1] - t
        x, y = ((x + p if x & 1 else x) >> 1) % p, ((y + p if y & 1 else y) >> 1) % p
        other_x, other_y = (-s - x) % p, (-t - y) % p
        return [(x, y), (other_x, other_y)] if (y, x) < (other_y, other_x) else [(other_x, other_y), (x, y)]


two_steps = lru_cache(maxsize=8)(TwoSteps)


def residues(j: Pair) -> Residues:
    return fmpz(j[0]), fmpz(j[1])


def by_automorphisms(p: int, j: Pair) -> bool | None:
    """Whether j is supersingular, where that needs no test: for p < 5, and by Deuring's criterion at 0 and 1728."""
    if p < 5:
        return j == (0, 0)
    return {(0, 0): p % 3 == 2, (1728 % p, 0): p % 4 == 3}.get(j)


def walks_forever(p: int, pair: Pair) -> bool:
    """Whether j is supersingular: just then do three paths of 2-isogenies stay in F_{p²} past any volcano's depth."""
    if (known := by_automorphisms(p, pair)) is not None:
        return known
    field, steps = quadratic_field(p), two_steps(p)
    paths = [(residues(pair), residues(field.pair(k))) for k in onward(field.from_pair(*pair), None, 2, p)]
    if len(paths) < 3:
        return False
    if pair[1] == 0 and paths[2][1][1] != 0:  # a conjugate pair, whose paths are conjugate
        del paths[2]
    # With t the trace over F_{p²}, 4^depth divides (2p − t)(2p + t). The factors are positive and add up to 4p,
    # so 8 does not divide both, and 4^depth < 4·4p.
    for _ in track(range(p.bit_length() // 2 + 2), "the supersingularity test"):
        for i, (previous, j) in enumerate(paths):
            if not (following := steps.onward(j, previous)):
                return False
            paths[i] = j, following[0]
    return True


def in_our_field(field: FiniteField, j: Value) -> Pair | None:
    """j or its conjugate as an element of our F_{p²}, or None if it has a higher degree."""
    constant, *others = field.coefficients(j)
    if not any(others):
        return constant, 0
    if field.frobenius(conjugate := field.frobenius(j), 1) != j:
        return None
    ours = quadratic_field(field.characteristic)
    polynomial = [field.coefficients(c)[0] for c in (j * conjugate, -j - conjugate, field.one)]
    return ours.pair(ours.roots_of(polynomial)[0][0])


def is_supersingular_j(field: FiniteField, j: Value) -> bool:
    return (pair := in_our_field(field, j)) is not None and walks_forever(field.characteristic, pair)


class Verdict(NamedTuple):
    supersingular: bool
    proven: bool


def quick_verdict(p: int, j: Pair) -> Verdict:
    """Whether j is supersingular. Where p itself is only a probable prime, a yes may rest on `passes_point_test`.

    >>> quick_verdict(2**2203 - 1, (1728, 0)), quick_verdict(2**521 - 1, (287496, 0))
    (Verdict(supersingular=True, proven=True), Verdict(supersingular=True, proven=False))
    """
    if p.bit_length() <= limits.MAX_PROVEN_PRIME_BITS or by_automorphisms(p, j) is not None:
        return Verdict(walks_forever(p, j), proven=True)
    passed = passes_point_test(p, j)
    return Verdict(passed, proven=not passed)
