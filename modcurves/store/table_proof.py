"""The proof of any table that we read. Atkin's R_ℓ is compared with a derived tower, and so is read here.

The classical and canonical polynomials are read and proven in `polynomials/table_proof.py`.
"""

from collections.abc import Iterator

from modcurves import limits
from modcurves.arithmetic.functions import Terms
from modcurves.checks import Check, attempt
from modcurves.errors import FileError
from modcurves.polynomials.table_proof import (
    PolynomialTable,
    TableKind,
    as_canonical,
    as_classical,
    differences,
    is_prime_level,
    resembles,
    table_claims,
)
from modcurves.tower.derivation import derive_tower
from modcurves.tower.x0_plus import ATKIN_RING


def _as_atkin(terms: Terms, degree: int) -> Iterator[PolynomialTable]:
    if not is_prime_level(ell := degree - 1):
        return
    polynomial = ATKIN_RING.from_dict({m[::-1]: c for m, c in terms.items()})
    leading, in_x = polynomial[0, ell + 1], polynomial.degrees()[0]
    if abs(leading) != 1 or in_x % 2 or in_x > ell or len(terms) < ell:
        return
    # A function of least pole order is unique up to y ↦ ±y + c over Z, and c shows in the term y^ℓ.
    atkin, (x, y) = derive_tower(ell)[3], ATKIN_RING.gens()
    for sign in (1, -1):
        shift = (sign * leading * polynomial[0, ell] - atkin[0, ell]) // (ell + 1)
        true = atkin.compose(x, sign * y + shift) * leading * sign ** (ell + 1)
        name = f"the Atkin polynomial R_{ell}, in the variable {sign * (y - shift)}"
        yield PolynomialTable(
            TableKind.ATKIN, ell, name, polynomial, len(true), differences(polynomial.to_dict(), true.to_dict())
        )


def identify(terms: Terms) -> PolynomialTable:
    """What a table is, from its terms {(i, k): c}. It raises `FileError` if it resembles nothing that we read."""
    degree = max(i for i, _ in terms)
    for reading in (as_classical, as_canonical, _as_atkin):
        table = min(reading(terms, degree), key=lambda table: table.wrong_terms, default=None)
        if table and resembles(table.size, table.wrong_terms):
            return table
    raise FileError(
        f"it is cut short, or is a table of a kind that is not read: only F_N for N ≤ {limits.MAX_COMPOSITE_LEVEL}, "
        f"and F_ℓ, R_ℓ and the canonical polynomial at primes up to {limits.MAX_LEVEL} are, and it has degree {degree}"
    )


def table_checks(table: PolynomialTable) -> list[Check]:
    if table.kind is not TableKind.ATKIN:
        return [attempt(claim, test) for claim, test in table_claims(table)]
    failure = f"it differs from the derived one in {table.wrong_terms} terms" if table.wrong_terms else None
    return [Check(f"it is {table.name}", failure)]
