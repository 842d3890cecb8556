"""Finite fields of any degree, as FLINT's `fq_default_ctx`: their elements, roots, norms and extensions."""

from collections.abc import Sequence
from functools import reduce
from itertools import count, product
from operator import mul
from random import Random
from typing import Any

from flint import (
    fmpz_mod_ctx,
    fmpz_mod_mat,
    fmpz_mod_poly,
    fmpz_mod_poly_ctx,
    fq_default,
    fq_default_ctx,
    fq_default_poly,
)

from modcurves.arithmetic.primes import factorization
from modcurves.fields.polynomial_contexts import polynomials_over
from modcurves.fields.quadratic import z_squared


def _field(modulus: fmpz_mod_poly) -> Any:
    kind = "FQ_NMOD" if modulus.modulus() < 2**63 else "FQ"  # left to itself, FLINT may build a table of logarithms
    return fq_default_ctx(modulus=modulus, var="z", fq_type=kind, check_prime=False, check_modulus=False)


def standard_field(p: int, degree: int) -> fq_default_ctx:
    """F_p(z). At degree 2 it is the field of the graphs, and otherwise z has the first irreducible polynomial."""
    ring = fmpz_mod_poly_ctx(p)
    # The first p candidates are x^degree + c. One is irreducible only if each prime of the degree divides p − 1, and 4
    # does too where it divides the degree (Capelli's theorem).
    has_binomial = all((p - 1) % r == 0 for r in factorization(degree)) and (degree % 4 > 0 or p % 4 == 1)
    candidates = (ring([*(n // p**k % p for k in range(degree)), 1]) for n in count(0 if has_binomial else p))
    modulus = ring([-z_squared(p), 0, 1]) if degree == 2 < p else next(f for f in candidates if f.is_irreducible())
    field: fq_default_ctx = _field(modulus)
    return field


def sparse_field(p: int, degree: int, generator: Random) -> Any:
    """A field of this degree, by a random polynomial with few terms, which makes reduction quick."""
    ring = fmpz_mod_poly_ctx(p)
    tails = ([generator.randrange(p) for _ in range(min(degree, 3 + k // 99))] for k in count())
    return _field(next(f for tail in tails if (f := ring.gen() ** degree + ring(list(tail))).is_irreducible()))


def elements(field: Any) -> list[fq_default]:
    return [field(list(digits[::-1])) for digits in product(range(int(field.prime())), repeat=field.degree())]


def random_element(field: Any, generator: Random) -> Any:
    return field([generator.randrange(int(field.prime())) for _ in range(field.degree())])


def roots(polynomial: fq_default_poly) -> list[fq_default]:
    """The distinct roots of a non-zero polynomial, by Cantor and Zassenhaus. FLINT's own method leaks memory."""
    if polynomial.degree() < 1:
        return []
    ring = polynomial.context()
    field, x = ring.base_field(), ring.gen()
    size, generator, found = int(field.order()), None, []
    pieces = [polynomial.gcd(x.pow_mod(size, polynomial) - x)]
    while pieces:
        if (piece := pieces.pop()).degree() < 2:
            found += [-piece[0] / piece[1]] if piece.degree() else []
            continue
        generator = generator or Random(0)
        shift = random_element(field, generator)
        if size % 2:
            splitter = (x + shift).pow_mod(size // 2, piece) - 1
        else:
            splitter = sum(((x * shift).pow_mod(2**k, piece) for k in range(field.degree())), ring(0))
        part = piece.gcd(splitter)
        pieces += [part, piece // part]
    return found


def prime_field_norm(field: fq_default_ctx, coefficients: Sequence[fq_default]) -> fmpz_mod_poly:
    """The product of a polynomial's conjugates."""
    ring = polynomials_over(field)
    total = reduce(mul, (ring([c.frobenius(k) for c in coefficients]) for k in range(field.degree())))
    return fmpz_mod_poly_ctx(field.prime())([int(c.to_list()[0]) for c in total.coeffs()])


class Extension:
    """The field that a root of an irreducible polynomial generates, written with one generator over F_p."""

    def __init__(self, polynomial: fq_default_poly) -> None:
        ring: Any = polynomial.context()
        self._base, self._degree = ring.base_field(), polynomial.degree()
        self._residues, size = fmpz_mod_ctx(self._base.prime()), self._degree * self._base.degree()
        generator = Random(0)
        while True:  # nearly half of all elements generate it, or more
            element, powers = ring([random_element(self._base, generator) for _ in range(self._degree)]), [ring(1)]
            for _ in range(size):
                powers.append(powers[-1].mul_mod(element, polynomial))
            self._powers = self._matrix([self._digits(power) for power in powers[:-1]])
            if self._powers.rank() == size:
                break
        self._inverse = self._powers.inv()
        self.field = _field(fmpz_mod_poly_ctx(self._residues)([*(-c for c in self._in_powers(powers[-1])), 1]))
        self.root = self.field(self._in_powers(ring.gen() % polynomial))
        self._ring = ring

    def _matrix(self, rows: list[list[int]]) -> Any:
        return fmpz_mod_mat(rows, self._residues)

    def _digits(self, residue: fq_default_poly) -> list[int]:
        return [int(c) for k in range(self._degree) for c in residue[k].to_list()]

    def _in_powers(self, residue: fq_default_poly) -> list[int]:
        return list(map(int, (self._matrix([self._digits(residue)]) * self._inverse).entries()))

    def up(self, x: fq_default) -> Any:
        return self.field(self._in_powers(self._ring([x])))

    def down(self, values: Sequence[fq_default]) -> list[fq_default] | None:
        """Elements as those of the smaller field, or None if one lies outside it."""
        rows = (self._matrix([list(map(int, x.to_list())) for x in values]) * self._powers).tolist()
        digits, size = [list(map(int, row)) for row in rows], self._base.degree()
        return None if any(any(row[size:]) for row in digits) else [self._base(row[:size]) for row in digits]
