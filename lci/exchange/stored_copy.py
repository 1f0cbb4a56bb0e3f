"""The copy of a process that an export carries, so that its units and live prose come back.

Beside the process, the copy holds a fingerprint of each part as an import of the untouched package reads it.
A part that reads differently later was edited in the other tool, and the edit wins.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from typing import Any

from pydantic import Field, ValidationError

from lci.drafts.names import handle_from
from lci.exchange.outgoing.flat import FlatProcess
from lci.model import KeyPath, process_data
from lci.model.fields import Record
from lci.plain_data import Data, filled

_Path = tuple[str, ...]
_DEPTHS = {"parameters": 2, "flows": 2} | dict.fromkeys(
    ("documentation", "metadata", "control", "sources", "scenarios", "origin"), 1
)


class StoredCopy(Record):
    """Its fields are a stored format: later versions of lci must go on reading them."""

    format: int = Field(1, le=1)
    handle: str
    process: dict[str, Any]  # with `flows` by exchange number, as `mend` gives them
    scales: dict[str, float]  # from each flow's own unit to the package's
    homes: dict[str, tuple[str, str]]  # where each exported parameter's value belongs in `process`
    scenarios: dict[str, dict[str, float]]
    fingerprints: dict[str, str]
    settled: tuple[str, ...] = ()  # the untouched package's open points on what scenarios set in suppliers


def stored_copy(flat: FlatProcess, read_back: Data, open_points: list[str]) -> str:
    """The text to store with a process. `read_back` is what `mend` makes of the package without it."""
    data = process_data(flat.process)
    written: dict[KeyPath, Data] = {("reference",): data.pop("reference")} | {
        (side, index): flow for side in ("inputs", "outputs") for index, flow in enumerate(data.pop(side, ()))
    }
    flows = {
        str(exchange.number): written[exchange.exchange.path]
        | filled(
            {
                "direction": exchange.exchange.info.direction,
                "is_reference": exchange.exchange.info.is_reference,
            }
        )
        for exchange in flat.exchanges
    }
    homes, exported = {}, read_back.get("parameters", {})
    for key, parameter in flat.by_key.items():
        name = parameter.name if parameter.full_name not in exported else parameter.full_name
        if name not in exported:
            continue  # a shared one that no formula uses
        homes[name] = (
            ("parameters", key)
            if key in flat.process.parameters
            else ("flows", str(flat.exchange(key).number))
        )
    copy = StoredCopy(
        handle=flat.process.handle,
        process=data | {"flows": flows},
        scales={str(exchange.number): exchange.scale for exchange in flat.exchanges},
        homes=homes,
        scenarios={title: flat.compiled.settings(scenario=title) for title in flat.process.scenarios},
        fingerprints={json.dumps(path): mark for path, mark in fingerprints(read_back).items()},
        settled=tuple(open_points) if any(map(flat.compiled.left_out_of, flat.process.scenarios)) else (),
    )
    return json.dumps(copy.model_dump(exclude=None if copy.settled else {"settled"}), separators=(",", ":"))


def read_copy(text: str) -> StoredCopy | None:
    try:
        return StoredCopy.model_validate_json(text) if text else None
    except ValidationError:
        return None


def stored_handle(text: str) -> str:
    return handle_from(copy.handle) if (copy := read_copy(text)) else ""


def fingerprints(data: Data) -> dict[_Path, str]:
    """One for each part that can be edited on its own."""
    texts = ((path, json.dumps(value, sort_keys=True)) for path, value in _parts(data))
    return {path: hashlib.sha256(text.encode()).hexdigest()[:12] for path, text in texts}


def _parts(data: Data, path: _Path = ()) -> Iterator[tuple[_Path, Any]]:
    for key, value in data.items():
        here = (*path, key)
        if len(here) <= _DEPTHS.get(here[0], 0):
            yield from _parts(value, here)
        else:
            yield here, value
