"""Pages to an .xlsx file."""

from __future__ import annotations

import datetime
import io
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook

from lci.datasheet import layout
from lci.datasheet.record import WrittenCell
from lci.datasheet.writer.grid import Cell, Page, Places
from lci.datasheet.writer.styles import BASE, HIGHLIGHTS, STYLES, number_style
from lci.notices import Notice, Notify, Weight
from lci.tables.cells import address
from lci.version import __version__

_CELL_CHARACTERS = 32_767
_ROW_POINTS, _LINE_POINTS = 409, 14.5
_FIXED_HEIGHTS = {"title": 26, "section": 18, "wrap gap": 4}
_CHARACTERS_PER_WIDTH = 1.11
_LANDSCAPE_FROM = 125  # the width of a page's columns
_PICTURE_PIXELS = 800
_NO_DATE = datetime.datetime(1980, 1, 1)  # the same input gives the same bytes


def fitted(text: str, most: int, end: str = "…") -> str:
    """`text`, cut to a limit of Excel's, which counts some characters twice."""
    data = text.encode("utf-16-le")
    if len(data) <= 2 * most:
        return text
    return data[: 2 * (most - len(end))].decode("utf-16-le", errors="ignore") + end


def finish(pages: Sequence[Page], notify: Notify) -> dict[str, list[WrittenCell]]:
    """Give the formulas their addresses and fit the texts to a cell. Returns what each sheet then holds."""
    places = Places(pages)
    written: dict[str, list[WrittenCell]] = {}
    for page in pages:
        cells = written[page.name] = []
        for (row, column), cell in sorted(page.cells.items()):
            if cell.formula:
                cell.formula = places.resolve(cell.formula, page.name, row)
            if cell.validation:
                cell.validation = {
                    key: places.resolve(item, page.name, 0)
                    if key == "source" and isinstance(item, str)
                    else item
                    for key, item in cell.validation.items()
                }
            if isinstance(cell.value, str):
                whole, cell.value = cell.value, fitted(cell.value, _CELL_CHARACTERS, layout.CUT)
                if whole != cell.value:
                    place = f"{page.name}!{address(row, column)}"
                    message = (
                        f"the data sheet shows only the start of the text in {place}, "
                        f"as a cell holds {_CELL_CHARACTERS:,} characters. lci import restores the rest."
                    )
                    notify(Notice(message, Weight.LOSS, topic="texts that are too long for a cell"))
            if cell.value not in (None, ""):
                cells.append((row, column, cell.value, cell.formula))
    return written


