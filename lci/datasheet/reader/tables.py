"""Edits to switch tables and flow tables, each of which has a sheet of its own.

A changed sheet is read twice as a process file's table would be: as written, and as it is. What differs
between the two is the edit, so edits to the same parameters and flows on Data Summary still hold.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TypeVar

from lci.datasheet.reader.amounts import Amounts
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_units import rescale
from lci.datasheet.reader.renames import rename_parameter
from lci.datasheet.reader.rows import MatchedRows
from lci.datasheet.reader.table_formulas import FlowRow, SwitchColumn, TableFormulas
from lci.datasheet.reader.table_sheets import TableSheet, earlier_sheet, table_sheets
from lci.drafts.edits import REMOVE
from lci.errors import DataError, Problem
from lci.model import Flow, KeyPath, Location, Parameter, Process, choice_name, read_data
from lci.model.flow_tables import flow_tables
from lci.numerals import is_number, parse_number
from lci.phrases import fold, key_of
from lci.plain_data import Data
from lci.tables import Cell, Table
from lci.tables.table import from_rows
from lci.workbooks.spots import Spot

_OF_ONE_FLOW = {"flow", "formula", "row", "id", "cas", "provider", "origin", "published"}
_Read = TypeVar("_Read")
_MOST_HELD_BACK = 20  # rounds of leaving out cells with a mistake


def read_tables(rows: MatchedRows, amounts: Amounts) -> list[TableFormulas]:
    """Notes the edits, and returns the Excel formulas in the tables, whose stored values those have."""
    comparison = rows.comparison
    old, new = list(table_sheets(comparison.before)), list(table_sheets(comparison.after))
    built = chain.from_iterable(
        ([(side, table.start + n) for n in range(len(table.flows))] for table in flow_tables(flows))
        for side, flows in (("inputs", comparison.process.inputs), ("outputs", comparison.process.outputs))
    )
    paths: dict[str, list[KeyPath]] = {
        sheet.title.sheet: [*next(built)] for sheet in old if sheet.rows and not sheet.is_switch
    }
    formulas: list[TableFormulas] = []
    for sheet in new:
        for spot in chain(*sheet.rows[1:]):
            if spot.stored is not None and not spot.formula:
                amounts.fix(spot)
        was = earlier_sheet(sheet, old, new)
        comparison.table_sheets[sheet.title.sheet] = was.title.sheet if was else None
        old = [other for other in old if other is not was]
        if (was.texts() == sheet.texts()) if was and was.rows else not sheet.rows:
            continue
        with comparison.editing(sheet.title, "the table") as edit:
            table_formulas = TableFormulas(edit)
            if sheet.is_switch:
                _SwitchEdit(rows, table_formulas).read(was if was and was.rows else None, sheet)
            else:
                _FlowEdit(rows, table_formulas).read(
                    was, sheet, paths.get(was.title.sheet, []) if was else []
                )
            known = {spot.text for spot in was.spots} if was else set()
            edit.unfollowed = next((s for s in sheet.spots if s.stored is None and s.text not in known), None)
            formulas.append(table_formulas)
    return formulas


class _TableEdit:
    def __init__(self, rows: MatchedRows, formulas: TableFormulas) -> None:
        self.rows = rows
        self.comparison = rows.comparison
        self.formulas = formulas
        self.edit = formulas.edit

    def without_mistakes(
        self, was: TableSheet | None, sheet: TableSheet, read: Callable[[TableSheet], _Read]
    ) -> tuple[TableSheet, _Read]:
        """Reports the cells that have a mistake. Returns the table without them, and what `read` gives."""
        for _ in range(0 if self.comparison.is_strict else _MOST_HELD_BACK):
            try:
                return sheet, read(sheet)
            except DataError as error:
                for problem in error.problems:
                    if (rest := sheet.held_back(problem.cell or self.edit.spot.where, was)) is None:
                        raise
                    subject = "this cell" if len(rest.rows) == len(sheet.rows) else "this row"
                    self.comparison.reject(CellEdit(spot=self.edit.spot, subject=subject), [problem])
                    sheet = rest
        return sheet, read(sheet)

    def place(self, sheet: TableSheet, name: str) -> int:
        """Which column formulas call `name`."""
        known = [key_of(self.rows.parameter(own)) for own in self.names(sheet)]
        if (key := key_of(self.rows.parameter(name))) not in known:
            raise DataError(f"the column {name} holds formulas. Head it {name}, with its unit in [ ].")
        return known.index(key)

    def table(self, sheet: TableSheet) -> Table:
        """Its cells have the sheet's name as their file, which `spelt_out` turns into their address."""
        cells = []
        for row in sheet.rows:
            for spot in row:
                self.edit.spot = spot
                spot.words()
            cells.append([_cell(spot) for spot in row])
        self.edit.spot = sheet.rows[0][0]
        try:
            return from_rows(sheet.title.sheet, cells, ())
        except DataError as error:
            raise _on(sheet, error) from None

    def names(self, sheet: TableSheet) -> list[str]:
        """The headings without their units, as formulas call them."""
        return [self.rows.named(re.split(r"[\[(]", spot.text)[0]) for spot in sheet.rows[0]]

    def spelt_out(self, sheet: TableSheet, data: Data) -> Process:
        """A process of nothing but this table."""
        so_far = self.comparison.edits.so_far()
        context = {key: so_far[key] for key in ("name", "units", "check_units")}
        context["reference"] = {"flow": "?", "unit": "kg"}
        process = read_data(context | data, Location(Path(sheet.title.sheet)))
        if process.location.problems:
            raise _on(sheet, DataError(map(_without_label, process.location.problems)))
        self.edit.notes += [notice.problem.message for notice in process.location.notices]
        return process

    def change(self, path: KeyPath, old: Parameter | Flow, new: Parameter | Flow) -> Data:
        """Add the keys that differ to the edit, and return them."""
        was, now = (changes.model_dump(mode="json") for changes in (old, new))
        changes = {key: value for key, value in now.items() if value != was[key]}
        self.edit.changes |= {(*path, key): value for key, value in changes.items()}
        return changes


