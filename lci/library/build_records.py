"""What the documents in a folder were built from. Without the records, everything is built again."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from lci.documents.file_names import INDEX, file_name
from lci.engine import Result
from lci.engine.variants import Variant
from lci.errors import Problem
from lci.files import bundled
from lci.library.documents import BuildOptions
from lci.library.index import Entry, index_entry, index_page
from lci.notices import Notice, Weight, about_amounts
from lci.substances import load_methods
from lci.writing import Written, write_files

_FILE = ".lci-build.json"


@dataclass(frozen=True, kw_only=True)
class BuildRecord:
    """What one process or variant was built from and into."""

    fingerprint: str  # empty if it must be built again in any case
    source: str | None = None  # its file, from the build's folder
    inputs: list[str]  # its included files and tables, from its own folder
    files: dict[str, str]  # the digest of each document, by name
    warnings: tuple[Notice, ...]  # about amounts; a build that skips it repeats them
    entry: Entry

    @staticmethod
    def of(result: Result, written: Written, variant: Variant | None, options: BuildOptions) -> BuildRecord:
        """A record without a fingerprint."""
        file, inputs = result.process.location.file, result.process.location.inputs
        return BuildRecord(
            fingerprint="",
            source=_relative(file, options.directory) if file else None,
            inputs=[os.path.relpath(path, file.parent) for path in inputs] if file else [],
            files={path.name: digest([path]) for path in written.files},
            warnings=about_amounts(written.notices),
            entry=index_entry(result, written, variant),
        )

    def to_dict(self) -> dict[str, Any]:
        warnings = [{"topic": notice.topic, "problem": notice.problem.to_dict()} for notice in self.warnings]
        return {**vars(self), "warnings": warnings, "entry": asdict(self.entry)}

    @staticmethod
    def from_dict(data: dict[str, Any]) -> BuildRecord:
        warnings = (
            Notice.of(Problem(*w["problem"].values()), Weight.AMOUNT, w["topic"]) for w in data["warnings"]
        )
        return BuildRecord(**{**data, "warnings": tuple(warnings), "entry": Entry(**data["entry"])})


class BuildRecords:
    """The records in a build's folder. `setting` is a digest of all that shapes documents but the process."""

    def __init__(self, options: BuildOptions) -> None:
        self.options = options
        self.setting = _setting(options)
        self._path = options.directory / _FILE
        self._has_news = False
        try:
            stored = json.loads(self._path.read_bytes())
            self._index_digest = stored.pop(INDEX, None)
            self._records = {key: BuildRecord.from_dict(data) for key, data in stored.items()}
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            self._index_digest, self._records = None, {}

    def current(self, file: Path, handle: str) -> BuildRecord | None:
        """The record for a handle, if neither its sources nor its documents have changed since."""
        record = self._records.get(self._key(handle))
        if record is None or record.fingerprint != fingerprint(file, record.inputs, self.setting):
            return None
        return record if len(self.untouched_files(handle)) == len(record.files) else None

    def inputs(self, file: Path, handle: str) -> list[Path]:
        """A process's file, and the others that it read when it was last built."""
        record = self._records.get(self._key(handle))
        return [file, *(file.parent / name for name in (record.inputs if record else ()))]

    def untouched_files(self, handle: str) -> tuple[Path, ...]:
        """A handle's documents that are still as they were built."""
        record = self._records.get(self._key(handle))
        built = {self.options.directory / name: own for name, own in record.files.items()} if record else {}
        return tuple(path for path, own in built.items() if digest([path]) == own)

    def add(self, record: BuildRecord) -> None:
        self._records[self._key(record.entry.handle)] = record
        self._has_news = True

    def save(self) -> None:
        if self._has_news:
            data = {key: self._records[key].to_dict() for key in sorted(self._records)}
            content = json.dumps({**data, INDEX: self._index_digest}).encode()
            write_files({self._path: content}, read=(), own=[self._path])
            self._has_news = False

    def write_index(
        self, handles: Sequence[str], failures: Mapping[str, list[str]], read: Iterable[Path]
    ) -> Written:
        """The page that lists these handles, and what earlier builds have left in the folder."""
        keys = dict.fromkeys(map(self._key, handles))
        keys |= {key: None for key, record in self._records.items() if self._still_stands(record, failures)}
        entries = [self._records[key].entry for key in keys]
        page, path = (
            index_page(entries, failures, self.options.template_folder),
            self.options.directory / INDEX,
        )
        written = Written((path,))
        if not (path.is_file() and path.read_bytes() == page):
            own = [path] if digest([path]) == self._index_digest else []
            written = write_files({path: page}, read=[*read, *self.options.files_read], own=own)
            self._index_digest, self._has_news = digest([path]), True
        self.save()
        return written

    def _still_stands(self, record: BuildRecord, failures: Mapping[str, list[str]]) -> bool:
        """Whether its documents and its process are there, and this build has not failed on it."""
        source = self.options.directory / (record.source or "")
        has_failed = record.entry.handle in failures or source.name in failures
        paths = [source, *(self.options.directory / name for name in record.files)]
        return not has_failed and all(path.exists() for path in paths)

    def _key(self, handle: str) -> str:
        return file_name(handle, self.options.scenario, "xlsx").casefold()


def _relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(file.resolve())


def digest(files: Iterable[Path], text: str = "") -> str:
    total = hashlib.sha256(text.encode(errors="backslashreplace"))
    for file in files:
        try:
            total.update(hashlib.sha256(file.read_bytes()).digest())
        except OSError:
            total.update(b"unreadable")
    return total.hexdigest()


def fingerprint(file: Path, inputs: list[str], setting: str) -> str:
    """A digest of all that a process's documents follow from."""
    return digest([file, *(file.parent / name for name in inputs)], setting + file.name)


def _setting(options: BuildOptions) -> str:
    """A digest of lci itself with its data, the templates, the options and any files of impact factors."""
    package = Path(__file__).parent.parent
    files = [path for path in package.rglob("*.*") if path.suffix != ".pyc"]
    files += [path for path in bundled("templates").iterdir() if path.is_file()]
    chosen = (options.formats, sorted(options.overrides.items()), options.scenario, options.each)
    methods = [method.name for method in load_methods(options.impact)]
    return digest([*sorted(files), *options.files_read], repr((chosen, methods)))
