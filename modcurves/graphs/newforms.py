"""The newforms of weight 2 and prime level with rational coefficients, by Mestre's method of graphs.

The Brandt matrices act on the functions on the vertices as the Hecke operators do on modular forms. So such a newform
is a common eigenvector over Z, with a₂ from −2 to 2. Modulo a large prime we find the whole eigenspace of each of those
five, and cut it by T₃, T₅, … until only lines are left. No form is lost on the way. Each line is then lifted, and
checked over Z.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import isqrt
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpq_mat, nmod_mat, nmod_poly

from modcurves import limits
from modcurves.arithmetic.genus import supersingular_count
from modcurves.arithmetic.linear import pivots
from modcurves.arithmetic.primes import primes_below, primes_between
from modcurves.arithmetic.qexpansions import newform_coefficients
from modcurves.arithmetic.reconstruction import reconstruct
from modcurves.arithmetic.rings import Integers
from modcurves.arithmetic.sparse_polynomials import charpolys_modulo
from modcurves.errors import LimitError, ProofError, require
from modcurves.graphs.arguments import as_graph_prime
from modcurves.graphs.methods.builder import GraphBuilder
from modcurves.graphs.questions.characteristic import check_charpoly_size, frobenius_half
from modcurves.progress import track
from modcurves.validation import Integer, as_integer, brief

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# A step of Horner's rule adds three residues and one times a random number below 2⁶, which stays below 2⁶³.
_PRIME, _RANDOM_BELOW = next(primes_below(2**56)), 2**6
_SPARE_VECTORS = 7  # beyond an eigenspace's dimension; they fail to span it with a chance of about 2^−(6·8)


@dataclass(frozen=True, eq=False)
class Newform:
    """A newform of weight 2 and prime level with rational coefficients, from `rational_newforms`."""

    level: int
    #: The eigenvalue of w_p, which is −a_p. The sign of the functional equation is its negative.
    atkin_lehner: int
    #: a₁, a₂, ….
    coefficients: list[int]
    #: The v with B(n)·v = aₙ·v, in the order of the vertices: primitive, and positive at its first non-zero entry.
    eigenvector: Integers = field(repr=False)


def _row_space(rows: nmod_mat) -> nmod_mat:
    echelon, rank = rows.rref()
    return nmod_mat(rank, rows.ncols(), echelon.entries()[: rank * rows.ncols()], _PRIME)


def _eigenspaces(half: "csr_array") -> Iterator[tuple[int, nmod_mat]]:
    """For each integer that is an eigenvalue modulo the prime, an echelon basis of its eigenvectors."""
    whole = nmod_poly(charpolys_modulo(half, [_PRIME])[0], _PRIME)
    for value in (value for value in range(-2, 3) if whole(value) == 0):
        cofactor, dimension = whole, 0
        while cofactor(value) == 0:
            cofactor, dimension = cofactor // nmod_poly([-value, 1], _PRIME), dimension + 1
        # The other factors, taken at the matrix, kill all the other eigenspaces.
        size = half.shape[0], dimension + _SPARE_VECTORS
        start, vectors = np.random.default_rng(0).integers(_RANDOM_BELOW, size=size), np.zeros(size, np.int64)
        for c in track(cofactor.coeffs()[::-1], f"the eigenvectors of T_2 = {value}"):
            vectors = (half @ vectors + int(c) * start) % _PRIME
        space = _row_space(nmod_mat(vectors.T.tolist(), _PRIME))
        require(space.nrows() == dimension, "the random vectors span the eigenspace")
        yield value, space


def _integers(space: nmod_mat) -> Integers:
    return np.array(list(map(int, space.entries()))).reshape(space.nrows(), -1)


def _lines(
    builder: GraphBuilder, sign: int, space: nmod_mat, values: dict[int, int], degrees: Sequence[int]
) -> Iterator[tuple[nmod_mat, dict[int, int]]]:
    """The common eigenvectors in the space whose eigenvalues are integers within Hasse's bound, with those so far."""
    if space.nrows() == 1:
        yield space, values
    elif space.nrows():
        if not degrees:
            raise ProofError("the Hecke operators of degree below 100 do not tell two newforms apart")
        ell, columns = degrees[0], pivots(space, space.nrows())
        rows = frobenius_half(builder.graph((ell,)), sign)[0][columns].toarray()
        action = nmod_mat(rows.tolist(), _PRIME) * space.transpose()  # on the coordinates in the echelon basis
        for value in range(-isqrt(4 * ell), isqrt(4 * ell) + 1):
            kernel, nullity = (
                action - nmod_mat((value * np.eye(len(columns), dtype=int)).tolist(), _PRIME)
            ).nullspace()
            if nullity:
                smaller = _row_space(kernel.transpose() * space)
                yield from _lines(builder, sign, smaller, values | {ell: value}, degrees[1:])


