"""F_p, and the choice of a class for any finite field."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache

from flint import fmpq, fmpz_mod, fmpz_mod_poly_ctx, nmod, nmod_poly

from modcurves.arithmetic.pickling import FlintContext, context_of, finite_context
from modcurves.arithmetic.primes import kronecker
from modcurves.arithmetic.square_roots import square_root_modulo
from modcurves.fields.context import Univariate, Value
from modcurves.fields.elements import LargeResidueElement, ResidueElement, attached
from modcurves.fields.finite import WORD_PRIMES, ExtensionField, FiniteField, standard_modulus
from modcurves.fields.quadratic import QuadraticField, quadratic_field


class PrimeField(FiniteField):
    """F_p, whose elements are `nmod`, or `fmpz_mod` for a large p. Get it from `prime_field`."""

    def __init__(self, p: int) -> None:
        self.characteristic = p
        self._large_ring = None if p < WORD_PRIMES else fmpz_mod_poly_ctx(self._residues)
        self.one = self.gen = nmod(1, p) if self._large_ring is None else self._residues(1)
        self.zero = 0 * self.one

    @cached_property
    def context(self) -> FlintContext:
        return finite_context(self.characteristic, (0, 1))

    def public(self, x: Value) -> Value:
        if self._large_ring is None:
            return attached(ResidueElement(x, self.characteristic), self, x)
        return attached(LargeResidueElement(x, self._residues), self, x)

    def _own(self, value: object) -> Value | None:
        if self._large_ring is None:
            return value if type(value) is nmod and value.modulus() == self.characteristic else None
        return value if type(value) is fmpz_mod and context_of(value) is self._residues else None

    def from_coefficients(self, coefficients: Sequence[int | fmpq]) -> Value:
        return self.one * sum(coefficients)

    def coefficients(self, x: Value) -> list[int]:
        return [int(x)]

    def ring(self, coefficients: Sequence[Value]) -> Univariate:
        if self._large_ring is None:
            return nmod_poly(list(coefficients), self.characteristic)
        return self._large_ring(list(coefficients))

    def _split(self, product: Univariate) -> Iterator[Value]:
        return (root for root, _ in product.roots())

    def square_root(self, x: Value) -> Value | None:
        if (p := self.characteristic) == 2:
            return x
        return self.one * square_root_modulo(int(x), p) if kronecker(int(x), p) >= 0 else None

    def _with_modulus(self, modulus: Sequence[Value]) -> FiniteField:
        return finite_field(self.characteristic, tuple(modulus))

    def __reduce__(self) -> tuple[Callable[[int], PrimeField], tuple[int]]:
        return prime_field, (self.characteristic,)


@lru_cache(maxsize=8)
def prime_field(p: int) -> PrimeField:
    """F_p, for a prime p which the caller has validated."""
    return PrimeField(p)


def of_context(context: FlintContext, name: str, takes_any_name: bool = False) -> ExtensionField:
    return (QuadraticField if context.degree() == 2 else ExtensionField)(context, name, takes_any_name)


def finite_field(p: int, modulus: tuple[int, ...], name: str = "z", takes_any_name: bool = False) -> ExtensionField:
    """F_p[name]/(modulus), for a prime and a monic irreducible polynomial, which are not checked."""
    if (modulus, name, takes_any_name) == (standard_modulus(p, 2), "z", False):
        return quadratic_field(p)
    return of_context(finite_context(p, modulus), name, takes_any_name)


def standard_field(p: int, degree: int) -> FiniteField:
    """Our field with p^degree elements."""
    return prime_field(p) if degree == 1 else finite_field(p, standard_modulus(p, degree))
