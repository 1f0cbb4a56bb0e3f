"""Edits to replicates and distributions."""

from __future__ import annotations

from collections.abc import Callable

from lci.datasheet import columns
from lci.datasheet.columns import DISTRIBUTION, OWNER, SHOWN_UNITS, SIDE
from lci.datasheet.labels import Entry, Table, View
from lci.datasheet.notations import SPREAD
from lci.datasheet.reader.changed_units import check_unit
from lci.datasheet.reader.pairs import paired, same_in
from lci.datasheet.reader.rows import MatchedRows
from lci.phrases import fold
from lci.plain_data import Data
from lci.workbooks.spots import Spot


def read_replicates(rows: MatchedRows) -> None:
    comparison = rows.comparison
    if not (tables := comparison.tables(columns.REPLICATES)):
        return
    views, units = (comparison.before, comparison.after), rows.units()
    before, after = map(_series, views, tables)
    for heading, new in after.items():
        name, old = rows.parameter(heading), before.get(heading, [])
        if len(old) == len(new) and all(map(Spot.equals, old, new)):
            continue
        with comparison.editing(tables[1].title, f"the change to the replicates of {name}") as edit:
            edit.gives = [name]
            rows.supplied.add(fold(name))
            was_in, now_in = (_unit_of_replicates(view, heading) for view in views)
            check_unit(was_in, now_in, units.get(name))
            values = []
            for spot in new:
                edit.spot = spot
                values.append(edit.number(spot, units.get(name)))
            edit.spot = next((n for o, n in zip(old, new, strict=False) if not o.equals(n)), edit.spot)
            declared, path = comparison.process.parameters.get(name), ("parameters", name)
            if declared is None:
                edit.changes[path] = {"measured": {"values": values}}
            elif declared.measured is None:
                edit.changes = {(*path, "value"): None, (*path, "measured"): {"values": values}}
            else:
                edit.follow_up = _measuring(name, values)
                if table := declared.measured.table:
                    edit.notes.append(f"{name} now holds its replicates itself, as they differ from {table}.")


def _series(view: View, table: Table) -> dict[str, list[Spot]]:
    """The filled cells under each parameter's heading."""
    numbers = [entry[columns.REPLICATE].row for entry in table.entries]
    series = {}
    for heading in map(view.take, table.headings[1:]):
        spots = (view.at(heading.sheet, row, heading.column) for row in numbers)
        series[heading.text] = [view.take(spot) for spot in spots if spot.cell]
    return series


def _unit_of_replicates(view: View, name: str) -> Spot:
    table = view.section(columns.MEASURED)
    rows = (
        entry
        for entry in (table.entries if table else ())
        if entry.peek(columns.SUBJECT).text == columns.SHOWN_UNITS.heading
    )
    return next(rows, Entry()).peek(name)


def _measuring(name: str, values: list[float]) -> Callable[[Data], None]:
    def follow_up(data: Data) -> None:
        parameter = data["parameters"].get(name, {})
        if parameter.get("measured"):  # unless it was typed over
            parameter["measured"] = {"values": values}

    return follow_up


def read_distributions(rows: MatchedRows) -> None:
    comparison = rows.comparison
    if not (tables := comparison.tables(columns.UNCERTAINTY)):
        return
    process = comparison.process
    paths = [("parameters", name) for name, parameter in process.parameters.items() if parameter.uncertainty]
    built = [*paths, *(path for path, _, flow in process.flows() if flow.uncertainty)]
    units = {row.path: row.unit for row in (*rows.parameters, *rows.flows)}
    old, new = ([entry for entry in table.entries if entry[OWNER].cell] for table in tables)
    matches = paired(old, new, OWNER, same_in(SIDE, DISTRIBUTION))
    comparison.delete(tables[1], [(*built[i], "uncertainty") for i in range(len(old)) if i not in matches])
    for index, entry in zip(matches, new, strict=True):
        was, side, spread = Entry() if index is None else old[index], entry[SIDE], entry[DISTRIBUTION]
        units_shown = was[SHOWN_UNITS], entry[SHOWN_UNITS]
        with comparison.editing(spread):
            path = rows.find(fold(side.text), entry[OWNER].text).path if index is None else built[index]
            check_unit(*units_shown, units.get(path))
            comparison.cell((*path, "uncertainty"), was[DISTRIBUTION], spread, SPREAD.read)
