"""The tables and worked examples of the paper's §2 to §4."""

from fractions import Fraction
from math import prod

from flint import fmpz_poly, nmod_poly

from modcurves.arithmetic.class_numbers import half_units, ring_class_number
from modcurves.arithmetic.genus import supersingular_count
from modcurves.arithmetic.primes import divisors, primes_between
from modcurves.graphs.building import isogeny_graph, supersingular_j_invariants
from modcurves.modular.model import load_model
from modcurves.paper.comparison import Comparison, Comparisons
from modcurves.paper.difficulty import difficulty
from modcurves.paper.nabla import nabla_variety
from modcurves.paper.nakaya import obstruction, obstruction_table, splitting_primes
from modcurves.polynomials.class_polynomials import (
    class_polynomial,
    class_polynomial_degree,
    field_contribution,
    loop_counts,
    loop_polynomial,
    support,
)
from modcurves.polynomials.resultant import classical_by_literal_resultant
from modcurves.polynomials.supersingular import supersingular_polynomial
from modcurves.weierstrass.point_counts import point_counts
from modcurves.weierstrass.torsion import torsion_field

TABLE_ONE_PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 41, 47, 59, 71]
TABLE_ONE = """
0 0 0 0 0 0 0 0 0 1 0 1 0 1 1
0 0 0 0 0 0 0 1 0 0 2 1 1 2 2
0 0 0 0 0 1 2 0 2 1 1 2 5 3 4
0 0 0 0 1 1 0 2 2 3 3 2 3 5 9
0 0 0 1 0 1 3 2 5 4 4 6 10 12 15
0 0 1 1 1 0 2 4 2 5 8 11 9 12 16
0 0 2 0 3 2 0 5 5 10 7 15 12 18 22
0 1 0 2 2 4 5 0 7 5 10 11 16 17 20
0 0 2 2 5 2 5 7 0 12 12 16 21 27 33
1 0 1 3 4 5 10 5 12 0 12 24 26 28 38
0 2 1 3 4 8 7 10 12 12 0 17 28 34 39
1 1 2 2 6 11 15 11 16 24 17 0 36 46 51
0 1 5 3 10 9 12 16 21 26 28 36 0 56 67
1 2 3 5 12 12 18 17 27 28 34 46 56 0 83
1 2 4 9 15 16 22 20 33 38 39 51 67 83 0
"""


def background() -> Comparisons:
    field = torsion_field(79, 71)
    yield Comparison(
        "§2.2",
        "the field for p = 79, ℓ = 71: its degree, and log₂ of its size",
        "printed",
        (70, 441),
        (field.degree, (79**field.degree).bit_length() - 1),
    )
    for ell in (2, 3, 11):
        model = load_model(ell)
        literal = classical_by_literal_resultant(model.atkin)
        yield Comparison(
            "§2.4",
            f"F_{ell} is Res_y(R(x, y), R(j, y))/(x − j)^{ell + 1}, up to sign",
            "claimed",
            True,
            literal == model.classical,
        )
    rows = [list(map(int, line.split())) for line in TABLE_ONE.strip().splitlines()]
    for method, how in (("factor", "factoring s⁺"), ("genus", "the genus formula")):
        for printed, (ell, row) in zip(rows, obstruction_table(method).items(), strict=True):
            yield Comparison("Table 1", f"Ob(p, {ell}) by {how}", "printed", printed, list(row.values()))
    # The primes that divide the orders of the Harada–Norton, Held and Mathieu groups. Only the last are printed.
    for ell, primes in ((5, [2, 3, 5, 7, 11, 19]), (7, [2, 3, 5, 7, 17]), (11, [2, 3, 5, 11])):
        yield Comparison(
            "§2.5",
            f"the primes at which s⁺ splits, for ℓ = {ell}",
            "printed" if ell == 11 else "derived",
            primes,
            splitting_primes(ell),
        )


def _product(*factors: tuple[int, int, int]) -> fmpz_poly:
    """Π H_{d,m}^e over the triples (d, m, e)."""
    return prod((class_polynomial(d, m) ** e for d, m, e in factors), start=fmpz_poly([1]))


def _factored(polynomial: fmpz_poly) -> str:
    factors = sorted((f.degree(), str(f).replace("+ (-", "- ").replace(")", ""), e) for f, e in polynomial.factor()[1])
    return " ".join(f"({text})" + (f"^{e}" if e > 1 else "") for _, text, e in factors)


