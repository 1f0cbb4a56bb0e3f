"""A process as nested dictionaries, in which a part keeps its keys when others are added or removed.

A list's items are keyed by their content, and flows by their name. A switch has its `table` by row name, and
a flow of a table has its `row`. Both hold cells such as `{"value": 4400, "unit": "kg/acre"}` by column.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from lci.drafts.scaling import tidy_number
from lci.engine import CompiledProcess, compile_process
from lci.errors import LciError
from lci.model import Process, choice_name
from lci.model.system import SystemBlock
from lci.numerals import exact, with_unit
from lci.plain_data import Data, filled

ITEM = "\n"  # starts the key of a list's item, as no name can
QUANTITY = ("value", "amount", "formula", "measured", "unit")  # which mean something only together


def normal_form(process: Process) -> Data:
    compiled, data = compile_process(process), process.model_dump(mode="json")
    for name, parameter in process.parameters.items():
        entry = data["parameters"][name]
        if parameter.choices:
            entry["value"] = choice_name(parameter.choices, parameter.value)
        if entry.pop("lookup") and (lookup := parameter.lookup):
            key = compiled.variable(lookup.switch).key
            switch, holder = process.parameters[key], data["parameters"][key]
            holder.update(choices={}, notes={})
            for choice, value in zip(switch.choices, lookup.values, strict=False):
                row = holder.setdefault("table", {}).setdefault(choice, {"note": switch.notes.get(choice)})
                row[name] = {"value": value, "unit": parameter.unit}
            if parameter.source == switch.source:  # which the column then follows
                entry["source"] = []
    for path, _, flow in process.flows():
        if len(path) == 2 and flow.row and flow.formula == flow.row.text():
            entry = data[str(path[0])][path[1]]
            entry.update(formula=flow.row.formula, row=entry["row"]["values"])
    for title, values in process.scenarios.items():
        data["scenarios"][title] = dict(_setting(compiled, *setting) for setting in values.items())
    block = (process.system or SystemBlock()).model_dump(mode="json")
    data["system"] = _keyed(block) | {"libraries": block["libraries"]}  # one value, as their order counts
    return {key: part if key == "system" else _keyed(part) for key, part in data.items()}


def _setting(compiled: CompiledProcess, name: str, text: str) -> tuple[str, str]:
    """A scenario's value as the name of a choice, or as a number with its parameter's unit."""
    with suppress(LciError):
        variable = compiled.variable(name)
        value, step = variable.read(text), variable.step
        unit = step.unit if compiled.process.check_units else None
        return variable.key, choice_name(step.choices, value) or with_unit(exact(tidy_number(value)), unit)
    return name, text


def _keyed(part: Any) -> Any:
    if isinstance(part, dict):
        return {key: _keyed(value) for key, value in part.items()}
    if not (isinstance(part, list) and all(isinstance(item, str | dict) for item in part)):
        return part  # scores and replicates count as one value
    names = [_flow_name(item) for item in part]
    repeats, items = Counter(names), {}
    for name, item in zip(names, part, strict=True):
        key = ITEM + (name if name and repeats[name] == 1 else f"{ITEM}{json.dumps(item)}")
        while key in items:
            key += " "
        items[key] = _keyed(item)
    return items


def _flow_name(item: Any) -> str | None:
    if not (isinstance(item, dict) and "flow" in item):
        return None
    return f"{item['flow']} [{item['category']}]" if item["category"] else str(item["flow"])


def is_list(part: Data) -> bool:
    return any(key.startswith(ITEM) for key in part)


def plain(part: Any) -> Any:
    """A part as a process file has it: with lists, and without keys that say nothing."""
    if isinstance(part, list):
        return ["n.a." if item is None else item for item in part]
    if not isinstance(part, dict):
        return part
    values = {key: plain(value) for key, value in part.items()}
    return list(values.values()) if is_list(part) else filled(values)


def in_order(own: Iterable[Any], others: Iterable[Any]) -> list[Any]:
    """The `own` keys, and each further one of the `others` before the key that follows it there."""
    keys, waiting = {key: [key] for key in own}, list[Any]()
    for key in others:
        if key in keys:
            keys[key], waiting = [*waiting, key], []
        else:
            waiting.append(key)
    return [key for group in (*keys.values(), waiting) for key in group]
