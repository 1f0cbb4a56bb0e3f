"""Edits to the plain lists: constraints, open points and the process's own units."""

from __future__ import annotations

from collections.abc import Callable

from lci.datasheet import columns
from lci.datasheet.labels import Entry
from lci.datasheet.reader.changed_cells import Comparison, is_changed
from lci.datasheet.reader.pairs import paired, same_in
from lci.workbooks.spots import Spot


def read_constraints(comparison: Comparison) -> None:
    def constraint(entry: Entry) -> object:
        condition = entry[columns.CONDITION].words()
        return {"require": condition, "message": entry[columns.MESSAGE].words()}

    _read_list(comparison, columns.CONSTRAINTS, "constraints", constraint)


def read_open_points(comparison: Comparison) -> None:
    _read_list(comparison, columns.OPEN_POINTS, "open_points", lambda entry: entry[columns.POINT].words())


def _read_list(
    comparison: Comparison, section: columns.Section, key: str, item: Callable[[Entry], object]
) -> None:
    if not (tables := comparison.tables(section)):
        return
    first, *others = headings = [column for column in section.columns if column.typed]
    old, new = ([entry for entry in table.entries if entry[first].cell] for table in tables)
    matches = paired(old, new, first, same_in(*others))
    order = comparison.edits.orders[(key,)] = []
    for index, entry in zip(matches, new, strict=True):
        was = Entry() if index is None else old[index]
        order.append(entry[first].where if index is None else index)
        if changed := [entry[heading] for heading in headings if is_changed(was[heading], entry[heading])]:
            with comparison.editing(changed[0]) as edit:
                edit.changes[key, order[-1]] = item(entry)
    comparison.delete(tables[1], [(key, index) for index in range(len(old)) if index not in matches])


def read_own_units(comparison: Comparison) -> None:
    if not (tables := comparison.tables(columns.OWN_UNITS)):
        return
    old, new = (
        {e[columns.UNIT].text: e[columns.DEFINITION] for e in table.entries if e[columns.UNIT].text}
        for table in tables
    )
    for name, spot in new.items():
        comparison.cell(("units", name), old.get(name, Spot()), spot, str)
    comparison.delete(tables[1], [("units", name) for name in old if name not in new])
