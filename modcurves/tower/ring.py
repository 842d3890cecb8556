"""The affine ring of X₀(ℓ)⁺ as a free module over Q[y], with basis 1, z1, z2, …, and norms down to Q[y]."""

from collections.abc import Callable, Sequence
from math import lcm
from operator import mul

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly, fmpz, fmpz_mat, fmpz_mpoly

from modcurves.arithmetic.functions import Terms, integer_ring, primitive
from modcurves.arithmetic.interpolation import interpolated
from modcurves.arithmetic.newton import integers_from_power_sums
from modcurves.errors import require
from modcurves.fields.context import Univariate
from modcurves.progress import track


class AffineRing:
    """The ring given by one relation c·z_i·z_k = (a sum of terms y^e·z_m) for each i ≤ k."""

    def __init__(self, rank: int, relations: Sequence[fmpz_mpoly]) -> None:
        self.rank = rank
        self._table: dict[tuple[int, ...], list[fmpq_poly]] = {}
        for i in range(rank):
            self._table[0, i] = self._table[i, 0] = [fmpq_poly([int(i == k)]) for k in range(rank)]
        for relation in relations:
            products = [(m, c) for m, c in relation.terms() if sum(m[1:]) > 1]
            require(len(products) == 1, "each relation has one product of generators")
            exponents, coefficient = products[0]
            require(exponents[0] == 0 and sum(exponents) == 2, "each relation gives a product z_i·z_k")
            pair = tuple(i for i, e in enumerate(exponents) for _ in range(e))
            rest = self.coordinates(relation.context().from_dict(dict(products)) - relation)
            self._table[pair] = self._table[pair[::-1]] = [c / coefficient for c in rest]
        require(len(self._table) == rank * rank, "every product of generators has a relation")

    def coordinates(self, function: fmpz_mpoly | fmpq_mpoly) -> list[fmpq_poly]:
        """The coefficients of 1, z1, z2, … in a polynomial that is linear in the z_i."""
        columns: list[list[int | fmpz | fmpq]] = [
            [0] * (max(int(function.degrees()[0]), 0) + 1) for _ in range(self.rank)
        ]
        for (power, *rest), coefficient in function.terms():
            require(sum(rest) <= 1, "a function is linear in z1, z2, …")
            columns[rest.index(1) + 1 if any(rest) else 0][power] = coefficient
        return [fmpq_poly(column) for column in columns]

    def matrix(
        self, function: fmpz_mpoly | fmpq_mpoly, reduced: Callable[[fmpq_poly], Univariate] = fmpq_poly
    ) -> list[list[Univariate]]:
        """Multiplication by a function: row i holds the coordinates of its product with basis element i.

        The entries are polynomials in y, over Q or over the ring to which `reduced` takes them.
        """
        parts = [(m, reduced(c)) for m, c in enumerate(self.coordinates(function)) if not c.is_zero()]
        size, zero = range(self.rank), reduced(fmpq_poly())
        return [[sum((c * reduced(self._table[m, i][k]) for m, c in parts), zero) for k in size] for i in size]

    def norm(self, coefficients: Sequence[fmpq_mpoly], y_degree: int, names: tuple[str, str]) -> fmpz_mpoly:
        """The norm of X^d + coefficients[d − 1]·X^(d−1) + … + coefficients[0], as a primitive polynomial in (X, y).

        It is the characteristic polynomial of a block companion matrix, interpolated from y_degree + 1
        integer values of y. The caller proves `y_degree`.
        """
        size = self.rank * len(coefficients)
        matrices = [self.matrix(-c) for c in coefficients]
        shift = [[int(k == i + self.rank) for k in range(size)] for i in range(size - self.rank)]
        start = -(y_degree // 2)
        values = []
        for y in track(range(start, start + y_degree + 1), "the norm down to Q[y]"):
            last = [[entry(y) for matrix in matrices for entry in matrix[i]] for i in range(self.rank)]
            values.append(fmpq_mat([*shift, *last]).charpoly())
        return _from_values(values, start, names)

    def quadratic_norm(self, a: fmpq_mpoly, b: fmpq_mpoly, y_degree: int, names: tuple[str, str]) -> fmpz_mpoly:
        """`norm` of X² − aX + b, from the traces of the powers of its roots. It is far quicker at a high rank."""
        size, matrices = range(self.rank), (self.matrix(a), self.matrix(b))
        traces = [sum((self._table[m, i][i] for i in size), fmpq_poly()) for m in size]
        form = [[sum(map(mul, self._table[i, k], traces), fmpq_poly()) for k in size] for i in size]
        # The roots times `scale` have a sum and a product with integer matrices.
        scale, below = _denominator(*matrices), _denominator(form)
        parts = [
            [(entry * factor).numer() for row in matrix for entry in row]
            for matrix, factor in zip((*matrices, form), (scale, scale**2, below), strict=True)
        ]
        start, values = -(y_degree // 2), []
        for y in track(range(start, start + y_degree + 1), "the norm down to Q[y]"):
            sums = _power_sums(*(fmpz_mat(self.rank, self.rank, [entry(y) for entry in part]) for part in parts))
            scaled = integers_from_power_sums([s // below for s in sums], "the relations define a ring")[::-1]
            values.append(fmpq_poly([c * scale**i for i, c in enumerate(scaled)], scale ** (2 * self.rank)))
        return _from_values(values, start, names)


def _denominator(*matrices: Sequence[Sequence[fmpq_poly]]) -> fmpz:
    return fmpz(lcm(*{int(entry.denom()) for matrix in matrices for row in matrix for entry in row}))


def _power_sums(a: fmpz_mat, b: fmpz_mat, form: fmpz_mat) -> list[fmpz]:
    """The traces of s_k = X^k + X′^k for k = 1, …, 2·rank, where X + X′ and X·X′ have the matrices a and b.

    `form` gives the trace of a product. With X^m = u_m·X − w_m we have s_{m+k−1} = u_m·s_k − w_m·s_{k−1},
    so powers up to half the last exponent suffice.
    """
    u = fmpz_mat([[int(i == 0) for i in range(a.nrows())]])
    w, previous, sums = u * 0, form * (u * 2).transpose(), []
    for _ in range(a.nrows()):
        next_u, next_w = u * a - w, u * b
        current = form * (next_u - w).transpose()
        sums += [(u * current - w * previous)[0, 0], (next_u * current - next_w * previous)[0, 0]]
        u, w, previous = next_u, next_w, current
    return sums


def _from_values(values: Sequence[fmpq_poly], start: int, names: tuple[str, str]) -> fmpz_mpoly:
    """The primitive polynomial in (X, y) that is proportional to these at y = start, start + 1, …"""
    columns = [[value[i] for value in values] for i in range(values[0].length())]
    polynomials = interpolated(range(start, start + len(values)), columns)
    scale = _denominator([polynomials])
    terms: Terms = {(i, k): c for i, f in enumerate(polynomials) for k, c in enumerate((f * scale).numer().coeffs())}
    return primitive(integer_ring(*names).from_dict(terms))
