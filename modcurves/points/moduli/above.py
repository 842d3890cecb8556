"""The points of X₀(N) above a point of a quotient, over the least field that holds them."""

from collections.abc import Callable
from math import prod
from typing import NamedTuple

from modcurves.fields.context import Value
from modcurves.fields.field import Extension, Field
from modcurves.fields.finite import FiniteField
from modcurves.points.moduli.forms import sign
from modcurves.points.moduli.values import Values, degree_of
from modcurves.weierstrass.small_models import least_scale


def with_square_root(field: Field, square: Value) -> Extension:
    """The field itself, or else its extension by the root of a non-zero element. The characteristic is not 2.

    >>> from modcurves.fields.number_fields import Q
    >>> found = with_square_root(Q, Q.element(-12))
    >>> found.field, found.root
    (<Q(a), a^2 + 3 = 0>, 2*a)
    """
    if isinstance(field, FiniteField):
        way: Value = field.of_degree(2 if field.square_root(square) is None else 1)
        root = way.target.square_root(way.up(square))
        return Extension(way.target, way, way.target.public(min(root, -root, key=way.target.coefficients)))
    scale = least_scale([(square, 2)]).factor
    root = field.square_root(reduced := square * scale**2)
    found = field.extended_by(field.ring([-reduced, 0, 1] if root is None else [-root, 1]))
    return found._replace(root=found.root / scale)


class Fibre(NamedTuple):
    field: Field
    #: From the field of the point below.
    embed: Callable[[Value], Value]
    #: The values at the image of one point under each involution, in the order of `involutions_of`. If the field has
    #: grown, its automorphisms permute them. Otherwise they share one twist, in which w_Q is E ↦ E/C[Q] twisted by Q.
    points: list[dict[str, Value]]
    #: The greatest common divisor of the degrees of the values that are not 0. It is 2 or 3 at an elliptic point.
    step: int


def fibre(values: Values, field: Field, size: int) -> Fibre:
    """Give the roots of a `Cover` their values, after the twist that leaves the fewest of them."""
    squares, base = values["G"].squares, field
    terms = [(name, c, x) for name, value in values.items() for c, x in value.parts.items() if x != 0]
    # Euclid's method finds a monomial of degree `step` in the terms. Twisting by its roots clears them from it.
    step = twist = 0
    for name, c, _ in terms:
        degree = degree_of(name)
        while degree:
            step, twist, degree, c = degree, c, step % degree, twist ^ (c * (step // degree % 2))

    def overlap(c: int, d: int) -> Value:
        return prod((square for root, square in squares.items() if root & c & d), start=base.one)

    twisted = []
    for name, c, x in terms:
        half, odd = divmod(degree_of(name) // step, 2)
        twisted.append((name, c, c ^ twist * odd, x * overlap(twist, twist) ** half * overlap(c, twist * odd)))

    steps: list[Callable[[Value], Value]] = []

    def embed(x: Value) -> Value:
        for move in steps:
            x = move(x)
        return x

    roots = {0: field.one}
    for c in sorted({c for _, _, c, _ in twisted}):
        if c not in roots:
            field, way, public_root = with_square_root(field, embed(overlap(c, c)))
            move, root = way.up, public_root.bare
            steps.append(move)
            roots = {d: move(x) for d, x in roots.items()}
            roots |= {c ^ d: root * x / embed(overlap(c, d)) for d, x in roots.items()}
    points = [dict.fromkeys(values, field.zero) for _ in range(size)]
    for name, before, after, x in twisted:
        term = embed(x) * roots[after]
        for i, point in enumerate(points):
            point[name] = point[name] + term * sign(before if field is base else after, i)
    return Fibre(field, embed, points, step)
