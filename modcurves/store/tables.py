"""The field's tables of modular polynomials, read and written.

* Sutherland's: lines `[i,j] c` of F_N, with i ≥ j, ascending.
* Kohel's .dbz: bzip2 text, lines `i j c ` descending. A classical file holds i ≥ j. An Atkin or an Eta file
  holds every term, with i the power of the Hauptmodul or the η-quotient, and j that of the j-invariant.

In both, F_1 = x − j is the one line of x, though it is not symmetric.
"""

import re
from pathlib import Path

from flint import fmpz, fmpz_mpoly

from modcurves import limits
from modcurves.errors import FileError, InputError
from modcurves.files.reading import about, compression_module, decode, read_decompressed
from modcurves.files.writing import write_files
from modcurves.polynomials.bivariate import CLASSICAL_RING
from modcurves.polynomials.canonical import degree_in_j
from modcurves.polynomials.classical import is_symmetric
from modcurves.polynomials.table_proof import PolynomialTable
from modcurves.store.table_proof import identify
from modcurves.tower.x0_plus import ATKIN_RING
from modcurves.validation import PathLike, as_path, brief, is_prime

_EXPONENT = "([0-9]{1,9})"
_LINE = re.compile(rf"(?:\[\s*{_EXPONENT}\s*,\s*{_EXPONENT}\s*\]\s*|{_EXPONENT}\s+{_EXPONENT}\s+)(\S+)")
_NAMED_LEVEL = re.compile(r"(?:pol\.|phi_j_)([0-9]{1,9})(?![0-9])")


def _has_canonical_degrees(polynomial: fmpz_mpoly) -> bool:
    in_x, in_j = map(int, polynomial.degrees())
    return in_x <= limits.MAX_EXPONENT and is_prime(in_x - 1) and in_j == degree_in_j(in_x - 1)


def _listed_terms(polynomial: fmpz_mpoly, layout: str) -> list[tuple[tuple[int, ...], fmpz]]:
    """The terms that a table lists, with their exponents in its order."""
    ring = polynomial.context() if isinstance(polynomial, fmpz_mpoly) else None
    if ring is CLASSICAL_RING and (is_symmetric(polynomial) or polynomial == ring.gen(0) - ring.gen(1)):
        return [(m, c) for m, c in polynomial.terms() if m[0] >= m[1]]
    if layout == "kohel" and ring is CLASSICAL_RING and _has_canonical_degrees(polynomial):
        return list(polynomial.terms())
    if layout == "kohel" and ring is ATKIN_RING:
        return [(m[::-1], c) for m, c in polynomial.terms()]
    raise InputError(
        "a table holds F_N, symmetric in (x, j) over Z, or in Kohel's layout (.dbz) a canonical polynomial in (x, j) "
        "or R_ℓ in (x, y)"
    )


def table_bytes(polynomial: fmpz_mpoly, layout: str) -> bytes:
    """F_N in "sutherland" or "kohel" layout, or R_ℓ or a canonical polynomial in "kohel"."""
    terms = sorted(_listed_terms(polynomial, layout))
    if layout == "sutherland":
        return "".join(f"[{i},{k}] {c}\n" for (i, k), c in terms).encode()
    text = "".join(f"{i} {k} {c} \n" for (i, k), c in reversed(terms))
    return bytes(compression_module("bz2").compress(text.encode()))


def write_table(polynomial: fmpz_mpoly, file: PathLike) -> Path:
    """Write a polynomial over Z: in Kohel's layout if the name ends in .dbz, else in Sutherland's.

    Either holds F_N. Only Kohel's holds a canonical polynomial or `model.atkin`.
    """
    path = as_path(file, "the file")
    write_files({path: table_bytes(polynomial, "kohel" if path.suffix == ".dbz" else "sutherland")})
    return path


def parse_terms(text: str) -> dict[tuple[int, ...], fmpz]:
    terms: dict[tuple[int, ...], fmpz] = {}
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip():
            continue
        match = _LINE.fullmatch(line.strip())
        if not match:
            raise FileError(f"it is not a model, and line {number} is not `[i,j] c` or `i j c`: {brief(line)}")
        *exponents, coefficient = (group for group in match.groups() if group)
        key = tuple(map(int, exponents))
        if not re.fullmatch("[-+]?[0-9]+", coefficient):
            raise FileError(
                f"line {number} has the coefficient {brief(coefficient)}; it must be an integer, not a float"
            )
        if key in terms or max(key) > limits.MAX_EXPONENT:
            raise FileError(f"line {number} repeats a term, or has an exponent above {limits.MAX_EXPONENT}")
        terms[key] = fmpz(coefficient.removeprefix("+"))
    return {key: c for key, c in terms.items() if c}


def parse_table(data: bytes, name: str = "") -> PolynomialTable:
    """The table that the text holds. `name` is the file's: a level that it promises must be the true one."""
    terms = parse_terms(text := decode(data))
    if not terms:
        raise FileError("it is empty")
    table, named = identify(terms), _NAMED_LEVEL.match(name)
    if table.level == 1 and not text[-1].isspace():  # F_3 opens with `[1,0] 1855…`, so a stump of it reads as F_1
        raise FileError("it may be cut short: a table of F_1 must end with a line break")
    if named and int(named[1]) != table.level:
        raise FileError(f"it holds {table.name}, but its name gives the level {int(named[1])}")
    return table


def read_table(file: PathLike) -> fmpz_mpoly:
    """The polynomial in a table: F_N or a canonical polynomial in (x, j), or R_ℓ in (x, y), in the table's own y.

    The file may be compressed with bzip2, gzip or xz. Every term is compared with our own polynomial, R_ℓ
    exactly and the others modulo two large primes, so a table with a wrong or missing line is refused.
    """
    path = as_path(file, "the file")
    with about(path):
        table = parse_table(read_decompressed(path), path.name)
        if table.wrong_terms:
            raise FileError(f"it was edited or cut short: it differs from {table.name} in {table.wrong_terms} terms")
    return table.polynomial
