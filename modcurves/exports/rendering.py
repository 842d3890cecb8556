"""The Jinja2 templates. They get only numbers, and names from the closed vocabulary in `codecs`."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined

    return Environment(
        loader=PackageLoader("modcurves.exports"),
        undefined=StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
        comment_start_string="{##",
    )


@cache
def _verbatim(template: str) -> str:
    """A template that has nothing to fill in, and so need not be compiled."""
    return (Path(__file__).parent / "templates" / template).read_text(encoding="ascii")


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(verbatim=_verbatim, **values)
