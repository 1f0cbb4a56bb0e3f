"""Numbers, names and remarks as spans of text."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lci.documents.documentation.blocks import (
    ANY_INPUT,
    Fields,
    Live,
    Paragraph,
    Span,
    Style,
    Text,
    plain,
    without_zeros,
)
from lci.engine import Quote, Result, Step
from lci.formula import Name
from lci.model import Published
from lci.numerals import exact, rounded, with_unit
from lci.phrases import one_line, sentences

SHARED = "Shared with linked processes"
_TABLE_DIGITS = 4
_WEB_ADDRESS = re.compile(r"""(https?://[^\s<>"]*[^\s<>".,;:)\]])""")


def value(
    result: Result,
    key: str,
    digits: int = _TABLE_DIGITS,
    style: Style = "",
    *,
    unit: bool = False,
    operand: bool = False,
) -> Span:
    """A step's value, which the calculator keeps up to date."""
    step = result.compiled.steps[key]
    quote = Quote(key, Name(key), step.unit if unit else None, digits, step.choices)
    return live_span(result, Live(quote, terse=digits > _TABLE_DIGITS, operand=operand), style)


def in_full(number: float) -> str:
    """A number from a table, with all the digits that were typed."""
    return without_zeros(rounded(number, 15))


def live_span(result: Result, live: Live, style: Style = "") -> Span:
    return Span(live.text(result.values), style, live=live)


def stacked(*texts: Text) -> Text:
    """The texts that are not empty, each on a line of its own."""
    return [span for text in texts if plain(text) for span in (Span("\n"), *text)][1:]


def words(text: str | None, style: Style = "", holds_for: str | None = None) -> Text:
    """Literal text, on one line."""
    return [Span(line, style, holds_for=holds_for)] if (line := one_line(text)) else []


def as_built(text: str) -> Paragraph:
    """A lead to figures that the calculator does not work out again. It says so once an input changes."""
    return Paragraph(words(text, holds_for=ANY_INPUT))


def linked(text: str) -> Text:
    """Literal text whose http and https addresses, and no others, are links."""
    pieces = _WEB_ADDRESS.split(one_line(text))
    return [Span(piece, link=piece if index % 2 else None) for index, piece in enumerate(pieces) if piece]


def fields(*rows: tuple[str, object]) -> Fields:
    """The rows that have something to say. A row holds spans, or anything that prints."""
    texts = (
        (label, content if isinstance(content, list) else words(str(content or "")))
        for label, content in rows
    )
    return Fields([(label, text) for label, text in texts if text])


def cited(sources: Iterable[str]) -> str:
    return f"Source: {listed}" if (listed := "; ".join(sources)) else ""


def allowed(step: Step) -> str:
    """A step's range, as in `0 to 1`; empty if it has none."""
    if step.min is not None and step.max is not None:
        return f"{exact(step.min)} to {exact(step.max)}"
    if step.min is not None:
        return f"{exact(step.min)} or more"
    return "" if step.max is None else f"{exact(step.max)} or less"


def published(result: Result, step: Step, figure: Published | None) -> str:
    """What the source prints. That is compared with the file's own values, whatever has been set."""
    if figure is None:
        return ""
    key = result.compiled.allocated.get(step.key, step.key)
    verdict = "reproduce" if figure.agrees(result.compiled.defaults[key]) else "do not reproduce"
    verdict += " after allocation" if key != step.key else ""
    within = f" within a tolerance of {figure.tolerance}" if figure.tolerance else ""
    printed = with_unit(figure.value, step.unit)
    return sentences(f"Published: {printed}, which the default values {verdict}{within}", figure.note)
