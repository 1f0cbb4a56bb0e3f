"""A table of scenarios: one a row, or one a column as NETL lays them out."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from lci.analysis.axes import Axis, before
from lci.engine import Calculator, Variable
from lci.errors import DataError, LciError, Problem, UsageError
from lci.files import StrPath
from lci.formula import Array
from lci.notices import Notice, Weight
from lci.phrases import count, fold, listing, quoted, suggest
from lci.tables import Cell, Column, Table
from lci.tables.cells import address
from lci.tables.column_roles import heads_labels, heads_remarks, role_of
from lci.tables.decimals import is_numeric, readings
from lci.tables.grid import Grid
from lci.tables.reader import read_grid
from lci.tables.table import from_rows, split_round
from lci.tables.unit_words import MILLI_OR_MEGA
from lci.units import PERCENT, Conversion, split_quantity

_BETWEEN_WORDS = re.compile(r"(?<![0-9])[\s_-]+|[\s_-]+(?![0-9])")  # PM2_5 is not PM25
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})([.,][0-9]+)?")
_MOST_PROBLEMS = 20
_SAMPLE = 100  # rows and columns that are searched for the names of parameters


def read_scenarios(
    ready: Calculator, path: StrPath, base: Mapping[str, float], labels: Sequence[str] = ()
) -> Axis:
    """The table's scenarios. An empty cell takes its value from `base`, or else from the process file.

    The columns named in `labels` go into the results as they are. One that is a parameter still sets it.
    """
    grid = read_grid(path)
    down = _column_of_parameters(ready, grid)
    table = grid.table() if down is None else _turned(_scenario_columns(ready, grid, down))
    table = table.with_round_units(lambda _: True)  # no parameter has brackets in its name
    names: list[str] | None = None
    columns: dict[str, Array] = {}
    blanks = {}
    problems: list[Problem] = []
    notices = list(table.notices)
    labelled = {column.header: _label_cells(column) for column in (_labelled(table, name) for name in labels)}
    for column in table.columns:
        is_parameter = _is_parameter(ready, column.name)
        if column.header in labelled and not is_parameter:
            continue
        is_label = (not column.name or role_of(column.name) in ("scenario", "name")) and not is_parameter
        if names is None and (is_label if down is None else column is table.columns[0]):
            names = [cell.text or f"row {cell.row}" for cell in column.cells]
            continue
        if heads_remarks(column.name) and not is_parameter:
            message = f"{quoted(column.header)} left out, as not a parameter."
            notices.append(Notice(message, Weight.LOSS, file=table.file))
            continue
        try:
            variable = _variable(ready, column.name)
            if variable.key in columns:
                raise DataError(f"{variable.name} is in the table twice. Remove one of them.")
            columns[variable.key] = _values(variable, column, variable.value_in(base))
            if column.header in labelled:  # under its key, by which the results leave out the repeat
                labelled[variable.key] = labelled.pop(column.header)
            blanks[variable.key] = np.array([cell.is_empty for cell in column.cells])
            notices += _fraction_notices(variable, column)
        except LciError as error:
            problems += _placed(error, table.file, column.cell)
            if isinstance(error, UsageError):
                last = problems[-1]
                option = column.name if column.name.isidentifier() else f'"{column.name}"'
                advice = f"{last.advice} If the column only labels the rows, add --label {option}."
                if column is table.columns[0] and not last.facts.get("suggestion"):
                    advice += " If the column names the scenarios, head it 'scenario'."
                problems[-1] = replace(last, advice=advice.strip())
    if more := len(problems[_MOST_PROBLEMS:]):
        problems[_MOST_PROBLEMS:] = [Problem(f"and {count(more, 'more mistake')}.", table.file)]
    if problems:
        raise DataError(problems)
    if not columns:
        raise DataError("the table names no parameter. Add a column for each one to set.", file=table.file)
    return Axis(
        len(table), columns, names, notices=tuple(notices), file=table.file, blanks=blanks, labels=labelled
    )


def _labelled(table: Table, name: str) -> Column:
    for column in table.columns:
        if fold(name) in (fold(column.name), fold(column.header)):
            return column
    advice = suggest(name, [column.name for column in table.columns], "columns")
    raise UsageError(f"--label {quoted(name)}: the table has no such column.{advice}", file=table.file)


def _label_cells(column: Column) -> list[Any]:
    """Numbers, if every cell is one and none would lose a digit, as the code 01001 would. Otherwise texts."""
    texts = [cell.text for cell in column.cells]
    with suppress(DataError):
        numbers = [cell.number() for cell in column.cells]
        if len(set(numbers)) == len(set(texts)) and all(map(_PLAIN_NUMBER.fullmatch, texts)):
            return [int(number) if number.is_integer() else number for number in numbers]
    return texts


def _placed(error: LciError, file: str, cell: str) -> list[Problem]:
    return [problem if problem.cell else problem.at(file, cell=cell) for problem in error.problems]


def _variable(ready: Calculator, name: str) -> Variable:
    """The parameter of this name, which may be written in words: `Corn yield` for `corn_yield`."""
    try:
        return ready.variable(name)
    except UsageError:
        letters = _BETWEEN_WORDS.sub("", fold(name))
        alike = [
            variable
            for variable in ready.variables.values()
            if variable.is_parameter and _BETWEEN_WORDS.sub("", fold(variable.name)) == letters
        ]
        if len(alike) != 1:
            raise
        return alike[0]


def _is_parameter(ready: Calculator, header: str) -> bool:
    try:
        _variable(ready, split_round(header.partition("[")[0].strip())[0])
    except UsageError:
        return False
    return True


def _column_of_parameters(ready: Calculator, grid: Grid) -> int | None:
    """The column that the parameters run down, if they do. A scenario may be named after a parameter."""
    headers = {column: grid.header.get(column, "") for column in grid.columns[:_SAMPLE]}
    if len(headers) == 1:
        return None
    for column, header in headers.items():
        if _is_parameter(ready, header):
            return None
        if role_of(header) == "parameter":
            return column
    rows = list(grid.body.values())[:_SAMPLE]
    matches = {
        column: sum(
            _is_parameter(ready, text) for row in rows if not is_numeric(text := row.get(column, "0"))
        )
        for column in headers
    }
    best = max(matches, key=matches.__getitem__)
    return best if matches[best] else None


def _scenario_columns(ready: Calculator, grid: Grid, names: int) -> Table:
    """The column of `names`, and those beside it that hold units or scenarios, without rows of headings."""

    def is_aside(column: int) -> bool:
        header = grid.header.get(column, "")
        texts = [row[column] for row in grid.body.values() if column in row]
        only_text = bool(texts) and not any(map(is_numeric, texts))
        if fold(header) == "reference":  # as likely the reference case as a citation
            return only_text
        in_front = column < names and role_of(header) != "unit"
        return heads_remarks(header) or (in_front and (only_text or heads_labels(header)))

    aside = [column for column in grid.columns if column != names and is_aside(column)]
    beside = [column for column in grid.columns if column != names and column not in aside]
    rows = {
        number: row
        for number, row in grid.rows.items()
        if row is grid.header or not row.keys().isdisjoint(beside) or _is_parameter(ready, row.get(names, ""))
    }
    notices = grid.notices
    if aside:
        shown = (quoted(grid.header[c]) if c in grid.header else address(1, c)[:-1] for c in aside)
        notices += (
            Notice(f"column {listing(shown)} left out, as not a scenario.", Weight.LOSS, file=grid.file),
        )
    return replace(grid, rows=rows, notices=notices).table(columns=[names, *beside])


def _turned(table: Table) -> Table:
    """The table with one scenario a row. A column of units goes into the headers."""
    (corner, *labels), *rows = (
        (header, *column.cells) for header, column in zip(table.headers, table.columns, strict=True)
    )
    if units := next((row for row in rows if role_of(row[0].text) == "unit"), None):
        rows.remove(units)
        labels = [_with_unit(label, unit.text) for label, unit in zip(labels, units[1:], strict=True)]
    if not rows:
        raise corner.error("the table has no scenario. Add a column of values for each one.")
    return from_rows(table.file, [(corner, *labels), *rows], table.notices)


def _with_unit(label: Cell, written: str) -> Cell:
    """A parameter's name with the unit that stands in a cell of its own, perhaps in brackets."""
    before, within = split_round(f"x{written}")
    unit = (within or "") if before == "x" else written.strip("[]")
    if unit in ("", "-") or label.is_empty or label.text.endswith((f"[{unit}]", f"({unit})")):
        return label
    if label.text.endswith(("]", ")")):
        raise label.error(f"{quoted(label.text)} has a second unit, {quoted(unit)}. Remove the wrong one.")
    return replace(label, text=f"{label.text} [{unit}]")


