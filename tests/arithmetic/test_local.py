"""Numbers that know their precision, number fields, and the linear algebra behind the curves."""

from fractions import Fraction
from operator import add, mul, sub, truediv
from random import Random

import pytest
from flint import fmpq, fmpq_mat, fmpz_mat, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st
from oracles import pari

import modcurves as mc
from modcurves.arithmetic.linear import dependencies, hermite_basis, is_saturated, relations, short_relations
from modcurves.arithmetic.local import Local
from modcurves.arithmetic.primes import primes_below
from modcurves.arithmetic.reconstruction import reconstruct
from modcurves.fields.prime import prime_field

_NUMBERS = st.tuples(st.integers(-(10**6), 10**6), st.integers(1, 9), st.integers(-3, 3), st.integers(-50, 50))


@given(st.sampled_from([2, 3, 7]), _NUMBERS, _NUMBERS, st.sampled_from([add, sub, mul, truediv, lambda x, _: x**3]))
def test_every_digit_claimed_is_right_whatever_the_unknown_digits_are(p, first, second, operation):
    ring = prime_field(p).digits
    known = [Local(ring, fmpz_poly([digits]), start + length, start) for digits, length, start, _ in (first, second)]
    exact = [(digits + tail * p**length) * Fraction(p) ** start for digits, length, start, tail in (first, second)]
    for arguments, values in ((known, exact), ([known[0], second[0]], [exact[0], second[0]])):
        if operation is truediv and not (known[1].length and second[0]):
            continue
        result = operation(*arguments)
        found = int(result.unit[0]) * Fraction(p) ** result.valuation
        assert ((operation(*values) - found) / Fraction(p) ** result.precision).denominator % p != 0


_ELEMENTS = st.lists(st.integers(-9, 9), min_size=3, max_size=3)


@given(_ELEMENTS, _ELEMENTS.filter(any), st.sampled_from([add, sub, mul, truediv, lambda _, y: y**-3]))
def test_number_fields_compute_as_pari_does(first, second, operation):
    field = mc.NumberField([-2, 1, 0, 3])
    expected = operation(*(pari(f"Mod(Polrev({c}), 3 * 'x^3 + 'x - 2)") for c in (first, second))).lift()
    found = operation(field(first), field(second))
    assert list(map(str, found.coefficients())) == [str(expected.polcoef(k)) for k in range(3)]


@pytest.mark.parametrize("polynomial", [[-1, 0, 1], [0, 0, 1], [5], [], [1.0, 1], "x^2-1"])
def test_a_number_field_needs_an_irreducible_polynomial(polynomial):
    with pytest.raises(mc.InputError):
        mc.NumberField(polynomial)


@pytest.mark.parametrize("seed", range(6))
def test_the_quick_kernels_are_the_plain_one(seed):
    generator = Random(seed)
    rows = (
        fmpz_mat(7, 3, generator.choices(range(-9, 9), k=21)) * fmpz_mat(3, 5, generator.choices(range(99), k=15))
    ).tolist()
    plain = relations(rows)
    assert hermite_basis(short_relations(rows)) == hermite_basis(plain)
    assert fmpq_mat(dependencies(rows)).rref() == fmpq_mat(plain).rref()
    assert is_saturated(plain, 4)
    assert not is_saturated([[1009 * x for x in plain[0]], *plain[1:]], 4)
    assert is_saturated([*plain, [1009 * x for x in plain[0]]], 4)


def test_reconstruction_takes_as_many_primes_as_the_numbers_need():
    numbers = [fmpq(3**90, 7), fmpq(-1, 5**70), fmpq(0)]
    images = ((p, [int(x.p) * pow(int(x.q), -1, p) % p for x in numbers]) for p in primes_below(2**62))
    assert reconstruct(images) == numbers
