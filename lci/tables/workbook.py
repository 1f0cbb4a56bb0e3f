"""The raw cells of an Excel workbook's sheets."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby
from typing import Literal

from lci.errors import DataError
from lci.numerals import exact
from lci.phrases import quoted, suggest
from lci.tables.cells import address, trimmed
from lci.tables.ranges import Area

Kind = Literal["text", "number", "percent", "date", "boolean", "error", "uncalculated"]

ERROR_VALUES = frozenset(
    {"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!", "#CALC!"}
)
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|[\\_*].')


@dataclass(frozen=True, slots=True)
class SheetCell:
    """A filled cell, with `row` and `column` counted from 1.

    `value` is what the file stores: a float (0.15 for 15%), a bool, or text, as which dates (ISO) and errors
    come too. It is None for a formula that was never calculated. `formula` starts with `=`. In an
    .xls file only the values of formulas can be read.
    """

    row: int
    column: int
    value: float | str | bool | None
    kind: Kind
    formula: str | None = None

    @property
    def address(self) -> str:
        return address(self.row, self.column)

    @property
    def text(self) -> str:
        """The value as trimmed text, with every digit: `2500`, `15%`, `TRUE`."""
        if isinstance(self.value, bool):
            return str(self.value).upper()
        if isinstance(self.value, float):
            return (
                f"{Decimal(exact(self.value)).scaleb(2):f}%" if self.kind == "percent" else exact(self.value)
            )
        return trimmed(self.value or "")


@dataclass(frozen=True)
class NamedTable:
    """A range that was formatted as a table, which formulas can refer to as `Fuels[Density]`."""

    name: str
    body: Area  # without the rows of headers and totals
    headers: tuple[str, ...]


@dataclass(frozen=True)
class Sheet:
    """`cells` maps (row, column) to each filled cell, in reading order.

    `computed` are the cells that hold the result of a formula which cannot be read: any in an .xls file, and
    those that an array formula or a data table fills. `doubtful` are the formulas of an .xls file that store
    0 or nothing. LibreOffice stores 0 for a result of "", and scripts store nothing at all.
    """

    name: str
    cells: Mapping[tuple[int, int], SheetCell]
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    doubtful: tuple[tuple[int, int], ...] = ()
    computed: frozenset[tuple[int, int]] = frozenset()
    merged: tuple[Area, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)  # defined for this sheet alone
    drop_downs: Mapping[Area, str] = field(default_factory=dict)  # each list, as `"Yes,No"` or `$A$1:$A$3`
    tables: tuple[NamedTable, ...] = ()
    decimal: str | None = "."  # the mark in numbers that are written as text, where it is known
    filtered: tuple[Area, ...] = ()  # where a filter is in force, also a table's

    def rows(self) -> Iterator[list[SheetCell]]:
        """The filled cells of each row that has any."""
        return (list(row) for _, row in groupby(self.cells.values(), lambda cell: cell.row))


@dataclass(frozen=True)
class Workbook:
    """`names` maps each name defined for a whole .xlsx workbook to what it stands for, as `Data!$B$2`."""

    file: str
    sheets: tuple[Sheet, ...]
    names: Mapping[str, str] = field(default_factory=dict)

    def sheet(self, name: str) -> Sheet:
        """The sheet called `name`, in any letter case."""
        for sheet in self.sheets:
            if sheet.name.strip().casefold() == name.strip().casefold():
                return sheet
        known = suggest(name, (sheet.name for sheet in self.sheets), "sheets")
        raise DataError(f"there is no sheet {quoted(name)}.{known}", file=self.file)


def is_percent_format(number_format: str) -> bool:
    return "%" in _LITERAL_IN_FORMAT.sub("", number_format)
