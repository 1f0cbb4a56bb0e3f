"""The table behind a `table:` key: a file beside the process, or rows written in the process file."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lci.errors import DataError
from lci.formula import plain_name
from lci.model.location import KeyPath
from lci.model.parameters import name_fault
from lci.model.raw import RawProcess
from lci.numerals import is_number
from lci.phrases import quoted

if TYPE_CHECKING:
    from lci.tables import Cell, Column, Table

TextTable = Sequence[Sequence[str]]
"""A table's headers, and then its rows."""

_WIDEST_PADDING = 40


def read_table_at(raw: RawProcess, path: KeyPath, given: object) -> Table:
    """The table that the `table:` at `path` holds or names. A workbook's reader hands in a ready one."""
    from lci import tables  # few processes need it
    from lci.tables.unit_words import is_unit, without_capitals

    if isinstance(given, tables.Table):
        table = given
    elif not isinstance(given, str) or not given.strip():
        raise DataError("a table is the name of a file, or rows that follow 'table: |'.")
    elif "\n" in given.strip():
        place = raw.location.problem(path, "")
        table = tables.parse_table(given, place.file or "table", (place.line or 0) + 1)
    else:
        name, sheet = _file_and_sheet(given.strip())
        if not (file := raw.beside(name, path)).is_file():
            raise DataError(
                f"there is no table {quoted(name)} beside the process file. Rows go under 'table: |'."
            )
        table = tables.read_table(file, sheet=sheet)
    raw.count(len(table) * len(table.columns))
    raw.notices += table.notices
    units = raw.units()
    table = table.with_round_units(lambda text: is_unit(text, units))
    if not raw.checks_units:
        return table
    columns = (replace(c, unit=c.unit and without_capitals(c.unit, units)) for c in table.columns)
    return replace(table, columns=tuple(columns))


def _file_and_sheet(text: str) -> tuple[str, str | None]:
    """`factors.xlsx!Metals` names a workbook's sheet."""
    match = re.fullmatch(r"(.*\.xls[xm]?)!(.+)", text, re.IGNORECASE)
    return (match[1], match[2]) if match else (text, None)


def formula_name(table: Table, column: Column) -> str:
    """What formulas call a column: `Emission factor` is `Emission_factor`."""
    letters = (c for c in unicodedata.normalize("NFKD", column.name) if not unicodedata.combining(c))
    name = re.sub(r"[\s/,()-]+", "_", plain_name("".join(letters))).strip("_")
    name = column.name if name_fault(column.name) is None else name
    if fault := name_fault(name):
        raise table.headers[table.columns.index(column)].error(fault)
    return name


def place_row(raw: RawProcess, path: KeyPath, cell: Cell) -> None:
    """Let messages about the part at `path` name this cell."""
    (place,) = cell.error("").problems
    location = raw.location
    location.lines.pop(path, None)
    if place.line:
        location.lines[path] = place.line
    location.cells[path] = place.cell or ""
    if place.file:
        location.files[path] = Path(place.file)


def header_of(name: str, unit: str | None) -> str:
    return f"{name} [{unit}]" if unit else name


def table_text(rows: TextTable) -> str:
    """Rows as they stand under `table: |`, with their columns lined up."""
    fields = [[table_field(text) for text in row] for row in rows]
    widths = [min(max(map(len, column)), _WIDEST_PADDING) + 2 for column in zip(*fields, strict=True)]
    lines = (
        "".join(f"{field},".ljust(width) for field, width in zip(row, widths, strict=True)) for row in fields
    )
    return "".join(f"{line.rstrip().removesuffix(',').rstrip()}\n" for line in lines)


def table_field(text: str) -> str:
    from lci.tables import safe_text

    text = text if is_number(text) else safe_text(text)
    return '"{}"'.format(text.replace('"', '""')) if re.search(r'[,;|"\t\n]', text) else text
