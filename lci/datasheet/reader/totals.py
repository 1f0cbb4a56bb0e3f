"""Holding the process that was read against the numbers that the workbook shows."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from lci.datasheet import fields
from lci.datasheet.columns import ALLOCATED, PARAMETER, PARAMETER_VALUE, TOTAL, VALUE
from lci.datasheet.reader.advice import for_a_workbook
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.rows import MatchedRow, MatchedRows
from lci.drafts.stale_values import left_behind, uncovered
from lci.engine import Exchange, Result, calculate, compile_process
from lci.engine.doubts.percentages import fraction_as_percent
from lci.errors import Fault, LciError
from lci.model import REFERENCE, KeyPath, Process
from lci.notices import Notice, Weight
from lci.numerals import rounded
from lci.phrases import count, fold, listing, quoted
from lci.workbooks.spots import Spot

_PER = re.compile(r"/|\sper\s")
_OF_AN_AMOUNT = ("unit", "formula", "value", "amount")


@dataclass(frozen=True)
class _Difference:
    """A cell that shows another number than its step has."""

    spot: Spot
    step: str
    amount: float

    def __str__(self) -> str:
        return f"{rounded(self.spot.number(), 7)}, but the process gives {rounded(self.amount, 7)}"


class Totals:
    def __init__(self, rows: MatchedRows, process: Process, places: Mapping[KeyPath, KeyPath]) -> None:
        """`places` has where each flow has ended up in the process."""
        self.rows = rows
        self.comparison = rows.comparison
        self.process = process
        self.compiled = compiled = compile_process(process)
        steps = {exchange.path: exchange.key for exchange in compiled.exchanges}
        keys = {row: steps.get(places.get(row.path, ())) for row in rows.flows}
        for row in rows.parameters:  # under its old name, if the new one was refused
            keys[row] = compiled.parameter_name(str(row.path[1])) or compiled.parameter_name(row.name)
        self.keys = {row: key for row, key in keys.items() if key}
        self.defaults = {row: compiled.defaults[key] for row, key in self.keys.items()}

    def report(
        self, taken: list[CellEdit], selector: Spot, typed: list[MatchedRow], tolerance: float
    ) -> None:
        """`typed` are the parameters whose Value was typed over."""
        self._stale_values()
        self._fractions(typed)
        self._factors_as_flows()
        if result := self._as_shown(selector, typed):
            self._report_differences(self._differences(result, tolerance), taken)

    def _doubt(self, spot: Spot, message: str) -> None:
        self.comparison.notes.tell(spot, message, Weight.AMOUNT)

    def _stale_values(self) -> None:
        """What the edits have left behind."""
        before, after = self.comparison.compiled, self.compiled
        spots = {key: row.new[VALUE] for row, key in self.keys.items()}
        for variable in uncovered(before, after):
            self._doubt(
                spots.get(variable.key, Spot()),
                f"{variable.step.show(variable.default)} lies outside its distribution, "
                f"{variable.distribution}, which lci simulate draws from. Change that too.",
            )
        if flows := left_behind(before, after):
            old, new = (c.steps[REFERENCE].show(c.defaults[REFERENCE]) for c in (before, after))
            self._doubt(
                fields.reference_cells(self.comparison.after)[0],
                f"the reference flow goes from {old} to {new}, but {count(len(flows), 'flow')} did not "
                f"follow: {listing(quoted(flow.info.name) for flow in flows)}. If the process is the same, "
                "scale each amount too.",
            )

    def _fractions(self, typed: list[MatchedRow]) -> None:
        """Excel stores a typed 99% as 0.99, and shows no sign of that in a cell with another format."""
        built = self.comparison.process.parameters
        warned = {doubt.path for doubt in self.compiled.doubts if doubt.kind is Fault.FRACTION_AS_PERCENT}
        for row in typed:
            spot, name = row.new[VALUE], self.keys.get(row)
            if not (name and spot.cell and spot.cell.kind == "number"):
                continue
            was_small = row.key and fraction_as_percent(name, built[row.key], is_divisor=True)
            doubt = fraction_as_percent(name, self.process.parameters[name], is_divisor=True)
            if doubt and not was_small and ("parameters", name) not in warned:
                self._doubt(spot, for_a_workbook(doubt).about(name).message)

    def _factors_as_flows(self) -> None:
        """A flow in lb/MMscf has most likely lost what it multiplies."""
        built = {exchange.info.unit for exchange in self.comparison.compiled.exchanges}
        if _PER.search(self.process.reference.unit or ""):
            return  # the amounts are rates
        by_unit: dict[str, list[Exchange]] = {}
        for exchange in self.compiled.exchanges:
            if exchange.info.unit not in built and _PER.search(exchange.info.unit):
                by_unit.setdefault(exchange.info.unit, []).append(exchange)
        for unit, flows in by_unit.items():
            names = listing((quoted(flow.info.name) for flow in flows), most=3)
            message = (
                f"{unit}, the unit of {names}, is that of a factor and not of an amount. Name what the "
                "factor multiplies in the flow's formula. If it is the amount for the reference flow, make "
                f"its unit {_PER.split(unit)[0].strip()}."
            )
            cell = self.process.location.problem(flows[0].path, "").cell
            self.comparison.notes.told.append(
                Notice(message, Weight.AMOUNT, file=self.comparison.after.file, cell=cell)
            )

    def _differences(self, result: Result, tolerance: float) -> list[_Difference]:
        differences = []
        for row in self.rows.flows:
            key = self.keys.get(row, "")
            shown = [(_total(row), key)]
            if (allocated := row.new.peek(ALLOCATED)).formula:  # typed over, it is reported as such
                shown.append((allocated, self.compiled.allocated.get(key, "")))
            differences += [
                _Difference(spot, step, result.values[step])
                for spot, step in shown
                if step and spot.stored is not None
                if not math.isclose(spot.stored, result.values[step], rel_tol=tolerance)
            ][:1]
        return differences

    def _report_differences(self, differences: list[_Difference], taken: list[CellEdit]) -> None:
        """One notice for those that come from edits which Excel does not follow, and one for all others."""
        differing = {difference.step for difference in differences}
        causes: list[Spot] = []
        explained: set[str] = set()
        for edit in taken:
            if differing and edit.unfollowed and (steps := self._steps_behind(edit) & differing):
                causes.append(edit.unfollowed)
                explained |= steps
        if behind := [difference for difference in differences if difference.step in explained]:
            others = f" and in {listing((spot.where for spot in causes[1:]), most=3)}" if causes[1:] else ""
            self.comparison.notes.tell(
                causes[0],
                f"the workbook's formulas do not follow the change here{others}, so it is out of date in "
                f"{count(len(behind), 'total')}: {behind[0].spot.where} shows {behind[0]}. "
                "lci build writes a workbook that is up to date.",
            )
        if rest := [difference for difference in differences if difference.step not in explained]:
            more = f" In all, {len(rest)} totals differ." if rest[1:] else ""
            self._doubt(rest[0].spot, f"the sheet shows {rest[0]}.{more}")

    def _steps_behind(self, edit: CellEdit) -> set[str]:
        """The steps in which the workbook stays behind an edit that it does not follow."""
        paths = {path[:-1] for path in edit.changes if path[-1] in _OF_AN_AMOUNT}
        keys = {key for row, key in self.keys.items() if row.path in paths}
        steps = {step.key for step in self.compiled.downstream_of(keys)}
        if any(path[0] == "units" for path in edit.changes):
            steps |= set(self.compiled.steps)
        if any(path[0] == "allocation" and path != fields.ALLOCATION_NOTE.path for path in edit.changes):
            steps |= {step for key, step in self.compiled.allocated.items() if step != key}
        # What an added row shows, the analyst has worked out, and lci must give it.
        return steps - {key for row, key in self.keys.items() if row.key is None}

    def _as_shown(self, selector: Spot, typed: list[MatchedRow]) -> Result | None:
        """The result under the selected scenario, which typed values win over."""
        scenario = next((name for name in self.process.scenarios if fold(name) == fold(selector.text)), None)
        if scenario is None:
            return calculate(self.process)
        self.comparison.notes.tell(
            selector,
            f"the sheet shows the scenario {quoted(scenario)}. The process has its default values, "
            "and gives the scenario's with --scenario.",
        )
        keys = (self.keys.get(row, "") for row in typed)
        overrides = {key: self.compiled.defaults[key] for key in keys if key in self.compiled.variables}
        own = self.compiled.settings(scenario=scenario)
        if lost := [key for key, value in overrides.items() if own.get(key, value) != value]:
            self.comparison.notes.tell(
                selector,
                f"what was typed for {listing(lost)} becomes the default. On the sheet it wins over "
                f"{quoted(scenario)}, but with --scenario it does not. To keep it there, type it into the "
                "scenario's column.",
            )
        try:
            return calculate(self.process, overrides, scenario=scenario)
        except LciError as error:
            self._doubt(selector, error.problems[0].message)
            return None


def _total(row: MatchedRow) -> Spot:
    """The cell that shows a flow's amount. In an added row, that may be an Excel formula under Value."""
    total, value = row.new[TOTAL], row.new[VALUE]
    is_alone = not (total.cell or row.new[PARAMETER].cell or row.new[PARAMETER_VALUE].cell)
    return value if is_alone and value.formula else total
