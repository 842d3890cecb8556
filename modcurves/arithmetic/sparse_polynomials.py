"""Characteristic polynomials and traces of powers of a sparse integer matrix, with no dense one (Wiedemann).

The numbers u·Aᵏ·v modulo a prime satisfy a recurrence whose polynomial f divides the characteristic polynomial χ. If f
has the full degree it is χ. If eigenvalues repeat, or u and v are unlucky, χ/f has some degree d > 0, and the traces of
A, …, A^d determine it. So the result is proven whatever the random choices, and they decide only the time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import islice
from math import isqrt, log2
from typing import TYPE_CHECKING

import numpy as np
from flint import fmpz, fmpz_mod_poly, fmpz_mod_poly_ctx, fmpz_poly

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


def _recurrences(matrix: csr_array, primes: Sequence[int]) -> Iterator[fmpz_mod_poly]:
    """For each prime, a monic divisor of the characteristic polynomial that is nearly all of it."""
    n, generator, moduli = matrix.shape[0], np.random.default_rng(0), np.array(primes)
    probes, start = generator.integers(n, size=_PROBES), generator.integers(moduli, size=(n, len(primes)))
    samples = np.empty((2 * n, _PROBES, len(primes)), np.int64)
    with task("Wiedemann's sequence", 2 * n) as report:
        for k, vectors in enumerate(islice(iterates(matrix, start, moduli), 2 * n)):
            vectors.take(probes, axis=0, out=samples[k], mode="clip")
            report(k)
    total = np.zeros((2 * n, len(primes)), np.int64)
    for probe in range(_PROBES):
        total = (2 * total % moduli + samples[:, probe] % moduli) % moduli
    for q, sequence in zip(primes, total.T, strict=True):
        yield fmpz_mod_poly_ctx(q).minpoly(sequence.tolist())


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


def charpolys_modulo(matrix: csr_array, primes: Sequence[int]) -> list[list[int]]:
    """The characteristic polynomial modulo each prime, constant first. A prime times `row_norm` must be below 2⁶³."""
    n, found = matrix.shape[0], list[list[int]]()
    if n == 0:
        return [[1] for _ in primes]

    @cache
    def leading(count: int) -> list[fmpz]:
        if n * min(n, 2 ** (count // 2)) * count * (1 + count // 20) > _MOST_TRACE_WORK:
            raise LimitError(
                f"{count} of {n} eigenvalues are repeats modulo {primes[0]}, past the limit; try a larger prime"
            )
        return integers_from_power_sums(power_traces(matrix, count), "these are the traces of an integer matrix")

    for start in track(range(0, len(primes), _LANES), "the characteristic polynomial"):
        found += [_completed(f, n, leading) for f in _recurrences(matrix, primes[start : start + _LANES])]
    return found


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
    bits, growth = (mean**n).bit_length() // 2 + 1 - 8 * n, row_norm(matrix)
    # Primes of about 56 bits leave room for several products between reductions, where the rows are short.
    primes = crt_primes(bits, _WORD // growth ** max(int(7 / log2(growth)), 1))
    return fmpz_poly(crt(charpolys_modulo(matrix, primes), primes))
