"""The series of orbit sums, against their definition summed over a listed group in floats."""

import cmath
from random import Random

import numpy as np
import pytest

import modcurves as mc
from modcurves.curves.names import parse_name
from modcurves.forms.orbit_sums import OrbitSum
from modcurves.subgroups.matrices import determinant, times


def root(k, n):
    return cmath.exp(2j * cmath.pi * k / n)


def weight_one(a, b, n, length):
    """2M·E_α."""
    series = np.zeros(length, complex)
    series[0] = 1 / 2 - a / n if a else (1 + root(b, n)) / (2 - 2 * root(b, n))
    for m in range(1, length):
        for k in range(1, (length - 1) // m + 1):
            series[m * k] += (m % n == a) * root(b * k, n) - (-m % n == a) * root(-b * k, n)
    return 2 * n * series


@pytest.mark.parametrize(
    "name", ["7B", "XDelta(9;8)", "Xns+(5)", "Xsp+(4)", "3B x 2Cn", "XH(8;[1,2,0,5],[3,3,2,1],[3,4,6,1],[7,0,4,3])"]
)
@pytest.mark.parametrize("count", [2, 4])
def test_the_series_are_those_of_the_definition(name, count):
    group, generator = parse_name(name), Random(name)
    source, cusps, n = group.source, group.all_cusps, group.level
    m, sums = (
        source.torsion,
        [OrbitSum(source.random_vectors(count, generator), generator.randrange(n)) for _ in range(3)],
    )
    found = source.series(sums, cusps, [3] * len(cusps.orbits), source.geometry)
    repeats = group.subgroup.order // source.size
    for (vectors, twist), series in zip(sums, found, strict=True):
        for orbit, part in zip(cusps.orbits, series.parts, strict=True):
            step = m // orbit.width
            factors = {v: weight_one(*v, m, 2 * step + 1) for v in source.vectors}
            total = np.zeros(2 * step + 1, complex)
            for a, b, c, d in (times(orbit.matrix, h, n) for h in group.subgroup._chain):
                term = [root(twist * determinant((a, b, c, d), n), n)]
                for x, y in vectors:
                    term = np.convolve(term, factors[(a * x + b * y) % m, (c * x + d * y) % m])[: len(total)]
                total += term
            exact = [
                sum(int(c) * root(k, orbit.conductor) for k, c in enumerate(part.coefficient(i).coeffs()))
                for i in range(3)
            ]
            assert np.allclose(total[::step] / repeats, exact, rtol=1e-9, atol=0.01)


def test_a_large_group_is_summed_over_short_orbits():
    X = mc.build_curve("XDelta(64;3,5)")
    assert X._curve.group.source.size > 2**14 and all(check.passed for check in X.verify())
    assert [len(X.points_over(p)) for p in (3, 5)] == [mc.modular_curve("X0(64)").count_points(p) for p in (3, 5)]
