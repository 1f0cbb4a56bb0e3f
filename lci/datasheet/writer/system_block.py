"""The System sheet: the `system` block, as tables to fill in."""

from __future__ import annotations

from collections.abc import Sequence

from lci.datasheet import columns, fields, layout
from lci.datasheet.writer.grid import Cell, Page, RowContent, drop_down
from lci.datasheet.writer.live import Live
from lci.model.system import SystemBlock

_INTRO = (
    "What --upstream does for this process. Nothing here changes a number in this workbook. "
    "lci's messages call this sheet system:, and its tables libraries:, providers: and stages:."
)
_NOTES = {
    columns.LIBRARIES: "Folders and packages of suppliers, such as uslci.zip, in the order to search them. "
    "A path counts from this workbook's folder, which is searched first.",
    columns.PROVIDERS: "Which process makes a flow, wherever in the supply chain it is used. Type each "
    "name as it is, without quotes, or an id. 'lci list TEXT --library PATH' finds them.",
    columns.STAGES: "The parts that results are split into, such as Farming. Give each process a row, with "
    "its stage, and with its name, its id or the name of its file without the ending.",
}


def system_page(live: Live) -> Page:
    block = live.process.system or SystemBlock()
    page = Page(layout.SYSTEM, [1, 2, 54, 54])
    page.put(1, 2, Cell("System", "title"))
    page.line(3, _INTRO, "note")
    rule = drop_down(fields.SUPPLIERS_METHOD.notation.options)
    page.put(4, 3, Cell(fields.SUPPLIERS_METHOD.label, "wrap label"))
    page.put(4, 4, Cell(block.allocation, "wrap input", validation=rule))
    tables: dict[columns.Section, Sequence[tuple[str, str | None]]] = {
        columns.LIBRARIES: [(path, None) for path in block.libraries],
        columns.PROVIDERS: list(block.providers.items()),
        columns.STAGES: [(stage, name) for stage, names in block.stages.items() for name in names or [None]],
    }
    for section, pairs in tables.items():
        rows: list[RowContent] = [
            [Cell(first, "input", merged=2 if section is columns.LIBRARIES else 1), Cell(second, "input")]
            for first, second in pairs
        ]
        page.declared(section, _NOTES[section], rows, room=3 + live.room(5))
    return page
