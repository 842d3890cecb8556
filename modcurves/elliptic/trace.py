"""The trace t of an endomorphism φ of degree N, from φ² − tφ + N = 0 and |t| ≤ 2√N.

On the differential φ is a scalar, which gives t modulo p. A point of prime order m gives t modulo m. We take it from a
subgroup over F_{p²}, so that its field has degree below m, as Elkies does to count points.
"""

from collections.abc import Sequence
from math import isqrt
from typing import Any

from flint import fq_default

from modcurves import limits
from modcurves.arithmetic.primes import primes_between
from modcurves.elliptic.steps import Embedding, Step
from modcurves.elliptic.subgroups import routes
from modcurves.elliptic.twists import Curve, curve_of
from modcurves.errors import LimitError, require
from modcurves.fields.finite import Extension, roots
from modcurves.fields.polynomial_contexts import polynomials_over
from modcurves.fields.quadratic import quadratic_field
from modcurves.progress import task
from modcurves.weierstrass.equation import Weierstrass


def _point_of(p: int, curve: Curve, kernel: list[fq_default]) -> tuple[Any, Embedding]:
    """A point of the subgroup with this kernel polynomial, and the way from F_{p²} into its field."""
    field = quadratic_field(p)
    first = Extension(field.polynomials(kernel).factor()[1][0][0])
    x, z = first.root, first.up(field.z)

    def embed(c: fq_default) -> Any:
        a, b = field.pair(c)
        return z * b + a

    above = Weierstrass(*map(embed, curve))
    in_y = polynomials_over(first.field)([above.equation(x, 0 * x), above.a1 * x + above.a3, 1])
    if found := roots(in_y):
        return (x, found[0]), embed
    second = Extension(in_y)
    z = second.up(z)
    return (second.up(x), second.root), embed


def _trace_modulo(steps: Sequence[Step], degree: int, m: int, curve: Curve, kernel: list[fq_default]) -> int:
    point, embed = _point_of(steps[0].p, curve, kernel)
    above, images = Weierstrass(*map(embed, curve)), [point]
    require(above.multiply(m, point) is None, f"the point has order {m}")
    for _ in range(2):
        image = images[-1]
        for step in steps:
            image = step.image(image, embed)
        images.append(image)
    target, multiple, found = above.add(images[2], above.multiply(degree % m, point)), None, 0
    while multiple != target:
        multiple, found = above.add(multiple, images[1]), found + 1
        require(found < m, "an endomorphism is a root of a quadratic")
    return found


def endomorphism_trace(steps: Sequence[Step], degree: int) -> int:
    if degree.bit_length() > limits.MAX_ENDOMORPHISM_BITS:
        raise LimitError(
            f"the degree has {degree.bit_length()} bits, past the limit of {limits.MAX_ENDOMORPHISM_BITS} for a trace"
        )
    p, bound = steps[0].p, isqrt(4 * degree)
    field, curve = quadratic_field(p), curve_of(p, steps[0].domain)
    scale, trace, modulus = field(1), 0, 1
    for step in steps:
        scale *= step.scale
    if scale != 0:
        (trace, imaginary), modulus = field.pair(scale + field(degree) / scale), p
        require(imaginary == 0, "the trace is an integer")
    primes = (m for m in primes_between(3, limits.MAX_LEVEL) if m != p and degree % m)
    with task("the trace of an endomorphism", bound.bit_length() + 1) as report:
        while modulus <= 2 * bound:
            report(modulus.bit_length())
            if (m := next(primes, None)) is None:
                raise LimitError(f"the curve has too few subgroups of order below {limits.MAX_LEVEL} for this trace")
            if kernel := next(iter(routes.kernels(p, curve, m, 2)), None):
                residue = _trace_modulo(steps, degree, m, curve, kernel)
                trace, modulus = trace + (residue - trace) * pow(modulus, -1, m) % m * modulus, modulus * m
    trace -= modulus * (trace > bound)
    require(abs(trace) <= bound, "the trace is at most twice the root of the degree")
    return trace
