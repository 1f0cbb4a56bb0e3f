"""From a file to a table: find the header and check the rows."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import replace
from itertools import product
from string import ascii_uppercase

from lci import limits
from lci.errors import DataError, Problem
from lci.files import StrPath, decode, read_bytes
from lci.notices import Notice, Weight
from lci.phrases import count, listing, quoted
from lci.tables.cells import address
from lci.tables.decimals import is_numeric
from lci.tables.delimited import FilledCells, split_text
from lci.tables.excel import is_workbook, parse_workbook
from lci.tables.grid import Grid, Point
from lci.tables.header import from_header, with_units_in_header
from lci.tables.table import Table
from lci.tables.workbook import Sheet, SheetCell, Workbook

# By separator. Where Excel writes 12.000 for 12000, it saves text with semicolons or tabs.
_POINTS: dict[str | None, Point] = {",": "sure", ";": "open", "\t": "open"}


def read_table(path: StrPath, *, sheet: str | None = None, replicates: bool = False) -> Table:
    """Read a CSV, TSV, xlsx or xls file, recognised by its content. `sheet` picks one of a workbook's.

    If the rows are `replicates`, any that holds their total, mean or the like is left out with a notice.
    """
    return read_grid(path, sheet).table(replicates=replicates)


def parse_table(text: str, file: str, first_line: int) -> Table:
    """A table that is written within `file`, from `first_line` on. Messages give the line with the cell."""
    notices: list[Notice] = []
    try:
        rows, lengths, separator = split_text(text, file)
        rows = from_header(rows, file, notices, titles=False)
        _check_lengths(rows, lengths, separator, file, notices)
        rows = with_units_in_header(rows, file)
    except DataError as error:
        raise DataError(_in_file(problem, first_line) for problem in error.problems) from None
    placed = tuple(Notice.of(_in_file(notice.problem, first_line), notice.weight) for notice in notices)
    return Grid(file, rows, placed, "sure", first_line=first_line).table()


def _in_file(problem: Problem, first_line: int) -> Problem:
    row = int(problem.cell.lstrip(ascii_uppercase)) if problem.cell else problem.line or 1
    return replace(problem, line=first_line + row - 1)


def read_grid(path: StrPath, sheet: str | None = None) -> Grid:
    """A table's cells as text, for a reader that picks its columns first."""
    file = str(path)
    data = read_bytes(path, limits.TABLE_FILE_BYTES)
    if is_workbook(data):
        return _from_workbook(parse_workbook(data, file), sheet)
    if sheet is not None:
        raise DataError(f"this is a text file, so it has no sheet {quoted(sheet)}.", file=file)
    text, notices = decode(data, file)
    rows, lengths, separator = split_text(text, file)
    rows = from_header(rows, file, notices)
    _check_lengths(rows, lengths, separator, file, notices)
    return Grid(file, with_units_in_header(rows, file), tuple(notices), _POINTS.get(separator, "likely"))


def _from_workbook(book: Workbook, name: str | None) -> Grid:
    file, notices = book.file, list[Notice]()
    sheet = book.sheet(name) if name is not None else _first_sheet(book, notices)
    rows: FilledCells = {}
    for cell in sheet.cells.values():
        if cell.kind == "uncalculated":
            raise DataError(
                f"the formula {quoted(cell.formula)} has no stored value. "
                "Open the workbook in Excel or LibreOffice, recalculate it and save it.",
                file=file,
                cell=cell.address,
            )
        if text := cell.text:
            rows.setdefault(cell.row, {})[cell.column] = text
    rows = from_header(rows, file, notices)
    shown = _merged_cells(sheet, rows)
    for (row, column), cell in shown.items():
        rows[row][column] = cell.text
    rows = with_units_in_header(rows, file)
    used = {column for row in rows.values() for column in row}
    hidden = [f"row {row}" for row in rows if row in sheet.hidden_rows]
    hidden += [f"column {address(1, column)[:-1]}" for column in sorted(used & sheet.hidden_columns)]
    if hidden:
        message = f"hidden cells were read too ({listing(hidden)}). Delete any that do not count."
        notices.append(Notice(message, Weight.AMOUNT, file=file))
    if sheet.doubtful:
        addresses = listing(address(*place) for place in sheet.doubtful)
        message = (
            f"the formula in {addresses} stores 0 or nothing, which in an .xls file need not be its "
            "result. To be sure, open the file and save it as .xlsx."
        )
        notices.append(Notice(message, Weight.AMOUNT, file=file))
    cells = {**sheet.cells, **shown}
    stored = frozenset(place for place, cell in cells.items() if cell.kind in ("number", "percent"))
    formulas = {place: cell.formula for place, cell in sheet.cells.items() if cell.formula}
    return Grid(file, rows, tuple(notices), "likely", stored, formulas)


def _merged_cells(sheet: Sheet, rows: FilledCells) -> dict[tuple[int, int], SheetCell]:
    """The cell that shows in each place of the table that a merged cell covers.

    Merging makes no new row or column. A header does not reach down into the values, nor does a heading
    across the table reach into their columns.
    """
    top, *body = rows
    columns = {column for row in rows.values() for column in row}
    shown = {}
    for area in sheet.merged:
        cell = sheet.cells.get((area.top, area.left))
        if cell is None or not cell.text or area.bottom < top:
            continue
        if area.top < top:
            shown[top, area.left] = cell
        elif area.top > top:
            is_heading = area.left == min(columns) and not is_numeric(cell.text)
            across = [area.left] if is_heading else [column for column in columns if column in area.columns]
            down = body[bisect_left(body, area.top) : bisect_right(body, area.bottom)]
            shown |= dict.fromkeys(product(down, across), cell)
    return shown


def _first_sheet(book: Workbook, notices: list[Notice]) -> Sheet:
    filled = [sheet for sheet in book.sheets if sheet.cells and not sheet.hidden]
    if not filled:
        raise DataError("the workbook's visible sheets are empty.", file=book.file)
    if len(filled) > 1:
        others = listing(quoted(sheet.name) for sheet in filled[1:])
        message = f"the sheet {quoted(filled[0].name)} was read, and not {others}."
        notices.append(Notice(message, Weight.LOSS, file=book.file))
    return filled[0]


def _check_lengths(
    rows: FilledCells, lengths: dict[int, int], separator: str | None, file: str, notices: list[Notice]
) -> None:
    """A row with a field too many or too few may have its values under the wrong headers."""
    header, *body = rows
    even = len({lengths[number] for number in body}) == 1
    for number in body:
        if lengths[number] > lengths[header] and (max(rows[number]) > lengths[header] or not even):
            hint = " A number or name with a comma in it needs quotes around it." if separator == "," else ""
            raise DataError(
                f"the row has {lengths[number]} cells, but only {count(lengths[header], 'header')}.{hint}",
                file=file,
                cell=address(number, lengths[header] + 1),
            )
    if short := [number for number in body if lengths[number] < max(rows[header])]:
        message = (
            f"there are fewer cells than headers in row {listing(short)}. "
            "The last columns were taken as empty there."
        )
        notices.append(Notice(message, Weight.AMOUNT, file=file))
