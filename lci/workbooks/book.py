"""A workbook's cells by their places, with defined names and table columns resolved to cells."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from lci.errors import DataError
from lci.phrases import fold, quoted
from lci.tables import Area, Cells, Place, Sheet, SheetCell, Workbook
from lci.tables.excel_formula import Expression, Token, parse_formula, tokens_of

_NAMES_WITHIN_NAMES = 8
_RELATIVE = re.compile(r"(?<![$A-Z])[A-Z]|[A-Z][0-9]")  # an address with a part that lacks its $


class Book:
    """A workbook's cells by their places, and their formulas as expressions."""

    def __init__(self, workbook: Workbook) -> None:
        self.file = workbook.file
        self.sheets = {sheet.name: sheet for sheet in workbook.sheets}
        self._workbook = workbook
        self._by_name = {sheet.name.casefold(): sheet for sheet in workbook.sheets}
        self._names = {("", name.casefold()): text for name, text in workbook.names.items()}
        for sheet in workbook.sheets:
            self._names |= {(sheet.name, name.casefold()): text for name, text in sheet.names.items()}

    def cell(self, place: Place) -> SheetCell | None:
        return self.sheets[place[0]].cells.get(place[1:])

    def text(self, place: Place) -> str:
        """What a cell shows, with any spaces around it, which count in Excel's comparisons."""
        cell = self.cell(place)
        return "" if cell is None else cell.value if isinstance(cell.value, str) else cell.text

    def is_typed(self, place: Place) -> bool:
        """Whether a cell holds what somebody typed, or nothing, rather than the result of a formula."""
        cell = self.cell(place)
        has_formula = cell and cell.formula not in (None, "=TRUE()", "=FALSE()")  # as LibreOffice saves those
        return not has_formula and place[1:] not in self.sheets[place[0]].computed

    def formula(self, place: Place) -> Expression:
        """The formula of a cell that is not typed."""
        cell = self.cell(place)
        if place[1:] in self.sheets[place[0]].computed or not (cell and cell.formula):
            if any(other.formula for other in self.sheets[place[0]].cells.values()):
                raise DataError("it is part of an array formula or a data table")
            raise DataError("the formulas of an .xls file cannot be read. Save it as .xlsx, and import that")
        return self.parse(cell.formula, place)

    def parse(self, text: str, home: Place, depth: int = 0) -> Expression:
        """A formula as it reads in the cell `home`. `depth` counts defined names within each other."""
        return parse_formula(text, lambda token: self._resolve(token, home, depth))

    def _resolve(self, token: Token, home: Place, depth: int) -> Expression:
        sheet = self.sheet(token.sheet or home[0])
        if token.kind == "area":
            return Cells(sheet.name, Area.named(token.text, self._extent))
        name, bracket, columns = token.text.partition("[")
        text = self._names.get((sheet.name, name.casefold())) or self._names.get(("", name.casefold()))
        if text is None or bracket:
            return self.table_part(name, bracket + columns, home[1])
        if depth == _NAMES_WITHIN_NAMES:
            raise DataError(f"the name {quoted(name)} is defined by itself")
        if any(part.kind == "area" and _RELATIVE.search(part.text) for part in tokens_of(text)):
            raise DataError(f"the name {quoted(name)} stands for other cells wherever it is used")
        return self.parse(text, home, depth + 1)

    def cells(self, text: str, sheet: str) -> Cells | None:
        """The cells that text such as `Data!B2:B5` or a defined name stands for, if it does."""
        try:
            expression = self.parse(text, (sheet, 1, 1))
        except DataError:
            return None
        return expression if isinstance(expression, Cells) else None

    def defined_names(self) -> dict[Place, str]:
        """The name of each cell that has one."""
        names: dict[Place, str] = {}
        scopes = [(self._workbook.names, next(iter(self.sheets), ""))]
        scopes += [(sheet.names, sheet.name) for sheet in self.sheets.values()]
        for defined, sheet in scopes:
            for name, text in defined.items():
                cells = self.cells(text, sheet)
                if cells and cells.shape == (1, 1) and not name.startswith(("_xl", "solver_")):
                    names.setdefault(cells.first, name)
        return names

    def mentioned(self) -> set[Place]:
        """The cells whose own address stands in a formula."""
        addresses = {
            (sheet.name, token.source)
            for sheet in self.sheets.values()
            for cell in sheet.cells.values()
            for token in tokens_of(cell.formula or "")
            if token.kind == "area" and ":" not in token.text
        }
        return {cells.first for sheet, text in addresses if (cells := self.cells(text, sheet))}

    def tokens(self, place: Place) -> Iterable[Token]:
        return tokens_of(cell.formula) if (cell := self.cell(place)) and cell.formula else ()

    def calls(self, place: Place, function: str) -> bool:
        return any((token.kind, token.text.upper()) == ("function", function) for token in self.tokens(place))

    def sheet(self, name: str) -> Sheet:
        if name.casefold() not in self._by_name:
            raise DataError(f"there is no sheet {quoted(name)}")
        return self._by_name[name.casefold()]

    @cached_property
    def _extent(self) -> tuple[int, int]:
        places = [(1, 1), *(place for sheet in self.sheets.values() for place in sheet.cells)]
        return max(row for row, _ in places), max(column for _, column in places)

    def table_part(self, name: str, columns: str, row: int) -> Cells:
        """`Fuels`, `Fuels[Density]` or `Fuels[[#This Row],[Density]]`."""
        for sheet in self.sheets.values():
            for table in sheet.tables:
                if fold(table.name) != fold(name):
                    continue
                area, headers = table.body, list(map(fold, table.headers))
                parts = [fold(part.replace("'", "")) for part in re.findall(r"\[([^\[\]]+)\]", columns)]
                if "#this row" in parts:
                    area = replace(area, top=row, bottom=row)
                elif "#headers" in parts:
                    area = replace(area, top=area.top - 1, bottom=area.top - 1)
                elif "#all" in parts:
                    area = replace(area, top=area.top - 1)
                named = [part for part in parts if part not in ("#this row", "#headers", "#all", "#data")]
                if not set(named) <= set(headers):
                    raise DataError(f"{name}{columns} cannot be followed")
                if numbers := [area.left + headers.index(part) for part in named]:
                    area = replace(area, left=min(numbers), right=max(numbers))
                return Cells(sheet.name, area)
        raise DataError(f"the name {quoted(name)} is not defined")
