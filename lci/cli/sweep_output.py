"""A sweep on the screen: a few scenarios side by side, or many with a row for each."""

from __future__ import annotations

import math
import sys
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from lci.analysis.axes import before
from lci.analysis.sweep_result import CHANGE, Column, SweepResult
from lci.analysis.sweeps import BASE_RUN, Sweep
from lci.cli.analysis_output import print_line
from lci.cli.common import notify, print_table, terminal_width
from lci.cli.text_table import TextColumn
from lci.notices import Notice, Weight
from lci.numerals import rounded, with_unit
from lci.units import without_basis

_MOST_SIDE_BY_SIDE = 8
_MOST_ROWS = 500  # printed in full; of more, the first and last few
_END_ROWS = 10


def print_sweep(plan: Sweep, rows: Sequence[int], changing: Collection[int], *, relative: bool) -> None:
    """The flows at `rows`. Those that are not among the `changing` are listed once, below the table."""
    is_cut = plan.size > _MOST_ROWS
    result = plan.run(np.r_[:_END_ROWS, plan.size - _END_ROWS : plan.size] if is_cut else slice(0, plan.size))
    shown = [row for row in rows if row in changing]
    print_line(plan.ready.title)
    for key, value in plan.fixed.items():
        print_line(f"{key} = {plan.ready.variables[key].step.show(value)}")
    print_line()
    if sys.stdout.isatty() and plan.base and plan.size <= _MOST_SIDE_BY_SIDE:
        _print_side_by_side(plan, result, plan.base, shown, relative=relative)
    else:
        _print_rows(plan, result, shown, relative=relative)
    constant = [result.result_column(row) for row in rows if row not in changing]
    _print_list("The same in every scenario", constant)
    if is_cut:
        message = f"{2 * _END_ROWS} of {plan.size:,} scenarios are shown. -o FILE or --json gives them all."
        notify([Notice(message, Weight.ADVICE)])


def _print_side_by_side(
    plan: Sweep, result: SweepResult, base: SweepResult, rows: Sequence[int], *, relative: bool
) -> None:
    """A column for each scenario. Below each amount stands its change from the base run."""
    table = []
    for own, at_base in zip(_inputs(plan, result), _inputs(plan, base), strict=True):
        if own.about["role"] != "scenario":
            table.append([own.header, *_cells(at_base), *_cells(own)])
    table.append([""] * (2 + len(result)))  # a gap above the results
    for row in rows:
        amounts, changes = result.result_column(row), result.result_column(row, base)
        in_base, *figures = _in_one_form([float(base.amounts[row]), *amounts.as_list()])
        cells = [_percent(change) for change in changes.as_list()]
        if not relative:
            cells = [f"{figure}\n{cell}" for figure, cell in zip(figures, cells, strict=True)]
        table.append([amounts.header, in_base, *cells])
    names = result.scenarios or [f"scenario {place + 1}" for place in range(len(result))]
    print_table(["", BASE_RUN, *names], table, right=range(1, 2 + len(names)), keys=2)


def _in_one_form(amounts: Sequence[float]) -> list[str]:
    """Amounts to compare: all with a power of ten, if one needs it."""
    texts = [rounded(amount) for amount in amounts]
    return [f"{amount:.3E}" for amount in amounts] if any("E" in text for text in texts) else texts


def _print_rows(plan: Sweep, result: SweepResult, rows: Sequence[int], *, relative: bool) -> None:
    """A row for each scenario. On a terminal the base run is the first; for a program it stands apart."""
    inputs = _inputs(plan, result)
    columns = [*inputs, *(result.result_column(row, plan.base if relative else None) for row in rows)]
    at_base = [*_inputs(plan, plan.base), *map(plan.base.result_column, rows)] if plan.base else []
    if sys.stdout.isatty() and result.scenarios is None:
        places = [*range(_END_ROWS), *range(plan.size - _END_ROWS, plan.size)]
        numbers = [f"{place + 1:,}" for place in (places if plan.size > _MOST_ROWS else range(plan.size))]
        columns.insert(0, Column("scenario", None, numbers, {"role": "scenario"}))
        at_base = at_base and [replace(columns[0], values=[BASE_RUN]), *at_base]
    base_on_top = sys.stdout.isatty() and bool(at_base) and not relative
    texts = []
    for place, column in enumerate(columns):
        cells = _cells(column)
        if plan.size > _MOST_ROWS:
            cells.insert(_END_ROWS, "…")
        if base_on_top:
            cells[:0] = _cells(at_base[place])
        texts.append(TextColumn(column.header, cells, holds_numbers=not isinstance(column.values, list)))
    # The inputs are repeated in every table that the window calls for, unless they would crowd it.
    repeated = len(columns) - len(rows)
    if sum(text.least_width + 3 for text in texts[:repeated]) > 0.6 * terminal_width():
        repeated = 1
    print_table(
        [text.header for text in texts],
        zip(*(text.cells for text in texts), strict=True),
        right=[place for place, text in enumerate(texts) if text.holds_numbers],
        keys=repeated,
    )
    if not base_on_top:
        _print_list("In the base run", [column for column in at_base if not column.names_rows])


def _print_list(heading: str, columns: Sequence[Column]) -> None:
    if columns:
        print_line()
        print_line(heading)
    for column in columns:
        print_line(f"  {with_unit(_cells(column)[0], column.unit)}  {column.name}")


def _inputs(plan: Sweep, result: SweepResult) -> list[Column]:
    """The names and what is varied. A parameter that was given in another unit is shown in both."""
    units = {key: axis.unit for axis in plan.axes for key in axis.columns}
    columns = []
    for column in result.input_columns():
        if column.about["role"] == "parameter" and column.name in plan.fixed:
            continue
        unit = units.get(column.name)
        if unit and without_basis(unit) != without_basis(column.unit or ""):
            conversion = plan.ready.variables[column.name].conversion(unit)
            columns.append(replace(column, unit=unit, values=before(conversion, np.asarray(column.values))))
        columns.append(column)
    return columns


def _cells(column: Column) -> list[str]:
    if isinstance(column.values, list):
        return list(map(str, column.values))
    if column.unit == CHANGE:
        return [_percent(value).removesuffix("%") for value in column.as_list()]
    return [f"{value:.6E}" if column.is_result else rounded(value, 7) for value in column.as_list()]


def _percent(change: float) -> str:
    if math.isnan(change):
        return "–"
    return f"{'+' if change > 0 else ''}{rounded(change)}%"
