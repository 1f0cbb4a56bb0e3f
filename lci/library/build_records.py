"""What the documents in a folder were built from. Without the records, everything is built again."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from lci.documents.file_names import INDEX, file_name
from lci.engine.variants import SCENARIO
from lci.errors import LciError, Problem
from lci.files import bundled
from lci.library.documents import BuildOptions, Results, write_documents
from lci.library.folders import load_file
from lci.library.index import Entry, index_entry, index_page
from lci.model import Process
from lci.notices import Notice, Weight, about_amounts, weightiest_first
from lci.phrases import fold, listing, quoted
from lci.substances import load_methods
from lci.writing import Written, write_files

_FILE = ".lci-build.json"
_LEFT_OUT = "left out: "  # starts the key of a document whose format a later build did not write


@dataclass(frozen=True, kw_only=True)
class BuildRecord:
    """What one process or variant was built from and into."""

    fingerprint: str  # empty if it must be built again in any case
    source: str | None = None  # its file, from the build's folder
    inputs: list[str]  # its included files and tables, and the files of its suppliers, from its own folder
    files: dict[str, str]  # the digest of each document, by name
    warnings: tuple[Notice, ...]  # about amounts; a build that skips it repeats them
    entry: Entry
    id: str | None = None
    scenario: str | None = None
    content: str | None = None  # a digest of its file and inputs alone
    links: str | None = None  # for a report, a digest of what linking found

    @staticmethod
    def of(results: Results, written: Written, options: BuildOptions) -> BuildRecord:
        """A record without a fingerprint."""
        result, file, inputs = results.alone, results.alone.process.location.file, input_names(results)
        return BuildRecord(
            fingerprint="",
            source=_relative(file, options.directory) if file else None,
            inputs=inputs,
            files={path.name: digest([path]) for path in written.files},
            warnings=about_amounts(written.notices),
            entry=index_entry(result, written, results.variant),
            id=result.process.uuid,
            scenario=result.scenario,
            content=digest([file, *(file.parent / name for name in inputs)]) if file else None,
        )

    def lacking(self, process: Process) -> str | None:
        """The scenario or the switch's choice that it was built for, if the process no longer has it."""
        subject, _, choice = self.entry.label.partition(": ")
        known = {(fold(name), fold(own)) for name, p in process.parameters.items() for own in p.choices}
        known |= {(SCENARIO, fold(name)) for name in process.scenarios}
        needed = ((subject, choice), (SCENARIO, self.scenario))
        return next((f"{a} {quoted(b)}" for a, b in needed if b and (fold(a), fold(b)) not in known), None)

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
        self.notices: list[Notice] = []
        self._path = options.directory / _FILE
        self._has_news = False
        try:
            stored = json.loads(self._path.read_bytes())
            self._index_digest = stored.pop(INDEX, None)
            self._records = {key: BuildRecord.from_dict(data) for key, data in stored.items()}
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            self._index_digest, self._records = None, {}

    @cached_property
    def setting(self) -> str:
        return _setting(self.options)

    def current(self, file: Path, handle: str) -> BuildRecord | None:
        """The record for a handle, if neither its sources nor its documents have changed since."""
        record = self._records.get(self._key(handle))
        if record is None or record.fingerprint != fingerprint(file, record.inputs, self.setting):
            return None
        if record.source != (source := _relative(file, self.options.directory)):  # the same, but moved
            self.add(record := replace(record, source=source))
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
        key = self._key(record.entry.handle)
        if (earlier := self._records.get(key)) and earlier.source and earlier.source != record.source:
            source = self.options.directory / earlier.source
            is_other = earlier.id != record.id if earlier.id else earlier.entry.name != record.entry.name
            if is_other and source.is_file():
                message = (
                    f"the documents of {quoted(earlier.entry.name)} were replaced by those of "
                    f"{quoted(record.entry.name)}, whose file has the same name. To keep both, rename one."
                )
                self.notices.append(Notice(message, Weight.LOSS, file=os.path.normpath(source)))
        for name, own in earlier.files.items() if earlier else ():
            self._records[_LEFT_OUT + name] = replace(self._records[key], files={name: own})
        for name in record.files:
            self._records.pop(_LEFT_OUT + name, None)
        self._records[key] = record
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
        keys, loading = dict.fromkeys(map(self._key, handles)), cache(load_file)
        entries = [self._records[key].entry for key in keys]
        for key, record in self._records.items():
            entry = None if key in keys else self._left_over(record, failures, loading)
            if entry and not key.startswith(_LEFT_OUT):
                entries.append(entry)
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
        return Written(written.files, weightiest_first([*self.notices, *written.notices]))

    def _left_over(
        self, record: BuildRecord, failures: Mapping[str, list[str]], load: Callable[[Path], Process]
    ) -> Entry | None:
        """The entry of an earlier build, if the index keeps it. Stale and lost documents get a notice."""
        folder = self.options.directory
        source = folder / (record.source or "")
        names = [name for name in record.files if (folder / name).exists()]
        has_failed = record.entry.handle in failures or source.name in failures
        content = digest([source, *(source.parent / name for name in record.inputs)])
        has_changed = record.content not in (None, content)
        lost = None if source.exists() else f"{source.name} is gone"
        if source.is_file() and record.content != content:
            with suppress(LciError):
                lacking = record.lacking(load(source))
                lost = lacking and f"{source.name} no longer has {lacking}"
        if names and lost:
            message = f"{listing(names)}: without a process, as {lost}. Delete what you no longer need."
            self.notices.append(Notice(message, Weight.AMOUNT, file=folder, topic="lost processes"))
        elif names and (has_failed or has_changed):
            why = "could not be built" if has_failed else "has changed since"
            message = f"{listing(names)}: stale, as {source.name} {why}. Build again, or delete."
            self.notices.append(Notice(message, Weight.AMOUNT, file=folder, topic="stale documents"))
        is_listed = not (lost or has_failed) and len(names) == len(record.files)
        return replace(record.entry, is_stale=has_changed) if is_listed else None

    def _key(self, handle: str) -> str:
        return file_name(handle, self.options.scenario, "xlsx").casefold()


def write_recorded(results: Results, options: BuildOptions) -> Written:
    """Write one process's documents. In a library's folder, its records are kept true."""
    is_library = (options.directory / _FILE).is_file()
    written = write_documents(results, options, index=INDEX if is_library else "")
    if not is_library:
        return written
    records = BuildRecords(options)
    if not set(written.files) <= set(records.untouched_files(results.alone.process.handle)):
        records.add(BuildRecord.of(results, written, options))
        records.save()
    return Written(written.files, weightiest_first([*written.notices, *records.notices]))


def input_names(results: Results) -> list[str]:
    if (file := results.alone.process.location.file) is None:
        return []
    names = [os.path.relpath(path, file.parent) for path in results.alone.process.location.inputs]
    suppliers = list(results.report.chain.wirings)[1:] if results.report else []
    return names + [_relative(path, file.parent) for member in suppliers for path in member.files]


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
    chosen = (
        options.formats,
        sorted(options.overrides.items()),
        options.scenario,
        options.each,
        options.libraries,
    )
    methods = [method.name for method in load_methods(options.impact)]
    return digest([*sorted(files), *options.files_read], repr((chosen, methods)))
