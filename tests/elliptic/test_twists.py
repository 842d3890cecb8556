"""Conductors, minimal models and least twists, against PARI."""

from random import Random

from flint import fmpq
from oracles import on_curve, pari

from modcurves.weierstrass.conductor import conductor_exponent_at_two
from modcurves.weierstrass.equation import Weierstrass
from modcurves.weierstrass.small_models import least_scale, least_twist, quick_minimal_model


def _curves(count):
    random = Random(1)
    for _ in range(count):
        curve = Weierstrass(*(random.randint(-9, 9) << random.randint(0, k + 2) for k in (1, 2, 3, 4, 6)))
        if curve.discriminant:
            yield curve


def test_minimal_models_and_their_conductors_at_two():
    types = set()
    for curve in _curves(1200):
        model, scale = quick_minimal_model(curve.c4 * fmpq(35, 22) ** 4, curve.c6 * fmpq(35, 22) ** 6)
        expected, exponent, kodaira = on_curve(
            list(curve), "concat([ellminimalmodel(E)[1..5]], elllocalred(E, 2)[1..2])"
        )
        assert (list(model), scale.is_least) == (list(expected), True)
        assert conductor_exponent_at_two(model) == exponent
        types.add(int(kodaira))
    assert types >= {1, 2, 3, 4, 5, -1, -2, -3, -4, -5, -6, -7, -8}


def test_the_least_twist_has_the_least_conductor():
    for curve in _curves(150):
        model, scale = least_twist(curve.c4 * fmpq(-15, 14) ** 2, curve.c6 * fmpq(-15, 14) ** 3)
        twists = "vecmin([ellglobalred(elltwist(E, quaddisc(d * ellminimaltwist(E))))[1] | d <- [1, -1, 2, -2]])"
        assert on_curve(list(model), "ellglobalred(E)[1]") == on_curve(list(curve), twists)
        assert model.c6 == curve.c6 * (scale.factor * fmpq(-15, 14)) ** 3


def test_a_large_common_factor_is_removed_unfactored_and_a_hidden_one_is_owned_up_to():
    p, q = (int(pari.nextprime(2**k)) for k in (200, 210))
    assert least_scale([(fmpq(5 * (p * q) ** 2), 2), (fmpq(7 * (p * q) ** 3), 3)]) == (fmpq(1, p * q), True)
    assert least_scale([(fmpq(p * p * q), 2)]) == (1, False)
    assert least_scale([(fmpq(p * p * q), 2)], [fmpq(q)]) == (fmpq(1, p), True)
    assert least_scale([(fmpq(1000003**2 * q), 2)]) == (fmpq(1, 1000003), True)
