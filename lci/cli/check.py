"""`lci check`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.common import (
    JsonOption,
    PathsArgument,
    ScenarioOption,
    SetOption,
    assignments,
    print_json,
    print_table,
    say,
)
from lci.errors import Problem

if TYPE_CHECKING:
    from lci.library.checks import CheckReport
    from lci.library.findings import Finding

_SHOWN_OF_A_KIND = 5


def register(app: typer.Typer) -> None:
    app.command()(check)


def check(
    paths: PathsArgument,
    profile: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="'commons' also lists what a Federal LCA Commons submission lacks."
        ),
    ] = None,
    overrides: SetOption = None,
    scenario: ScenarioOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check validity, units, published figures, flow identities and documentation.

    Exits with 1 on an error or an open point. Warnings and information do not fail the check.
    """
    from lci import library

    report = library.check(paths, assignments(overrides), scenario=scenario, profile=profile)
    if as_json:
        print_json(report.to_dict())
    else:
        _print_report(report)
    raise typer.Exit(0 if report.ok else 1)


def _print_report(report: CheckReport) -> None:
    from lci.numerals import rounded

    if len(report.files) == 1 and report.files[0].published:
        rows = [
            (f.name, f.published, rounded(f.computed, 7), f.unit or "", "agrees" if f.agrees else "DIFFERS")
            for f in report.files[0].published
        ]
        print_table(("Figure", "Published", "Computed", "Unit", "Verdict"), rows, right={1, 2})
        say()
    for level in ("info", "warning", "error"):  # the worst last, where it stays on the screen
        for file in report.files:
            findings = [finding for finding in file.findings if finding.level == level]
            if len(report.files) == 1 or level == "error":
                problems = [finding.problem for finding in findings]
            else:
                problems = _first_few(findings, file.file)
            for problem in problems:
                say(f"{level}: {problem}")
    say(report.summary)


def _first_few(findings: list[Finding], file: Path) -> list[Problem]:
    """One file's findings among those of many: of a kind that it has often, a few and a count."""
    by_kind: dict[str, list[Problem]] = {}
    for finding in findings:
        by_kind.setdefault(finding.kind, []).append(finding.problem)
    shown = []
    for kind, problems in by_kind.items():
        if len(problems) <= _SHOWN_OF_A_KIND + 1:
            shown += problems
            continue
        rest = (
            f"and {len(problems) - _SHOWN_OF_A_KIND:,} more ({kind}). Check this file alone to see them all."
        )
        shown += [*problems[:_SHOWN_OF_A_KIND], Problem(rest, str(file))]
    return shown
