"""The field F_{p²} = F_p(z), and roots of polynomials in it.

z² = −1 if p ≡ 3 mod 4, and the least positive non-residue if p ≡ 1 mod 4. For p = 2, z² = z + 1.
Outside this package an element a + b·z is the pair (a, b).
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, SupportsInt

from flint import (
    fmpz,
    fmpz_mod_poly_ctx,
    fmpz_poly,
    fq_default,
    fq_default_ctx,
    fq_default_poly,
    nmod_poly,
)

from modcurves.arithmetic.primes import kronecker, least_nonresidue
from modcurves.arithmetic.square_roots import square_root_modulo
from modcurves.errors import require
from modcurves.fields.polynomial_contexts import polynomials_over
from modcurves.fields.splitting import small_factors

Pair = tuple[int, int]


def z_squared(p: int) -> int:
    """The integer z², for an odd prime p.

    >>> z_squared(103), z_squared(73)
    (-1, 5)
    """
    return -1 if p % 4 == 3 else least_nonresidue(p)


def vertex_order(j: Pair) -> Pair:
    """The key by which j-invariants are sorted: (b, a), so that those in F_p come first."""
    return j[1], j[0]


class QuadraticField:
    """F_{p²}, for a prime p of any size. Get it from `quadratic_field`.

    >>> field = quadratic_field(7)
    >>> [(field.pair(x), m) for x, m in field.roots([field(1), field(0), field(1)])]
    [((0, 1), 1), ((0, 6), 1)]
    """

    def __init__(self, p: int) -> None:
        self.p = p
        #: The minimal polynomial of z, lifted to Z.
        self.modulus = fmpz_poly([1, 1, 1] if p == 2 else [-z_squared(p), 0, 1])
        self._large_ring = fmpz_mod_poly_ctx(p)
        # FLINT's default for small fields, Zech logarithms, needs z to be a primitive element.
        kind = "FQ_NMOD" if p < 2**63 else "FQ"
        # Both take lists of coefficients, which python-flint's type stubs omit.
        self.context: Any = fq_default_ctx(modulus=self._large_ring(self.modulus), fq_type=kind, check_prime=False)
        self.polynomials: Any = polynomials_over(self.context)
        self.z = self.context.gen()
        self._quarter = (fmpz(p), fmpz(p // 4)) if p % 4 == 3 else None

    def __call__(self, a: SupportsInt, b: SupportsInt = 0) -> fq_default:
        """The element a + b·z."""
        return self.context([int(a), int(b)])

    def pair(self, x: fq_default) -> Pair:
        """The integers 0 ≤ a, b < p with x = a + b·z."""
        a, b = x.to_list()
        return int(a), int(b)

    def prime_polynomial(self, coefficients: Sequence[int | fmpz]) -> Any:
        """A polynomial over F_p, in FLINT's fastest type for this p."""
        return nmod_poly(list(coefficients), self.p) if self.p < 2**63 else self._large_ring(list(coefficients))

    def roots(self, coefficients: Sequence[fq_default], extension: int = 2) -> list[tuple[fq_default, int]]:
        """The roots in F_{p²} of a non-zero polynomial, with multiplicities, in `vertex_order`; or just those in F_p.

        It factors the norm over F_p, because python-flint 0.9 leaks memory in `fq_default_poly.roots`.
        """
        polynomial = self.polynomials(list(coefficients))
        require(not polynomial.is_zero(), "the polynomial whose roots are sought is non-zero")
        if polynomial.degree() == 1:
            found = [(-polynomial[0] / polynomial[1], 1)]
        elif polynomial.degree() == 2 and self.p > 2:
            found = self._quadratic_roots(*polynomial.coeffs())
        else:
            found = list(self._roots_by_norm(polynomial, extension))
        keyed = sorted((vertex_order(self.pair(root)), i) for i, (root, _) in enumerate(found))
        return [found[i] for (b, _), i in keyed if extension == 2 or b == 0]

    def pairs_of_roots(self, polynomial: nmod_poly) -> list[Pair]:
        """`roots` for a polynomial over F_p, with an odd p of one word, as pairs with repeats and in no order."""
        p, found, half = self.p, [], (self.p + 1) // 2
        for factor, power in polynomial.factor()[1]:
            constant, linear = int(factor[0]), int(factor[1])
            if factor.degree() == 1:
                found += [(-constant % p, 0)] * power
            elif factor.degree() == 2:
                a = -linear * half % p
                b = square_root_modulo((constant - a * a) * pow(int(self.modulus[0]), -1, p), p)
                found += [(a, b), (a, p - b)] * power
        return found

    def _roots_by_norm(self, polynomial: fq_default_poly, extension: int) -> Iterator[tuple[fq_default, int]]:
        real, imaginary = (
            self.prime_polynomial(part) for part in zip(*(c.to_list() for c in polynomial.coeffs()), strict=True)
        )
        constant, linear, _ = self.modulus.coeffs()
        norm = real if imaginary.is_zero() else real * (real - imaginary * linear) + imaginary * imaginary * constant
        if self.p < 2**63:
            factors = [([int(c) for c in factor.coeffs()], power) for factor, power in norm.factor()[1]]
        else:
            parts = norm.factor_squarefree()[1]
            factors = [(factor, power) for part, power in parts for factor in small_factors(part, extension)]
        for factor, power in factors:
            roots = self._small_roots(factor)
            if imaginary.is_zero() or len(roots) < 2:
                yield from ((root, power if imaginary.is_zero() else power // 2) for root in roots)
            else:  # the two conjugates share the power
                first = self._multiplicity(polynomial, roots[0], power)
                yield from (item for item in zip(roots, (first, power - first), strict=True) if item[1])

    def _small_roots(self, monic: list[int]) -> list[fq_default]:
        """The roots in F_{p²} of a polynomial that is irreducible over F_p."""
        if len(monic) == 2:
            return [self(-monic[0])]
        if len(monic) > 3:
            return []
        if self.p == 2:
            return [self(0, 1), self(1, 1)]
        return [root for root, _ in self._quadratic_roots(*map(self, monic))]

    def _quadratic_roots(self, c: fq_default, b: fq_default, a: fq_default) -> list[tuple[fq_default, int]]:
        root = self.square_root(b * b - 4 * a * c)
        if root is None:
            return []
        return [(-b / (2 * a), 2)] if root.is_zero() else [((r - b) / (2 * a), 1) for r in (root, -root)]

    def square_root(self, x: fq_default) -> fq_default | None:
        """A square root of x or None, for odd p, from two square roots in F_p: the paper's lemma in §2.2."""
        p, (a, b), square = self.p, self.pair(x), -int(self.modulus[0])
        norm = (a * a - square * b * b) % p
        if kronecker(norm, p) < 0:
            return None
        # The root is r + z·b/(2r), where r² is whichever of (a ± √norm)/2 is a non-zero square.
        root = square_root_modulo(norm, p)
        for twice in (a + root, a - root):
            if kronecker(2 * twice, p) > 0:
                r = square_root_modulo(twice * pow(2, -1, p), p)
                return self(r, b * pow(2 * r, -1, p))
        return self(0, square_root_modulo(a * pow(square, -1, p), p))  # x is 0 or a non-square of F_p

    def root_of_residues(self, a: fmpz, b: fmpz) -> tuple[fmpz, fmpz] | None:
        """A square root of a + b·z or None, for reduced a and b. If p ≡ 3 mod 4 it takes two powers and no division."""
        if self._quarter is None or b == 0:
            root = self.square_root(self(a, b))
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

    def _multiplicity(self, polynomial: fq_default_poly, root: fq_default, most: int) -> int:
        multiplicity = 0
        while multiplicity < most and polynomial(root).is_zero():
            multiplicity += 1
            if multiplicity < most:
                polynomial //= self.polynomials([-root, 1])
        return multiplicity


@lru_cache(maxsize=8)
def quadratic_field(p: int) -> QuadraticField:
    """F_{p²} for a prime p, which the caller has validated."""
    return QuadraticField(p)
