"""What a workbook says about a cell in the cells around it: its label, unit and source."""

from __future__ import annotations

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Literal

from lci.errors import DataError
from lci.phrases import one_line
from lci.tables import Sheet, SheetCell
from lci.tables.column_roles import role_of
from lci.tables.table import split_round
from lci.tables.unit_words import has_unit_word
from lci.units import UnitSystem
from lci.workbooks.evidence import Claim, Ground, weigh
from lci.workbooks.spots import Spot

Use = Literal["name", "value", "unit", "source", "remark"]

# What a caption takes from a column of each role.
_USES: dict[str | None, Use] = {
    **dict.fromkeys(("name", "parameter", "flow", "material"), "name"),
    "amount": "value",
    "unit": "unit",
    "source": "source",
    **dict.fromkeys(
        ("remark", "description", "formula", "direction", "type", "compartment", "category"), "remark"
    ),
}
_PURE = ("-", "–", "—", "unitless", "dimensionless", "ratio", "none", "n/a", "na", "fraction")
_LONGEST_UNIT = 40
_FAR = 30  # cells along a row


@dataclass(frozen=True)
class Caption:
    """`header` tells the cell from the other numbers in its row, where there are any."""

    label: str = ""
    header: str = ""
    unit: str = ""
    source: str = ""
    remark: str = ""
    other_units: tuple[str, ...] = ()  # that its header, its row or its label states as well


def use_of(heading: str) -> Use | None:
    return _USES.get(role_of(heading))


@cache
def _built_in_units() -> UnitSystem:
    return UnitSystem()


def is_pure(unit: str) -> bool:
    """Whether text says that a number has no unit."""
    return unit.casefold() in _PURE


@lru_cache(maxsize=4096)
def looks_like_unit(text: str) -> bool:
    """`kg`, `kg CO2/L diesel` and `bu/acre` do. `Diesel in` and `Yield per acre` do not."""
    if is_pure(text):
        return True
    if len(text) > _LONGEST_UNIT or not re.search(r"[^\W\d]|[%$]", text):
        return False
    try:
        _built_in_units().parse(text)
    except DataError:
        first = re.split(r"[ /]", text)[0]
        if " " not in text.partition("/")[0].strip():
            return "$" in first or (has_unit_word(text) and ("/" in text or text.isalpha()))
        return first.isalpha() and first not in ("in", "unit", "Item", "item") and has_unit_word(first)
    return True


def differ_in_size(one: str, other: str) -> bool:
    """As g and kg do. The K of `Potassium (K)` is no rival of kg."""
    try:
        return not math.isclose(_built_in_units().conversion(one, other).scale, 1)
    except DataError:
        return False


def label_and_unit(text: str) -> tuple[str, str]:
    """`Yield (kg/ha)`, `Yield [kg/ha]` or `Yield, kg/ha` as its two parts."""
    text = one_line(text).rstrip(":= ")
    if match := re.fullmatch(r"(.*)\[([^\[\]]+)\]", text):
        label, unit = match[1], match[2].strip()
    elif text.endswith(")"):
        label, inner = split_round(text)
        unit = inner or ""
    else:
        label, _, unit = text.rpartition(", ")
    return (label.strip(), unit) if label and unit and looks_like_unit(unit) else (text, "")


def _is_text(cell: SheetCell) -> bool:
    return cell.kind == "text" and bool(cell.text)


