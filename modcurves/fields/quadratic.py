"""F_{p²}, where roots come from F_p: by norms, and by two square roots there.

Ours is F_p(z), with z² = −1 if p ≡ 3 mod 4, and the least positive non-residue if p ≡ 1 mod 4. For p = 2, z² = z + 1.
The functions that take a p write its element a + b·z as the pair (a, b).
"""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import SupportsInt

from flint import fmpz, fmpz_mod_poly_ctx, fq_default, nmod_poly

from modcurves.arithmetic.pickling import finite_context
from modcurves.arithmetic.primes import kronecker
from modcurves.arithmetic.square_roots import square_root_modulo
from modcurves.fields.context import Univariate, Value
from modcurves.fields.finite import WORD_PRIMES, ExtensionField, standard_modulus, z_squared
from modcurves.fields.splitting import small_factors

Pair = tuple[int, int]


def vertex_order(j: Pair) -> Pair:
    """The key by which j-invariants are sorted: (b, a), so that those in F_p come first."""
    return j[1], j[0]


class QuadraticField(ExtensionField):
    """F_{p²} with any polynomial, for a prime p of any size. `quadratic_field` gives ours.

    >>> field = quadratic_field(7)
    >>> [(field.pair(x), m) for x, m in field.roots_of([1, 0, 1])]
    [((0, 1), 1), ((0, 6), 1)]
    """

    def from_pair(self, a: SupportsInt, b: SupportsInt = 0) -> Value:
        """The element a + b·z."""
        return self.context([int(a), int(b)])

    def pair(self, x: fq_default) -> Pair:
        a, b = x.to_list()
        return int(a), int(b)

    @cached_property
    def _large_ring(self) -> fmpz_mod_poly_ctx:
        return fmpz_mod_poly_ctx(self._residues)

    @cached_property
    def _pure(self) -> Pair:
        """For an odd p, the h and the d in F_p with (z + h)² = d."""
        p, (constant, linear, _) = self.characteristic, map(int, self.modulus)
        half = linear * (p + 1) // 2 % p
        return half, (half * half - constant) % p

    def prime_polynomial(self, coefficients: Sequence[int | fmpz]) -> Univariate:
        """A polynomial over F_p, in FLINT's fastest type for this p."""
        p = self.characteristic
        return nmod_poly(list(coefficients), p) if p < WORD_PRIMES else self._large_ring(list(coefficients))

    def roots_of(self, coefficients: Sequence[Value]) -> list[tuple[Value, int]]:
        """It factors the norm over F_p, because python-flint 0.9 leaks memory in `fq_default_poly.roots`."""
        polynomial = self.ring(coefficients)
        if polynomial.degree() < 3:
            return super().roots_of(coefficients)
        return sorted(self._roots_by_norm(polynomial), key=lambda item: vertex_order(self.pair(item[0])))

    def pairs_of_roots(self, polynomial: nmod_poly) -> list[Pair]:
        """`roots_of` in our field, for a polynomial modulo an odd p of one word: pairs, with repeats and unsorted."""
        p, found, half = self.characteristic, [], (self.characteristic + 1) // 2
        for factor, power in polynomial.factor()[1]:
            constant, linear = int(factor[0]), int(factor[1])
            if factor.degree() == 1:
                found += [(-constant % p, 0)] * power
            elif factor.degree() == 2:
                a = -linear * half % p
                b = square_root_modulo((constant - a * a) * pow(int(self.modulus[0]), -1, p), p)
                found += [(a, b), (a, p - b)] * power
        return found

    def _roots_by_norm(self, polynomial: Univariate) -> Iterator[tuple[fq_default, int]]:
        real, imaginary = (
            self.prime_polynomial(part) for part in zip(*(c.to_list() for c in polynomial.coeffs()), strict=True)
        )
        constant, linear, _ = self.modulus
        norm = real if imaginary.is_zero() else real * (real - imaginary * linear) + imaginary * imaginary * constant
        if self.characteristic < WORD_PRIMES:
            factors = [([int(c) for c in factor.coeffs()], power) for factor, power in norm.factor()[1]]
        else:
            factors = [(factor, power) for part, power in norm.factor_squarefree()[1] for factor in small_factors(part)]
        for factor, power in (item for item in factors if len(item[0]) < 4):
            roots = self._small_roots(factor)
            if imaginary.is_zero() or len(roots) < 2:
                yield from ((root, power if imaginary.is_zero() else power // 2) for root in roots)
            else:  # the two conjugates share the power
                first = self._multiplicity(polynomial, roots[0], power)
                yield from (item for item in zip(roots, (first, power - first), strict=True) if item[1])

    def _small_roots(self, monic: list[int]) -> list[fq_default]:
        """The roots of a polynomial of degree 1 or 2 that is irreducible over F_p."""
        p = self.characteristic
        if len(monic) == 2 or p == 2:
            return [self.from_pair(-monic[0])] if len(monic) == 2 else [self.gen, self.gen + 1]
        (half, square), centre = self._pure, -monic[1] * (p + 1) // 2
        b = square_root_modulo((centre * centre - monic[0]) * pow(square, -1, p), p)
        return [self.from_pair(centre + c * half, c) for c in (b, -b)]

    def square_root(self, x: Value) -> Value | None:
        """From two square roots in F_p: the paper's lemma in §2.2, for w = z + h with its square in F_p."""
        if (p := self.characteristic) == 2:
            return x.sqrt()
        (a, b), (half, square) = self.pair(x), self._pure
        a -= b * half
        norm = (a * a - square * b * b) % p
        if kronecker(norm, p) < 0:
            return None
        # The root is r + w·b/(2r), where r² is whichever of (a ± √norm)/2 is a non-zero square.
        root = square_root_modulo(norm, p)
        if twice := next((twice for twice in (a + root, a - root) if kronecker(2 * twice, p) > 0), 0):
            r = square_root_modulo(twice * pow(2, -1, p), p)
            s = b * pow(2 * r, -1, p)
        else:  # x is 0 or a non-square of F_p
            r, s = 0, square_root_modulo(a * pow(square, -1, p), p)
        return self.from_pair(r + s * half, s)

    def typed_root(self, square: Value) -> Value | None:
        """For a non-square of F_p, the root that our own field would take, where the generator has the smaller b."""
        p, (a, b) = self.characteristic, self.pair(square)
        if b or p == 2 or kronecker(a, p) >= 0:
            return super().typed_root(square)
        root, w = (square_root_modulo(n * pow(z_squared(p), -1, p), p) for n in (a, self._pure[1]))
        return (self.gen + self._pure[0]) * (root * pow(w, -1, p))

    @cached_property
    def _quarter(self) -> tuple[fmpz, fmpz] | None:
        p = self.characteristic
        return (fmpz(p), fmpz(p // 4)) if self.modulus == (1, 0, 1) else None

    def root_of_residues(self, a: fmpz, b: fmpz) -> tuple[fmpz, fmpz] | None:
        """A square root of a + b·z or None, for reduced a and b. If z² = −1 it takes two powers and no division."""
        if self._quarter is None or b == 0:
            root = self.square_root(self.from_pair(a, b))
            return None if root is None else (fmpz(root.to_list()[0]), fmpz(root.to_list()[1]))
        p, quarter = self._quarter
        norm = (a * a + b * b) % p
        modulus = pow(norm, quarter + 1, p)
        if modulus * modulus % p != norm:
            return None
        # With t = (a + √norm)/2 and u = t^((p − 3)/4), either t·u is √t and u its inverse, or t·u is √−t and −u is.
        t = a + modulus
        u = pow((t + p if t & 1 else t) >> 1, quarter, p)
        half = (u + p if u & 1 else u) >> 1
        first, second = t * half % p, b * half % p
        return (first, second) if first * u % p == 1 else (p - second, first)

    def _multiplicity(self, polynomial: Univariate, root: fq_default, most: int) -> int:
        multiplicity = 0
        while multiplicity < most and polynomial(root).is_zero():
            multiplicity += 1
            if multiplicity < most:
                polynomial //= self.ring([-root, 1])
        return multiplicity


@lru_cache(maxsize=8)
def quadratic_field(p: int) -> QuadraticField:
    """Our F_{p²}, for a prime p which the caller has validated."""
    return QuadraticField(finite_context(p, standard_modulus(p, 2)))
