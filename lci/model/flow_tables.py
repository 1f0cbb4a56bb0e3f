"""Flow tables: one entry under `inputs` or `outputs` that gives a flow for each row of a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

from lci.errors import DataError, Problem
from lci.formula import names, parse
from lci.model.flows import Flow
from lci.model.location import KeyPath
from lci.model.raw import RawProcess
from lci.model.rows import RowNumber, TableRow
from lci.model.table_text import TextTable, formula_name, header_of, place_row, read_table_at
from lci.notices import Notice, Weight
from lci.numerals import exact
from lci.phrases import fold, listing, quoted
from lci.plain_data import Data

if TYPE_CHECKING:
    from lci.tables import Cell, Column, Table

# The keys of a flow that a column can fill, and the roles of that column where they have other names.
ROW_KEYS = ("category", "kind", "cas", "id", "provider", "dqi", "source", "description")
ROLES = {"category": ("category", "compartment"), "description": ("description", "remark")}


def spell_out_flow_tables(raw: RawProcess) -> None:
    for side in ("inputs", "outputs"):
        entries = raw.data.get(side)
        if isinstance(entries, list | tuple) and any(map(_is_table, entries)):
            _spell_out(raw, side, entries)


def _is_table(entry: object) -> bool:
    return isinstance(entry, dict) and "table" in entry


def _spell_out(raw: RawProcess, side: str, entries: Sequence[Data]) -> None:
    flows: list[Data] = []
    places: list[range] = []  # where each entry's flows go
    first_cells: dict[int, Cell] = {}
    for index, entry in enumerate(entries):
        own = [entry]
        if _is_table(entry):
            with raw.reporting((side, index, "table"), f"the table under {side}"):
                table = read_table_at(raw, (side, index, "table"), entry["table"])
                own = _Table(raw, entry, table).flows()
                first_cells |= dict(enumerate(table.columns[0].cells, len(flows)))
        places.append(range(len(flows), len(flows) + len(own)))
        flows += own

    def move(path: KeyPath) -> list[KeyPath]:
        if len(path) > 1 and path[0] == side and isinstance(path[1], int):
            return [(side, place, *path[2:]) for place in places[path[1]]]
        return [path]

    raw.data[side] = flows
    raw.location = raw.location.moved(move)
    raw.damaged = {new for path in raw.damaged for new in move(path)}
    for place, cell in first_cells.items():
        for key in flows[place]:  # a row's mistakes are shown at the row
            raw.location.lines.pop((side, place, key), None)
            raw.location.cells.pop((side, place, key), None)
        place_row(raw, (side, place), cell)


class _Table:
    """A flow table's columns, by what each is for."""

    def __init__(self, raw: RawProcess, entry: Data, table: Table) -> None:
        for key in ("flow", "amount"):
            if key in entry:
                raise DataError(f"'{key}' comes from the table's rows. Remove it here.")
        self.entry = {key: value for key, value in entry.items() if key != "table"}
        self.names, *others = table.columns
        # A column of numbers that the formula uses is a name in it, whatever else its header could mean.
        own_names = {fold(name) for name in names(parse(str(entry.get("formula") or 0)))}
        own_names -= set(map(fold, raw.entries("parameters")))
        free = [c for c in others if fold(c.name) not in own_names or not any(x.is_numeric for x in c.cells)]
        roles = {key: table.with_role(*ROLES.get(key, [key]), among=free) for key in ROW_KEYS}
        self.keys = {key: column for key, column in roles.items() if column}
        self.units = table.with_role("unit", among=free)
        rest = [column for column in others if column not in (*self.keys.values(), self.units)]
        numeric = [column for column in rest if any(cell.is_numeric for cell in column.cells)]
        self.numbers = {formula_name(table, column): column for column in numeric}
        self.formula = self._formula()
        used = {fold(name) for name in names(parse(self.formula))}
        self.numbers = {name: column for name, column in self.numbers.items() if fold(name) in used}
        if not self.numbers and numeric:
            offered = listing(formula_name(table, column) for column in numeric)
            raise DataError(
                f"the formula uses none of the table's numbers. Its columns are called {offered}."
            )
        if idle := [quoted(column.header) for column in rest if column not in self.numbers.values()]:
            message = f"{listing(idle)} left out, as neither in the formula nor a key of a flow."
            raw.notices.append(Notice(message, Weight.LOSS, file=table.file))
        self._check_names(raw, table)

    def _formula(self) -> str:
        if isinstance(formula := self.entry.get("formula"), str):
            return formula
        if amount := next((name for name in self.numbers if fold(name) == "amount"), None):
            return amount
        example = next(iter(self.numbers), "factor")
        raise DataError(
            f"there is no formula. Add one such as {example} * reference, or head a column 'amount'."
        )

    def _check_names(self, raw: RawProcess, table: Table) -> None:
        parameters = {fold(name) for name in raw.entries("parameters")}
        for name, column in self.numbers.items():
            if fold(name) in parameters:
                header = table.headers[table.columns.index(column)]
                raise header.error(f"'{name}' is a column of this table and a parameter. Rename one.")
        bare = [quoted(column.header) for column in self.numbers.values() if column.unit is None]
        if self.units and len(bare) > 1:
            raise table.headers[table.columns.index(self.units)].error(
                f"this unit could be that of {listing(bare, 'or')}. Give all but one of them a unit in the "
                "header, such as [kg], or [1] for a pure number."
            )

    def flows(self) -> list[Data]:
        flows: list[Data] = []
        problems: list[Problem] = []
        for place in range(len(self.names.cells)):
            try:
                flows.append(self._flow(place))
            except DataError as error:
                problems += error.problems
        if problems:
            raise DataError(problems)
        return flows

    def _flow(self, place: int) -> Data:
        name = self.names.cells[place]
        if name.is_empty:
            raise name.error("the row names no flow. Write its name in the first cell.")
        unit = self.units.cells[place].text if self.units else None
        values = {key: self._number(column, place) for key, column in self.numbers.items()}
        row = TableRow(formula=self.formula, values=values)
        flow = {"flow": name.text, **self.entry, "formula": row.text(), "row": row}
        flow |= {
            key: column.cells[place].text for key, column in self.keys.items() if column.cells[place].text
        }
        is_amount = list(map(fold, values)) == [fold(self.formula)]
        if is_amount:
            flow.setdefault("unit", next(iter(values.values())).unit)
        elif unit and all(column.unit for column in self.numbers.values()):
            flow["unit"] = unit  # no number needs it, so it is the flow's
        return flow

    def _number(self, column: Column, place: int) -> RowNumber:
        unit = column.unit
        if unit is None and self.units:
            if (cell := self.units.cells[place]).is_empty:
                raise cell.error("the unit is missing. Write one, or 1 for a pure number.")
            unit = cell.text
        return RowNumber(value=column.cells[place].number(), unit=unit)


