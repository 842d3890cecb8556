"""The values of the forms at a point, up to a common twist, also where their formulas fail.

Where a formula is 0/0, or every form vanishes, we take them at a nearby point and divide by the twist that makes Δ a
unit. In a small characteristic the kernel polynomial is found there too, p-adically, since Elkies' method divides by p.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from modcurves.arithmetic.local import Local
from modcurves.curves.curve import Curve
from modcurves.errors import MethodError, UndefinedError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.points.moduli.cover import Cover, NotIntegral
from modcurves.points.moduli.forms import DEGREES, form_formulas
from modcurves.points.moduli.lifts import CHOSEN_DIGITS, lifts, quadratic_elements
from modcurves.weierstrass.kernels import kernel_polynomial, largest_divisor

#: The forms by name. In a small characteristic there are also "b2" to "b8", and "e1", "e2", … for the coefficients of
#: the kernel polynomial after the leading one.
Values = dict[str, Cover]


def degree_of(name: str) -> int:
    """The power of λ by which the twist by λ multiplies a value."""
    return DEGREES.get(name) or int(name[1:]) // (2 if name[0] == "b" else 1)


def _model_and_kernel(forms: dict[str, Value], level: int, divides: bool) -> Values:
    """A model that has good reduction at p after a twist, with its kernel polynomial.

    X = ℘ − b₂/12 is integral if b₂ is right modulo 12. For p = 2, 3 we have c₄ ≡ b₂² and −c₆ ≡ b₂³, so we take their
    quotient if the curve is ordinary, when `divides` is set. Otherwise b₂ ≡ 0.
    """
    g, h = forms["G"], forms["H"]
    b2 = h / g if divides else 0 * g
    b4 = (b2 * b2 - g) / 24
    b6 = (h + b2 * (36 * b4 - b2 * b2)) / 216
    kernel = kernel_polynomial((b2, b4, b6), forms["G'"], -forms["H'"], level, forms["U"], forms.get("U2"))
    model = {"b2": b2, "b4": b4, "b6": b6, "b8": (b2 * b6 - b4 * b4) / 4}
    return model | {f"e{k}": x for k, x in enumerate(kernel[-2::-1], 1)}


def _residues(values: Values, slope: Fraction) -> Values:
    return {name: x.residue(slope * degree_of(name)) for name, x in values.items()}


def _limit(curve: Curve, points: Iterable[Sequence[Local[Value]]], p: int, has_zero_j: bool) -> Values | Fraction:
    """The values from the first point that is precise enough.

    For p = 2, 3 and j = 0 the lift may have no twist with good reduction. Then it gives the valuation of c₄ or c₆
    against Δ, which grows as a lift gets closer to one that has.
    """
    level, divides = curve.group.level, p in (2, 3) and not has_zero_j
    for near in points:
        with suppress(UndefinedError, ZeroDivisionError):
            forms = form_formulas(curve)(curve.model.arguments(near))
            slope = ((forms["G"] ** 3 - forms["H"] ** 2) / 1728).valuation() / 6
            if p in (2, 3) and has_zero_j:
                try:
                    _residues(_model_and_kernel(forms, 1, divides), slope)
                except NotIntegral:
                    return forms["G" if p == 2 else "H"].valuation() - p * slope
            if 0 < p <= largest_divisor(level):
                forms |= _model_and_kernel(forms, level, divides)
            return _residues(forms, slope)
    raise UndefinedError(f"the forms on {curve.model.name} have no value near this point; `verify` the curve")


def _wild_limit(curve: Curve, point: Sequence[Value], field: Field) -> Values:
    """At an elliptic point in characteristic 2 or 3, we choose the digits of a lift one by one, to get a good one.

    For N > 1 the automorphisms of (E, C) modulo ±1 number at most 3, and an involution of W may fix the point. So a
    coordinate is a norm of degree n ≤ 6 from the deformation space, and the good lifts are one class modulo pⁿ.
    """
    p, chosen = field.characteristic, list[Value]()
    while len(chosen) + 1 < CHOSEN_DIGITS:
        closeness = []
        for digit in (digits := quadratic_elements(field)):
            found = _limit(curve, lifts(curve.model, point, field, [*chosen, digit]), p, True)
            if not isinstance(found, Fraction):
                return found
            closeness.append(found)
        chosen.append(digits[closeness.index(max(closeness))])
    raise MethodError(f"no lift of this elliptic point of {curve.model.name} has good reduction at p = {p}")


def values_at(curve: Curve, point: Sequence[Value], field: Field, has_zero_j: bool) -> Values:
    """Those above a checked point that is no cusp, in a characteristic prime to N, and odd on a quotient."""
    p = field.characteristic
    if not 0 < p <= largest_divisor(curve.group.level):
        with suppress(UndefinedError, ZeroDivisionError):
            forms = form_formulas(curve)(curve.model.arguments(point))
            is_etale = all(square != 0 for square in forms["G"].squares.values())
            if is_etale and any(x != 0 for name in "GH" for x in forms[name].parts.values()):
                return forms
    found = _limit(curve, curve.model.nearby(point, field), p, has_zero_j)
    return _wild_limit(curve, point, field) if isinstance(found, Fraction) else found
