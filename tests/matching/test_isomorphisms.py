"""Isomorphisms to other models: planted changes of coordinates, twists, known groups, and PARI."""

import pickle
from itertools import islice, product
from math import gcd
from random import Random

import pytest
from flint import fmpz_mat
from helpers import as_people_save, curve
from oracles import pari

import modcurves as mc
from modcurves.arithmetic.functions import integer_ring, linear_forms
from modcurves.arithmetic.ideals import monomials, projective_variables
from modcurves.arithmetic.linear import relations
from modcurves.curves.canonical import products
from modcurves.matching.canonical import CanonicalCurve, _prime_with_no_other, linear_automorphisms, linear_isomorphism
from modcurves.matching.conics import conic_isomorphism
from modcurves.matching.frames import isomorphisms_modulo
from modcurves.matching.given import given_curve
from modcurves.matching.lifting import primitive_matrix
from modcurves.modular.identification import identify

pytestmark = pytest.mark.usefixtures("shared_cache")

GALBRAITH = """XY + WY + 2Y² + 2WZ + XZ + 6YZ + 3Z² = 0
X³ + WX² + 6X²Z − 2XY² − 5XYZ + XZW + 13XZ² + 2Y³ + 3WY² + W²Y + 3WYZ − 6YZ² + ZW² − 4Z²W + 14Z³ = 0"""
MAZUR = "y^2 = -x^6 - 9x^4 - 11x^2 + 37"


def random_matrix(size, bound, seed):
    generator = Random(seed)
    while (matrix := fmpz_mat(size, size, [generator.randint(-bound, bound) for _ in range(size**2)])).det() == 0:
        pass
    return matrix


def moved(equations, matrix):
    ring = integer_ring(*(f"a{i}" for i in range(matrix.nrows())))
    return [f.compose(*linear_forms(matrix, ring.gens()), ctx=ring) for f in equations]


def check_on_points(X, found):
    """Each map and its inverse undo each other on the cusps, and on the points over a finite field."""
    p = next(p for p in (101, 103, 107, 109) if all(f._bad_number % p for f in found))
    points = [X.point(cusp.coordinates, cusp.field) for cusp in X.cusps[:3]] if X.genus > 3 else X.points_over(p)[:9]
    for f, point in product(found, points):
        assert f(f.inverse()(point, point.field), point.field) == point.coordinates


def test_galbraiths_model_and_his_exceptional_point():
    X = curve("X0(137)+")
    found = X.isomorphisms(GALBRAITH)
    assert (len(found), found.complete, found.coordinates) == (1, True, "(W : X : Y : Z)")
    assert [point.kind for point in found.images("(19 : 2 : -16 : 4)")] == ["exceptional"]
    assert found.images((1, 0, 0, 0))[0].kind == "cusp"
    again = pickle.loads(pickle.dumps(found))
    assert (again, again.caveat, again.images((1, 0, 0, 0))) == (found, found.caveat, found.images((1, 0, 0, 0)))


@pytest.mark.parametrize(
    ("name", "order"),
    [
        # By Kenku and Momose, at a squarefree level other than 37 they are the w_Q.
        *(("X0(43)", 2), ("X0(57)", 4), ("X0(30)", 8), ("X0(35)", 4), ("X0(71)", 2), ("X0(37)", 4), ("X0(97)+", 1)),
        # X1(13) has its diamonds, and X0(64) is Fermat's quartic. At an even level τ ↦ τ + 1/2 may be one more.
        *(("X1(13)", 6), ("X0(64)", 8), ("X0(63)", 4), ("X0(40)", 16), ("X0(48)", 16), ("X0(108)", 12)),
    ],
)
def test_automorphisms(name, order):
    X = curve(name)
    found = X.isomorphisms()
    assert (len(found), found) == (order, X.isomorphisms(list(map(str, X.equations))))
    point = X.points_over(59)[-1]
    assert found[0](point, 59) == point.coordinates
    assert {w(point, 59) for w in X.involutions.values()} <= {f(point, 59) for f in found}
    assert found[-1].then(X.j_map).source == X.j_map.source


