"""False models built to pass: each makes several edits together, so that the identities that they touch still hold."""

from dataclasses import replace
from pathlib import Path

import pytest
from helpers import built, random_points
from step_edits import as_case

import modcurves as mc
from modcurves.arithmetic.functions import RationalFunction, evaluate, integer_ring, primitive
from modcurves.arithmetic.program import Formula, Quotient, Step
from modcurves.forms.plane import PlaneModel, pulled_back_equation
from modcurves.store.model_format import dumps
from modcurves.tower.invariants import invariant_steps
from modcurves.tower.proof.context import ProofContext
from modcurves.tower.x0 import TowerCusp
from modcurves.tower.x0_plus import atkin_polynomial
from modcurves.weierstrass.equation import Weierstrass

u, v = RationalFunction.gens("u", "v")
X, Y = RationalFunction.gens("X", "Y")
s, t = RationalFunction.gens("s", "t")


def edited(part, path, change):
    """The dataclass with `change` applied to the attribute at a dotted path."""
    name, _, rest = path.partition(".")
    old = getattr(part, name)
    return replace(part, **{name: edited(old, rest, change) if rest else change(old)})


def uncancelled(function, factor):
    return RationalFunction(function.numerator * factor, function.denominator * factor)


def hidden(function, factor, zero):
    """The function times factor/factor, with a multiple of `zero` added so that nothing cancels."""
    return RationalFunction.of(function.numerator * factor + zero, function.denominator * factor)


def with_steps(model, change):
    return edited(model, "x1.to_x0.steps", lambda steps: tuple(change(list(steps))))


def substituted(model, name, image, inverse):
    """The model in which the step `name` holds image(its old value), and the later steps use inverse(it)."""

    def formula(f):
        return Formula.of(f({n: inverse if n == name else Formula.name(n) for n in f.names}))

    def change(steps):
        for step in steps:
            if step.name == name:
                yield Step(name, tuple(map(image, step.cases)))
            else:
                yield Step(step.name, tuple(Quotient(formula(c.numerator), formula(c.denominator)) for c in step.cases))

    return with_steps(model, change)


def with_w_times(model, above, below=1):
    """w becomes w·above/below everywhere, for an integer `below` and a constant or a function `above` of y."""
    *plain, w = RationalFunction.gens(*model.x0.coordinates)
    factor = above(plain[0]) + 0 * w
    old = [*plain, w * below / factor]
    scale = Formula.from_polynomial(factor.numerator)
    model = substituted(model, "w", lambda c: Quotient(c.numerator * scale, c.denominator * below), None)
    equation = evaluate(model.x0.equation, old).numerator
    x0 = replace(model.x0, equation=equation, j=model.x0.j(*old))
    expanded = model.x1.to_x0_expanded
    expanded = expanded and expanded | {"w": expanded["w"] * above(expanded["y"]) / below}
    return edited(replace(model, x0=x0), "x1.to_x0_expanded", lambda _: expanded)


def constant_map():
    to_family = X * Y + 2, X * Y - X + 2
    reduced = PlaneModel("plane", X.numerator, to_family, (u - v, (u - 2) / (u - v)))
    return edited(built(5), "x1.saved_reduced", lambda _: reduced)


def other_plane_coordinates():
    model = built(7).x1.reduced
    to_family = tuple(f(Y, X) for f in model.to_family)
    reduced = PlaneModel("plane", pulled_back_equation(7, to_family), to_family, model.from_family[::-1])
    return edited(built(7), "x1.saved_reduced", lambda _: reduced)


def five_lines():
    model = built(11).x1.reduced
    to_family = uncancelled(model.to_family[0], model.equation), model.to_family[1]
    lines = primitive(pulled_back_equation(11, to_family))
    return edited(built(11), "x1.saved_reduced", lambda _: replace(model, to_family=to_family, equation=lines))


def undefined_smooth_map(forge):
    smooth = built(11).x1.smooth
    return edited(built(11), "x1.smooth.to_family", lambda fs: tuple(forge(f, smooth.equation) for f in fs))


