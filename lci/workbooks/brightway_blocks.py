"""Brightway's block layout: each activity as rows of key and value, then its parameters and exchanges."""

from __future__ import annotations

from collections.abc import Iterator

from lci.drafts.draft import Pending
from lci.notices import Notes, Weight
from lci.phrases import fold, key_of, listing, quoted
from lci.tables import Sheet, SheetCell, Workbook
from lci.workbooks.activities import TYPES, Activity, Inventory
from lci.workbooks.records import Record
from lci.workbooks.spots import Spot

_TAKEN = ("location", "unit", "type", "reference product", "production amount", "comment", "source")
_SHARED = ("project parameters", "database parameters")


def block_drafts(workbook: Workbook, notes: Notes) -> list[Pending]:
    """A draft for each activity. There are none if the workbook has another layout."""
    blocks, sheets, skipped = _Blocks(), [], []
    for sheet in workbook.sheets:
        before = len(blocks.activities)
        if (corner := next(iter(sheet.cells.values()), None)) and fold(corner.text) == "skip":
            skipped.append(quoted(sheet.name))
        elif sheet.cells:
            blocks.read(sheet)
            sheets += [quoted(sheet.name)] if len(blocks.activities) > before else []
    listed = [activity.exchanges for activity in blocks.activities if activity.exchanges]
    if len(listed) < 2 and not any(fold(row["type"]) in TYPES for rows in listed for row in rows):
        return []
    for spot in blocks.strays:
        message = (
            "these rows are left out. They need the rows Activity and Exchanges, and headers, above them."
        )
        notes.tell(spot, message, Weight.AMOUNT)
    for sheet in (sheet for sheet in workbook.sheets if sheet.doubtful and quoted(sheet.name) in sheets):
        message = "in an .xls file, a formula that stores 0 may have another result. Save the file as .xlsx."
        notes.tell(Spot(sheet.name, *sheet.doubtful[0]), message, Weight.AMOUNT)
    layout = f"Brightway's blocks on {listing(sheets)}"
    if skipped:
        layout += f", and not {listing(skipped)}, marked skip"
    shared = {row["name"]: row for title in _SHARED for row in blocks.shared[title]}
    return Inventory(blocks.activities, list(shared.values())).drafts(layout, notes)


class _Blocks:
    def __init__(self) -> None:
        self.activities: list[Activity] = []
        self.shared: dict[str, list[Record]] = {title: [] for title in _SHARED}
        self.groups: dict[str, list[Record]] = {}  # the parameters that activities have in common
        self.strays: list[Spot] = []
        self.database: SheetCell | None = None

    def read(self, sheet: Sheet) -> None:
        left, beside = _key_and_value_columns(sheet)
        activity: Activity | None = None
        table: list[Record] | None = None  # that takes the rows under the last title
        headers: dict[int, str] = {}
        for row in _rows(sheet):
            if beside != left + 1 or row[0].column < left:
                row.sort(key=lambda cell: (cell.column != left, cell.column != beside))
            first = row[0]
            title = fold(first.text) if first.column == left else ""
            value = row[1] if title and len(row) > 1 and row[1].column == beside else None
            keys = {} if headers else {cell.column: key_of(cell.text) for cell in row}
            if {"name", "amount"} <= set(keys.values()) and (table is not None or activity):
                headers, table = keys, activity.exchanges if activity and table is None else table
            elif title == "activity" and value:
                cells = {"name": value} | ({"database": self.database} if self.database else {})
                self.activities.append(activity := Activity(Record(sheet, first.row, cells)))
                table, headers = None, {}
            elif title == "database" and (table is not None or activity is None):
                activity, table, headers, self.database = None, None, {}, value
            elif title in _SHARED:
                activity, table, headers = None, self.shared[title], {}
            elif title == "parameters" and activity:
                activity.parameters = self.groups.setdefault(value.text, []) if value else []
                table, headers = activity.parameters, {}
            elif title == "exchanges" and activity and not activity.exchanges:
                table, headers = activity.exchanges, {}
            elif title == "exchanges" or (table is not None and not headers and len(row) > 1):
                self.strays.append(Spot(sheet.name, first.row, left))
                activity, table, headers = None, None, {}
            elif table is not None:
                cells = {headers[cell.column]: cell for cell in row if cell.column in headers}
                table += [Record(sheet, first.row, cells)] if cells else []
            elif activity and value:
                activity.fields.cells.setdefault(key_of(title), value)
                activity.other_lines += [] if title in _TAKEN else [f"{first.text}: {value.text}"]


def _key_and_value_columns(sheet: Sheet) -> tuple[int, int]:
    """The first two, unless the first row `Activity` shows that the columns were moved."""
    for row in sheet.rows():
        if title := next((cell for cell in row if cell.value in ("Activity", "activity")), None):
            if len(row) == 2:
                return title.column, next(cell.column for cell in row if cell is not title)
            break
    left = min(column for _, column in sheet.cells)
    return left, left + 1


def _rows(sheet: Sheet) -> Iterator[list[SheetCell]]:
    """The cells that show something. `cutoff` in A1 keeps as many columns as B1 says."""
    corner, width = sheet.cells.get((1, 1)), Spot(cell=sheet.cells.get((1, 2))).stored
    last = width if corner and fold(corner.text) == "cutoff" and width else float("inf")
    for row in sheet.rows():
        if cells := [c for c in row if c.column <= last and (c.kind != "text" or c.text)]:
            yield cells
