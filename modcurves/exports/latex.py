"""What the LaTeX page says of a curve and of a tower: the model first, then the maps, then the points."""

import re
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpz_mpoly, fmpz_poly

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Program
from modcurves.curves.curve import Curve
from modcurves.curves.models import CurveModel
from modcurves.exports import typesetting as tex
from modcurves.exports.objects import Exhibit
from modcurves.exports.page import EquationSides, Page, escaped
from modcurves.exports.parts import in_variable
from modcurves.forms.plane import PlaneModel
from modcurves.points.point import CurvePoint, PointList
from modcurves.tower.model import Tower
from modcurves.tower.projection import all_formulas

_TABLE_ROWS = 30
_CELL = 26  # the widest coordinates or j in a table, in digits
_KINDS = {"cusp": "cusp", "cm": "CM", "exceptional": "exceptional"}


def curve_name(name: str) -> str:
    r"""A curve's name in TeX.

    >>> print(curve_name("X0(137)+"), curve_name("X0(105)/w3,w35"))
    X_0(137)^+ X_0(105)/\langle w_{3},w_{35}\rangle
    """
    text = re.sub("w([0-9]+)", r"w_{\1}", re.sub("[+*]", r"^\g<0>", name.replace("X", "X_")))
    return re.sub("/(.*)", r"/\\langle \1\\rangle", text)


def _tuple(names: Sequence[str], separator: str = ", ") -> str:
    spelled = list(map(tex.name, names))
    shown = [spelled[0], r"\dots", spelled[-1]] if len(names) > 5 and names[0] == "x1" else spelled
    return f"({separator.join(shown)})" if len(names) > 1 else spelled[0]


def _rows(names: Iterable[str], values: Iterable[tex.TypesetPolynomial | RationalFunction]) -> list[EquationSides]:
    return [([tex.name(name)], tex.value(value)) for name, value in zip(names, values, strict=True)]


def _program(page: Page, label: str, program: Program) -> None:
    if not page.full:
        page.omit(label)
        return
    page.text(
        rf"These steps give {label}, ${_tuple(program.inputs)} \mapsto {_tuple(program.outputs)}$. "
        "A name that is defined twice has two formulas, equal on the curve."
    )
    page.long([tex.name(step.name), "=", *tex.value(case)] for step in program.steps for case in step.cases)


def _model_sentence(model: CurveModel) -> str:
    opening = f"The curve ${curve_name(model.name)}$ has genus {model.genus}."
    return (
        f"{opening} "
        + {
            "line": "It is the projective line, with the parameter $t$.",
            "weierstrass": "Its minimal Weierstrass equation is",
            "hyperelliptic": "It is hyperelliptic, with the equation",
            "canonical": rf"Its canonical model in $\mathbf{{P}}^{{{model.genus - 1}}}$ is",
            "plane": "A plane model, which may be singular, is",
        }[model.kind]
    )


def _j_map(page: Page, curve: Curve) -> None:
    program, size = curve.j_map.program, len(curve.group.involutions)
    if curve.model.kind == "line" and size <= 2:
        values = program(*RationalFunction.gens("t"))
        if size == 1:
            page.equations("The $j$-invariant is", _rows("j", values), "the $j$-map")
        else:
            rows = [(["j + j'"], tex.value(-values[1] / values[2])), (["j j'"], tex.value(values[0] / values[2]))]
            page.equations("The two $j$-invariants above a point satisfy", rows, "the $j$-map")
        return
    if size == 1 and curve.j_formulas:
        rows = [(["E_4"], tex.value(curve.j_formulas.e4[0])), (["E_6"], tex.value(curve.j_formulas.e6[0]))]
        text = "The $j$-invariant is $1728 E_4^3/(E_4^3 - E_6^2)$, where, in units of a form of weight 2,"
        page.equations(text, rows, "the $j$-map")
    else:
        many = r"the coefficients of a multiple of $\prod (T - j)$, constant first"
        _program(page, many if size > 1 and page.full else "the $j$-map", program)


