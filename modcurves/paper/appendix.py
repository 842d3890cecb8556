"""The formulas of the paper's appendix.

At level 11 functions are compared as q-series along the Tate curve. Both sides have at most 60
poles on X₁(11), so agreement through q¹²⁰ is equality.
"""

from typing import cast

from flint import fmpq, fmpz_mpoly

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.genus import genus_x0
from modcurves.arithmetic.primes import primes_between
from modcurves.arithmetic.rings import K
from modcurves.arithmetic.series import Series
from modcurves.errors import ProofError
from modcurves.forms import tate
from modcurves.modular.model import load_model
from modcurves.paper.comparison import Comparison, Comparisons
from modcurves.tower.shortening import short_formula
from modcurves.tower.x0_plus import ATKIN_RING
from modcurves.tower.x1 import FAMILY_RING
from modcurves.weierstrass.equation import AffinePoint, Weierstrass

_SeriesPoint = tuple[Series, Series]

_ORDER = 120
_X1 = Weierstrass(*map(fmpq, (0, -1, -1, 0, 0)))  # t² − t = s³ − s²
_X0 = Weierstrass(*map(fmpq, (0, -1, -1, -10, -20)))
_CUSP = fmpq(16), fmpq(61)


def _equal(first: Series, second: Series | int) -> bool:
    return (first - second).vanishes_through(_ORDER)


def _add(curve: Weierstrass[fmpq], constant: AffinePoint[fmpq], point: _SeriesPoint) -> _SeriesPoint:
    total = curve.add(cast(AffinePoint[Series], constant), point)  # a rational number acts as a constant series
    if total is None:
        raise ProofError("a sum of points is unexpectedly the origin")
    return total


def _printed_j11(z: K, w: K) -> K:
    cube_root = z**4 + 12 * z**3 - 8 * z**2 * w - 114 * z**2 + 40 * z * w + 140 * z - 32 * w + 217
    return cube_root**3 / ((-5 * z + w + 19) * (4 * z**2 - z * w - 29 * z + 4 * w + 51) ** 2)


def level_eleven() -> Comparisons:
    model, place = load_model(11), "A.1"
    u, v = tate.branch(11, 2 * _ORDER)
    y, our_w, j, j_isogenous = model.x1.to_x0(u, v)
    t = v / u
    s = (t - 1) ** 2 / (u - t + 1)  # the inverse of the printed map to (u, v)
    yield Comparison(
        place,
        "X₁(11) is t² − t = s³ − s², by the printed map to (u, v)",
        "claimed",
        True,
        _equal(_X1.equation(s, t), 0),
    )
    if model.x1.smooth:
        ours = [f(u, v) for f in model.x1.smooth.from_family]
        isomorphism = [short_formula(f, 3, ours, model.x1.smooth.equation) for f in (s, t)]
        agrees = all(_equal(g(*ours), f) for f, g in zip((s, t), isomorphism, strict=True))
        yield Comparison(place, f"its (s, t) is {tuple(isomorphism)} in our smooth model", "ours", True, agrees)

    origin = fmpq(0), fmpq(0)
    kernel = [_X1.multiply(k, origin) for k in range(1, 6)]
    yield Comparison(place, "the order of (0, 0)", "printed", 5, kernel.index(None) + 1)
    negations = {"(s, s − t)": s - t, "(s, 1 − t)": 1 - t}
    on_curve = [name for name, image in negations.items() if _equal(_X1.equation(s, image), 0)]
    yield Comparison(place, "the negation map", "printed", ["(s, s − t)"], on_curve, ["(s, 1 − t)"])
    moved_u, moved_v = model.x1.diamond.map(u, v)
    translates = [_add(_X1, point, (s, t)) for point in kernel[:4]]
    yield Comparison(
        place,
        "the diamond map is a translation by a multiple of (0, 0)",
        "claimed",
        True,
        any(_equal(moved_v / moved_u, image[1]) for image in translates),
    )
    yield Comparison(
        place,
        "Vélu's quotient by (0, 0), as [a₁, a₂, a₃, a₄, a₆]",
        "printed",
        list(_X0),
        list(_X1.quotient([fmpq(0), fmpq(1)])),
    )

    # Vélu's isogeny: the sum of the translates, less that of the kernel.
    z, w = (
        sum((image[i] for image in translates), (s, t)[i]) - sum(point[i] for point in kernel if point) for i in (0, 1)
    )
    isomorphism = [short_formula(f, 3, (y, our_w), model.x0.equation) for f in (z, w)]
    agrees = _equal(_X0.equation(z, w), 0) and all(
        _equal(g(y, our_w), f) for f, g in zip((z, w), isomorphism, strict=True)
    )
    yield Comparison(place, f"its X₀(11) is ours, with (z, w) = {tuple(isomorphism)}", "ours", True, agrees)
    yield Comparison(place, "j₁₁(z, w) is the j-map", "claimed", True, _equal(_printed_j11(z, w), j))
    image = _add(_X0, _CUSP, (z, 1 - w))
    yield Comparison(
        place, "P ↦ (16, 61) − P is the Fricke involution", "claimed", True, _equal(_printed_j11(*image), j_isogenous)
    )
    # The cusp of the branch is one of the two, and its Fricke image is the other.
    cusps = {None if point[0].valuation < 0 else (point[0][0], point[1][0]) for point in ((z, w), image)}
    yield Comparison(place, "the finite cusp", "printed", [_CUSP], list(cusps - {None}))
    shifted = {k: [_add(_X0, _X0.multiply(k, _CUSP), point)[0] for point in ((z, w), image)] for k in range(1, 5)}
    invariant = [k for k, (first, second) in shifted.items() if _equal(first, second)]
    yield Comparison(place, "the k for which z(P + [k](16, 61)) is Fricke-invariant", "printed", [3], invariant, [2])
    yield Comparison(place, "its value at the cusps", "printed", 5, shifted[2][0][0])


