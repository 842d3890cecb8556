"""Polynomials, formulas and points as Sage, Magma and GP spell them."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from flint import fmpq, fmpq_mpoly, fmpz_mpoly, fmpz_poly, nmod_poly

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Formula, NamedTerms, monomial_text, named_terms
from modcurves.exports.parts import ExportedExpression, in_variable

Multivariate = fmpz_mpoly | fmpq_mpoly

_WIDTH = 100
_RUN = 60  # terms in one sum: parsers recurse on each sign
_LITERAL = 4000  # Python refuses an integer literal of more than 4,300 digits
_SIGNS = str.maketrans({"−": "-", "–": "-", "≤": "<=", "≥": ">=", "√": "sqrt", "∞": "infinity"})


def ascii_text(text: str) -> str:
    """A sentence for a file that must be ASCII.

    >>> ascii_text("X₀(37), to height 10⁶")
    'X0(37), to height 10^6'
    """
    raised = [c in "⁰¹²³⁴⁵⁶⁷⁸⁹" for c in text]
    marked = "".join("^" * (raised[i] and not (i and raised[i - 1])) + c for i, c in enumerate(text))
    return unicodedata.normalize("NFKD", marked).translate(_SIGNS).encode("ascii", "ignore").decode()


def _joined(items: Iterable[str]) -> str:
    items = list(items)
    return (", " if sum(map(len, items)) < 80 else ",\n  ").join(items)


def _sum(terms: Sequence[str]) -> str:
    """Signed terms as one sum, on lines that break between terms."""
    lines = [("-" if terms[0][0] == "-" else "") + terms[0][2:]] if terms else ["0"]
    for term in terms[1:]:
        if len(lines[-1]) + len(term) > _WIDTH:
            lines.append(term)
        else:
            lines[-1] += f" {term}"
    return "\n  ".join(lines)


def polynomials_in(value: object) -> Iterator[Multivariate]:
    if isinstance(value, tuple):
        yield from (f for each in value for f in polynomials_in(each))
    elif isinstance(value, RationalFunction):
        yield value.numerator
    elif isinstance(value, Multivariate):
        yield value


class Language:
    """Spells the values of a model. A subclass gives its signs, its polynomials and its residues."""

    brackets = "[", "]"
    true, conjunction, comment_sign = "true", " and ", "//"
    #: The sum of a list.
    total = "&+[{}]"

    def guard(self, names: list[str]) -> str:
        """The condition that these steps have values."""
        return self.conjunction.join(f"has_{name}" for name in names) or self.true

    def comment(self, text: str) -> str:
        return "\n".join(f"{self.comment_sign} {line}" for line in textwrap.wrap(ascii_text(text), _WIDTH))

    def _terms(self, terms: NamedTerms, mark: str = "") -> list[str]:
        """Each term after its sign and a space, with `mark` before each name."""
        spelled = []
        for factors, c in terms.items():
            product = f"{abs(fmpq(c))}*{monomial_text((mark + name, e) for name, e in factors)}"
            spelled.append(("- " if c < 0 else "+ ") + product.removesuffix("*1").removeprefix("1*"))
        return spelled

    def _code(self, terms: Sequence[str]) -> str:
        runs = [_sum(terms[i : i + _RUN]) for i in range(0, len(terms) or 1, _RUN)]
        return runs[0] if len(runs) == 1 else self.total.format(_joined(runs))

    def formula(self, formula: Formula | fmpz_mpoly) -> str:
        """An expression in the names that are in scope."""
        return self._code(self._terms(formula.terms if isinstance(formula, Formula) else named_terms(formula)))

    def formulas(self, formulas: Iterable[Formula | fmpz_mpoly]) -> str:
        return _joined(map(self.formula, formulas))

    def coordinates(self, point: Sequence[fmpq]) -> str:
        return f"[{', '.join(map(str, point))}]"

    def polynomial(self, polynomial: Multivariate) -> str:
        raise NotImplementedError

    def residues(self, polynomial: nmod_poly) -> str:
        raise NotImplementedError

    def in_x(self, polynomial: fmpz_poly) -> str:
        return self.polynomial(in_variable(polynomial, "x"))

    def value(self, value: ExportedExpression) -> str:
        if isinstance(value, int):
            return str(value)
        if isinstance(value, tuple):
            return _joined(map(self.value, value)).join(self.brackets)
        if isinstance(value, nmod_poly):
            return self.residues(value)
        if not isinstance(value, RationalFunction):
            return self.polynomial(value)
        numerator = self.polynomial(value.numerator)
        return numerator if value.denominator.is_one() else f"({numerator}) / ({self.polynomial(value.denominator)})"


class GP(Language):
    true, conjunction, comment_sign, total = "1", " && ", "\\\\", "vecsum([{}])"

    def polynomial(self, polynomial: Multivariate) -> str:
        # 'y is the variable itself, whatever the user has assigned to y.
        return self._code(self._terms(named_terms(polynomial), "'"))

    def residues(self, polynomial: nmod_poly) -> str:
        return f"({self.polynomial(in_variable(polynomial, 'y'))}) * Mod(1, {polynomial.modulus()})"

    def combination(self, formula: Formula) -> str:
        """A formula that keeps the precision of series, through the template's `curve_sum`."""
        if formula == 1:
            return "1"
        columns = (str(fmpq(c)) for c in formula.terms.values()), map(monomial_text, formula.terms)
        coefficients, monomials = (
            "\n  ".join(textwrap.wrap(", ".join(column), _WIDTH, break_long_words=False, break_on_hyphens=False))
            for column in columns
        )
        return f"curve_sum(zero, [{coefficients}], [{monomials}])"

    def point(self, kind: str, point: Sequence[fmpq]) -> str:
        """As PARI's own functions take it: affine where it can be, and [0] for the origin of an elliptic curve."""
        if kind in ("line", "weierstrass", "hyperelliptic") and point[-1] != 0:
            return self.coordinates(point[:-1])
        return "[0]" if kind == "weierstrass" else self.coordinates(point)


