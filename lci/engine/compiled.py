"""A compiled process: unit-free steps in order, ready for numbers or arrays."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lci.engine.allocation import Shares
from lci.engine.calculator import Calculator, RunNumbers
from lci.engine.flows import Exchange, FlowInfo
from lci.engine.prose import Prose
from lci.engine.steps import IS_SET, Step, Variable
from lci.engine.watches import NEGATIVE, Alarm, Watch, interp_watches, remainder_watches, sign_watch
from lci.errors import DataError, Fault, Problem, UsageError
from lci.formula import (
    LCI,
    Array,
    Name,
    UndefinedError,
    Value,
    evaluate,
    plain_name,
    strict_arithmetic,
    to_text,
)
from lci.model import Metadata, Process, is_of_supplier
from lci.notices import Notice
from lci.phrases import fold, listing, nearest, quoted, suggest
from lci.units import UnitSystem

_BLOCK_VALUES = 2**20  # over all the steps that vary
_LEAST_BLOCK_ROWS = 16_384  # with fewer, the time goes to Python and not to arithmetic


@dataclass(eq=False, repr=False)
class CompiledProcess(Calculator):
    """Made by `compile_process`. Documents and exports print `steps`, and never look at a dimension."""

    process: Process
    units: UnitSystem
    steps: dict[str, Step]  # each after those that it uses
    exchanges: tuple[Exchange, ...]  # every flow in the file, before allocation
    shares: Shares
    variables: Mapping[str, Variable]
    notices: tuple[Notice, ...] = ()
    doubts: tuple[Problem, ...] = ()  # those of the notices that suspect a formula
    prose: dict[str, Prose] = field(default_factory=dict)  # by text, for `Process.prose()` and the metadata
    defaults: dict[str, float] = field(default_factory=dict)  # every step's value with nothing overridden

    def __post_init__(self) -> None:
        rows = self.shares.rows(self.exchanges)
        self.row_keys: tuple[str, ...] = tuple(rows)  # the step behind each of `flows`
        self.flows: tuple[FlowInfo, ...] = tuple(rows.values())
        self._affected: dict[frozenset[str], tuple[Step, ...]] = {}

    @cached_property
    def _names(self) -> dict[str, str]:
        return {fold(name): name for name in self.process.parameters}

    @cached_property
    def allocated(self) -> dict[str, str]:
        """The step with each allocated flow's amount, by the flow's own key. Empty without a method."""
        return {e.key: e.allocated_key for e in self.exchanges if e.allocated_key in self.steps}

    def metadata_at(self, values: Mapping[str, float]) -> Metadata:
        """The process's metadata, with these values where it quotes them."""
        metadata = self.process.metadata
        texts = {key: self.prose[text].text(values) for key, text in metadata.quoting().items()}
        return metadata.model_copy(update=texts)

    def parameter_name(self, name: str) -> str | None:
        """A parameter's name as declared, whatever the case of `name`."""
        return self._names.get(fold(plain_name(name)))

    def within(self, name: str) -> str | None:
        """What follows this process's handle and a point in `name`, if that is how it starts."""
        handle = f"{self.process.handle}."
        return name[len(handle) :] if fold(name[: len(handle)]) == fold(handle) else None

    def left_out_of(self, scenario: str) -> list[str]:
        names = self.process.scenarios[scenario]
        return [name for name in names if is_of_supplier(name, self.process.handle)]

    def variable(self, name: str) -> Variable:
        declared = self.parameter_name(name)
        if declared and declared in self.variables:
            return self.variables[declared]
        inputs = [key for key, variable in self.variables.items() if variable.is_parameter]
        if declared:
            behind = [key for key in inputs if key in self.upstream_of([declared])]
            advice = f" Set {listing(behind, 'or')} instead." if behind else " Change it in the file."
            raise UsageError(f"{declared} is computed by a formula, so it cannot be set.{advice}")
        if own := self.parameter_name(self.within(name) or ""):
            return self.variable(own)
        near = nearest(name, inputs)
        advice = suggest(name, inputs, "input parameters")
        if match := re.fullmatch(r"(\w+)\s*[\[(](.+)[\])]", name.strip()):
            near, advice = None, f" The unit goes with the value: set {match[1]} to '... {match[2]}'."
        if "." in plain_name(name) and not near:
            advice += " A parameter of another process needs --upstream."
        finding, facts = (
            f"{self.process.handle} has no parameter {quoted(name)}.",
            {"name": name, "suggestion": near},
        )
        raise UsageError(Problem(finding, advice=advice.strip(), kind=Fault.UNKNOWN_NAME, facts=facts))

    def upstream_of(self, keys: Iterable[str]) -> set[str]:
        """These steps, and all that they use, directly or not."""
        reached = set(keys)
        for step in reversed(self.steps.values()):
            if step.key in reached:
                reached.update(step.needs)
        return reached

    def downstream_of(self, keys: Iterable[str]) -> tuple[Step, ...]:
        """These steps, and all that use them, in order."""
        changed = frozenset(keys)
        if changed not in self._affected:
            reached = set(changed)
            for step in self.steps.values():
                if not reached.isdisjoint(step.needs):
                    reached.add(step.key)
            self._affected[changed] = tuple(step for step in self.steps.values() if step.key in reached)
        return self._affected[changed]

    @cached_property
    def _behind_flows(self) -> set[str]:
        return self.upstream_of(self.row_keys)

    def reaches_flows(self, key: str) -> bool:
        return key in self._behind_flows

    def rows_at_once(self, varied: Collection[str]) -> int:
        rows = _BLOCK_VALUES // max(1, len(self.downstream_of(varied)))
        return min(self.block_rows, max(_LEAST_BLOCK_ROWS, rows))

    @cached_property
    def watches(self) -> tuple[Watch, ...]:
        flows = {exchange.key for exchange in self.exchanges}
        signed = [
            s
            for s in self.steps.values()
            if (self.defaults[s.key] > 0 and s.key in flows) or self._is_share(s)
        ]
        signs = [sign_watch(step) for step in signed if step.min is None]
        remainders = [
            watch
            for step in self.steps.values()
            for watch in remainder_watches(step, lambda key: self._is_share(self.steps[key]))
        ]
        interps = [watch for step in self.steps.values() for watch in interp_watches(step)]
        return (*signs, *remainders, *interps)

    def _is_share(self, step: Step) -> bool:
        """Whether a parameter is a pure number from 0 to 1, as far as its default shows."""
        if step.key not in self.process.parameters or step.choices or not self.process.check_units:
            return False
        unit, default = self.units.parse(step.unit), self.defaults[step.key]
        is_remainder = default == 0 and step.tree is not None
        return not unit.dimension and (is_remainder or 0 < default * unit.size <= 1)

    def alarms(self, values: Mapping[str, Value]) -> Iterator[Alarm]:
        known = self.evaluate(values)
        changed = {step.key for step in self.downstream_of(values)}
        for watch in self.watches:
            if watch.step.key in changed or watch.topic != NEGATIVE:
                yield Alarm(self.process, watch, evaluate(watch.alarm, known))

    @strict_arithmetic()
    def evaluate(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """Every step's value. Only those that depend on `values` are worked out again."""
        return self.work_out(values)

    def work_out(
        self, values: Mapping[str, Value], out: Mapping[str, Array | None] | None = None
    ) -> dict[str, Value]:
        """`evaluate`, for a caller under `strict_arithmetic`. `out` offers arrays to write steps into."""
        known = self._given(values)
        for step in self.downstream_of(values):
            if step.key in values:  # a table's column too, which then no longer follows its switch
                self.check(step, known)
            else:
                self.take(step, known, out.get(step.key) if out else None)
        return known

    def _given(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """A column that is set has that value in every row, but for scenarios whose flag `values` holds."""
        flags = {key + IS_SET: 1.0 for key in values if key + IS_SET in self.steps}
        return {**self.defaults, **flags, **values}

    def breaks(self, values: Mapping[str, Value]) -> Iterator[tuple[Step, RunNumbers]]:
        known = self._given(values)
        size = max((len(value) for value in values.values() if isinstance(value, np.ndarray)), default=1)
        rows = np.arange(size)
        for step in self.downstream_of(values):
            if step.key not in values and step.tree is not None:
                with np.errstate(all="ignore"):  # `run` reports an undefined step, with its scenario
                    self.take(replace(step, rule=None, min=None, max=None), known)
            fails = np.logical_not(known[step.key]) if step.rule else step.is_outside(known[step.key])
            if np.any(fails):
                kept = ~np.broadcast_to(fails, len(rows))
                yield step, rows[~kept]
                if not kept.any():
                    return
                rows = rows[kept]
                known = {k: v[kept] if isinstance(v, np.ndarray) else v for k, v in known.items()}

    def take(self, step: Step, known: dict[str, Value], out: Array | None = None) -> None:
        """Work out one step into `known`, under `strict_arithmetic`, and check it."""
        if step.work_out:
            try:
                known[step.key] = step.work_out(known, out)
            except UndefinedError as error:
                formula = quoted(to_text(step.written or Name(step.key), LCI))
                raise self._refusal(step, f"{error} in {formula}.{self._with(step, known)}") from None
        if step.is_checked:
            self.check(step, known)

    def check(self, step: Step, known: Mapping[str, Value]) -> None:
        if step.rule is None:
            if fault := step.fault(known[step.key]):
                raise self._refusal(step, fault)
        elif not np.all(known[step.key]):
            raise self._refusal(step, f"{step.rule}{self._with(step, known)}")

    def _refusal(self, step: Step, fault: str) -> DataError:
        return DataError([self.process.location.problem(step.path, f"{step.label}: {fault}")])

    def _with(self, step: Step, known: Mapping[str, Value]) -> str:
        shown = [
            f"{self.steps[key].name} is {self.steps[key].show(value)}"
            for key in step.uses
            if not isinstance(value := known[key], np.ndarray)
        ]
        return f" Here {listing(shown, most=6)}." if shown else ""

    @strict_arithmetic()
    def amounts(self, values: Mapping[str, Value], out: Sequence[Array | None] = ()) -> list[Value]:
        known = self.work_out(values, dict(zip(self.row_keys, out, strict=False)))
        return [known[key] for key in self.row_keys]
