"""What the result rests on: parameters and their sources, providers, allocation and cut-offs."""

from __future__ import annotations

from collections.abc import Iterator

from lci.documents.documentation import control
from lci.documents.documentation.blocks import Block, Heading, Row
from lci.documents.documentation.inventory import METHODS
from lci.documents.documentation.repeats import Passages
from lci.documents.documentation.spans import SHARED, cited, number, stacked, words
from lci.documents.system.report import Report, paragraph, row, table
from lci.numerals import rounded
from lci.phrases import count, fold, listing, sentences

_MOST_CUT_OFF = 30  # of the background's


def parameters(report: Report) -> Iterator[Block]:
    rows = []
    for member in report.chain.foreground:
        compiled, own = member.compiled, list[Row]()
        values = report.solved.known.get(member, compiled.defaults)
        for name in (name for name, variable in compiled.variables.items() if variable.is_parameter):
            variable, declared = compiled.variables[name], compiled.process.parameters[name]
            step, value = variable.step, float(values[name])
            origin = cited(declared.source) or "No source is given"
            if value != variable.default:
                origin = sentences(f"The default is {step.show(variable.default)}", origin)
            remarks = words(sentences(origin, declared.shared and SHARED), "note")
            ends = ("" if end is None else number(end, 7) for end in (variable.low, variable.high))
            shown = step.show(value) if step.choices else number(value, 7)
            own.append(
                row(name, shown, *ends, step.unit or "", stacked(words(declared.description), remarks))
            )
        rows += [Row(group=f"{member.name} ({member.handle})"), *own] if own else []
    titles = ["Parameter", "Value", "Low", "High", "Unit", "Description and source"]
    yield from table("Input Parameters of the Foreground", titles, rows, (1, 2, 3))


def references(report: Report) -> Iterator[Block]:
    passages = Passages()
    for member in report.chain.foreground:
        if blocks := list(control.references(member.compiled.process, passages)):
            yield from (Heading(member.name), *blocks)


def providers(report: Report) -> Iterator[Block]:
    chain, nodes = report.chain, report.network.nodes
    users: dict[tuple[str, str, str], dict[str, None]] = {}
    stated = "System block"
    for node in report.foreground:
        consumer = nodes[node][0]
        for place, target in report.links(node):
            if target >= 0:
                port, provider = consumer.ports[place], nodes[target][0]
                how = "The flow" if port.provider else "Its product"
                how = stated if (port.name, provider) in chain.stated else how
                users.setdefault((port.name, provider.name, how), {})[consumer.name] = None
    for flow, provider in chain.stated:
        users.setdefault((flow, provider.name, stated), {"The background": None})
    linked = {fold(flow) for flow, _ in chain.stated}
    users |= {(a, b, stated): {} for a, b in chain.providers.block.providers.items() if fold(a) not in linked}
    rows = [row(flow, listing(own), provider, how) for (flow, provider, how), own in users.items()]
    note = (
        "Any other flow of the background comes from the provider that it names, or is found by its product. "
        "A flow that has no user here may be cut off or unused."
    )
    yield from table("Providers", ["Flow", "Used by", "Provider", "Chosen by"], rows, note=note)
    if names := [member.name for member in chain.bundled]:
        yield paragraph(f"These providers are bundled with lci: {listing(names)}.")
    for member, library in chain.replacing.items():
        yield paragraph(f"The file {member.handle} replaces the process “{member.name}” of {library}.")


def allocation(report: Report) -> Iterator[Block]:
    """A row for each process that has co-products, the most important first."""
    network, importance, rows = report.network, report.result.importance, []
    for member, nodes in sorted(network.nodes_of.items(), key=lambda pair: -importance[pair[1]].sum()):
        shares = []
        for place in (network.nodes[node][1] for node in nodes):
            own = member.shares[member.products.index(place)] if member.method else [1.0]
            if member.method and member.method != "causal" and (known := report.solved.known.get(member)):
                own = [
                    float(known.get(member.compiled.shares.key(member.compiled.exchanges[place]) or "", 0))
                ]
            share = "by flow" if member.method == "causal" else f"{rounded(own[0] * 100)}%"
            shares.append(words(f"{member.ports[place].name}: {share if any(own) else 'free of burden'}"))
        if len({member.ports[place].id for place in member.products}) > 1:
            method = METHODS[member.method] if member.method else "none: the main product carries all"
            rows.append(row(member.name, method, stacked(*shares)))
    if method := report.chain.providers.block.allocation or "":
        yield paragraph(f"Suppliers that name no method are allocated {METHODS[method]}, where they can be.")
    titles = ["Process", "Method", "Products used, with their shares of the burdens"]
    yield from table("Allocation", titles, rows) if rows else [paragraph("No process has co-products.")]
    ports = (port for member in report.chain.foreground for port in member.ports)
    if avoided := listing(dict.fromkeys(port.name for port in ports if port.avoided)):
        yield paragraph(
            f"The foreground avoids {avoided}. The provider’s burdens are subtracted as a credit."
        )


def cut_off(report: Report) -> Iterator[Block]:
    """All of the foreground's, and then those of the processes through which most of the result comes."""
    network, result = report.network, report.result
    ranks = result.importance.copy()
    ranks[report.foreground] = 2  # above any share
    parts = network.parts(network.rows.cut_off, report.solved.amounts)
    users: dict[int, dict[str, None]] = {}
    for node, place, _ in sorted(parts, key=lambda part: -ranks[part[0]]):
        users.setdefault(place, {})[network.nodes[node][0].name] = None
    most = _MOST_CUT_OFF + len({place for node, place, _ in parts if node in report.foreground})
    flows = [(result.flows[place], listing(names, most=2)) for place, names in list(users.items())[:most]]
    rows = [row(flow.name, number(flow.amount), flow.unit, names) for flow, names in flows]
    lead = f"The result leaves out the burdens of {count(len(users), 'flow')} without a provider."
    rest = "The table has the foreground’s and the main suppliers’; “lci calc --upstream --all” prints all."
    yield paragraph(sentences(lead, len(users) > most and rest) if users else "No flow is cut off.")
    yield from table("Flows That Are Cut Off", ["Flow", "Amount", "Unit", "Used by"], rows, (1,))
