"""The forms whose values at a point of X₀(N) give its isogeny, as formulas on X₀(N)/W.

They are c₄ and −c₆ of E and of E/C, and 12·Σ ℘ over C and over its subgroup of order 2. As in `curves/j_map.py`, each
is split by the characters c of W, and its part c is a function on the quotient times a product of square roots.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Program
from modcurves.arithmetic.series import Series
from modcurves.curves.cover import Character, Cover, form_parts, involutions_of, last_generator, sign
from modcurves.curves.curve import Curve
from modcurves.curves.function_field import Target
from modcurves.curves.j_map import JFormulas
from modcurves.curves.maps import CurveMap
from modcurves.fields.context import Value
from modcurves.forms.groups import Group
from modcurves.points.moduli.form_values import FormValues, IsogenyForm
from modcurves.progress import track

G, H, G_IMAGE, H_IMAGE, U, U2 = IsogenyForm


def _parts(group: Group, name: str, weight: int) -> Callable[[Character, int], Series]:
    """`form_parts`, to a length from the leading term. A part that is 0 has no known term."""
    # A part that is not 0 has a term before Sturm's bound.
    whole = form_parts(group, name, weight, involutions_of(group), group.sturm_length(weight))

    def part(character: Character, length: int) -> Series:
        total = whole(character, length)
        return total.leading(length) if total.length else total

    return part


class FormFormulas(NamedTuple):
    group: Group
    #: The form and the character of each output. Those of G are `JFormulas.e4`, and come first. Any other is the
    #: part itself at the character 0, and otherwise its quotient by that part of G.
    keys: tuple[tuple[IsogenyForm, Character], ...]
    program: Program

    def __call__(self, arguments: Sequence[Value]) -> FormValues[Cover]:
        """The forms above a point, or above a nearby one, twisted by |W| so that nothing is divided."""
        size, level = len(involutions := involutions_of(self.group)), self.group.level
        squares: dict[Character, Value] = {}
        parts: dict[IsogenyForm, dict[Character, Value]] = {form: {} for form in IsogenyForm}
        g = parts[G]
        for (form, c), value in zip(self.keys, self.program(*arguments), strict=True):
            last = last_generator(c)
            if form is G and c and c == last:
                squares[c], g[c] = value, value**0
            else:
                parts[form][c] = value * g[c ^ last if form is G else c] if c else value
        if level in involutions:  # E/C is the curve at w_N, twisted by N
            for form, image in ((G, G_IMAGE), (H, H_IMAGE)):
                factor, fricke = level**form.degree, involutions.index(level)
                parts[image] = {c: x * (factor * sign(c, fricke)) for c, x in parts[form].items()}
        found = {form: Cover(each, squares) * size ** (form.degree - 1) for form, each in parts.items()}
        u2 = None if level % 2 else found[U2]
        return FormValues(found[G], found[H], found[G_IMAGE], found[H_IMAGE], found[U], u2)


def _derived(curve: Curve, j: JFormulas) -> FormFormulas:
    group, level = curve.group, curve.group.level
    names = {U: f"U{level}"} if level > 1 else {}
    names |= {U2: "U2"} if level % 2 == 0 else {}
    names |= {} if level in group.involutions else {G_IMAGE: f"G{level}", H_IMAGE: f"H{level}"}
    g, targets = _parts(group, "G1", 4), {}
    for key, name in names.items():
        part = _parts(group, name, weight := 2 * key.degree)
        for c in (c for c in range(len(group.involutions)) if part(c, 1).length):
            quotient = Target(partial(part, c), group.zeros(max(weight, 4)), weight - 4, partial(g, c))
            targets[key, c] = quotient if c else Target(partial(part, 0), group.zeros(weight), weight)
    formulas: dict[tuple[IsogenyForm, Character], RationalFunction] = {
        (form, c): f for form, known in ((G, j.e4), (H, j.e6)) for c, f in enumerate(known)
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
