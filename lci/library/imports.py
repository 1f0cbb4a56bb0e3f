"""`import_file`: process files from a package, workbooks or a CSV of flows. The content picks the reader."""

from __future__ import annotations

import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple

from lci.collector import collector_paused
from lci.errors import DataError, Problem, UsageError
from lci.exchange.formats import FORMATS
from lci.exchange.incoming.draft import Reader, Title
from lci.exchange.incoming.package import Package, lone_data_set, open_package
from lci.exchange.incoming.pipeline import handles_for
from lci.files import WORKBOOK_SUFFIXES, StrPath
from lci.library.data_sets import DataSet, converted, converted_on_all_cores, reader_for, titled
from lci.library.outlines import files_for
from lci.model import OPEN_POINTS, Process, process_text, with_comments_of
from lci.notices import Notes, Notice, Weight, weightiest_first
from lci.phrases import count, fold, listing, one_line, quoted, suggest
from lci.progress import progress
from lci.writing import Written, write_files

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_FLOW_LISTS = (".csv", ".tsv", ".txt")
_BEFORE_TEXT = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"  # byte order marks and white space
_LONE = (
    "This is one process without the data sets that it refers to. For its units, download it as a zip with "
    "its flows, flow properties and unit groups, and import that."
)
_ADVICE = (
    "lci imports openLCA's JSON-LD and ILCD, as a zip or a folder, Excel workbooks, and flows in a .csv file."
)
_ADVICE_BY_SUFFIX = {
    ".zolca": "Export JSON-LD from openLCA.",
    **dict.fromkeys((".gbx", ".gmp"), "GaBi's own files are closed: export ILCD from GaBi."),
}


@dataclass(frozen=True)
class Imported(Written):
    """`failures` says why any process was left out. All others were written."""

    failures: tuple[Problem, ...] = ()
    open_points: tuple[Notice, ...] = ()  # those of the written files, which hold them


class _Workbook(NamedTuple):
    path: Path
    process: Process


