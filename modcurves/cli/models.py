"""The commands on models: build, show and verify."""

import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from modcurves import limits
from modcurves.arithmetic.genus import FIFTEEN_LEVELS
from modcurves.checks import Check
from modcurves.cli.arguments import Models, parse_list
from modcurves.cli.printing import print_part, print_rows, print_summary
from modcurves.cli.sources import Generators, GroupLevel, Transpose, chosen_curve, curve_source, given_group
from modcurves.errors import InputError, ProofError
from modcurves.exports.parts import Part, in_variable, parts, parts_on_request, sections
from modcurves.files.reading import shown
from modcurves.files.writing import prepare_folder
from modcurves.modular.model import Model, build_model, load_model
from modcurves.notation.expressions import parse_integer
from modcurves.polynomials.supersingular import as_plus_prime, supersingular_polynomial
from modcurves.store import verification
from modcurves.subgroups.reading import named_subgroup
from modcurves.validation import as_level, as_prime, brief

Level = Annotated[str | None, typer.Option("--ell", metavar="L", help="The level, a prime below 1000.")]
ModelFile = Annotated[
    Path | None, typer.Option("--file", metavar="FILE", help="A model's JSON file, in place of --ell.")
]
Primes = Annotated[
    list[str] | None,
    typer.Option("--p", metavar="P", help="More primes for s⁺: 101, or 101,103, or 100..200."),
]

_ALIASES = {"atkin": "R", "classical": "F", "diagonal": "Delta", "map": "x1_to_x0"}


def chosen_model(ell: str | None, file: Path | None, models: Path | None) -> Model:
    if ell is not None and file is None:
        return load_model(parse_integer(ell, "ℓ"), models)
    if file is not None and ell is None:
        return load_model(file)
    raise InputError("give either --ell or --file")


def plus_primes(texts: list[str] | None, ell: int) -> list[int]:
    check = partial(as_plus_prime, ell=ell)
    return list(map(check, parse_list(texts or (), "p", check)))


def build(
    ell: Annotated[
        list[str] | None, typer.Option("--ell", metavar="L", help="Levels: 11, or 2,3,5, or 13..100.")
    ] = None,
    all_levels: Annotated[bool, typer.Option("--all", help="The fifteen levels at which X₀(ℓ)⁺ has genus 0.")] = False,
    p: Primes = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write in.")] = Path("models"),
    classical: Annotated[
        bool, typer.Option("--classical", help="Save F_ℓ and Δ_ℓ past the fifteen levels too.")
    ] = False,
) -> None:
    """Derive the tower X₁(ℓ) → X₀(ℓ) → X₀(ℓ)⁺, and save it as ell_L.json and ell_L.py."""
    levels = sorted({*(FIFTEEN_LEVELS if all_levels else ()), *map(as_level, parse_list(ell or (), "ℓ", as_level))})
    if not levels:
        raise InputError("give a level with --ell, or --all")
    primes = plus_primes(p, levels[-1])
    if classical:
        as_prime(levels[-1], "ℓ", limits.MAX_CLASSICAL_LEVEL, "F_ℓ over Z")
    prepare_folder(out)
    for level in levels:
        model = build_model(level)
        paths = model.save(out, primes, classical)
        print_summary(model)
        print_rows([("saved", ", ".join(map(shown, paths)))])


def _on_request(model: Model, name: str) -> list[Part]:
    if maker := parts_on_request(model).get(name):
        return [maker()]
    raise InputError(f"level {model.ell} has no part {brief(name)}; `--part list` names its parts")


def show(
    ell: Level = None,
    part: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="x1, x0, x0-plus, a, b, atkin, classical, diagonal, map, all, or a name from `list`.",
        ),
    ] = None,
    p: Annotated[list[str] | None, typer.Option("--p", metavar="P", help="Print s_p and s⁺ at these primes.")] = None,
    file: ModelFile = None,
    models: Models = None,
) -> None:
    """Print a summary of a model, or any part of it."""
    model = chosen_model(ell, file, models)
    primes = plus_primes(p, model.ell)
    known = sections(model) | {"all": parts(model)} | {each.name: [each] for each in parts(model)}
    names = [_ALIASES.get(name, name) for text in part or () for name in text.split(",")]
    if "list" in names:
        for each in known["all"]:
            print(f"{each.name:<24}{each.description}")
        for name in parts_on_request(model):
            print(f"{name:<24}computed on request, and not part of `all`")
        return
    chosen = [each for name in names for each in known.get(name) or _on_request(model, name)]
    for prime in primes:
        chosen.append(Part(f"s_{prime}", f"s_p modulo {prime}", in_variable(supersingular_polynomial(prime), "x")))
        chosen.append(Part(f"s_plus_{prime}", f"s+ modulo {prime}", model.supersingular_plus(prime)))
    for each in chosen:
        print_part(each)
    if not chosen:
        print_summary(model)


def _is_curve_name(path: Path) -> bool:
    """A file that exists comes first, and what looks like a missing file, such as X0_11, is taken for one."""
    if os.path.lexists(path):
        return False
    return bool(re.fullmatch(r"[Xx][^./]*\([^.]*", str(path)) or named_subgroup(str(path)))


def _report(checks: Sequence[Check], source: str, subject: str | None = None) -> None:
    print("\n".join(map(str, checks)))
    if failed := sum(not check.passed for check in checks):
        raise ProofError(f"{source}: {failed} of {len(checks)} checks failed")
    print(f"{subject} in {source}: proven" if subject else f"{source}: proven", flush=True)


def verify(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="FILE...", help="The JSON of a model or a curve, a table, or a curve's name."),
    ] = None,
    level: GroupLevel = None,
    generators: Generators = None,
    transpose: Transpose = False,
) -> None:
    """Prove a model, a curve, or a table in Sutherland's or Kohel's format, without trusting how it was made."""
    group = given_group(level, generators, transpose)
    sources = [curve_source(str(file), None, None) if _is_curve_name(file) else file for file in files or ()]
    if group:
        sources.append(curve_source(None, None, group))
    if not sources:
        raise InputError("give a FILE or a curve's name, or --level with --generators")
    for source in sources:
        if isinstance(source, Path):
            subject, checks = verification.examine(source)
            _report(checks, shown(source), subject)
        else:
            curve = chosen_curve(source)
            _report(curve.verify(), curve.name)
