"""The keys of a process file that have no cell of their own, as rows of the Details sheet.

So the workbook can say whatever the file can, also when the model gains a key.
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from lci.datasheet import columns, fields
from lci.model import KeyPath, Process
from lci.numerals import exact

PROCESS, PARAMETER = "process", "parameter"

# Keys for programs, which would bury the others. They are kept, and can be typed.
_UNSHOWN = ("id", "origin", "format")
_BY_NAME = ("causal", "notes")  # what follows these is the name of a product or a choice, dots and all
_QUANTITY = {"formula", "unit", "uncertainty", "description"}
_OF_A_PARAMETER = {"value", "measured", "choices", "min", "max", "low", "high", "lookup", *_QUANTITY}
_OF_A_PARAMETER |= {column.key or "" for column in columns.PARAMETERS.keyed}
_OF_A_FLOW = {"flow", "category", "kind", "amount", "avoided", "row", *_QUANTITY}
_OF_A_FLOW |= {column.key or "" for column in columns.FLOWS["output"].keyed}
_OF_THE_PROCESS = {
    *("summary", "reference", "units", "parameters", "constraints", "inputs", "outputs", "system"),
    *("scenarios", "documentation", "assumptions", "errata", "properties", "sources", "open_points"),
    *(field.key for field in (*fields.SINGLE, *fields.CONTROL, fields.METHOD, fields.ALLOCATION_NOTE)),
    *(f"allocation.{column.key}" for column in columns.BASES.keyed),
}


@dataclass(frozen=True)
class Detail:
    """`side` is process, parameter, input or output. In a dotted `key`, a list's items count from 1."""

    side: str
    name: str
    key: str
    value: str


def details(process: Process) -> Iterator[Detail]:
    with_tables = {parameter.lookup.switch for parameter in process.parameters.values() if parameter.lookup}
    subjects: list[tuple[str, str, BaseModel, Container[str]]] = [(PROCESS, "", process, _OF_THE_PROCESS)]
    subjects += [
        (PARAMETER, name, parameter, {*_OF_A_PARAMETER, "notes"} if name in with_tables else _OF_A_PARAMETER)
        for name, parameter in process.parameters.items()
    ]
    subjects += [(side, flow.flow, flow, _OF_A_FLOW) for _, side, flow in process.flows()]
    for side, name, subject, elsewhere in subjects:
        own = {key for key in type(subject).model_fields if key not in elsewhere}
        data = subject.model_dump(mode="json", exclude_defaults=True, include=own)
        for key, value in _leaves(data, "", elsewhere):
            yield Detail(side, name, key, value)


def _leaves(data: Any, key: str, elsewhere: Container[str]) -> Iterator[tuple[str, str]]:
    if key in elsewhere or (key.rpartition(".")[2] in _UNSHOWN and key.partition(".")[0] not in _BY_NAME):
        return
    if isinstance(data, dict | list):
        for part, item in data.items() if isinstance(data, dict) else enumerate(data, 1):
            yield from _leaves(item, f"{key}.{part}" if key else str(part), elsewhere)
    elif isinstance(data, bool):
        yield key, "yes" if data else "no"
    else:
        yield key, exact(data) if isinstance(data, float) else str(data)


def key_path(key: str) -> KeyPath:
    """The place that a dotted key names."""
    first, _, rest = key.partition(".")
    if first in _BY_NAME and rest:
        return first, rest
    return tuple(int(part) - 1 if part.isdecimal() else part.strip().lower() for part in key.split("."))
