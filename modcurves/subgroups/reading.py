"""`subgroup`: a group from its generators or from its name."""

import re
from collections.abc import Callable
from functools import reduce
from math import gcd

from modcurves.arithmetic.primes import factorization
from modcurves.errors import InputError
from modcurves.notation.expressions import parse_integer
from modcurves.notation.foreign.common import is_a
from modcurves.notation.matrices import as_matrices, named_modulus
from modcurves.notation.names import plain_name
from modcurves.notation.syntax import check_length
from modcurves.subgroups import families
from modcurves.subgroups.group import Subgroup, as_subgroup_level
from modcurves.subgroups.matrices import Matrix2
from modcurves.validation import as_prime, brief, is_integer

_NUMBER = r"([0-9]{1,9})"
_LIST = r"[\[<]?([-0-9,]{0,200})[\]>]?"
_REPR = re.compile(r"<(\S+?)(?:: level [0-9]+, index [0-9]+, genus [0-9]+| of genus [0-9]+: [a-z ]+ model)>")
_SUTHERLAND = re.compile(r"([0-9]{1,9})(G|B|Cs|Cn|Ns|Nn|S4)((?:\.[0-9]{1,9}){0,3})", re.IGNORECASE)
#: The LMFDB's and those of Rouse, Sutherland and Zureick-Brown start with the level, the index and the genus.
GROUP_LABEL = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})([-.][0-9a-z]+)*")
_Named = tuple[str, int, list[Matrix2]]


def _cartan(mark: str | None, kind: str, inner: str | None, level: int, last: str | None) -> _Named:
    is_plus, is_split = bool(mark or inner or last), kind in ("s", "sp", "split")
    name = f"X{'sp' if is_split else 'ns'}{'+' * is_plus}"
    if is_plus and len(primes := factorization(level)) > 1:
        parts = "x".join(f"{name}({p**e})" for p, e in primes.items())
        raise InputError(
            f"{name}({level}) has two meanings: write {parts} for the whole normaliser, or give generators"
        )
    return f"{name}({level})", level, (families.split_cartan if is_split else families.nonsplit_cartan)(level, is_plus)


def _octahedral(p: int) -> _Named:
    if as_prime(p, "the level of XS4") == 2:
        raise InputError("XS4 needs an odd prime")
    return f"XS4({p})", p, families.octahedral(p)


def _between(level: int, listed: str) -> _Named:
    if not re.fullmatch(r"(-?[0-9]+(,-?[0-9]+)*)?", listed):
        raise InputError(f"cannot read units from {brief(listed)}")
    diamonds = [int(x) % level for x in listed.split(",") if x]
    return f"XDelta({level};{','.join(map(str, diamonds))})", level, families.borel(level, diamonds)


def _level(text: str) -> int:
    return as_subgroup_level(int(text))


#: Each pattern is for the form that `plain_name` gives.
_FAMILIES: dict[str, Callable[..., _Named]] = {
    rf"x(?:\^?(\+))?(ns|nonsplit|sp|s|split)(?:\^?(\+))?\({_NUMBER}\)(?:\^?(\+))?": (
        lambda mark, kind, inner, n, last: _cartan(mark, kind, inner, _level(n), last)
    ),
    rf"xs4\({_NUMBER}\)": lambda p: _octahedral(_level(p)),
    rf"(?:x|xarith|gamma|γ)\({_NUMBER}\)": lambda n: (f"X({_level(n)})", int(n), families.full_level(int(n))),
    rf"(?:x|gamma|γ)0\({_NUMBER}\)": lambda n: (f"X0({_level(n)})", int(n), families.borel(int(n))),
    rf"(?:x|gamma|γ)1\({_NUMBER}\)": lambda n: (f"X1({_level(n)})", int(n), families.borel(int(n), [])),
    rf"x±1\({_NUMBER}\)": lambda n: _between(_level(n), "-1"),
    rf"x1\({_NUMBER},{_NUMBER}\)": (
        lambda m, n: (f"X1({_level(m)},{_level(n)})", int(n), families.two_points(int(m), int(n)))
    ),
    rf"gammah\({_NUMBER}\)withhgeneratedby{_LIST}": lambda n, listed: _between(_level(n), listed),  # Sage's
    rf"(?:xdelta|xδ|gammah)\({_NUMBER}[;,]{_LIST}\)": lambda n, listed: _between(_level(n), listed),
}


