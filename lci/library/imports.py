"""`import_file`: process files from a package, workbooks or a CSV of flows."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from lci.collector import collector_paused
from lci.errors import DataError, Problem, UsageError
from lci.files import StrPath
from lci.library.data_sets import DataSet
from lci.library.outlines import files_for, outlines_in
from lci.library.returns import PatchedFile, parent_of
from lci.library.sources import Source
from lci.model import OPEN_POINTS, with_comments_of
from lci.notices import Notes, Notice, Weight, weightiest_first
from lci.phrases import count, listing, one_line
from lci.writing import Output, Written


class Applied(NamedTuple):
    """An edit that a data sheet made to a part of a process file."""

    file: Path
    sheet: str
    part: str
    old: str
    new: str


@dataclass(frozen=True)
class Imported(Written):
    """`failures` says why any process was left out. All others were written."""

    failures: tuple[Problem, ...] = ()
    open_points: tuple[Notice, ...] = ()  # those of the written files, which hold them
    applied: tuple[Applied, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "files": list(map(str, self.files)),
            "applied": [edit._asdict() | {"file": str(edit.file)} for edit in self.applied],
            "open_points": [point.to_dict() for point in self.open_points],
            "failures": [problem.to_dict() for problem in self.failures],
            "notices": [notice.to_dict() for notice in self.notices],
        }


def import_file(
    file: StrPath,
    directory: StrPath,
    *,
    match: str | None = None,
    force: bool = False,
    cells: str | None = None,
) -> Imported:
    """Write a process file for each process in JSON-LD, ILCD, workbooks or a CSV of flows.

    `match` picks the processes with that text in their name, or with that id. Without `force`, nothing is
    written if a file would be replaced. `cells` names a workbook's table of flows, as in `Sheet!A12:D15`.
    A process that cannot be read is listed in the result's `failures`.

    A built data sheet whose process is in `directory` changes only what was edited in it since the build.
    """
    notes = Notes()
    outlines = outlines_in(Path(directory))

    def parent(data_set: DataSet) -> tuple[Path, str | None] | None:
        return parent_of(data_set.returned.comparison, outlines) if data_set.returned else None

    with collector_paused():
        source = Source(Path(file), notes, match=match, cells=cells, returns=parent)
    parents = {handle: own for handle, data_set in source.data_sets.items() if (own := parent(data_set))}
    ids = {
        h: data_set.title.id
        for h, data_set in source.data_sets.items()
        if data_set.title and h not in parents
    }
    targets = files_for(ids, Path(directory), outlines)
    paths = dict.fromkeys([*targets.values(), *(path for path, _ in parents.values())])
    if (existing := [path.name for path in paths if path.exists()]) and not force:
        raise UsageError(
            f"{count(len(existing), 'process file')} would be {'replaced' if targets else 'edited'} "
            f"({listing(existing, most=3)}). Nothing was written. Choose another folder, or add --force.",
            file=directory,
        )
    contents, points, applied = {}, [], []
    for handle, path in targets.items():
        data_set = source.data_sets[handle]
        notes.about(path.stem, path).include(data_set.notes)
        contents[path] = _keeping_comments(path, data_set.text, notes).encode()
        points += [(path, point) for point in data_set.open_points]
        if data_set.returned and outlines and not path.exists():
            message = f"No file here has the process of {data_set.file}, so it becomes a new one."
            advice = "If you renamed that process, move the sheet's edits to it and delete this file."
            notes.add([Notice(f"{message} {advice}", Weight.ADVICE, file=path)])
    merges = {path: PatchedFile(path) for path, _ in parents.values()}
    for handle, (path, scenario) in parents.items():
        sheet = source.data_sets[handle]
        changes, left = merges[path].take(sheet, scenario, notes)
        applied += [Applied(path, sheet.file, change.part, change.old, change.new) for change in changes]
        points += [(path, point) for point in left]
    contents |= {path: m.content(m.text) for path, m in merges.items() if m.text != m.original_text}
    patched = [path for path, merge in merges.items() if merge.loses_nothing]
    with Output(read=[source.path], processes=True, patched=patched) as output:
        for path, content in contents.items():
            output.write(path, content)
    open_points = tuple(
        Notice(f"open point: {one_line(point)}", Weight.AMOUNT, file=path, topic=OPEN_POINTS)
        for path, point in points
    )
    notices = weightiest_first([*open_points, *notes.notices(), *output.notices])
    return Imported(tuple(contents), notices, tuple(source.failures), open_points, tuple(applied))


def _keeping_comments(path: Path, text: str, notes: Notes) -> str:
    try:
        return with_comments_of(path, text)
    except DataError:
        message = "The replaced file was unreadable, so its comments are only in the copy that is kept of it."
        notes.add([Notice(message, Weight.LOSS, file=path)])
        return text
