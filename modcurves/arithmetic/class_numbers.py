"""Discriminants and class numbers of imaginary quadratic orders."""

from math import gcd, isqrt, prod

from modcurves import limits
from modcurves.arithmetic.dirichlet import class_number_by_series
from modcurves.arithmetic.primes import divisors, factorization, kronecker
from modcurves.errors import InputError, LimitError
from modcurves.memory import require_memory
from modcurves.validation import as_integer, brief

_SERIES_FROM = 10**8  # |d|; below it, counting forms ends before SciPy has been imported


def split_discriminant(discriminant: int) -> tuple[int, int]:
    """The fundamental d and the conductor f with discriminant = d·f² < 0.

    >>> split_discriminant(-16), split_discriminant(-27)
    ((-4, 2), (-3, 3))
    """
    conductor = prod(p ** (e // 2) for p, e in factorization(-discriminant).items())
    core = discriminant // conductor**2
    return (core, conductor) if core % 4 == 1 else (4 * core, conductor // 2)


def as_negative_discriminant(value: object, name: str = "D") -> int:
    """`value` as the discriminant of an imaginary quadratic order. The caller bounds its size.

    >>> as_negative_discriminant(-12)
    -12
    """
    discriminant = as_integer(value, name)
    if discriminant >= 0 or discriminant % 4 > 1:
        raise InputError(
            f"{name} must be negative, and 0 or 1 modulo 4, such as -3, -4 or -28, not {brief(discriminant)}"
        )
    return discriminant


def as_fundamental(value: object) -> int:
    """`value` as a negative fundamental discriminant. The caller bounds its size."""
    d = as_negative_discriminant(value, "d")
    if split_discriminant(d)[1] != 1:
        raise InputError(f"d must be a negative fundamental discriminant, such as -3, -4 or -20, not {brief(d)}")
    return d


def half_units(discriminant: int) -> int:
    """Half the number of units of the order."""
    return {-3: 3, -4: 2}.get(discriminant, 1)


def leading_coefficients(discriminant: int) -> list[int]:
    """The a of each reduced primitive form (a, b, c) of a discriminant D < 0. It factors about √|D|/3 numbers.

    >>> leading_coefficients(-23)
    [1, 2, 2]
    """
    found = []
    for b in range(discriminant % 2, isqrt(-discriminant // 3) + 1, 2):
        product = (b * b - discriminant) // 4
        for a in divisors(product):
            if b <= a and a * a <= product and gcd(a, b, product // a) == 1:
                found += [a] if b in (0, a) or a * a == product else [a, a]
    return found


def count_reduced_forms(discriminant: int) -> int:
    """h(D), by counting the reduced primitive forms of a discriminant D < 0.

    >>> count_reduced_forms(-23), count_reduced_forms(-16)
    (3, 1)
    """
    return len(leading_coefficients(discriminant))


def class_number(discriminant: int) -> int:
    """h(D) for a discriminant D < 0, unconditionally, in about √|D| steps.

    >>> class_number(-4 * (10**9 + 7))
    26629
    """
    if -discriminant > limits.MAX_CLASS_NUMBER_DISCRIMINANT:
        raise LimitError(
            f"this needs the class number of {brief(discriminant)}, "
            f"past the limit of {limits.MAX_CLASS_NUMBER_DISCRIMINANT:.0e}"
        )
    d, f = split_discriminant(discriminant)
    if -d < _SERIES_FROM:
        return ring_class_number(d, f, count_reduced_forms(d))
    require_memory(0, "this class number", ["scipy.linalg"])
    return ring_class_number(d, f, class_number_by_series(d))


def ring_class_number(d: int, f: int, h: int) -> int:
    """h(d·f²) from h = h(d), by Cox, Primes of the form x² + ny², Theorem 7.24."""
    if f == 1:
        return h
    return h * prod(p ** (e - 1) * (p - kronecker(d, p)) for p, e in factorization(f).items()) // half_units(d)


def hurwitz_number(n: int) -> int:
    """12·H(n), where H sums h/`half_units` over the orders that contain the one of discriminant −n.

    >>> hurwitz_number(3), hurwitz_number(12)
    (4, 16)
    """
    d, m = split_discriminant(-n)
    return weighted_class_sum(d, m, count_reduced_forms(d))


def weighted_class_sum(d: int, m: int, h: int) -> int:
    """12·H(−d·m²) from h = h(d)."""
    return sum(12 * ring_class_number(d, f, h) // half_units(d * f * f) for f in divisors(m))