@dataclass(frozen=True)
class FlowTable:
    """Flows that follow one another and share a formula. `start` is the place of the first on its side."""

    start: int
    flows: tuple[Flow, ...]
    formula: str
    columns: tuple[str, ...]  # the names in the formula that the rows fill

    @property
    def row_keys(self) -> list[str]:
        """The keys in which the flows differ."""
        return [key for key in ROW_KEYS if len({getattr(flow, key) for flow in self.flows}) > 1]

    def rows(self) -> TextTable:
        numbers = [flow.row.values for flow in self.flows if flow.row]
        units = {name: {row[name].unit for row in numbers} for name in self.columns}
        mixed = next((name for name in self.columns if len(units[name]) > 1), None)
        headers = ["flow"]
        for name in self.columns:
            unit = numbers[0][name].unit or ("1" if mixed else None)
            headers.append(name if name == mixed else header_of(name, unit))
        rows = [[*headers, *(["unit"] if mixed else []), *self.row_keys]]
        for flow, row in zip(self.flows, numbers, strict=True):
            cells = [flow.flow, *(exact(row[name].value) for name in self.columns)]
            cells += [row[mixed].unit or "1"] if mixed else []
            rows.append([*cells, *(_cell(getattr(flow, key)) for key in self.row_keys)])
        return rows


def _cell(value: str | tuple[object, ...] | None) -> str:
    if isinstance(value, tuple):
        return "; ".join("n.a." if item is None else str(item) for item in value)
    return value or ""


def flow_tables(flows: Sequence[Flow]) -> Iterator[FlowTable]:
    """The tables among one side's flows. A flow that was edited on its own is no longer part of one."""
    start = 0
    for shape, group in groupby(flows, _shape):
        members = tuple(group)
        if shape and (row := members[0].row):
            yield FlowTable(start, members, row.formula, tuple(row.values))
        start += len(members)


def _shape(flow: Flow) -> object:
    """All that the flows of one table have in common."""
    if flow.row is None or flow.formula != flow.row.text():
        return None
    shared = [value for key, value in flow if key not in ("flow", "formula", "row", *ROW_KEYS)]
    return flow.row.formula, list(flow.row.values), shared