def shifted_weierstrass():
    smooth = built(11).x1.smooth
    moved = PlaneModel(
        "weierstrass",
        evaluate(smooth.equation, (s + 5, t)).numerator,
        tuple(f(s + 5, t) for f in smooth.to_family),
        (smooth.from_family[0] - 5, smooth.from_family[1]),
    )
    return edited(built(11), "x1.smooth", lambda _: moved)


def scaled_sextic():
    smooth = built(67).x0_plus.smooth
    equation = (evaluate(smooth.equations[0], (s, t / 7)) * 49).numerator
    scaled = replace(smooth, equations=(equation,), coordinates=(smooth.coordinates[0], 7 * smooth.coordinates[1]))
    return edited(built(67), "x0_plus.smooth", lambda _: scaled)


def multiplied_by_two():
    """The map to X₀(37)⁺'s Weierstrass model, followed by [2]."""
    smooth = built(37).x0_plus.smooth
    doubled = Weierstrass(0, 0, 1, -1, 0).add(smooth.coordinates, smooth.coordinates)
    return edited(built(37), "x0_plus.smooth.coordinates", lambda _: doubled)


def z_plus_y():
    """z1 becomes z1 + y everywhere. The curve is still X₀(37)⁺, and only the convention is broken."""
    model, y = built(37), Formula.name("y")
    cases = {step.name: step.cases for step in model.x1.to_x0.steps}
    added = iter(cases["y"][-len(cases["z1"]) :])

    def plus_y(case):
        other = next(added)
        numerator = case.numerator * other.denominator + other.numerator * case.denominator
        return Quotient(numerator, case.denominator * other.denominator)

    model = substituted(model, "z1", plus_y, Formula.name("z1") - y)

    def moved(f):
        gens = (f.numerator if isinstance(f, RationalFunction) else f).context().gens()
        names = list(map(str, gens))
        images = [g - gens[names.index("y")] if str(g) == "z1" else g for g in gens]
        if isinstance(f, RationalFunction):
            return RationalFunction.of(f.numerator.compose(*images), f.denominator.compose(*images))
        return f.compose(*images)

    for path in ("x0_plus.a", "x0_plus.b", "x0_plus.equation", "x0.equation", "x0.j"):
        model = edited(model, path, moved)
    for path in ("x0_plus.relations", "x0_plus.smooth.coordinates"):
        model = edited(model, path, lambda fs: tuple(map(moved, fs)))
    assert atkin_polynomial(model.x0_plus) == model.atkin
    return model


def negated_step(name):
    return substituted(built(23), name, lambda c: Quotient(-c.numerator, c.denominator), -Formula.name(name))


def extra_step(name):
    step = Step(name, (Quotient(Formula.name("f0"), Formula.of(1)),))
    return with_steps(built(5), lambda steps: [*steps[:-1], step, steps[-1]])


def with_cases(ell, name, change):
    return with_steps(
        built(ell), lambda steps: (Step(name, tuple(change(*s.cases))) if s.name == name else s for s in steps)
    )


def times(case, name):
    return Quotient(case.numerator * Formula.name(name), case.denominator * Formula.name(name))


def form_with_a_pole():
    """f0 + f0²/f1 has a simple pole at the cusp. Multiples of f0 and f1 bring its next two terms back to those of f0.

    The coordinates are written with the true f0 in place of its name, so they stay right.
    """
    model = built(11)
    forms, steps = ProofContext(model).algebra.forms, {step.name: step for step in model.x1.to_x0.steps}
    (first,), (second,) = steps["f0"].cases, steps["f1"].cases
    f0, f1 = forms["f0"].series, forms["f1"].series
    a = 1 - (f0 * f0 / f1)[0]
    b = f0[1] - (f0 * f0 / f1 + a * f0)[1]
    false = f0 * f0 / f1 + a * f0 + b * f1
    assert (false.valuation, false.coefficients(0, 2)) == (-1, f0.coefficients(0, 2))
    gens = dict(zip(names := ("T1", "T2", "T3", "f1", "H"), RationalFunction.gens(*names), strict=True))
    g0, g1 = (case.numerator(gens) / case.denominator(gens) for case in (first, second))

    def change(step):
        if step.name == "f0":
            return Step("f0", (as_case(g0 * g0 / g1 + g0 * a + g1 * b),))
        if step.name not in ("H", "y", "w"):
            return step
        cases = (
            as_case(c.numerator(gens | {"f0": g0}) / c.denominator(gens)) if "f0" in c.numerator.names else c
            for c in step.cases
        )
        return Step(step.name, tuple(cases))

    return with_steps(model, lambda steps: map(change, steps))


