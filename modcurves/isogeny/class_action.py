"""The action of ideal classes on the supersingular Montgomery curves over F_p, as in CSIDH.

(Castryck, Lange, Martindale, Panny and Renes, CSIDH: an efficient post-quantum commutative group action.) A prime
ℓ | p + 1 splits as (ℓ, π − 1)(ℓ, π + 1). The first factor kills the points of order ℓ over F_p, and the second those of
the twist. Both have their X in F_p, so a random X serves every prime that still has to go in its direction.
"""

from collections.abc import Mapping
from math import prod
from random import Random

from modcurves import limits
from modcurves.arithmetic.primes import kronecker, primes_between
from modcurves.elliptic.curve import elliptic_curve
from modcurves.elliptic.from_kernel import Descent
from modcurves.elliptic.montgomery import changes_at, montgomery_equation
from modcurves.elliptic.supersingular import walks_forever
from modcurves.elliptic.twists import changed
from modcurves.errors import InputError, LimitError
from modcurves.fields.context import Value
from modcurves.fields.field import Field
from modcurves.fields.prime import prime_field
from modcurves.notation.foreign.common import Foreign, is_a
from modcurves.notation.lists import is_written_curve
from modcurves.progress import task
from modcurves.validation import Integer, as_integer, as_ordered, as_prime, brief

_LISTED_BELOW = 10**5  # the primes that a plain list of exponents stands for


def _as_exponents(p: int, exponents: Foreign) -> dict[int, int]:
    if isinstance(exponents, Mapping):
        pairs = [(as_prime(ell, "a degree", limits.MAX_KERNEL_PRIME, "a kernel"), e) for ell, e in exponents.items()]
    else:
        primes = [ell for ell in primes_between(3, _LISTED_BELOW) if (p + 1) % ell == 0]
        given = as_ordered(list(exponents) if is_a(exponents, "FreeModuleElement") else exponents, 10**4)
        if len(given) != len(primes):
            raise InputError(
                f"a list of exponents has one for each odd prime of p + 1, {brief(primes)}, not {brief(exponents)}; "
                "or give a dict such as {3: 1, 5: -2}"
            )
        pairs = list(zip(primes, given, strict=True))
    found = dict[int, int]()
    for ell, exponent in pairs:
        if ell == 2 or (p + 1) % ell:
            raise InputError(f"a degree must be an odd prime that divides p + 1, and {brief(ell)} is not")
        found[ell] = found.get(ell, 0) + as_integer(exponent, f"the exponent of {ell}")
    if (total := sum(map(abs, found.values()))) > limits.MAX_WALK_LENGTH:
        raise LimitError(f"the action has {brief(total)} steps, past the limit of {limits.MAX_WALK_LENGTH}")
    return found


def _as_coefficient(field: Field, value: object) -> Value:
    if not is_written_curve(value):
        return field.element(value, "A")
    curve = elliptic_curve(value, field)
    if curve.field != field or curve.montgomery_a is None:
        raise InputError(f"{brief(curve)} is not y^2 = x^3 + A*x^2 + x over F_p; `to_montgomery` gives that form")
    return curve.montgomery_a.bare


def class_group_action(p: Integer, A: object, exponents: object) -> int:
    """The A of the curve to which Π (ℓ, π − 1)^e takes the supersingular y² = x³ + Ax² + x over F_p, for p ≡ 3 mod 4.

    That curve may stand for its A. The exponents are a dict by odd primes ℓ that divide p + 1, or a list for all of
    those in order. A positive one takes the kernel with points over F_p. The result is from 0 to p − 1, and its point
    (0, 0) is the image of (0, 0), which matters only for p ≡ 7 mod 8. It does not run in constant time.

    >>> class_group_action(419, 0, {3: 1}), class_group_action(419, 158, {3: -1})
    (158, 0)
    """
    if (prime := as_prime(p, "p")) % 4 != 3:
        raise InputError(f"Montgomery's A names a class only for p ≡ 3 mod 4, and p is {brief(prime)}")
    field, left = prime_field(prime), _as_exponents(prime, exponents)
    curve = montgomery_equation(field, _as_coefficient(field, A))
    if curve.discriminant == 0 or not walks_forever(prime, (int(curve.j), 0)):
        kind = "singular" if curve.discriminant == 0 else "ordinary"
        raise InputError(f"the curve with A = {brief(int(curve.a2))} is {kind}, and must be supersingular")
    generator, total = Random(0), sum(map(abs, left.values()))
    descent = Descent(field, curve, [field.zero])
    with task("the action", total) as report:
        while any(left.values()):
            x = field.random_element(generator)
            sign = kronecker(int(descent.line.cubic(x)), prime)
            if primes := sorted(ell for ell, exponent in left.items() if sign * exponent > 0):
                descent.divide_by(descent.line.multiply((prime + 1) // prod(primes), x), primes)
            while descent.steps:
                left[descent.steps.pop().degree] -= sign
            report(total - sum(map(abs, left.values())))
    (change,) = changes_at(field, descent.line.curve, descent.carried[0])
    return int(changed(descent.line.curve, change).a2)
