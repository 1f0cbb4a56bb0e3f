"""Rows of a sheet by the names of their fields, and a text file as such a sheet."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from lci import limits
from lci.errors import DataError
from lci.files import StrPath, decode, read_bytes
from lci.notices import Notes
from lci.phrases import one_line
from lci.tables import Cell, Sheet, SheetCell, Workbook
from lci.tables.decimals import shown_marks
from lci.tables.delimited import split_text
from lci.workbooks.spots import Spot


@dataclass(eq=False, slots=True)
class Record:
    """`cells` holds the filled ones, by the `key_of` their header."""

    sheet: Sheet
    row: int
    cells: dict[str, SheetCell] = field(default_factory=dict)

    def __getitem__(self, key: str) -> str:
        """A field's text on one line. `(Unknown)` is Brightway's empty cell."""
        if key not in self.cells:
            return ""
        text = one_line(self.cells[key].text)
        return "" if text == "(Unknown)" else text

    def spot(self, key: str) -> Spot:
        cell = self.cells.get(key)
        return (
            Spot(self.sheet.name, cell.row, cell.column, cell) if cell else Spot(self.sheet.name, self.row, 1)
        )

    def number(self, key: str) -> float | None:
        """A field's number, which may be written as text. None if it is empty."""
        if (cell := self.cells.get(key)) and isinstance(cell.value, float):
            return cell.value
        if cell is None or not (self[key] or cell.kind == "uncalculated"):
            return None
        try:
            text = self.spot(key).words()
            mark = None if "," in text and self.sheet.decimal == "." else self.sheet.decimal
            return Cell(text, "", cell.row, cell.column, mark).number()
        except DataError as error:
            raise DataError(f"{self.spot(key).where}: {error.problems[0].message}") from None


def text_workbook(path: StrPath, notes: Notes) -> Workbook:
    """A CSV file whose rows need not be alike, with every cell as text."""
    text, notices = decode(read_bytes(path, limits.TABLE_FILE_BYTES), path)
    rows, _, separator = split_text(text, str(path))
    notes.add(notices)
    cells = {(r, c): SheetCell(r, c, text, "text") for r, row in rows.items() for c, text in row.items()}
    marks = shown_marks(text for row in rows.values() for text in row.values())
    decimal = marks.pop() if len(marks) == 1 else "." if separator == "," and not marks else None
    return Workbook(str(path), (Sheet(Path(path).stem, cells, decimal=decimal),))
