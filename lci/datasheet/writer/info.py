"""The sheets that say what the workbook is and where its figures come from."""

from __future__ import annotations

import math
from collections.abc import Sequence

from lci.datasheet import fields, layout
from lci.datasheet.columns import TYPED, Column
from lci.datasheet.writer.grid import Cell, Page, ref
from lci.datasheet.writer.live import Live
from lci.model import OPEN_POINTS, Source
from lci.model.documentation import SIGN_OFF, UNAPPROVED
from lci.phrases import count, listing
from lci.version import __version__

_CREDIT = (
    "The layout follows the unit process data sheets of the U.S. Department of Energy's National Energy "
    "Technology Laboratory (NETL). This workbook is not from NETL, and NETL has not reviewed or endorsed it."
)
_HOW = (
    "Yellow cells are inputs; all other numbers are formulas that follow them. Changes to units, to rows "
    "and to the text of a formula take effect when lci reads the workbook, which every command can."
)
_SIGNING = f"To sign on paper. {layout.DETAILS} holds the names, as control.documentor and control.reviews."
_WARNINGS, _MOST_WARNINGS = "Check Before Use", 3
_PURPOSES = {
    layout.SUMMARY: "metadata, parameters and flows",
    layout.SWITCH_SHEET: "a switch, with a row for each choice",
    layout.FLOW_SHEET: "flows that share a formula",
    layout.SOURCES: "the sources",
    layout.SCENARIOS: "the scenarios, and the selector",
    layout.MEASUREMENTS: "the replicates behind measured parameters",
    layout.ALLOCATION: "products and their shares",
    layout.SYSTEM: "libraries, providers and stages, for --upstream",
    layout.IMPACTS: "impact scores",
    layout.CHECKS: "doubts, and conditions on the values",
    layout.DQI: "data quality and uncertainty",
    layout.CONVERSIONS: "the unit conversions used",
    layout.ASSUMPTIONS: "assumptions, errata and properties",
    layout.DOCUMENTATION: "the description of the process",
    layout.DETAILS: "further keys of the process file",
    layout.DIAGRAM: "the boundary",
    layout.PARTS: "pieces of long formulas",
}


def info_page(live: Live, others: Sequence[Page]) -> Page:
    process = live.process
    summary = others[0].cells
    page = Page(layout.INFO, [1, 2, 24, *list(SIGN_OFF.values())[1:]])
    page.put(1, 2, Cell("Unit Process Data Sheet", "title"))
    if status := summary.get((7, 4)):
        status.key = "summary status"
        page.put(2, 4, Cell(status.value, status.style, ref(status.key)))
        page.mark_status(2, 4)
    shown = {
        fields.TITLE.label: process.name,
        **_warnings(live),
        fields.DESCRIPTION.label: summary[6, 4].value,
        "Files": "This data sheet (DS), and the documentation file (DF) built from the same process file.",
        "Summary and Calculations Worksheets": "\n".join(f"{p.name}: {_purpose(p)}" for p in others),
        **{field.label: field.text(process) for field in fields.IDENTITY},
        fields.UUID.label: None if live.is_source else process.uuid,
        "Built With": f"lci {__version__}",
        "Overrides at Build": _overrides(live),
        "Units": "Checked and converted."
        if process.check_units
        else "Labels only (check_units: false): nothing is checked or converted.",
        "How to Use": _HOW,
    }
    for row, (label, value) in enumerate(shown.items(), 3):
        page.put(row, 3, Cell(label, "ruled wrap label"))
        style = "ruled wrap literal bold" if row == 3 or label == _WARNINGS else "ruled wrap literal"
        is_typed = any(label == field.label for field in fields.IDENTITY)
        page.put(row, 4, Cell(value, live.open_style(style) if is_typed else style, merged=4))
    if not live.is_source:
        page.put(page.row + 1, 2, Cell("Sign-Off:", "label"))
        page.line(3, _SIGNING, "note")
        rows = ([*map(Cell, one), Cell(None, "tall")] for one in process.control.sign_off(process.version))
        page.rows([Column(heading, TYPED) for heading in SIGN_OFF], rows, is_list=False)
    disclaimer = [_CREDIT]
    if process.documentation.disclaimer:
        disclaimer.append("The process's own disclaimer is on the Documentation sheet.")
    sections: dict[str, Sequence[str | None]] = {
        **{f"{field.label}:": _lines(field, live) for field in fields.CONTROL},
        "Disclaimer:": disclaimer,
        "Template Version:": [f"lci data sheet, layout {layout.VERSION}"],
    }
    page.row += 1
    for label, lines in sections.items():
        page.put(page.row, 2, Cell(label, "label"))
        is_typed = any(label == f"{field.label}:" for field in fields.CONTROL)
        for line in lines:
            page.line(3, line or "", live.open_style("literal") if is_typed else "literal")
    return page


