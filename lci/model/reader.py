"""Process file to model. Reading goes on past mistakes, so that all of them can be shown at once."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from lci import limits
from lci.collector import collector_paused
from lci.errors import DataError
from lci.files import decode, read_bytes
from lci.model.includes import read_includes
from lci.model.location import KeyPath, Location
from lci.model.measurements import read_measurements
from lci.model.mistakes import FILE_ONLY_KEYS, describe, keys_at
from lci.model.process import SPELT_OUT, Process
from lci.model.raw import UNKNOWN_NAMES, RawProcess
from lci.model.short_forms import spell_out, split_units
from lci.model.yaml_text import parse_yaml
from lci.phrases import nearest

_STAND_IN_FLOW = {"flow": "?", "kind": "elementary", "amount": 1, "unit": "kg"}
_STAND_INS: dict[str | int, Any] = {
    "name": "?",
    "reference": _STAND_IN_FLOW,
    "inputs": _STAND_IN_FLOW,
    "outputs": _STAND_IN_FLOW,
    "parameters": {"value": 1},
    "scenarios": {},
}


@collector_paused()
def read_process(path: Path) -> Process:
    """The process in a file, not yet compiled.

    Stand-ins replace any faulty parts, and `location.problems` says why. Compiling raises those problems
    together with its own, so such a process never gives a number.
    """
    text, notices = decode(read_bytes(path, limits.PROCESS_FILE_BYTES), path)
    parsed = parse_yaml(text, str(path))
    if not isinstance(parsed.data, dict):
        what = "the file is empty" if parsed.data is None else "this is not a process file"
        raise DataError(f"{what}. It needs name: and reference: at least; 'lci new' writes one.", file=path)
    location = Location(path, parsed.lines)
    return _Reader(
        RawProcess(parsed.data, location, parsed.problems, notices, parsed.damaged, size=parsed.size)
    ).read()


def read_data(data: dict[str, Any], location: Location) -> Process:
    """As `read_process`, for data from elsewhere. Files that it names are beside `location.file`."""
    return _Reader(RawProcess(dict(data), location, list(location.problems), list(location.notices))).read()


def process_from_data(data: dict[str, Any]) -> Process:
    """A process from plain data, with a DataError in place of pydantic's."""
    try:
        return Process.model_validate(data)
    except ValidationError as error:
        raise DataError(describe(detail, data) for detail in error.errors()) from None


def _drop_empty_keys(raw: RawProcess) -> None:
    """`inputs:` with nothing under it is no inputs, and `base:` is a scenario with no overrides."""
    raw.data = {k: v for k, v in raw.data.items() if v is not None or k not in Process.model_fields}
    if scenarios := raw.entries("scenarios"):
        raw.data["scenarios"] = {name: {} if v is None else v for name, v in scenarios.items()}


class _Reader:
    def __init__(self, raw: RawProcess) -> None:
        raw.location.stop_if_too_many(raw.problems)
        _drop_empty_keys(raw)
        read_includes(raw)
        spell_out(raw)
        read_measurements(raw)
        self.raw = raw
        self.data = raw.data
        self.location = raw.location
        self.problems = raw.problems
        self.broken: set[KeyPath] = set()

    def read(self) -> Process:
        for path in self.raw.damaged:
            self.stand_in(path)
        while True:
            try:
                process = Process.model_validate(self.data, context=SPELT_OUT)
                break
            except ValidationError as error:
                self.mend(error)
        location = replace(
            self.location,
            notices=tuple(dict.fromkeys(self.raw.notices)),
            problems=tuple(self.problems),
            broken=frozenset(self.broken),
            inputs=tuple(dict.fromkeys(self.raw.inputs)),
        )
        return process.located(location)

    def mend(self, error: ValidationError) -> None:
        """Report what pydantic found. A misspelt key is respelt first, so that it is not missed as well."""
        errors = error.errors()
        if newer := [detail for detail in errors if detail["loc"] == ("format",)]:
            raise DataError([self.location.problem(("format",), describe(newer[0], self.data))])
        unknown = [detail for detail in errors if detail["type"] == "extra_forbidden"]
        for detail in unknown or errors:
            self.problems.append(self.location.problem(detail["loc"], describe(detail, self.data)))
            self.location.stop_if_too_many(self.problems)
        for detail in unknown or errors:
            if unknown:
                self.respell(detail["loc"])
            else:
                self.stand_in(detail["loc"])

    def respell(self, path: KeyPath) -> None:
        holder: Any = self.data
        for step in path[:-1]:
            holder[step] = holder[step].copy()  # an alias may share it
            holder = holder[step]
        value = holder.pop(path[-1], None)
        meant = nearest(str(path[-1]), keys_at(path[:-1]))
        if meant in FILE_ONLY_KEYS and "measured" not in path:  # too late to spell it out
            self.stand_in(path)
            self.stand_in(UNKNOWN_NAMES)
        elif meant and meant not in holder:
            holder[meant] = value
            lines, depth = self.location.lines, len(path)
            if isinstance(value, dict | list):
                lines |= {(*path[:-1], meant, *k[depth:]): v for k, v in lines.items() if k[:depth] == path}
            lines[(*path[:-1], meant)] = lines.get(path, 1)
            if len(path) == 1:  # the amounts under it may carry units
                split_units(self.raw)
        elif len(path) > 1:
            self.broken.add(path[:1] if path[0] == "reference" else path[:2])

    def stand_in(self, path: KeyPath) -> None:
        if not path:
            return
        if path == UNKNOWN_NAMES:
            self.broken.add(("parameters",))
            return
        key = str(path[0])
        if key in ("name", "reference"):
            self.data[key] = _STAND_INS[key]
        elif key in _STAND_INS and len(path) > 1 and "[key]" not in path[:3] and key in self.data:
            self.data[key][path[1]] = deepcopy(_STAND_INS[key])
            self.broken.add(path[:2])
            return
        else:
            self.data.pop(key, None)
        self.broken.add((key,))
