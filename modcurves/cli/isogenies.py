"""The command on the isogenies of one curve."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, NamedTuple

import typer

from modcurves import limits
from modcurves.arithmetic.univariate import sum_text
from modcurves.cli.arguments import Start, optional_integer, refuse_misuse
from modcurves.cli.printing import print_rows
from modcurves.elliptic.curve import EllipticCurve, cyclic_isogenies, elliptic_curve
from modcurves.elliptic.isogeny import Isogeny
from modcurves.elliptic.orders import as_factored_degree
from modcurves.fields.context import Value
from modcurves.fields.embeddings import Embedding
from modcurves.fields.generators import Notation
from modcurves.fields.pairs import Reading, as_reading, curve_readings, given_notation, leading_reading, point_readings
from modcurves.fields.prime import finite_field
from modcurves.isogeny.arguments import as_curve, as_extension, curve_text, j_reading
from modcurves.isogeny.listing import Edge
from modcurves.isogeny.neighbors import supersingular_j
from modcurves.notation.expressions import parse_integer
from modcurves.notation.lists import is_written_curve
from modcurves.validation import as_prime


class _Request(NamedTuple):
    """The options that mean the same with and without --p."""

    degree: int | None
    kernel: str | None
    point: str | None
    maps: bool
    dual: bool
    montgomery: bool


class _Answer(NamedTuple):
    """The isogenies, with the way to print them."""

    identity: Edge
    found: Sequence[Edge]
    point: object
    #: The field's name, and the rows that say more of it.
    field: str
    field_rows: Sequence[tuple[str, str]]
    generator: str
    text: Callable[[Value], str]


def _rows(f: Edge, request: _Request, answer: _Answer) -> Iterator[tuple[str, str]]:
    x, y = ("X", "Y") if answer.generator in ("x", "y") else ("x", "y")

    def text(polynomial: Sequence[Value]) -> str:
        return sum_text(list(map(answer.text, polynomial)), x)

    def kernel_text(g: Edge) -> str:
        return text(g.kernel_polynomial) if g.degree <= limits.MAX_EXPANDED_DEGREE else "too long to print"

    yield "codomain", curve_text(f.codomain, answer.text)
    yield "kernel", kernel_text(f)
    if request.maps:
        top, bottom, stretch, shift, under = map(text, f.rational_maps())
        ordinate = f"({stretch})*{y}" if shift == "0" else f"(({stretch})*{y} + {shift})".replace("+ -", "- ")
        yield from [(f"{x} ↦", f"({top})/({bottom})"), (f"{y} ↦", f"{ordinate}/({under})")]
    if request.dual:
        yield "dual's kernel", kernel_text(f.dual())
    if request.montgomery:
        values = (f._written(g.target._equation.a2) for g in f.target.montgomery_forms())
        yield "Montgomery A", ", ".join(map(answer.text, values)) or "none"
    if answer.point is not None:
        image = f(answer.point)
        yield "image", f"({', '.join(map(answer.text, image))})" if image else "the origin"


def _notation_of_kernel(kernel: str, readings: Sequence[Reading], notation: Notation) -> Notation:
    """The kernel may be the first to name the generator."""
    if any(reading.symbol for reading in readings):
        return notation
    names = sorted(
        set(re.findall(r"(?<![A-Za-z])[A-Za-z](?![A-Za-z])", re.sub("0x[0-9a-fA-F]+", "", kernel))) - {"x", "X"}
    )
    return as_reading(names[0], notation).notation if names else notation


def _with_kernel(curve: EllipticCurve, kernel: str, notation: Notation) -> Edge:
    """The text is read in the user's field."""
    if curve.field.degree == 1:
        return Isogeny(curve, curve.isogeny(kernel)._steps, in_pairs=True)
    ours, theirs = curve.field, finite_field(notation.p, notation.coefficients, notation.name, takes_any_name=False)
    there = Embedding(ours, theirs, theirs.from_coefficients(notation.from_ours((0, 1))))
    back = Embedding(theirs, ours, ours.from_coefficients(notation.generator))
    return Isogeny(curve, curve.over(there).isogeny(kernel).over(back)._steps, in_pairs=True)


