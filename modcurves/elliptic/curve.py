"""`EllipticCurve`: the user's own equation over any field, with its points, twists and isogenies."""

from __future__ import annotations

from collections.abc import Sequence

from modcurves.elliptic.chains import as_smooth_degree, cyclic_chains
from modcurves.elliptic.isogeny import Isogeny
from modcurves.elliptic.points import CurveOverField, smooth_equation
from modcurves.elliptic.steps import Isomorphism
from modcurves.elliptic.supersingular import is_supersingular_j
from modcurves.elliptic.twists import Equation, quadratic_twist, standard_curve, twists_of
from modcurves.errors import InputError, warn_of_reading
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.fields.reading import as_a_invariants, as_elements, as_field
from modcurves.notation.lists import Written, is_written_curve
from modcurves.validation import Integer, brief


class EllipticCurve(CurveOverField):
    """y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆ over `field`. Get one from `elliptic_curve`.

    >>> E = elliptic_curve([1, 0, 1, -1, -2])
    >>> E.j, [len(E.isogenies(n)) for n in (2, 3, 5, 15)]
    (-25/2, [0, 1, 1, 1])
    """

    def isogenies(self, degree: Integer) -> list[Isogeny[EllipticCurve]]:
        """Every separable isogeny over the field with a cyclic kernel of this order, one for each kernel.

        The degree's primes must be below 1000. Each isogeny is normalized, and proven to have its kernel. They are
        sorted by the target's j, and then by their kernel polynomials.

        >>> elliptic_curve("y^2 + y = x^3 - x^2").isogenies(5)
        [<5-isogeny [0, -1, 1, 0, 0] → [0, -1, 1, -10, -20] over Q>]
        """
        return cyclic_isogenies(self, as_smooth_degree(degree))

    def isomorphisms(self, other: object = None) -> list[Isogeny[EllipticCurve]]:
        """Every isomorphism over the field to a curve in any form; with none, the automorphisms, from the identity."""
        target = self if other is None else elliptic_curve(other, self.field)
        return isomorphisms_to(self, target._equation)

    def _finite_field(self, what: str) -> FiniteField:
        if not isinstance(self.field, FiniteField):
            raise InputError(f"{what} needs a finite field, not {brief(self.field)}")
        return self.field

    def twists(self) -> list[EllipticCurve]:
        """Over a finite field, one curve from each class with this j, starting with this one."""
        field = self._finite_field("the list of all twists")
        return [EllipticCurve(field, twist) for twist in twists_of(field, self._equation)]

    def quadratic_twist(self, d: object) -> EllipticCurve:
        """The twist by √d, whose x is d times this curve's. In characteristic 2, see `twists`."""
        if (value := self.field.element(d, "d")) == 0 or self.field.characteristic == 2:
            raise InputError(f"a twist by √d needs 2d ≠ 0 in {brief(self.field)}, and d is {brief(d)}")
        return EllipticCurve(self.field, quadratic_twist(self._equation, value))

    def is_supersingular(self) -> bool:
        """Over a finite field, a proven answer."""
        return is_supersingular_j(self._finite_field("supersingularity"), self._equation.j)


def cyclic_isogenies(
    curve: EllipticCurve, factors: Sequence[int], in_pairs: bool = False
) -> list[Isogeny[EllipticCurve]]:
    """`isogenies`, for the prime factors of a checked degree."""
    field, equation = curve.field, curve._equation
    chains = cyclic_chains(field, equation, factors) if factors else [(Isomorphism.identity(field, equation),)]
    return [Isogeny(curve, chain, in_pairs) for chain in chains]


def isomorphisms_to(curve: EllipticCurve, target: Equation, in_pairs: bool = False) -> list[Isogeny[EllipticCurve]]:
    return [Isogeny(curve, [step], in_pairs) for step in Isomorphism.between(curve.field, curve._equation, target)]


def elliptic_curve(curve: object = None, field: object = None, *, j: object = None) -> EllipticCurve:
    """The curve with this very equation: [a1, a2, a3, a4, a6], [a4, a6], text, or another system's curve.

    The field is the one given, or else the one that the coefficients show, which for integers is Q. With `j` in place
    of a curve, it is the curve that stands for that j-invariant.

    >>> elliptic_curve("y^2 = x^3 + (329i + 423)x^2 + x", "F_431(i), i^2 + 1 = 0").j
    87*i + 190
    >>> elliptic_curve(j=1728, field="Q(i)")
    <elliptic curve [0, 0, 0, 1, 0] over Q(i), i^2 + 1 = 0>
    """
    if (j is None) == (curve is None):
        raise InputError(f"give a j or a curve, not {'neither' if j is None else 'both'}")
    if curve is None:
        (value,), base = as_elements(Written([j]), field, ["j"])
        return EllipticCurve(base, standard_curve(base, value))
    return EllipticCurve(*smooth_equation(*as_a_invariants(curve, field)))


def as_j_invariant(j: object, field: object) -> tuple[Value, Field]:
    """A j-invariant, given as a number or by a curve. A list of five is a curve, unless an element has that many."""
    is_curve = is_written_curve(j)
    if is_curve and type(j) in (list, tuple) and field is not None and as_field(field).degree >= 5:
        warn_of_reading(f"{brief(j)} is read as the coefficients of j; for a curve, give an `elliptic_curve`")
    elif is_curve:
        curve = elliptic_curve(j, field)
        return curve._equation.j, curve.field
    (value,), base = as_elements(Written([j]), field, ["j"])
    return value, base
