"""The flows' sensitivity to each adjustable parameter: a table of the extremes, and a chart for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lci.documents.diagram.charts import Curve, choice_chart, line_chart, percent
from lci.documents.documentation.blocks import Block, Chart, Column, Row, Span, Table
from lci.documents.documentation.scores import outcomes, with_scores
from lci.documents.documentation.spans import as_built, stacked, words
from lci.engine import Result, Variable
from lci.errors import DataError
from lci.formula import Array
from lci.numerals import rounded, with_unit
from lci.phrases import count

_POINTS = 41
_MOST_CHARTS = 12
_MOST_CURVES = 5
_MOST_CHOICES = 12
_MOST_CHANGE = 1e9  # a flow that grows by more is as good as zero to start with
_SAME = 9  # decimals of a relative change in which two flows must agree to share a curve


def with_low_and_high(variable: Variable, value: float, usual: tuple[float, float]) -> tuple[float, float]:
    """The `usual` range with the variable's own ends where it has them, and reaching a value that is set."""
    start = usual[0] if variable.low is None else min(variable.low, value)
    end = usual[1] if variable.high is None else max(variable.high, value)
    return (start, end) if start < end else usual


def range_around(variable: Variable, value: float) -> tuple[float, float]:
    """Half the value to either side, within the allowed range. Around zero, all of that range."""
    low, high = variable.step.min, variable.step.max
    if value == 0 and low is not None and high is not None:
        return low, high
    reach = abs(value) / 2 or abs(variable.default) or 1
    start, end = value - reach if value else 0, value + reach
    if high is not None and value == high == 0:
        start = -reach
    return (start if low is None else max(low, start)), (end if high is None else min(high, end))


@dataclass(frozen=True, eq=False)
class _Group:
    """Flows that change alike. `ys` are relative changes, or amounts in `unit` for a flow that is zero."""

    labels: list[str]
    ys: Array
    unit: str | None = None

    @property
    def label(self) -> str:
        rest = len(self.labels) - 3
        return "; ".join(self.labels[:3]) + (f"; and {rest:,} more" if rest > 0 else "")

    @property
    def reach(self) -> float:
        return float(np.nanmax(np.abs(self.ys)))

    def show(self, place: int) -> str:
        y = float(self.ys[place])
        return percent(y) if self.unit is None else with_unit(rounded(y), self.unit)


