"""`lci diff`: two process files, workbooks, or folders of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lci.engine import Overrides, calculate
from lci.errors import LciError, Problem, UsageError
from lci.files import StrPath
from lci.frames import data_frame, html_table
from lci.library.folders import is_workbook, load, placed, process_files
from lci.model import Process
from lci.notices import Notice, weightiest_first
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
) -> DiffReport:
    """Compare two processes, files, workbooks or folders. The overrides and scenario apply to both.

    With `impact`, the scores are compared too.
    """
    from lci.analysis.diff import compare
    from lci.substances import load_methods

    methods = load_methods(impact)
    report = DiffReport()
    folders = [Path(side) for side in (old, new) if not isinstance(side, Process) and Path(side).is_dir()]
    if len(folders) == 1:
        raise UsageError(
            "this is a folder, and the other is not. Give two files or two folders.", file=folders[0]
        )
    pairs = _pairs(folders[0], folders[1], report.errors) if folders else [(_process(old), _process(new))]
    notices: list[Notice] = []
    for one, other in pairs:
        if one is None or other is None:
            report.processes.append(Compared(one.handle if one else None, other.handle if other else None))
            continue
        try:
            before = calculate(one, overrides, scenario=scenario).with_impacts(methods)
            after = calculate(other, overrides, scenario=scenario).with_impacts(methods)
        except LciError as error:
            if not folders:
                raise
            report.errors += error.problems
            continue
        for result in (before, after):
            notices += (placed(notice, result.process.location.file) for notice in result.notices)
        report.processes.append(Compared(one.handle, other.handle, compare(before, after, methods)))
    report.notices += weightiest_first(notices)
    return report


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