@pytest.mark.parametrize(
    ("name", "bound"),
    [("X0(43)", 10**40), ("X0(137)+", 10**9), ("X0(57)", 99), ("X0(63)", 9), ("X0(181)+", 9), ("X0(149)", 3)],
)
def test_a_planted_change_of_a_canonical_model_is_found(name, bound):
    X = curve(name)
    matrix = random_matrix(X.genus, bound, name)
    theirs = moved(X.equations, matrix)
    redundant = [theirs[0] * theirs[0].context().gen(1), 3 * theirs[-1]] if X.genus < 6 else []
    found = X.isomorphisms(", ".join(map(str, theirs + redundant)))
    planted = linear_forms(primitive_matrix(matrix), theirs[0].context().gens())
    assert planted in [[x.numerator for x in f.formulas] for f in found]
    assert len(found) == len(X.isomorphisms())
    check_on_points(X, found)


@pytest.mark.parametrize("name", ["X0(22)", "X0(37)", "X1(13)", "X0(48)", "X0(71)"])
def test_hyperelliptic_changes_by_pari_and_twists(name):
    X, (a, b, c, d) = curve(name), random_matrix(2, 10**6, name).entries()
    ours = f"my(e = {X.equations[0]}); [-polcoef(e, 0, y), polcoef(e, 1, y)]"
    f, h = pari(ours).hyperellchangecurve(pari(f"[3/7, [{a}, {b}; {c}, {d}], x^2 - 1/2]"))
    found = X.isomorphisms(f"y^2 + ({h})*y = {f}")
    assert len(found) == len(X.isomorphisms())
    check_on_points(X, found)
    # It is by a square modulo every prime below 60, so small point counts do not show it.
    twist = X.isomorphisms(f"y^2 = {1 + 8 * int(pari('vecprod(primes(17))'))}*({h * h + 4 * f})")
    assert (twist, twist.complete, "quadratic twist" in twist.caveat) == ([], True, True)


@pytest.mark.parametrize("name", ["X0(11)", "X0(15)", "X0(27)", "X0(32)", "X1(15)", "X0(37)+"])
def test_weierstrass_changes_by_pari_and_twists(name):
    X = curve(name)
    ours = pari(f"ellinit(ellfromeqn({X.equations[0]}))")
    found = X.isomorphisms(ours.ellchangecurve(pari("[2/3, 10^30, -1/5, 7]")))
    rank, torsion = (pari(f"{f}(ellinit(ellfromeqn({X.equations[0]})))[1]") for f in ("ellanalyticrank", "elltors"))
    count = 2 if rank else 2 * int(torsion)
    assert (len(set(map(str, found))), found.complete, "translation" in found.caveat) == (count, not rank, bool(rank))
    origins = [f((0, 1, 0)) for f in found]
    assert origins[:2] == [(0, 1, 0)] * 2 and len(set(origins)) == count // 2
    check_on_points(X, found)
    assert X.isomorphisms(ours.elltwist(5)) == []


def test_conics_against_pari():
    generator = Random(0)
    for seed in range(60):
        grams = []
        for _ in range(2):
            a, b, c = (generator.choice([-1, 1]) * generator.choice([1, 2, 3, 5, 6, 7, 12, 45]) for _ in range(3))
            change = random_matrix(3, 10 ** (seed % 4 * 10 + 1), seed + a)
            places = [pari.hilbert(-a * c, -b * c, p) for p in (0, 2, 3, 5, 7)]
            grams.append((change * fmpz_mat([[a, 0, 0], [0, b, 0], [0, 0, c]]) * change.transpose(), places))
            plain = fmpz_mat([[a, 0, 0], [0, b, 0], [0, 0, c]])
            assert conic_isomorphism(grams[-1][0], plain) is not None
        assert (conic_isomorphism(grams[0][0], grams[1][0]) is not None) == (grams[0][1] == grams[1][1])


def test_genus_zero():
    line, conic = curve("X0(5)"), curve("Xns(5)")
    found = line.isomorphisms("x^2 + y^2 = 2")
    assert (len(found), found.complete, "infinitely many" in found.caveat) == (1, False, True)
    check_on_points(line, found)
    assert line.isomorphisms("x^2 + y^2 = 3") == conic.isomorphisms("x^2 + y^2 = 2") == []
    check_on_points(conic, conic.isomorphisms(moved(conic.equations, random_matrix(3, 10**20, 0))))
    assert line.isomorphisms(line.equations)[0]([7]) == (7, 1)


