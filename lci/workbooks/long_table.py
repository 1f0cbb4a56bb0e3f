"""Tables with a row for each exchange, and a column that says whose it is."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import islice

from lci.drafts.draft import Pending, Title, as_id
from lci.model import derived_id
from lci.notices import Notes
from lci.phrases import fold, key_of, one_line, quoted
from lci.tables import Sheet, SheetCell, Workbook
from lci.tables.column_roles import role_of
from lci.workbooks.activities import TYPES, Activity, Inventory
from lci.workbooks.flow_lists import FlowList, FlowRow
from lci.workbooks.flows import could_be_product, is_marked
from lci.workbooks.records import Record

_FIELDS = {"flow": "name", "compartment": "categories", "category": "categories", "remark": "comment"}
_HEADERS_WITHIN = 20  # rows


def by_process(tables: list[FlowList]) -> dict[Title, list[FlowList]]:
    """The tables cut into each process's rows. Nothing where the column only names the steps of one."""
    if not all("process" in table.columns for table in tables):
        return {}
    groups: dict[tuple[str, ...], list[tuple[FlowList, FlowRow]]] = {}
    for table in tables:
        named = table.rows[0]
        for row in table.rows:
            named = row if row["process"].text and row["flow"].text else named  # until the next name
            key: tuple[str, ...] = fold(named["process"].text), named["process id"].text
            groups.setdefault(key, []).append((table, row))
    for key, pairs in list(groups.items()):  # a location is the process's if each has a product
        places: dict[tuple[str, ...], list[tuple[FlowList, FlowRow]]] = {}
        for pair in pairs:
            places.setdefault((*key, pair[1]["location"].text), []).append(pair)
        if len(places) > 1 and all(any(is_marked(row) for _, row in own) for own in places.values()):
            del groups[key]
            groups |= places
    making = sum(any(could_be_product(row) for _, row in pairs) for pairs in groups.values())
    if making < min(2, len(groups)) or not all(name for name, *_ in groups):
        return {}
    processes = {}
    for (_, given_id, *place), pairs in groups.items():
        name = one_line(pairs[0][1]["process"].text)
        title = Title(name, as_id(given_id) or derived_id("process", name, *place))
        parts = dict.fromkeys(table for table, _ in pairs)
        processes[title] = [
            replace(t, rows=tuple(r for own, r in pairs if own is t), is_part=True) for t in parts
        ]
    return processes


def typed_drafts(workbook: Workbook, notes: Notes) -> list[Pending]:
    """A draft for each activity in long tables that have Brightway's types of exchange, and no directions."""
    activities: dict[tuple[str, ...], Activity] = {}
    sheets = []
    for sheet in (sheet for sheet in workbook.sheets if not sheet.hidden):
        for fields, exchange in _typed_rows(sheet):
            key = tuple(fold(fields[name]) for name in ("code", "name", "location", "referenceproduct"))
            activities.setdefault(key, Activity(fields)).exchanges.append(exchange)
            sheets.append(quoted(sheet.name))
    layout = f"a table of Brightway's activities on {', '.join(dict.fromkeys(sheets))}"
    return Inventory(list(activities.values()), []).drafts(layout, notes) if activities else []


def _typed_rows(sheet: Sheet) -> list[tuple[Record, Record]]:
    """Each row as the fields of its activity and those of its exchange."""
    rows = sheet.rows()
    for headers in islice(rows, _HEADERS_WITHIN):
        keys = {cell.column: _field(cell.text) for cell in headers}
        if {(True, "name"), (False, "type"), (False, "amount")} <= set(keys.values()):
            break
    else:
        return []
    pairs: list[tuple[Record, Record]] = []
    for row in rows:
        cells: dict[bool, dict[str, SheetCell]] = {True: {}, False: {}}
        for cell in row:
            if cell.column in keys:
                cells[keys[cell.column][0]][keys[cell.column][1]] = cell
        fields, exchange = (Record(sheet, row[0].row, cells[side]) for side in (True, False))
        if fields["name"] or pairs:
            pairs.append((fields if fields["name"] else pairs[-1][0], exchange))
    types = [fold(exchange["type"]) for _, exchange in pairs if exchange["type"]]
    has_sides = any(role_of(cell.text) in ("direction", "is input") for cell in headers)
    is_brightways = 2 * sum(kind in TYPES for kind in types) > len(types) and not has_sides
    return pairs if is_brightways and ("production" in types or (True, "code") in keys.values()) else []


def _field(header: str) -> tuple[bool, str]:
    """Whether a column is about the activity, and Brightway's name for its field."""
    if role_of(header) == "process":
        return True, "name"
    owner, name = re.findall(r"^(activity|process|exchange|flow|)(.*)", key_of(header))[0]
    return owner in ("activity", "process"), _FIELDS.get(role_of(name or owner) or "", name)
