"""The rows of parameters and flows on Data Summary, each paired with the row that it was when written."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from lci.datasheet import columns, layout
from lci.datasheet.columns import (
    COMMENTS,
    FLOW,
    FORMULA,
    NAME,
    PARAMETER,
    TYPE,
    UNITS,
    VALUE,
    Column,
    Section,
)
from lci.datasheet.labels import Entry, Table
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison, is_changed
from lci.datasheet.reader.pairs import paired, same_in
from lci.datasheet.reader.renames import rename_flow, rename_parameter
from lci.drafts.edits import REMOVE
from lci.engine import Exchange
from lci.errors import DataError, Problem
from lci.formula import plain_name
from lci.model import REFERENCE, Direction, KeyPath, split_folder
from lci.phrases import fold, listing, one_line, quoted
from lci.workbooks.spots import Spot


@dataclass(eq=False)
class MatchedRow:
    """A row as it is now. `old` is empty for one that was added."""

    new: Entry
    old: Entry
    path: KeyPath  # a parameter goes by its name as built, and an added flow by its cell
    key: str | None = None  # its step, as built

    def changed(self, heading: Column) -> bool:
        return is_changed(self.old[heading], self.new[heading])

    @property
    def name(self) -> str:
        is_added_parameter = self.key is None and NAME in self.new
        return str(self.path[1]) if is_added_parameter else one_line(self.new.peek(NAME, FLOW).text)

    @property
    def unit(self) -> str:
        return (self.new if self.changed(UNITS) else self.old)[UNITS].text

    @property
    def side(self) -> str:
        return "parameter" if NAME in self.new else str(self.path[0]).removesuffix("s")


class MatchedRows:
    """The rows of Data Summary, each matched to the row that lci wrote.

    Deleted and moved rows are recorded as edits.
    """

    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.process = comparison.process
        self.exchanges = {exchange.key: exchange for exchange in comparison.compiled.exchanges}
        self._labels = Counter(label for exchange in self.exchanges.values() for label in _labels(exchange))
        self.built: list[MatchedRow] = []  # each row as written, which is both its `old` and its `new`
        self.references: list[Spot] = []  # the Value of the row `reference`, as written and now
        self._spaced: dict[str, str] = {}  # the names that were typed with spaces, and as formulas need them
        self.parameters = list(self._parameter_rows())
        self.flows = [row for side in get_args(Direction) for row in self._flow_rows(side)]
        self.supplied: set[str] = set()  # the parameters that other sheets give a value, folded

    def named(self, label: str) -> str:
        """The name for a new parameter: `heating value` is `heating_value`."""
        name = plain_name("_".join(label.split()))
        if " " in (words := fold(label)):
            self._spaced[words] = name
        return name

    def with_names(self, formula: str) -> str:
        """A formula in which those names have no spaces either."""
        if not self._spaced:
            return formula
        labels = "|".join(map(re.escape, sorted(self._spaced, key=len, reverse=True)))
        pattern = re.compile(rf'"[^"]*"|(?<!\w)(?:{labels})(?!\w)', re.IGNORECASE)  # a choice is passed over
        return pattern.sub(lambda match: self._spaced.get(fold(match[0]), match[0]), formula)

    def units(self) -> dict[str, str]:
        """The unit that each parameter has now, by its name as built, or a new one's."""
        return {str(row.path[1]): row.unit for row in self.parameters}

    def parameter(self, name: str) -> str:
        """The name by which edits know the parameter that is now called `name`."""
        return next((str(row.path[1]) for row in self.parameters if fold(row.name) == fold(name)), name)

    def find(self, side: str, name: str) -> MatchedRow:
        """The one parameter or flow that has this name, or had it. `side` may be empty."""

        def names(row: MatchedRow) -> set[str]:
            labels = (row.name, row.old.peek(NAME, FLOW).text)
            return {fold(text) for label in labels for text in (label, split_folder(label)[0])}

        rows = [row for row in (*self.parameters, *self.flows) if self._is_on(side, row)]
        matches = [row for row in rows if fold(row.name) == fold(name)]
        matches = matches or [row for row in rows if fold(name) in names(row)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            places = listing((row.new.peek(NAME, FLOW).where for row in matches), "or")
            raise DataError(f"{quoted(name)} could be {places}. Give its side and its whole name.")
        raise DataError(f"there is no {side or 'parameter or flow'} {quoted(name)} on {layout.SUMMARY}.")

    def _is_on(self, side: str, row: MatchedRow) -> bool:
        return side in ("", self.process.reference.direction if row.key == REFERENCE else row.side)

    def own_labels(self, exchange: Exchange) -> set[str]:
        """The ways to name a flow that no other flow shares."""
        return {label for label in _labels(exchange) if exchange.is_product or self._labels[label] == 1}

    def _tables(self, section: Section) -> tuple[Table, Table]:
        old, new = self.comparison.before.section(section), self.comparison.after.section(section)
        if not (old and new):
            raise DataError(
                f"{layout.SUMMARY} has no '{section.title}' with the heading '{section.known_by}' below it. "
                "Put them back.",
                file=self.comparison.after.file,
            )
        # A row that was emptied keeps the formulas in its other columns.
        emptied = [entry for entry in new.entries if not _holds_anything(entry)]
        for entry in emptied:
            entry.read.update(spot.place for spot in entry.spots.values() if spot.formula)
        new.entries = [entry for entry in new.entries if _holds_anything(entry)]
        return old, new

    def _set_reference_aside(self, old: Table, new: Table) -> None:
        """The row `reference` only repeats the reference flow's amount."""
        for table in (old, new):
            row = next((entry for entry in table.entries if entry.peek(NAME).text == REFERENCE), Entry())
            table.entries = [entry for entry in table.entries if entry is not row]
            self.references.append(row[VALUE])
        was, now = self.references
        if now.cell and not now.formula and not was.equals(now):
            self.comparison.refuse(now, "type the reference flow's amount at the top of the sheet.")

    def _parameter_rows(self) -> Iterator[MatchedRow]:
        old, new = self._tables(columns.PARAMETERS)
        self._set_reference_aside(old, new)
        names = list(self.process.parameters)

        def alike(one: Entry, other: Entry) -> bool:
            described = bool(self.process.parameters[one.peek(NAME).text].description)
            return same_in(FORMULA, VALUE, UNITS)(one, other) or (described and same_in(COMMENTS)(one, other))

        matches = paired(old.entries, new.entries, NAME, alike, names_pass=True)
        self.built += [
            MatchedRow(e, e, ("parameters", n), n) for n, e in zip(names, old.entries, strict=True)
        ]
        order = self.comparison.edits.orders[("parameters",)] = []
        taken = {fold(names[index]) for index in matches if index is not None}
        for index, entry in zip(matches, new.entries, strict=True):
            if index is not None:
                row = MatchedRow(entry, old.entries[index], ("parameters", names[index]), names[index])
            elif fault := _name_fault(name := self.named(entry[NAME].text), taken):
                self.comparison.reject(CellEdit(spot=entry[NAME], subject="this row"), [Problem(fault)])
                entry.read.update(spot.place for spot in entry.spots.values())
                continue
            else:
                row = MatchedRow(entry, Entry(), ("parameters", name))
                taken.add(fold(name))
            order.append(row.path[1])
            yield row
        for name in sorted(set(names) - set(order), key=names.index):
            with self.comparison.editing(new.title, f"the deletion of {name}") as edit:
                edit.changes["parameters", name], edit.follow_up = REMOVE, rename_parameter(name, None)

    def _flow_rows(self, direction: Direction) -> Iterator[MatchedRow]:
        old, new = self._tables(columns.FLOWS[direction])
        exchanges = [exchange for exchange in self.exchanges.values() if exchange.info.direction == direction]

        def alike(one: Entry, other: Entry) -> bool:
            is_reference = one.peek(TYPE).text == other.peek(TYPE).text == REFERENCE
            return is_reference or same_in(PARAMETER, VALUE, UNITS)(one, other)

        matches = paired(old.entries, new.entries, FLOW, alike)
        self.built += [MatchedRow(e, e, x.path, x.key) for x, e in zip(exchanges, old.entries, strict=True)]
        order = self.comparison.edits.orders[(f"{direction}s",)] = []
        for index, entry in zip(matches, new.entries, strict=True):
            if index is None:
                row = MatchedRow(entry, Entry(), (f"{direction}s", entry[FLOW].where))
            else:
                row = MatchedRow(entry, old.entries[index], exchanges[index].path, exchanges[index].key)
            order.append(row.path[-1])
            yield row
        for exchange in (exchanges[index] for index in sorted(set(range(len(exchanges))) - set(matches))):
            with self.comparison.editing(new.title, f"the deletion of {quoted(exchange.info.name)}") as edit:
                if exchange.info.is_reference:
                    raise DataError("a process needs its reference flow.")
                edit.changes[exchange.path] = REMOVE
                edit.follow_up = rename_flow(self.own_labels(exchange), None, is_product=exchange.is_product)


def _holds_anything(entry: Entry) -> bool:
    spots = (entry.peek(heading) for heading in (NAME, FLOW, FORMULA, PARAMETER, VALUE))
    return entry.peek(TYPE).text == REFERENCE or any(spot.text and not spot.formula for spot in spots)


def _name_fault(name: str, taken: set[str]) -> str | None:
    if not name:
        return "the parameter has no name. Write one, such as heating_value."
    return f"there is a parameter {name} already. Rename one." if fold(name) in taken else None


def _labels(exchange: Exchange) -> set[str]:
    info = exchange.info
    return {fold(label) for label in (info.flow, info.name, info.with_folder, info.id)}
