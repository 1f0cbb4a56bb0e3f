"""Rows that sum up other rows, known by their label, their formula or their numbers."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress

from lci import limits
from lci.notices import Notice, Weight
from lci.phrases import listing, quoted
from lci.tables.cells import Cell
from lci.tables.excel_formula import tokens_of

RowCells = list[Cell]
Statistic = Callable[[list[float]], float]

_WORD = (
    r"(sub-?)?totals?|sums?|means?|averages?|avg|median|geomean|variance|summe|gesamt|mittelwert|moyenne"
    r"|promedio|st(d|andard)?\.? ?(dev(iation)?|err(or)?)"
)
_LABEL = re.compile(rf"(?!above|below)(\w+ )?({_WORD})( values?| of .*| ?\(.*\))?[.: =]*", re.IGNORECASE)
# These can name a replicate too: SD is a state, and N or SE a plot.
_SHORT_LABEL = re.compile(
    r"(s\.?[de]|std|sem|n|count|cv|rsd|min(imum)?|max(imum)?|range|(95 ?% )?ci)( ?\(.*\))?[.: =]*",
    re.IGNORECASE,
)
_LAST_ROWS = 12


def _standard_error(values: list[float]) -> float:
    return statistics.stdev(values) / math.sqrt(len(values))


_USUAL: tuple[Statistic, ...] = (math.fsum, statistics.fmean, statistics.stdev)
_BY_SHORT_LABEL: dict[str, Statistic] = {  # by the label's start
    "sd": statistics.stdev,
    "s.d": statistics.stdev,
    "std": statistics.stdev,
    "se": _standard_error,
    "s.e": _standard_error,
    "n": len,
    "count": len,
    "min": min,
    "max": max,
}


def named_like_summaries(body: Sequence[RowCells]) -> Iterator[Notice]:
    """Notices for a table whose rows are not replicates, where Average can be a row's own name."""
    for row in body[2:][-3:]:
        first = row[0]
        if _LABEL.fullmatch(first.text):
            yield _counted(first, f"the row {quoted(first.text)}")


def without_summaries(
    body: list[RowCells], formulas: Mapping[tuple[int, int], str]
) -> tuple[list[RowCells], list[Notice]]:
    """The rows that are replicates, and notices of the others."""
    kept: list[RowCells] = []
    summaries: dict[int, Cell] = {}  # the cell that gives each summary away, by row
    for index, row in enumerate(body):
        cell = _by_formula(row, formulas, body[0][0].row, summaries) or _by_label(row)
        if cell is None and index >= len(body) - _LAST_ROWS:
            follows = index > 0 and body[index - 1][0].row in summaries
            last = all(_by_label(other) or _short_label(other) for other in body[index + 1 :])
            cell = _by_numbers(row, kept, follows_summary=follows, is_last=last)
        if cell is None:
            kept.append(row)
        else:
            summaries[cell.row] = cell
    if not kept:
        raise summaries[min(summaries)].error(
            "every row looks like a total or mean. Give one replicate a row."
        )
    notices = []
    if summaries:
        rows = listing(
            f"{row} ({quoted(formulas.get((row, c.column), c.text), 30)})" for row, c in summaries.items()
        )
        first = summaries[min(summaries)]
        message = f"row {rows} left out, as a summary of other rows is no replicate."
        notices.append(Notice(message, Weight.LOSS, file=first.file, cell=first.address))
    elif len(kept) > 3:
        notices += _like_a_summary(kept)
    return kept, notices


def _like_a_summary(rows: list[RowCells]) -> Iterator[Notice]:
    """A notice for last rows that nothing but their numbers marks, as a replicate can have those too."""
    first = _filled(rows[-1])[0]
    if _sums_up(rows[-1], rows[:-1], [math.fsum]):
        yield _counted(first, "the last row equals the sum of the others, but")
    elif first.is_numeric and len({_filled(row)[0].text for row in rows}) > 1:
        if _sums_up(rows[-1], rows[:-1], [statistics.fmean]):
            yield _counted(first, "the last row equals the mean of the others, but")
        elif _sums_up(rows[-2], rows[:-2], [statistics.fmean]) and _sums_up(rows[-1], rows[:-2], _USUAL):
            yield _counted(_filled(rows[-2])[0], "this row equals the mean of those above it, but")


