"""A model as a flat list of named objects: what `show` prints and every export holds."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

from flint import fmpq_mpoly, fmpz_mpoly, fmpz_poly, nmod_poly

from modcurves.arithmetic.functions import RationalFunction, integer_ring
from modcurves.arithmetic.program import Program
from modcurves.forms.plane import PlaneModel
from modcurves.tower.model import Tower
from modcurves.tower.projection import all_formulas

#: What an export can write as one expression.
ExportedExpression: TypeAlias = (
    int | fmpz_mpoly | fmpq_mpoly | nmod_poly | RationalFunction | tuple["ExportedExpression", ...]
)
ExportedValue: TypeAlias = ExportedExpression | Program


class Part(NamedTuple):
    name: str
    #: In ASCII, for comments.
    description: str
    value: ExportedValue


def in_variable(polynomial: fmpz_poly | nmod_poly, name: str) -> fmpz_mpoly:
    """A polynomial in one variable, with that variable's name attached."""
    return integer_ring(name).from_dict({(k,): int(polynomial[k]) for k in range(polynomial.length())})


def _plane_model(prefix: str, model: PlaneModel) -> Iterator[Part]:
    variables = ", ".join(model.equation.context().names())
    if model.kind != "parameter":
        yield Part(prefix, f"{model.kind} model of X1, in ({variables})", model.equation)
    yield Part(f"{prefix}_to_family", f"(u, v) in terms of ({variables})", model.to_family)
    yield Part(f"{prefix}_from_family", f"({variables}) in terms of (u, v)", model.from_family)


def _x1(tower: Tower) -> Iterator[Part]:
    x1 = tower.x1
    yield Part("x1_genus", "genus of X1", x1.genus)
    yield Part("x1_family", "a1, a2, a3, a4, a6 of the curve E with the point P = (0, 0)", x1.family)
    if x1.saved_equation is not None:
        yield Part("r", "equation of X1, or 0 where (u, v) are free", x1.saved_equation)
    yield Part("x1_recurrence", "the division polynomial at P: r times a power of v, up to sign", x1.recurrence)
    yield Part("x1_j", "j(E)", x1.j)
    yield Part("x1_diamond", f"the map P -> {x1.diamond.multiplier}P, of order {x1.diamond.order}", x1.diamond.map)
    if x1.saved_reduced:
        yield from _plane_model("x1_reduced", x1.saved_reduced)
    if x1.smooth:
        yield from _plane_model("x1_smooth", x1.smooth)
    yield Part("x1_to_x0", f"the map from (u, v) to ({', '.join(x1.to_x0.outputs)})", all_formulas(x1))
    for name, function in sorted(x1.to_x0_expanded.items()):
        yield Part(f"x1_to_{name}", f"{name} in terms of (u, v)", function)


def _x0(tower: Tower) -> Iterator[Part]:
    x0 = tower.x0
    yield Part("x0_genus", "genus of X0", x0.genus)
    yield Part("x0_equation", "equation of X0 over X0+", x0.equation)
    cusps = tuple((cusp.width, cusp.w_leading) for cusp in x0.cusps)
    yield Part("x0_cusps", "each cusp's width, and the leading coefficient of w there", cusps)
    yield Part("x0_j", "j(E)", x0.j)
    yield Part("x0_fricke", "the Fricke involution", x0.fricke)
    yield Part("x0_to_plus", "the map to X0+", x0.to_x0_plus)
    if line := x0.hauptmodul:
        yield Part("x0_t", "the Hauptmodul t", line.t)
        yield Part("x0_from_t", "(y, w) in terms of t", (line.y, line.w))
        yield Part("x0_j_of_t", "j(E) in terms of t", line.j)
        yield Part("x0_fricke_of_t", "the Fricke involution in terms of t", line.fricke)


def _x0_plus(tower: Tower) -> Iterator[Part]:
    curve = tower.x0_plus
    yield Part("plus_genus", "genus of X0+", curve.genus)
    yield Part("plus_pole_orders", f"pole orders of ({', '.join(curve.generators)}) at the cusp", curve.pole_orders)
    if curve.equation is not None:
        yield Part("plus_relations", "relations of the affine ring of X0+", curve.relations)
        yield Part("plus_equation", "plane model of X0+", curve.equation)
    if curve.smooth:
        yield Part("plus_smooth", f"{curve.smooth.kind} model of X0+", curve.smooth.equations)
        yield Part("plus_to_smooth", "its coordinates", curve.smooth.coordinates)
    yield Part("a", "j + j' on X0+", curve.a)
    yield Part("b", "j * j' on X0+", curve.b)


def _polynomials(tower: Tower) -> Iterator[Part]:
    for p, polynomial in tower.saved_supersingular_plus.items():
        yield Part(f"s_plus_{p}", f"s+ modulo {p}", polynomial)
    if tower.saved_diagonal is not None:
        yield Part("Delta", "-F(x, x)", in_variable(tower.saved_diagonal, "x"))
    if tower.saved_classical is not None:
        yield Part("F", "the classical modular polynomial", tower.saved_classical)
    yield Part("R", "the Atkin polynomial; x is the j-invariant", tower.atkin)


def sections(tower: Tower) -> dict[str, list[Part]]:
    """The parts, under "x1", "x0", "x0-plus" and "polynomials"."""
    groups = {"x1": _x1, "x0": _x0, "x0-plus": _x0_plus, "polynomials": _polynomials}
    return {name: list(group(tower)) for name, group in groups.items()}


def parts_on_request(tower: Tower) -> dict[str, Callable[[], Part]]:
    """The parts that the library computes on first use, and that the model does not store."""

    def reduced(name: str) -> Part:
        model = tower.x1.reduced
        return next(part for part in (_plane_model("x1_reduced", model) if model else ()) if part.name == name)

    makers: dict[str, Callable[[], Part]] = {
        "r": lambda: Part("r", "equation of X1", tower.x1.equation),
        "x0_j_isogenous": lambda: Part("x0_j_isogenous", "j(E/<P>)", tower.x0.j_isogenous),
        "Delta": lambda: Part("Delta", "-F(x, x)", in_variable(tower.diagonal, "x")),
        "F": lambda: Part("F", "the classical modular polynomial", tower.classical),
    }
    if tower.ell > 3:
        makers |= {
            f"x1_reduced{end}": partial(reduced, f"x1_reduced{end}") for end in ("", "_to_family", "_from_family")
        }
    stored = {part.name for part in parts(tower)}
    return {name: maker for name, maker in makers.items() if name not in stored}


def parts(tower: Tower) -> list[Part]:
    return [part for section in sections(tower).values() for part in section]
