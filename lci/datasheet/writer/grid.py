"""A sheet as plain data. Formulas name cells by key, so a sheet can refer to one that is laid out later."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from lci.datasheet.columns import Column, Section
from lci.datasheet.layout import END
from lci.datasheet.writer.styles import number_style
from lci.tables.cells import address

FIRST_COLUMN = 3  # of a table; its title stands one to the left
_REFERENCE = re.compile("\x01([^\x02]*)\x02")
_TO = "\x03"


def ref(key: str, last: str | None = None) -> str:
    """Stands in a formula for the cell with this key, or for the range from it to `last`."""
    return f"\x01{key}{_TO + last if last else ''}\x02"


@dataclass(slots=True)
class Cell:
    """`value` is the stored result where there is a `formula`. `style` holds words of `styles.STYLES`."""

    value: float | str | None = None
    style: str = ""
    formula: str | None = None
    key: str | None = None
    validation: Mapping[str, Any] | None = None
    merged: int = 1  # how many columns it takes


Content = Cell | float | str | None
RowContent = Sequence[Content] | Mapping[Column, Content]  # all cells in order, or the filled ones by column


def keyed_cells(section: Section, subject: object) -> dict[Column, Content]:
    """What the columns that have a key show of a parameter, flow or constraint."""
    return {column: column.notation.show(getattr(subject, column.key or "")) for column in section.keyed}


@dataclass
class Page:
    """`widths` starts at column A. Rows and columns count from 1."""

    name: str
    widths: Sequence[float]
    frozen: tuple[int, int] = (0, 0)
    repeated_rows: tuple[int, int] | None = None  # first and last, on each printed page
    pages_wide: int = 1
    printed_from: int = 1  # the first row that is printed
    unprinted_columns: int = 0  # at the right edge
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    # Conditional formats: first row, column, last row, the condition for the first row, and the style.
    highlights: list[tuple[int, int, int, str, str]] = field(default_factory=list)
    picture: bytes | None = None
    drawings: list[Callable[[Any, Any], None]] = field(default_factory=list)  # each gets the book and sheet
    breaks: list[int] = field(default_factory=list)  # the rows that end a printed page
    row: int = 1  # the next free one

    def put(self, row: int, column: int, cell: Cell) -> None:
        self.cells[row, column] = cell
        self.row = max(self.row, row + 1)

    @property
    def edge(self) -> int:
        """The last column that is printed."""
        return len(self.widths) - self.unprinted_columns

    def line(self, column: int, text: str, style: str) -> None:
        """A row of text that runs to the page's right edge."""
        self.put(self.row, column, Cell(text, f"wrap {style}", merged=self.edge - column + 1))

    def section(self, title: str) -> None:
        row = self.row + (self.row > 1)
        for column in range(FIRST_COLUMN - 1, len(self.widths) + 1):
            self.put(row, column, Cell(title if column < FIRST_COLUMN else None, "section"))

    def declared(
        self, section: Section, note: str, rows: Iterable[RowContent], *, is_list: bool = True, room: int = 0
    ) -> range:
        """Add a table that the reader knows."""
        return self.table(section.title, note, section.columns, rows, is_list=is_list, room=room)

    def table(
        self,
        title: str,
        note: str,
        columns: Sequence[Column],
        rows: Iterable[RowContent],
        *,
        is_list: bool = True,
        room: int = 0,
    ) -> range:
        """Add a table in NETL's form, and return the numbers of its rows. A list can be added to.

        `room` is how many empty rows follow those.
        """
        self.section(title)
        self.line(FIRST_COLUMN, note, "note" if note else "gap")
        return self.rows(columns, rows, is_list=is_list, room=room)

    def rows(
        self, columns: Sequence[Column], rows: Iterable[RowContent], *, is_list: bool = True, room: int = 0
    ) -> range:
        """Add a table's headings and rows, without a title."""
        head = self.row
        for index, column in enumerate(columns, FIRST_COLUMN):
            key = column.range and f"head of {column.range}"
            style = f"heading {column.style}" if "input" in column.style else f"{column.style} heading"
            self.put(head, index, Cell(column.heading or None, style, key=key))
        for number, row in enumerate([*rows, *(_empty_row(columns) for _ in range(room))], head + 1):
            entries = [row.get(column) for column in columns] if isinstance(row, Mapping) else row
            for index, (column, entry) in enumerate(zip(columns, entries, strict=True), FIRST_COLUMN):
                cell = entry if isinstance(entry, Cell) else Cell(entry)
                cell.style = f"ruled {column.style} {cell.style}"
                self.put(number, index, cell)
        end = self.row
        for index, column in enumerate(columns, FIRST_COLUMN):
            key = column.range and f"end of {column.range}"
            self.put(end, index, Cell(END if index == FIRST_COLUMN and is_list else None, "end", key=key))
            if "status" in column.style and end > head + 1:
                self.mark_status(head + 1, index, end - 1)
            _format_alike([self.cells[number, index] for number in range(head + 1, end)])
        return range(head + 1, end)

    def mark_status(self, row: int, column: int, last: int | None = None) -> None:
        """Colour these cells by what they say."""
        cell = address(row, column)
        for style, starts in (
            ("alarm", ("Refused", "Out of date", "Check")),
            ("changed", ("Typed", "From", "Changed")),
        ):
            tests = ",".join(f'LEFT({cell},{len(start)})="{start}"' for start in starts)
            self.highlights.append((row, column, last or row, f"OR({tests})", style))


def _format_alike(column: Sequence[Cell]) -> None:
    """If one result needs an exponent, all get one. Among cells to type in, each keeps its own format."""
    results = [(c, c.value) for c in column if "computed" in c.style and isinstance(c.value, int | float)]
    if "scientific" in (number_style(x) for _, x in results) and not any("input" in c.style for c in column):
        for cell, _ in results:
            cell.style = cell.style.replace("computed", "scientific")


def drop_down(options: Sequence[str]) -> dict[str, Any]:
    """A list to choose from, which lets other text pass, for lci to judge."""
    return {"validate": "list", "source": list(options), "show_error": False}


def _empty_row(columns: Sequence[Column]) -> RowContent:
    """A row to type in. A cell reaches over the columns without a heading that follow it."""
    cells = {}
    for index, column in enumerate(columns):
        if column.typed:
            rule = drop_down(column.notation.options) if column.notation.options else None
            reach = takewhile(lambda other: not (other.heading or other.style), columns[index + 1 :])
            cells[column] = Cell(None, "input", validation=rule, merged=1 + len(list(reach)))
    return cells


def whole(key: str) -> str:
    """A table's column, with its heading and end, so that the range outlives added and deleted rows."""
    return ref(f"head of {key}", f"end of {key}")


class Places:
    """Where each key's cell is, once all pages are laid out."""

    def __init__(self, pages: Iterable[Page]) -> None:
        self.places = {
            cell.key: (page.name, *place) for page in pages for place, cell in page.cells.items() if cell.key
        }

    def resolve(self, formula: str, sheet: str, row: int) -> str:
        """A formula with addresses. Only those in its own row are relative, so that a row can be copied."""

        def text(match: re.Match[str]) -> str:
            ends = [self.places[key] for key in match[1].split(_TO)]
            home = ends[0][0]
            if all(end[:2] == (sheet, row) for end in ends):
                return ":".join(address(r, c) for _, r, c in ends)
            cells = ":".join(f"${xl_col_to_name(c - 1)}${r}" for _, r, c in ends)
            return cells if home == sheet else f"'{home}'!{cells}" if " " in home else f"{home}!{cells}"

        return "=" + _REFERENCE.sub(text, formula)
