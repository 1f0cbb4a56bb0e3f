"""A table of field readings, row by row, with each quantity in the unit that the equations take."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from lci.errors import DataError, Problem, UsageError
from lci.factors.quantities import KINDS, amount, units
from lci.notices import Notice, Weight
from lci.numerals import exact, with_unit
from lci.phrases import listing, nearest, quoted, suggest
from lci.tables import Cell, Column, Table
from lci.units import split_quantity

_COUNTS = ("-", "1", "bale", "bales")  # what may stand in the brackets of a pure number


def _key(name: str) -> str:
    """`PM2.5 fraction` is `pm25_fraction`."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold()).replace(".", "").replace("modeled", "modelled")


def _misspelt(name: str, others: Iterable[str]) -> str | None:
    """The other name that may be the same reading. One with other digits is not: PM4 is no PM10."""
    digits = re.findall(r"\d", name)
    return nearest(name, (other for other in others if re.findall(r"\d", other) == digits))


class Readings:
    """`names` are the columns that a method knows; `settings` stand for columns with one value throughout."""

    def __init__(self, table: Table, names: Sequence[str], settings: Mapping[str, str] | None = None) -> None:
        self.table = table
        self.names = names
        self.columns: dict[str, Column] = {}
        self.settings = {_key(name): value for name, value in (settings or {}).items()}
        self.used: set[str] = set()
        for column in table.columns:
            name = _key(column.name)
            if name in names and self.columns.setdefault(name, column) is not column:
                raise DataError(f"two columns give {name}. Remove one.", file=table.file, cell=column.cell)
        for name, value in self.settings.items():
            if name not in names:
                raise UsageError(f"{quoted(name)} is not a reading here.{suggest(name, names, 'readings')}")
            if name in self.columns:
                raise UsageError(f"{name} is set, but is a column of {table.file} too. Remove one of them.")
            if name in KINDS:
                _check_setting(name, value)

    def __contains__(self, name: str) -> bool:
        return name in self.columns or name in self.settings

    def rows(self) -> list[Reading]:
        return [Reading(self, index) for index in range(len(self.table))]

    def notices(self) -> list[Notice]:
        """The table's own notices, and one for whatever the calculation did not use."""
        absent = [name for name in self.names if name not in self]
        unused = [name for name in self.settings if name not in self.used]
        for column in self.table.columns:
            if _key(column.name) not in self.used:
                guess = None if _key(column.name) in self.names else _misspelt(_key(column.name), absent)
                unused.append(quoted(column.header) + (f" (did you mean {guess}?)" if guess else ""))
        notices = list(self.table.notices)
        if unused:
            notices.append(
                Notice(f"not used: {listing(unused, most=50)}.", Weight.LOSS, file=self.table.file)
            )
        return notices


def _check_setting(name: str, value: str) -> None:
    try:
        number, unit = split_quantity(value)
        if number and unit is None and KINDS[name].unit:
            raise DataError(
                f"{name} needs a unit. Add the one that {value} is in, such as {KINDS[name].unit}."
            )
        amount(name, value)
    except DataError as error:
        raise UsageError(error.problems) from None


@dataclass(frozen=True)
class Reading:
    readings: Readings
    index: int

    @property
    def line(self) -> int:
        return self.readings.table.columns[0].cells[self.index].row

    def _cell(self, name: str) -> Cell | None:
        column = self.readings.columns.get(name)
        return column.cells[self.index] if column else None

    def has(self, name: str) -> bool:
        """Whether this row has a value for `name`."""
        cell = self._cell(name)
        return bool(cell.text) if cell else name in self.readings.settings

    def text(self, name: str) -> str:
        self.readings.used.add(name)
        cell = self._cell(name)
        if cell and cell.is_empty:
            raise cell.error(f"{name} is empty. Fill it in, or remove the row.")
        if not self.has(name):
            unit = KINDS[name].unit if name in KINDS else None
            header = f"{name} [{unit}]" if unit else name
            others = (c.name for c in self.readings.table.columns if _key(c.name) not in self.readings.names)
            guess = f" Is {quoted(match)} meant?" if (match := _misspelt(name, others)) else ""
            raise DataError(
                f"there is no column '{header}'.{guess} Add it, or give one value for all rows with "
                f'--set "{name}={with_unit("VALUE", unit)}".',
                file=self.readings.table.file,
            )
        return cell.text if cell else self.readings.settings[name]

    def __getitem__(self, name: str) -> float:
        text, cell = self.text(name), self._cell(name)
        if cell is None:
            return amount(name, text)
        column, wanted = self.readings.columns[name], KINDS[name].unit
        # Masses in size classes count only as shares of their sum, so any unit will do.
        unit = None if column.unit in _COUNTS or name == "mass" else column.unit
        if wanted and not unit:
            message = (
                f"{quoted(column.header)} needs its unit. Add the one that its numbers are in, "
                f"such as [{wanted}]."
            )
            raise DataError(message, file=cell.file, cell=column.cell)
        number = cell.number()
        with located(cell.file, cell=column.cell):
            units().conversion(unit, wanted)
        with located(cell.file, cell=cell.address):
            return amount(name, with_unit(exact(number), unit))

    def optional(self, name: str) -> float | None:
        self.readings.used.add(name)
        return self[name] if self.has(name) else None

    def problem(self, message: str) -> Problem:
        return Problem(message, self.readings.table.file, self.line)

    def doubt(self, message: str) -> Notice:
        """A notice that this row's result may be wrong."""
        return Notice.of(self.problem(message), Weight.AMOUNT)

    def label(self, name: str, default: str) -> str:
        return self.text(name) if name in self.readings else default


@contextmanager
def located(file: str, *, line: int | None = None, cell: str | None = None) -> Iterator[None]:
    """Give a place to errors that have none."""
    try:
        yield
    except DataError as error:
        raise error.at(file, line, cell) from None
