"""Model to process file, laid out as a person would write it."""

from __future__ import annotations

import datetime
import re
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

import yaml
from pydantic import BaseModel

from lci.errors import DataError
from lci.model.documentation import Actor, Source
from lci.model.flow_tables import flow_tables
from lci.model.numbers import Published
from lci.model.parameters import Parameter, choice_name
from lci.model.process import FORMAT, Process
from lci.model.reader import process_from_data
from lci.model.switch_tables import switch_rows
from lci.model.table_text import table_text
from lci.numerals import exact, is_number

_WIDTH = 110
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_TAG = "tag:yaml.org,2002:"
_RESOLVER = yaml.resolver.Resolver()
_MAPPING_STARTS = {flow: yaml.MappingStartEvent(None, None, True, flow_style=flow) for flow in (False, True)}
_MAPPING_END = yaml.MappingEndEvent()
SHORT_FORMS: dict[type, str] = {Published: "value", Actor: "name", Source: "text"}
_NUMERIC_TEXT = ("published", "value", "tolerance", "year", "formula")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_HARD_SPACE = re.compile("[\u00a0\u2007\u202f\u2028\u2029]")
_NEEDS_ESCAPES = re.compile(f"{_HARD_SPACE.pattern}|^[“„”«‘’]")


def process_data(process: Process) -> dict[str, Any]:
    """A process as plain data that JSON can hold, without defaults. `process_from_data` reads it back."""
    return {"format": FORMAT, **_plain(process)}


def process_text(process: Process) -> str:
    """The text of a process file that reads back as `process`."""
    entries = _file_data(process).items()
    return "".join("\n" * isinstance(value, dict | list) + entry_text(key, value) for key, value in entries)


def entry_text(key: str, value: Any, depth: int = 0, *, on_one_line: bool = False) -> str:
    """One key with its value, as it is written at this depth of a file."""
    events: list[yaml.Event] = [yaml.StreamStartEvent(), yaml.DocumentStartEvent()]
    _add_mapping(events, {key: value}, depth, on_one_line=on_one_line)
    events += [yaml.DocumentEndEvent(), yaml.StreamEndEvent()]
    text = yaml.emit(events, Dumper=_DUMPER, allow_unicode=True, width=_WIDTH + 10)
    # The reader takes hard spaces for ordinary ones, so those that are meant go in as escapes.
    return _HARD_SPACE.sub(lambda space: f"\\u{ord(space[0]):04X}", text)


def _file_data(process: Process) -> dict[str, Any]:
    """The data with each table folded up again, unless its text would not read back the same."""
    data = process_data(process)
    has_lookups = any(parameter.lookup for parameter in process.parameters.values())
    if has_lookups or any(flow.row for flow in (*process.inputs, *process.outputs)):
        folded = _with_tables(process)
        with suppress(DataError):
            if process_data(process_from_data(folded)) == data:
                return folded
    return data


def _with_tables(process: Process) -> dict[str, Any]:
    data = process_data(process)
    for name, switch in process.parameters.items():
        if switch.choices and (rows := switch_rows(process.parameters, name)):
            _fold_switch(data["parameters"], name, table_text(rows))
    for side, flows in (("inputs", process.inputs), ("outputs", process.outputs)):
        for table in reversed(list(flow_tables(flows))):
            own = ("flow", "formula", "row", *table.row_keys)
            common = {key: value for key, value in data[side][table.start].items() if key not in own}
            entry = {"table": table_text(table.rows()), "formula": table.formula, **common}
            data[side][table.start : table.start + len(table.flows)] = [entry]
    return data


def _fold_switch(parameters: dict[str, Any], name: str, text: str) -> None:
    """A column keeps an entry of its own only if it says more than the table and the switch do."""
    switch = {key: value for key, value in parameters[name].items() if key not in ("choices", "notes")}
    parameters[name] = {**switch, "table": text}
    inherited = {key: switch.get(key) for key in ("source", "shared")}
    for key, column in list(parameters.items()):
        if column.get("lookup", {}).get("switch") == name:
            rest = {k: v for k, v in column.items() if k not in ("lookup", "unit") and inherited.get(k) != v}
            if rest:
                parameters[key] = rest
            else:
                del parameters[key]


def _plain(value: Any) -> Any:
    if isinstance(value, str | float):
        return value
    if isinstance(value, BaseModel):
        defaults = _defaults(type(value))
        data = {key: _plain(item) for key, item in vars(value).items() if item != defaults[key]}
        if isinstance(value, Parameter) and value.choices:
            data["value"] = choice_name(value.choices, value.value)
        short = SHORT_FORMS.get(type(value), "")
        return data[short] if list(data) == [short] else data
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return ["n.a." if item is None else _plain(item) for item in value]
    return value.isoformat() if isinstance(value, datetime.date) else value


@cache
def _defaults(model: type[BaseModel]) -> dict[str, Any]:
    return {key: field.get_default(call_default_factory=True) for key, field in model.model_fields.items()}


def _add_mapping(events: list[yaml.Event], data: dict[str, Any], depth: int, *, on_one_line: bool) -> None:
    events.append(_MAPPING_STARTS[on_one_line])
    for key, value in data.items():
        events.append(_scalar(key, False))
        if isinstance(value, str):
            events.append(_scalar(value, key in _NUMERIC_TEXT))
        else:
            _add_value(events, value, key, depth + 1)
    events.append(_MAPPING_END)


def _add_value(events: list[yaml.Event], value: Any, key: str, depth: int) -> None:
    if key == "source" and isinstance(value, list) and len(value) == 1:
        value = value[0]
    if not isinstance(value, (dict, list)):
        events.append(_scalar(value, key in _NUMERIC_TEXT))
        return
    on_one_line = (depth > 1 or key == "reference") and len(text := str(value)) < _WIDTH and "\\n" not in text
    if isinstance(value, dict):
        _add_mapping(events, value, depth, on_one_line=on_one_line)
        return
    events.append(yaml.SequenceStartEvent(None, None, True, flow_style=on_one_line))
    for item in value:
        _add_value(events, item, "", depth + 1)
    events.append(yaml.SequenceEndEvent())


@lru_cache(maxsize=2**15, typed=True)  # keys, units and names recur all through a database
def _scalar(value: object, bare_number: bool) -> yaml.ScalarEvent:
    """Unquoted wherever YAML would read it back as what it is."""
    if isinstance(value, str) and not (bare_number and is_number(value)) and not _DATE.fullmatch(value):
        style = '"' if _NEEDS_ESCAPES.search(value) else "|" if "\n" in value else None
        tag = _RESOLVER.resolve(yaml.ScalarNode, value, (True, False))
        return yaml.ScalarEvent(None, None, (tag == f"{_TAG}str", True), value, style=style)
    text = exact(value) if isinstance(value, float) else str(value)
    return yaml.ScalarEvent(None, None, (True, False), text.lower() if isinstance(value, bool) else text)
