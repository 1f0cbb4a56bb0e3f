"""`lci check`: each process on its own, and then all of them together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, get_args

from lci.engine import CompiledProcess, Overrides, Result, calculate
from lci.errors import LciError, Problem, UsageError
from lci.files import StrPath
from lci.frames import data_frame, html_table
from lci.library.findings import Finding, Inspection, Level, PublishedFigure
from lci.library.folders import expand, load_file, placed
from lci.library.workers import on_all_cores
from lci.model.documentation import UNAPPROVED
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import count, fold, quoted
from lci.progress import counted

PROFILES = ("commons",)


@dataclass(frozen=True, kw_only=True)
class _FlowUse:
    """What must agree between all uses of one flow."""

    id: str
    substance: str | None  # CO and Co have one derived id
    name: str
    unit: str
    dimension: object  # None for a free-text unit
    place: Problem  # without a message

    @property
    def where(self) -> str:
        return str(self.place).removesuffix(": ")


@dataclass(kw_only=True)
class Checked:
    """What was found in one file. `id` and `handle` are None if it could not be read."""

    file: Path
    id: str | None = None
    handle: str | None = None
    findings: list[Finding]
    published: list[PublishedFigure] = field(default_factory=list)
    notices: tuple[Notice, ...] = ()
    flows: list[_FlowUse] = field(default_factory=list, repr=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "file": str(self.file),
            "id": self.id,
            "published": [asdict(figure) for figure in self.published],
            "findings": [{"level": f.level, "kind": f.kind, **f.problem.to_dict()} for f in self.findings],
        }


@dataclass(frozen=True)
class CheckReport:
    """`ok` says that nothing is an error; `to_dict()` is what `lci check --json` prints."""

    files: tuple[Checked, ...]

    @property
    def _findings(self) -> list[Finding]:
        return [finding for file in self.files for finding in file.findings]

    def count(self, level: Level) -> int:
        return sum(finding.level == level for finding in self._findings)

    @property
    def ok(self) -> bool:
        return not self.count("error")

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Those of the calculations. Each is among the findings too."""
        return weightiest_first(notice for file in self.files for notice in file.notices)

    @property
    def summary(self) -> str:
        errors, warnings = count(self.count("error"), "error"), count(self.count("warning"), "warning")
        text = f"Checked {count(len(self.files), 'process', 'processes')}: {errors}, {warnings}."
        if figures := [figure for file in self.files for figure in file.published]:
            agreeing = sum(figure.agrees for figure in figures)
            text += f" {agreeing} of {count(len(figures), 'published figure')} agree."
        if unidentified := sum(finding.kind == "unidentified" for finding in self._findings):
            text += f" Unidentified, and so zero in impact scores: {count(unidentified, 'flow')}."
        return text

    def to_dict(self) -> dict[str, Any]:
        return {
            "ok": self.ok,
            "errors": self.count("error"),
            "warnings": self.count("warning"),
            "processes": [file.to_dict() for file in self.files],
            "notices": [notice.to_dict() for notice in self.notices],
        }

    def _columns(self) -> dict[str, list[Any]]:
        findings = sorted(self._findings, key=lambda finding: get_args(Level).index(finding.level))
        return {
            "level": [finding.level for finding in findings],
            "kind": [finding.kind for finding in findings],
            "file": [finding.problem.file for finding in findings],
            "line": [finding.problem.line for finding in findings],
            "cell": [finding.problem.cell for finding in findings],
            "message": [finding.problem.message for finding in findings],
        }

    def to_pandas(self) -> Any:
        """A data frame with a row for each finding, the errors first."""
        return data_frame(self._columns(), self.notices)

    def _repr_html_(self) -> str:
        return html_table(self.summary, self._columns())


def check(
    paths: StrPath | Iterable[StrPath],
    overrides: Overrides | None = None,
    *,
    scenario: str | None = None,
    profile: str | None = None,
) -> CheckReport:
    """Check process files, workbooks, folders or bundled handles. Mistakes are reported, not raised."""
    files = expand(paths if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths])
    if profile is not None and profile not in PROFILES:
        raise UsageError(f"there is no profile {quoted(profile)}. Write commons.")
    work = partial(_check_one, overrides=overrides, scenario=scenario, profile=profile)
    checked = list(counted("Checking", len(files), on_all_cores(work, files, per_worker=100)))
    _check_identities(checked)
    _check_flows(checked)
    return CheckReport(tuple(checked))


