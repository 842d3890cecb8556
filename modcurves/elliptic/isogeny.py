"""`Isogeny`, the map that users hold: a chain of steps between two curves over a field."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Generic, NamedTuple, cast

from modcurves.elliptic.chains import in_prime_steps, kernel_of
from modcurves.elliptic.formulas import composed_formulas, in_lowest_terms
from modcurves.elliptic.points import EllipticPoint, OwnCurve, checked_embedding, checked_point, listed, not_on
from modcurves.elliptic.steps import IsogenyStep, Isomorphism, VeluStep, carried, require_expandable
from modcurves.elliptic.trace import endomorphism_trace, scale_of
from modcurves.elliptic.twists import Equation
from modcurves.errors import InputError
from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.field import Field
from modcurves.fields.finite import FiniteField
from modcurves.fields.generators import element_text, our_notation
from modcurves.fields.pairs import point_readings, require_one_symbol
from modcurves.fields.quadratic import Pair, quadratic_field
from modcurves.notation import to_sage
from modcurves.validation import brief
from modcurves.weierstrass.equation import AffinePoint


class RationalMaps(NamedTuple):
    """(X, Y) ↦ (x_numerator/x_denominator, (y_coefficient·Y + y_constant)/y_denominator).

    Each is a polynomial in X, with the constant first. Both fractions are reduced, over monic denominators.
    """

    x_numerator: list[Value]
    x_denominator: list[Value]
    y_coefficient: list[Value]
    y_constant: list[Value]
    y_denominator: list[Value]


class Isogeny(Generic[OwnCurve]):
    """An isogeny from the curve `source` to the curve `target`, over their `field`. Call it on a point.

    `g * f` and `f.then(g)` apply f first. Nothing here runs in constant time.

    `-f` is its negative, and `f == g` compares two as maps. The image of a point is an `EllipticPoint`. One from a
    function that takes a p writes pairs, and takes (x, y) to (x, y) or to None for the origin: see docs/pairs.md.

    >>> import modcurves as mc
    >>> E = mc.elliptic_curve([1, 0], 103)
    >>> (f,) = E.isogenies(2)
    >>> f, f(E.point(1, 38))
    (<2-isogeny [0, 0, 0, 1, 0] → [0, 0, 0, 99, 0] over F_103>, (2, 0))
    >>> (f.dual() * f).trace()    # multiplication by 2
    4

    One from a function that takes a p, such as `isogenies`, writes its numbers as pairs (a, b) = a + b·z. It takes a
    point (x, y) over F_{p²}, or None for the origin, to the same.
    """

    def __init__(self, source: OwnCurve, steps: Iterable[IsogenyStep], in_pairs: bool = False) -> None:
        self.source, self._steps, self._in_pairs = source, tuple(steps), in_pairs
        self.field, self.p = source.field, source.field.characteristic
        self.degree = prod(step.degree for step in self._steps)

    def _curve(self, field: Field, equation: Equation) -> OwnCurve:
        return type(self.source)(field, equation)

    def _of(self, steps: Sequence[IsogenyStep]) -> Isogeny[OwnCurve]:
        return Isogeny(self._curve(steps[0].field, steps[0].domain), steps, self._in_pairs)

    @cached_property
    def target(self) -> OwnCurve:
        """The `EllipticCurve` on which it ends."""
        return self._curve(self.field, self._steps[-1].codomain)

    def _written(self, x: Value) -> Value:
        return cast(FiniteField, self.field).pair(x) if self._in_pairs else self.field.public(x)

    def _written_curve(self, curve: Equation) -> Value:
        return tuple(map(self._written, curve)) if self._in_pairs else curve.mapped(self._written)

    @property
    def domain(self) -> Value:
        """The five coefficients of `source`."""
        return self._written_curve(self._steps[0].domain)

    @property
    def codomain(self) -> Value:
        """The five coefficients of `target`."""
        return self._written_curve(self._steps[-1].codomain)

    @cached_property
    def domain_j(self) -> Value:
        """The j-invariant of `source`."""
        return self._written(self._steps[0].domain.j)

    @cached_property
    def codomain_j(self) -> Value:
        """The j-invariant of `target`."""
        return self._written(self._steps[-1].codomain.j)

    @property
    def scale(self) -> Value:
        """The c by which it multiplies the invariant differential: 1 if it is normalized, and 0 if inseparable."""
        return self._written(scale_of(self._steps))

    @property
    def change(self) -> tuple[Value, ...] | None:
        """For one from `isomorphisms`, the (u, r, s, t) with X = u²X′ + r and Y = u³Y′ + u²sX′ + t; else None."""
        step, *others = self._steps
        return tuple(map(self._written, step.change)) if isinstance(step, Isomorphism) and not others else None

    @cached_property
    def _prime_steps(self) -> tuple[IsogenyStep, ...]:
        return tuple(part for step in self._steps for part in in_prime_steps(step))

    @property
    def factors(self) -> list[Isogeny[OwnCurve]]:
        """The isogenies of prime degree and the isomorphisms of which it is made, in the order of their use.

        A kernel polynomial that holds a whole E[ℓ] gives one of degree ℓ² for that.
        """
        return [self._of([step]) for step in self._prime_steps]

    @property
    def kernel_polynomial(self) -> Sequence[Value]:
        """The monic polynomial whose roots are the distinct X of the kernel's points, with the constant first."""
        return (list if self._in_pairs else tuple)(map(self._written, kernel_of(self._steps)))

    def rational_maps(self) -> RationalMaps:
        """The formulas for the image of (X, Y), for a degree up to `limits.MAX_EXPANDED_DEGREE`."""
        require_expandable(self.degree)
        formulas = in_lowest_terms(composed_formulas(self._steps))
        return RationalMaps(*(list(map(self._written, f.coeffs())) for f in formulas))

    def _image(self, point: AffinePoint[Value], way: Embedding[Field] | None = None) -> AffinePoint[Value]:
        return carried(self._steps, point, way.up if way and way.target is not self.field else None)

    def __call__(self, point: object) -> Value:
        """The image of a point in any form. One that is not on the source raises `NotOnCurveError`.

        A point of `source.over(field)` goes to one of `target.over(field)`.
        """
        if not isinstance(point, EllipticPoint):
            return self._image_in_pairs(point) if self._in_pairs else self(self.source.point(point))
        if point.curve is self.source:
            return EllipticPoint(self.target, self._image(point._point))
        if self.field.degree < point.curve.field.degree and (way := self.field.inside(point.curve.field)):
            if self.source.over(way) == point.curve:
                return EllipticPoint(self.target.over(way), self._image(point._point, way))
        elif self._in_pairs and point.curve.field.inside(self.field) is None:
            return self.target.point(self._image_in_pairs(point))
        elif point.curve.field.inside(self.field) and point.curve.over(self.field) == self.source:
            return self(self.source.point(point))
        raise not_on(self.source, point.curve, _DOMAIN)

    def _image_in_pairs(self, point: object) -> tuple[Pair, Pair] | None:
        if point is None:
            return None
        field, readings = quadratic_field(self.p), point_readings(point, our_notation(self.p))
        require_one_symbol(readings)
        way, coordinates = checked_embedding(self.field, field), [field.from_pair(*each.j) for each in readings]
        image = self._image(checked_point(field, self._steps[0].domain.mapped(way.up), coordinates, _DOMAIN), way)
        return image and (field.pair(image[0]), field.pair(image[1]))

    def over(self, field: object) -> Isogeny[OwnCurve]:
        """The same isogeny over a larger field, by an `Embedding` where there is a choice."""
        way = checked_embedding(self.field, field)
        if way.target is self.field and way.image == self.field.generator:
            return self
        in_pairs = self._in_pairs and way.target == quadratic_field(self.p)
        return Isogeny(self.source.over(way), [step.over(way) for step in self._steps], in_pairs)

    def dual(self) -> Isogeny[OwnCurve]:
        """The isogeny back to the source whose product with this one is multiplication by the degree."""
        steps = (back for step in reversed(self._prime_steps) for back in step.dual())
        return Isogeny(self.target, steps, self._in_pairs)

    def then(self, other: Isogeny[OwnCurve]) -> Isogeny[OwnCurve]:
        """This isogeny followed by one that starts on its target."""
        return compose([self, other])

    def __mul__(self, other: Isogeny[OwnCurve]) -> Isogeny[OwnCurve]:
        return compose([other, self]) if isinstance(other, Isogeny) else NotImplemented

    def __neg__(self) -> Isogeny[OwnCurve]:
        curve, field = self._steps[-1].codomain, self.field
        minus = Isomorphism.of(field, curve, (-field.one, field.zero, -curve.a1, -curve.a3))
        return Isogeny(self.source, [*self._steps, minus], self._in_pairs)

    def trace(self) -> int:
        """For an endomorphism φ, the integer φ + φ̂. Modulo p, see `limits.MAX_ENDOMORPHISM_BITS`."""
        if self.source != self.target:
            raise InputError(
                "only an endomorphism has a trace, and this isogeny ends on another equation; "
                "if the two are isomorphic, follow it by one of `isomorphisms`"
            )
        return endomorphism_trace(self._steps, self.degree)

    def to_sage(self) -> object:
        """Sage's morphism from `source.to_sage()` to `target.to_sage()`."""

        def described(step: IsogenyStep) -> to_sage.SageStep:
            kernel = listed(self.field, step.kernel) if isinstance(step, VeluStep) else None
            change = listed(self.field, step.change) if isinstance(step, Isomorphism) else None
            return to_sage.SageStep(listed(self.field, step.domain), listed(self.field, step.codomain), kernel, change)

        return to_sage.sage_isogeny(list(map(described, self._prime_steps)))

    def _outline(self) -> tuple[object, ...]:
        """It is the same over a larger field."""
        return self.p, self.degree, self.source._keys(), self.target._keys(), self.field.key(scale_of(self._steps))

    def __eq__(self, other: object) -> bool:
        """Whether the maps are the same, however they are factored: just then is the degree of f − g zero."""
        if not isinstance(other, Isogeny):
            return NotImplemented
        field = _common_field([self, other])
        if field is None or self._outline() != other._outline():
            return False
        f, g = self.over(field), other.over(field)
        if not self.p or (
            len(f._steps) == len(g._steps) and all(a.is_like(b) for a, b in zip(f._steps, g._steps, strict=True))
        ):
            return True  # in characteristic 0 the action on the differential is faithful
        return (g.dual() * f).trace() == 2 * self.degree

    def __hash__(self) -> int:
        return hash(self._outline())

    def __repr__(self) -> str:
        kind = "isomorphism" if self.degree == 1 else f"{brief(self.degree)}-isogeny"
        if not self._in_pairs:
            return f"<{kind} {list(self.domain)} → {list(self.codomain)} over {self.field.title}>"
        start, end = map(element_text, (self.domain_j, self.codomain_j))
        return f"<{kind} in characteristic {brief(self.p)}, from j = {start} to j = {end}>"


