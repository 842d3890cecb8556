"""The modular forms on X_H: sums over H of products of the slopes through torsion points.

For α = (a, b) modulo M, the point q^(a/M)·ζ^b of the Tate curve has a form E_α of weight 1, and E_α + E_β − E_(α+β) is
the slope of the line through two such points, up to one factor. For M ≥ 3 their products span every weight from 2 on
(Khuri-Makdisi, Moduli interpretation of Eisenstein series). At M = 2 the forms ℘_α, of weight 2, take their place.

At the coset gH, a sum is Σ ζ_N^(i·det gh)·Π 2M·E_(ghα), over the h of H up to sign. Galois permutes the cosets, so it
is defined over Q. Its series are found modulo primes ≡ 1 mod N, as many as a bound on its coefficients asks for.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, reduce
from math import lcm, prod
from operator import mul
from random import Random
from typing import NamedTuple, cast

import numpy as np
from flint import fmpz_poly, nmod_mat, nmod_poly

from modcurves.arithmetic.cyclotomic_series import CyclotomicSeries, packing
from modcurves.arithmetic.primes import crt, divisors, lifted_unit, units
from modcurves.arithmetic.rings import Integers, R
from modcurves.errors import LimitError
from modcurves.forms.at_cusps import AtCusps, CuspChoice
from modcurves.forms.eisenstein import split_primes
from modcurves.memory import require_memory
from modcurves.progress import track
from modcurves.subgroups.chain import StabiliserChain
from modcurves.subgroups.geometry import CuspOrbit, Geometry
from modcurves.subgroups.group import Subgroup
from modcurves.subgroups.matrices import IDENTITY, Matrix2, conjugated, determinant, inverse, reduced, times

#: With residues below 2²¹, a sum of 2¹¹ products is exact in doubles, and one of 2²¹ in 64-bit integers.
_PRIME_BOUND, _EXACT_TERMS = 2**21, 2**11
_BATCH = 2**16  # values gathered at once, so that they stay in the processor's cache

TorsionVector = tuple[int, int]


class OrbitSum(NamedTuple):
    """The α of the factors, and the i of the root of unity."""

    vectors: tuple[TorsionVector, ...]
    twist: int


def _product(first: Integers, second: Integers, p: int) -> Integers:
    total = np.zeros((len(first), second.shape[1]), np.int64)
    for k in range(0, len(second), _EXACT_TERMS):
        total += (first[:, k : k + _EXACT_TERMS].astype(float) @ second[k : k + _EXACT_TERMS]).astype(np.int64)
    return total % p


def _powers(bases: Integers, count: int, p: int) -> Integers:
    """Row n holds the n-th powers."""
    rows = np.ones((count, len(bases)), np.int64)
    for n in range(1, count):
        rows[n] = rows[n - 1] * bases % p
    return rows


def _factor_series(level: int, roots: Integers, length: int, p: int) -> Integers:
    """Row aM + b holds 2M·E_α, or at level 2 it holds 12·℘_α, in q^(1/M). `roots` are the powers of ζ_M."""
    table, b = np.zeros((level, level, length), np.int64), np.arange(level)
    for m in range(1, length):
        n = np.arange(1, (length - 1) // m + 1)
        up, down = roots[np.outer(b, n) % level], roots[-np.outer(b, n) % level]
        if level == 2:
            table[m % 2][:, m * n] += 24 * n * up
            table[:, :, m * n] -= 24 * n * (1 - m % 2)
        else:
            table[m % level][:, m * n] += 2 * level * up
            table[-m % level][:, m * n] -= 2 * level * down
    if level == 2:
        table[:, :, 0] = [[0, -2], [1, 1]]
    else:
        table[:, :, 0] = (level - 2 * b)[:, None]
        table[0, :, 0] = [0, *(level * (1 + z) * pow(1 - z, -1, p) for z in roots[1:].tolist())]
    return table.reshape(level * level, length) % p


def _interpolation(count: int, length: int, p: int) -> Integers:
    """It takes the values of a polynomial at 1, …, count to its first `length` coefficients, by Lagrange's formula."""
    points = range(1, count + 1)
    vanishing = prod((nmod_poly([-x, 1], p) for x in points), start=nmod_poly([1], p))
    slope, over_x = vanishing.derivative(), np.array([pow(x, -1, p) for x in points])
    columns, column = [], np.zeros(count, np.int64)
    for n in range(length):
        columns.append(column := (column - int(vanishing[n])) * over_x % p)
    return cast(Integers, np.array(columns).T * np.array([[int(1 / slope(x))] for x in points]) % p)


