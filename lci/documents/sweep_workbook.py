"""A sweep's workbook: the scenarios, Excel's own charts of them, and what was run."""

from __future__ import annotations

import math
import shutil
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, BinaryIO

import numpy as np

from lci.analysis.curves import (
    MOST_NAMES,
    Curve,
    Scale,
    chart_title,
    curves,
    is_numeric,
    most_changing,
    moving_axes,
    pivot_of,
)
from lci.analysis.sweep_result import CHANGE, Column
from lci.analysis.sweeps import BASE_RUN, Sweep
from lci.documents.sweep_table import SweepTable
from lci.errors import UsageError
from lci.notices import summed_up
from lci.numerals import rounded
from lci.phrases import one_line, sentences

_EXCEL_COLUMNS = 16_384
_MOST_POINTS = 200
_MOST_SERIES, _MOST_LABELLED = 6, 12
_FACT_WIDTH = 100  # characters
_TALLEST_ROW = 409  # points; Excel allows no more
_CHART_DATA = "Chart data"
_CHART_WIDTH, _CHART_HEIGHT, _ROW_HEIGHT = 620, 400, 20  # pixels
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")  # for any colour vision
_DASHES = ("solid", "dash", "round_dot", "long_dash", "dash_dot", "square_dot")
_SCIENTIFIC, _SIGNED = "0.000E+00", "+0.00;-0.00;0"


def write_xlsx(stream: BinaryIO, table: SweepTable) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    first, parts = table.first_and_all()
    if len(first) > _EXCEL_COLUMNS:
        raise UsageError(f"{len(first):,} columns are past Excel's limit. Write a .csv file, or use --flow.")
    with TemporaryDirectory(prefix="lci-", ignore_cleanup_errors=True) as scratch:
        # Not straight into the stream: interrupted, XlsxWriter would write to it again once it is closed.
        file = Path(scratch, "sweep.xlsx")
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        book.set_properties({"title": table.process.name, "created": datetime(2000, 1, 1)})
        try:
            _scenarios(book, first, parts)
            _what_was_run(book, table)
            if table.plan:
                _charts(book, table.plan, table)
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError behind it
        finally:
            for sheet in book.worksheets():
                sheet.row_data_fh.close()  # on Windows, an open file cannot be removed
        with file.open("rb") as finished:
            shutil.copyfileobj(finished, stream)


def write_row(sheet: Any, row: int, cells: Iterable[str | float]) -> None:
    """Text is written as text, whatever it starts with. NaN leaves its cell empty."""
    for column, cell in enumerate(cells):
        if isinstance(cell, str):
            _write_text(sheet, row, column, cell)
        elif not math.isnan(cell):
            sheet.write_number(row, column, cell)


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this in as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    elif text:
        sheet.write_string(row, column, text, *style)


