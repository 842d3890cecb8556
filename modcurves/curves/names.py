"""The names of modular curves as people write them, and the range of those that we build."""

import re

from modcurves import limits
from modcurves.checks import hash_of
from modcurves.errors import InputError, LimitError
from modcurves.forms.groups import Group, exact_divisors, generated
from modcurves.forms.matrix_groups import MatrixGroup
from modcurves.forms.traces import genus
from modcurves.notation.foreign.common import is_a
from modcurves.notation.names import plain_name
from modcurves.subgroups.families import nonsplit_cartan
from modcurves.subgroups.group import Subgroup
from modcurves.subgroups.reading import named_subgroup
from modcurves.validation import brief, is_prime

_MARK = r"(?:\^?([+*]))?"
_LEVEL = r"([0-9]{1,9})"
_NAME = re.compile(rf"x([01]){_MARK}\({_LEVEL}\){_MARK}(?:/(.+))?")
_INVOLUTION = r"w(?:[0-9]{1,9}|\([0-9]{1,9}\))"
_REPR = re.compile(r"<(\S+) of genus [0-9]+: [a-z]+ model>")
_STEM = re.compile(rf"x_?([01])_{_LEVEL}(?:_?(plus|star)|_(w[0-9]+(?:_w[0-9]+)*))?", re.IGNORECASE)
_GAMMA = rf"(?:gamma|γ)([01])\({_LEVEL}\)"
#: Other ways to write a name, in the form that `plain_name` gives, each with ours.
_SYNONYMS = {
    r"x\(1\)|sl2z|(?:modulargroup)?sl\(2,z\)|sl2\(z\)": "x0(1)",
    r"x\^?([+*])0\((.*)": r"x0\1(\2",
    rf"x±1\({_LEVEL}\)": r"x1(\1)",  # the LMFDB's; −1 acts trivially on the curve
    # A group takes no mark, since Γ₀(N)+ often has all the involutions, and X₀(N)⁺ has one.
    rf"(?:congruencesubgroup|x)?{_GAMMA}": r"x\1(\2)",
    rf"x\({_GAMMA}\)": r"x\1(\2)",
    rf"smallmodularcurve\({_LEVEL}\)": r"x0(\1)",
}
_MAGMA_QUOTIENT = re.compile(rf"(?:x0n|modularcurve)quotient\({_LEVEL},\[([0-9]+(?:,[0-9]+)*)?\]\)")


def _in_our_words(name: str) -> str:
    """The plain name as `_NAME` has it, if it is a file's stem, a repr, or Sage's, Magma's or the LMFDB's."""
    name = shown[1] if (shown := _REPR.fullmatch(name.strip())) else name.strip()
    if parts := _STEM.fullmatch(name):
        name = f"x{parts[1]}({parts[2]})" + (f"/{parts[4].replace('_', ',')}" if parts[4] else parts[3] or "")
    text = plain_name(name)
    if parts := _MAGMA_QUOTIENT.fullmatch(text):
        return f"x0({parts[1]})/w{(parts[2] or '1').replace(',', ',w')}"
    return next((found.expand(ours) for other, ours in _SYNONYMS.items() if (found := re.fullmatch(other, text))), text)


def _of_subgroup(subgroup: Subgroup) -> Group:
    """±H. It keeps the name of H, unless that is the name of one of the other curves, whose models are not its own."""
    subgroup.require_onto("has no model over Q")
    if (whole := subgroup.with_minus_one).level == 1:
        return Group(1)
    name = subgroup._name if subgroup._name and not _NAME.fullmatch(subgroup._name.lower()) else whole.generic_name
    return MatrixGroup(whole.level, subgroup=whole, curve_name=name)


def _check_subgroup(group: Subgroup) -> None:
    level, g = group.level, group.genus
    if level > limits.MAX_MODEL_LEVEL:
        raise LimitError(f"the level {level} is past the limit of {limits.MAX_MODEL_LEVEL} for the model of a subgroup")
    if g > limits.MAX_MODEL_GENUS:
        is_cartan = is_prime(level) and group.is_conjugate(Subgroup(level, nonsplit_cartan(level, True)))
        most = limits.MAX_SPECIAL_GENUS if is_cartan or (level, group.index) == (25, 625) else limits.MAX_MODEL_GENUS
        if g > most:
            raise LimitError(f"the genus {g} is past the limit of {most} for the model of this subgroup")


