"""The proof of X_H, from its contents alone. docs/proof.md gives the argument.

Any orbit sum is a form on the curve. So a program in them gives functions on it, and their series decide the rest.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import count
from random import Random
from typing import NamedTuple

from flint import fmpq_mat

from modcurves.arithmetic.conics import conic_point
from modcurves.arithmetic.functions import is_reduced
from modcurves.arithmetic.ideals import projective_variables
from modcurves.arithmetic.linear import dependencies, independent_rows, on_one_scale, rank_defects
from modcurves.arithmetic.program import Formula, pruned
from modcurves.checks import Check, Claims, attempt, digest
from modcurves.curves import canonical, hyperelliptic
from modcurves.curves.curve import Curve
from modcurves.curves.from_basis import basis_image, with_full_torsion
from modcurves.curves.models import primes_of
from modcurves.curves.subgroup_curve import SubgroupCurve, level_one_targets, subgroup_cusps
from modcurves.curves.subgroup_ideals import Gradients, bad_primes, series_rows
from modcurves.errors import require
from modcurves.fields.prime import prime_field
from modcurves.forms.at_cusps import AtCusps
from modcurves.forms.sum_spaces import SumSpaces
from modcurves.progress import track

#: No derivation comes near these, and they keep the series of a false file within reach.
_MOST_FACTORS, _MOST_WEIGHT = 50, 2000
_TEST_POINTS = 2


class _Size(NamedTuple):
    """A quotient of two holomorphic forms: its weight, and that of its denominator."""

    weight: int
    below: int


def _sizes(curve: SubgroupCurve) -> dict[str, _Size]:
    """Those of every name. It requires each formula to be homogeneous."""
    program, source = curve.program, curve.group.source
    require(len(set(program.inputs)) == len(program.inputs) == len(curve.sums), "each input is one sum")
    sizes = {}
    for name, (vectors, twist) in zip(program.inputs, curve.sums, strict=True):
        are_reduced = all(len(v) == 2 and any(v) and all(0 <= x < source.torsion for x in v) for v in vectors)
        require(are_reduced and 0 <= twist < source.level, "a sum has reduced numbers, and no vector 0")
        sizes[name] = _Size(len(vectors) * source.factor_weight, 0)
        require(0 < len(vectors) <= _MOST_FACTORS and sizes[name].weight % 2 == 0, "a sum has an even weight")

    def size(formula: Formula) -> _Size:
        weights = {sum(sizes[name].weight * e for name, e in monomial) for monomial in formula.terms}
        require(len(weights) == 1, "each formula is homogeneous, and not 0")
        powers = {name: max(dict(monomial).get(name, 0) for monomial in formula.terms) for name in formula.names}
        return _Size(min(weights), sum(sizes[name].below * e for name, e in powers.items()))

    for step in program.steps:
        require(len(step.cases) == 1 and step.name not in sizes, "a step has one case, and a name of its own")
        upper, lower = size(step.cases[0].numerator), size(step.cases[0].denominator)
        sizes[step.name] = _Size(upper.weight - lower.weight, upper.below + lower.weight + lower.below)
        require(max(map(abs, sizes[step.name])) <= _MOST_WEIGHT, "no step has an enormous weight")
    return sizes


def require_subgroup_outline(curve: Curve) -> None:
    """The cheap part of the proof: the curve has the parts of its kind, and nothing else."""
    assert isinstance(curve, SubgroupCurve)
    model, program, g = curve.model, curve.program, curve.group.subgroup.genus
    kinds = {0: ("line", "conic"), 1: ("weierstrass", "hyperelliptic", "normal"), 2: ("hyperelliptic",)}
    allowed = kinds.get(g, ("canonical", "hyperelliptic", "cover")[: 2 + g % 2])
    require(model.genus == g and model.kind in allowed, "it has the genus of its group, and a kind of that genus")
    variables = {
        "line": ("t",),
        "conic": projective_variables(3),
        "cover": (*projective_variables(3), "y"),
        "normal": projective_variables(max(len(model.variables), 3)),
        "canonical": projective_variables(g),
    }.get(model.kind, ("x", "y"))
    require(model.variables == variables == program.outputs, "it has the variables of its kind")
    count = {"line": 0, "cover": 2, "normal": None, "canonical": None}.get(model.kind, 1)
    require(count in (None, len(model.equations)), "it has the equations of its kind")
    used = {name for step in program.steps for name in step.names}
    require(pruned(program) == program and used >= set(program.inputs), "every step and every sum is used")
    require(curve.j_formulas and len(curve.j_formulas.e4) == len(curve.j_formulas.e6) == 1, "it has one E₄ and one E₆")
    sizes = _sizes(curve)
    first, *_ = found = [sizes[name] for name in variables]
    if len(model.weights) > len(variables):
        require(not any(size.weight for size in found), "its coordinates are functions")
    else:
        require([size.weight for size in found] == [first.weight * w for w in model.weights], "its weights agree")
        require(
            first.weight > 0 and not any(size.below for size in found[: 3 if model.kind == "cover" else None]),
            "its coordinates are holomorphic",
        )


def prove_subgroup_curve(curve: SubgroupCurve) -> Iterator[Check]:
    """Check every part. It is proven if every check passes."""
    has_failed = False
    for claim, test in track(list(_SubgroupProof(curve).claims()), f"{curve.group.name}: the proof"):
        yield (check := Check(claim, "it rests on a claim that failed") if has_failed else attempt(claim, test))
        has_failed = not check.passed


class _SubgroupProof:
    def __init__(self, curve: SubgroupCurve) -> None:
        self.curve, self.group, self.model = curve, curve.group, curve.model

    def claims(self) -> Claims:
        curve, kind = self.curve, self.model.kind
        yield (
            f"{self.group.name} has the genus of its group, and the parts of its kind",
            partial(require_subgroup_outline, curve),
        )
        yield f"{_TEST_POINTS} curves over finite fields, with a basis, go to points with their j", self._points
        yield "the coordinates satisfy the equations", self._equations
        yield f"they give an isomorphism onto the {kind} model, which is smooth outside its bad primes", self._model
        yield "the formulas for the j-map are those of E₄ and E₆", self._j_formulas
        yield "the cusps, with their widths and fields", self._cusps

    @cached_property
    def _coordinate_sizes(self) -> list[_Size]:
        sizes = _sizes(self.curve)
        return [sizes[name] for name in self.model.variables]

    def _points(self) -> None:
        """It uses the group law, and no series."""
        generator = Random(digest((self.curve.program, self.curve.j_formulas, self.model, self.curve.sums)))
        for _ in range(_TEST_POINTS):
            elliptic, basis = with_full_torsion(self.group.level, generator)
            field = prime_field(elliptic.a1.modulus())
            point = basis_image(self.curve, elliptic, *basis)
            require(self.curve.j_map.bare_image(point, field) == (elliptic.j, 1), "the j-map gives the curve's j")

    def _equations(self) -> None:
        sizes, equations, g = self._coordinate_sizes, self.model.equations, self.model.genus
        if self.model.kind in ("canonical", "normal"):
            return self._ideal()
        for equation in equations:  # over the denominators of the coordinates it is a holomorphic form
            weights = {sum(e * size.weight for e, size in zip(m, sizes, strict=True)) for m in equation.monoms()}
            require(len(weights) == 1, "an equation is homogeneous")
            below = sum(e * size.below for e, size in zip(equation.degrees(), sizes, strict=True))
            require(min(weights) + below <= 10 * _MOST_WEIGHT * (g + 1), "no equation has an enormous degree")
            length = self.group.sturm_length(int(min(weights) + below))
            require(not self.curve.functions.value(equation, length).has_terms, "each equation holds")

    def _ideal(self) -> None:
        """The coordinates are all the sections of their bundle, and the equations are all the relations of those."""
        model, size, series = self.model, len(self.model.variables), self.curve.parametrization.series
        weight, level = self._coordinate_sizes[0].weight, self.group.level
        length = self.group.sturm_length(weight)
        rows = AtCusps.rows(series(length), length)
        require(len(independent_rows(rows[0])) == size, "the coordinates are independent")
        require(not rank_defects(on_one_scale(*rows), size, level), "and stay so outside N")
        require(primes_of(level, *map(int, rows[1])) == primes_of(level), "they are integral outside N")
        if model.kind == "canonical":
            require(
                weight == 2 and all(f.valuation > 0 for x in self.curve.at_cusps for f in x.parts),
                "they are cusp forms",
            )
        else:
            self._require_degree(size)
        canonical.require_ideal(
            model,
            lambda degree: series_rows(series(degree * model.degree + 1), model.degree, degree),
            lambda lower: Gradients(lower, self.curve.at_cusps).show_a_curve,
        )

    def _require_degree(self, degree: int, used: int | None = None) -> None:
        """In genus 0 or 1: that the first coordinates, with 1 if they are functions, span a bundle M of this degree.

        The forms f of a weight for which each f·xᵢ/x is again one are the sections of L − M. So they number
        deg L − deg M + 1 − g, wherever that is 2 or more.
        """
        group, spaces, sizes = self.group, SumSpaces(self.group), self._coordinate_sizes[:used]
        weight = next(k for k in count(2, 2) if group.bundle_degree(k) >= degree + 2)
        forms, most = spaces.basis(weight), max(size.weight + size.below for size in sizes)
        length = group.sturm_length(weight + 2 * most)
        basis = spaces.deciding.series(lambda of: list(map(of, forms)), length)
        coordinates = list(self.curve.parametrization.series(length)[:used])
        *others, last = coordinates if sizes[0].weight else [*coordinates, coordinates[0] ** 0]
        spans = []
        for x in others:
            rows = on_one_scale(*AtCusps.rows([*(f * last for f in basis), *(f * x for f in basis)], length))
            spans.append([row[len(basis) :] for row in dependencies(rows)])
        require(all(spans), "the map has degree 1")
        conditions = [row for span in spans for row in dependencies(list(zip(*span, strict=True)))]
        require(conditions and fmpq_mat(conditions).rank() == degree, "the map has degree 1")

    def _model(self) -> None:
        """A map between smooth curves of one genus ≥ 2 that is not constant is an isomorphism."""
        model, g = self.model, self.model.genus
        if model.kind in ("weierstrass", "hyperelliptic"):
            (equation,) = model.equations
            form = hyperelliptic.HyperellipticEquation.from_polynomial(equation, g)
            require(equation == form.polynomial(), "it is y² + h·y = f, and h has the coefficients 0 and 1")
            require(form.form.degree() > 2 * g, "it has the degree of its genus")
            is_weierstrass = equation[3, 0] == -1 and equation[4, 0] == equation[2, 1] == 0
            require(model.kind == "hyperelliptic" or is_weierstrass, "it is a Weierstrass equation")
        if model.kind in ("conic", "cover"):
            conic, *branch = model.equations
            require({sum(m[:3]) + 3 * sum(m[3:]) for m in conic.monoms()} == {2}, "its first equation is a conic")
            for f in branch:
                require({m: c for m, c in f.terms() if m[3]} == {(0, 0, 0, 2): 1}, "its second is y² = F")
        found = bad_primes(self.group.level, model.kind, g, model.equations, self.curve.at_cusps)
        require(model.bad_primes == found, "its bad primes are as saved")
        require(model.kind not in ("conic", "cover") or not conic_point(model.equations[0]), "the conic has no point")
        if model.kind in ("line", "conic") or (g == 1 and model.kind != "normal"):
            self._require_degree(1 if model.kind == "line" else 2, None if model.kind == "conic" else 1)
        elif model.kind != "canonical":
            first, *others = self.curve.parametrization.series(
                self.group.sturm_length(2 * sum(self._coordinate_sizes[0]))
            )
            require(
                (first if model.kind == "hyperelliptic" else first / others[1]).theta().has_terms, "it is not constant"
            )

    def _j_formulas(self) -> None:
        formulas = self.curve.j_formulas
        for formula, target in zip(
            (*formulas.e4, *formulas.e6) if formulas else (), level_one_targets(self.curve), strict=True
        ):
            require(is_reduced(formula), "each formula is in lowest terms")
            self.curve.functions.require_equal(formula, target, "each formula has its series")

    def _cusps(self) -> None:
        require(self.curve.cusps == subgroup_cusps(self.curve), "they are the limits of the series")
