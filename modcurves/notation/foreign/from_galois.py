"""The field classes, arrays and polynomials of galois.

It holds an element as the integer whose digits in base p are the coefficients. That is not the element's value.
"""

from modcurves.notation.descriptions import ElementDescription, FieldDescription, ListDescription
from modcurves.notation.foreign.common import Foreign, SparsePolynomial, element_of, extension, is_a, prime_field


def _field(kind: Foreign) -> FieldDescription:
    base = prime_field(int(kind.characteristic))
    if kind.degree == 1:
        return base
    return extension(base.characteristic, kind.irreducible_poly.coeffs.tolist()[::-1], "x")


def _entries(array: Foreign) -> tuple[ElementDescription, ...]:
    field = _field(type(array))
    p, codes = field.characteristic, array.tolist() if array.ndim else [array.tolist()]
    return tuple(element_of(field, (int(code) // p**e % p for e in range(field.degree))) for code in codes)


def read_field(value: Foreign) -> FieldDescription | None:
    return _field(value) if is_a(value, "FieldArrayMeta") else None


def read_element(value: Foreign) -> ElementDescription | None:
    return _entries(value)[0] if is_a(value, "FieldArray") and value.ndim == 0 else None


def read_polynomial(value: Foreign) -> SparsePolynomial | None:
    if not is_a(value, "Poly"):
        return None
    terms = zip(value.nonzero_degrees.tolist(), _entries(value.nonzero_coeffs), strict=True)
    return SparsePolynomial([({"x": e}, c) for e, c in terms], _field(value.field))


def read_curve(value: Foreign) -> None:
    """galois has no curves."""


def read_point(value: Foreign) -> ListDescription | None:
    if not is_a(value, "FieldArray") or value.ndim != 1:
        return None
    return ListDescription(_entries(value), _field(type(value)))