@dataclass
class Import:
    """One run of `import_file`."""

    source: Path
    directory: Path
    _: KW_ONLY
    match: str | None = None
    force: bool = False
    cells: str | None = None
    tally: Notes = field(default_factory=Notes, init=False)
    failures: list[Problem] = field(default_factory=list, init=False)
    open_points: list[Notice] = field(default_factory=list, init=False)
    targets: dict[str, Path] = field(default_factory=dict, init=False)  # by the source's handles
    contents: dict[Path, bytes] = field(default_factory=dict, init=False)

    def run(self) -> Imported:
        with collector_paused():
            self.read()
        written = write_files(self.contents, read=[self.source])
        notices = weightiest_first([*self.open_points, *self.tally.notices(), *written.notices])
        return Imported(tuple(self.contents), notices, tuple(self.failures), tuple(self.open_points))

    def read(self) -> None:
        if not self.source.exists():
            raise UsageError("there is no such file or folder.", file=self.source)
        if self.source.is_dir() or zipfile.is_zipfile(self.source):
            self.read_archive()
            return
        with self.source.open("rb") as stream:
            start = stream.read(200)
        if start.startswith(_OLD_WORKBOOK):
            self.read_workbooks([self.source])
        elif start.startswith(b"PK"):
            self.read_archive()  # which says that it is damaged
        elif exported := next((f for f in FORMATS if f.signature and start.startswith(f.signature)), None):
            raise self.refusal(f"this is {exported.title}, which lci exports but does not import.")
        elif start.lstrip(_BEFORE_TEXT).startswith((b"<", b"{")):
            self.read_lone_data_set()
        elif self.source.suffix.lower() in _FLOW_LISTS:
            self.read_flow_list()
        else:
            raise self.refusal("this is no zip and no workbook.")

    def read_flow_list(self) -> None:
        from lci.datasheet.foreign.reader import read_flow_list

        self.refuse_cells()
        process, notices = read_flow_list(self.source)
        self.tally.add(notices)
        for handle in self.choose({process.handle: Title(process.name, process.uuid, "")}):
            self.add(handle, process_text(process), process.open_points)

    def refuse_cells(self) -> None:
        if self.cells:
            raise UsageError(
                "--cells is for one workbook, which this is not. Leave it out.", file=self.source
            )

    def read_lone_data_set(self) -> None:
        reader = reader_for(package := lone_data_set(self.source))
        assert reader is not None
        self.read_package(package, reader)
        if self.contents:
            self.tally.add([Notice(_LONE, Weight.AMOUNT, file=self.source)])

    def read_archive(self) -> None:
        with open_package(self.source) as package:
            if self.source.is_file() and package.files("xl", ".xml"):
                self.read_workbooks([self.source])
            elif reader := reader_for(package):
                self.read_package(package, reader)
                for name in sorted(package.refused.keys() - set(reader.files)):
                    message = (
                        f"The file {name} counts as missing, as {package.refused[name]} Check what uses it."
                    )
                    topic = "data sets past a limit"
                    self.tally.add([Notice(message, Weight.LOSS, file=self.source, topic=topic)])
            elif workbooks := _workbooks_in(self.source):
                self.refuse_cells()
                self.read_workbooks(workbooks)
            elif "content.xml" in package.files("", ".xml"):
                raise DataError(
                    "this is an OpenDocument file (.ods). Save the data sheet as .xlsx, and import that.",
                    file=self.source,
                )
            elif self.source.is_dir():
                raise self.refusal("this holds no data sheet and no folder of processes.")
            else:
                raise self.refusal("this holds no folder of processes.")

    def refusal(self, found: str) -> DataError:
        advice = _ADVICE_BY_SUFFIX.get(self.source.suffix.lower(), _ADVICE)
        return DataError(f"{found} {advice}", file=self.source)

    def read_workbooks(self, paths: list[Path]) -> None:
        from lci.datasheet.reader import read_workbook

        found: dict[str, list[_Workbook]] = {}
        for path in paths:
            try:
                book = _Workbook(path, read_workbook(path, cells=self.cells))
            except DataError as error:
                if path == self.source:
                    raise
                self.failures += error.problems
            else:
                found.setdefault(fold(book.process.handle), []).append(book)
        firsts = [books[0].process for books in found.values()]
        for handle in self.choose({p.handle: Title(p.name, p.uuid, "") for p in firsts}):
            books = found[fold(handle)]
            if len(books) > 1:
                files = listing(book.path.relative_to(self.source) for book in books)
                message = f"{files} would each become {handle}.yaml, so none is taken. Import one by itself."
                self.failures.append(Problem(message, str(self.source)))
            else:
                self.tally.add(books[0].process.location.notices)
                self.add(handle, process_text(books[0].process), books[0].process.open_points)

    def read_package(self, package: Package, reader: Reader) -> None:
        self.refuse_cells()
        found: Iterable[DataSet]
        if self.match:
            found = map(partial(titled, reader), reader.files)
        else:
            found = converted_on_all_cores(self.source, package, reader)
        named: list[tuple[Title, DataSet]] = []
        with progress("Importing", len(reader.files)) as advance:
            for data_set in found:
                if data_set.error:
                    self.fail(data_set, data_set.error)
                if data_set.title:
                    named.append((data_set.title, data_set))
                advance(1)
        by_handle = dict(zip(handles_for([title for title, _ in named]), named, strict=True))
        for handle in self.choose({handle: title for handle, (title, _) in by_handle.items()}):
            _, data_set = by_handle[handle]
            if self.match and (data_set := converted(reader, data_set.file)).error:
                self.fail(data_set, data_set.error)
            if not data_set.error:
                self.tally.about(self.targets[handle].stem, self.targets[handle]).include(data_set.notes)
                self.add(handle, data_set.text, data_set.open_points)

    def choose(self, titles: dict[str, Title]) -> list[str]:
        """The handles to import. Refuses to replace a file."""
        wanted = fold(self.match or "")
        handles = sorted(
            h for h, title in titles.items() if wanted in fold(title.name) or wanted in (title.id, h)
        )
        if titles and not handles:
            advice = suggest(wanted, sorted(title.name for title in titles.values()), "processes")
            raise UsageError(f"no process has {quoted(self.match)} in its name.{advice}", file=self.source)
        self.targets = files_for({handle: titles[handle].id for handle in handles}, self.directory)
        existing = [path.name for path in self.targets.values() if path.exists()]
        if existing and not self.force:
            raise UsageError(
                f"{count(len(existing), 'process file')} would be replaced ({listing(existing, most=3)}). "
                "Nothing was written. Choose another folder, or add --force.",
                file=self.directory,
            )
        return handles

    def add(self, handle: str, text: str, open_points: Sequence[str]) -> None:
        path = self.targets[handle]
        try:
            text = with_comments_of(path, text)
        except DataError:
            message = (
                "The replaced file was unreadable, so its comments are only in the copy that is kept of it."
            )
            self.tally.add([Notice(message, Weight.LOSS, file=path)])
        self.contents[path] = text.encode()
        self.open_points += [
            Notice(f"open point: {point}", Weight.AMOUNT, file=path, topic=OPEN_POINTS)
            for point in map(one_line, open_points)
        ]

    def fail(self, data_set: DataSet, error: DataError) -> None:
        what = f"{quoted(data_set.title.name)} ({data_set.file})" if data_set.title else data_set.file
        reasons = " ".join(problem.message for problem in error.problems[:3])
        self.failures.append(Problem(f"{what} was not imported: {reasons}", str(self.source)))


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
    return Import(Path(file), Path(directory), match=match, force=force, cells=cells).run()


def _workbooks_in(folder: Path) -> list[Path]:
    """Without the lock files of Excel and LibreOffice."""
    paths = folder.rglob("*") if folder.is_dir() else ()
    return sorted(
        p for p in paths if p.suffix.lower() in WORKBOOK_SUFFIXES and p.is_file() and p.name[0] not in "~."
    )
