"""The changed cells that no part of the reader has taken, and the sheets that the analyst has added."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from lci.datasheet import layout
from lci.datasheet.labels import View
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison
from lci.datasheet.reader.pairs import content
from lci.errors import Problem
from lci.notices import Weight
from lci.phrases import count, quoted
from lci.workbooks.spots import Spot

_MOST_LISTED = 20  # cells of one sheet


def _written_as(comparison: Comparison) -> dict[str, str | None]:
    """For each sheet that the reader knows, its name when it was written."""
    sheets = (comparison.after.sheet(name) for name in comparison.before.sheets)
    known: dict[str, str | None] = {
        s.name: name for s, name in zip(sheets, comparison.before.sheets, strict=True) if s
    }
    return known | comparison.table_sheets


def added_sheets(comparison: Comparison) -> list[str]:
    known = _written_as(comparison)
    return [name for name, sheet in comparison.after.sheets.items() if sheet.cells and name not in known]


def report_unread(comparison: Comparison) -> None:
    known = _written_as(comparison)
    for name in comparison.before.sheets:
        if name not in known.values():
            comparison.notes.tell(Spot(), f"the sheet {name} is gone. What it held stays as built.")
    if not comparison.has_formulas:
        comparison.notes.tell(
            Spot(),
            "no Excel formula can be read in this workbook, so changes to computed cells are not taken "
            "over, and stray cells are not reported. Save the data sheet as .xlsx, with its formulas.",
        )
        return
    for name, was in known.items():
        if was:
            _report_sheet(comparison, name, was)
    for name in added_sheets(comparison):
        if name not in comparison.traced_sheets:
            message = "no formula uses it, and none of its numbers has a label."
            comparison.notes.tell(Spot(), f"the added sheet {quoted(name)} is not taken over: {message}")


def _report_sheet(comparison: Comparison, name: str, was: str) -> None:
    written = Counter(content(spot) for spot in _unread(comparison.before, was))
    formulas = {content_of for content_of in written if isinstance(content_of, tuple)}
    changed = []
    for spot in _unread(comparison.after, name):
        written[content_of := content(spot)] -= 1
        if written[content_of] < 0 and content_of not in formulas:
            changed.append(spot)
    ends = {cell.row for cell in comparison.after.sheets[name].cells.values() if cell.text == layout.END}
    for spot in {spot.row: spot for spot in reversed(changed) if spot.row - 1 in ends}.values():
        below = Problem(f"it is below '{layout.END}'. Insert a row above that.")
        comparison.reject(CellEdit(spot=spot, subject="this row"), [below])
    changed = [spot for spot in changed if spot.row - 1 not in ends]
    for spot in changed[:_MOST_LISTED]:
        comparison.refuse(spot, "a process file has no place for it here.", quoted(spot.formula or spot.text))
    if rest := changed[_MOST_LISTED:]:
        message = f"this and {count(len(rest) - 1, 'later cell')} are not taken over either."
        comparison.notes.tell(rest[0], message, Weight.AMOUNT)


def _unread(view: View, name: str) -> Iterator[Spot]:
    spots = (Spot(name, cell.row, cell.column, cell) for cell in view.sheets[name].cells.values())
    return (spot for spot in spots if spot.place not in view.read and (spot.formula or spot.text))
