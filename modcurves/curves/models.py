"""A model of a curve: its equations, how its points are written, and the points near one of them.

| kind | formulas are in | a point is |
| --- | --- | --- |
| line | t | (t : 1), or (1 : 0) |
| weierstrass | x, y | (x : y : 1), or (0 : 1 : 0) |
| hyperelliptic | x, y | (x : y : 1), or (1 : y : 0), where y has weight g + 1 |
| canonical, conic, normal, projective | x1, x2, … | (x1 : x2 : …), whose last non-zero coordinate is 1 |
| cover | x1, x2, x3, y | (x1 : x2 : x3 : y), where y has weight (g + 1)/2 |
| plane, affine | its variables | their values |
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from flint import fmpq, fmpz_mpoly

from modcurves.arithmetic import hensel
from modcurves.arithmetic.functions import Terms, evaluate, integer_ring
from modcurves.arithmetic.linear import hermite_basis
from modcurves.arithmetic.local import Local
from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.program import Formula
from modcurves.arithmetic.rings import K
from modcurves.errors import CuspError, InputError, MethodError, NotOnCurveError, UndefinedError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.validation import brief
from modcurves.weierstrass.equation import Weierstrass, from_equation

_WITH_INFINITY = ("line", "weierstrass", "hyperelliptic")
_PROJECTIVE = ("canonical", "conic", "normal", "cover", "projective")


@dataclass(frozen=True, repr=False)
class CurveModel:
    name: str
    kind: str
    genus: int
    variables: tuple[str, ...]
    equations: tuple[fmpz_mpoly, ...]
    #: The primes at which the model is not the smooth curve.
    bad_primes: tuple[int, ...] = ()

    @property
    def weights(self) -> tuple[int, ...]:
        """Those of a point's coordinates."""
        if self.kind == "hyperelliptic":
            return 1, self.genus + 1, 1
        if self.kind == "cover":
            return 1, 1, 1, (self.genus + 1) // 2
        return (1,) * (len(self.variables) + (self.kind in _WITH_INFINITY))

    @property
    def degree(self) -> int:
        """On a standard model, the number of zeros of a coordinate of weight 1."""
        return {"line": 1, "weierstrass": 3, "cover": 4, "normal": len(self.variables)}.get(
            self.kind, 2 * self.genus - 2 if self.kind == "canonical" else 2
        )

    @cached_property
    def _closure(self) -> tuple[fmpz_mpoly, ...]:
        """The equations in a point's coordinates."""
        if self.kind not in _WITH_INFINITY or self.kind == "line":
            return self.equations
        weight = self.weights[1]
        degree = 3 if self.kind == "weierstrass" else 2 * weight
        terms: Terms = {(i, k, degree - i - weight * k): c for (i, k), c in self.equations[0].terms()}
        return (integer_ring("x", "y", "z").from_dict(terms),)

    @property
    def is_affine(self) -> bool:
        return self.kind not in _WITH_INFINITY + _PROJECTIVE

    def _chart(self, point: Sequence[K]) -> int | None:
        """The last coordinate of weight 1 that is not 0, if the model is not affine."""
        if self.is_affine:
            return None
        chart = next((k for k in reversed(range(len(point))) if self.weights[k] == 1 and point[k] != 0), None)
        if chart is None:
            raise UndefinedError(f"every coordinate on {self.name} is 0")
        return chart

    def _normalised(self, point: Sequence[K]) -> tuple[K, ...]:
        if (chart := self._chart(point)) is None:
            return tuple(point)
        inverse = point[chart] ** 0 / point[chart]
        return tuple(x * inverse**weight for x, weight in zip(point, self.weights, strict=True))

    def checked(self, coordinates: Sequence[object], field: Field) -> tuple[Value, ...]:
        """A point that a user gave, normalised. The last coordinate of (x : y : 1) or (t : 1) may be left out."""
        point = list(map(field.element, coordinates))
        if self.kind in _WITH_INFINITY and len(point) == len(self.variables):
            point.append(field.one)
        if len(point) != len(self.weights):
            raise InputError(
                f"a point of {self.name} has the coordinates {', '.join(self.variables)}, not {brief(coordinates)}"
            )
        if self.kind in (*_PROJECTIVE, "affine") and self.equations and field.characteristic in self.bad_primes:
            raise MethodError(f"the model of {self.name} has bad reduction at p = {field.characteristic}")
        is_zero = not self.is_affine and all(x == 0 for x in point)
        if is_zero or any(evaluate(equation, point) != 0 for equation in self._closure):
            raise NotOnCurveError(f"{brief(tuple(map(field.public, point)))} is not a point of {self.name}")
        return self._normalised(point)

    def arguments(self, point: Sequence[Value]) -> Sequence[Value]:
        """The values of `variables` at a point over a field, or at a nearby one. At infinity it divides by zero."""
        if self.kind not in _WITH_INFINITY:
            return point
        inverse = point[-1] ** 0 / point[-1]
        return [x * inverse**weight for x, weight in zip(point[:-1], self.weights, strict=False)]

    def point(self, values: Sequence[K]) -> tuple[K, ...]:
        """The point at which `variables` have these values."""
        return self._normalised([*values, values[0] ** 0] if self.kind in _WITH_INFINITY else values)

    def limit(self, values: Sequence[Local[K]]) -> tuple[K, ...]:
        """The point to which a nearby one reduces. It raises `UndefinedError` if too few digits are known."""
        point = [*values, values[0] ** 0] if self.kind in _WITH_INFINITY else list(values)
        if self.kind == "hyperelliptic" and point[0].valuation < 0:
            point = [x / point[0] ** weight for x, weight in zip(point, self.weights, strict=True)]
        if self.kind == "cover":
            largest = min(point[:3], key=lambda x: x.valuation)
            point = [x / largest**weight for x, weight in zip(point, self.weights, strict=True)]
        if self.is_affine and any(x.length and x.valuation < 0 for x in point):
            raise CuspError(f"the image is a cusp, at infinity on {self.name}")
        place = 0 if self.is_affine or self.kind == "hyperelliptic" else min(x.valuation for x in point)
        if any(x.precision <= place or x.valuation < place for x in point):
            raise UndefinedError("too few digits are known")
        return self._normalised([x.digit(place) for x in point])

    def nearby(self, point: Sequence[K], field: Field) -> Iterator[list[Local[K]]]:
        """Ever more precise points near one that `checked` gave."""
        if field.characteristic in self.bad_primes:
            raise MethodError(
                f"the formula is 0/0 here, and {self.name} has bad reduction at p = {field.characteristic}"
            )
        chart = self._chart(point)
        free = [k for k in range(len(point)) if k != chart]

        def completed(near: Sequence[Local[K]]) -> list[Local[K]]:
            return list(near) if chart is None else [*near[:chart], near[0] ** 0, *near[chart:]]

        def condition(equation: fmpz_mpoly) -> hensel.Condition[K]:
            formula, names = Formula.from_polynomial(equation), equation.context().names()
            return lambda near: formula(dict(zip(names, completed(near), strict=True)))

        rows = ((condition(f), [evaluate(f.derivative(k), point) for k in free]) for f in self._closure)
        if (tangent := hensel.tangent(rows, len(free) - 1)) is None:
            raise UndefinedError(f"{brief(tuple(point))} is a singular point of this model of {self.name}")
        return map(completed, hensel.nearby_points([point[k] for k in free], tangent, field.digits))

    def __repr__(self) -> str:
        return f"<{self.kind} model of {self.name}>"


