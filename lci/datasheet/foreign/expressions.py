"""An Excel formula as a tree, with its defined names and table columns resolved to cells."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from openpyxl.utils.cell import range_boundaries

from lci import limits
from lci.errors import DataError
from lci.numerals import NUMBER, parse_number
from lci.phrases import fold, quoted
from lci.tables import Area, Sheet, SheetCell, Workbook
from lci.tables.cells import address

Place = tuple[str, int, int]  # sheet, row and column

_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]+"
_AREA = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?[0-9]+:\$?[0-9]+"
_WORD = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*")
      | (?P<link>\[[^\[\]]+\][\w. ]*!|'[^']*\[[^']*'\#?[!$]|'file:)
      | (?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<bare>[\w.]+))!)?
        (?: (?P<area>{_AREA})(?![\w(.\[])
          | (?P<function>{_WORD})\(
          | (?P<name>{_WORD})(?P<columns>\[(?:[^\[\]]|\[[^\[\]]*\])*\])?
          | (?P<error>\#[A-Za-z/0]+[!?]?))
      | (?P<number>{NUMBER})
      | (?P<sign><=|>=|<>|\S)""",
    re.VERBOSE,
)
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_PRECEDENCE = {**dict.fromkeys(COMPARISONS, 1), "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}
_LARGEST_RANGE = 100_000
_NAMES_WITHIN_NAMES = 8


def where(place: Place) -> str:
    return f"{place[0]}!{address(*place[1:])}"


@dataclass(frozen=True, slots=True)
class Cells:
    """One cell or a range."""

    sheet: str
    area: Area

    @classmethod
    def at(cls, place: Place) -> Cells:
        sheet, row, column = place
        return cls(sheet, Area(row, column, row, column))

    def __str__(self) -> str:
        return f"{self.sheet}!{self.area}"

    @property
    def first(self) -> Place:
        return self.sheet, self.area.top, self.area.left

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.area.rows), len(self.area.columns)

    def places(self) -> Iterator[Place]:
        """Row by row."""
        if len(self.area.rows) * len(self.area.columns) > _LARGEST_RANGE:
            raise DataError(f"the range {self} has more than {_LARGEST_RANGE:,} cells")
        return ((self.sheet, row, column) for row in self.area.rows for column in self.area.columns)

    def place(self, number: int) -> Place:
        """Counted from 1, row by row."""
        down, across = divmod(number - 1, len(self.area.columns))
        return self.sheet, self.area.top + down, self.area.left + across

    def row(self, number: int) -> Cells:
        """Counted from 1 within the range."""
        if not 1 <= number <= len(self.area.rows):
            raise DataError(f"{self} has no row {number}")
        row = self.area.top + number - 1
        return Cells(self.sheet, replace(self.area, top=row, bottom=row))

    def column(self, number: int) -> Cells:
        if not 1 <= number <= len(self.area.columns):
            raise DataError(f"{self} has no column {number}")
        column = self.area.left + number - 1
        return Cells(self.sheet, replace(self.area, left=column, right=column))


@dataclass(frozen=True, slots=True)
class Function:
    """A function in capitals, or an operator. A sign in front is `NEGATE`."""

    name: str
    arguments: tuple[Expression, ...] = ()


Expression = float | str | bool | Cells | Function | None  # None is an argument left empty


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
        return _Parser(self, text, home, depth).read()

    def cells(self, text: str, sheet: str) -> Cells | None:
        """The cells that text such as `Data!B2:B5` or a defined name stands for, if it does."""
        try:
            found = self.parse(text, (sheet, 1, 1))
        except DataError:
            return None
        return found if isinstance(found, Cells) else None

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
            (sheet.name, token[0])
            for sheet in self.sheets.values()
            for cell in sheet.cells.values()
            for token in _TOKEN.finditer(cell.formula or "")
            if token["area"] and ":" not in token["area"]
        }
        return {cells.first for sheet, text in addresses if (cells := self.cells(text, sheet))}

    def sheet(self, name: str) -> Sheet:
        if name.casefold() not in self._by_name:
            raise DataError(f"there is no sheet {quoted(name)}")
        return self._by_name[name.casefold()]

    def area(self, sheet: Sheet, text: str) -> Cells:
        """Whole rows and columns end where the workbook's cells do."""
        try:
            left, top, right, bottom = range_boundaries(text.replace("$", "").upper())
        except ValueError:
            raise DataError(f"{quoted(text)} is no range of cells") from None
        rows = sorted((top, bottom)) if top and bottom else (1, self._extent[0])
        columns = sorted((left, right)) if left and right else (1, self._extent[1])
        return Cells(sheet.name, Area(rows[0], columns[0], rows[1], columns[1]))

    @cached_property
    def _extent(self) -> tuple[int, int]:
        places = [(1, 1), *(place for sheet in self.sheets.values() for place in sheet.cells)]
        return max(row for row, _ in places), max(column for _, column in places)

    def meaning(self, name: str, sheet: str) -> str | None:
        """The formula that a defined name stands for on this sheet."""
        return self._names.get((sheet, name.casefold())) or self._names.get(("", name.casefold()))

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


