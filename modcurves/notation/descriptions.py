"""Fields and their elements as plain data: what text or another system's object says, before we compute in it."""

from typing import NamedTuple

from flint import fmpq


class FieldDescription(NamedTuple):
    characteristic: int
    #: Over Q or F_p.
    degree: int = 1
    #: The polynomial of the generator, constant first. It is None for Q, F_p, and a finite field known only by size.
    modulus: tuple[fmpq, ...] | None = None
    #: The generator's name, if it is to be printed so.
    name: str | None = None


class ElementDescription(NamedTuple):
    field: FieldDescription
    #: Those of 1, the generator, its square, …. In characteristic p they are integers.
    coefficients: tuple[fmpq, ...]


class ListDescription(NamedTuple):
    """The coefficients of a polynomial with the constant first, a curve's a-invariants, or a point's coordinates."""

    items: tuple[ElementDescription | str, ...]
    #: The field over which the whole is defined, if it says.
    field: FieldDescription | None = None