def _cell(spot: Spot) -> Cell:
    is_stored = bool(spot.cell and isinstance(spot.cell.value, float))
    return Cell(spot.text, spot.sheet, spot.row, spot.column, "." if is_stored else None)


def _without_label(problem: Problem) -> Problem:
    """A flow table is "the table under outputs" only in a process file."""
    is_flow_table = problem.path[:1] != ("parameters",) and problem.path[2:] == ("table",)
    return replace(problem, subjects=problem.subjects[1:]) if is_flow_table else problem


def _on(sheet: TableSheet, error: DataError) -> DataError:
    return DataError(
        replace(problem, file=None, cell=problem.cell and f"{sheet.title.sheet}!{problem.cell}")
        for problem in error.problems
    )


class _SwitchEdit(_TableEdit):
    def read(self, was: TableSheet | None, sheet: TableSheet) -> None:
        old = self._parameters(was) if was else {}
        self.edit.notes.clear()
        new: dict[str, Parameter] = {}
        if sheet.rows:
            sheet, new = self.without_mistakes(was, sheet, self._parameters)
        declared, edit = self.comparison.process.parameters, self.edit
        for name, parameter in new.items():
            path = ("parameters", name)
            if name in old:
                changes = self.change(path, old[name], parameter)
                rescale(self.comparison, edit, path, declared[name], changes)
            elif name in declared:  # a parameter that moves into the table
                edit.changes |= {
                    (*path, key): None for key in ("value", "formula", "measured", "uncertainty")
                }
                keys = {"choices", "notes", "value"} if parameter.choices else {"lookup", "unit"}
                edit.changes |= {(*path, k): v for k, v in parameter.model_dump(include=keys).items()}
            else:
                edit.changes[path] = parameter.model_dump(mode="json")
            if name in old and list(parameter.choices) != list(old[name].choices):
                self._keep_choices(name, parameter)
            if parameter.lookup and any(spot.formula for spot in sheet.spots):
                place, switch = self.place(sheet, name), self.rows.parameter(parameter.lookup.switch)
                cells = [row[place] for row in sheet.rows[1:]]
                self.formulas.columns.append(
                    SwitchColumn(name, switch, parameter.unit, parameter.lookup.values, cells)
                )
        gone = [name for name in old if name not in new]
        edit.changes |= {("parameters", name): REMOVE for name in gone}

        def follow_up(data: Data) -> None:
            for name in gone:
                rename_parameter(name, None)(data)

        edit.follow_up = follow_up

    def _parameters(self, sheet: TableSheet) -> dict[str, Parameter]:
        """The switch and its columns, by the names that edits know them by."""
        heading, first = sheet.rows[0][0], sheet.rows[1][0]
        if not heading.text or is_number(sheet.rows[0][-1].text):
            self.edit.spot = heading
            raise DataError("the table has no headings. Start with the switch's name, such as burner.")
        switch = self.rows.parameter(self.rows.named(heading.text))
        self.edit.gives = self.names(sheet)
        self.rows.supplied.update(map(fold, self.edit.gives))  # also if the table has a mistake
        entry = {"table": self.table(sheet), "value": first.text}
        process = self.spelt_out(sheet, {"parameters": {switch: entry}}).parameters
        return {self.rows.parameter(name): parameter for name, parameter in process.items()}

    def _keep_choices(self, name: str, switch: Parameter) -> None:
        """After rows have moved, the chosen row and those of the scenarios are still the same ones."""
        process = self.comparison.process
        built = process.parameters[name]
        assert built.value is not None

        def same(choice: str) -> str:
            number = built.choices.get(choice) or (parse_number(choice) if is_number(choice) else 0)
            known = choice_name(built.choices, number) or choice
            is_renamed = known not in switch.choices and len(built.choices) == len(switch.choices)
            heir = choice_name(switch.choices, number) if is_renamed else None
            return heir if heir and heir not in built.choices else known

        self.edit.changes["parameters", name, "value"] = same(choice_name(built.choices, built.value) or "")
        for scenario, values in process.scenarios.items():
            for key in (key for key in values if fold(key) == fold(name)):
                self.edit.fallbacks["scenarios", scenario, key] = same(values[key])