def _values(variable: Variable, column: Column, default: float) -> Array:
    conversion = _conversion(variable, column.unit)
    values = np.full(len(column.cells), default)
    problems: list[Problem] = []
    for row, cell in enumerate(column.cells):
        if cell.is_empty:
            continue
        try:
            if variable.step.choices or (column.unit is None and _has_unit(cell)):
                value = variable.read(cell.text)
            else:
                value = conversion(cell.number())
            if fault := variable.step.fault(value):
                raise DataError(fault)
            values[row] = value
        except DataError as error:
            problems += _placed(error.about(variable.name), cell.file, cell.address)
    if problems:
        raise DataError(problems)
    return values


def _fraction_notices(variable: Variable, column: Column) -> list[Notice]:
    """For each bare number that looks like a fraction, where a percentage belongs."""
    if variable.step.choices or column.unit not in (None, *PERCENT):
        return []
    if column.unit:
        in_percent = float(before(variable.conversion(column.unit), np.array(variable.default)))
        variable = replace(variable, step=replace(variable.step, unit=column.unit), default=in_percent)
    topic = f"doubtful values of {variable.name}"
    return [
        Notice(doubt, doubt.weight, file=cell.file, cell=cell.address, topic=topic)
        for cell in column.cells
        if cell.is_numeric and not cell.text.endswith("%") and (doubt := variable.doubt(cell.number()))
    ]


def _conversion(variable: Variable, unit: str | None) -> Conversion:
    """A header in capitals has its unit in capitals too, which is read unless the case could matter."""
    try:
        return variable.conversion(unit)
    except DataError:
        if unit and not MILLI_OR_MEGA.search(unit):
            with suppress(DataError):
                return variable.conversion(None if fold(unit) == fold(variable.unit or "") else unit.lower())
        raise


def _has_unit(cell: Cell) -> bool:
    number = re.split(r"[^-+0-9.]", cell.text)[0]
    if cell.is_numeric or (cell.decimal != "." and len(set(readings(number).values())) > 1):
        return False  # the point could mark thousands
    try:
        return split_quantity(cell.text)[1] is not None
    except DataError:
        return False
