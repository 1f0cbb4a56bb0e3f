"""A library on disk, which is a folder of processes or a package, as a shelf of providers."""

from __future__ import annotations

import gc
import hashlib
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import finalize

from lci.collector import collector_paused
from lci.engine import Member, Shelf, Unreadable, compile_process
from lci.errors import DataError, LciError, Problem, UsageError
from lci.files import WORKBOOK_SUFFIXES, YAML_SUFFIXES
from lci.library import cache as disk
from lci.library.folders import is_workbook, process_files, read
from lci.library.outlines import outline_of
from lci.library.workers import on_all_cores, workers_for
from lci.model import Location, Process
from lci.notices import Notes, Notice, Weight, about_amounts
from lci.own_files import digest_of
from lci.phrases import fold, quoted
from lci.progress import counted

if TYPE_CHECKING:
    from lci.drafts.draft import Title
    from lci.exchange.incoming.reader import Reader

_WORTH_CACHING = 30  # files in a folder
_PER_WORKER, _MOST_WORKERS = 200, 4
_ADVICE = "A library is a folder of processes, or a package: openLCA's JSON-LD or ILCD, as a zip or a folder."


def library_shelf(path: Path, known: Mapping[tuple[str, bool], Process]) -> Shelf:
    """`known` holds the processes that are loaded already, by `file_key`."""
    if not path.exists():
        raise UsageError("there is no such folder or package.", _ADVICE, file=path)
    if path.suffix.lower() in (*YAML_SUFFIXES, *WORKBOOK_SUFFIXES) and path.is_file():
        raise UsageError("this is no library. Name its folder, after 'lci import' if need be.", file=path)
    holds_data_sets = any(
        any(folder.glob(pattern))
        for folder in (path, *path.glob("*/"))
        for pattern in ("[pP]rocesses/*.json", "[pP]rocesses/*.xml", "PROCESS/**/*.json")
    )
    if path.is_file() or (holds_data_sets and not process_files(path)):
        return Shelf(_PackageLibrary(path).contents, package=path)
    return Shelf(partial(folder_contents, path, known))


def file_key(file: Path) -> tuple[str, bool]:
    """The same for all paths that give the same process."""
    return os.path.realpath(file), is_workbook(file)


def _changed(path: Path) -> DataError:
    return DataError("this has changed since it was linked.", "Link the process again.", file=path)


@collector_paused()
def folder_contents(
    folder: Path, known: Mapping[tuple[str, bool], Process], *, below: bool = True
) -> list[Member | Unreadable]:
    """Of a large folder, only the files that changed since the last run are read."""
    files = {file_key(file): file for file in reversed(process_files(folder, below=below))}
    paths = sorted(files.values())
    if len(paths) < _WORTH_CACHING:
        return [_from_file(path, known, Member.outline) for path in paths]
    key, digest = f"{folder.resolve()}\n{folder}\n{below}", cache(_digest)
    entries = (disk.stored(key, lambda origin: partial(_unchanged, origin)) or ([], None))[0]
    current = {
        origin[0][0]: (member, origin)
        for member, origin in entries
        if all(digest(Path(name)) == own for name, own in origin)
    }
    contents: list[Member | Unreadable] = []
    kept, has_news = [], False
    for path in counted("Reading the library", len(paths), paths):
        if (entry := current.get(str(path))) and file_key(path) not in known:
            item: Member | Unreadable = entry[0].in_files([Path(name) for name, _ in entry[1]])
        else:
            before, item = digest(path), _from_file(path, known, Member.summary)
            if isinstance(item, Member) and file_key(path) not in known and _digest(path) == before:
                entry, has_news = (item, [(str(file), digest(file)) for file in item.files]), True
        contents.append(item)
        kept += [entry] if entry else []
    if has_news:
        disk.store(key, kept)
    return contents


def _digest(path: Path) -> str:
    """Of a file, or of all files in a folder. What cannot be read never equals what could."""
    try:
        if not path.is_dir():
            return digest_of(path)
        files = sorted(file for file in path.rglob("*") if file.is_file())
        return hashlib.sha256(
            str([(str(f.relative_to(path)), digest_of(f)) for f in files]).encode()
        ).hexdigest()
    except OSError:
        return os.urandom(16).hex()


def _unchanged(origin: list[tuple[str, str]]) -> Process:
    for name, digest in origin:
        if _digest(Path(name)) != digest:
            raise _changed(Path(name))
    return read(Path(origin[0][0]))


