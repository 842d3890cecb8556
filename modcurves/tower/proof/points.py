"""Points over finite fields, carried down the tower. It uses the group law and Vélu, and no q-series."""

from functools import partial

from flint import nmod

from modcurves.arithmetic.functions import clear_denominators, evaluate
from modcurves.checks import Claims, digest
from modcurves.errors import require
from modcurves.forms import tate
from modcurves.forms.sampling import TEST_POINTS, drawn_points
from modcurves.tower.model import Tower
from modcurves.tower.proof.context import ProofContext


def claims(context: ProofContext) -> Claims:
    yield (
        f"{TEST_POINTS} points over finite fields go down the tower to Vélu's quotient",
        partial(check, context.tower),
    )


def check(tower: Tower) -> None:
    for p, u, v in drawn_points(tower.ell, digest(tower)):
        check_point(tower, u, v, p)


def check_point(tower: Tower, u: int, v: int, p: int) -> None:
    ell, zero = tower.ell, nmod(0, p)
    curve = tate.family(ell, nmod(u, p), nmod(v, p))
    require(curve.multiply(ell, (zero, zero)) is None, "P has order ℓ")
    kernel = [point[0] for k in range(1, ell // 2 + 1) if (point := curve.multiply(k, (zero, zero)))]
    j, other = curve.j, (curve.quotient_by_two_torsion(zero, zero) if ell == 2 else curve.quotient(kernel)).j

    image = tower.project(u, v, p)
    base = [nmod(x, p) for x in (image.y, *image.z)]
    cover = [*base, nmod(image.w, p)]
    require((image.j, image.j_isogenous) == (int(j), int(other)), "the map gives j(E) and j(E/⟨P⟩)")
    require(all(evaluate(f, base) == 0 for f in tower.x0_plus.relations), "the image is on X₀(ℓ)⁺")
    require(evaluate(tower.x0.equation, cover) == 0, "the image is on X₀(ℓ)")
    require(tower.x0.j(*cover) == j, "the j-map of X₀(ℓ) gives j(E)")
    require(tower.x0.j(*(f(*cover) for f in tower.x0.fricke)) == other, "the Fricke involution gives E/⟨P⟩")
    for function, value in ((tower.x0_plus.a, j + other), (tower.x0_plus.b, j * other)):
        numerator, denominator = clear_denominators(function)
        require(evaluate(numerator, base) == value * denominator, "a and b give j + j′ and j·j′")
    require(evaluate(tower.atkin, [j, base[0]]) == 0, "R_ℓ(j, y) = 0")
    moved_u, moved_v = tower.x1.diamond.map(nmod(u, p), nmod(v, p))
    moved = tower.project(moved_u, moved_v, p)
    require((moved.y, moved.z, moved.w) == (image.y, image.z, image.w), "the diamond map keeps the image")
