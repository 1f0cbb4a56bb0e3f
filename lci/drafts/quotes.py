"""The live values in prose after edits: those that still stand come back, and broken ones become text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher
from typing import Any

from lci.engine import CompiledProcess, Prose, Quote, compile_process
from lci.errors import LciError
from lci.model import Process, literal_prose, process_from_data
from lci.phrases import one_line
from lci.plain_data import Data

_PROSE = ("summary", "documentation", "assumptions", "errata", "properties")
_TOKEN = re.compile(r"\w+(?:[.,]\d+)*|[^\w\s]")
_BRACES = re.compile(r"\\\{\{|\{\{(.*?)\}\}|\{\{", re.DOTALL)


def requoted(prose: Prose, values: Mapping[str, float], text: str) -> tuple[str, list[str]]:
    """`text` with each quote of `prose` that still stands in it, and what the other quotes showed."""
    old: list[str] = []
    spans = []
    for part in prose.parts:
        shown = part if isinstance(part, str) else part.text(values)
        start = len(old)
        old += _TOKEN.findall(shown)
        if isinstance(part, Quote) or part == "{{":
            written = literal_prose(part) if isinstance(part, str) else f"{{{{ {part.written} }}}}"
            spans.append((start, len(old), shown, written))
    if not spans:
        return text, []
    new = list(_TOKEN.finditer(text))
    blocks = SequenceMatcher(None, old, [token[0] for token in new], len(old) > 2000).get_matching_blocks()
    lost = []
    for start, stop, shown, written in reversed(spans):
        if block := next((b for b in blocks if b.a <= start and stop <= b.a + b.size), None):
            first, last = new[start - block.a + block.b], new[stop - 1 - block.a + block.b]
            text = text[: first.start()] + written + text[last.end() :]
        elif shown != "{{":
            lost.append(shown)
    return text, lost[::-1]


def with_valid_quotes(
    data: Data, before: CompiledProcess, values: Mapping[str, float]
) -> tuple[Process, list[str]]:
    """The process, with each quote that no longer works as plain text, and those quotes.

    The text is what the quote gave `before` the edits, at these values.
    """
    process = process_from_data(data)
    if _works(process):
        return process, []
    bare, frozen = without_prose(process), []
    quotes = (part for prose in before.prose.values() for part in prose.parts if isinstance(part, Quote))
    shown = {quote.written: quote.text(values) for quote in quotes}

    def checked(match: re.Match[str]) -> str:
        if _works(bare.model_copy(update={"summary": match[0]})):
            return match[0]
        frozen.append(match[0])
        return literal_prose(shown.get(one_line(match[1] or ""), match[0]))

    for holder, key in prose_holders(data):
        holder[key] = _BRACES.sub(checked, holder[key])
    return process_from_data(data), frozen


def _works(process: Process) -> bool:
    try:
        compile_process(process)
    except LciError:
        return False
    return True


def without_prose(process: Process) -> Process:
    fields = Process.model_fields
    return process.model_copy(
        update={key: fields[key].get_default(call_default_factory=True) for key in _PROSE}
    )


def prose_holders(data: Data) -> Iterator[tuple[Any, Any]]:
    """The dictionary or list, and the key, of each text that may quote values."""
    holders: list[tuple[Any, Any]] = [(data, "summary")] if "summary" in data else []
    holders += [(data["documentation"], key) for key in data.get("documentation", ())]
    holders += [(data[key], n) for key in ("assumptions", "errata") for n in range(len(data.get(key, ())))]
    holders += [(row, "value") for table in data.get("properties", ()) for row in table["rows"]]
    holders += [
        (data["metadata"], key) for key, text in data.get("metadata", {}).items() if "{{" in str(text)
    ]
    return ((holder, key) for holder, key in holders if holder[key])
