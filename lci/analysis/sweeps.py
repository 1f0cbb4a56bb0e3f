"""Sweeps: one process or system, calculated for many scenarios."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from lci import limits
from lci.analysis.axes import Axis, RunSelection, about, array_axis, named_axis, positions, read_value
from lci.analysis.sweep_result import SweepResult, choice_names, in_parts, varies
from lci.analysis.vary import read_axis
from lci.engine import Calculator, as_calculator, with_scores
from lci.engine.steps import IS_SET
from lci.errors import DataError, Problem, UsageError
from lci.files import StrPath
from lci.formula import Value
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.numerals import with_unit
from lci.phrases import listing, quoted
from lci.units.pint_quantities import is_pint

if TYPE_CHECKING:
    from lci.substances import ImpactChoice
BASE_RUN = "base run"

_NAME_AND_UNIT = re.compile(r"([^\[(]*?)\s*[\[(](.+)[\])]")
_PROBE_ROWS = 64
_MOST_RETRIED = 1_000_000  # scenarios that are run again for the sake of advice


@dataclass(frozen=True)
class Sweep:
    """Every combination of the axes' scenarios, the last axis changing fastest. It holds no results."""

    ready: Calculator
    axes: Sequence[Axis]
    fixed: Mapping[str, float]
    start: Mapping[str, float] = field(default_factory=dict)  # the values of the scenario that it starts from

    def __post_init__(self) -> None:
        if self.size > limits.SCENARIOS:
            sizes = " × ".join(f"{axis.size:,.12g}" for axis in self.axes)
            raise UsageError(
                f"{sizes} scenarios are past the limit of {limits.SCENARIOS:,}. "
                "Take fewer values, or sample them with 'lci simulate'."
            )

    @property
    def size(self) -> int:
        return math.prod(axis.size for axis in self.axes)

    def run(self, rows: RunSelection) -> SweepResult:
        """The results of some of the scenarios."""
        values, names = self._scenarios(rows)

        def describe(row: int) -> str:
            return f"scenario {quoted(names[row]) if names else format(positions(rows)[row] + 1, ',')}"

        size = rows.stop - rows.start if isinstance(rows, slice) else len(rows)
        every = next((axis.names for axis in self.axes if axis.names), ())
        amounts = self.ready.run(values, describe)
        return SweepResult(
            self.ready,
            size,
            {key: value for key, value in values.items() if not key.endswith(IS_SET)},
            amounts,
            scenarios=names,
            all_scenarios=every,
            all_labels=self._label_texts,
            labels=self._labels(rows),
            find_notices=lambda: self.notices,
        )

    @cached_property
    def _label_texts(self) -> dict[str, set[str]]:
        return {header: set(map(str, cells)) for axis in self.axes for header, cells in axis.labels.items()}

    def _labels(self, rows: RunSelection) -> dict[str, list[Any]]:
        """The table's labels for these scenarios. One that is a parameter has its own column already."""
        labels, stride = {}, self.size
        for axis in self.axes:
            stride //= axis.size
            for header in (header for header in axis.labels if header not in axis.columns):
                places = (positions(rows) // stride % axis.size).tolist()
                labels[header] = [axis.labels[header][place] for place in places]
        return labels

    @property
    def varied(self) -> list[str]:
        return [key for axis in self.axes for key in axis.columns]

    def base_run(self) -> SweepResult:
        """The one scenario in which nothing is varied, with the same columns as the others."""
        settings = {**self.start, **self.fixed}
        values = {key: self.ready.variables[key].value_in(settings) for key in self.varied}
        try:
            amounts = self.ready.run(settings)
        except DataError as error:
            raise error.about(BASE_RUN) from None
        names = [BASE_RUN] if any(axis.names for axis in self.axes) else None
        labels = {header: [""] for header in self._labels(slice(0, 1))}
        return SweepResult(self.ready, 1, {**values, **self.fixed}, amounts, names, names or (), labels)

    @cached_property
    def base(self) -> SweepResult | None:
        """The base run, if there is one. What is set need not suit the defaults of what is varied."""
        try:
            return self.base_run()
        except DataError:
            return None

    def parts(self) -> Iterator[SweepResult]:
        """All results, a few at a time, so that any number of them fit in memory."""
        return map(self.run, self._part_rows())

    def _part_rows(self) -> Iterator[slice]:
        return in_parts(self.size, len(self.ready.flows) + len(self.fixed) + len(self.varied))

    def changing_flows(self, done: Callable[[int], None] = lambda _: None) -> set[int]:
        """The places of the flows that differ between scenarios, or from the base run.

        This runs every scenario, and tells `done` of the rows that were run.
        """
        low, high = np.full(len(self.ready.flows), np.inf), np.full(len(self.ready.flows), -np.inf)
        if self.base:
            low = high = np.array(self.base.amounts)
        for part in self.parts():
            low = np.minimum(low, [np.min(amount) for amount in part.amounts])
            high = np.maximum(high, [np.max(amount) for amount in part.amounts])
            done(len(part))
        return {row for row, ends in enumerate(np.column_stack([low, high])) if varies(ends)}

    def choice_advice(self) -> Iterator[Problem]:
        """After an error: for each varied switch, how to name the choices with which all scenarios run."""
        if self.size > _MOST_RETRIED:
            return
        for axis in self.axes:
            for key, column in axis.columns.items():
                variable = self.ready.variables[key]
                if not variable.step.choices or axis.names is not None or len(axis.columns) > 1:
                    continue
                values = column[slice(0, axis.size)]
                others = [other for other in self.axes if other is not axis]
                working = [
                    value
                    for value in dict.fromkeys(values.tolist())
                    if replace(self, axes=others, fixed={**self.fixed, key: value})._runs()
                ]
                if working and not np.isin(values, working).all():
                    names = ",".join(choice_names(variable, np.array(working)))
                    option = f"{key}={names}" if re.fullmatch(r"[\w,.-]+", names) else f'"{key}={names}"'
                    yield Problem(f"to sweep the other choices, write --vary {option}")

    def _runs(self) -> bool:
        try:
            self.changing_flows()
        except DataError:
            return False
        return True

    def _scenarios(self, rows: RunSelection) -> tuple[dict[str, Value], list[str] | None]:
        values: dict[str, Value] = {}
        blanks: dict[str, NDArray[np.bool_]] = {}
        names = None
        stride = self.size
        for axis in self.axes:
            stride //= axis.size
            own = rows if len(self.axes) == 1 else positions(rows) // stride % axis.size
            values |= {key: column[own] for key, column in axis.columns.items()}
            blanks |= {key: blank[own] for key, blank in axis.blanks.items()}
            if axis.names is not None:
                names = [axis.names[place] for place in positions(own).tolist()]
        values |= self.fixed
        for key, blank in blanks.items():
            column = self.ready.variables[key]
            # A switch table's column that is left blank follows each scenario's own choice.
            if column.step.lookup and column.switch in values and key not in self.start:
                choices = np.nan_to_num(values[column.switch]).astype(np.int64)
                of_choices = np.take(column.step.lookup.values, choices - 1, mode="clip")
                values[key] = np.where(blank, of_choices, values[key])
            if column.is_totalled and key not in self.start:
                values[key + IS_SET] = np.where(blank, 0.0, 1.0)
        return values, names

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        runs = (self._scenarios(rows)[0] for rows in self._part_rows())
        gathered = [
            *self.ready.notices_for(self.fixed, runs),
            *(n for axis in self.axes for n in axis.notices),
        ]
        followed = {self.ready.variables[key].switch for axis in self.axes for key in axis.blanks}
        probe = self.run(np.linspace(0, self.size - 1, min(self.size, _PROBE_ROWS)).astype(np.int64))
        for key in self.varied:
            if not self.ready.reaches_flows(key):
                gathered.append(Notice(f"{key} is varied, but no flow depends on it.", Weight.ADVICE))
            elif key not in followed and self._changes_nothing(key, probe):
                gathered.append(
                    Notice(f"{key} is varied, but changes no flow in these scenarios.", Weight.ADVICE)
                )
        return weightiest_first(gathered)

    def _changes_nothing(self, key: str, probe: SweepResult) -> bool:
        """Whether holding a variable still gives the same flows. The probe mostly settles it at once."""
        held, varied = float(probe.parameters[key][0]), False
        for part in chain([probe], self.parts()):
            if np.any(part.values[key] != held):
                varied = True
                try:
                    amounts = self.ready.run({**part.values, key: held})
                except DataError:
                    return False
                if any(np.any(one != other) for one, other in zip(amounts, part.amounts, strict=True)):
                    return False
        return varied


def plan_sweep(
    ready: Calculator,
    axes: Sequence[Axis],
    overrides: Mapping[str, float],
    scenario: str | None = None,
    table: StrPath | None = None,
    labels: Sequence[str] = (),
) -> Sweep:
    """The table's scenarios crossed with the axes or, with neither, the file's named scenarios."""
    if labels and table is None:
        raise UsageError("--label names a column of a table. Add --table FILE, or leave it out.")
    if table is None and not axes:
        names = list(ready.process.scenarios) if scenario is None else [ready.scenario_name(scenario)]
        if not names:
            raise UsageError(
                f"there is nothing to sweep, as {ready.process.handle} has no named scenarios. "
                "Give --vary NAME=START:STOP:COUNT or --table FILE."
            )
        return Sweep(ready, [named_axis(ready, names, overrides)], overrides)
    base = ready.settings(scenario=scenario)
    if table is not None:
        from lci.analysis.scenario_table import read_scenarios

        axes = [read_scenarios(ready, table, base, labels), *axes]
    if notices := ready.scenario_notices(scenario):
        axes = [replace(axes[0], notices=(*axes[0].notices, *notices)), *axes[1:]]
    given = set(overrides)
    for key in (key for axis in axes for key in axis.columns):
        if key in given:
            raise _given_twice(key)
        given.add(key)
    return Sweep(
        ready, axes, {**{key: base[key] for key in base if key not in given}, **overrides}, start=base
    )


def _given_twice(key: str) -> UsageError:
    return UsageError(f"{key} is given twice. Vary it, set it or put it in the table, but only one of these.")


def sweep(
    subject: Process | Calculator,
    values: Mapping[str, object] | None = None,
    *,
    grid: bool = False,
    scenario: str | None = None,
    table: StrPath | None = None,
    labels: str | Sequence[str] = (),
    impact: ImpactChoice = None,
) -> SweepResult:
    """The inventory in many scenarios at once.

    `values` gives each parameter an array, a list, a range such as `"10:20:3"`, or one number or text that
    holds in every scenario. A name may end in a `[unit]`. Arrays are paired row by row, or crossed if `grid`
    is true. `table` is a CSV or Excel file of scenarios. With no values and no table, the file's named
    scenarios are run. The result's `parameters` are the arrays that were given, not copies of them.
    `labels` names columns of the table to carry into the results, such as a state and a year.
    `impact` adds scores, which are looked up as flows are.
    """
    ready = with_scores(as_calculator(subject), impact)
    if values is not None and not hasattr(values, "items"):
        raise UsageError(f"found {quoted(values)} where a dictionary of parameters and values belongs.")
    base = ready.settings(scenario=scenario)
    axes: dict[str, Axis] = {}
    fixed: dict[str, float] = {}
    given = {} if values is None else values  # a data frame has no truth value
    for written, value in given.items():
        name, unit = match.groups() if (match := _NAME_AND_UNIT.fullmatch(written)) else (written, None)
        variable = ready.variable(name)
        key = variable.key
        if key in axes or key in fixed:
            raise _given_twice(key)
        if isinstance(value, str) and value not in variable.step.choices and "," in value:
            raise UsageError(
                f"{variable.name}: found {quoted(value)}. Give several values as a Python list, "
                "and one with a decimal point and no thousands separator."
            )
        if isinstance(value, str) and ":" in value and not variable.step.choices:
            axes[key] = read_axis(variable, with_unit(value, unit))
        elif isinstance(value, str | Real) or (is_pint(value) and not getattr(value, "ndim", 0)):
            with about(variable):
                fixed[key] = read_value(variable, value, unit)
        else:
            axes[key] = array_axis(variable, value, unit, variable.value_in(base))
    crossed = list(axes.values()) if grid or not axes else [_paired(axes)]
    if fixed and not crossed and table is None:
        crossed = [Axis(1, {})]
    plan = plan_sweep(ready, crossed, fixed, scenario, table, [labels] if isinstance(labels, str) else labels)
    return plan.run(slice(0, plan.size))


def _paired(axes: Mapping[str, Axis]) -> Axis:
    first = next(iter(axes.values()))
    if any(axis.size != first.size for axis in axes.values()):
        sizes = listing(f"{key} has {axis.size:,}" for key, axis in axes.items())
        raise UsageError(
            f"arrays are paired row by row, so they need equally many values, but {sizes}. "
            "For every combination, pass grid=True."
        )
    notices = tuple(notice for axis in axes.values() for notice in axis.notices)
    columns = {key: axis.columns[key] for key, axis in axes.items()}
    blanks = {key: blank for axis in axes.values() for key, blank in axis.blanks.items()}
    return Axis(first.size, columns, blanks=blanks, notices=notices)