def _check_one(file: Path, overrides: Overrides | None, scenario: str | None, profile: str | None) -> Checked:
    try:
        result = calculate(load_file(file), overrides, scenario=scenario)
    except LciError as error:
        problems = error.at(file).problems
        return Checked(file=file, findings=[Finding("error", "invalid", problem) for problem in problems])
    inspection = Inspection(result)
    findings = list(dict.fromkeys(inspection.findings))
    if profile:
        from lci.library.commons import commons_gaps

        findings += commons_gaps(result)
    return Checked(
        file=file,
        id=result.process.uuid,
        handle=result.process.handle,
        findings=findings,
        published=inspection.figures,
        notices=tuple(placed(notice, file) for notice in result.notices),
        flows=list(_flow_uses(result)),
    )


@lru_cache(maxsize=1)  # the variants of a process ask one after the other
def reservations(compiled: CompiledProcess) -> tuple[Notice, ...]:
    """What documents must say of a process's check: its errors, and that its reviews are out of date.

    Open points are left out, as they are among every result's notices.
    """
    result = calculate(compiled)
    checked = Checked(file=Path(), findings=Inspection(result).findings, flows=list(_flow_uses(result)))
    _check_flows([checked])
    problems = [finding.problem for finding in checked.findings if finding.kind == "review"]
    problems += [
        finding.problem.about("lci check finds an error")
        for finding in checked.findings
        if finding.level == "error" and finding.kind != "open-point"
    ]
    return tuple(Notice.of(problem, Weight.AMOUNT, UNAPPROVED) for problem in problems)


def _flow_uses(result: Result) -> Iterator[_FlowUse]:
    for exchange in result.compiled.exchanges:
        info = exchange.info
        unit = result.compiled.units.known(info.unit)
        yield _FlowUse(
            id=info.id,
            substance=info.match.substance.name if info.match and info.match.substance else None,
            name=info.name,
            unit=info.unit,
            dimension=sorted(unit.dimension.items()) if unit else None,
            place=result.process.location.problem(exchange.path, ""),
        )


def _check_identities(checked: list[Checked]) -> None:
    by_id: dict[str, Checked] = {}
    by_handle: dict[str, Checked] = {}
    for file in checked:
        messages = []
        if file.id and (other := by_id.setdefault(file.id, file)) is not file:
            messages.append(
                f"duplicate id: {file.id} is also that of {other.file}. If they are two processes, give one "
                "another name, and take out any id that was copied."
            )
        if (other := by_handle.setdefault(fold(file.handle or file.file.stem), file)) is not file:
            messages.append(f"duplicate handle: {other.file} has the same one. Rename one file.")
        file.findings += [Finding("error", "duplicate", Problem(text, str(file.file))) for text in messages]


def _check_flows(checked: list[Checked]) -> None:
    named: dict[str, _FlowUse] = {}
    measured: dict[tuple[str, str | None], _FlowUse] = {}
    for file in checked:
        for use in file.flows:
            first = named.setdefault(use.id, use)
            if fold(first.name) != fold(use.name):
                message = (
                    f"{quoted(use.name)} has the id of {quoted(first.name)} in {first.where}, "
                    "so they count as one flow. If they are two, correct the id."
                )
                file.findings.append(Finding("warning", "duplicate", replace(use.place, finding=message)))
            if use.dimension is None:
                continue
            first = measured.setdefault((use.id, use.substance), use)
            if first.dimension != use.dimension:
                message = (
                    f"conflicting dimensions: {quoted(use.name)} is in {use.unit} here, but in {first.unit} "
                    f"in {first.where}. Convert one in its formula, as with a density, or rename one flow."
                )
                file.findings.append(Finding("error", "dimension", replace(use.place, finding=message)))
