"""The points of X₀(N) above a point of a quotient, over the least field that holds them."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from modcurves.curves.cover import Character, Cover, Squares, sign, times_squares
from modcurves.fields.context import Value
from modcurves.fields.field import Extension, Field
from modcurves.fields.finite import FiniteField
from modcurves.points.moduli.form_values import FormValues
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
    points: list[FormValues[Value]]
    #: The greatest common divisor of the degrees of the values that are not 0. It is 2 or 3 at an elliptic point.
    step: int


class _Term(NamedTuple):
    """A part of a value that is not 0, once it is twisted: `coefficient` times the product of `roots`."""

    #: That of the part before the twist.
    character: Character
    roots: Character
    coefficient: Value


def _least_monomial(values: FormValues[Cover]) -> tuple[int, Character]:
    """The least positive degree of a monomial in the parts that are not 0, and the roots in one: by Euclid's method."""
    step = roots = 0
    for value, whole_degree in values.with_degrees():
        for c in (c for c, x in value.parts.items() if x != 0):
            degree = whole_degree
            while degree:
                step, roots, degree, c = degree, c, step % degree, roots ^ (c * (step // degree % 2))
    return step, roots


def _twisted_terms(value: Cover, twist: Character, exponent: int) -> list[_Term]:
    """Those of a value times a power of a product of roots."""
    (half, odd), squares = divmod(exponent, 2), value.squares
    factor, left = times_squares(1, twist, squares) ** half, twist * odd
    return [_Term(c, c ^ left, times_squares(x * factor, c & left, squares)) for c, x in value.parts.items() if x != 0]


def _with_roots(
    base: Field, squares: Squares, wanted: Iterable[Character]
) -> tuple[Field, Callable[[Value], Value], dict[Character, Value]]:
    """The least field that holds these products of roots, the way into it, and their values there."""
    field, roots, steps = base, {0: base.one}, list[Callable[[Value], Value]]()

    def embed(x: Value) -> Value:
        for move in steps:
            x = move(x)
        return x

    for c in sorted(wanted):
        if c not in roots:
            field, way, root = with_square_root(field, embed(times_squares(base.one, c, squares)))
            steps.append(way.up)
            roots = {d: way.up(x) for d, x in roots.items()}
            roots |= {c ^ d: root.bare * x / embed(times_squares(base.one, c & d, squares)) for d, x in roots.items()}
    return field, embed, roots


def fibre(values: FormValues[Cover], base: Field, size: int) -> Fibre:
    """The `size` points, by giving the roots their values after the twist that leaves the fewest of them."""
    step, twist = _least_monomial(values)  # twisting by its roots clears them from it
    twisted = values.mapped(lambda value, degree: _twisted_terms(value, twist, degree // step))
    wanted = {term.roots for terms, _ in twisted.with_degrees() for term in terms}
    field, embed, roots = _with_roots(base, values.g.squares, wanted)

    def conjugates(terms: list[_Term], _degree: int) -> list[Value]:
        found = [(c if field is base else own, embed(x) * roots[own]) for c, own, x in terms]
        return [sum((x * sign(c, i) for c, x in found), field.zero) for i in range(size)]

    columns = twisted.mapped(conjugates)
    return Fibre(field, embed, [columns.mapped(lambda column, _: column[i]) for i in range(size)], step)  # noqa: B023
