"""The processes in a workbook that lci did not write, or in a CSV file of flows."""

from __future__ import annotations

import math
import re
from functools import partial
from pathlib import Path

from lci.drafts.draft import Draft, DraftFlow, Pending, Title
from lci.drafts.repairs import process_of
from lci.engine import compile_process
from lci.errors import DataError
from lci.files import StrPath
from lci.formula import LCI, Name, Node, Number, call, evaluate, names, parse, to_text
from lci.model import REFERENCE
from lci.notices import Notes, Weight, about_amounts
from lci.phrases import fold, listing, one_line, quoted
from lci.plain_data import Data, filled
from lci.tables import Sheet, SheetCell, Workbook, read_table
from lci.units import UnitSystem
from lci.workbooks.audit import AS_TYPED, Audit
from lci.workbooks.book import Book
from lci.workbooks.brightway_blocks import block_drafts
from lci.workbooks.fitting import EXACT
from lci.workbooks.flow_lists import FlowList, direction_in, tables_on
from lci.workbooks.flow_search import NO_TABLE, find_flow_lists, named_flow_lists
from lci.workbooks.flows import ListedFlow, is_marked, read_flows
from lci.workbooks.long_table import by_process, typed_drafts
from lci.workbooks.parameters import (
    audited_formula,
    traced_parameters,
    unchecked_formula,
)
from lci.workbooks.records import text_workbook
from lci.workbooks.reference_flow import Rate
from lci.workbooks.spots import Spot
from lci.workbooks.tracer import Tracer

_LONGEST_TITLE = 100


def workbook_drafts(workbook: Workbook, notes: Notes, cells: str | None) -> Draft | list[Pending]:
    """The process in anyone's workbook, or those that it lists. `cells` names its table of flows."""
    if cells is None and (listed := brightway_drafts(workbook, notes)):
        return listed
    book = Book(workbook)
    tables = find_flow_lists(book, notes) if cells is None else named_flow_lists(book, cells)
    return _drafts(workbook, tables, _title(tables[0]) or Path(workbook.file).stem, notes)


def _drafts(workbook: Workbook, tables: list[FlowList], name: str, notes: Notes) -> Draft | list[Pending]:
    if processes := by_process(tables):
        return [
            Pending(title, own[0].rows[0]["process"].where, partial(_listed_draft, workbook, title, own))
            for title, own in processes.items()
        ]
    return _Reading(workbook, tables, name, notes).draft()


def brightway_drafts(workbook: Workbook, notes: Notes) -> list[Pending]:
    return block_drafts(workbook, notes) or typed_drafts(workbook, notes)


def _listed_draft(workbook: Workbook, title: Title, tables: list[FlowList], notes: Notes) -> Draft:
    draft = _Reading(workbook, tables, title.name, notes).draft()
    row = next((row for row in tables[0].rows if is_marked(row)), tables[0].rows[0])
    location = filled({"location": one_line(row["location"].text)})
    draft.data |= filled(
        {"id": title.id, "category": one_line(row["process category"].text), "metadata": location}
    )
    return draft


def flow_list_drafts(path: StrPath, notes: Notes) -> Draft | list[Pending]:
    """As `workbook_drafts`, for a CSV file."""
    if listed := brightway_drafts(text_workbook(path, notes), notes):
        return listed
    table, filled_cells = read_table(path), {}
    for header, column in zip(table.headers, table.columns, strict=True):
        for cell in (cell for cell in (header, *column.cells) if cell.text):
            place = (cell.row, cell.column)
            if cell.is_numeric and cell is not header:
                filled_cells[place] = SheetCell(*place, cell.number(), "number")
            else:
                filled_cells[place] = SheetCell(*place, cell.text, "text")
    sheet = Sheet(Path(path).stem, dict(sorted(filled_cells.items())))
    notes.add(table.notices)
    workbook = Workbook(table.file, (sheet,))
    if not (tables := list(tables_on(sheet))):
        raise DataError(NO_TABLE, file=table.file)
    return _drafts(workbook, tables, sheet.name, notes)


def _title(table: FlowList) -> str:
    """The line at the top of the table's sheet, unless that only heads a table."""
    first, *others = next(table.sheet.rows())
    if re.fullmatch(r"(unit )?process( name)?:?", first.text, re.IGNORECASE) and others:
        return one_line(others[0].text)
    names_a_side = len(first.text.split()) < 3 and direction_in(first.text)
    is_heading = names_a_side or re.match(
        r"flows|parameters|assumptions|functional unit|reference flow", first.text, re.IGNORECASE
    )
    is_title = first.kind == "text" and not others and not is_heading and len(first.text) <= _LONGEST_TITLE
    return one_line(first.text) if is_title else ""


