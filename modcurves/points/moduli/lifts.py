"""p-adic lifts of a point over F_{p²} whose first digits are chosen, where `CurveModel.nearby` takes any."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import gcd

from modcurves.arithmetic import hensel
from modcurves.arithmetic.functions import evaluate
from modcurves.arithmetic.local import Expansion, Local
from modcurves.curves.models import CurveModel
from modcurves.errors import UndefinedError
from modcurves.fields.context import Value
from modcurves.fields.field import Field

#: How many digits can be chosen, with that of the point itself.
CHOSEN_DIGITS = 6
# Elkies' method loses a few digits for each coefficient of the kernel polynomial, and a formula as many as its
# denominator has factors p. This only ends the search where a formula is false.
_MAX_DIGITS = 2048


def quadratic_elements(field: Field) -> list[Value]:
    """Those of a finite field that lie in F_{p²}, for a small p."""
    p = field.characteristic
    return sorted(
        (x for x, _ in field.roots_of([0, -1, *[0] * (p ** gcd(field.degree, 2) - 2), 1])), key=field.coefficients
    )


def _teichmueller(x: Value, field: Field) -> Expansion:
    """The lift of an element of F_{p²} that is its own power p². Each such power makes two more digits right."""
    lift = field.digits.lift(x)
    for _ in range(CHOSEN_DIGITS // 2):
        lift = field.digits.cut(lift**field.characteristic**2, CHOSEN_DIGITS)
    return lift


def lifts(
    model: CurveModel, point: Sequence[Value], field: Field, chosen: Sequence[Value]
) -> Iterator[list[Local[Value]]]:
    """Ever more precise lifts, in which the free coordinate has these Teichmüller digits after its first."""
    digits, chart, equations = field.digits, model._chart(point), model._closure
    free = [k for k in range(len(point)) if k != chart]
    rows = ((partial(evaluate, f), [evaluate(f.derivative(k), point) for k in free]) for f in equations)
    if (tangent := hensel.tangent(rows, len(free) - 1)) is None:
        raise UndefinedError(f"the point is singular on this model of {model.name}")
    (moved,) = (k for i, k in enumerate(free) if i not in tangent.corrections)
    start = sum(digits.shift(_teichmueller(x, field), i) for i, x in enumerate((point[moved], *chosen)))
    precision = 16
    while precision <= _MAX_DIGITS:
        near = [digits.lift(x) for x in point]
        near[moved] = start + digits.shift(digits.one * (precision - 1), CHOSEN_DIGITS)  # each in another position
        yield hensel.corrected(near, tangent, digits, precision, free)
        precision *= 2
