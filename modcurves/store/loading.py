"""Where models are found: in the folder given, else in the package, else in the user's cache."""

import os
import re
from contextlib import suppress
from functools import cache, lru_cache, partial
from pathlib import Path

from modcurves.errors import FileError
from modcurves.files.reading import about, read_decompressed
from modcurves.modular.model import Model, build_model, model_name
from modcurves.store import model_format
from modcurves.store.cache import cache_root, cached
from modcurves.store.documents import unchanged
from modcurves.validation import Integer, PathLike, as_level, as_path


@cache
def packaged_folder() -> Path:
    """The shipped models: inside the package when it came from a wheel, beside it in a source tree."""
    package = Path(__file__).resolve().parent.parent
    return package / "models" if (package / "models").is_dir() else package.parent / "models"


def cache_folder() -> Path:
    return cache_root() / f"models-{model_format.VERSION}"


def named_level(path: Path) -> int | None:
    """The level that a file's name promises."""
    match = re.fullmatch(r"ell_([0-9]{1,9})\.json", path.name)
    return int(match[1]) if match else None


def _parse(data: bytes) -> Model:
    return Model.of(unchanged(*model_format.loads(data)))


# Keyed by a file's bytes, so it cannot go stale. Only `shared_model` uses it, because polynomials are mutable.
_parse_shared = lru_cache(maxsize=8)(_parse)


def _read(path: Path, shared: bool) -> Model:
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


def _at_level(ell: int, models: PathLike | None, shared: bool) -> Model:
    if path := stored_path(ell, models):
        return _read(path, shared)
    path = cache_folder() / model_name(ell)
    return cached(path, partial(_read, shared=shared), lambda: build_model(ell).completed(), model_format.dumps)


def load_model(source: Integer | PathLike, models: PathLike | None = None) -> Model:
    """The model in a JSON file, or at a level.

    A level is read from the folder `models` if one is given. Otherwise it comes with the package, or
    is derived on first use and kept in the user's cache. A damaged file raises `FileError`.

    >>> load_model(2).a
    x^2 + x + (-7256)
    """
    if isinstance(source, str | os.PathLike):
        return _read(as_path(source, "the model file"), shared=False)
    return _at_level(as_level(source), models, shared=False)


def shared_model(ell: int, models: PathLike | None) -> Model:
    """Like `load_model`, without parsing the same file twice. The caller must not change the result."""
    return _at_level(as_level(ell), models, shared=True)


def model_on_disk(ell: int) -> Model | None:
    """`shared_model`, if the package or the cache has a sound file for this level. It derives nothing."""
    with suppress(FileError):
        return _read(stored_path(ell, None) or cache_folder() / model_name(ell), shared=True)
    return None