def _j_cell(polynomial: fmpz_poly) -> tex.Pieces:
    """A rational j, as a product of primes if it is large and they are small; else its minimal polynomial."""
    if polynomial.degree() > 1:
        return [*tex.expanded(in_variable(polynomial, "j")), "= 0"]
    j = fmpq(-polynomial[0], polynomial[1])
    if j.q != 1 or abs(j) <= 10**4:
        return [str(j)]
    product = r" \cdot ".join(f"{p}^{{{e}}}" if e > 1 else str(p) for p, e in j.p.factor_smooth(16))
    return [min(str(j), "-" * (j < 0) + product, key=lambda text: tex.width([text]) + text.count("cdot"))]


def _field(point: CurvePoint) -> str:
    if point.radicands is None:
        return f"degree {point.j_polynomial.degree()}"
    roots = ", ".join(rf"\sqrt{{{d}}}" for d in point.radicands)
    return rf"$\mathbf{{Q}}({roots})$" if roots else r"$\mathbf{Q}$"


def _points(page: Page, model: CurveModel, points: PointList) -> None:
    found, rows, notes = list(points), [], list[EquationSides]()
    shown = found if page.full else found[:_TABLE_ROWS]
    for i, point in enumerate(shown, 1):
        place, j = [], [r"\infty"] if point.j_polynomial is None else _j_cell(point.j_polynomial)
        if point.coordinates:
            place = tex.listed([[str(c)] for c in point.coordinates], "," if model.kind == "plane" else " :")
        if tex.width(place) > _CELL:
            notes.append(([f"P_{{{i}}}"], place))
            place = [f"P_{{{i}}}"]
        if point.j_polynomial is not None and tex.width(j) > _CELL:
            if page.full or point.kind != "cm":  # at a CM point it is the class polynomial
                notes.append(([f"m_{{{i}}}(j)"], tex.expanded(in_variable(point.j_polynomial, "j"))))
            j = [f"H_{{{point.discriminant}}}(j) = 0" if point.kind == "cm" else f"m_{{{i}}}(j) = 0"]
        kind = _KINDS[point.kind] + "".join(f", ${d}$" for d in point.discriminants)
        field = "" if point.j_polynomial is None else _field(point)
        rows.append([f"${' '.join(place)}$" if place else "not on this model", kind, f"${' '.join(j)}$", field])
    extent = f"the first {len(shown)} of the {len(found)}" if len(shown) < len(found) else "the"
    classes = " $H_D$ is the class polynomial of discriminant $D$." * any("H_" in row[2] for row in rows)
    classes += " The $m_i$ are minimal polynomials." * any("m_" in row[2] for row in rows)
    if any(len(point.j_polynomials) > 1 for point in shown):
        classes += " Where the $j$ above a point are not all conjugate, one class of them is shown."
    page.text(f"The table has {extent} rational points that were found. {escaped(points.caveat)}{classes}")
    page.table(["point", "kind", "$j$", r"$\mathbf{Q}(j)$"], rows)
    page.equations("Here", notes, "the longest entries of the table")


def _curve(page: Page, exhibit: Exhibit) -> None:
    curve, model = exhibit.curve, exhibit.curve.model
    separator = " : " if model.kind == "canonical" else ", "
    if not model.equations:
        page.text(_model_sentence(model))
    label = f"the equations of this curve of genus {model.genus}"
    page.equations(_model_sentence(model), map(tex.two_sides, model.equations), label)
    for q, formulas in curve.involutions.items():
        image = tex.listed(list(map(tex.value, formulas)), separator.rstrip())
        point = _tuple(model.variables, separator)
        left = [f"w_{{{q}}}{point if len(formulas) > 1 else f'({point})'}"]
        page.equations(f"The Atkin--Lehner involution $w_{{{q}}}$ is", [(left, image)], f"$w_{{{q}}}$")
    if curve.family_formulas:
        text = "A point stands for $y^2 + (1 - u)xy - vy = x^3 - vx^2$ with $P = (0, 0)$, where"
        page.equations(text, _rows("uv", curve.family_formulas), "$u$ and $v$")
    _j_map(page, curve)
    if exhibit.tower_maps:
        for function, text in zip(exhibit.tower_maps, ("The tower's coordinates are", "Conversely,"), strict=True):
            if page.full and not isinstance(function.formulas, Program):
                page.equations(text, _rows(function.target.variables, function.formulas), "")
    if page.full:
        _program(page, f"the map from $X_1({curve.group.level})$", curve.program)
    if exhibit.points is not None:
        _points(page, model, exhibit.points)


