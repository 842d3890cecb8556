"""Spaces of forms on X_H, as formulas in orbit sums: whole spaces, small integral bases, and division."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import isqrt
from random import Random

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from modcurves.arithmetic.cyclotomic_series import packing
from modcurves.arithmetic.linear import (
    Rows,
    dependencies,
    hermite_basis,
    independent_rows,
    on_one_scale,
    saturating_matrix,
)
from modcurves.arithmetic.primes import factorization
from modcurves.arithmetic.program import Formula, Program, Quotient, Step, pruned
from modcurves.errors import ProofError, require
from modcurves.forms.at_cusps import AtCusps
from modcurves.forms.matrix_groups import MatrixGroup
from modcurves.forms.orbit_sums import OrbitSum, TorsionVector
from modcurves.forms.sum_series import SeriesOf, SumSeries
from modcurves.progress import task

_CHEAP, _CHEAP_TRIES = 2**14, 30  # the terms of a sum at first; each third miss in a row doubles them
_MOST_MISSES = 300  # random products in a row that add nothing, before a space is given up

Forms = list[Formula]
#: Gives a series that is no formula, such as a derivative.
Computed = Callable[[SeriesOf], AtCusps]


def plain(formula: Formula) -> Computed:
    return lambda of: of(formula)


def wronskian(first: Formula, second: Formula) -> Computed:
    """For two forms of weight k, second²·θ(first/second), which has weight 2k + 2."""
    return lambda of: of(second) * of(first).theta() - of(first) * of(second).theta()


class SumSpaces:
    """It names each sum and each combination that it makes, and `program` keeps those that a model needs."""

    def __init__(self, group: MatrixGroup) -> None:
        self.group, self._generator = group, Random(0)
        self._sums, self._steps, self._bases = dict[str, OrbitSum](), dict[str, Quotient](), dict[int, Forms]()
        self.everywhere, self.deciding = (
            SumSeries(group.supply(cusps), cusps, self._sums, self._steps)
            for cusps in (group.all_cusps, group.wide_cusps)
        )

    def let(self, numerator: Formula, denominator: Formula | int = 1, name: str | None = None) -> Formula:
        letter, number = divmod(len(self._steps), 999)
        self._steps.pop(name := name or f"{'nmk'[letter]}{number + 1}", None)  # a variable of an earlier model
        self._steps[name] = Quotient(numerator, Formula.of(denominator))
        return Formula.name(name)

    def combination(self, coefficients: Sequence[fmpq | fmpz | int], forms: Sequence[Formula]) -> Formula:
        numerators, denominator = fmpq_mat([list(coefficients)]).numer_denom()
        terms = (int(c) * f for c, f in zip(numerators.entries(), forms, strict=True))
        return self.let(Formula.sum(terms), int(denominator))

    def program(self, outputs: Sequence[str]) -> tuple[Program, tuple[OrbitSum, ...]]:
        """The program for these names, and the sums that are its inputs."""
        steps = pruned(Program((), tuple(Step(name, (q,)) for name, q in self._steps.items()), tuple(outputs))).steps
        used = {name for step in steps for name in step.names}
        inputs = tuple(name for name in self._sums if name in used)
        return Program(inputs, steps, tuple(outputs)), tuple(self._sums[name] for name in inputs)

    def rows(self, computed: Sequence[Computed], weight: int) -> list[list[fmpz]]:
        """Rows with the linear relations of these forms."""
        return self.deciding.rows(lambda of: [each(of) for each in computed], self.group.zeros(weight))

    def independent(self, forms: Sequence[Formula], weight: int) -> Forms:
        return [forms[i] for i in independent_rows(self.rows(list(map(plain, forms)), weight))] if forms else []

    def _cheap_vectors(self, count: int, most: int) -> tuple[TorsionVector, ...]:
        """Those of a random sum, with at most so many terms to compute if a few tries give one."""
        source = self.group.source
        if source.size <= most:
            return tuple(sorted(self._generator.choices(source.vectors, k=count)))
        tries = (source.random_vectors(count, self._generator) for _ in range(_CHEAP_TRIES))
        return next((each for each in tries if source.orbit_size(each) <= most), None) or self._cheap_vectors(
            count, 2 * most
        )

    def basis(self, weight: int) -> Forms:
        """One of all the forms of an even weight: products where they serve, and then seeded random sums."""
        if weight in self._bases:
            return self._bases[weight]
        group, wanted, forms, misses = self.group, self.group.dimension(weight), Forms(), 0
        for factor in self.basis(2) if weight > 2 else ():
            if len(forms) < wanted:
                forms = self.independent([*forms, *(factor * f for f in self.basis(weight - 2))], weight)
        source, cusps, terms = group.source, group.wide_cusps, group.wide_cusps.terms(group.sturm_length(weight))
        spans = [(0, size) for size in terms]
        rows = AtCusps.rows_between(list(map(self.deciding.to_terms(terms), forms)), spans)[0]
        with task(f"{group.name}: forms of weight {weight}", wanted) as report:
            while len(forms) < wanted:
                chosen = self._cheap_vectors(weight // source.factor_weight, _CHEAP << misses // 3)
                sums = [OrbitSum(chosen, i) for i in range(packing(group.level).degree)]
                new = AtCusps.rows_between(source.series(sums, cusps, terms, source.geometry), spans)[0]
                kept = [i - len(rows) for i in independent_rows(rows + new)[len(rows) :]]
                for i in kept:
                    self._sums[name := f"T{len(self._sums) + 1}"] = sums[i]
                    forms.append(Formula.name(name))
                rows += [new[i] for i in kept]
                if (misses := 0 if kept else misses + 1) > _MOST_MISSES:
                    raise ProofError(f"the sums of {group.name} do not span the forms of weight {weight}")
                report(len(forms))
        require(len(forms) == wanted, "the forms number what the dimension formula says")
        self._bases[weight] = forms
        return forms

    def _first_terms(self, forms: Sequence[Formula], terms: Sequence[int]) -> tuple[list[list[fmpz]], list[fmpz]]:
        series = list(map(self.everywhere.to_terms([max(size, 1) for size in terms]), forms))
        return AtCusps.rows_between(series, [(0, size) for size in terms])

    def _lattice_terms(self, weight: int) -> list[int]:
        """Past Sturm's bound at every cusp, so that a form with so many integral terms is integral outside N."""
        return [max(weight, 6) * orbit.width // 12 + 2 for orbit in self.group.all_cusps.orbits]

    def vanishing(self, weight: int, orders: Sequence[int]) -> Forms:
        """A small basis of the forms that vanish to these orders at the cusps."""
        forms = self.basis(weight)
        if not any(orders):
            return self.reduced(forms, weight)
        self.everywhere.to_terms(self._lattice_terms(weight))
        return self.reduced(forms, weight, dependencies(on_one_scale(*self._first_terms(forms, orders))))

    def _blocks(self, rows: fmpq_mat, weight: int) -> Iterator[fmpq_mat]:
        """Each coefficient of some `_lattice_rows`, in the basis 1, ζ, …."""
        entries, place = rows.tolist(), 0
        for orbit, terms in zip(self.group.all_cusps.orbits, self._lattice_terms(weight), strict=True):
            for _ in range(terms):
                start, place = place, place + packing(orbit.conductor).degree
                yield fmpq_mat([row[start:place] for row in entries])

    def _norm_rows(self, rows: fmpq_mat, weight: int) -> fmpz_mat:
        """Rows whose length approaches the Petersson norm: Σ w^k·|aₙ|²/n^(k−1), over every cusp and every conjugate."""
        columns, blocks = [], self._blocks(rows, weight)
        for orbit, terms in zip(self.group.all_cusps.orbits, self._lattice_terms(weight), strict=True):
            field = packing(orbit.conductor)
            square = 2**40 * orbit.field.degree * orbit.width**weight // (field.degree * field.conductor)
            traces = field.traces()
            for n in range(terms):
                columns += (
                    (next(blocks) * traces * (isqrt(square // max(n, 1) ** (weight - 1)) + 1)).transpose().tolist()
                )
        return fmpq_mat(columns).transpose().numer_denom()[0]

    def _lattice_rows(self, forms: Sequence[Formula], weight: int) -> fmpq_mat:
        integers, scales = self._first_terms(forms, self._lattice_terms(weight))
        return fmpq_mat([[fmpq(x, scale) for x in row] for row, scale in zip(integers, scales, strict=True)])

    def _short(self, forms: Sequence[Formula], weight: int, rows: fmpq_mat, change: fmpq_mat) -> Forms:
        """A reduced basis of the lattice of some combinations of forms, whose `_lattice_rows` are given."""
        change = fmpq_mat(self._norm_rows(change * rows, weight).lll(True)[1]) * change
        signs = (1 if next(filter(None, row)) > 0 else -1 for row in (change * rows).tolist())
        return [self.combination([c * s for c in row], forms) for row, s in zip(change.tolist(), signs, strict=True)]

    def reduced(self, forms: Sequence[Formula], weight: int, mixing: Rows | None = None) -> Forms:
        """A short basis of the forms that are integral at every cusp, in the span of these or of some combinations."""
        rows, change = self._lattice_rows(forms, weight), fmpq_mat(mixing or _diagonal(len(forms), 1))
        return self._short(forms, weight, rows, saturating_matrix(change * rows) * change)

    def neighbours(self, forms: Forms, weight: int, p: int) -> Iterator[Forms]:
        """Short bases of the lattices of the integral forms that a fractional power of p divides, at every cusp.

        Where p ramifies in the field of the series, one of them is often nearer to the minimal model.
        """
        rows, orbits = self._lattice_rows(forms, weight), self.group.all_cusps.orbits
        blocks = [b.numer_denom()[0] for b in self._blocks(rows, weight)] if rows.numer_denom()[1] == 1 else []
        powers = [p ** factorization(orbit.conductor).get(p, 0) for orbit in orbits]
        steps, sizes = max(packing(q).degree for q in powers), {0, len(forms)}
        for step in range(1, steps) if blocks else ():
            columns, remaining = list[list[fmpz]](), iter(blocks)
            for orbit, q, terms in zip(orbits, powers, self._lattice_terms(weight), strict=True):
                field, e = packing(orbit.conductor), packing(q).degree
                # (1 − ζ_q)^e is p times a unit, so p^(step/steps) divides x just if p divides x times this.
                factor = (1 - fmpz_poly([0, 1]) ** (orbit.conductor // q)) ** (e * (steps - step) // steps)
                products = [factor.left_shift(i) % field.modulus for i in range(field.degree)]
                matrix = fmpz_mat([[x[k] for k in range(field.degree)] for x in products])
                columns += (column for _ in range(terms) for column in (next(remaining) * matrix).transpose().tolist())
            kernel, size = nmod_mat(columns, p).nullspace()
            if size not in sizes:
                sizes.add(size)
                lattice = [list(map(int, row)) for row in kernel.transpose().tolist()] + _diagonal(len(forms), p)
                yield self._short(forms, weight, rows, fmpq_mat(hermite_basis(lattice)))

    def colon(self, forms: Forms, targets: Forms, numerator: Computed, denominator: Computed, zeros: int) -> Forms:
        """The combinations of `forms` whose product with a quotient lies in the span of `targets`.

        A combination of the products forms·numerator and targets·denominator must have at most so many zeros.
        """

        def products(of: SeriesOf) -> list[AtCusps]:
            sides = (targets, denominator(of)), (forms, numerator(of))
            return [of(f) * factor for side, factor in sides for f in side]

        return [
            self.combination(row[len(targets) :], forms) for row in dependencies(self.deciding.rows(products, zeros))
        ]

    def solved(self, target: Computed, factor: Computed | None, forms: Forms, weight: int) -> list[fmpq]:
        """The c with target = factor·Σ cᵢ·formsᵢ, where both sides have this weight."""
        products = [partial(lambda f, of: of(f) * factor(of) if factor else of(f), f) for f in forms]
        relations = dependencies(self.rows([*products, target], weight))
        require(len(relations) == 1 and relations[0][-1] == 1, "a form lies in the space in which it must")
        return [-c for c in relations[0][:-1]]


def _diagonal(size: int, entry: int) -> list[list[int]]:
    return [[entry * (i == k) for k in range(size)] for i in range(size)]
