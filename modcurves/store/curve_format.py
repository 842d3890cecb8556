"""The JSON format of a curve. docs/formats.md describes it, and docs/curve.schema.json is `CURVE.schema()`."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq

from modcurves.curves.curve import Curve
from modcurves.curves.cusps import Cusp
from modcurves.curves.j_map import JFormulas
from modcurves.curves.models import CurveModel
from modcurves.curves.names import check_range, parse_name
from modcurves.curves.proof_source import require_outline
from modcurves.curves.subgroup_curve import SubgroupCurve
from modcurves.curves.subgroup_proof import require_subgroup_outline
from modcurves.errors import FileError
from modcurves.fields.number_fields import NumberField
from modcurves.files.codecs import (
    INTEGER,
    POLYNOMIAL,
    RATIONAL,
    SMALL,
    fields,
    mapping,
    optional,
    record,
    sequence,
    text,
)
from modcurves.files.reading import decode
from modcurves.forms.groups import Group
from modcurves.forms.matrix_groups import MatrixGroup
from modcurves.forms.orbit_sums import OrbitSum
from modcurves.forms.plane import Map
from modcurves.store.documents import ANY_PROGRAM, MAP, NAMES, PROGRAM, DocumentFormat


def _cusp_fields(cusp: Cusp) -> dict[str, object]:
    fraction = cusp.representative
    return {
        "representative": None if fraction is None else fmpq(fraction.numerator, fraction.denominator),
        "width": cusp.width,
        "field": cusp.field.polynomial.numer().coeffs(),
        "coordinates": cusp.coefficients(),
    }


def _cusp(saved: dict[str, Any]) -> Cusp:
    field, fraction = NumberField(saved["field"]), saved["representative"]
    rows: Sequence[Sequence[fmpq]] | None = saved["coordinates"]
    if saved["field"][-1] != 1 or any(len(row) != field.degree for row in rows or ()):
        raise FileError("a cusp must have a monic polynomial, and as many coefficients in a coordinate as its degree")
    coordinates = None if rows is None else tuple(row[0] if field.degree == 1 else field(row) for row in rows)
    return Cusp(
        None if fraction is None else Fraction(int(fraction.p), int(fraction.q)), saved["width"], field, coordinates
    )


def _common_fields(curve: Curve) -> dict[str, object]:
    keys = ("name", "genus", "kind", "variables", "equations", "bad_primes")
    others = {"level": curve.group.level, "cusps": curve.cusps, "j": curve.j_formulas}
    return {key: getattr(curve.model, key) for key in keys} | others


def _curve_fields(curve: Curve) -> dict[str, object]:
    maps = {"involutions": curve.involutions, "to_family": curve.family_formulas, "from_x1": curve.program}
    return _common_fields(curve) | maps


def _group_and_model(saved: dict[str, Any], maps: Iterable[Map]) -> tuple[Group, CurveModel]:
    group = check_range(parse_name(saved["name"]))
    if (group.name, group.level) != (saved["name"], saved["level"]):
        raise FileError(f"its name must be written {group.name}, and its level must be {group.level}")
    model = CurveModel(*(saved[key] for key in ("name", "kind", "genus", "variables", "equations", "bad_primes")))
    j = saved["j"]
    formulas = [f for part in (*maps, *((j.e4, j.e6) if j else ())) for f in part]
    if {f.variables for f in formulas} | {f.context().names() for f in model.equations} != {model.variables}:
        raise FileError("its equations and formulas must be in its variables")
    return group, model


def _curve(saved: dict[str, Any]) -> Curve:
    involutions = dict(sorted(saved["involutions"].items()))
    group, model = _group_and_model(saved, [*involutions.values(), saved["to_family"] or ()])
    return Curve(group, model, saved["from_x1"], saved["cusps"], involutions, saved["j"], saved["to_family"])


def _subgroup_fields(curve: Curve) -> dict[str, object]:
    assert isinstance(curve, SubgroupCurve)
    return _common_fields(curve) | {
        "generators": curve.group.subgroup.generators,
        "sums": curve.sums,
        "forms": curve.program,
    }


def _subgroup_curve(saved: dict[str, Any]) -> Curve:
    group, model = _group_and_model(saved, [])
    if not isinstance(group, MatrixGroup) or group.subgroup.generators != saved["generators"]:
        raise FileError("its generators must be those of the subgroup that its name gives")
    return SubgroupCurve(group, model, saved["forms"], saved["cusps"], {}, saved["j"], None, saved["sums"])


_CUSP = fields(
    representative=optional(RATIONAL),
    width=SMALL,
    field=sequence(INTEGER),
    coordinates=optional(sequence(sequence(RATIONAL))),
).mapped(_cusp_fields, _cusp)

CURVE = DocumentFormat(
    "modcurves-curve",
    1,
    fields(
        name=text(r"X[01]\([0-9]{1,9}\)([+*]|/w[0-9]{1,9}(,w[0-9]{1,9}){0,8})?", "a name such as X0(105)/w3,w35"),
        level=SMALL,
        genus=SMALL,
        kind=text("line|weierstrass|hyperelliptic|canonical|plane", "a kind of model"),
        variables=NAMES,
        equations=sequence(POLYNOMIAL),
        bad_primes=sequence(SMALL),
        cusps=sequence(_CUSP),
        involutions=mapping(SMALL, MAP),
        to_family=optional(MAP),
        j=optional(record(JFormulas, e4=MAP, e6=MAP)),
        from_x1=PROGRAM,
    ).mapped(_curve_fields, _curve),
    require_outline,
)

SUBGROUP_CURVE = DocumentFormat(
    "modcurves-subgroup-curve",
    1,
    fields(
        name=text(r"[-+0-9A-Za-z.,;()\[\]]{1,2000}", "a name such as Xns+(13)"),
        level=SMALL,
        generators=sequence(sequence(SMALL)),
        genus=SMALL,
        kind=text("line|conic|weierstrass|normal|hyperelliptic|cover|canonical", "a kind of model"),
        variables=NAMES,
        equations=sequence(POLYNOMIAL),
        bad_primes=sequence(SMALL),
        cusps=sequence(_CUSP),
        j=record(JFormulas, e4=MAP, e6=MAP),
        sums=sequence(record(OrbitSum, vectors=sequence(sequence(SMALL)), twist=SMALL)),
        forms=ANY_PROGRAM,
    ).mapped(_subgroup_fields, _subgroup_curve),
    require_subgroup_outline,
)


def curve_format(data: bytes) -> DocumentFormat[Curve]:
    """That of a file, if it holds a curve at all."""
    return SUBGROUP_CURVE if f'"{SUBGROUP_CURVE.name}"' in decode(data) else CURVE


def curve_bytes(curve: Curve) -> bytes:
    return (SUBGROUP_CURVE if isinstance(curve, SubgroupCurve) else CURVE).dumps(curve)
