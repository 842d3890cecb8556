"""The command that says which curve some equations define."""

import re
from pathlib import Path
from typing import Annotated, cast

import typer

from modcurves import limits
from modcurves.cli.arguments import optional_integer, refuse_misuse
from modcurves.cli.curves import point_text
from modcurves.cli.points import _cells, print_curves
from modcurves.cli.printing import print_sentences
from modcurves.cli.sources import CurveFile, Generators, GroupLevel, Transpose, chosen_curve, curve_source, given_group
from modcurves.curves.maps import as_model_point
from modcurves.curves.names import is_curve_name
from modcurves.errors import InputError
from modcurves.files.reading import about, decode, read_bytes
from modcurves.matching.given import given_equations
from modcurves.modular import identification
from modcurves.modular.curve import ModularCurve
from modcurves.modular.curve_isomorphisms import IsomorphismList
from modcurves.modular.curve_points import as_height

#: As X0(11) is written, or a label of Sutherland's or of the LMFDB.
_LIKE_A_NAME = re.compile(r"X\w*[+*]?\([0-9,;]+\)[^=:\s]*|[0-9]\w*(?:\.[-\w]+){2,}")


def _is_name(text: str) -> bool:
    """Whether it names a curve, or is meant to: no equation starts as X0(11) does."""
    return len(text) <= limits.MAX_ARGUMENT_LENGTH and (is_curve_name(text) or bool(_LIKE_A_NAME.fullmatch(text)))


def _print_point(found: IsomorphismList, point: str, field: str | None, curves: bool, full: bool) -> None:
    curve, images = cast(ModularCurve, found.curve), found.images(point, field)
    print(f"The point {point}" + (f", over {images[0].field.title}:" if images[0].field.degree > 1 else ":"))
    for number, image in enumerate(images, 1):
        print(f"  {number}. " + "   ".join(_cells(image, full, False)).rstrip())
        if curves:
            print_curves(curve, image)
    if len({frozenset(map(str, image.j_polynomials)) for image in images}) > 1:
        print("Its j depends on the isomorphism, and the equations alone do not say which is meant.")


def _print_our_points(found: IsomorphismList, height: int | None, full: bool) -> None:
    points, inverses = found.curve.rational_points(height), [f.inverse() for f in found]
    print("Our rational points, each with its place on your curve under every isomorphism:")
    for point in points:
        print("  " + "   ".join(_cells(point, full, False)).rstrip())
        if point.coordinates:
            print("      " + "   ".join(f"{i}. {point_text(f(point))}" for i, f in enumerate(inverses, 1)))
    print_sentences(points.caveat)


def identify(
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[NAME] EQUATIONS...",
            help="With no name, search for the curve. With no equation, give the automorphisms. "
            "Write -- before an equation that starts with a minus sign.",
        ),
    ] = None,
    equations: Annotated[Path | None, typer.Option(metavar="FILE", help="Read the equations from a text file.")] = None,
    variables: Annotated[
        str | None, typer.Option(metavar="NAMES", help="Your coordinates in order. By default it is alphabetical.")
    ] = None,
    point: Annotated[
        list[str] | None, typer.Option(metavar="P", help="Classify a point of your curve under every isomorphism.")
    ] = None,
    field: Annotated[str | None, typer.Option(metavar="F", help="The field of --point.")] = None,
    curves: Annotated[bool, typer.Option("--curves", help="Print the elliptic curves of --point.")] = False,
    our_points: Annotated[bool, typer.Option("--our-points", help="Write our rational points on your curve.")] = False,
    height: Annotated[str | None, typer.Option(metavar="H", help="The bound of the search for --our-points.")] = None,
    max_level: Annotated[
        str | None, typer.Option(metavar="N", help="With no name, the highest level searched.")
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Print long numbers too.")] = False,
    file: CurveFile = None,
    level: GroupLevel = None,
    generators: Generators = None,
    transpose: Transpose = False,
) -> None:
    """Find the isomorphisms from your equations to our model of a curve."""
    texts, group = list(arguments or ()), given_group(level, generators, transpose)
    name = texts.pop(0) if texts and _is_name(texts[0]) else None
    source = None if name is None and file is None and group is None else curve_source(name, file, group)
    refuse_misuse(
        (texts and equations, "give the equations either as arguments or with --equations"),
        (not (texts or equations or source), "give a curve's name, its equations, or both"),
        (not point and (curves or field is not None), "--curves and --field need --point"),
        (height is not None and not our_points, "--height needs --our-points"),
        (max_level is not None and source, "--max-level bounds the search, so it goes with no curve's name"),
    )
    bound = None if (value := optional_integer(height, "the height")) is None else as_height(value)
    for text in point or ():
        as_model_point(text, field)
    if equations:
        with about(equations):
            texts = [decode(read_bytes(equations))]
            if not texts[0].strip():
                raise InputError("it is empty")
    if source is None:
        search = identification.identify(texts, variables, optional_integer(max_level, "the level"))
        results, closing = list(search.values()), [*["No curve was found."] * (not search), search.caveat]
    else:
        if texts:
            given_equations(texts, variables)  # a typing error is refused before the curve is derived
        results, closing = [chosen_curve(source).isomorphisms(texts or None, variables)], []
    for found in results:
        curve = cast(ModularCurve, found.curve)
        print(f"{curve.name}: {len(found)} isomorphism{'s' * (len(found) != 1)}")
        print(f"Your coordinates are read in the order {found.coordinates}.")
        for number, f in enumerate(found, 1):
            print(f"  {number}. {f}\n      inverse: {f.inverse()}")
        print_sentences(found.caveat)
        for text in point if point and found else ():
            _print_point(found, text, field, curves, full)
        if our_points and found:
            _print_our_points(found, bound, full)
    for line in closing:
        print_sentences(line)
