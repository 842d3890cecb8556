"""The isomorphisms over Q between canonical curves, which are linear.

Where both curves have good reduction, an isomorphism over Q reduces to one over F_p, and no two to the same: the scheme
of isomorphisms is finite and unramified (Deligne and Mumford). So a prime with none proves that there is none, and the
order of the group of automorphisms over Q divides that over each F_p. The same holds over Q_p, so the reduction of an
irrational isomorphism is that of no rational one.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from math import gcd

from flint import fmpz_mat, fmpz_mpoly, nmod_mat

from modcurves.arithmetic.ideals import ideal_degrees
from modcurves.arithmetic.primes import primes_between
from modcurves.errors import InputError, MethodError, require
from modcurves.matching.frames import isomorphisms_modulo
from modcurves.matching.lifting import CanonicalIdeal, is_quadratic, lifted, primitive_inverse, primitive_matrix
from modcurves.matching.reduction import SmoothReduction, least_prime, smooth_reduction

_PRIMES_COMPARED = 24  # before we give up. What one class of Frobenius elements in 6 shows is then missed once in 80.
_BAD_PRIMES = 12  # in a row, after which each prime tried is half as large again, up to …
_LARGEST_PRIME = 2**12  # … this, since the cost grows with the prime
_QUICK_PRIMES = 6  # at which two failures end the lifting: a later prime may have no automorphism to spare
_LIFTS = 4  # primes at which we lift, each time to twice as many bits
_QUADRATIC_FACTOR = 2  # times the bits for a rational matrix, to see a quadratic one. No proof rests on it.


class CanonicalCurve:
    """Forms in g variables that should generate the ideal of a canonical curve, with their reductions so far."""

    def __init__(self, equations: Sequence[fmpz_mpoly]) -> None:
        self.equations, self.genus = equations, equations[0].context().nvars()
        #: Those of the degrees that generate such an ideal.
        self.generators = [f for f in equations if f.total_degree() in ideal_degrees(self.genus)]
        self._reductions: dict[int, SmoothReduction | None] = {}

    def modulo(self, p: int) -> SmoothReduction | None:
        if p not in self._reductions:
            self._reductions[p] = smooth_reduction(self.generators, p)
        return self._reductions[p]

    def reductions(self) -> Iterator[SmoothReduction]:
        """At rising primes. It ends where they keep failing."""
        failures, least = 0, 0
        for p in primes_between(least_prime(self.genus), _LARGEST_PRIME):
            if p >= least and (found := self.modulo(p)):
                failures = 0
                yield found
            elif p >= least and (failures := failures + 1) >= _BAD_PRIMES:
                least = p + p // 2

    @property
    def bits(self) -> int:
        """A first guess at the precision that shows an isomorphism. No proof rests on it."""
        return 48 + 3 * max(c.bit_length() for f in self.generators for c in f.coeffs())


def _key(matrix: nmod_mat) -> tuple[int, ...]:
    entries = matrix.entries()
    scale = 1 / next(c for c in entries if c != 0)
    return tuple(int(c * scale) for c in entries)


def _generated(generators: Sequence[fmpz_mat]) -> list[fmpz_mat]:
    """The finite group that they generate in PGL."""
    group = list(generators[:1])
    seen = {tuple(group[0].entries())}
    for element in group:
        for product in (primitive_matrix(element * generator) for generator in generators):
            if (key := tuple(product.entries())) not in seen:
                seen.add(key)
                group.append(product)
    return group


def _prime_with_no_other(
    theirs: CanonicalCurve, ours: CanonicalCurve, seen: Sequence[Sequence[nmod_mat]], group: Sequence[fmpz_mat] = ()
) -> int | None:
    """One at which each isomorphism that was `seen` is in the group, or reduces from one that is not over Q.

    Counting fails where every prime splits in one of several fields, over each of which there are more.
    """
    ideal, bits = CanonicalIdeal(ours.generators), _QUADRATIC_FACTOR * (theirs.bits + ours.bits)
    for candidates in sorted(seen, key=len)[:_LIFTS]:
        p = int(candidates[0].modulus())
        reduced = [nmod_mat(element, p) for element in group]
        settled = set(map(_key, reduced))
        for candidate in (each for each in candidates if _key(each) not in settled):
            if not is_quadratic(theirs.generators, ideal, candidate, bits):
                break
            settled.update(_key(element * candidate) for element in reduced)
        else:
            return p
    return None


def linear_automorphisms(curve: CanonicalCurve) -> list[fmpz_mat]:
    """Every automorphism over Q, with the identity first. It raises `MethodError` if it cannot prove that they are all.

    >>> from modcurves.arithmetic.functions import integer_ring
    >>> x, y, z = integer_ring("x", "y", "z").gens()
    >>> len(linear_automorphisms(CanonicalCurve([x**3 * y + y**3 * z + z**3 * x])))    # of 168 over C
    3
    """
    g, ideal = curve.genus, CanonicalIdeal(curve.generators)
    generators = [fmpz_mat([[int(i == k) for k in range(g)] for i in range(g)])]
    group, bound, lifts, seen = generators[:], 0, 0, []
    for index, reduction in enumerate(islice(curve.reductions(), _PRIMES_COMPARED)):
        if (candidates := isomorphisms_modulo(reduction, reduction)) is None:
            continue
        p, bound, is_thorough = reduction.ring.p, gcd(bound, len(candidates)), index >= _QUICK_PRIMES
        tried, failures = {_key(nmod_mat(element, p)) for element in group}, 0
        for candidate in candidates if lifts < _LIFTS else ():
            if len(group) < bound and (is_thorough or failures < 2) and _key(candidate) not in tried:
                if (found := lifted(curve.generators, ideal, candidate, curve.bits << lifts)) is None:
                    failures += 1
                else:
                    generators.append(found)
                    group = _generated(generators)
                reduced = [nmod_mat(element, p) for element in group]
                tried |= {_key(each) for element in reduced for each in (element, element * candidate)}
        lifts += is_thorough
        require(bound and bound % len(group) == 0, "the automorphisms over Q are a subgroup of those modulo p")
        if len(group) == bound:
            return group
        seen.append(candidates)
    if _prime_with_no_other(curve, curve, seen, group):
        return group
    raise MethodError(
        f"cannot decide whether the curve has more automorphisms over Q than the {len(group)} found: "
        f"modulo primes, their number is only shown to divide {bound}"
    )


def linear_isomorphism(theirs: CanonicalCurve, ours: CanonicalCurve) -> fmpz_mat | str:
    """The matrix of one isomorphism over Q from their curve to ours, or else the reason that there is none.

    Their equations lie in our ideal by an exact check. They generate it, since modulo p they leave no larger a ring.
    """
    ideal, lifts, seen = CanonicalIdeal(ours.generators), 0, []
    for reduction in islice(theirs.reductions(), _PRIMES_COMPARED):
        other = ours.modulo(p := reduction.ring.p)
        if other is None or (candidates := isomorphisms_modulo(other, reduction)) is None:
            continue
        if not candidates:
            return f"both curves have good reduction at {p}, and they are not isomorphic over F_{p}"
        for candidate in candidates if lifts < _LIFTS else ():
            if (found := lifted(theirs.generators, ideal, candidate, (theirs.bits + ours.bits) << lifts)) is None:
                continue
            if not ideal.holds([f for f in theirs.equations if f not in theirs.generators], found):
                raise InputError("an equation of higher degree does not vanish on the curve that the others cut out")
            return primitive_inverse(found)
        lifts += 1
        seen.append(candidates)
    if prime := _prime_with_no_other(theirs, ours, seen):
        return f"each isomorphism over F_{prime} is the reduction of one that needs a quadratic field"
    raise MethodError(
        "cannot decide: the curves are isomorphic modulo every prime tried at which both are smooth, "
        "but no isomorphism over Q was found"
    )
