"""How a command is told its curve or its group: by a name, by a level and generators, or by a file."""

from pathlib import Path
from typing import Annotated

import typer

from modcurves.curves.names import check_range, parse_name
from modcurves.errors import InputError
from modcurves.modular.curve import ModularCurve, load_curve, modular_curve
from modcurves.subgroups.group import Subgroup
from modcurves.subgroups.reading import subgroup

CurveName = Annotated[
    str | None,
    typer.Argument(metavar="NAME", help="Such as 'X0(58)', 'X0(137)+', 'X0(105)/w3,w35', 'X1(15)' or 'Xns+(13)'."),
]
CurveFile = Annotated[
    Path | None, typer.Option("--file", metavar="FILE", help="A curve's JSON file, in place of NAME.")
]
GroupLevel = Annotated[
    str | None,
    typer.Option("--level", metavar="N", help="With --generators, a subgroup of GL₂(Z/N) in place of a name."),
]
Generators = Annotated[
    str | None, typer.Option("--generators", metavar="TEXT", help="Its matrices, such as '[[8,6,10,5],[2,2,1,2]]'.")
]
Transpose = Annotated[bool, typer.Option("--transpose", help="The generators act on row vectors.")]

GivenCurve = str | Subgroup | Path


def given_group(level: str | None, generators: str | None, transpose: bool) -> Subgroup | None:
    """The group of --level, --generators and --transpose, or None if none of them is given."""
    if level is not None and generators is not None:
        return subgroup(level, generators, transpose=transpose)
    if level is not None or generators is not None:
        raise InputError("--level and --generators go together")
    if transpose:
        raise InputError("--transpose needs --level and --generators")
    return None


def curve_source(name: str | None, file: Path | None, group: Subgroup | None) -> GivenCurve:
    """The one that is given. A name or a group that has no model is refused here, before any work."""
    given = [source for source in (name, file, group) if source is not None]
    if len(given) != 1:
        raise InputError("give either a curve's name or --file, or --level with --generators")
    if file is None:
        check_range(parse_name(given[0]))
    return given[0]


def chosen_curve(source: GivenCurve) -> ModularCurve:
    return load_curve(source) if isinstance(source, Path) else modular_curve(source)
