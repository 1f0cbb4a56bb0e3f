"""What the documentation file says, and in which order: NETL's four sections."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from lci.documents.documentation import control, inventory
from lci.documents.documentation.blocks import (
    ANY_INPUT,
    Block,
    Bullets,
    Column,
    Document,
    Figure,
    Heading,
    Paragraph,
    Row,
    Section,
    Span,
    Table,
)
from lci.documents.documentation.doubts import doubts
from lci.documents.documentation.equations import equations
from lci.documents.documentation.finishing import finished
from lci.documents.documentation.intervals import intervals
from lci.documents.documentation.parameters import appendix, parameters
from lci.documents.documentation.prose import prose, run_on
from lci.documents.documentation.repeats import Passages
from lci.documents.documentation.responses import responses
from lci.documents.documentation.scenarios import scenarios
from lci.documents.documentation.scores import scores
from lci.documents.documentation.spans import fields, stacked, value, words
from lci.documents.documentation.tick_boxes import tick_boxes
from lci.documents.documentation.written_sections import WrittenSections
from lci.documents.file_names import file_name
from lci.engine import Result
from lci.model import scope_label, type_label
from lci.model.pedigree import scores_text
from lci.notices import Notify
from lci.phrases import count, listing

_DISCLAIMER = (
    "This document and its data come without warranty. Check that the process, its sources and its "
    "assumptions suit your study before you rely on them. Naming a product or company is no endorsement."
)
_CREDIT = (
    "The layout follows the unit process documentation of the National Energy Technology Laboratory (NETL), "
    f"U.S. Department of Energy. This file was generated with {control.TOOL}, which is not a product of "
    "NETL, and its layout implies no review or endorsement by NETL."
)
_UNCHECKED = (
    "Not checked (check_units: false). Units are labels, nothing is converted, and each formula is plain "
    "arithmetic."
)


def compose(result: Result, notify: Notify) -> Document:
    """The documentation file of a result, ready to render."""
    process = result.process
    passages = Passages()
    written = WrittenSections.of(result, passages)
    citation = [*control.citation(process), *written.blocks["citation"]]
    disclaimer = written.blocks["disclaimer"] or [Paragraph(words(_DISCLAIMER))]
    sections = [
        Section("warnings", list(doubts(result))),
        Section("metadata", [Heading("Section I: Meta Data", 1), *_metadata(result)]),
        _section("tick_boxes", "Flows Included in the Data Set", tick_boxes(result)),
        _section("adjustable", "Adjustable Process Parameters", _adjustable(result)),
        _section("tracked_inputs", "Tracked Input Flows", inventory.tracked_flows(result, "input")),
        _section("tracked_outputs", "Tracked Output Flows", inventory.tracked_flows(result, "output")),
        Section("description", [Heading("Section II: Process Description", 1)]),
        _section("associated", "Associated Documentation", _associated(result)),
        *_description(result, written, notify),
        _section("references", "References", control.references(process, passages)),
        Section(
            "control",
            [Heading("Section III: Document Control Information", 1), control.control_fields(process)],
        ),
        _section("sign_off", "Sign-Off", control.sign_off(process)),
        _section("revisions", "Revision History", control.revisions(process)),
        _section("reviews", "Reviews", control.reviews(process)),
        _section("citation", written.titles["citation"], citation),
        Section("disclaimer", [Heading("Section IV: Disclaimer", 1), *disclaimer, Paragraph(words(_CREDIT))]),
        Section("appendix", list(appendix(result))),
    ]
    overview = fields(
        ("Reference Flow", [value(result, "reference", 7, unit=True), Span(f" of {result.reference.name}")]),
        ("Brief Description", written.brief),
        ("Parameter Values", [Span(_settings(result), holds_for=ANY_INPUT)]),
        ("Units", "" if process.check_units else _UNCHECKED),
    )
    return Document(process.name, control.TOOL, overview, finished(sections))


def _section(key: str, title: str, blocks: Iterable[Block]) -> Section:
    """A section that has nothing to say gets no heading either."""
    content = list(blocks)
    return Section(key, [Heading(title), *content] if content else [])


def _settings(result: Result) -> str:
    steps = result.compiled.steps
    changes = "; ".join(f"{key} = {steps[key].show(number)}" for key, number in result.overrides.items())
    if result.scenario:
        own = result.compiled.settings(None, result.scenario)
        further = "" if own == result.overrides else ", with further overrides"
        return f"Scenario {result.scenario}{further}: {changes or 'the defaults'}."
    return f"Overridden: {changes}." if changes else "The defaults; nothing is overridden."


def _metadata(result: Result) -> Iterator[Block]:
    process, method = result.process, result.compiled.shares.method
    about = result.compiled.metadata_at(result.values)
    period = (
        about.valid_from and f"from {about.valid_from}",
        about.valid_until and f"until {about.valid_until}",
    )
    yield fields(
        ("Geographical Coverage", about.geography or about.location),
        ("Region", about.region),
        ("Year Data Best Represents", about.year),
        ("Valid", " ".join(str(end) for end in period if end)),
        ("Category", process.category),
        ("Process Type", type_label(about.process_type)),
        ("Process Scope", scope_label(about.scope)),
        ("Infrastructure Process", about.infrastructure and "Yes"),
        ("Allocation Applied", f"Yes, {inventory.METHODS[method]}" if method else "No"),
        ("Completeness", about.completeness),
        ("Data Quality Scores", about.dqi and f"{scores_text(about.dqi)} (see Data Quality in Section II)"),
    )


def _adjustable(result: Result) -> Iterator[Block]:
    declared = result.process.parameters
    entries = [
        stacked(
            [Span(name, "name"), Span(" = "), value(result, name, 7, unit=True)],
            words(p.description, "italic"),
        )
        for name, p in declared.items()
        if p.adjustable
    ]
    others = any(parameter.formula is None for parameter in declared.values())
    none = (
        "None is marked as adjustable, but any input parameter in Section II can be changed."
        if others
        else "None."
    )
    yield Bullets(entries) if entries else Paragraph(words(none))


def _associated(result: Result) -> Iterator[Block]:
    sheet = Span(file_name(result.process.handle, result.scenario, "xlsx"), "italic")
    holds = Span(", which holds the calculations as formulas, with data quality and sources.")
    yield Paragraph([Span("This document goes with the data sheet (DS) "), sheet, holds])


def _description(result: Result, written: WrittenSections, notify: Notify) -> Iterator[Section]:
    """Section II, but for its first part and its references."""
    process = result.process
    for key, title in written.titles.items():
        if key == "boundary":
            # The figure leads, as Word cannot fill a gap before it with later text.
            yield _section(key, title, [*_figure(result), *written.blocks[key]])
        elif key not in ("embedded_processes", "citation", "disclaimer"):
            yield _section(key, title, written.blocks[key])
    # As in NETL's files, the first tables are those of the properties and the flows.
    yield _section("properties", "Properties", _properties(result))
    yield _section("flows", "Input and Output Flows", inventory.flow_table(result))
    yield _section("quality", "Data Quality", inventory.quality_legend(process))
    yield _section("allocation", "Co-products and Allocation", inventory.allocation(result))
    yield _section("scores", "Impact Scores", scores(result))
    yield _section("parameters", "Parameters", parameters(result))
    yield _section("equations", "Equations", equations(result))
    yield _section("responses", "Sensitivity to the Adjustable Parameters", responses(result))
    yield _section("intervals", "Uncertainty", intervals(result, notify))
    yield _section("scenarios", "Scenarios", scenarios(result, notify))
    for key, title, texts in (
        ("assumptions", "Assumptions", process.assumptions),
        ("errata", "Errata in the Sources", process.errata),
    ):
        entries = [run_on(prose(result, text)) for text in texts if text]
        yield _section(key, title, [Bullets(entries)] if entries else [])
    key = "embedded_processes"
    yield _section(key, written.titles[key], written.blocks[key])


def _figure(result: Result) -> Iterator[Block]:
    process = result.process
    sides = Counter(exchange.info.direction for exchange in result.compiled.exchanges)
    description = (
        f"Boundary diagram. Within the boundary: {listing(process.operations or [process.name])}. "
        f"It has {count(sides['input'], 'input')} and {count(sides['output'], 'output')}."
    )
    lead = "Figure 1 shows the boundary, with a box for each operation within it."
    if any(exchange.needs_provider for exchange in result.compiled.exchanges):
        lead += " Trapezoids stand for processes outside it, whose own flows are not part of this inventory."
    yield Paragraph(words(lead))
    yield Figure("Unit Process Scope and Boundary", description)


def _properties(result: Result) -> Iterator[Block]:
    for table in result.process.properties:
        rows = [
            Row([words(row.name), run_on(prose(result, row.value)), words(row.unit)]) for row in table.rows
        ]
        caption = f"{table.title} ({'; '.join(table.source)})" if table.source else table.title
        yield Table(caption, [Column("Property"), Column("Value", True), Column("Unit")], rows)
