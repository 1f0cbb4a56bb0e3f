"""The processes in a file or folder that is to be imported. Its content picks the reader."""

from __future__ import annotations

import zipfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from lci.drafts.draft import Title
from lci.drafts.names import handles_for
from lci.errors import DataError, Problem, UsageError
from lci.exchange.formats import FORMATS
from lci.exchange.incoming.package import Package, lone_data_set, open_package
from lci.exchange.incoming.reader import Reader
from lci.files import WORKBOOK_SUFFIXES
from lci.library.data_sets import DataSet, converted_on_all_cores, finished, reader_for, titled
from lci.model import Process
from lci.notices import Notes, Notice, Weight, about_amounts
from lci.phrases import fold, listing, quoted, suggest
from lci.progress import counted

if TYPE_CHECKING:
    from lci.datasheet.reader import Listing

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


class Source:
    """`data_sets` holds the processes that `match`, by handle. `failures` says why any cannot be read.

    Several workbooks of one process are taken only if each `returns` to a file, and so is merged.
    """

    def __init__(
        self,
        path: Path,
        notes: Notes,
        *,
        match: str | None,
        cells: str | None,
        returns: Callable[[DataSet], object],
    ) -> None:
        self.path = path
        self._returns = returns
        self.notes = notes
        self.match = match
        self.cells = cells
        self.data_sets: dict[str, DataSet] = {}
        self.failures: list[Problem] = []
        self._read()

    def _read(self) -> None:
        if not self.path.exists():
            raise UsageError("there is no such file or folder.", file=self.path)
        if self.path.is_dir() or zipfile.is_zipfile(self.path):
            self._read_archive()
            return
        with self.path.open("rb") as stream:
            start = stream.read(200)
        if start.startswith(_OLD_WORKBOOK):
            self._read_workbooks([self.path])
        elif start.startswith(b"PK"):
            self._read_archive()  # which says that it is damaged
        elif exported := next((f for f in FORMATS if f.signature and start.startswith(f.signature)), None):
            raise self._refusal(f"this is {exported.title}, which lci exports but does not import.")
        elif start.lstrip(_BEFORE_TEXT).startswith((b"<", b"{")):
            reader = reader_for(package := lone_data_set(self.path))
            assert reader is not None
            self._read_package(package, reader)
            self.notes.add([Notice(_LONE, Weight.AMOUNT, file=self.path)] if self.data_sets else [])
        elif self.path.suffix.lower() in _FLOW_LISTS:
            from lci.datasheet.reader import read_flow_list

            self._refuse_cells()
            self._take(self._data_sets_in(self.path, read_flow_list(self.path)))
        else:
            raise self._refusal("this is no zip and no workbook.")

    def _read_archive(self) -> None:
        with open_package(self.path) as package:
            if self.path.is_file() and package.files("xl", ".xml"):
                self._read_workbooks([self.path])
            elif reader := reader_for(package):
                self._read_package(package, reader)
            elif workbooks := _workbooks_in(self.path):
                self._refuse_cells()
                self._read_workbooks(workbooks)
            elif "content.xml" in package.files("", ".xml"):
                advice = "Save the data sheet as .xlsx, and import that."
                raise DataError("this is an OpenDocument file (.ods).", advice, file=self.path)
            else:
                sheets = "no data sheet and " if self.path.is_dir() else ""
                raise self._refusal(f"this holds {sheets}no folder of processes.")

    def _refuse_cells(self) -> None:
        if self.cells:
            raise UsageError("--cells is for one workbook, which this is not. Leave it out.", file=self.path)

    def _refusal(self, finding: str) -> DataError:
        return DataError(finding, _ADVICE_BY_SUFFIX.get(self.path.suffix.lower(), _ADVICE), file=self.path)

    def _read_workbooks(self, paths: list[Path]) -> None:
        from lci.datasheet.reader import workbook_contents
        from lci.datasheet.record import ResultWorkbookError

        by_handle: dict[str, dict[Path, DataSet]] = {}
        data_sets = []
        for path in paths:
            try:
                contents, returned = workbook_contents(path, cells=self.cells)
            except DataError as error:
                if path == self.path:
                    raise
                self.failures += () if isinstance(error, ResultWorkbookError) else error.problems
                continue
            if isinstance(contents, Process):
                name = path.name if path == self.path else path.relative_to(self.path).as_posix()
                by_handle.setdefault(fold(contents.handle), {})[path] = DataSet.of(name, contents, returned)
            else:
                data_sets += self._data_sets_in(path, contents)
        for namesakes in by_handle.values():
            first, *others = namesakes.values()
            if not others or all(map(self._returns, namesakes.values())):
                data_sets += namesakes.values()
            elif (title := first.title) and self._matches(title.handle, title):
                files = listing(path.relative_to(self.path) for path in namesakes)
                finding = f"{files} would each become {title.handle}.yaml, so none is taken."
                self.failures.append(Problem(finding, str(self.path), advice="Import one by itself."))
        self._take(data_sets)

    def _data_sets_in(self, path: Path, contents: Process | Listing) -> list[DataSet]:
        from lci.datasheet.reader import listed_process

        if isinstance(contents, Process):
            return [DataSet.of(path.name, contents)]
        doubts = about_amounts(contents.notices)  # which each process gets as open points
        self.notes.add(notice for notice in contents.notices if notice not in doubts)
        return [
            DataSet(
                one.where if path == self.path else f"{path.name}, {one.where}",
                one.title,
                notes=Notes(file=str(path), told=list(doubts)),
                read=partial(listed_process, one),
            )
            for one in contents.pending
        ]

    def _read_package(self, package: Package, reader: Reader) -> None:
        self._refuse_cells()
        if self.match:
            self._take(map(partial(titled, reader), reader.files))
        else:
            self._take(
                counted("Importing", len(reader.files), converted_on_all_cores(self.path, package, reader))
            )
        for name in sorted(package.refused.keys() - set(reader.files)):
            message = f"The file {name} counts as missing, as {package.refused[name]} Check what uses it."
            self.notes.add([Notice(message, Weight.LOSS, file=self.path, topic="data sets past a limit")])

    def _take(self, data_sets: Iterable[DataSet]) -> None:
        """Keep those that match, read in full."""
        named = []
        for data_set in data_sets:
            if data_set.title:
                named.append((data_set.title, data_set))
            else:
                self._fail(data_set)
        by_handle = dict(zip(handles_for([title for title, _ in named]), named, strict=True))
        handles = sorted(handle for handle, (title, _) in by_handle.items() if self._matches(handle, title))
        if named and not handles and not self.failures:
            advice = suggest(fold(self.match or ""), sorted(title.name for title, _ in named), "processes")
            raise UsageError(f"no process has {quoted(self.match)} in its name.{advice}", file=self.path)
        for handle in handles:
            if (data_set := finished(by_handle[handle][1])).error:
                self._fail(data_set)
            else:
                self.data_sets[handle] = data_set

    def _matches(self, handle: str, title: Title) -> bool:
        wanted = fold(self.match or "")
        return wanted in fold(title.name) or wanted in (title.id, title.handle, handle)

    def _fail(self, data_set: DataSet) -> None:
        assert data_set.error is not None
        what = f"{quoted(data_set.title.name)} ({data_set.file})" if data_set.title else data_set.file
        reasons = " ".join(problem.message for problem in data_set.error.problems[:3])
        self.failures.append(Problem(f"{what} was not imported: {reasons}", str(self.path)))


def _workbooks_in(folder: Path) -> list[Path]:
    """Without the lock files of Excel and LibreOffice."""
    paths = folder.rglob("*") if folder.is_dir() else ()
    return sorted(
        p for p in paths if p.suffix.lower() in WORKBOOK_SUFFIXES and p.is_file() and p.name[0] not in "~."
    )