def _coefficients(builder: GraphBuilder, vector: Integers, sign: int, terms: int) -> list[int]:
    """One row of each graph gives a_ℓ, and the Euler product gives the rest."""
    p, vertex = builder.p, int(np.flatnonzero(vector)[0])

    def eigenvalue(ell: int) -> int:
        total = sign * vector[vertex] if ell == p else vector[builder.labelling().row(vertex, ell)].sum()
        value, rest = divmod(int(total), int(vector[vertex]))
        require(rest == 0 and value * value <= 4 * ell, "an eigenvalue is an integer within Hasse's bound")
        return value

    return newform_coefficients(terms, eigenvalue, p)


def check_newforms_size(vertices: int) -> None:
    if vertices > (limit := limits.MAX_MODULAR_CHARPOLY_VERTICES):
        raise LimitError(f"{vertices} vertices are past the limit of {limit} for newforms")
    check_charpoly_size(vertices, 3, _PRIME)


def newforms_from(builder: GraphBuilder, terms: int) -> list[Newform]:
    p, found = builder.p, list[Newform]()
    check_newforms_size(supersingular_count(p))
    if p < 11:
        return found
    graph, degrees = builder.graph((2,)), [ell for ell in primes_between(3, 100) if ell != p]
    for sign in (1, -1):
        half, extension = frobenius_half(graph, sign)
        for value, space in _eigenspaces(half):
            for line, values in _lines(builder, sign, space, {2: value}, degrees):
                fractions = reconstruct([(_PRIME, _integers(line)[0].tolist())])
                vector = extension @ np.array(list(map(int, fmpq_mat([fractions]).numer_denom()[0].entries())))
                for ell, eigenvalue in values.items():
                    image = builder.graph((ell,)).adjacency() @ vector
                    require(np.array_equal(image, eigenvalue * vector), "the eigenvector lifts to Z")
                found.append(Newform(p, -sign, _coefficients(builder, vector, sign, terms), vector))
    return sorted(found, key=lambda form: (form.coefficients, form.eigenvector.tolist()))


def rational_newforms(p: Integer, terms: Integer = 20) -> list[Newform]:
    """Every newform of weight 2 and level p with rational coefficients, sorted by its first `terms` coefficients.

    There is one for each isogeny class of elliptic curves over Q of conductor p.

    >>> for form in rational_newforms(37, 5):
    ...     print(form, form.eigenvector)
    Newform(level=37, atkin_lehner=1, coefficients=[1, -2, -3, 2, -2]) [ 0  1 -1]
    Newform(level=37, atkin_lehner=-1, coefficients=[1, 0, 1, -2, 0]) [ 2 -1 -1]
    """
    prime, count = as_graph_prime(p), as_integer(terms, "the number of terms", minimum=1)
    if count > limits.MAX_NEWFORM_TERMS:
        raise LimitError(f"{brief(count)} terms are past the limit of {limits.MAX_NEWFORM_TERMS} for a newform")
    return newforms_from(GraphBuilder(prime, "auto", None, None), count)
