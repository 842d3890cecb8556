"""Newton's identities, against polynomials with known roots."""

from functools import partial
from itertools import islice
from math import prod
from operator import truediv
from random import Random

import pytest
from flint import fmpq, fmpz_poly

from modcurves.arithmetic.newton import convolution, from_power_sums, integers_from_power_sums, power_sums
from modcurves.errors import ProofError
from modcurves.polynomials.power_sums import residue_ring, series_from_power_sums, working_modulus


def example(degree):
    """A monic polynomial, and more power sums of its roots than its degree."""
    roots = Random(degree).choices(range(-20, 21), k=degree)
    monic = prod((fmpz_poly([-x, 1]) for x in roots), start=fmpz_poly([1]))
    return monic.coeffs(), [sum(x**k for x in roots) for k in range(degree + 4)]


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 10, 33])
def test_both_directions_agree_with_the_roots(degree):
    monic, sums = example(degree)
    assert list(islice(power_sums(monic), len(sums))) == sums
    assert integers_from_power_sums(sums[1:], "the roots are integers") == [*monic[::-1], 0, 0, 0]
    assert from_power_sums(sums[1:-3], fmpq(1), partial(convolution, start=fmpq(0)), truediv) == monic[::-1]


def test_a_division_over_z_must_be_exact():
    with pytest.raises(ProofError, match="the roots are integral"):
        integers_from_power_sums([1, 2], "the roots are integral")


@pytest.mark.parametrize("p", [2, 3, 5, 101])
@pytest.mark.parametrize("degree", [1, 4, 27, 33])
def test_spare_digits_allow_division_by_p(degree, p):
    (monic, sums), modulus = example(degree), working_modulus(degree, p)
    found = series_from_power_sums([residue_ring(modulus)([s]) for s in sums[:-3]], 1, p, modulus)
    assert [int(c[0]) % p for c in found] == [c % p for c in monic[::-1]]
