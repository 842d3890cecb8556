"""From points τ of the upper half-plane to exact points of the model.

The map from (u, v) is evaluated in ball arithmetic, the conjugates are rounded to one point over a number field, and
that point is classified exactly. So the floats only propose.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, product
from typing import Literal, NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from modcurves.arithmetic.balls import at_precision, ceiling
from modcurves.arithmetic.primes import square_class
from modcurves.curves.curve import Curve
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.errors import NotOnCurveError, ProofError, UndefinedError
from modcurves.fields.algebraic import Algebraic
from modcurves.fields.conjugates import algebraic_vector
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.number_fields import NumberField, Q
from modcurves.forms import tate
from modcurves.forms.groups import units_up_to_sign
from modcurves.points.classify import classify
from modcurves.points.point import CurvePoint
from modcurves.progress import track
from modcurves.subgroups.matrices import IDENTITY, Matrix2
from modcurves.weierstrass.equation import Weierstrass

_MOST_BITS = 2**21  # far more than any point within the limits needs; it only ends a search that has gone wrong


class Place(NamedTuple):
    """The curve C/(Z + τZ), with the point multiple/N; or on X_H with the basis (τ/N, 1/N)·coset."""

    #: Gives τ, at the working precision.
    tau: Callable[[], acb]
    multiple: int = 1
    coset: Matrix2 = IDENTITY


def doubling(bits: int) -> Iterator[int]:
    while bits <= _MOST_BITS:
        yield bits
        bits *= 2
    raise ProofError("no precision is enough to find a point exactly")


def torsion_factors(level: int, tau: acb) -> list[acb]:
    """The factors of the orbit sums at (aτ + b)/M, in the order aM + b: ζ less its linear part, or at level 2, ℘."""
    values = [acb(0)] * level**2
    periods = 2 * (tau / 2).elliptic_zeta(tau), 2 * acb(0.5).elliptic_zeta(tau)
    for a, b in product(range(level), repeat=2):
        if (opposite := -a % level * level + -b % level) < a * level + b:
            values[a * level + b] = -values[opposite]
        elif a or b:
            z = (a * tau + b) / level
            values[a * level + b] = (
                z.elliptic_p(tau) if level == 2 else z.elliptic_zeta(tau) - (a * periods[0] + b * periods[1]) / level
            )
    return values


def _values(curve: Curve, place: Place, bits: int) -> Sequence[acb]:
    """The coordinates at τ moved by 2^−bits, since at τ itself a formula may be 0/0."""
    level, tau = curve.group.level, place.tau()
    tau += tau.imag.mid() * arb(2) ** -bits
    if isinstance(curve, SubgroupCurve):
        source, root = curve.group.source, acb(fmpq(2, level)).exp_pi_i()
        return curve.program(*source.values(curve.sums, place.coset, torsion_factors(source.torsion, tau), root))
    g2, g3 = tau.elliptic_invariants()
    elliptic: Value = Weierstrass(acb(0), acb(0), acb(0), -g2 / 4, -g3 / 4)
    x: Value = (acb(place.multiple) / level).elliptic_p(tau)
    return curve.program(*tate.normal_form(level, elliptic, x))


def _image(curve: Curve, place: Place, bits: int) -> list[acb] | None:
    """The point in its chart, widened to hold the unmoved one. None if too few bits are known."""
    weights = curve.model.weights
    point = [*_values(curve, place, bits), acb(1)][: len(weights)]
    if not all(x.is_finite() for x in point):
        return None
    sizes = [(abs(x).upper() + arb(2) ** -ctx.prec).root(w).mid() for x, w in zip(point, weights, strict=True)]
    if not all(x.rad() < max(sizes) ** w * arb(2) ** (-2 * bits) for x, w in zip(point, weights, strict=True)):
        return None
    if curve.model.kind != "plane":
        charts = [k for k, size in enumerate(sizes) if weights[k] == 1 and size > max(sizes) * arb(2) ** (-bits // 4)]
        point = [x / point[max(charts, default=0)] ** w for x, w in zip(point, weights, strict=True)]
    blur = arb(0, 1) * arb(2) ** (-3 * bits // 4)
    return [x + acb(blur, blur) * (1 + abs(x)) for x in point]


def _conjugates(curve: Curve, places: Sequence[Place], bits: int) -> list[list[acb]]:
    """The distinct images of the places. The group law loses a few bits at each of its N/2 steps."""
    found, precisions = list[list[acb]](), doubling(4 * bits + 4 * curve.group.level)
    precision = next(precisions)
    for place in track(places, f"{curve.group.name}: the conjugates of a point"):
        while True:
            with suppress(UndefinedError):
                if point := at_precision(precision, partial(_image, curve, place, bits)):
                    break
            precision = next(precisions)
        if not any(all(x.overlaps(y) for x, y in zip(point, other, strict=True)) for other in found):
            found.append(point)
    return found


def _in_plain_field(vector: Sequence[Algebraic]) -> tuple[list[Value], Field]:
    """The same vector over Q, over Q(√d), or else over its own field."""
    modulus = vector[0].modulus
    if modulus.degree() == 1:
        return [x.polynomial[0] for x in vector], Q
    if modulus.degree() > 2:
        return list(vector), NumberField(modulus)
    discriminant = modulus[1] ** 2 - 4 * modulus[0]
    field = NumberField([-(radicand := square_class(discriminant)), 0, 1])
    root = fmpq_poly([-modulus[1], (discriminant / radicand).sqrt()]) / 2
    return [field.from_coefficients(x.polynomial(root).coeffs()) for x in vector], field


def exact_point(curve: Curve, places: Sequence[Place], is_right: Callable[[CurvePoint], bool]) -> CurvePoint:
    """The point whose conjugates are the images of `places`. The precision rises until it passes `is_right`."""
    precisions = doubling(128 + 32 * len(places))
    while True:
        bits = next(precisions)
        vector = at_precision(2 * bits, partial(algebraic_vector, _conjugates(curve, places, bits)))
        with suppress(NotOnCurveError):
            if vector and is_right(point := classify(curve, *_in_plain_field(vector))):
                return point


def split_into_orbits(
    places: Sequence[Place], function: Callable[[Place, int], acb], scale: int, most: int, repeats: int = 1
) -> list[list[Place]]:
    """The Galois orbits of at most `most` points, in a set that is a union of orbits and holds each `repeats` times.

    For each c ≥ 0, `function(place, c)` must commute with the Galois group, and scale·Π (Y − value) must lie in Z[Y].
    The balls then prove that polynomial. Once its roots are distinct, its factors are the orbits.
    """

    def size(c: int) -> int:
        sizes = [abs(function(place, c).mid()).upper() + 1 for place in places]
        return sum(ceiling(size.log_base(2)) for size in sizes if size.is_finite())

    def attempt(c: int) -> list[list[Place]] | Literal["more bits", "another c"]:
        values = [function(place, c) for place in track(places, "the points above j")]
        if (polynomial := (acb_poly.from_roots(values) * scale).unique_fmpz_poly()) is None:
            return "more bits"
        factors = polynomial.factor()[1]
        if any(e != repeats for _, e in factors):
            return "another c"
        small = [f for f, _ in factors if f.degree() <= most]
        found = [[place for place, x in zip(places, values, strict=True) if acb_poly(f)(x).contains(0)] for f in small]
        return found if list(map(len, found)) == [repeats * f.degree() for f in small] else "more bits"

    for c in count():
        for bits in doubling(scale.bit_length() + at_precision(256, partial(size, c)) + 256):
            if isinstance(outcome := at_precision(bits, partial(attempt, c)), list):
                return outcome
            if outcome == "another c":
                break
    raise AssertionError


def orbits_on_gamma1(
    level: int, places: Sequence[Place], most: int, denominator: int = 1, half_units: int = 1, repeats: int = 1
) -> list[list[Place]]:
    """The small orbits on X₁(N) above one on X₀(N), told apart by Weber's function.

    `denominator`·j is integral, and E has 2·`half_units` automorphisms.
    On a model x³ + Ax + B over the algebraic integers, N·x(P) is integral.
    """

    def weber(place: Place, c: int) -> acb:
        tau, pi = place.tau(), acb.pi()
        g2, g3 = tau.elliptic_invariants()
        e4, e6 = 3 * g2 / (4 * pi**4), 27 * g3 / (8 * pi**6)
        x = -3 * level * (acb(place.multiple) / level).elliptic_p(tau) / pi**2
        if half_units > 1:
            return x**half_units / (e4 if half_units == 2 else e6)
        return denominator**2 * x * e4 * e6 / tau.modular_delta() + c * denominator * tau.modular_j()

    above = [Place(place.tau, k) for place in places for k in units_up_to_sign(level)]
    return split_into_orbits(above, weber, 1, most, repeats)
