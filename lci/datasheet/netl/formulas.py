"""The formulas of one of NETL's data sheets: those written as text, and those that Excel calculates."""

from __future__ import annotations

import math
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass

from lci.datasheet import fields, layout
from lci.datasheet.netl.metadata import Metadata
from lci.drafts.draft import Amount, Draft, DraftFlow
from lci.drafts.parameters import Translation
from lci.errors import DataError
from lci.formula import Name, Node, Number, call, evaluate, names
from lci.formula.products import without_ones
from lci.model import REFERENCE
from lci.notices import Notes, Weight
from lci.numerals import rounded
from lci.phrases import quoted, sentences
from lci.tables import Place, Workbook
from lci.units import UnitSystem
from lci.workbooks.audit import Audit
from lci.workbooks.parameters import traced_parameters, unchecked_formula
from lci.workbooks.spots import Spot
from lci.workbooks.tracer import Tracer

_TOLERANCE = 1e-9


@dataclass(frozen=True)
class FlowCells:
    parameter: Spot
    formula: str  # the text in that cell, in lci's terms
    value: Spot
    total: Spot


class Formulas:
    """What Excel calculates counts. The text beside it serves where there is no such formula to follow.

    A text that does not give the number beside it gives way to that number, with an open point.
    """

    def __init__(self, workbook: Workbook, metadata: Metadata) -> None:
        self.workbook = workbook
        self.metadata = metadata
        self.parameters: dict[Amount, Spot] = {}  # each with the cell of its value
        self.flows: dict[DraftFlow, FlowCells] = {}
        self.traced_sheets: set[str] = set()
        self._known: dict[Place, Node] = {}
        self._doubts = Notes(file=workbook.file)  # the tracer's, about the cell in hand
        # The Excel formulas of a sheet that lci wrote are full of checks, and say what its texts say.
        self._prefers_text = metadata.view.sheet(layout.CHECKS) is not None

    def follow(self, draft: Draft) -> None:
        """Put the Excel formulas into the draft, followed through the other sheets."""
        texts = Translation(deepcopy(draft), Notes())
        name_of = dict(zip(draft.parameters, texts.parameters, strict=True))
        values = texts.values | {name: p.value for p, name in name_of.items() if p.value is not None}
        tracer = self._tracer(name_of, values)
        traced_trees = {p: self._traced(tracer, spot, p) for p, spot in self.parameters.items()}
        traced_trees |= {flow: self._traced_flow(tracer, flow, texts) for flow in self.flows}
        trees = {amount: tree for amount, tree in traced_trees.items() if tree is not None and names(tree)}
        for amount in traced_trees:
            if amount in trees:
                amount.formula = ""
            elif amount.formula:
                self._hold_text_against_value(amount, texts, values)
        audit = Audit(UnitSystem(), {}, values)
        audit.unit_of |= {name: audit.readable(p.fields.get("unit", "")) for p, name in name_of.items()}
        reference = next(flow for flow in draft.flows if flow.is_reference)
        audit.unit_of[REFERENCE] = audit.readable(reference.fields["unit"])
        audit.values[REFERENCE] = reference.value or 0
        tracer.notes = self.metadata.notes
        draft.traced = traced_parameters(tracer, trees.values(), audit, check_units=False)
        self.traced_sheets = {parameter.place[0] for parameter in tracer.reached(trees.values())}
        for amount, tree in trees.items():
            unit = audit.readable(amount.fields.get("unit", ""))
            amount.fields["formula"] = unchecked_formula(tracer, audit, self._cell(amount).place, tree, unit)

    def _cell(self, amount: Amount) -> Spot:
        if not isinstance(amount, DraftFlow):
            return self.parameters[amount]
        cells = self.flows[amount]
        return cells.total if cells.total.cell else cells.value

    def _tracer(self, name_of: dict[Amount, str], values: dict[str, float]) -> Tracer:
        self._known = {spot.place: Name(name_of[p]) for p, spot in self.parameters.items()}
        if (size := fields.reference_cells(self.metadata.view)[0]).stored is not None:
            self._known[size.place] = Number(size.stored)
        choices = {name: p.fields["choices"] for p, name in name_of.items() if "choices" in p.fields}
        tracer = Tracer(self.workbook, self._doubts, self._known.get, name_of.values(), choices)
        tracer.cells.labels |= {cells.parameter.place for cells in self.flows.values()}
        tracer.values |= values
        return tracer

    def _traced(self, tracer: Tracer, spot: Spot, amount: Amount) -> Node | None:
        """The tree of a cell's Excel formula, if it has one that can be followed."""
        if not spot.cell or tracer.book.is_typed(spot.place) or (amount.formula and self._prefers_text):
            return None
        self._doubts.told.clear()
        with suppress(DataError):
            tree = tracer.tree(spot)
            if not self._doubts.told:
                return tree
        is_value_of_a_flow = isinstance(amount, DraftFlow) and spot == self.flows[amount].value
        if is_value_of_a_flow or not amount.formula:
            self.metadata.notes.add(self._doubts.told)
        return None

    def _traced_flow(self, tracer: Tracer, flow: DraftFlow, texts: Translation) -> Node | None:
        """Total's formula, with the cells of its own row written out. Else Value's, times the parameter."""
        cells = self.flows[flow]
        value = self._traced(tracer, cells.value, flow)
        if cells.total.formula and not self._prefers_text:
            sheet = tracer.book.sheets[cells.total.sheet]
            for column in range(1, cells.total.column):
                spot = Spot(sheet.name, cells.total.row, column, sheet.cells.get((cells.total.row, column)))
                if spot.stored is not None:
                    own = value if spot == cells.value else self._traced(tracer, spot, flow)
                    self._known[spot.place] = own or Number(spot.stored)
            total = self._traced(tracer, cells.total, flow)
            if total is not None and names(total) and not self._only_text_is_live(flow, total, value):
                return without_ones(total)
        if value is None or not names(value):
            return None
        if not flow.formula:
            factor = (flow.value or 0) / (cells.value.stored or 1)
            return without_ones(call("*", value, Number(factor))) if cells.value.stored else value
        with suppress(DataError):
            return call("*", value, texts.resolve(Amount("", None, cells.formula), "")[0] or Number(1))
        return None

    @staticmethod
    def _only_text_is_live(flow: DraftFlow, total: Node, value: Node | None) -> bool:
        """Whether the parameter's value is typed into the row, so that only its name links the two."""
        return bool(flow.formula) and value is not None and names(total) == names(value)

    def _hold_text_against_value(self, amount: Amount, texts: Translation, values: dict[str, float]) -> None:
        with suppress(DataError):  # which `mend` reports
            tree, _ = texts.resolve(deepcopy(amount), "")
            if tree is None or amount.value is None:
                return
            if not math.isclose(result := float(evaluate(tree, values)), amount.value, rel_tol=_TOLERANCE):
                message = (
                    f"{quoted(amount.name)} is stored as {rounded(amount.value, 12)}, but its formula gives "
                    f"{rounded(result, 12)}. The workbook's number is kept. If the formula is right, write "
                    f"{amount.formula}"
                )
                self.metadata.notes.tell(self._cell(amount), message, Weight.AMOUNT)
                lost = f"Its formula gives another value: {amount.formula}"
                amount.fields["description"] = sentences(amount.fields.get("description"), lost)
                amount.formula = ""
