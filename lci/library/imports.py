"""`import_file`: process files from a package, workbooks or a CSV of flows."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from lci.collector import collector_paused
from lci.errors import DataError, Problem, UsageError
from lci.files import StrPath
from lci.library.outlines import files_for
from lci.library.sources import Source
from lci.model import OPEN_POINTS, with_comments_of
from lci.notices import Notes, Notice, Weight, weightiest_first
from lci.phrases import count, listing, one_line
from lci.writing import Written, write_files


@dataclass(frozen=True)
class Imported(Written):
    """`failures` says why any process was left out. All others were written."""

    failures: tuple[Problem, ...] = ()
    open_points: tuple[Notice, ...] = ()  # those of the written files, which hold them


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
    """
    notes = Notes()
    with collector_paused():
        source = Source(Path(file), notes, match=match, cells=cells)
    ids = {handle: data_set.title.id for handle, data_set in source.data_sets.items() if data_set.title}
    targets = files_for(ids, Path(directory))
    if (existing := [path.name for path in targets.values() if path.exists()]) and not force:
        raise UsageError(
            f"{count(len(existing), 'process file')} would be replaced ({listing(existing, most=3)}). "
            "Nothing was written. Choose another folder, or add --force.",
            file=directory,
        )
    contents, open_points = {}, []
    for handle, path in targets.items():
        data_set = source.data_sets[handle]
        notes.about(path.stem, path).include(data_set.notes)
        contents[path] = _keeping_comments(path, data_set.text, notes).encode()
        open_points += [
            Notice(f"open point: {point}", Weight.AMOUNT, file=path, topic=OPEN_POINTS)
            for point in map(one_line, data_set.open_points)
        ]
    written = write_files(contents, read=[source.path], processes=True)
    notices = weightiest_first([*open_points, *notes.notices(), *written.notices])
    return Imported(written.files, notices, tuple(source.failures), tuple(open_points))


def _keeping_comments(path: Path, text: str, notes: Notes) -> str:
    try:
        return with_comments_of(path, text)
    except DataError:
        message = "The replaced file was unreadable, so its comments are only in the copy that is kept of it."
        notes.add([Notice(message, Weight.LOSS, file=path)])
        return text
