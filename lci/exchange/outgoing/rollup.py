"""A linked system's cradle-to-gate inventory as one process."""

from __future__ import annotations

from dataclasses import replace

from lci.engine import FlowAmount, Overrides, System, SystemResult, calculate
from lci.engine.variants import SCENARIO, variants
from lci.errors import DataError
from lci.model import Flow, Process, derived_id, literal_prose, process_data, process_from_data
from lci.notices import summed_up
from lci.phrases import count, listing, quoted
from lci.plain_data import Data, filled

_KEPT = ("version", "category", "control", "sources")


def rollups(system: System, overrides: Overrides, scenario: str | None, each: str | None) -> list[Process]:
    """One for the system, or one for each choice or scenario."""
    if each is None:
        return [
            _rollup(system, overrides, scenario, scenario and f"{SCENARIO}: {system.scenario_name(scenario)}")
        ]
    (family,) = variants([system.process], each, overrides, scenario)
    return [_rollup(system, *variant.as_settings(overrides, scenario), variant.label) for variant in family]


def _rollup(system: System, overrides: Overrides, scenario: str | None, label: str | None) -> Process:
    result = calculate(system, overrides, scenario=scenario)
    assert isinstance(result, SystemResult)
    top, reference = result.process, result.reference
    originals = _originals(system)
    own = system.chain.top
    co_products = {own.ports[place].id for place in own.products} - {reference.id}
    # A supplier's spare co-products carry no burden, and would pass for products of this process.
    flows = [flow for flow in result.flows if flow.amount and (not flow.is_product or flow.id in co_products)]
    settings = (
        f"{key} = {result.variables[key].step.show(value)}" for key, value in result.overrides.items()
    )
    summary = (
        f"The cradle-to-gate inventory of {top.name} and its "
        f"{count(len(system.chain.wirings) - 1, 'supplier')}, "
        "as fixed amounts. Its tracked flows were cut off, and carry no burdens here."
    )
    data = {key: value for key, value in process_data(top).items() if key in _KEPT} | {
        "name": f"{top.name} (cradle to gate{f', {label}' if label else ''})",
        "id": derived_id("rollup", top.uuid, label or ""),
        "summary": literal_prose(
            summary + (f" Set: {listing(settings, most=50)}." if result.overrides else "")
        ),
        "check_units": False,
        "units": _units(system),
        "metadata": filled(result.compiled.metadata_at(result.values).model_dump(exclude_defaults=True)),
        "reference": _flow(reference, originals) | {"direction": reference.direction},
        "inputs": [_flow(flow, originals) for flow in flows if flow.direction == "input"],
        "outputs": [_flow(flow, originals) for flow in flows if flow.direction == "output"],
        "origin": {"system_process": True, "unit_groups": _unit_groups(system)},
    }
    process = process_from_data(data)
    handle = f"{top.handle}-rollup" + (f"-{process.uuid[:8]}" if label else "")
    return process.located(replace(process.location, handle=handle, notices=summed_up(result.notices)))


def _originals(system: System) -> dict[tuple[str, str], Flow]:
    """A flow of a process for each id and unit among the totals. It knows its database's flow properties."""
    originals: dict[tuple[str, str], Flow] = {}
    for member in system.chain.wirings:
        if any((port.id, port.unit) not in originals for port in member.ports):
            originals = {
                (flow.uuid, flow.unit): flow for _, _, flow in member.compiled.process.flows()
            } | originals
    return originals


def _flow(flow: FlowAmount, originals: dict[tuple[str, str], Flow]) -> Data:
    original = originals[flow.id, flow.unit]
    data = original.model_dump(
        include={"flow", "category", "id", "unit", "cas", "avoided"}, exclude_defaults=True
    )
    origin = {"origin": {"properties": original.origin.properties}} if original.origin else {}
    return data | origin | {"kind": flow.kind, "amount": flow.amount}


def _unit_groups(system: System) -> list[object]:
    origins = (member.compiled.process.origin for member in system.chain.wirings)
    return list({group.id: group for origin in origins if origin for group in origin.unit_groups}.values())


def _units(system: System) -> dict[str, str]:
    """The units of the processes' own that the totals are in."""
    used = " ".join(flow.unit for flow in system.flows)
    units: dict[str, str] = {}
    for member in system.members.values():
        for name, definition in member.process.units.items():
            if units.setdefault(name, definition) != definition and name in used:
                raise DataError(
                    f"the processes define the unit {quoted(name)} differently. Rename one of them."
                )
    return units
