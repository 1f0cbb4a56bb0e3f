"""Edits to the parameters on Data Summary."""

from __future__ import annotations

import re
from collections.abc import Callable

from lci.datasheet import columns, layout
from lci.datasheet.columns import CHOICE, COMMENTS, FORMULA, HIGH, IN_FORCE, LOW, MAX, MIN, NAME, UNITS, VALUE
from lci.datasheet.notations import has_unit
from lci.datasheet.reader.amounts import Amounts
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import kept_tail
from lci.datasheet.reader.changed_units import rescale
from lci.datasheet.reader.renames import rename_parameter
from lci.datasheet.reader.rows import MatchedRow, MatchedRows
from lci.errors import DataError
from lci.formula import LCI, to_text
from lci.model import Parameter, choice_name, choice_value, name_fault
from lci.numerals import NUMBER, exact, is_number
from lci.phrases import fold, listing
from lci.plain_data import Data
from lci.units import split_quantity
from lci.workbooks.spots import Spot

# What a parameter can no longer have once it is given a value or a formula, in the analyst's words.
_REPLACED_BY = {
    "value": {"formula": "formula", "measured": "replicates", "lookup": "column of the switch table"},
    "formula": {
        "measured": "replicates",
        "lookup": "column of the switch table",
        "uncertainty": "uncertainty",
        "choices": "choices",
        "low": "Low",
        "high": "High",
    },
}
_EQUATION = re.compile(rf"\s*Entered as [^=]* = -?{NUMBER}\.")
_CHOICES = re.compile(rf"(?:^|\s){layout.CHOICES}\s*((?:-?{NUMBER})\s*=[^\n]*)$")


