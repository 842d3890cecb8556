"""The rational maps of a chain of steps, multiplied out."""

from collections.abc import Sequence

from modcurves.elliptic.steps import Formulas, IsogenyStep
from modcurves.fields.context import Univariate
from modcurves.progress import track


def _substituted(polynomials: Sequence[Univariate], top: Univariate, bottom: Univariate) -> list[Univariate]:
    """Their values at top/bottom, all times the same power of `bottom`."""
    totals, power = [0 * top] * len(polynomials), top**0
    for k in reversed(range(max(f.degree() for f in polynomials) + 1)):
        totals = [total * top + power * f[k] for total, f in zip(totals, polynomials, strict=True)]
        power *= bottom
    return totals


def _reduced(*polynomials: Univariate) -> list[Univariate]:
    """Without their common factor, and with the last one monic."""
    common = polynomials[-1]
    for f in polynomials[:-1]:
        common = common.gcd(f)
    divisor = common * (polynomials[-1].leading_coefficient() / common.leading_coefficient())
    return [f // divisor for f in polynomials]


def in_lowest_terms(formulas: Formulas) -> Formulas:
    return Formulas(*_reduced(*formulas[:2]), *_reduced(*formulas[2:]))


def composed_formulas(steps: Sequence[IsogenyStep], with_y: bool = True) -> Formulas:
    """The formulas of the steps in turn. Without `with_y`, only those of X mean anything."""
    top, bottom, stretch, shift, under = steps[0].formulas()
    for step in track(steps[1:], "the rational maps"):
        outer = step.formulas()
        if with_y:
            a, b, c = _substituted(outer[2:], top, bottom)
            stretch, shift, under = _reduced(a * stretch, a * shift + b * under, c * under)
        top, bottom = _substituted(outer[:2], top, bottom)
    return Formulas(top, bottom, stretch, shift, under)
