"""What a point of a modular curve classifies. Every number lies in the result's `field`."""

from dataclasses import dataclass
from typing import Any

from modcurves.weierstrass.equation import Weierstrass


def _over(field: BaseField[Any], is_minimal: bool | None) -> str:
    return f"over {repr(field)[1:-1]}" + (", perhaps not minimal" if is_minimal is False else "")


@dataclass(frozen=True, repr=False)
class CyclicIsogeny:
    """A point of X₀(N): a curve E with a cyclic subgroup C of order N, and E/C."""

    field: BaseField[Any]
    degree: int
    domain: Weierstrass[Any]
    #: The monic polynomial whose roots are the distinct X of the non-zero points of C, with the constant first.
    kernel_polynomial: tuple[Any, ...]
    #: Over Q the reduced minimal model of E/C, and over any other field Vélu's model.
    codomain: Weierstrass[Any]
    #: Over Q, whether the models are known to be minimal and of least conductor among the twists. It is False if a
    #: factor of the discriminant could not be split quickly. Over any other field it is None.
    is_minimal: bool | None

    def __repr__(self) -> str:
        curves = f"{list(self.domain)} → {list(self.codomain)}"
        return f"<{self.degree}-isogeny {curves} {_over(self.field, self.is_minimal)}>"


@dataclass(frozen=True, repr=False)
class QCurve(CyclicIsogeny):
    """A point of X₀(N)/W: one point (E, C) of X₀(N) above it, over its own field, and the curves at the others."""

    #: For each Q > 1 of W, the curve at w_Q(E, C), which is a twist of E/C[Q]. If `field` is that of the point below,
    #: it is E/C[Q] itself. Otherwise the Galois conjugates of `domain` are among these, coefficient for coefficient.
    conjugates: dict[int, Weierstrass[Any]]
    #: If w_N is in W, the d among 1 and ±N for which `codomain` is the quadratic twist of `conjugate` by d. It is None
    #: if w_N is not, or if the twist is quartic, which needs j = 1728.
    twist: int | None
    #: The image in `field` of the generator of the point's own field, or None if that is Q or F_p.
    base_generator: Any

    @property
    def conjugate(self) -> Weierstrass[Any]:
        """The curve at w_Q(E, C) for the largest Q of W: on X₀(N)⁺, the other curve."""
        return self.conjugates[max(self.conjugates)]

    def __repr__(self) -> str:
        degrees, over = ", ".join(map(str, self.conjugates)), _over(self.field, self.is_minimal)
        return f"<{list(self.domain)} {over}, with conjugates of degree {degrees}>"


@dataclass(frozen=True, repr=False)
class MarkedCurve:
    """A point of X₁(N): a curve with a point of order N. It has no twist to choose."""

    field: BaseField[Any]
    order: int
    #: Over Q the reduced minimal model, and over any other field a model with the point at (0, 0).
    curve: Weierstrass[Any]
    point: tuple[Any, Any]
    #: As for `CyclicIsogeny`.
    is_minimal: bool | None

    def __repr__(self) -> str:
        over = _over(self.field, self.is_minimal)
        return f"<{list(self.curve)} {over}, with the point {self.point} of order {self.order}>"