def parse_name(name: object) -> Group:
    """The group of the curve with this name, whether or not it is within the limits.

    >>> [parse_name(name).name for name in ("X_0(58)", "X₀(137)⁺", "X_0^*(370)", "x0(30)/<w10, w15>")]
    ['X0(58)', 'X0(137)+', 'X0(370)*', 'X0(30)/w6,w10']
    """
    if isinstance(name, Subgroup):
        return _of_subgroup(name)
    if is_a(name, "CongruenceSubgroupBase"):  # Sage's
        name = str(name)
    text = _in_our_words(name) if isinstance(name, str) and len(name) < 200 else ""
    match = _NAME.fullmatch(text)
    if not match and isinstance(name, str) and (subgroup := named_subgroup(name)):
        return _of_subgroup(subgroup)
    listed = re.fullmatch(r"<(.*)>|\((.*)\)|(.*)", match[5] or "") if match else None
    items = listed[listed.lastindex or 0] if listed else ""
    if not match or (match[5] and not re.fullmatch(rf"{_INVOLUTION}(,{_INVOLUTION})*", items)):
        raise InputError(
            f"{brief(name)} names no curve that we know: write X0(58), X0(137)+, X0(370)*, X0(105)/w3,w35, "
            "X1(15) or Xns+(13), or give a `subgroup`"
        )
    level, marks = int(match[3]), [part for part in match.group(2, 4, 5) if part]
    if level < 1:
        raise InputError(f"the level of {brief(name)} must be at least 1")
    if len(marks) > 1 or (marks and match[1] == "1"):
        raise InputError(f"{brief(name)} names no curve: only X0(N) has quotients, by one of +, * or a list after /")
    if level > limits.MAX_QUOTIENT_LEVEL:
        raise LimitError(f"the level {level} is past the limit of {limits.MAX_QUOTIENT_LEVEL} for any curve")
    if match[1] == "1":  # below level 4 it is X₀(N)
        return Group(level, is_gamma1=level > 3)
    chosen = {"+": [level], "*": exact_divisors(level)}.get(marks[0] if marks else "")
    for q in (chosen := chosen or list(map(int, re.findall("[0-9]+", items)))):
        if q not in exact_divisors(level):
            choices = ", ".join(map(str, exact_divisors(level)[1:])) or "none"
            raise InputError(f"w{q} is no involution of X0({level}): Q must divide N and be prime to N/Q ({choices})")
    return Group(level, generated(chosen))


def is_curve_name(text: str) -> bool:
    """Also that of a curve past the limits."""
    try:
        parse_name(text)
    except InputError as error:
        return isinstance(error, LimitError)
    return True


def check_range(group: Group) -> Group:
    """The group, if we build its curve."""
    if isinstance(group, MatrixGroup):
        _check_subgroup(group.subgroup)
        return group
    if group.is_gamma1 and group.level > limits.MAX_X1_LEVEL:
        raise LimitError(f"{group.name} is past the limit of {limits.MAX_X1_LEVEL} for the level of X1(N)")
    if not group.is_gamma1 and (found := genus(group)) > limits.MAX_QUOTIENT_GENUS:
        raise LimitError(
            f"{group.name} has genus {found}, past the limit of {limits.MAX_QUOTIENT_GENUS} for X0(N) and its quotients"
        )
    return group


def stem(group: Group) -> str:
    """A name for a file or a variable, such as X0_137_plus or X0_105_w3_w35."""
    if isinstance(group, MatrixGroup) and not re.fullmatch(r"X(ns|sp|S4|1|)\+?\([0-9,]+\)", group.name):
        return f"XH_{group.subgroup.label.replace('.', '_')}_{hash_of([group.name]) >> 208:012x}"
    return re.sub(r"\W+", "_", group.name.replace("+", "plus").replace("*", "star")).rstrip("_")