def low_levels() -> Comparisons:
    u, v = FAMILY_RING.gens()
    yield Comparison("A.1", "r₅", "printed", u - v, load_model(5).x1.equation)
    yield Comparison("A.1", "r₇", "printed", u**3 + u * v - v**2, load_model(7).x1.equation)
    levels = [ell for ell in primes_between(3, 100) if genus_x0(ell) == 0]
    yield Comparison("A.2", "the odd ℓ with X₀(ℓ) of genus 0", "printed", [3, 5, 7, 11, 13], levels, [3, 5, 7, 13])
    (t,) = RationalFunction.gens("t")
    for ell, sign, j, norm in (
        (3, -1, (27 - t) * (t - 3) ** 3 / t, 729),
        (5, 1, (t**2 + 10 * t + 5) ** 3 / t, 125),
        (7, -1, -(t**2 - 13 * t + 49) * (t**2 - 5 * t + 1) ** 3 / t, 49),
        (13, -1, -(t**2 - 5 * t + 13) * (t**4 - 7 * t**3 + 20 * t**2 - 19 * t + 1) ** 3 / t, 13),
    ):
        line = load_model(ell).x0.hauptmodul
        note = "" if sign > 0 else ", whose t is minus ours"
        yield Comparison("A.2", f"j_{ell}{note}", "printed", j, line and line.j(sign * t))
        yield Comparison("A.2", f"the Fricke involution at level {ell}", "printed", norm / t, line and line.fricke)


def _descending(*coefficients: int) -> fmpz_mpoly:
    y = ATKIN_RING.gens()[1]
    return sum((c * y**k for k, c in enumerate(reversed(coefficients))), 0 * y)


def atkin_polynomials() -> Comparisons:
    x, y = ATKIN_RING.gens()
    a11 = _descending(1, -44, 693, -4334, 4400, 42658, -44968, -178376, -58432, 86240, 67200, 16000)
    b11 = _descending(1, 232, 1176, 1120, 400) ** 3
    a17 = _descending(
        *(1, 0, -119, -238, 5338, 20808, -91766, -630836, -70737, 7118240, 16023299, -13049914),
        *(-98725154, -125706976, 18738794, 169635044, 128884056, 25608112),
    )
    b17 = _descending(1, 248, 4082, 25988, 80561, 122444, 73252) ** 3
    a19 = (y + 3) * _descending(1, -1, -36, -30, 246, 432, 160)
    a19 *= _descending(1, -2, -71, 12, 1848, 2532, -17359, -46922, 12297, 145008, 119712, -33600, -51200)
    b19 = (y + 3) ** 2 * _descending(1, 246, 3593, 19312, 48544, 57280, 25600) ** 3
    for ell, shift, a, b in ((11, 4, a11, b11), (17, 0, a17, b17), (19, 0, a19, b19)):
        note = f", whose y is ours plus {shift}" if shift else ""
        yield Comparison("A.3", f"R_{ell}{note}", "printed", x * x - a * x + b, load_model(ell).shifted_atkin(shift))
