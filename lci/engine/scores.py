"""An impact score: a weighted sum over a calculator's rows, which serves numbers, arrays and formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import numpy as np

from lci.engine.flows import FlowInfo
from lci.formula import Value
from lci.notices import Notice

Part = tuple[int, int, Value]
"""What one process of a system adds to one row: the process's place, the row and the amount."""

ROUNDING = 1.001  # published fractions are rounded, so the parts may pass the whole by this factor


def share_base(parts: Iterable[float]) -> float:
    """What a part is a share of: the burdens or the credits, whichever are more. It keeps its sign."""
    amounts = list(parts)
    return max(sum(part for part in amounts if part > 0), -sum(part for part in amounts if part < 0))


@dataclass(frozen=True)
class ScoreInfo(FlowInfo):
    """The row of a score. Its `flow` and its `id` are the score's name."""

    is_score: ClassVar[bool] = True


@dataclass(frozen=True, kw_only=True)
class DustNest:
    """In the process at `place`, the `inner` rows are parts of the `outer`. Each has its factor to kg."""

    place: int
    outer: Mapping[int, float]
    inner: Mapping[int, float]
    doubt: Notice  # for when the parts are more than the whole

    def overflows(self, parts: Iterable[Part]) -> bool:
        """Whether they are, in any scenario."""
        own = [(row, amount) for place, row, amount in parts if place == self.place]
        outer = sum(amount * self.outer.get(row, 0.0) for row, amount in own)
        inner = sum(amount * self.inner.get(row, 0.0) for row, amount in own)
        return bool(np.any(np.abs(inner) > np.abs(outer) * ROUNDING))


@dataclass(frozen=True, kw_only=True)
class Score:
    """One impact category, worked out for the rows of one process or system."""

    name: str
    title: str
    unit: str
    method: str
    covers: Literal["gate to gate", "cradle to gate"]  # one process's own flows, or its suppliers' too
    choices: tuple[str, ...]
    weights: Mapping[int, float]  # by row, per that row's own unit
    # Only in a system, by node and row: the weight to add for a nested dust fraction, or for a location.
    nested: Mapping[tuple[int, int], float] = field(default_factory=dict)
    nests: tuple[DustNest, ...] = ()
    left_out: tuple[Notice, ...] = ()
    notices: tuple[Notice, ...] = ()  # those of `left_out` too

    def by_row(self, amounts: Sequence[Value], parts: Iterable[Part] = ()) -> dict[int, Any]:
        """What each row adds to the score. `parts` is needed only where `nested` has entries."""
        added = {row: amounts[row] * weight for row, weight in self.weights.items()}
        for place, row, amount in parts:
            if (place, row) in self.nested:
                added[row] = added[row] + amount * self.nested[place, row]
        return added

    @property
    def nested_rows(self) -> set[int]:
        of_dust = {row for nest in self.nests for row in (*nest.outer, *nest.inner)}
        return of_dust | {row for _, row in self.nested}

    @property
    def row(self) -> ScoreInfo:
        name = self.name
        return ScoreInfo(
            flow=name, id=name, category=None, kind="elementary", unit=self.unit, direction="output"
        )

    def total(self, amounts: Sequence[Value], parts: Iterable[Part] = ()) -> Any:
        return sum(self.by_row(amounts, parts).values(), 0.0)

    def doubts(self, parts: Sequence[Part]) -> list[Notice]:
        """The notices that depend on the amounts. One process alone is at place 0."""
        by_place: dict[int, list[Part]] = {}
        for part in parts:
            by_place.setdefault(part[0], []).append(part)
        return [nest.doubt for nest in self.nests if nest.overflows(by_place.get(nest.place, ()))]

    def details(self) -> dict[str, Any]:
        """Its entry under `impact_details` in JSON."""
        return {
            "name": self.name,
            "title": self.title,
            "method": self.method,
            "covers": self.covers,
            "choices": list(self.choices),
            "left_out": [str(notice) for notice in self.left_out],
        }
