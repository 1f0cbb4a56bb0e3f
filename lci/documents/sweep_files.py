"""A sweep's table as CSV, JSON or a workbook, written part by part."""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, groupby
from pathlib import Path
from typing import BinaryIO

import numpy as np
import orjson

from lci import limits
from lci.analysis.sweep_result import Column, table_data
from lci.documents.sweep_table import SweepTable
from lci.documents.sweep_workbook import write_xlsx
from lci.engine.providers import UNREADABLE
from lci.errors import UsageError
from lci.notices import about_amounts
from lci.tables import safe_text

Writer = Callable[[BinaryIO, SweepTable], None]

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^ID')  # Excel takes a file that starts with ID for SYLK


def writer_for(path: Path, rows: int) -> Writer:
    """The writer that a file's extension asks for, if the format can hold so many rows."""
    suffix = path.suffix.lower()
    writers = {".csv": write_csv, ".json": write_json, ".xlsx": write_xlsx}
    if suffix not in writers:
        raise UsageError("a table's file name must end in .csv, .json or .xlsx.", file=path)
    if suffix == ".xlsx" and rows >= limits.EXCEL_ROWS:
        raise UsageError(
            f"{rows:,} rows are past Excel's limit of {limits.EXCEL_ROWS - 1:,} below a header. "
            "Write a .csv file, or take fewer values.",
            file=path,
        )
    return writers[suffix]


def _lines(columns: Sequence[Column], encode: Callable[[str], bytes], missing: bytes) -> Iterator[bytes]:
    """Each row's cells between commas, with `missing` for NaN."""
    pieces: list[list[bytes]] = []
    for is_text, run in groupby(columns, lambda column: isinstance(column.values, list)):
        if is_text:
            for column in run:
                encoded = {text: encode(text) for text in set(column.as_list())}
                pieces.append([encoded[text] for text in column.as_list()])
        else:
            numbers = np.column_stack([column.values for column in run]) + 0.0
            # orjson prints the shortest digits that read back exactly, and fast.
            printed = orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY)
            if np.isnan(numbers).any():
                printed = printed.replace(b"null", missing)
            pieces.append(printed[2:-2].split(b"],["))
    return iter(pieces[0]) if len(pieces) == 1 else map(b",".join, zip(*pieces, strict=True))


def _csv_cell(cell: str | float) -> bytes:
    text = safe_text(cell) if isinstance(cell, str) else str(cell)
    return ('"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text).encode()


def write_csv(stream: BinaryIO, table: SweepTable) -> None:
    """UTF-8. Excel reads letters beyond ASCII rightly only after a byte-order mark, so those bring one.

    If the totals may lack a supplier, a last column says so in every row.
    """
    first, parts = table.first_and_all()
    lost = [n.problem.facts["outcome"] for n in about_amounts(table.ready.notices) if n.topic == UNREADABLE]
    headers = [column.header for column in first] + ["warning"] * bool(lost)
    ending = (b"," + _csv_cell(" ".join(lost)) if lost else b"") + b"\n"
    if not all(map(str.isascii, chain(headers, lost, *(column.texts for column in first)))):
        stream.write(codecs.BOM_UTF8)
    stream.write(b",".join(map(_csv_cell, headers)) + b"\n")
    for columns in parts:
        stream.write(ending.join(_lines(columns, _csv_cell, b"")))
        stream.write(ending)


def write_json(stream: BinaryIO, table: SweepTable) -> None:
    """`SweepResult.to_dict()`, with one row a line."""
    first, parts = table.first_and_all()
    stream.write(json.dumps(table_data(table.ready, first), indent=2).removesuffix("\n}").encode())
    opening = b',\n  "rows": [\n    ['
    for columns in parts:
        stream.write(
            opening + b"],\n    [".join(_lines(columns, lambda text: json.dumps(text).encode(), b"null"))
        )
        opening = b"],\n    ["
    notices = {"notices": [notice.to_dict() for notice in table.notices()]}
    stream.write(b"]\n  ]," + json.dumps(notices, indent=2).removeprefix("{").encode() + b"\n")
