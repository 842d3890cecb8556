"""The one pipeline from the Tate normal form to the whole tower, at every prime level."""

from dataclasses import replace

from flint import fmpz_mpoly

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.genus import genus_x1
from modcurves.arithmetic.program import Program
from modcurves.arithmetic.series import Series
from modcurves.fields.context import Value
from modcurves.forms import tate
from modcurves.memory import require_memory
from modcurves.progress import task
from modcurves.tower.coordinates import derive_coordinates
from modcurves.tower.expansions import Expansions
from modcurves.tower.shortening import series_length, short_formula
from modcurves.tower.x0 import X0, derive_x0
from modcurves.tower.x0_plus import X0Plus, atkin_polynomial, derive_x0_plus
from modcurves.tower.x1 import X1, derive_x1, expanded_equation

#: Past this genus of X₁(ℓ), from level 19 on, the expanded map to X₀(ℓ) takes more than a page.
EXPANDED_GENUS = 5


def derive_tower(ell: int) -> tuple[X1, X0, X0Plus, fmpz_mpoly]:
    """X₁(ℓ), X₀(ℓ), X₀(ℓ)⁺ and R_ℓ, from no stored coefficient."""
    # Measured, with saving the model: 110 MB at level 503, 180 MB at 587 and 1.15 GB at 997.
    require_memory(13 * ell**3 // 10 + 4 * 10**6, f"the tower at level {ell}")
    with task(f"level {ell}: the tower", 5) as report:
        coordinates = derive_coordinates(ell)
        report(1)
        generators = dict(coordinates.series)
        w = generators.pop("w")
        expansions = Expansions(generators)
        x0_plus = derive_x0_plus(ell, expansions)
        report(2)
        x0, w_case = derive_x0(x0_plus, expansions, w)
        report(3)
        *steps, last = coordinates.program.steps
        program = replace(coordinates.program, steps=(*steps, replace(last, cases=(*last.cases, w_case))))
        expanded = _expanded_map(ell, program, x0) if genus_x1(ell) <= EXPANDED_GENUS else {}
        x1 = derive_x1(ell, program, expanded, expand=x0_plus.genus == 0)
        report(4)
        return x1, x0, x0_plus, atkin_polynomial(x0_plus)


def pullback_degree(ell: int, function: Series) -> int:
    """The most poles on X₁(ℓ) of a coordinate of X₀(ℓ): its pole order, at each of the ℓ − 1 cusps."""
    return -function.valuation * (ell - 1)


def coordinate_values(ell: int, program: Program, x0: X0) -> dict[str, Value]:
    """The coordinates of X₀(ℓ), and t, by running the map: on u and v for ℓ = 2, 3, else on their series."""
    point = RationalFunction.gens("u", "v") if ell < 5 else tate.branch(ell, series_length(ell))
    values = dict(zip(x0.coordinates, program(*point), strict=False))
    return values | ({"t": x0.hauptmodul.t(*values.values())} if x0.hauptmodul else {})


def _expanded_map(ell: int, program: Program, x0: X0) -> dict[str, RationalFunction]:
    values = coordinate_values(ell, program, x0)
    if ell < 5:
        return values
    branch, equation = tate.branch(ell, series_length(ell)), expanded_equation(ell)
    return {name: short_formula(f, pullback_degree(ell, f), branch, equation) for name, f in values.items()}
