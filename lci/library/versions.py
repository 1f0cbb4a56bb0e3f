"""`lci diff`: two process files, workbooks, or folders of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lci.engine import Calculator, Overrides, calculate, compile_process
from lci.errors import DataError, LciError, Problem, UsageError
from lci.files import StrPath
from lci.frames import data_frame, html_table
from lci.library.folders import is_workbook, load, placed, process_files
from lci.library.upstream import link_upstream
from lci.model import Process
from lci.model.documentation import same_version
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import count, fold

if TYPE_CHECKING:
    from lci.analysis.diff import Difference
    from lci.substances import ImpactChoice


@dataclass(frozen=True)
class Compared:
    """One process in both versions. Where it is in only one, the other handle and `difference` are None."""

    old: str | None
    new: str | None
    difference: Difference | None = None

    @property
    def status(self) -> str:
        if self.difference is None:
            return "added" if self.old is None else "removed"
        return "changed" if self.difference else "unchanged"

    def to_dict(self) -> dict[str, Any]:
        data = {"old": self.old, "new": self.new, "status": self.status}
        if self.difference is None:
            return data | {"changes": [], "amounts": [], "choices": []}
        return data | self.difference.to_dict()


@dataclass
class DiffReport:
    """`to_dict()` is what `lci diff --json` prints. `errors` are of files in a folder that cannot be read."""

    processes: list[Compared] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)

    @property
    def summary(self) -> str:
        statuses = Counter(process.status for process in self.processes)
        if set(statuses) == {"unchanged"} and not self.errors:
            return "No changes."
        counts = ", ".join(f"{number} {status}" for status, number in sorted(statuses.items()))
        return f"Compared {count(len(self.processes), 'process', 'processes')}: {counts or 'none'}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "processes": [process.to_dict() for process in self.processes],
            "errors": list(map(str, self.errors)),
            "notices": [notice.to_dict() for notice in self.notices],
        }

    def _amounts(self, *, changed_only: bool) -> dict[str, list[Any]]:
        rows = [
            {"process": process.new, **vars(effect)}
            for process in self.processes
            if process.difference is not None
            for effect in (*process.difference.effects, *process.difference.impacts)
            if effect.is_change or not changed_only
        ]
        headers = ("process", "flow", "direction", "old", "new", "unit", "percent")
        return {header: [row[header] for row in rows] for header in headers}

    def _choices(self) -> dict[str, list[Any]]:
        rows = [
            {"process": process.new, **vars(choice), **effect}
            for process in self.processes
            for choice in (process.difference.choices if process.difference else ())
            for effect in list(map(vars, (*choice.effects, *choice.impacts))) or [{"flow": choice.error}]
        ]
        headers = ("process", "switch", "choice", "flow", "direction", "old", "new", "unit", "percent")
        return {header: [row.get(header) for row in rows] for header in headers}

    def _changes(self) -> dict[str, list[Any]]:
        rows = []
        for process in self.processes:
            if process.difference is None:
                rows.append({"process": process.new or process.old, "new": process.status})
            else:
                rows += [{"process": process.new, **vars(change)} for change in process.difference.changes]
        headers = ("process", "name", "field", "old", "new")
        return {header: [row.get(header) or "" for row in rows] for header in headers}

    def to_pandas(self) -> Any:
        """A data frame with the old and the new amount of each flow and score."""
        return data_frame(self._amounts(changed_only=False), self.notices)

    def _repr_html_(self) -> str:
        changes = html_table(
            self.summary, self._changes(), self.notices, note=" ".join(map(str, self.errors))
        )
        amounts = self._amounts(changed_only=True)
        tables = {"Amounts that change": amounts, "Amounts that change at other choices": self._choices()}
        return changes + "".join(html_table(title, rows) for title, rows in tables.items() if rows["flow"])


def diff(
    old: Process | StrPath,
    new: Process | StrPath,
    overrides: Overrides | None = None,
    *,
    scenario: str | None = None,
    impact: ImpactChoice = None,
    upstream: bool = False,
    libraries: Iterable[StrPath] = (),
) -> DiffReport:
    """Compare two processes, files, workbooks or folders. The overrides and scenario apply to both.

    With `impact`, the scores are compared too. With `upstream`, the amounts are cradle-to-gate totals: each
    version is linked to the providers in its own folder, and then to those in `libraries`.
    """
    from lci.analysis.diff import compare
    from lci.substances import load_methods

    libraries = [libraries] if isinstance(libraries, str | Path) else list(libraries)
    if libraries and not upstream:
        raise UsageError("--library only has an effect with --upstream. Add that, or leave it out.")
    methods = load_methods(impact)
    report = DiffReport()
    folders = [Path(side) for side in (old, new) if not isinstance(side, Process) and Path(side).is_dir()]
    if len(folders) == 1:
        raise UsageError(
            "this is a folder, and the other is not. Give two files or two folders.", file=folders[0]
        )
    pairs = [*_pairs(folders[0], folders[1], report.errors)] if folders else [(_process(old), _process(new))]
    systems: dict[int, Calculator] = {}  # by the process's identity
    for side in zip(*(pair for pair in pairs if all(pair)), strict=True) if upstream else ():
        with suppress(DataError):  # then each is linked alone, so that the others are still compared
            systems.update(zip(map(id, side), link_upstream(side, libraries), strict=True))

    def calculator(process: Process) -> Calculator:
        if not upstream:
            return compile_process(process)
        return systems.get(id(process)) or link_upstream([process], libraries)[0]

    notices: list[Notice] = []
    for one, other in pairs:
        if one is None or other is None:
            report.processes.append(Compared(one.handle if one else None, other.handle if other else None))
            continue
        try:
            ready = calculator(one), calculator(other)
            before, after = (calculate(own, overrides, scenario=scenario, impact=methods) for own in ready)
        except LciError as error:
            if not folders:
                raise
            report.errors += error.problems
            continue
        for result in (before, after):
            notices += (placed(notice, result.process.location.file) for notice in result.notices)
        difference = compare(before, after, ready, methods)
        report.processes.append(Compared(one.handle, other.handle, difference))
        if difference and (warning := _kept_version(one, other, difference.moves_amounts and not upstream)):
            notices.append(warning)
    report.notices += weightiest_first(notices)
    return report


def _kept_version(old: Process, new: Process, has_moved: bool) -> Notice | None:
    """A warning if the process's own amounts differ, in any row or scenario, while its version does not.

    A process with neither a version nor a review has no approval to outlive.
    """
    from lci.analysis.diff import compare
    from lci.analysis.effects import flow_effects

    if not same_version(old.version, new.version) or not (new.version or new.control.reviews):
        return None
    ready = compile_process(old), compile_process(new)
    has_moved = has_moved or compare(calculate(old), calculate(new), ready).moves_amounts
    for name in () if has_moved else new.scenarios:
        with suppress(LciError):  # a new scenario, or one that cannot be calculated
            effects = flow_effects(calculate(old, scenario=name), calculate(new, scenario=name))
            has_moved = has_moved or any(effect.is_change for effect in effects)
    state = f"the version is still {new.version}" if new.version else "there is still no version"
    message = f"amounts changed, but {state}. Write a new version, and have it reviewed."
    warning = Notice.of(new.location.problem(("version",), message), Weight.AMOUNT, "unchanged versions")
    return warning if has_moved else None


def _process(source: Process | StrPath) -> Process:
    return source if isinstance(source, Process) else load(source)


def _read_folder(folder: Path, errors: list[Problem], unreadable: set[str]) -> dict[str, Process]:
    """A folder's processes by handle or, if it has none, those in the data sheets of a build."""
    files = process_files(folder) or sorted(filter(is_workbook, folder.rglob("DS_*")))
    if not files:
        raise UsageError("this folder holds no process file (*.yaml) and no data sheet (DS_*).", file=folder)
    processes: dict[str, Process] = {}
    for file in files:
        try:
            process = load(file)
        except LciError as error:
            errors += error.problems
            unreadable.add(fold(file.stem.removeprefix("DS_")))
            continue
        if processes.setdefault(fold(process.handle), process) is not process:
            errors.append(Problem(f"{process.handle} is in this folder twice. Keep one.", str(file)))
    return processes


def _pairs(old: Path, new: Path, errors: list[Problem]) -> Iterator[tuple[Process | None, Process | None]]:
    """By handle, and then by id, so that a renamed file is still compared."""
    unreadable: set[str] = set()
    earlier, later = _read_folder(old, errors, unreadable), _read_folder(new, errors, unreadable)
    renamed = {process.uuid: handle for handle, process in earlier.items() if handle not in later}
    for handle, process in later.items():
        partner = earlier.pop(handle if handle in earlier else renamed.get(process.uuid, ""), None)
        if handle not in unreadable:
            yield partner, process
    yield from ((process, None) for handle, process in earlier.items() if handle not in unreadable)
