"""Finding a data sheet's tables and fields by their labels, since rows and columns drift."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lci.datasheet import layout
from lci.datasheet.columns import Column, Section
from lci.phrases import key_of
from lci.tables import Sheet, SheetCell, Workbook
from lci.workbooks.spots import Spot

_SECTION = re.compile(r"section\s*[ivx\d]+\W+(.*)", re.IGNORECASE | re.DOTALL)
_HEADING_WITHIN = 6  # rows below a title
_NETL_TITLES = ("inputflow", "outputflow")
_SOURCE_KEYS = ("number", "title", "firstauthor")


def title_of(label: str) -> str:
    """The same for a section's title, whose number does not count either."""
    return key_of(match[1] if (match := _SECTION.fullmatch(label)) else label).removesuffix("s")


@dataclass
class Entry:
    """One row of a table, or one column of the sources. Asking for a cell marks it as read."""

    spots: Mapping[str, Spot] = field(default_factory=dict)
    read: set[tuple[str, int, int]] = field(default_factory=set)

    def __contains__(self, heading: str | Column) -> bool:
        return key_of(str(heading)) in self.spots

    def peek(self, *headings: str | Column) -> Spot:
        """The cell under the first of these headings that the table has."""
        keys = (key_of(str(heading)) for heading in headings)
        return next((self.spots[key] for key in keys if key in self.spots), Spot())

    def __getitem__(self, heading: str | Column) -> Spot:
        self.read.add((spot := self.peek(heading)).place)
        return spot


@dataclass
class Table:
    title: Spot
    headings: list[Spot]
    entries: list[Entry]


class View:
    """A workbook, and which of its cells have been read."""

    def __init__(self, workbook: Workbook) -> None:
        self.file = workbook.file
        self.sheets = {sheet.name: sheet for sheet in workbook.sheets if sheet.name != layout.RECORD}
        self.read: set[tuple[str, int, int]] = set()
        self._rows = {name: list(sheet.rows()) for name, sheet in self.sheets.items()}

    def sheet(self, name: str) -> Sheet | None:
        """The sheet of this name. Data Summary is also known by its output flows."""
        named = next((sheet for own, sheet in self.sheets.items() if key_of(own) == key_of(name)), None)
        if named is None and name == layout.SUMMARY:
            wanted = title_of(layout.FLOWS["output"])
            for own, rows in self._rows.items():
                if any(title_of(row[0].text) == wanted for row in rows):
                    return self.sheets[own]
        return named

    def rows(self, name: str) -> list[list[SheetCell]]:
        sheet = self.sheet(name)
        return self._rows[sheet.name] if sheet else []

    def at(self, name: str, row: int, column: int) -> Spot:
        sheet = self.sheets.get(name) or self.sheet(name)
        return Spot(sheet.name, row, column, sheet.cells.get((row, column))) if sheet else Spot()

    def take(self, spot: Spot) -> Spot:
        self.read.add(spot.place)
        return spot

    def label(self, name: str, label: str) -> Spot:
        """The first cell with this label, above any table of parameters."""
        wanted, stop = key_of(label), title_of(layout.PARAMETERS)
        for row in self.rows(name):
            if name == layout.SUMMARY and title_of(row[0].text) == stop:
                break
            # DQI stands in the middle of its row, and also among the headings that stay in view.
            is_anywhere = label == "DQI" and all(cell.text != "Value" for cell in row)
            for cell in row if is_anywhere else row[:1]:
                if key_of(cell.text) == wanted:
                    return self.at(name, cell.row, cell.column)
        return Spot()

    def beside(self, name: str, label: str, offset: int = 1) -> Spot:
        """The first filled cell to the right of a label, or else the empty one `offset` columns on."""
        heading = self.label(name, label)
        if not heading.sheet:
            return heading
        near = (self.at(name, heading.row, heading.column + step) for step in range(1, offset + 3))
        return self.take(
            next((s for s in near if s.cell), self.at(name, heading.row, heading.column + offset))
        )

    def below(self, name: str, label: str) -> list[Spot]:
        """The filled cells under a label, down to the next."""
        heading, spots = self.label(name, label), []
        for row in self.rows(name) if heading.sheet else ():
            if row[0].row > heading.row and row[0].column <= heading.column:
                break
            cells = row[1:2] if row[0].row == heading.row else row[:1] if row[0].row > heading.row else []
            spots += [self.take(self.at(name, cell.row, cell.column)) for cell in cells]
        return spots

    def section(self, section: Section) -> Table | None:
        return self.table(section.sheet, section.title, section.known_by.heading)

    def table(self, name: str, title: str, *headings: str) -> Table | None:
        """The table under a title, whose row of headings holds one of `headings`."""
        wanted = title_of(title)
        return next(
            (t for t in self.tables(name, headings, wanted) if title_of(t.title.text) == wanted), None
        )

    def tables(self, name: str, headings: Sequence[str], start: str) -> Iterator[Table]:
        """Each table whose title starts like this."""
        rows, keys = self.rows(name), set(map(key_of, headings))
        for index, row in enumerate(rows):
            if row[0].kind != "text" or not title_of(row[0].text).startswith(start):
                continue
            for head, cells in enumerate(rows[index + 1 : index + 1 + _HEADING_WITHIN], index + 1):
                if cells[0].column <= row[0].column and len(cells) == 1 and cells[0].text.isupper():
                    break  # another title
                if cells[0].column >= row[0].column and not keys.isdisjoint(key_of(c.text) for c in cells):
                    spots = [self.at(name, cell.row, cell.column) for cell in cells]
                    title = self.at(name, row[0].row, row[0].column)
                    yield Table(title, spots, list(self._entries(title, spots, rows[head + 1 :])))
                    break

    def _entries(self, title: Spot, headings: list[Spot], rows: list[list[SheetCell]]) -> Iterator[Entry]:
        columns = {key_of(heading.text): heading.column for heading in reversed(headings)}
        end, first = key_of(layout.END), headings[0].column
        for row in rows:
            text = row[0].text
            is_title = row[0].column < first and (
                _SECTION.fullmatch(text) or (text.isupper() and len(row) == 1)
            )
            is_title = is_title or (
                row[0].column == first and title_of(text) in _NETL_TITLES and len(row) == 1
            )
            if is_title or any(key_of(cell.text) == end for cell in row[:2] if cell.column <= first):
                return
            spots = {key: self.at(title.sheet, row[0].row, column) for key, column in columns.items()}
            yield Entry(spots, self.read)

    def sources(self) -> list[Entry] | None:
        """The sources, which stand one to a column."""
        rows = self.rows(layout.SOURCES)
        first = next((row[0].column for row in rows if key_of(row[0].text) in _SOURCE_KEYS), None)
        if first is None:
            return None
        known = set(map(key_of, layout.SOURCE_FIELDS))
        fields = {key: row for row in reversed(rows) if (key := key_of(row[0].text)) in known}
        columns = {cell.column for key, row in fields.items() if key != "number" for cell in row[1:]}
        return [
            Entry(
                {key: self.at(layout.SOURCES, row[0].row, column) for key, row in fields.items()}, self.read
            )
            for column in sorted(columns)
        ]
