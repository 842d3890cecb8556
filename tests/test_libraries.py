"""What the code assumes of its libraries. docs/architecture.md lists the assumptions."""

import flint
import numpy as np
import pytest
from flint import fmpz, fmpz_mat, fmpz_poly, fq_default_ctx, nmod
from flint.utils.flint_exceptions import DomainError
from helpers import ROOT, python
from numba import njit
from scipy.sparse import csr_array

import modcurves as mc
from modcurves.arithmetic.functions import divide, integer_ring


def test_flint_divides_exactly_or_raises():
    x, y = integer_ring("x", "y").gens()
    with pytest.raises(DomainError):
        _ = (x + 1) / y


@pytest.mark.parametrize("zero", [nmod(0, 7), fq_default_ctx(7, 2)(0), flint.fmpz_mod_ctx(7)(0)])
def test_nothing_is_divided_by_zero_not_even_zero(zero):
    for numerator in (zero, zero + 1):
        for denominator in (zero, 7):
            with pytest.raises(ZeroDivisionError):
                divide(numerator, denominator)


def test_flint_shares_contexts_and_orders_terms():
    assert integer_ring("x", "y") is integer_ring("x", "y")
    x, y = integer_ring("x", "y").gens()
    assert (y**3 + x + 1).monoms() == [(1, 0), (0, 3), (0, 0)]


def test_flint_has_no_limit_on_digits_and_takes_an_empty_matrix():
    assert len(str(fmpz("9" * 5000))) == 5000
    assert fmpz_mat([]).charpoly() == 1


def test_flint_gives_ring_class_polynomials_at_any_discriminant():
    assert fmpz_poly.hilbert_class_poly(-12) == fmpz_poly([-54000, 1])


def test_we_change_none_of_flints_globals():
    before = flint.ctx.prec, flint.ctx.cap
    mc.build_model(5).verify()
    mc.class_polynomial_by_crt(-23)
    assert (flint.ctx.prec, flint.ctx.cap) == before


def test_numba_widens_32_bit_operands_and_can_do_without_its_runtime():
    top = np.uint32(2**32 - 1)
    assert njit(lambda x, y: (x * y, np.uint32(x + y)), _nrt=False)(top, top) == ((2**32 - 1) ** 2, 2**32 - 2)
    with pytest.raises(Exception, match="NRT"):
        njit(lambda n: np.zeros(n), _nrt=False)(3)


def test_blas_multiplies_integers_below_2_to_the_53_exactly():
    left, right = np.random.default_rng(0).integers(-(2**22), 2**22, (2, 8, 143, 143))
    assert np.array_equal((left.astype(float) @ right.astype(float)).astype(np.int64), left @ right)


def test_scipy_multiplies_sparse_integers_exactly():
    assert (csr_array([[1, 2]]) @ np.array([[2**61 + 1], [2**61 - 1]])).tolist() == [[3 * 2**61 - 1]]


def test_a_polynomial_over_a_finite_field_may_be_garbage_in_a_cycle():
    """With a context of FLINT's own making, the same code kills the process. So no other module may make one."""
    code = """
import gc, flint
from modcurves.arithmetic import polynomial_contexts as contexts
def litter():
    ring, cycle = contexts.polynomials_over(flint.fq_default_ctx(5, 5, fq_type="FQ_NMOD")), []
    cycle += [cycle, ring([1, 2, 3])]
for _ in range(300):
    litter()
    gc.collect(0)
litter()
print(len(contexts._contexts))
"""
    assert int(python(code)) < 100
    makers = [path.name for path in (ROOT / "modcurves").rglob("*.py") if "fq_default_poly_ctx(" in path.read_text()]
    assert makers == ["polynomial_contexts.py"]
