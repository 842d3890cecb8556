"""The way back to Sage from the plain data of `descriptions`. No other file imports Sage, and this one only on use."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import NamedTuple

from flint import fmpq, fmpz_mpoly

from modcurves.errors import InputError, MissingExtraError, require
from modcurves.notation.descriptions import ElementDescription, FieldDescription, ListDescription
from modcurves.notation.foreign.common import RATIONALS, Foreign, Item
from modcurves.validation import brief

_PROJECTIVE = ("canonical", "conic", "normal")


class SageStep(NamedTuple):
    """One factor of an isogeny. With neither `kernel_polynomial` nor `change` it is the p-power Frobenius."""

    domain: ListDescription
    codomain: ListDescription
    #: For Vélu's normalized isogeny, whose codomain must be the one that his formulas give.
    kernel_polynomial: ListDescription | None = None
    #: (u, r, s, t), with X = u²X′ + r and Y = u³Y′ + u²sX′ + t from the domain (X, Y) to the codomain (X′, Y′).
    change: ListDescription | None = None


@cache
def _sage() -> Foreign:
    """Sage's names: all of them, or those of passagemath's part for schemes."""
    for module in ("sage.all", "sage.all__sagemath_schemes"):
        with suppress(ImportError):
            return import_module(module)
    raise MissingExtraError("this needs Sage: run it inside Sage, or run `pip install passagemath-schemes`")


def _from_schemes(module: str, name: str) -> Foreign:
    _sage()  # Sage's modules import only after its start-up
    return getattr(import_module(f"sage.schemes.{module}"), name)


def _rational(c: fmpq) -> Foreign:
    return _sage().QQ(int(c.numerator)) / int(c.denominator)


@cache
def sage_field(field: FieldDescription) -> Foreign:
    """Sage's field with the same modulus and name. Equal descriptions give one parent.

    A generator whose name Sage cannot take is called z in a finite field, and a in a number field.
    """
    sage, p = _sage(), field.characteristic
    base = sage.GF(p) if p else sage.QQ
    if field.degree == 1:
        return base
    name = field.name if field.name and field.name.isidentifier() else "z" if p else "a"
    if field.modulus is None:
        return sage.GF((p, field.degree), name)
    modulus = sage.PolynomialRing(base, "x")(list(map(_rational, field.modulus)))
    if not p:
        return sage.NumberField(modulus, name)
    # GF(q) with no name is a parent of its own, with the generator z2, z3, ….
    if name == f"z{field.degree}" and (unnamed := sage.GF((p, field.degree))).modulus() == modulus.monic():
        return unnamed
    return sage.GF((p, field.degree), name, modulus=modulus.monic())


def sage_element(element: ElementDescription) -> Foreign:
    """The element in `sage_field` of its field."""
    field = sage_field(element.field)
    if element.field.modulus is None and any(element.coefficients[1:]):
        raise InputError("the element names a generator, but its field has no polynomial")
    total = field.zero()
    for c in reversed(element.coefficients):
        total = total * field.gen() + field(_rational(c))
    return total


def _field_of(listed: ListDescription) -> FieldDescription:
    fields = [item.field for item in listed.items if not isinstance(item, str)]
    return listed.field or max(fields, key=lambda f: (f.degree, f.characteristic), default=RATIONALS)


def _elements(items: Sequence[Item], field: FieldDescription) -> list[Foreign]:
    """Items of this field, of its prime field or of Q. No other embedding is chosen."""
    found = []
    for item in items:
        if isinstance(item, str):
            raise InputError(f"the text {brief(item)} must be read in a field before it goes to Sage")
        if item.field not in (field, FieldDescription(field.characteristic), RATIONALS):
            raise InputError(f"an element of {sage_field(item.field)} does not lie in {sage_field(field)}")
        found.append(sage_field(field)(sage_element(item)))
    return found


def sage_curve(curve: ListDescription) -> Foreign:
    """Sage's elliptic curve with these five a-invariants."""
    field = _field_of(curve)
    return _sage().EllipticCurve(sage_field(field), _elements(curve.items, field))


def sage_point(curve: ListDescription, point: ListDescription) -> Foreign:
    """The point of `sage_curve(curve)` with these affine or projective coordinates. The origin has none."""
    return sage_curve(curve)(_elements(point.items, _field_of(curve)) or 0)


