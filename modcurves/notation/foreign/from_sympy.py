"""SymPy's domains, numbers, expressions, polynomials, curves and points.

With python-flint installed, the elements of its ZZ, QQ and GF(p) are FLINT's own, and so are not foreign.
"""

from flint import fmpq

from modcurves.notation.descriptions import ElementDescription, FieldDescription, ListDescription
from modcurves.notation.foreign.common import (
    INEXACT,
    NO_FIELD,
    RATIONALS,
    Foreign,
    Item,
    SparsePolynomial,
    bracketed,
    check_degree,
    element_of,
    extension,
    is_a,
    listed,
    prime_field,
    rational_element,
    refusal,
    variable_text,
)

_GAUSSIAN = extension(0, (1, 0, 1), "I")


def _rationals(highest_first: Foreign) -> list[fmpq]:
    return [fmpq(int(c.numerator), int(c.denominator)) for c in reversed(highest_first)]


def _is_expression(value: Foreign) -> bool:
    return is_a(value, "Expr") and not is_a(value, "MatrixBase", "MatrixExpr")


def _symbols(value: Foreign) -> list[Foreign]:
    symbols = sorted(value.free_symbols, key=str)
    if len(set(map(str, symbols))) < len(symbols):
        raise refusal(value, "it has two different symbols of one name")
    if not all(symbol.is_commutative for symbol in symbols):
        raise refusal(value, "its symbols do not commute")
    return symbols


def _text(value: Foreign) -> str:
    if value.is_Rational:
        return str(fmpq(int(value.p), int(value.q)))
    if value.is_Symbol:
        return variable_text(str(value))
    if is_a(value, "ImaginaryUnit"):
        return "sqrt(-1)"
    if is_a(value, "AlgebraicNumber"):
        return _text(value.as_expr())
    if is_a(value, "GoldenRatio"):
        return "(1 + sqrt(5))/2"
    if value.is_Add:
        return " + ".join(map(_text, value.args))
    if value.is_Mul:
        factors = list(map(_text, value.args))
        roots = [
            i for i, f in enumerate(value.args) if f.is_Pow and f.base.is_Integer and f.base > 0 and 2 * f.exp == 1
        ]
        if roots and "sqrt(-1)" in factors:  # SymPy holds √−15 as √15·i, and neither factor is in Q(√−15)
            factors[roots[0]] = f"sqrt({_text(-value.args[roots[0]].base)})"
            factors.remove("sqrt(-1)")
        return "*".join(map(bracketed, factors))
    if value.is_Pow and value.exp.is_Rational and value.exp.q <= 2:
        base = bracketed(_text(value.base)) if value.exp.q == 1 else f"sqrt({_text(value.base)})"
        power = base if abs(value.exp.p) == 1 else f"{base}^{fmpq(abs(int(value.exp.p)))}"
        return power if value.exp.p >= 0 else f"1/{power}"
    if value.is_Float:
        raise refusal(value, INEXACT)
    raise refusal(value, "an expression is made of rationals, variables and square roots; or give a field's element")


def _number_field(number: Foreign) -> FieldDescription:
    """That of the root in whose powers an AlgebraicNumber is written."""
    name = None if number.alias is None else str(number.alias)
    return extension(0, _rationals(number.minpoly.all_coeffs()), name)


def _algebraic_number(value: Foreign) -> ElementDescription:
    field, coefficients = _number_field(value), _rationals(value.coeffs())
    if field.modulus is None:
        return rational_element(*value.as_expr().expand().as_numer_denom())
    element = element_of(field, coefficients)
    if field.degree > 2:
        return element
    # The generator is the root with the principal square root, so that √2 and −√2 stay different elements.
    trace = -field.modulus[1] / field.modulus[2]
    real, imaginary = (2 * int(trace.q) * value.root - int(trace.p)).as_real_imag()
    sign = real if field.modulus[1] ** 2 > 4 * field.modulus[0] * field.modulus[2] else imaginary
    if sign.is_positive is None:
        raise refusal(value, "SymPy cannot say which root of its polynomial it is")
    a, b = element.coefficients
    return element if sign.is_positive else element_of(field, (a + b * trace, -b))


def _in_domain(domain: Foreign, c: Foreign) -> Item:
    if is_a(domain, "FiniteField"):
        return element_of(prime_field(int(domain.mod)), [int(c)])
    if is_a(domain, "AlgebraicField") and domain.dom.is_QQ:
        return element_of(_number_field(domain.ext), _rationals(c.to_list()))
    return _item(c if is_a(c, "GaussianElement") else domain.to_sympy(c))


