"""The command on curves of any level."""

from collections.abc import Callable, Iterator
from math import gcd
from pathlib import Path
from typing import Annotated

import typer

from modcurves.arithmetic.eichler import as_field_size
from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Program
from modcurves.arithmetic.univariate import polynomial_text
from modcurves.cli.arguments import parse_list
from modcurves.cli.printing import equation_lines, factored_text, print_rows
from modcurves.curves.cusps import Cusp
from modcurves.curves.maps import CurveMap
from modcurves.curves.models import equation_text
from modcurves.curves.names import check_range, parse_name, stem
from modcurves.errors import InputError
from modcurves.files.reading import shown
from modcurves.files.writing import check_writable
from modcurves.modular.curve import ModularCurve, as_precision, load_curve, modular_curve
from modcurves.notation.expressions import parse_integer
from modcurves.validation import brief

_SHORT = 100  # characters of a formula in a summary
_SHOWN = 8  # lines of one kind in a summary


CurveName = Annotated[
    str | None, typer.Argument(metavar="NAME", help="Such as 'X0(58)', 'X0(137)+', 'X0(105)/w3,w35' or 'X1(15)'.")
]
CurveFile = Annotated[
    Path | None, typer.Option("--file", metavar="FILE", help="A curve's JSON file, in place of NAME.")
]


def require_one_source(name: str | None, file: Path | None) -> None:
    if (name is None) == (file is None):
        raise InputError("give either a curve's name or --file")


def point_text(point: tuple[object, ...]) -> str:
    return f"({' : '.join(map(str, point))})"


def _cusp_text(curve: ModularCurve, cusp: Cusp) -> str:
    place = "" if cusp.representative is None else "∞, " if cusp is curve.cusps[0] else f"{cusp.representative}, "
    field = "rational" if cusp.field.degree == 1 else f"where {polynomial_text(cusp.field.polynomial)} = 0"
    return f"{place}width {cusp.width}: {point_text(cusp.coordinates) + ', ' if cusp.coordinates else ''}{field}"


def _map_text(function: CurveMap) -> str:
    """A map between lines is short enough to multiply out and factor."""
    if function.source.kind == function.target.kind == "line":
        (formula,) = function.program(*RationalFunction.gens("t"))
        return f"t ↦ {factored_text(formula)}"
    return str(function)


def _brief_map(function: CurveMap, part: str) -> str:
    text = _map_text(function)
    if len(text) <= _SHORT and "\n" not in text:
        return text
    size = f"a program of {len(function.formulas.steps)} steps" if isinstance(function.formulas, Program) else "long"
    return f"{size}; see --part {part}"


def j_map_text(curve: ModularCurve) -> str:
    return _brief_map(curve.j_map, "j").replace("see --part", "see `modcurves curve` with --part")


def _series_lines(curve: ModularCurve, terms: int) -> list[str]:
    return [f"{name} = {f}" for name, f in zip(curve.variables, curve.q_expansions(terms), strict=True)]


def _labelled(label: str, lines: list[str], part: str) -> Iterator[tuple[str, str]]:
    rest = [f"and {len(lines) - _SHOWN} more; see --part {part}"] if len(lines) > _SHOWN else []
    for i, line in enumerate([*lines[:_SHOWN], *rest]):
        yield "" if i else label, line if len(line) <= _SHORT + 20 else f"{line[:_SHORT]}… see --part {part}"


def _print_summary(curve: ModularCurve, terms: int) -> None:
    print(f"{curve.name}: genus {curve.genus}, {curve.kind} model")
    involutions = [f"w{q}: {_brief_map(w, 'involutions')}" for q, w in curve.involutions.items()]
    print_rows(
        [
            *(("" if i else "equations", line) for i, line in enumerate(equation_lines(curve.from_x1.target))),
            *_labelled("series", _series_lines(curve, terms), "series"),
            *_labelled("cusps", [_cusp_text(curve, cusp) for cusp in curve.cusps], "cusps"),
            *_labelled("involutions", involutions, "involutions"),
            ("j-map", _brief_map(curve.j_map, "j")),
            ("from X₁", _brief_map(curve.from_x1, "from-x1")),
            ("bad primes", ", ".join(map(str, curve.bad_primes)) or "none"),
        ]
    )


def _parts(curve: ModularCurve, terms: int) -> dict[str, Callable[[], list[str]]]:
    def j_lines() -> list[str]:
        note = (
            []
            if curve.j_map.target.kind == "line"
            else ["# the coefficients of a multiple of Π (T − j), constant first"]
        )
        return [*note, _map_text(curve.j_map)]

    return {
        "equations": lambda: [equation_text(curve.from_x1.target, f) for f in curve.equations],
        "series": lambda: _series_lines(curve, terms),
        "cusps": lambda: [_cusp_text(curve, cusp) for cusp in curve.cusps],
        "involutions": lambda: [f"w{q}: {_map_text(w)}" for q, w in curve.involutions.items()],
        "j": j_lines,
        "from-x1": lambda: [str(curve.from_x1)],
        "to-family": lambda: [str(curve.to_family)] if curve.to_family else [],
        "quotients": lambda: [f"{name}: {_map_text(f)}" for name, f in curve.quotient_maps().items()],
        "degeneracy": lambda: [f"{name}, d = {d}: {_map_text(f)}" for (name, d), f in curve.degeneracy_maps().items()],
    }


_PARTS = ("equations", "series", "cusps", "involutions", "j", "from-x1", "to-family", "quotients", "degeneracy")


def curve(
    name: CurveName = None,
    part: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help=f"Print in full: {', '.join(_PARTS)}, or all.")
    ] = None,
    terms: Annotated[str, typer.Option(metavar="N", help="Print the series to O(q^N).")] = "8",
    count: Annotated[
        list[str] | None, typer.Option(metavar="Q", help="Count the points over F_Q: 4,5 or 2..50.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Save it in this folder, as JSON and Python.")] = None,
    file: CurveFile = None,
) -> None:
    """Print X₀(N), an Atkin–Lehner quotient or X₁(N) in its standard model, with its cusps and maps."""
    require_one_source(name, file)
    wanted = [each for text in part or () for item in text.split(",") for each in (_PARTS if item == "all" else [item])]
    for unknown in set(wanted) - set(_PARTS):
        raise InputError(f"a curve has no part {brief(unknown)}: choose from {', '.join(_PARTS)} and all")
    precision = as_precision(parse_integer(terms, "the number of terms"))
    sizes = [as_field_size(q)[1] for q in parse_list(count or (), "q", as_field_size)]
    loaded = load_curve(file) if file else None
    group = check_range(parse_name(loaded.name if loaded else name))
    if out is not None:
        check_writable(out / f"{stem(group)}.json")
    found = loaded or modular_curve(group.name)
    saved = found.save(out) if out is not None else ()
    if not wanted:
        _print_summary(found, precision)
    for each in wanted:
        print(*([f"# {each}"] if len(wanted) > 1 else []), *_parts(found, precision)[each](), sep="\n")
    for q in sizes:
        is_good = gcd(q, found.level) == 1
        print_rows([(f"over F_{q}", f"{found.count_points(q)} points" if is_good else "bad reduction")])
    if saved:
        print_rows([("saved", ", ".join(map(shown, saved)))])
