"""The characteristic polynomial of a graph, over Z or modulo a prime, as a product over the two signs of Frobenius.

With a level structure it is a product over the components. There old forms repeat many eigenvalues, so Wiedemann's
method takes several vectors at once.
"""

from __future__ import annotations

from math import isqrt, prod
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpz_mat, fmpz_poly, nmod_mat

from modcurves import limits
from modcurves.arithmetic.primes import crt, crt_primes
from modcurves.arithmetic.sparse_polynomials import block_width, charpolys_modulo, real_charpoly, word_primes
from modcurves.errors import LimitError, require
from modcurves.fields.context import Univariate
from modcurves.fields.prime import prime_field
from modcurves.graphs.data import GraphData
from modcurves.graphs.questions.paths import components
from modcurves.graphs.questions.trivial import quotient_of
from modcurves.memory import require_memory
from modcurves.progress import track

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_DENSE_BELOW = 100  # vertices; FLINT's dense method is quicker there
_LEAST_BLOCK_PRIME = 2**20  # modulo a smaller one, the random choices fail too often
_LARGEST_SPARSE_DEGREE = 2**32  # past it the primes that fit a word would be few and small


def frobenius_half(graph: GraphData, sign: int) -> tuple[csr_array, csr_array]:
    """The adjacency matrix on the functions with f(j^p) = sign·f(j), and the matrix that extends one to all vertices.

    Such a function is given by its values at the first vertex of each pair, and for sign 1 on the spine.
    """
    from scipy.sparse import csr_array

    conjugate, n = graph.frobenius(), len(graph)
    first = np.flatnonzero(np.arange(n) <= conjugate if sign > 0 else np.arange(n) < conjugate)
    paired = np.flatnonzero(first != conjugate[first])
    entries = np.concatenate([np.ones(len(first), np.int64), np.full(len(paired), sign)])
    places = np.concatenate([first, conjugate[first[paired]]]), np.concatenate([np.arange(len(first)), paired])
    extension = csr_array((entries, places), shape=(n, len(first)))
    return graph.adjacency()[first] @ extension, extension


def _is_sparse(vertices: int, out_degree: int) -> bool:
    is_filled = 2 * out_degree > vertices <= limits.MAX_DENSE_CHARPOLY_VERTICES
    return vertices >= _DENSE_BELOW and out_degree < _LARGEST_SPARSE_DEGREE and not is_filled


def _fits_a_word(vertices: int, out_degree: int, modulus: int | None) -> bool:
    return modulus is not None and _is_sparse(vertices, out_degree) and modulus * out_degree < 2**63


def check_charpoly_size(vertices: int, out_degree: int, modulus: int | None = None) -> None:
    """Raise `LimitError` if a graph of this size is too large for `charpoly`."""
    if _fits_a_word(vertices, out_degree, modulus):
        limit, what = limits.MAX_MODULAR_CHARPOLY_VERTICES, " modulo a prime; the extreme eigenvalues have no limit"
    elif _is_sparse(vertices, out_degree):
        limit, what = limits.MAX_CHARPOLY_VERTICES, "; it goes further modulo a prime below 2^63/(the degree)"
    else:
        limit, what = limits.MAX_DENSE_CHARPOLY_VERTICES, " at a degree of 2^32 or more"
    if vertices > limit:
        raise LimitError(f"{vertices} vertices are past the limit of {limit} for the characteristic polynomial{what}")
    if _fits_a_word(vertices, out_degree, modulus):
        each = 2000
    elif _is_sparse(vertices, out_degree):  # the residues of the coefficients, in Python's integers and FLINT's
        each = 5000 + vertices * out_degree.bit_length() // 2
    else:
        each = 30 * vertices
    require_memory(vertices * (each + 48 * min(out_degree, vertices)), "the characteristic polynomial")


