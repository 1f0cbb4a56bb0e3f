"""Places and ranges of cells in a workbook."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lci import limits
from lci.errors import DataError
from lci.tables.cells import address, column_number

Place = tuple[str, int, int]  # sheet, row and column

_LARGEST_RANGE = 100_000


def where(place: Place) -> str:
    return f"{place[0]}!{address(*place[1:])}"


@dataclass(frozen=True, slots=True)
class Area:
    """A rectangle of cells, edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def named(cls, text: str, extent: tuple[int, int] = (limits.EXCEL_ROWS, limits.EXCEL_COLUMNS)) -> Area:
        """From `B2`, `$B$2:C5`, `B:C` or `2:5`. Whole columns and rows end at the `extent`."""
        corners = re.findall(r"([A-Z]*)([0-9]*):", f"{text}:".replace("$", "").upper())
        rows = sorted(int(row) for _, row in corners if row) or [1, extent[0]]
        columns = sorted(column_number(letters) for letters, _ in corners if letters) or [1, extent[1]]
        return cls(rows[0], columns[0], rows[-1], columns[-1])

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"

    def __contains__(self, place: tuple[int, int]) -> bool:
        row, column = place
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)


@dataclass(frozen=True, slots=True)
class Cells:
    """One cell or a range."""

    sheet: str
    area: Area

    @classmethod
    def at(cls, place: Place) -> Cells:
        sheet, row, column = place
        return cls(sheet, Area(row, column, row, column))

    def __str__(self) -> str:
        return f"{self.sheet}!{self.area}"

    @property
    def first(self) -> Place:
        return self.sheet, self.area.top, self.area.left

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.area.rows), len(self.area.columns)

    def places(self) -> Iterator[Place]:
        """Row by row."""
        if len(self.area.rows) * len(self.area.columns) > _LARGEST_RANGE:
            raise DataError(f"the range {self} has more than {_LARGEST_RANGE:,} cells")
        return ((self.sheet, row, column) for row in self.area.rows for column in self.area.columns)

    def place(self, number: int) -> Place:
        """Counted from 1, row by row."""
        down, across = divmod(number - 1, len(self.area.columns))
        return self.sheet, self.area.top + down, self.area.left + across

    def row(self, number: int) -> Cells:
        """Counted from 1 within the range."""
        if not 1 <= number <= len(self.area.rows):
            raise DataError(f"{self} has no row {number}")
        row = self.area.top + number - 1
        return Cells(self.sheet, replace(self.area, top=row, bottom=row))

    def column(self, number: int) -> Cells:
        if not 1 <= number <= len(self.area.columns):
            raise DataError(f"{self} has no column {number}")
        column = self.area.left + number - 1
        return Cells(self.sheet, replace(self.area, left=column, right=column))
