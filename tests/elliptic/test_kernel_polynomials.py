"""The proof of a kernel polynomial accepts just those of cyclic subgroups."""

from itertools import product
from math import gcd

import pytest
from oracles import on_curve

import modcurves as mc
from modcurves.errors import ProofError
from modcurves.fields.number_fields import Q
from modcurves.fields.prime import prime_field
from modcurves.weierstrass.equation import Weierstrass
from modcurves.weierstrass.kernels import proven_quotient


def _accepted(curve, kernel, degree, field):
    try:
        return proven_quotient(curve, kernel, degree, field)
    except ProofError:
        return None


@pytest.mark.parametrize(("p", "degree"), [(2, 7), (2, 9), (2, 11), (3, 4), (3, 5), (3, 7), (5, 6), (7, 4)])
def test_of_all_polynomials_just_the_kernels_are_accepted(p, degree):
    field, total = prime_field(p), 0
    families = product((0, 1), repeat=5) if p == 2 else product([0], (0, 1), [0], range(3), range(3))
    for coefficients in map(list, families):
        curve, found = Weierstrass(*map(field.element, coefficients)), 0
        if curve.discriminant == 0:
            continue
        for lower in product(range(p), repeat=degree // 2):
            if image := _accepted(curve, [*map(field.element, lower), field.element(1)], degree, field):
                kernel = f"Polrev({[*lower, 1]}) * Mod(1, {p})"
                question = f"[lift(ellisogeny(E, {kernel}, 1)), elldivpol(E, {degree}) % ({kernel}) == 0]"
                assert on_curve(coefficients, question, p) == [list(map(int, image)), 1]
                found += 1
        trace = int(on_curve(coefficients, "ellap(E)", p))
        if gcd(trace**2 - 4 * p, degree) == 1:  # then each eigenvalue of Frobenius has one subgroup
            assert found == sum((x * x - trace * x + p) % degree == 0 for x in range(degree))
        total += found
    assert total


@pytest.mark.parametrize("field", [Q, mc.NumberField([1, 0, 1]), mc.field(8)])
def test_the_whole_torsion_is_not_cyclic(field):
    curve = Weierstrass(*map(field.element, (1, 0, 1, 4, -6) if not field.characteristic else (1, 0, 0, 0, 1)))
    torsion = [x / field.element(3) for x in (curve.b8, 3 * curve.b6, 3 * curve.b4, curve.b2, field.element(3))]
    assert _accepted(curve, torsion, 9, field) is None


def test_polynomials_over_a_number_field():
    field = mc.NumberField([1, 3, 0, 2])
    ring, a = field.ring, field.gen
    f, g = ring([a / 3, 0, a * a - 1, 5]), ring([1 / a, a])
    assert (f * g).coeffs() == [field.element(1) / 3, a * a / 3, a - 1 / a, a**3 - a + 5 / a, 5 * a]
    assert divmod(f * g + a, g) == (f, ring([a]))
    assert (f * g).gcd(g * g) == g * (1 / a)
