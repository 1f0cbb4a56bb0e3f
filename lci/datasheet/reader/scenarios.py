"""Edits on the Scenarios sheet."""

from __future__ import annotations

from collections.abc import Callable

from lci.datasheet import columns, layout
from lci.datasheet.labels import Table, View
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison, is_changed
from lci.datasheet.reader.changed_units import check_unit
from lci.datasheet.reader.renames import rename_scenario
from lci.datasheet.reader.rows import MatchedRows
from lci.drafts.edits import REMOVE
from lci.model import is_of_supplier
from lci.numerals import exact, is_number, with_unit
from lci.phrases import fold, key_of
from lci.workbooks.spots import Spot

Columns = dict[str, tuple[Spot, dict[str, Spot]]]  # by scenario: its heading, and its cell for each parameter


def _scenario_columns(view: View, table: Table) -> Columns:
    """The defaults, which follow Value as Built, and then the scenarios."""
    texts = [key_of(heading.text) for heading in table.headings]
    first = texts.index(key_of(columns.AS_BUILT.heading)) + 1
    names = [entry[columns.SUBJECT] for entry in table.entries]
    return {
        heading.text: (
            view.take(heading),
            {n.text: view.take(view.at(n.sheet, n.row, heading.column)) for n in names if n.text},
        )
        for heading in table.headings[first:]
    }


def read_scenarios(rows: MatchedRows) -> None:
    comparison, units = rows.comparison, rows.units()
    tables = comparison.tables(columns.SCENARIO_VALUES)
    if not (tables and tables[0].headings):
        return
    old, new = _scenario_columns(comparison.before, tables[0]), _scenario_columns(comparison.after, tables[1])
    base = next(iter(old))
    if next(iter(new), None) != base:
        comparison.notes.tell(tables[1].title, f"the column {base} is gone, so the scenarios stay as built.")
        return
    was_in, now_in = (
        {e.peek(columns.SUBJECT).text: e.peek(columns.SHOWN_UNITS) for e in t.entries} for t in tables
    )

    handle = comparison.record.handle
    of_suppliers = {name for name in now_in if is_of_supplier(name, handle)}
    units |= {name: now_in[name].text for name in of_suppliers}

    def unit_of(name: str) -> str | None:
        check_unit(was_in.get(name, Spot()), now_in[name], units.get(name))
        return units.get(name)

    _defaults(comparison, old.pop(base)[1], new.pop(base)[1], unit_of, of_suppliers)
    comparison.after.read.update(spot.place for name, spot in now_in.items() if spot.text == units.get(name))
    gone = [name for name in old if name not in new]
    order = comparison.edits.orders[("scenarios",)] = []
    for name, (heading, cells) in new.items():
        was = name if name in old else next((n for n in gone if old[n][0].column == heading.column), None)
        gone = [other for other in gone if other != was]
        written = dict(comparison.process.scenarios.get(was or "", {}))
        keys = {fold(key).removeprefix(f"{fold(handle)}."): key for key in written}
        path = ("scenarios", was or name)
        order.append(was or name)
        if was != name:
            with comparison.editing(heading) as edit:
                if was:
                    edit.follow_up = rename_scenario(was, name)
                else:
                    edit.changes[path] = {}
        before = old[was][1] if was else {}
        for parameter in [*(name for name in before if name not in cells), *cells]:
            spot, key = cells.get(parameter), keys.get(fold(parameter), parameter)
            has_new_unit = parameter in of_suppliers and units[parameter]
            if spot is None or has_new_unit or is_changed(before.get(parameter, Spot()), spot):
                with comparison.editing(spot or heading) as edit:
                    if spot and spot.cell and parameter in of_suppliers:  # as typed, so 15% stays that
                        text = spot.words()
                        edit.changes[*path, key] = with_unit(
                            text, units[parameter] if is_number(text) else None
                        )
                    elif spot and spot.cell:
                        edit.changes[*path, key] = _setting(
                            comparison, edit, spot, parameter, unit_of(parameter)
                        )
                    elif key in written:
                        edit.changes[*path, key] = REMOVE
    for name in gone:
        with comparison.editing(tables[1].title) as edit:
            edit.changes["scenarios", name] = REMOVE


def _setting(comparison: Comparison, edit: CellEdit, spot: Spot, name: str, unit: str | None) -> str:
    """A scenario's value. With its unit, it outlives a later change to the parameter's."""
    if (row := comparison.picked_row(name, spot)) or spot.stored is None:
        return row or spot.words()
    number = exact(edit.number(spot, unit))
    is_switch = name in comparison.process.parameters and comparison.process.parameters[name].choices
    return with_unit(number, unit) if comparison.process.check_units and not is_switch else number


def _defaults(
    comparison: Comparison,
    old: dict[str, Spot],
    new: dict[str, Spot],
    unit_of: Callable[[str], str | None],
    of_suppliers: set[str],
) -> None:
    """The flows follow these cells too. A Value typed on Data Summary is read later, and wins."""
    for name, spot in new.items():
        was = old.get(name, Spot())
        if name in of_suppliers:
            if spot.cell:
                comparison.refuse(spot, f"the default of {name} is its supplier's. Type it under a scenario.")
        elif was.formula:
            if comparison.has_formulas and not spot.formula:
                comparison.refuse(spot, f"{name} comes from its replicates or its table. Change it there.")
        elif name not in old:
            if spot.cell:
                comparison.refuse(
                    spot, f"the default of {name} is its Value on {layout.SUMMARY}. Type it there."
                )
        elif is_changed(was, spot):
            with comparison.editing(spot) as edit:
                unit, is_plain = unit_of(name), spot.stored is not None or not spot.text
                edit.changes["parameters", name, "value"] = comparison.picked_row(name, spot) or (
                    edit.number(spot, unit) if is_plain else spot.words()
                )