def _in_characteristic(
    p: str, j: str | None, curve: str | None, field: str | None, extension: str, request: _Request
) -> _Answer:
    """Over F_p or F_{p²}, as `modcurves.isogenies` reads and writes them."""
    prime = as_prime(parse_integer(p, "p"), "p")
    notation, over = given_notation(prime, field), as_extension(parse_integer(extension, "the extension"))
    coefficients = None if curve is None else curve_readings(curve, notation)
    coordinates = None if request.point is None else point_readings(request.point, notation)
    default = Reading((supersingular_j(prime), 0), notation) if curve is None and j is None else None
    invariant = default if j is None else j_reading(j, notation)
    start = as_curve(prime, invariant, coefficients, over)
    readings = [*filter(None, [invariant]), *(coefficients or ()), *(coordinates or ())]
    notation = leading_reading(readings).notation
    (identity,) = cyclic_isogenies(start, [], in_pairs=True)
    identity(coordinates)  # a point that is not on the curve is refused before any work
    if request.kernel is None:
        found = cyclic_isogenies(start, as_factored_degree(request.degree), in_pairs=True)
    else:
        notation = _notation_of_kernel(request.kernel, readings, notation)
        found = [_with_kernel(start, request.kernel, notation)]
    name, rows = "F_p" if over == 1 else "F_{p²}", [("field", f"{notation.polynomial_text()} = 0")]
    return _Answer(identity, found, coordinates, name, rows, notation.name, notation.text)


def _over_any_field(j: str | None, curve: str | None, field: str | None, request: _Request) -> _Answer:
    start = elliptic_curve(curve, field, j=j)
    point, base = None if request.point is None else start.point(request.point), start.field
    if request.kernel is None:
        found = cyclic_isogenies(start, as_factored_degree(request.degree))
    else:
        found = [start.isogeny(request.kernel)]
    return _Answer(start.isogenies(1)[0], found, point, base.title, [], base.name if base.modulus else "", str)


def isogenies(
    p: Annotated[
        str | None,
        typer.Option("--p", metavar="P", help="The characteristic, such as 2^31-1, for a curve over F_p or F_{p²}."),
    ] = None,
    ell: Annotated[
        str | None,
        typer.Option("--ell", metavar="N", help="The degree. Past 1000, a prime needs kernels with x in the field."),
    ] = None,
    j: Start = None,
    curve: Annotated[
        str | None, typer.Option(metavar="LIST", help="In place of j: a4,a6 or a1,a2,a3,a4,a6, or an equation.")
    ] = None,
    montgomery: Annotated[
        str | None, typer.Option(metavar="A", help="In place of j: the curve y^2 = x^3 + A*x^2 + x.")
    ] = None,
    kernel: Annotated[
        str | None,
        typer.Option(
            metavar="K", help="In place of --ell: a point '(X, Y)', its X, several points, or a polynomial in x."
        ),
    ] = None,
    extension: Annotated[
        str | None, typer.Option(metavar="N", help="With --p: 1 for those over F_p, or by default 2 for F_{p²}.")
    ] = None,
    maps: Annotated[bool, typer.Option("--maps", help="Print the rational maps.")] = False,
    dual: Annotated[bool, typer.Option("--dual", help="Print the kernel of each dual.")] = False,
    point: Annotated[str | None, typer.Option(metavar="X,Y", help="Print the image of this point.")] = None,
    field: Annotated[
        str | None,
        typer.Option(
            metavar="F",
            help="The curve's field, such as 125 or 'Q(i)'; by default Q. With --p, a polynomial for F_{p²}.",
        ),
    ] = None,
) -> None:
    """Print the cyclic isogenies of one degree from a curve, or the one with a kernel, over any field."""
    has_curve = (j, curve, montgomery) != (None, None, None)
    refuse_misuse(
        ((ell is None) == (kernel is None), f"give --ell or --kernel, not {'neither' if ell is None else 'both'}"),
        (montgomery is not None and (j, curve) != (None, None), "--montgomery stands in place of --j and --curve"),
        (kernel is not None and not has_curve, "--kernel needs its curve, by --curve or --montgomery"),
        (p is None and not has_curve, "give --p, or a curve by --curve, --montgomery or --j"),
        (p is None and extension is not None, "--extension needs --p; without it, name the field by --field"),
    )
    request = _Request(optional_integer(ell, "ℓ"), kernel, point, maps, dual, montgomery is not None)
    curve = curve if montgomery is None else f"0, {montgomery}, 0, 1, 0"
    if curve is None and j is not None and is_written_curve(j):
        j, curve = None, j
    if p is None:
        answer = _over_any_field(j, curve, field, request)
    else:
        answer = _in_characteristic(p, j, curve, field, "2" if extension is None else extension, request)
    count = f"{len(answer.found)} {'isogeny' if len(answer.found) == 1 else 'isogenies'}"
    print(f"{count} of degree {ell or answer.found[0].degree} over {answer.field}")
    print_rows([*answer.field_rows, ("domain", curve_text(answer.identity.domain, answer.text))])
    for f in answer.found:
        print(f"to j = {answer.text(f.codomain_j)}")
        print_rows(_rows(f, request, answer))
