"""Edits on the System sheet. A table that differs from the one that was written is read anew."""

from __future__ import annotations

from lci.datasheet import columns, fields
from lci.datasheet.labels import Table
from lci.datasheet.reader.changed_cells import Comparison
from lci.errors import DataError
from lci.phrases import fold, quoted
from lci.plain_data import Data, filled
from lci.workbooks.spots import Spot


def read_system(comparison: Comparison) -> None:
    comparison.field(fields.SUPPLIERS_METHOD)
    for section in (columns.LIBRARIES, columns.PROVIDERS, columns.STAGES):
        if not (tables := comparison.tables(section)):
            continue
        key, (old, new) = section.title.lower(), (_rows(table, section) for table in tables)
        comparison.edited_cells["system", key] = tables[1].title.where
        entries: Data = {}
        for first, second in new:
            with comparison.editing(first, "this row"):
                name = _add(entries, section, first.words(), second.words())
                place = len(entries) - 1 if section is columns.LIBRARIES else name
                comparison.edited_cells["system", key, place] = first.where
        if [spot.text for row in old for spot in row] != [spot.text for row in new for spot in row]:
            with comparison.editing(tables[1].title, "this table") as edit:
                edit.changes["system", key] = list(entries) if section is columns.LIBRARIES else entries
                edit.follow_up = _without_empty_block


def _rows(table: Table, section: columns.Section) -> list[tuple[Spot, Spot]]:
    rows = ((entry[section.known_by], entry[columns.PROCESS]) for entry in table.entries)
    return [row for row in rows if row[0].text or row[1].text]


def _add(entries: Data, section: columns.Section, name: str, process: str) -> str:
    """Put a row into its table's entries. Returns its name as the first such row has it."""
    if not name:
        raise DataError(f"{quoted(process)} has no {section.known_by} beside it. Type one in every row.")
    name = next((other for other in entries if fold(other) == fold(name)), name)
    if section is not columns.PROVIDERS:
        entries.setdefault(name, []).extend(filter(None, [process]))
    elif not process:
        raise DataError(f"{quoted(name)} has no {columns.PROCESS} beside it. Type the one that makes it.")
    elif entries.setdefault(name, process) != process:
        raise DataError(f"{quoted(name)} comes from {quoted(entries[name])} already. Keep one row.")
    return name


def _without_empty_block(data: Data) -> None:
    data["system"] = filled(data["system"] or {}) or None
