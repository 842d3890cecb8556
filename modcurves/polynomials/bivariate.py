"""Polynomials in x and j, made from their tables of coefficients modulo primes."""

from collections.abc import Callable

from flint import fmpz_mod_mpoly, fmpz_mod_mpoly_ctx, nmod_mpoly, nmod_mpoly_ctx

from modcurves.arithmetic.functions import integer_ring
from modcurves.arithmetic.primes import crt, crt_primes
from modcurves.memory import require_memory
from modcurves.polynomials.footprints import primality_proof_bytes
from modcurves.polynomials.power_sums import WORD, TableRows
from modcurves.progress import track

CLASSICAL_RING = integer_ring("x", "j")


def terms_of(rows: TableRows) -> dict[tuple[int, ...], int]:
    return {(i, k): c for i, row in enumerate(rows) for k, c in enumerate(row) if c}


def polynomial_modulo(rows_modulo: Callable[[int], TableRows], p: int) -> nmod_mpoly | fmpz_mod_mpoly:
    """The polynomial over F_p whose table is `rows_modulo(p)`."""
    if p >= WORD:
        require_memory(primality_proof_bytes(p), f"FLINT's proof that the modulus of {p.bit_length()} bits is prime")
    kind = nmod_mpoly_ctx if p < WORD else fmpz_mod_mpoly_ctx
    return kind.get(("x", "j"), modulus=p, ordering="lex").from_dict(terms_of(rows_modulo(p)))


def lift_rows(rows_modulo: Callable[[int], TableRows], bits: int, description: str) -> TableRows:
    """The table over Z, with entries at most 2^bits in absolute value, from its tables modulo enough primes."""
    primes = crt_primes(bits, 2**62)
    tables = [rows_modulo(p) for p in track(primes, description)]
    return [list(map(int, crt(residues, primes))) for residues in zip(*tables, strict=True)]
