"""Excel's two file formats, through openpyxl and xlrd."""

from __future__ import annotations

import datetime
import io
import re
import struct
import warnings
import zipfile
from collections.abc import Container, Iterator
from dataclasses import replace
from itertools import product
from typing import Any

from lci import limits
from lci.archives import open_zip, read_member
from lci.errors import DataError, LciError
from lci.files import StrPath, read_bytes
from lci.tables.cells import check_cells
from lci.tables.ranges import Area
from lci.tables.workbook import Kind, NamedTable, Sheet, SheetCell, Workbook, is_percent_format

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_TRUE = ("1", "true")
_CELL_TAG = re.compile(rb"<(?:\w{1,20}:)?c[\s/>]")
_LINE_BREAK = re.compile(r"_x000D_(?:\n|_x000A_)?|_x000A_")
_TABLE_LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/table"
_LONGEST_TAG = 24
_FORMULA_RECORD, _END_RECORD = 0x06, 0x0A


def is_workbook(data: bytes) -> bool:
    """Whether a file starts as .xlsx and .xls files do. Any zip file starts like the former."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def open_workbook(path: StrPath) -> Workbook:
    """Read every sheet of an .xlsx or .xls file, recognised by its content."""
    return parse_workbook(read_bytes(path, limits.TABLE_FILE_BYTES), str(path))


def parse_workbook(data: bytes, file: str) -> Workbook:
    try:
        return _read_xlsx(data, file) if data.startswith(_ZIP) else _read_xls(data, file)
    except LciError:
        raise
    except Exception:  # both libraries fail on a damaged file with whatever error comes first
        raise DataError(
            "this is not an Excel workbook, or it is damaged or needs a password. Save it again as .xlsx.",
            file=file,
        ) from None


def _read_xlsx(data: bytes, file: str) -> Workbook:
    from openpyxl import load_workbook

    with open_zip(file, io.BytesIO(data), total=limits.WORKBOOK_UNZIPPED_BYTES) as archive:
        _count_cells(archive, file)
        settings = read_member(archive, "xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    with warnings.catch_warnings(action="ignore"):  # about features that openpyxl would drop on saving
        book = load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
        reader = _SheetReader(book, file)
        sheets = [reader.read(sheet) for sheet in book.worksheets]
    if re.search(rb'fullCalcOnLoad="(1|true)"', settings):
        sheets = _without_placeholders(sheets)
    return Workbook(file, tuple(sheets), _defined_names(book))


def _named_table(table: Any) -> NamedTable:
    area = Area.named(table.ref)
    top, bottom = area.top + (table.headerRowCount or 0), area.bottom - (table.totalsRowCount or 0)
    headers = tuple(_LINE_BREAK.sub("\n", column.name) for column in table.tableColumns)
    return NamedTable(table.displayName, replace(area, top=top, bottom=bottom), headers)


def _is_in_force(auto_filter: Any) -> bool:
    """Whether a filter has a criterion, and not just its buttons."""
    columns = auto_filter.filterColumn if auto_filter and auto_filter.ref else ()
    return any(len(column.to_tree()) for column in columns)


def _defined_names(owner: Any) -> dict[str, str]:
    return {name: str(defined.attr_text) for name, defined in owner.defined_names.items()}


def _count_cells(archive: zipfile.ZipFile, file: str) -> None:
    """Refuse too many cells from the raw XML, as parsing that many takes long and much memory."""
    cells = 0
    for member in archive.infolist():
        if "worksheets/" in member.filename:
            with archive.open(member) as stream:
                tail = b""
                while chunk := stream.read(limits.MB):
                    cells += len(_CELL_TAG.findall(tail + chunk)) - len(_CELL_TAG.findall(tail))
                    check_cells(cells, file)
                    tail = chunk[-_LONGEST_TAG:]


class _SheetReader:
    """Uses openpyxl's own parser, as only that gives a formula with its value and skips empty space."""

    def __init__(self, book: Any, file: str) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE

        formats = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
        self.percent_styles = {
            index
            for index, style in enumerate(book._cell_styles)
            if is_percent_format(formats.get(style.numFmtId, ""))
        }
        self.book = book
        self.file = file
        self.seen = 0

    def read(self, sheet: Any) -> Sheet:
        from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

        arrays: list[Area] = []
        with sheet._get_source() as source:
            parser: Any = WorkSheetParser(
                source,
                sheet._shared_strings,
                data_only=True,
                epoch=self.book.epoch,
                date_formats=self.book._date_formats,
            )
            parse_value = parser.parse_cell

            def parse_cell(element: Any) -> SheetCell | None:
                self.seen += 1
                check_cells(self.seen, self.file)
                details = parse_value(element)
                formula = None if element.find(FORMULA_TAG) is None else parser.parse_formula(element)
                if formula is not None and not isinstance(formula, str):
                    arrays.append(Area.named(formula.ref))
                    formula = getattr(formula, "text", "=TABLE()")
                return self.cell(details, formula)

            parser.parse_cell, parser.data_validations, parser.auto_filter = parse_cell, None, None
            cells = {(cell.row, cell.column): cell for _, row in parser.parse() for cell in row if cell}
        rows = (int(row) for row, details in parser.row_dimensions.items() if details.get("hidden") in _TRUE)
        columns = (
            column
            for details in parser.column_dimensions.values()
            if details.get("hidden") in _TRUE
            for column in range(
                max(int(details["min"]), 1), min(int(details["max"]), limits.EXCEL_COLUMNS) + 1
            )
        )
        merges = parser.merged_cells.mergeCell if parser.merged_cells else ()
        rules = parser.data_validations.dataValidation if parser.data_validations else ()
        tables = list(self.tables(sheet))
        filters = [parser.auto_filter, *(table.autoFilter for table in tables)]
        return Sheet(
            sheet.title,
            dict(sorted(cells.items())),
            hidden=sheet.sheet_state != "visible",
            hidden_rows=frozenset(rows),
            hidden_columns=frozenset(columns),
            filtered=tuple(Area.named(one.ref) for one in filters if _is_in_force(one)),
            computed=frozenset(self.filled_by(arrays, cells)),
            merged=tuple(Area.named(merge.ref) for merge in merges),
            names=_defined_names(sheet),
            drop_downs={
                Area.named(part.coord): rule.formula1
                for rule in rules
                if rule.type == "list" and rule.formula1
                for part in rule.sqref.ranges
            },
            tables=tuple(map(_named_table, tables)),
        )

    def filled_by(self, arrays: list[Area], cells: Container[tuple[int, int]]) -> Iterator[tuple[int, int]]:
        """The cells of array formulas that give more than one result."""
        for area in arrays:
            if (size := len(area.rows) * len(area.columns)) > 1:
                self.seen += size
                check_cells(self.seen, self.file)
                yield from (place for place in product(area.rows, area.columns) if place in cells)

    def tables(self, sheet: Any) -> Iterator[Any]:
        from openpyxl.packaging.relationship import get_dependents, get_rels_path
        from openpyxl.worksheet.table import Table
        from openpyxl.xml.functions import fromstring

        archive, links = self.book._archive, get_rels_path(sheet._worksheet_path)  # type: ignore[no-untyped-call]
        if links not in archive.NameToInfo:
            return
        for link in get_dependents(archive, links).find(_TABLE_LINK):
            yield Table.from_tree(fromstring(read_member(archive, link.target)))  # type: ignore[arg-type]

    def cell(self, parsed: dict[str, Any], formula: str | None) -> SheetCell | None:
        value = parsed["value"]
        kind: Kind
        if value is None:
            if formula is None:
                return None
            value, kind = ("", "text") if parsed["data_type"] == "str" else (None, "uncalculated")
        elif isinstance(value, bool):
            kind = "boolean"
        elif isinstance(value, int | float):
            value, kind = float(value), "percent" if parsed["style_id"] in self.percent_styles else "number"
        elif isinstance(value, str):
            value, kind = _LINE_BREAK.sub("\n", value), "error" if parsed["data_type"] == "e" else "text"
        else:
            value, kind = _date_text(value), "date"
        return SheetCell(parsed["row"], parsed["column"], value, kind, formula)


