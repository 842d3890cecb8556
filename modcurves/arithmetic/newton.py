"""Newton's identities in both directions, in any commutative ring.

With s_k = Σ root^k and Π (1 − root·t) = Σ c_k·t^k they are k·c_k + c_{k−1}·s_1 + … + c_0·s_k = 0. So the c_k are the
coefficients of the monic polynomial from the leading one down. Either direction costs n²/2 products for n terms.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from operator import mul
from typing import TypeVar

from flint import fmpz

from modcurves.arithmetic.rings import R
from modcurves.errors import require
from modcurves.progress import track

_T = TypeVar("_T")


def convolution(first: Sequence[R], second: Sequence[R], start: R) -> R:
    """start + Σ first[i]·second[−1 − i], for two sequences of one length."""
    return sum(map(mul, first, reversed(second)), start)


def power_sums(monic: Sequence[R]) -> Iterator[R]:
    """s_0, s_1, … without end, for the monic polynomial with these coefficients, constant first. Nothing is divided.

    >>> from itertools import islice
    >>> list(islice(power_sums([6, -5, 1]), 4))
    [2, 5, 13, 35]
    """
    degree, descending = len(monic) - 1, monic[-2::-1]
    yield monic[-1] * degree
    latest = deque[R](maxlen=degree)
    for k in count(1):
        own = descending[k - 1] * k if k <= degree else 0 * monic[-1]
        latest.appendleft(total := -sum(map(mul, descending, latest), own))
        yield total


def from_power_sums(
    sums: Sequence[_T],
    one: _T,
    convolve: Callable[[Sequence[_T], Sequence[_T]], _T],
    divide: Callable[[_T, int], _T],
    description: str | None = None,
) -> list[_T]:
    """c_0, …, c_n from s_1, …, s_n. The caller supplies the ring, and a `description` if progress is to be shown.

    `convolve` takes (c_0, …, c_{k−1}) and (s_1, …, s_k) to Σ c_{k−i}·s_i, and `divide` is given that and −k.

    >>> from functools import partial
    >>> from operator import floordiv
    >>> from_power_sums([5, 13], 1, partial(convolution, start=0), floordiv)
    [1, -5, 6]
    """
    found, steps = [one], range(1, len(sums) + 1)
    for k in track(steps, description) if description else steps:
        found.append(divide(convolve(found, sums[:k]), -k))
    return found


def integers_from_power_sums(sums: Sequence[int | fmpz], claim: str) -> list[fmpz]:
    """`from_power_sums` over Z. Every division must be exact, and `claim` says what is false if one is not.

    >>> integers_from_power_sums([5, 13], "2 and 3 are integers")
    [1, -5, 6]
    """
    zero = fmpz(0)

    def divide(total: fmpz, n: int) -> fmpz:
        quotient, remainder = divmod(total, n)
        require(remainder == 0, claim)
        return quotient

    return from_power_sums(list(map(fmpz, sums)), fmpz(1), lambda c, s: convolution(c, s, zero), divide)
