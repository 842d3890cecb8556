"""The elliptic curves that points classify, against PARI's isogenies."""

from contextlib import suppress
from fractions import Fraction
from itertools import islice, product
from math import exp, pi, sqrt

import pytest
from flint import fmpq, fq_default_ctx, nmod
from helpers import curve, random_points
from oracles import on_curve, pari, to_pari

import modcurves as mc
from modcurves.forms import tate


def _in_pari(field):
    """The function that takes an element to PARI."""
    if isinstance(field, mc.NumberField):
        return lambda x: pari(f"Mod({x}, Polrev({field.polynomial.coeffs()}, 'a))")
    if not (p := field.characteristic):
        return lambda x: pari(str(x))
    if field.degree == 1:
        return lambda x: pari.Mod(int(x), p)
    z = pari(f"ffgen(Mod(1, {p}) * Polrev({list(map(int, field.context.modulus().coeffs()))}, 'z))")
    return lambda x: sum(int(c) * z**k for k, c in enumerate(x.to_list()))


def _check(found):
    """PARI's quotient by the kernel polynomial is the codomain."""
    convert = _in_pari(found.field)
    domain, kernel, codomain = (list(map(convert, x)) for x in (found.domain, found.kernel_polynomial, found.codomain))
    assert len(kernel) == found.degree // 2 + 1
    if found.is_minimal is None:
        assert pari("(a, h) -> ellisogeny(ellinit(a), Polrev(h), 1)")(domain, kernel) == codomain
        return
    assert found.is_minimal
    assert on_curve(domain, f"ellminimalmodel(ellinit(ellisogeny(E, Polrev({kernel}), 1)))[1..5]") == codomain
    assert on_curve(domain, "ellminimalmodel(E)[1..5]") == domain
    least = "vecmin([ellglobalred(elltwist(E, quaddisc(d * ellminimaltwist(E))))[1] | d <- [1, -1, 2, -2]])"
    assert on_curve(domain, f"ellglobalred(E)[1] == {least}")
    curves, degrees = on_curve(
        domain, "my([L, M] = ellisomat(E, 0, 1)); [[ellminimalmodel(ellinit(e))[1..5] | e <- L], M[1,]]"
    )
    assert (codomain, found.degree) in zip(curves, degrees, strict=True) or found.domain.j == found.codomain.j


def _classified(modular, points, field=None):
    for point in points:
        with suppress(mc.CuspError, mc.NotOnCurveError):
            yield modular.elliptic_curve(point, field)


def _small_points(modular):
    """Those of a model y² + h·y = f."""
    equation = to_pari(modular.equations[0])
    affine = pari("F -> hyperellratpoints([-polcoef(F, 0, 'y), polcoef(F, 1, 'y)], 100)")(equation)
    return [*(tuple(Fraction(str(c)) for c in point) for point in affine), *((1, y, 0) for y in (-1, 0, 1))]


def heegner_point(level):
    """The rational point of a canonical X₀(N) at τ = 1/2 + i/(2√N), where the class number of −N is 1."""
    q, terms = -exp(-pi / sqrt(level)), int(16 * sqrt(level))
    values = [sum(int(f[n]) * q**n for n in range(terms)) for f in curve(f"X0({level})").q_expansions(terms)]
    return [Fraction(x / max(values, key=abs)).limit_denominator(10**4) for x in values]


@pytest.mark.parametrize(("level", "count"), [(11, 3), (14, 2), (15, 4), (17, 2), (19, 1), (21, 4), (27, 1), (37, 2)])
def test_the_sporadic_isogenies_over_q(level, count):
    modular = curve(f"X0({level})")
    found = list(_classified(modular, _small_points(modular)))
    assert len({isogeny.domain.j for isogeny in found}) == len(found) == count
    for isogeny in found:
        _check(isogeny)


@pytest.mark.parametrize(("level", "j"), [(43, -(960**3)), (67, -(5280**3))])
def test_the_isogenies_with_complex_multiplication(level, j):
    found = curve(f"X0({level})").elliptic_curve(heegner_point(level))
    assert found.domain.j == found.codomain.j == j
    _check(found)


