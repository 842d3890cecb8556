"""The command that builds a database of graphs or of curves."""

import logging
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo

from modcurves import limits
from modcurves.arithmetic.primes import factorization
from modcurves.cli.arguments import flag, optional_integer, parse_list
from modcurves.cli.graphs import Diameter, Gap
from modcurves.cli.preflight import LevelOption, read_level
from modcurves.cli.sources import Transpose
from modcurves.errors import InputError, ModcurvesError
from modcurves.files.reading import shown
from modcurves.graphs.arguments import as_graph_prime
from modcurves.sweeps import running
from modcurves.sweeps.columns import NAMES
from modcurves.sweeps.curves import sweep_curves
from modcurves.sweeps.dispatch import Key, SweepReport
from modcurves.sweeps.families import curve_family


def _option(metavar: str, text: str, *names: str) -> OptionInfo:
    return typer.Option(*names, metavar=metavar, help=text)


def _given(options: Mapping[str, object]) -> list[str]:
    return [name for name, value in options.items() if value is not None and value is not False]


def _family(family: str, genus: str | None, levels: str | None, squarefree: bool) -> list[str]:
    chosen = None if levels is None else parse_list([levels], "the levels", primes=False)
    if squarefree:
        every = chosen or range(1, limits.MAX_QUOTIENT_LEVEL + 1)
        chosen = [n for n in every if not 0 < n <= limits.MAX_QUOTIENT_LEVEL or set(factorization(n).values()) <= {1}]
    names = curve_family(family, optional_integer(genus, "the genus"), chosen)
    print(f"{family}: {len(names)} curves, at the levels that have models", flush=True)
    return names


def _finish(report: SweepReport[Key], failures: Mapping[str, str], what: str) -> None:
    for name, reason in failures.items():
        print(f"{name} failed: {reason}", file=sys.stderr)
    print(
        f"{report.computed} computed, {report.skipped} finished before, {len(failures)} failed: {shown(report.index)}"
    )
    if failures:
        raise ModcurvesError(f"{len(failures)} {what} failed")


def sweep(
    out: Annotated[Path, _option("DIR", "The folder of the database.")],
    p: Annotated[list[str] | None, _option("P", "Graphs: the primes, such as 13..30000.", "--p")] = None,
    ell: Annotated[list[str] | None, _option("L", "Graphs: the degrees, such as 2,3,5.", "--ell")] = None,
    diameter: Diameter = False,
    gap: Gap = False,
    endomorphisms: Annotated[bool, flag("--endomorphisms", "Save the endomorphism rings of each p too.")] = False,
    columns: Annotated[list[str] | None, _option("LIST", f"Add any of {', '.join(NAMES)}.")] = None,
    level: LevelOption = None,
    curves: Annotated[
        Path | None, _option("FILE", "Curves: a list of names or generators, as text, CSV or .xlsx.")
    ] = None,
    transpose: Transpose = False,
    encoding: Annotated[str | None, _option("NAME", "That of a list that is not Unicode, such as cp1250.")] = None,
    family: Annotated[
        str | None, _option("NAME", "Curves: a family, such as 'X0(N)*', 'X0(N)/W' or 'Xns+(p)'.")
    ] = None,
    max_genus: Annotated[str | None, _option("G", "The greatest genus in the family.")] = None,
    levels: Annotated[str | None, _option("LIST", "Its levels, such as 1..200.")] = None,
    squarefree: Annotated[bool, flag("--squarefree", "Only its squarefree levels.")] = False,
    height: Annotated[str | None, _option("H", "The bound of the search for each curve's points.")] = None,
    no_points: Annotated[bool, flag("--no-points", "Seek no points.")] = False,
    verify: Annotated[bool, flag("--verify", "Prove each curve's file.")] = False,
    time_limit: Annotated[str | None, _option("TIME", "For each curve, such as 90, 10m or 2h.")] = None,
    memory_limit: Annotated[str | None, _option("SIZE", "For each curve, such as 500MB or 2GB.")] = None,
    workers: Annotated[str | None, _option("N", "Local processes; by default one a core.")] = None,
    scheduler: Annotated[str | None, _option("ADDRESS", "Run on this Dask cluster.")] = None,
) -> None:
    """Compute a database of graphs or of curves, as files and index.csv; run it again to resume."""
    of_graphs = _given({"--p": p, "--ell": ell, "--diameter": diameter, "--gap": gap, "--level": level})
    of_graphs += _given({"--endomorphisms": endomorphisms, "--columns": columns})
    of_list = _given({"--curves": curves, "--transpose": transpose, "--encoding": encoding})
    of_family = _given({"--family": family, "--max-genus": max_genus, "--levels": levels, "--squarefree": squarefree})
    of_curves = _given({"--height": height, "--no-points": no_points, "--verify": verify})
    of_curves += _given({"--time-limit": time_limit, "--memory-limit": memory_limit})
    for first, second in ((of_graphs, of_list + of_family + of_curves), (of_list, of_family)):
        if first and second:
            raise InputError(f"{first[0]} and {second[0]} do not go together")
    if scheduler:  # Dask logs its own tracebacks for failures that we report in a line
        logging.disable(logging.ERROR)
    count = optional_integer(workers, "workers")
    if curves is not None or family is not None:
        done = sweep_curves(
            curves if family is None else _family(family, max_genus, levels, squarefree),
            out,
            height=optional_integer(height, "the height"),
            points=not no_points,
            time_limit=time_limit,
            memory_limit=memory_limit,
            workers=count,
            scheduler=scheduler,
            verify=verify,
            transpose=transpose,
            encoding=encoding,
        )
        return _finish(done, done.failures, "curves")
    if not (p and ell):
        raise InputError("give --p and --ell for graphs, or --curves or --family for curves")
    report = running.sweep(
        parse_list(p, "p", as_graph_prime),
        parse_list(ell, "ℓ"),
        out,
        diameter=diameter,
        gap=gap,
        workers=count,
        scheduler=scheduler,
        endomorphisms=endomorphisms,
        columns=[name.strip() for text in columns or () for name in text.split(",")],
        level=read_level(level),
    )
    _finish(report, {f"p = {prime}, ℓ = {degree}": why for (prime, degree), why in report.failures.items()}, "graphs")
