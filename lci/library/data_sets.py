"""The data sets of a package as the text of process files, in this process or on further cores."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING

from lci.drafts.draft import Title
from lci.errors import DataError
from lci.exchange.formats import reader_classes
from lci.exchange.incoming.package import Package, open_package
from lci.exchange.incoming.pipeline import read_process
from lci.exchange.incoming.reader import Reader
from lci.library.workers import on_all_cores, workers_for
from lci.model import Process, process_text
from lci.notices import Notes

if TYPE_CHECKING:
    from lci.datasheet.reader.returned import Returned

_PER_WORKER = 200
_MOST_WORKERS = 4  # each holds the package's flows
_KEPT_OPEN = ExitStack()  # by a worker, until it ends


@dataclass(frozen=True)
class DataSet:
    """One process of a source. It is held as `text`, which takes far less memory. `error` says why not."""

    file: str
    title: Title | None = None
    text: str = ""
    open_points: Sequence[str] = ()
    notes: Notes = field(default_factory=Notes)
    error: DataError | None = None
    refused: Mapping[str, str] = field(default_factory=dict)  # the files that a worker found past a limit
    read: Callable[[Notes], Process] | None = None  # where only the title has been read so far
    returned: Returned | None = None  # of a data sheet that a build wrote

    @staticmethod
    def of(file: str, process: Process, returned: Returned | None = None) -> DataSet:
        title, notes = (
            Title(process.name, process.uuid, process.handle),
            Notes(told=list(process.location.notices)),
        )
        return DataSet(file, title, process_text(process), process.open_points, notes, returned=returned)


def reader_for(package: Package) -> Reader | None:
    """The reader of the first format that finds processes in the package."""
    readers = (reader_class(package) for reader_class in reader_classes())
    return next((reader for reader in readers if reader.files), None)


def titled(reader: Reader, file: str) -> DataSet:
    try:
        return DataSet(file, reader.title(file), read=partial(read_process, reader, file))
    except DataError as error:
        return DataSet(file, error=error)


def finished(data_set: DataSet) -> DataSet:
    """The data set read in full."""
    if data_set.read is None:
        return data_set
    try:
        process = data_set.read(data_set.notes)
    except DataError as error:
        return replace(data_set, error=error, read=None)
    return replace(data_set, text=process_text(process), open_points=process.open_points, read=None)


def converted(reader: Reader, file: str) -> DataSet:
    return finished(titled(reader, file))


def converted_on_all_cores(source: Path, package: Package, reader: Reader) -> Iterator[DataSet]:
    """Every process of the package at `source`, in order. Each worker opens the package for itself."""
    if workers_for(len(reader.files), _PER_WORKER) < 2:
        yield from map(partial(converted, reader), reader.files)
        return
    work = partial(_converted_by_worker, source)
    for data_set in on_all_cores(work, reader.files, per_worker=_PER_WORKER, most=_MOST_WORKERS):
        package.refused.update(data_set.refused)
        yield data_set


@cache
def _opened(source: Path) -> tuple[Package, Reader]:
    gc.disable()
    package = _KEPT_OPEN.enter_context(open_package(source))
    reader = reader_for(package)
    assert reader is not None
    return package, reader


def _converted_by_worker(source: Path, file: str) -> DataSet:
    package, reader = _opened(source)
    return replace(converted(reader, file), refused=dict(package.refused))
