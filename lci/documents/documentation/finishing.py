"""The last pass over a document's sections, for what no section can settle alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import zip_longest

from lci.documents.documentation.blocks import (
    Block,
    Chart,
    Equation,
    Figure,
    Heading,
    Paragraph,
    Section,
    Table,
    plain,
)
from lci.documents.documentation.spans import in_one_format

_LONGEST_LEAD = 400  # characters


def finished(sections: Iterable[Section]) -> list[Section]:
    """Those that have content, with blocks numbered, leads marked and one number format in each table."""
    sections = [section for section in sections if section.blocks]
    has_diagram = any(isinstance(block, Figure) for section in sections for block in section.blocks)
    seen = Counter({Chart.kind: int(has_diagram)})  # which is Figure 1

    def finish(block: Block, following: Block | None) -> Block:
        if isinstance(block, Paragraph) and following and not isinstance(following, Paragraph | Heading):
            return replace(block, leads=len(plain(block.text)) <= _LONGEST_LEAD)
        if isinstance(block, Table):
            block = in_one_format(block)
        if isinstance(block, Table | Equation | Chart):
            seen[block.kind] += 1
            return replace(block, number=seen[block.kind])
        return block

    return [Section(s.key, [finish(*pair) for pair in zip_longest(s.blocks, s.blocks[1:])]) for s in sections]
