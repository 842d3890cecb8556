"""The j-map, held as formulas for E₄ and E₆, which are far smaller than one for j.

On X₀(N)/W, with n = |W|, E₄ is no form. But n·E₄ is the sum of its parts G_c, one for each character c of W, and
n·E₆ that of its parts K_c. A character is numbered by the set of generators of W on which it is −1. The G of
the single generators are square roots of functions on the curve, and give X₀(N) as a cover of it. Every G and K is a
function times a product of those roots, and the polynomial of j is a norm from that cover.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Formula, Program, ProgramBuilder
from modcurves.arithmetic.rings import K
from modcurves.arithmetic.series import Series
from modcurves.curves.cover import Character, form_parts, involutions_of, last_generator, product_terms
from modcurves.curves.function_field import FunctionField, Target
from modcurves.forms.groups import Group
from modcurves.progress import track

#: An element of the cover: the coefficient of each product of roots, numbered as the characters are.
_Parts = list[Formula]


@dataclass(frozen=True)
class JFormulas:
    """With c′ the character c less its last generator i:

    `e4[c]` is G₀ at c = 0, G_c² at a single generator, and otherwise G_c/(G_c′·G_i).
    `e6[c]` is K₀ at c = 0, and otherwise K_c/G_c.
    """

    e4: tuple[RationalFunction, ...]
    e6: tuple[RationalFunction, ...]


def j_polynomial(image: Sequence[K]) -> tuple[K, ...]:
    """The monic polynomial of the j above a point, constant first, from its finite image under the j-map."""
    return (-image[0], image[1]) if len(image) == 2 else tuple(image)


def j_targets(group: Group, order: int | None = None) -> tuple[list[Target], list[Target]]:
    """The forms of `JFormulas`. With an `order` d, just E₄(dτ) and E₆(dτ), which W must fix."""
    involutions = [1] if order else involutions_of(group)

    def part(letter: str, weight: int) -> Callable[[Character, int], Series]:
        # A part may vanish to an order below N.
        whole = form_parts(group, f"{letter}{order or 1}", weight, involutions, group.level)
        return lambda character, length: whole(character, length).leading(length)

    g, k = part("G", 4), part("H", 6)

    def e4(c: Character) -> Target:
        if c == 0:
            return Target(partial(g, 0), group.zeros(4), 4)
        if c == (last := last_generator(c)):
            return Target(lambda n: g(c, n) ** 2, group.zeros(8), 8)
        return Target(partial(g, c), group.zeros(8), -4, lambda n: g(c ^ last, n) * g(last, n))

    def e6(c: Character) -> Target:
        return (
            Target(partial(k, c), group.zeros(6), 2, partial(g, c)) if c else Target(partial(k, 0), group.zeros(6), 6)
        )

    return [e4(c) for c in range(len(involutions))], [e6(c) for c in range(len(involutions))]


def j_formulas(group: Group, field: FunctionField, order: int | None = None) -> JFormulas:
    e4, e6 = j_targets(group, order)
    formulas = [field.express(target) for target in track([*e6, *e4], f"{group.name}: the j-map")]
    return JFormulas(tuple(formulas[len(e6) :]), tuple(formulas[: len(e6)]))


class _CoverSteps:
    """Products in the cover, with each part named as a step of a program."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.builder = ProgramBuilder(*variables)
        self.squares: dict[Character, Formula] = {}

    def named(self, numerator: Formula, denominator: Formula | int = 1) -> Formula:
        return self.builder.let(f"k{len(self.builder.steps) + 1}", numerator, denominator)

    def function(self, function: RationalFunction) -> Formula:
        return self.named(Formula.from_polynomial(function.numerator), Formula.from_polynomial(function.denominator))

    def sum_of_products(self, products: Sequence[tuple[Formula | int, _Parts, _Parts]]) -> _Parts:
        """Σ factor·first·second."""
        terms: list[list[Formula]] = [[] for _ in products[0][1]]
        for factor, first, second in products:
            scaled = {c: factor * x for c, x in enumerate(first)}
            for c, term in product_terms(scaled, dict(enumerate(second)), self.squares):
                terms[c].append(term)
        return [self.named(Formula.sum(parts)) for parts in terms]

    def norm(self, polynomial: list[_Parts]) -> list[_Parts]:
        """(A + B·root)(A − B·root) for the last root, where A and B are polynomials."""
        half, size = len(polynomial[0]) // 2, len(polynomial)
        sides = (1, [x[:half] for x in polynomial]), (-self.squares[half], [x[half:] for x in polynomial])
        return [
            self.sum_of_products(
                [(c, side[i], side[n - i]) for c, side in sides for i in range(size) if 0 <= n - i < size]
            )
            for n in range(2 * size - 1)
        ]


def j_program(formulas: JFormulas, variables: Sequence[str]) -> Program:
    """The program for j, or on a quotient for the coefficients of a multiple of Π (T − j), constant first."""
    cover, size = _CoverSteps(variables), len(formulas.e4)
    e4, e6 = list[Formula](), list[Formula]()
    for c in range(size):
        value, last = cover.function(formulas.e4[c]), last_generator(c)
        if c and c == last:
            cover.squares[c] = value
        e4.append(
            value
            if c == 0
            else Formula.of(1)
            if c == last_generator(c)
            else cover.named(value * e4[c ^ last_generator(c)])
        )
        e6.append(cover.function(formulas.e6[c]) * (e4[c] if c else 1))
    cube = cover.sum_of_products([(1, e4, cover.sum_of_products([(1, e4, e4)]))])
    square = cover.sum_of_products([(size, e6, e6)])
    polynomial = [[-1728 * x for x in cube], [x - y for x, y in zip(cube, square, strict=True)]]
    if size == 1:
        cover.builder.let("j", -polynomial[0][0], polynomial[1][0])
        return cover.builder.finish("j")
    while len(polynomial[0]) > 1:
        polynomial = cover.norm(polynomial)
    return cover.builder.finish(*(name for (coefficient,) in polynomial for name in coefficient.names))
