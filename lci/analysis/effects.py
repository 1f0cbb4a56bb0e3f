"""What a new version of a process does to each amount, also at the other choices of its switches."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lci.engine import (
    Calculator,
    FlowAmount,
    FlowIndex,
    FlowInfo,
    Result,
)
from lci.errors import DataError
from lci.formula import Array, Value
from lci.phrases import fold

_SAME = 1e-12  # a workbook keeps 15 digits


@dataclass(frozen=True)
class Effect:
    """A flow's or a score's amounts, both in `unit`. `percent` is None where there is nothing to go by."""

    flow: str
    direction: str
    old: float | None
    new: float | None
    unit: str
    percent: float | None

    @property
    def is_change(self) -> bool:
        return self.percent != 0


def effects_data(effects: Sequence[Effect], impacts: Sequence[Effect]) -> dict[str, Any]:
    scores = [
        {"name": e.flow, "old": e.old, "new": e.new, "unit": e.unit, "percent": e.percent} for e in impacts
    ]
    return {"amounts": [dict(vars(effect)) for effect in effects]} | ({"impacts": scores} if scores else {})


@dataclass(frozen=True)
class ChoiceEffects:
    """The amounts and scores that change at one choice of a switch, with all else as it was compared."""

    switch: str
    choice: str
    effects: tuple[Effect, ...] = ()
    impacts: tuple[Effect, ...] = ()
    error: str | None = None  # why just one of the versions has no amounts there

    def to_dict(self) -> dict[str, Any]:
        data = {"switch": self.switch, "choice": self.choice, "error": self.error}
        return data | effects_data(self.effects, self.impacts)


def flow_effects(old: Result, new: Result) -> tuple[Effect, ...]:
    return tuple(effect_of(*row) for row in _side_by_side(old.flows, new.flows))


def are_close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_SAME)


def converted_amount(amount: float, source: FlowInfo, target: FlowInfo) -> float | None:
    try:
        return amount * source.scale_to(target)
    except DataError:
        return None


def _percent(old: float | None, new: float) -> float | None:
    if old is not None and are_close(old, new):
        return 0.0
    if old and math.isfinite(percent := (new - old) / abs(old) * 100):
        return percent
    return None


def _substance(flow: FlowInfo) -> str | None:
    """What tells CO from Co, which a comparison of names does not."""
    return flow.match.substance.name if flow.match and flow.match.substance else None


def paired_flows(old: Sequence[FlowInfo], new: Sequence[FlowInfo]) -> list[tuple[int | None, int | None]]:
    """Rows of the same flow: by identity, then by name, so that a new id or folder shows as an edit."""
    partner: dict[int, int] = {}
    for key in (
        lambda f: f.is_reference or (f.key, f.avoided),
        lambda f: (fold(f.with_folder), _substance(f)),
        lambda f: (fold(f.name), _substance(f)),
        lambda f: f.name,
    ):
        taken = set(partner.values())
        free: dict[object, list[int]] = {}
        for row, flow in enumerate(old):
            if row not in taken:
                free.setdefault((key(flow), flow.direction), []).append(row)
        for row, flow in enumerate(new):
            if row not in partner and (rows := free.get((key(flow), flow.direction))):
                partner[row] = rows.pop(0)
    taken = set(partner.values())
    return [
        *((partner.get(row), row) for row in range(len(new))),
        *((r, None) for r in range(len(old)) if r not in taken),
    ]


def _summed(flows: Sequence[FlowAmount]) -> list[FlowAmount]:
    """One row a flow and side, so that the order of repeats does not matter."""
    rows: dict[Hashable, FlowAmount] = {}
    for place, flow in enumerate(flows):
        key = (flow.key, flow.direction, flow.avoided)
        if (first := rows.get(key)) is None:
            rows[key] = flow
        elif (amount := converted_amount(flow.amount, flow, first)) is not None:
            rows[key] = replace(first, amount=first.amount + amount)
        else:
            rows[place] = flow  # in another kind of unit
    return list(rows.values())


def _labels(flows: Sequence[FlowInfo]) -> list[str]:
    return [
        f"{label} (avoided)" if flow.avoided and "(avoided)" not in label else label
        for flow, label in zip(flows, FlowIndex(flows).labels, strict=True)
    ]


def effect_of(flow: str, direction: str, old: float | None, new: float | None, unit: str) -> Effect:
    return Effect(flow, direction, old, new, unit, None if new is None else _percent(old, new))


def _side_by_side(
    old: Sequence[FlowAmount], new: Sequence[FlowAmount]
) -> Iterator[tuple[str, str, Any, Any, str]]:
    """Each flow's label, side, old and new amount, and unit. The amounts may be arrays."""
    earlier, later = _summed(old), _summed(new)
    old_labels, new_labels = _labels(earlier), _labels(later)
    for was, now in paired_flows(earlier, later):
        before = None
        if was is not None and now is not None and earlier[was].avoided == later[now].avoided:
            before = converted_amount(earlier[was].amount, earlier[was], later[now])
        if was is not None and before is None:
            yield old_labels[was], earlier[was].direction, earlier[was].amount, None, earlier[was].unit
        if now is not None:
            yield new_labels[now], later[now].direction, before, later[now].amount, later[now].unit


