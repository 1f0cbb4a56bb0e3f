"""NETL's own data sheets. Their units are labels, so their formulas are plain arithmetic."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from lci.datasheet import fields, layout, notations
from lci.datasheet.labels import Entry, Table, View
from lci.datasheet.netl.formulas import FlowCells, Formulas
from lci.datasheet.netl.metadata import Metadata
from lci.drafts.draft import (
    Amount,
    Draft,
    DraftFlow,
    unit_and_description,
)
from lci.drafts.repairs import process_of
from lci.drafts.scaling import tidy_number
from lci.engine import compile_process
from lci.errors import DataError, LciError, Problem
from lci.model import REFERENCE, Direction, Kind, derived_id
from lci.notices import Notes, Weight
from lci.numerals import exact
from lci.phrases import fold, key_of, listing, one_line, quoted
from lci.plain_data import filled
from lci.tables import Workbook
from lci.tables.column_roles import headers_of
from lci.workbooks.evidence import say_what_was_taken
from lci.workbooks.excel_functions import with_lci_functions
from lci.workbooks.flow_names import flow_names, folder_kind
from lci.workbooks.reference_flow import Basis, named_row
from lci.workbooks.spots import Spot

# NETL's own heading of each column, and what others put in its place.
_NAME = ("Parameter Name", *headers_of("parameter", "name"))
_FLOW = ("Flow Name", *headers_of("flow", "name"))
_UNITS = ("Units", *headers_of("unit"))
_TOTAL_UNITS = ("Units per RF", "Unit per RF", "Units per Reference Flow")
_COMMENTS = ("Comments", *headers_of("remark", "description"))
_REFERENCES = ("References", *headers_of("source"))
_READ_COLUMNS = {
    *map(key_of, (*_NAME, *_FLOW, *_UNITS, *_TOTAL_UNITS, *_COMMENTS, *_REFERENCES)),
    *map(key_of, ("Formula", "Value", "Amount", "Total", "Type", "Tracked", "DQI", "Parameter Value")),
}
_YES_NO = {"Yes": 1.0, "No": 0.0}
_LIMIT = re.compile(r"\b(min|max|low|high|std|sd|dev)", re.IGNORECASE)
_BRACKETS = str.maketrans("[]{}", "()()")
_READ_SHEETS = (layout.INFO, layout.SUMMARY, layout.SOURCES)


def is_netl(workbook: Workbook) -> bool:
    return View(workbook).table(layout.SUMMARY, layout.FLOWS["output"], *_FLOW) is not None


def netl_draft(workbook: Workbook, notes: Notes) -> Draft:
    return _Reading(workbook, notes).draft()


class _Reading:
    def __init__(self, workbook: Workbook, notes: Notes) -> None:
        self.view = View(workbook)
        self.notes = notes
        self.metadata = Metadata(self.view, notes)
        self.formulas = Formulas(workbook, self.metadata)
        self.line = fields.reference_cells(self.view)
        self.cells: dict[DraftFlow, tuple[Spot, Spot]] = {}  # of each flow's name and amount

    def doubt(self, spot: Spot, message: str) -> None:
        self.notes.tell(spot, message, Weight.AMOUNT)

    def draft(self) -> Draft:
        metadata = self.metadata
        data = metadata.description() | filled({"sources": metadata.sources()})
        parameters = list(self.parameters())
        flows = self.flows({parameter.name.lower() for parameter in parameters})
        if "name" not in data:
            data["name"] = next(flow.name for flow in flows if flow.is_reference)
            message = "there is no Process Name, so the process is named after its reference flow."
            self.notes.tell(Spot(), message, Weight.ADVICE)
        draft = Draft(data, parameters, flows)
        try:
            self.formulas.follow(draft)
            compile_process(process_of(deepcopy(draft), Notes()))
        except LciError as error:
            raise DataError([*metadata.dropped, *error.problems]) from None
        read = {sheet.name for name in _READ_SHEETS if (sheet := self.view.sheet(name))}
        read |= self.formulas.traced_sheets
        if others := [name for name, sheet in self.view.sheets.items() if sheet.cells and name not in read]:
            self.notes.tell(Spot(), f"these sheets are not read: {listing(others)}.")
        product = next(flow for flow in self.cells if flow.is_reference)
        amounts = (amount for _, amount in self.cells.values())
        sides = ["the sections of input and output flows"]
        say_what_was_taken(product.name, self.cells[product][0], amounts, sides, self.notes)
        return draft

    def entries(self, title: str, names: tuple[str, ...]) -> Iterator[Entry]:
        table = self.view.table(layout.SUMMARY, title, *names)
        if table is None:
            self.doubt(
                Spot(), f"there is no '{title}' with the heading '{names[0]}' below it, so none are read."
            )
            return
        others = [heading for heading in table.headings if key_of(heading.text) not in _READ_COLUMNS]
        if values := self.renamed_values(table, others):
            others.remove(values)
            for entry in table.entries:
                entry.spots = {**entry.spots, "value": entry.peek(values.text)}
        unread = (heading.text for heading in others)
        if columns := [quoted(h) for h in unread if any(entry.peek(h).text for entry in table.entries)]:
            self.notes.tell(table.title, f"these columns are not read: {listing(columns)}.")
        for entry in table.entries:
            name, amount = entry.peek(*names), entry.peek("Value", "Total")
            if name.text and not re.fullmatch(r"<.*>", name.text):  # the template's own hints
                yield entry
            elif entry.peek("Total", "Value").stored and amount.stored:
                self.doubt(amount, "this row has no name, and is not taken over.")

    def renamed_values(self, table: Table, others: list[Spot]) -> Spot | None:
        """Where no column is headed Value, the first other one with numbers, such as `US`."""
        if any(key_of(heading.text) in ("value", "amount") for heading in table.headings):
            return None
        others = [heading for heading in others if not _LIMIT.search(heading.text)]
        numeric = [h for h in others if any(e.peek(h.text).stored is not None for e in table.entries)]
        if not numeric:
            return None
        first, *rest = numeric
        message = f"no column is headed Value, so the values are taken from {quoted(first.text)}"
        if rest:
            self.doubt(first, f"{message}, and not from {listing(quoted(heading.text) for heading in rest)}.")
        else:
            self.notes.tell(first, f"{message}.", Weight.ADVICE)
        return first

    def parameters(self) -> Iterator[Amount]:
        for entry in self.entries(layout.PARAMETERS, _NAME):
            name, value, text = entry.peek(*_NAME), entry.peek("Value", "Amount"), entry.peek("Formula")
            is_result = text.cell is not None and text.cell.kind == "text"  # as of =C23&"*"&C24
            formula = (
                "" if text.stored is not None else _formula(text.text if is_result else text.formula or "")
            )
            keys = unit_and_description(entry.peek(*_COMMENTS).text)
            if (unit := entry.peek(*_UNITS).text) and key_of(unit) != key_of(keys.get("unit", unit)):
                keys["description"] = entry.peek(*_COMMENTS).text
            keys |= {
                "unit": unit or keys.get("unit"),
                "source": self.metadata.cited(entry.peek(*_REFERENCES).text),
            }
            keys["unit"] = None if keys["unit"] == "-" else keys["unit"]
            spot = value if value.sheet else name
            with self.metadata.reading(spot, f"the parameter {quoted(name.text)}", Weight.AMOUNT):
                if formula:
                    stored = value.stored
                elif value.text.capitalize() in _YES_NO:
                    stored, keys["choices"] = _YES_NO[value.text.capitalize()], _YES_NO
                    self.notes.tell(
                        value, f"{name.text} becomes a switch, with Yes as 1 and No as 0.", Weight.ADVICE
                    )
                else:
                    stored = _number(value if value.cell else text)
                if value.cell and value.cell.kind == "percent" and layout.is_percent(keys["unit"]):
                    keys["unit"] = "fraction"
                    message = f"{name.text} is a fraction in the formulas, so {value.text} is {stored}."
                    self.notes.tell(value, message, Weight.ADVICE)
                amount = Amount(_formula(name.text), stored, formula, filled(keys), cell=spot.where)
                self.formulas.parameters[amount] = value if value.cell or formula else text
                yield amount

    def flows(self, parameters: set[str]) -> list[DraftFlow]:
        sides: tuple[Direction, ...] = ("input", "output")
        rows = [(side, entry) for side in sides for entry in self.entries(layout.FLOWS[side], _FLOW)]
        first, basis = self.reference(rows)
        flows = []
        for number, (side, entry) in enumerate(rows):
            name = entry.peek(*_FLOW)
            flow = DraftFlow("", None, number=number, direction=side, is_reference=entry is first)
            parameter, value = entry.peek("Parameter"), entry.peek("Value", "Amount")
            spot = entry.peek("Total") if entry.peek("Total").cell else value
            spot = spot if spot.sheet else name
            with self.metadata.reading(spot, f"the flow {quoted(name.text)}", Weight.AMOUNT):
                self.amount(flow, entry, basis.size)
                if REFERENCE not in parameters:
                    flow.formula = re.sub(rf"\b{REFERENCE}\b", exact(basis.size), flow.formula)
                self.describe(flow, entry, basis)
                flow.cell, self.cells[flow] = spot.where, (name, spot)
                self.formulas.flows[flow] = FlowCells(
                    parameter, _formula(parameter.text), value, entry.peek("Total")
                )
                flows.append(flow)
        if not any(flow.is_reference for flow in flows):
            where = first.peek(*_FLOW).where
            raise DataError(
                [
                    *self.metadata.dropped,
                    Problem("the reference flow cannot be read.", self.view.file, cell=where),
                ]
            )
        return flows

    def reference(self, rows: list[tuple[Direction, Entry]]) -> tuple[Entry, Basis]:
        """The reference flow's row, held against the line at the top."""
        amount, unit, name = self.line
        marked = [entry for _, entry in rows if fold(entry.peek("Type").text) == REFERENCE]
        if not (entries := marked or [entry for side, entry in rows if side == "output"]):
            raise DataError("there is no output flow, so no reference flow. Add one.", file=self.view.file)
        row = entries[named_row(name, [entry.peek(*_FLOW) for entry in entries], self.doubt)]
        size = next(
            (s for s in (row.peek("Total").stored, row.peek("Value").stored, amount.stored) if s), 1.0
        )
        if amount.stored is not None and not math.isclose(amount.stored, size, rel_tol=1e-9):
            self.doubt(
                amount,
                f"the reference flow is {amount.text} here, but {exact(size)} in its row, which is taken.",
            )
        own = _unit_cell(row).text.partition("/")[0].strip()
        basis = Basis(size, own or unit.text, (row.peek(*_FLOW).text, name.text))
        if unit.text and not basis.is_unit(unit.text):
            self.doubt(
                unit, f"the reference flow is in {unit.text} here, but in {own} in its row, which is taken."
            )
        return row, basis

    def amount(self, flow: DraftFlow, entry: Entry, reference: float) -> None:
        """Total is Value times the parameter."""
        parameter, value, total = entry.peek("Parameter"), entry.peek("Value", "Amount"), entry.peek("Total")
        if flow.is_reference and not (value.text or total.text):
            flow.value = reference
        elif parameter.stored is None and key_of(parameter.text) not in ("", "na", "none"):
            factor = _number(value) if value.text or value.formula else 1
            text = _formula(parameter.text)
            flow.formula, flow.value = text if factor == 1 else f"{exact(factor)} * ({text})", total.stored
        else:
            factor = 1 if parameter.stored is None else parameter.stored
            flow.value = _number(value if value.text or not total.cell else total)
            if value.text and factor != 1:
                flow.value = tidy_number(flow.value * factor)
            if total.stored is not None and not math.isclose(total.stored, flow.value, rel_tol=1e-9):
                if not total.formula:  # which is followed
                    self.doubt(
                        total, f"Total is {total.text}, but Value gives {exact(flow.value)}. Total is taken."
                    )
                flow.value = total.stored

    def describe(self, flow: DraftFlow, entry: Entry, basis: Basis) -> None:
        name = entry.peek(*_FLOW)
        keys: dict[str, Any] = flow_names(name.words())
        flow.name = keys.pop("flow")
        flow.identity = derived_id("flow", flow.name, keys["category"] or "")
        keys |= {
            "kind": self.kind(flow, entry),
            "avoided": fold(entry.peek("Type").text).startswith("avoided"),
            "unit": self.unit(entry, basis, flow.is_reference),
            "description": entry.peek(*_COMMENTS).text,
            "source": self.metadata.cited(entry.peek(*_REFERENCES).text),
        }
        with self.metadata.reading(entry.peek("DQI")):
            keys["dqi"] = notations.SCORES.read(entry.peek("DQI").words())
        flow.fields = filled(keys)

    def kind(self, flow: DraftFlow, entry: Entry) -> Kind:
        name, tracked = entry.peek(*_FLOW), entry.peek("Tracked")
        if flow.is_reference:
            return "product" if flow.direction == "output" else "waste"
        kinds: tuple[Kind, ...] = ("product", "waste", "elementary")
        if written := [kind for kind in kinds if fold(entry.peek("Type").text).endswith(kind)]:
            return written[0]
        if kind := folder_kind(name.text):
            return kind
        comment = fold(entry.peek(*_COMMENTS).text)
        if fold(tracked.text) in ("x", "yes", "*") or comment.startswith("[technosphere"):
            return "waste" if tracked.text == "*" else "product"
        if re.match(r"\[?(resource|emission)", comment):
            return "elementary"
        is_waste = flow.direction == "output" and "waste" in fold(name.text)
        is_elementary = bool(tracked.sheet) or bool(re.search(r"\[(water|air|soil)\]", fold(name.text)))
        guess: Kind = "waste" if is_waste else "elementary" if is_elementary else "product"
        self.notes.tell(
            name,
            f"nothing says what kind of flow {quoted(name.text)} is. It is taken as {guess}; check that.",
        )
        return guess

    def unit_cell(self, entry: Entry) -> Spot:
        """The Total's unit, unless there is only a Value. A number that stands in both must have one unit."""
        spot, own = _unit_cell(entry), entry.peek("Units")
        value, total = entry.peek("Value", "Amount"), entry.peek("Total")
        if not value.text or entry.peek("Parameter").text or total.stored not in (None, value.stored):
            return spot
        one, other = (key_of(words.text.partition("/")[0]) for words in (own, spot))
        if one in ("", other) or own.stored is not None:
            return spot
        taken = own if total.stored is None else spot
        words = f"the same number is in {own.text} here and in {spot.text} in {spot.where}."
        self.doubt(own, f"{words} It is taken in {taken.text}; check that.")
        return taken

    def unit(self, entry: Entry, basis: Basis, is_reference: bool) -> str:
        if (spot := self.unit_cell(entry)).text:
            return basis.bare_unit(
                spot.text, lambda message: self.doubt(spot, message), is_reference=is_reference
            )
        if is_reference and basis.unit:
            return basis.unit
        self.doubt(entry.peek(*_FLOW), "the flow has no unit, and gets 'unknown'. Correct that.")
        return "unknown"


def _unit_cell(entry: Entry) -> Spot:
    spots = map(entry.peek, (*_TOTAL_UNITS, *_UNITS))
    return next((spot for spot in spots if spot.text and spot.stored is None), Spot())


def _formula(text: str) -> str:
    text = re.sub(r'"(yes|no)"', lambda m: exact(_YES_NO[m[1].capitalize()]), text, flags=re.IGNORECASE)
    return with_lci_functions(one_line(text.translate(_BRACKETS)))


def _number(spot: Spot) -> float:
    spot.words()
    return spot.number()
