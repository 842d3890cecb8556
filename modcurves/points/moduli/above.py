"""The points of X₀(N) above a point of a quotient, over the least field that holds them."""

from collections.abc import Callable
from itertools import count
from math import prod
from typing import Any, NamedTuple

from flint import fmpq_mat, fmpq_poly

from modcurves.arithmetic.pickling import context_of
from modcurves.errors import require
from modcurves.fields import finite as finite_fields
from modcurves.fields.algebraic import Algebraic
from modcurves.fields.finite import FiniteField
from modcurves.fields.number_fields import NumberField
from modcurves.fields.quadratic import quadratic_field
from modcurves.points.moduli.forms import sign
from modcurves.points.moduli.values import Values, degree_of
from modcurves.weierstrass.small_models import least_scale


class Extension(NamedTuple):
    """A field with a square root in it, and the way into it from the field of the square."""

    field: BaseField[Any]
    embed: Callable[[Any], Any]
    root: Any


def _substitution(image: Any, coefficients: Callable[[Any], list[Any]]) -> Callable[[Any], Any]:
    """The embedding that takes a field's generator to `image`."""

    def embed(x: Any) -> Any:
        total = 0 * image
        for c in reversed(coefficients(x)):
            total = total * image + c
        return total

    return embed


def _over_number_field(field: NumberField, square: Algebraic) -> Extension:
    """Some γ = s + k·a generates the algebra K[s]/(s² − square), which is a field unless γ's polynomial factors."""
    size, zero, one = 2 * field.degree, field(0), field(1)
    for k in count():
        powers, shift = [(one, zero)], k * field.generator
        for _ in range(size):
            x, y = powers[-1]
            powers.append((x * shift + y * square, x + y * shift))
        rows = [x.coefficients() + y.coefficients() for x, y in (*powers, (field.generator, zero), (zero, one))]
        if (basis := fmpq_mat(rows[:size])).det() != 0:
            break
    last, generator, root = (fmpq_mat(rows[size:]) * basis.inv()).tolist()
    polynomial = fmpq_poly([*(-c for c in last), 1])
    factor = polynomial.factor()[1][0][0]
    if factor.degree() < size:  # its value x + y·s at γ is a zero divisor
        x, y = (sum((power[i] * c for power, c in zip(powers, factor.coeffs(), strict=False)), zero) for i in (0, 1))
        return Extension(field, field, x / y)
    larger = NumberField(polynomial)
    return Extension(larger, _substitution(larger(generator), Algebraic.coefficients), larger(root))


def _over_finite_field(field: BaseField[Any], square: Any) -> Extension:
    p, context = field.characteristic, context_of(field)
    if context is None:
        quadratic = quadratic_field(p)
        a, b = quadratic.pair(root := quadratic.square_root(quadratic(square)) or quadratic(0))
        return Extension(FiniteField(quadratic.context), quadratic, root) if b else Extension(field, field, field(a))
    embed: Callable[[Any], Any] = field
    if not square.is_square():
        field = FiniteField(finite_fields.standard_field(p, 2 * context.degree()))
        images = finite_fields.roots(polynomial_ring(field)([int(c) for c in context.modulus().coeffs()]))
        embed = _substitution(min(images, key=lambda x: x.to_list()), lambda x: x.to_list())
    root = embed(square).sqrt()
    return Extension(field, embed, min(root, -root, key=lambda x: x.to_list()))


def with_square_root(field: BaseField[Any], square: Any) -> Extension:
    """The field itself, or else its extension by the root of a non-zero element. The characteristic is not 2.

    >>> from modcurves.notation.base_fields import Rationals
    >>> found = with_square_root(Rationals(), Rationals()(-12))
    >>> found.field, found.root
    (<Q(a), a^2 + 3 = 0>, 2*a)
    """
    if field.characteristic:
        found = _over_finite_field(field, square)
    else:
        scale = least_scale([(square, 2)]).factor
        reduced = square * scale**2
        if isinstance(field, NumberField):
            found = _over_number_field(field, reduced)
        elif reduced == 1:
            found = Extension(field, field, reduced)
        else:
            found = Extension(larger := NumberField([-reduced, 0, 1]), larger, larger.generator)
        found = found._replace(root=found.root / scale)
    require(found.root**2 == found.embed(square), "the root has the right square")
    return found


class Fibre(NamedTuple):
    field: BaseField[Any]
    #: From the field of the point below.
    embed: Callable[[Any], Any]
    #: The values at the image of one point under each involution, in the order of `involutions_of`. If the field has
    #: grown, its automorphisms permute them. Otherwise they share one twist, in which w_Q is E ↦ E/C[Q] twisted by Q.
    points: list[dict[str, Any]]
    #: The greatest common divisor of the degrees of the values that are not 0. It is 2 or 3 at an elliptic point.
    step: int


def fibre(values: Values, field: BaseField[Any], size: int) -> Fibre:
    """Give the roots of a `Cover` their values, after the twist that leaves the fewest of them."""
    squares, base = values["G"].squares, field
    terms = [(name, c, x) for name, value in values.items() for c, x in value.parts.items() if x != 0]
    # Euclid's method finds a monomial of degree `step` in the terms. Twisting by its roots clears them from it.
    step = twist = 0
    for name, c, _ in terms:
        degree = degree_of(name)
        while degree:
            step, twist, degree, c = degree, c, step % degree, twist ^ (c * (step // degree % 2))

    def overlap(c: int, d: int) -> Any:
        return prod((square for root, square in squares.items() if root & c & d), start=base(1))

    twisted = []
    for name, c, x in terms:
        half, odd = divmod(degree_of(name) // step, 2)
        twisted.append((name, c, c ^ twist * odd, x * overlap(twist, twist) ** half * overlap(c, twist * odd)))

    steps: list[Callable[[Any], Any]] = []

    def embed(x: Any) -> Any:
        for move in steps:
            x = move(x)
        return x

    roots = {0: field(1)}
    for c in sorted({c for _, _, c, _ in twisted}):
        if c not in roots:
            field, move, root = with_square_root(field, embed(overlap(c, c)))
            steps.append(move)
            roots = {d: move(x) for d, x in roots.items()}
            roots |= {c ^ d: root * x / embed(overlap(c, d)) for d, x in roots.items()}
    points = [dict.fromkeys(values, field(0)) for _ in range(size)]
    for name, before, after, x in twisted:
        term = embed(x) * roots[after]
        for i, point in enumerate(points):
            point[name] = point[name] + term * sign(before if field is base else after, i)
    return Fibre(field, embed, points, step)
