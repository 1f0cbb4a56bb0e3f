"""A sheet's tables that could list flows: their columns, titles and rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from lci.model import Direction
from lci.phrases import fold
from lci.tables import Area, Cells, Sheet, SheetCell
from lci.tables.column_roles import headers_of
from lci.workbooks.captions import looks_like_unit
from lci.workbooks.flow_columns import (
    AmountColumn,
    Line,
    amount_column,
    by_role,
    flag_in,
    is_amount,
    is_year,
    role_in,
    unit_in,
    word_of,
)
from lci.workbooks.spots import Spot

_NAMES_FLOWS = (*headers_of("flow"), "emission", "output")
_INPUT = re.compile(r"\b(^in|in$|inputs?|inflows?|resources?|consum\w+|materials?|energy|utilities)\b", re.I)
_OUTPUT = re.compile(r"\b(out|outputs?|outflows?|emissions?|(co-?|by-?)?products?|wastes?|releases?)\b", re.I)
_FLOWS = re.compile(r"\b(flows|exchanges|inventory|lci)\b", re.IGNORECASE)
TOTAL = re.compile(
    r"(sub-?|grand )?(total|sum)( of)?( inputs?| outputs?| emissions?| mass)?:?", re.IGNORECASE
)
_NO_FLOWS = re.compile(r"^(\w+ )?(parameters|assumptions|notes|constants|calculations?|conversions?)\b", re.I)
# What these headers mean over a column of TRUE and FALSE. A 1 in every row of Reference is a citation.
_FLAGGED = {"reference": "is reference", "ref": "is reference", "input": "is input"}
_WIDEST_GAP = 2  # empty rows within a table
_TITLE_WITHIN = 3  # rows above the headers


@dataclass(frozen=True)
class FlowRow:
    """A flow's cells by the role of their column, and the heading that it stands under."""

    spots: dict[str, Spot]
    heading: Spot
    unit: str  # in the header of the amounts

    def __getitem__(self, role: str) -> Spot:
        return self.spots.get(role, Spot())


@dataclass(frozen=True, eq=False)
class FlowList:
    sheet: Sheet
    top: int  # the row of the headers
    columns: dict[str, int]  # by role
    headers: dict[str, str]
    amounts: AmountColumn
    title: Spot
    rows: tuple[FlowRow, ...] = ()
    goes_on: Spot | None = None  # a row further down that looks like one of its flows
    is_part: bool = False  # whether these are the rows of one process in a longer table

    @property
    def cells(self) -> Cells:
        columns, bottom = self.columns.values(), self.rows[-1]["flow"].row if self.rows else self.top
        return Cells(self.sheet.name, Area(self.top, min(columns), bottom, max(columns)))

    def header(self, role: str) -> str:
        return word_of(self.headers.get(role, ""))

    @property
    def names_flows(self) -> bool:
        """Whether its headers are those of flows, and not just Name, Value and Unit."""
        has_compartment = self.header("compartment") not in ("", "category")
        return self.header("flow") in _NAMES_FLOWS or self.has_sides or has_compartment

    @property
    def has_sides(self) -> bool:
        return "direction" in self.columns or "is input" in self.columns

    @property
    def has_flow_heading(self) -> bool:
        return any(direction_in(row.heading.text) or _FLOWS.search(row.heading.text) for row in self.rows)

    @property
    def has_outputs(self) -> bool:
        return any(direction_in(row.heading.text) == "output" for row in self.rows)

    @property
    def holds_factors(self) -> bool:
        return "factor" in f"{self.header('amount')} {fold(self.title.text)}"


def direction_in(text: str) -> Direction | None:
    """The side that a cell or a heading names. `Emissions in air` and `Energy outputs` are outputs."""
    if fold(text) in ("i", "o"):
        return "input" if fold(text) == "i" else "output"
    says_input = re.search(r"\binputs?\b", text, re.IGNORECASE)
    if says_input and re.search(r"\boutputs?\b", text, re.IGNORECASE):
        return None
    if _OUTPUT.search(text) and not says_input:
        return "output"
    return "input" if _INPUT.search(text) else None


