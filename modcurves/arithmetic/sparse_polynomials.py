"""Characteristic polynomials and traces of powers of a sparse integer matrix, with no dense one (Wiedemann).

The numbers u·Aᵏ·v modulo a prime satisfy a recurrence whose polynomial f divides the characteristic polynomial χ. If f
has the full degree it is χ. If eigenvalues repeat, or u and v are unlucky, χ/f has some degree d > 0, and the traces of
A, …, A^d determine it. So the result is proven whatever the random choices, and they decide only the time.

Where many repeat, u and v become matrices U and V of some width w. The determinant of Uᵀ(x − A)⁻¹V has a denominator
that divides χ too, and holds each eigenvalue up to w times.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import isqrt, log2
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpz, fmpz_mod_poly, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly

from modcurves.arithmetic.newton import integers_from_power_sums
from modcurves.arithmetic.primes import crt, crt_primes
from modcurves.arithmetic.rings import Integers
from modcurves.errors import LimitError, require
from modcurves.progress import task, track

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_WORD = 2**63
_LANES = 16  # primes that share one pass over the matrix
_PROBES = 12  # entries of a vector that make up u·v
_WIDTHS = (2, 4, 8, 16, 32)  # of U and V
_STEPS = 512  # whose probes are added up together
_MOST_TRACE_WORK = 3 * 10**11  # entries of powers of the matrix, which is some hours
_BLOCK_ENTRIES = 2**20  # of a block of rows of a power


def row_norm(matrix: csr_array) -> int:
    """The most by which a product with the matrix can enlarge the entries of a vector, and at least 2."""
    return max(int(abs(matrix).sum(axis=1).max(initial=0)), 2)


def iterates(matrix: csr_array, vectors: Integers, moduli: Integers) -> Iterator[Integers]:
    """v, Av, A²v, … for each column v, congruent modulo its prime. It reduces only when a word would overflow."""
    growth, top = row_norm(matrix), int(moduli.max())
    require(growth * top < _WORD, "a row of the matrix times a residue fits a word")
    bound = top
    while True:
        yield vectors
        if bound * growth >= _WORD:
            vectors, bound = vectors % moduli, top
        vectors, bound = matrix @ vectors, bound * growth


def _sequences(matrix: csr_array, moduli: Integers, width: int) -> Integers:
    """At [k, i, c], uᵢ·Aᵏ·v for k < 2n, where v is random modulo the prime at c."""
    n, generator = matrix.shape[0], np.random.default_rng(0)
    probes, start = generator.integers(n, size=(_PROBES, width)), generator.integers(moduli, size=(n, len(moduli)))
    samples = np.empty((_STEPS, _PROBES, width, len(moduli)), np.int64)
    found, vectors = np.zeros((2 * n, width, len(moduli)), np.int64), iterates(matrix, start, moduli)
    with task("Wiedemann's sequence", 2 * n) as report:
        for first in range(0, 2 * n, _STEPS):
            total = found[first : first + _STEPS]
            for sample in samples[: len(total)]:
                next(vectors).take(probes, axis=0, out=sample, mode="clip")
            for probe in range(_PROBES):
                total[:] = (2 * total % moduli + samples[: len(total), probe] % moduli) % moduli
            report(first)
    return found


def _determinant(block: Integers, q: int) -> list[int]:
    """Its terms from 1/x on, where [k, i, j] is the term of 1/x^(k+1) in an entry. An unlucky block gives zeros."""
    (length, width), found = block.shape[:2], nmod_poly([1], q)
    rows = [[nmod_poly(entry, q) for entry in row] for row in block.transpose(1, 2, 0).tolist()]
    while rows:
        (pivot, *top), *rows = rows
        if pivot[0] == 0:
            return [0] * length
        found, inverse = found.mul_low(pivot, length), pivot.inverse_series_trunc(length)
        top = [entry.mul_low(inverse, length) for entry in top]
        rows = [[a - first.mul_low(b, length) for a, b in zip(row, top, strict=True)] for first, *row in rows]
    return [0] * (width - 1) + [int(found[k]) for k in range(length - width + 1)]


def _recurrences(matrix: csr_array, primes: Sequence[int], width: int) -> Iterator[fmpz_mod_poly]:
    """For each prime, a monic divisor of the characteristic polynomial that is nearly all of it."""
    blocks = np.split(_sequences(matrix, np.repeat(primes, width), width), len(primes), axis=2)
    for q, block in zip(primes, blocks, strict=True):
        yield fmpz_mod_poly_ctx(q).minpoly(_determinant(block, q) if width > 1 else block.ravel().tolist())


def _powers(matrix: csr_array, rows: csr_array, modulus: int) -> Iterator[csr_array | Integers]:
    """rows, rows·A, rows·A², …: sparse until a tenth of it is filled."""
    while True:
        yield rows
        rows = rows @ matrix
        if isinstance(rows, np.ndarray):
            rows %= modulus
        else:
            rows.data %= modulus
            rows = rows.toarray() if 10 * rows.nnz > rows.shape[0] * rows.shape[1] else rows


def _traces_modulo(matrix: csr_array, count: int, modulus: int) -> list[int]:
    """The traces of A, …, A^count. A diagonal entry of A^(a+b) is a row of A^a times a column of A^b."""
    from scipy.sparse import eye_array

    n, transposed, found = matrix.shape[0], matrix.T.tocsr(), [0] * count
    width = min(n, max(matrix.nnz // n, 2) ** min((count + 1) // 2, n.bit_length()) * 10)
    size = max(_BLOCK_ENTRIES // width, 1)
    for start in track(range(0, n, size), "traces of powers"):
        block = eye_array(min(size, n - start), n, k=start, dtype=np.int64, format="csr")
        rows, columns = _powers(matrix, block, modulus), _powers(transposed, block, modulus)
        row, column = next(rows), next(columns)
        for k in range(count):
            row, column = (row, next(columns)) if k % 2 else (next(rows), column)
            product = row * column
            found[k] += int(((product if isinstance(product, np.ndarray) else product.data) % modulus).sum())
    return [total % modulus for total in found]


def power_traces(matrix: csr_array, count: int) -> list[int]:
    """The traces of A, A², …, A^count. The entries of each row, and of each column, must add up to less than 2⁴⁰.

    >>> from scipy.sparse import csr_array
    >>> power_traces(csr_array([[1, 1], [1, 0]]), 6)
    [1, 3, 4, 7, 11, 18]
    """
    growth = max(row_norm(matrix), row_norm(matrix.T))
    bits = (matrix.shape[0] * row_norm(matrix) ** count).bit_length()
    primes = crt_primes(bits, min(_WORD // growth, isqrt(_WORD)))
    return list(map(int, crt([_traces_modulo(matrix, count, q) for q in primes], primes))) if count else []


def _completed(divisor: fmpz_mod_poly, n: int, leading: Callable[[int], list[fmpz]]) -> list[int]:
    """The characteristic polynomial, from a divisor and the function that gives its first coefficients over Z."""
    if missing := n - divisor.degree():
        series = divisor.context()([*leading(missing)]).mul_low(
            divisor.reverse().inverse_series_trunc(missing + 1), missing + 1
        )
        divisor *= series.reverse(missing)
    return [int(c) for c in divisor.coeffs()]


def _trace_work(n: int, count: int) -> int:
    return int(n * min(n, 2 ** (count // 2)) * count * (1 + count // 20))


def block_width(matrix: csr_array, primes: Sequence[int]) -> int | None:
    """The least at which the traces cost less than twice that width would; None if too many eigenvalues repeat.

    By measurement, a determinant costs 25n·w³ entries of a power, and a dense matrix is quicker past 400w³ = n².
    """
    n = matrix.shape[0]
    for width in (w for w in _WIDTHS if 400 * w**3 <= n * n):
        missing = n - next(_recurrences(matrix, primes[:1], width)).degree()
        wider = len(primes) * n * (width * n + 25 * (2 * width) ** 3)
        if _trace_work(n, missing) <= min(wider, _MOST_TRACE_WORK):
            return width
    return None


def charpolys_modulo(matrix: csr_array, primes: Sequence[int], width: int = 1) -> list[list[int]]:
    """The characteristic polynomial modulo each prime, constant first. A prime times `row_norm` must be below 2⁶³."""
    n, found = matrix.shape[0], list[list[int]]()
    if n == 0:
        return [[1] for _ in primes]

    @cache
    def leading(count: int) -> list[fmpz]:
        if _trace_work(n, count) > _MOST_TRACE_WORK:
            raise LimitError(
                f"{count} of {n} eigenvalues are repeats modulo {primes[0]}, past the limit; try a larger prime"
            )
        return integers_from_power_sums(power_traces(matrix, count), "these are the traces of an integer matrix")

    lanes = max(_LANES // width, 1)
    for start in track(range(0, len(primes), lanes), "the characteristic polynomial"):
        found += [_completed(f, n, leading) for f in _recurrences(matrix, primes[start : start + lanes], width)]
    return found


def word_primes(matrix: csr_array, bits: int) -> list[int]:
    """Enough for so many bits. At about 56 they leave room for several products between reductions, in short rows."""
    growth = row_norm(matrix)
    return crt_primes(bits, _WORD // growth ** max(int(7 / log2(growth)), 1))


def real_charpoly(matrix: csr_array) -> fmpz_poly:
    """The characteristic polynomial of a matrix whose eigenvalues are all real.

    A coefficient is at most the largest Π |z − λ| on the unit circle. The square of that is at most the n-th power of
    the mean of the |z − λ|², which is at most 1 + (tr A² + 2·|tr A|)/n.

    >>> from scipy.sparse import csr_array
    >>> real_charpoly(csr_array([[0, 1, 0], [1, 0, 0], [0, 0, 1]]))
    x^3 + (-1)*x^2 + (-1)*x + 1
    """
    if (n := matrix.shape[0]) == 0:
        return fmpz_poly([1])
    first, second = power_traces(matrix, 2)
    mean = ((n + second + 2 * abs(first)) << 16) // n + 1  # above 2¹⁶ times that mean
    primes = word_primes(matrix, (mean**n).bit_length() // 2 + 1 - 8 * n)
    return fmpz_poly(crt(charpolys_modulo(matrix, primes), primes))
