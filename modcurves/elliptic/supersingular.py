"""Neighbours of a j-invariant in F_{p²} from the whole of F_ℓ, and the test for supersingularity by 2-isogenies."""

from functools import lru_cache

from flint import fmpz, fmpz_mod_poly, fq_default, nmod_poly

from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.polynomials.classical import classical_rows
from modcurves.progress import track

#: a + b·z in FLINT's integers, which a long walk keeps so as not to convert at each step.
Residues = tuple[fmpz, fmpz]


@lru_cache(maxsize=8)
def _classical(ell: int, p: int) -> list[nmod_poly | fmpz_mod_poly]:
    """The coefficients of 1, x, x², … in F_ℓ, as polynomials in j over F_p."""
    return [quadratic_field(p).prime_polynomial(row) for row in classical_rows(ell, p)]


def coefficients_at(j: fq_default, ell: int, p: int) -> list[fq_default]:
    """F_ℓ(·, j). A polynomial over F_p has the same value at j as its remainder by the polynomial of j."""
    field = quadratic_field(p)
    modulus = field.prime_polynomial([j.norm(), -j.trace(), 1])
    remainders = (row % modulus for row in _classical(ell, p))
    return [j * int(remainder[1]) + int(remainder[0]) for remainder in remainders]


def onward(j: fq_default, previous: fq_default | None, ell: int, p: int) -> list[fq_default]:
    """The ℓ-neighbours of j in F_{p²}, sorted and with repeats, less one edge back to `previous`."""
    field = quadratic_field(p)
    coefficients = coefficients_at(j, ell, p)
    if previous is not None:
        coefficients = (field.polynomials(coefficients) // field.polynomials([-previous, 1])).coeffs()
    return [root for root, multiplicity in field.roots(coefficients) for _ in range(multiplicity)]


class TwoSteps:
    """`onward` for ℓ = 2 and an odd p, when there is a previous vertex: a quadratic, solved with two powers modulo p.

    >>> TwoSteps(103).onward((fmpz(23), fmpz(0)), (fmpz(24), fmpz(0)))
    [(69, 0), (80, 0)]
    """

    def __init__(self, p: int) -> None:
        field = quadratic_field(p)
        self._p, self._square, self._square_root = fmpz(p), -field.modulus[0], field.root_of_residues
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
    paths = [(residues(pair), residues(field.pair(k))) for k in onward(field(*pair), None, 2, p)]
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
