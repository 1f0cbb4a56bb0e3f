"""What changed between two versions of a process, and what that does to each amount."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from lci.engine import (
    Calculator,
    Exchange,
    FlowAmount,
    FlowIndex,
    FlowInfo,
    Result,
    SystemResult,
    calculate,
    with_scores,
)
from lci.errors import DataError
from lci.formula import LCI, Array, Value, parse, to_text
from lci.model import Flow, Parameter, Process, process_data
from lci.numerals import exact, with_unit
from lci.phrases import count, fold, one_line

if TYPE_CHECKING:
    from lci.substances import ImpactChoice

_SAME = 1e-12  # a workbook keeps 15 digits

Section = Literal["parameters", "flows", "text", "suppliers"]


@dataclass(frozen=True)
class Change:
    """One edit. `old` is None for something added, and `new` for something removed."""

    section: Section
    name: str
    field: str | None
    old: str | None
    new: str | None
    same_amount: bool = False  # the number differs only because its unit does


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


def _effects_data(effects: Sequence[Effect], impacts: Sequence[Effect]) -> dict[str, Any]:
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
        return data | _effects_data(self.effects, self.impacts)


@dataclass(frozen=True)
class Difference:
    changes: tuple[Change, ...]
    effects: tuple[Effect, ...]  # for every flow, changed or not
    impacts: tuple[Effect, ...] = ()
    choices: tuple[ChoiceEffects, ...] = ()  # other than those in force
    covers: str = ""  # what its scores do

    def __bool__(self) -> bool:
        return bool(self.changes) or self.moves_amounts

    @property
    def moves_amounts(self) -> bool:
        return bool(self.choices) or any(effect.is_change for effect in self.effects)

    def to_dict(self) -> dict[str, Any]:
        return {
            "changes": list(map(asdict, self.changes)),
            **_effects_data(self.effects, self.impacts),
            "choices": [choice.to_dict() for choice in self.choices],
        }


@dataclass(frozen=True)
class _Version:
    """A parameter or flow in one version, as the model has it and as plain data."""

    declared: Parameter | Flow
    data: dict[str, Any]


def compare(old: Result, new: Result, ready: Sequence[Calculator], impact: ImpactChoice = None) -> Difference:
    """The edits from one result's process to the other's, and their effects.

    `ready` holds the two processes or systems that gave the results. Both are scored by `impact`.
    """
    impacts = [
        _effect(now.name, "impact", was.amount, now.amount, now.unit)
        for was, now in zip(old.impacts, new.impacts, strict=True)
    ]
    changes = (*_changes(old, new), *_suppliers(old, new))
    choices = _choices(old, new, [with_scores(calculator, impact) for calculator in ready])
    covers = new.impacts[0].score.covers if impacts else ""
    return Difference(changes, flow_effects(old, new), tuple(impacts), tuple(choices), covers)


def flow_effects(old: Result, new: Result) -> tuple[Effect, ...]:
    return tuple(_effect(*row) for row in _side_by_side(old.flows, new.flows))


def _suppliers(old: Result, new: Result) -> Iterator[Change]:
    """The suppliers that a system lost or gained, and the edits to those that it kept."""
    if not (isinstance(old, SystemResult) and isinstance(new, SystemResult)):
        return
    earlier, later = (
        {member.handle: member for member in list(result.chains[0].wirings)[1:]} for result in (old, new)
    )
    for handle in earlier | later:
        was, now = earlier.get(handle), later.get(handle)
        if was is None or now is None:
            yield Change("suppliers", handle, None, was.name if was else None, now.name if now else None)
        elif not (was.package and was.source == now.source) and dict(was.load()) != dict(now.load()):
            for change in _changes(calculate(was.compiled), calculate(now.compiled)):
                yield replace(change, section="suppliers", name=f"{handle}, {change.name}")


def _changes(old: Result, new: Result) -> list[Change]:
    before, after = process_data(old.process), process_data(new.process)
    changes = [*_parameters(old, new, before, after), *_flows(old, new, before, after)]
    for data in (before, after):
        for key in ("parameters", "reference", "inputs", "outputs"):
            data.pop(key, None)
    return changes + [Change("text", key, None, one, other) for key, one, other in _edits(before, after)]


def _flatten(data: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(data, dict):
        for key, value in data.items():
            yield from _flatten(value, f"{prefix}.{key}" if prefix else key)
        if prefix and not data:
            yield prefix, "(empty)"
    elif isinstance(data, list) and any(isinstance(item, dict) or len(str(item)) > 40 for item in data):
        for number, item in enumerate(data, 1):
            yield from _flatten(item, f"{prefix}.{number}")
    elif isinstance(data, list):
        yield prefix, ", ".join(text for item in data for _, text in _flatten(item))
    elif isinstance(data, float):
        yield prefix, exact(float(f"{data:.15g}"))
    else:
        yield prefix, str(data).lower() if isinstance(data, bool) else one_line(str(data))


def _edits(old: Any, new: Any) -> Iterator[tuple[str, str | None, str | None]]:
    before, after = dict(_flatten(old)), dict(_flatten(new))
    for key in before | after:
        one, other = before.get(key), after.get(key)
        if one != other and not (key == "formula" and one and other and _tidy(one) == _tidy(other)):
            yield key, one, other


def _tidy(formula: str) -> str:
    return to_text(parse(formula), LCI).lower()


def _summary(declared: Parameter | Flow) -> str:
    if isinstance(declared, Parameter) and declared.lookup:
        unit = f" [{declared.unit}]" if declared.unit else ""
        return f"a column of the table {declared.lookup.switch}{unit}"
    number = declared.amount if isinstance(declared, Flow) else declared.default
    if number is not None:
        return f"{exact(number)} {declared.unit or ''}".strip()
    return f"{declared.formula} [{declared.unit}]" if declared.unit else str(declared.formula)


def _number(declared: Parameter | Flow) -> float | None:
    """The plain number that was typed or measured; None for a formula, a switch or a column."""
    if isinstance(declared, Flow):
        return declared.amount
    return None if declared.choices else declared.default


def _entry(
    section: Section, name: str, old: _Version, new: _Version, *, same_amount: bool
) -> Iterator[Change]:
    """The edits to one parameter or flow. A number and its unit count as one field."""
    was, now = old.declared, new.declared
    edits = {key: (one, other) for key, one, other in _edits(old.data, new.data)}
    field = "amount" if section == "flows" else "value"
    are_numbers = _number(was) is not None and _number(now) is not None
    if are_numbers and (field in edits or "unit" in edits):
        yield Change(section, name, field, _summary(was), _summary(now), "unit" in edits and same_amount)
        edits = {key: edit for key, edit in edits.items() if key not in (field, "unit")}
    if are_numbers and same_amount and _number(was) != _number(now):
        for key in (
            "min",
            "max",
            "low",
            "high",
            "uncertainty",
        ):  # the same numbers mean something else in the new unit
            kept = getattr(was, key, None)
            if kept and kept == getattr(now, key):
                text = exact(kept) if isinstance(kept, float) else str(kept)
                yield Change(section, name, key, with_unit(text, was.unit), with_unit(text, now.unit))
    for key, (one, other) in edits.items():
        yield Change(section, name, key, one, other, key == "unit" and same_amount)


def _parameters(old: Result, new: Result, before: dict[str, Any], after: dict[str, Any]) -> Iterator[Change]:
    earlier, later = ({fold(name): name for name in result.process.parameters} for result in (old, new))
    for key in earlier | later:
        was, now = earlier.get(key, ""), later.get(key, "")
        one, other = _parameter(old.process, before, was), _parameter(new.process, after, now)
        if one is None or other is None:
            removed, added = (_summary(version.declared) if version else None for version in (one, other))
            yield Change("parameters", now or was, None, removed, added)
            continue
        convert = _conversion(old, new, one.declared.unit, other.declared.unit)
        cells = _column(old.process, was), _column(new.process, now)
        if all(cells):
            one.data.pop("unit", None)  # each row shows it
            other.data.pop("unit", None)
            yield from _cells(now, *cells, units=(one.declared.unit, other.declared.unit), convert=convert)
        is_same = convert is not None and _close(convert(old.values[was]), new.values[now])
        yield from _entry("parameters", now, one, other, same_amount=is_same)
        if _columns_of(old.process, was) and _columns_of(new.process, now):
            yield from _rows(old.process, new.process, was, now)
        if is_same and old.values[was] != new.values[now]:
            yield from _stale_scenarios(old, new, was, now)


def _parameter(process: Process, data: dict[str, Any], name: str) -> _Version | None:
    """A parameter, without what `_rows` and `_cells` compare by the names of a table's rows."""
    if name not in process.parameters:
        return None
    declared, own = process.parameters[name], dict(data["parameters"][name])
    if declared.lookup:
        own["table"] = own.pop("lookup")["switch"]
    if _columns_of(process, name):
        del own["choices"]
    return _Version(declared, own)


