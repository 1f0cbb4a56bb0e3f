"""What else changes in a process's data when a parameter or flow is renamed or deleted."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from lci.drafts.quotes import prose_holders
from lci.phrases import fold
from lci.plain_data import Data

_QUOTE = re.compile(r"(?<!\\)(\{\{)(.*?)((?<!\|)\|(?!\|).*?)?(\}\})", re.DOTALL)
_NAME = re.compile(
    r"""\[[^\]]*\]|"[^"]*"|(?<![\w.])[A-Za-z_]\w*\b(?!\s*\()"""
)  # or a unit or a choice, to pass over
_FLOW = re.compile(r"""(\s*flow\(\s*["'“])(.*?)(["'”]\s*(?:,.*)?\)\s*)""", re.DOTALL)


def rename_parameter(old: str, new: str | None) -> Callable[[Data], None]:
    """With None, the parameter leaves the scenarios. A formula that still uses it will then fail."""

    def follow_up(data: Data) -> None:
        for scenario in data["scenarios"].values():
            _rename_keys(scenario, {fold(old)}, new)
        if new is None:
            return
        names = {old.lower(): new}
        _rename_keys(data["parameters"], {fold(old)}, new)
        holders = [(entry, "formula") for entry in (*data["parameters"].values(), *_flows(data))]
        holders += [(flow["row"], "formula") for flow in _flows(data) if flow.get("row")]
        holders += [(p["lookup"], "switch") for p in data["parameters"].values() if p.get("lookup")]
        holders += [(constraint, "require") for constraint in data["constraints"]]
        holders += [(table, key) for table in _factor_tables(data) for key in table]
        for holder, key in holders:
            if holder.get(key):
                holder[key] = renamed(holder[key], names)
        _change_quotes(data, lambda inside: inside if _FLOW.fullmatch(inside) else renamed(inside, names))

    return follow_up


def rename_flow(labels: set[str], new: str | None, *, is_product: bool) -> Callable[[Data], None]:
    """`labels` are the ways to name the flow that no other flow shares."""

    def requoted(inside: str) -> str:
        match = _FLOW.fullmatch(inside)
        return f"{match[1]}{new}{match[3]}" if match and new and fold(match[2]) in labels else inside

    def follow_up(data: Data) -> None:
        for table in _factor_tables(data) if is_product else ():
            _rename_keys(table, labels, new)
        _change_quotes(data, requoted)

    return follow_up


def rename_scenario(old: str, new: str) -> Callable[[Data], None]:
    def follow_up(data: Data) -> None:
        data["scenarios"] = {
            new if name == old else name: values for name, values in data["scenarios"].items()
        }

    return follow_up


def rename_source(old: str, new: str) -> Callable[[Data], None]:
    def follow_up(data: Data) -> None:
        _rename_keys(data["sources"], {fold(old)}, new)
        for entry in (*data["parameters"].values(), *_flows(data), *data["properties"]):
            entry["source"] = [new if fold(key) == fold(old) else key for key in entry.get("source", ())]
        if fold(data["control"]["publication"] or "") == fold(old):
            data["control"]["publication"] = new

    return follow_up


def renamed(formula: str, names: Mapping[str, str]) -> str:
    """A formula with other names. `names` has its keys in lower case."""
    return _NAME.sub(lambda match: names.get(match[0].lower(), match[0]), formula)


def _change_quotes(data: Data, change: Callable[[str], str]) -> None:
    for holder, key in prose_holders(data):
        holder[key] = _QUOTE.sub(lambda m: f"{m[1]}{change(m[2])}{m[3] or ''}{m[4]}", holder[key])


def _flows(data: Data) -> list[Data]:
    return [data["reference"], *data["inputs"], *data["outputs"]]


def _factor_tables(data: Data) -> list[Data]:
    tables = (*data["allocation"].values(), *(flow.get("causal") for flow in _flows(data)))
    return [table for table in tables if isinstance(table, dict)]


def _rename_keys(table: Data, old: set[str], new: str | None) -> None:
    entries = [(new if fold(key) in old else key, value) for key, value in table.items()]
    table.clear()
    table.update((key, value) for key, value in entries if key is not None)
