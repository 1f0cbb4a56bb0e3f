"""The short forms of a process file, spelt out, so that nothing after the model needs to know them."""

from __future__ import annotations

from typing import TypeGuard

from lci.errors import DataError
from lci.formula import plain_name
from lci.model.flow_tables import spell_out_flow_tables
from lci.model.location import KeyPath
from lci.model.quantities import carries_unit, with_units_apart
from lci.model.raw import RawProcess
from lci.model.switch_tables import spell_out_switch_tables
from lci.numerals import is_number, parse_number
from lci.phrases import quoted
from lci.plain_data import Data


def spell_out(raw: RawProcess) -> None:
    """Changes `raw.data`, but none of the lists and dictionaries within it, which aliases may share."""
    if isinstance(raw.data.get("parameters"), dict):
        _name_parameters(raw)
        spell_out_switch_tables(raw)
    spell_out_flow_tables(raw)
    split_units(raw)


def _name_parameters(raw: RawProcess) -> None:
    """`EF_PM2.5` is `EF_PM2_5`, and a list of words as choices is numbered from 1."""
    written = raw.entries("parameters")
    names = {name: plain_name(str(name)) for name in written}
    names = {name: name if plain in written else plain for name, plain in names.items()}
    parameters = {names[name]: parameter for name, parameter in written.items()}
    if list(parameters) != list(written):

        def move(path: KeyPath) -> list[KeyPath]:
            is_named = len(path) > 1 and path[0] == "parameters" and path[1] in names
            return [("parameters", names[str(path[1])], *path[2:]) if is_named else path]

        raw.location = raw.location.moved(move)
        raw.damaged = {new for path in raw.damaged for new in move(path)}
    for name, parameter in parameters.items():
        if isinstance(parameter, dict) and isinstance(choices := parameter.get("choices"), list):
            with raw.reporting(("parameters", name, "choices"), f"parameter '{name}'"):
                numbers: dict[str, float] = {str(choice): number for number, choice in enumerate(choices, 1)}
                if all(map(is_number, numbers)):
                    numbers = {choice: parse_number(choice) for choice in numbers}
                if len(numbers) < len(choices):
                    raise DataError("a choice stands twice. List each once.")
                parameters[name] = {**parameter, "choices": numbers}
    raw.data["parameters"] = parameters


def split_units(raw: RawProcess) -> None:
    for name, parameter in raw.entries("parameters").items():
        if _carries_unit(parameter, "value"):
            raw.data["parameters"][name] = _split(
                raw, parameter, "value", ("parameters", name), f"parameter '{name}'"
            )
    if _carries_unit(reference := raw.data.get("reference"), "amount"):
        raw.data["reference"] = _split(raw, reference, "amount", ("reference",), "reference")
    for side in ("inputs", "outputs"):
        if isinstance(flows := raw.data.get(side), list | tuple):
            raw.data[side] = list(flows)
            for index, flow in enumerate(flows):
                if _carries_unit(flow, "amount"):
                    label = f"{side[:-1]} {quoted(flow.get('flow'))}"
                    raw.data[side][index] = _split(raw, flow, "amount", (side, index), label)


def _carries_unit(entry: object, key: str) -> TypeGuard[Data]:
    return isinstance(entry, dict) and carries_unit(entry, key)


def _split(raw: RawProcess, entry: Data, key: str, path: KeyPath, label: str) -> Data:
    with raw.reporting((*path, key), label):
        return with_units_apart(entry, key, raw.units() if raw.checks_units else None)
    return entry
