"""The hidden sheet that lets a data sheet come back whole: the process, and every cell as it was written.

It is packed, so that neither a spreadsheet program nor a search and replace can change it unnoticed.
"""

from __future__ import annotations

import base64
import json
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from lci import limits
from lci.archives import open_zip, read_member
from lci.datasheet.layout import RECORD, VERSION
from lci.errors import DataError
from lci.files import StrPath

_MARK = "lci data sheet, layout "
_NOTE = "lci import reads this sheet. Edits on the other sheets always win over it."
_SOURCE_NOTE = "lci reads this sheet. This workbook is a process of its own, and was not built from a file."
OF_A_SYSTEM = "lci system workbook"  # all that the hidden sheet holds in one of those
_PART_WITH_TEXTS = re.compile(r"xl/(sharedStrings|worksheets/[^/]+)\.xml", re.IGNORECASE)
_CHUNK = 30_000
_LARGEST = 10 * limits.PROCESS_FILE_BYTES

WrittenCell = tuple[int, int, float | str, str | None]  # row, column, value, formula


@dataclass(frozen=True)
class Record:
    handle: str
    process: dict[str, Any]
    scenario: str | None
    overrides: dict[str, float]  # those of the scenario too
    cells: dict[str, list[WrittenCell]]
    is_source: bool = False  # made to be filled in, and not built from a process file


class ResultWorkbookError(DataError):
    """The workbook is that of a system report."""


def packed(record: Record) -> list[str]:
    """The cells of the hidden sheet's first column."""
    data = zlib.compress(json.dumps(vars(record), separators=(",", ":")).encode())
    text = base64.b64encode(data).decode()
    note = _SOURCE_NOTE if record.is_source else _NOTE
    return [f"{_MARK}{VERSION}", note, *(f"z{text[i : i + _CHUNK]}" for i in range(0, len(text), _CHUNK))]


def unpacked(cells: Sequence[str]) -> Record | None:
    """The record in these cells, or None if it is damaged."""
    if OF_A_SYSTEM in cells:
        raise ResultWorkbookError(
            "this holds the results of a system and no process, so name the process's file."
        )
    version = cells[0].removeprefix(_MARK) if cells else ""
    if version.isdecimal() and version not in map(str, range(1, VERSION + 1)):
        raise DataError(
            f"this data sheet has layout {version[:9]}, but this lci reads up to {VERSION}. Upgrade lci."
        )
    try:
        stream = zlib.decompressobj()
        data = stream.decompress(base64.b64decode("".join(cell[1:] for cell in cells[2:])), _LARGEST)
        return Record(**json.loads(data)) if stream.eof else None
    except (ValueError, TypeError, RecursionError, zlib.error):
        return None


def origin_of(path: StrPath) -> Literal["new", "built"] | None:
    """Whether `lci new` or a build wrote a workbook, however it was edited; None for any other.

    An error if the file is damaged or cannot be opened.
    """
    with open_zip(path) as archive:
        names = archive.namelist()
        if "xl/workbook.xml" not in names or RECORD.encode() not in read_member(archive, "xl/workbook.xml"):
            return None
        # Texts stand either in one shared part or, as some scripts save them, each in its own sheet.
        for name in filter(_PART_WITH_TEXTS.fullmatch, reversed(names)):
            texts = read_member(archive, name)
            if _SOURCE_NOTE.encode() in texts:
                return "new"
            if _NOTE.encode() in texts:
                return "built"
    return None
