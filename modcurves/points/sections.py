"""Points of degree 2 and 3 of small height.

The conjugates of such a point span a rational line or plane, whose height is that of its Plücker vector. On a plane
or hyperelliptic model, the vector is instead the polynomial of the first coordinate. Either one reduces modulo p to
the vector of an effective divisor over F_p. So a sieve leaves few vectors, and each of those is cut with the curve.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import product
from math import comb, gcd
from operator import add
from random import Random

from flint import fmpq_poly, fmpz_mat, fmpz_mpoly, fmpz_poly

from modcurves.arithmetic.functions import evaluate, integer_ring, is_irreducible, linear_forms
from modcurves.arithmetic.linear import IntegerRows, short_relations
from modcurves.arithmetic.primes import primes_between
from modcurves.curves.curve import Curve
from modcurves.curves.models import CurveModel
from modcurves.errors import NotOnCurveError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.number_fields import NumberField
from modcurves.points.divisor_vectors import reduced_polynomials, reduced_spans, sieved, span_of
from modcurves.points.lattice_search import line_section
from modcurves.points.rational import rows_in_y
from modcurves.progress import track

Found = tuple[tuple[Value, ...], Field]

#: Where every value of a function gives a point, those up to this height stand for the rest.
SAMPLE_HEIGHT = 1
_PRIMES = primes_between(2, 500)


def _roots_of_degree(polynomial: fmpz_poly, degree: int) -> Iterator[NumberField]:
    return (NumberField(f) for f, _ in polynomial.factor()[1] if f.degree() == degree)


def _on_curve(model: CurveModel, point: Sequence[Value], field: Field) -> list[Found]:
    with suppress(NotOnCurveError):
        return [(model.checked(point, field), field)]
    return []


def _on_line(model: CurveModel, basis: IntegerRows, degree: int) -> Iterator[Found]:
    for field in _roots_of_degree(line_section((partial(evaluate, f) for f in model.equations), basis), degree):
        yield from _on_curve(model, [a + b * field.gen for a, b in zip(*basis, strict=True)], field)


def _above_x(
    model: CurveModel, rows: Sequence[fmpz_poly], field: NumberField, point: Callable[..., list[Value]]
) -> Iterator[Found]:
    """The points over the field of x, where y is a root of a polynomial with these coefficients."""
    coefficients = [field.from_coefficients(fmpq_poly(row).coeffs()) for row in rows]
    for y, _ in field.roots_of(coefficients) if any(c != 0 for c in coefficients[1:]) else ():
        yield from _on_curve(model, point(field.gen, y), field)


def _in_plane(model: CurveModel, basis: IntegerRows, degree: int) -> Iterator[Found]:
    """Those whose conjugates span the plane. They lie on no rational line, so any coordinate generates their field."""

    def point(x: Value, y: Value) -> list[Value]:
        return [a + b * x + c * y for a, b, c in zip(*basis, strict=True)]

    plane, generator = point(*integer_ring("x", "y").gens()), Random(0)
    sections: list[fmpz_mpoly] = [f.compose(*plane) for f in model.equations]
    if all(f.degrees()[1] < 1 for f in sections):
        return
    while True:  # the curve does not lie in the plane, so two general ones have no common factor
        first, second = (reduce(add, (generator.randrange(1, 9) * f for f in sections)) for _ in range(2))
        if min(first.degrees()[1], second.degrees()[1]) > 0 and first.gcd(second).is_constant():
            break
    for field in _roots_of_degree(rows_in_y(first.resultant(second, "y"))[0], degree):
        yield from _above_x(model, rows_in_y(first), field, point)


def small_vectors(length: int, height: int) -> Iterator[tuple[int, ...]]:
    """The primitive ones, up to sign."""
    vectors = product(range(-height, height + 1), repeat=length)
    return (vector for vector in vectors if gcd(*vector) == 1 and next(filter(None, vector)) > 0)


def _by_first_coordinate(model: CurveModel, equation: fmpz_mpoly, degree: int, height: int) -> Iterator[Found]:
    """The points of a plane curve at which x generates the field, and has a polynomial of at most this height."""
    rows = rows_in_y(equation)
    for vector in track(
        list(sieved(partial(reduced_polynomials, rows, degree), _PRIMES, degree, degree + 1, height)), "x"
    ):
        for field in _roots_of_degree(fmpz_poly(vector), degree):
            yield from _above_x(model, rows, field, lambda x, y: [x, y, x**0][: len(model.weights)])


def _above_rational(model: CurveModel, degree: int, height: int) -> Iterator[Found]:
    """The points of an affine model at which one coordinate is a rational number of at most this height."""
    (equation,), values = model.equations, [(a, b) for b, a in small_vectors(2, height) if b]
    for k, (a, b) in product((0, 1), values):
        fixed, free = fmpq_poly([a]) / b, fmpq_poly([0, 1])
        for field in _roots_of_degree(evaluate(equation, [fixed, free][:: (-1) ** k]).numer(), degree):
            yield from _on_curve(model, [field.one * a / b, field.gen][:: (-1) ** k], field)
    if model.kind == "hyperelliptic":
        rows, g = rows_in_y(equation), model.genus
        for field in _roots_of_degree(fmpz_poly([rows[0][2 * g + 2], rows[1][g + 1], 1]), degree):
            yield from _on_curve(model, [1, field.gen, 0], field)


def _in_space(model: CurveModel, basis: IntegerRows, degree: int) -> Iterator[Found]:
    if len(basis) == 2:
        return _on_line(model, basis, degree)
    # Three points on a line are found unless it passes through the last vector. That line lies on every quadric.
    gens = integer_ring("x", "y", "z").gens()
    conic = model.equations[0].compose(*linear_forms(fmpz_mat(basis).transpose(), gens))
    turns = range(1 if not conic.is_zero() and is_irreducible(conic) else 3)
    return (found for k in turns for found in _in_plane(model, [*basis[k:], *basis[:k]], degree))


def _in_hyperplanes(model: CurveModel, degree: int, height: int) -> Iterator[Found]:
    for normal in track(list(small_vectors(len(model.variables), height)), "sections"):
        yield from _in_space(model, short_relations([[c] for c in normal]), degree)


def _on_cover(model: CurveModel, degree: int, height: int) -> Iterator[Found]:
    conic = model.equations[0].project_to_context(integer_ring(*model.variables[:3]))
    for point, field in _in_hyperplanes(CurveModel("conic", "conic", 0, model.variables[:3], (conic,)), degree, height):
        if (y := field.square_root(-evaluate(model.equations[1], [*point, field.zero]))) is not None:
            yield from (((*point, root), field) for root in (y, -y))


def _on_projective_model(curve: Curve, degree: int, height: int) -> Iterator[Found]:
    model, size = curve.model, len(curve.model.variables)
    if size == degree:
        (x, y), (equation,) = integer_ring("x", "y").gens(), model.equations
        yield from _by_first_coordinate(model, equation.compose(x, y, x**0), degree, height)
        yield from _in_hyperplanes(model, degree, min(height, SAMPLE_HEIGHT))
    elif size == degree + 1 and model.genus < 3:
        yield from _in_hyperplanes(model, degree, height)
    else:
        primes = [p for p in _PRIMES if p not in model.bad_primes]
        vectors = sieved(partial(reduced_spans, curve, degree), primes, degree, comb(size, degree), height)
        for vector in track(list(vectors), "sections"):
            yield from _in_space(model, span_of(vector, size, degree), degree)


def small_points(curve: Curve, degree: int, height: int) -> Iterator[Found]:
    """The points of this degree whose vector has entries of at most this size, some of them more than once."""
    model = curve.model
    if model.kind == "line":
        fields = (
            field
            for vector in small_vectors(degree + 1, height)
            for field in _roots_of_degree(fmpz_poly(list(vector)), degree)
        )
        yield from (((field.gen, field.one), field) for field in fields)
    elif model.kind == "cover":
        yield from _on_cover(model, degree, height)
    elif model.kind in ("weierstrass", "hyperelliptic", "plane"):
        yield from _by_first_coordinate(model, model.equations[0], degree, height)
        is_family = model.equations[0].degrees()[1] == degree or model.equations[0].degrees()[0] == degree
        yield from _above_rational(model, degree, min(height, SAMPLE_HEIGHT) if is_family else height)
    else:
        yield from _on_projective_model(curve, degree, height)
