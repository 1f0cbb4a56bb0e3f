"""From a file's filled cells to a table: settle the decimal mark, and deal with summary rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from lci.notices import Notice
from lci.phrases import quoted
from lci.tables.cells import Cell, check_cells
from lci.tables.column_roles import heads_labels, heads_remarks
from lci.tables.decimals import is_numeric, readings, shown_marks, without_percent
from lci.tables.delimited import FilledCells
from lci.tables.table import Table, from_rows
from lci.tables.total_rows import named_like_summaries, without_summaries
from lci.tables.workbook import ERROR_VALUES

# What 12.000 is when no other number shows the decimal mark: 12, 12 with a notice, or an error.
Point = Literal["sure", "likely", "open"]


@dataclass(frozen=True)
class Grid:
    """A file's rows from the header on. `stored` are the places of a workbook's numbers."""

    file: str
    rows: FilledCells
    notices: tuple[Notice, ...]
    point: Point
    stored: frozenset[tuple[int, int]] = frozenset()
    formulas: Mapping[tuple[int, int], str] = field(default_factory=dict)
    first_line: int | None = None  # of a table that is written within another file

    @property
    def header(self) -> dict[int, str]:
        return next(iter(self.rows.values()))

    @property
    def body(self) -> FilledCells:
        return dict(list(self.rows.items())[1:])

    @property
    def columns(self) -> list[int]:
        return sorted({column for row in self.rows.values() for column in row})

    def table(self, *, columns: Sequence[int] = (), replicates: bool = False) -> Table:
        """The table of all columns, or of these: one of names, then values. Replicates lose summary rows."""
        used = list(columns or self.columns)
        check_cells(len(used) * len(self.rows), self.file)
        values = set(columns[1:]) if columns else {c for c in used if not self._is_text(c)}
        marks = shown_marks(
            text
            for number, row in self.body.items()
            for column, text in row.items()
            if column in values and (number, column) not in self.stored
        )
        header, *body = ([self._cell(row, column, marks) for column in used] for row in self.rows)
        if replicates:
            body, doubts = without_summaries(body, self.formulas)
        else:
            doubts = list(named_like_summaries(body))
        typed = (
            cell
            for row in body
            for cell in row
            if (cell.column in values or cell is not row[0]) and (cell.row, cell.column) not in self.stored
        )
        if marks or self.point == "likely":
            doubts += _assumed_mark(typed, shown=bool(marks))
        return from_rows(self.file, [header, *body], [*self.notices, *doubts])

    def _is_text(self, column: int) -> bool:
        header = self.header.get(column, "")
        return heads_labels(header) or heads_remarks(header)

    def _cell(self, row: int, column: int, marks: set[str]) -> Cell:
        text = self.rows[row].get(column, "")
        mark: str | None
        if (row, column) in self.stored:
            mark = "."
        elif marks or "," in text:
            mark = next(iter(marks)) if len(marks) == 1 else None
        else:
            mark = "." if self.point == "sure" or (self.point == "likely" and is_numeric(text)) else None
        line = None if self.first_line is None else self.first_line + row - 1
        cell = Cell(text, self.file, row, column, mark, line=line)
        if text in ERROR_VALUES:
            raise cell.error(f"the cell holds the error {text}. Mend its formula, or type a value.")
        return cell


def _assumed_mark(cells: Iterator[Cell], *, shown: bool) -> list[Notice]:
    """A notice for the first number that would be a thousand times off if its mark was meant otherwise."""
    for cell in cells:
        sign = "," if shown and cell.decimal == "." else "."
        if cell.decimal and sign in cell.text and len(meanings := readings(without_percent(cell.text))) == 2:
            if shown:
                mark = "points" if cell.decimal == "." else "commas"
                how = f"as {meanings[cell.decimal]}, as the file has decimal {mark}."
            else:
                how = f"with a decimal point. If it means {meanings[',']}, write that."
            return [cell.doubt(f"{quoted(cell.text)} was read {how}")]
    return []
