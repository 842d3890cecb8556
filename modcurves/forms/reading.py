"""The one reader of a saved map: it proves, a step at a time, that each name is a modular form, and finds its series.

What the first names stand for is left to a `FormSource`. Each later step is a quotient of two polynomials in earlier
forms, each of one weight and with one sign under every involution that the curve is divided by, so it is again such a
form. Its poles are bounded in one of two ways, as the source chooses. Either it divides only by forms with no zero off
the cusp of the series, or its denominators are kept, and their weight bounds their zeros.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from flint import fmpq

from modcurves.arithmetic.program import Formula, Monomial, Program, Step
from modcurves.arithmetic.series import Series
from modcurves.errors import ProofError, require
from modcurves.forms.algebra import Form, FormAlgebra
from modcurves.forms.outline import Outline

#: Where poles are counted, the terms needed grow with a power. The highest in a true map is far below this.
_MAX_POWER = 64


def terms_from(series: Series, start: int, stop: int) -> list[fmpq]:
    """The coefficients of q^start, …, q^(stop − 1), for a comparison: none may be unknown, and none left out below.

    >>> terms_from(Series([5, 0, 1], 2, -1), 0, 2)
    Traceback (most recent call last):
    modcurves.errors.ProofError: it is not true that a series has no term below q^0
    """
    require(series.valuation >= start, f"a series has no term below q^{start}")
    return series.coefficients(start, stop)


class FormSource(ABC):
    """How the first forms of a map are defined, and what is known of the forms on its curve.

    A character is a bit mask, as in `groups`. A curve with no involutions has only the character 0.
    """

    outline: Outline
    #: That of the series of the defined forms.
    precision: int
    #: The characters that are trivial on the involutions that the curve is divided by.
    characters: Collection[int]
    #: Whether a step may divide by any form. If so, every defined form must be holomorphic. If not, none may have a
    #: pole off the cusp of the series, and `has_no_zero` says what a step may divide by.
    counts_poles: bool

    @abstractmethod
    def defined_form(self, combination: Formula) -> Form:
        """A linear combination of defined names. It raises `ProofError` unless that is an eigenform of one weight."""

    @abstractmethod
    def sturm_length(self, weight: int) -> int:
        """One more than the zeros, less the poles, of a form of this weight on the curve."""

    def has_no_zero(self, form: Form) -> bool:
        """Whether a form with no pole off the cusp of the series is proven to have no zero there either."""
        return False

    def is_holomorphic(self, form: Form, denominator_weight: int) -> bool:
        """Whether a quotient of holomorphic eigenforms, the lower of this weight, is proven to have no pole."""
        return False


@dataclass(frozen=True)
class FormKind:
    """What is known of a form besides its series."""

    weight: int
    #: Its character is one of these, or it is made of eigenforms that have them. They agree on the curve's involutions.
    characters: frozenset[int]
    #: Its denominator, as the power of each (step at which a form was divided by, that form's weight).
    denominator: Counter[tuple[str, int]]

    @classmethod
    def of(cls, weight: int, character: int) -> "FormKind":
        """That of an eigenform with no denominator."""
        return cls(weight, frozenset([character]), Counter())

    @property
    def denominator_weight(self) -> int:
        return sum(weight * power for (_, weight), power in self.denominator.items())

    def __mul__(self, other: "FormKind") -> "FormKind":
        characters = frozenset(c ^ d for c in self.characters for d in other.characters)
        return FormKind(self.weight + other.weight, characters, self.denominator + other.denominator)


class MapReading:
    """The `kinds` of a map's later steps, and their series in `algebra`. A map that it cannot account for raises
    `ProofError`.
    """

    def __init__(self, program: Program, source: FormSource, algebra: type[FormAlgebra] = FormAlgebra) -> None:
        self.source, self.algebra = source, algebra({}, source.precision)
        self.kinds: dict[str, FormKind] = {}
        self._products: dict[Monomial, FormKind] = {(): FormKind.of(0, 0)}
        for slot, step in source.outline.later_steps(program):
            if slot.is_linear:
                (case,) = step.cases
                self._add_defined(step.name, case.numerator, case.denominator.terms[()])
                continue
            for name in sorted(step.names - self.kinds.keys()):
                self._add_defined(name, Formula.name(name), 1)
            kind, series = self._quotient(step)
            self._add(step.name, self._holomorphic(step.name, kind, series) if slot.is_holomorphic else kind, series)

    def series(self, name: str) -> Series:
        return self.algebra.forms[name].series

    def has_kind(self, name: str, weight: int, character: int = 0) -> bool:
        """Whether a step has this weight, and this character's signs under the curve's involutions."""
        return self._agree(self.kinds[name], FormKind.of(weight, character))

    def _agree(self, first: FormKind, second: FormKind) -> bool:
        ratios = (c ^ d for c in first.characters for d in second.characters)
        return first.weight == second.weight and all(ratio in self.source.characters for ratio in ratios)

    def _add(self, name: str, kind: FormKind, series: Series) -> None:
        require(series.length, f"{name} is not 0")
        self.kinds[name], self.algebra.forms[name] = kind, Form(kind.weight, min(kind.characters), series)

    def _add_defined(self, name: str, combination: Formula, divisor: int) -> None:
        form = self.source.defined_form(combination)
        self._add(name, FormKind.of(form.weight, form.character), form.series / divisor)

    def _monomial(self, factors: Monomial) -> FormKind:
        if factors not in self._products:
            name, exponent = factors[-1]
            require(exponent <= _MAX_POWER or not self.source.counts_poles, f"{name} is raised only to low powers")
            product = self._monomial(factors[:-1])
            for _ in range(exponent):
                product *= self.kinds[name]
            self._products[factors] = product
        return self._products[factors]

    def _sum(self, formula: Formula) -> tuple[FormKind, Series]:
        terms, denominator = list(map(self._monomial, formula.terms)), Counter[tuple[str, int]]()
        for term in terms:
            if term.denominator:
                denominator |= term.denominator
        kind = FormKind(terms[0].weight, frozenset(c for term in terms for c in term.characters), denominator)
        require(
            all(term.weight == kind.weight for term in terms) and self._agree(kind, kind),
            "a formula has one weight, and one sign under each involution of the curve",
        )
        return kind, self.algebra.value(formula)

    def _quotient(self, step: Step) -> tuple[FormKind, Series]:
        cases = [(*self._sum(case.numerator), *self._sum(case.denominator)) for case in step.cases]
        require(all(below.length for *_, below in cases), f"no denominator of {step.name} is 0 on the curve")
        upper, above, lower, below = cases.pop(self._bounding_case(step.name, [case[2:] for case in cases]))
        zeros = {(step.name, lower.weight + lower.denominator_weight): 1} if self.source.counts_poles else {}
        kind, series = upper * FormKind(-lower.weight, lower.characters, Counter(zeros)), above / below
        for upper, above, lower, below in cases:
            # Times all three denominators, the difference has no pole off the cusp, and this weight.
            weight = upper.weight + sum(part.denominator_weight for part in (upper, lower, kind))
            require(
                self._agree(upper, kind * lower)
                and (above - series * below).vanishes_through(self.source.sturm_length(weight) - 1),
                f"the formulas for {step.name} agree",
            )
        return kind, series

    def _bounding_case(self, name: str, denominators: list[tuple[FormKind, Series]]) -> int:
        """The index of a formula that bounds the step's poles."""
        for index, (kind, series) in enumerate(denominators):
            if self.source.counts_poles or self.source.has_no_zero(Form(kind.weight, min(kind.characters), series)):
                return index
        raise ProofError(f"no formula for {name} shows that it has no pole off the cusps")

    def _holomorphic(self, name: str, kind: FormKind, series: Series) -> FormKind:
        form = Form(kind.weight, min(kind.characters), series)
        require(
            len(kind.characters) == 1
            and series.valuation >= 0
            and self.source.is_holomorphic(form, kind.denominator_weight),
            f"{name} is holomorphic",
        )
        return FormKind.of(form.weight, form.character)
