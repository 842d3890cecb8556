"""A vector over a number field, from its conjugates as complex balls."""

from collections.abc import Sequence
from itertools import combinations

from flint import acb, acb_poly, fmpq_poly

from modcurves.arithmetic.balls import rationals
from modcurves.fields.algebraic import Algebraic


def _separating(conjugates: Sequence[Sequence[acb]]) -> list[acb] | None:
    """The values of a coordinate, or else of a small combination of them, that are visibly distinct."""
    size = len(conjugates[0])
    forms = [[int(i == k) for i in range(size)] for k in range(size)]
    forms += [[c**i for i in range(size)] for c in range(1, 12)]
    for form in forms:
        values = [sum((x * c for x, c in zip(point, form, strict=True)), acb(0)) for point in conjugates]
        if not any(x.overlaps(y) for x, y in combinations(values, 2)):
            return values
    return None


def algebraic_vector(conjugates: Sequence[Sequence[acb]]) -> list[Algebraic] | None:
    """The vector with these conjugates, over the field that it generates, or None. The caller must check it.

    With m the polynomial of a generator θ, each m′(θ)·x is a polynomial in θ with coefficients as small as those of m.
    """
    if (values := _separating(conjugates)) is None:
        return None
    modulus = fmpq_poly(rationals(acb_poly.from_roots(values).coeffs()) or [])
    if [e for _, e in modulus.factor()[1]] != [1]:
        return None
    others = [acb_poly.from_roots(values[:i] + values[i + 1 :]) for i in range(len(values))]
    inverse, vector = 1 / Algebraic(modulus.derivative(), modulus), []
    for column in zip(*conjugates, strict=True):
        total = sum((f * x for f, x in zip(others, column, strict=True)), acb_poly([]))
        if (coefficients := rationals(total.coeffs())) is None:
            return None
        vector.append(Algebraic(fmpq_poly(coefficients), modulus) * inverse)
    return vector
