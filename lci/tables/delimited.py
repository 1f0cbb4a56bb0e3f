"""Text files as rows of fields, whatever separates them."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from lci.errors import DataError
from lci.tables.cells import check_cells, original_text, trimmed
from lci.tables.decimals import is_numeric

FilledCells = dict[
    int, dict[int, str]
]  # row -> column -> text, both counted from 1, with nothing for empty cells

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)  # left by copying from a web page
_SAMPLE_ROWS = 100


def split_text(text: str, file: str) -> tuple[FilledCells, dict[int, int], str | None]:
    """The filled cells, the number of fields in each row, and the separator (None for a single column)."""
    text = _FENCE.sub("", text)
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared and declared[1] not in '" ' else _separator(text)
    # Spaces after a closing quote are dropped, so that a quote left open can be refused.
    text = re.sub(rf'" +(?={re.escape(separator or chr(10))}|$)', '"', text, flags=re.MULTILINE)
    rows: FilledCells = {}
    lengths: dict[int, int] = {}
    number = cells = 0
    try:
        for fields in csv.reader(
            io.StringIO(text), delimiter=separator or "\x1f", skipinitialspace=True, strict=True
        ):
            number += 1
            check_cells(cells := cells + max(len(fields), 1), file)
            texts = (original_text(trimmed(field)) for field in fields)
            if filled := {column: field for column, field in enumerate(texts, 1) if field}:
                rows[number], lengths[number] = filled, len(fields)
    except csv.Error:
        raise DataError(
            'a quotation mark is not closed, or a cell is far too long. Within quotes, write one as "".',
            file=file,
            line=number + 1 + bool(declared),
        ) from None
    return rows, lengths, separator


def _separator(text: str) -> str | None:
    scores = {separator: _score(text[:1_000_000], separator) for separator in "\t;,|"}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None


def _score(text: str, separator: str) -> int:
    """How many of the first rows have as many fields as a row that could be the header."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        rows.extend(islice((row for row in reader if "".join(row).strip()), _SAMPLE_ROWS))
    lengths = Counter(map(len, rows))
    # A single column of decimal commas splits evenly too, but its header does not.
    headers = (row for row in rows if len(row) > 1 and not is_numeric(separator.join(row).strip()))
    return max((lengths[len(row)] for row in headers), default=0)
