"""One interface for Q, number fields and finite fields, checked against PARI and by exhaustion."""

from fractions import Fraction
from itertools import product
from random import Random

import flint
import numpy as np
import pytest
from oracles import pari

import modcurves as mc

LARGE = 2**89 - 1
FIELDS = {
    "Q": lambda: mc.field("Q"),
    "Q(i)": lambda: mc.field("Q(i)"),
    "a cubic that is not monic": lambda: mc.field("3x^3 - x + 5"),
    "F_13": lambda: mc.field(13),
    "a large prime": lambda: mc.field(LARGE),
    "F_49": lambda: mc.field(49),
    "the square of a large prime": lambda: mc.field(LARGE**2),
    "another F_{p²}": lambda: mc.field(103, "t^2 - t + 5"),
    "a large one": lambda: mc.field(LARGE, "t^2 + 2t + 2"),
    "F_125": lambda: mc.field(125),
    "FLINT's own": lambda: mc.field(flint.fq_default_ctx(7, 2, "w")),
}
every_field = pytest.mark.parametrize("F", FIELDS.values(), ids=FIELDS, indirect=True)


@pytest.fixture
def F(request):
    return request.param()


def sample(F, count, seed=0):
    generator = Random(seed)
    return [
        F([Fraction(generator.randrange(-99, 99), generator.choice([1, 2, 3])) for _ in range(F.degree)])
        for _ in range(count)
    ]


@every_field
def test_elements_mix_with_fractions_and_numpy(F):
    half, x = Fraction(1, 2), F.generator + 2
    assert F(half) == half and half == F(half) and F(half) != Fraction(1, 3) and F(half) == flint.fmpq(1, 2)
    assert F(np.int64(3)) == np.int32(3) == F(3)
    assert x + half == half + x == (2 * x + 1) / 2 and x - half == -(half - x)
    assert x * half == half * x == x / np.int64(2) and half / x * x == half
    assert np.int64(2) * x == x * np.int8(2) == x + x and x ** np.int64(-2) * x * x == 1
    assert {type(y) for y in (x + half, half * x, np.int64(2) * x, -x, x**2, 1 / x)} == {type(x)}
    assert x.field is F and not F(0) and x and len({x, F(str(x)), x * 1}) == 1
    with pytest.raises(ZeroDivisionError):
        F(0) / 0
    with pytest.raises(TypeError):
        x + 0.5


def test_an_element_is_still_flints_own_and_a_rational_one_is_ordered():
    kinds = {"Q": flint.fmpq, 13: flint.nmod, LARGE: flint.fmpz_mod, 49: flint.fq_default}
    assert all(isinstance(mc.field(name)(3), kind) for name, kind in kinds.items())
    assert flint.nmod_poly([mc.field(13)(3), 1], 13)(10) == 0
    third = mc.field("Q")("1/3")
    assert Fraction(1, 4) < third <= Fraction(1, 3) < 1 and hash(third) == hash(Fraction(1, 3))
    assert mc.field(7)(1) != Fraction(1, 7)


def test_two_fields_do_not_mix_but_a_prime_field_lies_in_both():
    for first, second in (("Q(i)", "Q(sqrt(2))"), (49, 121), (7, 11), (49, "F_7[t]/(t^2 + 2)")):
        x, y = mc.field(first).generator, mc.field(second).generator
        assert x != y
        with pytest.raises(TypeError):
            x + y
        with pytest.raises(mc.InputError):
            mc.field(first)(y)
    assert mc.field(7)(3) * mc.field(49)("z") == mc.field(49)("3z") == mc.field("Q")(3) * mc.field(49)("z")


