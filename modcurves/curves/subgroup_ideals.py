"""The equations of a canonical or a normal model of X_H, and the primes at which any of its models fails."""

from collections.abc import Callable, Sequence
from functools import partial

from flint import fmpq_mat, fmpz, fmpz_mpoly, fmpz_poly, nmod_mat

from modcurves.arithmetic.conics import gram_matrix
from modcurves.arithmetic.functions import evaluate
from modcurves.arithmetic.linear import RANK_PRIME, independent_rows, on_one_scale, pivots, rank_defects
from modcurves.arithmetic.program import Formula
from modcurves.curves import canonical, hyperelliptic
from modcurves.curves.models import primes_of
from modcurves.errors import require
from modcurves.forms.at_cusps import AtCusps
from modcurves.forms.sum_spaces import SumSpaces

_PROJECTIONS = [(a, b) for a in range(-1, 3) for b in range(-1, 3)]


def series_rows(forms: Sequence[AtCusps], zeros: int, degree: int) -> list[list[fmpz]]:
    """Rows with the linear relations of the `monomials` of a degree, in series that have so many zeros each."""
    return on_one_scale(*AtCusps.rows(canonical.products(forms, degree), degree * zeros + 1))


def product_rows(spaces: SumSpaces, forms: Sequence[Formula], zeros: int, degree: int) -> list[list[fmpz]]:
    return series_rows(spaces.deciding.series(lambda of: list(map(of, forms)), degree * zeros + 1), zeros, degree)


def embedding_degree(genus: int, variables: int) -> int:
    return variables if genus == 1 else 2 * genus - 2


def tangent_rows(equations: Sequence[fmpz_mpoly], forms: Sequence[AtCusps]) -> tuple[list[list[fmpz]], int]:
    """The gradients at one cusp, as a matrix over Z, and the rank that it has where the equations give a smooth curve.

    The forms must be integral. Each number of Q(ζ) is written as the matrix of the product with it.
    """
    parts = min(zip(*(f.parts for f in forms), strict=True), key=lambda parts: parts[0].packing.degree)
    modulus, place = parts[0].packing.modulus, min(f.valuation for f in parts)
    point = fmpq_mat([[f.coefficient(place)[k] for k in range(modulus.degree())] for f in parts]).numer_denom()[0]
    coordinates, rows = list(map(fmpz_poly, point.tolist())), []
    for equation in equations:
        gradient = [fmpz_poly(0) + evaluate(equation.derivative(k), coordinates) for k in range(len(forms))]
        for _ in range(modulus.degree()):
            gradient = [x % modulus for x in gradient]
            rows.append([x[k] for x in gradient for k in range(modulus.degree())])
            gradient = [x.left_shift(1) for x in gradient]
    return rows, (len(forms) - 2) * modulus.degree()


def ideal_of(
    genus: int, rows: Callable[[int], list[list[fmpz]]], at_cusps: Sequence[AtCusps]
) -> tuple[fmpz_mpoly, ...]:
    """Minimal generators, from the `series_rows` of each degree. The quadrics are, unless they cut out a surface."""
    size, equations = len(at_cusps), list[fmpz_mpoly]()
    for degree in (4 if genus == 3 else 3,) if size == 3 else (2, 3):
        gradients, rank = tangent_rows(equations, at_cusps)
        if len(independent_rows(gradients)) == rank:
            break
        products = rows(degree)
        columns = pivots(*nmod_mat(products, RANK_PRIME).rref())
        require(len(columns) == degree * embedding_degree(genus, size) + 1 - genus, "the products span their space")
        equations += canonical.new_equations([[row[k] for k in columns] for row in products], equations, size, degree)
    return tuple(equations)


def embedded_ideal(spaces: SumSpaces, forms: Sequence[Formula], genus: int) -> tuple[fmpz_mpoly, ...]:
    at_cusps = spaces.everywhere.series(lambda of: list(map(of, forms)), 1)
    return ideal_of(genus, partial(product_rows, spaces, forms, embedding_degree(genus, len(forms))), at_cusps)


def _branch_discriminant(conic: fmpz_mpoly, branch: fmpz_mpoly, genus: int) -> int:
    """A prime that does not divide this leaves the branch points distinct, as some projection to a line shows."""
    x1, _, x3, y = conic.context().gens()
    common = fmpz(0)
    for a, b in _PROJECTIONS:
        first, second = (f.compose(x1 + a * x3, 1 + b * x3, x3, 0 * y) for f in (conic, branch))
        image = first.resultant(second, "x3")
        form = fmpz_poly([image[k, 0, 0, 0] for k in range(2 * genus + 3)])
        if form.degree() == 2 * genus + 2:
            common = common.gcd(form.discriminant() * form[2 * genus + 2] * conic(a, b, 1, 0))
    return int(common)


def bad_primes(
    level: int, kind: str, genus: int, equations: Sequence[fmpz_mpoly], at_cusps: Sequence[AtCusps]
) -> tuple[int, ...]:
    """The primes of N, and those at which the equations are not smooth. On a cover of a conic there may be too many.

    It raises `ProofError` if they are not smooth over Q.
    """
    if kind in ("canonical", "normal"):
        return primes_of(level, *rank_defects(*tangent_rows(equations, at_cusps), level))
    numbers = []
    if kind in ("conic", "cover"):
        numbers.append(int(gram_matrix(equations[0]).det() / 2))
    if kind == "cover":
        numbers += [2, _branch_discriminant(*equations, genus)]
    if kind in ("weierstrass", "hyperelliptic"):
        numbers.append(hyperelliptic.HyperellipticEquation.from_polynomial(equations[0], genus).discriminant)
    require(all(numbers), "the model is smooth")
    return primes_of(level, *map(abs, numbers))
