"""Reading a workbook. `read_workbook` is the one way in, for lci's own data sheets and for all others.

One of lci's holds a record of the process, and of every cell as it was written. `changed_cells` compares the
workbook with that, a module for each part of the workbook turns what differs into `edits`, and `edited_sheet`
takes over as many of these as leave a process that compiles. `amounts` has the rule for Excel's formulas,
`formula_texts` that for formulas with names, and `totals` holds the outcome against the numbers that the
workbook shows. Other workbooks become drafts, in `netl` or in the package `workbooks`.
"""

from __future__ import annotations

import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from lci.archives import open_zip
from lci.datasheet import layout
from lci.datasheet.netl.reader import is_netl, netl_draft
from lci.datasheet.reader.edited_sheet import read_own
from lci.datasheet.reader.returned import Returned
from lci.datasheet.record import Record, unpacked
from lci.drafts.draft import Pending
from lci.drafts.repairs import checked, process_of
from lci.engine import compile_process
from lci.errors import DataError
from lci.files import StrPath, safe_name
from lci.model import Location, Process, process_from_data
from lci.model.process import OPEN_POINTS
from lci.notices import Notes, Notice, Weight, about_amounts, as_open_point
from lci.tables import Workbook, open_workbook
from lci.workbooks.reader import flow_list_drafts, workbook_drafts
from lci.workbooks.spots import Spot


def read_workbook(path: StrPath, *, cells: str | None = None, as_source: bool = False) -> Process:
    """The process in a workbook. What the reading doubts about an amount is among its open points.

    It belongs to the process file that an import would write, and its location has the other notices. With
    `as_source` it belongs to the workbook instead, and messages name its cells. Mistakes in a workbook from
    `lci new` are then an error, as in a process file. `cells` names another's table of flows.
    """
    contents, _ = workbook_contents(path, cells=cells, as_source=as_source)
    if isinstance(contents, Process):
        return contents
    if len(contents.pending) > 1:
        finding = f"this holds {len(contents.pending):,} processes, where one belongs."
        raise DataError(finding, "Make process files of them with 'lci import', and name one.", file=path)
    notes = Notes(file=str(path), told=list(contents.notices))
    process = listed_process(contents.pending[0], notes)
    file = Path(path if as_source else f"{_handle(path)}.yaml")
    return process.located(Location(file=file, handle=_handle(path), notices=notes.notices()))


class Listing(NamedTuple):
    """The processes that a file lists, and the notices about the file as a whole."""

    pending: list[Pending]
    notices: tuple[Notice, ...]


def listed_process(pending: Pending, notes: Notes) -> Process:
    """One process of a listing. The doubts in `notes`, and those of its own cells, become open points."""
    draft = pending.draft(notes)
    draft.warnings = [notice.problem for notice in about_amounts(notes.told)]
    notes.told = [notice for notice in notes.told if notice.weight is not Weight.AMOUNT]
    return checked(process_of(draft, notes))


def workbook_contents(
    path: StrPath, *, cells: str | None, as_source: bool = False
) -> tuple[Process | Listing, Returned | None]:
    """As `read_workbook`, for a workbook that may list processes. A built data sheet also gives its edits."""
    workbook = open_workbook(path)
    notes, handle, returned = Notes(file=workbook.file), _handle(path), None
    if record := None if cells else _record(workbook):
        process, edits = read_own(workbook, record, notes, strict=as_source and record.is_source)
        handle, returned = (Path(path).stem, None) if record.is_source else (record.handle, edits)
    elif isinstance(contents := _foreign(workbook, notes, cells), Listing):
        return contents, None
    else:
        process = contents
    process, notices = _with_open_points(process, notes)
    if as_source:
        location = replace(process.location, file=Path(path), handle=handle, notices=tuple(notices))
        return process.located(location), returned
    if record:  # the lines of the process file would not lead back to the cells
        notices += _new_doubts(process, record)
    if _has_comments(path):
        message = "the comments and notes attached to cells are not taken over."
        notices.append(Notice(message, Weight.LOSS, file=path))
    return process.located(Location(file=Path(f"{handle}.yaml"), notices=tuple(notices))), returned


def read_flow_list(path: StrPath) -> Process | Listing:
    """What a CSV file of flows holds, as `workbook_contents` gives that of a workbook."""
    notes = Notes(file=str(path))
    if isinstance(draft := flow_list_drafts(path, notes), list):
        return Listing(draft, notes.notices())
    process, notices = _with_open_points(process_of(draft, notes), notes)
    return process.located(Location(file=Path(f"{_handle(path)}.yaml"), notices=tuple(notices)))


def _handle(path: StrPath) -> str:
    return safe_name(Path(path).stem.lower().removeprefix("ds_"), separator="-")


def _foreign(workbook: Workbook, notes: Notes, cells: str | None) -> Process | Listing:
    try:
        is_netls = cells is None and is_netl(workbook)
        draft = netl_draft(workbook, notes) if is_netls else workbook_drafts(workbook, notes, cells)
    except DataError as error:
        raise DataError(p if p.file else p.at(workbook.file, cell=p.cell) for p in error.problems) from None
    if isinstance(draft, list):
        return Listing(draft, notes.notices())
    draft.warnings = [notice.problem for notice in about_amounts(notes.told)]
    if not cells and _was_ours(workbook):
        message = (
            f"the hidden sheet '{layout.RECORD}' is missing or damaged, so this is read as "
            "one of NETL's: without scenarios, allocation, constraints, flow ids and unit checks."
        )
        notes.tell(Spot(), message, Weight.AMOUNT)
    return process_of(draft, notes)


def _with_open_points(process: Process, notes: Notes) -> tuple[Process, list[Notice]]:
    """The process with an open point for each notice about an amount, and the other notices."""
    doubts = [as_open_point(notice.problem) for notice in about_amounts(notes.notices())]
    points = tuple(dict.fromkeys([*process.open_points, *doubts]))
    others = [notice for notice in notes.notices() if notice.weight is not Weight.AMOUNT]
    return process.model_copy(update={"open_points": points}), others


def _new_doubts(process: Process, record: Record) -> list[Notice]:
    """The warnings about amounts that the edits have brought."""
    known = {notice.problem.message for notice in compile_process(process_from_data(record.process)).notices}
    doubts = about_amounts(compile_process(process).notices)
    return [
        notice for notice in doubts if notice.topic != OPEN_POINTS and notice.problem.message not in known
    ]


def _was_ours(workbook: Workbook) -> bool:
    names = {sheet.name for sheet in workbook.sheets}
    return layout.RECORD in names or {layout.SUMMARY, layout.CHECKS} <= names


def _has_comments(path: StrPath) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with open_zip(path) as archive:
        return any(re.match(r"xl/(threaded)?comments", name, re.IGNORECASE) for name in archive.namelist())


def _record(workbook: Workbook) -> Record | None:
    for sheet in workbook.sheets:
        if sheet.name == layout.RECORD:
            try:
                return unpacked([cell.text for cell in sheet.cells.values() if cell.column == 1])
            except DataError as error:
                raise error.at(workbook.file) from None
    return None
