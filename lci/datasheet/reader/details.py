"""Edits on the Details sheet, whose rows each give one key of the process file."""

from __future__ import annotations

from pathlib import Path

from lci.datasheet import columns
from lci.datasheet.columns import KEY, OF, OWNER, SETTING
from lci.datasheet.details import PROCESS, key_path
from lci.datasheet.labels import Entry
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison, is_changed
from lci.datasheet.reader.rows import MatchedRows
from lci.drafts.edits import REMOVE
from lci.errors import DataError
from lci.model import REFERENCE, KeyPath, Location, process_data, read_data
from lci.phrases import fold, listing, quoted
from lci.plain_data import filled

_Key = tuple[str, str, KeyPath]  # side, name, and the place within that subject
_ON_OTHER_SHEETS = ("parameters", "inputs", "outputs", "sources", "scenarios", "properties")


def read_details(rows: MatchedRows) -> None:
    comparison = rows.comparison
    if not (tables := comparison.tables(columns.DETAILS)):
        return
    old, new = ({_key(entry): entry for entry in table.entries if _is_filled(entry)} for table in tables)
    for key, entry in new.items():
        if is_changed(old.get(key, Entry())[SETTING], entry[SETTING]):
            with comparison.editing(entry[SETTING]) as edit:
                if key[2][0] == "include":
                    _include(comparison, edit, entry[SETTING].words())
                else:
                    edit.changes[_path(rows, key)] = entry[SETTING].words()
    for key in old:
        if key not in new:
            with comparison.editing(tables[1].title, "the deletion of a row") as edit:
                edit.changes[_path(rows, _emptied(key, new))] = REMOVE


def _is_filled(entry: Entry) -> bool:
    """A row without a value says nothing."""
    spots = [entry[heading] for heading in (OF, OWNER, KEY, SETTING)]
    return bool(spots[-1].cell)


def _key(entry: Entry) -> _Key:
    name = entry[OWNER].text
    return fold(entry[OF].text) or ("" if name else PROCESS), name, key_path(entry[KEY].text)


def _emptied(key: _Key, left: dict[_Key, Entry]) -> _Key:
    """The largest part around a deleted row of which no row is left, such as a whole review."""
    side, name, path = key
    kept = [other[2] for other in left if other[:2] == (side, name)]
    least = 1 if side != PROCESS or path[0] not in ("control", "metadata", "allocation") else 2
    parts = (path[:length] for length in range(least, len(path)))
    return side, name, next((part for part in parts if all(k[: len(part)] != part for k in kept)), path)


def _path(rows: MatchedRows, key: _Key) -> KeyPath:
    side, name, path = key
    if "" in path or -1 in path:
        raise DataError("its Key is missing or malformed. Write one such as cas or operations.1.")
    if side != PROCESS:
        return (*rows.find(side, name).path, *path)
    if path[0] in _ON_OTHER_SHEETS:
        raise DataError(f"{path[0]} have their own place in this workbook.")
    return path


def _include(comparison: Comparison, edit: CellEdit, name: str) -> None:
    """Add what an included file beside the workbook holds."""
    data = {"name": "?", REFERENCE: {"flow": "?", "unit": "kg"}, "include": [name]}
    block = filled(comparison.edits.so_far()["system"] or {})
    included = read_data(data | {"system": block or None}, Location(Path(comparison.after.file)))
    if included.location.problems:
        raise DataError(" ".join(map(str, included.location.problems)))
    own = {fold(key) for key in comparison.edits.so_far()["parameters"]}
    if both := [key for key in included.parameters if fold(key) in own]:
        raise DataError(f"{listing(both)} stands in {quoted(name)} too. Keep it in one place, or rename one.")
    comparison.inputs += included.location.inputs
    included_data = process_data(included)
    edit.changes |= {("system", key): value for key, value in included_data.get("system", {}).items()}
    for section in ("parameters", "units", "sources"):
        edit.fallbacks |= {(section, key): value for key, value in included_data.get(section, {}).items()}