def _one_name(text: str) -> Subgroup | None:
    if label := _SUTHERLAND.fullmatch(text):
        p, kind = as_prime(_level(label[1]), "the level of a label"), label[2].capitalize()
        numbers = list(map(int, label[3].split(".")[1:]))
        name = ".".join(map(str, [f"{p}{kind}", *numbers]))
        return Subgroup(p, families.sutherland_group(p, kind, numbers), name)
    if given := re.fullmatch(rf"xh\({_NUMBER};(.*)\)", text):
        return Subgroup(_level(given[1]), as_matrices(given[2] or "[]", int(given[1])))
    for pattern, family in _FAMILIES.items():
        if found := re.fullmatch(pattern, text):
            name, level, generators = family(*found.groups())
            return Subgroup(level, generators, name)
    return None


def named_subgroup(name: str) -> Subgroup | None:
    """The group with this name, or None if it has the form of none."""
    check_length(name, "the name")
    if GROUP_LABEL.fullmatch(name := shown[1] if (shown := _REPR.fullmatch(name.strip())) else name.strip()):
        raise InputError(
            f"{brief(name)} is a label of the LMFDB, which cannot be computed: copy the generators from its page, "
            f"beta.lmfdb.org/ModularCurve/Q/{name[:40]}, and give them with the level"
        )
    text = re.sub(r"^congruencesubgroup", "", plain_name(re.sub(r"\\times|×|\s[xX]\s", "&", name)))
    parts = list(map(_one_name, re.split(r"&|(?<=[)0-9bgns])x(?=x|[0-9]+[bcgns])", text)))
    groups = [part for part in parts if part is not None]
    return reduce(Subgroup.fibre_product, groups) if len(groups) == len(parts) else None


def subgroup(level: object, generators: object = None, *, transpose: bool = False) -> Subgroup:
    """The subgroup of GL₂(Z/N) with a level and generators, or with a name such as "Xns+(13)" or "5B.4.1".

    A matrix is [a, b, c, d], and acts on the left on column vectors, as in the LMFDB. Set `transpose` for generators
    that act on rows, as those of Zywina and of Rouse and Zureick-Brown do. docs/subgroups.md has the names.

    >>> subgroup(13, [[8, 6, 10, 5], [2, 2, 1, 2]]).is_conjugate(subgroup("Xns+(13)"))
    True
    """
    if generators is None and not isinstance(level, Subgroup) and not is_integer(level):
        if is_a(level, "CongruenceSubgroupBase"):  # Sage's
            level = str(level)
        elif is_a(level, "MatrixGroup_base"):
            level, generators = level.base_ring().characteristic(), level  # type: ignore[attr-defined]
        elif isinstance(level, str) and (modulus := named_modulus(level)):
            level, generators = modulus, level
    if generators is not None:
        n = as_subgroup_level(parse_integer(level, "the level") if isinstance(level, str) else level)
        found = Subgroup(n, as_matrices(generators, n))
        return found.transpose() if transpose else found
    if transpose:
        raise InputError("`transpose` says how generators are written, so it cannot go with a name")
    if isinstance(level, Subgroup):
        return level
    if is_integer(level):
        raise InputError(f"the level {brief(level)} needs generators; [] gives the trivial group")
    if (named := named_subgroup(level) if isinstance(level, str) else None) is None:
        raise InputError(
            f"{brief(level)} names no subgroup that we know: write Xns+(13), Xsp(7), XS4(13), X(7), X1(2,14), "
            "XDelta(29;12), 5B.4.1 or X0(5)xXns+(3), or give a level and generators"
        )
    return named


def as_level_structure(value: object, *numbers: int) -> Subgroup | None:
    """The level structure of a graph, by a subgroup, a curve or a name; None if there is none, or it adds nothing.

    Its level must be prime to these numbers: p and the degrees.
    """
    if value is None:
        return None
    if is_integer(value):
        if value == 1:
            return None
        n = brief(value)
        raise InputError(f'the level {n} may be several groups: write "X0({n})", "X1({n})" or "X({n})"')
    is_curve = hasattr(value, "j_map")
    group = subgroup((value.subgroup or value.name) if is_curve else value)  # type: ignore[attr-defined]
    for number in (number for number in numbers if gcd(number, group.level) > 1):
        raise InputError(
            f"the level {group.level} of {group.name} must be prime to p and ℓ, and is not to {brief(number)}"
        )
    return group if group.with_minus_one.level > 1 else None
