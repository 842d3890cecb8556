"""Rational numbers, and polynomials over Q, in any form."""

from numbers import Rational

from flint import fmpq, fmpq_poly, fmpz, fmpz_mod_poly, fmpz_poly, nmod_poly

from modcurves.errors import InputError
from modcurves.notation.descriptions import ElementDescription, FieldDescription
from modcurves.notation.foreign import foreign_element
from modcurves.validation import as_integer, brief


def as_rational(value: object, name: str) -> fmpq:
    """An integer or a fraction of any size, Python's or another system's. A residue is neither.

    >>> from fractions import Fraction
    >>> as_rational(Fraction(2, 4), "x")
    1/2
    """
    if type(value) is int or isinstance(value, fmpz):
        return fmpq(value)
    if isinstance(value, fmpq):
        return fmpq(value.p, value.q)
    if isinstance(found := foreign_element(value), ElementDescription):
        if found.field.characteristic or any(found.coefficients[1:]):
            raise InputError(f"{name} must be an integer or a fraction, not the field element {brief(value)}")
        return sum(found.coefficients[:1], fmpq())
    if isinstance(value, Rational) and not isinstance(value, bool):
        return fmpq(int(value.numerator), int(value.denominator))
    return fmpq(as_integer(value, f"{name.removesuffix(',')}, unless it is a fraction or an element of the field,"))


def flint_polynomial(value: object) -> FieldDescription | None:
    """One of FLINT's polynomials over Z, Q or Z/n, as the field that it would define."""
    if isinstance(value, fmpz_poly | fmpq_poly):
        return FieldDescription(0, value.degree(), tuple(map(fmpq, value.coeffs())))
    if isinstance(value, nmod_poly | fmpz_mod_poly):
        return FieldDescription(int(value.modulus()), value.degree(), tuple(fmpq(int(c)) for c in value.coeffs()))
    return None