def _velu(domain: Foreign, kernel: Foreign) -> list[Foreign]:
    """Vélu's isogeny, in factors: Sage takes a kernel with points of order 2 only if it has no others."""
    two_torsion = kernel.gcd(kernel.parent()(domain.two_division_polynomial())).monic()
    if two_torsion.degree() in (0, kernel.degree()):
        return [domain.isogeny(kernel)]
    first, ring = domain.isogeny(two_torsion), kernel.parent()
    x_map, rest = first.x_rational_map(), kernel // two_torsion
    _, inverse, _ = ring(x_map.denominator()).xgcd(rest)
    images = ring.quotient(rest)(ring(x_map.numerator()) * inverse).charpoly("x")
    return [first, *_velu(first.codomain(), ring(images).radical().monic())]


def _factors(step: SageStep) -> list[Foreign]:
    domain, field = sage_curve(step.domain), _field_of(step.domain)
    if step.kernel_polynomial is not None and step.change is not None:
        raise InputError("a step has a kernel polynomial or a change of coordinates, not both")
    if step.kernel_polynomial is not None:
        ring = _sage().PolynomialRing(sage_field(field), "x")
        factors = _velu(domain, ring(_elements(step.kernel_polynomial.items, field)).monic())
    elif step.change is not None:
        change = tuple(_elements(step.change.items, field))
        factors = [_from_schemes("elliptic_curves.weierstrass_morphism", "WeierstrassIsomorphism")(domain, change)]
    elif field.characteristic:
        factors = [_from_schemes("elliptic_curves.hom_frobenius", "EllipticCurveHom_frobenius")(domain, 1)]
    else:
        raise InputError("there is no Frobenius in characteristic 0")
    require(factors[-1].codomain() == sage_curve(step.codomain), "Sage's isogeny ends at our codomain")
    return factors


def sage_isogeny(steps: Sequence[SageStep]) -> Foreign:
    """One Sage morphism for one or more steps, the first applied first. The identity is the change (1, 0, 0, 0)."""
    if not steps:
        raise InputError("an isogeny needs at least one step")
    factors = [factor for step in steps for factor in _factors(step)]
    if len(factors) == 1:
        return factors[0]
    return _from_schemes("elliptic_curves.hom_composite", "EllipticCurveHom_composite").from_factors(factors)


def _double_cover(equation: Foreign) -> tuple[Foreign, Foreign]:
    """(f, h) with y² + h(x)·y = f(x)."""
    ring, (x, y) = _sage().PolynomialRing(_sage().QQ, "x"), equation.parent().gens()
    f, h, leading = (equation.coefficient({y: e}) for e in range(3))
    require(equation.degree(y) == 2 and leading.degree(x) == 0, "the equation is y² + h(x)·y = f(x)")
    return -ring(f(ring.gen(), 0)) / leading(0, 0), ring(h(ring.gen(), 0)) / leading(0, 0)


def sage_model(kind: str, variables: Sequence[str], equations: Sequence[fmpz_mpoly]) -> Foreign:
    """Sage's curve over Q for a kind of model. Of a "cover", whose space is weighted, it is the chart x3 = 1."""
    sage = _sage()
    if kind == "line":
        return sage.Curve(sage.ProjectiveSpace(sage.QQ, 1, "t,z"))
    if kind not in ("weierstrass", "hyperelliptic", "plane", "cover", *_PROJECTIVE):
        raise InputError(f"{brief(kind)} is no kind of model")
    if kind == "cover":
        space = sage.AffineSpace(sage.QQ, 3, ",".join([*variables[:2], variables[3]]))
        charts = (f.subs({variables[2]: 1}).terms() for f in equations)
        ring = space.coordinate_ring()
        return sage.Curve([ring({(int(i), int(k), int(e)): int(c) for (i, k, _, e), c in f}) for f in charts], space)
    if kind in _PROJECTIVE:
        space = sage.ProjectiveSpace(sage.QQ, len(variables) - 1, ",".join(variables))
    else:
        space = sage.AffineSpace(sage.QQ, 2, ",".join(variables))
    ring = space.coordinate_ring()
    polynomials = [ring({tuple(map(int, e)): int(c) for e, c in f.terms()}) for f in equations]
    if kind == "weierstrass":
        f, h = _double_cover(polynomials[0])
        require(f.degree() == 3 and f[3] == 1 and h.degree() <= 1, "the equation is in Weierstrass form")
        return sage.EllipticCurve(sage.QQ, [h[1], f[2], h[0], f[1], f[0]])
    if kind == "hyperelliptic":
        return sage.HyperellipticCurve(*_double_cover(polynomials[0]))
    if len(polynomials) > 1:  # Curve() returns this class too, but only after a very slow proof that the ideal is prime
        return _from_schemes("curves.projective_curve", "IntegralProjectiveCurve")(space, polynomials)
    return sage.Curve(polynomials, space)