class _FlowEdit(_TableEdit):
    def read(self, was: TableSheet | None, sheet: TableSheet, paths: list[KeyPath]) -> None:
        """`paths` are those of the flows that the sheet held when it was written."""
        side, common = self._side(sheet), self._common(paths)
        old = self._flows(was, common) if was and was.rows else ()
        self.edit.notes.clear()
        new: tuple[Flow, ...] = ()
        if sheet.rows:
            sheet, new = self.without_mistakes(was, sheet, lambda table: self._flows(table, common))
        left = dict(zip(paths, old, strict=True))
        order = self.comparison.edits.orders[(side,)]
        place = len(order)
        for flow, row in zip(new, sheet.rows[1:], strict=True):
            path = next(
                (p for p, other in left.items() if p[0] == side and _label(other) == _label(flow)), None
            )
            if path:
                self.change(path, left.pop(path), flow)
            else:
                path = (side, row[0].where)
                self.edit.changes[path] = flow.model_dump(mode="json")
                order.insert(place, path[1])
            place = order.index(path[1]) + 1 if path[1] in order else place
            self.comparison.cells[path] = row[0].where
            if flow.row and any(spot.formula for spot in row):
                cells = {name: row[self.place(sheet, name)] for name in flow.row.values}
                self.formulas.rows.append(FlowRow(path, flow.row, cells))
        self.edit.changes |= dict.fromkeys(left, REMOVE)
        if formula := sheet.settings.get("formula"):
            self.edit.spot = formula

    def _side(self, sheet: TableSheet) -> str:
        self.edit.spot = spot = sheet.settings.get("side", sheet.title)
        side = fold(spot.words()).removesuffix("s")
        if side not in ("input", "output"):
            raise DataError("the side is missing. Write input or output beside Side.")
        return f"{side}s"

    def _common(self, paths: list[KeyPath]) -> Data:
        """What the table's flows shared beyond its sheet, and a new row will have too."""
        built = {path: flow for path, _, flow in self.comparison.process.flows()}
        if not paths:
            return {}
        first, *others = (built[path].model_dump(mode="json", exclude_defaults=True) for path in paths)
        shared = (key for key in first if all(other.get(key) == first[key] for other in others))
        return {key: first[key] for key in shared if key not in _OF_ONE_FLOW}

    def _flows(self, sheet: TableSheet, common: Data) -> tuple[Flow, ...]:
        entry = dict(common)
        self.names(sheet)  # which the formula may have with their spaces
        for key in ("formula", "unit", "kind"):
            self.edit.spot = spot = sheet.settings.get(key, Spot())
            entry.pop(key, None)
            if text := spot.words().removeprefix("="):
                entry[key] = fold(text) if key == "kind" else self.rows.with_names(text)
        entry["table"] = self.table(sheet)
        self.edit.spot = sheet.settings.get("formula", sheet.title)
        parameters = {row.name: {"value": 1} for row in self.rows.parameters}
        return self.spelt_out(sheet, {"parameters": parameters, "outputs": [entry]}).outputs


def _label(flow: Flow) -> tuple[str, str]:
    return flow.name, fold(flow.folder or "")
