"""Objects that share nothing mutable with their callers. FLINT's polynomials are mutable, like dicts and lists."""

from types import MethodType
from typing import TYPE_CHECKING, Any, TypeVar

from flint import fmpq_mpoly, fmpq_poly, fmpz_mod_poly, fmpz_mpoly, fmpz_poly, nmod_mpoly, nmod_poly

T = TypeVar("T")

_POLYNOMIALS = (fmpz_poly, fmpq_poly, nmod_poly, fmpz_mod_poly, fmpz_mpoly, fmpq_mpoly, nmod_mpoly)
_ATOMS = {int, str, bool, type(None), MethodType}


class Sealed:
    """An object whose public attributes are copied as they are read, so that no change to one can reach it.

    >>> class Table(Sealed):
    ...     rows = [1, 2]
    >>> Table().rows.clear()
    >>> Table().rows
    [1, 2]
    """

    if not TYPE_CHECKING:  # a type checker would take every name for an attribute

        def __getattribute__(self, name):
            value = object.__getattribute__(self, name)
            return value if name[0] == "_" or type(value) in _ATOMS else _copied(value)


class Unchanging:
    """An object that has no way to change, so that it needs no copy."""


def uncopied(owner: object, name: str) -> Any:
    """An attribute itself, for the package's code that neither changes it nor hands it on."""
    return object.__getattribute__(owner, name)


def detached(value: T) -> T:
    """A copy, down through containers, polynomials and the package's own objects. A `Sealed` one needs none."""
    copy: T = _copied(value)
    return copy


def _copied(value: Any) -> Any:
    kind = type(value)
    if kind in _ATOMS:
        return value
    if kind is dict:  # keys are hashable, and so never change
        is_flat = _ATOMS.issuperset(map(type, value.values()))
        return value.copy() if is_flat else {key: _copied(item) for key, item in value.items()}
    if kind in (tuple, list, set):
        return kind(map(_copied, value))
    if kind in _POLYNOMIALS:
        return value * 1
    if isinstance(value, Sealed | Unchanging) or kind.__module__.partition(".")[0] != __package__:
        return value
    if isinstance(value, tuple):
        return tuple.__new__(kind, map(_copied, value))
    copy = object.__new__(kind)
    for name in getattr(value, "__dict__", None) or getattr(kind, "__slots__", ()):
        object.__setattr__(copy, name, _copied(getattr(value, name)))
    return copy
