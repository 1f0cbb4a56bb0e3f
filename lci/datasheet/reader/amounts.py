"""The numbers and formulas typed on Data Summary, as values and formulas of the process.

A number that the workbook computes is the number that lci gives. So an Excel formula is traced as the plain
arithmetic that it is, and audited against the units. The workbook computes nothing from a formula that is
written with names, so that means what it would in a process file.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from lci.datasheet import columns, fields
from lci.datasheet.columns import CHOICE, IN_FORCE, PARAMETER_VALUE, TOTAL, VALUE, WRITTEN, Column
from lci.datasheet.labels import View
from lci.datasheet.layout import SUMMARY, is_percent
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import is_changed
from lci.datasheet.reader.formula_texts import ROUGHLY, TypedFormula, parsed, value_at
from lci.datasheet.reader.pairs import essence
from lci.datasheet.reader.rows import MatchedRow, MatchedRows
from lci.drafts.scaling import tidy_number
from lci.engine import CompiledProcess, without_margins
from lci.errors import DataError
from lci.formula import LCI, Factor, Name, Node, Number, Quantity, Scope, call, evaluate, names, to_text, walk
from lci.formula.products import product, without_ones
from lci.model import REFERENCE
from lci.notices import Weight
from lci.numerals import rounded
from lci.phrases import fold
from lci.plain_data import Data
from lci.tables import Area, Place
from lci.tables.excel_formula import tokens_of
from lci.workbooks.audit import AS_TYPED, Audit
from lci.workbooks.parameters import traced_parameters
from lci.workbooks.spots import Spot
from lci.workbooks.tracer import Tracer


@dataclass(frozen=True)
class _Formula:
    """A formula that waits until the units of all names are known."""

    edit: CellEdit
    row: MatchedRow
    unit: str
    spot: Spot
    plain: Node | None = None  # as the workbook computes it
    typed: TypedFormula | None = None  # as it is written with names, which wins
    rival: Spot | None = None  # the cell of `plain`, where there are both


class Amounts:
    """Knows what the cells that formulas refer to stand for, both as they were written and now."""

    def __init__(self, rows: MatchedRows) -> None:
        self.rows = rows
        self.comparison = comparison = rows.comparison
        self._labels: dict[View, dict[Place, object]] = {comparison.before: {}, comparison.after: {}}
        self._meanings: dict[Place, Node] = {}
        self._flow_cells: dict[Place, Spot] = {}  # which a formula takes in whole
        self._formulas: list[_Formula] = []
        self._traced: list[Node] = []  # formulas off Data Summary, whose cells must become parameters
        for view, own, reference in zip(
            self._labels, (rows.built, [*rows.parameters, *rows.flows]), rows.references, strict=True
        ):
            self._learn(view, own, reference)

    def _learn(self, view: View, rows: list[MatchedRow], reference: Spot) -> None:
        def know(spot: Spot, label: object, meaning: Node | None = None) -> None:
            self._labels[view][spot.place] = label
            if view is self.comparison.after and spot.sheet:
                if meaning is None:
                    self._flow_cells[spot.place] = spot
                else:
                    self._meanings[spot.place] = meaning

        for spot in (fields.reference_cells(view)[0], reference):
            know(spot, REFERENCE, Name(REFERENCE))
        table = view.section(columns.FACTORS)
        for entry in table.entries if table else ():
            source, target, factor = (entry.peek(h) for h in (columns.FROM, columns.TO, columns.FACTOR))
            know(factor, (source.text, target.text), Factor(factor.stored or 0, source.text, target.text))
        know(view.beside(fields.INPUTS_VALID.sheet, fields.INPUTS_VALID.label), "valid", Number(1.0))
        for row in rows:
            if row.side == "parameter":
                for spot in (row.new.peek(VALUE), row.new.peek(IN_FORCE)):
                    know(spot, row.path, _meaning(spot, row))
                know(row.new.peek(CHOICE), (row.path, CHOICE), Name(str(row.path[1])))
                continue
            for heading in (VALUE, PARAMETER_VALUE, TOTAL):
                is_reference = row.key == REFERENCE and heading is TOTAL
                know(row.new.peek(heading), (row.path, heading), Name(REFERENCE) if is_reference else None)

    def fix(self, spot: Spot) -> None:
        """Let formulas take in a table's number itself. As a parameter, it would not be the table's."""
        self._meanings[spot.place] = Number(spot.number())

    @cached_property
    def tracer(self) -> Tracer:
        comparison = self.comparison
        parameters = comparison.edits.so_far()["parameters"]
        taken = [REFERENCE, *parameters, *(row.name for row in self.rows.parameters)]
        choices = {
            name: {choice: float(number) for choice, number in entry["choices"].items()}
            for name, entry in parameters.items()
            if entry.get("choices")
        }
        return Tracer(comparison.workbook, comparison.notes, self._known, taken, choices)

    def _known(self, place: Place) -> Node | None:
        if (spot := self._flow_cells.pop(place, None)) is None:  # taken out meanwhile, against circles
            return self._meanings.get(place)
        try:
            return self.tree(spot) if spot.cell else Number(0.0)
        finally:
            self._flow_cells[place] = spot

    def differs(self, old: Spot, new: Spot) -> bool:
        """Whether a number or formula was changed. A formula's stored result does not count."""
        if not (old.formula or new.formula):
            return is_changed(old, new)
        if not (new.sheet and self.comparison.has_formulas) or old.formula == new.formula:
            return False
        before, after = self._labels.values()
        return essence(old, before) != essence(new, after)

    def tree(self, spot: Spot) -> Node:
        """A cell's number or Excel formula, as plain arithmetic over the parameters."""
        if not spot.formula:
            return Number(spot.number())
        return without_ones(without_margins(self.tracer.tree(spot)))

    def constant(self, spot: Spot, unit: str, edit: CellEdit) -> float:
        tree = self.tree(spot) if spot.formula else Number(edit.number(spot, unit))
        if names(tree):
            raise DataError("a limit is a number, and cannot follow a parameter. Write a constraint instead.")
        return _worked_out(tree)

    def parameter_for(self, spot: Spot, unit: str | None) -> Node | None:
        """A parameter in `unit` for a cell's Excel formula. None if that follows no input."""
        if not names(self.tree(spot)):
            return None
        (name,) = names(node := self.tracer.reference(spot.place))
        traced = self.tracer.cells.parameters[name]
        if not (spot.cell and spot.cell.kind == "percent" and is_percent(unit)):  # which holds a fraction
            traced.caption = replace(traced.caption, unit=unit or "-")
        self._traced.append(node)
        return node

    def with_names(self, spot: Spot) -> str:
        """What a cell with no unit beside it holds, as a formula that takes the units of its names."""
        if not spot.formula:
            self._refuse_addresses(spot.words())
            return self.rows.with_names(spot.words()).removeprefix("=")
        self._traced.append(tree := self.tree(spot))
        return to_text(tree, LCI)

    def changed_text(self, row: MatchedRow, heading: Column) -> Spot | None:
        """The cell in which a formula was written with names, if any."""
        changed = [row.new[column] for column in (WRITTEN, heading) if row.changed(column)]
        return next((spot for spot in changed if spot.cell), None)

    def from_cells(
        self, edit: CellEdit, row: MatchedRow, plain: Node, key: str, unit: str | None = None
    ) -> Data:
        """The number under `key`, or the formula, for what the workbook computes."""
        if not names(plain):
            return {key: _worked_out(plain)}
        self._formulas.append(_Formula(edit, row, unit or row.unit, edit.spot, plain))
        return {"formula": to_text(plain, LCI)}

    def from_text(
        self,
        edit: CellEdit,
        row: MatchedRow,
        spot: Spot,
        key: str,
        *,
        rival: Spot | None,
        times: Node | None = None,
        unit: str | None = None,
    ) -> Data:
        """The same for a formula with names, `times` a flow's Value. `rival` was changed as well."""
        edit.spot = edit.unfollowed = spot
        if spot.formula:
            return self.from_cells(edit, row, product(self.tree(spot), times), key, unit)
        step = self.comparison.compiled.steps.get(row.key or "")
        factor_unit = None if row.key else row.unit
        if isinstance(times, Quantity):
            factor_unit = times.unit
        text = self.rows.with_names(spot.words())
        self._refuse_addresses(text)
        plain = product(self._rival(rival), times) if rival and rival.cell else None
        computed = plain or (product(without_margins(step.tree), times) if step and step.tree else None)
        typed = TypedFormula(text, parsed(text), times, factor_unit, step, computed)
        whole = product(typed.tree, times)
        if not any(isinstance(node, Name | Quantity) for node in walk(whole)):
            if rival and plain:
                self._report_rival(
                    rival, spot, value_at(plain, self.comparison.compiled.defaults), _worked_out(whole)
                )
            return {key: _worked_out(whole)}
        self._formulas.append(_Formula(edit, row, unit or row.unit, spot, plain, typed, rival))
        return {"formula": typed.text}

    def _refuse_addresses(self, text: str) -> None:
        """Excel keeps a formula that is typed into a cell for text as text."""
        tokens = tokens_of(text if text.startswith("=") else "")
        used = [
            t.text for t in tokens if t.kind == "area" and t.text.isupper() and Area.named(t.text).left <= 26
        ]
        known = self.rows.supplied | {fold(row.name) for row in self.rows.parameters}
        if any(fold(word) not in known for word in used):
            raise DataError(
                "a formula here is written with names. One with Excel's cells goes under Value, "
                f"on {SUMMARY}."
            )

    def _rival(self, spot: Spot) -> Node:
        try:
            return self.tree(spot)
        except DataError:
            return Number(math.nan)

    def scaled(self, edit: CellEdit, row: MatchedRow, key: str, times: Node, unit: str) -> Data:
        """The formula of a flow whose Value, which was 1, has been typed over."""
        step = self.comparison.compiled.steps[key]
        assert step.written is not None
        assert step.tree is not None
        if names(times):
            return self.from_cells(edit, row, product(without_margins(step.tree), times), "amount", unit)
        factor = times if isinstance(times, Number) else Number(_worked_out(times))
        return {"formula": to_text(product(step.written, factor), LCI)}

    def settle(self, added_sheets: list[str]) -> None:
        """Give each waiting formula its text, and add the cells of other sheets that become parameters."""
        trees = [formula.plain for formula in self._formulas if formula.plain and not formula.typed]
        trees += self._traced
        trees += [name for sheet in added_sheets for name in self.tracer.sheet(sheet)]
        if trees and (parameters := traced_parameters(self.tracer, trees, self._audit())):
            edit = CellEdit(spot=Spot(), subject="what the added sheets hold", gives=list(parameters))
            edit.changes = {("parameters", name): data for name, data in parameters.items()}
            self.comparison.edits.edits.insert(0, edit)
            self.comparison.traced_sheets = {traced.place[0] for traced in self.tracer.reached(trees)}
        if not self._formulas:
            return
        for_cells, for_texts = self._audit(), self._audit(tolerance=ROUGHLY)
        for formula in self._formulas:
            edit, path = formula.edit, formula.row.path
            if formula.typed:
                keeps_misfit = formula.row.key is None and not self.comparison.is_strict
                settled = formula.typed.settled(formula.unit, for_texts, keeps_misfit=keeps_misfit)
                edit.changes[*path, "formula"], edit.doubt = settled.formula, settled.doubt
                edit.notes += filter(None, [settled.note])
                if settled.unit:
                    edit.changes[*path, "unit"] = settled.unit
            elif for_cells and formula.plain:
                with suppress(DataError):  # a faulty unit, which compiling will name
                    audited = for_cells.formula(formula.plain, formula.unit or None)
                    edit.changes[*path, "formula"] = audited.text

    def _audit(self, values: Mapping[str, float] | None = None, tolerance: float = AS_TYPED) -> Audit | None:
        """None where units are only labels. Without `values`, those that cannot be known yet count as 1."""
        data = self.comparison.edits.so_far()
        if str(data["check_units"]).lower() in ("false", "no"):
            return None
        units = self.comparison.units()
        entries = data["parameters"] | {REFERENCE: data[REFERENCE]}
        entries |= {r.key: entries[r.name] for r in self.rows.parameters if r.key and r.name in entries}
        if values is None:
            given = {name: entry.get("value") or entry.get("amount") for name, entry in entries.items()}
            values = dict.fromkeys(entries, 1.0) | self.comparison.compiled.defaults | self.tracer.values
            values |= {name: value for name, value in given.items() if isinstance(value, float)}
        return Audit(units, {name: entry.get("unit") for name, entry in entries.items()}, values, tolerance)

    @property
    def tolerance(self) -> float:
        """How far lci's totals may be from the workbook's, given the typed conversions that were dropped."""
        return ROUGHLY if self._formulas or self._traced else 1e-9

    def report(
        self, taken: list[CellEdit], compiled: CompiledProcess, amounts: Mapping[MatchedRow, float]
    ) -> None:
        """Say where the units, or a second formula in the row, disagree with what was taken over."""
        formulas = [formula for formula in self._formulas if formula.plain and formula.edit in taken]
        values = {
            **compiled.defaults,
            **{str(row.path[1]): amounts[row] for row in self.rows.parameters if row in amounts},
        }
        audit = self._audit(values) if formulas else None
        for formula in formulas:
            assert formula.plain is not None
            if formula.rival:
                self._report_rival(
                    formula.rival, formula.spot, value_at(formula.plain, values), amounts[formula.row]
                )
            elif audit:
                audited = audit.formula(formula.plain, formula.unit or None)
                if audited.disagreement:
                    self.comparison.notes.tell(formula.spot, audited.disagreement, Weight.AMOUNT)
                for remark in audited.remarks:
                    self.comparison.notes.tell(formula.spot, remark, Weight.ADVICE)

    def _report_rival(self, rival: Spot, winner: Spot, own: float, taken: float) -> None:
        if not math.isclose(own, taken, rel_tol=ROUGHLY):
            gives = "" if math.isnan(own) else f"it gives {rounded(own, 7)}, but "
            self.comparison.refuse(
                rival,
                f"{gives}the formula in {winner.where} wins, and gives {rounded(taken, 7)}. "
                "Clear the one that is wrong.",
            )


def _meaning(spot: Spot, row: MatchedRow) -> Node:
    """A cell that shows 80% stores 0.8, while its parameter is 80 %."""
    name = Name(str(row.path[1]))
    if spot.cell and spot.cell.kind == "percent" and not spot.formula and is_percent(row.unit):
        return call("*", name, Factor(0.01, "%", ""))
    return name


def _worked_out(tree: Node) -> float:
    return tree.value if isinstance(tree, Number) else tidy_number(float(evaluate(Scope().bind(tree), {})))
