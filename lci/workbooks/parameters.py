"""Traced cells as the parameters of a process file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from lci.formula import LCI, Call, Name, Node, Number, call, to_text
from lci.notices import Weight
from lci.phrases import fold, listing, quoted, sentences
from lci.plain_data import Data, filled
from lci.tables import Place
from lci.workbooks.audit import Audit
from lci.workbooks.captions import differ_in_size, is_pure
from lci.workbooks.spots import Spot
from lci.workbooks.traced import Traced
from lci.workbooks.tracer import Tracer

_DISAGREEING = "formulas that disagree with their units"


def audited_formula(tracer: Tracer, audit: Audit, place: Place, plain: Node, unit: str | None) -> str:
    """A cell's formula for the process file. What the audit finds is told with the cell."""
    audited = audit.formula(plain, unit, is_stated=unit is not None)
    if audited.disagreement:
        tracer.notes.tell(Spot(*place), audited.disagreement, Weight.AMOUNT, _DISAGREEING)
    for remark in audited.remarks:
        tracer.notes.tell(Spot(*place), remark, Weight.ADVICE, "numbers without a unit")
    return audited.text


def unchecked_formula(tracer: Tracer, audit: Audit, place: Place, plain: Node, unit: str | None) -> str:
    """The same where units are labels. They are held against the formula where they give another number."""
    if unit and (finding := audit.formula(plain, unit).two_values):
        tracer.notes.tell(
            Spot(*place), f"{finding} The workbook's number is kept.", Weight.AMOUNT, _DISAGREEING
        )
    return to_text(plain, LCI)


def traced_parameters(
    tracer: Tracer, trees: Iterable[Node], audit: Audit | None, *, check_units: bool = True
) -> dict[str, Data]:
    """The entries for the cells that `trees` rest on. The audit learns their names.

    Without an audit, or without `check_units`, units are labels and formulas stay plain arithmetic.
    """
    reached = tracer.reached(trees)
    tracer.tell_what_is_fixed(reached)
    entries = _Entries(tracer, reached, audit, check_units and audit is not None)
    return {traced.name: entries.entry(traced) for traced in reached}


def _results(tree: Node | None) -> list[str]:
    """The names that a formula gives as they are."""
    if isinstance(tree, Call) and tree.operation in ("if", "choose"):
        return [name for option in tree.arguments[1:] for name in _results(option)]
    return [tree.name] if isinstance(tree, Name) else []