def _from_file(
    file: Path, known: Mapping[tuple[str, bool], Process], as_member: Callable[[Process], Member]
) -> Member | Unreadable:
    try:
        process = known.get(file_key(file)) or read(file)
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
    return as_member(process)


class _PackageLibrary:
    """It is opened only to fill the cache, and for the processes that a run needs in full."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def digest(self) -> str:
        return _digest(self.path)

    @cached_property
    def reader(self) -> Reader:
        from lci.exchange.incoming.package import open_package
        from lci.library.data_sets import reader_for

        finalize(self, (stack := ExitStack()).close)
        if self.digest != _digest(self.path) and os.access(self.path, os.R_OK):
            raise _changed(self.path)
        if reader := reader_for(stack.enter_context(open_package(self.path))):
            return reader
        raise DataError("this holds no processes.", _ADVICE, file=self.path)

    def process(self, file: str, handle: str, notes: Notes | None = None) -> Process:
        from lci.exchange.incoming.pipeline import read_process

        return read_process(self.reader, file, notes or Notes()).located(Location(handle=handle))

    @collector_paused()
    def contents(self) -> Iterator[Member | Unreadable]:
        entries, failures = (
            disk.stored(self.digest, lambda origin: lambda: self.process(*origin)) or self._read()
        )
        for member, origin in entries:
            member.load, member.files = partial(self.process, *origin), ()
            member.package, member.source = self.path, (self.digest, origin[0])
        unreadable = [
            Unreadable(file=self.path, error=DataError(reason, file=self.path), names=frozenset(names))
            for reason, names in failures
        ]
        return iter([*(member for member, _ in entries), *unreadable])

    def _read(self) -> tuple[list[disk.Entry], list[tuple[str, list[str]]]]:
        from lci.drafts.names import handles_for

        files = self.reader.files
        if workers_for(len(files), _PER_WORKER) < 2:
            summaries: Iterator[_Summary] = map(self.summary, files)
        else:
            work = partial(_summary_by_worker, self.path)
            summaries = on_all_cores(work, files, per_worker=_PER_WORKER, most=_MOST_WORKERS)
        outcomes = list(zip(files, counted("Reading the library", len(files), summaries), strict=True))
        handles = iter(handles_for([title for _, (title, _) in outcomes if title]))
        entries: list[disk.Entry] = []
        failures = []
        for file, (title, outcome) in outcomes:
            handle = next(handles) if title else ""
            if isinstance(outcome, str):
                what = f"{quoted(title.name)} ({file})" if title else file
                names = [handle, fold(title.name), title.id] if title else []
                failures.append((f"{what} cannot be read: {outcome}", names))
            else:
                outcome.handle = handle
                outcome.notices = [
                    Notice.of(n.problem.about(handle), n.weight, n.topic) for n in outcome.notices
                ]
                entries.append((outcome, (file, handle)))
        if self.digest == _digest(self.path):
            disk.store(self.digest, entries, failures)
        return entries, failures

    def summary(self, file: str) -> _Summary:
        """With the doubts about its amounts that an import would tell."""
        from lci.drafts.repairs import AS_IN_OPENLCA

        title, notes = None, Notes()
        try:
            title = self.reader.title(file)
            member = Member.summary(self.process(file, "", notes), is_checked=True)
        except DataError as error:
            return title, " ".join(problem.message for problem in error.problems[:3])
        doubts = [
            Notice.of(Problem(notice), Weight.AMOUNT, sentence.partition(" {}")[0])
            for (weight, sentence), subjects in notes.cases.items()
            if weight is Weight.AMOUNT and sentence not in AS_IN_OPENLCA
            for notice in Notes(cases={(weight, sentence): subjects}).notices()
        ]
        member.notices = about_amounts([*member.notices, *notes.told, *doubts])
        ports = [port._replace(units=None) if port.units else port for port in member.ports]
        return title, replace(member, ports=ports, load=partial(read, Path()))  # which pickles


_Summary = tuple["Title | None", Member | str]  # the string says why the data set cannot be read


@cache
def _opened(path: Path) -> _PackageLibrary:
    gc.disable()
    return _PackageLibrary(path)


def _summary_by_worker(path: Path, file: str) -> _Summary:
    return _opened(path).summary(file)