def tangent_defect(equations: Sequence[fmpz_mpoly], point: Sequence[int]) -> int:
    """For a primitive point over Z of a projective curve, the gcd of the minors that show it smooth; 0 if it is not."""
    gradients = [[f.derivative(k)(*point) for k in range(len(point))] for f in equations]
    basis = hermite_basis(gradients) if gradients else []
    if len(basis) < len(point) - 2:
        return 0
    square = hermite_basis(list(zip(*basis, strict=True)))
    return prod(int(row[i]) for i, row in enumerate(square))


def weierstrass_curve(model: CurveModel) -> Weierstrass[fmpq]:
    """A Weierstrass model with its group law over Q."""
    return from_equation(*model.equations).mapped(fmpq)


def primes_of(*numbers: int) -> tuple[int, ...]:
    return tuple(sorted({p for n in numbers for p in factorization(n)}))


def equation_text(model: CurveModel, equation: fmpz_mpoly) -> str:
    """An equation with two sides, such as y^2 + (x + 1)*y = x^3 - 2."""
    if model.kind not in ("weierstrass", "hyperelliptic"):
        return f"{equation} = 0"
    y = equation.context().gen(1)
    h, f = equation.derivative(1).subs({"y": 0}), -equation.subs({"y": 0})
    linear = "" if h.is_zero() else f" + {h * y}" if len(h) == 1 else f" + ({h})*y"
    return f"y^2{linear} = {f}"
