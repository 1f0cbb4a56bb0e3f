"""The numbers and checks of a system's workbook. One tree gives a cell its formula and its stored value."""

from __future__ import annotations

from graphlib import TopologicalSorter

from lci.datasheet.writer.grid import FIRST_COLUMN, Cell, Page, RowContent, ref
from lci.datasheet.writer.live import OK, Printer
from lci.engine import Member
from lci.formula import Name, Node, evaluate, names


def key_of(member: Member, step: str) -> str:
    return f"{step} of {id(member)}"


class Cells(Printer):
    """`fixed` and `computed` hold a row for each key: the process, what the number is, its cell and unit."""

    def __init__(self) -> None:
        super().__init__({})
        self.fixed: dict[str, RowContent] = {}
        self.computed: dict[str, RowContent] = {}
        self.checks: list[tuple[str, Cell]] = []
        self.state = Cell()  # the first score, as text
        self._trees: dict[str, tuple[Node, Cell]] = {}
        self._alarms: list[tuple[str, Node, str]] = []

    def fix(self, key: str, owner: str, label: str, value: float, unit: str | None) -> Name:
        self.values[key] = float(value)
        self.fixed[key] = [owner, Cell(label, key=f"name of {key}"), Cell(value, "computed", key=key), unit]
        return Name(key)

    def compute(self, key: str, owner: str, label: str, tree: Node, unit: str | None) -> Name:
        self._trees[key] = tree, (cell := Cell(None, "computed", key=key))
        self.computed[key] = [owner, label, cell, unit]
        return Name(key)

    def check(self, word: str, alarm: Node | str, message: str, is_on: bool = False) -> None:
        """The check says `word` while its alarm holds or is an error. Text is a formula for Excel."""
        if isinstance(alarm, str):
            formula = f'IFERROR(IF({alarm},"{word}","{OK}"),"{word}")'
            self.checks.append((message, Cell(word if is_on else OK, "quiet", formula)))
        else:
            self._alarms.append((word, alarm, message))

    def work_out(self) -> None:
        """Call this once, when every key has its value or its tree."""
        uses = {key: names(tree) for key, (tree, _) in self._trees.items()}
        for key in filter(uses.__contains__, TopologicalSorter(uses).static_order()):
            tree, cell = self._trees[key]
            cell.value = self.values[key] = float(evaluate(tree, self.values))
            cell.formula = self.formula(tree, "")
        for word, alarm, message in self._alarms:
            self.check(word, self.formula(alarm, ""), message, bool(evaluate(alarm, self.values)))

    def page(self, name: str, title: str, widths: list[float]) -> Page:
        """A page that keeps the first score, or the first failed check, in view. `pages` fills that line."""
        page = Page(name, [1, 2, *widths], frozen=(2, 0))
        page.put(1, FIRST_COLUMN, Cell(title, "title", merged=len(widths)))
        page.put(2, FIRST_COLUMN, Cell(None, "wrap bold tall", ref("state"), merged=len(widths)))
        page.mark_status(2, FIRST_COLUMN)
        return page
