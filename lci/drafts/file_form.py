"""Changes to a process's normal form, put into the short forms and tables that its file has."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from lci.drafts.normal_form import QUANTITY, in_order, is_list, plain
from lci.drafts.yaml_patch import Changed
from lci.errors import DataError
from lci.formula import plain_name
from lci.model import KeyPath, Location
from lci.model.flow_tables import ROLES, ROW_KEYS
from lci.model.quantities import carries_unit
from lci.model.raw import RawProcess
from lci.model.table_text import header_of, read_table_at, table_field
from lci.numerals import exact, with_unit
from lci.phrases import fold, key_of
from lci.plain_data import Data
from lci.tables import Table
from lci.tables.delimited import split_text


class ElsewhereError(DataError):
    """The part stands in a table's file or an included one. The message is the file's name."""


class FileForm:
    def __init__(self, written: Data, location: Location) -> None:
        self.written, self.location = written, location
        self._tables: dict[str, Table] = {}

    def changed(self, written: Any, old: Any, new: Any, path: KeyPath = ()) -> Any:
        """What the file has to hold for `new`, where it has `written` for `old`."""
        if old == new:
            return written
        if path == ("system", "libraries") and (file := self.location.files.get((*path, len(old) - 1))):
            raise ElsewhereError(file.name)  # those of an included file come last
        if not (isinstance(old, dict) and isinstance(new, dict)):
            return plain(new)
        if isinstance(written, dict) and path[-1:] == ("measured",) and written.get("table"):
            raise ElsewhereError(written["table"])
        if isinstance(written, str) and path[-1] == "table":
            return self._table(
                written, *({name: {"": name, **row} for name, row in t.items()} for t in (old, new))
            )
        if is_list(old) or is_list(new):
            return self._list(written, old, new) if written and isinstance(written, list) else plain(new)
        return (
            self._mapping(written or {}, old, new, path) if isinstance(written, dict | None) else plain(new)
        )

    def _mapping(self, written: Data, old: Data, new: Data, path: KeyPath) -> Data:
        spelt = {key: key for key in written} | {fold(plain_name(key)): key for key in written}
        result, order = dict(written), []
        for key in in_order(new, old):
            own = key if key in written or key not in old else spelt.get(fold(key), key)
            order.append(own)
            if key in old and key in new and old[key] == new[key]:
                continue
            file = self.location.files.get((*path, key))
            if file and own not in written and (*path, key) not in self.location.cells:  # as a column is
                raise ElsewhereError(Path(file).name)
            was = _former_name(key, old, new) if path == ("parameters",) else key
            before = written.get(own if was == key else was)
            result[own] = self.changed(before, old.get(was), new.get(key), (*path, key))
            if result[own] in (None, []) or (result[own] == {} and path != ("scenarios",)):
                del result[own]
        if any(old.get(key) != new.get(key) for key in QUANTITY) and isinstance(
            new.get("unit", 0), str | None
        ):
            _keep_unit(result, written, new)
        entries = {key: result[key] for key in in_order(written, order) if key in result}
        return Changed(entries) if written and entries else entries

    def _list(self, written: list[Any], old: Data, new: Data) -> Any:
        """An item with a table stands for a flow from each of its rows."""
        keys, places = iter(old), dict[str, int]()
        tables: dict[int, Data] = {}  # the new flows of each
        for index, item in enumerate(written):
            is_table = isinstance(item, dict) and "table" in item
            places |= {next(keys): index for _ in range(len(self._read(item["table"])) if is_table else 1)}
            tables |= {index: {}} if is_table else {}
        items, index = Changed(), 0
        for key in in_order(old, new):
            index = places.get(key, index)
            if key in new and key in old and index not in tables:
                items[index] = self.changed(written[index], old[key], new[key], (index,))
            elif key in new and tables and new[key]["row"]:
                alike = {
                    places[k] for k in old if old[k]["formula"] == new[key]["formula"] and key not in old
                }
                place = min((abs(at - index), at) for at in alike & tables.keys() or tables)[1]
                items[place], tables[place][key] = None, new[key]
            elif key in new:
                items[key] = plain(new[key])
        for index, flows in tables.items():
            before = {key: old[key] for key, place in places.items() if place == index}
            items |= {index: self._flow_table(written[index], before, flows)} if flows else {}
        return items or []

    def _flow_table(self, written: Data, old: Data, new: Data) -> Any:
        """A key that changes in every flow is the entry's. Any other must have a column."""
        table = self._read(written["table"])
        columns = {key: c.name for key in ROW_KEYS if (c := table.with_role(*ROLES.get(key, [key])))}

        def rows(flows: Data) -> Data:
            return {
                key: {"": flow["flow"], **flow["row"], **{c: plain(flow[k]) for k, c in columns.items()}}
                for key, flow in flows.items()
            }

        pairs = [(old[key], new[key]) for key in new if key in old] or [({}, {})]
        shared = [
            k for k in pairs[0][0] if k not in ("row", *columns) and all(a[k] != b[k] for a, b in pairs)
        ]
        before, after = ({key: flow[key] for key in shared} for flow in pairs[0])
        entry = self._mapping(written, before, after, ())
        return Changed(entry, table=self._table(written["table"], rows(old), rows(new)))

    def _read(self, given: str) -> Table:
        if given not in self._tables:
            self._tables[given] = read_table_at(RawProcess(self.written, self.location), (), given)
        return self._tables[given]

    def _table(self, text: str, old: Data, new: Data) -> str:
        """A table's text with other rows. Each row has its cells by column, and its name under ""."""
        if old == new:
            return text
        if "\n" not in text.strip():
            raise ElsewhereError(text)
        table, lines = self._read(text), text.rstrip("\n").split("\n")
        separator = split_text(text, "")[2] or ","
        field = re.compile(rf'(?:^|[{separator}])( *(?:"[^"]*")*[^{separator}]*)')
        top = table.headers[0].row - 1
        header = field.findall(lines[top])
        grid = {
            key: field.findall(lines[c.row - 1]) for key, c in zip(old, table.columns[0].cells, strict=True)
        }
        columns = {key_of(c.name): c for c in table.columns[1:]} | {"": table.columns[0]}
        places = {name: column.cells[0].column - 1 for name, column in columns.items()}
        units = table.with_role("unit")
        last = list(grid.values())[-1]
        grid = {key: grid.get(key) or [_padding(cell) for cell in last] for key in new}
        for key, row in new.items():
            for name, cell in row.items():
                if cell == old.get(key, {}).get(name) or not (cell or key_of(name) in places):
                    continue
                place, column = places.setdefault(key_of(name), len(header)), columns.get(key_of(name))
                unit = cell["unit"] if isinstance(cell, dict) else None
                if units and isinstance(cell, dict) and not (column and column.unit):
                    _put(grid[key], units.cells[0].column - 1, unit or "1")
                elif not column or (unit and unit != column.unit):
                    _put(header, place, header_of(name, unit))
                sign = "%" if column and unit == "%" and column.cells[0].text.endswith("%") else ""
                _put(grid[key], place, _cell_text(cell) + sign)
        kept = {key_of(name) for row in new.values() for name in row}
        gone = {places.get(key_of(name)) for name in next(iter(old.values())) if key_of(name) not in kept}
        padded = (fields + [""] * (len(header) - len(fields)) for fields in (header, *grid.values()))
        body = (
            separator.join(f for n, f in enumerate(fields) if n not in gone).rstrip(" ") for fields in padded
        )
        return "\n".join([*lines[:top], *body, ""])


def _former_name(name: str, old: Data, new: Data) -> str:
    """A switch that was renamed keeps its table."""
    is_new = name not in old and "table" in new[name]
    return next((key for key in old if is_new and key not in new and "table" in old[key]), name)


def _keep_unit(result: Data, written: Data, new: Data) -> None:
    """A number that was written with its unit keeps that form. Any other amount needs the key `unit`."""
    key, unit = "value" if "value" in new else "amount", new["unit"]
    result.update({"unit": unit} if unit else {})
    if "unit" not in written and carries_unit(written, key) and isinstance(new.get(key), float):
        result[key] = short = with_unit(exact(new[key]), unit).replace(" %", "%")
        if carries_unit({key: short}, key):
            del result["unit"]
        else:
            result[key] = new[key]


def _cell_text(cell: Any) -> str:
    if isinstance(cell, dict) and "value" in cell:
        return exact(cell["value"])
    return "; ".join(map(str, cell)) if isinstance(cell, list) else cell or ""


def _padding(field: str) -> str:
    return field.removesuffix(field.lstrip())


def _put(fields: list[str], place: int, text: str) -> None:
    fields += [_padding(fields[-1])[:1]] * (place + 1 - len(fields))
    fields[place] = _padding(fields[place]) + table_field(text)