_DOMAIN = "the isogeny's domain"


def _common_field(isogenies: Sequence[Isogeny[OwnCurve]]) -> Field | None:
    """That of one of them, if each of the others lies in it with no choice."""
    field = max((f.field for f in isogenies), key=lambda each: each.degree)
    return field if all(f.field is field or f.field.inside(field) for f in isogenies) else None


def compose(chain: Iterable[Isogeny[OwnCurve]]) -> Isogeny[OwnCurve]:
    """The isogeny that applies these in turn. Each must start on the very equation where the last one ends.

    >>> import modcurves as mc
    >>> mc.compose(mc.isogeny_chain(103, 2, [1728, 23, 24]))
    <4-isogeny in characteristic 103, from j = 80 to j = 24>
    """
    links: Sequence[object] = list(chain) if isinstance(chain, Iterable) else [chain]
    given = cast(list[Isogeny[OwnCurve]], [f for f in links if isinstance(f, Isogeny)])
    if not links or len(given) < len(links):
        raise InputError(f"a chain must be one or more isogenies, not {brief(links)}")
    if (field := _common_field(given)) is None:
        if len(primes := list(dict.fromkeys(f.p for f in given))) > 1:
            raise InputError(f"the isogenies are in two characteristics, {brief(primes[0])} and {brief(primes[1])}")
        raise InputError("the isogenies are over different fields: move them to one with `over`")
    isogenies = [f if f.field is field else f.over(field) for f in given]
    for f, g in pairwise(isogenies):
        if (end := f._steps[-1].codomain) != (start := g._steps[0].domain):
            advice = "; put one of `isomorphisms` between them" * (end.j == start.j)
            ends = " and the next starts on ".join(brief(list(map(field.public, curve))) for curve in (end, start))
            raise InputError(f"the isogenies do not compose: one ends on {ends}{advice}")
    steps = (step for f in isogenies for step in f._steps)
    return Isogeny(isogenies[0].source, steps, all(f._in_pairs for f in given))
