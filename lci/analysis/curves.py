"""A sweep thinned out and put in order for a chart: each flow over one or two scales."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lci.analysis.axes import Axis, before
from lci.analysis.flow_rows import scores
from lci.analysis.sweep_result import CHANGE, SweepResult, choice_names, header, varies
from lci.analysis.sweeps import Sweep
from lci.engine import Calculator
from lci.errors import DataError, UsageError
from lci.formula import Array
from lci.phrases import fold, listing

MOST_NAMES = 60
MOST_CHARTS = 12


@dataclass(frozen=True)
class Scale:
    """An axis as drawn: at `numbers`, or else as `names`."""

    axis: Axis
    title: str
    numbers: Array
    names: Sequence[str] | None = None
    base: float | None = None  # where the base run lies among the numbers


@dataclass(frozen=True)
class Curve:
    """One flow's values, with a row for each place on the first scale and a column for each on the second."""

    values: Array
    unit: str
    base: float | None

    @property
    def known(self) -> Array:
        """The values without the gaps, where a table has no row for a pair of labels."""
        return self.values[~np.isnan(self.values)]

    @property
    def changes(self) -> bool:
        return varies(self.known)

    @property
    def spread(self) -> float:
        """How much it changes, against its size."""
        if self.unit == CHANGE:
            return float(np.ptp(self.known))
        return float(np.ptp(self.known / (np.max(np.abs(self.known)) or 1)))


@dataclass(frozen=True)
class Curves:
    result: SweepResult
    scales: Sequence[Scale]  # one of numbers comes first
    of_flows: dict[int, Curve]  # by the flow's place
    held: str  # a sentence on the parameters that are the same throughout, if any


@dataclass(frozen=True)
class Pivot:
    """A table's rows by their labels: a numeric one along the first scale, and any others as the second."""

    scales: list[Scale]
    places: list[int]  # of each row on the first scale
    series: list[int]  # and on the second

    def laid_out(self, values: Array) -> Array:
        table = np.full((max(self.places) + 1, max(self.series) + 1), np.nan)
        table[self.places, self.series] = values[:, 0]
        return table


def pivot_of(plan: Sweep) -> Pivot | None:
    """None unless a table is all that varies, and its labels tell its rows apart and hold a number.

    Of several numeric labels, the one with the most values lies along the axis.
    """
    axis, *others = moving_axes(plan)
    sizes = {name: len(set(cells)) for name, cells in axis.labels.items() if not isinstance(cells[0], str)}
    if others or max(sizes.values(), default=0) < 2:
        return None
    along = max(reversed(sizes), key=sizes.__getitem__)
    rest = {name: cells for name, cells in axis.labels.items() if name != along}
    titles = replace(axis, names=None, labels=rest).titles() or [""] * axis.size
    if len(set(zip(axis.labels[along], titles, strict=True))) < axis.size:
        return None
    numbers, places = np.unique(np.array(axis.labels[along], float), return_inverse=True)
    names = {title: place for place, title in enumerate(dict.fromkeys(titles))}
    scales = [
        Scale(axis, along, numbers),
        Scale(axis, ", ".join(rest), np.arange(float(len(names))), list(names)),
    ]
    return Pivot(scales if rest else scales[:1], places.tolist(), [names[title] for title in titles])


def curves(plan: Sweep, flows: Sequence[int], most_points: int, *, relative: bool = False) -> Curves:
    """The curves of these flows, with at most `most_points` on a scale of numbers.

    Relative curves give the change from the base run, and leave out the flows that are zero in it.
    """
    moving = moving_axes(plan)
    if len(moving) > 2:
        raise UsageError(
            f"a plot shows one or two varied parameters, not {len(moving)}. "
            "Give the others with --set in place of --vary."
        )
    pivot = pivot_of(plan)
    scales = pivot.scales if pivot else [_scale(plan, axis, most_points) for axis in moving]
    scales.sort(key=lambda scale: (scale.names is not None, -scale.axis.size if scale.names else 0))
    single = [axis for axis in plan.axes if all(axis is not other for other in moving)]
    shown = replace(plan, axes=[*(moving if pivot else (scale.axis for scale in scales)), *single])
    try:
        result = shown.run(slice(0, shown.size))
    except DataError:
        plan.changing_flows()  # fails too, with the scenario's number in the whole sweep
        raise
    of_flows = {}
    for row in flows:
        column = result.result_column(row, plan.base if relative else None)
        values = np.reshape(column.values, (scales[0].axis.size, -1))
        base = None if plan.base is None else 0.0 if relative else float(plan.base.amounts[row])
        if not np.isnan(values).any():
            of_flows[row] = Curve(pivot.laid_out(values) if pivot else values, column.unit or "", base)
    held = [
        f"{key} = {plan.ready.variables[key].step.show(values[0])}"
        for key, values in result.parameters.items()
        if all(key not in axis.columns for axis in moving)
    ]
    return Curves(result, scales, of_flows, f"With {listing(held, most=4)}." if held else "")


def moving_axes(plan: Sweep) -> list[Axis]:
    return [axis for axis in plan.axes if axis.size > 1] or [plan.axes[0]]


def is_numeric(plan: Sweep, axis: Axis) -> bool:
    """Whether the axis is drawn along the values of one parameter, and not by names."""
    keys = _moving_keys(axis)
    unnamed = not (axis.names or axis.labels) or axis.size > MOST_NAMES
    return unnamed and len(keys) == 1 and not plan.ready.variables[keys[0]].step.choices


def _moving_keys(axis: Axis) -> list[str]:
    ends = np.array([0, axis.size - 1])
    return [
        key
        for key, column in axis.columns.items()
        if varies(column if isinstance(column, np.ndarray) else column[ends])
    ]


def _scale(plan: Sweep, axis: Axis, most: int) -> Scale:
    keys = _moving_keys(axis)
    if is_numeric(plan, axis):
        variable, column = plan.ready.variables[keys[0]], axis.columns[keys[0]]
        picked = np.linspace(0, axis.size - 1, min(axis.size, most)).round().astype(np.int64)
        if isinstance(column, np.ndarray):
            picked = np.argsort(column, kind="stable")[picked]
        values, first = np.unique(column[picked], return_index=True)
        conversion = variable.conversion(axis.unit)
        base = None if plan.base is None else float(before(conversion, plan.base.parameters[keys[0]])[0])
        title = header(variable.name, axis.unit or variable.unit)
        return Scale(axis.only(picked[first]), title, before(conversion, values), base=base)
    if axis.size > MOST_NAMES:
        raise UsageError(f"a plot has room for {MOST_NAMES} scenarios, not {axis.size:,}. Plot fewer.")
    places = np.arange(float(axis.size))
    if len(keys) == 1 and not axis.titles():
        switch = plan.ready.variables[keys[0]]
        return Scale(
            axis, switch.name, places, choice_names(switch, axis.columns[keys[0]][slice(0, axis.size)])
        )
    return Scale(axis, "", places, axis.titles() or [f"scenario {row + 1}" for row in range(axis.size)])


def most_changing(ready: Calculator, spreads: Mapping[int, float]) -> list[int]:
    """The rows that get a chart, in their own order: of too many, the scores and the largest spreads."""
    ranked = sorted(spreads, key=lambda row: (not ready.flows[row].is_score, -round(spreads[row], 9)))
    return [row for row in spreads if row in ranked[:MOST_CHARTS]]


def chart_title(ready: Calculator, row: int) -> str:
    """A flow's label, or a score's name with what it measures."""
    label, score = ready.index.labels[row], scores(ready).get(row)
    return f"{score.title} ({label})" if score and fold(score.title) not in fold(label) else label
