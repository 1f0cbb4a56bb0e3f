"""Building many processes or variants as one library: on all cores, skipping what is unchanged."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

from lci.documents.file_names import file_name
from lci.engine import System
from lci.engine.variants import Variant
from lci.errors import DataError, LciError, Problem
from lci.library.build_records import BuildRecord, BuildRecords, digest, fingerprint, input_names
from lci.library.documents import BuildOptions, write_documents
from lci.library.folders import is_workbook, load, placed
from lci.library.upstream import Linker
from lci.library.workers import on_all_cores
from lci.model import Process
from lci.notices import Notice
from lci.writing import Output


@dataclass(frozen=True)
class Job:
    """One set of documents to write: those of the process in `file`, or of one of its variants."""

    file: Path
    handle: str
    is_variant: bool = False
    problems: tuple[Problem, ...] = ()  # why it cannot be started
    own: tuple[Path, ...] = field(default=(), compare=False)  # its documents that nobody has changed

    @property
    def name(self) -> str:
        return self.handle if self.is_variant else str(self.file)


@dataclass(frozen=True)
class Outcome:
    job: Job
    record: BuildRecord | None = None  # None if it failed
    skipped: bool = False
    notices: tuple[Notice, ...] = ()
    problems: tuple[Problem, ...] = ()

    @property
    def status(self) -> str:
        if self.problems:
            return "failed"
        return "unchanged" if self.skipped else "built"


def jobs_for(files: list[Path], options: BuildOptions) -> list[Job]:
    """A file is opened only where its name does not tell which documents it gives."""
    jobs = {file: [Job(file, file.stem)] for file in files}
    opened: dict[Path, Process] = {}
    for file in files:
        if options.each is not None or is_workbook(file):
            try:
                opened[file] = load(file)
            except LciError as error:
                jobs[file] = [Job(file, file.stem, problems=error.at(file).problems)]
    for (file, process), family in zip(opened.items(), options.variants(list(opened.values())), strict=True):
        variants = [Job(file, variant.handle, is_variant=True) for variant in family]
        jobs[file] = variants or [Job(file, process.handle)]
    return [job for own in jobs.values() for job in own]


def build_library(
    jobs: list[Job], options: BuildOptions, advance: Callable[[int], None]
) -> tuple[list[Outcome], tuple[Notice, ...]]:
    """Do each job that needs it, and go on past those that fail. The notices are about the folder."""
    records = BuildRecords(options)
    outcomes: dict[Job, Outcome] = {}
    owners: dict[str, Job] = {}
    inputs = Output(read=(file for job in jobs for file in records.inputs(job.file, job.handle)))
    is_linked_alike = cache(partial(_is_linked_alike, cache(lambda: Linker([], options.libraries))))
    for job in jobs:
        owner = owners.setdefault(file_name(job.handle, options.scenario, "xlsx").casefold(), job)
        if job.problems:
            outcomes[job] = Outcome(job, problems=job.problems)
        elif owner != job:
            message = f"its documents would replace those of {owner.file}. Rename one file."
            outcomes[job] = Outcome(job, problems=(Problem(message, str(job.file)),))
        elif problems := _replacing_inputs(job, options, inputs):
            outcomes[job] = Outcome(job, problems=problems)
        elif (record := records.current(job.file, job.handle)) and is_linked_alike(job.file, record.links):
            notices = tuple(placed(notice, job.file) for notice in record.warnings)
            outcomes[job] = Outcome(job, record, skipped=True, notices=notices)
    advance(len(outcomes))
    work = partial(_build_one, options=options, setting=records.setting)
    waiting = [replace(job, own=records.untouched_files(job.handle)) for job in jobs if job not in outcomes]
    try:
        for outcome in on_all_cores(work, waiting, per_worker=2):
            outcomes[outcome.job] = outcome
            if outcome.record:
                records.add(outcome.record)
            advance(1)
    finally:  # an interrupted build goes on from here the next time
        records.save()
    ordered = [outcomes[job] for job in jobs]
    handles = [outcome.job.handle for outcome in ordered if outcome.record]
    failures = {
        Path(outcome.job.name).name: [_without_folder(problem) for problem in outcome.problems]
        for outcome in ordered
        if outcome.problems
    }
    read = (file for job in jobs for file in records.inputs(job.file, job.handle))
    return ordered, records.write_index(handles, failures, read).notices


def _links(system: System) -> str:
    """A digest of what linking found. It changes when a supplier comes or goes, or a package changes."""
    suppliers = [
        (member.handle, member.package and member.source, member in system.chain.foreground, wiring.targets)
        for member, wiring in system.chain.wirings.items()
    ]
    return digest([], repr((suppliers, [notice.problem.message for notice in system.notices])))


def _is_linked_alike(linker: Callable[[], Linker], file: Path, links: str | None) -> bool:
    try:
        return links is None or links == _links(linker().link(load(file)))
    except LciError:  # which its job reports
        return False


def _replacing_inputs(job: Job, options: BuildOptions, inputs: Output) -> tuple[Problem, ...]:
    """Why a job must not run, if it would replace the file of another. A worker knows only its own."""
    paths = options.paths(job.handle, options.scenario).values()
    try:
        inputs.check(*(path for path in paths if inputs.has_read(path) and not path.samefile(job.file)))
    except LciError as error:
        return error.problems
    return ()


def _without_folder(problem: Problem) -> str:
    """For the index, which others read."""
    return str(replace(problem, file=problem.file and Path(problem.file).name))


def _build_one(job: Job, options: BuildOptions, setting: str) -> Outcome:
    try:
        process, family, inputs, sources = _read(job, options, setting)
        variant = family.get(job.handle)
        if job.is_variant and not variant:
            raise DataError("the file was changed during the build. Run the command again.")
        system = options.linked(process)
        results = options.results(variant or process, system)
        if system and sources == fingerprint(job.file, inputs, setting):  # now with its suppliers' files
            sources = fingerprint(job.file, input_names(results), setting)
        written = write_documents(results, options, job.own)
    except LciError as error:
        return Outcome(job, problems=error.at(job.file).problems)
    links = _links(system) if system else None
    record = replace(BuildRecord.of(results, written, options), fingerprint=sources, links=links)
    return Outcome(job, record, notices=tuple(placed(notice, job.file) for notice in written.notices))


_Read = tuple[Process, dict[str, Variant], list[str], str]
_last_family: dict[Path, _Read] = {}  # a family's jobs follow one another, so each worker reads it once


def _read(job: Job, options: BuildOptions, setting: str) -> _Read:
    """A job's process, its variants by handle, the other files that it needs, and their fingerprint."""
    if job.is_variant and (last := _last_family.get(job.file)):
        *_, inputs, sources = last
        if sources == fingerprint(job.file, inputs, setting):
            return last
    as_read = digest([job.file])
    process = load(job.file)
    inputs = [os.path.relpath(path, job.file.parent) for path in process.location.inputs]
    # A file that was saved while it was being read must be built again.
    sources = fingerprint(job.file, inputs, setting) if digest([job.file]) == as_read else ""
    if not job.is_variant:
        return process, {}, inputs, sources
    family = {variant.handle: variant for variant in options.variants([process])[0]}
    _last_family.clear()
    return _last_family.setdefault(job.file, (process, family, inputs, sources))