def _plane_model(page: Page, model: PlaneModel, title: str) -> None:
    names = model.to_family[0].variables
    if model.kind != "parameter":
        page.equations(f"{title} is", [tex.two_sides(model.equation)], title.lower())
    if page.full or model.kind == "parameter":
        page.equations(f"In terms of ${_tuple(names)}$,", _rows("uv", model.to_family), "$u$ and $v$")
    if page.full:
        page.equations("Conversely,", _rows(names, model.from_family), "")


def _family(a: Sequence[fmpz_mpoly]) -> EquationSides:
    def side(first: str, terms: Iterable[tuple[fmpz_mpoly, str]]) -> tex.Pieces:
        pieces = [first]
        for c, monomial in (term for term in terms if not term[0].is_zero()):
            text = " ".join(tex.expanded(c))
            pieces.append(f"+ ({text}) {monomial}" if len(c) > 1 else f"{'+ ' * (text[0] != '-')}{text} {monomial}")
        return pieces

    return side("y^{2}", [(a[0], "x y"), (a[2], "y")]), side("x^{3}", [(a[1], "x^{2}"), (a[3], "x"), (a[4], "")])


def _x1(page: Page, tower: Tower) -> None:
    x1, ell = tower.x1, tower.ell
    page.heading(f"The curve $X_1({ell})$")
    text = f"It has genus {x1.genus}. Its points are the $(u, v)$ at which $P = (0, 0)$ has order {ell} on the curve"
    page.equations(text, [_family(x1.family)], "")
    if ell < 5:
        page.text("That holds for all $(u, v)$, which matter only up to scaling.")
    elif x1.saved_equation is None:
        page.text(rf"So its equation is a factor of the division polynomial $\psi_{{{ell}}}(P)$.")
    else:
        page.equations("Its equation is", [(tex.expanded(x1.saved_equation), ["0"])], "its equation in $(u, v)$")
    if x1.saved_reduced and (page.full or ell > 7):
        _plane_model(page, x1.saved_reduced, "A smaller plane model")
    if x1.smooth:
        _plane_model(page, x1.smooth, "A smooth model")
    if page.full:
        page.equations("The $j$-invariant is", _rows("j", [x1.j]), "")
        _program(page, rf"$\psi_{{{ell}}}(P)$", x1.recurrence)
        _program(page, f"the map that multiplies $P$ by {x1.diamond.multiplier}", x1.diamond.map)
    _program(page, f"the map to $X_0({ell})$", all_formulas(x1))


def _x0(page: Page, tower: Tower) -> None:
    x0, ell = tower.x0, tower.ell
    page.heading(f"The curve $X_0({ell})$")
    page.text(rf"It has genus {x0.genus}, and the Fricke involution is $w \mapsto -w$.")
    page.equations(f"It is the double cover of $X_0({ell})^+$ given by", [tex.two_sides(x0.equation)], "its equation")
    if line := x0.hauptmodul:
        rows = [*_rows("tywj", (line.t, line.y, line.w, line.j)), ([f"w_{{{ell}}}(t)"], tex.value(line.fricke))]
        page.equations("It is a line, with the parameter $t$:", rows, "its parameter")
    if page.full or not line:
        page.equations("The $j$-invariant is", _rows("j", [x0.j]), "the $j$-map")
    if page.full:
        cusps = (f"width {cusp.width}, where $w$ has the leading coefficient ${cusp.w_leading}$" for cusp in x0.cusps)
        page.text(f"Its cusps have {', and '.join(cusps)}.")


