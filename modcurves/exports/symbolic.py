"""A model as SymPy expressions. SymPy loads on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import fmpq, nmod_poly

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import NamedTerms, Program, named_terms
from modcurves.exports.parts import ExportedValue, in_variable, parts
from modcurves.tower.model import Tower
from modcurves.tower.projection import all_formulas

if TYPE_CHECKING:
    from sympy import Expr


def _expression(terms: NamedTerms) -> Expr:
    from sympy import Add, Mul, Rational, Symbol

    return Add(
        *(
            Mul(Rational(int(fmpq(c).p), int(fmpq(c).q)), *(Symbol(name) ** int(e) for name, e in factors))
            for factors, c in terms.items()
        )
    )


def _converted(value: ExportedValue) -> object:
    from sympy import Integer, Poly, Symbol

    if isinstance(value, int):
        return Integer(value)
    if isinstance(value, tuple):
        return tuple(map(_converted, value))
    if isinstance(value, nmod_poly):
        return Poly(_converted(in_variable(value, "y")), Symbol("y"), modulus=value.modulus())
    if isinstance(value, RationalFunction):
        return _expression(named_terms(value.numerator)) / _expression(named_terms(value.denominator))
    if isinstance(value, Program):  # in the form that sympy.cse gives, with each step's first case
        cases = ((step.name, step.cases[0]) for step in value.steps)
        return [(Symbol(name), _expression(c.numerator.terms) / _expression(c.denominator.terms)) for name, c in cases]
    return _expression(named_terms(value))


def sympy_expressions(tower: Tower) -> dict[str, object]:
    """Each of `parts` by its name, and under "x1_to_x0_cases" every (numerator, denominator) of each step."""
    from sympy import Symbol

    every_case = [
        (Symbol(step.name), [(_expression(c.numerator.terms), _expression(c.denominator.terms)) for c in step.cases])
        for step in all_formulas(tower.x1).steps
    ]
    return {part.name: _converted(part.value) for part in parts(tower)} | {"x1_to_x0_cases": every_case}