class _Entries:
    def __init__(self, tracer: Tracer, reached: list[Traced], audit: Audit | None, check_units: bool) -> None:
        self.tracer = tracer
        self.audit = audit
        self.check_units = check_units
        self.inputs = {t.place: t.name for t in reached if t.tree is None and t.switch is None}
        columns: dict[str, list[Mapping[str, float]]] = {}
        for traced in reached:
            if traced.switch and traced.by_choice is not None:
                columns.setdefault(traced.switch.name, []).append(traced.by_choice)
        self.rows = {t.name: t.switch.rows(columns.get(t.name, ())) for t in reached if t.switch}
        # A table's column without a unit takes the one beside a cell that looks it up.
        self.lent = {name: t.caption.unit for t in reached if t.caption.unit for name in _results(t.tree)}
        self.units = {traced.name: self.stated_unit(traced) for traced in reached}
        if audit:
            audit.unit_of |= self.units
            audit.values |= {t.name: tracer.values[t.name] for t in reached if t.name in tracer.values}

    def label(self, traced: Traced) -> str:
        """The unit as the workbook has it."""
        if traced.switch and traced.by_choice is None:
            return ""
        return traced.caption.unit or (self.lent.get(traced.name, "") if traced.switch else "")

    def stated_unit(self, traced: Traced) -> str | None:
        label = self.label(traced)
        unit = self.audit.readable(label) if label and self.audit else None
        for other in (other for other in traced.caption.other_units if differ_in_size(label, other)):
            message = f"{traced.name} is taken in {label}, but the workbook also says {other}. Check that."
            self.tracer.notes.tell(Spot(*traced.place), message, Weight.AMOUNT, "cells with two units")
        if label and unit is None and self.check_units:
            message = f"lci cannot read the unit {quoted(label)}, so {traced.name} is a bare number."
            self.tracer.notes.tell(Spot(*traced.place), message, Weight.LOSS, "units that cannot be read")
        return unit

    def entry(self, traced: Traced) -> Data:
        if traced.doubt:
            doubt = f"{traced.doubt} It counts as 0." if traced.is_lost else traced.doubt
            self.tracer.notes.tell(
                Spot(*traced.place), doubt, Weight.AMOUNT, "cells that keep their stored value"
            )
        entry = self.amount(traced)
        label, caption = self.label(traced), traced.caption
        unit = self.units[traced.name] or (None if self.check_units else label)
        if is_pure(unit or "") and fold(label) != "fraction":
            unit = None
        is_shortened = len(label) > 1 and label != unit
        title = " ".join(filter(None, (caption.label, caption.header, f"({label})" if is_shortened else "")))
        description = sentences(
            "" if title == traced.name else title, caption.remark, f"From {traced.origin}"
        )
        return entry | filled({"unit": unit, "description": description, "source": caption.source})

    def amount(self, traced: Traced) -> Data:
        if traced.tree is not None:
            return {"formula": self.formula(traced, traced.tree)}
        if traced.is_yes_or_no:
            return {"value": traced.value, "choices": {"TRUE": 1, "FALSE": 0}}
        if traced.switch is None:
            return {"value": traced.value}
        rows = self.rows[traced.switch.name]
        if traced.by_choice is None:
            for text in sorted(traced.switch.strays):
                message = (
                    f'{traced.name} never matches "{text}", as spaces count in Excel. Remove stray ones.'
                )
                self.tracer.notes.tell(Spot(*traced.place), message, Weight.AMOUNT, "texts with stray spaces")
            for line, texts in traced.switch.nearest.items():
                if lacking := [quoted(row) for row in rows if fold(row) not in texts]:
                    message = (
                        f"{line} lacks {listing(lacking)}. Excel takes the nearest text there, and lci does "
                        "not. Add a row, or add FALSE to the look-up for an exact match."
                    )
                    self.tracer.notes.tell(Spot(*traced.place), message, Weight.AMOUNT)
            choices = {row: number for number, row in enumerate(rows, 1)}
            current = next(row for row in rows if fold(row) == fold(traced.switch.current))
            return {"value": current, "choices": choices, "adjustable": True}
        values = [traced.by_choice.get(fold(row), 0.0) for row in rows]
        own = [self.inputs.get(traced.cells[key]) if key in traced.cells else None for key in map(fold, rows)]
        if traced.cells and (missing := [quoted(row) for row in rows if fold(row) not in traced.cells]):
            message = f"{traced.origin} has no number for {listing(missing)}, so {traced.name} is 0 there."
            self.tracer.notes.tell(Spot(*traced.place), message, Weight.LOSS, "choices that a table lacks")
        if not any(own):
            return {"lookup": {"switch": traced.switch.name, "values": values}}
        # Another formula uses one of the table's cells by itself, and both must follow that parameter.
        options = (Name(name) if name else Number(value) for name, value in zip(own, values, strict=True))
        return {"formula": self.formula(traced, call("choose", Name(traced.switch.name), *options))}

    def formula(self, traced: Traced, plain: Node) -> str:
        if self.audit is None:
            return to_text(plain, LCI)
        if not self.label(traced):
            self.audit.unit_of[traced.name] = self.audit.unit_for(plain)
        if not self.check_units:
            return unchecked_formula(self.tracer, self.audit, traced.place, plain, self.units[traced.name])
        unit = self.units[traced.name] = self.audit.unit_of[traced.name]
        return audited_formula(self.tracer, self.audit, traced.place, plain, unit)
