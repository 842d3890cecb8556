"""The proof of rank 0, and the points that follow, against PARI."""

from random import Random

import pytest
from flint import fmpq
from oracles import pari

from modcurves.elliptic import rank
from modcurves.errors import ProofError
from modcurves.weierstrass.equation import Weierstrass


def over_q(coefficients):
    return Weierstrass(*map(fmpq, coefficients))


def seeded_curves(count):
    generator = Random(0)
    while count:
        a4, a6 = (generator.choice([1, 3, 4, 9, 27]) * generator.randint(-9, 9) for _ in range(2))
        curve = [generator.randint(0, 1), generator.randint(-1, 1), generator.randint(0, 1), a4, a6]
        if over_q(curve).discriminant and pari(f"ellglobalred(ellinit({curve}))[1]") < 10**4:
            count -= 1
            yield curve


def test_the_rank_and_the_torsion():
    """The first has rank 2, and so the sign of rank 0. The next have Z/2 × Z/8, Z/12, Z/9 and a model not minimal."""
    special = [0, 1, 1, -2, 0], [1, 0, 0, -1070, 7812], [1, -1, 1, -122, 1721], [1, -1, 1, -14, 29], [0, 0, 0, 0, 6**6]
    for curve in (*special, *seeded_curves(40)):
        order, torsion = (pari(f"{f}(ellinit({curve}))[1]") for f in ("ellanalyticrank", "elltors"))
        points = rank.all_affine_points(over_q(curve))
        assert (None if points is None else len(set(points)) + 1) == (None if order else torsion)


def test_a_wrong_conductor_is_noticed(monkeypatch):
    monkeypatch.setattr(rank, "_possible_conductors", lambda curve: [37 * 37])
    with pytest.raises(ProofError, match="functional equation"):
        rank.has_rank_zero(over_q([0, 0, 1, -1, 0]))
