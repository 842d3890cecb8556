"""Maps between models, which have a value at every point, also where their formula is 0/0."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import gcd, lcm
from typing import Any

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Formula, Program, ProgramBuilder, composed
from modcurves.curves.models import CurveModel
from modcurves.errors import UndefinedError
from modcurves.fields.field import field_of
from modcurves.validation import as_ordered, brief


@dataclass(frozen=True, repr=False)
class CurveMap:
    """A map from `source` to `target`. Call it on a point.

    A point is a sequence of coordinates: integers and fractions, elements of a `NumberField`, or `nmod`. For
    integers modulo p give `field=p`, and for an extension of F_p its `fq_default_ctx`.
    """

    source: CurveModel
    target: CurveModel
    #: The target's variables in terms of the source's, as rational functions or as a straight-line program.
    formulas: tuple[RationalFunction, ...] | Program

    @cached_property
    def program(self) -> Program:
        if isinstance(self.formulas, Program):
            return self.formulas
        builder = ProgramBuilder(*self.source.variables)
        for i, f in enumerate(self.formulas, 1):
            builder.let(f"k{i}", Formula.from_polynomial(f.numerator), Formula.from_polynomial(f.denominator))
        return builder.finish(*(step.name for step in builder.steps))

    @cached_property
    def _homogeneous(self) -> tuple[Program, CurveModel]:
        """A map to a line stops before its last division. A pole then shows at once, whatever its order."""
        last = self.program.steps[-1]
        if self.target.kind != "line" or (last.name,) != self.program.outputs or len(last.cases) > 1:
            return self.program, self.target
        builder = ProgramBuilder(*self.program.inputs)
        builder.steps += self.program.steps[:-1]
        builder.let("numerator", last.cases[0].numerator)
        builder.let("denominator", last.cases[0].denominator)
        return builder.finish("numerator", "denominator"), replace(self.target, kind="projective", variables=("s", "t"))

    def __call__(self, point: object, field: object = None) -> tuple[Any, ...]:
        """The image, with its coordinates in the same field."""
        coordinates = as_ordered(point)
        base = field_of(coordinates, field)
        checked, (program, target) = self.source.checked(coordinates, base), self._homogeneous
        with suppress(UndefinedError, ZeroDivisionError):
            return target.point(program(*self.source.arguments(checked)))
        for near in self.source.nearby(checked, base):
            with suppress(UndefinedError, ZeroDivisionError):
                return target.limit(program(*self.source.arguments(near)))
        raise UndefinedError(f"the map has no value near {brief(checked)}; `verify` the curve")

    def then(self, other: CurveMap) -> CurveMap:
        """This map, followed by one whose source is its target."""
        return CurveMap(self.source, other.target, composed(self.program, other.program))

    def __repr__(self) -> str:
        return f"<map {self.source.name} → {self.target.name}>"

    def __str__(self) -> str:
        head = f"({', '.join(self.source.variables)}) ↦"
        if isinstance(self.formulas, Program):
            return f"{head} ({', '.join(self.formulas.outputs)}), where\n{self.formulas}"
        return f"{head} ({', '.join(map(str, self.formulas))})"


def projective(formulas: Sequence[RationalFunction]) -> tuple[RationalFunction, ...]:
    """Projective coordinates, without constant denominators or a common constant factor."""
    if not all(f.denominator.is_constant() for f in formulas):
        return tuple(formulas)
    scale = lcm(*(int(f.denominator.leading_coefficient()) for f in formulas))
    common = gcd(*(int((f * scale).numerator.primitive()[0]) for f in formulas))
    return tuple(f * scale / common for f in formulas)
