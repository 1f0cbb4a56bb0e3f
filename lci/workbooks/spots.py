"""A place in a workbook, with what it holds."""

from __future__ import annotations

import math
from dataclasses import dataclass

from lci.errors import DataError
from lci.numerals import is_number, parse_number
from lci.phrases import one_line, quoted
from lci.tables import Place, SheetCell
from lci.tables.cells import address


@dataclass(frozen=True)
class Spot:
    """A place in a workbook, filled or not."""

    sheet: str = ""
    row: int = 0
    column: int = 0
    cell: SheetCell | None = None

    @property
    def place(self) -> Place:
        return self.sheet, self.row, self.column

    @property
    def where(self) -> str:
        return f"{self.sheet}!{address(self.row, self.column)}" if self.sheet else ""

    @property
    def formula(self) -> str | None:
        return self.cell.formula if self.cell else None

    @property
    def text(self) -> str:
        return self.cell.text.replace("_x000D_", "\n").strip() if self.cell else ""

    @property
    def stored(self) -> float | None:
        """The number that the cell holds or shows, if it is one."""
        if self.cell and isinstance(self.cell.value, float | bool):
            return float(self.cell.value)
        return parse_number(self.text) if is_number(self.text) else None

    def number(self) -> float:
        if (value := self.stored) is not None:
            return value
        if not self.text:
            raise DataError("the cell is empty, but a number belongs here.")
        return parse_number(self.text)

    def words(self) -> str:
        """The text of a cell that people are meant to type in."""
        if self.cell and self.cell.kind == "error":
            raise DataError(f"the cell holds the error {self.text}.")
        if self.cell and self.cell.kind == "uncalculated":
            raise DataError(
                f"the formula {quoted(self.formula)} has no stored value. "
                "Open the workbook in Excel and save it, or type the value itself."
            )
        return self.text

    def equals(self, other: Spot) -> bool:
        """Whether two cells show the same. Spreadsheets keep 15 digits, and may change the white space."""
        if any(spot.cell and spot.cell.kind == "uncalculated" for spot in (self, other)):
            return False
        one, two = self.stored, other.stored
        if (
            one is not None
            and two is not None
            and not all(s.cell and s.cell.kind == "text" for s in (self, other))
        ):
            return math.isclose(one, two, rel_tol=1e-14)
        return comparable(self.text) == comparable(other.text)


def comparable(text: str) -> str:
    return one_line(text.replace("x005F_", ""))