def _without_placeholders(sheets: list[Sheet]) -> list[Sheet]:
    """Programs that cannot calculate store 0 for every formula, and ask Excel to recalculate on opening."""
    if any(cell.formula and cell.value for sheet in sheets for cell in sheet.cells.values()):
        return sheets
    return [
        replace(
            sheet,
            cells={
                place: replace(cell, value=None, kind="uncalculated") if cell.formula else cell
                for place, cell in sheet.cells.items()
            },
        )
        for sheet in sheets
    ]


def _date_text(value: object) -> str:
    return str(value).removesuffix(" 00:00:00") if isinstance(value, datetime.datetime) else str(value)


def _read_xls(data: bytes, file: str) -> Workbook:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    sheets = []
    seen = 0
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        check_cells(seen := seen + sum(map(sheet.row_len, range(sheet.nrows))), file)
        cells = {
            (row + 1, column + 1): SheetCell(row + 1, column + 1, *_xls_value(book, cell))
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
        }
        rows = frozenset(row + 1 for row, dimension in sheet.rowinfo_map.items() if dimension.hidden)
        columns = frozenset(column + 1 for column, dimension in sheet.colinfo_map.items() if dimension.hidden)
        computed = [place for place in _xls_formulas(book, index) if place in cells]
        sheets.append(
            Sheet(
                sheet.name,
                cells,
                hidden=bool(sheet.visibility),
                hidden_rows=rows,
                hidden_columns=columns,
                doubtful=tuple(place for place in computed if not cells[place].value),
                computed=frozenset(computed),
                merged=tuple(
                    Area(top + 1, left + 1, end, right) for top, end, left, right in sheet.merged_cells
                ),
            )
        )
        book.unload_sheet(index)
    return Workbook(file, tuple(sheets))


def _xls_formulas(book: Any, index: int) -> Iterator[tuple[int, int]]:
    """The row and column of each formula, from the sheet's records, as xlrd gives only their values."""
    position, kind = book._sh_abs_posn[index], None
    while kind != _END_RECORD:
        kind, length = struct.unpack_from("<HH", book.mem, position)
        if kind == _FORMULA_RECORD:
            row, column = struct.unpack_from("<HH", book.mem, position + 4)
            yield row + 1, column + 1
        position += 4 + length


def _xls_value(book: Any, cell: Any) -> tuple[float | str | bool, Kind]:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            number_format = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            return float(cell.value), "percent" if is_percent_format(number_format or "") else "number"
        case xlrd.XL_CELL_DATE:
            return _date_text(xlrd.xldate_as_datetime(cell.value, book.datemode)), "date"
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value), "boolean"
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A"), "error"
    return str(cell.value), "text"
