"""Finite fields of any degree. F_p is in `prime.py`, and F_{p²} has quicker ways in `quadratic.py`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import count
from operator import mul
from random import Random

from flint import fmpq, fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly, fmpz_mod_poly_ctx, fmpz_poly, fq_default, nmod_mat

from modcurves import limits
from modcurves.arithmetic.local import PAdicDigits
from modcurves.arithmetic.pickling import FlintContext, context_of, finite_context
from modcurves.arithmetic.polynomial_contexts import polynomials_over
from modcurves.arithmetic.primes import factorization, least_nonresidue
from modcurves.errors import InputError, LimitError, require
from modcurves.fields.context import Matrix, Univariate, Value
from modcurves.fields.elements import ExtensionElement, attached
from modcurves.fields.embeddings import Embedding
from modcurves.fields.field import Extension, Field
from modcurves.validation import as_integer, brief, is_integer

#: Up to here FLINT holds a residue in one word, and has quicker types.
WORD_PRIMES = 2**63


def z_squared(p: int) -> int:
    """The integer z² in our F_{p²}, for an odd prime p.

    >>> z_squared(103), z_squared(73)
    (-1, 5)
    """
    return -1 if p % 4 == 3 else least_nonresidue(p)


@lru_cache(maxsize=64)
def standard_modulus(p: int, degree: int) -> tuple[int, ...]:
    """The polynomial of our generator z: that of the graphs at degree 2, and otherwise the first irreducible one."""
    if degree == 2 < p:
        return -z_squared(p) % p, 0, 1
    # The first p candidates are x^degree + c. One is irreducible only if each prime of the degree divides p − 1, and 4
    # does too where it divides the degree (Capelli's theorem).
    has_binomial = all((p - 1) % r == 0 for r in factorization(degree)) and (degree % 4 > 0 or p % 4 == 1)
    ring, candidates = fmpz_mod_poly_ctx(p), ([*_digits(n, p, degree), 1] for n in count(0 if has_binomial else p))
    return tuple(next(f for f in candidates if ring(list(f)).is_irreducible()))


def _digits(n: int, p: int, length: int) -> Iterator[int]:
    for _ in range(length):
        n, digit = divmod(n, p)
        yield digit


class FiniteField(Field):
    """What F_p and its extensions share."""

    #: The same field in FLINT's general type.
    context: FlintContext

    @property
    def size(self) -> int:
        return int(self.characteristic**self.degree)

    @cached_property
    def digits(self) -> PAdicDigits[Value]:  # type: ignore[override]
        modulus = fmpz_poly(list(map(int, self.modulus or (0, 1))))
        return PAdicDigits(self.characteristic, modulus, self.coefficients, self.from_coefficients)

    @cached_property
    def _residues(self) -> fmpz_mod_ctx:
        return fmpz_mod_ctx(self.characteristic)

    def matrix(self, rows: Sequence[Sequence[Value]]) -> Matrix:
        p = self.characteristic
        return nmod_mat(rows, p) if p < WORD_PRIMES else fmpz_mod_mat(rows, self._residues)

    def _from_fraction(self, number: fmpq) -> Value:
        if number.q % self.characteristic == 0:
            raise InputError(f"{brief(number)} has no value modulo {brief(self.characteristic)}")
        return self.one * number.p if number.q == 1 else self.one * number.p / (self.one * number.q)

    def _nth(self, n: int) -> Value:
        return self.from_coefficients(list(_digits(n, self.characteristic, self.degree)))

    def elements(self, start: int = 0) -> Iterator[Value]:
        """Every bare element, in the order of `key`, from this position on."""
        return map(self._nth, range(start, self.size))

    def pair(self, x: Value) -> tuple[int, int]:
        """In F_p or F_{p²}, the integers 0 ≤ a, b < p with x = a + b·z."""
        a, b, *_ = *self.coefficients(x), 0
        return a, b

    def random_element(self, generator: Random) -> Value:
        return self.from_coefficients([generator.randrange(self.characteristic) for _ in range(self.degree)])

    def frobenius(self, x: Value, times: int = 1) -> Value:
        """x to the power p^times."""
        return x.frobenius(times % self.degree) if self.degree > 1 else x

    def non_power(self, n: int) -> Value:
        """The first of 1, 2, … in F_p, or of z, z + 1, … in an extension, that generates the units modulo n-th powers.

        n is 2, 4 or 6, and divides the number of units.
        """
        candidates, units = self.elements(self.characteristic if self.degree > 1 else 1), self.size - 1
        return next(d for d in candidates if all(d ** (units // ell) != 1 for ell in (2, 3) if n % ell == 0))

    def _split(self, product: Univariate) -> Iterator[Value]:
        """The roots of a product of distinct linear factors, by Cantor and Zassenhaus. FLINT's method leaks memory."""
        x, generator, pieces = self.ring([0, 1]), None, [product]
        while pieces:
            if (piece := pieces.pop()).degree() < 2:
                yield from [-piece[0] / piece[1]] if piece.degree() else []
                continue
            generator = generator or Random(0)
            shift = self.random_element(generator)
            if self.characteristic > 2:
                splitter = (x + shift).pow_mod(self.size // 2, piece) - 1
            else:
                splitter = term = x * shift % piece
                for _ in range(self.degree - 1):
                    splitter += (term := term * term % piece)
            part = piece.gcd(splitter)
            pieces += [part, piece // part]

    def distinct_roots(self, polynomial: Univariate) -> list[Value]:
        """Those of a polynomial, in no order. It gives none for 0."""
        if polynomial.degree() > 1:
            x = self.ring([0, 1])
            polynomial = polynomial.gcd(x.pow_mod(self.size, polynomial) - x)
        return list(self._split(polynomial)) if polynomial.degree() > 0 else []

    def roots_of(self, coefficients: Sequence[Value]) -> list[tuple[Value, int]]:
        polynomial = self.ring(coefficients)
        require(not polynomial.is_zero(), "the polynomial whose roots are sought is non-zero")
        if polynomial.degree() == 2 and self.characteristic > 2:
            c, b, a = polynomial.coeffs()
            if (root := self.square_root(b * b - 4 * a * c)) is None:
                return []
            found = [(-b / (2 * a), 2)] if root == 0 else [((r - b) / (2 * a), 1) for r in (root, -root)]
            return sorted(found, key=lambda item: self.key(item[0]))
        return self.with_multiplicities(polynomial, self.distinct_roots(polynomial))

    def norm_of(self, coefficients: Sequence[Value]) -> fmpz_mod_poly:
        total = reduce(mul, (self.ring([self.frobenius(c, k) for c in coefficients]) for k in range(self.degree)))
        return fmpz_mod_poly_ctx(self._residues)([self.coefficients(c)[0] for c in total.coeffs()])

    def _with_modulus(self, modulus: Sequence[Value]) -> FiniteField:
        return ExtensionField(finite_context(self.characteristic, tuple(modulus)))

    def of_degree(self, n: int) -> Embedding[FiniteField]:
        """The way into our field of n times the degree, by the root with the least coefficients; for 1, into itself."""
        if n == 1:
            return Embedding(self, self, self.gen)
        larger = self._with_modulus(standard_modulus(self.characteristic, n * self.degree))
        roots = larger.roots_of([larger.one * c for c in self.modulus or (-1, 1)])
        return Embedding(self, larger, min((root for root, _ in roots), key=larger.coefficients))

    def extension(self, polynomial: object) -> Extension:
        if not is_integer(polynomial):
            return super().extension(polynomial)
        if (degree := as_integer(polynomial, "the degree", minimum=1)) * self.degree > limits.MAX_POINT_DEGREE:
            raise LimitError(f"a finite field given by its size may have degree at most {limits.MAX_POINT_DEGREE}")
        embedding: Value = self.of_degree(degree)
        return Extension(embedding.target, embedding, embedding.target.generator)


class ExtensionField(FiniteField):
    """The field of an `fq_default_ctx`, whose elements are `fq_default`."""

    def __init__(self, context: FlintContext, name: str = "z", takes_any_name: bool = False) -> None:
        self.context, self.name, self.takes_any_name = context, name, takes_any_name
        self.characteristic, self.degree = int(context.prime()), context.degree()
        self.modulus = tuple(map(int, context.modulus().coeffs()))
        self.zero, self.one, self.gen = context.zero(), context.one(), context.gen()
        self._ring = polynomials_over(context)

    def public(self, x: fq_default) -> Value:
        return attached(ExtensionElement(x.to_list(), self.context), self, x)

    def _own(self, value: object) -> fq_default | None:
        return value if type(value) is fq_default and context_of(value) is self.context else None

    def from_coefficients(self, coefficients: Sequence[int | fmpq]) -> Value:
        return self.context(list(coefficients))

    def coefficients(self, x: fq_default) -> list[int]:
        return list(map(int, x.to_list()))

    def ring(self, coefficients: Sequence[Value]) -> Univariate:
        return self._ring(list(coefficients))

    def square_root(self, x: Value) -> Value | None:
        return min(root := x.sqrt(), -root, key=self.coefficients) if x.is_square() else None

    def __reduce__(self) -> tuple[type[ExtensionField], tuple[object, ...]]:
        return type(self), (self.context, self.name, self.takes_any_name)
