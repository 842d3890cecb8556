"""The one place where text and JSON files are read and decoded."""

import codecs
import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from io import BufferedIOBase, BytesIO
from pathlib import Path
from types import ModuleType
from typing import TypeAlias

from modcurves import limits
from modcurves.errors import FileError, ModcurvesError
from modcurves.memory import require_memory
from modcurves.validation import brief

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: The name and the module of each, by the first bytes of its stream.
_COMPRESSIONS = {b"BZh": ("bzip2", "bz2"), b"\x1f\x8b": ("gzip", "gzip"), b"\xfd7zXZ\x00": ("xz", "lzma")}


@dataclass(frozen=True)
class Float:
    """A JSON number with a point or an exponent. No field of ours takes one."""

    text: str

    def __repr__(self) -> str:
        return f"the float {self.text}"


#: A JSON value. `parse_json` gives no `int`, and nothing that we write holds a `Float`.
Json: TypeAlias = Mapping[str, "Json"] | Sequence["Json"] | str | int | Float | None


def shown(path: Path) -> str:
    """A path for a one-line message."""
    return str(path) if str(path).isprintable() else repr(str(path))


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Turn any refusal or system error inside into a `FileError` that starts with the file's name."""
    try:
        yield
    except OSError as error:
        raise FileError(f"{shown(path)}: {error.strerror or error}") from None
    except ModcurvesError as error:
        raise FileError(f"{shown(path)}: {error}") from None


def too_large() -> FileError:
    return FileError(f"it is larger than the limit of {limits.MAX_FILE_BYTES} bytes")


def _read_within_limit(stream: BufferedIOBase) -> bytes:
    data = bytearray()
    while block := stream.read(2**24):  # a pipe or a compressed stream has no size to look at first
        data += block
        if len(data) > limits.MAX_FILE_BYTES:
            raise too_large()
    return bytes(data)


def read_bytes(path: Path) -> bytes:
    if path.stat().st_size > limits.MAX_FILE_BYTES:
        raise too_large()
    with path.open("rb") as handle:
        return _read_within_limit(handle)


def compression_module(name: str) -> ModuleType:
    """bz2, gzip or lzma, which a Python may be built without."""
    try:
        return import_module(name)
    except ImportError:
        raise FileError(f"this compression needs the module {name}, and this Python was built without it") from None


def read_decompressed(path: Path) -> bytes:
    """The file's bytes, decompressed if they start as a bzip2, gzip or xz stream does."""
    data = read_bytes(path)
    for magic, (name, module) in _COMPRESSIONS.items():
        if data.startswith(magic):
            codec = compression_module(module)
            try:
                with codec.open(BytesIO(data)) as stream:
                    return _read_within_limit(stream)
            except (OSError, EOFError, zlib.error, getattr(codec, "LZMAError", OSError)):
                raise FileError(f"its {name} stream is cut short or damaged") from None
    return data


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32 text, with or without a byte-order mark."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or json.detect_encoding(data)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise FileError(f"it is not {encoding} text, at byte {error.start}") from None


def _object(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise FileError(f"the key {brief(key)} appears twice in one object")
            seen.add(key)
    return result


def parse_json(text: str) -> Json:
    """A JSON document with every integer left as its digits, so that none is rounded or refused for length."""
    require_memory(10 * len(text), "reading it")  # measured: 48 MB for a model of 5.5 MB
    too_deep = FileError(f"it is nested more than {limits.MAX_NESTING} deep")
    try:
        document = json.loads(text, parse_int=str, parse_float=Float, parse_constant=Float, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise FileError(f"it is cut short or is not JSON: {error.msg.lower()} (line {error.lineno})") from None
    except RecursionError:
        raise too_deep from None
    level = [document]
    for _ in range(limits.MAX_NESTING):
        children = (
            node.values() if isinstance(node, dict) else node for node in level if isinstance(node, dict | list)
        )
        level = [child for group in children for child in group if isinstance(child, dict | list)]
    if level:
        raise too_deep
    return document


def check_format(document: Json, name: str, version: int) -> dict[str, Json]:
    """The document, if it says that it is in the format `name`, at a version that we read."""
    if not isinstance(document, dict) or document.get("format") != name:
        found = document.get("format") if isinstance(document, dict) else None
        raise FileError(f"it is not a {name} file" + (f": its format is {brief(found)}" if found else ""))
    found = document.get("version")
    if found != str(version):
        newer = isinstance(found, str) and found.isascii() and found.isdigit() and found.strip("0")
        advice = ": it comes from a newer modcurves, so upgrade" if newer else ""
        raise FileError(f"its format version is {brief(found)}, and this modcurves reads version {version}{advice}")
    return document
