"""Warnings about amounts, and open points, for a reviewer who never sees the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from lci.documents.amount_warnings import first_page_warnings
from lci.documents.documentation.blocks import Block, Bullets, Heading, Paragraph, Span
from lci.documents.documentation.spans import words
from lci.engine import Result
from lci.phrases import count


def doubts(result: Result) -> Iterator[Block]:
    """Nothing, for a result without a doubt."""
    warnings, open_points = first_page_warnings(result), result.process.open_points
    for title, noun, texts in (("Warnings", "warning", warnings), ("Open Points", "open point", open_points)):
        if texts:
            lead = f"Amounts in this document may be wrong: it was built with {count(len(texts), noun)}."
            yield Heading(title, 1)
            yield Paragraph([Span(lead, "bold")])
            yield Bullets([words(text) for text in texts])
