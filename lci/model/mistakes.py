"""Pydantic's findings, in words for someone who edits a process file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from lci.errors import LciError, Problem
from lci.model.flows import Flow
from lci.model.location import KeyPath
from lci.model.parameters import Parameter
from lci.model.process import Process
from lci.phrases import did_you_mean, nearest, quoted, suggest

FILE_ONLY_KEYS = ("include", "table")  # short forms, which no model has
_SPELT_OUT_KEYS = ("lookup", "row")  # what lci makes of a table, and nobody writes

_EXAMPLES = {
    "name": "name: Hay mowing",
    "reference": "reference: {flow: Hay, amount: 1, unit: kg}",
    "flow": "flow: Diesel",
    "unit": "unit: kg",
    "parameters": "speed: {value: 5, unit: mph}",
    "scenarios": "drought: {yield: 1500}",
    "inputs": "- {flow: Diesel, kind: product, amount: 1, unit: kg}",
    "outputs": "- {flow: Dust, kind: elementary, amount: 1, unit: kg}",
}


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)


def keys_at(path: KeyPath) -> list[str]:
    """The keys that the part at `path` may have."""
    model: type[BaseModel] = Process
    steps = iter(path)
    for step in steps:
        if isinstance(step, str) and step in model.model_fields:
            field = model.model_fields[step]
            model = next(_models(field.annotation), model)
            if isinstance(field.default, dict):
                next(steps, None)  # a name that the user chose
    file_only = {Process: ["include"], Parameter: ["table"], Flow: ["table"]}.get(model, [])
    return [*(key for key in model.model_fields if key not in _SPELT_OUT_KEYS), *file_only]


def subject(path: KeyPath, data: Any) -> str:
    """The part at `path`, as its author would call it: `parameter 'speed', unit`."""
    head, rest = "", path
    if len(path) > 1 and path[0] in ("parameters", "scenarios", "sources"):
        head, rest = f"{str(path[0])[:-1]} {quoted(path[1])}", path[2:]
    elif len(path) > 1 and path[0] in ("inputs", "outputs") and isinstance(path[1], int):
        item = data[path[0]][path[1]]
        name = item.get("flow") if isinstance(item, dict) else None
        head, rest = f"{str(path[0])[:-1]} {quoted(name) if isinstance(name, str) else path[1] + 1}", path[2:]
    keys = [step for step in rest if isinstance(step, str) and step != "[key]"]
    return ", ".join([head, *keys] if head else keys)


def describe(error: ErrorDetails, data: Any) -> Problem:
    """One of pydantic's errors in lci's words."""
    path, kind, given = error["loc"], error["type"], error["input"]
    shown = {dict: "keys and values", list: "a list", type(None): "nothing"}.get(type(given)) or quoted(given)
    example = f", as in {_EXAMPLES[str(path[0])]}" if path and path[0] in _EXAMPLES and len(path) < 3 else ""
    if kind == "extra_forbidden":
        key, path = str(path[-1]), path[:-1]
        message = f"unknown key {quoted(key)}.{suggest(key, keys_at(path), 'keys here')}"
    elif kind == "missing":
        key, path = str(path[-1]), path[:-1]
        message = f"'{key}' is missing. Add it{f', as in {_EXAMPLES[key]}' if key in _EXAMPLES else ''}."
    elif kind == "value_error":
        message = str(cause := error["ctx"]["error"])
        if isinstance(cause, LciError) and len(cause.problems) == 1:
            return _about(cause.problems[0], subject(path, data))
    elif kind == "literal_error":
        options = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        message = f"found {shown}. Write {error['ctx']['expected']}."
        message += did_you_mean(nearest(given, options)) if isinstance(given, str) else ""
    elif kind in ("model_type", "dict_type"):
        message = f"found {shown} where keys and values belong. Write key: value{example}."
    elif kind == "tuple_type":
        message = f"found {shown} where a list belongs. Start each item with a dash{example}."
    elif kind == "string_type":
        advice = "Write it, or remove the line." if given is None else "Put quotes around it."
        message = f"found {shown} where text belongs. {advice}"
    else:
        wanted = {"bool": "true or false", "int": "a whole number", "float": "a number", "date": "a date"}
        message = f"found {shown}. Write {wanted.get(kind.partition('_')[0], 'a valid value')}."
    return _about(Problem(message), subject(path, data))


def _about(problem: Problem, part: str) -> Problem:
    return problem.about(part) if part else problem
