"""An exported process's text: its prose with the values in it, and what has no field as notes."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterator

from lci.drafts.bases import BASIS
from lci.exchange.description import EXPORT, LISTS, NOTES, SECTIONS, WARNINGS, bullets, joined
from lci.exchange.outgoing.flat import FlatExchange, FlatParameter, FlatProcess
from lci.model import PROCESS_TYPES, SCOPES, TICK_BOXES, Actor, Process, Source, derived_id
from lci.notices import Notes
from lci.numerals import exact, with_unit
from lci.phrases import listing, quoted
from lci.units import without_basis
from lci.version import __version__

UNUSED_ALLOCATION = (
    "The allocation by {} is not the one in use, and was left out. To export it, name it as the method."
)
_METHODS = {"factors": "given factors", "physical": "physical factors", "economic": "economic factors"}
_VERSION = re.compile(r"[vV]?([0-9]{1,9})(?:\.([0-9]{1,9}))?(?:\.([0-9]{1,9}))?")

Version = tuple[int, int, int]


def rendered(flat: FlatProcess, text: str | None) -> str:
    return flat.compiled.prose[text].text(flat.compiled.defaults) if text else ""


def section(flat: FlatProcess, key: str) -> str:
    return rendered(flat, getattr(flat.process.documentation, key))


def description(flat: FlatProcess, with_fields: Collection[str], *, holds_scenarios: bool = False) -> str:
    """The summary, and all that is not among the sections `with_fields` of their own."""
    process = flat.process
    parts = {title: section(flat, key) for key, title in SECTIONS.items() if key not in with_fields}
    for key, title in LISTS.items():
        parts[title] = bullets(rendered(flat, text) for text in getattr(process, key))
    own = process.control.notes or ""  # after a round trip, these may hold some of the other lines
    lines = [line for line in _notes(flat) if line not in own.splitlines()]
    parts[NOTES] = "\n".join(filter(None, [own, *lines]))
    # These come first, as a format may cut a long description short.
    first = {
        WARNINGS: bullets(flat.warnings),
        EXPORT: "\n".join([*_provenance(flat), *_left_out(process, holds_scenarios)]),
    }
    return joined(rendered(flat, process.summary), first | parts)


def _provenance(flat: FlatProcess) -> Iterator[str]:
    yield f"Made by lci {__version__}."
    if flat.scenario:
        yield f"Scenario: {flat.scenario}"
    if flat.variant:
        yield f"Variant for {flat.variant}"
    if flat.settings:
        steps = flat.compiled.steps
        yield "Exported with: " + ", ".join(
            f"{key} = {steps[key].show(v)}" for key, v in flat.settings.items()
        )


def _left_out(process: Process, holds_scenarios: bool) -> Iterator[str]:
    if process.scenarios and not holds_scenarios:
        yield f"The format holds no scenarios. To export {listing(process.scenarios, 'or')}, use --scenario."
    published = [parameter.published for parameter in process.parameters.values()]
    if any(published) or any(flow.published for _, _, flow in process.flows()):
        yield "The published figures that the process is checked against are left out."


def _notes(flat: FlatProcess) -> Iterator[str]:
    process = flat.process
    metadata, control, allocation = flat.metadata, process.control, process.allocation
    method = allocation.applied and f"by {_METHODS.get(allocation.applied, allocation.applied)}."
    facts = {
        "Allocation": " ".join(filter(None, [method, allocation.description])),
        "Geographical coverage": metadata.geography != metadata.location and metadata.geography,
        "Region": metadata.region,
        "Year that the data best represent": metadata.year,
        "Process type": PROCESS_TYPES.get(metadata.process_type or ""),
        "Scope": SCOPES.get(metadata.scope or ""),
        "Completeness": metadata.completeness,
        **{
            title: ", ".join(map(words.__getitem__, getattr(metadata, key)))
            for key, (title, words) in TICK_BOXES.items()
        },
        "Operations": "; ".join(process.operations),
        "Contact": control.contact and ", ".join(filter(None, [control.contact.name, control.contact.email])),
        "How to cite": control.citation,
    }
    yield from (f"{title}: {text}" for title, text in facts.items() if text)
    yield from (f"Required: {rule.require}. {rule.message}" for rule in process.constraints)
    yield from (f"Revised {revision.date}: {revision.note}" for revision in control.revisions)
    for table in process.properties:
        yield f"\n{table.title}" + (f" ({'; '.join(table.source)})" if table.source else "")
        yield from (f"- {row.name}: {with_unit(rendered(flat, row.value), row.unit)}" for row in table.rows)


def parameter_text(parameter: FlatParameter) -> str:
    """`[unit] description Allowed: ...`, for a format that has no field for a unit or a range."""
    parts = []
    if parameter.unit or parameter.description.startswith("["):
        parts.append(f"[{parameter.unit or '-'}]")
    if parameter.description:
        parts.append(parameter.description)
    ends = {"from": parameter.min, "up to": parameter.max}
    if limits := [f"{word} {exact(limit)}" for word, limit in ends.items() if limit is not None]:
        parts.append(f"Allowed: {' '.join(limits)}.")
    return " ".join(parts)


def exchange_text(flat: FlatExchange) -> str:
    flow = flat.exchange.flow
    basis = ""
    if without_basis(flow.unit) != flow.unit:  # a listed flow is the substance itself, whatever was given
        basis = f"Converted from {flow.unit}." if flat.identity.is_listed else BASIS.format(flow.unit)
    source = f"Source: {'; '.join(flow.source)}." if flow.source else ""
    return " ".join(filter(None, [flow.description, basis, source]))


def source_id(key: str, source: Source) -> str:
    return source.id or derived_id("source", key, source.citation())


def actor_id(actor: Actor) -> str:
    return actor.id or derived_id("actor", actor.name)


def version(process: Process, highest: Version, notes: Notes) -> str:
    """The version as three numbers, `03.00.000`."""
    written, numbers = process.version or "1", version_numbers(process)
    text = version_text(numbers, highest)
    if not _VERSION.fullmatch(written) or any(map(int.__gt__, numbers, highest)):
        notes.loss(
            "The format cannot hold the version as it is written, so lci changed {}. To choose it "
            "yourself, write a version such as 1.2.3.",
            f"{written} to {text}",
        )
    return text


def version_numbers(process: Process) -> Version:
    match = _VERSION.match(process.version or "1")
    major, minor, patch = map(int, match.groups("0")) if match else (0, 0, 0)
    return major, minor, patch


def version_text(numbers: Version, highest: Version) -> str:
    return "{:02}.{:02}.{:03}".format(*map(min, numbers, highest))


def time_stamp(day: datetime.date | None) -> str | None:
    return f"{day}T00:00:00Z" if day else None


def clipped(text: str, most: int, notes: Notes) -> str:
    """Text within a limit that counts UTF-16 units, as Java does."""
    if len(text) * 2 <= most or len(units := text.encode("utf-16-le")) <= most * 2:
        return text
    notes.loss(
        f"A text can have at most {most:,} characters, so lci cut {{}}. Shorten the text if its end matters.",
        quoted(text, 30),
    )
    return units[: (most - 1) * 2].decode("utf-16-le", errors="ignore") + "…"