@dataclass(frozen=True)
class _Response:
    variable: Variable
    value: float
    xs: Array
    groups: list[_Group]

    @classmethod
    def of(cls, result: Result, variable: Variable) -> _Response:
        value = result.values[variable.key]
        if choices := variable.step.choices:
            xs = np.array(list(dict.fromkeys(choices.values())), dtype=float)
        else:
            ends = with_low_and_high(variable, value, range_around(variable, value))
            xs = np.union1d(np.linspace(*ends, _POINTS), [value])
        groups: dict[bytes | str, _Group] = {}
        amounts = _amounts(result, variable.key, xs)
        for flow, ys in zip(outcomes(result), amounts, strict=True):
            if np.all((ys == flow.amount) | np.isnan(ys)):
                continue
            if np.nanmax(np.abs(ys)) / _MOST_CHANGE > abs(flow.amount):
                groups[flow.label] = _Group([flow.name], ys, flow.unit)
                continue
            changes = np.round((ys - flow.amount) / abs(flow.amount), _SAME) + 0.0
            if np.nan_to_num(changes).any():
                groups.setdefault(changes.tobytes(), _Group([], changes)).labels.append(flow.name)
        return cls(variable, value, xs, list(groups.values()))

    def rows(self) -> Iterator[Row]:
        step, name = self.variable.step, self.variable.name
        tried = f"from {rounded(self.xs[0])} to {step.show(self.xs[-1], 4)}"
        if step.choices:
            tried = f"over its {count(len(self.xs), 'choice')}"
        yield Row(group=f"{name}, {tried}")
        if not self.groups:
            yield Row([words("No flow changes."), [], []])
        relative = [group for group in self.groups if group.unit is None]
        from_zero = [group for group in self.groups if group.unit is not None]
        for groups in (relative, from_zero):
            shown = _largest(groups)
            for group in shown:
                ends = (int(np.nanargmin(group.ys)), int(np.nanargmax(group.ys)))
                cells = [
                    stacked([Span(group.show(end))], words(f"at {step.show(self.xs[end], 4)}", "note"))
                    for end in ends
                ]
                yield Row([words(group.label), *cells])
            if rest := sum(len(group.labels) for group in groups if group not in shown):
                how = "changing less" if groups is relative else "changing from zero"
                yield Row([words(f"and {count(rest, 'other flow')}, {how}", "italic"), [], []])

    def chart(self) -> Chart | None:
        step, name = self.variable.step, self.variable.name
        groups = _largest([group for group in self.groups if group.unit is None])
        if not groups:
            return None
        caption = f"Sensitivity to {name}"
        if step.choices:
            places = self._choices_to_draw(max(groups, key=lambda group: group.reach).ys)
            curves = [Curve(group.label, group.ys[places]) for group in groups]
            drawing = choice_chart([step.show(x) for x in self.xs[places]], step.show(self.value), curves)
            if len(places) < len(self.xs):
                caption += f" ({len(places)} of its {len(self.xs):,} choices, from lowest to highest)"
        else:
            axis = f"{name} ({step.unit})" if step.unit else name
            drawing = line_chart(
                axis, self.xs, self.value, [Curve(group.label, group.ys) for group in groups]
            )
        return Chart(caption, f"Chart of the change in each flow as {name} changes.", drawing)

    def _choices_to_draw(self, ys: Array) -> Sequence[int]:
        """All of a few. Of many, the document's own and an even sample from the lowest to the highest."""
        if len(ys) <= _MOST_CHOICES:
            return list(range(len(ys)))
        ranked = [int(place) for place in np.argsort(ys, kind="stable") if not np.isnan(ys[place])]
        sample = {ranked[round(rank)] for rank in np.linspace(0, len(ranked) - 1, _MOST_CHOICES - 1)}
        return [place for place in ranked if place in sample or self.xs[place] == self.value]


def _largest(groups: list[_Group]) -> list[_Group]:
    """Those that change most, in the flow table's order, so that a flow keeps its colour between charts."""
    largest = sorted(groups, key=lambda group: -group.reach)[:_MOST_CURVES]
    return [group for group in groups if group in largest]


def _amounts(result: Result, key: str, xs: Array) -> Array:
    """A row for each outcome: its amount at each of `xs`, or NaN where the process refuses that."""
    try:
        amounts = with_scores(result, result.compiled.amounts({**result.overrides, key: xs}))
    except DataError:
        if len(xs) == 1:
            return np.full((len(outcomes(result)), 1), np.nan)
        return np.hstack([_amounts(result, key, half) for half in np.array_split(xs, 2)])
    return np.array([np.broadcast_to(amount, xs.shape) for amount in amounts], dtype=float)


def responses(result: Result) -> Iterator[Block]:
    """Nothing, for a process without adjustable parameters."""
    adjustable = [variable for variable in result.compiled.variables.values() if variable.adjustable]
    curves = [_Response.of(result, variable) for variable in adjustable]
    if not curves:
        return
    yield as_built("One parameter is changed at a time, while the others keep the values of this document.")
    columns = [Column("Flows"), Column("Lowest", numeric=True), Column("Highest", numeric=True)]
    note = (
        "Changes are from the amounts in this document; a flow that is zero there shows its amount. "
        "The ranges are not uncertainties, and values that the process refuses are left out."
    )
    rows = [row for response in curves for row in response.rows()]
    yield Table("Change in the Flows with Each Adjustable Parameter", columns, rows, note)
    yield from filter(None, (response.chart() for response in curves[:_MOST_CHARTS]))
