"""Endomorphism rings as files: .npz, which loads back, CSV, and a script for Sage."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from modcurves.arithmetic.genus import supersingular_count
from modcurves.arithmetic.rings import Integers
from modcurves.errors import FileError
from modcurves.fields.generators import element_text, our_notation
from modcurves.files.archives import integers, read_archive, write_archive
from modcurves.graphs.arguments import as_graph_prime
from modcurves.graphs.data import VERTEX_ORDER
from modcurves.graphs.formats.storage import blocks
from modcurves.quaternions.algebra import QuaternionLattice, start_order

FORMAT, VERSION = "modcurves-endomorphisms", 1


class RingTable(NamedTuple):
    """What the files hold. Each array has a row for each vertex."""

    p: int
    vertices: Integers
    gross_minima: Integers
    #: The other entries of the Gram matrix: g₁₂, g₁₃, g₂₃.
    gross_products: Integers
    #: (a, b, c, u, v, w, x, y, z) for the vertex's ternary form, whose vector tells j from j^p.
    forms: Integers


def _described(p: int) -> dict[str, str]:
    return {"field": our_notation(p).polynomial_text(), "vertex_order": VERTEX_ORDER}


def write_npz(table: RingTable, handle: IO[bytes]) -> None:
    arrays = {key: np.asarray(value, "<i8") for key, value in table._asdict().items()}
    write_archive(handle, FORMAT, VERSION, arrays | _described(table.p), compress=True)


def read_npz(path: Path, derive: Callable[[int], RingTable]) -> None:
    """Raise `FileError` unless the file holds just what `derive` gives for its p, which is called once it may."""
    arrays = read_archive(path, FORMAT, VERSION)
    p = as_graph_prime(int(integers(arrays, "p", 0)))
    saved = {key: integers(arrays, key, 2) for key in RingTable._fields[1:]}
    if {len(array) for array in saved.values()} != {supersingular_count(p)}:
        raise FileError(f"each of its arrays must have {supersingular_count(p)} rows, one for each vertex")
    table = derive(p)._asdict()
    wrong = [key for key, array in saved.items() if not np.array_equal(array, table[key])]
    if wrong := wrong + [key for key, text in _described(p).items() if str(arrays.get(key)) != text]:
        raise FileError(f"it was edited or damaged: its {wrong[0]} is not that of p = {p}")


def write_csv(table: RingTable, handle: IO[bytes]) -> None:
    field = f"GF({table.p})[z]/({our_notation(table.p).polynomial_text()})"
    handle.write(b"vertex,j,D1,D2,D3,g12,g13,g23,field\n")
    rows = np.column_stack([np.arange(len(table.vertices)), table.vertices, table.gross_minima, table.gross_products])
    for block in blocks(rows):
        lines = (f"{i},{element_text((a, b))},{','.join(map(str, rest))},{field}\n" for i, a, b, *rest in block)
        handle.write("".join(lines).encode())


def write_sage(table: RingTable, ideals: Iterable[QuaternionLattice], handle: IO[bytes]) -> None:
    """Each number is in a string, so that the script means the same with and without Sage's preparser."""
    p, order = table.p, start_order(table.p)
    modulus = list(our_notation(p).coefficients)

    def rows(lattice: QuaternionLattice) -> str:
        return repr(" ".join(str(c) for row in lattice.basis for c in row))

    head = f"""# The endomorphism rings of the supersingular curves in characteristic {p}, from modcurves.
# ideal(j) is a left ideal of O0 that leads to j, and order(j) is its right order.
F = GF(({p}, 2), "z", modulus={modulus})
z = F.gen()
B = QuaternionAlgebra(QQ, {order.algebra[0]}, {order.algebra[1]})


def _basis(text):
    return [B(list(row)) for row in matrix(QQ, 4, 4, [QQ(c) for c in text.split()]).rows()]


def ideal(j):
    return O0.left_ideal(_basis(_ideals[F(j)]))


def order(j):
    return ideal(j).right_order()


O0 = B.quaternion_order(_basis({rows(order)}))
_table = [
"""
    handle.write(head.encode())
    for (a, b), minima, ideal in zip(table.vertices.tolist(), table.gross_minima.tolist(), ideals, strict=True):
        handle.write(f"    (F({element_text((a, b))}), {tuple(minima)}, {rows(ideal)}),\n".encode())
    handle.write(
        b"]\nj_invariants = [row[0] for row in _table]\ngross_minima = {row[0]: row[1] for row in _table}\n"
        b"_ideals = {row[0]: row[2] for row in _table}\n"
    )