@pytest.mark.parametrize("level", [1, 2, 3, 4, 6, 9, 12, 13, 16, 18, 25])
def test_curves_of_genus_zero(level):
    special = {1: [0, 1728], 2: [-64, -256, 512], 3: [-27, -243]}.get(level, [])  # j = 0 and 1728
    modular = curve(f"X0({level})")
    for t in (1, fmpq(-7, 3), *special):
        _check(found := modular.elliptic_curve([t]))
        assert (found.domain.j, 1) == modular.j_map([t])


@pytest.mark.parametrize(
    ("level", "polynomial"), [(5, [125, 22, 1]), (7, [49, 13, 1]), (13, [13, 5, 1]), (10, [5, 1, 0, 2])]
)
def test_number_fields_and_elliptic_points(level, polynomial):
    a = mc.NumberField(polynomial).generator
    for t in (a, (a + 2) / (3 * a - 1)):
        _check(found := curve(f"X0({level})").elliptic_curve([t]))
        assert all(_in_pari(found.field)(x).charpoly().content().denominator() == 1 for x in found.domain)


def _all_points(modular, p, degree):
    context = fq_default_ctx(p, degree)
    elements = [context(list(c)) for c in product(range(p), repeat=degree)] if degree > 1 else range(p)
    points = [(*point, 1) for point in product(elements, repeat=len(modular.variables))]
    points += [(1, y, 0) for y in elements if modular.kind == "hyperelliptic"]
    return points, context if degree > 1 else p


SMALL = [(1, 2, 2), (1, 3, 1), (2, 3, 2), (3, 2, 3), (5, 2, 2), (5, 3, 2), (7, 2, 2), (7, 3, 1), (9, 2, 4), (10, 3, 2)]
SMALL += [(13, 2, 2), (13, 3, 2), (13, 5, 1), (13, 7, 1), (11, 2, 2), (14, 5, 1), (19, 3, 1), (37, 2, 1), (37, 5, 1)]


@pytest.mark.parametrize(("level", "p", "degree"), SMALL)
def test_every_point_in_a_small_characteristic(level, p, degree):
    modular = curve(f"X0({level})")
    found = list(_classified(modular, *_all_points(modular, p, degree)))
    cusps = 2 + sum(level % d == 0 for d in range(2, level)) if level > 1 else 1  # all rational, in these fields
    assert len(found) == modular.count_points(p**degree) - (4 if level == 9 else cusps)
    assert len({(isogeny.domain, isogeny.kernel_polynomial) for isogeny in found}) == len(found)
    for isogeny in found:
        _check(isogeny)


