"""PARI's objects, from cypari or cypari2. Its fields and curves are vectors, known by their shape."""

from modcurves.errors import InputError
from modcurves.notation.descriptions import ElementDescription, FieldDescription, ListDescription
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

_REFUSED = {
    "t_REAL": INEXACT,
    "t_PADIC": P_ADIC,
    "t_SER": f"it is a power series, and {NO_FIELD}",
    "t_RFRAC": f"it is a rational function, and {NO_FIELD}",
    "t_INFINITY": "it is not finite",
}
# The codes by which ellinit says where its curve lies.
_OVER_ANY_RING, _OVER_Q, _OVER_QP, _OVER_FP, _OVER_FQ, _OVER_NF = range(6)


def _type(value: Foreign) -> str:
    return str(value.type()) if is_a(value, "Gen") else ""


def _has_shape(value: Foreign, length: int, types: dict[int, str]) -> bool:
    return _type(value) == "t_VEC" and len(value) == length and all(_type(value[i]) == t for i, t in types.items())


def _is_nf(value: Foreign) -> bool:
    return _has_shape(value, 9, {0: "t_POL", 1: "t_VEC", 2: "t_INT", 4: "t_VEC"})


def _is_ell(value: Foreign) -> bool:
    return _has_shape(value, 16, {13: "t_VECSMALL", 14: "t_VEC"})


def _coefficients(value: Foreign) -> list[Foreign]:
    return list(value.Vecrev()) if _type(value) == "t_POL" else [value]


def _item(value: Foreign) -> Item:
    if (polynomial := read_polynomial(value)) is not None:
        return polynomial.as_item()
    if (element := read_element(value)) is None:
        raise refusal(value, "a coordinate or coefficient must be a number; for one on an nf's basis use nfbasistoalg")
    return element


def _residue(coefficients: list[Foreign], modulus: list[Item], name: str) -> ElementDescription:
    """A polynomial modulo another. Either may be the one whose coefficients name the characteristic."""
    p, values = prime_coefficients([*modulus, *map(_item, coefficients)])
    return element_of(extension(p, values[: len(modulus)], name), values[len(modulus) :])


def _modulo(coefficients: list[Foreign], modulus: Foreign) -> ElementDescription:
    return _residue(coefficients, list(map(_item, _coefficients(modulus))), str(modulus.variable()))


def _finite_field(element: Foreign) -> FieldDescription:
    p, modulus = prime_field(int(element.getattr("p"))).characteristic, element.getattr("mod")
    return extension(p, list(map(int, _coefficients(modulus))), str(modulus.variable()))


def read_field(value: Foreign) -> FieldDescription | None:
    if _type(value) == "t_FFELT":
        field = _finite_field(value)
        is_generator = field.degree == 1 or list(map(int, _coefficients(value.getattr("pol")))) == [0, 1]
        return field if is_generator else None
    if _is_nf(value):
        return _modulo([], value[0]).field
    if _has_shape(value, 10, {}) and _is_nf(value[6]):  # bnfinit
        return read_field(value[6])
    if _has_shape(value, 12, {0: "t_POL"}) and _is_nf(value[9]):
        raise InputError("cannot take PARI's relative number field: give the absolute one, from rnfequation")
    if _has_shape(value, 2, {1: "t_POLMOD"}) and _is_nf(value[0]):
        raise InputError("PARI changed this field's generator and returned [nf, c]: give that nf, or the polynomial")
    return None


def read_element(value: Foreign) -> ElementDescription | None:
    kind = _type(value)
    if kind in ("t_INT", "t_FRAC"):
        return rational_element(value.numerator(), value.denominator())
    if kind == "t_INTMOD":
        return element_of(prime_field(int(value.component(1))), [int(value.component(2))])
    if kind == "t_FFELT":
        return element_of(_finite_field(value), map(int, _coefficients(value.getattr("pol"))))
    if kind == "t_POLMOD":
        modulus, lift = value.component(1), value.component(2)
        is_in_generator = _type(lift) == "t_POL" and str(lift.variable()) == str(modulus.variable())
        return _modulo(_coefficients(lift) if is_in_generator else [lift], modulus)
    if kind == "t_QUAD":
        return _modulo([value.component(2), value.component(3)], value.component(1))
    if kind == "t_COMPLEX":
        return _residue([value.component(1), value.component(2)], list(map(rational_element, (1, 0, 1))), "I")
    if kind in _REFUSED:
        raise refusal(value, _REFUSED[kind])
    return None


def _terms(value: Foreign) -> list[tuple[NamedPowers, Item]]:
    if _type(value) != "t_POL":
        # A 0 that names a field is kept, since it may be all that does.
        return [] if _type(value) == "t_INT" and value == 0 else [({}, _item(value))]
    name = str(value.variable())
    return [({name: e} | rest, item) for e, c in enumerate(_coefficients(value)) for rest, item in _terms(c)]


def read_polynomial(value: Foreign) -> SparsePolynomial | None:
    return SparsePolynomial(_terms(value)) if _type(value) == "t_POL" else None


def _refuse_empty(value: Foreign) -> None:
    if _has_shape(value, 0, {}):
        raise InputError("cannot take PARI's empty vector, which is what ellinit returns for a singular curve")


def read_curve(value: Foreign) -> ListDescription | None:
    _refuse_empty(value)
    if not _is_ell(value):
        return None
    code, (items, field) = int(value[13][0]), listed(_item(value[i]) for i in range(5))
    if code == _OVER_Q:
        field = RATIONALS
    elif code == _OVER_FP:
        field = prime_field(int(value[14][0]))
    elif code == _OVER_FQ:
        field = _finite_field(value[14][0])
    elif code == _OVER_NF:
        field = read_field(value[14][0])
    if code == _OVER_QP:
        raise InputError(f"cannot take PARI's curve: {P_ADIC}")
    if field is None:
        raise InputError(f"cannot take PARI's curve over the reals, a function field or two fields at once: {NO_FIELD}")
    return ListDescription(items, field)


def read_point(value: Foreign) -> ListDescription | None:
    _refuse_empty(value)
    if _type(value) == "t_VECSMALL":
        return listed(map(rational_element, value))
    if _type(value) not in ("t_VEC", "t_COL") or _is_ell(value) or read_field(value) is not None:
        return None
    return listed(_item(value[i]) for i in range(len(value)))
