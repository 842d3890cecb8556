"""`Isogeny`, the map that users hold: a chain of steps, read and written in pairs (a, b) = a + b·z."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, reduce
from itertools import pairwise
from math import prod
from typing import NamedTuple

from modcurves import limits
from modcurves.elliptic.formulas import composed, in_lowest_terms
from modcurves.elliptic.steps import Isomorphism, Step, Velu
from modcurves.elliptic.subgroups.jets import Polynomial
from modcurves.elliptic.trace import endomorphism_trace
from modcurves.elliptic.twists import Coefficients, curve_of
from modcurves.errors import InputError, LimitError
from modcurves.fields.generators import element_text
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.isogeny.arguments import as_point, curve_text
from modcurves.validation import brief


class RationalMaps(NamedTuple):
    """(X, Y) ↦ (x_numerator/x_denominator, (y_coefficient·Y + y_constant)/y_denominator).

    Each is a polynomial in X, as pairs with the constant first. Both fractions are reduced, over monic denominators.
    """

    x_numerator: list[Pair]
    x_denominator: list[Pair]
    y_coefficient: list[Pair]
    y_constant: list[Pair]
    y_denominator: list[Pair]


class Isogeny:
    """An isogeny of elliptic curves over F_{p²}. Get one from `isogenies` or `isomorphisms`.

    A curve is its five coefficients (a₁, a₂, a₃, a₄, a₆), and a point is (x, y), or None for the origin.
    `g * f` and `f.then(g)` apply f first. Nothing here runs in constant time.

    >>> import modcurves as mc
    >>> (f,) = mc.isogenies(103, 2, curve=[1, 0], extension=1)
    >>> f, f((1, 38))
    (<2-isogeny in characteristic 103, from j = 80 to j = 80>, ((2, 0), (0, 0)))
    >>> (f.dual() * f).trace()    # multiplication by 2
    4
    """

    def __init__(self, steps: Iterable[Step]) -> None:
        self._steps = tuple(steps)
        self.p, self.degree = self._steps[0].p, prod(step.degree for step in self._steps)
        self.domain: Coefficients = self._steps[0].domain
        self.codomain: Coefficients = self._steps[-1].codomain

    def _j(self, curve: Coefficients) -> Pair:
        return quadratic_field(self.p).pair(curve_of(self.p, curve).j)

    @cached_property
    def domain_j(self) -> Pair:
        return self._j(self.domain)

    @cached_property
    def codomain_j(self) -> Pair:
        return self._j(self.codomain)

    @property
    def scale(self) -> Pair:
        """The c by which it multiplies the invariant differential: 1 if it is normalized, and 0 if inseparable."""
        return quadratic_field(self.p).pair(
            reduce(lambda c, step: c * step.scale, self._steps[1:], self._steps[0].scale)
        )

    @property
    def change(self) -> tuple[Pair, ...] | None:
        """For one from `isomorphisms`, the (u, r, s, t) with X = u²X′ + r and Y = u³Y′ + u²sX′ + t; else None."""
        step, *others = self._steps
        return step.change if isinstance(step, Isomorphism) and not others else None

    @property
    def factors(self) -> list[Isogeny]:
        """The isogenies of prime degree and the isomorphisms of which it is made, in the order of their use."""
        return [Isogeny([step]) for step in self._steps]

    def _pairs(self, polynomial: Polynomial) -> list[Pair]:
        return list(map(quadratic_field(self.p).pair, polynomial.coeffs()))

    def _require_small(self) -> None:
        if self.degree > limits.MAX_EXPANDED_DEGREE:
            raise LimitError(
                f"the degree {brief(self.degree)} is past the limit of {limits.MAX_EXPANDED_DEGREE} "
                "for multiplying an isogeny out; its `factors` have their own polynomials"
            )

    @property
    def kernel_polynomial(self) -> list[Pair]:
        """The monic polynomial whose roots are the distinct X of the kernel's points, with the constant first."""
        step, *others = self._steps
        if isinstance(step, Velu) and all(isinstance(other, Isomorphism) for other in others):
            return list(step.kernel)
        self._require_small()
        poles = composed(self._steps, with_y=False).bottom
        return self._pairs(prod((factor for factor, _ in poles.factor_squarefree()[1]), start=poles**0))

    def rational_maps(self) -> RationalMaps:
        """The formulas for the image of (X, Y), for a degree up to `limits.MAX_EXPANDED_DEGREE`."""
        self._require_small()
        return RationalMaps(*map(self._pairs, in_lowest_terms(composed(self._steps))))

    def __call__(self, point: object) -> tuple[Pair, Pair] | None:
        """The image of a point over F_{p²}. One that is not on the domain raises `NotOnCurveError`."""
        image, field = as_point(point, self.p, curve_of(self.p, self.domain)), quadratic_field(self.p)
        for step in self._steps:
            image = step.image(image)
        return image and (field.pair(image[0]), field.pair(image[1]))

    def dual(self) -> Isogeny:
        """The isogeny back to the domain whose product with this one is multiplication by the degree."""
        return Isogeny(back for step in reversed(self._steps) for back in step.dual())

    def then(self, other: Isogeny) -> Isogeny:
        """This isogeny followed by one that starts on its codomain."""
        return compose([self, other])

    def __mul__(self, other: Isogeny) -> Isogeny:
        return compose([other, self]) if isinstance(other, Isogeny) else NotImplemented

    def __neg__(self) -> Isogeny:
        curve = curve_of(self.p, self.codomain)
        minus = -(curve.a1**0), 0 * curve.a1, -curve.a1, -curve.a3
        return Isogeny([*self._steps, Isomorphism.of(self.p, curve, minus)])

    def trace(self) -> int:
        """For an endomorphism φ, the integer φ + φ̂. Its degree may have `limits.MAX_ENDOMORPHISM_BITS` bits."""
        if self.domain != self.codomain:
            raise InputError(
                "only an endomorphism has a trace, and this isogeny ends on another equation; "
                "if the two are isomorphic, follow it by one of `isomorphisms`"
            )
        return endomorphism_trace(self._steps, self.degree)

    def _outline(self) -> tuple[object, ...]:
        return self.p, self.domain, self.codomain, self.degree, self.scale

    def __eq__(self, other: object) -> bool:
        """Whether the maps are the same, however they are factored: just then is the degree of f − g zero."""
        if not isinstance(other, Isogeny):
            return NotImplemented
        if self._outline() != other._outline():
            return False
        return self._steps == other._steps or (other.dual() * self).trace() == 2 * self.degree

    def __hash__(self) -> int:
        return hash(self._outline())

    def __repr__(self) -> str:
        kind = "isomorphism" if self.degree == 1 else f"{brief(self.degree)}-isogeny"
        start, end = map(element_text, (self.domain_j, self.codomain_j))
        return f"<{kind} in characteristic {brief(self.p)}, from j = {start} to j = {end}>"


def compose(chain: Iterable[Isogeny]) -> Isogeny:
    """The isogeny that applies these in turn. Each must start on the very equation where the last one ends.

    >>> import modcurves as mc
    >>> mc.compose(mc.isogeny_chain(103, 2, [1728, 23, 24]))
    <4-isogeny in characteristic 103, from j = 80 to j = 24>
    """
    links: Sequence[object] = list(chain) if isinstance(chain, Iterable) else [chain]
    isogenies = [f for f in links if isinstance(f, Isogeny)]
    if not links or len(isogenies) < len(links):
        raise InputError(f"a chain must be one or more isogenies, not {brief(links)}")
    for f, g in pairwise(isogenies):
        if f.p != g.p:
            raise InputError(f"the isogenies are in two characteristics, {brief(f.p)} and {brief(g.p)}")
        if f.codomain != g.domain:
            advice = "; put one of `isomorphisms` between them" * (f.codomain_j == g.domain_j)
            ends = " and the next starts on ".join(brief(curve_text(curve)) for curve in (f.codomain, g.domain))
            raise InputError(f"the isogenies do not compose: one ends on {ends}{advice}")
    return Isogeny(step for f in isogenies for step in f._steps)
