"""What the store's JSON formats share: the header with its checksum, and the codecs of functions and programs."""

import hashlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from flint import fmpz_mpoly

from modcurves.arithmetic.functions import RationalFunction
from modcurves.arithmetic.program import Program, Quotient, Step
from modcurves.errors import FileError, ProofError
from modcurves.files.codecs import (
    DEFINITIONS,
    FORMULA,
    NAME,
    POLYNOMIAL,
    SMALL,
    Codec,
    Schema,
    fields,
    named,
    quotient_of_polynomials,
    record,
    sequence,
    text,
)
from modcurves.files.layout import JSON, layout
from modcurves.files.reading import Json, check_format, decode, parse_json

T = TypeVar("T")


def _in_order(program: Program) -> bool:
    known = set(program.inputs)
    for step in program.steps:
        used = {name for case in step.cases for part in (case.numerator, case.denominator) for name in part.names}
        if step.name in known or not step.cases or not used <= known:
            return False
        known.add(step.name)
    return set(program.outputs) <= known


def polynomial_in(*names: str) -> Codec[fmpz_mpoly]:
    """A polynomial over Z in exactly these variables."""
    return POLYNOMIAL.checked(lambda f: f.context().names() == names, f"be in the variables {', '.join(names)}")


FUNCTION = named("function", quotient_of_polynomials(RationalFunction)).checked(
    lambda f: not f.denominator.is_zero(), "have a non-zero denominator"
)
#: A map between curves, by its coordinates.
MAP = sequence(FUNCTION)
NAMES = sequence(NAME)
_STEP = record(Step, name=NAME, cases=sequence(record(Quotient, numerator=FORMULA, denominator=FORMULA)))
_PROGRAM = named("program", record(Program, inputs=NAMES, steps=sequence(_STEP), outputs=NAMES))
ANY_PROGRAM = _PROGRAM.checked(_in_order, "define each name once, before its use")
PROGRAM = _PROGRAM.checked(
    lambda program: len(program.inputs) == 2 and _in_order(program),
    "take two inputs, and define each name once, before its use",
)


def checksum(body: Json) -> str:
    """SHA-256 of the body with sorted keys, no white space and every integer a string.

    So layout, key order and encoding do not change it.
    """
    plain = json.loads(json.dumps(body), parse_int=str)
    return hashlib.sha256(json.dumps(plain, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def unchanged(value: T, intact: bool) -> T:
    """What `DocumentFormat.loads` gave, if it matches its checksum."""
    if not intact:
        raise FileError("it was edited or damaged: the contents do not match its checksum")
    return value


def _definitions(schema: Schema) -> dict[str, Schema]:
    """The named schemas that this one reaches, so that one format does not list those of another."""
    reached: set[str] = set()
    pending = [schema]
    while pending:
        names = set(re.findall(r'"#/\$defs/([^"]+)"', json.dumps(pending.pop()))) - reached
        reached |= names
        pending += [DEFINITIONS[name] for name in names]
    return {name: definition for name, definition in DEFINITIONS.items() if name in reached}


@dataclass(frozen=True)
class DocumentFormat(Generic[T]):
    """One JSON object: the keys "format", "version" and "sha256", and then those of `body`, a `record` or `fields`.

    >>> example = DocumentFormat("example", 1, fields(level=SMALL))
    >>> data = example.dumps({"level": 11})
    >>> example.loads(data), example.loads(data.replace(b'"level": 11', b'"level": 13'))
    (({'level': 11}, True), ({'level': 13}, False))
    """

    name: str
    version: int
    body: Codec[T]
    #: Cheap tests of what the codec gave, which raise `ProofError`. `verify` makes them among its checks instead.
    guard: Callable[[T], None] | None = None

    @property
    def _header(self) -> Codec[dict[str, object]]:
        return fields(format=text(self.name, self.name), version=SMALL, sha256=text("[0-9a-f]{64}", "a SHA-256 digest"))

    def dumps(self, value: T) -> bytes:
        body = self.body.encode(value)
        assert isinstance(body, dict)
        header = {"format": self.name, "version": self.version, "sha256": checksum(body)}
        return (layout(header | body, JSON) + "\n").encode()

    def loads(self, data: bytes) -> tuple[T, bool]:
        """`parse`, for a value that will be used: one that matches its checksum must also pass the guard."""
        value, intact = self.parse(data)
        if intact and self.guard:
            try:
                self.guard(value)
            except ProofError as error:
                raise FileError(f"it is not as modcurves writes it: {error}") from None
        return value, intact

    def parse(self, data: bytes) -> tuple[T, bool]:
        """The value in a file, and whether it still matches its checksum. A malformed file raises `FileError`."""
        body = check_format(parse_json(decode(data)), self.name, self.version)
        header = self._header.decode({key: body.pop(key) for key in ("format", "version", "sha256") if key in body}, "")
        return self.body.decode(body, ""), checksum(body) == header["sha256"]

    def schema(self) -> Schema:
        """The JSON Schema of a file."""
        header, body = self._header.schema, self.body.schema
        version = {"enum": [self.version, str(self.version)]}
        return {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": f"{self.name}, version {self.version}",
            **body,
            "properties": header["properties"] | {"version": version} | body["properties"],
            "required": header["required"] + body["required"],
            "$defs": _definitions(body),
        }
