"""An edit that was made in a data sheet's cells."""

from __future__ import annotations

from dataclasses import dataclass, field

from lci.datasheet.layout import is_percent
from lci.drafts.edits import Edit
from lci.workbooks.spots import Spot


@dataclass(eq=False, kw_only=True)
class CellEdit(Edit):
    spot: Spot
    subject: str = ""
    notes: list[str] = field(default_factory=list)  # given once the edit is taken over
    doubt: str | None = None  # the same, as an open point
    gives: list[str] = field(default_factory=list)  # the new parameters, which others will miss if it fails
    is_live: bool = True  # whether formulas of the workbook follow its cells
    unfollowed: Spot | None = None  # a changed unit or text, of which those formulas take no notice
    setting: tuple[str, float | str] | None = None  # the input that it gives a value, and that value
    was_set: bool = False  # whether the build gave that value, so that nobody has edited it

    def number(self, spot: Spot, unit: str | None) -> float:
        """A cell's number. Where the unit is %, a cell formatted as a percentage means what it shows."""
        if not (spot.cell and spot.cell.kind == "percent" and is_percent(unit)):
            return spot.number()
        if self.is_live:
            self.notes.append(
                f"{spot.text} is taken as that many %, but the sheet works with {spot.stored} %, "
                "so its own results are off."
            )
        return float(spot.text.removesuffix("%"))
