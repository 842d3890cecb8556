"""A model or a curve as a Python module that needs only the standard library."""

from dataclasses import fields, is_dataclass

from flint import fmpq, fmpq_mpoly, fmpz_mpoly, fmpz_poly, nmod_poly

from modcurves.arithmetic.functions import RationalFunction, clear_denominators
from modcurves.arithmetic.program import Formula, Quotient, Step
from modcurves.curves.curve import Curve
from modcurves.exports.objects import MOST_TERMS, Exhibit, Space
from modcurves.exports.rendering import render
from modcurves.files.layout import PYTHON, layout
from modcurves.sharing import uncopied
from modcurves.tower.model import Tower


def _plain(value: object) -> object:
    """Dicts, tuples, names and integers only."""
    if value is None or isinstance(value, (int, str)):
        return value
    if isinstance(value, fmpq):
        return value.p, value.q
    if isinstance(value, fmpq_mpoly):
        value = RationalFunction.of(*clear_denominators(value))
    if isinstance(value, RationalFunction):
        parts = {"numerator": value.numerator.to_dict(), "denominator": value.denominator.to_dict()}
        return {"variables": value.variables} | parts
    if isinstance(value, fmpz_mpoly):
        return {"variables": tuple(value.context().names()), "numerator": value.to_dict()}
    if isinstance(value, fmpz_poly | nmod_poly):
        return tuple(map(int, value.coeffs()))
    if isinstance(value, Formula):
        return value.terms
    if isinstance(value, Quotient):
        return value.numerator.terms, value.denominator.terms
    if isinstance(value, Step):
        return value.name, *map(_plain, value.cases)
    if is_dataclass(value):
        return {f.name.removeprefix("saved_"): _plain(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, dict):
        return {key: _plain(value[key]) for key in sorted(value)}
    return tuple(map(_plain, value)) if isinstance(value, tuple) else value


def python_module(tower: Tower) -> bytes:
    classical = tower.saved_classical
    half = None if classical is None else {m: c for m, c in classical.terms() if m[0] >= m[1]}
    constants = {
        name: layout(_plain(value), PYTHON)
        for name, value in {
            "x1": tower.x1,
            "x0": tower.x0,
            "x0_plus": tower.x0_plus,
            "atkin": tower.atkin,
            "diagonal": tower.saved_diagonal,
            "plus": tower.saved_supersingular_plus,
        }.items()
    }
    arguments = ", ".join(["y", *(f"z{i}" for i in range(1, len(tower.x0_plus.generators)))])
    return render(
        "model.py.j2", ell=tower.ell, arguments=arguments, classical_half=layout(half, PYTHON), **constants
    ).encode()


def _for_limits(space: Space, plane: Space | None = None) -> dict[str, object]:
    """How a curve's points are written, as the module spells it."""
    point = ", ".join(space.point_variables)
    equations = ", ".join(map(str, space.closure if space.weights else ())).replace("^", "**")
    closure = f"lambda {point}: [{equations}]" if space.weights else "_function(EQUATIONS)"
    return {
        "arguments": ", ".join(space.model.variables),
        "point": point,
        "parameters": point + "=1" * bool(space.weights),
        "weights": space.point_weights,
        "bad_primes": list(space.model.bad_primes),
        "closure": closure,
        "level_primes": plane and list(plane.model.bad_primes),
        "family": plane and ", ".join(map(str, plane.family)),
        "most_terms": MOST_TERMS,
    }


def curve_module(curve: Curve) -> bytes:
    model, exhibit = curve.model, Exhibit(curve)
    cusps = tuple(
        {"width": cusp.width, "field": uncopied(cusp, "field").polynomial.numer(), "coordinates": cusp.coefficients()}
        for cusp in curve.cusps
    )
    constants = {
        "variables": model.variables,
        "equations": model.equations,
        "cusps": cusps,
        "involutions": curve.involutions,
        "to_family": curve.family_formulas,
        "from_x1": None if exhibit.subgroup else curve.program,
        "generators": exhibit.subgroup and exhibit.subgroup.generators,
        "j_map": curve.j_map.program,
    }
    facts = {"name": model.name, "level": curve.group.level, "genus": model.genus, "kind": model.kind}
    spelled = {name: layout(_plain(value), PYTHON) for name, value in constants.items()}
    return render("curve.py.j2", **facts, **spelled, **_for_limits(*exhibit.spaces)).encode()
