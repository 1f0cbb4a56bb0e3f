"""How each flow answers a small change in one input."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, islice, pairwise

import numpy as np

from lci.analysis.axes import allowed_range
from lci.engine import Calculator, Variable
from lci.errors import DataError
from lci.formula import Array
from lci.notices import Notice, Weight

SWING = 0.1  # the relative change that a tornado chart shows
_STEP = 2.0**-17  # relative; near the cube root of the floats' precision, which suits central differences
_SMOOTH = 0.01  # how far the slopes around the point may differ
_INPUTS_AT_ONCE = 100

_Trial = tuple[Variable, Array]  # values of one input, with all others at theirs


@dataclass(frozen=True)
class Response:
    """For each flow: the elasticity, and the amount with the input lower and higher. NaN where undefined."""

    variable: Variable
    value: float  # in the base run
    elasticity: Array
    low: Array
    high: Array
    notice: Notice | None


def respond(
    ready: Calculator, settings: Mapping[str, float], base: Array, variables: Sequence[Variable]
) -> Iterator[Response]:
    """Each variable's response.

    Many of one process are tried in one run, which costs little more than one.
    """
    by_process = [
        list(own) for _, own in groupby(variables, lambda variable: [h for h, _ in variable.owners])
    ]
    for batch in (
        own[at : at + _INPUTS_AT_ONCE] for own in by_process for at in range(0, len(own), _INPUTS_AT_ONCE)
    ):
        trials = [(own, values) for own in batch for values in _values_around(own, own.value_in(settings))]
        tables = iter(_amounts(ready, settings, trials))
        for own in batch:
            yield _response(own, own.value_in(settings), base, *islice(tables, 4))


def ends_of(variable: Variable, value: float) -> tuple[float, float]:
    """Its low and high.

    Where the file gives none, that end is a swing from `value`, as far as that is allowed.
    """
    low, high = np.clip(
        [value - abs(value) * SWING, value + abs(value) * SWING], *allowed_range(variable)
    ).tolist()
    return low if variable.low is None else variable.low, high if variable.high is None else variable.high


def _values_around(variable: Variable, value: float) -> list[Array]:
    """Two small steps down, two up, and each end of the swing."""
    ends = np.array(ends_of(variable, value))
    steps = (np.array([value * (1 + step), value * (1 + 2 * step)]) for step in (-_STEP, _STEP))
    return [*steps, ends[:1], ends[1:]]


def _amounts(ready: Calculator, settings: Mapping[str, float], trials: Sequence[_Trial]) -> list[Array]:
    """For each trial, a row of flows for each value; NaN if one of its values is not allowed."""
    edges = list(accumulate((len(values) for _, values in trials), initial=0))
    table = np.full((edges[-1], len(ready.flows)), np.nan)
    inputs = {own.key: np.full(edges[-1], own.value_in(settings)) for own, _ in trials}
    is_allowed = np.zeros(edges[-1], dtype=bool)
    for (own, values), (start, stop) in zip(trials, pairwise(edges), strict=True):
        if not own.step.fault(values):
            inputs[own.key][start:stop], is_allowed[start:stop] = values, True
    try:
        for row, amount in enumerate(ready.run({**settings, **inputs})):
            table[:, row] = amount
    except DataError:
        if half := len(trials) // 2:
            return _amounts(ready, settings, trials[:half]) + _amounts(ready, settings, trials[half:])
    table[~is_allowed] = np.nan
    return np.split(table, edges[1:-1])


def _response(variable: Variable, value: float, base: Array, *tables: Array) -> Response:
    below, above, (low,), (high,) = tables

    def slopes(amounts: Array, step: float) -> Array:
        """The relative slopes over the first and the second step to one side."""
        near, far = amounts
        changes: Array = np.array([near - base, far - near]) / np.where(base == 0, np.nan, base)
        return changes / step

    reason = None
    if sides := [side for side in (slopes(below, -_STEP), slopes(above, _STEP)) if not np.isnan(side).all()]:
        around = np.concatenate(sides)
        elasticity = np.array([1.5 * near - 0.5 * far for near, far in sides]).mean(axis=0)
        broken = np.ptp(around, axis=0) > _SMOOTH * np.abs(around).max(axis=0) + 100 * _STEP
        if broken.any():
            elasticity[broken] = np.nan
            reason = f"some flows jump or bend at {variable.name} = {variable.step.show(value)}"
    else:
        elasticity = np.full(len(base), np.nan)
        reason = f"{variable.name} cannot be changed on its own"
    notice = Notice(f"{reason}, so there is no elasticity.", Weight.ADVICE) if reason else None
    return Response(variable, value, np.round(elasticity, 8) + 0.0, low.copy(), high.copy(), notice)
