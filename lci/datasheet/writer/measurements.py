"""The Measurements sheet: the replicates of measured parameters, with a live mean."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from lci.datasheet import columns, layout
from lci.datasheet.columns import Column
from lci.datasheet.writer.grid import Cell, Page, RowContent, whole
from lci.datasheet.writer.live import Live
from lci.model import Measured

_SPARE_REPLICATES = 3


def measurement_page(live: Live) -> Page | None:
    measured = {name: p.measured for name, p in live.process.parameters.items() if p.measured}
    if not (measured or live.is_source):
        return None
    page = Page(layout.MEASUREMENTS, [1, 2, 26, *[24] * max(len(measured) + live.room(3), 3)], (3, 3))
    page.pages_wide = math.ceil(len(measured) / 8) or 1
    if measured:
        _statistics(page, live, measured)
    _replicates(page, live, measured)
    return page


def _statistics(page: Page, live: Live, measured: Mapping[str, Measured]) -> None:
    headings = [Column(name, "number") for name in measured]

    def statistic(formula: str, attribute: str, key: str = "") -> list[Cell]:
        return [
            Cell(
                getattr(m, attribute),
                "computed",
                formula.format(whole(f"replicates of {n}")),
                key and key + n,
            )
            for n, m in measured.items()
        ]

    counts = (
        Cell(float(len(m.values)), "", f"COUNT({whole(f'replicates of {n}')})") for n, m in measured.items()
    )
    # AVERAGE passes over text, such as a number typed with its unit.
    mean = "IF(COUNTA({0})-COUNT({0})>1,NA(),AVERAGE({0}))"
    page.table(
        columns.MEASURED.title,
        "Data Summary takes each mean.",
        [*columns.MEASURED.columns, *headings],
        [
            [Cell("Mean", "bold"), *statistic(mean, "mean", "mean of ")],
            ["Units", *(live.steps[name].unit for name in measured)],
            ["Replicates (n)", *counts],
            ["Standard deviation", *statistic("STDEV({0})", "sd")],
            ["Standard error of the mean", *statistic("STDEV({0})/SQRT(COUNT({0}))", "standard_error")],
            ["Table", *(Cell(m.table, "wrap number") for m in measured.values())],
            ["Column", *(Cell(m.column, "wrap number") for m in measured.values())],
        ],
        is_list=False,
    )


def _replicates(page: Page, live: Live, measured: Mapping[str, Measured]) -> None:
    longest = max((len(m.values) for m in measured.values()), default=0)
    series = {Column(name, "number", f"replicates of {name}"): m.values for name, m in measured.items()}
    series |= {Column("", "number input"): () for _ in range(live.room(3))}
    note = "Change, clear or add replicates; insert rows for more."
    if live.is_source:
        note = "Head a column with a parameter's name, and leave its Value empty. lci takes the mean."
    rows: Iterable[RowContent] = (
        [
            row + 1.0,
            *(Cell(values[row] if row < len(values) else None, "input") for values in series.values()),
        ]
        for row in range(longest + _SPARE_REPLICATES + live.room(7))
    )
    page.table(columns.REPLICATES.title, note, [*columns.REPLICATES.columns, *series], rows)
