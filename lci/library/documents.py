"""One process's data sheet and documentation file."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from lci.documents.file_names import INDEX, file_name
from lci.engine import Overrides, Result, calculate, compile_process
from lci.engine.variants import Variant, variants
from lci.errors import UsageError
from lci.files import StrPath
from lci.library.checks import reservations
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.own_files import sealed
from lci.substances import ImpactChoice, load_methods
from lci.writing import Output, Written

_BUILT_NAMES = ("DS_", "DF_", "edited-", ".lci-")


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

    def paths(self, handle: str, scenario: str | None) -> dict[str, Path]:
        """The file of each format."""
        return {kind: self.directory / file_name(handle, scenario, kind) for kind in self.formats}

    def result(self, subject: Process | Variant) -> Result:
        """The inventory. Its notices start with what `lci check` has against the file as it stands."""
        if isinstance(subject, Variant):
            process, result = subject.original, subject.result(self.overrides, self.scenario)
        else:
            process, result = subject, calculate(subject, self.overrides, scenario=self.scenario)
        notices = (*reservations(compile_process(process)), *result.notices)
        return replace(result, notices=notices).with_impacts(self.impact)


def write_documents(
    result: Result,
    options: BuildOptions,
    variant: Variant | None = None,
    own: Collection[Path] = (),
    *,
    index: str = INDEX,
) -> Written:
    """Write all of a result's documents or none. `own` names those that are known to be as lci wrote them."""
    paths = options.paths(result.process.handle, result.scenario)
    notices = _naming(variant, result) if variant else list(result.notices)
    with Output(read=[*result.process.location.files_read, *options.files_read], own=own) as output:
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
        for kind, path in paths.items():
            output.write(path, contents[kind])
    return Written(tuple(paths.values()), weightiest_first([*notices, *output.notices]))


def _naming(variant: Variant, result: Result) -> list[Notice]:
    """A result's notices, of which those that follow from the variant's values say which one it is."""
    own = result.compiled.value_notices([result.overrides])
    notices = [notice for notice in result.notices if notice not in own]
    for notice in own:
        notices.append(Notice.of(notice.problem.about(variant.label), notice.weight, notice.topic))
    return notices