def _counted(cell: Cell, subject: str) -> Notice:
    return cell.doubt(f"{subject} counts like any other. Remove it if it sums up the rest.")


def _filled(row: RowCells) -> RowCells:
    return [cell for cell in row if cell.text]


def _by_label(row: RowCells) -> Cell | None:
    first = _filled(row)[0]
    return first if _LABEL.fullmatch(first.text) else None


def _short_label(row: RowCells) -> str:
    first = _filled(row)[0]
    return first.text.casefold() if _SHORT_LABEL.fullmatch(first.text) else ""


def _by_formula(
    row: RowCells, formulas: Mapping[tuple[int, int], str], start: int, summaries: Collection[int]
) -> Cell | None:
    """A formula over several values of its own column, which begin in row `start`, or over a summary."""
    for cell in row:
        tokens = list(tokens_of(formulas.get((cell.row, cell.column), "")))[1:]
        texts = [token.text for token in tokens]
        if texts[:2] == ["1", "+"] or texts[-2:] == ["+", "1"]:
            continue  # a counter, such as =MAX(A$2:A5)+1
        areas = [area for token in tokens if (area := token.area) and area.bottom < limits.EXCEL_ROWS]
        areas = [area for area in areas if area.left == area.right == cell.column]
        rows = {max(end, start) for area in areas if area.bottom >= start for end in (area.top, area.bottom)}
        is_table_total = texts[:1] == ["SUBTOTAL"] and any("[" in text and "@" not in text for text in texts)
        if len(rows) > 1 or any(number in summaries for number in rows) or is_table_total:
            return cell
    return None


def _by_numbers(row: RowCells, above: list[RowCells], *, follows_summary: bool, is_last: bool) -> Cell | None:
    """A row that stands apart from those above it, and holds their sum, mean or SD."""
    if len(above) < 2:
        return None
    first, label = _filled(row)[0], _short_label(row)
    unnamed = row[0].is_empty and all(other[0].text for other in above)
    if follows_summary and (unnamed or label):
        return first
    top, bottom = above[0][0].row, above[-1][0].row
    set_off = first.row > bottom + 1 and bottom - top == len(above) - 1
    if label:
        likely = [statistic for start, statistic in _BY_SHORT_LABEL.items() if label.startswith(start)]
    elif unnamed or any(_LABEL.fullmatch(cell.text) for cell in row):
        likely = list(_USUAL)
    elif set_off and first.is_numeric:  # the first of a second block can well equal the mean so far
        likely = list(_USUAL) if is_last or follows_summary else [math.fsum]
    else:
        return None
    return first if _sums_up(row, above, likely) else None


def _sums_up(row: RowCells, above: list[RowCells], likely: Sequence[Statistic]) -> bool:
    """Whether each number in the row is the same statistic of its column, to the digits that it shows."""
    columns = [
        (cell, [other[place] for other in above if other[place].is_numeric])
        for place, cell in enumerate(row)
        if cell.is_numeric
    ]
    for statistic in likely:
        with suppress(ArithmeticError, ValueError):
            if columns and all(_shows(cell, statistic(list(map(_size, cells)))) for cell, cells in columns):
                return True
    return False


def _size(cell: Cell) -> float:
    return Cell(cell.text, cell.file, cell.row, cell.column, cell.decimal, in_percent=True).number()


def _shows(cell: Cell, value: float) -> bool:
    decimals = re.search(r"[.,]([0-9]+) ?%?$", cell.text)
    rounding = 0.5001 * 10.0 ** -len(decimals[1]) if decimals else 0.5
    return value != 0 and abs(_size(cell) - value) <= max(min(rounding, abs(value) / 20), abs(value) * 1e-12)
