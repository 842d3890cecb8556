"""The sieve for large heights. A wheel lists the classes of a modulo m that can pass, and each class is a row of bits.

In the row of (b, r), bit k stands for a = m·(k − reach) + r. Its pattern modulo p depends on r only by a shift, and as
64 is a unit modulo p, a shift by bits is a shift by whole words. So one list of words for each b modulo p serves all r.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from math import gcd, prod

import numpy as np
from numpy.typing import NDArray

from modcurves.arithmetic.compiling import helper, kernel
from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.rings import Integers
from modcurves.errors import require
from modcurves.progress import track

BitMasks = NDArray[np.uint64]
ResidueTable = NDArray[np.bool_]

_ROW_BITS = 1500  # at least; a longer wheel leaves fewer rows, but then setting one up costs more than sieving it
_LARGEST_WHEEL, _LARGEST_SPOKE = 1500, 64
_FIRST_PRIMES = 16  # sieve whole rows, and empty nearly all; the rest see only the words that are left
_DENOMINATORS_PER_CALL = 5000


@helper
def _first_primes(patterns: BitMasks, starts: BitMasks, shifts: BitMasks, place: np.uint64) -> np.uint64:
    word = ~np.uint64(0)
    for i in range(_FIRST_PRIMES):
        word &= patterns[starts[i] + shifts[i] + place]
    return word


@kernel
def _sieve_rows(
    first: int,
    stop: int,
    wheel: ResidueTable,
    layout: Integers,
    shifts: BitMasks,
    patterns: BitMasks,
    starts: BitMasks,
    words: int,
    found: Integers,
) -> int:
    """Write each coprime (a, b) that is left in `found`, as far as it has room, and count them.

    `layout` holds each prime with the start of its patterns. `starts` is working memory.
    """
    modulus, reach, total = len(wheel), 32 * words, 0
    for b in range(first, stop):
        for i in range(len(layout)):
            starts[i] = layout[i, 1] + b % layout[i, 0] * (layout[i, 0] + words)
        spokes = wheel[b % modulus]
        for r in range(modulus):
            if not spokes[r]:
                continue
            # No store and no branch, so that this loop is vectorised.
            left, at = np.uint64(0), shifts[r]
            for w in range(words):
                left |= _first_primes(patterns, starts, at, np.uint64(w))
            if not left:
                continue
            for w in range(words):
                word, i = _first_primes(patterns, starts, at, np.uint64(w)), _FIRST_PRIMES
                while word and i < len(layout):
                    word &= patterns[starts[i] + at[i] + np.uint64(w)]
                    i += 1
                k = 64 * np.int64(w)
                while word:
                    if word & np.uint64(1) and gcd(modulus * (k - reach) + r, b) == 1:
                        if total < len(found):
                            found[total, 0], found[total, 1] = modulus * (k - reach) + r, b
                        total += 1
                    word >>= np.uint64(1)
                    k += 1
    return total


def _wheel(height: int, tables: Callable[[int], ResidueTable]) -> ResidueTable:
    """The table of the modulus that lets the fewest coprime pairs through."""

    @cache
    def spoke(p: int, power: int) -> ResidueTable:
        is_unit = np.arange(power) % p != 0
        return tables(power) & (is_unit[:, None] | is_unit)

    def spokes(modulus: int) -> list[tuple[int, int]]:
        return [(p, p**e) for p, e in factorization(modulus).items()]

    moduli = range(1, min(2 * height // _ROW_BITS, _LARGEST_WHEEL) + 2)
    smooth = (m for m in moduli if all(power <= _LARGEST_SPOKE for _, power in spokes(m)))
    best = min(smooth, key=lambda m: prod(spoke(*pair).mean() for pair in spokes(m)))
    wheel = np.ones((best, best), np.bool_)
    for p, power in spokes(best):
        wheel &= np.tile(spoke(p, power), (best // power, best // power))
    return wheel


def compiled_sieve(
    height: int, tables: Callable[[int], ResidueTable], primes: Sequence[int]
) -> Iterator[tuple[int, int]]:
    wheel = _wheel(height, tables := cache(tables))
    modulus = len(wheel)
    words = (height // modulus + 1) // 32 + 1
    # Small primes have short patterns, which stay in the processor's cache.
    chosen = sorted((p for p in primes if modulus % p), key=lambda p: tables(p).mean() + p / 2000)
    blocks, shifts = [], np.empty((modulus, len(chosen)), np.uint64)
    for i, p in enumerate(chosen):
        bits = np.tile(tables(p)[:, modulus * np.arange(p) % p], 64 * (p + words) // p + 1)[:, : 64 * (p + words)]
        blocks.append(np.packbits(bits, 1, "little").reshape(-1).view("<u8"))
        shifts[:, i] = (np.arange(modulus) * pow(modulus, -1, p) - 32 * words) * pow(64, -1, p) % p
    layout = np.column_stack([chosen, np.cumsum([0, *map(len, blocks[:-1])])]).astype(np.int64)
    work = np.concatenate(blocks).astype(np.uint64), np.empty(len(chosen), np.uint64), words
    found = np.empty((10**5, 2), np.int64)
    for first in track(range(1, height + 1, _DENOMINATORS_PER_CALL), "the sieve"):
        stop = min(first + _DENOMINATORS_PER_CALL, height + 1)
        total = _sieve_rows(first, stop, wheel, layout, shifts, *work, found)
        require(total <= len(found), "few fractions pass the sieve")
        yield from ((a, b) for a, b in found[:total].tolist() if abs(a) <= height)
