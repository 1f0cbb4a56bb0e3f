"""The one free text that both formats have, with headings for the parts that have no field of their own."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lci.errors import Problem
from lci.model import Documentation, literal_prose
from lci.model.documentation import DESCRIPTORS
from lci.plain_data import Data, filled

SECTIONS = {key: field.title or key for key, field in Documentation.model_fields.items()}
LISTS = {"assumptions": "Assumptions", "errata": "Errata"}
NOTES = "Notes"
# These two describe one export. They never become a process's prose, so that no round trip doubles them.
WARNINGS = "Warnings about amounts"
EXPORT = "Export"
OPEN_POINT = "open point: "  # starts those of the warnings that are open points
_SUBJECT = re.compile(r"((?:parameter|input|output) '.*?'): ")
_OTHERS = {"notes": NOTES, "warnings": WARNINGS, "export": EXPORT}
_KEYS = {title: key for key, title in (SECTIONS | LISTS | _OTHERS).items()}
_HEADING = re.compile(rf"^== ({'|'.join(_KEYS)}) ==$", re.MULTILINE)


def joined(summary: str, parts: dict[str, str]) -> str:
    """The summary, and then each part under its title."""
    return "\n\n".join(filter(None, [summary, *(f"== {t} ==\n{text}" for t, text in parts.items() if text)]))


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def stated_warnings(description: str) -> list[Problem]:
    """The warnings about amounts in the description of lci's export, as open points.

    A warning loses its advice, which holds only where lci converts the units.
    """
    warnings = []
    for text in _items(_split(description, {})[1].get("warnings", "")):
        if text.startswith(OPEN_POINT):
            text = text.removeprefix(OPEN_POINT)
        else:
            doubt = text.partition(". ")[0].rstrip(".")
            text = f"{doubt}. lci warned of this before the export. Check the amount by hand."
        about = _SUBJECT.match(text)
        warnings.append(Problem(text[about.end() :]).about(about[1]) if about else Problem(text))
    return warnings


def _split(description: str, sections: dict[str, str]) -> tuple[str, dict[str, str]]:
    """The summary, and the `sections` with the description's parts added to them."""
    summary, *rest = map(str.strip, _HEADING.split(description))
    parts = dict(sections)
    for title, text in zip(rest[::2], rest[1::2], strict=True):
        parts[_KEYS[title]] = f"{parts.get(_KEYS[title], '')}\n\n{text}".strip()
    return summary, parts


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split(r"(?m)^- ", text) if item.strip()]


def source_data(account: str) -> Data:
    """A source's description and descriptors, from the text that `Source.account` gives."""
    lines, data = account.split("\n"), {}
    for key, label in reversed(DESCRIPTORS.items()):
        if lines and lines[-1].startswith(f"{label}: "):
            data[key] = lines.pop().removeprefix(f"{label}: ")
    return {"description": "\n".join(lines), **data}


def prose_data(description: str, sections: dict[str, str], control: Data) -> Data:
    """The prose and control keys of a process file, from a description and the format's own sections."""
    summary, parts = _split(description, sections)
    lists = {key: list(map(literal_prose, _items(parts.get(key, "")))) for key in LISTS}
    return filled(
        {
            "summary": literal_prose(summary),
            "documentation": {key: literal_prose(parts[key]) for key in SECTIONS if parts.get(key)},
            **lists,
            "control": filled(control | {"notes": parts.get("notes")}),
        }
    )
