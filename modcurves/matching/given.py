"""Somebody else's model: which kind of curve their equations define, with the proof that they do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from numbers import Rational
from typing import NamedTuple

from flint import fmpq_mpoly_ctx, fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, fmpz_mpoly

from modcurves import limits
from modcurves.arithmetic.conics import gram_matrix
from modcurves.arithmetic.functions import Terms, integer_ring, primitive
from modcurves.arithmetic.ideals import ideal_dimension, ideal_rows
from modcurves.arithmetic.linear import independent_rows
from modcurves.arithmetic.primes import primes_between
from modcurves.curves.models import CurveModel
from modcurves.errors import InputError, LimitError, MethodError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.reading import as_a_invariants
from modcurves.matching.canonical import CanonicalCurve
from modcurves.matching.double_covers import DoubleCover
from modcurves.notation.descriptions import ListDescription
from modcurves.notation.equations import GivenEquations, read_equations, require_rational
from modcurves.notation.foreign import foreign_curve
from modcurves.validation import brief, is_integer
from modcurves.weierstrass.equation import Weierstrass

THEIRS = "your curve"
_STEP_NAME = re.compile("k[0-9]+|numerator|denominator")
_LARGEST_COUNTED = 2**12
_KINDS = "a canonical model, a plane quartic, an equation y^2 + h(x)*y = f(x), a Weierstrass cubic or a conic"


@dataclass(frozen=True, repr=False)
class GivenModel(CurveModel):
    """Its bad primes are not listed, since that would need the factors of large numbers. Each is refused when met."""

    #: Modulo a prime that does not divide it, the isomorphisms to our model stay invertible.
    bad_number: int = 1
    #: On a canonical model, the degrees that generate the ideal.
    degrees: tuple[int, ...] = ()

    def checked(self, coordinates: Sequence[object], field: Field) -> tuple[Value, ...]:
        """A point of a plane curve may also be given as (x, y)."""
        p = field.characteristic
        if p and (self.bad_number % p == 0 or not all(self._spans(degree, p) for degree in self.degrees)):
            raise MethodError(f"the model of {self.name} does not reduce to ours modulo p = {brief(p)}")
        is_short = len(coordinates) == 2 and len(self.variables) == 3
        return super().checked([*coordinates, field.one] if is_short else coordinates, field)

    def _spans(self, degree: int, p: int) -> bool:
        rows = ideal_rows(self.equations, self.genus, degree)
        rank = fmpz_mod_mat(rows, fmpz_mod_ctx(p)).rank()
        return bool(rank == ideal_dimension(self.genus, degree))


class TheirCurve(NamedTuple):
    model: GivenModel
    #: The coordinates of a point in their order, as text.
    coordinates: str
    #: What the search for isomorphisms needs: the curve, or the matrix of a conic.
    shape: CanonicalCurve | DoubleCover | fmpz_mat

    def point_counts(self) -> Iterator[tuple[int, int]]:
        """Pairs of a prime at which it is proven to have good reduction, and its number of points there."""
        if isinstance(shape := self.shape, CanonicalCurve):
            yield from ((reduction.ring.p, len(reduction.points)) for reduction in shape.reductions())
        elif isinstance(shape, DoubleCover):
            counts = ((p, shape.count_points(p)) for p in primes_between(3, _LARGEST_COUNTED))
            yield from ((p, count) for p, count in counts if count is not None)


def _is_weighted(equation: fmpz_mpoly, weights: Sequence[int]) -> bool:
    return len({sum(e * w for e, w in zip(m, weights, strict=True)) for m in equation.monoms()}) == 1


def _projective(kind: str, genus: int, equations: Sequence[fmpz_mpoly]) -> tuple[GivenModel, str]:
    names = equations[0].context().names()
    return GivenModel(THEIRS, kind, genus, names, tuple(equations)), f"({' : '.join(names)})"


def _canonical(equations: Sequence[fmpz_mpoly]) -> TheirCurve:
    names = equations[0].context().names()
    g, listed = len(names), ", ".join(names)
    if g > limits.MAX_QUOTIENT_GENUS:
        raise LimitError(f"a canonical model in {g} variables is past the limit of genus {limits.MAX_QUOTIENT_GENUS}")
    for f in equations:
        if not _is_weighted(f, [1] * g):
            raise InputError(f"{brief(f)} is not homogeneous in {listed}, as an equation of a canonical model must be")
        if f.total_degree() < 2:
            raise InputError(f"{brief(f)} has degree below 2, and a canonical model lies in no hyperplane")
    if g > 3:
        rows, wanted = ideal_rows(equations, g, 2), ideal_dimension(g, 2)
        if (found := len(independent_rows(rows))) != wanted and (found := fmpz_mat(rows).rank()) != wanted:
            raise InputError(
                f"the equations in {listed} hold {found} independent quadrics, and those of a canonical curve of genus "
                f"{g} hold {wanted}: " + ("some are missing" if found < wanted else "they cut out no such curve")
            )
    if g == 4 and all(f.total_degree() != 3 for f in equations):
        raise InputError("the quadric alone is a surface: a canonical curve of genus 4 also needs its cubic")
    curve = CanonicalCurve(equations)
    if next(curve.reductions(), None) is None:
        causes = "it is singular" if g == 3 else "a coefficient is wrong, the curve is singular, or cubics are missing"
        raise MethodError(
            f"the equations give no smooth canonical curve of genus {g} modulo any prime tried: most likely {causes}"
        )
    return TheirCurve(*_projective("canonical", g, equations), curve)


def _double_cover(equation: fmpz_mpoly, order: Sequence[int]) -> TheirCurve | None:
    """The curve, if the variables at these places are the x, y and perhaps z of such an equation."""
    names = [equation.context().names()[k] for k in order]
    terms: Terms = {(m[order[0]], m[order[1]]): c for m, c in equation.terms()}
    cover = DoubleCover.of(affine := primitive(integer_ring(*names[:2]).from_dict(terms)))
    if cover is None or cover.genus < 1:
        return None
    kind, weight = ("weierstrass", 1) if cover.form.degree() == 3 else ("hyperelliptic", cover.genus + 1)
    if len(order) == 3:
        weights = [weight if k == order[1] else 1 for k in range(3)]
        if not _is_weighted(equation, weights) or min(m[order[2]] for m in equation.monoms()):
            return None
    if cover.form.gcd(cover.form.derivative()).degree():
        raise InputError(
            f"the curve {brief(equation)} = 0 is singular: its discriminant in {names[1]} has a double root"
        )
    if cover.h.degree() > (1 if kind == "weierstrass" else weight):
        raise MethodError(f"the coefficient of {names[1]} has too high a degree for the genus; complete the square")
    text = f"({' : '.join(names)})" if len(order) == 3 else f"({', '.join(names)})"
    return TheirCurve(GivenModel(THEIRS, kind, cover.genus, tuple(names[:2]), (affine,)), text, cover)


def _homogenized(equation: fmpz_mpoly) -> fmpz_mpoly:
    names, degree = equation.context().names(), equation.total_degree()
    ring = integer_ring(*names, next(name for name in "zwv" if name not in names))
    return ring.from_dict({(*m, degree - sum(m)): c for m, c in equation.terms()})


def _plane_curve(equation: fmpz_mpoly, is_ordered: bool) -> TheirCurve:
    size, degree = equation.context().nvars(), int(equation.total_degree())
    for order in permutations(range(size)) if degree > 2 else ():
        if found := _double_cover(equation, order):
            if is_ordered and list(order) != sorted(order):
                raise InputError(f"the coordinates of this equation must be in the order {found.coordinates}")
            return found
    closure = _homogenized(equation) if size == 2 else equation
    if degree not in (2, 4) or not _is_weighted(closure, [1, 1, 1]):
        listed = ", ".join(equation.context().names())
        raise MethodError(f"cannot take this equation of degree {degree} in {listed}: give {_KINDS}")
    if degree == 4:
        found = _canonical([closure])
    elif (gram := gram_matrix(closure).numer_denom()[0]).det() == 0:
        raise InputError(f"the conic {brief(equation)} = 0 is singular")
    else:
        found = TheirCurve(*_projective("conic", 0, [closure]), gram)
    return found._replace(coordinates=f"({', '.join(equation.context().names())})") if size == 2 else found


def _elliptic_equation(value: object) -> object:
    """That of an elliptic curve or of its a-invariants. Anything else is left as it is."""
    if isinstance(value, list | tuple) and len(value) == 1:
        return [_elliptic_equation(value[0])]
    is_text = isinstance(value, str) and re.fullmatch(r"\s*(EllipticCurve|ellinit)?[-+0-9/,\s()\[\]]+", value)
    is_list = isinstance(value, list | tuple) and value and all(is_integer(a) or isinstance(a, Rational) for a in value)
    if not (is_text or is_list or hasattr(value, "a_invariants") or isinstance(foreign_curve(value), ListDescription)):
        return value
    coefficients, field = as_a_invariants(value)
    require_rational(field.description)
    x, y = fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    return Weierstrass(*coefficients).equation(x, y)


def given_equations(equations: object, variables: object) -> GivenEquations:
    return read_equations(_elliptic_equation(equations), variables)


def given_curve(equations: object, variables: object = None) -> TheirCurve:
    """The smooth curve of some equations in any form. If they are not proven to define one, it raises `InputError`.

    >>> found = given_curve("w^2 = t^5 - t")
    >>> found.model.kind, found.model.genus, found.coordinates
    ('hyperelliptic', 2, '(t, w)')
    """
    polynomials, is_ordered = given_equations(equations, variables)
    if taken := [name for name in polynomials[0].context().names() if _STEP_NAME.fullmatch(name)]:
        raise InputError(f"the variable {taken[0]} needs another name: the steps of our maps are called so")
    if (size := polynomials[0].context().nvars()) > 3:
        return _canonical(polynomials)
    first = min(polynomials, key=fmpz_mpoly.total_degree)
    if size < 2 or first.is_constant() or any(f.gcd(first) != first for f in polynomials):
        listed = ", ".join(first.context().names())
        raise InputError(
            f"cannot take {len(polynomials)} equation{'s' * (len(polynomials) > 1)} in {listed}: give {_KINDS}"
        )
    return _plane_curve(first, is_ordered)
