"""The commands on graphs: graph, neighbors and walk."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer
from flint import fmpz_poly

from modcurves.arithmetic.rings import Polynomial
from modcurves.cli import statistics
from modcurves.cli.arguments import (
    AnyDegree,
    DegreeOption,
    FieldOption,
    Models,
    Prime,
    Start,
    flag,
    optional_integer,
    parse_list,
)
from modcurves.cli.preflight import LevelOption, PlannedGraph, read_level
from modcurves.cli.printing import print_rows
from modcurves.errors import InputError
from modcurves.exports.figures import PICTURE_SUFFIXES, as_picture_path, save_figure
from modcurves.exports.parts import in_variable
from modcurves.fields.pairs import Reading, given_notation, leading_reading
from modcurves.files.reading import shown
from modcurves.graphs.arguments import as_degrees, as_graph_prime
from modcurves.graphs.building import isogeny_graph
from modcurves.graphs.data import NO_FROBENIUS, require_plain
from modcurves.graphs.graph import IsogenyGraph
from modcurves.graphs.level_data import vertex_text
from modcurves.graphs.level_graph import LevelGraph
from modcurves.graphs.methods.choice import METHODS, choose_method
from modcurves.graphs.questions import paths
from modcurves.graphs.questions.spectrum import gap_text, largest_size
from modcurves.graphs.questions.trivial import PairingGraph
from modcurves.graphs.saving import as_graph_path
from modcurves.isogeny import neighbors as local
from modcurves.isogeny.arguments import j_reading
from modcurves.notation.expressions import parse_integer
from modcurves.subgroups.group import Subgroup
from modcurves.validation import as_prime, brief

_LISTED_EDGES = 400  # a graph with at most this many is listed without being asked

Diameter = Annotated[bool, typer.Option("--diameter", help="Find the diameter.")]
Gap = Annotated[bool, typer.Option("--gap", help="Find the spectral gap.")]


def _edge_lines(result: IsogenyGraph, labels: list[str]) -> Iterator[str]:
    matrix, width = result.adjacency(), max(map(len, labels))
    for i, label in enumerate(labels):
        row = slice(*matrix.indptr[i : i + 2])
        ends = (
            labels[k] + (f" (×{count})" if count > 1 else "")
            for k, count in zip(matrix.indices[row], matrix.data[row], strict=True)
        )
        yield f"  {label:>{width}} → {', '.join(ends)}"


def _polynomial_text(polynomial: Polynomial) -> object:
    return in_variable(fmpz_poly([int(c) for c in polynomial.coeffs()]), "x")


def _spectral_rows(result: IsogenyGraph, trivial: int) -> list[tuple[str, str]]:
    if len(result) == trivial:
        return [("eigenvalues", "none but the trivial one" + "s" * (trivial > 1))]
    bound = result.ramanujan_bound()
    if result.is_directed:
        largest = largest_size(result)
        extent = f"of size up to {largest:.8f}, within the Ramanujan bound {bound:.8f}"
    else:
        low, high = result.extreme_eigenvalues()
        largest, extent = max(-low, high), f"from {low:.8f} to {high:.8f}, within the Ramanujan bound ±{bound:.8f}"
    gap, least = (gap_text(result.out_degree, size, 8) for size in (largest, bound))
    apart = f", apart from the {trivial} trivial eigenvalues" * (trivial > 1)
    return [("eigenvalues", extent), ("spectral gap", f"{gap}, and the bound promises {least}{apart}")]


def _level_rows(result: IsogenyGraph, quotient: PairingGraph) -> Iterator[tuple[str, object]]:
    yield "directed", "yes" if result.is_directed else "no"
    yield "components", quotient.components
    yield "period", quotient.period
    roots = f"the {len(quotient)} roots of {_polynomial_text(result.trivial_charpoly())}"
    yield "trivial", f"eigenvalues: {roots}" if len(quotient) > 1 else f"eigenvalue: {result.out_degree}"


def _split_vertex(text: str, level: Subgroup | None) -> tuple[str, int]:
    """The text of a vertex's j, and its place among the vertices with that j."""
    if level is None:
        return text, 0
    j, mark, place = text.rpartition("#")
    if not mark:
        raise InputError(f"with --level a j has several vertices: write J#0, J#1, … for {brief(text)}")
    if not 0 <= (number := parse_integer(place, "the number after #")) < (count := level.with_minus_one.index):
        raise InputError(f"a j has at most {count} vertices, numbered from 0, so {brief(text)} is none")
    return j.strip(), number


