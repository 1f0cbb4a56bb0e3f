"""One process's data sheet and documentation file, and the report of its system."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from lci.documents.file_names import INDEX, file_name
from lci.engine import Overrides, Result, System, as_process, calculate, compile_process
from lci.engine.variants import SCENARIO, Variant, variants
from lci.errors import DataError, UsageError
from lci.files import StrPath
from lci.library.checks import reservations
from lci.library.upstream import link_upstream
from lci.model import Process
from lci.notices import Notice, Notify, Weight, weightiest_first
from lci.own_files import sealed
from lci.substances import ImpactChoice, load_methods
from lci.writing import Output, Written

if TYPE_CHECKING:
    from lci.documents.system.report import Report

_BUILT_NAMES = ("DS_", "DF_", "SR_", "edited-", ".lci-")


@dataclass(frozen=True)
class Results:
    """What one set of documents shows: a process or its variant alone, and perhaps its system."""

    alone: Result
    variant: Variant | None
    report: Report | None = None


@dataclass(frozen=True, kw_only=True)
class BuildOptions:
    """What `lci build` is told besides the processes. A wrong option is refused before any work is done."""

    directory: Path
    formats: tuple[str, ...]
    overrides: Overrides = field(default_factory=dict)
    scenario: str | None = None
    templates: StrPath | None = None
    each: str | None = None
    impact: ImpactChoice = None
    libraries: tuple[Path, ...] | None = None  # to link each process to, for its report; None for no report
    files_read: tuple[Path, ...] = field(init=False)

    def __post_init__(self) -> None:
        if self.template_folder and not self.template_folder.is_dir():
            raise UsageError("there is no such folder of templates.", file=self.templates)
        object.__setattr__(self, "files_read", tuple(self._method_files() + self._template_files()))

    def _method_files(self) -> list[Path]:
        return [method.file for method in load_methods(self.impact) if method.file]

    def _template_files(self) -> list[Path]:
        """The folder of templates may also be the one that is built into."""
        files = sorted(self.template_folder.iterdir()) if self.template_folder else []
        built = [path for path in files if path.name.startswith(_BUILT_NAMES) or path.name == INDEX]
        return [path for path in files if path.is_file() and path not in built]

    @property
    def template_folder(self) -> Path | None:
        return None if self.templates is None else Path(self.templates)

    def variants(self, processes: list[Process]) -> list[list[Variant]]:
        """Those of each process; none without `each`."""
        if self.each is None:
            return [[] for _ in processes]
        return variants(processes, self.each, self.overrides, self.scenario)

    def paths(self, handle: str, scenario: str | None, *, is_report: bool = False) -> dict[str, Path]:
        """The file of each format."""
        names = {kind: file_name(handle, scenario, kind, is_report=is_report) for kind in self.formats}
        return {kind: self.directory / name for kind, name in names.items()}

    def linked(self, process: Process) -> System | None:
        return None if self.libraries is None else link_upstream([process], self.libraries)[0]

    def results(self, subject: Process | Variant, system: System | None) -> Results:
        """Their notices start with what `lci check` has against the files as they stand."""
        overrides = self.overrides if system is None else _of_the_top(system, self.overrides)
        if variant := subject if isinstance(subject, Variant) else None:
            process, result = variant.original, variant.result(overrides, self.scenario)
        else:
            result = calculate(process := as_process(subject), overrides, scenario=self.scenario)
        objections = list(reservations(compile_process(process)))
        alone = replace(result, notices=(*objections, *result.notices)).with_impacts(self.impact)
        if system is None:
            return Results(alone, variant)
        from lci.analysis.contributions import USUAL_SCORE
        from lci.documents.system.report import Report

        scenario = variant.choice if variant and variant.subject == SCENARIO else self.scenario
        settings = system.settings(self.overrides, scenario) | dict(result.overrides)
        system = variant.in_place_of(system) if variant else system
        for member in system.chain.foreground[1:]:
            own = reservations(member.compiled)
            objections += [Notice.of(n.problem.about(member.handle), n.weight, n.topic) for n in own]
        try:
            linked, methods = system.result(settings, result.scenario), self.impact or USUAL_SCORE
        except DataError as error:
            raise (error.about(variant.label) if variant else error) from None
        linked = replace(linked, notices=(*objections, *linked.notices)).with_impacts(methods)
        return Results(alone, variant, Report(system, linked, methods))


def _of_the_top(system: System, overrides: Overrides) -> Overrides:
    """Without those that only suppliers have."""
    system.settings(overrides)  # tells all mistakes at once
    owners = ((owner, value) for name, value in overrides.items() for owner in system.variable(name).owners)
    return {key: value for (handle, key), value in owners if handle == system.process.handle}


def write_documents(
    results: Results, options: BuildOptions, own: Collection[Path] = (), *, index: str = INDEX
) -> Written:
    """Write all of the documents or none. `own` names those that are known to be as lci wrote them."""
    result, variant, report = results.alone, results.variant, results.report
    paths = options.paths(result.process.handle, result.scenario)
    notices = list(report.by_stage.notices if report else result.notices)
    notices = _naming(variant, result, notices) if variant else notices
    read = report.system.files_read if report else result.process.location.files_read
    with Output(read=[*read, *options.files_read], own=own) as output:
        if "xlsx" in paths and output.has_read(paths["xlsx"]):
            message = (
                "this is what was built from, so it stays as it is. For a fresh data sheet, add -o FOLDER."
            )
            notices.append(Notice(message, Weight.LOSS, file=paths.pop("xlsx")))
        contents: dict[str, bytes] = {}
        if "xlsx" in paths:
            from lci.datasheet.writer import data_sheet

            contents["xlsx"] = sealed(data_sheet(result, notices.append))
        if kinds := [kind for kind in paths if kind != "xlsx"]:
            from lci.documents.documentation import documentation_files

            contents |= documentation_files(result, kinds, options.template_folder, notices.append, index)
        files = {path: contents[kind] for kind, path in paths.items()}
        files |= _report_files(report, options, notices.append, index) if report else {}
        for path, content in files.items():
            output.write(path, content)
    return Written(tuple(files), weightiest_first([*notices, *output.notices]))


def _report_files(report: Report, options: BuildOptions, notify: Notify, index: str) -> dict[Path, bytes]:
    paths = options.paths(report.system.process.handle, report.result.scenario, is_report=True)
    contents: dict[str, bytes] = {}
    if "xlsx" in paths:
        from lci.datasheet.system import system_workbook

        contents["xlsx"] = system_workbook(report.system, report.result, notify)
    if kinds := [kind for kind in paths if kind != "xlsx"]:
        from lci.documents.system.outline import report_files

        contents |= report_files(report, kinds, options.template_folder, notify, index)
    return {path: contents[kind] for kind, path in paths.items()}


def _naming(variant: Variant, result: Result, notices: list[Notice]) -> list[Notice]:
    """A result's notices, of which those that follow from the variant's values say which one it is."""
    own = result.compiled.value_notices([result.overrides])
    notices = [notice for notice in notices if notice not in own]
    for notice in own:
        notices.append(Notice.of(notice.problem.about(variant.label), notice.weight, notice.topic))
    return notices