class Captions:
    """The captions of one sheet's cells."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._rows = {row[0].row: row for row in sheet.rows()}
        self._texts_down: dict[int, list[int]] = {}  # the rows that hold a header, by column
        self._block_top: dict[int, int] = {}  # the first of the filled rows around each
        self._roles: dict[int, dict[int, Use]] = {}  # the headings in force in each row, by column
        self._heading_rows: set[int] = set()
        self._title_rows: list[int] = []  # those that hold only texts, each on its own
        roles: dict[int, Use] = {}
        last_value: dict[int, int] = {}  # its row, by column
        for number, row in self._rows.items():
            self._block_top[number] = self._block_top.get(number - 1, number)
            own = {cell.column: role for cell in row if _is_text(cell) and (role := use_of(cell.text))}
            if own and len(row) > 1 and (len(own) > 1 or "unit" in own.values() or "value" in own.values()):
                if len(own) > 1 or not any(cell.formula or isinstance(cell.value, float) for cell in row):
                    roles = own
                    self._heading_rows.add(number)
            elif number - 1 not in self._rows and len(row) > 1 and all(map(_is_text, row)):
                roles = {}  # the headers of another table
            self._roles[number] = roles
            stand_alone = all(right.column > left.column + 1 for left, right in pairwise(row))
            if stand_alone and all(map(_is_text, row)) and number not in self._heading_rows:
                self._title_rows.append(number)
            for cell in row:
                if not _is_text(cell):
                    last_value[cell.column] = number
                elif self._may_be_header(cell, row, last_value.get(cell.column, 0)):
                    self._texts_down.setdefault(cell.column, []).append(number)

    def _may_be_header(self, cell: SheetCell, row: list[SheetCell], last_value: int) -> bool:
        """Text under a heading or among a column's values, such as `n/a` or a choice, is itself a value."""
        roles = self._roles[cell.row]
        if cell.row in self._heading_rows:
            return True
        if cell.column in roles:  # but for a row of units
            return cell.row - 1 in self._heading_rows and all(roles.get(c.column) != "name" for c in row)
        return last_value < self._block_top[cell.row] or (len(row) > 2 and all(map(_is_text, row)))

    def is_heading(self, row: int) -> bool:
        return row in self._heading_rows

    def starts_row(self, row: int, column: int) -> bool:
        return self._rows[row][0].column == column

    def of(self, row: int, column: int) -> Caption:
        cells, roles = self._rows.get(row, []), self._roles.get(row, {})
        here = bisect_left(cells, column, key=lambda cell: cell.column)
        left, right = cells[max(0, here - _FAR) : here][::-1], cells[here + 1 : here + 1 + _FAR]
        label_cell = self._label(left, roles) or self._first_text(cells[:here][:1])
        label, unit_in_label = label_and_unit(label_cell.text) if label_cell else ("", "")
        header, unit_in_header = self.header(row, column)
        beside = [cell for cell in left if label_cell is None or cell.column > label_cell.column]
        own = self._own_cells(right, roles)
        unit, source = self._under("unit", (*own, *beside), roles), self._under("source", own, roles)
        loose = [cell.text for cell in own if _is_text(cell) and cell.column not in roles]
        if not unit and loose and looks_like_unit(loose[0]):
            unit = loose.pop(0)
            source = source or (loose[0] if loose and not roles else "")
        unit = unit or next((c.text for c in beside if _is_text(c) and looks_like_unit(c.text)), "")
        neighbours = (*left[:1], *right[:1])
        has_siblings = any(isinstance(cell.value, float) for cell in neighbours)
        if label and (use_of(header) or not (has_siblings or unit_in_header)):
            header = ""
        stated = (one_line(text).strip("[]") or None for text in (unit_in_header, unit, unit_in_label))
        units = [
            claim.meaning or "" for claim in weigh(Claim(text, Ground.STATED, Spot()) for text in stated)
        ]
        return Caption(
            label=label,
            header=header,
            unit=units[0] if units else "",
            other_units=tuple(units[1:]),
            source=one_line(source),
            remark=self._remark(own, roles),
        )

    def header(self, row: int, column: int) -> tuple[str, str]:
        """The nearest text above a cell in its block of rows, and the unit in or under that."""
        texts, top = self._texts_down.get(column, []), self._block_top.get(row, row)
        end = bisect_right(texts, row - 1)
        rows = [number for number in texts[max(0, end - 2) : end] if number >= top]
        above = [self._sheet.cells[number, column].text for number in rows]
        is_second_line = len(rows) == 2 and rows[1] == rows[0] + 1
        if is_second_line and looks_like_unit(unit := above[1].strip("[]()")) and not use_of(unit):
            return label_and_unit(above[0])[0], unit
        return label_and_unit(above[-1]) if above else ("", "")

    def heading(self, row: int, column: int) -> str:
        """What a cell is listed under: the text in front of its label, or else the nearest title above."""
        first, *others = self._rows[row]
        is_second = others and others[0].column < column and _is_text(first)
        if is_second and label_and_unit(others[0].text)[0] == self.of(row, column).label:
            return first.text
        above = bisect_left(self._title_rows, row)
        titles = (self._rows[number] for number in reversed(self._title_rows[max(0, above - _FAR) : above]))
        return next((cell.text for cells in titles for cell in reversed(cells) if cell.column <= column), "")

    def unit_in_title(self, row: int) -> str:
        """The unit in a title such as `Emission factors (lb/MMscf)`, at the top of a block of rows."""
        title = self._rows.get(self._block_top.get(row, 0), [])
        return label_and_unit(title[0].text)[1] if len(title) == 1 else ""

    def _label(self, left: list[SheetCell], roles: dict[int, Use]) -> SheetCell | None:
        named = self._first_text(cell for cell in left if roles.get(cell.column) == "name")
        free = [cell for cell in left if _is_text(cell) and cell.column not in roles]
        return named or self._first_text(c for c in free if not looks_like_unit(c.text) or c is left[-1])

    @staticmethod
    def _first_text(cells: Iterable[SheetCell]) -> SheetCell | None:
        return next(filter(_is_text, cells), None)

    @staticmethod
    def _own_cells(right: list[SheetCell], roles: dict[int, Use]) -> list[SheetCell]:
        """The cells to the right, up to the label of another table's row."""
        for index, cell in enumerate(right):
            after = right[index + 1 : index + 2]
            labels_a_number = _is_text(cell) and any(isinstance(other.value, float) for other in after)
            if roles.get(cell.column) == "name" or (
                labels_a_number and cell.column not in roles and not looks_like_unit(cell.text)
            ):
                return right[:index]
        return right

    @staticmethod
    def _under(role: Use, cells: Iterable[SheetCell], roles: dict[int, Use]) -> str:
        return next((cell.text for cell in cells if roles.get(cell.column) == role), "")

    @staticmethod
    def _remark(cells: list[SheetCell], roles: dict[int, Use]) -> str:
        remarks = (cell.text for cell in cells if roles.get(cell.column) == "remark" and _is_text(cell))
        return one_line(max(remarks, key=len, default=""))
