"""Comparing a workbook with the cells that lci wrote into it. Whatever differs is an edit."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lci.datasheet import layout
from lci.datasheet.columns import Section
from lci.datasheet.fields import Field
from lci.datasheet.labels import Entry, Table, View
from lci.datasheet.reader.advice import for_a_workbook
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.named_formulas import with_names_as_text
from lci.datasheet.reader.pairs import content
from lci.datasheet.record import Record
from lci.drafts.edits import REMOVE, Edits
from lci.drafts.quotes import without_prose
from lci.drafts.stale_values import widen_ranges
from lci.engine import compile_process
from lci.errors import DataError, LciError, Problem
from lci.model import KeyPath, Location, process_from_data
from lci.notices import Notes, Notice, Weight
from lci.numerals import is_number, parse_number
from lci.phrases import count
from lci.plain_data import Data
from lci.tables import Sheet, SheetCell, Workbook
from lci.units import UnitSystem
from lci.workbooks.spots import Spot

_MOST_OF_AN_EDIT = 5  # mistakes, as in a table
_REFUSED = "edits that are not taken over"


class Comparison:
    def __init__(self, workbook: Workbook, record: Record, notes: Notes, *, is_strict: bool) -> None:
        self.is_strict = is_strict  # whether a mistake is an error, and not an open point
        self.workbook = workbook = with_names_as_text(workbook, record.cells)
        self.record = record
        self.process = process_from_data(record.process)
        self.compiled = compile_process(self.process)
        self.before = View(Workbook(workbook.file, tuple(map(_sheet, record.cells.items()))))
        self.after = View(workbook)
        # An .xls file gives only the results of its formulas, as does one whose cells were pasted as values.
        self.has_formulas = any(cell.formula for row in self.after.rows(layout.SUMMARY) for cell in row)
        self.edits = Edits[CellEdit](self.process.model_dump(mode="json"), self._check)
        self.edited_cells: dict[KeyPath, str] = {}  # of parts whose mistakes may show only with another edit
        self.notes = notes
        self.mistakes: list[tuple[CellEdit, Problem]] = []  # why edits were not taken over
        self.table_sheets: dict[str, str | None] = {}  # each sheet with a table, and its name when written
        self.traced_sheets: set[str] = set()  # those that formulas draw on
        self.cells: dict[KeyPath, str] = {}  # where the parts stand that are not on Data Summary
        self.inputs: list[Path] = []  # the other files that were read
        self.moved_ends: dict[str, str] = {}  # by parameter, the cell of a Low or High that its value moved
        self._set: dict[KeyPath, tuple[Spot, Any]] = {}

    def _check(self, data: Data) -> None:
        """Quotes in prose are mended afterwards, so they do not count.

        Nor does a value beyond Low or High.
        """
        widen_ranges(data)
        compile_process(without_prose(process_from_data(data)).located(Location(cells=self.edited_cells)))

    def units(self) -> UnitSystem:
        """The units with the edits so far, or as built if those will be refused."""
        try:
            return UnitSystem(self.edits.so_far()["units"])
        except DataError:
            return self.compiled.units

    def picked_row(self, name: str, spot: Spot) -> str | None:
        """The row that a cell names, if `name` is the switch of a table.

        In a cell that is not formatted as text, Excel stores the row called 100% as 1, and 1.10 as 1.1.
        """
        parameters = self.edits.so_far()["parameters"]
        if not any((entry.get("lookup") or {}).get("switch") == name for entry in parameters.values()):
            return None
        rows, text = parameters.get(name, {}).get("choices", ()), spot.words()
        if text in rows or not (spot.cell and isinstance(spot.cell.value, float)):
            return text
        numbers = {
            row: parse_number(digits) / (1 if digits == row else 100)
            for row in rows
            if is_number(digits := row.removesuffix("%"))
        }
        return next((row for row, number in numbers.items() if math.isclose(number, spot.number())), text)

    def refuse(self, spot: Spot, reason: object, subject: str = "") -> None:
        """Report a visible edit that has no effect."""
        message = f"{subject or 'this'} is not taken over: {reason}"
        self.notes.tell(spot, message, Weight.AMOUNT, _REFUSED)

    def reject(self, edit: CellEdit, problems: Sequence[Problem]) -> None:
        """Report the mistakes in an edit, each at its own cell if it has one."""
        if len(problems) > _MOST_OF_AN_EDIT + 1:
            rest = problems[_MOST_OF_AN_EDIT:]
            more = f"this and {count(len(rest) - 1, 'later cell')} have a mistake too."
            problems = [*problems[:_MOST_OF_AN_EDIT], Problem(more, cell=rest[0].cell)]
        for problem in problems:
            cell = problem.cell or edit.spot.where or None
            reason = for_a_workbook(problem).at(self.after.file, cell=cell)
            self.mistakes.append((edit, reason))
            outcome = f"{edit.subject or 'this'} is not taken over"
            self.notes.told.append(Notice.of(reason.about(outcome), Weight.AMOUNT, _REFUSED))

    @contextmanager
    def editing(self, spot: Spot, subject: str = "") -> Iterator[CellEdit]:
        """An edit to fill in. A mistake within the block is reported at the edit's cell, and drops it."""
        edit = CellEdit(spot=spot, subject=subject, is_live=not self.record.is_source)
        try:
            yield edit
        except LciError as error:
            self.reject(edit, error.problems)
        else:
            if edit.changes or edit.fallbacks or edit.follow_up:
                self.edits.edits.append(edit)

    def cell(self, path: KeyPath, old: Spot, new: Spot, read: Callable[[str], Any]) -> None:
        """Take over one cell of text, if it has changed. Some stand twice, and then the later one wins."""
        if is_changed(old, new):
            with self.editing(new) as edit:
                value = edit.changes[path] = read(new.words())
                edit.unfollowed = new
                if path in self._set and self._set[path][1] != value:
                    self.refuse(self._set[path][0], f"{new.where} was changed too, and says otherwise.")
                self._set[path] = (new, value)

    def field(self, field: Field) -> None:
        self.cell(field.path, field.spot(self.before), field.spot(self.after), field.notation.read)

    def keyed(self, section: Section, path: KeyPath, old: Entry, new: Entry) -> None:
        """Take over a row's cells in the columns that have a key."""
        for column in section.keyed:
            self.cell((*path, column.key or ""), old[column], new[column], column.notation.read)

    def delete(self, table: Table, paths: Sequence[KeyPath]) -> None:
        for path in paths:
            with self.editing(table.title, "the deletion of a row") as edit:
                edit.changes[path] = REMOVE

    def tables(self, section: Section) -> tuple[Table, Table] | None:
        """A table as it was and as it is. One that is gone stays as it was, and a new one was empty."""
        old, new = self.before.section(section), self.after.section(section)
        if old and not new and self.after.sheet(section.sheet):
            self.notes.tell(
                Spot(),
                f"the table {section.title} on {section.sheet} is gone or has lost its headings. "
                "It stays as built.",
                Weight.AMOUNT,
            )
        return (old or Table(Spot(), [], []), new) if new else None


def is_changed(old: Spot, new: Spot) -> bool:
    """A cell that cannot be found, as in a deleted column, counts as unchanged."""
    if old.formula and new.formula:
        return content(old) != content(new)
    return bool(new.sheet) and not old.equals(new)


def kept_tail(old: Spot, whole: str | None, text: str) -> str:
    """An edited text with the end that its cell had no room for, where the mark of the cut still stands."""
    start, mark, end = text.rpartition(layout.CUT)
    if not (whole and mark and old.text.endswith(layout.CUT)):
        return text
    seen = old.text.removesuffix(layout.CUT)
    last = seen[-200:]  # the cell may have a unit before the text, and spaces for its line breaks
    at = whole.replace("\n", " ").rfind(last.replace("\n", " "), 0, len(seen))
    return start + whole[at + len(last) :] + end if at >= 0 else text


def _sheet(entry: tuple[str, Sequence[Sequence[Any]]]) -> Sheet:
    name, written = entry
    cells = (
        SheetCell(row, column, value, "text", formula)
        if isinstance(value, str)
        else SheetCell(row, column, float(value), "number", formula)
        for row, column, value, formula in written
    )
    return Sheet(name, {(cell.row, cell.column): cell for cell in cells})
