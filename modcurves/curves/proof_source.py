"""The parts of a curve, the steps of its map from (u, v), and the forms of `forms.eisenstein` that the map starts from.

Each later name is a quotient of holomorphic forms on Γ₀(N) or Γ₁(N). The weight of its denominator bounds its poles,
and so the terms that decide an identity.
"""

import re

from flint import fmpq

from modcurves.arithmetic.ideals import projective_variables
from modcurves.arithmetic.linear import combinations
from modcurves.arithmetic.program import Formula, Program, pruned
from modcurves.arithmetic.series import Series
from modcurves.curves.curve import Curve, remaining_involutions
from modcurves.curves.family import Family
from modcurves.curves.maps import CurveMap
from modcurves.curves.models import primes_of
from modcurves.errors import require
from modcurves.forms.algebra import Form
from modcurves.forms.eisenstein import OrbitPair, definitions, weight_of
from modcurves.forms.groups import Group, prime_powers
from modcurves.forms.outline import Outline, Slot
from modcurves.forms.plane import reduced_coordinates
from modcurves.forms.reading import FormSource, terms_from
from modcurves.forms.space import FormSpace
from modcurves.forms.traces import genus

#: The letter of the eigenforms of each weight.
_EIGENFORMS = {"a": 1, "f": 2, "g": 4, "h": 6}
#: On each affine model, the forms whose quotients give its coordinates, and the steps that follow them.
_LAST_STEPS = {
    "line": (("n1", "n2"), ("t",)),
    "weierstrass": (("n1", "n2", "n3"), ("x", "y")),
    "hyperelliptic": (("n1", "n2", "n3"), ("x", "Y", "y")),
}


def require_parts(curve: Curve) -> None:
    """Require the genus, and just the parts that belong to a curve of this group."""
    group, model, g = curve.group, curve.model, genus(curve.group)
    kinds = ["line"] if g == 0 else ["weierstrass"] if g == 1 else ["hyperelliptic", "canonical"][: g - 1]
    require(model.genus == g, f"the genus is {g}")
    require(model.kind in (["plane"] if group.is_gamma1 and g > 2 else kinds), "the kind of model suits the genus")
    variables = {"line": ("t",), "plane": ("X", "Y"), "canonical": projective_variables(g)}.get(model.kind, ("x", "y"))
    require(
        model.variables == variables and all(f.context().names() == variables for f in model.equations),
        f"the variables are {', '.join(variables)}",
    )
    require(list(curve.involutions) == remaining_involutions(group), "it has each involution that remains")
    require((curve.j_formulas is None) == (model.kind == "plane"), "it has formulas for j, unless it is a plane model")
    require((curve.family_formulas is not None) == group.is_gamma1, "it has a map to (u, v) just if it is X₁(N)")
    j, size = curve.j_formulas, len(group.involutions)
    require(j is None or len(j.e4) == len(j.e6) == size, "E₄ and E₆ have one formula for each character of W")
    require(
        all(len(formulas) == len(variables) for formulas in curve.involutions.values())
        and (curve.family_formulas is None or len(curve.family_formulas) == 2),
        "each map has one formula for each coordinate",
    )
    require(model.kind == "canonical" or model.bad_primes == primes_of(group.level), "its bad primes are those of N")


def _numbered(program: Program, letter: str) -> list[str]:
    """The names of its steps that are this letter and a positive number, in the order of the numbers."""
    names = {step.name for step in program.steps if re.fullmatch(f"{letter}[1-9][0-9]*", step.name)}
    return sorted(names, key=lambda name: int(name[1:]))


def _products(group: Group, program: Program) -> dict[str, OrbitPair]:
    """The (a, b) of each orbit sum T, which is its first term S_a·S_b."""
    steps, products = {step.name: step for step in program.steps}, {}
    for name in _numbered(program, "T"):
        first = next((m for case in steps[name].cases for m in case.numerator.terms), ())
        pair = [int(factor[1:]) for factor, e in first if re.fullmatch("S[0-9]+", factor) for _ in range(e)]
        require(
            len(pair) == 2 and all(0 < 2 * k < group.level for k in pair),
            f"{name} is an orbit sum of the S_k with 0 < k < N/2",
        )
        products[name] = pair[0], pair[1]
    return products


