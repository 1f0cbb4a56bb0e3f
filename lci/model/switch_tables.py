"""Switch tables: a switch whose choices are a table's rows, and a parameter for each of its columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING

from lci.errors import DataError, Problem
from lci.formula import names, parse
from lci.formula.operations import OPERATIONS
from lci.model.parameters import REFERENCE, Parameter, by_number
from lci.model.quantities import in_unit
from lci.model.raw import UNKNOWN_NAMES, RawProcess
from lci.model.table_text import TextTable, formula_name, header_of, place_row, read_table_at
from lci.notices import Weight
from lci.numerals import exact, is_number
from lci.phrases import fold, one_line, quoted
from lci.plain_data import Data

if TYPE_CHECKING:
    from lci.tables import Cell, Column, Table

_NOTE = "note"
_VALUE_KEYS = frozenset(["value", "formula", "measured", "lookup"])


def spell_out_switch_tables(raw: RawProcess) -> None:
    tables: dict[str, Table] = {}
    for name, switch in list(raw.entries("parameters").items()):
        if isinstance(switch, dict) and "table" in switch:
            with raw.reporting(("parameters", name, "table"), f"parameter '{name}'"):
                tables[name] = _spell_out(raw, name, switch)
            if ("parameters", name, "table") in raw.damaged:
                raw.damaged.add(UNKNOWN_NAMES)
    for name, table in tables.items():
        if _is_needed_as_numbers(raw, table):
            with raw.reporting(("parameters", name), f"parameter '{name}'"):
                raw.damaged.add(UNKNOWN_NAMES)
                raise _first_column_error(
                    table, f"a formula calculates with it. Put a column of names in front, headed {name}."
                )
    if UNKNOWN_NAMES in raw.damaged:  # an entry without a value may describe a column that was not read
        for name, entry in raw.entries("parameters").items():
            if isinstance(entry, dict) and _VALUE_KEYS.isdisjoint(entry):
                raw.damaged.add(("parameters", name))


def _first_column_error(table: Table, fault: str) -> DataError:
    header = table.headers[0]
    return header.error(f"the first column names the rows. Here it is {quoted(header.text)}, but {fault}")


def _is_needed_as_numbers(raw: RawProcess, table: Table) -> bool:
    """Whether a formula uses the first column's header, which then means nothing else."""
    first, parameters, used = table.columns[0], raw.entries("parameters"), set[str]()
    if not all(cell.is_numeric for cell in first.cells):
        return False
    sides = (flows for side in ("inputs", "outputs") if isinstance(flows := raw.data.get(side), list | tuple))
    entries = [*parameters.values(), raw.data.get(REFERENCE), *chain.from_iterable(sides)]
    meant = [*parameters, *OPERATIONS, REFERENCE]
    for entry in (entry for entry in entries if isinstance(entry, dict) and "table" not in entry):
        meant += map(str, entry["choices"]) if isinstance(entry.get("choices"), dict | list) else ()
        with suppress(DataError):  # reported when the process is compiled
            used.update(map(fold, names(parse(str(entry.get("formula", 0))))))
    with suppress(DataError):
        return fold(formula_name(table, first)) in used.difference(fold(str(name)) for name in meant)
    return False


def _spell_out(raw: RawProcess, name: str, switch: Data) -> Table:
    for key in ("choices", "formula", "measured", "unit"):
        if switch.get(key):
            raise DataError(f"a switch with a table cannot have '{key}'. Remove one of them.")
    table = read_table_at(raw, ("parameters", name, "table"), switch["table"])
    first, *others = table.columns
    chosen = fold(str(switch.get("value") or 0))
    if not (is_number(chosen) or any(fold(cell.text) == chosen for cell in first.cells)):
        for column in (
            column for column in others if any(fold(cell.text) == chosen for cell in column.cells)
        ):
            fault = f"{quoted(switch['value'])} stands under {quoted(column.header)}. Put that column first."
            raise _first_column_error(table, fault)
    choices = _choices(first)
    units = table.with_role("unit", among=others)
    others = [column for column in others if column is not units]
    remarks = [column for column in others if _holds_remarks(column)]
    own = {key: value for key, value in switch.items() if key != "table"}
    bare = [column for column in others if column.unit is None and column not in remarks]
    if units and len(bare) != 1:
        raise table.headers[table.columns.index(units)].error(
            "a column of units needs just one column of numbers whose header has no unit. "
            "Put each unit in its column's header, as in factor [kg/t]."
        )
    columns: Data = {}
    problems: list[Problem] = []
    for column in (column for column in others if column not in remarks):
        try:
            own_units = units if column in bare else None
            columns |= _column(raw, table, column, own_units, name, taken={*map(fold, columns)})
        except DataError as error:
            problems += error.problems
    if problems:
        raise DataError(problems)
    if own.get("value") is None:
        raise DataError(
            f"no row is chosen. Add one of them as the value, such as {quoted(next(iter(choices)))}."
        )
    if doubt := by_number(name, choices, own["value"]):
        raw.notices.append(raw.location.notice(("parameters", name, "value"), doubt, Weight.AMOUNT))
    own |= {"choices": choices, "notes": _notes(choices, remarks)}
    columns = {key: {**_inherited(own), **column} for key, column in columns.items()}
    parameters: Data = {}
    for key, parameter in raw.entries("parameters").items():
        if key == name:
            parameters |= {name: own, **columns}
        elif key not in columns:
            parameters[key] = parameter
    raw.data["parameters"] = parameters
    return table