class _Parser:
    """Excel's precedence: a sign binds tighter than `^`, and `a^b^c` goes from the left."""

    def __init__(self, book: Book, text: str, home: Place, depth: int) -> None:
        self.book = book
        self.home = home
        self.depth = depth  # of defined names within each other
        self.tokens = list(_TOKEN.finditer(text.strip().removeprefix("=")))[::-1]
        self.nesting = 0

    def read(self) -> Expression:
        expression = self.expression()
        if self.tokens:
            raise self.unexpected()
        return expression

    def sign(self) -> str:
        return (self.tokens[-1]["sign"] or "") if self.tokens else ""

    def take(self, sign: str) -> bool:
        is_next = self.sign() == sign
        if is_next:
            self.tokens.pop()
        return is_next

    def expression(self, tighter_than: int = 0) -> Expression:
        left, length = self.signed(), 0
        while _PRECEDENCE.get(operator := self.sign(), 0) > tighter_than:
            if (length := length + 1) > limits.FORMULA_DEPTH:
                raise DataError(f"it chains over {limits.FORMULA_DEPTH} operations")
            self.tokens.pop()
            left = Function(operator, (left, self.expression(_PRECEDENCE[operator])))
        return left

    def signed(self) -> Expression:
        signs = []
        while self.sign() in ("+", "-"):
            signs.append(self.tokens.pop()[0])
        operand = self.operand()
        if self.take("%"):
            if isinstance(operand, float):
                operand = float(f"{operand / 100:.15g}")
            else:
                operand = Function("/", (operand, 100.0))
        return Function("NEGATE", (operand,)) if signs.count("-") % 2 else operand

    def operand(self) -> Expression:
        if self.take("("):
            inner, *more = self.arguments()
            if more:
                raise DataError("it joins several ranges in brackets")
            return inner
        if not self.tokens or self.sign():
            raise self.unexpected()
        token = self.tokens.pop()
        if token["number"]:
            return parse_number(token[0])
        if token["text"]:
            return token[0][1:-1].replace('""', '"')
        if token["link"]:
            raise DataError("it links to another file")
        if token["error"]:
            if token["error"].upper() == "#N/A":
                return Function("NA")
            raise DataError(f"it holds the error {token['error']}, as after deleting a cell that it used")
        if token["function"]:
            name = re.sub(r"^(_XL\w+\.)+", "", token["function"].upper())
            arguments = () if self.take(")") else tuple(self.arguments())
            return name == "TRUE" if name in ("TRUE", "FALSE") else Function(name, arguments)
        sheet = self.book.sheet((token["quoted"] or "").replace("''", "'") or token["bare"] or self.home[0])
        return self.book.area(sheet, token["area"]) if token["area"] else self.named(token, sheet)

    def named(self, token: re.Match[str], sheet: Sheet) -> Expression:
        name = token["name"]
        if name.upper() in ("TRUE", "FALSE"):
            return name.upper() == "TRUE"
        text = self.book.meaning(name, sheet.name)
        if text is None or token["columns"]:
            return self.book.table_part(name, token["columns"] or "", self.home[1])
        if self.depth == _NAMES_WITHIN_NAMES:
            raise DataError(f"the name {quoted(name)} is defined by itself")
        if any(re.search(r"(?<![$A-Z])[A-Z]|[A-Z][0-9]", t["area"] or "") for t in _TOKEN.finditer(text)):
            raise DataError(f"the name {quoted(name)} stands for other cells wherever it is used")
        return self.book.parse(text, self.home, self.depth + 1)

    def arguments(self) -> list[Expression]:
        """Up to and with the closing bracket."""
        self.nesting += 1
        if self.nesting > limits.FORMULA_NESTING:
            raise DataError(f"its brackets are nested over {limits.FORMULA_NESTING} deep")
        found: list[Expression] = []
        while not found or self.take(","):
            found.append(None if self.sign() in (",", ")") else self.expression())
        if not self.take(")"):
            raise self.unexpected()
        self.nesting -= 1
        return found

    def unexpected(self) -> DataError:
        if self.sign() == "!":
            return DataError("it uses a range across several sheets. Name each sheet's cell instead")
        return DataError(
            f"it cannot be read at {quoted(self.tokens[-1][0])}" if self.tokens else "it ends early"
        )
