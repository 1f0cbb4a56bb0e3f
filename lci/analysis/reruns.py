"""A run, and the same run again with one input changed, at the cost of what that input reaches."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress

import numpy as np

from lci.engine import Calculator, CompiledProcess, Scored, System
from lci.errors import DataError
from lci.formula import Array, Value, strict_arithmetic


class Reruns:
    """`amounts` is what `ready.run(values, describe)` gives."""

    def __init__(
        self, ready: Calculator, values: Mapping[str, Value], describe: Callable[[int], str]
    ) -> None:
        self.amounts = ready.run(values, describe)
        self._ready, self._values, self._describe = ready, values, describe
        base, self._scores = (ready.base, ready.scores) if isinstance(ready, Scored) else (ready, ())
        self._process = base if isinstance(base, CompiledProcess) else None
        if self._process:
            self._steps = self._process.evaluate(values)
            self._rows = {key: row for row, key in enumerate(self._process.row_keys)}
        reading = ready.read if isinstance(ready, Scored | System) else None
        self._shift = reading.shifts(values) if reading else None

    def changed(self, key: str, values: Array) -> dict[int, Value]:
        """The amounts that may be different with these values of one variable, by row."""
        with suppress(DataError, FloatingPointError):  # the whole run says which scenario fails
            if self._process:
                return self._behind(self._process, key, values)
            if self._shift and (shifts := self._shift({key: values})):
                return {row: self.amounts[row] + shift for row, shift in enumerate(shifts) if np.any(shift)}
        amounts = self._ready.run({**self._values, key: values}, self._describe)
        return {row: amount for row, amount in enumerate(amounts) if np.any(amount != self.amounts[row])}

    @strict_arithmetic()
    def _behind(self, process: CompiledProcess, key: str, values: Array) -> dict[int, Value]:
        known = {**self._steps, key: values}
        steps = process.downstream_of([key])
        for step in steps:
            if step.key == key:
                process.check(step, known)
            elif step.key not in self._values:
                process.take(step, known)
        changed = {self._rows[step.key]: known[step.key] for step in steps if step.key in self._rows}
        if self._scores:
            amounts = [known[own] for own in process.row_keys]
            parts = [(0, row, amount) for row, amount in enumerate(amounts)]
            changed |= enumerate((score.total(amounts, parts) for score in self._scores), len(amounts))
        return changed
