"""`modular_curve`, and the `ModularCurve` that it returns: a curve that can be asked, saved and proven.

The mathematics is in `modcurves.curves`, from `curve.py` on.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from math import gcd
from pathlib import Path
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from modcurves import limits
from modcurves.arithmetic.eichler import as_field_size
from modcurves.arithmetic.series import Series
from modcurves.checks import Check
from modcurves.curves import between
from modcurves.curves.curve import Curve
from modcurves.curves.cusp_series import FieldSeries, first_cusp_series
from modcurves.curves.cusps import Cusp
from modcurves.curves.from_basis import basis_image
from modcurves.curves.j_map import j_polynomial
from modcurves.curves.maps import CurveMap
from modcurves.curves.names import check_range, parse_name, stem
from modcurves.curves.proof import prove
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.elliptic.curve import elliptic_curve
from modcurves.errors import CuspError, InputError, LimitError, MethodError, require
from modcurves.exports import latex
from modcurves.exports.languages import as_system, export
from modcurves.exports.objects import GENUS_TWO_HEIGHT, QUICK_HEIGHTS, SMALL_GENUS, Exhibit
from modcurves.exports.picture import check_plane, curve_figure
from modcurves.exports.python_module import curve_module
from modcurves.fields.context import Value
from modcurves.files.writing import write_files
from modcurves.forms import traces
from modcurves.forms.groups import exact_divisors, star
from modcurves.forms.plane import PlaneModel, plane_model
from modcurves.memory import require_memory
from modcurves.modular import covers
from modcurves.modular.curve_isomorphisms import WithIsomorphisms
from modcurves.modular.curve_points import WithPoints, as_optional_height
from modcurves.notation.to_sage import sage_model
from modcurves.points.classify import classify, lies_above, require_good_reduction
from modcurves.points.point import CurvePoint, PointList
from modcurves.sharing import Sealed, detached
from modcurves.store.curve_format import curve_bytes
from modcurves.store.curves import read_curve
from modcurves.store.pickled_curves import unpickled_curve
from modcurves.subgroups.group import Subgroup
from modcurves.validation import Integer, PathLike, as_integer, as_path, brief

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHORT_SERIES = 2000  # terms, up to which foreseeing their size would cost as much as computing them


def modular_curve(name: str | Subgroup) -> ModularCurve:
    """The curve with a name such as "X0(58)", "X0(137)+", "X0(370)*", "X0(105)/w3,w35", "X1(15)" or "Xns+(13)"; or
    the curve X_H of a `subgroup`.

    It is derived on first use and kept in the user's cache. docs/limits.md has the range.

    >>> curve = modular_curve("X0(11)")
    >>> curve, curve.equations
    (<X0(11) of genus 1: weierstrass model>, (-x^3 + x^2 + 10*x + y^2 + y + 20,))
    """
    return ModularCurve(covers.curve_of(parse_name(name)))


def build_curve(name: str | Subgroup) -> ModularCurve:
    """The `modular_curve`, derived from the Tate normal form now. It reads no stored file, and writes none."""
    return ModularCurve(covers.derived(check_range(parse_name(name))))


def load_curve(file: PathLike) -> ModularCurve:
    """The curve in a JSON file that `ModularCurve.save` wrote. A damaged file raises `FileError`."""
    return ModularCurve(read_curve(as_path(file, "the file")))


def as_precision(value: Integer) -> int:
    terms = as_integer(value, "the precision", minimum=1)
    if terms > limits.MAX_SERIES_TERMS:
        raise LimitError(f"the precision {brief(terms)} is past the limit of {limits.MAX_SERIES_TERMS}")
    return terms


class ModularCurve(WithPoints, WithIsomorphisms, Sealed):
    """X₀(N), one of its Atkin–Lehner quotients, X₁(N) or X_H, in a standard model. docs/curves.md is its guide.

    Get one from `modular_curve`. `kind` names the model, and `variables` are those of its `equations`. `involutions`
    holds each w_Q that remains, by its Q.
    """

    def __init__(self, curve: Curve) -> None:
        self._curve, model = curve, curve.model
        self.name, self.level, self.genus = model.name, curve.group.level, model.genus
        #: "line", "weierstrass", "hyperelliptic" or "canonical"; "plane" for X₁(N) above genus 2. With no known
        #: point, X_H may also be a "conic", a "cover" of one, or a "normal" curve of genus 1.
        self.kind, self.variables = model.kind, model.variables
        #: Each stands for itself = 0. A line has none.
        self.equations: tuple[fmpz_mpoly, ...] = model.equations
        #: The primes of N, and any at which the curve turns hyperelliptic or trigonal, so that the equations fail.
        self.bad_primes = model.bad_primes
        #: ∞ first; on X₁(N), the cusp at which the series are taken.
        self.cusps: tuple[Cusp, ...] = curve.cusps
        #: The map from (u, v), at which P has order N. On X_H it is None, and `from_basis` takes its place.
        self.from_x1 = curve.from_x1
        #: On X_H, the group ±H.
        self.subgroup = curve.group.subgroup if isinstance(curve, SubgroupCurve) else None
        #: On X₁(N) its inverse, and elsewhere None.
        self.to_family = curve.to_family if curve.family_formulas else None
        #: The involutions that remain, each under the least Q for which it is w_Q.
        maps = {q: CurveMap(model, model, formulas) for q, formulas in curve.involutions.items()}
        self.involutions = {q: covers.automorphism(curve, w, w) for q, w in maps.items()}

    @cached_property
    def j_map(self) -> CurveMap:
        """The map to (j : 1). On a quotient, the map to the coefficients of `j_polynomial`, as a projective point."""
        return covers.j_map(self._curve)

    @cached_property
    def plane(self) -> PlaneModel | None:
        """X₁(N) in Sutherland's coordinates, also where it has a standard model. None on the other curves."""
        if self.kind == "plane" and self.to_family:
            return PlaneModel(
                "plane", self.equations[0], self._curve.family_formulas or (), self.from_x1.program.expand()
            )
        return plane_model(self.level) if self._curve.group.is_gamma1 else None

    def j_polynomial(self, point: object, field: object = None) -> tuple[Value, ...]:
        """The monic polynomial whose roots are the j-invariants above a point, as coefficients with the constant first.

        Its degree is |W|. A point and a field are given as to a map. At a cusp it raises `CuspError`.

        >>> modular_curve("X0(2)+").j_polynomial([152])
        (64000000, -16000, 1)
        """
        image = self.j_map(point, field)
        if image[-1] == 0:
            raise CuspError(f"{brief(point)} is a cusp of {self.name}, where j is infinite")
        return j_polynomial(image)

    def q_expansions(self, precision: Integer = 10) -> tuple[Series | FieldSeries, ...]:
        """The series of `variables` at the first cusp, each + O(q^precision). Index one to get a coefficient.

        On X_H, q is exp(2πiτ/w) for the cusp's width w, and the coefficients may lie in a cyclotomic field.

        >>> modular_curve("X0(5)").q_expansions(3)
        (q^-1 - 6 + 9*q + 10*q^2 + O(q^3),)
        """
        terms = as_precision(precision)
        if isinstance(self._curve, SubgroupCurve):
            return first_cusp_series(self._curve, terms)
        if terms > _SHORT_SERIES:
            require_memory(self._curve.parametrization.bytes_needed(terms), f"{terms} terms of the series")
        series = self._curve.parametrization.series
        return detached(tuple(f.truncated(terms) for f in series(terms - min(0, *(f.valuation for f in series(1))))))

    def count_points(self, q: Integer) -> int:
        """The number of points of the smooth curve over F_q, for q prime to N, from traces of Hecke operators.

        q may reach 10⁷, or be a large power of a small prime: see docs/curves.md.

        >>> [modular_curve("X0(37)+").count_points(q) for q in (2, 3, 4)]
        [5, 7, 5]
        """
        p, size = as_field_size(q)
        if self.level % p == 0:
            raise MethodError(f"points of {self.name} are counted for q prime to its level, and {size} is not")
        return traces.count_points(self._curve.group, p, size)

    def atkin_lehner(self, q: Integer) -> CurveMap:
        """w_Q, for any exact divisor Q of N. It is the identity if the curve is a quotient by it."""
        group, number = self._curve.group, as_integer(q, "Q")
        if self.subgroup:
            raise InputError(f"{self.name} is the curve of a subgroup, and only X0(N) and its quotients have w_Q")
        if group.is_gamma1:
            raise InputError(f"the Atkin–Lehner involutions of {self.name} are not defined over Q; it has `diamond`")
        if number not in exact_divisors(self.level):
            raise InputError(f"Q must divide {self.level} and be prime to {self.level}/Q, and {brief(number)} does not")
        return self.involutions.get(min(star(number, w) for w in group.involutions)) or self.map_to(self)

    def diamond(self, m: Integer) -> CurveMap:
        """The automorphism (E, P) ↦ (E, [m]P) of X₁(N), for m prime to N."""
        multiple = as_integer(m, "m")
        if not self._curve.group.is_gamma1 or gcd(multiple, self.level) != 1:
            raise InputError(
                f"a diamond needs X1(N) with N ≥ 4 and m prime to N, not {self.name} and {brief(multiple)}"
            )
        forward, inverse = (between.diamond(self._curve, k) for k in (multiple, pow(multiple, -1, self.level)))
        return covers.automorphism(self._curve, forward, inverse)

    def map_to(self, target: ModularCurve | Subgroup | str, d: Integer = 1) -> CurveMap:
        """The map τ ↦ dτ to another curve: a quotient map at the same level, or a degeneracy map to a level M | N.

        It takes (E, C) to E/C[d] with its subgroup of order M, so d must divide N/M. From X_H it is the map to X_G,
        for a G that holds H or a conjugate.

        >>> print(modular_curve("X0(4)").map_to("X0(2)", 2))
        (t) ↦ (t^2 + 16*t)
        """
        group = target._curve.group if isinstance(target, ModularCurve) else parse_name(target)
        scaling = as_integer(d, "d", minimum=1)
        between.require_map(self._curve.group, group, scaling)
        other = target._curve if isinstance(target, ModularCurve) else covers.curve_of(group)
        return covers.cover(self._curve, other, scaling).map

    def from_basis(self, curve: object, first: object, second: object, field: object = None) -> CurvePoint:
        """On X_H, the point of an elliptic curve with a basis (P, Q) of E[N].

        Each (P, Q)·h, for h in H, gives the same. It raises `UndefinedError` where the formula is 0/0, as it may be in
        a small characteristic.

        >>> modular_curve("X(2)").from_basis([-1, 0], (0, 0), (1, 0)).discriminant
        -4
        """
        if not isinstance(self._curve, SubgroupCurve):
            raise InputError(f"{self.name} is not the curve of a subgroup: its map is `from_x1`")
        elliptic = elliptic_curve(curve, field)
        require_good_reduction(self._curve, elliptic.field)
        image = basis_image(self._curve, elliptic._equation, *(elliptic.point(P)._point for P in (first, second)))
        require(lies_above(self._curve, image, elliptic._equation.j, elliptic.field), "the point has the curve's j")
        return classify(self._curve, image, elliptic.field)

    def quotient_maps(self) -> dict[str, CurveMap]:
        """The map to each further Atkin–Lehner quotient, by its name. It derives those curves."""
        return {group.name: self.map_to(group.name) for group in between.quotients(self._curve.group)}

    def degeneracy_maps(self) -> dict[tuple[str, int], CurveMap]:
        """The map τ ↦ dτ to each lower level, by the target's name and d. It derives those curves."""
        maps: dict[tuple[str, int], CurveMap] = {}
        for group, scalings in between.lower_levels(self._curve.group).items():
            target = ModularCurve(covers.curve_of(group))
            maps |= {(group.name, d): self.map_to(target, d) for d in scalings}
        return maps

    def save(self, folder: PathLike) -> tuple[Path, Path]:
        """Write a file such as X0_58.json in `folder`, and beside it X0_58.py, and return their paths."""
        path = as_path(folder, "the folder") / f"{stem(self._curve.group)}.json"
        write_files({path: curve_bytes(self._curve), path.with_suffix(".py"): curve_module(self._curve)})
        return path, path.with_suffix(".py")

    def verify(self) -> list[Check]:
        """Prove the curve from its contents. It is proven if every check has `passed`."""
        return list(prove(self._curve))

    def to_sage(self) -> object:
        """Sage's curve over Q with these equations: an `EllipticCurve`, a `HyperellipticCurve` or a `Curve`."""
        return sage_model(self.kind, self.variables, self.equations)

    def _shown_points(self, height: Integer | None, points: bool) -> PointList | None:
        if (height := as_optional_height(height, points)) is None and self.genus == 2:
            height = GENUS_TWO_HEIGHT
        return self.rational_points(height) if points else None

    def export(self, system: str, height: Integer | None = None, points: bool = True) -> str:
        """The curve, its maps and `rational_points(height)` as source text. docs/exports.md lists its names.

        The system is "sage", "magma", "gp", "latex", or "latex-full" for a page that leaves out nothing for its size.
        In genus 2 the default height is only 10⁴. The text states the height.

        >>> "X0_11 = ellinit([0, -1, 1, -10, -20]);" in modular_curve("X0(11)").export("gp", points=False)
        True
        """
        system = as_system(system)
        return export(system, [Exhibit(self._curve, self._shown_points(height, points))])

    def plot(self, height: Integer | None = None, points: bool = True) -> Figure:
        """A Matplotlib figure of the real points, with `rational_points(height)` marked by kind.

        The model must be plane, and have a real point: any other, or a line, raises `MethodError`. The default height
        is that of `export`, and the caption states it.

        >>> modular_curve("X0(37)").plot(points=False).axes[0].get_title()
        'The real points of $X_0(37)$'
        """
        check_plane(self._curve.model)
        return curve_figure(self._curve.model, self._shown_points(height, points))

    def _exhibit(self) -> Exhibit:
        """The curve with the points of a short search, for where nobody asked for them."""
        return Exhibit(
            self._curve, self.rational_points(QUICK_HEIGHTS[self.kind]) if self.genus <= SMALL_GENUS else None
        )

    def _repr_latex_(self) -> str:
        return latex.page([self._exhibit()]).notebook()

    def __repr__(self) -> str:
        return f"<{self.name} of genus {self.genus}: {self.kind} model>"

    def __reduce__(self) -> tuple[Callable[[bytes], ModularCurve], tuple[bytes]]:
        return _unpickled, (curve_bytes(self._curve),)  # FLINT's polynomials do not pickle


def _unpickled(data: bytes) -> ModularCurve:
    return ModularCurve(unpickled_curve(data))
