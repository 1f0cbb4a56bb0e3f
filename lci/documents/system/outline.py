"""What the system report says, and in which order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from lci.documents.diagram.layout import Stage, draw_stages
from lci.documents.documentation import control, rendered
from lci.documents.documentation.blocks import Block, Bullets, Document, Fields, Figure, Heading, Section
from lci.documents.documentation.finishing import finished
from lci.documents.documentation.spans import fields, words
from lci.documents.system import choices, results
from lci.documents.system.quality import quality
from lci.documents.system.report import Report, paragraph
from lci.notices import Notify
from lci.numerals import rounded
from lci.phrases import count, listing, sentences

_FIRST_WARNINGS = 4
_MOST_STAGES = 8  # in the diagram, which must fit a page


def report_files(
    report: Report, formats: Sequence[str], templates: Path | None, notify: Notify, index: str
) -> dict[str, bytes]:
    """The report in each of `formats`, as `documentation_files` gives the documentation file."""
    process = report.system.process
    stages, doubts = _stages(report), report.warnings(report.by_stage.notices)
    further = [Bullets(list(map(words, doubts[_FIRST_WARNINGS:])))] if doubts[_FIRST_WARNINGS:] else []
    parts = [
        ("warnings", "Warnings", _first_warnings(doubts)),
        ("boundary", "System Boundary", _boundary(report, stages)),
        ("results", "Results", results.results(report)),
        ("sensitivity", "Sensitivity to the Foreground Parameters", results.tornado(report)),
        ("scenarios", "Scenarios", results.scenarios(report, notify)),
        ("parameters", "Foreground Parameters", choices.parameters(report)),
        ("background", "Background", results.background(report)),
        ("choices", "Providers and Allocation", [*choices.providers(report), *choices.allocation(report)]),
        ("cut_off", "Cut-Off Flows", choices.cut_off(report)),
        ("quality", "Data Quality", quality(report)),
        ("further_warnings", "Further Warnings", further),
        ("references", "References", choices.references(report)),
        ("control", "Document Control", [control.control_fields(process), *control.sign_off(process)]),
    ]
    sections = [
        Section(key, [Heading(title, 1), *content]) for key, title, own in parts if (content := list(own))
    ]
    document = Document(
        process.name, control.TOOL, _overview(report), finished(sections), subtitle="System Report"
    )
    return rendered(document, draw_stages(stages), formats, templates, notify, index)


def _overview(report: Report) -> Fields:
    result, score, form, ends = report.result, report.impact.score, report.form, report.split.ends
    reference, own = result.reference, len(report.chain.foreground)
    total = form.with_unit(report.split.amount) if score.weights else "Not scored, as no flow has a factor"
    changes = "; ".join(
        f"{key} = {result.variables[key].step.show(x)}" for key, x in result.overrides.items()
    )
    return fields(
        ("Functional Unit", f"{rounded(reference.amount, 7)} {reference.unit} of {reference.name}"),
        ("Score", f"{score.title} ({score.name}), cradle to gate"),
        ("Result", words(total, "bold")),
        (
            "Low to High",
            score.weights and ends and f"{form.with_unit(ends.low)} to {form.with_unit(ends.high)}",
        ),
        ("Processes", f"{own} in the foreground and {len(report.chain.wirings) - own:,} in the background"),
        ("Scenario", result.scenario),
        ("Parameter Values", sentences(changes) or "The defaults; nothing is overridden."),
    )


def _first_warnings(doubts: Sequence[str]) -> Iterator[Block]:
    if doubts:
        more = " More stand under Further Warnings." if doubts[_FIRST_WARNINGS:] else ""
        yield paragraph(f"Amounts in this report may be wrong or incomplete.{more}", "bold")
        yield Bullets(list(map(words, doubts[:_FIRST_WARNINGS])))


def _boundary(report: Report, stages: Sequence[Stage]) -> Iterator[Block]:
    hidden = len(report.chain.stages) - len(stages)
    yield paragraph(
        "A stage holds its processes and their supply chains, each followed up to the next process that is "
        "listed in a stage. Trapezoids stand for flows from or to the background, or ones that are cut off."
        + (f" The figure leaves out {count(hidden, 'stage')} with the smallest scores." if hidden else "")
    )
    yield Figure("The System by Stage", f"Diagram of the stages {listing(stage.name for stage in stages)}.")


def _stages(report: Report) -> list[Stage]:
    """A foreground process that no stage lists stands in each stage that it supplies."""
    network, stages = report.network, list[Stage]()
    stage_of = {member: name for name, members in report.chain.stages.items() for member in members}
    last = stage_of[report.chain.top]
    largest = sorted(report.split.parts, key=lambda part: (part.name != last, -abs(part.amount)))[
        :_MOST_STAGES
    ]
    for part in (part for part in report.split.parts if part in largest):
        stage = Stage(part.name, report.form.with_unit(part.amount))
        nodes = [node for member in report.chain.stages[part.name] for node in network.nodes_of[member]]
        for node in nodes:  # grows as unlisted processes are found
            member = network.nodes[node][0]
            stage.processes += [] if member.name == stage.name else [("operation", member.name, "")]
            stage.outputs += [] if node else [("product", member.reference.name, "reference flow")]
            for place, target in report.links(node):
                port = member.ports[place]
                side = stage.outputs if port.direction == "output" else stage.inputs
                other = stage_of.get(network.nodes[target][0]) if target >= 0 else None
                if target not in report.foreground:
                    note = "cut off" if target < 0 else "avoided" if port.avoided else ""
                    side.append(("elsewhere", port.name, note))
                elif other is None:
                    nodes += [] if target in nodes else [target]
                elif stages and other == stages[-1].name and side is stage.inputs:
                    stage.from_above.append(port.name)
                elif other != stage.name:
                    way = "avoided in" if port.avoided else "from" if side is stage.inputs else "to"
                    side.append(("product", port.name, f"{way} {other}"))
        stages.append(stage)
    return stages