def check_level_charpoly_size(vertices: int, out_degree: int, parts: int) -> None:
    """The same for a graph with a level structure, and this many components."""
    is_sparse = _is_sparse(size := vertices // parts, out_degree)
    if size > (limit := limits.MAX_LEVEL_CHARPOLY_VERTICES if is_sparse else limits.MAX_DENSE_CHARPOLY_VERTICES):
        raise LimitError(
            f"{size} vertices in a component are past the limit of {limit} for the characteristic polynomial with a "
            "level structure; the spectral gap has no limit"
        )
    entries = min(size, limits.MAX_DENSE_CHARPOLY_VERTICES)  # for a vertex, in a dense matrix or the widest block
    require_memory(60 * size * entries + vertices * (5000 + vertices), "the characteristic polynomial")


def _coefficient_bits(matrix: csr_array) -> int:
    """A coefficient is at most Π (1 + |λ|) ≤ (1 + r)ⁿ, where r² is the mean of the |λ|².

    By Schur's inequality their sum is at most that of the squares of the entries.
    """
    n = matrix.shape[0]
    root = isqrt((sum(x * x for x in matrix.data.tolist()) << 16) // n) + 1  # above 2⁸·r
    return int(((256 + root) ** n).bit_length() - 8 * n)


def _dense_charpoly(matrix: csr_array, modulus: int | None) -> fmpz_poly:
    rows = fmpz_mat(matrix.toarray().tolist())
    primes = [modulus] if modulus and modulus < 2**62 else crt_primes(_coefficient_bits(matrix), 2**62)
    residues = [
        list(map(int, nmod_mat(rows, q).charpoly().coeffs())) for q in track(primes, "the characteristic polynomial")
    ]
    return fmpz_poly(crt(residues, primes) if primes != [modulus] else residues[0])


def _component_charpoly(matrix: csr_array, modulus: int | None) -> fmpz_poly:
    """The characteristic polynomial, or one that is congruent to it."""
    n, out_degree = matrix.shape[0], int(matrix[[0]].sum())
    if _is_sparse(n, out_degree):
        is_usable = (modulus or 0) >= _LEAST_BLOCK_PRIME and _fits_a_word(n, out_degree, modulus)
        primes = [modulus] if modulus and is_usable else word_primes(matrix, _coefficient_bits(matrix))
        if width := block_width(matrix, primes):
            return fmpz_poly(crt(charpolys_modulo(matrix, primes, width), primes))
    if n > limits.MAX_DENSE_CHARPOLY_VERTICES:
        raise LimitError(
            f"too many eigenvalues repeat for the characteristic polynomial of {n} vertices, which then has the limit "
            f"of {limits.MAX_DENSE_CHARPOLY_VERTICES} in a component"
        )
    return _dense_charpoly(matrix, modulus)


def _by_components(matrix: csr_array, modulus: int | None) -> Univariate:
    factors = (_component_charpoly(matrix[part][:, part], modulus) for part in components(matrix))
    found = prod(factors, start=fmpz_poly([1]))
    value = found(int(matrix[[0]].sum()))
    require((value % modulus if modulus else value) == 0, "the out-degree is an eigenvalue")
    return prime_field(modulus).ring(found.coeffs()) if modulus else found


def trivial_charpoly(graph: GraphData) -> fmpz_poly:
    from scipy.sparse import csr_array

    found: fmpz_poly = _by_components(csr_array(quotient_of(graph).matrix()), None)
    return found


def charpoly(graph: GraphData, modulus: int | None = None) -> Univariate:
    """An `fmpz_poly`, or a polynomial over F_modulus. It is proven, also where eigenvalues repeat."""
    if graph.level is not None:
        check_level_charpoly_size(len(graph), graph.out_degree, quotient_of(graph).components)
        return _by_components(graph.adjacency(), modulus)
    size = len(graph), graph.out_degree
    check_charpoly_size(*size, modulus)
    halves = [frobenius_half(graph, sign)[0] for sign in (1, -1)]
    if modulus and _fits_a_word(*size, modulus):
        return prod(prime_field(modulus).ring(*charpolys_modulo(half, [modulus])) for half in halves)
    parts = (
        real_charpoly(half) if _is_sparse(*size) else fmpz_mat(half.toarray().tolist()).charpoly() for half in halves
    )
    exact = prod(parts, start=fmpz_poly([1]))
    return prime_field(modulus).ring(exact.coeffs()) if modulus else exact
