"""The command that writes a tower or a curve for another system, as a table, or as a picture."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from modcurves.cli.arguments import Models, optional_integer
from modcurves.cli.models import Level, Primes, chosen_model, plus_primes
from modcurves.cli.sources import Generators, GroupLevel, Transpose, chosen_curve, curve_source, given_group
from modcurves.errors import InputError
from modcurves.exports.figures import as_picture_path, save_figure
from modcurves.exports.languages import SYSTEMS
from modcurves.files.reading import about, decode, read_decompressed
from modcurves.files.writing import check_writable, write_files
from modcurves.store.curve_format import curve_format
from modcurves.store.tables import table_bytes
from modcurves.validation import brief

_TABLES = {
    "sutherland": ("classical", "sutherland"),
    "kohel-classical": ("classical", "kohel"),
    "kohel-atkin": ("atkin", "kohel"),
}
_PICTURES = ("svg", "png")
_FORMATS = ", ".join([*SYSTEMS, *_TABLES, *_PICTURES])


def _holds_curve(file: Path | None) -> bool:
    if file is None or not file.is_file():  # a pipe can be read only once
        return False
    with about(file):
        data = read_decompressed(file)
        return f'"{curve_format(data).name}"' in decode(data)


def _check_output(layout: str, out: Path | None) -> None:
    if layout in _PICTURES:
        if out is None or out.suffix.lower() != f".{layout}":
            raise InputError(f"a picture needs a file: give --out FILE.{layout}")
        as_picture_path(out)
    if out is not None:
        check_writable(out)
    if layout.startswith("kohel") and out is None and sys.stdout.isatty():
        raise InputError("Kohel's tables are compressed: give a file with --out")


def export(
    layout: Annotated[str, typer.Option("--format", metavar="NAME", help=f"{_FORMATS}.")],
    ell: Level = None,
    curve: Annotated[
        str | None, typer.Option("--curve", metavar="NAME", help="Such as 'X0(137)+' or 'Xns+(13)', in place of --ell.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")] = None,
    p: Primes = None,
    classical: Annotated[
        bool, typer.Option("--classical", help="Include F_ℓ and Δ_ℓ past the fifteen levels.")
    ] = False,
    height: Annotated[str | None, typer.Option(metavar="H", help="Search for a curve's points to this height.")] = None,
    no_points: Annotated[bool, typer.Option("--no-points", help="Leave out a curve's rational points.")] = False,
    file: Annotated[
        Path | None, typer.Option("--file", metavar="FILE", help="The JSON file of a model or a curve.")
    ] = None,
    models: Models = None,
    level: GroupLevel = None,
    generators: Generators = None,
    transpose: Transpose = False,
) -> None:
    """Write a model or a curve for Sage, Magma, PARI/GP or LaTeX, a model's tables, or a curve's picture."""
    if layout not in (*SYSTEMS, *_TABLES, *_PICTURES):
        raise InputError(f"the format must be one of {_FORMATS}, not {brief(layout)}")
    group = given_group(level, generators, transpose)
    if sum(source is not None for source in (ell, curve, file, group)) != 1:
        raise InputError("give either --ell or --file, or a name with --curve, or --level with --generators")
    _check_output(layout, out)
    if curve is not None or group or _holds_curve(file):
        if layout in _TABLES or p or classical or models:
            raise InputError("the tables, --p, --classical and --models are for a model, not for a curve")
        bound = optional_integer(height, "the height")
        found = chosen_curve(curve_source(curve, file, group))
        if out is not None and layout in _PICTURES:
            save_figure(found.plot(bound, not no_points), out)
            return
        data = found.export(layout, bound, not no_points).encode()
    elif layout in _PICTURES or height is not None or no_points:
        raise InputError("a picture, --height and --no-points are for a curve: give --curve, or a curve's file")
    elif layout in SYSTEMS:
        model = chosen_model(ell, file, models)
        data = model.completed(plus_primes(p, model.ell), classical).export(layout).encode()
    else:
        polynomial, style = _TABLES[layout]
        data = table_bytes(getattr(chosen_model(ell, file, models), polynomial), style)
    if out is None:
        sys.stdout.buffer.write(data)
    else:
        write_files({out: data})
