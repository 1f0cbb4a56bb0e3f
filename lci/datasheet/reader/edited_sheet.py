"""A data sheet that lci wrote, back to its process, with the edits made since."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from lci.datasheet import layout
from lci.datasheet.columns import FORMULA, PARAMETER, VALUE
from lci.datasheet.reader.allocation import read_allocation
from lci.datasheet.reader.amounts import Amounts
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison
from lci.datasheet.reader.descriptions import Descriptions
from lci.datasheet.reader.details import read_details
from lci.datasheet.reader.flows import Flows
from lci.datasheet.reader.lists import read_constraints, read_open_points, read_own_units
from lci.datasheet.reader.measurements import read_distributions, read_replicates
from lci.datasheet.reader.parameters import Parameters
from lci.datasheet.reader.returned import Returned
from lci.datasheet.reader.rows import MatchedRows
from lci.datasheet.reader.scenarios import read_scenarios
from lci.datasheet.reader.system_block import read_system
from lci.datasheet.reader.table_formulas import follow_formulas
from lci.datasheet.reader.tables import read_tables
from lci.datasheet.reader.totals import Totals
from lci.datasheet.reader.unread_cells import added_sheets, report_unread
from lci.datasheet.record import Record
from lci.drafts.quotes import with_valid_quotes
from lci.drafts.stale_values import widen_ranges
from lci.errors import DataError, Fault, Problem
from lci.model import KeyPath, Location, Process
from lci.notices import Notes, Weight
from lci.numerals import exact
from lci.phrases import fold, listing
from lci.plain_data import Data
from lci.tables import Workbook
from lci.workbooks.spots import Spot


def read_own(workbook: Workbook, record: Record, notes: Notes, *, strict: bool) -> tuple[Process, Returned]:
    """The process, located in the workbook, and its edits. With `strict`, a refused edit is an error."""
    try:
        comparison = Comparison(workbook, record, notes, is_strict=strict)
    except DataError as error:
        raise DataError(problem.at(workbook.file) for problem in error.problems) from None
    rows = MatchedRows(comparison)
    amounts, descriptions = Amounts(rows), Descriptions(comparison)
    parameters = Parameters(rows, amounts)
    # Where two cells say the same thing, the one that is read later wins.
    read_own_units(comparison)
    tables = read_tables(rows, amounts)
    read_replicates(rows)
    read_scenarios(rows)
    parameters.read()
    follow_formulas(tables, amounts)
    Flows(rows, amounts).read()
    read_distributions(rows)
    read_constraints(comparison)
    read_open_points(comparison)
    read_allocation(comparison, amounts)
    read_system(comparison)
    read_details(rows)
    descriptions.read()
    amounts.settle(added_sheets(comparison))
    _, selector = (
        view.beside(layout.SCENARIOS, layout.SELECTOR) for view in (comparison.before, comparison.after)
    )

    taken = _sorted_out(comparison)
    report_unread(comparison)
    if strict and comparison.mistakes:
        raise DataError(_causes(comparison.mistakes))
    data, places = comparison.edits.applied(taken)
    _make_room(rows, data)
    process, frozen = with_valid_quotes(data, comparison.compiled, descriptions.values)
    if frozen:
        gone = listing(dict.fromkeys(frozen))
        comparison.notes.tell(
            Spot(), f"the text has {gone}, which cannot be worked out and is plain text now. Reword it."
        )
    location = Location(Path(workbook.file), cells=_cells(rows, places), inputs=tuple(comparison.inputs))
    process = process.located(location)
    totals = Totals(rows, process, places)
    amounts.report(taken, totals.compiled, totals.defaults)
    totals.report(taken, selector, parameters.typed, amounts.tolerance)
    return process, Returned(comparison, taken, descriptions.values)


def _sorted_out(comparison: Comparison) -> list[CellEdit]:
    """The edits that are taken over. The others are reported."""
    taken, refused = comparison.edits.sorted_out()
    for edit, reasons in refused.items():
        comparison.reject(edit, reasons)
    for edit in taken:
        for note in edit.notes:
            comparison.notes.tell(edit.spot, note)
        if edit.doubt:
            comparison.notes.tell(edit.spot, edit.doubt, Weight.AMOUNT)
    return taken


def _make_room(rows: MatchedRows, data: Data) -> None:
    """A value beyond its Low or High counts, and moves that end."""
    for name, end, was in widen_ranges(data):
        spot = next((row.new.peek(end, VALUE) for row in rows.parameters if row.name == name), Spot())
        rows.comparison.moved_ends[rows.parameter(name)] = spot.where
        now = exact(data["parameters"][name][end])
        message = f"{name} is {now}, beyond its {end} of {exact(was)}, so lci takes {now} as {end}."
        rows.comparison.notes.tell(spot, f"{message} Give it a new range.", Weight.AMOUNT)


def _causes(mistakes: list[tuple[CellEdit, Problem]]) -> list[Problem]:
    """The mistakes without those that only miss a parameter whose own row has one."""
    missing = {fold(name) for edit, _ in mistakes for name in edit.gives}

    def follows(problem: Problem) -> bool:
        return problem.kind is Fault.UNKNOWN_NAME and fold(problem.facts["name"]) in missing

    problems = [problem for _, problem in mistakes]
    return list(dict.fromkeys([problem for problem in problems if not follows(problem)] or problems))


def _cells(rows: MatchedRows, places: Mapping[KeyPath, KeyPath]) -> dict[KeyPath, str]:
    """The cell of each parameter and flow, by its place in the finished process."""
    cells = rows.comparison.cells | rows.comparison.edited_cells
    for row in (*rows.parameters, *rows.flows):
        text = row.new.peek(FORMULA, PARAMETER)
        cells.setdefault(row.path, (text if text.cell else row.new.peek(VALUE)).where)
    renamed = {row.path: ("parameters", row.name) for row in rows.parameters}
    return {renamed.get(path) or places.get(path, path): cell for path, cell in cells.items()}
