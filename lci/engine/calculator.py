"""What a compiled process and a linked system have in common: set inputs, get flows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lci.engine.flows import FlowIndex, FlowInfo
from lci.engine.steps import Step, Variable
from lci.engine.watches import Alarm
from lci.errors import DataError, LciError, Problem, UsageError
from lci.formula import Array, Value
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import fold, listing, quoted, suggest

RunNumbers = NDArray[np.intp]
Overrides = Mapping[str, object]

_FIRST_ROWS = 256


class Calculator(ABC):
    process: Process
    flows: tuple[FlowInfo, ...]  # the rows of every result: inputs, then outputs
    variables: Mapping[str, Variable]
    notices: tuple[Notice, ...]
    block_rows = 262_144  # the most scenarios that are taken at a time

    @cached_property
    def index(self) -> FlowIndex:
        return FlowIndex(self.flows)

    @property
    def files_read(self) -> tuple[Path, ...]:
        """The files that it was made from, which its results must not replace."""
        return self.process.location.files_read

    @property
    def title(self) -> str:
        return self.process.name

    def inputs(self, wanted: Callable[[Any], bool], keys: Collection[str] = ()) -> list[Variable]:
        """Its variables. A system gives only `keys`, and those of the members that are `wanted`."""
        return list(self.variables.values())

    def left_out_of(self, scenario: str) -> list[str]:
        """The parameters of suppliers that a scenario sets, if this is a process alone."""
        return []

    def scenario_notices(self, *scenarios: str | None) -> list[Notice]:
        notices = []
        for name in map(self.scenario_name, filter(None, scenarios)):
            if names := listing(self.left_out_of(name)):
                message = f"the scenario {quoted(name)} also sets {names}, which only counts with --upstream."
                notices.append(self.process.location.notice(("scenarios", name), message, Weight.AMOUNT))
        return notices

    @abstractmethod
    def variable(self, name: str) -> Variable:
        """The input parameter that a user means by `name`."""

    @abstractmethod
    def reaches_flows(self, key: str) -> bool:
        """Whether any flow's formula depends on this variable."""

    @abstractmethod
    def amounts(self, values: Mapping[str, Value], out: Sequence[Array | None] = ()) -> list[Value]:
        """Each flow's amount for one block of scenarios, perhaps written into `out`."""

    @abstractmethod
    def alarms(self, values: Mapping[str, Value]) -> Iterator[Alarm]:
        """The state of each watch that these values bear on, for one block of scenarios."""

    @abstractmethod
    def breaks(self, values: Mapping[str, Value]) -> Iterator[tuple[Step, RunNumbers]]:
        """Each constraint or range that some scenarios break, with their rows. `run` would refuse them."""

    def value_notices(self, parts: Iterable[Mapping[str, Value]]) -> tuple[Notice, ...]:
        """A warning for each watch that goes off. Each of `parts` holds values as `run` takes them."""
        counts: Counter[int] = Counter()
        alarms: dict[int, Alarm] = {}
        size = 0
        for values in parts:
            arrays = {key: value for key, value in values.items() if isinstance(value, np.ndarray)}
            rows, step = max(map(len, arrays.values()), default=1), self.rows_at_once(arrays)
            size += rows
            for start in range(0, rows, step):
                block = {key: array[start : start + step] for key, array in arrays.items()}
                for alarm in self.alarms({**values, **block}):
                    alarms[id(alarm.watch)] = alarm
                    is_on = np.broadcast_to(alarm.is_on, min(step, rows - start))
                    counts[id(alarm.watch)] += int(np.count_nonzero(is_on))
        notices: dict[int, Notice] = {}  # one for each step
        for key, times in (+counts).items():
            watch, location = alarms[key].watch, alarms[key].process.location
            often = f"in {times:,} of {size:,} runs ({times / size:.1%}), " if size > 1 else ""
            message = f"{often}{watch.step.label} {watch.message}"
            notice = location.notice(watch.step.path, message, Weight.AMOUNT, watch.topic)
            notices.setdefault(id(watch.step), notice)
        return tuple(notices.values())

    def rows_at_once(self, varied: Collection[str]) -> int:
        """How many scenarios to take at a time, so that their arrays stay in the processor's cache."""
        return self.block_rows

    def notices_for(
        self, settings: Mapping[str, float], runs: Iterable[Mapping[str, Value]] | None = None
    ) -> tuple[Notice, ...]:
        """The standing notices, and one for each setting that can have no effect or looks like a slip.

        Watches look at `runs`, where the settings are only the part that all runs have in common.
        """
        idle = (
            Notice(f"{key} is set, but no flow depends on it.", Weight.ADVICE)
            for key in settings
            if not self.reaches_flows(key)
        )
        doubts = (self.variables[key].doubt(value) for key, value in settings.items())
        return weightiest_first(
            [
                *self.notices,
                *idle,
                *filter(None, doubts),
                *self.value_notices([settings] if runs is None else runs),
            ]
        )

    def scenario_name(self, name: str) -> str:
        """A scenario's name as the file has it."""
        known = self.process.scenarios
        if declared := next((own for own in known if fold(own) == fold(name)), None):
            return declared
        advice = suggest(name, known, "scenarios") or " It has none; add them under scenarios:."
        raise UsageError(f"{self.process.handle} has no scenario {quoted(name)}.{advice}")

    def settings(self, overrides: Overrides | None = None, scenario: str | None = None) -> dict[str, float]:
        """A scenario's values and then the overrides, by variable key and in each variable's own unit."""
        if overrides is not None and not hasattr(overrides, "items"):
            raise UsageError(f'found {quoted(overrides)} where overrides belong. Write {{"speed": "5 mph"}}.')
        base: dict[str, float] = {}
        if scenario is not None:
            own, left_out = (
                self.process.scenarios[title := self.scenario_name(scenario)],
                self.left_out_of(title),
            )
            base = self.settings({name: value for name, value in own.items() if name not in left_out})
        values: dict[str, float] = {}
        errors: list[LciError] = []
        for name, value in () if overrides is None else overrides.items():
            try:
                variable = self.variable(name)
                if variable.key in values:
                    raise UsageError(f"{variable.name} is set twice. Set it once.")
                try:
                    values[variable.key] = variable.read(value)
                except DataError as error:
                    raise error.about(f"parameter '{variable.name}'") from None
            except LciError as error:
                errors.append(error)
        if errors:
            raise type(errors[0])(problem for error in errors for problem in error.problems)
        return base | values

    def run(
        self,
        values: Mapping[str, Value],
        describe: Callable[[int], str] | None = None,
        done: Callable[[int], None] = lambda _: None,
    ) -> list[Value]:
        """Each flow's amount: an array, or one number where it is the same in every scenario.

        `values` holds numbers and equally long float arrays, by variable key. An error names the first
        scenario that fails, as `describe(row)` calls it. `done` hears of the rows that were run.
        """
        arrays = {key: value for key, value in values.items() if isinstance(value, np.ndarray)}
        size = max(map(len, arrays.values()), default=1)

        def rows(part: slice) -> dict[str, Value]:
            return {**values, **{key: array[part] for key, array in arrays.items()}}

        results: list[Value] = []
        # A short first block shows which flows vary, so that all later ones can be written in place.
        step = self.rows_at_once(arrays)
        later = range(_FIRST_ROWS, size, step) if size > step else ()
        for start, stop in pairwise([0, *later, size]):
            part = slice(start, stop)
            out = [result[part] if isinstance(result, np.ndarray) else None for result in results]
            try:
                amounts = self.amounts(rows(part), out)
            except DataError as error:
                if not arrays:
                    raise
                row = self._first_failure(rows, part)
                there = {key: float(array[row]) for key, array in arrays.items()}
                name = describe(row) if describe else f"scenario {row + 1:,}"
                raise self._failure({**values, **there}, error).about(self._title(name, there)) from None
            results = results or _room_for(amounts, size)
            for column, amount in enumerate(amounts):
                result = results[column]
                if not isinstance(result, np.ndarray):
                    if not isinstance(amount, np.ndarray) and amount == result:
                        continue
                    earlier, result = result, np.empty(size)
                    result[:start] = earlier
                    results[column] = result
                if not out or amount is not out[column]:
                    result[part] = amount
            done(stop - start)
        return results

    def _first_failure(self, rows: Callable[[slice], dict[str, Value]], part: slice) -> int:
        start, stop = part.start, part.stop
        while stop - start > 1:
            middle = (start + stop) // 2
            try:
                self.amounts(rows(slice(start, middle)))
                start = middle
            except DataError:
                stop = middle
        return int(start)

    def _failure(self, values: Mapping[str, Value], in_block: DataError) -> DataError:
        try:
            self.amounts(values)
        except DataError as error:
            return error
        return in_block

    def _title(self, name: str, values: Mapping[str, float]) -> str:
        variables = self.variables
        shown = (
            f"{variables[key].name} = {variables[key].step.show(value)}"
            for key, value in values.items()
            if key in variables
        )
        return f"{name} ({listing(shown, most=4)})"


def _room_for(amounts: Sequence[Value], size: int) -> list[Value]:
    """An empty array for each amount that varies. They share one allocation, which has fewer page faults."""
    rows = iter(np.empty((sum(isinstance(amount, np.ndarray) for amount in amounts), size)))
    return [next(rows) if isinstance(amount, np.ndarray) else float(amount) for amount in amounts]


def raise_all(problems: Sequence[Problem]) -> None:
    """Raise the problems, if there are any, in the order of their lines."""
    if problems:
        raise DataError(sorted(dict.fromkeys(problems), key=lambda problem: problem.line or 0))
