"""The supersingular points of X₀(ℓ)⁺, found by root finding over F_{p²}."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_poly, fmpz_mpoly, fq_default, fq_default_poly

from modcurves.arithmetic.linear import kernel
from modcurves.errors import MethodError, require
from modcurves.fields.context import Univariate
from modcurves.fields.field import Field
from modcurves.fields.prime import prime_field
from modcurves.fields.quadratic import quadratic_field
from modcurves.polynomials.classical import table_modulo
from modcurves.tower.x0_plus import X0Plus

Vector = list[fq_default]


class FibrePoint(NamedTuple):
    #: The values of y, z1, z2, ….
    coordinates: tuple[fq_default, ...]
    #: The root of x² − ax + b other than the j that it lies over.
    other_j: fq_default


def has_good_reduction(curve: X0Plus, p: int) -> bool:
    """Whether the ring of the model is, modulo p, still that of the smooth curve.

    The generators have integer q-series. Where p ≠ ℓ divides none of their leading coefficients, they have the same
    pole orders modulo p, so they still generate the ring.
    """
    return not curve.genus or (p != curve.ell and all(c % p for c in curve.leading_coefficients))


def matrix_modulo(curve: X0Plus, function: fmpq_mpoly, field: Field) -> list[list[Univariate]]:
    """Multiplication by a function on the basis 1, z1, z2, …, over F_q[y], at a prime of good reduction."""
    p = field.characteristic

    def reduced(polynomial: fmpq_poly) -> Univariate:
        return prime_field(p).ring(polynomial.numer().coeffs()) * pow(int(polynomial.denom()), -1, p)

    return [[field.ring(list(map(int, f.coeffs()))) for f in row] for row in curve.ring.matrix(function, reduced)]


class Fibres:
    """X₀(ℓ)⁺ modulo a prime p. Points that share a y, or meet on the plane model, are told apart by the z_i."""

    def __init__(self, curve: X0Plus, atkin: fmpz_mpoly, p: int) -> None:
        if not has_good_reduction(curve, p):
            raise MethodError(f"the model of X₀({curve.ell})⁺ has bad reduction at p = {p}")
        self.field = quadratic_field(p)
        self._columns = [self.field.ring(row) for row in table_modulo(atkin, p)]
        functions = (curve.a, curve.b, *curve.a.context().gens()[1:])
        self._a, self._b, *self._generators = (matrix_modulo(curve, function, self.field) for function in functions)

    def over(self, j: fq_default) -> Iterator[FibrePoint]:
        """The distinct points at which a supersingular j is a root of x² − ax + b."""
        in_y = self._columns[-1]
        for column in self._columns[-2::-1]:
            in_y = in_y * j + column
        roots = self.field.roots_of(in_y.coeffs())
        require(sum(m for _, m in roots) == in_y.degree(), "the points over a supersingular j lie over F_{p²}")
        quadratic = [[b - a * j for a, b in zip(*rows, strict=True)] for rows in zip(self._a, self._b, strict=True)]
        for y, _ in roots:
            # The values (1, z1, z2, …) at a point are an eigenvector of multiplication by any function.
            points = self._eigenvectors(_shifted(_at(quadratic, y), -j * j), y, 0) if self._generators else [[y**0]]
            for values in points:
                yield FibrePoint((y, *values[1:]), _dot([entry(y) for entry in self._a[0]], values) - j)

    def _eigenvectors(self, conditions: list[Vector], y: fq_default, index: int) -> list[Vector]:
        """The common eigenvectors of the generators that `conditions` annihilate, scaled to start with 1."""
        one = self.field.one
        space = kernel(conditions, one)
        if len(space) <= 1:
            return [[x / vector[0] for x in vector] for vector in space]
        matrix = _at(self._generators[index], y)
        powers = [space]
        for _ in space:
            powers.append([[_dot(row, vector) for row in matrix] for vector in powers[-1]])
        flattened = [[x for vector in power for x in vector] for power in powers]
        minimal_polynomial = kernel(list(zip(*flattened, strict=True)), one)[0]
        return [
            vector
            for eigenvalue, _ in self.field.roots_of(minimal_polynomial)
            for vector in self._eigenvectors(conditions + _shifted(matrix, eigenvalue), y, index + 1)
        ]


def _at(matrix: list[list[fq_default_poly]], y: fq_default) -> list[Vector]:
    return [[entry(y) for entry in row] for row in matrix]


def _shifted(matrix: list[Vector], eigenvalue: fq_default) -> list[Vector]:
    return [[x - eigenvalue if i == k else x for k, x in enumerate(row)] for i, row in enumerate(matrix)]


def _dot(row: Sequence[fq_default], vector: Sequence[fq_default]) -> fq_default:
    first, *others = (x * y for x, y in zip(row, vector, strict=True))
    return sum(others, first)
