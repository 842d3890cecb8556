"""From the modular forms of a group to the model that a paper would print, and the map to it from (u, v)."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq, fmpq_poly, fmpz_mpoly

from modcurves.arithmetic.functions import integer_ring
from modcurves.arithmetic.ideals import projective_variables
from modcurves.arithmetic.linear import combinations
from modcurves.arithmetic.program import Formula, Program, ProgramBuilder, Step, pruned
from modcurves.arithmetic.series import Series
from modcurves.curves import canonical, hyperelliptic
from modcurves.curves.cusps import rational_cusp_value
from modcurves.curves.models import CurveModel, primes_of, tangent_defect
from modcurves.curves.parametrization import Parametrization
from modcurves.errors import ProofError
from modcurves.forms.groups import Group
from modcurves.forms.space import FormSpace
from modcurves.forms.traces import dimension, genus
from modcurves.weierstrass.equation import Weierstrass
from modcurves.weierstrass.minimal import minimal_model

#: A kind, the variables and the equations.
Shape = tuple[str, tuple[str, ...], tuple[fmpz_mpoly, ...]]


def standard_model(group: Group) -> tuple[CurveModel, Program]:
    """The model, and the map to it from (u, v).

    >>> standard_model(Group(11))[0].equations
    (-x^3 + x^2 + 10*x + y^2 + y + 20,)
    """
    space, builder, defect = FormSpace(group), ProgramBuilder(), 1
    differentials = space.cusp_forms()
    if len(differentials) < 2:
        kind, variables, equations = (
            _weierstrass(space, builder, *differentials) if differentials else _line(space, builder)
        )
    elif canonical.is_hyperelliptic(differentials):
        kind, variables, equations = _hyperelliptic(space, builder, differentials)
    else:
        forms, equations = canonical.canonical_model(differentials)
        kind, variables = "canonical", projective_variables(len(forms))
        _add_forms(space, builder, variables, forms, 2)
        defect = tangent_defect(equations, canonical.base_point(forms))
    model = CurveModel(group.name, kind, genus(group), variables, equations, primes_of(group.level, defect))
    program = pruned(Program(("u", "v"), (*space.steps, *builder.steps), variables))
    return model, _with_a_cusp_at_zero(group, model, program) if kind == "line" else program


def _add_forms(
    space: FormSpace, builder: ProgramBuilder, names: Sequence[str], forms: Sequence[Series], weight: int
) -> list[Formula]:
    cases = space.formulas(forms, weight)
    return [builder.let(name, case.numerator, case.denominator) for name, case in zip(names, cases, strict=True)]


def _deepest_forms(space: FormSpace, count: int) -> tuple[int, list[Series]]:
    """The least weight with at least `count` forms, all of them in the ring, and their echelon basis."""
    for weight in range(2, 26, 2):
        if dimension(space.group, weight) >= count and (forms := space.invariant_forms(weight)):
            return weight, [f / f.unit[0] for f in forms]
    raise ProofError(f"the forms of {space.group.name} span no space of low weight")


def _line(space: FormSpace, builder: ProgramBuilder) -> Shape:
    """On a line the last form of a whole space has all its zeros at the cusp, and the one before all but one."""
    weight, (*_, numerator, denominator) = _deepest_forms(space, 2)
    numerator -= denominator * ((numerator / denominator)[0] - (744 if space.group.level == 1 else 0))
    builder.let("t", *_add_forms(space, builder, ["n1", "n2"], [numerator, denominator], weight))
    return "line", ("t",), ()


def _with_a_cusp_at_zero(group: Group, model: CurveModel, program: Program) -> Program:
    """Shift t to vanish at the widest other rational cusp, if there is one. That makes it an η-quotient on X₀(N)."""
    value, (*steps, last) = rational_cusp_value(Parametrization(group, model, program)), program.steps
    (case,) = last.cases
    shifted = replace(
        case,
        numerator=case.numerator * int(value.q) - case.denominator * int(value.p),
        denominator=case.denominator * int(value.q),
    )
    return replace(program, steps=(*steps, Step(last.name, (shifted,))))


def _as_polynomial(square: Series, x: Series, degree: int) -> fmpq_poly:
    """The F with square = F(x), for an x with two poles. The difference has at most 2·degree poles."""
    powers = [x**k for k in range(degree + 1)]
    start = min(f.valuation for f in (square, *powers))
    rows, target = ([f.coefficients(start, start + 2 * degree + 1) for f in fs] for fs in (powers, [square]))
    if (solution := combinations(rows, target)[0]) is None:
        raise ProofError("the curve is not a double cover of the line")
    return fmpq_poly(solution)


def weierstrass_coordinates(
    numerator: Series, denominator: Series, differential: Series
) -> tuple[Weierstrass[int], Series, Series]:
    """The minimal model and its x and y, from series at a rational point, where the quotient s has a pole.

    That quotient must have degree 2.
    """
    omega, x = differential / differential.unit[0], numerator / denominator
    if x.valuation == -1:  # (ds/ω)² is a monic quartic in s, and this cancels the other pole
        slope = x.theta() / omega
        x = (x * x + x * (_as_polynomial(slope * slope, x, 4)[3] / 2) - slope) / 2
    slope = x.theta() / omega
    b6, twice_b4, b2, _ = _as_polynomial(slope * slope, x, 4).coeffs()
    curve, scale = minimal_model(b2 * b2 - 12 * twice_b4, 18 * b2 * twice_b4 - b2**3 - 216 * b6)
    x = (x + b2 / 12) * scale**2 - fmpq(curve.b2, 12)
    return curve, x, (slope * scale**3 - x * curve.a1 - curve.a3) / 2


def _weierstrass(space: FormSpace, builder: ProgramBuilder, differential: Series) -> Shape:
    """The last two forms of a whole space have a quotient of degree 2, with a pole at the cusp."""
    weight, (*_, numerator, denominator) = _deepest_forms(space, 4)
    curve, x, y = weierstrass_coordinates(numerator, denominator, differential)
    forms = [x * denominator, y * denominator, denominator]
    first, second, third = _add_forms(space, builder, ["n1", "n2", "n3"], forms, weight)
    builder.let("x", first, third)
    builder.let("y", second, third)
    return "weierstrass", ("x", "y"), (curve.equation(*integer_ring("x", "y").gens()),)


def _hyperelliptic(space: FormSpace, builder: ProgramBuilder, differentials: Sequence[Series]) -> Shape:
    """The differentials are xⁱ·dx/Y for i < g, so the last two give x and Y."""
    g, first_x = len(differentials), differentials[-2] / differentials[-1]
    first_y = first_x.theta() / differentials[-1]
    equation = hyperelliptic.standard_equation(_as_polynomial(first_y * first_y, first_x, 2 * g + 2), g)
    a, b, c, d = equation.matrix.entries()
    x = (first_x * d - b) / (a - first_x * c)
    omega = x.theta() / (first_y * (x * c + d) ** (g + 1) * equation.scale)
    omega *= 1 if omega.unit[0] > 0 else -1
    numerator, denominator = _add_forms(space, builder, ["n1", "n2"], [x * omega, omega], 2)
    (bracket,) = _add_forms(space, builder, ["n3"], [x.theta() * omega * omega], 6)
    abscissa, ordinate = builder.let("x", numerator, denominator), builder.let("Y", bracket, denominator**3)
    h, _ = ([int(c) for c in part.coeffs()] for part in equation.parts() or ())
    builder.let("y", ordinate - Formula.sum(c * abscissa**k for k, c in enumerate(h)), 2)
    return "hyperelliptic", ("x", "y"), (equation.polynomial(),)
