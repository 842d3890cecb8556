"""What several test files share."""

import json
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from random import Random

from flint import nmod, nmod_poly

import modcurves as mc
from modcurves.arithmetic.primes import factorization
from modcurves.forms import tate
from modcurves.forms.factored import order_condition
from modcurves.store.documents import checksum

ROOT = Path(__file__).resolve().parent.parent
MODELS = ROOT / "models"
COMMAND = [sys.executable, "-m", "modcurves"]

#: Each level is derived once in each process.
built = cache(mc.build_model)
curve = cache(mc.build_curve)


def document(ell):
    return json.loads((MODELS / f"ell_{ell}.json").read_text())


def write_signed(data, path="model.json"):
    """Write an edited model with a checksum to match, as a careful forger would."""
    body = {key: value for key, value in data.items() if key not in ("format", "version", "sha256")}
    Path(path).write_text(json.dumps(data | {"sha256": checksum(body)}))
    return path


def command(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options)


def python(code, *flags, **options):
    result = subprocess.run(
        [sys.executable, *flags, "-c", code], capture_output=True, text=True, timeout=300, **options
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def wait_until(condition):
    deadline = time.monotonic() + 180  # only so that a hang ends
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def reversed_keys(node):
    if isinstance(node, dict):
        return {key: reversed_keys(node[key]) for key in reversed(node)}
    return [reversed_keys(item) for item in node] if isinstance(node, list) else node


def as_people_save(text):
    """The same text, as editors and other systems write it."""
    return {
        "byte-order mark": text.encode("utf-8-sig"),
        "UTF-16": text.encode("utf-16"),
        "UTF-16 big-endian": ("\ufeff" + text).encode("utf-16-be"),
        "UTF-16 with no mark": text.encode("utf-16-le"),
        "CRLF": text.replace("\n", "\r\n").encode(),
        "blank lines": ("\n" + text.replace("\n", "\n\n")).encode(),
        "indented with tabs": text.replace("\n", "\n\t").encode(),
        "no final newline": text.rstrip().encode(),
    }


def _candidates(level, p, generator):
    v, one = nmod_poly([0, 1], p), nmod_poly([1], p)
    while True:
        u = generator.randrange(1, p)
        if level < 5:
            yield (0, u) if level == 4 else (u, generator.randrange(1, p))
        else:
            condition = order_condition(level, [v], (one * u, one), (v, one))
            roots = condition.gcd(v.pow_mod(p, condition) - v).roots()  # alone, `roots` would factor it all
            yield from ((u, root) for root in sorted(int(root) for root, _ in roots))


def random_points(level, p, seed=0):
    """Endless seeded (u, v) at which the curve is smooth and P has order N, for a prime p < 2⁶³ far above N."""
    origin = nmod(0, p), nmod(0, p)
    for u, v in _candidates(level, p, Random(seed)):
        curve = tate.family(level, nmod(u, p), nmod(v, p))
        if curve.discriminant != 0 and all(curve.multiply(level // r, origin) for r in factorization(level)):
            yield u, v
