"""Infinite families of points of degree 2 or 3: the fibres of a map to a curve with infinitely many rational points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations_with_replacement, islice
from math import gcd, isqrt

from flint import fmpq, fmpq_mat, fmpz_mat, fmpz_mpoly

from modcurves.arithmetic.functions import RationalFunction, integer_ring, linear_forms
from modcurves.arithmetic.ideals import monomials, projective_variables
from modcurves.arithmetic.linear import IntegerRows, short_relations
from modcurves.arithmetic.primes import primes_between
from modcurves.curves.curve import Curve, canonical_gamma1
from modcurves.curves.cusps import find_cusps
from modcurves.curves.maps import CurveMap
from modcurves.curves.models import CurveModel
from modcurves.errors import CuspError, UndefinedError
from modcurves.fields.algebraic import Algebraic
from modcurves.fields.context import Value
from modcurves.fields.prime import standard_field
from modcurves.forms.traces import count_points
from modcurves.points.coverings import cusp_points
from modcurves.points.finite import model_points
from modcurves.points.point import CurvePoint
from modcurves.sharing import Sealed

_LINE = CurveModel("P1", "line", 0, ("t",), ())
_MOST_TORSION = 16  # points of finite order on an elliptic curve over Q (Mazur)
_PRIMES_TRIED = 6


@dataclass(frozen=True, repr=False)
class PointFamily(Sealed):
    """Infinitely many points of one degree: those that `map` takes to a rational point. Test one with `in`."""

    name: str
    #: Why they are infinitely many.
    reason: str
    #: None for the family of all points of a degree above the genus, each of which lies in a pencil of its own.
    map: CurveMap | None

    def __contains__(self, point: CurvePoint) -> bool:
        if self.map is None:
            return True
        try:
            return not any(c for x in self.map(point) for c in x.field.coefficients(x.bare)[1:])
        except (CuspError, UndefinedError):  # on the plane model, whose cusps are not in it or are singular
            return False

    def __repr__(self) -> str:
        return f"<the family from {self.name}>"


def _to_line(model: CurveModel, function: RationalFunction, name: str, degree: int) -> PointFamily:
    return PointFamily(name, f"it has degree {degree} onto a line", CurveMap(model, _LINE, (function,)))


def _forms_killing(model: CurveModel, rows: IntegerRows) -> list[fmpz_mpoly]:
    """A reduced basis of the linear forms whose coefficients are relations among the rows."""
    return linear_forms(fmpz_mat(short_relations(rows)), integer_ring(*model.variables).gens())


def _integral(point: CurvePoint) -> list[int]:
    return list(map(int, fmpq_mat([point.bare]).numer_denom()[0].entries()))


def _rulings(model: CurveModel, point: Sequence[int]) -> Iterator[fmpz_mat]:
    """The rational lines through a point that lie on every quadric, each by the linear forms that vanish on it.

    On a trigonal curve the quadrics cut out a ruled surface, and these lie in its tangent plane.
    """
    quadrics, size = [f for f in model.equations if f.total_degree() == 2], len(point)
    plane = short_relations([[f.derivative(k)(*point) for f in quadrics] for k in range(size)])
    if len(plane) != 3:
        return
    gens = integer_ring("a", "b", "c").gens()
    general, common = linear_forms(fmpz_mat(plane).transpose(), gens), 0 * gens[0]
    for f in quadrics:
        common = common.gcd(f.compose(*general))
    for factor in (f for f, _ in common.factor()[1] if f.total_degree() == 1):
        line = fmpz_mat(short_relations([[factor[m]] for m in monomials(3, 1)])) * fmpz_mat(plane)
        yield fmpz_mat(short_relations(line.transpose().tolist()))


def _trigonal_function(model: CurveModel, forms: fmpz_mat) -> RationalFunction | None:
    """A function with its poles where a line meets the curve, if that is in three points.

    With b one of the line's forms, it is a/b for an a whose product with each of them is a multiple of b on the curve.
    """
    size, gens = model.genus, integer_ring(*model.variables).gens()
    on_line, basis = linear_forms(forms, gens), monomials(size, 2)
    multiples = [*(f for f in model.equations if f.total_degree() == 2), *(on_line[0] * x for x in gens)]
    tests = fmpz_mat(short_relations([[f[m] for f in multiples] for m in basis])).transpose()
    rows = [(fmpz_mat([[(x * f)[m] for m in basis] for f in on_line]) * tests).entries() for x in gens]
    pencil = _forms_killing(model, rows)
    return RationalFunction.of(*pencil) if len(pencil) == 2 else None


def pencils(model: CurveModel, degree: int, rational: Sequence[CurvePoint]) -> Iterator[PointFamily]:
    """The functions of this degree that the model shows. Those on a canonical one start from its `rational` points."""
    if model.kind in ("weierstrass", "hyperelliptic", "plane"):
        for x, size in zip(RationalFunction.gens(*model.variables), model.equations[0].degrees()[::-1], strict=True):
            if size == degree:
                is_hyperelliptic = model.kind == "hyperelliptic" and degree == 2
                yield _to_line(model, x, "the hyperelliptic map" if is_hyperelliptic else f"the function {x}", degree)
    elif model.kind == "canonical" and degree == 3 and model.genus == 3:
        for point in rational:
            forms = _forms_killing(model, [[c] for c in _integral(point)])
            yield _to_line(model, RationalFunction.of(*forms), f"the projection from {point.text}", degree)
    elif model.kind == "canonical" and degree == 3 and rational:
        functions = (_trigonal_function(model, forms) for forms in _rulings(model, _integral(rational[0])))
        yield from (_to_line(model, f, f"the function {f}", degree) for f in functions if f is not None)


def quartic_pencils(curve: Curve) -> Iterator[PointFamily]:
    """On a plane model of genus 3, the projections of the canonical one from its rational cusps."""
    quartic = canonical_gamma1(curve.group)
    cusps = cusp_points(replace(quartic, cusps=find_cusps(quartic.parametrization)))
    way = curve.to_family.then(quartic.from_x1)
    for number, family in enumerate(pencils(quartic.model, 3, [cusp for cusp in cusps if cusp.degree == 1]), 1):
        yield replace(family, name=f"the projection {number} of the quartic", map=family.map and way.then(family.map))


def _odd_good_primes(model: CurveModel) -> list[int]:
    good = (p for p in primes_between(3, 200) if p not in model.bad_primes)
    return list(islice(good, _PRIMES_TRIED))


def may_be_bielliptic(curve: Curve) -> bool:
    """Hyperelliptic curves are so only up to genus 3, and none has twice the points that an elliptic curve can."""
    model, sizes = curve.model, ((p, p**k) for p in _odd_good_primes(curve.model) for k in (1, 2))
    has_kind = model.kind == "canonical" or (model.kind == "hyperelliptic" and model.genus < 4)
    return has_kind and all(count_points(curve.group, p, q) <= 2 * (q + 1 + isqrt(4 * q)) for p, q in sizes)


def _slope(f: RationalFunction) -> RationalFunction:
    return RationalFunction.of(
        f.numerator.derivative(0) * f.denominator - f.numerator * f.denominator.derivative(0), f.denominator**2
    )


def _invariants_of_hyperelliptic(model: CurveModel, x: RationalFunction, y: RationalFunction) -> list[RationalFunction]:
    """The quotient has genus 1 if the involution has the trace 2 − g on the differentials xᵏ·dx/(2y + h)."""
    own, bottom = RationalFunction.gens("x", "y"), RationalFunction.of(model.equations[0].derivative(1))
    if x == own[0] or x(x, y) != own[0] or y(x, y) != own[1]:
        return []
    images = [_slope(x) * bottom / bottom(x, y) * x**k for k in range(model.genus)]
    trace = sum(fmpq(f.numerator[k, 0], f.denominator[0, 0]) for k, f in enumerate(images))
    return [own[0] + x, own[0] * x, own[1] + y, own[0] * own[1] + x * y] if trace == 2 - model.genus else []


def _invariants_of_canonical(model: CurveModel, formulas: Sequence[RationalFunction]) -> list[RationalFunction]:
    """The quotient has genus 1 if the involution is a reflection. The forms that vanish at its centre embed it."""
    size, units = model.genus, monomials(model.genus, 1)
    matrix = fmpq_mat([[fmpq(f.numerator[m], f.denominator.leading_coefficient()) for m in units] for f in formulas])
    one, value = matrix**0, sum((matrix[i, i] for i in range(size)), fmpq()) / (size - 2)
    if matrix * matrix != one * value**2:
        return []
    forms, (odd,) = (
        list(map(RationalFunction.of, _forms_killing(model, (matrix - one * v).numer_denom()[0].tolist())))
        for v in (value, -value)
    )
    return forms if size > 3 else [odd**2, *(a * b for a, b in combinations_with_replacement(forms, 2))]


@lru_cache(maxsize=_PRIMES_TRIED)
def _points_over_square(curve: Curve, p: int) -> list[tuple[Value, ...]]:
    """Every involution of a curve needs the same."""
    field = standard_field(p, 2)
    return [curve.model.checked(point, field) for point in model_points(curve, field)]


def _quotient_size(curve: Curve, involution: CurveMap, p: int) -> int:
    """A point of the quotient over F_p has two above it: rational ones, or ones that Frobenius exchanges."""
    field, points = standard_field(p, 2), _points_over_square(curve, p)
    exchanged = sum(involution.bare_image(point, field) == tuple(x**p for x in point) for point in points)
    return (count_points(curve.group, p, p) + exchanged) // 2


def bielliptic_family(
    curve: Curve, automorphism: CurveMap, points: Sequence[CurvePoint], name: str
) -> PointFamily | None:
    """That of an involution whose quotient has genus 1, if the points give it more than can have finite order."""
    model, formulas = curve.model, automorphism.formulas
    assert isinstance(formulas, tuple)
    is_canonical = model.kind == "canonical"
    if not (
        invariants := _invariants_of_canonical(model, formulas)
        if is_canonical
        else _invariants_of_hyperelliptic(model, *formulas)
    ):
        return None
    invariants += [invariants[0] ** 0] * (not is_canonical)
    target = CurveModel(
        f"{model.name} modulo an involution", "projective", 1, projective_variables(len(invariants)), ()
    )
    reason = "it has degree 2 onto an elliptic curve of positive rank"
    family = PointFamily(name, reason, CurveMap(model, target, tuple(invariants)))
    below = [point for point in points if point.degree == 1]
    count = len({frozenset({point.bare, automorphism.bare_image(point.bare, point.field)}) for point in below})
    count += sum(
        automorphism.bare_image(point.bare, point.field) == tuple(_conjugate(x) for x in point.bare)
        for point in points
        if point.degree == 2
    )
    torsion = 0
    for p in _odd_good_primes(model):  # it injects into the points modulo each
        if count > min(torsion := gcd(torsion, _quotient_size(curve, automorphism, p)), _MOST_TORSION):
            return family
    return None


def _conjugate(x: Algebraic) -> Algebraic:
    """In a field whose generator is a square root."""
    return 2 * x.polynomial[0] - x
