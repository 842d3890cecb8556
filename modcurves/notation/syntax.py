"""The grammar of typed numbers: text such as 2^31-1, 364i + 304 or Mod(3, 7)*t becomes a tree. Nothing is run as code.

Text that has two likely meanings, such as 1e3, 1 2 or 1/2i, is refused.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import accumulate, pairwise

from flint import fmpz

from modcurves import limits
from modcurves.errors import InputError, LimitError
from modcurves.validation import brief

_HEXADECIMAL = r"0[xX][0-9a-fA-F]+(?:_[0-9a-fA-F]+)*"
_DECIMAL = r"[0-9]+(?:_[0-9]+)*"
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*(?:\.1(?![0-9]))?|\$\.1(?![0-9])")
_TOKEN = re.compile(rf"{_HEXADECIMAL}|{_DECIMAL}|{_NAME.pattern}|\*\*|\S")
# Digits and letters that are more likely a number in another notation than a product: 1e3, 0b11, 12ab, 2x3, 0x.
_FOREIGN_NUMBER = re.compile(
    rf"(?<![\w.])(?!{_HEXADECIMAL})(?:0[xX]\w*|{_DECIMAL}(?:[eE][+-][0-9]+|[a-fA-FoOxX][0-9a-fA-F]+\b))"
)
_LINE_BREAK = re.compile(r"\\[ \t]*\r?\n[ \t]*")
#: The dashes that stand for a minus sign, and the marks of no width that come with copied text.
COPIED_SIGNS = dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\u200b\u2060\ufeff", "")
_TYPESET = str.maketrans(
    COPIED_SIGNS | dict.fromkeys("·⋅×∗", "*") | {"∶": ":", "ℚ": "Q", "𝔽": "F", "ℤ": "Z", "ζ": "zeta"}
)
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
_LEVELLED = str.maketrans(_RAISED + _LOWERED, "0123456789" * 2)
_GROUP = r"\s*\{([^{}]*)\}"
#: Each is applied until it changes nothing, so inner groups go first. A raised digit after a digit may be a footnote.
_TEX = [
    (r"(?<=[0-9])(?:\\[,;!]|\$)++(?=[0-9])(?![0-9]{3}(?![0-9]))", " "),  # only groups of three make one number
    (r"\\(?:left|right|[bB]ig)(?![a-z])|\\[,;!]|\$(?!\.1)", ""),
    (r"\\(?:cdot|times)(?![a-z])", "*"),
    (r"\\(?:math(?:bb|bf|rm)|Bbb|Bold|operatorname|text)\s*(?:\{([^{}]*)\}|([A-Z]))", r"\1\2"),
    (rf"\\[dt]?frac{_GROUP}{_GROUP}", r"((\1)/(\2))"),
    (r"\\sqrt\s*(?:\{([^{}]*)\}|([0-9])(?![0-9]))", r"sqrt(\1\2)"),
    (rf"\^{_GROUP}", r"^(\1)"),
    (r"(?<![0-9])_\{([0-9]+)\}(?![0-9])", r"_\1"),
    (r"\\(?=(?:QQ?|FF?|ZZ?|GF|zeta|alpha|beta|theta|omega|phi)(?![A-Za-z]))", ""),
]
_CLOSING = {"(": ")", "[": "]"}
_MIXED_NUMBER = re.compile(r"(?<![\w^])[0-9]++\s*+\\[dt]?frac\s*\{\s*[0-9]+\s*\}\s*\{\s*[0-9]+\s*\}")
_PADDED_GROUP = re.compile(r"(?<=[0-9]),0[0-9]{2}(?![0-9])")
_EQUATION_NUMBER = re.compile(r"\A\s*(\([0-9]+\))\s+[-\w(]|[\w)]\s+(\([0-9]+\))\s*\Z")
COMMA_ADVICE = "write numbers with no thousands separator or decimal comma, and a space after each comma of a list"


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class SquareRoot:
    radicand: Node
    text: str


@dataclass(frozen=True)
class Sum:
    added: tuple[Node, ...]
    subtracted: tuple[Node, ...]


@dataclass(frozen=True)
class Product:
    factors: tuple[Node, ...]
    divisors: tuple[Node, ...]


@dataclass(frozen=True)
class Power:
    base: Node
    exponent: Node
    of_variable: bool


Node = int | Variable | SquareRoot | Sum | Product | Power


def check_length(text: str, name: str, longest: int | None = None) -> None:
    if len(text) > (limit := longest or limits.MAX_ARGUMENT_LENGTH):
        raise LimitError(f"{name} has {len(text)} characters; the limit is {limit}")


def plain_text(text: str) -> str:
    r"""Text from a paper or from TeX, in the signs of a keyboard.

    >>> plain_text(r"$\frac{1 + \sqrt{-15}}{2}$"), plain_text("y² = x³ − x")
    ('((1 + sqrt(-15))/(2))', 'y^2 = x^3 - x')
    """
    text = _LINE_BREAK.sub("", text)
    if "frac" in text and (mixed := _MIXED_NUMBER.search(text)):
        raise InputError(f"{brief(mixed[0])} may be a sum or a product; write + or * before the fraction")
    if not text.isascii():
        text = re.sub(f"(?<=[{_RAISED}{_LOWERED}])(?=[0-9])", " ", text.translate(_TYPESET))
        text = re.sub(f"(?<=[A-Za-z){_LOWERED}])(?=[{_RAISED}])", "^", text)
        text = re.sub(f"(?<=\\^)[{_RAISED}]+|(?<=[A-Za-z])[{_LOWERED}]+", lambda m: m[0].translate(_LEVELLED), text)
    for _ in range(limits.MAX_NESTING if set(text) & set("\\${") else 0):
        before = text
        for pattern, replacement in _TEX:
            text = re.sub(pattern, replacement, text)
        if text == before:
            break
    return text


def _check_commas(text: str, cuts: list[int], name: str) -> None:
    """Refuse a comma between digits that the rest of the list shows to be part of a number, as in (1,234, 5)."""
    has_others = any(text[i] != "," for i in cuts)
    has_spaced = any(text[i + 1 : i + 2].isspace() for i in cuts)
    for i in cuts:
        found = re.match("[0-9],([0-9]+)", text[max(i - 1, 0) : i + 5])
        if found and (has_others or (len(found[1]) == 3 and has_spaced) or _PADDED_GROUP.match(text, i)):
            raise InputError(f"a comma of {name} {brief(text)} may be part of a number: {COMMA_ADVICE}")


def split_items(text: str, name: str, separators: str = ",", longest: int | None = None) -> list[str]:
    """The items of a list, which may stand in brackets. A comma inside further brackets belongs to its item.

    >>> split_items("[1, Mod(2, 5)]", "it"), split_items("(1 + z)*2,(0, 1)", "it")
    (['1', 'Mod(2, 5)'], ['(1 + z)*2', '(0, 1)'])
    """
    check_length(text, name, longest)
    text = text.strip()
    depths = list(accumulate((c in "([") - (c in ")]") for c in text))
    outer = int(len(text) > 1 and all(depths[:-1]) and depths[-1] == 0)
    cuts = [outer - 1, *(i for i, c in enumerate(text) if c in separators and depths[i] == outer), len(text) - outer]
    _check_commas(text, cuts[1:-1], name)
    return [text[start + 1 : stop].strip() for start, stop in pairwise(cuts)]


class Expression:
    """Parsed text, unless told otherwise in one variable and of at most `limits.MAX_ARGUMENT_LENGTH` characters.

    Errors call it `name`. PARI's Mod(x, m) stands for x, and each m is kept for the caller to check. Only where
    `pair` is set may the text be (a, b) or [a, b], and `tree` is then a. Only an `equation` may have two sides, and
    `tree` is then their difference. Errors quote `typed`, if the caller has rewritten that into `text`.

    >>> Expression("3i", "j").tree
    Product(factors=(3, Variable(name='i')), divisors=())
    """

    def __init__(
        self,
        text: str,
        name: str,
        pair: bool = False,
        several_variables: bool = False,
        longest: int | None = None,
        *,
        equation: bool = False,
        typed: str | None = None,
    ) -> None:
        check_length(text, name, longest)
        self.text, self.name, self._several_variables = typed or text, name, several_variables
        plain = plain_text(text)
        if pair and _PADDED_GROUP.search(plain):
            raise self.error(COMMA_ADVICE)
        if equation and (number := _EQUATION_NUMBER.search(plain_text(typed) if typed else plain)):
            raise self.error(f"{number[1] or number[2]} may number the equation; leave it out, or write a * beside it")
        if foreign := _FOREIGN_NUMBER.search(plain):
            raise self.error(
                f"{brief(foreign[0])} is no decimal or 0x… integer; write a product with *, and 10^3 for 1e3"
            )
        self._tokens, self._position = [*_TOKEN.findall(plain), ""], 0
        self._variables: list[str] = []
        self.square_roots: list[SquareRoot] = []
        self.integer_moduli: list[Node] = []
        self.polynomial_moduli: list[Node] = []
        #: The b of a pair.
        self.second: Node | None = None
        self.tree = self._pair() if pair and self._is_pair() else self._sum(0)
        if equation and self._take("="):
            self._take("=")
            self.tree = Sum((self.tree,), (self._sum(0),))
        self._expect("")

    @property
    def variable(self) -> str | None:
        return self._variables[0] if self._variables else None

    @property
    def variables(self) -> set[str]:
        return set(self._variables)

    def error(self, reason: str) -> InputError:
        return InputError(f"cannot read {self.name} from {brief(self.text)}: {reason}")

    def check_size(self, bits: int) -> None:
        if bits > limits.MAX_INTEGER_BITS + 1:  # one to spare, so that 2^n − 1 can be typed at the limit
            raise LimitError(f"{self.name} = {brief(self.text)} is past the limit of {limits.MAX_INTEGER_BITS} bits")

    def _peek(self) -> str:
        return self._tokens[self._position]

    def _next(self) -> str:
        self._position += 1
        return self._tokens[self._position - 1]

    def _take(self, *choices: str) -> str:
        return self._next() if self._peek() in choices else ""

    def _expect(self, token: str) -> None:
        if (found := self._next()) != token:
            raise self.error(f"unexpected {brief(found)}" if found else f"{token!r} is missing")

    def _is_pair(self) -> bool:
        depths = accumulate((token in _CLOSING) - (token in _CLOSING.values()) for token in self._tokens)
        return self._peek() in _CLOSING and (",", 1) in zip(self._tokens, depths, strict=True)

    def _pair(self) -> Node:
        closing, first = _CLOSING[self._next()], self._sum(1)
        self._expect(",")
        self.second = self._sum(1)
        self._expect(closing)
        if self._variables or self.square_roots:
            raise self.error("a pair (a, b) holds two integers")
        return first

    def _sum(self, depth: int) -> Node:
        terms: dict[str, list[Node]] = {"+": [self._product(depth)], "-": []}
        while sign := self._take("+", "-"):
            terms[sign].append(self._product(depth))
        return Sum(tuple(terms["+"]), tuple(terms["-"])) if terms["+"][1:] or terms["-"] else terms["+"][0]

    def _product(self, depth: int) -> Node:
        parts: dict[str, list[Node]] = {"*": [self._power(depth)], "/": []}
        operator = "*"
        while (written := self._take("*", "/")) or self._factor_follows():
            if not written and operator == "/":
                raise self.error("a product after / needs * or brackets, as in (1/2)*i or 1/(2*i)")
            operator = written or "*"
            parts[operator].append(self._power(depth))
        return Product(tuple(parts["*"]), tuple(parts["/"])) if parts["*"][1:] or parts["/"] else parts["*"][0]

    def _factor_follows(self) -> bool:
        """Whether a * is left out: after a number or a bracket, and before anything but a number."""
        after_name = _NAME.fullmatch(self._tokens[self._position - 1])
        return not after_name and (self._peek() in ("(", "√") or bool(_NAME.fullmatch(self._peek())))

    def _power(self, depth: int) -> Node:
        if depth > limits.MAX_NESTING:
            raise LimitError(f"{self.name} is nested more than {limits.MAX_NESTING} deep")
        if sign := self._take("+", "-"):
            operand = self._power(depth + 1)
            return operand if sign == "+" else Sum((), (operand,))
        seen = len(self._variables)
        base = self._atom(depth)
        of_variable = len(self._variables) > seen
        return Power(base, self._power(depth + 1), of_variable) if self._take("^", "**") else base

    def _atom(self, depth: int) -> Node:
        token = self._next()
        if token == "(":
            return self._bracketed(depth)
        if token == "Mod" and self._take("("):
            return self._residue(depth)
        if token == "√" or (token in ("sqrt", "Sqrt") and self._peek() == "("):
            return self._square_root(depth)
        if _NAME.fullmatch(token):
            return self._variable(token)
        if not (token.isascii() and token[:1].isdigit()):
            raise self.error(f"unexpected {brief(token)}" if token else "it ends too soon")
        number = int(token, 16) if token[:2] in ("0x", "0X") else int(fmpz(token.replace("_", "")))
        self.check_size(number.bit_length())
        return number

    def _bracketed(self, depth: int) -> Node:
        inner = self._sum(depth + 1)
        self._expect(")")
        return inner

    def _residue(self, depth: int) -> Node:
        value = self._sum(depth + 1)
        self._expect(",")
        seen = len(self._variables)
        modulus = self._bracketed(depth)
        (self.polynomial_moduli if len(self._variables) > seen else self.integer_moduli).append(modulus)
        return value

    def _square_root(self, depth: int) -> Node:
        start, bracketed = self._position, self._take("(")
        radicand = self._bracketed(depth) if bracketed else self._power(depth + 1)
        inside = "".join(self._tokens[start : self._position])
        self.square_roots.append(SquareRoot(radicand, f"sqrt{inside}" if bracketed else f"sqrt({inside})"))
        return self.square_roots[-1]

    def _variable(self, name: str) -> Node:
        if name in ("sqrt", "Sqrt"):
            raise self.error("a square root needs brackets, as in sqrt(-1)")
        if self.variable not in (None, name) and not self._several_variables:
            raise self.error(f"it has two variables, {brief(self.variable)} and {brief(name)}")
        self._variables.append(name)
        return Variable(name)