class _Reading:
    def __init__(self, workbook: Workbook, tables: list[FlowList], name: str, notes: Notes) -> None:
        self.name = name
        self.notes = notes
        flows = read_flows(tables, name, notes)
        self.reference = next(flow for flow in flows if flow.is_reference)
        self.tracer = Tracer(workbook, notes, self.known)
        self.trees = {flow: tree for flow in flows if (tree := self.traced(flow)) is not None}
        if self.reference not in self.trees:
            raise DataError(notice.problem for notice in about_amounts(notes.told))
        self.reached = self.tracer.reached(self.trees.values())
        # An amount that another formula uses is a parameter, which its own flow must follow too.
        named = {t.place: Name(t.name) for t in self.reached if not (t.switch or t.is_part)}
        self.trees = {flow: named.get(flow.amount.place, tree) for flow, tree in self.trees.items()}
        self.plain_values = self.tracer.values | {REFERENCE: self.reference_amount()}

    def known(self, place: tuple[str, int, int]) -> Node | None:
        amount = self.reference.amount
        return Name(REFERENCE) if place == amount.place and not amount.formula else None

    def traced(self, flow: ListedFlow) -> Node | None:
        if not flow.amount.sheet:
            return Number(flow.entry["amount"])
        try:
            return self.tracer.tree(flow.amount)
        except DataError as error:
            self.notes.tell(flow.amount, f"the flow {flow.label} is not taken over: {error}", Weight.AMOUNT)
            return None

    def reference_amount(self) -> float:
        return float(evaluate(self.trees[self.reference], self.tracer.values))

    def draft(self) -> Draft:
        """With typed conversions dropped, unless a difference of two results magnifies their rounding."""
        check_units, said = self.can_check_units(), len(self.notes.told)
        for tolerance in (AS_TYPED, EXACT):
            del self.notes.told[said:]
            draft = self.attempt(tolerance, check_units=check_units)
            if self.gives_the_workbooks_numbers(compile_process(process_of(draft, Notes())).defaults):
                break
        return draft

    def gives_the_workbooks_numbers(self, values: dict[str, float]) -> bool:
        pairs = [(values[REFERENCE], self.plain_values[REFERENCE])]
        for side in ("input", "output"):
            flows = (flow for flow in self.trees if flow.direction == side and not flow.is_reference)
            for number, flow in enumerate(flows, 1):
                amount = float(evaluate(self.trees[flow], self.plain_values))
                if flow.rate:
                    amount *= self.plain_values[REFERENCE] * flow.rate.scale
                pairs.append((values[f"{side} {number}"], amount))
        return all(math.isclose(*pair, rel_tol=AS_TYPED) for pair in pairs)

    def can_check_units(self) -> bool:
        audit = Audit(UnitSystem(), {}, {})
        units = {t.caption.unit: t.origin for t in reversed(self.reached) if t.switch is None or t.by_choice}
        units |= {flow.unit: flow.name.where for flow in reversed(self.trees)}
        unread = [f"{quoted(u)} ({cell})" for u, cell in units.items() if u and audit.readable(u) is None]
        if unread:
            message = (
                f"lci cannot read the unit {listing(unread)}, so the process has check_units: false. Its "
                "numbers are the workbook's. To have them checked, correct the unit there and import again."
            )
            self.notes.tell(Spot(), message)
        return not unread

    def times_reference(self, flow: ListedFlow, rate: Rate, audit: Audit, *, check_units: bool) -> str:
        """The formula of a flow that the workbook gives per another amount of the product."""
        tree, unit = self.trees[flow], audit.readable(f"{rate.above}/({rate.below})")
        if check_units:
            tree = parse(audited_formula(self.tracer, audit, flow.amount.place, tree, unit))
        tree = call("*", tree, Name(REFERENCE))
        return to_text(tree if check_units or rate.scale == 1 else call("*", tree, Number(rate.scale)), LCI)

    def attempt(self, tolerance: float, *, check_units: bool) -> Draft:
        audit = Audit(UnitSystem(), {}, self.plain_values, tolerance)
        audit.unit_of[REFERENCE] = audit.readable(self.reference.unit)
        parameters = traced_parameters(self.tracer, self.trees.values(), audit, check_units=check_units)
        flows = []
        for number, (flow, tree) in enumerate(self.trees.items()):
            unit = audit.readable(flow.unit)
            entry: Data = flow.entry | {"unit": unit if check_units else flow.unit}
            if check_units and unit != flow.unit:
                entry["description"] = f"In {flow.unit}. {entry.get('description', '')}".strip()
            if flow.rate:
                entry["formula"] = self.times_reference(flow, flow.rate, audit, check_units=check_units)
            elif names(tree):
                write = audited_formula if check_units else unchecked_formula
                entry["formula"] = write(self.tracer, audit, flow.amount.place, tree, unit)
            value, side = float(evaluate(tree, self.plain_values)), flow.direction or "output"
            flows.append(
                DraftFlow(
                    entry["flow"],
                    value,
                    "",
                    entry,
                    number=number,
                    direction=side,
                    is_reference=flow.is_reference,
                )
            )
        cited = [entry.get("source") for entry in (*parameters.values(), *(f.entry for f in self.trees))]
        texts = {fold(text): text for text in cited if text}
        data = {"name": self.name, "sources": {text: {"text": text} for text in texts.values()}}
        return Draft(data, [], flows, traced=parameters, checks_units=check_units)
