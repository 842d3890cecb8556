"""Refusals that can be foreseen from a command's arguments, so that they come before any work."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import expm1
from pathlib import Path
from typing import Annotated

import typer

from modcurves.arithmetic.genus import supersingular_count
from modcurves.errors import InputError
from modcurves.exports.figures import PICTURE_SUFFIXES
from modcurves.files.reading import shown
from modcurves.files.writing import check_writable
from modcurves.graphs.data import check_adjacency_size, edges_at_a_vertex
from modcurves.graphs.formats.storage import check_json_size, json_table_bytes
from modcurves.graphs.pictures.drawing import check_drawing_size
from modcurves.graphs.questions import spectrum
from modcurves.graphs.questions.characteristic import check_charpoly_size, check_level_charpoly_size
from modcurves.graphs.questions.paths import check_diameter_size
from modcurves.graphs.questions.trivial import PairingGraph
from modcurves.notation.expressions import parse_integer
from modcurves.subgroups.group import Subgroup
from modcurves.subgroups.reading import as_level_structure

LevelOption = Annotated[
    str | None, typer.Option("--level", metavar="H", help="A level structure, such as 'X0(5)' or 'XH(5;[1,1,0,1])'.")
]


def read_level(text: str | None, *numbers: int) -> Subgroup | None:
    """The group of --level, which must be prime to these numbers."""
    return as_level_structure(parse_integer(text, "the level") if text and text.isdecimal() else text, *numbers)


@dataclass(frozen=True)
class PlannedGraph:
    """What is known of a graph before it is computed. Each check raises if the request is sure to be refused.

    They are the checks that each step makes when it runs, given here the least sizes that it can meet.
    """

    p: int
    degrees: tuple[int, ...]
    level: Subgroup | None = None

    @cached_property
    def vertices(self) -> int:
        return self.level._geometry.supersingular_loops(self.p, 1) if self.level else supersingular_count(self.p)

    @cached_property
    def quotient(self) -> PairingGraph:
        return PairingGraph(self.level, self.degrees)

    @property
    def out_degree(self) -> int:
        return edges_at_a_vertex(self.degrees)

    def check_files(self, files: Iterable[Path]) -> None:
        for file in files:
            if file.suffix.lower() in PICTURE_SUFFIXES:
                check_drawing_size(self.vertices)
            elif file.suffix.lower() == ".json":
                check_json_size(self.least_json_bytes(), len(self.degrees))
            check_writable(file)

    def least_json_bytes(self) -> float:
        """A little less than the JSON writer will count: a row for each vertex, and for each pair that is joined.

        Near the limit there are millions of edges, and they repeat as often as random ones do.
        """
        n, margin = self.vertices, 0.98
        ends = n / len(self.quotient)  # those of one degree have one Weil pairing
        joined = -n * ends * expm1(-self.out_degree / ends)
        vertex_row, edge_row = [int(margin * self.p)] * 2, [n - 1, n - 1, max(self.out_degree // n, 1)]
        return margin * (json_table_bytes(n, vertex_row) + json_table_bytes(joined, edge_row))

    def check_adjacency(self) -> None:
        check_adjacency_size(self.vertices * min(self.vertices, self.out_degree))

    def check_charpoly(self, modulus: int | None = None) -> None:
        if self.level:
            check_level_charpoly_size(self.vertices, self.out_degree, self.quotient.components)
        else:
            check_charpoly_size(self.vertices, self.out_degree, modulus)

    def check_diameter(self) -> None:
        self.quotient.require_connected("the graph", "diameter, radius or centre")
        check_diameter_size(self.vertices)

    def check_gap(self) -> None:
        if self.vertices > len(self.quotient):  # else the command computes nothing, and says that there is no gap
            spectrum.check_extreme_eigenvalues_size(self.vertices, self.out_degree)

    def check_spectrum_picture(self, file: Path, others: Iterable[Path]) -> None:
        spectrum.check_has_spectrum(self.vertices, f"the graph at p = {self.p}", len(self.quotient))
        if os.path.realpath(file) in map(os.path.realpath, others):
            raise InputError(f"--out and --plot-spectrum both name {shown(file)}")
        spectrum.check_eigenvalues_size(self.vertices, self.out_degree)
        check_writable(file)
