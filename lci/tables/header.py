"""Finding a table's header below any titles, and joining a row of units to it."""

from __future__ import annotations

import re

from lci.errors import DataError
from lci.notices import Notice, Weight
from lci.phrases import fold, one_line, quoted
from lci.tables.cells import address
from lci.tables.decimals import is_numeric
from lci.tables.delimited import FilledCells

_TITLE_ROWS = 50
_NO_UNIT = ("", "-", "–", "—", "unit", "units")
_STARTS_WITH_NUMBER = re.compile(r"(?!1 ?/)[-+.]?\d")


def from_header(rows: FilledCells, file: str, notices: list[Notice], *, titles: bool = True) -> FilledCells:
    """The rows from the header on. Without `titles`, the first row is the header."""
    numbers = list(rows)
    if not numbers:
        raise DataError("the table is empty. It needs a row of headers and rows of values.", file=file)
    start = _header_index(numbers[:_TITLE_ROWS], rows) if titles else 0
    header = rows[numbers[start]]
    first = address(numbers[start], min(header))
    if start:
        title = quoted(" ".join(rows[numbers[0]].values()), 40)
        message = f"the headers are in row {numbers[start]}; {title} above them was left out."
        notices.append(Notice(message, Weight.LOSS, file=file))
    # Years or scenario numbers can be headers, but then the corner is empty or has a name.
    left = min(min(rows[number]) for number in numbers[start:])
    if left in header and all(map(is_numeric, header.values())):
        raise DataError(
            "the table starts with numbers. Add a row that names the columns.", file=file, cell=first
        )
    if start == len(numbers) - 1:
        raise DataError("the table has headers, but no rows under them.", file=file, cell=first)
    return {number: rows[number] for number in numbers[start:]}


def _header_index(numbers: list[int], rows: FilledCells) -> int:
    """Titles are the rows, shorter than the header or set off from it, that come before any values."""
    left = min(min(rows[number]) for number in numbers)
    widest = max(len(rows[number]) for number in numbers)
    start, past_numbers = 0, False
    for index in range(1, len(numbers) - 1):
        row, above = rows[numbers[index]], rows[numbers[start]]
        wider = len(row) > len(above) + (left not in above)
        set_off = numbers[index] > numbers[index - 1] + 1
        if any(map(is_numeric, row.values())):
            if wider and len(above) == 1 and len(row) > 2:  # headers such as years
                return index
            if len(row) >= min(widest, 3):
                break
            past_numbers = True  # perhaps a line such as "Year, 2008"
        elif wider and (set_off or not past_numbers):
            start = index
        elif not past_numbers and any(map(is_numeric, rows[numbers[index + 1]].values())):
            remark = above[min(above)].startswith("# ") and set(row) >= set(above)
            if remark or (set_off and widest == 1):
                start = index
    return start


def with_units_in_header(rows: FilledCells, file: str) -> FilledCells:
    """The rows with each header on one line, and a row of units below it joined on: `speed [mph]`."""
    first, second, *rest = rows
    header = {column: one_line(text) for column, text in rows[first].items()}
    units = {column: _bare(text) for column, text in rows[second].items()}
    units = {column: unit for column, unit in units.items() if fold(unit) not in _NO_UNIT}
    if not _are_units(units, header, [rows[number] for number in rest]):
        return rows | {first: header}
    for column, unit in units.items():
        if header[column].endswith((f"[{unit}]", f"({unit})")):
            continue
        if header[column].endswith("]"):
            raise DataError(
                f"the unit is {quoted(unit)} here, but the header is {quoted(header[column])}. "
                "Remove the unit that the numbers are not in.",
                file=file,
                cell=address(second, column),
            )
        header[column] += f" [{unit}]"
    return {first: header} | {number: rows[number] for number in rest}


def _bare(unit: str) -> str:
    match = re.fullmatch(r"\[(.*)\]|\(([^()]*)\)", one_line(unit))
    return (match[1] or match[2] or "").strip() if match else one_line(unit)


def _are_units(texts: dict[int, str], header: dict[int, str], below: list[dict[int, str]]) -> bool:
    """Whether all are words that stand over numbers, and one at least names a unit."""
    for column, text in texts.items():
        values = [row[column] for row in below if column in row]
        is_over_numbers = bool(below) and (not values or any(map(is_numeric, values)))
        if column not in header or _STARTS_WITH_NUMBER.match(text) or not is_over_numbers:
            return False
    if not texts:
        return False
    from lci.tables.unit_words import has_unit_word  # loads the units, which most tables do without

    return any(map(has_unit_word, texts.values()))
