"""The checks on a curve, a point and a degree over F_p or F_{p²}."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import prod

from flint import fq_default

from modcurves import limits
from modcurves.arithmetic.primes import primes_between
from modcurves.elliptic.supersingular import walks_forever
from modcurves.elliptic.twists import Coefficients, Curve, curve_of, standard_curve
from modcurves.errors import InputError, LimitError, NotOnCurveError
from modcurves.fields.field_model import as_element
from modcurves.fields.generators import Notation, element_text
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.polynomials.composite import classical_degree
from modcurves.validation import as_integer, as_ordered, brief
from modcurves.weierstrass.equation import Point

_NAMES = ("a1", "a2", "a3", "a4", "a6")
_PRIMES = primes_between(2, limits.MAX_LEVEL)


def curve_text(curve: Coefficients, notation: Notation | None = None) -> str:
    return f"[{', '.join(map(notation.text if notation else element_text, curve))}]"


def as_extension(value: object) -> int:
    if (extension := as_integer(value, "the extension")) not in (1, 2):
        raise InputError(f"the extension must be 1, for F_p, or 2, for F_{{p²}}, not {brief(extension)}")
    return extension


@contextmanager
def read_like_j(name: str) -> Iterator[None]:
    """Put this name before an error of the readers, which call every element j."""
    try:
        yield
    except InputError as error:
        raise error if name == "j" else type(error)(f"{name} is read as a j would be: {error}") from None


def in_field(value: object, name: str, p: int, extension: int = 2) -> Pair:
    """An element of F_p or F_{p²}, given as a j-invariant may be."""
    with read_like_j(name):
        element = as_element(value, p)
    if element[1] and extension == 1:
        raise InputError(f"{name} = {brief(element_text(element))} lies outside F_p, the field of extension 1")
    return element


def as_curve(p: int, j: object, curve: object, extension: int) -> Curve:
    """The standard curve of j, or the curve with these two or five coefficients. The other must be None."""
    if (j is None) == (curve is None):
        raise InputError(f"give a j or a curve, not {'neither' if j is None else 'both'}")
    if curve is None:
        return standard_curve(p, in_field(j, "j", p, extension))
    given = as_ordered(curve, most=6)
    if len(given) not in (2, 5):
        raise InputError(f"a curve is [a4, a6] or [a1, a2, a3, a4, a6], not {brief(curve)}")
    values = [0] * (5 - len(given)) + given
    coefficients = tuple(in_field(a, name, p, extension) for name, a in zip(_NAMES, values, strict=True))
    if (found := curve_of(p, coefficients)).discriminant == 0:
        raise InputError(f"the curve {brief(curve_text(coefficients))} is singular modulo p = {brief(p)}")
    return found


def as_point(point: object, p: int, curve: Curve) -> Point[fq_default]:
    if point is None:
        return None
    if len(given := as_ordered(point, most=3)) != 2:
        raise InputError(f"a point is (x, y), or None for the origin, not {brief(point)}")
    pairs = tuple(in_field(value, name, p) for name, value in zip("xy", given, strict=True))
    x, y = (quadratic_field(p)(*pair) for pair in pairs)
    if curve.equation(x, y) != 0:
        raise NotOnCurveError(f"the point {brief(curve_text(pairs))} is not on the isogeny's domain")
    return x, y


def as_smooth_degree(value: object) -> list[int]:
    """The prime factors of a degree, ascending and with repeats."""
    rest, found = as_integer(value, "the degree ℓ", minimum=1), []
    for ell in _PRIMES:
        if rest == 1:
            break
        while rest % ell == 0:
            found.append(ell)
            rest //= ell
    if rest > 1:
        raise LimitError(
            f"the degree has the factor {brief(rest)}, whose primes are past the limit of {limits.MAX_LEVEL} for F_ℓ"
        )
    return found


def require_few(count: int) -> None:
    if count > limits.MAX_ISOGENIES:
        raise LimitError(
            f"there are {brief(count)} edges or more, past the limit of {limits.MAX_ISOGENIES} in one list"
        )


def require_few_if_supersingular(p: int, j: Pair, factors: list[int]) -> None:
    """Refuse at once where the number of edges is known, as it is at a supersingular j."""
    if (count := classical_degree(prod(factors))) > limits.MAX_ISOGENIES and walks_forever(p, j):
        require_few(count)