def workbook_bytes(pages: Sequence[Page], record: Iterable[str], title: str) -> bytes:
    stream = io.BytesIO()
    book = Workbook(stream, {"in_memory": True})
    book.set_properties({"title": fitted(title, 255), "comments": f"lci {__version__}", "created": _NO_DATE})
    writer = _Writer(book)
    for page in pages:
        writer.page(page, title)
    hidden = book.add_worksheet(layout.RECORD)
    for row, text in enumerate(record):
        hidden.write_string(row, 0, text)
    hidden.very_hidden()
    book.close()
    return stream.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.formats: dict[str, Any] = {}
        self.highlights = {name: book.add_format(style) for name, style in HIGHLIGHTS.items()}

    def format(self, style: str) -> Any:
        if style not in self.formats:
            merged = {key: value for word in style.split() for key, value in STYLES[word].items()}
            self.formats[style] = self.book.add_format(BASE | merged)
        return self.formats[style]

    def page(self, page: Page, title: str) -> None:
        sheet = self.book.add_worksheet(page.name)
        for column, width in enumerate(page.widths):
            sheet.set_column(column, column, width)
        heights: dict[int, float] = defaultdict(float)
        covered: set[tuple[int, int]] = set()
        for (row, column), cell in page.cells.items():
            if (row, column) in covered:
                continue
            covered.update((row, column + offset) for offset in range(1, cell.merged))
            self.cell(sheet, row - 1, column - 1, cell)
            heights[row] = max(heights[row], _height(cell, sum(page.widths[column - 1 :][: cell.merged])))
        for row, height in heights.items():
            sheet.set_row(row - 1, min(height, _ROW_POINTS))
        for first, column, last, condition, style in page.highlights:
            rule = {"type": "formula", "criteria": f"={condition}", "format": self.highlights[style]}
            sheet.conditional_format(first - 1, column - 1, last - 1, column - 1, rule)
        if page.picture:
            _insert(sheet, page.row, page.picture)
        for draw in page.drawings:
            draw(self.book, sheet)
        if any(page.frozen):
            sheet.freeze_panes(*page.frozen)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        _set_up_printing(sheet, page, title)

    def cell(self, sheet: Any, row: int, column: int, cell: Cell) -> None:
        value, style = cell.value, cell.style
        if isinstance(value, str):
            if len(value) > 255:  # which Excel shows as #### in a cell formatted as text
                style = style.replace("literal", "")
            if value.startswith(("=", "+", "-", "@", "'")) and not cell.formula:
                style += " quoted"
        elif value is not None and "computed" in style:
            style += f" {number_style(value)}"
        look = self.format(style)
        if cell.merged > 1:
            sheet.merge_range(row, column, row, column + cell.merged - 1, "", look)
        if cell.formula:
            sheet.write_formula(row, column, cell.formula, look, value)
        elif value in (None, ""):
            sheet.write_blank(row, column, None, look)
        elif not isinstance(value, str):
            sheet.write_number(row, column, value, look)
        elif value.startswith("<r>") and value.endswith("</r>"):  # XlsxWriter would pass it on as XML
            sheet.write_rich_string(row, column, value[0], look, value[1:], look)
        else:
            sheet.write_string(row, column, value, look)
        if cell.validation:
            sheet.data_validation(row, column, row, column, dict(cell.validation))


def _height(cell: Cell, width: float) -> float:
    """Spreadsheets do not fit a row to merged cells, nor to any before they are edited."""
    if fixed := _FIXED_HEIGHTS.get(cell.style):
        return fixed
    lines = 2 if "tall" in cell.style else 1
    if isinstance(cell.value, str) and ("wrap" in cell.style or "heading" in cell.style):
        room = max(int((width - 1.5) * _CHARACTERS_PER_WIDTH), 1)
        lines = max(lines, sum(_lines(line, room) for line in cell.value[:20_000].split("\n")))
    return lines * _LINE_POINTS + 3


def _lines(text: str, room: int) -> int:
    if len(text) * 1.2 <= room and text.isascii():
        return 1
    lines, used = 1, 0.0
    for word in text.split(" "):
        size = len(word) + sum(
            1 if c > "\u2e80" else 0.25 for c in re.findall("[A-Z0-9_mw\u2e80-\uffff]", word)
        )
        if used and used + size > room:
            lines, used = lines + 1, 0
        extra = max(math.ceil(size / room) - 1, 0)
        lines, used = lines + extra, used + size - extra * room + 0.6
    return lines


def _insert(sheet: Any, row: int, png: bytes) -> None:
    from xlsxwriter.image import Image

    image = Image(io.BytesIO(png))
    scale = _PICTURE_PIXELS / (image.width * 96 / image.x_dpi)
    options = {
        "x_scale": scale,
        "y_scale": scale,
        "description": "The boundary of the process, with its flows",
    }
    sheet.insert_image(row, 2, image, options)


def _set_up_printing(sheet: Any, page: Page, title: str) -> None:
    if sum(page.widths) > _LANDSCAPE_FROM:
        sheet.set_landscape()
    sheet.set_margins(left=0.25, right=0.25, top=0.5, bottom=0.65)
    sheet.fit_to_pages(page.pages_wide, 1 if page.picture else 0)
    sheet.set_h_pagebreaks(page.breaks)
    if page.unprinted_columns:
        sheet.print_area(page.printed_from - 1, 0, page.row - 2, page.edge - 1)
    if page.repeated_rows:
        sheet.repeat_rows(*(row - 1 for row in page.repeated_rows))
    if page.pages_wide > 1 and page.frozen[1]:
        sheet.repeat_columns(0, page.frozen[1] - 1)
    name = fitted(title, 70).replace("&", "&&")
    sheet.set_footer(f"&L&8 {name}&R&8&A, page &P of &N, lci {__version__}")
