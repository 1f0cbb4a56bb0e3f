"""The document model. Renderers and users' templates see these parts and nothing of the process.

docs/documentation-file.md lists the fields that templates may rely on.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from lci.documents.diagram.drawing import Drawing
from lci.engine import Quote
from lci.numerals import PLAIN_FROM, rounded, with_unit

Style = Literal["", "bold", "italic", "name", "note"]

ANY_INPUT = "*"
_LONGEST_WORD = 24  # in characters; a longer one may be broken anywhere
_SHORTEST_BROKEN = 10  # in a crowded table, so may one of this length
_LONGEST_PHRASE = 12  # a column of texts no longer than this does not wrap
_LINE = 112  # characters across a table
_PHONE_LINE = 52
_PADDING = 3
_MOST_UNBROKEN_LINES = 10
_MOST_ROOMY_ROWS = 20
_LONGEST_UNBROKEN = 800  # characters in a row or table that is kept on one page


def without_zeros(number: str) -> str:
    """2.15000E-04 as 2.15E-04."""
    return re.sub(r"^(-?\d(?:\.\d*[1-9])?)\.?0+(?=E[-+])", r"\1", number)


@dataclass(frozen=True)
class Live:
    """A value that follows the parameters.

    `terse` drops the zeros of 2.15000E-04, which claim digits that nobody gave. An `operand` is bracketed
    while it is negative.
    """

    quote: Quote
    terse: bool = False
    operand: bool = False

    def text(self, values: Mapping[str, float]) -> str:
        text = self.quote.text(values)
        if self.terse:
            text = without_zeros(text)
        return f"({text})" if self.operand and text.startswith("-") else text


@dataclass(frozen=True)
class Numeral:
    """A number that takes the format of its table. A `terse` one has no zeros before its exponent."""

    value: float
    digits: int = 4
    unit: str | None = None
    terse: bool = False
    plain_from: float = PLAIN_FROM

    @property
    def text(self) -> str:
        text = rounded(self.value, self.digits, self.plain_from)
        return with_unit(without_zeros(text) if self.terse else text, self.unit)


@dataclass(frozen=True)
class Span:
    """A run of plain text, in which a newline is a line break.

    The calculator works a `live` value out again, and withdraws a statement once the input that it
    `holds_for` changes.
    """

    text: str
    style: Style = ""
    link: str | None = None
    live: Live | None = None
    holds_for: str | None = None
    numeral: Numeral | None = None


Text = Sequence[Span]


def plain(text: Text) -> str:
    return "".join(span.text for span in text)


@dataclass(frozen=True)
class Heading:
    """Level 1 is a section's title; 2 and 3 are within it."""

    title: str
    level: int = 2
    kind = "heading"


@dataclass(frozen=True)
class Paragraph:
    """One that `leads` to the next block stays on its page."""

    text: Text
    leads: bool = False
    kind = "paragraph"


@dataclass(frozen=True)
class Bullets:
    entries: Sequence[Text]
    kind = "bullets"


@dataclass(frozen=True)
class Fields:
    """Labels, each with a text beside it."""

    rows: Sequence[tuple[str, Text]]
    kind = "fields"


@dataclass(frozen=True)
class Column:
    """`room` is for writing in by hand, in characters."""

    title: str
    numeric: bool = False
    room: int = 0


@dataclass(frozen=True)
class Row:
    """One text for each column, or a `group` title across all of them."""

    cells: Sequence[Text] = ()
    group: str | None = None

    @property
    def is_long(self) -> bool:
        """Whether it may run over a page's end."""
        return _is_long([*self.cells, [Span(self.group or "")]])


def _is_long(texts: Sequence[Text]) -> bool:
    return sum(len(span.text) for text in texts for span in text) > _LONGEST_UNBROKEN


