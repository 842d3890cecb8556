"""Points close to a smooth point of a curve: along an arc in characteristic 0, and p-adically in characteristic p.

A map between smooth curves has a value at every point, though a formula for it may be 0/0 there. The formula does
have a value at a nearby point in general position, and that value reduces to the right one.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, NamedTuple

from modcurves.arithmetic.elimination import Elimination
from modcurves.arithmetic.local import Digits, Expansion, Local
from modcurves.arithmetic.rings import K

# A formula loses as many digits as its denominators have zeros at the point, or factors p. This is far more, and
# only ends the search where the formula is false.
_MAX_DIGITS = 1024

Condition = Callable[[Sequence[Local[K]]], Local[K]]


class Tangent(NamedTuple, Generic[K]):
    """Equations with independent gradients, and the Newton step that they give."""

    conditions: list[Condition[K]]
    #: For each coordinate that is solved for, its change as a combination of the equations' values.
    corrections: dict[int, list[K]]


def tangent(equations: Iterable[tuple[Condition[K], Sequence[K]]], rank: int) -> Tangent[K] | None:
    """The first `rank` independent ones among (equation, its gradient), or None if the point is singular."""
    if not rank:
        return Tangent([], {})
    conditions: list[Condition[K]] = []
    system: Elimination[K] | None = None  # gradient·change = value, where the `rank` values are further unknowns
    for condition, gradient in equations:
        one = gradient[0] ** 0
        system = system or Elimination(len(gradient) + rank, one)
        if system.add([*gradient, *(one * -int(k == len(conditions)) for k in range(rank))], spared=rank):
            conditions.append(condition)
            if len(conditions) == rank:
                return Tangent(conditions, {c: row[-rank:] for c, row in system.solved().items()})
    return None


def gradient_by_differences(condition: Condition[K], point: Sequence[K], digits: Digits[K]) -> list[K]:
    """The gradient of an equation that is given only as a program."""
    base, step = [Local(digits, digits.lift(x), 2) for x in point], Local(digits, digits.one, 2, 1)
    value = condition(base)
    return [(condition([*base[:k], x + step, *base[k + 1 :]]) - value).digit(1) for k, x in enumerate(base)]


def corrected(
    start: Sequence[Expansion], step: Tangent[K], digits: Digits[K], precision: int, columns: Sequence[int]
) -> list[Local[K]]:
    """A point that is on the curve to one digit, moved onto it. `columns` are the coordinates of the gradients."""
    near = list(start)
    for place in range(1, precision if step.conditions else 0):  # each round makes one more digit right
        known = [Local(digits, x, place + 1) for x in near]
        errors = [condition(known).digit(place) for condition in step.conditions]
        for k, weights in step.corrections.items():
            change = sum((c * error for c, error in zip(weights, errors, strict=True)), 0 * errors[0])
            near[columns[k]] -= digits.shift(digits.lift(change), place)
    return [Local(digits, x, precision) for x in near]


def nearby_points(point: Sequence[K], step: Tangent[K], digits: Digits[K]) -> Iterator[list[Local[K]]]:
    """Points of the curve that reduce to `point`, each in another position, to 2, 4, 8, … digits."""
    precision = 2
    while precision <= _MAX_DIGITS:
        near = [digits.lift(x) for x in point]
        for k in set(range(len(point))) - step.corrections.keys():
            near[k] += digits.shift(digits.one, 1) * (1 + (k + 1) * precision // 2)
        yield corrected(near, step, digits, precision, range(len(point)))
        precision *= 2
