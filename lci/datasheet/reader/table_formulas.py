"""Excel formulas in switch tables and flow tables.

A process's tables hold numbers only. So a cell that follows an input becomes a parameter, and its column of
the switch table, or its row of the flow table, becomes a formula with that parameter in it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lci.datasheet.reader.amounts import Amounts
from lci.datasheet.reader.cell_edits import CellEdit
from lci.formula import LCI, Name, Node, Number, Quantity, call, parse, substitute, to_text
from lci.model import KeyPath
from lci.model.rows import TableRow
from lci.phrases import fold
from lci.workbooks.spots import Spot


@dataclass(frozen=True)
class SwitchColumn:
    name: str
    switch: str
    unit: str | None
    values: Sequence[float]
    cells: Sequence[Spot]


@dataclass(frozen=True)
class FlowRow:
    path: KeyPath
    row: TableRow
    cells: Mapping[str, Spot]  # by column


@dataclass
class TableFormulas:
    """The parts of one table that hold formulas. `edit` takes the table over with their stored values."""

    edit: CellEdit
    columns: list[SwitchColumn] = field(default_factory=list)
    rows: list[FlowRow] = field(default_factory=list)


def follow_formulas(tables: Sequence[TableFormulas], amounts: Amounts) -> None:
    """Call this once the parameters are read. What was typed over on Data Summary still wins."""
    edits = amounts.comparison.edits.edits
    for table in tables:
        start = len(edits)
        for column in table.columns:
            _follow_column(column, amounts)
        for row in table.rows:
            _follow_row(row, amounts)
        own, edits[start:] = edits[start:], []
        if own:
            after = edits.index(table.edit) + 1
            edits[after:after] = own


def _follow_column(column: SwitchColumn, amounts: Amounts) -> None:
    if not (first := next((spot for spot in column.cells if spot.formula), None)):
        return
    with amounts.comparison.editing(first, "this formula, but for its stored value,") as edit:
        cells = zip(column.cells, column.values, strict=True)
        options = [_option(spot, value, column.unit, amounts) for spot, value in cells]
        if any(isinstance(option, Name) for option in options):
            formula = to_text(call("choose", Name(column.switch), *options), LCI)
            path = ("parameters", column.name)
            edit.changes = {(*path, "formula"): formula, (*path, "lookup"): None}


def _follow_row(flow: FlowRow, amounts: Amounts) -> None:
    if not (first := next((spot for spot in flow.cells.values() if spot.formula), None)):
        return
    with amounts.comparison.editing(first, "this formula, but for its stored value,") as edit:
        options = {
            fold(name): _option(flow.cells[name], number.value, number.unit, amounts)
            for name, number in flow.row.values.items()
        }
        if any(isinstance(option, Name) for option in options.values()):
            tree = substitute(parse(flow.row.formula), lambda name: options.get(fold(name), Name(name)))
            edit.changes = {(*flow.path, "formula"): to_text(tree, LCI), (*flow.path, "row"): None}


def _option(spot: Spot, value: float, unit: str | None, amounts: Amounts) -> Node:
    """A cell's parameter, or else its number."""
    parameter = amounts.parameter_for(spot, unit) if spot.formula else None
    return parameter or (Quantity(value, unit) if unit else Number(value))
