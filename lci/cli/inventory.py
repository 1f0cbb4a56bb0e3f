"""An inventory on the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lci.cli.analysis_output import print_line
from lci.cli.common import print_table, say
from lci.cli.system_summary import print_cut_offs, print_suppliers, print_tree
from lci.engine import FlowAmount, FlowIndex, Result, SystemResult
from lci.engine.flows import main_rows
from lci.engine.result import Impact
from lci.engine.scores import share_base
from lci.numerals import Readable, rounded
from lci.phrases import count

_CONTRIBUTORS = 5


def _amount(amount: float) -> str:
    return f"{amount:.6E}"


def print_heading(result: Result) -> None:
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


def print_inventory(result: Result, *, show_all: bool = False) -> None:
    print_heading(result)
    if isinstance(result, SystemResult) and result.is_large and not show_all:
        _print_in_brief(result)
        return
    _print_flows(result, range(len(result.flows)), "")
    _print_allocation(result)
    if isinstance(result, SystemResult):
        print_tree(result)
        print_cut_offs(result, is_brief=False)
    _print_impacts(result)
    print_method_notes(result)


def _print_in_brief(result: SystemResult) -> None:
    _print_impacts(result)
    if not result.impacts:
        rows = main_rows(result.flows, [flow.amount for flow in result.flows])
        _print_flows(
            result,
            rows,
            f"\nThe largest releases of greenhouse gases and air pollutants, of "
            f"{count(len(result.flows), 'flow')}",
        )
    _print_allocation(result)
    print_suppliers(result)
    print_cut_offs(result, is_brief=True)
    print_method_notes(result, left_out=False)
    say("\n--all prints every flow, supplier and notice, and --json gives them as data.")


def _print_flows(result: Result, rows: Sequence[int], title: str) -> None:
    cut_off = result.solved.network.rows.cut_off if isinstance(result, SystemResult) else set()
    flows, labels = result.flows, FlowIndex(result.flows).labels
    table = [
        (
            flows[row].direction,
            labels[row],
            _amount(flows[row].amount),
            flows[row].unit,
            _kind(flows[row], row in cut_off),
        )
        for row in rows
    ]
    say(title)
    print_table(("Side", "Flow", "Amount", "Unit", "Kind"), table, right={2})


def _print_impacts(result: Result) -> None:
    if not result.impacts:
        return
    labels = dict(zip(map(id, result.flows), FlowIndex(result.flows).labels, strict=True))
    scores = [
        (
            impact.name,
            _amount(impact.amount),
            impact.unit,
            impact.score.title,
            impact.score.covers,
            Readable.of([impact.amount], impact.unit, result.reference).with_unit(impact.amount),
        )
        for impact in result.impacts
    ]
    headers = ("Score", "Amount", "Unit", "Category", "Covers", "That is")
    print_table(headers, scores, right={1}, title="\nImpact scores")
    rows = [row for impact in result.impacts for row in _contributor_rows(impact, labels)]
    if rows:
        print_table(("Score", "Flow", "Amount", "Share"), rows, right={2, 3}, title="\nMain contributors")


def print_method_notes(result: Result, *, left_out: bool = True) -> None:
    notes: dict[str, dict[str, None]] = {}
    for impact in result.impacts:
        lines = [*impact.score.choices, *(impact.left_out if left_out else ())]
        notes.setdefault(impact.score.method, {}).update(dict.fromkeys(lines))
    for method, own in notes.items():
        print_line(f"\nMethod: {method}")
        for line in own:
            print_line(f"- {line}")


def _contributor_rows(impact: Impact, labels: dict[int, str]) -> Iterator[tuple[str, str, str, str]]:
    parts = [(labels[id(flow)], part) for flow, part in impact.contributors[:_CONTRIBUTORS]]
    others = [part for _, part in impact.contributors[_CONTRIBUTORS:]]
    for rest, noun in (
        ([x for x in others if x > 0], "more flow"),
        ([x for x in others if x < 0], "more credit"),
    ):
        parts += [(count(len(rest), noun), sum(rest))] if rest else []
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