def table_in(sheet: Sheet, area: Area) -> FlowList | None:
    """The table in these cells, with or without its headers."""
    by_number = {row[0].row: [cell for cell in row if cell.column in area.columns] for row in sheet.rows()}
    rows = {number: row for number, row in by_number.items() if row and number in area.rows}
    top = next((number for number, row in rows.items() if len(row) > 1), area.top)
    if not _may_be_headers(rows.get(top, [])):
        top -= 1  # the headers were left out, or there are none
    headers = by_number.get(top, [])
    below = [row for number, row in rows.items() if number > top]
    return _table(sheet, top, headers if _may_be_headers(headers) else [], below, is_named=True)


def _may_be_headers(row: Line) -> bool:
    """Whether a row has no numbers, or only years beside known headers."""
    numbers = list(filter(is_amount, row))
    return not numbers or (all(map(is_year, numbers)) and len(by_role(row)) > 1)


def tables_on(sheet: Sheet) -> Iterator[FlowList]:
    """Each table with a header for names, and amounts beside them."""
    rows = list(sheet.rows())
    for index, row in enumerate(rows):
        for headers in _side_by_side(row):
            if len(headers) < 2 or "flow" not in by_role(headers):
                continue
            span = range(headers[0].column, headers[-1].column + 1)
            below = ([cell for cell in other if cell.column in span] for other in rows[index + 1 :])
            own, apart = _own_rows(filter(None, below), headers)
            if table := _table(sheet, row[0].row, headers, own):
                alike = (
                    r for r in _rows(table, apart) if r["amount"].cell and r["flow"].text and r["unit"].text
                )
                yield replace(table, goes_on=next((r["flow"] for r in alike), None))


def _side_by_side(row: Line) -> Iterator[Line]:
    """The runs of headers in a row. Another starts with a name that has amounts, or after an empty column."""
    run: Line = []
    for index, cell in enumerate(row):
        is_apart = run and cell.column > run[-1].column + 1
        has_amounts = (role_in(c) in ("amount", "unit") or unit_in(c.text) for c in islice(row, index, None))
        is_name = role_in(cell) == "flow" and (is_apart or any(has_amounts))
        starts_another = is_name or (is_apart and role_in(cell) is None)
        if starts_another and {"flow", "amount"} <= by_role(run).keys():
            yield run
            run = []
        if cell.kind == "text":
            run.append(cell)
        elif not is_apart and not is_year(cell):
            return  # a row of values
    yield run


def _own_rows(rows: Iterable[Line], headers: Line) -> tuple[list[Line], list[Line]]:
    """A table's rows, and the later ones that stand apart from it but under no other headers.

    Empty rows end it, unless a heading such as `Outputs` or a row with a direction goes on after them.
    """
    own: list[Line] = []
    apart: list[Line] = []
    last, sides = headers[0].row, [cell.column for cell in by_role(headers).get("direction", ())]
    processes = [cell.column for cell in by_role(headers).get("process", ())]
    for row in rows:
        gap, last = row[0].row - last - 1, row[0].row
        has_amount = any(map(is_amount, row))
        is_heading = len(row) == 1 and not has_amount
        roles = {} if has_amount else by_role(row)
        if (len(roles) > 1 and (gap or "amount" in roles)) or (is_heading and _NO_FLOWS.search(row[0].text)):
            break
        has_side = any(direction_in(cell.text) for cell in row if is_heading or cell.column in sides)
        has_side = has_side or (has_amount and any(cell.column in processes for cell in row))
        is_next = not gap or (gap <= _WIDEST_GAP and has_amount)
        (own if has_side or (is_next and not apart) else apart).append(row)
        if has_side and not any(map(is_amount, chain(*apart))):
            apart.clear()
    return own, apart


