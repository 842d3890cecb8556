"""Lists of 2 × 2 matrices, as people and other systems write them."""

import re
from collections.abc import Mapping

from modcurves import limits
from modcurves.errors import InputError
from modcurves.notation.syntax import check_length
from modcurves.validation import as_integer, as_list, brief, is_integer

_Entries = tuple[int, int, int, int]
_NUMBER = r"-?[0-9]{1,99}"
#: The ring that Magma and Sage name beside the matrices.
_RING = re.compile(r"(?:Integers|IntegerRing|IntegerModRing|ResidueClassRing|Zmod|GF)\(([0-9]{1,9})\)")
_RING_IN_WORDS = re.compile(r"(?:Ring of integers modulo|Finite Field of size) ([0-9]{1,9})")
#: What stands round the entries and says nothing more. Each must go before the rest is read as numbers.
_PADDING = re.compile(
    r"\\(?:begin|end)\{[a-z]*matrix\}|\\(?:left|right|langle|rangle|\\)"
    r"|MatrixGroup ?\( ?2 ?, ?\)|Matrix group over|[Mm]atrix|Mat"
    r"|with [0-9]+ generators|of order [0-9^ *]+|Generators:|sub(?= ?<)|GL ?\( ?2 ?, ?\)|[$&|<>⟨⟩!;,]"
)


def named_modulus(text: str) -> int | None:
    """The N of the ring in Magma's or Sage's text of a group."""
    moduli = {int(found) for pattern in (_RING, _RING_IN_WORDS) for found in pattern.findall(text)}
    if len(moduli) > 1:
        raise InputError(f"the matrices are modulo {' and '.join(map(str, sorted(moduli)))} at once")
    return min(moduli, default=None)


def _side_by_side(text: str) -> list[int] | None:
    """Sage prints several matrices next to each other, in two lines of rows."""
    lines = [re.findall(rf"\[ *({_NUMBER}) +({_NUMBER}) *\]", line) for line in text.splitlines()]
    lines = [line for line in lines if line]
    if not any(len(line) > 1 for line in lines) or len(lines) == 1:
        return None
    if len(lines) % 2 or any(len(top) != len(bottom) for top, bottom in zip(lines[::2], lines[1::2], strict=True)):
        raise InputError("matrices that stand side by side need two lines of equally many rows")
    pairs = zip(lines[::2], lines[1::2], strict=True)
    return [int(x) for top, bottom in pairs for upper, lower in zip(top, bottom, strict=True) for x in (*upper, *lower)]


def _from_text(text: str, level: int) -> list[int]:
    check_length(text, "the generators")
    if named_modulus(text) not in (None, level):
        raise InputError(f"the matrices are modulo {named_modulus(text)}, but the level is {level}")
    plain = _PADDING.sub(" ", _RING_IN_WORDS.sub("", _RING.sub("", text.replace("−", "-"))))
    if rest := re.search(r"[^-0-9\s\[\]()]+|-(?![0-9])|(?<=[0-9])-|[0-9]{100}", plain):
        raise InputError(f"cannot read matrices from {brief(text)}: unexpected {brief(rest[0])}")
    sizes = {len(re.findall(_NUMBER, inner)) for inner in re.findall(r"[\[(]([^\[\]()]*)[\])]", plain)} - {0}
    if len(sizes) > 1 or not sizes <= {2, 4}:
        raise InputError(f"a matrix has 4 entries, or two rows of 2, unlike those in {brief(text)}")
    return _side_by_side(plain) or list(map(int, re.findall(_NUMBER, plain)))


def _nested(value: object, level: int, depth: int) -> int | list[object]:
    """An integer, or a list of what this gives. Another system's matrix is the list of its rows."""
    if depth > limits.MAX_NESTING or isinstance(value, Mapping | set | frozenset | str | bytes):
        raise InputError(f"a matrix is [a, b, c, d] or [[a, b], [c, d]], not {brief(value)}")
    if callable(kind := getattr(value, "type", None)) and kind() == "t_MAT":  # PARI's runs through its columns
        value = list(value.mattranspose())  # type: ignore[attr-defined]
    elif callable(kind) and kind() == "t_INTMOD":
        return _residue(int(value.lift()), int(value.mod()), level)  # type: ignore[attr-defined]
    elif hasattr(value, "modulus") and hasattr(value, "__int__"):
        return _residue(int(value), int(value.modulus()), level)
    for method in () if callable(kind) or is_integer(value) else ("matrix", "gens", "rows", "tolist", "list"):
        if callable(found := getattr(value, method, None)):
            return _nested(found(), level, depth + 1)
    if (items := as_list(value)) == [] or items[0] is not value:
        return [_nested(item, level, depth + 1) for item in items]
    return as_integer(value, "an entry of a matrix")


def _residue(number: int, modulus: int, level: int) -> int:
    if modulus % level:
        raise InputError(f"an entry is modulo {modulus}, but the level is {level}")
    return number


def _entries(value: object) -> list[int] | None:
    """Those of one matrix, if it is one."""
    if not isinstance(value, list):
        return None
    is_square = len(value) == 2 and all(isinstance(row, list) and len(row) == 2 for row in value)
    entries = [x for row in value for x in row] if is_square else value
    return entries if len(entries) == 4 and all(isinstance(x, int) for x in entries) else None


def as_matrices(value: object, level: int) -> list[_Entries]:
    r"""One matrix or several, each by rows, reduced modulo the level.

    >>> as_matrices(r"\begin{bmatrix}1&3\\0&-1\end{bmatrix}", 5), as_matrices([[[1, 3], [0, 4]]], 5)
    ([(1, 3, 0, 4)], [(1, 3, 0, 4)])
    """
    if isinstance(value, list | tuple) and value and all(isinstance(item, str) for item in value):
        value = ", ".join(value)
    if isinstance(value, str):
        numbers = _from_text(value, level)
    else:
        nested = _nested(value, level, 0)
        matrices = [nested] if _entries(nested) or not isinstance(nested, list) else nested
        for matrix in (matrix for matrix in matrices if _entries(matrix) is None):
            raise InputError(f"a matrix is [a, b, c, d] or [[a, b], [c, d]], not {brief(matrix)}")
        numbers = [x for matrix in matrices for x in _entries(matrix) or ()]
    if len(numbers) % 4:
        raise InputError(f"a matrix has 4 entries, and {brief(value)} has {len(numbers)} in all")
    a, b, c, d = ([x % level for x in numbers[k::4]] for k in range(4))
    return list(zip(a, b, c, d, strict=True))
