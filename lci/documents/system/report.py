"""What the sections of the system report share."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from lci.analysis.contributions import split_result
from lci.documents.amount_warnings import messages
from lci.documents.documentation.blocks import Column, Paragraph, Row, Style, Table, Text
from lci.documents.documentation.spans import words
from lci.engine import System, SystemResult
from lci.notices import Notice, about_amounts, summed_up
from lci.numerals import Readable
from lci.substances import ImpactChoice


class Report:
    """A system's result. `impact` is its first score, which `split` has by stage and `form` writes."""

    def __init__(self, system: System, result: SystemResult, methods: ImpactChoice) -> None:
        self.system, self.result, self.solved = system, result, result.solved
        self.chain, self.network, self.methods = system.chain, system.network, methods
        self.impact = result.impacts[0]
        self.weights = self.network.score_weights(self.impact.score)
        self.foreground = [node for member in self.chain.foreground for node in self.network.nodes_of[member]]
        self.by_stage = split_result(system, result, "stage")
        self.split = self.by_stage.splits[0]
        amounts = [self.split.amount, *(part.amount for part in self.split.parts)]
        self.form = Readable.of(amounts, self.split.unit, result.reference)

    def links(self, node: int) -> Iterable[tuple[int, int]]:
        """For each tracked flow of a node: its place among the ports, and its provider's node or -1."""
        member = self.network.nodes[node][0]
        wiring = self.chain.wirings[member]
        for place, target in zip(wiring.places, wiring.targets, strict=True):
            if member.ports[place].kind != "elementary" and place not in member.products:
                yield place, max(target, -1)

    def warnings(self, notices: Iterable[Notice]) -> list[str]:
        """Those about amounts, without paths: all of the foreground's, and the background's summed up."""
        own, background = list[Notice](), list[Notice]()
        for notice in about_amounts(notices):
            problem, handles = notice.problem, notice.problem.facts.get("handles")
            if problem.file and handles:
                notice = Notice.of(problem.about(handles[0]), notice.weight, notice.topic)
            (background if problem.facts.get("in_background") else own).append(notice)
        return messages([*own, *summed_up(background)])


def paragraph(text: str, style: Style = "") -> Paragraph:
    return Paragraph(words(text, style))


def row(*cells: str | Text) -> Row:
    return Row([words(cell) if isinstance(cell, str) else cell for cell in cells])


def table(
    caption: str, titles: Sequence[str], rows: Sequence[Row], numeric: Collection[int] = (), note: str = ""
) -> list[Table]:
    """Without the columns that are empty, and nothing without rows."""
    kept = [n for n in range(len(titles)) if any(own.cells and own.cells[n] for own in rows)]
    columns = [Column(titles[n], n in numeric) for n in kept]
    rows = [own if own.group else Row([own.cells[n] for n in kept]) for own in rows]
    return [Table(caption, columns, rows, note)] if rows else []