def _table(
    sheet: Sheet, top: int, headers: Line, below: list[Line], *, is_named: bool = False
) -> FlowList | None:
    headers_by_role = by_role(headers)
    columns = {role: cells[0].column for role, cells in headers_by_role.items()}
    by_column: dict[int, Line] = {}
    for row in below:
        for cell in row if len(row) > 1 else ():
            by_column.setdefault(cell.column, []).append(cell)
    for header in (cell for cell in headers if word_of(cell.text) in _FLAGGED):
        flags = [flag_in(cell.text) for cell in by_column.get(header.column, ())]
        role = _FLAGGED[word_of(header.text)]
        if flags and None not in flags and (role == "is input" or flags.count(True) < len(below)):
            columns = {r: c for r, c in columns.items() if c != header.column} | {role: header.column}
    free = {column: cells for column, cells in sorted(by_column.items()) if column not in columns.values()}
    numeric = [column for column, cells in free.items() if 2 * sum(map(is_amount, cells)) > len(cells)]
    if is_named:
        columns = _by_content({c: cells for c, cells in free.items() if c not in numeric}) | columns
    numeric = [column for column in numeric if column > columns.get("flow", 0)]
    amounts = amount_column(headers, numeric, by_column)
    if amounts is None or "flow" not in columns:
        return None
    columns["amount"] = amounts.column
    if "unit" in headers_by_role:
        del columns["unit"]
    if amounts.unit:
        columns["unit"] = amounts.unit
    texts = {role: cell.text for cell in headers for role, at in columns.items() if at == cell.column}
    table = FlowList(sheet, top, columns, texts, amounts, title=_title(sheet, top, columns))
    has_units = "unit" in columns or unit_in(texts.get("amount", ""))
    rows = tuple(_rows(table, below))
    return (
        replace(table, rows=rows) if rows and (has_units or is_named or "amount" in headers_by_role) else None
    )


def _by_content(texts: dict[int, Line]) -> dict[str, int]:
    """The roles of columns of text, where no headers say."""
    columns: dict[str, int] = {}
    for column, cells in texts.items():
        if all(fold(cell.text) in ("input", "output", "in", "out", "reference") for cell in cells):
            columns.setdefault("direction", column)
        elif "flow" not in columns:
            columns["flow"] = column
        elif 2 * sum(looks_like_unit(cell.text) for cell in cells) > len(cells):
            columns.setdefault("unit", column)
    return columns


def _rows(table: FlowList, below: Sequence[Line]) -> Iterator[FlowRow]:
    sheet, heading = table.sheet, table.title
    unit = unit_in(table.headers.get("amount", ""))
    merged = [area for area in sheet.merged if area.bottom > area.top > table.top]
    for cells in below:
        number = cells[0].row
        spots = {}
        for role, column in table.columns.items():
            row = next((area.top for area in merged if (number, column) in area), number)
            spots[role] = Spot(sheet.name, row, column, sheet.cells.get((row, column)))
        name, amount = spots["flow"], spots["amount"]
        if len(cells) == 1 and not amount.cell:
            heading = (
                Spot(sheet.name, number, cells[0].column, cells[0])
                if direction_in(cells[0].text)
                else heading
            )
        elif not name.text and amount.text and looks_like_unit(amount.text.strip("[]()")):
            unit = amount.text.strip("[]()")  # a row of units under the headers
        elif amount.cell or (name.text and not TOTAL.fullmatch(name.text)):
            yield FlowRow(spots, heading, unit)


def _title(sheet: Sheet, top: int, columns: dict[str, int]) -> Spot:
    """What says most about a table's flows: its first header, the line above it, or the name of its sheet."""
    left, right = min(columns.values()), max(columns.values())
    header = sheet.cells.get((top, columns["flow"]))
    titles = [header] if header and word_of(header.text) not in ("product", "material") else []
    for row in range(top - 1, top - 1 - _TITLE_WITHIN, -1):
        cells = [sheet.cells[row, c] for c in range(left - 1, right + 1) if (row, c) in sheet.cells]
        if cells:
            titles += cells if len(cells) == 1 else []
            break
    titles += [SheetCell(0, 0, sheet.name, "text"), *filter(None, [header])]
    titles.sort(key=lambda title: "factor" not in fold(title.text))
    best = next((title for title in titles if direction_in(title.text) or _FLOWS.search(title.text)), None)
    return Spot(sheet.name if best.row else "", best.row, best.column, best) if best else Spot()
