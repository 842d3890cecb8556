"""Subgroups against a plain listing, against PARI, and against the tables of Rouse, Sutherland and Zureick-Brown."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import gcd
from random import Random

import flint
import numpy as np
import pytest
import sympy
from helpers import curve
from oracles import pari

import modcurves as mc
from modcurves.subgroups.matrices import determinant, inverse, times


def general(n):
    return [g for g in product(range(n), repeat=4) if gcd(determinant(g, n), n) == 1]


def listed(generators, n):
    found = [(1, 0, 0, 1)]
    seen = set(found)
    for g in found:
        for h in {times(g, s, n) for s in generators} - seen:
            seen.add(h)
            found.append(h)
    return seen


def random_groups(count):
    generator = Random(1)
    for _ in range(count):
        n = generator.choice([2, 3, 4, 5, 6, 8, 9])
        yield n, generator.sample(general(n), generator.choice([1, 1, 2]))


@pytest.mark.parametrize(("n", "generators"), list(random_groups(25)))
def test_a_group_is_what_a_listing_gives(n, generators):
    H, whole, elements = mc.subgroup(n, generators), general(n), listed(generators, n)
    assert {g for g in whole if g in H} == elements and H.index * len(elements) == len(whole)
    kernels = {
        m: {g for g in whole if not any((x - e) % m for x, e in zip(g, (1, 0, 0, 1), strict=True))}
        for m in range(1, n + 1)
        if n % m == 0
    }
    assert H.level == min(m for m, kernel in kernels.items() if kernel <= elements)
    signed = listed([*generators, (n - 1, 0, 0, n - 1)], n)
    assert H.contains_minus_one == (signed == elements)
    for g in Random(n).sample(whole, 4):
        fixed = sum(times(inverse(x, n), times(g, x, n), n) in signed for x in whole)
        assert H._geometry.fixed(g) * len(signed) == fixed
        other = mc.subgroup(n, [times(times(g, s, n), inverse(g, n), n) for s in generators])
        c = other.conjugator(H)
        assert other.is_conjugate(H) and all(
            times(inverse(c, H.level), times(s, c, H.level), H.level) in H for s in other.generators
        )
        assert (other == H) == (listed(other.generators, H.level) == listed(H.generators, H.level))
    again = mc.subgroup(n, Random(0).sample(sorted(elements), len(elements)))
    assert (again.generators, again.name, hash(again)) == (H.generators, H.name, hash(H)) and mc.subgroup(repr(H)) == H


@pytest.mark.parametrize(
    ("label", "name", "generators", "cusps", "rational"),
    [
        ("2.2.0", "2Cn", [[1, 1, 1, 0]], 1, 1),
        ("3.24.0", "3Cs.1.1", [[2, 0, 0, 1]], 4, 2),
        ("5.12.0", "5B.4.1", [[4, 2, 0, 1], [4, 1, 0, 2]], 4, 2),
        ("5.12.0", "5B.4.2", [[3, 0, 0, 1], [2, 4, 0, 4]], 4, 2),
        ("5.20.0", "5Nn.1.1.1", [[1, 4, 3, 4], [0, 2, 4, 0]], 4, 0),
        ("5.5.0", "XS4(5)", [[1, 2, 3, 4], [4, 4, 2, 3]], 1, 1),
        ("7.56.1", "7Ns.3.1", [[0, 4, 2, 0], [0, 6, 5, 0]], 8, 0),
        ("7.84.1", "7Ns.6.1.2", [[0, 1, 4, 0], [6, 0, 0, 1]], 12, 0),
        ("11.120.1", "X1(11)", [[1, 8, 0, 10], [1, 2, 0, 9]], 10, 5),
        ("13.78.3", "13Nn", [[8, 6, 10, 5], [2, 2, 1, 2]], 6, 0),
        ("13.91.3", "Xsp+(13)", [[0, 7, 7, 0], [1, 0, 0, 11]], 7, 1),
        ("27.243.12", "Xns+(27)", [[22, 26, 22, 22], [9, 23, 20, 18]], 9, 0),
        ("169.182.8", "X0(169)", [[54, 137, 0, 82], [120, 39, 0, 102]], 14, 2),
    ],
)
def test_published_groups(label, name, generators, cusps, rational):
    H = mc.subgroup(int(label.split(".")[0]), generators)
    assert (H.label, len(H.cusp_widths), H.rational_cusps) == (label, cusps, rational)
    assert H.is_conjugate(mc.subgroup(name))
    assert Counter(H.cusp_widths) == sum((Counter({c.width: c.count}) for c in H.cusps), Counter())
    assert all(c.field.degree == c.count for c in H.cusps)


@pytest.mark.parametrize("name", ["X0(36)", "X0(50)", "X0(91)", "X1(13)", "X1(20)"])
def test_the_older_curves_have_the_same_invariants(name):
    H, X = mc.subgroup(name), curve(name)
    assert (H.genus, list(H.cusp_widths)) == (X.genus, sorted(cusp.width for cusp in X.cusps))
    assert {c.field for c in H.cusps} == {cusp.field for cusp in X.cusps}
    sizes = [q for q in (3, 9, 11, 27, 49, 121, 2**5, 5**4) if gcd(q, X.level) == 1]
    assert list(map(H.count_points, sizes)) == list(map(X.count_points, sizes))


def test_the_largest_groups_have_the_genus_that_pari_gives():
    assert mc.subgroup("X0(1000)").genus == pari("mfdim([1000, 2], 1)")
    assert mc.subgroup("X1(307)").genus == (307 - 5) * (307 - 7) // 24
    assert mc.subgroup("XDelta(29; 12)").genus == pari(
        "vecsum([mfdim([29, 2, [znstar(29, 1), [c]]], 1) * eulerphi(28 / gcd(c, 28)) | c <- [0, 4]])"
    )


def test_point_counts():
    for name in ("Xns+(13)", "Xsp+(13)", "XS4(13)"):
        assert list(map(mc.subgroup(name).count_points, (5, 7, 11, 17))) == [10, 11, 20, 20]
    first, second = mc.subgroup("5B.4.1"), mc.subgroup("5B.4.2")
    assert not first.is_conjugate(second) and first.transpose().is_conjugate(second)
    trivial = mc.subgroup(5, [])
    assert (trivial.determinant_index, trivial.genus, len(trivial.cusp_widths), trivial.rational_cusps) == (4, 0, 12, 0)
    assert [trivial.count_points(q) for q in (11, 7, 16)] == [4 * 12, 0, 4 * 17]


def test_containment_and_reduction():
    H = mc.subgroup("X1(2,14)")
    assert H < mc.subgroup("X1(14)") <= mc.subgroup("X0(14)") < mc.subgroup("X0(7)") and not mc.subgroup("X0(7)") <= H
    assert (H.reduction(2), H.reduction(21), H.reduction(3)) == tuple(map(mc.subgroup, ("X(2)", "X1(7)", "X(1)")))
    assert H == mc.subgroup("X(2) x X1(7)") == mc.subgroup("X(2)").fibre_product(mc.subgroup("X1(7)"))
    assert mc.subgroup("Xns(7)").conjugator(mc.subgroup("X0(7)")) is None
    assert mc.subgroup("X(7)").with_minus_one.index == 168


def test_obstructions_and_gonality():
    assert mc.subgroup("Xns(7)").obstructions == (0,) and mc.subgroup("Xns+(7)").obstructions == ()
    assert mc.subgroup("Xns+(13)").rational_cm_discriminants == (-7, -8, -11, -19, -28, -67, -163)
    # The gonalities over Q are those of Ogg, of Jeon, Kim and Schweizer, and of Najman and Orlić.
    known = {"X0(25)": 1, "Xns(5)": 2, "X0(71)": 2, "X0(81)": 3, "X1(17)": 4, "X0(109)": 5, "X(7)": 3}
    for name, gonality in known.items():
        lower, upper = mc.subgroup(name).gonality_bounds
        assert lower <= gonality <= upper
    assert mc.subgroup("Xns+(13)").gonality_bounds == (3, 3)


GENERATORS = [[8, 6, 10, 5], [2, 2, 1, 2]]
SQUARES = [[[8, 6], [10, 5]], [[2, 2], [1, 2]]]


@pytest.mark.parametrize(
    "generators",
    [
        SQUARES,
        np.array(SQUARES),
        iter(GENERATORS),
        [sympy.Matrix(g) for g in SQUARES],
        [flint.nmod_mat(g, 13) for g in SQUARES],
        [flint.fmpz_mat(g) for g in SQUARES],
        pari("[[8, 6; 10, 5], [2, 2; 1, 2]]"),
        pari("[[8, 6; 10, 5], [2, 2; 1, 2]] * Mod(1, 13)"),
        str(GENERATORS),
        str(SQUARES),
        "[8,6;-3,5], [2,2;1,2]",
        ["[8,6,10,5]", "[2,2,1,2]"],
        r"$\begin{bmatrix}8&6\\10&5\end{bmatrix}$, $\begin{bmatrix}2&2\\1&2\end{bmatrix}$",
        "MatrixGroup(2, IntegerRing(13))\nGenerators:\n    [ 8  6]\n    [10  5]\n\n    [ 2  2]\n    [ 1  2]",
        "sub<GL(2, Integers(13)) | [8,6,10,5], [2,2,1,2]>",
        "Matrix group over Ring of integers modulo 13 with 2 generators (\n[ 8  6]  [2 2]\n[10  5], [1 2]\n)",
    ],
    ids=lambda _: "",
)
def test_every_spelling_of_generators(generators):
    assert mc.subgroup(13, generators) == mc.subgroup(13, GENERATORS) != mc.subgroup(13, GENERATORS, transpose=True)


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("Xns+(13)", [r"X_{\mathrm{ns}}^+(13)", "Xns(13)+", "X^+_{ns}(13)", "Xnsplus(13)", "xns+(13)"]),
        ("Xsp+(13)", ["Xs+(13)", r"X_{\text{split}}^+(13)"]),
        ("XS4(13)", ["X_{S_4}(13)"]),
        ("X1(2,14)", ["X_1(2, 14)"]),
        (
            "XDelta(29;12)",
            [r"X_\Delta(29; 12)", "GammaH(29, [12])", "Congruence Subgroup Gamma_H(29) with H generated by [12]"],
        ),
        ("X0(5)xXns+(3)", ["X0(5) x Xns+(3)", r"X_0(5) \times X_{ns}^+(3)", "X0(5)×Xns+(3)"]),
    ],
)
def test_every_spelling_of_a_name(name, spellings):
    assert {mc.subgroup(text).name for text in (name, *spellings)} == {name}


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: mc.subgroup(6, [[1, 0, 0, 2]]), mc.InputError, "singular"),
        (lambda: mc.subgroup(6, [[1, 0, 0]]), mc.InputError, "a matrix is"),
        (lambda: mc.subgroup(6, "[1,0,0],[1,1,0,0,1]"), mc.InputError, "4 entries"),
        (lambda: mc.subgroup(6, "[1,0,0,1.5]"), mc.InputError, "unexpected"),
        (lambda: mc.subgroup(6, [[1, 0, 0, 1.0]]), mc.InputError, "float"),
        (lambda: mc.subgroup(6, [[1, 0, 0, Fraction(1, 5)]]), mc.InputError, "integer"),
        (lambda: mc.subgroup(7, [flint.nmod_mat(SQUARES[0], 13)]), mc.InputError, "modulo 13"),
        (lambda: mc.subgroup(7, "sub<GL(2, Integers(13)) | [1,0,0,2]>"), mc.InputError, "modulo 13"),
        (lambda: mc.subgroup(7), mc.InputError, "needs generators"),
        (lambda: mc.subgroup(0, []), mc.InputError, "at least 1"),
        (lambda: mc.subgroup(1001, []), mc.LimitError, "level"),
        (lambda: mc.subgroup(997, []), mc.LimitError, "index"),
        (lambda: mc.subgroup("13.78.3.a.1"), mc.InputError, "LMFDB"),
        (lambda: mc.modular_curve("25.625.36.1"), mc.InputError, "LMFDB"),
        (lambda: mc.subgroup("Xns+(21)"), mc.InputError, "two meanings"),
        (lambda: mc.subgroup("X0(11)+"), mc.InputError, "names no subgroup"),
        (lambda: mc.subgroup("X1(3,14)"), mc.InputError, "divide"),
        (lambda: mc.subgroup("5B.0.1"), mc.InputError, "no subgroup has"),
        (lambda: mc.subgroup("6B"), mc.InputError, "prime"),
        (lambda: mc.subgroup("X0(4) x X0(6)"), mc.InputError, "coprime"),
        (lambda: mc.subgroup("5B", transpose=True), mc.InputError, "cannot go with a name"),
        (lambda: mc.subgroup("5B").count_points(25), mc.MethodError, "prime to"),
        (lambda: mc.subgroup("XS4(7)").obstructions, mc.InputError, "not onto"),
        (lambda: mc.modular_curve("XS4(7)"), mc.InputError, "not onto"),
        (lambda: mc.modular_curve("131B"), mc.LimitError, "level 131"),
        (lambda: mc.modular_curve("X(11)"), mc.LimitError, "genus 26"),
        (lambda: mc.modular_curve("Xns+(37)"), mc.LimitError, "genus 43"),
    ],
)
def test_bad_input_names_its_cause(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