@lru_cache(maxsize=64)
def _from_conjugates(conductor: int, root: int, p: int) -> Integers:
    """It takes the images of a number under each ζ ↦ root^s to its coefficients in the basis 1, ζ, …."""
    degree = packing(conductor).degree
    vandermonde = nmod_mat([[pow(root, s * k, p) for k in range(degree)] for s in units(conductor)], p)
    return np.array([list(map(int, row)) for row in vandermonde.inv().tolist()])


class SumSource:
    """The sums of a group that holds −I, and whose determinant is onto."""

    def __init__(self, group: Subgroup) -> None:
        self.level, self.geometry = group.level, group._geometry
        widths = lcm(*group.cusp_widths)
        #: M. The part of H in SL₂ holds all that is 1 modulo the widths (Wohlfahrt), so M may be far less than N.
        self.torsion = min((m for m in divisors(self.level) if m % widths == 0 and m > 2), default=2)
        self.factor_weight = 1 + (self.torsion == 2)
        #: Every α but 0.
        self.vectors = [(a, b) for a in range(self.torsion) for b in range(self.torsion) if a or b]
        self._generators = group.generators

    @cached_property
    def _special(self) -> Integers:
        """The four entries of the elements of H in SL₂, modulo M and up to sign, in the order of their `_keys`."""
        n, m, ways = self.level, self.torsion, self.geometry.by_determinant
        special = StabiliserChain(m)
        for product in (times(way, g, n) for way in ways.values() for g in self._generators):
            special.add(times(product, inverse(ways[determinant(product, n)], n), n))
        return np.array(sorted(h for h in special if h <= reduced((-x for x in h), m))).T

    @cached_property
    def _ways(self) -> Integers:
        """Those of an element of H for each determinant, as columns."""
        return np.array([self.geometry.by_determinant[d % self.level] for d in units(self.level)]).T[:, :, None]

    @property
    def size(self) -> int:
        """The number of terms of a sum."""
        return int(self._special.shape[1] * self._ways.shape[1])

    def _times(self, g: Matrix2 | Integers, h: Matrix2 | Integers) -> Integers:
        return np.array(times(cast(Matrix2, g), cast(Matrix2, h), self.torsion))

    def _keys(self, entries: Integers) -> Integers:
        """A number for each column, which only its negative shares; or none shares, where that would overflow."""
        if len(entries) > 8:
            return np.arange(entries.shape[1])
        weights = self.torsion ** np.arange(len(entries))[::-1]
        return cast(Integers, np.minimum(weights @ entries, weights @ (-entries % self.torsion)))

    def _moving(self, vectors: Sequence[TorsionVector]) -> Integers:
        """An element of SL₂ in H for each image of the vectors."""
        a, b, c, d = self._special
        images = np.array([row % self.torsion for x, y in vectors for row in (a * x + b * y, c * x + d * y)])
        return self._special[:, np.unique(self._keys(images), return_index=True)[1]]

    def orbit_size(self, vectors: Sequence[TorsionVector]) -> int:
        """The number of terms that are computed."""
        return int(self._moving(vectors).shape[1] * self._ways.shape[1])

    def random_vectors(self, count: int, generator: Random) -> tuple[TorsionVector, ...]:
        """Some that often have a large stabiliser: they lie near one line, or in short orbits."""
        m, (x, y) = self.torsion, generator.choice(generator.choice(self._vector_orbits))
        step, found = generator.choice(divisors(m)), [(x, y)]
        while len(found) < count:
            k, (a, b) = generator.randrange(m), generator.choice(self.vectors)
            near = (k * x + step * a) % m, (k * y + step * b) % m
            is_near = any(near) and generator.randrange(2)
            found.append(near if is_near else generator.choice(generator.choice(self._vector_orbits)))
        return tuple(sorted(found))

    @cached_property
    def _vector_orbits(self) -> list[list[TorsionVector]]:
        """The vectors, by the length of their orbit."""
        m, lengths = self.torsion, dict[TorsionVector, int]()
        for start in (v for v in self.vectors if v not in lengths):
            orbit, lengths[start] = [start], 0
            for x, y in orbit:
                for a, b, c, d in self._generators:
                    if (image := ((a * x + b * y) % m, (c * x + d * y) % m)) not in lengths:
                        lengths[image] = 0
                        orbit.append(image)
            lengths.update(dict.fromkeys(orbit, len(orbit)))
        return [[v for v in self.vectors if lengths[v] == length] for length in sorted(set(lengths.values()))]

    def _past_turns(self, g: Matrix2, width: int) -> Integers:
        """An element of SL₂ in H for each coset of the turns round the cusp, which keep each power of q^(1/width)."""
        turn = conjugated((1, 0, width, 1), inverse(reduced(g, self.torsion), self.torsion), self.torsion)
        move = np.searchsorted(self._keys(self._special), self._keys(self._times(turn, self._special)))
        least = np.arange(len(move))
        for _ in range(self.torsion.bit_length()):
            least, move = np.minimum(least, least[move]), move[move]
        return self._special[:, np.unique(least)]

    def _places(self, vectors: Sequence[TorsionVector], g: Matrix2, width: int = 0) -> tuple[list[Integers], int]:
        """For each factor, the rows aM + b of the ghα, by determinant; and how many equal terms each stands for.

        Given the width of the cusp, the terms need only be equal as series in q^(1/width).
        """
        m, moving = self.torsion, self._moving(vectors)
        if width % m and (fewer := self._past_turns(g, width)).shape[1] < moving.shape[1]:
            a, b, c, d = self._times(self._times(g, fewer)[:, None], self._ways)
        else:
            a, b, c, d = self._times(self._times(g, self._ways), moving[:, None])
        return [(a * x + b * y) % m * m + (c * x + d * y) % m for x, y in vectors], self._special.shape[1] // a.shape[1]

    def values(self, sums: Sequence[OrbitSum], g: Matrix2, factors: Sequence[R], root: R) -> list[R]:
        """Those at gH for g in SL₂, from the value of each factor, in the order aM + b, and that of ζ_N."""
        n, by_vectors, powers = self.level, dict[tuple[TorsionVector, ...], list[R]](), [root**0]
        for _ in range(1, n):
            powers.append(powers[-1] * root)
        for vectors in dict.fromkeys(each.vectors for each in sums):
            places, repeats = self._places(vectors, g)
            first, *others = ([[factors[k] for k in row] for row in x.tolist()] for x in places)
            for other in others:
                first = [list(map(mul, left, right)) for left, right in zip(first, other, strict=True)]
            by_vectors[vectors] = [sum(row[1:], row[0]) * repeats for row in first]
        terms = ([x * powers[i * d % n] for d, x in zip(units(n), by_vectors[v], strict=True)] for v, i in sums)
        return [sum(row[1:], row[0]) for row in terms]

    def _primes(self, level: int, factors: int, length: int, cusps: CuspChoice) -> Iterator[tuple[int, int]]:
        """Enough for a bound on the coefficients.

        The constant term of a factor is a sum of at most M² roots of unity, and that of q^(n/M) of at most 4M·d(n), or
        48n·d(n) at level 2. A mean over conjugates makes no such sum longer.
        """
        m = self.torsion
        sizes = [m * m, *((48 * n if m == 2 else 4 * m) * len(divisors(n)) for n in range(1, length))]
        bound = max(fmpz_poly(sizes).pow_trunc(factors, length).coeffs()) * self.size
        bound *= max(abs(c) for orbit in cusps.orbits for row in packing(orbit.conductor).powers for c in row)
        modulus = 1
        for p, root in split_primes(level, _PRIME_BOUND):
            if p <= factors * length:
                break
            yield p, root
            if (modulus := modulus * p) > 2 * bound:
                return
        raise LimitError(f"the series at level {level} are too long to compute")

    def _by_determinant(
        self, vectors: Sequence[TorsionVector], g: Matrix2, width: int, values: Integers, p: int
    ) -> Integers:
        """The parts of a sum, at the points at which `values` holds the factors."""
        (places, repeats), found = self._places(vectors, g, width), []
        step = max(1, _BATCH // (places[0].shape[1] * values.shape[1]))
        for start in range(0, len(places[0]), step):
            *others, last = (values[each[start : start + step]] for each in places)
            first = reduce(lambda x, y: x * y % p, others) if others else np.ones_like(last)
            found.append(np.einsum("dhk,dhk->dk", first, last) % p)
        return cast(Integers, np.concatenate(found) * repeats % p)

    def _modulo(
        self,
        sums: Sequence[OrbitSum],
        on: Geometry,
        right: Matrix2,
        wanted: Sequence[tuple[CuspOrbit, int]],
        p: int,
        root: int,
    ) -> list[Integers]:
        """For each orbit, the coefficients modulo p of every sum, by sum, exponent and power of ζ."""
        n, m, count = self.level, self.torsion, len(sums[0].vectors)
        roots, found = _powers(np.array([root]), on.level, p)[:, 0], []
        twists = roots[:: on.level // n][np.outer([each.twist for each in sums], units(n)) % n]
        groups = {v: [k for k, each in enumerate(sums) if each.vectors == v] for v in {each.vectors for each in sums}}

        @lru_cache(maxsize=2)
        def transform(length: int) -> tuple[Integers, Integers]:
            points = count * (length - 1) + 1
            factors = _factor_series(m, roots[:: on.level // m], length, p)
            return _product(factors, _powers(np.arange(1, points + 1), length, p), p), _interpolation(points, length, p)

        for orbit, terms in wanted:
            f, exponents, at_cusp = orbit.conductor, np.arange(terms), {}
            values, to_series = transform((terms - 1) * m // orbit.width + 1)
            to_series = to_series[:, exponents * m // orbit.width] * (exponents * m % orbit.width == 0)
            images = [orbit.images[lifted_unit(s, f, on.level)] for s in units(f)]
            for cusp in dict(images):
                g, at_cusp[cusp] = times(on.cusp_matrix(cusp), right, n), np.zeros((len(sums), terms), np.int64)
                for vectors, rows in groups.items():
                    parts = _product(self._by_determinant(vectors, g, orbit.width, values, p), to_series, p)
                    at_cusp[cusp][rows] = _product(twists[rows], parts, p)
            turned = roots[:: on.level // orbit.width]
            conjugates = np.array(
                [at_cusp[cusp] * turned[turns * exponents % orbit.width] % p for cusp, turns in images]
            )
            basis = _from_conjugates(f, pow(root, on.level // f, p), p)
            found.append(_product(basis, conjugates.reshape(len(images), -1), p).T)
        return found

    def series(
        self, sums: Sequence[OrbitSum], cusps: CuspChoice, terms: Sequence[int], on: Geometry, right: Matrix2 = IDENTITY
    ) -> list[AtCusps]:
        """Sums of one weight, to so many terms at each cusp of this group, or of one inside right·H·right⁻¹."""
        wanted, count = list(zip(cusps.orbits, terms, strict=True)), len(sums[0].vectors)
        length = max((size - 1) * self.torsion // orbit.width + 1 for orbit, size in wanted)
        primes = list(self._primes(on.level, count, length, cusps))
        numbers = len(sums) * sum(size * packing(orbit.conductor).degree for orbit, size in wanted)
        tables = 8 * count * length * (4 * self.torsion**2 + 4 * length + (count + 2) * self._special.shape[1])
        require_memory(tables + 200 * self.size + numbers * (100 + 50 * len(primes)), "the series of the forms")
        residues = [self._modulo(sums, on, right, wanted, *prime) for prime in track(primes, "the series of the forms")]
        columns = []
        for (orbit, size), images in zip(wanted, zip(*residues, strict=True), strict=True):
            field = packing(orbit.conductor)
            entries = crt([image.ravel().tolist() for image in images], [p for p, _ in primes])
            rows = [entries[k : k + field.degree] for k in range(0, len(entries), field.degree)]
            columns.append([CyclotomicSeries.of(field, rows[k : k + size], size) for k in range(0, len(rows), size)])
        return [AtCusps(cusps, parts) for parts in zip(*columns, strict=True)]