@every_field
def test_roots_and_square_roots(F):
    x = F.polynomials([0, 1])
    for a, b, c in zip(*(sample(F, 4, seed) for seed in range(3)), strict=True):
        assert set(
            F.roots((x - a) ** 2 * (x - b) * (x - c) * 5 if F.characteristic != 5 else (x - a) * (x - b) * (x - c))
        ) == {a, b, c}
        assert dict(F.roots_of(((x - a) ** 3 * (x - a - 1)).coeffs())) == {a: 3, a + 1: 1}
        assert F.sqrt(a * a) in (a, -a) and F.is_square(a * a) and F.sqrt(a * a) == F.sqrt((-a) ** 2)
        assert F.roots(f"x - ({a})") == [a] or F.name == "x"
    with pytest.raises(mc.InputError, match="every element"):
        F.roots([0])


@pytest.mark.parametrize("name", [2, 4, 8, 9, 27, 7, "F_5[t]/(t^2 + t + 2)"])
def test_roots_squares_and_extensions_of_a_whole_small_field(name):
    F = mc.field(name)
    members = list(map(F.public, F.elements()))
    assert len(set(members)) == F.order
    assert [x for x in members if F.is_square(x)] == sorted({x * x for x in members}, key=members.index)
    for coefficients in list(product(members, repeat=3))[:: 1 + F.order**3 // 40]:
        polynomial = F.polynomials([*coefficients, 1])
        roots = [x for x in members if polynomial(x) == 0]
        assert F.roots(polynomial) == roots
        if not roots:
            L, embedding, root = F.extension(polynomial)
            assert (L.order, L.polynomials(map(embedding, [*coefficients, 1]))(root)) == (F.order**3, 0)
            assert [embedding.preimage(embedding(x)) for x in members] == members
            with pytest.raises(mc.InputError, match="image"):
                embedding.preimage(root)


@every_field
def test_an_extension_has_a_root_and_its_embedding_is_a_homomorphism(F):
    d = next(x for x in sample(F, 50) if not F.is_square(x))
    with pytest.raises(mc.InputError, match="no square root"):
        F.sqrt(d)
    extensions = [F.extension([-d, 0, 1])] + ([F.extension(2)] if F.characteristic else [])
    assert extensions[0].root ** 2 == extensions[0].embedding(d)
    for L, embedding, _ in extensions:
        assert (L.degree, L.characteristic, embedding.source, embedding.target) == (
            2 * F.degree,
            F.characteristic,
            F,
            L,
        )
        assert L.is_square(embedding(d)) and embedding in F.embeddings(L)
        for x, y in zip(sample(F, 3), sample(F, 3, 1), strict=True):
            assert embedding(x * y + x) == embedding(x) * embedding(y) + embedding(x)
            assert embedding.preimage(embedding(x)) == x
    with pytest.raises(mc.InputError, match="irreducible"):
        F.extension("x^2 - 1")


@pytest.mark.parametrize("modulus", ["y^2 + 1", "y^3 - 2", "y^4 - 10*y^2 + 1", "y^4 + y^3 + y^2 + y + 1"])
def test_factors_and_automorphisms_of_a_number_field_are_paris(modulus):
    K = mc.field(modulus)
    assert len(K.embeddings(K)) == len(pari(f"nfgaloisconj({modulus})"))
    for text in ("x^4 + 4", "x^6 - 4", "x^4 - 5*x^2 + 6", "(x^2 - y)*(x^2 - y^2)^2", "x^5 - 1"):
        factors = pari(f"nffactor({modulus}, {text})")[0]
        assert {str(f) for f in K.factors_of(K.polynomials(text.replace("y", "a")))} == {
            str(K.polynomials(f)) for f in factors
        }
        assert set(K.roots(pari(f"({text}) * Mod(1, {modulus})"))) == set(map(K, pari(f"nfroots({modulus}, {text})")))


def test_a_gcd_over_a_number_field_is_not_fooled_by_its_trial_prime():
    K, p = mc.field("Q(i)"), 2**31 - 19  # the first prime below 2³¹ that splits
    x = K.polynomials([0, 1])
    first, second = x**9 + K.gen, x**9 + 2 * x + 1
    for common in (x**0, x - K.gen, x * p + 1, x + K.element(Fraction(1, p))):
        assert (first * common).gcd(second * common) == common.monic()
