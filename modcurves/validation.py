"""Checks that every public function makes on its arguments, before FLINT or a kernel sees them."""

import operator
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path
from random import Random
from typing import Any, SupportsIndex

from flint import fmpz

from modcurves import limits
from modcurves.errors import InputError, LimitError

#: A Python, NumPy, SymPy, FLINT or Sage integer.
Integer = SupportsIndex
PathLike = str | os.PathLike[str]


def brief(value: object) -> str:
    """`value` for an error message: one short line, however large it is.

    >>> brief(10**5000)
    '100000000000…000000 (5001 digits)'
    """
    if isinstance(value, int | fmpz) and not isinstance(value, bool):
        if value.bit_length() > 10**6:
            return f"an integer of {value.bit_length()} bits"
        text = str(fmpz(value))
        return text if len(text) <= 40 else f"{text[:12]}…{text[-6:]} ({len(text.lstrip('-'))} digits)"
    try:
        text = " ".join(repr(value).split())
    except (ValueError, RecursionError):  # it holds a huge integer, or is nested without end
        text = f"a {type(value).__name__}"
    return text if len(text) <= 60 else text[:59] + "…"


def is_integer(value: object) -> bool:
    """Whether it is one of any kind, and not an array of them or another system's polynomial or field."""
    try:
        operator.index(value)  # type: ignore[arg-type]
    except (TypeError, RuntimeError):  # the second is PARI's
        return False
    return True


def integer_or_none(value: object, name: str) -> int | None:
    """`as_integer` for a number, and None for anything else, such as a name or a field."""
    return as_integer(value, name) if is_integer(value) or isinstance(value, float) else None


def as_integer(value: object, name: str, minimum: int | None = None) -> int:
    """`value` as an `int`. Floats and booleans are refused, even 2.0 and True.

    >>> as_integer(2.0, "p")
    Traceback (most recent call last):
    modcurves.errors.InputError: p must be an integer, not the float 2.0
    """
    try:
        if not hasattr(value, "__index__") or isinstance(value, bool) or getattr(value, "dtype", None) == "bool":
            raise TypeError
        number = int(operator.index(value))
    except TypeError:
        raise InputError(f"{name} must be an integer, not the {type(value).__name__} {brief(value)}") from None
    if number.bit_length() > limits.MAX_INTEGER_BITS:
        raise LimitError(f"{name} has {number.bit_length()} bits; the limit is {limits.MAX_INTEGER_BITS}")
    if minimum is not None and number < minimum:
        raise InputError(f"{name} must be at least {minimum}, not {brief(number)}")
    return number


@lru_cache(maxsize=256)
def is_prime(n: int) -> bool:
    """Whether n is prime: proven up to `limits.MAX_PROVEN_PRIME_BITS`, by Baillie–PSW above."""
    if n < 2:
        return False
    return bool(fmpz(n).is_prime() if n.bit_length() <= limits.MAX_PROVEN_PRIME_BITS else fmpz(n).is_probable_prime())


def as_prime(value: object, name: str, limit: int | None = None, purpose: str = "") -> int:
    """`value` as a prime `int`, at most `limit`, which is the limit for `purpose`.

    >>> as_prime(15, "ℓ")
    Traceback (most recent call last):
    modcurves.errors.InputError: ℓ must be a prime, not 15
    """
    number = as_integer(value, name)
    too_large = limit is not None and number > limit
    # A large number past the limit is refused without waiting for its primality test.
    if not (too_large and number.bit_length() > 64) and not is_prime(number):
        raise InputError(f"{name} must be a prime, not {brief(number)}")
    if too_large:
        raise LimitError(f"{name} = {brief(number)} is past the limit of {limit} for {purpose}")
    return number


def as_distinct_primes(p: object, ell: object) -> tuple[int, int]:
    """The characteristic and the degree of a graph."""
    p, ell = as_prime(p, "p"), as_prime(ell, "ℓ")
    if p == ell:
        raise InputError(f"p and ℓ must be different primes, but both are {brief(p)}")
    return p, ell


def as_level(value: object) -> int:
    """`value` as the level of a model."""
    level = as_integer(value, "ℓ")
    if 0 < level <= limits.MAX_QUOTIENT_LEVEL and not is_prime(level):
        raise InputError(
            f"ℓ must be a prime, not {level}; for any level use `modcurves curve 'X0({level})'` or modular_curve"
        )
    return as_prime(level, "ℓ", limits.MAX_LEVEL, "models")


def _items(values: Any) -> Iterator[object]:
    """The items of an iterable. Text, bytes and an integer of any kind are one item, as is anything else."""
    with suppress(TypeError):
        operator.index(values)
        return iter([values])
    if isinstance(values, Iterable) and not isinstance(values, str | bytes | bytearray | memoryview):
        with suppress(TypeError):  # an array with no axes
            return iter(values)
    return iter([values])


def as_list(values: object) -> list[Any]:
    """The items of any iterable but text, at most `limits.MAX_RANGE_LENGTH`; anything else as a list of one.

    It uses up an iterator, so call it once and keep the list.

    >>> as_list(n * n for n in (2, 3)), as_list(5), as_list("23")
    ([4, 9], [5], ['23'])
    """
    most = limits.MAX_RANGE_LENGTH
    if (isinstance(values, range) and values[most:]) or len(items := list(islice(_items(values), most + 1))) > most:
        raise LimitError(f"a range or other iterable may hold at most {most} integers")
    return items


def as_ordered(values: object, most: int | None = None) -> list[Any]:
    """Like `as_list`, where an item's position has a meaning, and with no more than the first `most` items.

    Only a sequence, an array or an iterator has items. A set has no order, and another system's field element
    may yield its coefficients in a basis that we do not know.

    >>> as_ordered(iter([4, 9])), as_ordered({4})
    ([4, 9], [{4}])
    """
    if not isinstance(values, Sequence | Iterator) and getattr(values, "ndim", 0) != 1:
        return [values]
    return as_list(values if most is None else islice(_items(values), most))


def seeded_generator(seed: Integer) -> Random:
    """Python's generator for an integer seed. `Random` drops a sign, so a negative seed is given to it as text.

    >>> seeded_generator(5).random() == Random(5).random() != seeded_generator(-5).random()
    True
    """
    number = as_integer(seed, "the seed")
    return Random(number if number >= 0 else hex(number))


def as_path(value: object, name: str) -> Path:
    """`value` as a `Path`. A leading ~ is the home folder, as in a shell."""
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f"{name} must be a path, not {brief(value)}")
    return Path(os.path.expanduser(value))
