"""Polynomials and rational functions in TeX, as lists of pieces between which a line may break."""

import re
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mpoly, fmpz_poly

from modcurves.arithmetic.functions import RationalFunction, clear_denominators
from modcurves.arithmetic.program import Formula, Quotient, named_terms
from modcurves.exports.parts import in_variable

Pieces = list[str]
TypesetPolynomial = Formula | fmpz_mpoly | fmpq_mpoly

#: The width of a line of the article class, in digits.
LINE = 64
_FACTORED_TERMS = 80  # a longer polynomial has no place on a page, whatever its factors
_NAMES = {"j_isogenous": "j'", "u_image": "u'", "v_image": "v'", "tangent": r"\lambda", "Jm": "J^-"}


def name(text: str) -> str:
    """A name of a program or a variable.

    >>> [name(text) for text in ("x", "z12", "E4p")]
    ['x', 'z_{12}', '{E_{4}^+}']
    """
    if match := re.fullmatch("([A-Za-z])([0-9]*)([pm]?)", text):
        base = f"{match[1]}_{{{match[2]}}}" if match[2] else match[1]
        return f"{{{base}^{'+' if match[3] == 'p' else '-'}}}" if match[3] else base
    return f"{{{_NAMES[text]}}}"


def width(pieces: Iterable[str]) -> float:
    """An estimate, in digits."""
    text = re.sub(r"\\frac\{([0-9]+)\}\{[0-9]+\}", r"\1", "".join(pieces))
    small = sum(map(len, re.findall(r"[_^]\{([^{}]*)\}", text)))
    plain = re.sub(r"[_^]\{[^{}]*\}|\\[a-z]+|[{} ]", "", text)
    extra = sum(0.7 if c.isupper() else 0.15 for c in plain if c.isalpha())
    return len(plain) + 0.85 * small + 1.4 * len(re.findall("[-+=]", plain)) + extra


def number(value: fmpq) -> str:
    return str(value) if value.q == 1 else rf"{'-' * (value < 0)}\frac{{{abs(value.p)}}}{{{value.q}}}"


def expanded(polynomial: TypesetPolynomial) -> Pieces:
    """Each term with its sign."""
    terms, pieces = polynomial.terms if isinstance(polynomial, Formula) else named_terms(polynomial), []
    for factors, c in terms.items():
        powers = " ".join(name(x) + (f"^{{{e}}}" if e > 1 else "") for x, e in factors if e)
        size = "" if abs(c) == 1 and powers else number(abs(fmpq(c)))
        pieces.append(" ".join(filter(None, ["-" if c < 0 else "+", size, powers])))
    return [pieces[0].removeprefix("+ "), *pieces[1:]] if pieces else ["0"]


def bracketed(pieces: Sequence[str], before: str = "", after: str = "") -> Pieces:
    result = [f"{before}({pieces[0]}", *pieces[1:]]
    return [*result[:-1], f"{result[-1]}){after}"]


def factors_of(polynomial: fmpz_mpoly) -> tuple[fmpz, list[tuple[fmpz_mpoly, int]]]:
    """python-flint overflows as it sorts factors in several variables that differ only in huge coefficients."""
    used = [(i, x) for i, x in enumerate(polynomial.context().names()) if polynomial.degrees()[i]]
    if len(used) == 1:
        ((index, variable),) = used
        terms = {m[index]: c for m, c in polynomial.terms()}
        content, factors = fmpz_poly([terms.get(k, 0) for k in range(max(terms) + 1)]).factor()
        return content, [(in_variable(f, variable), e) for f, e in factors]
    try:
        return polynomial.factor()
    except OverflowError:
        return fmpz(1), [(polynomial, 1)]


def shortest(polynomial: TypesetPolynomial) -> Pieces:
    """The polynomial, factored over Z if that is shorter.

    >>> from modcurves.arithmetic.functions import integer_ring
    >>> (t,) = integer_ring("t").gens()
    >>> shortest((t + 16) ** 3), shortest(t**3 - 1)
    (['(t + 16)^{3}'], ['t^{3}', '- 1'])
    """
    plain = expanded(polynomial)
    if isinstance(polynomial, Formula) or not 1 < len(polynomial) <= _FACTORED_TERMS:
        return plain
    whole, divisor = clear_denominators(polynomial) if isinstance(polynomial, fmpq_mpoly) else (polynomial, 1)
    content, factors = factors_of(whole)
    scale = number(fmpq(content, divisor))
    pieces = [] if scale == "1" else ["-" if scale == "-1" else scale]
    for f, e in sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0]))):
        power = expanded(f**e) if len(f) == 1 else bracketed(expanded(f), after=f"^{{{e}}}" * (e > 1))
        pieces += [" ".join(power)] if width(power) <= LINE - 20 else power
    return min(plain, pieces, key=width)


def value(function: TypesetPolynomial | RationalFunction | Quotient) -> Pieces:
    """A quotient is a fraction if that fits on a line."""
    if not isinstance(function, RationalFunction | Quotient):
        return shortest(function)
    above, below = shortest(function.numerator), shortest(function.denominator)
    if below == ["1"]:
        return above
    if max(width(above), width(below)) <= LINE - 8:
        return [rf"\dfrac{{{' '.join(above)} }}{{ {' '.join(below)}}}"]
    return [*bracketed(above), *([rf"\big/ {below[0]}"] if " ".join(below).isdigit() else bracketed(below, r"\big/ "))]


def piece_width(piece: str) -> float:
    return max(width([side]) for side in piece.split(" }{ "))


def listed(items: Sequence[Pieces], separator: str = ",") -> Pieces:
    """(first, second, …), in brackets that are as tall as any fraction."""
    pieces = [piece for item in items[:-1] for piece in (*item[:-1], item[-1] + separator)] + items[-1]
    if len(items) == 1:
        return pieces
    if not any(r"\dfrac" in piece for piece in pieces):
        return bracketed(pieces)
    return [rf"\biggl({pieces[0]}", *pieces[1:-1], rf"{pieces[-1]}\biggr)"]


def two_sides(equation: fmpz_mpoly) -> tuple[Pieces, Pieces]:
    """y² + h·y = f if it has that form in its last variable, and otherwise the equation = 0."""
    last = equation.context().nvars() - 1
    y = equation.context().gen(last)
    f = -equation.subs({str(y): 0})
    if equation.degrees()[last] == 2 and not f.is_zero():
        leading = equation.derivative(last).derivative(last) / 2
        h = equation.derivative(last).subs({str(y): 0})
        is_form = len({sum(m) for m in equation.monoms()}) == 1
        if leading.is_constant() and leading.leading_coefficient() > 0 and not is_form:
            linear = bracketed(expanded(h), "+ ", f" {name(str(y))}") if len(h) > 1 else expanded(h * y)
            sign = "" if linear[0][0] in "+-" else "+ "
            middle = [] if h.is_zero() else [sign + linear[0], *linear[1:]]
            return [*expanded(leading * y * y), *middle], shortest(f)
    return expanded(equation), ["0"]
