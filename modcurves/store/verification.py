"""The proof of a file: one of our models or curves, or a table of modular polynomials that someone else made."""

from modcurves.checks import Check, attempt
from modcurves.curves import proof
from modcurves.curves.curve import Curve
from modcurves.errors import require
from modcurves.files.reading import about, decode, read_decompressed
from modcurves.store import tables
from modcurves.store.curve_format import curve_format
from modcurves.store.curves import is_misnamed
from modcurves.store.loading import named_level
from modcurves.store.model_format import MODEL
from modcurves.store.table_proof import table_checks
from modcurves.tower.proof.prover import prove
from modcurves.validation import PathLike, as_path


def verify(file: PathLike) -> list[Check]:
    """Prove the file of a model or a curve, or a table of a modular polynomial, without trusting how it was made.

    The file is right if every check has `passed`. One that cannot be read at all raises `FileError`.
    """
    return examine(file)[1]


def examine(file: PathLike) -> tuple[str | None, list[Check]]:
    """The curve or the tower that a file claims to hold, or None for a table, and the checks of `verify`."""
    path = as_path(file, "the file")
    with about(path):
        text = decode(data := read_decompressed(path))
        if not text.lstrip().startswith("{"):
            return None, table_checks(tables.parse_table(data, path.name))
        saved_as = curve_format(data)
        saved, intact = saved_as.parse(data) if f'"{saved_as.name}"' in text else MODEL.parse(data)

    def file_is_whole() -> None:
        require(intact, "the contents match the checksum")
        if isinstance(saved, Curve):
            require(not is_misnamed(path, saved.group), "the file's name gives its curve")
            return
        require(named_level(path) in (None, saved.ell), "the file's name gives its level")
        require(saved.saved_supersingular_plus, "it holds s⁺")
        require(saved.x0_plus.genus or saved.saved_classical is not None, "it holds F_ℓ")

    checks = proof.prove(saved) if isinstance(saved, Curve) else prove(saved)
    subject = saved.group.name if isinstance(saved, Curve) else f"the tower at level {saved.ell}"
    return subject, [attempt(f"the file is whole and matches its checksum, as {subject}", file_is_whole), *checks]
