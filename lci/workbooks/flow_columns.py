"""The columns of a table of flows, by their headers, and which of them holds the amounts."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lci.phrases import key_of
from lci.tables import SheetCell
from lci.tables.column_roles import rank_of, role_of
from lci.workbooks.captions import label_and_unit
from lci.workbooks.evidence import Claim, Ground, weigh
from lci.workbooks.spots import Spot

Line = list[SheetCell]  # the filled cells of a row or column

# What a table of flows takes from a column of each role.
_USES: dict[str | None, str] = {
    **dict.fromkeys(("flow", "side", "material", "name"), "flow"),
    **dict.fromkeys(("amount", "factor"), "amount"),
    **dict.fromkeys(("type", "kind"), "type"),
    **dict.fromkeys(("compartment", "medium", "category"), "compartment"),
    **dict.fromkeys(("remark", "description"), "remark"),
    **dict.fromkeys(("provider", "default provider"), "provider"),
    **{role: role for role in ("unit", "direction", "subcompartment", "cas", "source", "flow id")},
    **{role: role for role in ("process", "process id", "process category", "location")},
    **{role: role for role in ("is input", "is reference", "is avoided")},
}
_FLAGS = dict.fromkeys(("true", "yes", "y", "x", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_FACTOR = re.compile(r"factor|\bef\b|gwp|co[2₂].?e|price|cost|[$€£]", re.IGNORECASE)


@dataclass(frozen=True)
class AmountColumn:
    """`unit` is the column of its units. `rivals` have as good a claim to hold the amounts."""

    column: int
    unit: int | None
    rivals: tuple[int, ...]
    is_factor: bool


def amount_column(headers: Line, numeric: Sequence[int], cells: Mapping[int, Line]) -> AmountColumn | None:
    """A header such as Amount states it. By structure it is the first such, if the only Unit column follows.

    Factors, costs and CO2e count only where there is nothing else.
    """
    texts = {cell.column: cell.text for cell in headers}
    units = [cell.column for cell in headers if role_in(cell) == "unit"]
    headed = [cell.column for cell in headers if role_in(cell) == "amount"]

    def is_factor(column: int) -> bool:
        text = texts.get(column, "")
        are_rates = column + 1 in units and all("/" in cell.text for cell in cells.get(column + 1, ()))
        return bool(_FACTOR.search(text)) or (word_of(text) == "value" and are_rates)

    everything = {*headed, *numeric}
    factors = set(filter(is_factor, everything))
    candidates = sorted(
        everything - factors or set(headed) or factors,
        key=lambda column: (column + 1 not in units, rank_of(word_of(texts.get(column, ""))), column),
    )
    if not candidates:
        return None
    stated = [column for column in candidates if column in headed]
    first = min(stated or candidates)
    claims = [Claim(c, Ground.STATED if c in stated else Ground.WORDS, Spot()) for c in candidates]
    claims += [Claim(first, Ground.STRUCTURE, Spot())] if stated and units == [first + 1] else []
    best, *rivals = (claim.meaning or 0 for claim in weigh(claims))
    rivals += [] if stated else [column for column in headed if column != best and column not in rivals]
    # A Unit column belongs to the numbers before it if those are factors, or if these have their own unit.
    others = (everything if unit_in(texts.get(best, "")) else factors) - {best}
    own = sorted((c for c in units if c - 1 not in others), key=lambda column: (column < best, column))
    return AmountColumn(best, own[0] if own else None, tuple(rivals), best in factors)


def is_amount(cell: SheetCell) -> bool:
    return cell.kind in ("number", "percent", "uncalculated", "error")


def flag_in(text: str) -> bool | None:
    """TRUE or FALSE, as people and programs write them."""
    return _FLAGS.get(text.casefold())


def is_year(cell: SheetCell) -> bool:
    return isinstance(cell.value, float) and cell.value in range(1900, 2200)


def unit_in(header: str) -> str:
    return label_and_unit(header)[1]


def word_of(header: str) -> str:
    """`Amounts per kg (g)` as `amount`."""
    word = key_of(re.split(r"\bper\b|[(\[,]", header, flags=re.IGNORECASE)[0])
    return word if word in ("cas", "categories") or word.endswith("ss") else word.removesuffix("s")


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
