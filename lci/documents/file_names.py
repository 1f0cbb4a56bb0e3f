"""The formats that a build writes, and their file names."""

from __future__ import annotations

from collections.abc import Iterable

from lci.errors import UsageError
from lci.files import safe_name
from lci.phrases import listing, quoted

FORMATS = ("xlsx", "pdf", "docx", "html", "md")
INDEX = "index.html"


def chosen_formats(only: str | Iterable[str] | None) -> tuple[str, ...]:
    """The formats in `xlsx,pdf` or in a list; all of them for None."""
    if only is None:
        return FORMATS
    wanted = [word.strip(" .").lower() for word in (only.split(",") if isinstance(only, str) else only)]
    for word in wanted or [""]:
        if word not in FORMATS:
            raise UsageError(f"{quoted(word)} is not a format. Choose from {listing(FORMATS)}.")
    return tuple(name for name in FORMATS if name in wanted)


def file_name(handle: str, scenario: str | None, extension: str, *, is_report: bool = False) -> str:
    """`DS_corn.xlsx`, or `DF_corn_drought.pdf` for a scenario. A system report's starts with `SR`."""
    stem = safe_name(handle, most=120) + (f"_{safe_name(scenario, most=40)}" if scenario else "")
    return f"{'SR' if is_report else 'DS' if extension == 'xlsx' else 'DF'}_{stem}.{extension}"