def _inherited(switch: Data) -> Data:
    """What a column takes from its switch."""
    return {key: switch[key] for key in ("source", "shared") if switch.get(key)}


def _choices(column: Column) -> dict[str, int]:
    choices: dict[str, int] = {}
    seen = set()
    for number, cell in enumerate(column.cells, 1):
        if cell.is_empty:
            raise cell.error("the row has no name. Write one in its first cell.")
        if fold(cell.text) in seen:
            raise cell.error(f"the row {quoted(cell.text)} stands twice. Rename or remove one.")
        seen.add(fold(cell.text))
        choices[one_line(cell.text)] = number
    return choices


def _holds_remarks(column: Column) -> bool:
    """Words, such as a source or a rating. A column with a unit or a number in it is never passed over."""
    from lci.tables.column_roles import heads_remarks

    if column.unit:
        return False
    return heads_remarks(column.name) or not any(cell.is_numeric for cell in column.cells)


def _notes(choices: Mapping[str, int], remarks: list[Column]) -> dict[str, str]:
    notes = {}
    for choice, number in choices.items():
        cells = [(column.name, column.cells[number - 1].text) for column in remarks]
        parts = [text if fold(header) == _NOTE else f"{header}: {text}" for header, text in cells if text]
        if parts:
            notes[choice] = "; ".join(parts)
    return notes


def row_sources(switch: Parameter) -> Iterator[tuple[str, str]]:
    """Each row that cites, with its source. A table's words are kept as notes, each after its header."""
    from lci.tables.column_roles import role_of

    for choice, note in switch.notes.items():
        for header, text in re.findall(r"(?:^|; )([^;:]+): (.+?)(?=; [^;:]+: |$)", note):
            if role_of(header) == "source":
                yield choice, text


def _column(
    raw: RawProcess, table: Table, column: Column, units: Column | None, switch: str, taken: set[str]
) -> Data:
    """The parameter for a column. An entry of its name without a value adds a description, a range or so."""
    header, name = table.headers[table.columns.index(column)], formula_name(table, column)
    parameters = raw.entries("parameters")
    name = next((own for own in parameters if fold(own) == fold(name)), name)
    declared = parameters.get(name) or {}
    has_value = not isinstance(declared, dict) or not _VALUE_KEYS.isdisjoint(declared)
    if has_value or fold(name) in taken:
        raise header.error(f"'{name}' is a column of this table and a parameter elsewhere. Rename one.")
    unit = (units.cells[0].text if units else column.unit) or declared.get("unit")
    if declared.get("unit") and str(declared["unit"]).split() != str(unit).split():
        raise header.error(
            f"'{name}' is in {unit} here, but in {declared['unit']} in its entry. Give one unit."
        )
    if name not in parameters:
        place_row(raw, ("parameters", name), header)
    values = [cell.number() for cell in column.cells]
    if units:
        values = [_in_unit(raw, value, cell, unit) for value, cell in zip(values, units.cells, strict=True)]
    return {name: {**declared, "unit": unit, "lookup": {"switch": switch, "values": values}}}


def _in_unit(raw: RawProcess, value: float, cell: Cell, unit: str | None) -> float:
    """A row's value in the unit of the first row."""
    if cell.is_empty:
        raise cell.error("the unit is missing. Write one, or 1 for a pure number.")
    try:
        return in_unit(f"{exact(value)} {cell.text}", unit, raw.units() if raw.checks_units else None)
    except DataError as error:
        raise error.at(cell.file, cell.line, cell.address) from None


def switch_rows(parameters: Mapping[str, Parameter], name: str) -> TextTable | None:
    """The table of a switch that has one."""
    switch = parameters[name]
    columns = {
        key: (p.unit, p.lookup.values)
        for key, p in parameters.items()
        if p.lookup and p.lookup.switch == name
    }
    numbered = list(switch.choices.values()) == list(range(1, len(switch.choices) + 1))
    if not (columns and numbered) or any(
        len(values) != len(switch.choices) for _, values in columns.values()
    ):
        return None
    rows = [[name, *(header_of(key, unit) for key, (unit, _) in columns.items())]]
    for place, choice in enumerate(switch.choices):
        rows.append([choice, *(exact(values[place]) for _, values in columns.values())])
    if switch.notes:
        notes = [_NOTE, *(switch.notes.get(choice, "") for choice in switch.choices)]
        rows = [[*row, note] for row, note in zip(rows, notes, strict=True)]
    return rows
