"""The equations of a curve as papers, Magma and Sage print them, or as polynomials, read into polynomials over Z.

In text a variable is one letter, with or without an index, so XY is a product. docs/identify.md has the rules.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from modcurves import limits
from modcurves.arithmetic.functions import clear_denominators, primitive
from modcurves.arithmetic.rings import positive_power
from modcurves.errors import InputError, LimitError
from modcurves.notation.descriptions import FieldDescription
from modcurves.notation.expressions import Ring
from modcurves.notation.field_names import describe_field
from modcurves.notation.foreign import foreign_curve
from modcurves.notation.foreign.common import RATIONALS, Foreign, is_a, variable_text
from modcurves.notation.syntax import (
    COMMA_ADVICE,
    Expression,
    SquareRoot,
    Variable,
    check_length,
    plain_text,
    split_items,
)
from modcurves.validation import as_ordered, brief

_LONGEST = 10**7  # characters: the quadrics of genus 24, with 100 digits in every coefficient
_MOST_EQUATIONS = 10**4
_MOST_TERMS = 5000  # a cubic in 24 variables has 2600
_MOST_PRODUCTS = 10 * _MOST_TERMS  # of two terms, in one product of polynomials
_HIGHEST_DEGREE = 100
_WHAT = "the equations"
#: Applied in turn, before `plain_text`.
_LAYOUT = [
    (r"\r\n?|[\v\f\x1a\x85\u2028\u2029]", "\n"),
    (r"(?m)^[ \t]*(?:%|//).*|(?:#|(?<=[\s,;])//(?=\s*[A-Za-z]{2})).*|\\(?:tag|label)\{[^{}]*\}", ""),
    (r"\\\\(?:\[[^\]\n]{0,9}\])?", "\n"),
    (r"(?m)(= ?0[,;]?)\.?[ \t]+\([0-9.]+\)[ \t]*$", r"\1"),  # after 0, an equation's number can be no factor
    (r"(?m)^[ \t]*[A-Za-z]\w*[ \t]*:=", ""),
    (r"\\(?:begin|end)\{[a-z]{1,12}\*?\}|\\[\[\]()]|\\(?:nonumber|notag|q?quad)(?![a-z])|&", " "),
    (r"\$\.([0-9]+)", r"x\1"),
    (r"(?<=[\]}])(?=[0-9])", " "),  # so that x[1]2 is not x12
    (r"(?<=[A-Za-z])(?:\[([0-9]+)\]|\.([0-9]+)|_\{([0-9]+)\})", r"_\1\2\3"),
    (r"(?<=[A-Za-z])(\^[0-9]|\^\{[0-9]+\}|[⁰¹²³⁴-⁹]+)(_[0-9]+|[₀-₉]+)", r"\2\1"),
    (r"(?<=[A-Za-z])(_?[0-9]+)(?=[⁰¹²³⁴-⁹])", r"\1^"),
]
_HEADING = re.compile(r"\A(?:[^=]{0,200}?\bdefined\s+by\b:?|\s*Ideal\b|[^=:;\n]{1,40}:(?!=))")
#: What a heading must not hide: a term of an equation, or a field, as in "C/F_7:".
_TERM = re.compile(r"\b[a-z][0-9_]* ?(?:\^ ?\(?[0-9]|[-+*] ?[a-z][0-9_]*\b)", re.IGNORECASE)
_HEADING_FIELD = re.compile(r"/ ?((?:GF|[QFZKk])[^:]*?)\s*(?::|defined\s+by:?)\Z")
_MODULO = re.compile(r"\b(?:mod|modulo|characteristic)\b ?\(?[1-9p]")
#: No equation of a list ends in a constant other than "= 0", so this comma is part of a number.
_COMMA_IN_NUMBER = re.compile(r"(?m)(?:^|[-+]|=(?! ?0,)) ?([0-9]+,[0-9]+)")
_FIELD = re.compile(r"\bover\s+(\S.{0,199}?)(?=\s+defined\s+by|\s*:|\s*\Z)", re.DOTALL)
_RING = re.compile(r"\bof\s+Multivariate\s+Polynomial\s+Ring\s+in\s+([\w,\s]{1,2000}?)(?=\s+over\b)")
_WORD = r"[A-Za-z][A-Za-z0-9_]*"
_LETTER = r"[A-Za-z](?:_?[0-9]+)?"


class GivenEquations(NamedTuple):
    #: Distinct, primitive and not 0, in a ring whose variables are in order.
    polynomials: list[fmpz_mpoly]
    #: Whether the user or the polynomials' ring gave that order. If not, it is alphabetical, with x2 before x10.
    is_ordered: bool


def _height(x: fmpq_mpoly) -> int:
    """The logarithm of its largest numerator or denominator, rounded down."""
    return max((int(c.height_bits()) - 1 for c in x.coeffs()), default=0)


class _Forms(Ring[fmpq_mpoly]):
    def __init__(self, expression: Expression, ring: fmpq_mpoly_ctx) -> None:
        super().__init__(expression)
        self._ring, self._variables = ring, dict(zip(ring.names(), ring.gens(), strict=True))

    def number(self, n: int) -> fmpq_mpoly:
        return self._ring.constant(n)

    def symbol(self, node: Variable | SquareRoot) -> fmpq_mpoly:
        if isinstance(node, SquareRoot):
            raise self.expression.error("the coefficients must be rational")
        return self._variables[node.name]

    def inverse(self, x: fmpq_mpoly) -> fmpq_mpoly:
        if x.is_zero() or not x.is_constant():
            raise self.expression.error("a denominator must be a number other than 0")
        return self._ring.constant(1 / x.leading_coefficient())

    def power(self, x: fmpq_mpoly, n: int, of_variable: bool) -> fmpq_mpoly:
        self.expression.check_size(n * max(1, _height(x)))
        return positive_power(x, n, self.product) if n else x**0

    def product(self, x: fmpq_mpoly, y: fmpq_mpoly) -> fmpq_mpoly:
        if len(x) * len(y) > _MOST_PRODUCTS:
            raise LimitError(f"a product in an equation may have at most {_MOST_PRODUCTS} terms, before they are added")
        self.expression.check_size(_height(x) + _height(y))
        return self.bounded(x * y)

    def bounded(self, x: fmpq_mpoly) -> fmpq_mpoly:
        if len(x) > _MOST_TERMS or x.total_degree() > _HIGHEST_DEGREE:
            raise LimitError(f"an equation may have at most {_MOST_TERMS} terms and the degree {_HIGHEST_DEGREE}")
        return x


def require_rational(field: FieldDescription | None) -> None:
    if field not in (None, RATIONALS):
        raise InputError("the equations must be over Q, and these are over another field")


def _plain(text: str) -> str:
    check_length(text, _WHAT, _LONGEST)
    for pattern, replacement in _LAYOUT:
        text = re.sub(pattern, replacement, text)
    return plain_text(text)


def _continues(before: str, line: str, has_sides: bool, has_commas: bool) -> bool:
    """Whether a line goes on with the equation before it. One that starts with a minus sign may do either."""
    if before[-1] in "+-*/^(=" or line[0] in "+*/^)=":
        return True
    if line[0] != "-":
        return False
    return not ("=" in before and ("=" in line or before.endswith(("= 0", "=0")))) if has_sides else has_commas


def _split(text: str) -> Iterator[str]:
    """The equations of a text. Commas, semicolons and line ends part them."""
    if number := _COMMA_IN_NUMBER.search(text):
        raise InputError(f"the equations have {brief(number[1])}: {COMMA_ADVICE}")
    items = list(filter(None, split_items(text.strip().rstrip(".;,").replace("==", "="), _WHAT, ",;", _LONGEST)))
    for item in items:
        found: list[str] = []
        for line in filter(None, map(str.strip, item.split("\n"))):
            if found and _continues(found[-1], line, "=" in item, len(items) > 1):
                found[-1] += " " + line
            else:
                found.append(line)
        yield from found


def _without_heading(text: str) -> str:
    if not (heading := _HEADING.match(text)):
        return text
    if _TERM.search(heading[0]):
        raise InputError(f"{brief(heading[0])} is no heading; only the first equation may have a name before it")
    if field := _HEADING_FIELD.search(heading[0]):
        require_rational(describe_field(field[1]))
    return text[heading.end() :]


def _from_text(text: str) -> tuple[list[str], list[str]]:
    """Its equations, and the variables of its ring if it names them."""
    text = _plain(text).strip()
    if found := _MODULO.search(text):
        raise InputError(f"the equations must be over Q, and these have {brief(found[0])}")
    if ring := _RING.search(text):
        text = text.replace(ring[0], "")
    if field := _FIELD.search(text):
        name = " ".join(field[1].split()).rstrip(".;")
        require_rational(None if name == "Rational Field" else describe_field(name))
        text = text.replace(field[0], "")
    return list(_split(_without_heading(text))), ring[1].replace(",", " ").split() if ring else []


def _from_object(value: Foreign) -> tuple[list[str], Sequence[str], bool]:
    """The same for any item, and whether each run of letters is one name."""
    if isinstance(value, str):
        return (*_from_text(value), False)
    if isinstance(value, fmpz_mpoly | fmpq_mpoly):
        return [str(value)], value.context().names(), True
    if is_a(value, "AlgebraicScheme"):  # Sage's
        names = () if "Hyperelliptic" in str(value) else value.ambient_space().variable_names()
        return _from_text(str(value))[0], names, True
    if is_a(value, "MPolynomialIdeal"):
        return (*_from_text(str(value)), True)
    if not isinstance(text := foreign_curve(value), str):
        raise InputError(f"an equation is text, or a polynomial over Q in several variables, not {brief(value)}")
    if is_a(value, "MPolynomial"):
        return [text], value.parent().variable_names(), True
    return [text], list(map(str, value.gens)) if is_a(value, "Poly") else [], True


def _name(text: str) -> str:
    return re.sub(r"\A([A-Za-z])_(?=[0-9]+\Z)", r"\1", text)


def as_variables(value: object) -> list[str]:
    """Names in order, from a list or from text such as "W, X, Y, Z" or "(x_0 : x_1 : x_2)"."""
    items = [value] if isinstance(value, str) else as_ordered(value, limits.MAX_VARIABLES + 1)
    words = (word for item in items for word in re.split(r"[\s,:()\[\]<>]+", _plain(str(item))))
    names = [variable_text(_name(word)) for word in words if word]
    if not names or len(set(names)) < len(names) or isinstance(value, set | frozenset):
        raise InputError(f"the variables must be different names in order, such as 'x, y, z', not {brief(value)}")
    return names


def _expression(text: str, known: Sequence[str], whole_words: bool) -> Expression:
    """One equation, with the products of its letters written out."""
    if text.count("=") > 1:
        raise InputError(f"{brief(text)} has several signs =; part the equations by commas or line ends")
    if found := re.search(r"[0-9]\.[0-9]|[0-9][eE][+-]?[0-9]|Mod\(|[sS]qrt|√", text):
        raise InputError(f"the coefficients must be integers or fractions, but {brief(text)} has {found[0]!r}")
    if not whole_words and re.fullmatch(r"[\w ]+", text) and (word := re.search("[A-Z]?[a-z]{4,}", text)):
        raise InputError(f"{brief(word[0])} is a word, in no equation; start a line of comment with #")
    longer = sorted((name for name in known if not re.fullmatch(_LETTER, name)), key=len, reverse=True)
    variable = re.compile(_WORD if whole_words else "|".join([*longer, _LETTER]))
    marked = variable.sub(lambda name: f" {_name(name[0])}\0", text)
    spelled = re.sub(r"\0\s*(?=[A-Za-z(])", "*", marked).replace("\0", " ")
    if text.startswith("="):
        raise InputError(f"{brief(text)} has no left side")
    return Expression(spelled, "an equation", several_variables=True, longest=3 * _LONGEST, equation=True, typed=text)


def _natural(name: str) -> tuple[str, int, str]:
    stem = name.rstrip("0123456789")
    return stem.lower(), len(name), name


def read_equations(equations: object, variables: object = None) -> GivenEquations:
    """One text, or a list of texts and polynomials. Each stands for itself = 0, unless it has two sides.

    >>> read_equations("XY + 2WZ = Y²/2, x_{10}^2 − x_2X").polynomials
    [4*W*Z + 2*X*Y - Y^2, X*x2 - x10^2]
    """
    items = [equations] if isinstance(equations, str) else as_ordered(equations, _MOST_EQUATIONS + 1)
    parts = list(map(_from_object, items))
    if sum(len(texts) for texts, _, _ in parts) > _MOST_EQUATIONS:
        raise LimitError(f"there are more than the limit of {_MOST_EQUATIONS} equations")
    rings = list(dict.fromkeys(tuple(as_variables(names)) for _, names, _ in parts if names))
    if variables is None and len(rings) > 1:
        raise InputError("the polynomials lie in different rings; give the order of the coordinates as `variables`")
    order = as_variables(variables) if variables is not None else list(rings[0] if rings else ())
    expressions = [_expression(text, order, whole) for texts, _, whole in parts for text in texts]
    used = sorted({name for expression in expressions for name in expression.variables}, key=_natural)
    if not used:
        raise InputError(f"{brief(equations)} holds no equation in any variable")
    if order and (missing := [name for name in used if name not in order]):
        raise InputError(f"the equations have the variable {brief(missing[0])}, which is not among {brief(order)}")
    names = used if not order else [name for name in order if name in used] if len(used) == 2 else order
    if len(names) > limits.MAX_VARIABLES:
        raise LimitError(f"the equations have more than the limit of {limits.MAX_VARIABLES} variables")
    ring, found = fmpq_mpoly_ctx.get(tuple(names), "lex"), {}
    for expression in expressions:
        if not (polynomial := _Forms(expression, ring).value(expression.tree)).is_zero():
            integral = primitive(clear_denominators(polynomial)[0])
            expression.check_size(max(c.bit_length() for c in integral.coeffs()))
            found[str(integral)] = integral
    if not found:
        raise InputError("every equation is 0 = 0")
    return GivenEquations(list(found.values()), bool(order))