def _shape(model, kernel, level):
    """Invariants of a curve with a subgroup: j, and the sum of ℘ over the kernel polynomial's roots, in weight 0."""
    return model.j, (level // 2 * model.b2 - 12 * kernel[-2]) * model.c4 / model.c6


@pytest.mark.parametrize(
    "name", ["X0(18)", "X0(27)", "X0(37)", "X0(43)", "X0(14)/w2", "X0(30)*", "X0(37)+", "X0(36)/w4"]
)
def test_a_curve_with_a_point_comes_back_with_its_subgroup(name):
    modular, p = curve(name), 1009
    for u, v in islice(random_points(modular.level, p), 2):
        model, origin = tate.family(modular.level, nmod(u, p), nmod(v, p)), (nmod(0, p), nmod(0, p))
        _check(found := modular.elliptic_curve(modular.from_x1((u, v), p)))
        assert model.j in [e.j for e in (found.domain, *getattr(found, "conjugates", {}).values())]
        if found.domain.j == model.j:
            total = sum(model.multiply(k, origin)[0] for k in range(1, modular.level // 2 + 1))
            assert _shape(found.domain, found.kernel_polynomial, found.degree) == _shape(
                model, [-total, 1], found.degree
            )


def test_the_points_of_x0_73_plus():
    modular = curve("X0(73)+")
    found = list(_classified(modular, _small_points(modular)))
    assert len(found) == 9
    for point in found:
        _check(point)
        if isinstance(point.field, mc.NumberField):
            assert [x.coefficients() for x in point.conjugate] == [
                [x.polynomial[0], -x.polynomial[1]] for x in point.domain
            ]
        if point.twist:
            assert point.codomain.c4 == point.conjugate.c4 * point.twist**2
            assert point.codomain.c6 == point.conjugate.c6 * point.twist**3
    # The one point without complex multiplication lies over Q(√−127).
    assert [str(point.field) for point in found if point.domain.j != point.codomain.j] == ["<Q(a), a^2 + 127 = 0>"]


def test_a_fibre_that_splits_gives_two_rational_curves():
    found = curve("X0(37)+").elliptic_curve(curve("X0(37)").map_to(curve("X0(37)+"))((1, 0)))
    _check(found)
    assert {found.domain.j, found.conjugate.j} == {-7 * 11**3, -7 * 137**3 * 2083**3}
    assert (found.conjugate, found.twist) == (found.codomain, 1)


@pytest.mark.parametrize("name", ["X0(2)+", "X0(5)+", "X0(6)*", "X0(10)/w5", "X0(12)/w3"])
def test_quotients_over_number_fields(name):
    modular, a = curve(name), mc.NumberField([1, 0, 1]).generator
    for found in _classified(modular, [[t] for t in (*range(-3, 3), 152, a + 1)]):
        _check(found)
        assert found.base_generator is None or found.base_generator**2 == -1
        assert found.codomain.j == found.conjugate.j or modular.level not in found.conjugates


@pytest.mark.parametrize(
    ("name", "p", "degree"),
    [
        ("X0(2)+", 13, 1),
        ("X0(5)+", 3, 2),
        ("X0(7)+", 3, 1),
        ("X0(13)+", 3, 1),
        ("X0(10)*", 3, 1),
        ("X0(6)*", 5, 2),
        ("X0(14)/w2", 5, 1),
    ],
)
def test_quotients_over_finite_fields(name, p, degree):
    found = list(_classified(curve(name), *_all_points(curve(name), p, degree)))
    assert found
    for point in found:
        _check(point)


def test_a_large_prime_field():
    for name in ("X0(10)", "X0(10)+"):
        _check(curve(name).elliptic_curve([5], 2**127 - 1))


@pytest.mark.parametrize("level", [4, 5, 7, 10, 12])
def test_x1_gives_a_minimal_model_with_its_point(level):
    found = curve(f"X1({level})").elliptic_curve([fmpq(17, 5)])
    assert on_curve(list(found.curve), f"[ellminimalmodel(E)[1..5] == E[1..5], ellorder(E, {list(found.point)})]") == [
        1,
        level,
    ]
    assert (found.curve.j, 1) == curve(f"X1({level})").j_map([fmpq(17, 5)])


def test_x1_over_other_fields():
    found = curve("X1(5)").elliptic_curve([mc.NumberField([1, 0, 1]).generator / 3])
    assert found.curve.multiply(5, found.point) is None
    u, v = next(random_points(17, 1009))
    found = curve("X1(17)").elliptic_curve(curve("X1(17)").from_x1((u, v), 1009))
    assert found.curve == tate.family(17, nmod(u, 1009), nmod(v, 1009))


def test_a_number_that_cannot_be_factored_quickly_is_owned_up_to():
    found = curve("X0(2)").elliptic_curve([int(pari.nextprime(2**100) * pari.nextprime(2**101)) - 64])
    assert found.is_minimal is False
    assert "perhaps not minimal" in repr(found)


@pytest.mark.parametrize(
    ("name", "point", "field", "error"),
    [
        ("X0(11)", (0, 1, 0), None, mc.CuspError),
        ("X0(6)*", (1, 0), None, mc.CuspError),
        ("X1(5)", (1, 0), None, mc.CuspError),
        ("X0(11)", (1, 1), None, mc.NotOnCurveError),
        ("X0(11)", (5, 5), 11, mc.MethodError),
        ("X0(5)+", [1], 2, mc.MethodError),
        ("X0(11)", (5.0, 5), None, mc.InputError),
    ],
)
def test_refusals(name, point, field, error):
    with pytest.raises(error):
        curve(name).elliptic_curve(point, field)