def _scenarios(book: Any, first: Sequence[Column], parts: Iterable[Sequence[Column]]) -> None:
    sheet = book.add_worksheet("Scenarios")
    heading = {"bold": True, "text_wrap": True, "valign": "top", "bottom": 1}
    left, right = book.add_format(heading), book.add_format(heading | {"align": "right"})
    result = book.add_format({"num_format": _SIGNED if first[-1].unit == CHANGE else _SCIENTIFIC})
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.set_row(0, 15 * min(8, 2 + max(len(column.header) for column in first) // 20))
    for place, column in enumerate(first):
        width = min(50, max([20, *map(len, column.texts)]) + 2)
        sheet.set_column(place, place, width, result if column.is_result else None)
        _write_text(sheet, 0, place, column.header, left if column.texts else right)
    row = 0
    for columns in parts:
        for cells in zip(*(column.as_list() for column in columns), strict=True):
            row += 1
            write_row(sheet, row, cells)
    sheet.autofilter(0, 0, row, len(first) - 1)


def _what_was_run(book: Any, table: SweepTable) -> None:
    sheet = book.add_worksheet("What was run")
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    bold = book.add_format({"bold": True, "valign": "top"})
    wrapping = book.add_format({"text_wrap": True, "valign": "top"})
    sheet.set_column(0, 0, 16, bold)
    sheet.set_column(1, 1, _FACT_WIDTH, wrapping)
    sheet.set_column(2, 2, 18, book.add_format({"align": "right", "valign": "top"}))
    rows: list[Sequence[str | float]] = list(table.facts)
    rows += [("Notice", notice) for notice in summed_up(table.notices())]
    if table.base:
        columns = [column for column in table.base.columns(table.flows) if not column.names_rows]
        rows += [(), ("Base run",), *(("", column.header, column.as_list()[0]) for column in columns)]
    for row, cells in enumerate(rows):
        lines = max((len(textwrap.wrap(str(cell), _FACT_WIDTH)) for cell in cells), default=1)
        if lines > 1:  # LibreOffice does not fit a row to text that only its column's format wraps
            sheet.set_row(row, min(15 * lines, _TALLEST_ROW))
        write_row(sheet, row, cells)


def _chartable(plan: Sweep) -> tuple[Sweep, str]:
    """As much of a sweep as a chart has room for, and a sentence that says so if that is not all."""
    along, *others = sorted(moving_axes(plan), key=lambda axis: (not is_numeric(plan, axis), -axis.size))
    axes, pivot = [], pivot_of(plan)
    for axis in plan.axes:
        if axis is along:
            most = axis.size if is_numeric(plan, axis) else MOST_NAMES
        else:
            most = _MOST_SERIES if others and axis is others[0] else 1
        if pivot and axis is along:
            axes.append(axis.only(np.flatnonzero(np.array(pivot.series) < _MOST_LABELLED)))
        elif axis.size <= most:
            axes.append(axis)
        elif is_numeric(plan, axis):
            axes.append(axis.only(np.linspace(0, axis.size - 1, most).round().astype(np.int64)))
        else:
            axes.append(axis.only(np.arange(most)))
    axes.sort(key=lambda axis: -axis.size)
    fewer = replace(plan, axes=axes)
    note = f"The charts show {fewer.size:,} of {plan.size:,} scenarios."
    return fewer, note if fewer.size < plan.size else ""


def _charts(book: Any, plan: Sweep, table: SweepTable) -> None:
    """A chart for each flow that changes. Its numbers stand apart, so that the scenarios can be sorted."""
    fewer, note = _chartable(plan)
    drawn = curves(fewer, table.flows, _MOST_POINTS, relative=table.relative)
    changing = {row: curve for row, curve in drawn.of_flows.items() if curve.changes} or drawn.of_flows
    rows = most_changing(plan.ready, {row: curve.spread for row, curve in changing.items()})
    if not rows:
        return
    if len(rows) < len(changing):
        note = sentences(note, f"Of {len(changing):,} flows, the {len(rows)} that change most have a chart")
    sheet, data = book.add_worksheet("Charts"), book.add_worksheet(_CHART_DATA)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    data.set_column(0, _MOST_SERIES, 24)
    write_row(sheet, 0, [sentences(plan.ready.process.name, drawn.held, note)])
    along = drawn.scales[0]
    names = _series_names(drawn.scales[1]) if len(drawn.scales) > 1 else []
    height = max(_CHART_HEIGHT, _ROW_HEIGHT * (8 + len(along.names or ()) * max(1, len(names) // 2)))
    block = len(along.numbers) + 4  # a title, the headers, the base run and a gap
    for place, row in enumerate(rows):
        chart = _chart(book, data, place * block, chart_title(plan.ready, row), along, names, changing[row])
        chart.set_size({"width": _CHART_WIDTH, "height": height})
        down, across = divmod(place, 2)
        sheet.insert_chart(2 + down * (height // _ROW_HEIGHT + 1), across * 10, chart)


def _series_names(scale: Scale) -> Sequence[str]:
    return scale.names or [f"{scale.title} = {rounded(number)}" for number in scale.numbers]


def _chart(
    book: Any, data: Any, top: int, label: str, along: Scale, names: Sequence[str], curve: Curve
) -> Any:
    """One flow's chart, whose numbers are written to the sheet `data` from the row `top` on."""
    places: list[Any] = list(along.names or along.numbers.tolist())
    table = curve.values.tolist()
    if along.names and not names and curve.base is not None and curve.unit != CHANGE:
        places, table = [BASE_RUN, *places], [[curve.base], *table]
    write_row(data, top, [f"{label} [{curve.unit}]"])
    write_row(data, top + 1, [along.title or "scenario", *(names or [label])])
    for row, (place, values) in enumerate(zip(places, table, strict=True), top + 2):
        write_row(data, row, [place, *values])
    first, last = top + 2, top + 1 + len(places)

    def series(
        name: str, rows: tuple[int, int], column: int, xs: list[Any], ys: list[float]
    ) -> dict[str, Any]:
        return {
            "name": _chart_text(name),
            "categories": [_CHART_DATA, rows[0], 0, rows[1], 0],
            "values": [_CHART_DATA, rows[0], column, rows[1], column],
            "categories_data": xs,
            "values_data": ["" if math.isnan(y) else y for y in ys],
        }

    chart = book.add_chart({"type": "bar"} if along.names else {"type": "scatter", "subtype": "straight"})
    for column, (name, values) in enumerate(zip(names or [label], np.transpose(table).tolist(), strict=True)):
        colour, dashes = (
            _COLOURS[column % len(_COLOURS)],
            _DASHES[(column + column // len(_COLOURS)) % len(_DASHES)],
        )
        look: dict[str, Any] = {"fill": {"color": colour}, "gap": 60}
        if not along.names:
            look = {"line": {"color": colour, "width": 2, "dash_type": dashes}}
            if along.axis.labels:  # a point between two gaps has no line
                look["marker"] = {"type": "circle", "fill": {"color": colour}, "border": {"color": colour}}
        chart.add_series(series(name, (first, last), column + 1, places, values) | look)
    if along.base is not None and curve.base is not None:
        write_row(data, last + 1, [along.base, curve.base, BASE_RUN])
        marker = {"type": "diamond", "size": 9, "fill": {"color": "black"}, "border": {"color": "white"}}
        point = series(BASE_RUN, (last + 1, last + 1), 1, [along.base], [curve.base])
        chart.add_series(point | {"marker": marker, "line": {"none": True}})
    _label(chart, label, along, curve)
    # A single series is named by the title.
    chart.set_legend(
        {"position": "bottom", "delete_series": [] if names else [0], "none": bool(along.names and not names)}
    )
    return chart


def _label(chart: Any, label: str, along: Scale, curve: Curve) -> None:
    plain = 0.01 <= np.abs(curve.known).max() < 1e6
    common = {"name_font": {"bold": False}, "label_position": "low"}
    places = common | {"name": _chart_text(along.title) or None, "major_gridlines": {"visible": False}}
    amounts = common | {
        "name": _chart_text(curve.unit),
        "num_format": "General" if plain else "0.00E+00",
        "major_gridlines": {"visible": True, "line": {"color": "#e4e4e4"}},
    }
    chart.set_title({"name": _chart_text(label), "name_font": {"size": 11}})
    if along.names:
        chart.set_y_axis(places | {"reverse": True, "crossing": "max"})
        chart.set_x_axis(amounts | {"label_position": "next_to"})
    else:
        steps = np.diff(along.numbers)
        if along.axis.labels and 0 < len(steps) <= _MOST_LABELLED and np.ptp(steps) == 0:  # no year 2022.5
            places |= {"min": along.numbers[0], "max": along.numbers[-1], "major_unit": steps[0]}
        chart.set_x_axis(places)
        chart.set_y_axis(amounts)


def _chart_text(text: str) -> str:
    """XlsxWriter would take `a!B2` for a reference, so an invisible joiner follows the mark."""
    return "".join(filter(str.isprintable, one_line(text))).replace("!", "!\u2060")
