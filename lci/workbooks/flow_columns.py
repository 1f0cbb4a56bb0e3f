"""The columns of a table of flows, by their headers, and which of them holds the amounts."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lci.phrases import key_of
from lci.tables import SheetCell
from lci.tables.column_roles import rank_of, role_of
from lci.workbooks.captions import label_and_unit

Line = list[SheetCell]  # the filled cells of a row or column

# What a table of flows takes from a column of each role.
_USES: dict[str | None, str] = {
    **dict.fromkeys(("flow", "side", "material", "name"), "flow"),
    **dict.fromkeys(("amount", "factor"), "amount"),
    **dict.fromkeys(("type", "kind"), "type"),
    **dict.fromkeys(("compartment", "medium", "category"), "compartment"),
    **dict.fromkeys(("remark", "description"), "remark"),
    **{role: role for role in ("unit", "direction", "subcompartment", "cas", "source")},
}


@dataclass(frozen=True)
class AmountColumn:
    """`unit` is the column of its units. `rivals` could hold the amounts too, unless it `is_sure`."""

    column: int
    unit: int | None
    rivals: tuple[int, ...]
    is_sure: bool


def amount_column(headers: Line, numeric: Sequence[int], cells: Mapping[int, Line]) -> AmountColumn | None:
    """Of the columns headed like amounts, or else the `numeric` ones, the one that a Unit column follows.

    A total of costs or CO2e has no such column. A factor has one, but gives way to the result beside it.
    """
    texts = {cell.column: cell.text for cell in headers}
    units = [cell.column for cell in headers if role_in(cell) == "unit"]
    headed = [cell.column for cell in headers if role_in(cell) == "amount"]
    if not (candidates := headed or list(numeric)):
        return None

    def is_factor(column: int) -> bool:
        word = word_of(texts.get(column, ""))
        are_rates = column + 1 in units and all("/" in cell.text for cell in cells.get(column + 1, ()))
        return "factor" in word or (word == "value" and are_rates)

    def rank(column: int) -> tuple[bool, int]:
        return column + 1 not in units, rank_of(word_of(texts.get(column, "")))

    candidates = [column for column in candidates if not is_factor(column)] or candidates
    best, *rivals = sorted(candidates, key=rank)
    others = {*headed, *numeric} - {best}
    own = [column for column in units if column == best + 1]
    if not own and not unit_in(texts.get(best, "")):
        own = sorted((c for c in units if c - 1 not in others or rivals), key=lambda column: column < best)
    is_sure = bool(headed) and units == [best + 1] and all(rival > best for rival in rivals)
    return AmountColumn(best, own[0] if own else None, tuple(rivals), is_sure)


def is_amount(cell: SheetCell) -> bool:
    return cell.kind in ("number", "percent", "uncalculated", "error")


def is_year(cell: SheetCell) -> bool:
    return isinstance(cell.value, float) and cell.value in range(1900, 2200)


def unit_in(header: str) -> str:
    return label_and_unit(header)[1]


def word_of(header: str) -> str:
    """`Amounts per kg (g)` as `amount`."""
    word = key_of(re.split(r"\bper\b|[(\[,]", header, flags=re.IGNORECASE)[0])
    return word if word == "cas" else word.removesuffix("s")


def role_in(cell: SheetCell) -> str | None:
    """`Emission` heads names, but `Emission (kg)` heads amounts."""
    role = _USES.get(role_of(word_of(cell.text))) if cell.kind == "text" else None
    return "amount" if role == "flow" and unit_in(cell.text) else role


def by_role(headers: Sequence[SheetCell]) -> dict[str, Line]:
    """For each role, the cells with its likeliest header."""
    cells_by_role: dict[str, Line] = {}
    for cell in headers:
        if role := role_in(cell):
            cells_by_role.setdefault(role, []).append(cell)
    for role, cells in cells_by_role.items():
        best = min(rank_of(word_of(cell.text)) for cell in cells)
        cells_by_role[role] = [cell for cell in cells if rank_of(word_of(cell.text)) == best]
    return cells_by_role
