"""The JSON format of a model. docs/formats.md describes it, and docs/model.schema.json is `schema()`."""

from collections.abc import Sequence

from flint import fmpz_poly, nmod_poly

from modcurves.arithmetic.functions import RationalFunction
from modcurves.errors import FileError
from modcurves.files.codecs import (
    INTEGER,
    NAME,
    POLYNOMIAL,
    RATIONAL_POLYNOMIAL,
    SMALL,
    Schema,
    mapping,
    named,
    optional,
    record,
    sequence,
    text,
)
from modcurves.forms.plane import PlaneModel
from modcurves.polynomials.supersingular import as_plus_prime
from modcurves.store.documents import FUNCTION, MAP, NAMES, PROGRAM, DocumentFormat, polynomial_in
from modcurves.tower.embeddings import SmoothModel
from modcurves.tower.model import Tower
from modcurves.tower.proof.source import require_outline
from modcurves.tower.x0 import X0, Hauptmodul, TowerCusp
from modcurves.tower.x0_plus import X0Plus
from modcurves.tower.x1 import X1, Diamond
from modcurves.validation import as_level

FORMAT, VERSION = "modcurves-model", 1


def _sorted(values: dict[str, RationalFunction]) -> dict[str, RationalFunction]:
    return dict(sorted(values.items()))


def _reduced(table: dict[int, Sequence[int]]) -> dict[int, nmod_poly]:
    for p, coefficients in table.items():
        as_plus_prime(p, 2)
        if coefficients[-1:] != (1,) or not all(0 <= c < p for c in coefficients):
            raise FileError(f"supersingular_plus.{p} must be monic, with coefficients from 0 to p − 1")
    return {p: nmod_poly(list(table[p]), p) for p in sorted(table)}


_COEFFICIENTS = sequence(INTEGER).checked(lambda c: not c or c[-1], "not end in 0")
_KIND = text("plane|parameter|weierstrass|sextic|canonical", "a kind of model")
_PLANE_MODEL = named("plane_model", record(PlaneModel, kind=_KIND, equation=POLYNOMIAL, to_family=MAP, from_family=MAP))

_X1 = record(
    X1,
    saved=("equation", "reduced"),
    ell=SMALL,
    genus=SMALL,
    family=sequence(polynomial_in("u", "v")).checked(lambda family: len(family) == 5, "hold a₁, a₂, a₃, a₄, a₆"),
    recurrence=PROGRAM,
    j=FUNCTION,
    diamond=record(Diamond, multiplier=SMALL, order=SMALL, map=PROGRAM),
    smooth=optional(_PLANE_MODEL),
    reduced=optional(_PLANE_MODEL),
    to_x0=PROGRAM,
    to_x0_expanded=mapping(NAME, FUNCTION).mapped(_sorted, _sorted),
    equation=optional(polynomial_in("u", "v")),
)
_X0 = record(
    X0,
    ell=SMALL,
    genus=SMALL,
    coordinates=NAMES,
    equation=POLYNOMIAL,
    cusps=sequence(record(TowerCusp, width=SMALL, w_leading=SMALL)),
    j=FUNCTION,
    fricke=MAP,
    to_x0_plus=MAP,
    hauptmodul=optional(record(Hauptmodul, t=FUNCTION, y=FUNCTION, w=FUNCTION, j=FUNCTION, fricke=FUNCTION)),
)
_X0_PLUS = record(
    X0Plus,
    ell=SMALL,
    genus=SMALL,
    generators=NAMES,
    pole_orders=sequence(SMALL),
    leading_coefficients=sequence(SMALL),
    relations=sequence(POLYNOMIAL),
    equation=optional(POLYNOMIAL),
    smooth=optional(record(SmoothModel, kind=_KIND, equations=sequence(POLYNOMIAL), coordinates=MAP)),
    a=RATIONAL_POLYNOMIAL,
    b=RATIONAL_POLYNOMIAL,
).checked(
    lambda curve: (
        curve.a.context().names() == curve.b.context().names() == curve.generators
        and all(f.context().names() == curve.generators for f in curve.relations)
        and len(curve.generators) == len(curve.pole_orders) == len(curve.leading_coefficients)
    ),
    "have a pole order and a leading coefficient for each generator, and its polynomials in those generators",
)
_TOWER = record(
    Tower,
    saved=("classical", "diagonal", "supersingular_plus"),
    ell=SMALL,
    x0_plus=_X0_PLUS,
    x0=_X0,
    x1=_X1,
    atkin=polynomial_in("x", "y"),
    supersingular_plus=mapping(SMALL, sequence(SMALL)).mapped(
        lambda table: {p: list(map(int, table[p].coeffs())) for p in sorted(table)}, _reduced
    ),
    diagonal=optional(_COEFFICIENTS.mapped(lambda f: f.coeffs(), lambda c: fmpz_poly(list(c)))),
    classical=optional(polynomial_in("x", "j")),
)


def _of_one_level(tower: Tower) -> Tower:
    if not as_level(tower.ell) == tower.x1.ell == tower.x0.ell == tower.x0_plus.ell:
        raise FileError(f"its three curves must have its level, {tower.ell}")
    return tower


MODEL = DocumentFormat(FORMAT, VERSION, _TOWER.mapped(lambda tower: tower, _of_one_level), require_outline)


def schema() -> Schema:
    """The JSON Schema of a model file."""
    return MODEL.schema()


def dumps(tower: Tower) -> bytes:
    return MODEL.dumps(tower)


def loads(data: bytes) -> tuple[Tower, bool]:
    """The tower in a model file, and whether it still matches its checksum."""
    return MODEL.loads(data)
