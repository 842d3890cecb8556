"""A tower or a curve in the languages of Sage, Magma, PARI/GP and LaTeX."""

from collections.abc import Sequence

from modcurves.arithmetic.program import Program
from modcurves.errors import InputError
from modcurves.exports import latex
from modcurves.exports.guards import guarded
from modcurves.exports.objects import MOST_TERMS, Exhibit
from modcurves.exports.parts import parts
from modcurves.exports.rendering import render
from modcurves.exports.spelling import GP, Magma, Sage, polynomials_in
from modcurves.tower.model import Tower
from modcurves.validation import brief

SYSTEMS = ("sage", "magma", "gp", "latex", "latex-full")


def as_system(value: object) -> str:
    """`value` as one of `SYSTEMS`."""
    if not isinstance(value, str) or value not in SYSTEMS:
        raise InputError(f"the system must be sage, magma, gp, latex or latex-full, not {brief(value)}")
    return value


def export(system: str, exhibits: Sequence[Exhibit], tower: Tower | None = None) -> str:
    """Source text for one of `SYSTEMS`: what the tower stores, if there is one, and the curves."""
    if system.startswith("latex"):
        return latex.page(exhibits, tower, full=system == "latex-full").document()
    stored = parts(tower) if tower else []
    rings = [f.context().names() for part in stored for f in polynomials_in(part.value)]
    return render(
        f"model.{system}.j2",
        tower=tower,
        entries=[(part, isinstance(part.value, Program)) for part in stored],
        exhibits=exhibits,
        rings=dict.fromkeys([*rings, *([tower.x0.coordinates] if tower else [])]),
        guarded=guarded,
        most_terms=MOST_TERMS,
        spell={"sage": Sage, "magma": Magma, "gp": GP}[system](),
    )