def _item(value: Foreign) -> Item:
    if (element := read_element(value)) is None:
        raise refusal(value, "a coordinate or coefficient must be a number")
    return element


def read_field(value: Foreign) -> FieldDescription | None:
    if not is_a(value, "Domain"):
        return None
    if value.is_ZZ or value.is_QQ:
        return RATIONALS
    if is_a(value, "FiniteField"):
        return prime_field(int(value.mod))
    if is_a(value, "GaussianDomain"):
        return _GAUSSIAN
    if is_a(value, "AlgebraicField") and value.dom.is_QQ:
        return _number_field(value.ext)
    raise refusal(value, NO_FIELD if value.is_Exact else INEXACT)


def read_element(value: Foreign) -> Item | None:
    if is_a(value, "Rational", "PythonMPQ"):
        return rational_element(value.numerator, value.denominator)
    if is_a(value, "ModularInteger"):
        return element_of(prime_field(int(value.mod)), [int(value.val)])
    if is_a(value, "GaussianElement"):
        return element_of(_GAUSSIAN, _rationals([value.y, value.x]))
    if is_a(value, "ANP"):
        if not (value.dom.is_QQ or value.dom.is_ZZ):
            raise refusal(value, "its polynomial must be over Q")
        return element_of(extension(0, _rationals(value.mod_to_list()), None), _rationals(value.to_list()))
    if is_a(value, "AlgebraicNumber"):
        return _algebraic_number(value)
    if is_a(value, "FracElement"):
        raise refusal(value, f"it is a rational function, and {NO_FIELD}")
    if not _is_expression(value):
        return None
    _symbols(value)
    return _text(value)


def read_polynomial(value: Foreign) -> SparsePolynomial | None:
    if is_a(value, "Equality") and _is_expression(value.lhs):
        value = value.lhs - value.rhs
    if _is_expression(value):
        if not (symbols := _symbols(value)) or not value.is_polynomial(*symbols):
            return None
        _text(value)  # it refuses a float
        for part in value.find(lambda part: part.is_Pow and part.exp.is_Integer):
            check_degree(int(part.exp))
        value = value.as_poly(*symbols, domain="EX")
    if is_a(value, "Poly"):
        domain, generators, terms = value.domain, value.gens, value.as_dict(native=True)
    elif is_a(value, "PolyElement"):
        domain, generators, terms = value.ring.domain, value.ring.symbols, dict(value)
    else:
        return None
    names = list(map(str, generators))
    if not all(generator.is_Symbol for generator in generators) or len(set(names)) < len(names):
        raise refusal(value, "the generators of a polynomial must be symbols with different names")
    if domain.is_Composite and is_a(domain.dom, "FiniteField"):
        raise refusal(value, "its coefficients have variables; make them generators")
    return SparsePolynomial(
        [(dict(zip(names, exponents, strict=True)), _in_domain(domain, c)) for exponents, c in terms.items()],
        None if domain.is_EX or domain.is_Composite else read_field(domain),
    )


def _over(domain: Foreign, *values: Foreign) -> ListDescription:
    return ListDescription(tuple(_in_domain(domain, domain.convert(c)) for c in values), read_field(domain))


def read_curve(value: Foreign) -> ListDescription | str | None:
    if is_a(value, "EllipticCurve"):  # it has no public way to its coefficients
        return _over(value._domain, value._a1, value._a2, value._a3, value._a4, value._a6)
    if is_a(value, "Equality") and _is_expression(value.lhs) and len(_symbols(value)) > 1:
        return f"{_text(value.lhs)} = {_text(value.rhs)}"
    return None


def read_point(value: Foreign) -> ListDescription | None:
    if is_a(value, "EllipticCurvePoint"):
        return _over(value._domain, value.x, value.y, value.z)
    if not (is_a(value, "Point", "Tuple") or (is_a(value, "MatrixBase") and 1 in value.shape)):
        return None
    roots = {(x.minpoly, x.root) for x in value if is_a(x, "AlgebraicNumber") and x.minpoly.degree() > 2}
    if len(roots) > len(dict(roots)):
        raise refusal(value, "it holds different roots of one polynomial; write them in one field")
    return listed(map(_item, value))
