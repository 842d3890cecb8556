"""The curves of a list: a file, or Python's objects. An entry that cannot be read is kept, with the reason."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from pathlib import Path

from modcurves.curves.names import is_curve_name, parse_name
from modcurves.errors import FileError, InputError, ModcurvesError, warn_of_reading
from modcurves.files.reading import about, read_decompressed, shown
from modcurves.forms.groups import Group
from modcurves.modular.curve import ModularCurve
from modcurves.notation.matrices import named_modulus
from modcurves.progress import track
from modcurves.subgroups.group import Subgroup
from modcurves.subgroups.reading import GROUP_LABEL, subgroup
from modcurves.sweeps.database import IndexRow
from modcurves.sweeps.list_files import ListTable, list_table, role_of
from modcurves.validation import as_list, as_path, brief, is_integer

_LEVEL = re.compile(r"([0-9]{1,9})(\.0+)?")
_MATRICES = re.compile(r"(.*?)((?:[\[(<⟨][-−\s\[(]*[0-9\]]|\\|[Mm]at|sub ?<).*)", re.DOTALL)


@dataclass(frozen=True)
class ListedCurve:
    #: Where it stands, such as "line 5 of list.csv".
    place: str
    #: The list's own cells, by their headings.
    text: IndexRow = field(default_factory=dict)
    #: The curve's own name, which `modular_curve` reads; or "", with a `fault`.
    name: str = ""
    fault: str = ""
    #: The work grows with it.
    area: Fraction = Fraction(0)


def _listed(place: str, text: IndexRow, read: Callable[[], Group]) -> ListedCurve:
    try:
        group = read()
    except ModcurvesError as error:
        return ListedCurve(place, text, fault=str(error))
    return ListedCurve(place, text, group.name, area=group.index)


def _generated(generators: str, levels: Sequence[str], labels: Sequence[str], transpose: bool) -> Subgroup:
    """With no level beside them, a label gives it. Such a label, or a whole one, must be that of the group."""
    label = next(filter(None, map(GROUP_LABEL.fullmatch, labels)), None)
    if len(levels) == 1:
        level = whole[1] if (whole := _LEVEL.fullmatch(levels[0])) else levels[0]
    elif not (level := str(named_modulus(generators) or (label[1] if label else ""))):
        raise InputError("its generators need one level, or a label such as 13.78.3.a.1; head that column `level`")
    group = subgroup(level, generators, transpose=transpose)
    if label and (label[4] or len(levels) != 1) and group.label != ".".join(label.group(1, 2, 3)):
        raise InputError(f"its label is {label[0]}, but its generators give the level, index and genus {group.label}")
    return group


def _under_headings(headings: Sequence[str], cells: Sequence[str], transpose: bool) -> Group:
    if any(cell.strip() for cell in cells[len(headings) :]):
        raise InputError(f"it has {len(cells)} cells under {len(headings)} headings")
    if "row_crc" in headings:  # our own index, whose other columns may be those of a list with its own conventions
        return parse_name(cells[0])
    given = [(role_of(heading), cell.strip()) for heading, cell in zip(headings, cells, strict=False) if cell.strip()]
    generators, levels, names, labels = (
        list(dict.fromkeys(cell for own, cell in given if own == role))
        for role in ("generators", "level", "name", "label")
    )
    if len(generators) > 1 or (generators and len(levels) > 1):
        raise InputError("it has different cells under two headings for the generators or the level")
    if generators:
        return parse_name(_generated(generators[0], levels, labels + names, transpose))
    if not names + labels:
        raise InputError("it has no name and no generators")
    return parse_name((names + labels)[0])


def _bare_row(place: str, cells: Sequence[str], transpose: bool) -> Iterator[ListedCurve]:
    """With no headings, a row is one group after its level or label, or else each name in it is a curve."""
    plain = [re.sub(r"\s#.*", "", cell).strip() for cell in cells]
    text = {f"column_{k}": cell for k, cell in enumerate(cells, 1)}
    names = list(filter(is_curve_name, plain))
    for k, cell in enumerate(plain):
        split = None if cell in names else _MATRICES.fullmatch(cell)
        if split and (len(re.findall("[0-9]+", split[2])) >= 4 or split[2] == "[]"):
            words = [*plain[:k], *re.split(r"[\s:,;|]+", split[1])]
            # Beside a label, a number may be anything.
            levels = [] if any(map(GROUP_LABEL.fullmatch, words)) else list(filter(_LEVEL.fullmatch, words))
            read = partial(_generated, cell if named_modulus(split[1]) else split[2], levels, words, transpose)
            yield _listed(place, text, lambda: parse_name(read()))  # noqa: B023
            return
    notes = {heading: cell for heading, cell in text.items() if cell.strip() and cell.strip() not in names}
    looks_like_name = [cell for cell in plain if cell in names or re.match(r"X\S*\(", cell)]
    for name in looks_like_name or [next(filter(None, plain), "")]:
        yield _listed(place, notes, partial(parse_name, name))


def table_curves(table: ListTable, source: str, transpose: bool = False) -> list[ListedCurve]:
    headings: list[str] = []
    for k, heading in enumerate(map(str.strip, table.headings), 1):
        headings.append(heading if heading and heading not in headings else f"{heading or 'column'}_{k}")
    for number, cells in table.title:
        if not cells[0].startswith("#") and any(curve.name for curve in _bare_row("", cells, transpose)):
            warn_of_reading(f"line {number} of {source} stands above the headings, and is taken for a title")
    found: list[ListedCurve] = []
    for number, cells in track(table.rows, f"reading {source}"):
        place = f"line {number} of {source}"
        if cells[0].lstrip().startswith(("#", "```")) and (not headings or len(cells) < max(len(headings), 2)):
            continue
        if headings:
            text = dict(zip(headings, cells, strict=False))
            found.append(_listed(place, text, partial(_under_headings, table.headings, cells, transpose)))
        else:
            found += _bare_row(place, cells, transpose)
    return found


def _file_curves(path: Path, transpose: bool, encoding: str | None) -> list[ListedCurve]:
    with about(path):
        curves = table_curves(list_table(read_decompressed(path), encoding), shown(Path(path.name)), transpose)
        if not any(curve.name for curve in curves):
            raise FileError(f"it lists no curve{f' that we can read; {curves[0].fault}' if curves else ''}")
    return curves


def _group(item: object, transpose: bool) -> Group:
    if isinstance(item, ModularCurve):
        return item._curve.group
    return parse_name(subgroup(*item, transpose=transpose) if _is_pair(item) else item)  # type: ignore[misc]


def _is_pair(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) == 2 and is_integer(item[0])


def as_curve_list(value: object, transpose: bool = False, encoding: str | None = None) -> list[ListedCurve]:
    """Those of a file, of one curve or group, of an iterable of those, or of a mapping from labels to them."""
    if isinstance(value, os.PathLike) or (
        isinstance(value, str) and (os.path.isfile(value) or not is_curve_name(value))
    ):
        path = as_path(value, "the list of curves")
        if isinstance(value, str) and not os.path.lexists(path):
            raise FileError(f"{brief(value)} is no file, and no name of a curve that we know")
        return _file_curves(path, transpose, encoding)
    items: list[tuple[IndexRow, object]]
    if isinstance(value, Mapping):
        items = [({"label": str(label)}, item) for label, item in value.items()]
    else:
        items = [({}, item) for item in ([value] if _is_pair(value) else as_list(value))]
    curves = [
        _listed(f"item {number}", text, partial(_group, item, transpose))
        for number, (text, item) in enumerate(track(items, "reading the list"), 1)
    ]
    if not any(curve.name for curve in curves):
        raise InputError(f"the sweep is empty: {curves[0].fault if curves else 'it needs a curve'}")
    return curves
