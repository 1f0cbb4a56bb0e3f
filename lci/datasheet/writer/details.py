"""The Details sheet: the keys of the process file that have no cell of their own."""

from __future__ import annotations

from lci.datasheet import columns, layout
from lci.datasheet.details import PROCESS, details
from lci.datasheet.writer.grid import Cell, Page, RowContent
from lci.datasheet.writer.live import Live
from lci.datasheet.writer.prose import shown_text

_NOTE = (
    "Any other key of a process file. Of is process, parameter, input or output, and Name says which one. "
    "As examples, an input may have cas, and a parameter published."
)
_USUAL = {
    "metadata.location": "The location's code for exports, such as US",
    "metadata.valid_from": "A date, such as 2014-12-26",
    "metadata.valid_until": "A date",
    "metadata.flow_dqi_system": "What the flows' DQI scores mean: epa, or a name",
    "operations.1": "The first step within the boundary, for the diagram",
    "operations.2": "The second step",
    "control.owner.name": "Who owns the data",
    "control.documentor.name": "Who prepared this; the author in the citation",
    "control.updated": "The date of the last change",
    "include.1": "A file of shared parameters, beside this workbook",
}


def details_page(live: Live) -> Page:
    page = Page(layout.DETAILS, [1, 2, 11, 34, 28, 52, 44], (3, 0), repeated_rows=(3, 3))
    entries = list(details(live.process))
    rows: list[RowContent] = [
        [d.side, d.name, d.key, shown_text(live, d.key, d.value), _USUAL.get(d.key)] for d in entries
    ]
    if live.is_source:
        unfilled = [key for key in _USUAL if all(detail.key != key for detail in entries)]
        rows += [[PROCESS, None, key, Cell(None, "input"), _USUAL[key]] for key in unfilled]
    page.declared(columns.DETAILS, _NOTE, rows, room=live.room(10))
    return page
