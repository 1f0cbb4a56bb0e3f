"""How each flow answers a small change in one input."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lci.analysis.axes import allowed_range
from lci.analysis.reruns import Reruns
from lci.engine import Variable
from lci.errors import DataError
from lci.formula import Array
from lci.notices import Notice, Weight

SWING = 0.1  # the relative change that a tornado chart shows
_STEP = 2.0**-17  # relative; near the cube root of the floats' precision, which suits central differences
_SMOOTH = 0.01  # how far the slopes around the point may differ


@dataclass(frozen=True)
class Response:
    """For each flow: the elasticity, and the amount with the input lower and higher. NaN where undefined."""

    variable: Variable
    value: float  # in the base run
    elasticity: Array
    low: Array
    high: Array
    notice: Notice | None


def respond(reruns: Reruns, base: Array, variable: Variable, value: float) -> Response:
    def amounts(values: Sequence[float]) -> Array:
        """A row of flows for each value; NaN if one of the values is not allowed."""
        try:
            changed = reruns.changed(variable.key, np.array(values))
        except DataError:
            return np.full((len(values), len(base)), np.nan)
        table = np.tile(base, (len(values), 1))
        for row, amount in changed.items():
            table[:, row] = amount
        return table

    def slopes(step: float) -> Array:
        """The relative slopes over the first and the second step to one side."""
        near, far = amounts([value * (1 + step), value * (1 + 2 * step)])
        changes: Array = np.array([near - base, far - near]) / np.where(base == 0, np.nan, base)
        return changes / step

    reason = None
    if sides := [side for side in (slopes(-_STEP), slopes(_STEP)) if not np.isnan(side).all()]:
        around = np.concatenate(sides)
        elasticity = np.array([1.5 * near - 0.5 * far for near, far in sides]).mean(axis=0)
        broken = np.ptp(around, axis=0) > _SMOOTH * np.abs(around).max(axis=0) + 100 * _STEP
        if broken.any():
            elasticity[broken] = np.nan
            reason = f"some flows jump or bend at {variable.name} = {variable.step.show(value)}"
    else:
        elasticity = np.full(len(base), np.nan)
        reason = f"{variable.name} cannot be changed on its own"
    lower, higher = np.clip(
        [value - abs(value) * SWING, value + abs(value) * SWING], *allowed_range(variable)
    )
    notice = Notice(f"{reason}, so there is no elasticity.", Weight.ADVICE) if reason else None
    return Response(
        variable,
        value,
        elasticity=np.round(elasticity, 8) + 0.0,
        low=amounts([lower])[0],
        high=amounts([higher])[0],
        notice=notice,
    )
