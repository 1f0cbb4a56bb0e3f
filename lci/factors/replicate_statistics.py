"""The statistics of a whole table of replicates, in the shape that `lci factor summarize --json` prints."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from lci.errors import DataError
from lci.factors.readings import located
from lci.factors.statistics import Interval, compare_groups, correlate, summarize
from lci.notices import Notice, Weight
from lci.phrases import count, fold, listing, quoted
from lci.tables import Cell, Column, Table

Values = list[float | None]

_MISSING = frozenset({"", "-", "–", "—", "na", "n/a", "n.a."})
_MOST_GROUPS = 100


def summarize_table(
    table: Table, *, columns: Sequence[str], by: str | None, interval: Interval, correlations: bool
) -> tuple[dict[str, Any], list[Notice]]:
    """The results for the named columns, or else for every numeric one, and the notices."""
    notices = list(table.notices)
    grouping = table.column(by) if by is not None else None
    chosen = [table.column(name) for name in columns] or _numeric_columns(table, grouping, notices)
    values = {c.header: [None if _is_missing(cell) else cell.number() for cell in c.cells] for c in chosen}
    for column in chosen:
        if gaps := [cell.address for cell in column.cells if _is_missing(cell)]:
            left_out = f"{count(len(gaps), 'cell')} without a value left out ({listing(gaps, most=6)})"
            notices.append(Notice(f"{quoted(column.header)}: {left_out}.", Weight.LOSS, file=table.file))
    with located(table.file):
        filled = [_filled(column) for column in values.values()]
        longest = max(filled, key=len)
        summarize(longest)  # refuses a table with no column of two values
        report: dict[str, Any] = {
            "interval": interval,
            "columns": {h: _summary(quoted(h), v, interval, notices) for h, v in values.items()},
        }
        if grouping:
            report |= _by_group(grouping, values, interval, notices)
        if correlations:
            report["correlations"] = _correlations(values, notices)
    return report, notices


def _is_missing(cell: Cell) -> bool:
    return cell.text.casefold() in _MISSING


def _filled(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def _numeric_columns(table: Table, grouping: Column | None, notices: list[Notice]) -> list[Column]:
    """Columns that are mostly numbers, or have a unit. Text in one of these is an error, not a label."""
    columns = []
    for column in table.columns:
        numeric = [cell.is_numeric for cell in column.cells if not _is_missing(cell)]
        if column is grouping or not column.header:
            continue
        if numeric and (column.unit or 2 * sum(numeric) >= len(numeric)):
            columns.append(column)
        elif any(numeric) or not numeric:
            message = f"{quoted(column.header)} has few or no numbers, and was left out."
            notices.append(Notice(message, Weight.LOSS, file=table.file, topic="columns without numbers"))
    if not columns:
        raise DataError(
            "no column holds numbers. Put each unit in its header, as in 'PM10 [kg/ha]'.", file=table.file
        )
    return columns


def _summary(subject: str, values: Values, interval: Interval, notices: list[Notice]) -> dict[str, Any]:
    numbers = _filled(values)
    if len(numbers) > 1:
        return summarize(numbers, interval=interval)._asdict()
    if numbers:
        message = f"{subject} has a single replicate, so no SD or interval."
        notices.append(Notice(message, Weight.ADVICE, topic="single replicates"))
    return {"n": len(numbers), "mean": numbers[0] if numbers else None, "sd": None, "half_width": None}


def _by_group(
    grouping: Column, values: dict[str, Values], interval: Interval, notices: list[Notice]
) -> dict[str, Any]:
    rows: dict[str, list[int]] = {}
    first_spelling: dict[str, str] = {}
    for index, cell in enumerate(grouping.cells):
        if cell.is_empty:
            raise cell.error(f"the row is in no group. Fill in its {quoted(grouping.name)}.")
        name = first_spelling.setdefault(fold(cell.text), cell.text)
        rows.setdefault(name, []).append(index)
    if len(rows) > _MOST_GROUPS or len(rows) == len(grouping.cells):
        raise DataError(
            f"{quoted(grouping.name)} makes {len(rows)} groups of {len(grouping.cells)} rows. "
            f"Group by a column whose values repeat, and that has at most {_MOST_GROUPS} of them."
        )
    groups: dict[str, dict[str, Any]] = {name: {} for name in rows}
    anova = {}
    for header, column in values.items():
        samples = {name: [column[index] for index in indices] for name, indices in rows.items()}
        for name, sample in samples.items():
            groups[name][header] = _summary(f"{quoted(header)} of {quoted(name)}", sample, interval, notices)
        try:
            result = compare_groups({name: _filled(sample) for name, sample in samples.items()})
        except DataError as error:
            notices.append(Notice(f"{quoted(header)}: {error}", Weight.LOSS, topic="columns with no ANOVA"))
        else:
            anova[header] = result._asdict() | {"pairs": [pair._asdict() for pair in result.pairs]}
    return {"by": grouping.header, "groups": groups, "anova": anova}


def _correlations(values: dict[str, Values], notices: list[Notice]) -> list[dict[str, Any]]:
    if len(values) < 2:
        raise DataError("a correlation needs two columns of numbers.")
    correlations = []
    for first, second in combinations(values, 2):
        pairs = [
            (x, y)
            for x, y in zip(values[first], values[second], strict=True)
            if x is not None and y is not None
        ]
        try:
            result = correlate((x for x, _ in pairs), (y for _, y in pairs))
        except DataError as error:
            message = f"{quoted(first)} and {quoted(second)}: {error}"
            notices.append(Notice(message, Weight.LOSS, topic="pairs without a correlation"))
        else:
            correlations.append({"first": first, "second": second, **result._asdict()})
    return correlations
