"""Points of X₁(ℓ) over any field, carried down the tower by the saved formulas."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from modcurves.arithmetic.functions import evaluate
from modcurves.arithmetic.program import Formula, Program, Quotient, Step
from modcurves.arithmetic.rings import K
from modcurves.errors import CuspError, NotOnCurveError, UndefinedError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.forms.sampling import nearby_in_family
from modcurves.tower.x0 import X0
from modcurves.tower.x1 import X1
from modcurves.validation import brief
from modcurves.weierstrass.equation import Weierstrass


@dataclass(frozen=True)
class ProjectedPoint:
    """The image of (u, v). On X₀(ℓ)⁺ it is (y, *z), and on X₀(ℓ) it is (y, *z, w).

    Over F_p the numbers are integers in 0..p − 1, over F_{p²} pairs of them, and for p = 0 elements of the field.
    """

    p: int
    u: Value
    v: Value
    y: Value
    z: tuple[Value, ...]
    w: Value
    #: The Hauptmodul of X₀(ℓ) where its genus is 0, and otherwise None.
    t: Value
    #: j(E) and j(E/⟨P⟩).
    j: Value
    j_isogenous: Value


def project(x1: X1, x0: X0, point: Sequence[K], field: Field, written: Callable[[K], object]) -> ProjectedPoint:
    """The image of (u, v). `written` gives an element the form that it has in the result."""
    p, (u, v) = field.characteristic, map(written, point)
    where = f"(u, v) = ({brief(u)}, {brief(v)})" + (f" modulo {brief(p)}" if p else "")
    # The recurrence divides by v. On the line v = 0, r_ℓ is ± a power of u.
    if x1.ell > 3 and (point[0] if point[1] == 0 else x1.recurrence(*point)[0]) != 0:
        raise NotOnCurveError(f"{where} is not on X₁({x1.ell}): r_{x1.ell}(u, v) ≠ 0")
    if Weierstrass(*(evaluate(a, point) for a in x1.family)).discriminant == 0:
        raise CuspError(f"{where} is a cusp of X₁({x1.ell}): its cubic is singular")
    names = x1.to_x0.outputs + (("t",) if x0.hauptmodul else ())
    for values in _evaluations(x1, x0, point, field):
        if values.keys() >= set(names):
            y, *z, w, j, j_isogenous = (written(values[name]) for name in x1.to_x0.outputs)
            t = written(values["t"]) if x0.hauptmodul else None
            return ProjectedPoint(p, u, v, y, tuple(z), w, t, j, j_isogenous)
    raise UndefinedError(f"the map has no value at {where}, even after lifting it; `verify` the model")


def all_formulas(x1: X1) -> Program:
    """`x1.to_x0`, with each coordinate's expanded formula, where one is saved, as its last case."""

    def extended(step: Step) -> Step:
        if (function := x1.to_x0_expanded.get(step.name)) is None:
            return step
        case = Quotient(Formula.from_polynomial(function.numerator), Formula.from_polynomial(function.denominator))
        return replace(step, cases=(*step.cases, case))

    return replace(x1.to_x0, steps=tuple(map(extended, x1.to_x0.steps)))


def _evaluations(x1: X1, x0: X0, point: Sequence[Value], field: Field) -> Iterator[dict[str, Value]]:
    """The coordinates that have a value at the point, and then those known at ever closer lifts or nearby points.

    The coordinates have integer series at both cusps, so they are regular on Y₁(ℓ) over Z_p, and any
    lift has the right residues. In characteristic 0 the formula over H has a value at every point.
    """
    program = all_formulas(x1)

    def coordinates(*point: K) -> dict[str, K]:
        values = program.run(*point)
        found = {name: values[name] for name in program.outputs if name in values}
        if x0.hauptmodul and {"y", "w"} <= found.keys():
            with suppress(ZeroDivisionError):
                found["t"] = x0.hauptmodul.t(found["y"], found["w"])
        return found

    yield coordinates(*point)
    for near in nearby_in_family(x1.ell, point, field):
        known = ((name, x) for name, x in coordinates(*near).items() if x.valuation >= 0 and x.precision > 0)
        yield {name: value.digit(0) for name, value in known}
