"""Which of a workbook's tables list its flows: by their headers, or in the cells that the user names."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cache, partial

from lci.errors import DataError, UsageError
from lci.model import Direction
from lci.notices import Notes, Weight
from lci.phrases import fold, listing, quoted
from lci.tables import Cells
from lci.tables.excel_formula import Expression, Function
from lci.workbooks.book import Book
from lci.workbooks.evidence import Claim, Ground, weigh
from lci.workbooks.flow_lists import TOTAL, FlowList, direction_in, table_in, tables_on
from lci.workbooks.spots import Spot

NO_TABLE = "no table of flows was found. Give it the headers Flow, Direction, Amount and Unit."
_EXAMPLE = "--cells Sheet1!A12:D15"


def find_flow_lists(book: Book, notes: Notes) -> list[FlowList]:
    """The tables whose headers or titles say that they hold flows. A notice names them."""
    tables = [table for sheet in book.sheets.values() if not sheet.hidden for table in tables_on(sheet)]
    likely = [table for table in tables if table.names_flows or table.has_flow_heading]
    if not (chosen := _without_parameters(likely, book, notes)):
        if tables:
            option = f"If {tables[0].cells} is the table, add --cells {_option(tables[0].cells)}."
        else:
            option = f"Or name the table's cells, as in {_EXAMPLE}."
        raise DataError(f"{NO_TABLE} {option}", file=book.file)
    _refuse_alternatives(chosen, book)
    message = f"the flows were read from {listing(table.cells for table in chosen)}"
    if others := [table.cells for table in likely if table not in chosen]:
        message += f", and not from {listing(others)}, which seems to hold parameters"
    notes.tell(Spot(), f"{message}. To read other cells, name them with --cells.", Weight.ADVICE)
    return chosen


def _refuse_alternatives(tables: list[FlowList], book: Book) -> None:
    """Two whole inventories, or one flow in two tables, as for two cases or two bases."""
    seen: set[tuple[str, str, Direction | None]] = set()
    for table in tables:
        own = {
            (fold(r["flow"].text), fold(r["compartment"].text), direction_in(r.heading.text))
            for r in table.rows
            if not TOTAL.fullmatch(r["flow"].text)
        }
        if own & seen or sum(other.has_sides for other in tables) > 1:
            options = listing((f"--cells {_option(other.cells)}" for other in tables), "or")
            raise DataError(f"several tables list flows. Choose one with {options}.", file=book.file)
        seen |= own


def _option(cells: Cells) -> str:
    return str(cells) if re.fullmatch(r"\w+", cells.sheet) else f'"{cells}"'


def _without_parameters(tables: list[FlowList], book: Book, notes: Notes) -> list[FlowList]:
    """Without the tables of factors and of the model's inputs, which often have the same headers."""
    candidates = [table for table in tables if not table.holds_factors] or tables
    has_whole = any(table.has_sides for table in candidates)
    used = cache(partial(_ranges_in_use, book))
    chosen = []
    for table in candidates:
        spot = table.rows[0]["flow"]
        claims = [Claim("flows", Ground.WORDS, spot)]
        if table.has_sides or table.header("flow") in ("flow", "flowname", "exchange"):
            claims.append(Claim("flows", Ground.STATED, spot))
        elif has_whole or (table.header("amount") == "value" and not table.has_outputs):
            is_named_so = has_whole and (table.header("flow"), table.header("amount")) == ("name", "value")
            if (share := _share_in_formulas(table, used())) >= 0.5 or (share and is_named_so):
                claims.append(Claim("parameters", Ground.STRUCTURE, spot))
            elif has_whole and not table.names_flows:
                claims.append(Claim("parameters", Ground.WORDS, spot))
        best, *rivals = weigh(claims)
        if rivals:
            message = (
                f"{table.cells} is left out, but may list flows too. If so, name all tables with --cells."
            )
            notes.tell(spot, message, Weight.AMOUNT)
        elif best.meaning == "flows":
            chosen.append(table)
    return chosen


def _share_in_formulas(table: FlowList, used: set[Cells]) -> float:
    """How many of a table's amounts are used by formulas, from 0 to 1."""
    areas = [cells.area for cells in used if cells.sheet == table.sheet.name]
    amounts = [row["amount"].place[1:] for row in table.rows]
    return sum(any(place in area for area in areas) for place in amounts) / len(amounts)


def _ranges_in_use(book: Book) -> set[Cells]:
    waiting: list[Expression] = []
    for sheet in book.sheets.values():
        for cell in sheet.cells.values():
            if cell.formula:
                with suppress(DataError):
                    waiting.append(book.formula((sheet.name, cell.row, cell.column)))
    ranges = set()
    while waiting:
        if isinstance(expression := waiting.pop(), Function):
            waiting += expression.arguments
        elif isinstance(expression, Cells):
            ranges.add(expression)
    return ranges


def named_flow_lists(book: Book, text: str) -> list[FlowList]:
    """The tables in `Sheet!A12:D15`, with or without their headers. Commas stand between several."""
    parts = re.findall(r"(?:[^!]*!)?[^,;!]+", text.replace("\\!", "!"))
    return [_named(book, part.strip(",; ")) for part in parts or [text]]


def _named(book: Book, text: str) -> FlowList:
    name, _, area = text.rpartition("!")
    filled = [sheet.name for sheet in book.sheets.values() if sheet.cells and not sheet.hidden]
    name = name.strip("'").replace("''", "'")
    if name and name.casefold() not in map(str.casefold, book.sheets):
        message = f"--cells: there is no sheet {quoted(name)}. The sheets are {listing(filled)}."
        raise UsageError(message, file=book.file)
    cells = book.cells(area, book.sheet(name).name if name else next(iter(filled or book.sheets)))
    if cells is None or (len(filled) > 1 and not name and ":" in area):
        message = f"--cells {quoted(text)} names no range on one sheet. Write it like {_EXAMPLE}."
        raise UsageError(message, file=book.file)
    table = table_in(book.sheets[cells.sheet], cells.area)
    if table is None:
        message = f"{cells} holds no names with an amount beside them. Name the cells of the table of flows."
        raise DataError(message, file=book.file)
    return table