def _conversion(
    old: Result, new: Result, was: str | None, now: str | None
) -> Callable[[float], float] | None:
    """From a parameter's old unit to its new one, if that has changed to another of its kind."""
    if was == now or not (old.process.check_units and new.process.check_units):
        return None
    source, target = old.compiled.units.parse(was), new.compiled.units.parse(now)
    return source.to(target) if source.fits(target) and source.is_difference == target.is_difference else None


def _columns_of(process: Process, switch: str) -> list[str]:
    if not process.parameters[switch].choices:
        return []
    return [
        name for name, p in process.parameters.items() if p.lookup and fold(p.lookup.switch) == fold(switch)
    ]


def _column(process: Process, name: str) -> dict[str, float]:
    """A column's numbers by the name of their row; none for any other parameter."""
    if (lookup := process.parameters[name].lookup) is None:
        return {}
    switch = next(p for own, p in process.parameters.items() if fold(own) == fold(lookup.switch))
    return {choice: lookup.values[int(number) - 1] for choice, number in switch.choices.items()}


def _cells(
    name: str,
    old: dict[str, float],
    new: dict[str, float],
    *,
    units: tuple[str | None, str | None],
    convert: Callable[[float], float] | None,
) -> Iterator[Change]:
    """The changed cells of a column, in the rows that both versions have."""
    for row in new:
        if row in old and (units[0] != units[1] or not _close(old[row], new[row])):
            was, now = with_unit(exact(old[row]), units[0]), with_unit(exact(new[row]), units[1])
            is_same = convert is not None and _close(convert(old[row]), new[row])
            yield Change("parameters", name, f"row {row}", was, now, is_same)


