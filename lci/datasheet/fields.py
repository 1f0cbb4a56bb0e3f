"""The labelled cells of a data sheet, each with the key of a process file that it holds.

The writer shows every `Field`, and the reader takes over an edit to any. NETL's sheets have the same labels.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any, get_args

from lci.datasheet import layout
from lci.datasheet.labels import Entry, View
from lci.datasheet.notations import (
    CONTACT,
    DATE,
    ITEMS,
    REQUIRED,
    REVISION,
    SCORES,
    TEXT,
    Notation,
    listed,
    one_of,
    ticked,
)
from lci.model import (
    PROCESS_TYPES,
    SCOPES,
    TICK_BOXES,
    KeyPath,
    Process,
    scope_label,
    type_label,
)
from lci.model.allocation import Method
from lci.phrases import fold, key_of
from lci.workbooks.spots import Spot


@dataclass(frozen=True)
class Field:
    """A label, and the cell beside it. One without a `key`, which is dotted, is only shown."""

    sheet: str
    label: str
    key: str = ""
    notation: Notation = TEXT

    @property
    def path(self) -> KeyPath:
        return tuple(self.key.split("."))

    def value(self, process: Process) -> Any:
        return reduce(getattr, self.key.split("."), process)

    def text(self, process: Process) -> str | None:
        return self.notation.show(self.value(process))

    def spot(self, view: View) -> Spot:
        return view.beside(self.sheet, self.label, 2 if self.sheet == layout.SUMMARY else 1)


def _meta(label: str, key: str, notation: Notation = TEXT) -> Field:
    return Field(layout.SUMMARY, label, f"metadata.{key}", notation)


def _tick_boxes(key: str) -> Field:
    label, boxes = TICK_BOXES[key]
    return _meta(label, key, ticked(boxes))


TITLE = Field(layout.INFO, "Process Name", "name", REQUIRED)
DESCRIPTION = Field(layout.INFO, "Process Description")
UUID = Field(layout.INFO, "UUID", "id")
IDENTITY = (Field(layout.INFO, "Version", "version"), Field(layout.INFO, "Category", "category"), UUID)

# On Info, these have their text below the label, in as many rows as it takes.
POINT_OF_CONTACT = Field(layout.INFO, "Point of Contact", "control.contact", CONTACT)
REVISIONS = Field(layout.INFO, "Revision History", "control.revisions", REVISION)
CITATION = Field(layout.INFO, "How to Cite This Document", "control.citation")
CONTROL = (
    Field(layout.INFO, "Date Created", "control.created", DATE),
    POINT_OF_CONTACT,
    REVISIONS,
    CITATION,
    Field(layout.INFO, "Additional Notes", "control.notes"),
)

PROCESS_NAME = Field(layout.SUMMARY, "Process Name", "name", REQUIRED)
BRIEF = Field(layout.SUMMARY, "Brief Description")
PROCESS_DQI = _meta("DQI", "dqi", SCORES)
ALLOCATION_APPLIED = Field(layout.SUMMARY, "Allocation Applied")
META_DATA = (  # in the rows where NETL has them
    _meta("Geographical Coverage", "geography"),
    _meta("Region", "region"),
    _meta("Year Data Best Represents", "year"),
    _meta("Process Type", "process_type", one_of(PROCESS_TYPES, type_label)),
    _meta("Process Scope", "scope", one_of(SCOPES, scope_label)),
    ALLOCATION_APPLIED,
    _meta("Completeness", "completeness"),
    _tick_boxes("aggregated"),
)
RELEASES = tuple(_tick_boxes(key) for key in TICK_BOXES if key != "aggregated")  # below those, if ticked

_METHOD = Notation(
    lambda text: None if fold(text) in ("", "none") else fold(text),
    lambda name: name or "none",
    ("none", *get_args(Method)),
)
METHOD = Field(layout.ALLOCATION, "Method", "allocation.method", _METHOD)
SUPPLIERS_METHOD = Field(
    layout.SYSTEM, "Allocation in suppliers that name no method", "system.allocation", _METHOD
)
ALLOCATION_NOTE = Field(layout.ALLOCATION, "Description", "allocation.description")
INPUTS_VALID = Field(layout.CHECKS, "Parameters and constraints are met")  # every flow waits for it

# Above a flow table. Their keys are those of its entry, but for the side.
OF_A_FLOW_TABLE = (
    Field(layout.FLOW_SHEET, "Side", "side", listed("input", "output")),
    Field(layout.FLOW_SHEET, "Formula", "formula"),
    Field(layout.FLOW_SHEET, "Units", "unit"),
    Field(layout.FLOW_SHEET, "Type", "kind", listed("product", "waste", "elementary")),
)

SINGLE = tuple(f for f in (TITLE, PROCESS_NAME, *IDENTITY, PROCESS_DQI, *META_DATA, *RELEASES) if f.key)


def single_cells(view: View) -> Iterator[tuple[KeyPath, Spot, Callable[[str], Any]]]:
    """For each field that NETL's sheets have too: its place in a process file, its cell and its reading."""
    for field in SINGLE:
        yield field.path, field.spot(view), field.notation.read


def reference_cells(view: View) -> tuple[Spot, Spot, Spot]:
    """Amount, unit and name in the line `1 kg of Coal`."""
    for row in view.rows(layout.SUMMARY)[:12]:
        for cell in row:
            if cell.text == "of" and cell.column > 2:
                # Columns may have been inserted between them.
                left = [c.column for c in row if c.column < cell.column and key_of(c.text) != "referenceflow"]
                right = [c.column for c in row if 0 < c.column - cell.column < 5 and c.text != "DQI"]
                columns = left[-2:] if len(left) > 1 else [cell.column - 2, cell.column - 1]
                columns += right[:1] or [cell.column + 1]
                amount, unit, name = (view.at(layout.SUMMARY, cell.row, column) for column in columns)
                return view.take(amount), view.take(unit), view.take(name)
    return Spot(), Spot(), Spot()


def source_cells(entry: Entry) -> Iterator[tuple[str, list[Spot], Callable[[], Any]]]:
    """A source's keys, each with its cells and a function that reads them."""
    for heading, key in layout.SOURCE_FIELDS.items():
        if key and heading in entry:
            spot, read = entry[heading], (DATE if key == "accessed" else TEXT).read
            yield key, [spot], lambda spot=spot, read=read: read(spot.words())  # type: ignore[misc]
    authors = [entry["FirstAuthor"], entry["AdditionalAuthors"]]
    yield "authors", authors, lambda: [*filter(None, [authors[0].words()]), *ITEMS.read(authors[1].words())]
