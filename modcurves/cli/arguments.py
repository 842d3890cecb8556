"""Numbers, lists and ranges on the command line."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo

from modcurves import limits
from modcurves.arithmetic.eichler import as_field_size
from modcurves.errors import InputError, LimitError
from modcurves.notation.expressions import parse_integer
from modcurves.notation.syntax import check_length
from modcurves.validation import brief, is_prime

Prime = Annotated[str, typer.Option("--p", metavar="P", help="The characteristic, such as 103 or 2^31-1.")]
DegreeOption = Annotated[str, typer.Option("--ell", metavar="L", help="The degree, a prime.")]
AnyDegree = Annotated[
    str, typer.Option("--ell", metavar="N", help="The degree: a prime below 1000, or a product of such.")
]
Start = Annotated[
    str | None,
    typer.Option("--j", metavar="J", help="Such as 1728, '3*z + 5' or 364i+304. By default a supersingular one."),
]
Models = Annotated[Path | None, typer.Option(metavar="DIR", help="Read models from this folder, not from the package.")]
FieldOption = Annotated[
    str | None,
    typer.Option(
        metavar="POLY",
        help="Read and print j-invariants in the field with this polynomial, such as 'x^2+102*x+5'.",
    ),
]
FieldSizes = Annotated[
    list[str] | None, typer.Option("--count", metavar="Q", help="Count the points over F_Q: 4,5 or 2..50.")
]

_LIST_OPTIONS = ("--p", "--ell")


def flag(name: str, text: str) -> OptionInfo:
    return typer.Option(name, help=text)


def parse_list(texts: Iterable[str], name: str, check: Callable[[int], object] = int, primes: bool = True) -> list[int]:
    """The integers in arguments such as 2,3,5 or 13..100, in order and without repeats.

    A range stands for the `primes` in it, or else for every integer, ends included.
    `check` sees the largest of each range first, so that
    one past a limit is refused before the others are found.

    >>> parse_list(["2^3,13..20", "17"], "p")
    [8, 13, 17, 19]
    """
    ranges: list[tuple[int, int, bool]] = []
    for text in texts:
        check_length(text, name)
        for item in text.split(","):
            low, dots, high = item.partition("..")
            ranges.append((parse_integer(low, name), parse_integer(high if dots else low, name), bool(dots) and primes))
            if dots and not 0 <= ranges[-1][0] <= ranges[-1][1] < 2**64:
                raise InputError(f"the range {brief(item)} for {name} must go upward, from 0 or more to below 2^64")
    if sum(high - low + 1 for low, high, _ in ranges) > limits.MAX_RANGE_LENGTH:
        raise LimitError(f"{name} spans more than the limit of {limits.MAX_RANGE_LENGTH} integers")
    for first, last, sieved in ranges:
        if sieved and (largest := next((n for n in range(last, first - 1, -1) if is_prime(n)), None)):
            check(largest)
    numbers = dict.fromkeys(
        n for low, high, sieved in ranges for n in range(low, high + 1) if not sieved or is_prime(n)
    )
    if ranges and not numbers:
        raise InputError(f"there is no prime in the range for {name}")
    return list(numbers)


def field_sizes(texts: Iterable[str] | None) -> list[int]:
    return [as_field_size(q)[1] for q in parse_list(texts or (), "q", as_field_size)]


def optional_integer(text: str | None, name: str) -> int | None:
    return None if text is None else parse_integer(text, name)


def refuse_misuse(*cases: tuple[object, str]) -> None:
    """Each case is a condition on the options, with the message for when it is true."""
    for is_wrong, message in cases:
        if is_wrong:
            raise InputError(message)


def with_home(argument: str) -> str:
    """An argument with its leading ~ expanded. A shell leaves that of --out=~/graphs, or of one in quotes."""
    name, sign, value = argument.partition("=") if argument.startswith("--") else ("", "", argument)
    return name + sign + os.path.expanduser(value)


def repeat_list_options(arguments: Sequence[str]) -> Iterator[str]:
    """Read `--p 101 103` as `--p 101 --p 103`, for the commands that take lists.

    >>> list(repeat_list_options(["build", "--p", "101", "103", "--out", "7"]))
    ['build', '--p', '101', '--p', '103', '--out', '7']
    """
    option, has_value = None, False
    for argument in arguments:
        if option and has_value and (argument[:1].isdigit() or argument[:1] == "("):
            yield option
        elif not option or has_value:
            several = argument in _LIST_OPTIONS and arguments[0] in ("build", "sweep")
            option = argument if several else None
        has_value = option is not None and argument != option
        yield argument
