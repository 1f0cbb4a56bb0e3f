"""Numbers, names and remarks as spans of text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from lci.documents.documentation.blocks import (
    ANY_INPUT,
    Fields,
    Live,
    Numeral,
    Paragraph,
    Span,
    Style,
    Table,
    Text,
    plain,
)
from lci.engine import Quote, Result, Step
from lci.formula import Name
from lci.model import Published
from lci.numerals import exact, one_format, with_unit
from lci.phrases import one_line, sentences

SHARED = "Shared with linked processes"
_TABLE_DIGITS = 4
_GIVEN_PLAIN_FROM = 1e-6  # so that one small input does not make 8E+01 of 80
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
    terse = digits > _TABLE_DIGITS
    span = live_span(result, Live(quote, terse, operand), style)
    if step.choices or operand:
        return span
    return replace(span, numeral=Numeral(result.values[key], digits, quote.unit, terse))


def number(amount: float, digits: int = _TABLE_DIGITS, unit: str | None = None) -> Text:
    """A number for a table's cell, which the calculator leaves as it is."""
    numeral = Numeral(amount, digits, unit, terse=digits > _TABLE_DIGITS)
    return [Span(numeral.text, numeral=numeral)]


def in_full(amount: float, unit: str | None = None) -> Text:
    """A number from a table, with all the digits that were typed."""
    return number(amount, 15, unit)


def in_one_format(table: Table) -> Table:
    """The table with all of its numbers as decimals, or else all with an exponent."""
    numerals = [span.numeral for row in table.rows for cell in row.cells for span in cell if span.numeral]
    values, are_given = [n.value for n in numerals], all(n.terse for n in numerals)
    plain_from = one_format(values, _GIVEN_PLAIN_FROM) if are_given else one_format(values)

    def formatted(span: Span) -> Span:
        numeral = span.numeral and replace(span.numeral, plain_from=plain_from)
        return replace(span, text=numeral.text, numeral=numeral) if numeral else span

    rows = [replace(row, cells=[list(map(formatted, cell)) for cell in row.cells]) for row in table.rows]
    return replace(table, rows=rows)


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
