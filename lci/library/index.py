"""The searchable page that links a library's documents."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from textwrap import shorten

from lci.documents.amount_warnings import first_page_warnings, messages
from lci.documents.brief import brief_description
from lci.engine import Result
from lci.engine.variants import Variant
from lci.numerals import rounded
from lci.version import __version__
from lci.writing import Written

_SUMMARY_CHARACTERS = 240


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What the page says of one process, or of one variant."""

    handle: str
    name: str
    family: str  # a variant's original, by name; empty for any other process
    label: str  # what sets a variant apart
    reference: str
    category: str
    summary: str
    settings: str  # the scenario and overrides that the documents were built with
    scores: str
    warnings: int  # about amounts
    keywords: str  # searched, but not shown
    files: list[str]
    is_stale: bool = False
    doubts: list[str] = field(default_factory=list)  # those warnings, as the documents' first page has them
    left_out: list[str] = field(default_factory=list)  # of the scores


def index_entry(result: Result, written: Written, variant: Variant | None) -> Entry:
    process, reference, steps = result.process, result.reference, result.compiled.steps
    summary = result.compiled.prose[process.summary].text(result.values) if process.summary else ""
    settings = [f"Scenario {result.scenario}"] if result.scenario else []
    for name, value in result.overrides.items():
        if not (variant and variant.subject == name):
            settings.append(f"{name} = {steps[name].show(value)}")
    flows = [exchange.info.flow for exchange in result.compiled.exchanges]
    geography = result.compiled.metadata_at(result.values).geography or ""
    keywords = [process.name, process.uuid, geography, *flows, *process.parameters]
    doubts = [*first_page_warnings(result), *(f"Open point: {text}" for text in process.open_points)]
    return Entry(
        handle=process.handle,
        name=process.name,
        family=variant.original.name if variant else "",
        label=variant.label if variant else "",
        reference=f"{rounded(reference.amount)} {reference.unit} {reference.name}",
        category=process.category or "",
        summary=shorten(brief_description(summary), _SUMMARY_CHARACTERS, placeholder=" …"),
        settings="; ".join(settings),
        scores="; ".join(
            f"{score.name}: {rounded(score.amount)} {score.unit}, {score.score.covers}"
            if score.score.weights
            else f"{score.name}: nothing was scored, as no flow has a factor"
            for score in result.impacts
        ),
        warnings=len(doubts),
        doubts=doubts,
        left_out=messages(result.left_out),
        keywords=" | ".join(dict.fromkeys(keywords)),
        files=[path.name for path in written.files],
    )


def index_page(entries: Sequence[Entry], failures: Mapping[str, list[str]], templates: Path | None) -> bytes:
    """Variants stay together, and in their order."""
    from lci.documents.templates import render

    ordered = sorted(entries, key=lambda entry: (entry.family or entry.name).casefold())
    return render(
        "index.html.j2", templates, entries=ordered, failures=failures, version=__version__
    ).encode()
