#!/usr/bin/env python3
"""Derive the curves in models/curves/ again, and write the JSON schemas in docs/."""

import json
from pathlib import Path

import modcurves as mc
from modcurves.store import model_format
from modcurves.store.curve_format import CURVE, SUBGROUP_CURVE

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ("X0(6)", "X0(11)", "X0(23)", "X0(58)", "X0(137)+", "X0(178)*", "X1(15)", "X1(17)")

if __name__ == "__main__":
    for name in EXAMPLES:
        mc.build_curve(name).save(ROOT / "models" / "curves")
    for kind, schema in (
        ("model", model_format.schema()),
        ("curve", CURVE.schema()),
        ("subgroup-curve", SUBGROUP_CURVE.schema()),
    ):
        (ROOT / "docs" / f"{kind}.schema.json").write_text(json.dumps(schema, indent=1) + "\n")
