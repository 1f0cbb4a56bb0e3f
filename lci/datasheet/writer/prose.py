"""The sheets of text. Text stays editable, so a live cell beside it says when its quoted values are old."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lci.datasheet import columns, layout
from lci.datasheet.writer.grid import Cell, Page, RowContent, ref
from lci.datasheet.writer.live import Live
from lci.documents.brief import brief_description
from lci.engine import Quote

STALE = "Out of date"
CURRENT = "Current"
_WRAPPED_LINES = range(55, 131)  # lengths of lines that were broken only to fit a file
_ROW_CHARACTERS, _ROW_LINES = 1500, 12
_SUMMARY_CHARACTERS = 1000
_NOTE = f"Text does not follow the cells. Where a quoted value has changed, {layout.CHECKS} has the new one."


class _Text:
    """A text with the values of the result in it."""

    def __init__(self, live: Live, written: str, where: str) -> None:
        self.quotes: list[tuple[int, int]] = []  # the offset in the text, and the number among all quotes
        shown = ""
        for part in live.compiled.prose[written].parts:
            if isinstance(part, Quote):
                live.quotes.append((where, part))
                self.quotes.append((len(shown), len(live.quotes)))
            shown += part if isinstance(part, str) else part.text(live.values)
        self.shown = shown

    def status(
        self, start: int = 0, end: int | None = None, words: tuple[str, str] = (CURRENT, STALE)
    ) -> Cell | None:
        numbers = [number for offset, number in self.quotes if start <= offset < (end or len(self.shown))]
        if not numbers:
            return None
        cells = ref(f"quote {numbers[0]}", f"quote {numbers[-1]}")
        return Cell(words[0], "status quiet", f'IF(COUNTIF({cells},"{STALE}")>0,"{words[1]}","{words[0]}")')

    def pieces(self) -> Iterator[tuple[str, Cell | None]]:
        """Paragraphs, split further where a row would grow past the height that Excel allows."""
        text = _unwrapped(self.shown)
        for paragraph in re.finditer(r"(?:[^\n]|\n(?!\s*\n))+", text):
            start, stop = paragraph.span()
            while start < stop:
                end = start + _piece_length(text[start : min(stop, start + _ROW_CHARACTERS + 1)])
                if piece := text[start:end].strip():
                    yield piece, self.status(start, end)
                start = end


def _unwrapped(text: str) -> str:
    """The text, of the same length, without the line breaks that only wrap it."""

    def joined(match: re.Match[str]) -> str:
        lines = match[0].split("\n")
        if not all(len(line) in _WRAPPED_LINES for line in lines[:-1]):
            return match[0]
        return " ".join(lines)

    return re.sub(r"[^\n]+(?:\n(?!- |\d+[.)] )[^\n]+)*", joined, text)


def _piece_length(text: str) -> int:
    lines = text.split("\n")
    if len(lines) > _ROW_LINES:
        return len("\n".join(lines[:_ROW_LINES])) + 1
    if len(text) <= _ROW_CHARACTERS:
        return len(text)
    return next((at + len(mark) for mark in ("\n", ". ", " ") if (at := text.rfind(mark)) > 0), len(text))


def shown_text(live: Live, key: str, text: str | None) -> str | None:
    """What a cell shows for the dotted `key` of a process file. Metadata may quote values."""
    section, _, name = key.partition(".")
    if text and section == "metadata" and name in live.process.metadata.quoting():
        return _Text(live, text, f"Metadata, {name}").shown
    return text


def shown_summary(live: Live) -> tuple[str | None, Cell | None]:
    if not live.process.summary:
        return None, None
    text = _Text(live, live.process.summary, "Description")
    status = text.status(
        words=("The quoted values are current.", f"{STALE}: the description quotes earlier values.")
    )
    shown = _unwrapped(brief := brief_description(text.shown))
    if len(live.process.summary if brief == text.shown else brief) > _SUMMARY_CHARACTERS:
        start = shown[: _SUMMARY_CHARACTERS * 3 // 4]
        sentences = re.match(r".{100,}\.(?=\s)", start, re.DOTALL)
        shown = (sentences[0] if sentences else start.rstrip()) + layout.CUT
    return shown, status


def documentation_page(live: Live) -> Page | None:
    rows: list[RowContent] = []
    sections = [(title, written) for _, title, written in live.process.documentation.sections()]
    summary = live.process.summary or ""
    if len(summary) > _SUMMARY_CHARACTERS or brief_description(summary) != summary:
        sections.insert(0, (layout.LONG_SUMMARY, summary))
    for title, written in sections:
        for index, (piece, status) in enumerate(_Text(live, written, title).pieces()):
            rows.append([None if index else title, piece, status])
    if live.is_source:
        documentation = live.process.documentation
        titles = {key: field.title for key, field in type(documentation).model_fields.items()}
        rows += [[titles[key], Cell(None, "input"), None] for key, text in documentation if not text]
    if not rows:
        return None
    page = Page(layout.DOCUMENTATION, [1, 2, 18, 88, 14], (3, 0), repeated_rows=(3, 3))
    page.declared(columns.DOCUMENTATION, _NOTE, rows)
    return page


def assumptions_page(live: Live) -> Page:
    page = Page(layout.ASSUMPTIONS, [1, 2, 62, 16, 12, 18, 14])
    for key, section in columns.LISTS.items():
        texts = [_Text(live, written, section.title.capitalize()) for written in getattr(live.process, key)]
        if texts or key == "assumptions" or live.is_source:
            rows = ([Cell(_unwrapped(t.shown), merged=4), None, None, None, t.status()] for t in texts)
            page.declared(section, _NOTE if any(t.quotes for t in texts) else "", rows, room=live.room(4))
    for table in live.process.properties:
        texts = [_Text(live, row.value, table.title) for row in table.rows]
        page.table(
            f"{columns.PROPERTIES.title}: {table.title}",
            f"Source: {'; '.join(table.source)}" if table.source else "",
            columns.PROPERTIES.columns,
            (
                [row.name, t.shown, row.unit, None, t.status()]
                for row, t in zip(table.rows, texts, strict=True)
            ),
        )
    if live.is_source:
        note = "Source: "
        page.table(f"{columns.PROPERTIES.title}: Product", note, columns.PROPERTIES.columns, [], room=4)
    return page
