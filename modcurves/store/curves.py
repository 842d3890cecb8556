"""Where curves are found: in a file, or in the user's cache."""

import re
from collections.abc import Callable
from pathlib import Path

from modcurves.curves.curve import Curve, derive_curve
from modcurves.curves.names import stem
from modcurves.errors import FileError
from modcurves.files.reading import about, read_decompressed
from modcurves.forms.groups import Group
from modcurves.store.cache import cache_root, cached
from modcurves.store.curve_format import CURVE, curve_bytes, curve_format
from modcurves.store.documents import unchanged


def is_misnamed(path: Path, group: Group) -> bool:
    """Whether the file has the name that another curve would be saved under."""
    stems = r"X[01]_[0-9]+(_plus|_star|(_w[0-9]+)*)|X(ns|sp|S4|1_[0-9]+|)(plus)?_[0-9]+|XH(_[0-9]+){3}_[0-9a-f]{12}"
    return bool(re.fullmatch(rf"({stems})\.json", path.name)) and path.stem != stem(group)


def read_curve(path: Path) -> Curve:
    with about(path):
        data = read_decompressed(path)
        curve = unchanged(*curve_format(data).loads(data))
        if is_misnamed(path, curve.group):
            raise FileError(f"it holds {curve.group.name}, which its name does not give")
    return curve


def cached_curve(group: Group, derive: Callable[[Group], Curve] = derive_curve) -> Curve:
    path = cache_root() / f"curves-{CURVE.version}" / f"{stem(group)}.json"
    return cached(path, read_curve, lambda: derive(group), curve_bytes)