def _rows(old: Process, new: Process, was: str, now: str) -> Iterator[Change]:
    """The rows that a switch table lost or gained, and the first whose number changed."""

    def text(process: Process, row: str) -> str:
        cells = columns[process is new].items()
        return ", ".join(f"{n} = {with_unit(exact(c[row]), process.parameters[n].unit)}" for n, c in cells)

    columns = [{n: _column(p, n) for n in _columns_of(p, switch)} for p, switch in ((old, was), (new, now))]
    earlier, later = old.parameters[was].choices, new.parameters[now].choices
    for row in {**earlier, **later}:
        if row not in later:
            yield Change("parameters", now, f"row {row}", text(old, row), None)
        elif row not in earlier:
            yield Change("parameters", now, f"row {row}", None, text(new, row))
    if moved := next((row for row in later if earlier.get(row, later[row]) != later[row]), None):
        yield Change("parameters", now, f"number of row {moved}", exact(earlier[moved]), exact(later[moved]))


def _stale_scenarios(old: Result, new: Result, was: str, now: str) -> Iterator[Change]:
    """Bare numbers in scenarios that stayed while their parameter's unit changed."""
    for title in (title for title in new.process.scenarios if title in old.process.scenarios):
        value = old.compiled.settings(scenario=title).get(was)
        if value and value == new.compiled.settings(scenario=title).get(now):
            shown = old.compiled.steps[was].show(value), new.compiled.steps[now].show(value)
            yield Change("parameters", now, f"scenario {title}", *shown)


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_SAME)


def _converted(amount: float, source: FlowInfo, target: FlowInfo) -> float | None:
    try:
        return amount * source.scale_to(target)
    except DataError:
        return None


def _percent(old: float | None, new: float) -> float | None:
    if old is not None and _close(old, new):
        return 0.0
    if old and math.isfinite(percent := (new - old) / abs(old) * 100):
        return percent
    return None


