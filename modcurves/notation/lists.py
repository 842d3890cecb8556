"""Points and curves as people write them: split into their numbers, with the field if they name one."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from modcurves.notation.descriptions import FieldDescription, ListDescription
from modcurves.notation.field_names import describe_field
from modcurves.notation.foreign import foreign_curve, foreign_point
from modcurves.notation.syntax import check_length, plain_text, split_items
from modcurves.validation import as_ordered

_CALL = re.compile(r"(?:EllipticCurve|ellinit) ?\((\[.*\])\)")
_MOST_ITEMS = 10**4  # far more than the coordinates of any model; it ends an endless iterator


class Written(NamedTuple):
    """The numbers of a point or a curve, each still as it was given; or the text of a curve's equation."""

    items: Sequence[object] | str
    field: FieldDescription | None = None


def _with_field(text: str, name: str, heading: str) -> tuple[str, FieldDescription | None]:
    """Text such as "<heading … over field>", in which all but the middle may be left out."""
    check_length(text, name)
    plain = " ".join(plain_text(text).split())
    plain = plain[1:-1] if plain.startswith("<") and plain.endswith(">") else plain
    body, over, field = re.sub(f"^(?:{heading})", "", plain).partition(" over ")
    return body, describe_field(field) if over else None


def _listed(value: object, foreign: ListDescription | None) -> Written:
    return Written(*foreign) if foreign else Written(as_ordered(value, _MOST_ITEMS))


def written_point(value: object) -> Written:
    """A sequence, text, another system's point, or anything of ours that has `coordinates`.

    >>> written_point("<CM -7: (1 : Mod(2, 5) : 1) over GF(5)>")
    Written(items=['1', 'Mod(2, 5)', '1'], field=FieldDescription(characteristic=5, degree=1, modulus=None, name=None))
    """
    if isinstance(value, str):
        body, field = _with_field(value, "the point", r"(?:CM [-0-9, ]+|[a-z]{4,}): (?=\()")
        return Written(split_items(body, "the point", ",:"), field)
    if type(value).__module__.startswith("modcurves.") and hasattr(value, "coordinates"):
        return Written(value.coordinates or ())
    return _listed(value, foreign_point(value))


def written_curve(value: object) -> Written:
    """Its coefficients or its equation, in any of those forms.

    >>> written_curve("Elliptic Curve defined by y^2 = x^3 + 1 over Rational Field").items
    'y^2 = x^3 + 1'
    """
    if isinstance(found := foreign_curve(value) or value, str):
        body, field = _with_field(found, "the curve", r"[Ee]lliptic [Cc]urve (?:defined by )?|E ?: ?")
        if call := _CALL.fullmatch(body):
            body = call[1]
        items = split_items(body, "the curve")
        return Written(body if len(items) == 1 and re.search("[yY]", body) else items, field)
    if isinstance(found, ListDescription):
        return Written(*found)
    return _listed(getattr(value, "a_invariants", value), foreign_point(value))


def is_written_curve(value: object) -> bool:
    """Whether something that stands where a j-invariant may is a curve: its equation, or five coefficients."""
    if isinstance(value, str):
        body = _with_field(value, "j", "elliptic curve ")[0]
        is_equation = "=" in body or {"x", "y"} <= set(body.lower())
        return is_equation or bool(_CALL.fullmatch(body)) or len(split_items(body, "j")) == 5
    if hasattr(value, "a_invariants") or foreign_curve(value):
        return True
    listed = foreign_point(value)
    return len(listed.items if listed else [] if isinstance(value, Iterator) else as_ordered(value, most=6)) == 5