def _x0_plus(page: Page, tower: Tower) -> None:
    plus, ell = tower.x0_plus, tower.ell
    page.heading(f"The curve $X_0({ell})^+$")
    if plus.equation is None:
        page.text("It is the line with the parameter $y = q^{-1} + O(q)$.")
    else:
        page.text(
            f"It has genus {plus.genus}. The functions ${_tuple(plus.generators)}$ generate those whose only pole is "
            f"at the cusp, where they have the orders {', '.join(map(str, plus.pole_orders))}. "
            "The series of $y$ has no constant term."
        )
        page.equations("They satisfy", map(tex.two_sides, plus.relations), "their relations")
        if len(plus.relations) > 1:
            page.equations("A plane model is", [(tex.expanded(plus.equation), ["0"])], "a plane model")
    if plus.smooth:
        page.equations("A smooth model is", map(tex.two_sides, plus.smooth.equations), "a smooth model")
        names = plus.smooth.equations[0].context().names()
        page.equations("The smooth model has the coordinates", _rows(names, plus.smooth.coordinates), "its coordinates")
    for letter, text, f in (("a", "sum", plus.a), ("b", "product", plus.b)):
        symbol = f"{letter}_{{{ell}}}"
        page.equations(f"The {text} of the two $j$-invariants is", [([symbol], tex.value(f))], f"${symbol}$")


def _polynomials(page: Page, tower: Tower) -> None:
    ell = tower.ell
    page.heading("Polynomials")
    atkin = f"R_{{{ell}}}(x, y)"
    if tower.x0_plus.genus == 0:
        page.text(f"The Atkin polynomial is ${atkin} = x^2 - a_{{{ell}}} x + b_{{{ell}}}$, with $x = j$.")
    if page.full or tower.x0_plus.genus:
        text = f"The norm of $x^2 - a_{{{ell}}} x + b_{{{ell}}}$, made monic in $y$, is the Atkin polynomial"
        page.equations(text, [([atkin], tex.expanded(tower.atkin))], f"the Atkin polynomial ${atkin}$")
    if tower.saved_classical is not None:
        row = [f"F_{{{ell}}}(x, j)"], tex.expanded(tower.saved_classical)
        page.equations("The classical modular polynomial is", [row], f"the classical polynomial $F_{{{ell}}}$")
    if tower.saved_diagonal is not None:
        row = [rf"\Delta_{{{ell}}}(x)"], tex.value(in_variable(tower.saved_diagonal, "x"))
        page.equations(f"The diagonal $-F_{{{ell}}}(x, x)$ is", [row], rf"the diagonal $\Delta_{{{ell}}}$")
    rows = [([f"s_{{{p}}}^+"], tex.expanded(in_variable(f, "y"))) for p, f in tower.saved_supersingular_plus.items()]
    text = "Modulo $p$, the values of $y$ at the supersingular points are the roots of $s_p^+$:"
    page.equations(text, rows, "the supersingular polynomials $s_p^+$")


def page(exhibits: Sequence[Exhibit], tower: Tower | None = None, full: bool = False) -> Page:
    """The page of one curve, or of a tower with the standard models of its curves."""
    result = Page(full)
    if tower is None:
        (exhibit,) = exhibits
        result.heading(f"The modular curve ${curve_name(exhibit.curve.model.name)}$", "section")
        _curve(result, exhibit)
        return result
    result.heading(rf"The tower $X_1({tower.ell}) \to X_0({tower.ell}) \to X_0({tower.ell})^+$", "section")
    for section in (_x1, _x0, _x0_plus, _polynomials):
        section(result, tower)
    for exhibit in exhibits:
        result.heading(f"The standard model of ${curve_name(exhibit.curve.model.name)}$")
        _curve(result, exhibit)
    return result