def endomorphisms() -> Comparisons:
    x = fmpz_poly([0, 1])
    two, three, five = (load_model(ell).diagonal for ell in (2, 3, 5))
    yield Comparison("§3.1", "Δ₂", "printed", _factored((x - 1728) * (x - 8000) * (x + 3375) ** 2), _factored(two))
    yield Comparison("§3.1", "Δ₂ modulo 7", "printed", nmod_poly(x + 1, 7) ** 4, nmod_poly(two, 7))
    yield Comparison(
        "§3.1", "Δ₃", "printed", _factored(x * (x - 54000) * (x - 8000) ** 2 * (x + 32768) ** 2), _factored(three)
    )
    yield Comparison(
        "§3.1",
        "Δ₃ = H₋₃,₂·H₋₈²·H₋₁₁²",
        "derived",
        _factored(_product((-3, 2, 1), (-8, 1, 2), (-11, 1, 2))),
        _factored(three),
    )
    yield Comparison("§3.1", "H₋₃,₂", "printed", _factored(x * (x - 54000)), _factored(class_polynomial(-3, 2)))
    printed_degree = Fraction(sum(ring_class_number(-3, f, 3) if f > 1 else 1 for f in divisors(2)), half_units(-3))
    yield Comparison(
        "§3.1",
        "h₋₃(2) by equation (1), which wrongly divides the term n = 1 by the units",
        "derived",
        printed_degree,
        class_polynomial_degree(-3, 2),
        2,
    )
    smallest = next(
        (p, ell) for ell in primes_between(2, 100) for p in (5, 7) if any(m % p == 0 for _, m in support(ell))
    )
    yield Comparison("§3.2", "the least (p, ℓ) with p > 3 dividing a conductor", "printed", (5, 19), smallest)
    for d, formula, m, right in ((-4, "h₋₄(ab)", 6, 4), (-3, "h₋₃(|b(a² − b²)|)", 6, 5)):
        yield Comparison(
            "§3.3", f"c₁₃({d}) as {formula}", "derived", class_polynomial_degree(d, m), field_contribution(13, d), right
        )
    yield Comparison(
        "§3.3", "c₁₃(-52) as 2h/(1 + χ)", "derived", 2 * class_polynomial_degree(-52), field_contribution(13, -52), 1
    )
    yield Comparison(
        "§3.3", "the sum of c₁₃(d)", "derived", 13, sum(field_contribution(13, d) for d in dict(support(13)))
    )
    yield Comparison(
        "§3.3",
        "the trace of Γ(101, 13) is the degree of the corrected Δˢˢ",
        "ours",
        isogeny_graph(101, 13).trace(),
        loop_polynomial(101, 13).degree(),
    )

    printed, corrected = (_factored(_product((-20, 1, 1), (-4, m, 2), (-11, 1, 2), (-19, 1, 2))) for m in (4, 2))
    yield Comparison("§3.4", "Δ₅, whose factor H₋₄,₄² should be H₋₄,₂²", "derived", printed, _factored(five), corrected)
    yield Comparison(
        "§3.4",
        "the quadratic factors of s⁺ at (13, 5) and (5, 13)",
        "printed",
        (1, 1),
        (obstruction(13, 5, "factor"), obstruction(5, 13, "factor")),
    )
    degree = _product((-52, 1, 1), (-3, 12, 2), (-43, 1, 2)).degree()
    yield Comparison(
        "§3.4",
        "the degree of Δˢˢ at (5, 13), where H₋₃,₁₂ should be H₋₃,₄·H₋₃,₃/x",
        "derived",
        degree,
        sum(loop_counts(5, 13).values()),
        14,
    )


def small_graphs() -> Comparisons:
    for count, primes in ((1, [5, 7, 13]), (2, [11, 17, 19]), (3, [23, 29, 31, 37])):
        found = [p for p in primes_between(5, 100) if supersingular_count(p) == count]
        yield Comparison(
            "§3.4", f"the p > 3 with |S_p| = {count}", "printed" if count < 3 else "derived", primes, found
        )
    for p, printed, right, weights in (
        (11, [0, 1], None, (3, 2)),
        (17, [0, 3], [0, 8], (3, 1)),
        (19, [7, 18], None, (1, 2)),
    ):
        yield Comparison("§3.4", f"S_{p}", "printed", printed, supersingular_j_invariants(p)[:, 0].tolist(), right)
        matrix = isogeny_graph(p, 71, "modular-curve").adjacency().toarray().tolist()
        first, second = (w * (matrix[0][1] // weights[0]) for w in weights)
        yield Comparison(
            "§3.4",
            f"the shape of M_{p},71, with its a from our graph",
            "derived",
            [[72 - first, first], [second, 72 - second]],
            matrix,
        )
    x = nmod_poly([0, 1], 37)
    yield Comparison(
        "§3.5",
        "S₃₇: 8 and the roots of j² − 6j − 6",
        "derived",
        (x - 8) * (x * x - 6 * x - 6),
        supersingular_polynomial(37),
    )
    for ell in (3, 5, 7, 13):
        variety = nabla_variety(ell, -2)
        computed = -int(variety.norm_conic[0, 0]), variety.contains_norm_conic()
        yield Comparison(
            "§3.5",
            f"n_{ell} = ℓ^⌊18/ℓ⌋, and the norm conic of Q(√−2) lies on ∇",
            "derived",
            (ell ** (18 // ell), True),
            computed,
        )
    yield Comparison(
        "§4.4",
        "how many traces j = 0 and 1728 have over F₁₃",
        "derived",
        (3, 2),
        tuple(sum(j in row for row in point_counts(13).values()) for j in (0, 1728 % 13)),
    )
    yield Comparison("§4.5", "δ_GM where ℓ divides p + 1, at (103, 13)", "derived", 1, difficulty(103, 13).graph_method)
    yield Comparison(
        "§2.4",
        "the p < 200 with all of S_p in F_p are those with X₀(p)⁺ of genus 0",
        "derived",
        TABLE_ONE_PRIMES,
        [p for p in primes_between(2, 200) if not supersingular_j_invariants(p)[:, 1].any()],
    )
