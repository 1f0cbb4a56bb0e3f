"""One cell of a table, and text that stays text in a spreadsheet."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import reduce

from lci import limits
from lci.errors import DataError
from lci.notices import Notice, Weight
from lci.phrases import quoted
from lci.tables.decimals import is_numeric, readings, without_percent

_FORMULA_START = re.compile(r"[\s']*[-=+@]")
_AS_FORMULA = re.compile(r'="([^"]*)"')
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


def safe_text(text: str) -> str:
    """`text` for a CSV cell, with an apostrophe in front if Excel would take it for a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def original_text(text: str) -> str:
    """Undo `safe_text`, and the `="007"` that other programs write to keep text as text."""
    if text.startswith("'") and _FORMULA_START.match(text):
        return text[1:].strip()
    return match[1].strip() if (match := _AS_FORMULA.fullmatch(text)) else text


def trimmed(text: str) -> str:
    return (text if text.isascii() else _INVISIBLE.sub("", text)).strip()


def address(row: int, column: int) -> str:
    """`B3` for row 3 and column 2."""
    letters = ""
    while column:
        column, last = divmod(column - 1, 26)
        letters = chr(ord("A") + last) + letters
    return f"{letters}{row}"


def column_number(letters: str) -> int:
    """2 for `B`."""
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0)


def check_cells(number: int, file: str) -> None:
    if number > limits.TABLE_CELLS:
        message = f"there are more than {limits.TABLE_CELLS:,} cells, which is past the limit. Split it."
        raise DataError(message, file=file)


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell's trimmed text and its place, counted from 1."""

    text: str
    file: str
    row: int
    column: int
    decimal: str | None = None  # the file's decimal mark, where it is known
    in_percent: bool = False  # whether the column's unit is %
    among_percentages: bool = False  # whether it lacks the % sign that others in its column have
    line: int | None = None  # of the file, for a table that is written within it

    @property
    def address(self) -> str:
        return address(self.row, self.column)

    @property
    def is_empty(self) -> bool:
        return not self.text

    @property
    def is_numeric(self) -> bool:
        """Whether the text is written as a number, even one that `number` refuses as ambiguous."""
        return is_numeric(self.text)

    def error(self, message: str) -> DataError:
        """An error that names this cell, to be raised."""
        return DataError(message, file=self.file, line=self.line, cell=self.address)

    def doubt(self, message: str) -> Notice:
        """A notice that a number which rests on this cell may be wrong."""
        return Notice(message, Weight.AMOUNT, file=self.file, line=self.line, cell=self.address)

    def number(self) -> float:
        """The cell's number, in its column's unit."""
        if not self.text:
            raise self.error("the cell is empty, but a number belongs here.")
        possible = readings(without_percent(self.text))
        if not possible:
            raise self.error(
                f"found {quoted(self.text)} where a number belongs. Write one like 2500, 0.15 or 1e-3, "
                "in the unit of its column."
            )
        choices = {possible[self.decimal]} if self.decimal in possible else set(possible.values())
        if len(choices) > 1:
            whole, fraction = sorted(choices, key=len)
            mark = "comma" if "," in self.text else "point"
            raise self.error(
                f"{quoted(self.text)} can mean {whole} or {fraction}: nothing in the file settles whether "
                f"the {mark} is a thousands separator or a decimal {mark}. "
                f"Write {whole}, or {without_percent(self.text)}0 for the fraction."
            )
        if not math.isfinite(value := float(choices.pop())):
            raise self.error(f"{quoted(self.text)} is too large a number.")
        if self.text.endswith("%") and not self.in_percent:
            raise self.error(
                f"{quoted(self.text)} is a percentage, but its column is not in %. Write {value / 100:.12g} "
                "if the column holds fractions, or put [%] after its name if it holds percentages."
            )
        if self.among_percentages and 0 < abs(value) <= 1:
            raise self.error(
                f"{quoted(self.text)} stands among percentages, so it can mean {value:g}% or "
                f"{100 * value:g}%. Type the one that is meant, with its % sign."
            )
        return value