class Magma(Language):
    """Each list of variables has a ring of its own: a global ring would share its names with all others of its rank."""

    brackets = "<", ">"

    def ring(self, names: Sequence[str]) -> str:
        return "_".join(["ring", *names])

    def polynomial(self, polynomial: Multivariate) -> str:
        return f"{self.ring(polynomial.context().names())} ! ({self._code(self._terms(named_terms(polynomial)))})"

    def in_x(self, polynomial: fmpz_poly) -> str:
        return self.formula(in_variable(polynomial, "x"))

    def residues(self, polynomial: nmod_poly) -> str:
        return f"PolynomialRing(GF({polynomial.modulus()})) ! {polynomial.coeffs()}"

    def bindings(self, value: ExportedExpression) -> str:
        """The clauses that name the variables of a value, for its statement alone."""
        rings = dict.fromkeys(f.context().names() for f in polynomials_in(value))
        return "".join(f"\n  where {x} is {self.ring(names)}.{i}" for names in rings for i, x in enumerate(names, 1))


class Sage(Language):
    """Polynomials and fractions are strings, so the text means the same with Sage's preparser and without it."""

    true, comment_sign, total = "True", "#", "sum([{}])"

    def _text(self, polynomial: Multivariate) -> str:
        text = _sum(self._terms(named_terms(polynomial)))
        return f'"""\n  {text}"""' if "\n" in text else f'"{text}"'

    def polynomial(self, polynomial: Multivariate) -> str:
        return f'_polynomial("{",".join(polynomial.context().names())}", {self._text(polynomial)})'

    def residues(self, polynomial: nmod_poly) -> str:
        return f'_polynomial("y", {self._text(in_variable(polynomial, "y"))}, GF({polynomial.modulus()}))'

    def _code(self, terms: Sequence[str]) -> str:
        def in_python(term: str) -> str:
            first, star, rest = term[2:].partition("*")
            return (term[:2] + (f'ZZ("{first}")' if len(first) > _LITERAL else first) + star + rest).replace("^", "**")

        return super()._code(list(map(in_python, terms)))

    def coordinates(self, point: Sequence[fmpq]) -> str:
        return f'"{" : ".join(map(str, point))}"'
