"""The invariants of the diamond operators: modular forms on X₀(ℓ), as formulas in (u, v) and as q-series.

* S_k = 2ℓ·s_k are Eisenstein series of weight 1, made from the slopes between the multiples of P
  (Borisov–Gunnells; Khuri-Makdisi). ⟨m⟩ sends S_k to S_{mk}.
* T_n = Σ S_k·S_{nk}, over 0 < k < ℓ/2, is therefore invariant, of weight 2. For ℓ = 2, 3, T1 is b₂.
* E4p, E4m = c₄′ ± ℓ²c₄ and E6p, E6m = −(c₆′ ± ℓ³c₆), where ′ marks Vélu's quotient E/⟨P⟩.
* Jm = j − j′, of weight 0.

Each is an eigenform of the Fricke involution. The series are those at the point q of the Tate
curve with parameter q^ℓ, where j(E) = j(q^ℓ) and j(E/⟨P⟩) = j(q).
"""

from collections.abc import Sequence

from flint import fmpz_poly

from modcurves.arithmetic.program import Formula, ProgramBuilder
from modcurves.arithmetic.qexpansions import eisenstein, j_series
from modcurves.arithmetic.series import Series
from modcurves.forms import tate
from modcurves.forms.algebra import Form
from modcurves.forms.eisenstein import add_weight_one, orbit_formula

#: The characters of forms that the Fricke involution fixes and negates.
PLUS, MINUS = 0, 1
#: Past this level, choices that no convention fixes are made for speed and size. Those below are kept as released.
LARGE_LEVEL = 500


def eta_character(weight: int) -> int:
    """That of (η(τ)η(ℓτ))^weight, and of a product of the T_n of that weight."""
    return weight // 2 % 2


def sturm_length(ell: int, weight: int) -> int:
    """How many coefficients decide a Fricke eigenform: it has weight·(ℓ + 1)/24 zeros on X₀(ℓ)⁺."""
    return weight * (ell + 1) // 24 + 1


def invariant_steps(ell: int, indices: Sequence[int]) -> ProgramBuilder:
    """The steps that define j, j_isogenous, Jm, E4p, E4m, E6p, E6m, and T_n for n in `indices`."""
    builder = ProgramBuilder("u", "v")
    curve, zero = tate.family(ell, *builder.inputs), Formula.of(0)
    if ell < 5:
        builder.let("T1", curve.b2)
        quotient = curve.quotient_by_two_torsion(zero, zero) if ell == 2 else curve.quotient([zero])
    else:
        xs, _ = add_weight_one(builder, ell)
        for n in indices:
            builder.let(f"T{n}", orbit_formula(ell, 1, n))
        sums = [builder.let(f"P{e}", Formula.sum(x**e for x in xs)) for e in (1, 2, 3)]
        quotient = curve.quotient_by_sums(len(xs), *sums)
    quotient = quotient._replace(a4=builder.let("A4", quotient.a4), a6=builder.let("A6", quotient.a6))
    c4, c6 = builder.let("c4", curve.c4), builder.let("c6", curve.c6)
    c4_image, c6_image = builder.let("C4", quotient.c4), builder.let("C6", quotient.c6)
    builder.let("j", c4**3, curve.discriminant)
    builder.let("j_isogenous", c4_image**3, quotient.discriminant)
    builder.let("Jm", Formula.name("j") - Formula.name("j_isogenous"))
    for suffix, sign in (("p", 1), ("m", -1)):
        builder.let(f"E4{suffix}", c4_image + sign * ell**2 * c4)
        builder.let(f"E6{suffix}", -c6_image - sign * ell**3 * c6)
    return builder


def weight_two_series(ell: int, indices: Sequence[int], precision: int) -> list[Series]:
    """T_n for n in `indices`."""
    if ell < 5:  # b₂ = 12·℘(P)
        return [(ell * eisenstein(2, precision, ell) - eisenstein(2, precision)) / (ell - 1)]
    # S_k = c_k + 2ℓ·L_k. The L_k have coefficients of a few bits, so their products are cheap.
    half = range(1, ell // 2 + 1)
    tails = {k: _divisor_counts(ell, k, precision) for k in half}
    tails |= {ell - k: -tails[k] for k in half}
    sums = []
    for n in indices:
        inverse, linear, quadratic = pow(n, -1, ell), fmpz_poly(), fmpz_poly()
        for k in half:
            linear += tails[k] * (2 * (ell - n * k % ell - inverse * k % ell))
            quadratic += tails[k].mul_low(tails[n * k % ell], precision)
        constant = sum((ell - 2 * k) * (ell - 2 * (n * k % ell)) for k in half)
        sums.append(Series(constant + 2 * ell * linear + 4 * ell**2 * quadratic, precision))
    return sums


def _divisor_counts(ell: int, k: int, precision: int) -> fmpz_poly:
    """L_k = Σ qⁿ·Σ_{d | n} ([d ≡ k] − [d ≡ −k]), modulo q^precision."""
    terms = [0] * precision
    for sign in (1, -1):
        for d in range(sign * k % ell, precision, ell):
            terms[d::d] = [c + sign for c in terms[d::d]]
    return fmpz_poly(terms)


def invariant_forms(ell: int, indices: Sequence[int], precision: int) -> dict[str, Form]:
    """The forms that `invariant_steps` defines, by name.

    The Fricke involution is −1 on the T_n, which span the Eisenstein series and the newforms with
    L(f, 1) ≠ 0. It sends a form g(τ) of level one and weight k to ℓ^(k/2)·g(ℓτ).
    """
    weight_two = weight_two_series(ell, indices, precision)
    forms = {f"T{n}": Form(2, MINUS, series) for n, series in zip(indices, weight_two, strict=True)}
    for weight in (4, 6):
        image = ell ** (weight // 2) * eisenstein(weight, precision, ell)
        for suffix, sign in (("p", 1), ("m", -1)):
            forms[f"E{weight}{suffix}"] = Form(
                weight, PLUS if sign > 0 else MINUS, eisenstein(weight, precision) + sign * image
            )
    return forms | {"Jm": Form(0, MINUS, j_series(precision, ell) - j_series(precision))}
