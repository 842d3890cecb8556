"""Gathers the claims about a tower, and attempts each."""

from collections.abc import Iterator

from modcurves.checks import Check, attempt
from modcurves.progress import track
from modcurves.tower.model import Tower
from modcurves.tower.proof import conventions, curves, points, polynomials, x1
from modcurves.tower.proof.context import ProofContext


def prove(tower: Tower) -> Iterator[Check]:
    """Check every part of a model. It is proven if every check passes."""
    context = ProofContext(tower)
    claims = [item for part in (x1, curves, conventions, polynomials, points) for item in part.claims(context)]
    for claim, test in track(claims, f"level {tower.ell}: the proof"):
        yield attempt(claim, test)
