"""What the files of a sweep or a simulation hold: the table in parts, what was run, and the notices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from lci.analysis.axes import Axis, Span, before
from lci.analysis.flow_rows import method_texts
from lci.analysis.simulation import Simulation
from lci.analysis.sweep_result import Column, SweepResult, choice_names, per_reference
from lci.analysis.sweeps import Sweep
from lci.engine import Calculator
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.numerals import rounded, with_unit
from lci.phrases import count, listing
from lci.version import __version__

Progress = Callable[[int], None]  # told how many rows have been dealt with
Fact = tuple[str, str]  # a label and its text


@dataclass(frozen=True)
class SweepTable:
    """`runs` are calculated as they are written, and can be gone through once."""

    ready: Calculator
    runs: Iterator[SweepResult]
    flows: Sequence[int]  # the places of those that are written
    facts: Sequence[Fact]  # what was run
    notices: Callable[[], Sequence[Notice]]
    base: SweepResult | None = None
    plan: Sweep | None = None  # of a sweep, for its charts
    relative: bool = False

    @property
    def process(self) -> Process:
        return self.ready.process

    def first_and_all(self) -> tuple[Sequence[Column], Iterable[Sequence[Column]]]:
        """The columns of the first part, and those of every part in turn."""
        parts = (run.columns(self.flows, self.base if self.relative else None) for run in self.runs)
        first = next(parts)
        return first, chain([first], parts)


def sweep_table(
    plan: Sweep, flows: Sequence[int], done: Progress, *, scenario: str | None, relative: bool
) -> SweepTable:
    facts = [("Run", f"A sweep of {count(plan.size, 'scenario')}")]
    facts += [("Varied", _axis_text(plan.ready, axis)) for axis in plan.axes]
    if relative:
        facts.append(("Results", "The change from the base run, in per cent of its size"))
    return SweepTable(
        ready=plan.ready,
        runs=_reporting(plan.parts(), done),
        flows=flows,
        facts=_with_setting(facts, plan.ready, scenario, plan.fixed, plan.base),
        notices=lambda: sweep_notices(plan, flows, relative=relative),
        base=plan.base,
        plan=plan,
        relative=relative,
    )


def sweep_notices(plan: Sweep, flows: Sequence[int], *, relative: bool) -> tuple[Notice, ...]:
    """The sweep's own notices, and one for the flows that have no relative change."""
    if not relative or plan.base is None:
        return plan.notices
    zero = [row for row in flows if plan.base.amounts[row] == 0]
    changing = plan.changing_flows() if zero else set()
    labels = [plan.ready.index.labels[row] for row in zero if row in changing]
    message = (
        f"the base run has no {listing(labels, 'or', most=4)}, so there is no change in per cent. "
        "Without --relative you get the amounts."
    )
    return weightiest_first([*plan.notices, Notice(message, Weight.LOSS)] if labels else plan.notices)


def draws_table(
    result: Simulation, flows: Sequence[int], done: Progress, *, scenario: str | None
) -> SweepTable:
    ready = result.draws.calculator
    facts = [("Run", f"A Monte Carlo simulation of {len(result):,} draws, seed {result.seed}")]
    facts += [("Drawn", f"{item.variable.name}: {item}") for item in result.inputs]
    base = SweepResult(ready, 1, {}, result.base)
    return SweepTable(
        ready=ready,
        runs=_reporting(result.draws.parts(), done),
        flows=flows,
        facts=_with_setting(facts, ready, scenario, result.fixed, base),
        notices=lambda: result.notices,
        base=base,
    )


def _reporting(runs: Iterable[SweepResult], done: Progress) -> Iterator[SweepResult]:
    for run in runs:
        yield run
        done(len(run))


def _with_setting(
    facts: Sequence[Fact],
    ready: Calculator,
    scenario: str | None,
    fixed: Mapping[str, float],
    base: SweepResult | None,
) -> list[Fact]:
    """The facts of a run, between those of its process and of what was set."""
    process = ready.process
    facts_of_run = [("Process", process.name), ("Id", process.uuid)]
    if process.version:
        facts_of_run.append(("Version", process.version))
    if base:
        facts_of_run.append(("Amounts", per_reference(ready, base.amounts)))
    facts_of_run += facts
    if scenario:
        facts_of_run.append(("From scenario", ready.scenario_name(scenario)))
    facts_of_run += [
        ("Set", f"{key} = {ready.variables[key].step.show(value)}") for key, value in fixed.items()
    ]
    facts_of_run += [("Method", text) for text in method_texts(ready)]
    return [*facts_of_run, ("Written by", f"lci {__version__}")]


def _axis_text(ready: Calculator, axis: Axis) -> str:
    """An axis in words: `speed: 31 values from 4 to 7 mph`."""
    if axis.file or axis.names:
        origin = f"in {Path(axis.file).name}" if axis.file else "of the process file"
        return f"{listing(axis.columns) or 'Nothing'}: {count(axis.size, 'scenario')} {origin}"
    key = next(iter(axis.columns))
    variable, column = ready.variables[key], axis.columns[key]
    values = column[np.array([0, axis.size - 1])] if isinstance(column, Span) else column
    if variable.step.choices:
        return f"{key}: {listing(choice_names(variable, values))}"
    numbers = [rounded(value, 7) for value in before(variable.conversion(axis.unit), values).tolist()]
    text = (
        f"{axis.size:,} values from {' to '.join(numbers)}" if isinstance(column, Span) else listing(numbers)
    )
    return f"{key}: {with_unit(text, axis.unit or variable.unit)}"
