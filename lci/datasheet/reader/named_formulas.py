"""Formulas with names that were typed with `=`, by habit, and that Excel therefore tried to work out."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

from lci.tables import Sheet, SheetCell, Workbook
from lci.tables.excel_formula import Token, tokens_of


def with_names_as_text(workbook: Workbook, own_sheets: Container[str]) -> Workbook:
    """The workbook with such formulas on lci's own sheets as text, as a cell for text would hold them."""
    defined = [*workbook.names, *(name for sheet in workbook.sheets for name in sheet.names), "true", "false"]
    cells = (cell for sheet in workbook.sheets for cell in sheet.cells.values())
    labels = {cell.text.casefold() for cell in cells if cell.kind == "text"}
    sheets = (
        _with_texts(sheet, set(map(str.casefold, defined)), labels) if sheet.name in own_sheets else sheet
        for sheet in workbook.sheets
    )
    return replace(workbook, sheets=tuple(sheets))


def _with_texts(sheet: Sheet, defined: Container[str], labels: Container[str]) -> Sheet:
    width = max((column for _, column in sheet.cells), default=0)

    def is_name(token: Token, cell: SheetCell) -> bool:
        word = token.text.casefold()
        if area := token.area:  # Excel takes CO2 and PM10 for empty cells far to the right
            return word in labels and area.left > width
        is_unknown = token.kind == "name" and not token.sheet and word not in defined
        return is_unknown and cell.kind in ("error", "uncalculated")

    cells = dict(sheet.cells)
    for place, cell in sheet.cells.items():
        if cell.formula and any(is_name(token, cell) for token in tokens_of(cell.formula)):
            cells[place] = SheetCell(cell.row, cell.column, cell.formula, "text")
    return replace(sheet, cells=cells)
