"""Objects of Sage, PARI (cypari and cypari2), SymPy and galois, as the plain data of `descriptions`.

None of those packages is imported: an object is known by the modules of its type, and read through its own methods.
Each function returns None for an object of no such system, or not of the kind asked. It raises `InputError` for one of
that kind which is not exact, or not over Q, a number field or a finite field. Irreducibility is the caller's to check.
"""

from functools import lru_cache
from typing import Protocol

from modcurves.notation.descriptions import FieldDescription, ListDescription
from modcurves.notation.foreign import from_galois, from_pari, from_sage, from_sympy
from modcurves.notation.foreign.common import Foreign, Item, SparsePolynomial

__all__ = ["foreign_curve", "foreign_element", "foreign_field", "foreign_point", "foreign_polynomial"]


class _System(Protocol):
    """What each system's file supplies. A polynomial that stands for a field, element or curve is read here."""

    def read_field(self, value: Foreign) -> FieldDescription | None: ...
    def read_element(self, value: Foreign) -> Item | None: ...
    def read_polynomial(self, value: Foreign) -> SparsePolynomial | None: ...
    def read_curve(self, value: Foreign) -> ListDescription | str | None: ...
    def read_point(self, value: Foreign) -> ListDescription | None: ...


_SYSTEMS: dict[str, _System] = {
    "sage": from_sage,
    "cypari": from_pari,
    "cypari2": from_pari,
    "sympy": from_sympy,
    "galois": from_galois,
}


@lru_cache(maxsize=512)
def _system_of_type(kind: type) -> _System | None:
    packages = (str(base.__module__).partition(".")[0] for base in kind.__mro__)
    return next((_SYSTEMS[package] for package in packages if package in _SYSTEMS), None)


def _system(value: object) -> _System | None:
    kind: type = type(value)
    return _system_of_type(kind)


def foreign_field(value: object) -> FieldDescription | None:
    """A field, or the field that a polynomial in one variable over Q or F_p defines.

    >>> from sympy import GF
    >>> foreign_field(GF(13))
    FieldDescription(characteristic=13, degree=1, modulus=None, name=None)
    """
    if (system := _system(value)) is None:
        return None
    if (field := system.read_field(value)) is not None:
        return field
    polynomial = system.read_polynomial(value)
    return None if polynomial is None else polynomial.defined_field()


def foreign_element(value: object) -> Item | None:
    """An element with its own field; or text that `syntax` reads, for a symbolic expression or a polynomial.

    >>> from sympy import sqrt
    >>> foreign_element((1 + sqrt(-15)) / 2)
    '1/2 + (1/2)*sqrt(-15)'
    """
    if (system := _system(value)) is None:
        return None
    if (element := system.read_element(value)) is not None:
        return element
    polynomial = system.read_polynomial(value)
    return None if polynomial is None else polynomial.as_item()


def foreign_polynomial(value: object) -> ListDescription | None:
    """The coefficients of a polynomial in one variable, with the constant first. The polynomial 0 has none.

    >>> from sympy.abc import x
    >>> [item.coefficients for item in foreign_polynomial(x**2 - 5).items]
    [(-5,), (0,), (1,)]
    """
    if (system := _system(value)) is None:
        return None
    polynomial = system.read_polynomial(value)
    return None if polynomial is None else polynomial.coefficients()


def foreign_curve(value: object) -> ListDescription | str | None:
    """The five a-invariants of an elliptic curve with its field; or the text of an equation in several variables.

    >>> from sympy import Eq
    >>> from sympy.abc import x, y
    >>> foreign_curve(Eq(y**2, x**3 + 1))
    'y^2 = 1 + x^3'
    """
    if (system := _system(value)) is None:
        return None
    if (curve := system.read_curve(value)) is not None:
        return curve
    polynomial = system.read_polynomial(value)
    return None if polynomial is None or len(polynomial.variables) < 2 else f"{polynomial.text()} = 0"


def foreign_point(value: object) -> ListDescription | None:
    """The coordinates of a point, or the entries of a vector, as they stand.

    A point of Sage's or SymPy's elliptic curve has three projective coordinates. PARI's origin is the one item 0.

    >>> from sympy import Point
    >>> [item.coefficients for item in foreign_point(Point(2, 3)).items]
    [(2,), (3,)]
    """
    system = _system(value)
    return None if system is None else system.read_point(value)
