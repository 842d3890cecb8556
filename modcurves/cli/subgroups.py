"""The command on a subgroup of GL₂(Z/N): all that is known of its curve without an equation."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated

import typer

from modcurves.cli.arguments import FieldSizes, field_sizes, optional_integer
from modcurves.cli.printing import count_rows, cusp_field_text, form_rows, generators_text, print_rows, under_label
from modcurves.cli.sources import Generators, GroupLevel, Transpose, given_group
from modcurves.errors import InputError
from modcurves.subgroups import reading
from modcurves.subgroups.group import LAST_OBSTRUCTION, Subgroup


def _label_text(group: Subgroup) -> str:
    if group.determinant_index > 1:
        return f"{group.label}, with the genus of one component; the LMFDB has no such group"
    return f"{group.label}; the rest of an LMFDB label cannot be computed"


def _cusp_lines(group: Subgroup) -> Iterator[str]:
    total, components = len(group.cusp_widths), group.determinant_index
    yield f"{total} on each component" if components > 1 else f"{total}, of which {group.rational_cusps} rational"
    classes = Counter((cusp.width, cusp.count, cusp_field_text(cusp.field)) for cusp in group.cusps)
    for (width, size, field), orbits in classes.items():
        in_orbits = f", in {orbits} orbits" * (orbits > 1 and size > 1)
        yield f"{size * orbits} of width {width}{in_orbits}: {field}"


def _obstructions_text(group: Subgroup) -> str:
    if group.determinant_index > 1:
        return "it has no rational point, since the determinant is not onto"
    if places := group.obstructions:
        return f"no point over {', '.join(f'F_{p}' if p else 'R' for p in places)}, and so no rational point"
    if group.rational_cusps or group.rational_cm_discriminants:
        return f"none: it has a rational {'cusp' if group.rational_cusps else 'CM point'}"
    # From 4g² on, Weil's bound gives a point.
    bound = f" below {LAST_OBSTRUCTION}" * (4 * group.genus**2 > LAST_OBSTRUCTION)
    level = group.with_minus_one.level
    return f"none found over R, or over F_p for the p{bound} that do not divide {level}; the other p were not tried"


def _rows(group: Subgroup) -> Iterator[tuple[str, str]]:
    components, (two, three) = group.determinant_index, group.elliptic_points
    yield from form_rows(group.name)
    yield "label", _label_text(group)
    yield "generators", generators_text(group)
    yield "−I", "in the group" if group.contains_minus_one else f"not in it; ±H is {group.with_minus_one.label}"
    yield "determinant", f"index {components}: " + ("onto" if components == 1 else f"X_H has {components} components")
    yield "elliptic", f"{two} of order 2, {three} of order 3" + ", on each component" * (components > 1)
    yield from under_label("cusps", _cusp_lines(group))
    yield "rational CM", ", ".join(map(str, group.rational_cm_discriminants)) or "none"
    yield "obstructions", _obstructions_text(group)
    if components == 1:
        low, high = group.gonality_bounds
        yield "gonality", f"{low} over Q" if low == high else f"from {low} to {high} over Q"


def _inside_text(group: Subgroup, other: Subgroup) -> str:
    if group <= other:
        return f"{other.name}: yes, as it stands"
    if (g := group.conjugator(other)) is None:
        return f"{other.name}: no, nor is any conjugate"
    return f"{other.name}: yes, g⁻¹Hg is, for g = {list(g)} modulo {other.level}"


def subgroup(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="Such as 'Xns+(13)', 5B.4.1 or 'X0(5)xXns+(3)'; or a level.")
    ] = None,
    matrices: Annotated[str | None, typer.Argument(metavar="GENERATORS", help="After a level, its matrices.")] = None,
    level: GroupLevel = None,
    generators: Generators = None,
    transpose: Transpose = False,
    count: FieldSizes = None,
    inside: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Say whether a conjugate lies in this group.")
    ] = None,
    reduce: Annotated[str | None, typer.Option(metavar="M", help="Print its reduction modulo M.")] = None,
) -> None:
    """Print the invariants of a subgroup H of GL₂(Z/N) and of its curve X_H, which need no equation."""
    if (name is None) == (level is None and generators is None):
        raise InputError("give either a subgroup's name, or a level and generators")
    if name is not None and matrices is None and name.isdecimal():
        raise InputError("a level needs generators after it; [] gives the trivial group")
    given = given_group(level, generators, transpose) if name is None else None
    group = given or reading.subgroup(name, matrices, transpose=transpose)
    sizes, others = field_sizes(count), [reading.subgroup(other) for other in inside or ()]
    modulus = optional_integer(reduce, "the level")
    lower = None if modulus is None else group.reduction(modulus)
    print(f"{group.name}: level {group.level}, index {group.index}, genus {group.genus}")
    print_rows(_rows(group))
    print_rows(count_rows(sizes, group.with_minus_one.level, group.count_points))
    print_rows(("inside", _inside_text(group, other)) for other in others)
    if lower:
        print_rows([(f"modulo {modulus}", f"{lower.name}, which is {lower.label}")])
