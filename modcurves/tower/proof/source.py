"""The steps of a tower's map from X₁(ℓ), and the forms that it starts from.

Every name in the map is a Fricke eigenform with no pole off the cusps. Such a form of weight k
has k(ℓ + 1)/24 more zeros than poles on X₀(ℓ)⁺, so it is 0 once its series vanishes past that power
of q. In weight 0 that is q⁰: a function with no pole and one zero.
"""

from modcurves.arithmetic.program import Formula, Program
from modcurves.arithmetic.qexpansions import eta_product
from modcurves.errors import require
from modcurves.forms.algebra import Form, FormAlgebra
from modcurves.forms.outline import Outline, Slot
from modcurves.forms.reading import FormSource
from modcurves.tower.coordinates import series_precision
from modcurves.tower.invariants import PLUS, eta_character, invariant_forms, invariant_steps, sturm_length
from modcurves.tower.model import Tower


def product_indices(program: Program) -> list[int]:
    """The n of its steps T_n."""
    return [int(step.name[1:]) for step in program.steps if step.name[0] == "T" and step.name[1:].isdecimal()]


def tower_outline(tower: Tower) -> Outline:
    """The invariants, and then f0, f1, …, H, y, z1, … and w. The file says only which T_n and how many f and z."""
    program, generators = tower.x1.to_x0, tower.x0_plus.generators
    require(generators == ("y", *(f"z{i}" for i in range(1, len(generators)))), "the generators are y, z1, …")
    indices = product_indices(program)
    require(
        indices == sorted(set(indices)) and all(0 < 2 * n <= tower.ell for n in indices),
        "the T_n are in order, and have 0 < n ≤ ℓ/2",
    )
    echelon = [f"f{i}" for i in range(sum(step.name[0] == "f" for step in program.steps))]
    products, ring = {f"T{n}" for n in indices}, {*echelon, "E4p", "E4m", "E6p", "E6m"}
    # A coordinate has a formula over H, and perhaps one over a power of an f. The last for w is in j − j′.
    slots = (
        *(Slot(name, products, is_linear=True) for name in echelon),
        Slot("H", ring),
        *(Slot(name, ring | {"H"}, cases=2) for name in generators),
        Slot("w", ring | {"H", "Jm", *generators}, cases=3),
    )
    definitions = tuple(invariant_steps(tower.ell, indices).steps)
    return Outline(("u", "v"), definitions, slots, (*generators, "w", "j", "j_isogenous"))


def require_outline(tower: Tower) -> None:
    """Require that the map from X₁(ℓ) has only the steps that belong to it. This proves none of their formulas."""
    tower_outline(tower).later_steps(tower.x1.to_x0)
    require(
        tower.x1.to_x0_expanded.keys() <= {*tower.x0_plus.generators, "w", "t"},
        "only coordinates have expanded formulas",
    )


class TowerSource(FormSource):
    """The invariants of `tower.invariants`, on X₀(ℓ)⁺."""

    characters = (PLUS,)
    counts_poles = False

    def __init__(self, tower: Tower) -> None:
        self.ell, self.outline, self.precision = tower.ell, tower_outline(tower), series_precision(tower.ell)
        self.invariants = invariant_forms(self.ell, product_indices(tower.x1.to_x0), self.precision)
        self._defined = FormAlgebra(self.invariants, self.precision)

    def defined_form(self, combination: Formula) -> Form:
        return self._defined.form(combination)

    def sturm_length(self, weight: int) -> int:
        return sturm_length(self.ell, weight)

    def has_no_zero(self, form: Form) -> bool:
        """Whether the form is a non-zero multiple of (η(τ)η(ℓτ))^weight, which in weight 0 is a constant."""
        if form.weight < 0 or form.weight * (self.ell + 1) % 24 or form.character != eta_character(form.weight):
            return False
        difference = form.series - eta_product(self.ell, form.weight, self.precision) * form.series.unit[0]
        return bool(form.series.length) and difference.vanishes_through(self.sturm_length(form.weight) - 1)