def _substance(flow: FlowInfo) -> str | None:
    """What tells CO from Co, which a comparison of names does not."""
    return flow.match.substance.name if flow.match and flow.match.substance else None


def _pairs(old: Sequence[FlowInfo], new: Sequence[FlowInfo]) -> list[tuple[int | None, int | None]]:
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


def _flows(old: Result, new: Result, before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    earlier, later = old.compiled.exchanges, new.compiled.exchanges
    changes: list[Change] = []
    in_tables: dict[Change, list[str]] = {}  # the rows that have each edit
    for was, now in _pairs([e.info for e in earlier], [e.info for e in later]):
        one, other = None if was is None else earlier[was], None if now is None else later[now]
        if one and not other:
            changes.append(Change("flows", _label(one), None, _summary(one.flow), None))
        if other and not one:
            changes.append(Change("flows", _label(other), None, None, _summary(other.flow)))
        if not (one and other):
            continue
        amount = _converted(old.values[one.key], one.info, other.info)
        is_same = amount is not None and _close(amount, new.values[other.key])
        as_rows = _is_row(one.flow) and _is_row(other.flow)
        versions = _flow(one, before, as_row=as_rows), _flow(other, after, as_row=as_rows)
        for change in _entry("flows", _label(other), *versions, same_amount=is_same):
            if as_rows:
                in_tables.setdefault(replace(change, name=""), []).append(change.name)
            else:
                changes.append(change)
    for change, (first, *others) in in_tables.items():
        name = f"{first} and {count(len(others), 'more row')}" if others else first
        changes.append(replace(change, name=name))
    return changes


def _label(exchange: Exchange) -> str:
    return f"{'reference' if exchange.info.is_reference else exchange.info.direction} {exchange.info.flow}"


def _is_row(flow: Flow) -> bool:
    return flow.row is not None and flow.formula == flow.row.text()


def _flow(exchange: Exchange, data: Any, *, as_row: bool) -> _Version:
    """A flow with its own formula or, `as_row`, with its table's formula and a field for each column."""
    for step in exchange.path:
        data = data[step]
    own = {key: value for key, value in data.items() if key != "row"}
    if as_row and (row := exchange.flow.row):
        own["formula"] = row.formula
        own |= {f"column {name}": with_unit(exact(n.value), n.unit) for name, n in row.values.items()}
    return _Version(exchange.flow, own)


def _summed(flows: Sequence[FlowAmount]) -> list[FlowAmount]:
    """One row a flow and side, so that the order of repeats does not matter."""
    rows: dict[Hashable, FlowAmount] = {}
    for place, flow in enumerate(flows):
        key = (flow.key, flow.direction, flow.avoided)
        if (first := rows.get(key)) is None:
            rows[key] = flow
        elif (amount := _converted(flow.amount, flow, first)) is not None:
            rows[key] = replace(first, amount=first.amount + amount)
        else:
            rows[place] = flow  # in another kind of unit
    return list(rows.values())


def _labels(flows: Sequence[FlowInfo]) -> list[str]:
    return [
        f"{label} (avoided)" if flow.avoided and "(avoided)" not in label else label
        for flow, label in zip(flows, FlowIndex(flows).labels, strict=True)
    ]


def _effect(flow: str, direction: str, old: float | None, new: float | None, unit: str) -> Effect:
    return Effect(flow, direction, old, new, unit, None if new is None else _percent(old, new))


def _side_by_side(
    old: Sequence[FlowAmount], new: Sequence[FlowAmount]
) -> Iterator[tuple[str, str, Any, Any, str]]:
    """Each flow's label, side, old and new amount, and unit. The amounts may be arrays."""
    earlier, later = _summed(old), _summed(new)
    old_labels, new_labels = _labels(earlier), _labels(later)
    for was, now in _pairs(earlier, later):
        before = None
        if was is not None and now is not None and earlier[was].avoided == later[now].avoided:
            before = _converted(earlier[was].amount, earlier[was], later[now])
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


def _choices(old: Result, new: Result, ready: Sequence[Calculator]) -> Iterator[ChoiceEffects]:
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

    effects = (_effect(flow, side, at(old), at(new), unit) for flow, side, old, new, unit in rows)
    return tuple(effect for effect in effects if effect.is_change)
