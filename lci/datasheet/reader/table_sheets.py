"""Finding the sheets that hold a switch table or a flow table, and their cells."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from lci.datasheet import fields, layout
from lci.datasheet.labels import View
from lci.phrases import key_of
from lci.tables import SheetCell
from lci.workbooks.spots import Spot

_SETTINGS = {key_of(field.label): field for field in fields.OF_A_FLOW_TABLE}


@dataclass(frozen=True)
class TableSheet:
    """`rows` starts with the headings, and has only the columns that hold anything below them."""

    title: Spot
    settings: dict[str, Spot]
    rows: list[list[Spot]]

    @property
    def is_switch(self) -> bool:
        return self.title.text == layout.SWITCH_TABLE

    @property
    def spots(self) -> list[Spot]:
        return list(chain(self.settings.values(), *self.rows))

    def texts(self) -> list[tuple[str, str | None]]:
        return [(spot.text, spot.formula) for spot in self.spots]

    def held_back(self, where: str | None, was: TableSheet | None) -> TableSheet | None:
        """The table with this cell as it was, or without its row if that is new. None if neither helps."""
        for number, row in enumerate(self.rows[1:], 1):
            for column, spot in enumerate(row):
                if spot.where == where:
                    return self._held_back(number, column, was.rows if was else [])
        return None

    def _held_back(self, number: int, column: int, old: list[list[Spot]]) -> TableSheet | None:
        rows = [list(row) for row in self.rows]
        spot, heading = rows[number][column], rows[0][column].text
        earlier = [row for row in old[1:] if row[0].text == rows[number][0].text]
        if not earlier:
            del rows[number]
            return replace(self, rows=rows) if rows[1:] else None
        headings = [spot.text for spot in old[0]]
        if len(earlier) > 1 or heading not in headings:
            return None
        rows[number][column] = replace(spot, cell=earlier[0][headings.index(heading)].cell)
        return replace(self, rows=rows) if rows != self.rows else None


def earlier_sheet(sheet: TableSheet, old: list[TableSheet], new: list[TableSheet]) -> TableSheet | None:
    """What a sheet was: the one of its name, or else one of its kind whose name is gone."""
    alike = [other for other in old if other.is_switch == sheet.is_switch]
    names = {other.title.sheet for other in new}
    same = (other for other in alike if other.title.sheet == sheet.title.sheet)
    gone = (other for other in alike if other.title.sheet not in names)
    return next(chain(same, gone), None)


def table_sheets(view: View) -> Iterator[TableSheet]:
    for name in view.sheets:
        rows = view.rows(name)
        if rows and rows[0][0].text in (layout.SWITCH_TABLE, layout.FLOW_TABLE):
            yield _table_sheet(view, name, rows)


def _table_sheet(view: View, name: str, rows: list[list[SheetCell]]) -> TableSheet:
    view.read.update((name, cell.row, cell.column) for row in rows for cell in row)
    title, *rest = (row for row in rows if key_of(row[0].text) != key_of(layout.END))
    if rest and len(rest[0]) == 1 and rest[0][0].text.endswith("."):
        del rest[0]  # the note
    settings = {}
    while rest and title[0].text == layout.FLOW_TABLE and (field := _SETTINGS.get(key_of(rest[0][0].text))):
        label = rest.pop(0)[0]
        settings[field.key] = view.at(name, label.row, label.column + 1)
    used = sorted({cell.column for row in rest[1:] for cell in row})
    body = [[view.at(name, row[0].row, column) for column in used] for row in rest] if used else []
    return TableSheet(view.at(name, title[0].row, title[0].column), settings, body)
