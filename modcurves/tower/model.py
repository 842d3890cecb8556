"""The tower at one level, with the polynomials that come from it."""

from dataclasses import dataclass, field
from functools import cached_property

from flint import fmpq_mpoly, fmpz_mpoly, fmpz_poly, nmod, nmod_mpoly, nmod_mpoly_ctx, nmod_poly

from modcurves.arithmetic.functions import clear_denominators, integer_ring
from modcurves.errors import InputError
from modcurves.fields.finite import FiniteField
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.polynomials.class_polynomials import diagonal_polynomial
from modcurves.polynomials.classical import classical_over_integers
from modcurves.polynomials.resultant import classical_from_atkin, diagonal_of
from modcurves.polynomials.supersingular import (
    as_plus_prime,
    count_quadratic_factors,
    plus_from_atkin,
    plus_from_quadratic,
    require_points_memory,
    supersingular_roots,
)
from modcurves.progress import track
from modcurves.tower.fibres import Fibres
from modcurves.tower.projection import ProjectedPoint, project
from modcurves.tower.x0 import X0
from modcurves.tower.x0_plus import ATKIN_RING, X0Plus
from modcurves.tower.x1 import X1
from modcurves.validation import Integer, as_integer, as_prime, brief


@dataclass(frozen=True, repr=False, eq=False)
class Tower:
    """X₁(ℓ) → X₀(ℓ) → X₀(ℓ)⁺. This is the mathematics of `modcurves.Model`, which adds files."""

    ell: int
    x1: X1
    x0: X0
    x0_plus: X0Plus
    #: R_ℓ(x, y), monic in y. It has degree ℓ + 1 in y, and twice the pole order of y in x = j.
    atkin: fmpz_mpoly
    saved_classical: fmpz_mpoly | None = None
    saved_diagonal: fmpz_poly | None = None
    saved_supersingular_plus: dict[int, nmod_poly] = field(default_factory=dict)

    @property
    def _plain(self) -> "Tower":
        """The same tower, whose attributes are not copied as they are read, as those of a `Model` are."""
        return self

    @property
    def a(self) -> fmpz_poly | fmpq_mpoly:
        """j + j′: an `fmpz_poly` in y at the fifteen levels, else an `fmpq_mpoly` in y, z1, z2, …."""
        return self.x0_plus.a if self.x0_plus.genus else self._quadratic()[0]

    @property
    def b(self) -> fmpz_poly | fmpq_mpoly:
        """j·j′, in the same form as `a`."""
        return self.x0_plus.b if self.x0_plus.genus else self._quadratic()[1]

    def in_y(self, polynomial: fmpz_poly | nmod_poly | fmpq_mpoly) -> fmpz_mpoly | nmod_mpoly | fmpq_mpoly:
        """`a`, `b` or s⁺ as a polynomial that prints in y, where FLINT's types in one variable print in x.

        The coefficients stay in Z or F_p. Past the fifteen levels `a` and `b` name y, and are returned as they are.

        >>> import modcurves as mc
        >>> model = mc.build_model(2)
        >>> model.in_y(model.a)
        y^2 + y - 7256
        """
        if isinstance(polynomial, fmpq_mpoly) and polynomial.context().names() == self.x0_plus.generators:
            return polynomial
        if not isinstance(polynomial, fmpz_poly | nmod_poly):
            raise InputError(
                "the polynomial must be an fmpz_poly, an nmod_poly, or a function on X₀(ℓ)⁺ such as a or b, "
                f"not the {type(polynomial).__name__} {brief(polynomial)}"
            )
        terms: dict[tuple[int, ...], int] = {(k,): int(polynomial[k]) for k in range(polynomial.length())}
        if isinstance(polynomial, nmod_poly):
            return nmod_mpoly_ctx.get(("y",), modulus=polynomial.modulus(), ordering="lex").from_dict(terms)
        return integer_ring("y").from_dict(terms)

    def _quadratic(self) -> tuple[fmpz_poly, fmpz_poly]:
        curve = self._plain.x0_plus
        a, b = (curve.ring.coordinates(clear_denominators(f)[0])[0] for f in (curve.a, curve.b))
        return a.numer(), b.numer()

    @cached_property
    def classical(self) -> fmpz_mpoly:
        """F_ℓ(x, j), monic in x. It is computed on first use: as a resultant at the fifteen levels."""
        if self.saved_classical is not None:
            return self.saved_classical
        return classical_over_integers(self.ell) if self.x0_plus.genus else classical_from_atkin(*self._quadratic())

    @cached_property
    def diagonal(self) -> fmpz_poly:
        """Δ_ℓ = −F_ℓ(x, x), monic of degree 2ℓ. Past the fifteen levels it comes from class polynomials."""
        if self.saved_diagonal is not None:
            return self.saved_diagonal
        return diagonal_polynomial(self.ell) if self.x0_plus.genus else diagonal_of(self.classical)

    def shifted_atkin(self, shift: Integer) -> fmpz_mpoly:
        """R_ℓ in the variable y + shift. The paper's R₁₁ has shift 4.

        >>> import modcurves as mc
        >>> mc.build_model(11).shifted_atkin(4)[0, 0] == 400**3
        True
        """
        x, y = ATKIN_RING.gens()
        return self.atkin.compose(x, y - as_integer(shift, "the shift"))

    def supersingular_plus(self, p: Integer) -> nmod_poly:
        """s⁺ = rad Res_x(R_ℓ, s_p), for any prime p: its roots are the y-values of the supersingular points.

        Past the fifteen levels distinct points can share a y: see `supersingular_points`.

        >>> import modcurves as mc
        >>> mc.build_model(5).supersingular_plus(13).degree()
        4
        """
        prime = as_plus_prime(p, self.ell)
        return (
            plus_from_atkin(self.atkin, prime) if self.x0_plus.genus else plus_from_quadratic(*self._quadratic(), prime)
        )

    def supersingular_points(self, p: Integer) -> list[tuple[Pair, ...]]:
        """The supersingular points of X₀(ℓ)⁺, sorted, each as (y, z1, …) with coordinates (a, b) = a + b·z.

        Past the fifteen levels it needs good reduction, and raises `MethodError` without it.
        """
        prime = as_plus_prime(p, self.ell)
        require_points_memory(prime, self.ell, len(self.x0_plus.generators))
        fibres, field = Fibres(self._plain.x0_plus, self.atkin, prime), quadratic_field(prime)
        points = (point for j in track(supersingular_roots(prime), "supersingular points") for point in fibres.over(j))
        return sorted({tuple(map(field.pair, point.coordinates)) for point in points})

    def conjugate_pairs(self, p: Integer) -> int:
        """The number of conjugate pairs among `supersingular_points`: the paper's Ob(p, ℓ).

        >>> import modcurves as mc
        >>> mc.build_model(5).conjugate_pairs(13)
        1
        """
        if self.x0_plus.genus:
            return sum(any(b for _, b in point) for point in self.supersingular_points(p)) // 2
        return count_quadratic_factors(self.supersingular_plus(p))

    def project(self, u: object, v: object, p: Integer) -> ProjectedPoint:
        """The image of the point (u, v) of X₁(ℓ) in characteristic p, for any prime p or for p = 0.

        Over F_p give integers. If either coordinate is a pair (a, b) = a + b·z, the field is F_{p²} and the answer is
        in pairs. For p = 0 give fractions, or elements of a `NumberField`.

        Where every saved formula is 0/0, it lifts the point modulo a power of p, or moves along the curve. It raises
        `NotOnCurveError` off the curve, and `CuspError` at a cusp.

        >>> import modcurves as mc
        >>> model = mc.build_model(5)
        >>> point = model.project(2, 2, 101)
        >>> point.y, point.j, point.j_isogenous
        (87, 50, 4)
        >>> model.project(1, 1, 0).j, model.project((2, 0), 2, 101).j
        (-4096/11, (50, 0))
        """
        x1, x0 = self._plain.x1, self._plain.x0
        if as_integer(p, "p") == 0:
            base = field_of((u, v))
            if base.characteristic:
                raise InputError(f"(u, v) are residues modulo {brief(base.characteristic)}, but p is 0")
            return project(x1, x0, (base(u), base(v)), base, base)
        prime, given = as_prime(p, "p"), {"u": u, "v": v}
        if not any(isinstance(x, tuple | list) for x in given.values()):
            base = FiniteField(prime)
            return project(x1, x0, [base(_residue(x, name, prime)) for name, x in given.items()], base, int)
        quadratic = quadratic_field(prime)
        point = [quadratic(*_pair(x, name, prime)) for name, x in given.items()]
        return project(x1, x0, point, FiniteField(quadratic.context), quadratic.pair)


def _pair(value: object, name: str, p: int) -> Pair:
    """An element of F_{p²}, given as a pair or as an element of F_p."""
    parts = value if isinstance(value, tuple | list) else (value, 0)
    if len(parts) != 2:
        raise InputError(f"{name} must be an integer or a pair (a, b) = a + b·z, not {brief(value)}")
    return _residue(parts[0], name, p) % p, _residue(parts[1], name, p) % p


def _residue(value: object, name: str, p: int) -> int:
    """An integer, or an `nmod` with modulus p."""
    if isinstance(value, nmod):
        if value.modulus() != p:
            raise InputError(f"{name} is a residue modulo {value.modulus()}, not modulo p")
        return int(value)
    return as_integer(value, name)
