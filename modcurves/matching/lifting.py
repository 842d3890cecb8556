"""From an isomorphism of canonical curves modulo p to one over Q: Newton's method, and the exact check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from math import comb, lcm
from random import Random

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_mpoly, nmod_mat

from modcurves.arithmetic.functions import linear_forms
from modcurves.arithmetic.ideals import ideal_rows
from modcurves.arithmetic.interpolation import interpolated
from modcurves.arithmetic.linear import from_flint, null_rows, pivots, short_basis, to_flint
from modcurves.arithmetic.reconstruction import reconstruct
from modcurves.errors import LimitError, ProofError
from modcurves.matching.graded import Array, equation_rows, factors, gradient_rows, matrix_product

_MOST_MONOMIALS = 3000  # of one degree, whose relations are an exact kernel. Cubics in genus 24 have 2600.


def primitive_matrix(matrix: fmpz_mat | fmpq_mat) -> fmpz_mat:
    """The multiple with coprime integer entries, of which the first that is not 0 is positive."""
    integral = fmpq_mat(matrix).numer_denom()[0]
    entries = [c for c in integral.entries() if c]
    return integral / (reduce(fmpz.gcd, entries, fmpz()) * (1 if entries[0] > 0 else -1))


def primitive_inverse(matrix: fmpz_mat) -> fmpz_mat:
    return primitive_matrix(fmpq_mat(matrix).inv())


class CanonicalIdeal:
    """That of a canonical curve over Q, from its generators."""

    def __init__(self, equations: Sequence[fmpz_mpoly]) -> None:
        self.equations, self.genus = equations, equations[0].context().nvars()
        self.degrees = sorted({int(f.total_degree()) for f in equations})
        self._duals: dict[int, fmpz_mat] = {}

    def dual(self, degree: int) -> fmpz_mat:
        """Its columns are a basis of the linear forms that vanish on the ideal in this degree."""
        if degree not in self._duals:
            if comb(self.genus + degree - 1, degree) > _MOST_MONOMIALS:
                raise LimitError(f"an equation of degree {degree} is too large to check in genus {self.genus}")
            kernel = null_rows(fmpz_mat(ideal_rows(self.equations, self.genus, degree)))
            columns = (primitive_matrix(fmpz_mat([row])).entries() for row in kernel)
            self._duals[degree] = fmpz_mat(list(columns)).transpose()
        return self._duals[degree]

    def residues(self, equations: Sequence[fmpz_mpoly], matrix: fmpz_mat) -> list[fmpz]:
        """The coordinates of each f(matrix·x) modulo the ideal, by rising degree."""
        ring, found = self.equations[0].context(), []
        forms = linear_forms(matrix, ring.gens())
        for degree in sorted({int(f.total_degree()) for f in equations}):
            dual = self.dual(degree)
            moved = [f.compose(*forms, ctx=ring) for f in equations if f.total_degree() == degree]
            found += (fmpz_mat(ideal_rows(moved, self.genus, degree)) * dual).entries()
        return found

    def holds(self, equations: Sequence[fmpz_mpoly], matrix: fmpz_mat) -> bool:
        """Whether the matrix is invertible, and takes the curve into the zeros of the equations."""
        return matrix.det() != 0 and not any(self.residues(equations, matrix))


def _few(equations: Sequence[fmpz_mpoly], ideal: CanonicalIdeal, p: int) -> list[fmpz_mpoly]:
    """At most g − 1 random combinations in each degree, which span the conormal bundle at a general point."""
    generator, found = Random(p), []
    for degree in ideal.degrees:
        given = [f for f in equations if f.total_degree() == degree]
        if len(given) >= ideal.genus:
            mixing = fmpz_mat([[generator.randrange(p) for _ in given] for _ in range(ideal.genus - 1)])
            given = linear_forms(mixing, given)
        found += given
    return found


def _jacobian(equations: Sequence[fmpz_mpoly], ideal: CanonicalIdeal, matrix: Array, p: int) -> Array:
    """That of `residues` in the entries of the matrix. At the entry (v, w) it is the residue of x_w·∂f/∂xᵥ."""
    g, blocks = ideal.genus, []
    for degree, rows in equation_rows(equations, p).items():
        moved = matrix  # the monomials of one degree less, at matrix·x
        for lower in range(2, degree):
            split = factors(g, lower)
            terms = moved[split.lower, :, None] * matrix[split.last, None, :]
            moved = np.zeros((len(terms), len(terms)), dtype=np.int64)
            np.add.at(moved.T, split.product, terms.transpose(1, 2, 0))
            moved %= p
        gradients = matrix_product(gradient_rows(rows, g, degree, p).swapaxes(1, 2), moved, p)
        dual = from_flint(nmod_mat(ideal.dual(degree), p))[factors(g, degree).product]
        block = matrix_product(gradients, dual.reshape(len(dual), -1), p).reshape(len(rows), g * g, -1)
        blocks.append(block.swapaxes(1, 2).reshape(-1, g * g))
    return np.concatenate(blocks)


def _approximations(
    equations: Sequence[fmpz_mpoly], ideal: CanonicalIdeal, start: nmod_mat
) -> Iterator[tuple[fmpz_mat, int]]:
    """The lift modulo p², p³, …, with each modulus. It is unique up to a factor, as the curve has no vector field."""
    p, g, residues = start.modulus(), ideal.genus, from_flint(start)
    jacobian = _jacobian(equations, ideal, residues, p)
    free = np.delete(np.arange(g * g), np.flatnonzero(residues)[0])
    rows = pivots(*to_flint(jacobian[:, free].T, p).rref())
    if len(rows) < len(free):
        return
    inverse, matrix, modulus = to_flint(jacobian[rows][:, free], p).inv(), fmpz_mat(residues.tolist()), p
    while True:
        errors = ideal.residues(equations, matrix)
        if any(error % modulus for error in errors):
            return
        step = inverse * nmod_mat([[errors[i] // modulus] for i in rows], p)
        for k, change in zip(free.tolist(), step.entries(), strict=True):
            matrix[divmod(k, g)] -= int(change) * modulus
        modulus *= p
        yield matrix, modulus


def _scaled_entries(matrix: fmpz_mat, modulus: int, p: int) -> list[int]:
    """With 1 for the first unit."""
    entries = list(map(int, matrix.entries()))
    scale = pow(next(c for c in entries if c % p), -1, modulus)
    return [c * scale % modulus for c in entries]


def _rational(matrix: fmpz_mat, modulus: int, p: int) -> fmpz_mat:
    found = reconstruct([(modulus, _scaled_entries(matrix, modulus, p))])
    return primitive_matrix(fmpq_mat(matrix.nrows(), matrix.ncols(), found))


def lifted(equations: Sequence[fmpz_mpoly], ideal: CanonicalIdeal, start: nmod_mat, bits: int) -> fmpz_mat | None:
    """A matrix over Z for which `ideal.holds`, from one modulo p and about so many bits. None proves nothing."""
    p, next_try = start.modulus(), 32
    for matrix, modulus in _approximations(_few(equations, ideal, p), ideal, start):
        if modulus.bit_length() < next_try:
            continue
        # The inverse of a matrix can have g times as many digits, and either of them may be the short one.
        with suppress(ProofError):
            if ideal.holds(equations, found := _rational(matrix, modulus, p)):
                return found
        with suppress(ProofError, ZeroDivisionError):
            inverse = _rational(primitive_inverse(matrix), modulus, p)
            if ideal.holds(equations, found := primitive_inverse(inverse)):
                return found
        if next_try >= bits:
            break
        next_try += next_try // 2
    return None


def _short_relation(first: int, second: int, modulus: int) -> list[fmpz]:
    """Small a, b and c with a + b·first + c·second ≡ 0."""
    return short_basis([[modulus, 0, 0], [-first, 1, 0], [-second, 0, 1]])[0]


def _holds_at_root(
    equations: Sequence[fmpz_mpoly], ideal: CanonicalIdeal, first: fmpz_mat, second: fmpz_mat, polynomial: fmpq_poly
) -> bool:
    """Whether the residues vanish at first + t·second, for a root t. They are polynomials in t."""
    nodes = range(max(int(f.total_degree()) for f in equations) + 1)
    values = (map(fmpq, ideal.residues(equations, first + t * second)) for t in nodes)
    return all(f % polynomial == 0 for f in interpolated(nodes, list(zip(*values, strict=True))))


def is_quadratic(equations: Sequence[fmpz_mpoly], ideal: CanonicalIdeal, start: nmod_mat, bits: int) -> bool:
    """Whether an isomorphism modulo p is the reduction of one that needs a quadratic field. False proves nothing.

    It is sought as A + t·B, where t is a combination of its entries, at a prime of Q(t) that splits.
    """
    p, size, generator = start.modulus(), ideal.genus, Random(0)
    lifts = _approximations(_few(equations, ideal, p), ideal, start)
    if (lift := next((each for each in lifts if each[1].bit_length() >= bits), None)) is None:
        return False
    entries, modulus = _scaled_entries(*lift, p), lift[1]
    t = sum(generator.randrange(-9, 10) * entry for entry in entries) % modulus
    constant, linear, leading = _short_relation(t, t * t, modulus)
    relations = [_short_relation(t, entry, modulus) for entry in entries]
    discriminant, denominator = linear**2 - 4 * constant * leading, lcm(*(int(c) for _, _, c in relations))
    if discriminant.is_square() or leading * discriminant * denominator % p == 0:
        return False
    # Modulo p, first + t·second is now a multiple of the start by a unit.
    first, second = (fmpz_mat(size, size, [row[k] * denominator // row[2] for row in relations]) for k in (0, 1))
    is_irrational = fmpz_mat([first.entries(), second.entries()]).rank() == 2
    return is_irrational and _holds_at_root(equations, ideal, first, second, fmpq_poly([constant, linear, leading]))