def _warnings(live: Live) -> dict[str, str]:
    """A row for the errors of the process and for reviews that are out of date, if there are any."""
    lines = [n.problem.message for n in live.result.notices if n.topic in (UNAPPROVED, OPEN_POINTS)]
    if rest := len(lines[_MOST_WARNINGS:]):
        lines[_MOST_WARNINGS:] = [f"{layout.CHECKS} lists {count(rest, 'more', 'more')}."]
    return {_WARNINGS: "\n".join(lines)} if lines else {}


def _purpose(page: Page) -> str:
    return _PURPOSES[page.name.rstrip("0123456789 ")]


def _lines(field: fields.Field, live: Live) -> Sequence[str | None]:
    """The rows below a label: at least one, to type in."""
    process = live.process
    if field is fields.REVISIONS:
        return [field.notation.show(revision) for revision in field.value(process)] or [None]
    if field is fields.POINT_OF_CONTACT:
        return (field.text(process) or "").split("\n")
    is_derived = field is fields.CITATION and not live.is_source
    return [process.citation() if is_derived else field.text(process)]


def _overrides(live: Live) -> str:
    result = live.result
    changes = [
        f"{name} = {live.steps[name].show(value, 12)} (default {live.steps[name].show(default, 12)})"
        for name, value in result.overrides.items()
        for default in [live.compiled.defaults[name]]
    ]
    scenario = [f"Scenario {result.scenario}."] if result.scenario else []
    return " ".join([*scenario, *filter(None, [listing(changes, most=len(changes))])]) or "None."


def source_page(live: Live) -> Page:
    sources = live.process.sources
    columns = [_source(number, *entry) for number, entry in enumerate(sources.items(), 1)]
    columns += [{}] * live.room(4)
    page = Page(layout.SOURCES, [29, *[32] * max(len(columns), 1)], (2, 1))
    page.pages_wide = math.ceil(len(columns) / 4) or 1
    page.put(1, 1, Cell("Reference Source Info", "title"))
    if live.is_source:
        note = f"One source to a column. Under References on {layout.SUMMARY}, write its Cited As."
        page.put(1, 2, Cell(note, "note"))
    for row, field in enumerate(layout.SOURCE_FIELDS, 2):
        look = "heading" if field == "Number" else "ruled"
        page.put(row, 1, Cell(field, f"wrap label {look}"))
        for column, values in enumerate(columns or [{}], 2):
            style = f"wrap literal {look}"
            is_read = layout.SOURCE_FIELDS[field] or field in ("Cited As", "FirstAuthor", "AdditionalAuthors")
            page.put(row, column, Cell(values.get(field), live.open_style(style) if is_read else style))
    return page


def _source(number: int, key: str, source: Source) -> dict[str, str]:
    values = {field: getattr(source, own) for field, own in layout.SOURCE_FIELDS.items() if own}
    values |= {
        "Number": number,
        "Cited As": key,
        "FirstAuthor": "".join(source.authors[:1]),
        "AdditionalAuthors": "; ".join(source.authors[1:]),
    }
    return {field: str(value) for field, value in values.items() if value}
