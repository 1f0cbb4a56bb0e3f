"""A built data sheet that comes back to its process file: what was built, and what was made of that."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison
from lci.drafts.edits import Edits
from lci.drafts.quotes import with_valid_quotes
from lci.drafts.stale_values import widen_ranges
from lci.model import Process, process_from_data

_OF_A_VALUE = ("value", "formula", "measured", "lookup")


@dataclass(frozen=True)
class Returned:
    comparison: Comparison
    taken: Sequence[CellEdit]
    quoted: Mapping[str, float]  # the values that the sheet's prose showed

    def set_cells(self, scenario: str | None) -> set[str]:
        """The cells whose value the build had set, and a Low or High that only a scenario's or such a value
        has moved. What the reading says of them is about no edit.
        """
        names = {edit.setting[0] for edit in self.taken if edit.setting and (edit.was_set or scenario)}
        ends = {cell for name, cell in self.comparison.moved_ends.items() if name in names}
        return ends | {edit.spot.where for edit in self.taken if edit.was_set and edit.setting}

    def new_units(self, scenario: str | None) -> list[CellEdit]:
        """In a scenario's variant, an input's new unit could be meant for the scenario or for the process."""
        units = {("parameters", name, "unit") for name in self.comparison.compiled.variables if scenario}
        return [edit for edit in self.taken if not units.isdisjoint(edit.changes)]

    def versions(self, scenario: str | None) -> tuple[Process, Process]:
        """The process as built and as edited. In the variant of a `scenario`, typed values go to that."""
        built = self.comparison.process
        if scenario:
            built = built.model_copy(update={"scenarios": {scenario: self.comparison.record.overrides}})
        taken = set(self.taken).difference(self.new_units(scenario))
        edits = [_redirected(edit, scenario) for edit in self.comparison.edits.edits if edit in taken]
        applier = Edits(built.model_dump(mode="json"), process_from_data, edits)
        applier.orders = self.comparison.edits.orders
        widen_ranges(data := applier.so_far())
        return built, with_valid_quotes(data, self.comparison.compiled, self.quoted)[0]


def _redirected(edit: CellEdit, scenario: str | None) -> CellEdit:
    """The edit without a value that is not meant as the input's default."""
    if not (edit.setting and (edit.was_set or scenario)):
        return edit
    name, value = edit.setting
    changes = {path: change for path, change in edit.changes.items() if path[2] not in _OF_A_VALUE}
    return replace(edit, changes=changes | ({("scenarios", scenario, name): value} if scenario else {}))