class _AtChoices:
    """One version's flows and scores, each with an array of its amounts at these numbers of a switch."""

    def __init__(self, result: Result, ready: Calculator, switch: str, numbers: Sequence[float]) -> None:
        self.result, self.switch, self.numbers = result, switch, np.array(numbers, float)
        self.errors: dict[int, str] = {}  # by the choice's place
        amounts: Any = np.zeros((len(ready.flows), len(numbers)))
        self._fill(ready, amounts, 0, len(numbers))
        self.flows = [replace(flow, amount=row) for flow, row in zip(result.flows, amounts, strict=False)]
        self.scores = amounts[len(self.flows) :]

    def _fill(self, ready: Calculator, amounts: Array, start: int, stop: int) -> None:
        """A choice that cannot be calculated is found by halving, and does not hold up the others."""
        numbers: Value = self.numbers[start:stop] if stop - start > 1 else float(self.numbers[start])
        try:
            for row, amount in enumerate(ready.amounts({**self.result.overrides, self.switch: numbers})):
                amounts[row, start:stop] = amount + 0.0
        except DataError as error:
            if stop - start == 1:
                self.errors[start] = error.problems[0].message
            else:
                self._fill(ready, amounts, start, middle := (start + stop) // 2)
                self._fill(ready, amounts, middle, stop)


def choice_effects(old: Result, new: Result, ready: Sequence[Calculator]) -> Iterator[ChoiceEffects]:
    """One switch at a time, at each choice that both versions have and that was not compared already."""
    for now, variable in new.compiled.variables.items():
        was = old.compiled.parameter_name(now) if variable.step.choices else None
        if was is None or was not in old.compiled.variables:
            continue
        earlier = {fold(choice): number for choice, number in old.compiled.steps[was].choices.items()}
        numbers = {
            choice: (earlier[fold(choice)], number)
            for choice, number in variable.step.choices.items()
            if fold(choice) in earlier
            and (earlier[fold(choice)], number) != (old.values[was], new.values[now])
        }
        if not numbers:
            continue
        before = _AtChoices(old, ready[0], was, [number for number, _ in numbers.values()])
        after = _AtChoices(new, ready[1], now, [number for _, number in numbers.values()])
        flows = list(_side_by_side(before.flows, after.flows))
        scores = [
            (score.name, "impact", one, other, score.unit)
            for score, one, other in zip(new.impacts, before.scores, after.scores, strict=True)
        ]
        for place, choice in enumerate(numbers):
            faults = {"old": before.errors.get(place), "new": after.errors.get(place)}
            errors = [
                f"the {side} version cannot be calculated: {why}" for side, why in faults.items() if why
            ]
            if len(errors) == 1:
                yield ChoiceEffects(now, choice, error=errors[0])
            elif not errors and any(changed := (_changed(flows, place), _changed(scores, place))):
                yield ChoiceEffects(now, choice, *changed)


def _changed(rows: Sequence[tuple[str, str, Any, Any, str]], place: int) -> tuple[Effect, ...]:
    def at(amounts: Array | None) -> float | None:
        return None if amounts is None else float(amounts[place])

    effects = (effect_of(flow, side, at(old), at(new), unit) for flow, side, old, new, unit in rows)
    return tuple(effect for effect in effects if effect.is_change)