@dataclass(frozen=True)
class Table:
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""
    number: int = 0
    kind = "table"

    @property
    def is_short(self) -> bool:
        """Whether it is better moved to the next page than split."""
        cells = [cell for row in self.rows for cell in row.cells]
        lines = sum(max((plain(cell).count("\n") for cell in row.cells), default=0) + 1 for row in self.rows)
        return lines <= _MOST_UNBROKEN_LINES and not _is_long(cells)

    @property
    def is_dense(self) -> bool:
        """Whether it has so many rows that it is set in smaller type."""
        return len(self.rows) > _MOST_ROOMY_ROWS

    @property
    def is_form(self) -> bool:
        return any(column.room for column in self.columns)

    @property
    def is_wide(self) -> bool:
        """Whether its columns do not fit beside each other on a phone."""
        return sum(self._least(_LONGEST_WORD)) > _PHONE_LINE

    @cached_property
    def longest_word(self) -> int:
        """A word of more characters may be broken, so that every column fits across the page."""
        lengths = range(_LONGEST_WORD, _SHORTEST_BROKEN, -1)
        return next((length for length in lengths if sum(self._least(length)) <= _LINE), _SHORTEST_BROKEN)

    @cached_property
    def _lengths(self) -> list[tuple[int, int]]:
        """Of each column's longest word and longest line."""
        lengths = []
        for index, column in enumerate(self.columns):
            title = f"{column.title}m"  # bold type is about a letter wider
            texts = [title, *(plain(row.cells[index]) for row in self.rows if row.cells)]
            word = max(len(word) for text in texts for word in (*text.split(), ""))
            line = max(len(line) for text in texts for line in text.split("\n"))
            unbroken = line if line <= _LONGEST_PHRASE else word
            lengths.append((unbroken + column.numeric, max(line, column.room)))  # digits are wide too
        return lengths

    def _least(self, longest_word: int) -> list[float]:
        return [min(word, longest_word) * 1.15 + _PADDING for word, _ in self._lengths]

    @cached_property
    def widths(self) -> list[float]:
        """Each column's share of the width: room for its longest word, and the rest by need."""
        least = self._least(self.longest_word)
        lines = (min(line, _LINE * 0.8) + _PADDING for _, line in self._lengths)
        most = list(map(max, least, lines))
        wanted = sum(most) - sum(least)
        granted = min(1, max(0, _LINE - sum(least)) / wanted) if wanted else 0
        widths = [low + (high - low) * granted for low, high in zip(least, most, strict=True)]
        return [round(width / sum(widths), 4) for width in widths]


@dataclass(frozen=True)
class Figure:
    """The place of the boundary diagram. `description` is for those who cannot see it."""

    caption: str
    description: str
    kind = "figure"


@dataclass(frozen=True)
class Chart:
    """A figure that brings its own picture. Templates that know no such kind leave it out."""

    caption: str
    description: str
    drawing: Drawing
    number: int = 0
    kind = "chart"


@dataclass(frozen=True)
class Equation:
    """What is worked out, the `lines` that each stand after an equals sign, and remarks."""

    title: Text
    lines: Sequence[Text]
    note: str = ""
    number: int = 0
    kind = "equation"


Block = Heading | Paragraph | Bullets | Fields | Table | Figure | Chart | Equation


@dataclass(frozen=True)
class Section:
    """A heading and all up to the next one. `key` is the same in every document."""

    key: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    tool: str
    overview: Fields
    sections: Sequence[Section]
    series: str = "Life Cycle Inventory Data"
    subtitle: str = "Process Documentation File"

    def spans(self) -> Iterator[Span]:
        """Every span, in reading order."""
        for block in (self.overview, *(block for section in self.sections for block in section.blocks)):
            for text in _texts(block):
                yield from text


def _texts(block: Block) -> Sequence[Text]:
    match block:
        case Paragraph():
            return [block.text]
        case Bullets():
            return block.entries
        case Fields():
            return [text for _, text in block.rows]
        case Table():
            return [cell for row in block.rows for cell in row.cells]
        case Equation():
            return [block.title, *block.lines]
    return []