@pytest.mark.parametrize(
    "equation",
    [
        "x^4 + y^4 + z^4",
        "x^4 + y^4 = 4z^4",
        "x^4 + y^4 = 9z^4",
        # It is Fermat's quartic modulo the first primes that are tried.
        f"x^4 + y^4 - z^4 + {19 * 23 * 29 * 31 * 37}x^2yz",
    ],
)
def test_twists_and_near_misses_of_a_quartic(equation):
    found = curve("X0(64)").isomorphisms(equation)
    assert (found, found.complete, "not isomorphic over F_" in found.caveat) == ([], True, True)


@pytest.mark.parametrize("name", ["X0(57)", "X0(63)", "X0(108)"])
def test_the_twist_of_a_canonical_model_by_an_involution(name):
    X = curve(name)
    gens, w = X.equations[0].context().gens(), X.atkin_lehner(X.level).formulas
    matrix = fmpz_mat([[f.numerator.derivative(k)(*[0] * X.genus) for k in range(X.genus)] for f in w])
    scalar = matrix**0 * (matrix * matrix)[0, 0].isqrt()
    even, odd = (relations((matrix + sign * scalar).transpose().tolist()) for sign in (-1, 1))
    assert len(even + odd) == len(gens)
    split = moved(X.equations, fmpz_mat(even + odd).transpose())

    def twisted(d):  # the odd coordinates are multiplied by √d
        parts = ([(m, c, sum(m[len(even) :])) for m, c in f.terms()] for f in split)
        terms = ({m: c * d ** (k // 2) for m, c, k in part if k % 2 == r} for part in parts for r in (0, 1))
        return list(map(split[0].context().from_dict, terms))

    assert len(X.isomorphisms(twisted(4))) == len(X.isomorphisms())
    assert X.isomorphisms(twisted(5)) == X.isomorphisms(twisted(-1)) == []


def test_a_twist_that_no_prime_tried_shows():
    """The number d is no square, but it is one modulo each of them."""
    d, ours = 1 + pari("vecprod(primes(38))"), given_curve("x^4 + x^3y + 2y^4 + xyz^2 + z^4").shape
    assert not d.issquare()
    twist, same = (given_curve(f"x^4 + x^3y + 2y^4 + {c}xyz^2 + {c * c}z^4").shape for c in (d, d * d))
    assert "needs a quadratic field" in linear_isomorphism(twist, ours)
    assert isinstance(linear_isomorphism(same, ours), fmpz_mat)


def test_more_automorphisms_modulo_every_prime_than_over_q():
    """The numbers modulo primes allow 8. Given too few rational ones, the proof must fail."""
    X = mc.modular_curve(mc.subgroup(16, [[12, 15, 13, 0], [7, 10, 14, 9], [4, 3, 1, 0], [15, 14, 10, 9]]))
    ours = CanonicalCurve(X.equations)
    group = linear_automorphisms(ours)
    seen = [found for each in islice(ours.reductions(), 8) if (found := isomorphisms_modulo(each, each))]
    assert (len(group), gcd(*map(len, seen))) == (4, 8)
    assert _prime_with_no_other(ours, ours, seen, group)
    assert _prime_with_no_other(ours, ours, seen, group[:2]) is None


def test_what_is_not_decided_is_refused():
    close = f"x^4 + y^4 - z^4 + {pari('vecprod(primes(60))')}x^2yz"
    assert len(curve("X0(64)").isomorphisms(close.replace("x^2yz", "*0"))) == 8
    with pytest.raises(mc.MethodError, match="cannot decide"):
        curve("X0(64)").isomorphisms(close)
    with pytest.raises(mc.MethodError, match="plane model, and its canonical one is derived up to genus 24"):
        curve("X1(31)").isomorphisms()
    with pytest.raises(mc.MethodError, match="cannot take this equation"):
        curve("X1(17)").isomorphisms(curve("X1(21)").equations)
    with pytest.raises(mc.MethodError, match="genus 1 with no origin"):
        curve("Xns(8)").isomorphisms(f"{curve('Xns(8)').equations[0]}".replace("x", "t"))
    with pytest.raises(mc.MethodError, match="quartic has no origin"):
        curve("X0(11)").isomorphisms("y^2 = -79x^4 - 40x^3 - 4x^2 + 4x")
    assert "not isomorphic over F_" in curve("X1(17)").isomorphisms(curve("X0(57)").equations).caveat
    assert "points" in curve("X0(11)").isomorphisms("y^2 = x^4 + 1").caveat
    assert "hyperelliptic" in curve("X0(30)").isomorphisms("x^4 + y^4 = 1").caveat


@pytest.mark.parametrize(("p", "order"), [(197, 168), (211, 168), (53, 3), (47, 3), (83, 6)])
def test_kleins_quartic_modulo_p(p, order):
    """It has 168 automorphisms over Q(ζ₇), 6 over the real subfield, and 3 over Q(√−7)."""
    reduction = given_curve("x^3y + y^3z + z^3x").shape.modulo(p)
    assert len(isomorphisms_modulo(reduction, reduction)) == order


def test_the_canonical_model_of_a_plane_quintic():
    x, y, z = integer_ring("x", "y", "z").gens()
    quintic, ring, equations = x**5 + y**5 + 2 * z**5, integer_ring(*projective_variables(6)), []
    for degree in (2, 3):
        rows = [[(f % quintic)[m] for m in monomials(3, 2 * degree)] for f in products(products([x, y, z], 2), degree)]
        equations += [ring.from_dict(dict(zip(monomials(6, degree), row, strict=True))) for row in relations(rows)]
    ours, matrix = CanonicalCurve(equations), random_matrix(6, 5, 0)
    group = linear_automorphisms(ours)
    found = linear_isomorphism(CanonicalCurve(moved(equations, matrix)), ours)
    assert len(group) == 2
    assert primitive_matrix(matrix) in [primitive_matrix(each * found) for each in group]


def test_equations_that_do_not_cut_out_the_curve():
    quadric, cubic = curve("X0(137)+").equations
    first, *others = curve("X0(57)").equations
    trigonal = curve("X0(181)+").equations
    for name, equations, message in (
        ("X0(137)+", [quadric], "also needs its cubic"),
        ("X0(137)+", [quadric, quadric * quadric.context().gen(0)], "no smooth canonical curve"),
        ("X0(137)+", [quadric, cubic, quadric.context().gen(0) ** 4], "does not vanish"),
        ("X0(57)", others, "some are missing"),
        ("X0(57)", [first, *others, first.context().gen(0) ** 2], "no such curve"),
        ("X0(181)+", [f for f in trigonal if f.total_degree() == 2], "cubics are missing"),
        ("X0(43)", "x^4 + y^4 = xyz^2", "singular"),
        ("X0(37)", "y^2 = x^2(x^4 + 1)", "singular"),
    ):
        with pytest.raises(mc.InputError, match=message):
            curve(name).isomorphisms(equations)


def test_a_prime_at_which_their_model_fails_is_refused():
    X = curve("X0(57)")
    first, second, third = X.equations
    scaled = X.isomorphisms(
        moved(X.equations, fmpz_mat([[(i == k) * (1 + 6 * (i == 0)) for k in range(5)] for i in range(5)]))
    )
    unsaturated = X.isomorphisms([first, second, second + 7 * third])
    point = X.points_over(7)[0]
    for f in (scaled[0], scaled[0].inverse(), scaled[0].then(X.j_map), unsaturated[0], unsaturated[0].then(X.j_map)):
        with pytest.raises(mc.MethodError, match="p = 7"):
            f(point, 7)


def test_one_point_has_several_j():
    X = curve("X0(37)")
    found = X.isomorphisms(MAZUR)
    assert {f.then(X.j_map)((1, 4)) for f in found} == {(1, 0), (-9317, 1), (-162677523113838677, 1)}
    assert [P.field.degree for P in found.images("(0, sqrt(37))")] == [2] * 4
    assert found[0].inverse()(found[0]((-1, 4))) == (-1, 4, 1)


@pytest.mark.parametrize(("level", "order"), [(17, 8), (20, 4), (22, 10)])
def test_the_automorphisms_of_a_plane_model_hold_the_diamonds(level, order):
    """Of the involutions w_Q only w_2 is defined over Q."""
    X = curve(f"X1({level})")
    found, field = X.isomorphisms(), mc.field(103)
    points = [point for point in X.points_over(field) if point.kind != "cusp"][:8]
    actions = [tuple(f(point) for point in points) for f in found]
    assert (len(set(actions)), found.complete, actions[0]) == (order, True, tuple(map(tuple, points)))
    assert {tuple(map(X.diamond(m), points)) for m in range(1, level) if gcd(m, level) == 1} <= set(actions)
    assert all(f.inverse()(f(point), field) == tuple(point) for f in found for point in points)
    assert X.isomorphisms(f"{X.equations[0]} = 0".lower()) == found == pickle.loads(pickle.dumps(found))


def test_najmans_point_from_a_canonical_model_of_x1_21():
    """The model of the subgroup is derived by another route."""
    X, theirs = curve("X1(21)"), mc.modular_curve(mc.subgroup("X1(21)"))
    found, point = X.isomorphisms(iter(theirs.equations)), theirs.closed_points_above("-140625/8")[0]
    images = found.images(point)
    assert set(images) == {X.point(X.diamond(m)(images[0])) for m in (1, 2, 4, 5, 8, 10)}
    assert {str(image.j_polynomial) for image in images} == {"8*x + 140625"}
    assert [f.preimages(image)[0].text for f, image in zip(found, images, strict=True)] == [point.text] * 6
    assert {image.kind for image in found.images(theirs.cusps[0].coordinates)} == {"cusp"}
    with pytest.raises(mc.MethodError, match="no isomorphism modulo p = 7"):
        found[0].inverse()((1, 1), 7)


def test_a_plane_model_is_searched_for(cli):
    (quartic,) = moved(mc.modular_curve(mc.subgroup("X1(20)")).equations, random_matrix(3, 2, 0))
    result = cli("identify", "--max-level", 20, "--our-points", "--", str(quartic))
    assert (result.code, result.out.splitlines()[0]) == (0, "X1(20): 4 isomorphisms")


def test_the_search():
    found = pickle.loads(pickle.dumps(identify(GALBRAITH, max_level=140)))
    assert (list(found), found.undecided, "level at most 140" in found.caveat) == (["X0(137)+"], {}, True)
    assert "X1(11)" in (found := identify([0, -1, 1, 0, 0], max_level=22))
    assert "X0(11)" not in found
    assert identify("y^2 = x^6 + x + 1", max_level=50) == {}


def test_the_command(cli, tmp_path):
    result = cli("identify", "X0(37)", MAZUR, "--point", "(1, 4)", "--curves", "--our-points", "--height", 10)
    for line in (
        "X0(37): 4 isomorphisms",
        "order (x, y)",
        "j = -9317",
        "Its j depends on the isomorphism",
        "(-1 : 4 : 1)",
    ):
        assert line in result.out
    (tmp_path / "model.txt").write_bytes(GALBRAITH.replace("\n", "\r\n").encode("utf-16"))
    result = cli("identify", "X0(137)+", "--equations", "model.txt", "--variables", "Z,Y,X,W", "--point", "(0:0:0:1)")
    assert "(Z : Y : X : W)" in result.out
    assert "cusp" in result.out
    assert cli("identify", MAZUR, "--max-level", 40).out.startswith("X0(37): 4")
    assert cli("identify", "X0(43)").out.startswith("X0(43): 2")
    for data in as_people_save(GALBRAITH).values():
        (tmp_path / "model.txt").write_bytes(data)
        assert cli("identify", "X0(137)+", "--equations", "model.txt").out.startswith("X0(137)+: 1 isomorphism")
    for arguments in ([], ["X0(37)", "--curves"], ["X0(99999)", MAZUR], ["X0(37)", MAZUR, "--point", "(1, 5)"]):
        assert cli("identify", *arguments).code == 2