class Parameters:
    def __init__(self, rows: MatchedRows, amounts: Amounts) -> None:
        self.rows = rows
        self.comparison = rows.comparison
        self.amounts = amounts
        self.typed: list[MatchedRow] = []  # inputs whose own value wins over the scenario's

    def read(self) -> None:
        for row in self.rows.parameters:
            declared = self.comparison.process.parameters[row.key] if row.key else None
            self._numbers(row, declared)
            if row.key and row.changed(NAME):
                self._rename(row, row.key)
            self.comparison.keyed(columns.PARAMETERS, row.path, row.old, row.new)
            self._description(row, declared)

    def _numbers(self, row: MatchedRow, declared: Parameter | None) -> None:
        """Formula, value, choices, unit and range, which mean something only together."""
        is_added = declared is None and fold(row.name) not in self.rows.supplied
        with self.comparison.editing(row.new[NAME], "this row" if is_added else "") as edit:
            if is_added:
                edit.changes[row.path], edit.gives = {}, [row.name]
            edit.is_live &= declared is not None
            keys = self._range(row, edit)
            if declared and "unit" in keys:
                edit.unfollowed = row.new[UNITS]
            choices = [_choices(entry[COMMENTS].text) for entry in (row.old, row.new)]
            if row.changed(COMMENTS) and choices[1] and choices[0] != choices[1]:
                keys["choices"] = choices[1]
            amount = self._amount(row, declared, edit, is_added)
            if declared and not declared.formula and "value" in amount and "unit" not in keys:
                edit.setting = (str(row.key), amount["value"])
            if declared and declared.lookup and "value" in amount and not edit.was_set:
                place = self._place_in_force(declared.lookup.switch)
                edit.changes[*row.path, "lookup", "values", place] = amount["value"]
            else:
                keys |= self._replacing(row, declared, amount, edit)
            edit.changes |= {(*row.path, key): value for key, value in keys.items()}
            if isinstance(amount.get("value"), float) and not edit.was_set:
                edit.follow_up = self._keeping_equation(row, edit.spot, amount["value"])
            if declared:
                rescale(self.comparison, edit, row.path, declared, keys)

    def _keeping_equation(self, row: MatchedRow, spot: Spot, value: float) -> Callable[[Data], None]:
        """An input that was typed as `=3/20+0.01` says so in its description, until it gets another value."""
        equation = to_text(self.amounts.tree(spot), LCI) if spot.formula else exact(value)
        sentence = "" if is_number(equation) else f"Entered as {equation} = {exact(value)}."

        def follow_up(data: Data) -> None:
            entry = data["parameters"].get(row.path[1], {})
            text = entry.get("description") or ""
            if entry.get("value") == value and (sentence or _EQUATION.search(text)):
                entry["description"] = f"{_EQUATION.sub('', text)} {sentence}".strip() or None

        return follow_up

    def _place_in_force(self, switch: str) -> int:
        """Which row of a switch's table the sheet shows, counted from 0."""
        data = self.comparison.edits.so_far()
        entry = data["parameters"].get(switch, {})
        chosen = entry.get("value")
        if not any(row.key == switch for row in self.typed):
            selected = self.comparison.after.beside(layout.SCENARIOS, layout.SELECTOR).text
            values: Data = next(
                (own for name, own in data["scenarios"].items() if fold(name) == fold(selected)), {}
            )
            chosen = next((value for key, value in values.items() if fold(key) == fold(switch)), chosen)
        return int(choice_value(entry.get("choices", {}), chosen)) - 1

    def _range(self, row: MatchedRow, edit: CellEdit) -> Data:
        limits: Data = {}
        for heading, key in ((UNITS, "unit"), (MIN, "min"), (MAX, "max"), (LOW, "low"), (HIGH, "high")):
            if row.changed(heading) and (row.key or row.new[heading].cell):
                edit.spot = spot = row.new[heading]
                if key == "unit" or not spot.cell or (spot.stored is None and has_unit(spot.text)):
                    limits[key] = spot.words() or None
                else:
                    limits[key] = self.amounts.constant(spot, row.unit, edit)
        return limits

    def _replacing(self, row: MatchedRow, declared: Parameter | None, amount: Data, edit: CellEdit) -> Data:
        """A new value or formula, with the keys that it rules out."""
        if not amount:
            return {}
        kind = "formula" if "formula" in amount else "value"
        keys: Data = {"value": None, "formula": None, "measured": None, "lookup": None}
        if kind == "formula":
            keys |= {"uncertainty": None, "choices": {}, "notes": {}, "adjustable": False}
            keys |= {end: None for end in ("low", "high") if getattr(declared, end, None) is not None}
        else:
            self.typed.append(row)
        if lost := [words for key, words in _REPLACED_BY[kind].items() if getattr(declared, key, None)]:
            edit.notes.append(f"{row.key} now has a {kind}, and loses its {listing(lost)}.")
        return keys | amount

    def _amount(self, row: MatchedRow, declared: Parameter | None, edit: CellEdit, is_added: bool) -> Data:
        """The key `value` or `formula`, if the row's was changed."""
        value, in_force, choice = row.new[VALUE], row.new[IN_FORCE], row.new[CHOICE]
        is_typed = self.amounts.differs(row.old[VALUE], value)
        if text := self.amounts.changed_text(row, FORMULA):
            return self.amounts.from_text(edit, row, text, "value", rival=value if is_typed else None)
        if declared and in_force.cell and self.amounts.differs(row.old[IN_FORCE], in_force):
            value, is_typed = in_force, True
        if choice.cell and row.changed(CHOICE) and not is_typed:
            edit.spot = choice
            return {"value": self.comparison.picked_row(row.key or "", choice) or choice.words()}
        if is_added or (is_typed and (declared or value.cell)):
            edit.spot = value
            return self._typed(row, value, edit)
        if declared and row.changed(FORMULA):  # its text was cleared
            edit.spot = value
            return {"value": (value if value.stored is not None else row.old[VALUE]).number()}
        if row.key and self._was_set(row.key):
            step, number = self.comparison.compiled.steps[row.key], self.comparison.record.overrides[row.key]
            edit.spot, edit.was_set = value, True
            edit.notes.append(
                f"{row.key} was set to {step.show(number)} when this was built, and keeps that value."
            )
            return {"value": choice_name(step.choices, number) or number}
        return {}

    def _typed(self, row: MatchedRow, spot: Spot, edit: CellEdit) -> Data:
        """An Excel formula, a number, a number with its unit, or a choice."""
        if spot.formula:
            return self.amounts.from_cells(edit, row, self.amounts.tree(spot), "value")
        if spot.stored is not None or not spot.text:
            return {"value": edit.number(spot, row.unit)}
        variable = self.comparison.compiled.variables.get(row.key or "")
        if variable and not (row.changed(UNITS) or variable.step.choices):
            return {"value": variable.read(spot.words())}
        if has_unit(spot.text) and not (row.unit or variable) and fold(row.name) not in self.rows.supplied:
            return dict(zip(("value", "unit"), split_quantity(spot.text), strict=True))
        return {"value": spot.words()}

    def _was_set(self, key: str) -> bool:
        """Whether `--set` gave the value that the workbook was built with."""
        record, compiled = self.comparison.record, self.comparison.compiled
        if key not in record.overrides:
            return False
        return record.overrides[key] != compiled.settings(scenario=record.scenario).get(
            key, compiled.defaults[key]
        )

    def _rename(self, row: MatchedRow, key: str) -> None:
        with self.comparison.editing(row.new[NAME]) as edit:
            if fault := name_fault(row.name):
                raise DataError(fault)
            if fold(row.name) in {
                fold(str(other.path[1])) for other in self.rows.parameters if other is not row
            }:
                raise DataError(
                    f"another parameter has or had the name {row.name}. It is free only after an import."
                )
            edit.follow_up = rename_parameter(key, row.name)

    def _description(self, row: MatchedRow, declared: Parameter | None) -> None:
        """Comments start with the unit, and end with a switch's choices."""

        def read(text: str) -> str | None:
            units = "|".join(re.escape(entry.peek(UNITS).text or "-") for entry in (row.old, row.new))
            text = kept_tail(row.old[COMMENTS], declared.description if declared else None, text)
            return re.sub(rf"^\[\s*({units})\s*\]", "", _CHOICES.sub("", text)).strip() or None

        self.comparison.cell((*row.path, "description"), row.old[COMMENTS], row.new[COMMENTS], read)


def _choices(comments: str) -> dict[str, str]:
    """`Choices: 1 = none, 2 = bag filter`, as name to number."""
    if not (match := _CHOICES.search(comments)):
        return {}
    parts = re.split(rf"(?:^|[,;]\s*)(-?{NUMBER})\s*=\s*", match[1])[1:]
    return {name.strip(): number for number, name in zip(parts[::2], parts[1::2], strict=True)}