def _vertex(result: IsogenyGraph, j: Reading, place: int) -> object:
    """A vertex as the graph's methods take it."""
    if not isinstance(result, LevelGraph):
        return j
    if place >= len(above := result.vertices_above(j)):
        raise InputError(f"automorphisms leave j = {j} only the vertices up to #{len(above) - 1}, and no #{place}")
    return above[place]


def graph(
    p: Prime,
    ell: Annotated[
        list[str],
        typer.Option("--ell", metavar="L", help="A prime, any N prime to p, or a list for the union."),
    ],
    method: Annotated[str, typer.Option(metavar="NAME", help=f"auto, {', '.join(METHODS)}.")] = "auto",
    models: Models = None,
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Save as .json, .npz, .mtx, .csv, .graphml, .dot, .svg or .png."),
    ] = None,
    edges: Annotated[bool, flag("--edges", "List the edges, however many.")] = False,
    charpoly: Annotated[bool, flag("--charpoly", "The exact characteristic polynomial.")] = False,
    gap: Annotated[
        bool, typer.Option("--gap", "--eigenvalues", help="The extreme eigenvalues and the spectral gap.")
    ] = False,
    diameter: Diameter = False,
    path: Annotated[
        tuple[str, str] | None, typer.Option(metavar="J J", help="A shortest path between two j-invariants.")
    ] = None,
    spine: Annotated[bool, flag("--spine", "List the vertices in F_p.")] = False,
    frobenius: Annotated[bool, flag("--frobenius", "The Frobenius permutation of the vertex indices.")] = False,
    weights: Annotated[bool, flag("--weights", "The automorphism weights |Aut|/2.")] = False,
    minima: Annotated[bool, flag("--minima", "Write the Gross minima in the drawing that --out saves.")] = False,
    plot_spectrum: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the spectrum as .svg or .png.")
    ] = None,
    field: FieldOption = None,
    threads: Annotated[str | None, typer.Option(metavar="N", help="The most threads to use.")] = None,
    modulus: Annotated[str | None, typer.Option(metavar="Q", help="The characteristic polynomial modulo Q.")] = None,
    radius: statistics.Radius = False,
    distances: statistics.Distances = False,
    components: statistics.Components = False,
    conjugates: statistics.Conjugates = False,
    cycles: statistics.Cycles = None,
    girth: statistics.Girth = False,
    zeta: statistics.Zeta = False,
    steps: statistics.Walk = None,
    mixing_time: statistics.Mixing = False,
    epsilon: statistics.Epsilon = "1/4",
    onward: statistics.Onward = False,
    start: statistics.From = None,
    prime_field: statistics.PrimeFieldOption = False,
    prime_field_picture: statistics.PrimeFieldPicture = None,
    newforms: statistics.Newforms = False,
    level: LevelOption = None,
) -> None:
    """Compute the supersingular isogeny graph Γ(p, ℓ), ask about it, and save it."""
    prime = as_graph_prime(parse_integer(p, "p"))
    notation = given_notation(prime, field)
    group = read_level(level, prime)
    given = [_split_vertex(text, group) for text in (*(path or ()), start) if text is not None]
    ends = [j_reading(j, notation) for j, _ in given]
    definition = f"{notation.polynomial_text()} = 0"
    if ends:
        leading = leading_reading(ends)
        notation, definition = leading.notation, leading.definition or definition
    files = [as_graph_path(file) for file in out or ()]
    if minima and not any(file.suffix.lower() in PICTURE_SUFFIXES for file in files):
        raise InputError("--minima needs a drawing: give --out with .svg or .png, or use `modcurves endomorphisms`")
    picture = plot_spectrum and as_picture_path(plot_spectrum)
    degrees = parse_list(ell, "ℓ", lambda largest: largest == prime or choose_method(prime, largest))

    plan = PlannedGraph(prime, as_degrees(degrees, prime), read_level(level, *degrees))
    if spine or frobenius:
        require_plain(group, "--spine or --frobenius", NO_FROBENIUS)
    for end in ends:
        if not local.is_supersingular(prime, end.j):
            raise end.refusal("a path joins supersingular j-invariants" if path else "--start must be supersingular")
    residues = None if modulus is None else as_prime(parse_integer(modulus, "the modulus"), "the modulus")
    further = statistics.Statistics(
        *(radius, distances, components, conjugates, optional_integer(cycles, "--cycles"), girth, zeta),
        *(optional_integer(steps, "--walk"), mixing_time, prime_field),
        picture=prime_field_picture and as_picture_path(prime_field_picture),
        newforms=newforms,
        epsilon=statistics.read_epsilon(epsilon),
        backtracking=not onward,
        start=None if start is None else ends[-1],
    )
    further.check(plan)
    for wanted, check in (
        (charpoly or residues, lambda: plan.check_charpoly(residues)),
        (diameter, plan.check_diameter),
        (gap, plan.check_gap),
        (ends or edges or diameter, plan.check_adjacency),
    ):
        if wanted:
            check()
    plan.check_files(files)
    if picture:
        plan.check_spectrum_picture(picture, files)

    result = isogeny_graph(
        prime, plan.degrees, method, models, threads=optional_integer(threads, "threads"), level=group
    )
    # The most compact file first, and all before the questions, so that a refusal we could not foresee loses least.
    for file in sorted(files, key=lambda file: file.suffix.lower() != ".npz"):
        if minima and file.suffix.lower() in PICTURE_SUFFIXES:
            save_figure(result.plot(minima=True), file)
        else:
            result.save(file)

    chosen = [_vertex(result, end, place) for end, (_, place) in zip(ends, given, strict=True)]
    places = result._sheets.places() if isinstance(result, LevelGraph) else None

    def name(vertex: int) -> str:
        a, b = result.vertices[vertex].tolist()
        return vertex_text(notation.text((a, b)), None if places is None else places[vertex])

    print(result.name)
    print_rows(
        [
            ("field", definition),
            ("vertices", f"{len(result)}, {statistics.in_prime_field(result)}"),
            ("out-degree", result.out_degree),
            ("trace", result.trace()),
            *(_level_rows(result, plan.quotient) if group else ()),
            *(("saved", shown(file)) for file in files),
        ]
    )
    questions: list[tuple[object, str, Callable[[], object]]] = [
        (spine, "spine", lambda: ", ".join(map(name, result.spine()))),
        (frobenius, "Frobenius", lambda: result.frobenius().tolist()),
        (weights, "weights", lambda: result.weights().tolist()),
        (path, "path", lambda: " → ".join(map(name, paths.shortest_path(result, *map(result.index, chosen[:2]))))),
        (charpoly or residues, "charpoly", lambda: _polynomial_text(result.charpoly(residues))),
        (diameter, "diameter", result.diameter),
    ]
    print_rows((label, answer()) for wanted, label, answer in questions if wanted)
    if gap:
        print_rows(_spectral_rows(result, len(plan.quotient)))
    asked = print_rows(further.rows(result, name, None if start is None else chosen[-1]))
    if picture:
        print_rows([("saved", shown(save_figure(result.plot_spectrum(), picture)))])
    asked += bool(files or picture or gap or any(wanted for wanted, _, _ in questions))
    if edges or (not asked and len(result) * min(len(result), result.out_degree) <= _LISTED_EDGES):
        print()
        for line in _edge_lines(result, list(map(name, range(len(result))))):
            print(line)


