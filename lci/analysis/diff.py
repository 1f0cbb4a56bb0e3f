"""What changed between two versions of a process. `effects` says what that does to each amount."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from lci.analysis.effects import (
    ChoiceEffects,
    Effect,
    are_close,
    choice_effects,
    converted_amount,
    effect_of,
    effects_data,
    flow_effects,
    paired_flows,
)
from lci.engine import (
    Calculator,
    Exchange,
    Result,
    SystemResult,
    calculate,
    with_scores,
)
from lci.formula import LCI, parse, to_text
from lci.model import Flow, Parameter, Process, process_data
from lci.numerals import exact, with_unit
from lci.phrases import count, fold, one_line

if TYPE_CHECKING:
    from lci.substances import ImpactChoice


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
            **effects_data(self.effects, self.impacts),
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
        effect_of(now.name, "impact", was.amount, now.amount, now.unit)
        for was, now in zip(old.impacts, new.impacts, strict=True)
    ]
    changes = (*_changes(old, new), *_suppliers(old, new))
    choices = choice_effects(old, new, [with_scores(calculator, impact) for calculator in ready])
    covers = new.impacts[0].score.covers if impacts else ""
    return Difference(changes, flow_effects(old, new), tuple(impacts), tuple(choices), covers)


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
        is_same = convert is not None and are_close(convert(old.values[was]), new.values[now])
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
        if row in old and (units[0] != units[1] or not are_close(old[row], new[row])):
            was, now = with_unit(exact(old[row]), units[0]), with_unit(exact(new[row]), units[1])
            is_same = convert is not None and are_close(convert(old[row]), new[row])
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


def _flows(old: Result, new: Result, before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    earlier, later = old.compiled.exchanges, new.compiled.exchanges
    changes: list[Change] = []
    in_tables: dict[Change, list[str]] = {}  # the rows that have each edit
    for was, now in paired_flows([e.info for e in earlier], [e.info for e in later]):
        one, other = None if was is None else earlier[was], None if now is None else later[now]
        if one and not other:
            changes.append(Change("flows", _label(one), None, _summary(one.flow), None))
        if other and not one:
            changes.append(Change("flows", _label(other), None, None, _summary(other.flow)))
        if not (one and other):
            continue
        amount = converted_amount(old.values[one.key], one.info, other.info)
        is_same = amount is not None and are_close(amount, new.values[other.key])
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
