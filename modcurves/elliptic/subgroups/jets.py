"""Short series over a finite field, and the roots of a polynomial whose coefficients are such series."""

from collections.abc import Iterator, Sequence

from modcurves.arithmetic.local import Local
from modcurves.fields.context import Univariate, Value
from modcurves.fields.field import Field

Jet = Local[Value]

# The terms of a root that we find once it is apart from the others. Its use needs 5, where it ends at j = 0.
_TERMS_APART = 8


class TooFewTerms(ZeroDivisionError):
    """The series must be known further, as it must to divide by one that has no known term."""


def taylor_at(f: Univariate, point: Value, count: int) -> list[Value]:
    """The first coefficients of f(point + δ)."""
    linear, found = (0 * f + 1).left_shift(1) - point, []
    for _ in range(count):
        f, remainder = divmod(f, linear)
        found.append(remainder[0])
    return found


def value_at(coefficients: Sequence[Value], offset: Jet) -> Jet:
    """Σ coefficients[k]·offset^k, for an offset with no constant term, to the precision of the offset."""
    step, total = offset.unit.left_shift(offset.valuation), offset.digits.one * 0
    for coefficient in reversed(coefficients):
        total = total * step + coefficient
    return Local(offset.digits, total, offset.precision)


def derivative(x: Jet) -> Jet:
    return Local(x.digits, x.unit.derivative().left_shift(1) + x.unit * x.valuation, x.precision - 1, x.valuation - 1)


def constant_term(x: Jet) -> Value:
    """That of a series with no pole."""
    if x.precision < 1 or x.valuation < 0:
        raise TooFewTerms
    return x.digit(0)


def without_constant(x: Jet) -> Jet:
    return x if x.valuation else Local(x.digits, x.unit.right_shift(1), x.precision, 1)


def branches(field: Field, rows: Sequence[Univariate], root: Value, multiplicity: int) -> Iterator[list[Value]]:
    """The first terms of each root Y(ε) of Σ ε^k·rows[k](Y) that starts with this root of rows[0].

    The later terms lie in the field. It raises `TooFewTerms` if the rows do not tell the roots
    apart. Putting Y = root + ε·Y₁ and dividing by a power of ε gives the same problem for Y₁ (Roth and Ruckenstein).
    """
    rows = rows[:_TERMS_APART] if multiplicity == 1 else rows
    table = [taylor_at(row, root, len(rows) - k) for k, row in enumerate(rows)]
    shifted = [field.ring([table[s - i][i] for i in range(s + 1)]) for s in range(len(rows))]
    while shifted and shifted[0].is_zero():
        del shifted[0]
    if not shifted:
        if multiplicity > 1:
            raise TooFewTerms
        yield [root]
        return
    for following, repeats in field.roots_of(shifted[0].coeffs()):
        yield from ([root, *tail] for tail in branches(field, shifted, following, repeats))
