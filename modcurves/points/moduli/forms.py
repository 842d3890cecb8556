"""The forms whose values at a point of X₀(N) give its isogeny, as formulas on X₀(N)/W.

They are c₄ and −c₆ of E and of E/C, and 12·Σ ℘ over C and over its subgroup of order 2. As in `curves/j_map.py`, each
is split by the characters c of W, and its part c is a function on the quotient times a product of square roots.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Program
from modcurves.arithmetic.series import Series
from modcurves.curves.curve import Curve
from modcurves.curves.function_field import Target
from modcurves.curves.j_map import JFormulas, involutions_of, last_generator
from modcurves.curves.maps import CurveMap
from modcurves.fields.context import Value
from modcurves.forms.eisenstein import Invariants
from modcurves.forms.groups import Group
from modcurves.points.moduli.cover import Cover
from modcurves.progress import track

#: Half the weight of each form, which is the power of λ by which the twist by λ multiplies it.
DEGREES = {"G": 2, "H": 3, "G'": 2, "H'": 3, "U": 1, "U2": 1}


def sign(character: int, involution: int) -> int:
    return -1 if (character & involution).bit_count() % 2 else 1


def _parts(group: Group, name: str, weight: int) -> Callable[[int, int], Series]:
    """Gives the series of |W| times a part of a form of `forms/eisenstein.py`. One that is 0 has no known term."""
    invariants = Invariants(group.level, {})

    @cache
    def images(length: int) -> list[Series]:
        precision = length + group.sturm_length(weight)  # a part that is not 0 has a term before Sturm's bound
        return [invariants.series([name], q, precision)[name] * q ** (weight // 2) for q in involutions_of(group)]

    def part(character: int, length: int) -> Series:
        first, *rest = (f * sign(character, i) for i, f in enumerate(images(length)))
        total = sum(rest, first)
        return total.leading(length) if total.length else total

    return part


class FormFormulas(NamedTuple):
    group: Group
    #: The form and the character of each output. Those of G are `JFormulas.e4`, and come first. Any other is the
    #: part itself at the character 0, and otherwise its quotient by that part of G.
    keys: tuple[tuple[str, int], ...]
    program: Program

    def __call__(self, arguments: Sequence[Value]) -> dict[str, Cover]:
        """The forms above a point, or above a nearby one, twisted by |W| so that nothing is divided."""
        size, level = len(involutions := involutions_of(self.group)), self.group.level
        squares: dict[int, Value] = {}
        parts: dict[str, dict[int, Value]] = {name: {} for name in DEGREES if name != "U2" or level % 2 == 0}
        g = parts["G"]
        for (name, c), value in zip(self.keys, self.program(*arguments), strict=True):
            last = last_generator(c)
            if name == "G" and c and c == last:
                squares[c], g[c] = value, value**0
            else:
                parts[name][c] = value * g[c ^ last if name == "G" else c] if c else value
        if level in involutions:  # E/C is the curve at w_N, twisted by N
            for name in "GH":
                factor, fricke = level ** DEGREES[name], involutions.index(level)
                parts[name + "'"] = {c: x * (factor * sign(c, fricke)) for c, x in parts[name].items()}
        return {name: Cover(found, squares) * size ** (DEGREES[name] - 1) for name, found in parts.items()}


def _derived(curve: Curve, j: JFormulas) -> FormFormulas:
    group, level = curve.group, curve.group.level
    names = {"U": f"U{level}"} if level > 1 else {}
    names |= {"U2": "U2"} if level % 2 == 0 else {}
    names |= {} if level in group.involutions else {"G'": f"G{level}", "H'": f"H{level}"}
    g, targets = _parts(group, "G1", 4), {}
    for key, name in names.items():
        part = _parts(group, name, weight := 2 * DEGREES[key])
        for c in (c for c in range(len(group.involutions)) if part(c, 1).length):
            quotient = Target(partial(part, c), group.zeros(max(weight, 4)), weight - 4, partial(g, c))
            targets[key, c] = quotient if c else Target(partial(part, 0), group.zeros(weight), weight)
    formulas: dict[tuple[str, int], RationalFunction] = {
        (name, c): f for name, known in (("G", j.e4), ("H", j.e6)) for c, f in enumerate(known)
    }
    for place in track(list(targets), f"{group.name}: the isogeny"):
        formulas[place] = curve.functions.express(targets[place])
    return FormFormulas(group, tuple(formulas), CurveMap(curve.model, curve.model, tuple(formulas.values())).program)


_KNOWN: WeakKeyDictionary[Curve, FormFormulas] = WeakKeyDictionary()


def form_formulas(curve: Curve) -> FormFormulas:
    """They are derived on first use, in about the time that the j-map took, and kept while the curve lives."""
    if curve not in _KNOWN:
        _KNOWN[curve] = _derived(curve, curve.j_formulas or JFormulas((), ()))
    return _KNOWN[curve]
