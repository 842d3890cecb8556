"""Spaces of forms on X_H, as formulas in orbit sums: whole spaces, small integral bases, and division."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from math import isqrt
from random import Random

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from modcurves.arithmetic.cyclotomic_series import packing
from modcurves.arithmetic.linear import dependencies, independent_rows, on_one_scale, saturating_matrix
from modcurves.arithmetic.program import Formula, Program, Quotient, Step, pruned
from modcurves.errors import ProofError, require
from modcurves.forms.at_cusps import AtCusps
from modcurves.forms.matrix_groups import MatrixGroup
from modcurves.forms.orbit_sums import OrbitSum
from modcurves.forms.sum_series import SeriesOf, SumSeries
from modcurves.progress import task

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

    def basis(self, weight: int) -> Forms:
        """One of all the forms of an even weight: products where they serve, and then seeded random sums."""
        if weight in self._bases:
            return self._bases[weight]
        group, wanted, forms, misses = self.group, self.group.dimension(weight), Forms(), 0
        for factor in self.basis(2) if weight > 2 else ():
            if len(forms) < wanted:
                forms = self.independent([*forms, *(factor * f for f in self.basis(weight - 2))], weight)
        source, cusps, terms = group.source, group.wide_cusps, group.wide_cusps.terms(group.sturm_length(weight))
        spans, vectors = [(0, size) for size in terms], list(product(range(source.torsion), repeat=2))[1:]
        rows = AtCusps.rows_between(list(map(self.deciding.to_terms(terms), forms)), spans)[0]
        with task(f"{group.name}: forms of weight {weight}", wanted) as report:
            while len(forms) < wanted:
                chosen = tuple(sorted(self._generator.choices(vectors, k=weight // source.factor_weight)))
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

    def _norm_rows(self, rows: list[list[fmpz]], weight: int) -> fmpz_mat:
        """Rows whose length approaches the Petersson norm: Σ w^k·|aₙ|²/n^(k−1), over every cusp and every conjugate."""
        blocks, place = [], 0
        for orbit, terms in zip(self.group.all_cusps.orbits, self._lattice_terms(weight), strict=True):
            field = packing(orbit.conductor)
            traces = field.traces()
            for n in range(terms):
                square = 2**40 * orbit.field.degree * orbit.width**weight // (field.degree * field.conductor)
                block = fmpz_mat([row[place : place + field.degree] for row in rows]) * traces
                blocks.append((block * (isqrt(square // max(n, 1) ** (weight - 1)) + 1)).tolist())
                place += field.degree
        return fmpz_mat([[x for part in parts for x in part] for parts in zip(*blocks, strict=True)])

    def reduced(self, forms: Sequence[Formula], weight: int, mixing: Sequence[Sequence[fmpq]] | None = None) -> Forms:
        """A short basis of the forms that are integral at every cusp, in the span of these or of some combinations."""
        integers, scales = self._first_terms(forms, self._lattice_terms(weight))
        rows = fmpq_mat([[fmpq(x, scale) for x in row] for row, scale in zip(integers, scales, strict=True)])
        change = fmpq_mat(mixing) if mixing else _identity(len(forms))
        change = saturating_matrix(change * rows) * change
        short = self._norm_rows((change * rows).numer_denom()[0].tolist(), weight).lll(True)[1]
        change = fmpq_mat(short) * change
        signs = (1 if next(filter(None, row)) > 0 else -1 for row in (change * rows).tolist())
        return [self.combination([c * s for c in row], forms) for row, s in zip(change.tolist(), signs, strict=True)]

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


def _identity(size: int) -> fmpq_mat:
    return fmpq_mat([[int(i == k) for k in range(size)] for i in range(size)])