def neighbors(p: Prime, ell: AnyDegree, j: Start = None, field: FieldOption = None) -> None:
    """Print the ℓ-neighbours of one j-invariant, with multiplicity, for p of any size."""
    prime, degree = as_prime(parse_integer(p, "p"), "p"), parse_integer(ell, "ℓ")
    notation = given_notation(prime, field)
    start = Reading((local.supersingular_j(prime), 0), notation) if j is None else j_reading(j, notation)
    found = local.isogenous_j_invariants(prime, degree, start)
    supersingular, proven = (True, True) if j is None else local.quick_verdict(prime, start.j)
    kind = "ordinary" if not supersingular else "supersingular" if proven else "almost certainly supersingular"
    print(f"# j = {start} is {kind}{start.remark(supersingular)}", *map(start.notation.text, found), sep="\n")


def walk(
    p: Prime,
    ell: DegreeOption,
    steps: Annotated[str, typer.Option(metavar="N", help="The number of isogenies.")],
    j: Start = None,
    seed: Annotated[str, typer.Option(metavar="N", help="The same seed gives the same walk.")] = "0",
    field: FieldOption = None,
) -> None:
    """Print a seeded non-backtracking walk, for p of any size."""
    prime = as_prime(parse_integer(p, "p"), "p")
    notation = given_notation(prime, field)
    start = None if j is None else j_reading(j, notation)
    route = local.random_walk(
        prime,
        parse_integer(ell, "ℓ"),
        parse_integer(steps, "steps"),
        start,
        parse_integer(seed, "the seed"),
    )
    if start and start.definition:  # standard output holds only the vertices
        print(f"# j = {start}{start.remark(supersingular=True)}", file=sys.stderr)
    print(*map((start.notation if start else notation).text, route), sep="\n")
