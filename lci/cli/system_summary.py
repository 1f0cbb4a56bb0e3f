"""A linked system on the terminal: the tree of a small one, and the main points of a large one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from lci.cli.analysis_output import print_line
from lci.cli.common import print_table, say
from lci.engine import Contribution, FlowAmount, SystemResult
from lci.numerals import rounded
from lci.phrases import count

_FLOWS_PER_BRANCH = 3
_DEEPEST_INDENT = 60
_SUPPLIERS, _CUT_OFFS = 8, 5


def print_suppliers(result: SystemResult) -> None:
    """Those through which most of the result comes."""
    network, shares = result.solved.network, result.shares
    ranked = np.argsort(-result.importance, kind="stable").tolist()
    nodes = [node for node in ranked if node not in network.tops]
    rows = []
    for node in nodes[:_SUPPLIERS]:
        member, place = network.nodes[node]
        amount = f"{result.solved.supplied[node]:.3E}"
        name = f"{member.name}: {member.ports[place].name}" if member.products[1:] else member.name
        if result.chains[1:] and node > network.tops[1]:
            name += " (in the alternative)"
        rows.append((name, amount, member.ports[place].unit, f"{shares[node]:.1%}"))
    what = result.impacts[0].name if result.impacts else "the average flow"
    if result.chains[1:]:
        what = f"the larger side's {what.removeprefix('the ')}"
    title = f"\nMain suppliers, of {len(nodes):,}, with the share of {what} that comes through each"
    print_table(("Supplier", "Amount", "Unit", "Share"), rows, right={1, 3}, title=title)


def print_cut_offs(result: SystemResult, *, is_brief: bool) -> None:
    """In brief, the foreground's and those of the most important processes.

    Otherwise those with a near product.
    """
    network = result.solved.network
    rows = sorted(network.rows.cut_off)
    if is_brief:
        foreground = {member for chain in result.chains for member in chain.foreground}
        weights: dict[int, float] = {}
        for node, row, amount in network.parts(rows, result.solved.amounts):
            weight = (
                2.0 if network.nodes[node][0] in foreground else result.importance[node] if amount else 0.0
            )
            weights[row] = max(weights.get(row, 0.0), weight)
        ranked = sorted(rows, key=lambda row: -weights[row])
        rows = ranked[: _CUT_OFFS + sum(weight == 2 for weight in weights.values())]
    flows = [(result.flows[row], "; ".join(result.nearest(result.flows[row]))) for row in rows]
    table = [(flow.name, f"{flow.amount:.3E}", flow.unit, near) for flow, near in flows if near or is_brief]
    if table:
        title = f"\nCut off, and so without burdens: {count(len(result.cut_off), 'flow')}"
        if len(rows) < len(result.cut_off):
            title += ". First your own, then those of the main suppliers"
        print_table(("Flow", "Amount", "Unit", "Nearest products"), table, right={1}, title=title)


def print_tree(result: SystemResult) -> None:
    print_line("\nContributions, with each process's largest releases and their share of the total")
    for top in result.solved.network.tops:
        say("\n".join(_tree(result, top)))


def _quantity(flow: FlowAmount, amount: float | None = None) -> str:
    return f"{rounded(flow.amount if amount is None else amount)} {flow.unit} {flow.name}"


def _tree(result: SystemResult, top: int) -> Iterator[str]:
    """Each process is unfolded once, with all that it adds, under the consumer nearest to the top."""
    homes: dict[int, int | None] = {top: None}
    for idle_too in (False, True):  # a branch that takes nothing is the last choice
        nodes = list(homes)
        for consumer in nodes:  # grows as providers are found
            for provider, taken in result.processes[consumer].takes.items():
                if provider not in homes and (taken or idle_too):
                    homes[provider] = consumer
                    nodes.append(provider)
    names = Counter(name for name, _ in {(flow.name, flow.id) for flow in result.flows})
    namesakes = {name for name, number in names.items() if number > 1}
    wanted = float(result.solved.network.demand[top]) * result.reference.amount
    pending: list[tuple[int | None, int, float, str, str]] = [(None, top, wanted, "", "")]
    while pending:
        parent, place, amount, branch, indent = pending.pop()
        part = result.processes[place]
        head = f"{branch}{part.member.handle}: {_quantity(part.product, amount)}"
        if homes[place] != parent:
            yield f"{head} (unfolded elsewhere)"
            continue
        elsewhere = rounded(amount) != rounded(part.product.amount)
        yield head + (f" (of {rounded(part.product.amount)} in all)" if elsewhere else "")
        margin = indent + ("│   " if part.takes else "    ")
        for line in _own_flows(part, result, namesakes):
            yield margin + line
        for number, (provider, taken) in enumerate(reversed(list(part.takes.items()))):
            corner, rail = ("└── ", "    ") if number == 0 else ("├── ", "│   ")
            pending.append((place, provider, taken, indent + corner, (indent + rail)[-_DEEPEST_INDENT:]))


def _own_flows(part: Contribution, result: SystemResult, namesakes: set[str]) -> Iterator[str]:
    releases = [
        (flow, row)
        for flow, row in zip(part.flows, part.rows, strict=True)
        if not flow.tracked and flow.direction == "output" and flow.amount
    ]
    releases.sort(key=lambda pair: -abs(pair[0].amount))
    for flow, row in releases[:_FLOWS_PER_BRANCH]:
        total = 0.0 if result.chains[1:] else result.flows[row].amount  # a difference has no shares
        folder = f" [{flow.category}]" if flow.category and flow.name in namesakes else ""
        yield _quantity(flow) + folder + (f" ({flow.amount / total:.1%})" if total else "")
    if releases[_FLOWS_PER_BRANCH:]:
        yield f"and {count(len(releases) - _FLOWS_PER_BRANCH, 'more release')}"
    missing = {(flow.id, flow.direction) for flow in result.cut_off}
    yield from (f"cut off: {_quantity(flow)}" for flow in part.flows if (flow.id, flow.direction) in missing)
