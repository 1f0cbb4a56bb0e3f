"""Linking processes to the providers in their own folder, in library folders and in the bundled library."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path

from lci.engine import Providers, Shelf, System, Unreadable, compile_process
from lci.errors import LciError, UsageError
from lci.files import StrPath, bundled
from lci.library.folders import is_workbook, process_files, read
from lci.library.outlines import outline_of
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import fold, listing, quoted


def link_upstream(processes: Sequence[Process], libraries: Iterable[StrPath] = ()) -> list[System]:
    """A system for each loaded process. A folder is read once, and only if it has to be searched."""
    folders = [Path(library) for library in libraries]
    for folder in folders:
        if not folder.is_dir():
            raise UsageError("there is no such folder.", file=folder)
    known: dict[tuple[str, bool], Process | Unreadable] = {
        _key(file): process for process in processes if (file := process.location.file)
    }

    def contents(folder: Path, below: bool) -> Iterator[Process | Unreadable]:
        for path in process_files(folder, below=below):
            if (key := _key(path)) not in known:
                known[key] = _read_provider(path)
            yield known[key]

    @cache
    def shelf(folder: Path, below: bool) -> Shelf:
        return Shelf(partial(contents, folder, below))

    def linked(process: Process) -> System:
        file = process.location.file
        shelves = [shelf(folder, True) for folder in (*folders, bundled("processes"))]
        # The bundled processes come last even for one of their own, so that a library can replace them.
        if file and not _is_bundled(process):
            shelves.insert(0, shelf(file.parent, False))
        system = System(compile_process(process), Providers(shelves))
        notices = list(system.notices)
        providers = [member.process for member in system.members.values() if member is not system.top]
        if own := [quoted(provider.name) for provider in providers if _is_bundled(provider)]:
            notices.append(Notice(f"the result uses lci's bundled {listing(own)}.", Weight.ADVICE))
        system.notices = weightiest_first(notices)
        return system

    return list(map(linked, processes))


def _key(file: Path) -> tuple[str, bool]:
    """The same for all paths that give the same process."""
    return os.path.realpath(file), is_workbook(file)


def _read_provider(file: Path) -> Process | Unreadable:
    try:
        process = read(file)
        if process.location.problems:
            compile_process(process)  # raises them, together with any mistakes in the formulas
    except LciError as error:
        outline = outline_of(file)
        return Unreadable(
            file=file,
            error=error.at(file),
            makes=frozenset(map(fold, filter(None, (outline.flow, outline.flow_id)))),
            names=frozenset(map(fold, filter(None, (file.stem, outline.name, outline.uuid)))),
        )
    return process


def _is_bundled(process: Process) -> bool:
    file = process.location.file
    return file is not None and file.resolve().parent == bundled("processes").resolve()
