"""The subgroups of odd prime order ℓ over any finite field, as factors of the division polynomial.

Its degree is about ℓ²/2, so this is the slowest route. It needs no count of points and divides by no integer.
"""

from collections.abc import Iterator

from modcurves.elliptic.twists import Equation
from modcurves.errors import require
from modcurves.fields.context import Value
from modcurves.fields.finite import FiniteField
from modcurves.memory import require_memory
from modcurves.progress import track
from modcurves.weierstrass.division import DivisionValues


def kernels_by_factoring(field: FiniteField, curve: Equation, ell: int) -> Iterator[list[Value]]:
    p, half = field.characteristic, ell // 2
    # The division polynomials up to ℓ/2 have ℓ³/48 coefficients in all.
    words = field.degree * (p.bit_length() // 64 + 1)
    require_memory((ell**3 // 48 + 20 * ell**2) * (64 + 32 * words), f"the {ell}-torsion")
    values = DivisionValues(curve, x := field.ring([0, 1]))
    torsion = field.monic(values(ell))
    if ell == p:  # it is the p-th power of the kernel polynomial, or for a supersingular curve 1
        yield from [[field.frobenius(c, -1) for c in torsion.coeffs()[::p]]] if torsion.degree() else []
        return
    frobenius, product = x.pow_mod(field.size, torsion), field.ring([1])
    for k in track(range(1, half + 1), "the eigenvalues of Frobenius"):
        numerator, denominator = values.multiple(k)
        product = product * (frobenius * denominator - numerator) % torsion
    waiting = field.factors_of(torsion.gcd(product))
    while waiting:
        larger, embedding, root = field.extended_by(waiting[0])
        at_root = DivisionValues(curve.mapped(embedding.up), root.bare)
        kernel = embedding.down(
            larger.with_roots([a / b for a, b in map(at_root.multiple, range(1, half + 1))]).coeffs()
        )
        require(kernel, "Frobenius keeps the subgroup of an eigenvector")
        yield kernel or []
        waiting = [factor for factor in waiting if not (field.ring(kernel or []) % factor).is_zero()]
