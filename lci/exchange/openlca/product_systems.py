"""A process or linked system as openLCA's product system, with its scenarios as parameter sets."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from lci.engine import Calculator, System
from lci.exchange.openlca.data_sets import DataSets, reference
from lci.exchange.openlca.vocabulary import HIGHEST_VERSION
from lci.exchange.outgoing import narrative
from lci.exchange.outgoing.flat import FlatProcess
from lci.model import derived_id
from lci.phrases import fold, listing
from lci.plain_data import Data, filled


def add_product_system(
    subject: Calculator, processes: Mapping[str, FlatProcess], documents: dict[str, Data]
) -> None:
    """`processes` holds all of the package's, by id."""
    top = processes[subject.process.uuid]
    if isinstance(subject, System) and (
        packages := {link.package.name: None for link in subject.links if link.package}
    ):
        top.notes.advice(
            "The processes link to those of {}, which are left out. Import the file into that database, and "
            "create the product system there, preferring default providers. Scenarios, and choices of "
            "providers and allocation within the database, have to be made there again.",
            listing(packages),
        )
        return
    sets = DataSets(documents, top.notes)
    uuid, name, members, links = derived_id("product system", top.process.uuid), top.process.name, [top], []
    if isinstance(subject, System):
        uuid, name = derived_id("linked product system", top.process.uuid), f"{name} (with upstream)"
        members = [processes[member.process.uuid] for member in subject.members.values()]
        links = list(_links(subject, processes, sets))
    target = top.reference
    if top.process.reference.formula:
        top.notes.amount(
            "The reference amount has a formula, but the product system's target amount is a fixed "
            "number. If you change a parameter in openLCA, check the target amount."
        )
    fields: Data = {
        "@id": uuid,
        "name": name,
        **_revision(members, links),
        **filled({"category": top.process.category}),
        "refProcess": _reference(top),
        "refExchange": {"internalId": target.number},
        "targetAmount": target.value * target.scale,
        "targetUnit": reference("Unit", target.unit.id, target.unit.name),
        "targetFlowProperty": sets.flow_property(target.identity.properties[0][0]),
        "processes": list(map(_reference, members)),
        "processLinks": links,
        "parameterSets": list(_parameter_sets(top, subject, processes)),
    }
    sets.add("ProductSystem", fields)


def _reference(flat: FlatProcess) -> Data:
    return reference("Process", flat.process.uuid, flat.process.name)


def _links(system: System, processes: Mapping[str, FlatProcess], sets: DataSets) -> Iterator[Data]:
    for link in system.links:
        consumer = processes[link.consumer.process.uuid]
        exchange = consumer.exchange(link.exchange.key)
        yield {
            "provider": _reference(processes[link.provider.process.uuid]),
            "process": _reference(consumer),
            "flow": sets.flow(exchange.identity),
            "exchange": {"internalId": exchange.number},
        }


def _revision(members: list[FlatProcess], links: list[Data]) -> Data:
    """openLCA renews a system's links only if the system itself is newer.

    So its version is the sum of those of the top and of all processes with links, plus the number of links.
    """
    linking = {members[0].process.uuid, *(link["process"]["@id"] for link in links)}
    versions = [narrative.version_numbers(flat.process) for flat in members if flat.process.uuid in linking]
    major, minor, patch = map(sum, zip(*versions, strict=True))
    dates = [flat.process.control.updated for flat in members if flat.process.control.updated]
    return filled(
        {
            "version": narrative.version_text((major, minor, patch + len(links)), HIGHEST_VERSION),
            "lastChange": narrative.time_stamp(max(dates, default=None)),
        }
    )


def _parameter_sets(
    top: FlatProcess, subject: Calculator, processes: Mapping[str, FlatProcess]
) -> Iterator[Data]:
    baseline = "Process defaults" if "baseline" in map(fold, top.process.scenarios) else "Baseline"
    yield {"name": baseline, "isBaseline": True, "parameters": []}
    for title, values in top.scenarios().items():
        settings = [(top, name, value) for name, value in values.items()]
        for name in top.compiled.left_out_of(title) if isinstance(subject, System) else ():
            variable = subject.variable(name)
            (handle, key), value = variable.owners[0], variable.read(top.process.scenarios[title][name])
            flat = next(flat for flat in processes.values() if flat.process.handle == handle)
            settings += [(flat, *setting) for setting in flat.exported_values({key: value}).items()]
        parameters = [
            {"name": name, "value": value}
            | (
                {}
                if any(p.shared and p.name == name for p in flat.parameters)
                else {"context": _reference(flat)}
            )
            for flat, name, value in settings
        ]
        yield {"name": title, "isBaseline": False, "parameters": parameters}
