"""Sage's rings, elements, polynomials, curves and points."""

from flint import fmpq

from modcurves.notation.descriptions import FieldDescription, ListDescription
from modcurves.notation.foreign import from_sympy
from modcurves.notation.foreign.common import (
    INEXACT,
    NO_FIELD,
    P_ADIC,
    RATIONALS,
    Foreign,
    Item,
    NamedPowers,
    SparsePolynomial,
    element_of,
    extension,
    is_a,
    listed,
    prime_coefficients,
    prime_field,
    rational_element,
    refusal,
)

_POLYNOMIALS = ("Polynomial", "MPolynomial")
_POINTS = (
    "EllipticCurvePoint",
    "EllipticCurvePoint_field",
    "SchemeMorphism_point_affine",
    "SchemeMorphism_point_projective_ring",
    "SchemeMorphism_point_weighted_projective_ring",
)


def _values(coefficients: Foreign) -> list[fmpq]:
    return prime_coefficients(map(_item, coefficients))[1]


def _absolute(field: Foreign) -> Foreign:
    """A relative number field over Q. Its generator is none of the old ones, so it has none of their names."""
    return field.absolute_field("_".join(field.variable_names()) + "_abs")


def _defined_by(modulus: Foreign, ring: Foreign) -> FieldDescription:
    return extension(*prime_coefficients(map(_item, modulus.list())), str(ring.variable_name()))


def _reason(ring: Foreign) -> str:
    if is_a(ring, "pAdicGeneric"):
        return P_ADIC
    if is_a(ring, "AlgebraicField_common"):
        return "it names no one number field; use as_number_field_element()"
    if is_a(ring, "AlgebraicClosureFiniteField_generic"):
        return "it names no one finite field; use as_finite_field_element()"
    if is_a(ring, "FunctionField", "FractionField_generic"):
        return f"it needs a function field, and {NO_FIELD}"
    if is_a(ring, *(f"{a}{b}Field" for a in ("Real", "Complex") for b in ("", "Double", "Interval", "Ball"))):
        return INEXACT
    return NO_FIELD


def _field(ring: Foreign, value: Foreign) -> FieldDescription:
    """The field of a ring, or its field of fractions. An error speaks of `value`."""
    if is_a(ring, "IntegerRing_class", "RationalField"):
        return RATIONALS
    if is_a(ring, "IntegerModRing_generic") or (is_a(ring, "FiniteField") and ring.degree() == 1):
        return prime_field(int(ring.characteristic()))
    if is_a(ring, "FiniteField", "PolynomialQuotientRing_generic"):
        return _defined_by(ring.modulus(), ring)
    if is_a(ring, "Order") and hasattr(ring, "number_field"):
        ring = ring.number_field()
    if is_a(ring, "NumberField_relative"):
        ring = _absolute(ring)
    if is_a(ring, "NumberField_absolute"):
        return _defined_by(ring.defining_polynomial(), ring)
    raise refusal(value, _reason(ring))


def _symbolic(value: Foreign) -> Foreign:
    """A symbolic expression as SymPy's. Sage's conversion would forget the field of a number inside, so we look."""
    parts = [value]
    while parts:
        parts += (part := parts.pop()).operands()
        if part.is_numeric() and not isinstance(number := part.pyobject(), int):
            is_gaussian = is_a(number, "NumberFieldElement_gaussian")
            if not is_gaussian and not is_a(number, "Integer", "Rational"):
                is_float = not hasattr(number, "parent") or _reason(number.parent()) == INEXACT
                raise refusal(value, INEXACT if is_float else "a number inside has a field of its own; give it alone")
    try:
        return value._sympy_()
    except (NotImplementedError, TypeError):
        raise refusal(value, "an expression is made of rationals, variables and square roots") from None


def _item(value: Foreign) -> Item:
    if (element := read_element(value)) is None:
        raise refusal(value, NO_FIELD)
    return element


def read_field(value: Foreign) -> FieldDescription | None:
    return _field(value, value) if is_a(value, "Parent") and hasattr(value, "is_field") else None


def read_element(value: Foreign) -> Item | None:
    if is_a(value, "Integer", "Rational"):
        return rational_element(value.numerator(), value.denominator())
    if is_a(value, "Expression"):
        return from_sympy.read_element(_symbolic(value))
    if not is_a(value, "RingElement") or is_a(value, "AlgebraElement", *_POLYNOMIALS):
        return None
    field = _field(ring := value.parent(), value)
    if is_a(value, "IntegerMod_abstract"):
        return element_of(field, [int(value.lift())])
    if is_a(ring, "FiniteField"):
        return element_of(field, _values(value.polynomial().list()))
    if is_a(ring, "Order"):
        value = (ring := ring.number_field())(value)
    if is_a(ring, "NumberField_relative"):
        value = _absolute(ring).structure()[1](value)
    return element_of(field, _values(value.list()))


def _terms(value: Foreign) -> list[tuple[NamedPowers, Item]]:
    if not is_a(value, *_POLYNOMIALS):
        return [({}, _item(value))]
    names, terms = value.parent().variable_names(), []
    for exponents, c in value.dict().items():
        monomial = dict(zip(names, map(int, exponents if is_a(value, "MPolynomial") else [exponents]), strict=True))
        for rest, item in _terms(c):
            if rest.keys() & monomial.keys():
                raise refusal(value, "it has two different variables of one name")
            terms.append((monomial | rest, item))
    return terms


def read_polynomial(value: Foreign) -> SparsePolynomial | None:
    if is_a(value, "Expression"):
        return from_sympy.read_polynomial(_symbolic(value))
    if not is_a(value, *_POLYNOMIALS):
        return None
    ring = value.base_ring()
    while is_a(ring.zero(), *_POLYNOMIALS):
        ring = ring.base_ring()
    field = None if is_a(ring, "SymbolicRing") else _field(ring, value)
    return SparsePolynomial(_terms(value), field)


def read_curve(value: Foreign) -> ListDescription | str | None:
    if is_a(value, "EllipticCurve_generic"):
        field = _field(value.base_ring(), value.base_ring())
        return ListDescription(tuple(map(_item, value.a_invariants())), field)
    if is_a(value, "AffinePlaneCurve") and (polynomial := read_polynomial(value.defining_polynomial())) is not None:
        return f"{polynomial.text()} = 0"
    return from_sympy.read_curve(_symbolic(value)) if is_a(value, "Expression") else None


def read_point(value: Foreign) -> ListDescription | None:
    if not is_a(value, "FreeModuleElement", *_POINTS):
        return None
    return listed(map(_item, value), RATIONALS)
