"""Writing the data sheet (DS): a workbook in NETL's layout whose formulas are live.

Each sheet's module lays out a `grid.Page` as plain data, with the formulas that `live` makes of the process's
steps. `xlsx` then gives the formulas their addresses, and writes the pages in the look of `styles`.
"""

from __future__ import annotations

from lci.datasheet import layout
from lci.datasheet.record import Record, packed
from lci.datasheet.writer.allocation import allocation_page
from lci.datasheet.writer.checks import checks_page
from lci.datasheet.writer.conversions import conversion_page, part_page
from lci.datasheet.writer.data_summary import summary_page
from lci.datasheet.writer.details import details_page
from lci.datasheet.writer.dqi import dqi_page
from lci.datasheet.writer.grid import Page
from lci.datasheet.writer.guide import guide_page
from lci.datasheet.writer.impacts import impacts_page
from lci.datasheet.writer.info import info_page, source_page
from lci.datasheet.writer.live import Live
from lci.datasheet.writer.measurements import measurement_page
from lci.datasheet.writer.prose import assumptions_page, documentation_page
from lci.datasheet.writer.scenarios import scenario_page
from lci.datasheet.writer.system_block import system_page
from lci.datasheet.writer.tables import add_totals, table_pages
from lci.datasheet.writer.xlsx import finish, workbook_bytes
from lci.engine import Result, calculate
from lci.model import Process, process_data, process_from_data
from lci.notices import Notify

__all__ = ["data_sheet", "sheet_to_fill"]

_PLACEHOLDER = {"flow": "Product", "amount": 1, "unit": "kg"}


def data_sheet(result: Result, notify: Notify) -> bytes:
    """The .xlsx file for a result, with its impact scores. `notify` hears of what it cannot show."""
    return _workbook(Live(result), notify)


def sheet_to_fill(file: str, name: str, source: Process | None = None) -> bytes:
    """A workbook with guidance and room to type, for the process `name`: empty, or a copy of `source`.

    `file` is the name that it will have, which the guidance quotes.
    """
    data = process_data(source) if source else {"reference": _PLACEHOLDER}
    process = process_from_data(data | {"name": name, "id": None})
    return _workbook(Live(calculate(process), is_source=True), lambda _: None, guide_page(file))


def _workbook(live: Live, notify: Notify, guide: Page | None = None) -> bytes:
    result, process = live.result, live.process
    front: list[Page | None] = [
        summary_page(live),
        *table_pages(live),
        source_page(live),
        scenario_page(live),
    ]
    add_totals(live)
    front += [measurement_page(live), allocation_page(live), system_page(live), impacts_page(live)]
    texts = [assumptions_page(live), documentation_page(live), details_page(live)]
    # These list the quotes, factors and parts that the pages before them have used.
    lists = [checks_page(live), dqi_page(live), conversion_page(live)]
    diagram = None if live.is_source else _diagram_page(result)
    pages = [page for page in (*front, *lists, *texts, diagram, part_page(live)) if page]
    pages.insert(0, info_page(live, pages))
    if guide:
        pages.insert(0, guide)
    cells = finish(pages, notify)
    overrides = dict(result.overrides)
    record = Record(process.handle, process_data(process), result.scenario, overrides, cells, live.is_source)
    return workbook_bytes(pages, packed(record), process.name)


def _diagram_page(result: Result) -> Page:
    from lci.documents.diagram import boundary_png

    page = Page(layout.DIAGRAM, [1, 2, 116], picture=boundary_png(result))
    page.section("BOUNDARY DIAGRAM")
    page.line(
        3, "A picture of the process as it was built. It does not follow changes in this workbook.", "note"
    )
    return page
