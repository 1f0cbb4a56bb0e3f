"""An inventory on the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from lci.cli.analysis_output import print_line
from lci.cli.common import print_table, say
from lci.engine import Contribution, FlowAmount, FlowIndex, Result, SystemResult
from lci.engine.result import Impact
from lci.engine.scores import share_base
from lci.numerals import rounded
from lci.phrases import count

_FLOWS_PER_BRANCH = 3
_DEEPEST_INDENT = 60
_CONTRIBUTORS = 5


def _amount(amount: float) -> str:
    return f"{amount:.6E}"


def _quantity(flow: FlowAmount, amount: float | None = None) -> str:
    return f"{rounded(flow.amount if amount is None else amount)} {flow.unit} {flow.name}"


def print_inventory(result: Result) -> None:
    reference = result.reference
    say(result.title)
    say(f"Per {rounded(reference.amount, 7)} {reference.unit} of {reference.flow}")
    if result.scenario:
        say(f"Scenario: {result.scenario}")
    steps = result.compiled.steps
    for name, parameter in result.process.parameters.items():
        if name in result.overrides or parameter.adjustable:
            mark = " (set)" if name in result.overrides else ""
            say(f"{name} = {steps[name].show(result.values[name])}{mark}")
    if isinstance(result, SystemResult):
        for key in (key for key in result.overrides if key not in steps):
            say(f"{key} = {result.variables[key].step.show(result.overrides[key])} (set)")
    say()
    cut_off = result.cut_off if isinstance(result, SystemResult) else ()
    rows = [
        (flow.direction, label, _amount(flow.amount), flow.unit, _kind(flow, flow in cut_off))
        for flow, label in zip(result.flows, FlowIndex(result.flows).labels, strict=True)
    ]
    print_table(("Side", "Flow", "Amount", "Unit", "Kind"), rows, right={2})
    _print_allocation(result)
    if isinstance(result, SystemResult):
        print_line("\nContributions, with each process's largest releases and their share of the total")
        say("\n".join(_tree(result)))
    if result.impacts:
        _print_impacts(result)


def _print_impacts(result: Result) -> None:
    labels = dict(zip(map(id, result.flows), FlowIndex(result.flows).labels, strict=True))
    scores = [
        (impact.name, _amount(impact.amount), impact.unit, impact.score.title, impact.score.covers)
        for impact in result.impacts
    ]
    print_table(("Score", "Amount", "Unit", "Category", "Covers"), scores, right={1}, title="\nImpact scores")
    rows = [row for impact in result.impacts for row in _contributor_rows(impact, labels)]
    if rows:
        print_table(("Score", "Flow", "Amount", "Share"), rows, right={2, 3}, title="\nMain contributors")
    notes: dict[str, dict[str, None]] = {}
    for impact in result.impacts:
        notes.setdefault(impact.score.method, {}).update(
            dict.fromkeys([*impact.score.choices, *impact.left_out])
        )
    for method, lines in notes.items():
        print_line(f"\nMethod: {method}")
        for line in lines:
            print_line(f"- {line}")


def _contributor_rows(impact: Impact, labels: dict[int, str]) -> Iterator[tuple[str, str, str, str]]:
    parts = [(labels[id(flow)], part) for flow, part in impact.contributors[:_CONTRIBUTORS]]
    if rest := impact.contributors[_CONTRIBUTORS:]:
        parts.append((count(len(rest), "more flow"), sum(part for _, part in rest)))
    whole = share_base(part for _, part in impact.contributors)
    for number, (label, part) in enumerate(parts):
        share = f"{part / whole:.1%}"
        yield impact.name if number == 0 else "", label, _amount(part), share


def _kind(flow: FlowAmount, cut_off: bool) -> str:
    return f"{flow.role}, cut off" if cut_off else flow.role


def _print_allocation(result: Result) -> None:
    shares = result.compiled.shares
    if shares.method is None:
        if len(shares.products) > 1:
            say("\nNo allocation: the reference product carries everything.")
        return
    rows = []
    for product in shares.products:
        factor = shares.factor(product, result.values)
        share = "by flow" if factor is None else rounded(factor, 6)
        rows.append((product.info.flow, _amount(result.values[product.key]), product.info.unit, share))
    method = result.process.allocation.method
    title = f"\nAllocation ({method}): the amounts above are the reference product's share"
    print_table(("Product", "Amount", "Unit", "Factor"), rows, right={1, 3}, title=title)


def _tree(result: SystemResult) -> Iterator[str]:
    """Each process is unfolded once, with all that it adds, under the consumer nearest to the top."""
    homes: dict[int, int | None] = {0: None}
    for idle_too in (False, True):  # a branch that takes nothing is the last choice
        nodes = list(homes)
        for consumer in nodes:  # grows as providers are found
            for provider, taken in result.processes[consumer].takes.items():
                if provider not in homes and (taken or idle_too):
                    homes[provider] = consumer
                    nodes.append(provider)
    names = Counter(name for name, _ in {(flow.name, flow.id) for flow in result.flows})
    namesakes = {name for name, number in names.items() if number > 1}
    pending: list[tuple[int | None, int, float, str, str]] = [(None, 0, result.reference.amount, "", "")]
    while pending:
        parent, place, amount, branch, indent = pending.pop()
        part = result.processes[place]
        head = f"{branch}{part.process.handle}: {_quantity(part.product, amount)}"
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
        flow for flow in part.flows if not flow.tracked and flow.direction == "output" and flow.amount
    ]
    releases.sort(key=lambda flow: -abs(flow.amount))
    for flow in releases[:_FLOWS_PER_BRANCH]:
        total = result.flows[result.total_row(flow)].amount
        folder = f" [{flow.category}]" if flow.category and flow.name in namesakes else ""
        yield _quantity(flow) + folder + (f" ({flow.amount / total:.1%})" if total else "")
    if releases[_FLOWS_PER_BRANCH:]:
        yield f"and {count(len(releases) - _FLOWS_PER_BRANCH, 'more release')}"
    missing = {(flow.id, flow.direction) for flow in result.cut_off}
    yield from (f"cut off: {_quantity(flow)}" for flow in part.flows if (flow.id, flow.direction) in missing)