def curve_outline(curve: Curve) -> Outline:
    """For a standard model: the definitions, eigenforms a, f, g, h, the quotients e, and the steps of its kind.

    The file says only which of the numbered steps it has, and it may have none that the coordinates do not need.
    """
    group, model, program = curve.group, curve.model, curve.program
    needed = {step.name for step in pruned(program).steps}
    defined = tuple(step for step in definitions(group.level, _products(group, program)) if step.name in needed)
    slots = [
        Slot(name, {step.name for step in defined if weight_of(step.name) == weight}, is_linear=True)
        for letter, weight in _EIGENFORMS.items()
        for name in _numbered(program, letter)
    ]
    ring = {slot.name for slot in slots}
    slots += [Slot(name, ring, is_holomorphic=True) for name in _numbered(program, "e")]
    space, (forms, functions) = {slot.name for slot in slots}, _LAST_STEPS.get(model.kind, (model.variables, ()))
    slots += [*(Slot(name, space) for name in forms), *(Slot(name, {*forms, *functions}) for name in functions)]
    return Outline(("u", "v"), defined, tuple(slot for slot in slots if slot.name in needed), model.variables)


def require_outline(curve: Curve) -> None:
    """Require that a curve has only the parts and the steps that belong to it. This proves none of their formulas."""
    require_parts(curve)
    if curve.model.kind != "plane":
        curve_outline(curve).later_steps(curve.program)
        return
    _, from_family = reduced_coordinates(curve.group.level)
    expected = CurveMap(Family.of(curve.group.level), curve.model, from_family).program
    require(curve.program == expected, "the map from (u, v) is Sutherland's")


class CurveSource(FormSource):
    """The forms S, T, U, G and H of a standard model's level, at the cusp of its series."""

    counts_poles = True

    def __init__(self, curve: Curve, space: FormSpace) -> None:
        self._group, self._space, self._invariants = curve.group, space, space.ring.invariants
        self.outline, self.characters, self.precision = curve_outline(curve), curve.group.characters, space.precision
        for name, pair in _products(curve.group, curve.program).items():
            require(self._invariants.products.get(name) == pair, f"{name} is the orbit sum of that number")
        for name in (name for letter in (*_EIGENFORMS, "e") for name in _numbered(curve.program, letter)):
            require(name in space.forms, f"the curve has a form {name}")
        used = {name for step in curve.program.steps[len(self.outline.definitions) :] for name in step.names}
        self._names = [step.name for step in self.outline.definitions if step.name in used and weight_of(step.name)]
        self._known: dict[tuple[int, int, int], dict[str, Series]] = {}

    def _series(self, combination: Formula, weight: int, exact_divisor: int, precision: int) -> Series:
        """At the cusp w_Q(∞). All the forms of a weight are found at once, since they share their S_k."""
        if (key := (weight, exact_divisor, precision)) not in self._known:
            names = [name for name in self._names if weight_of(name) == weight]
            self._known[key] = self._invariants.series(names, exact_divisor, precision)
        return combination(self._known[key])

    def _image(self, combination: Formula, weight: int, q: int) -> list[fmpq]:
        """The coefficients of f|w_Q that decide a form on Γ₀(N)."""
        length = Group(self._group.level).sturm_length(weight)
        return terms_from(self._series(combination, weight, q, length) * q ** (weight // 2), 0, length)

    def defined_form(self, combination: Formula) -> Form:
        group, weights = self._group, set(map(weight_of, combination.names))
        weight, character = weights.pop() or 0, 0
        require(weight and not weights, "a combination is of forms of one weight")
        require(weight % 2 == 0 or group.is_gamma1, "a combination is a form on Γ₀(N)")
        if not group.is_gamma1:
            plain = self._image(combination, weight, 1)
            for i, q in enumerate(prime_powers(group.level)):
                image = self._image(combination, weight, q)
                require(image in (plain, [-c for c in plain]), f"each combination is an eigenform of w{q}")
                character |= (image != plain) << i
        return Form(weight, character, self._series(combination, weight, group.base.sides, self.precision))

    def sturm_length(self, weight: int) -> int:
        return self._group.sturm_length(weight)

    def is_holomorphic(self, form: Form, denominator_weight: int) -> bool:
        """Times the denominator, its difference from a holomorphic form is an eigenform of every involution."""
        basis = map(self._space.series, self._space.basis(form.weight, form.character) if form.weight == 2 else [])
        length = self._group.finest.sturm_length(form.weight + denominator_weight)
        rows = [terms_from(f, 0, length) for f in basis]
        return bool(rows and combinations(rows, [terms_from(form.series, 0, length)])[0])
