"""The report's scores: by stage and flow, at the parameters' ends, by scenario, and from the background."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import starmap

import numpy as np

from lci.analysis import Sensitivity
from lci.analysis.contributions import BASE_CASE, Contributions, contributions
from lci.analysis.elasticities import respond
from lci.analysis.splits import Part, rest_of, with_shares
from lci.documents.diagram import Drawing
from lci.documents.documentation.blocks import Block, Chart, Row, Table
from lci.documents.documentation.spans import fields, number, stacked, words
from lci.documents.plots import Picture, plot_contributions, plot_sensitivity
from lci.documents.plots.uncertainty import largest_effects
from lci.documents.system.report import Report, paragraph, row, table
from lci.engine import Scored, narrowed
from lci.errors import DataError
from lci.notices import Notice, Notify, Weight
from lci.phrases import sentences

_MOST_FLOWS, _LEAST_SHARE = 10, 0.0005
_MOST_BARS = 7
_ACROSS = 4  # stages in one table
_SHARES = "A credit is negative. A share is of all burdens, or of all credits if those are larger."


def _chart(caption: str, picture: Picture) -> Chart:
    return Chart(caption, f"Bar chart of the next table: {caption}.", Drawing.of_plot(picture.data))


def _bars(caption: str, parts: Contributions) -> Chart:
    return _chart(
        caption, plot_contributions(replace(parts, splits=parts.splits[:1]), "svg", has_heading=False)
    )


def _parts(report: Report, noun: str, parts: Sequence[Part]) -> list[Table]:
    rows = [row(part.name, report.form(part.amount), f"{part.share:z.1%}") for part in parts]
    rows.append(row(words("Net", "bold"), words(report.form(report.split.amount), "bold"), ""))
    return table(f"Result by {noun}", [noun, report.form.unit, "Share"], rows, (1, 2), _SHARES)


def _by_substance(report: Report) -> Sequence[Part]:
    """One part for each substance, however the processes and the database spell it."""
    solved, totals = report.result.solved, defaultdict[str, float](float)
    amounts = solved.by_row(solved.amounts * report.weights).tolist()
    for flow, amount in zip(report.result.flows, amounts, strict=True):
        if amount:
            substance = flow.match and flow.match.identified and flow.match.substance
            totals[substance.name if substance else flow.name] += amount
    return with_shares(sorted(starmap(Part, totals.items()), key=lambda part: -abs(part.amount)))


def results(report: Report) -> Iterator[Block]:
    if flows := _by_substance(report):
        if report.split.ends:
            yield paragraph(
                "Low to high runs from all parameters at their better ends to all at their worse."
            )
        yield _bars("Result by Stage", report.by_stage)
        yield from _parts(report, "Stage", report.split.parts)
        noun = "Gas" if "CO2" in report.split.unit else "Flow"
        main = [part for part in flows[:_MOST_FLOWS] if abs(part.share) >= _LEAST_SHARE]
        yield from _parts(report, noun, [*main, *rest_of(flows[len(main) :])])
    stages = ["Net", *report.chain.stages]
    for start in range(0, len(stages), _ACROSS):
        shown, rows = slice(start, start + _ACROSS), []
        for split in report.by_stage.splits[1:]:
            amounts = [split.amount, *(part.amount for part in split.parts)]
            rows.append(row(f"{split.title} ({split.name})", split.unit, *map(number, amounts[shown])))
        caption = f"Further Scores by Stage{' (continued)' if start else ''}"
        yield from table(caption, ["Score", "Unit", *stages[shown]], rows, range(2, 2 + _ACROSS))
    scores = [impact.score for impact in report.result.impacts]
    yield fields(
        ("Method", sentences(*dict.fromkeys(score.method for score in scores))),
        ("Choices", sentences(*dict.fromkeys(choice for score in scores for choice in score.choices))),
    )


def tornado(report: Report) -> Iterator[Block]:
    system, settings, form = report.system, report.result.overrides, report.form
    variables = [
        own
        for own in system.inputs(lambda member: member in report.chain.foreground)
        if own.is_parameter and not own.step.choices and (own.key in settings or not own.is_totalled)
    ]
    if not variables:
        return
    ready, (place,) = narrowed(Scored(system, report.methods), [len(system.flows)])
    base = np.array(ready.run(settings))
    found = Sensitivity(ready, base, list(respond(ready, settings, base, variables)), {}, (), 0, 0, ())
    rows = []
    for effect in largest_effects(found, place)[:10]:
        values = [number(x, 5, effect.unit) for x in (effect.low_value, effect.high_value)]
        scores = ["refused" if x is None else form(x) for x in (effect.low, effect.high)]
        rows.append(row(effect.parameter, *values, *scores))
    if rows:
        yield paragraph(
            "One parameter at a time goes to its low and high value or, where it has none, 10% lower and "
            "higher within its allowed range. Up to ten are shown, the largest first. "
            "Switches are not varied."
        )
        yield _chart(
            "Result at Low and High Values", plot_sensitivity(found, [place], "svg", has_heading=False)
        )
        titles = ["Parameter", "Low", "High", "Result at low", "Result at high"]
        yield from table(f"Result at Low and High Values, in {form.unit}", titles, rows, range(1, 5))


def scenarios(report: Report, notify: Notify) -> Iterator[Block]:
    declared, known = report.system.process.scenarios, report.warnings(report.result.notices)
    cases, rows = dict[str, Contributions](), list[Row]()
    for name in [None, *declared] if declared else []:
        title = name or (f"({BASE_CASE})" if BASE_CASE in declared else BASE_CASE)
        settings = "; ".join(f"{key} = {value}" for key, value in declared.get(name or "", {}).items())
        try:
            cases[title] = contributions(report.system, scenario=name, impact=report.methods)
        except DataError as error:
            problem = error.problems[0].about("the system report has no result")
            notify(Notice.of(problem, Weight.LOSS, "scenarios without results"))
            rows.append(row(title, stacked(words(settings), words(problem.message, "note")), "", "", ""))
            continue
        split = cases[title].splits[0]
        left_out = set(cases[title].result.left_out)
        own = report.warnings(notice for notice in cases[title].notices if notice not in left_out)
        doubts = [f"Warning: {text}" for text in own if text not in known]
        ends = map(report.form, (split.ends.low, split.ends.high)) if split.ends else ("", "")
        remarks = stacked(words(settings), words(sentences(*doubts), "note"))
        rows.append(row(title, remarks, report.form(split.amount), *ends))
    if rows and report.impact.score.weights:
        yield paragraph("Each scenario starts from the default values, whatever else has been set.")
        if 1 < len(cases) <= _MOST_BARS:
            yield _bars("Scenarios by Stage", replace(report.by_stage, cases=cases))
        titles = ["Scenario", "Sets", "Net", "Low", "High"]
        note = "Low and high leave what a scenario sets as it is." if report.split.ends else ""
        yield from table(f"Result by Scenario, in {report.form.unit}", titles, rows, (2, 3, 4), note)


def background(report: Report) -> Iterator[Block]:
    """A row for each product that the foreground takes from the background."""
    network, solved, scale = report.network, report.solved, report.form.scale
    is_own = np.isin(network.node, report.foreground)
    is_taken = is_own & (network.target >= 0) & ~np.isin(network.target, report.foreground)
    taken = np.bincount(network.target[is_taken], solved.amounts[is_taken], len(network.nodes))
    scores = taken * solved.upstream(report.weights, report.foreground)
    nodes = sorted(np.unique(network.target[is_taken]).tolist(), key=lambda node: -abs(scores[node]))
    rows = []
    for node in nodes:
        member, place = network.nodes[node]
        origin = f"{member.name}, in {member.package.name}" if member.package else member.name
        name = stacked(words(member.ports[place].name), words(f"Provider: {origin}", "note"))
        rows.append(row(name, number(taken[node]), member.ports[place].unit, number(scores[node] * scale)))
    if rows:
        own = float(solved.amounts[is_own] @ report.weights[is_own])
        rows.append(row("The foreground’s own flows", "", "", number(own * scale)))
        rows.append(row(words("Net", "bold"), "", "", number(report.split.amount * scale)))
    note = (
        "Amounts are per functional unit, less any that is avoided. Each score covers the product’s supply "
        "chain, up to the next foreground process."
    )
    titles = ["Product", "Amount", "Unit", report.form.unit]
    yield from table("Products Taken from the Background", titles, rows, (1, 3), note)
