"""The listed flow that an export gives each flow: by the user's table or database, or else by ours."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from lci.errors import DataError
from lci.flow_labels import split_folder
from lci.notices import Notice
from lci.phrases import count, fold, listing, quoted
from lci.substances.catalog import Catalog
from lci.substances.lists import FEDERAL_FOLDER, Listed, ListName, fedefl_id, gabi_products, namesake
from lci.substances.resolver import WrittenFlow, identify, joined
from lci.substances.spellings import flow_key, name_key

if TYPE_CHECKING:
    from lci.files import StrPath

COLUMNS = ("flow", "flowable", "context", "unit", "id", "cas", "ilcd_id", "ilcd_name", "ilcd_category")


class FlowTable:
    """`flows` is a table of the user's own pairings, and `database` the elementary flows of their database.

    A flow with an id of its own keeps it, unless `use_listed` is set.
    """

    def __init__(
        self, flows: StrPath | None = None, use_listed: bool = False, database: Sequence[Listed] = ()
    ) -> None:
        self.notices: tuple[Notice, ...] = ()
        self._use_listed = use_listed
        self._rows: dict[str, dict[str, Listed]] = {}  # by label or id, and then by list
        self._database: Catalog[Listed] | None = Catalog() if database else None
        if flows is not None:
            self._add_file(flows)
        for (name, folder), product in gabi_products().items():
            for key in (_label_key(name, folder), _label_key(product.name, product.category), product.id):
                self._rows.setdefault(key, {}).setdefault("ilcd", product)
        if self._database:
            for listed in database:
                written = WrittenFlow(listed.name, listed.category, cas=listed.cas)
                self._database.add(written, listed, listed.id)

    def find(self, written: WrittenFlow, target: ListName) -> Listed | None:
        if own := self._paired(written, target):
            return own
        if written.tracked:
            return None
        if target in ("ecoinvent", "simapro"):  # their tools know no flow by a database's id
            return _namesake(written, target) or identify(written).listed(target)
        if self._database and (known := self._database.with_id(written.id)):
            return known[0]
        if written.id and not self._use_listed:
            return _translated(written, target)
        listed = self._in_database(written) if self._database else None
        if listed is None and (listed := identify(written).listed(target)) and self._database:
            lacking = "your database lacks it, so it is added from the reference list."
            return replace(listed, caveat=joined(lacking, listed.caveat))
        return listed

    def _paired(self, written: WrittenFlow, target: ListName) -> Listed | None:
        """By id if the flow has one, else by name and folder."""
        keys = [written.id] if written.id else []
        if self._use_listed or not written.id:
            keys.append(_label_key(written.name, written.folder))
        row = next((self._rows[key] for key in keys if key in self._rows), {})
        listed = row.get(target)
        if listed is None and "fedefl" in row and not written.tracked:
            federal = row["fedefl"]
            listed = identify(WrittenFlow(federal.name, federal.category)).listed(target)
        if listed and written.tracked and listed.category.startswith(("Elementary", "Emissions")):
            return None
        return listed

    def _in_database(self, written: WrittenFlow) -> Listed | None:
        assert self._database is not None
        match = identify(written)
        known = self._database.find(written) if match.compartment else None
        if known is None or known.place is None:
            return None
        federal = match.listed("fedefl")
        first, *others = sorted(known.items, key=lambda flow: not federal or flow.id != federal.id)
        caveats = [known.caveat]
        if federal and first.id == federal.id:
            caveats = [federal.caveat]
        elif known.stands_in and match.substance and match.substance.family != match.substance.flowable:
            caveats.append(
                f"your database has no flow for {match.substance.name}, so it becomes {first.name}."
            )
        elif others:
            caveats.append(
                f"it is given {first.id}, but {count(len(others), 'more flow')} of your database would fit."
            )
        if match.compartment and match.compartment.long_term and not known.place.long_term:
            caveats.append("your database has no long-term flow for it, so it counts as released now.")
        elif match.compartment and match.compartment != known.place:
            caveats.append("your database lacks it in this compartment, so it goes to a wider one.")
        return replace(first, factor=known.factor, caveat=joined(*caveats))

    def _add_file(self, file: StrPath) -> None:
        from lci.tables import read_table

        table = read_table(file)
        self.notices = tuple(table.notices)
        flows = table.column("flow")
        for column in table.columns:
            if fold(column.name) not in COLUMNS:
                message = f"unknown column {quoted(column.header)}. The columns are {listing(COLUMNS)}."
                raise DataError(message, file=file, cell=column.cell)
        for index, first in enumerate(flows.cells):
            cells = {fold(column.name): column.cells[index] for column in table.columns}
            row = dict.fromkeys(COLUMNS, "") | {key: cell.text for key, cell in cells.items()}
            for key in ("id", "ilcd_id"):
                if row[key] and not _is_id(row[key]):
                    raise cells[key].error(f"{quoted(row[key])} is not a UUID.")
                row[key] = row[key].lower()
            if not (row["flow"] and (row["id"] or row["ilcd_id"] or (row["flowable"] and row["context"]))):
                raise first.error("a row needs a flow, and then flowable and context, or id, or ilcd_id.")
            self._add_row(row)

    def _add_row(self, row: dict[str, str]) -> None:
        labels = [label.strip() for label in row["flow"].split("|") if label.strip()]
        name, folder = split_folder(labels[0] if labels else "")
        unit, cas = row["unit"] or "kg", row["cas"]
        by_list: dict[str, Listed] = {}
        if row["id"] or row["flowable"]:
            category = f"{FEDERAL_FOLDER}/{row['context']}" if row["context"] else folder or ""
            flow_id = row["id"] or fedefl_id(row["flowable"], row["context"], unit)
            by_list["fedefl"] = Listed(
                flow_id, row["flowable"].replace("µ", "μ") or name, category, unit, cas
            )
        if row["ilcd_id"]:
            category = row["ilcd_category"] or folder or ""
            by_list["ilcd"] = Listed(row["ilcd_id"], row["ilcd_name"] or name, category, unit, cas)
            # openLCA's databases hold ILCD's flows too, so such an id stays as it is there.
            self._rows.setdefault(row["ilcd_id"], {}).setdefault("ilcd", by_list["ilcd"])
        keys = [label.lower() if _is_id(label) else _label_key(*split_folder(label)) for label in labels]
        keys += [_label_key(listed.name, listed.category) for listed in by_list.values()]
        if "fedefl" in by_list:
            keys.append(by_list["fedefl"].id)
        for key in keys:
            self._rows[key] = by_list | self._rows.get(key, {})


def _namesake(written: WrittenFlow, target: ListName) -> Listed | None:
    """The list's flow of this very name. Only the unit's basis is converted, as the name keeps its own."""
    match = identify(written)
    listed = match.compartment and not match.obstacle and namesake(match.name, match.compartment, target)
    if not listed:
        return None
    return replace(listed, factor=match.factor / identify(replace(written, basis=None)).factor)


def _translated(written: WrittenFlow, target: ListName) -> Listed | None:
    """For a flow that keeps its id: the listed flow with that id, or the target's flow for a Federal id."""
    match = identify(written)
    listed, federal = match.listed(target), match.listed("fedefl")
    return listed if listed and written.id in (listed.id, federal and federal.id) else None


def _label_key(name: str, folder: str | None) -> str:
    place = fold(folder or "").removeprefix(f"{fold(FEDERAL_FOLDER)}/")
    return f"{flow_key(name)}[{name_key(place)}"


def _is_id(text: str) -> bool:
    return re.fullmatch(r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}", text) is not None
