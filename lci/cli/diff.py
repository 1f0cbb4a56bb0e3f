"""`lci diff`."""

from __future__ import annotations

from difflib import SequenceMatcher
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.common import (
    ImpactOption,
    JsonOption,
    LibraryOption,
    ScenarioOption,
    SetOption,
    UpstreamOption,
    assignments,
    notify,
    print_errors,
    print_json,
    print_table,
    say,
)
from lci.numerals import rounded
from lci.phrases import count

if TYPE_CHECKING:
    from lci.analysis.diff import Change, Difference
    from lci.analysis.effects import Effect

_COLUMNS = ("Old", "New", "Unit", "Change")
_LONG_TEXT = 100
_CONTEXT_WORDS = 5


def register(app: typer.Typer) -> None:
    app.command()(diff)


def diff(
    old: Annotated[
        str, typer.Argument(metavar="OLD", help="A process file, a workbook, or a folder of either.")
    ],
    new: Annotated[str, typer.Argument(metavar="NEW", help="The same, in its later version.")],
    overrides: SetOption = None,
    scenario: ScenarioOption = None,
    upstream: UpstreamOption = False,
    library: LibraryOption = None,
    impact: ImpactOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show what changed between two versions, and the effect."""
    from lci.library import diff as compare

    report = compare(
        old,
        new,
        assignments(overrides),
        scenario=scenario,
        impact=impact,
        upstream=upstream,
        libraries=library or (),
    )
    notify(report.notices)
    print_errors(report.errors)
    if as_json:
        print_json(report.to_dict())
    else:
        for process in report.processes:
            if process.status != "unchanged":
                handles = dict.fromkeys(filter(None, (process.old, process.new)))
                say(f"{' -> '.join(handles)}: {process.status}")
            if process.difference:
                _print_difference(process.difference)
        say(report.summary)
    raise typer.Exit(1 if report.errors else 0)


def _print_difference(difference: Difference) -> None:
    section = None
    for change in difference.changes:
        if change.section != section:
            section = change.section
            say(f"\n{section.capitalize()}")
        say(f"  {change.name}{f', {change.field}' if change.field else ''}: {_edit(change)}")
    moved = [effect for effect in difference.effects if effect.is_change]
    if moved:
        rows = [(effect.direction, *_cells(effect)) for effect in moved]
        print_table(("Side", "Flow", *_COLUMNS), rows, right={2, 3, 5}, title="\nAmounts")
        say(f"Unchanged: {count(len(difference.effects) - len(moved), 'other amount')}.")
    elif not difference.choices:
        say("\nNo amount changes at the values that were compared.")
    if difference.impacts:
        title = f"\nImpact scores, {difference.covers}"
        print_table(("Score", *_COLUMNS), map(_cells, difference.impacts), right={1, 2, 4}, title=title)
    _print_choices(difference)
    say()


def _print_choices(difference: Difference) -> None:
    """An edit that moves every choice alike is told once, under Amounts. An edited row is always listed."""
    told = {(e.flow, e.direction, _percent(e)) for e in (*difference.effects, *difference.impacts)}
    edited = {change.field for change in difference.changes if change.section == "parameters"}
    rows, alike = [], 0
    for choice in (choice for choice in difference.choices if not choice.error):
        effects = (*choice.effects, *choice.impacts)
        if f"row {choice.choice}" in edited or any(
            (e.flow, e.direction, _percent(e)) not in told for e in effects
        ):
            rows += [(f"{choice.switch} = {choice.choice}", e.direction, *_cells(e)) for e in effects]
        else:
            alike += 1
    if rows:
        print_table(
            ("Choice", "Side", "Flow", *_COLUMNS), rows, right={3, 4, 6}, title="\nAmounts at other choices"
        )
    if alike:
        say(f"At {count(alike, 'more choice')}, what changes does so by the same percentage as above.")
    for choice in (choice for choice in difference.choices if choice.error):
        say(f"\nAt {choice.switch} = {choice.choice}, {choice.error}")


def _cells(effect: Effect) -> tuple[str, ...]:
    return effect.flow, _amount(effect.old), _amount(effect.new), effect.unit, _percent(effect)


def _amount(amount: float | None) -> str:
    return "" if amount is None else f"{amount:.6E}"


def _percent(effect: Effect) -> str:
    if effect.percent is None:
        if effect.new is None:
            return "removed"
        return "added" if effect.old is None else "from zero"
    return f"{'+' if effect.percent > 0 else ''}{rounded(effect.percent)}%"


def _edit(change: Change) -> str:
    if change.old is None or change.new is None:
        return f"added: {change.new}" if change.old is None else f"removed: {change.old}"
    if max(len(change.old), len(change.new)) < _LONG_TEXT or change.field == "formula":
        return f"{change.old} -> {change.new}{' (unit only; the same amount)' if change.same_amount else ''}"
    old, new = change.old.split(), change.new.split()
    passages = []
    for group in SequenceMatcher(None, old, new).get_grouped_opcodes(_CONTEXT_WORDS):
        words = []
        for tag, old_from, old_to, new_from, new_to in group:
            was, now = " ".join(old[old_from:old_to]), " ".join(new[new_from:new_to])
            if tag == "equal":
                words.append(was)
            if tag in ("delete", "replace"):
                words.append(f"[-{was}-]")
            if tag in ("insert", "replace"):
                words.append(f"[+{now}+]")
        passages.append(" ".join(words))
    return " … ".join(passages)
