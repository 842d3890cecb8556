"""Where models are found: in the folder given, else in the package, else in the user's cache."""

import re
from contextlib import suppress
from functools import cache, lru_cache, partial
from pathlib import Path

from modcurves.errors import FileError
from modcurves.files.reading import about, read_decompressed
from modcurves.store import model_format
from modcurves.store.cache import cache_root, cached
from modcurves.store.documents import unchanged
from modcurves.tower.derivation import derive_tower
from modcurves.tower.model import Tower, completed
from modcurves.validation import PathLike, as_level, as_path


@cache
def packaged_folder() -> Path:
    """The shipped models: inside the package when it came from a wheel, beside it in a source tree."""
    package = Path(__file__).resolve().parent.parent
    return package / "models" if (package / "models").is_dir() else package.parent / "models"


def cache_folder() -> Path:
    return cache_root() / f"models-{model_format.VERSION}"


def model_name(ell: int) -> str:
    return f"ell_{ell}.json"


def named_level(path: Path) -> int | None:
    """The level that a file's name promises."""
    match = re.fullmatch(r"ell_([0-9]{1,9})\.json", path.name)
    return int(match[1]) if match else None


def _parse(data: bytes) -> Tower:
    return unchanged(*model_format.loads(data))


# Keyed by a file's bytes, so it cannot go stale. A user's `Model` never comes from it.
_parse_shared = lru_cache(maxsize=8)(_parse)


def read_tower(path: Path, shared: bool) -> Tower:
    with about(path):
        model = (_parse_shared if shared else _parse)(read_decompressed(path))
        if named_level(path) not in (None, model.ell):
            raise FileError(f"it holds the model of level {model.ell}, not {named_level(path)}")
    return model


def stored_path(ell: int, models: PathLike | None) -> Path | None:
    """The file that must be used for this level: in `models` if that is given, else a shipped one, if any."""
    if models is not None:
        return as_path(models, "models") / model_name(ell)
    path = packaged_folder() / model_name(ell)
    return path if path.exists() else None


def tower_at_level(ell: int, models: PathLike | None, shared: bool) -> Tower:
    if path := stored_path(ell, models):
        return read_tower(path, shared)
    path = cache_folder() / model_name(ell)
    return cached(
        path, partial(read_tower, shared=shared), lambda: completed(Tower(ell, *derive_tower(ell))), model_format.dumps
    )


def shared_tower(ell: int, models: PathLike | None) -> Tower:
    """The tower at a level, without parsing the same file twice. The caller must not change the result."""
    return tower_at_level(as_level(ell), models, shared=True)


def tower_on_disk(ell: int) -> Tower | None:
    """`shared_tower`, if the package or the cache has a sound file for this level. It derives nothing."""
    with suppress(FileError):
        return read_tower(stored_path(ell, None) or cache_folder() / model_name(ell), shared=True)
    return None