def needless_product():
    definitions = invariant_steps(11, [1, 2, 3, 4]).steps
    return with_steps(built(11), lambda steps: [*definitions, *steps[len(definitions) - 1 :]])


def repeated_form():
    return with_steps(built(11), lambda steps: [*steps[:-3], replace(steps[-4], name="f2"), *steps[-3:]])


def in_ring_of(polynomial, names):
    return polynomial.project_to_context(integer_ring(*names))


def negated_w():
    return edited(with_w_times(built(23), lambda y: -1), "x0.cusps", lambda _: (TowerCusp(23, -1), TowerCusp(1, 1)))


def _relation():
    return in_ring_of(built(37).x0_plus.relations[0], built(37).x0.coordinates)


def _canonical_times(factor):
    plus = built(97).x0_plus
    y = RationalFunction.gens(*plus.generators)[0]
    return edited(built(97), "x0_plus.smooth.coordinates", lambda fs: tuple(f * factor(y) for f in fs))


def _changed(ell, path, change):
    return lambda: edited(built(ell), path, change)


FORGERIES = {
    "a constant map": (constant_map, "defined along the curve"),
    "other plane coordinates": (other_plane_coordinates, "Sutherland's"),
    "five lines for X₁(11)": (five_lines, "irreducible"),
    "a map that is 0/0": (lambda: undefined_smooth_map(uncancelled), "defined along the curve"),
    "a map with a pole along the curve": (lambda: undefined_smooth_map(lambda f, e: hidden(f, e, 1)), "defined along"),
    "an inverse that is 0/0": (
        _changed(11, "x1.smooth.from_family", lambda fs: tuple(uncancelled(f, built(11).x1.equation) for f in fs)),
        "defined along the curve",
    ),
    "a j-map that is 0/0": (_changed(11, "x1.j", lambda f: uncancelled(f, built(11).x1.equation)), "x1.j is in lowest"),
    "a Fricke map that is 0/0 modulo 7": (
        _changed(11, "x0.fricke", lambda fs: tuple(uncancelled(f, 7) for f in fs)),
        "x0.fricke[0] is in lowest",
    ),
    "three coordinates": (_changed(2, "x1.smooth.to_family", lambda fs: (*fs, fs[0])), "has 2 coordinates"),
    "a family that degenerates": (
        _changed(2, "x1.smooth.to_family", lambda fs: (fs[0] * (fs[0] - 1), fs[1] * (fs[0] - 1) ** 2)),
        "(s, s^(ℓ−1))",
    ),
    "an unreduced Weierstrass model": (shifted_weierstrass, "a₂ is"),
    "a sextic that is bad at 7": (scaled_sextic, "its discriminant"),
    "a map of degree 4": (multiplied_by_two, "degree 1"),
    "w/7 with the old cusps": (lambda: with_w_times(built(11), lambda y: 1, 7), "the cusps are as saved"),
    "7w with cusps to match": (
        lambda: edited(
            with_w_times(built(23), lambda y: 7), "x0.cusps", lambda _: (TowerCusp(23, 7), TowerCusp(1, -7))
        ),
        "w is that function",
    ),
    "−w with cusps to match": (negated_w, "w is that function"),
    "w·(y − 3)": (lambda: with_w_times(built(23), lambda y: y - 3), "w is that function"),
    "z1 + y": (z_plus_y, "z1 is the function"),
    "−f1": (lambda: negated_step("f1"), "echelon basis"),
    "−H": (lambda: negated_step("H"), "H is a power"),
    "a step that takes the name t": (lambda: extra_step("t"), "the step t is not expected"),
    "a step that takes Magma's K": (lambda: extra_step("K"), "the step K is not expected"),
    "an f0 with a pole at the cusp": (form_with_a_pole, "f0 is a linear combination"),
    "an f0 times j − j′": (
        lambda: with_cases(11, "f0", lambda c: [Quotient(c.numerator * Formula.name("Jm"), c.denominator)]),
        "f0 may use Jm",
    ),
    "a T that adds nothing": (needless_product, "enlarge the lattice"),
    "an f that repeats another": (repeated_form, "echelon basis"),
    "a formula twice": (lambda: with_cases(2, "w", lambda *cs: [*cs, cs[0]]), "each formula for w can have a value"),
    "a formula too many": (lambda: with_cases(11, "y", lambda *cs: [*cs, times(cs[0], "f0")]), "no more formulas"),
    "a false last formula": (
        lambda: with_cases(11, "w", lambda *cs: [*cs[:-1], Quotient(-cs[-1].numerator, cs[-1].denominator)]),
        "the formulas for w agree",
    ),
    "no formula over H": (lambda: with_cases(23, "y", lambda *cs: [times(cs[-1], "f0")]), "no pole off the cusps"),
    "an expanded formula for a definition": (
        _changed(11, "x1.to_x0_expanded", lambda fs: fs | {"j": fs["y"]}),
        "each coordinate has an expanded",
    ),
    "an output too many": (_changed(11, "x1.to_x0.outputs", lambda names: (*names, "H")), "the map gives"),
    "7 times the equation": (_changed(11, "x0.equation", lambda f: 7 * f), "is primitive"),
    "the equation plus a relation": (_changed(37, "x0.equation", lambda f: f + _relation()), "no product of the z"),
    "a j-map with needless poles": (
        _changed(11, "x0.j", lambda f: hidden(f, f.numerator.context().gen(0), built(11).x0.equation)),
        "linear in w",
    ),
    "a Hauptmodul with needless poles": (
        _changed(5, "x0.hauptmodul.t", lambda f: hidden(f, f.numerator.context().gen(0), built(5).x0.equation)),
        "t is linear",
    ),
    "7 times a relation": (_changed(37, "x0_plus.relations", lambda fs: (7 * fs[0],)), "relations are primitive"),
    "a relation twice": (_changed(37, "x0_plus.relations", lambda fs: fs * 2), "two relations"),
    "a canonical map with a base point": (lambda: _canonical_times(lambda y: y - 1), "no common factor"),
    "a canonical map that is 0 modulo 7": (lambda: _canonical_times(lambda y: 7), "no common factor"),
    "7 times the quartic": (_changed(97, "x0_plus.smooth.equations", lambda fs: (7 * fs[0],)), "is primitive"),
    "the quartic twice": (_changed(97, "x0_plus.smooth.equations", lambda fs: fs * 2), "redundant"),
    "r_ℓ where none is saved": (_changed(37, "x1.saved_equation", lambda _: built(37).x1.equation), "the fifteen"),
    "Δ_ℓ without F_ℓ": (_changed(37, "saved_diagonal", lambda _: built(37).diagonal), "saved together"),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_fails_for_its_own_reason(name):
    forge, reason = FORGERIES[name]
    Path("model.json").write_bytes(dumps(forge().completed()))
    failures = [check.failure for check in mc.verify("model.json") if not check.passed]
    assert any(reason in failure for failure in failures), failures


@pytest.mark.parametrize("name", ["w·(y − 3)", "z1 + y", "−w with cusps to match", "−f1", "other plane coordinates"])
def test_a_broken_convention_is_all_that_is_wrong_with_these(name):
    assert sum(not check.passed for check in FORGERIES[name][0]().verify()) == 1


@pytest.mark.parametrize(
    "name", ["an f0 with a pole at the cusp", "a formula twice", "an expanded formula for a definition"]
)
def test_loading_refuses_a_map_with_steps_that_do_not_belong(name):
    Path("model.json").write_bytes(dumps(FORGERIES[name][0]().completed()))
    with pytest.raises(mc.FileError, match="not as modcurves writes it"):
        mc.load_model("model.json")


def test_the_form_with_a_pole_leaves_the_coordinates_true():
    point = next(random_points(11, 1009))
    assert form_with_a_pole().project(*point, 1009) == built(11).project(*point, 1009)
