"""The inventories of many scenarios, and the columns of their table."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from lci.analysis.flow_rows import methods_data, row_data
from lci.engine import Calculator, FlowInfo, FlowKey, Variable, system_of
from lci.engine.quantities import Quantities
from lci.formula import Array, Value
from lci.frames import Columns, data_frame, html_table
from lci.model import Process
from lci.notices import Notice
from lci.numerals import rounded, with_unit
from lci.phrases import count

CHANGE = "% change"  # in place of the unit, for results against the base run

_PART_CELLS = 500_000
_ROUNDING = 1e-14  # relative


def in_parts(rows: int, columns: int) -> Iterator[slice]:
    """A table's rows, in parts that take little memory even as text."""
    step = max(256, _PART_CELLS // columns)
    return (slice(start, min(start + step, rows)) for start in range(0, rows, step))


def per_reference(ready: Calculator, amounts: Sequence[Value]) -> str:
    """What the amounts are for: `Per 1 kg of Flour`."""
    reference, amount = next(pair for pair in zip(ready.flows, amounts, strict=True) if pair[0].is_reference)
    size = "reference flow" if varies(amount) else with_unit(rounded(np.max(amount), 7), reference.unit)
    upstream = ", with upstream processes" if (system := system_of(ready)) else ""
    upstream += f", minus {system.other.top.name}" if system and system.other else ""
    return f"Per {size} of {reference.name}{upstream}"


def header(name: str, unit: str | None) -> str:
    return f"{name} [{unit}]" if unit else name


def varies(values: Value) -> bool:
    """Whether the values differ by more than rounding."""
    low, high = float(np.min(values)), float(np.max(values))
    return high - low > _ROUNDING * max(abs(low), abs(high))


def change(amounts: Array, base: float) -> Array:
    """How far the amounts lie above `base`, in per cent of its size. NaN for a change from zero."""
    with np.errstate(all="ignore"):
        shares = np.where(amounts == base, 0.0, (amounts - base) / abs(base))
        percents: Array = np.where(np.abs(shares) <= _ROUNDING, 0.0, 100 * shares)
    return np.where(np.isfinite(percents), percents, np.nan)


@dataclass(frozen=True)
class Column:
    """One column of a sweep's table: an array, or a list of scenario names, labels or a switch's choices."""

    name: str
    unit: str | None
    values: Array | list[Any]
    about: Mapping[str, Any]  # what JSON says of the column
    texts: Collection[str] = ()  # all that a column of text can hold, in any part of the sweep

    @property
    def header(self) -> str:
        return header(self.name, self.unit)

    @property
    def is_result(self) -> bool:
        return self.about["role"] not in ("scenario", "label", "parameter")

    @property
    def names_rows(self) -> bool:
        return self.about["role"] in ("scenario", "label")

    def against(self, base: float) -> Column:
        """A column of results as their change from the base run's amount."""
        about = {**self.about, "unit": "%", "base": {"amount": base, "unit": self.unit}}
        return Column(self.name, CHANGE, change(np.asarray(self.values), base), about)

    def to_dict(self) -> dict[str, Any]:
        return {"header": self.header, **self.about}

    def as_list(self) -> list[Any]:
        return self.values if isinstance(self.values, list) else list((self.values + 0.0).tolist())


def choice_names(variable: Variable, values: Array) -> list[str]:
    names = {number: name for name, number in reversed(list(variable.step.choices.items()))}
    return [names[number] for number in values.tolist()]


@dataclass(frozen=True, eq=False)
class SweepResult:
    """`result["Dust (PM10)"]` is a flow's amount in each scenario; `(name, "input")` picks a side."""

    calculator: Calculator = field(repr=False)
    size: int
    values: Mapping[str, Value] = field(repr=False)  # all that was set, by variable key
    amounts: Sequence[Value] = field(repr=False)  # one for each of `flows`
    scenarios: Sequence[str] | None = field(default=None, repr=False)  # their names, if they have any
    all_scenarios: Collection[str] = field(default=(), repr=False)  # of the sweep that this is a part of
    labels: Mapping[str, Sequence[Any]] = field(default_factory=dict, repr=False)  # by their column's header
    all_labels: Mapping[str, Collection[str]] = field(default_factory=dict, repr=False)
    find_notices: Callable[[], Iterable[Notice]] = field(default=tuple, repr=False)

    @property
    def process(self) -> Process:
        return self.calculator.process

    @property
    def flows(self) -> tuple[FlowInfo, ...]:
        return self.calculator.flows

    @property
    def parameters(self) -> dict[str, Array]:
        """The values of the parameters that were set, each in its own unit."""
        return {key: self.full(value) for key, value in self.values.items()}

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(self.find_notices())

    def full(self, value: Value) -> Array:
        """A value for each scenario. One number is repeated in a read-only view that takes no memory."""
        return value if isinstance(value, np.ndarray) else np.broadcast_to(value + 0.0, self.size)

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each scenario's row of the table, by header."""
        for part in self.parts():
            cells = {column.header: column.as_list() for column in part.columns()}
            yield from (dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True))

    def __getitem__(self, key: FlowKey) -> Array:
        return self.full(self.calculator.index.total(key, self.amounts))

    def __contains__(self, name: str) -> bool:
        return name in self.calculator.index

    def columns(self, flows: Sequence[int] | None = None, base: SweepResult | None = None) -> list[Column]:
        """The table: scenario names, what was set, and the flows at these places (or all).

        With a `base` run, the flows are given as their change from it.
        """
        rows = range(len(self.flows)) if flows is None else flows
        return [*self.input_columns(), *(self.result_column(row, base) for row in rows)]

    def input_columns(self) -> list[Column]:
        columns = []
        if self.scenarios is not None:
            columns.append(
                Column("scenario", None, list(self.scenarios), {"role": "scenario"}, self.all_scenarios)
            )
        for name, cells in self.labels.items():
            columns.append(Column(name, None, list(cells), {"role": "label"}, self.all_labels.get(name, ())))
        for key, values in self.parameters.items():
            variable = self.calculator.variables[key]
            about = {"role": "parameter", "parameter": variable.name, "unit": variable.unit}
            if variable.step.choices:
                columns.append(
                    Column(variable.name, None, choice_names(variable, values), about, variable.step.choices)
                )
            else:
                columns.append(Column(variable.name, variable.unit, values, about))
        return columns

    def result_column(self, row: int, base: SweepResult | None = None) -> Column:
        flow, label = self.flows[row], self.calculator.index.labels[row]
        about = {"role": "impact" if flow.is_score else "flow", **row_data(flow)}
        column = Column(label, flow.unit, self.full(self.amounts[row]), about)
        return column if base is None else column.against(float(base.amounts[row]) + 0.0)

    def parts(self) -> Iterator[SweepResult]:
        """The same results, a few at a time."""

        def cut(value: Value, rows: slice) -> Value:
            return value[rows] if isinstance(value, np.ndarray) else value

        for rows in in_parts(self.size, len(self.values) + len(self.amounts)):
            yield replace(
                self,
                size=rows.stop - rows.start,
                values={key: cut(value, rows) for key, value in self.values.items()},
                amounts=[cut(amount, rows) for amount in self.amounts],
                scenarios=self.scenarios and self.scenarios[rows],
                labels={name: cells[rows] for name, cells in self.labels.items()},
            )

    def to_dict(self) -> dict[str, Any]:
        """What `lci sweep --json` prints."""
        columns = self.columns()
        rows = zip(*(column.as_list() for column in columns), strict=True)
        notices = [notice.to_dict() for notice in self.notices]
        return {**table_data(self.calculator, columns), "rows": list(map(list, rows)), "notices": notices}

    def to_pint(self, registry: Any) -> Quantities:
        """The amounts as quantities of this Pint registry, in SI units and without their bases."""
        return Quantities(self.calculator.index, self.__getitem__, registry)

    def to_pandas(self) -> Any:
        """A data frame with a row for each scenario, and the columns of the CSV file."""
        return data_frame(self.by_header(), self.notices)

    def _repr_html_(self) -> str:
        note = f"{per_reference(self.calculator, self.amounts)}, in {count(self.size, 'scenario')}."
        return html_table(self.process.name, self.by_header(), self.notices, note=note)

    def by_header(self) -> Columns:
        """Each column's values. A parameter whose header a flow has too is marked as the parameter."""
        columns = self.columns()
        results = {column.header for column in columns if column.is_result}
        table = {}
        for column in columns:
            clashes = not column.is_result and column.header in results
            table[f"{column.header} (parameter)" if clashes else column.header] = column.values
        return table


def table_data(ready: Calculator, columns: Sequence[Column]) -> dict[str, Any]:
    """What a sweep's JSON holds before its rows."""
    data = {"id": ready.process.uuid, "name": ready.process.name}
    return {**data, "columns": [column.to_dict() for column in columns], **methods_data(ready)}
