"""A table as named columns of cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from lci.errors import DataError
from lci.notices import Notice
from lci.phrases import fold, key_of, listing, one_line, quoted, suggest
from lci.tables.cells import Cell
from lci.tables.column_roles import headers_of

_NAME_AND_UNIT = re.compile(r"(.*)\[([^\[\]]*)\]")


def _split(header: str) -> tuple[str, str | None]:
    header = one_line(header)
    match = _NAME_AND_UNIT.fullmatch(header)
    return (match[1].strip(), match[2].strip() or None) if match else (header, None)


def split_round(header: str) -> tuple[str, str | None]:
    """`fuel (kg/(t*km))` as what stands before its last round brackets, and what is in them."""
    if not header.endswith(")"):
        return header, None
    depth = 0
    for place in range(len(header) - 1, 0, -1):
        depth += (header[place] == ")") - (header[place] == "(")
        if not depth:
            return header[:place].strip(), header[place + 1 : -1].strip() or None
    return header, None


@dataclass(frozen=True)
class Column:
    """The cells under one header. `cell` is the header's address."""

    header: str
    name: str
    unit: str | None
    cell: str
    cells: tuple[Cell, ...]

    def numbers(self) -> list[float | None]:
        """Each cell's number in the column's unit, or None where it is empty."""
        return [cell.number() if cell.text else None for cell in self.cells]


@dataclass(frozen=True)
class Table:
    """Columns of equal length. `notices` tell the user what was assumed or left out in reading."""

    file: str
    columns: tuple[Column, ...]
    notices: tuple[Notice, ...]
    headers: tuple[Cell, ...]

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def with_role(self, *roles: str, among: Iterable[Column] | None = None) -> Column | None:
        """The column with the likeliest header for the first of these roles that has one."""
        columns = {
            key_of(column.name): column for column in reversed(list(self.columns if among is None else among))
        }
        return next((columns[header] for header in headers_of(*roles) if header in columns), None)

    def find(self, name: str) -> Column | None:
        """The column called `name`, in any letter case. Its `[unit]` is needed only to tell two apart."""
        wanted, unit = _split(name)
        columns = [column for column in self.columns if fold(column.name) == fold(name)]
        if not columns:
            columns = [column for column in self.columns if fold(column.header) == fold(name)]
        if not columns:
            wanted, unit = (wanted, unit) if unit else split_round(wanted)
            columns = [c for c in self.columns if fold(c.name) == fold(wanted) and c.unit == unit]
        if len(columns) > 1:
            headers = listing((quoted(column.header) for column in columns), "or")
            raise DataError(
                f"the column {quoted(name)} could be {headers}.", file=self.file, cell=columns[1].cell
            )
        return columns[0] if columns else None

    def column(self, name: str) -> Column:
        """As `find`, but a missing column is an error."""
        if (match := self.find(name)) is None:
            known = [column.header if "[" in name else column.name for column in self.columns if column.name]
            raise DataError(
                f"there is no column {quoted(name)}.{suggest(name, known, 'columns')}", file=self.file
            )
        return match

    def with_round_units(self, is_unit: Callable[[str], bool]) -> Table:
        """The table with `PM10 (g/ha)` read as `PM10 [g/ha]`, where `is_unit` accepts the unit."""

        def marked(column: Column) -> Column:
            name, unit = split_round(one_line(column.header))
            if unit is None or not is_unit(unit):
                return column
            return replace(column, name=name, unit=unit, cells=_in_unit(column.cells, unit))

        return replace(self, columns=tuple(map(marked, self.columns)))


def from_rows(file: str, rows: Sequence[Sequence[Cell]], notices: Iterable[Notice]) -> Table:
    """A table from rows of equal length, the first of which holds the headers."""
    columns: dict[tuple[str, str | None], Column] = {}
    for header, *cells in zip(*rows, strict=True):
        if header.is_empty and columns:
            stray = next(cell for cell in (*cells, header) if cell.text or cell is header)
            raise stray.error(
                f"{quoted(stray.text)} has no header. Write a name in {header.address}, or remove the value."
            )
        column = _column(header, cells)
        first = columns.setdefault((fold(column.name), column.unit), column)
        if first is not column:
            raise header.error(f"{quoted(header.text)} is in {first.cell} too. Rename or remove one of them.")
    return Table(file, tuple(columns.values()), tuple(notices), tuple(rows[0]))


def _column(header: Cell, cells: list[Cell]) -> Column:
    name, unit = _split(header.text)
    filled = [cell for cell in cells if cell.text]
    if unit is None and filled and all(cell.text.endswith("%") and cell.is_numeric for cell in filled):
        unit = "%"
    return Column(header.text, name, unit, header.address, _in_unit(cells, unit))


def _in_unit(cells: Sequence[Cell], unit: str | None) -> tuple[Cell, ...]:
    """The cells, told whether their column is in per cent and whether others in it say so themselves."""
    percent = "%" in (unit or "") or unit == "percent"
    signs = percent and any(cell.text.endswith("%") for cell in cells)
    return tuple(
        replace(cell, in_percent=percent, among_percentages=signs and not cell.text.endswith("%"))
        if percent or cell.in_percent
        else cell
        for cell in cells
    )
