"""The values of the forms that give an isogeny, at one point of X₀(N) or at all those above a point of a quotient."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum
from typing import Generic, NamedTuple, TypeVar

_T = TypeVar("_T")
_S = TypeVar("_S")


class IsogenyForm(Enum):
    """The forms that have formulas. A `degree` is half a weight: the twist by λ multiplies a value by λ^degree."""

    G = "G", 2
    H = "H", 3
    G_IMAGE = "G'", 2
    H_IMAGE = "H'", 3
    U = "U", 1
    U2 = "U2", 1

    def __init__(self, _symbol: str, degree: int) -> None:
        self.degree = degree


_DEGREES = [form.degree for form in IsogenyForm]


class FormValues(NamedTuple, Generic[_T]):
    """Those of each `IsogenyForm`, in its order, for a curve E with a cyclic subgroup C.

    >>> FormValues(1, 1, 1, 1, 1, None).mapped(lambda x, degree: x * 2**degree)
    FormValues(g=4, h=8, g_image=4, h_image=8, u=2, u2=None, b=(), kernel=())
    """

    #: c₄ and −c₆ of E, and of E/C.
    g: _T
    h: _T
    g_image: _T
    h_image: _T
    #: 12·Σ ℘ over C, and over its subgroup of order 2 if it has one.
    u: _T
    u2: _T | None
    #: Only in a small characteristic: b₂, b₄, b₆, b₈ of a model, and the coefficients of its kernel polynomial after
    #: the leading one. The k-th of either has degree k.
    b: tuple[_T, ...] = ()
    kernel: tuple[_T, ...] = ()

    def with_degrees(self) -> Iterator[tuple[_T, int]]:
        """Each value with its degree, in the order of the fields."""
        forms = self.g, self.h, self.g_image, self.h_image, self.u, self.u2
        yield from ((x, degree) for x, degree in zip(forms, _DEGREES, strict=True) if x is not None)
        for values in (self.b, self.kernel):
            yield from ((x, degree) for degree, x in enumerate(values, 1))

    def mapped(self, function: Callable[[_T, int], _S]) -> FormValues[_S]:
        """The images under a function of a value and its degree."""
        g, h, g_image, h_image, u, *rest = [function(x, degree) for x, degree in self.with_degrees()]
        u2 = None if self.u2 is None else rest.pop(0)
        return FormValues(g, h, g_image, h_image, u, u2, tuple(rest[: len(self.b)]), tuple(rest[len(self.b) :]))
