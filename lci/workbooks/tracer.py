"""Following a cell's formula back through the cells and sheets that it uses."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from lci.engine.steps import Step, in_order
from lci.errors import DataError
from lci.formula import LCI, Call, Name, Node, Number, evaluate, names, parse, to_text, walk
from lci.notices import Notes, Weight
from lci.numerals import exact, rounded
from lci.phrases import listing, quoted
from lci.tables import Place, Workbook
from lci.tables.ranges import where
from lci.workbooks.arithmetic import Arithmetic
from lci.workbooks.book import Book
from lci.workbooks.spots import Spot
from lci.workbooks.traced import Choices, Known, Traced, TracedCells

_TOLERANCE = 1e-9
_MOST_CELLS = 100_000  # of a range that formulas are followed into
_CANCELLATION = 1e-14  # of the largest operand: spreadsheets round a difference this small to zero


class Tracer:
    """Turns cells into trees of plain arithmetic, and the cells that those use into parameters.

    `known` says what a cell stands for that is in the process already, and `taken` are the names in use.
    `choices` has those of its switches, by name, for a known cell that shows one as text.
    Each formula must give the value that the workbook stores. One that does not, or that cannot be carried,
    keeps the stored value, with a notice about the amount.
    """

    def __init__(
        self,
        workbook: Workbook,
        notes: Notes,
        known: Known = lambda _: None,
        taken: Iterable[str] = (),
        choices: Choices | None = None,
    ) -> None:
        self.book = Book(workbook)
        self.notes = notes
        self.cells = TracedCells(self.book, known, taken, choices or {})
        self.values = self.cells.values  # of each name, at the workbook's inputs

    def tree(self, spot: Spot) -> Node:
        """A cell's own formula or number. It is a DataError if neither that nor a stored value is usable."""
        if self.book.is_typed(spot.place):
            return Number(spot.number())
        traced = Traced("", spot.place, self.cells.captions(spot.sheet).of(spot.row, spot.column), spot.where)
        self._translate(traced)
        self._follow()
        self._work_out(traced)
        if traced.is_lost:
            raise DataError(traced.doubt or "")
        if traced.doubt:
            self.notes.tell(spot, traced.doubt, Weight.AMOUNT, "cells that keep their stored value")
        return traced.tree or Number(traced.value or 0)

    def reference(self, place: Place) -> Node:
        """The cell as a parameter of its own."""
        node = self.cells.number(place)
        self._follow()
        return node

    def sheet(self, name: str) -> list[Node]:
        """A parameter for each number on a sheet that has a label, but for those in a switch's table."""
        captions, cells = self.cells.captions(name), self.book.sheets[name].cells
        places = [(name, *at) for at in cells if self.cells.holds_number((name, *at))]
        places = [
            place for place in places if captions.of(*place[1:]).label or captions.header(*place[1:])[0]
        ]
        nodes = [self.reference(place) for place in places if not self.book.is_typed(place)]
        typed = (place for place in places if self.book.is_typed(place) and place not in self.cells.in_tables)
        nodes += [self.reference(place) for place in typed if self.cells.stored(place) is not None]
        return [node for node in nodes if isinstance(node, Name)]

    def reached(self, trees: Iterable[Node]) -> list[Traced]:
        """The parameters that these trees rest on: the inputs in the workbook's order, then the formulas."""
        parameters = self.cells.parameters
        by_name: dict[str, Traced] = {}
        waiting = [name for tree in trees for name in names(tree)]
        while waiting:
            if (name := waiting.pop()) in parameters and name not in by_name:
                traced = by_name[name] = parameters[name]
                waiting += names(traced.tree) if traced.tree else ()
                waiting += [traced.switch.name] if traced.switch else ()
        made = (traced for name, traced in parameters.items() if name in by_name)
        sheets = {name: number for number, name in enumerate(self.book.sheets)}
        by_place = sorted(made, key=lambda t: (t.tree is not None, sheets[t.place[0]], t.place[1:]))
        return _in_order({traced.name: traced for traced in by_place})[0]

    def tell_what_is_fixed(self, reached: Iterable[Traced]) -> None:
        """Where a formula takes a key or a text as it is stored, although a parameter can change it."""
        inputs = {t.place: t.name for t in reached if t.tree is None and t.by_choice is None}
        seen = set(self.cells.fixed)
        waiting = [(cells, cells) for cells in sorted(seen, key=str)]
        for cells, fixed in waiting:
            for place in cells.places() if math.prod(cells.shape) <= _MOST_CELLS else ():
                if name := inputs.pop(place, None):
                    shown = where(fixed.first) if fixed.shape == (1, 1) else fixed
                    message = f"a formula takes {shown} as stored, so it does not follow {name} there."
                    self.notes.tell(Spot(*place), message, Weight.AMOUNT, "keys that follow no parameter")
                used = (self.book.cells(token.source, place[0]) for token in self.book.tokens(place))
                for source in (source for source in used if source and source not in seen):
                    seen.add(source)
                    waiting.append((source, fixed))

    def _follow(self) -> None:
        """Translates the formulas that wait, and works each out after those that it uses."""
        new: dict[str, Traced] = {}
        while self.cells.pending:
            traced = self.cells.pending.pop()
            new[traced.name] = traced
            if traced.tree is None:
                self._translate(traced)
        ordered, circles = _in_order(new)
        for circle in circles:
            cells = listing((new[name].origin for name in circle[:-1]), most=6)
            for name in circle[:-1]:
                self._keep_stored(new[name], f"it is part of a circle ({cells})")
        for traced in ordered:
            self._work_out(traced)

    def _translate(self, traced: Traced) -> None:
        try:
            tree = Arithmetic(self.cells, traced.place).number(self.book.formula(traced.place))
            parse(to_text(tree, LCI))  # within the limits of a process file
        except DataError as error:
            self._keep_stored(traced, error.problems[0].message.rstrip("."))
        except RecursionError:
            self._keep_stored(traced, "it is nested too deeply, or looks itself up")
        else:
            traced.tree = tree

    def _stored(self, traced: Traced) -> float | None:
        if traced.is_part:
            return None
        value, cell = self.cells.stored(traced.place), self.book.cell(traced.place)
        is_text_for_now = cell and cell.kind == "text" and self.cells.may_be_text(traced.place)
        return 0.0 if value is None and is_text_for_now else value

    def _work_out(self, traced: Traced) -> None:
        if traced.tree is not None:
            self._check(traced, traced.tree)
        if traced.name and traced.value is not None:
            self.values[traced.name] = traced.value

    def _check(self, traced: Traced, tree: Node) -> None:
        stored, used = self._stored(traced), names(tree)
        parameters = [self.cells.parameters[name] for name in used if name in self.cells.parameters]
        for other in parameters:
            if other.switch and other.by_choice is None:
                self.values[other.name] = other.switch.value
            elif other.value is not None:
                self.values[other.name] = other.value
        if stored is None and (lost := next((other for other in parameters if other.is_lost), None)):
            traced.tree, traced.value, traced.is_lost = None, 0.0, True
            traced.doubt = f"it rests on {lost.origin}, where {lost.doubt}" if lost.is_cause else lost.doubt
            return
        if not all(name in self.values for name in used):
            traced.value = stored
            return
        try:
            traced.value = float(evaluate(tree, self.values))
        except DataError as error:
            self._keep_stored(traced, f"it gives {error}".rstrip("."))
            return
        slack = 0.0
        if any(isinstance(node, Call) and node.operation in ("+", "-", "sum") for node in walk(tree)):
            slack = _CANCELLATION * max((abs(self.values[name]) for name in used), default=0)
        if stored and self.book.calls(traced.place, "CONVERT") and abs(traced.value / stored - 1) < 1e-6:
            traced.value = stored  # the pound of LibreOffice differs in the seventh digit
        if stored is not None and not math.isclose(traced.value, stored, rel_tol=_TOLERANCE, abs_tol=slack):
            self._keep_stored(
                traced,
                f"it gives {rounded(traced.value, 10)} from the other cells. Recalculate the workbook (F9), "
                "save it and import it again",
            )

    def _keep_stored(self, traced: Traced, reason: str) -> None:
        cell, stored = self.book.cell(traced.place), self._stored(traced)
        formula = f"the formula {quoted(cell.formula)}" if cell and cell.formula else "the cell's formula"
        traced.tree, traced.value = None, stored or 0.0
        traced.is_lost = traced.is_cause = stored is None
        if stored is not None:
            traced.doubt = (
                f"{formula} keeps its stored value, {exact(stored)}, and follows no parameter: {reason}."
            )
        elif cell and cell.kind == "uncalculated":
            traced.doubt = (
                f"{formula} has no stored value, and {reason}. Open the workbook in Excel and save it."
            )
        else:
            traced.doubt = f"{formula} shows {quoted(cell.text if cell else '')} and no number: {reason}."


def _in_order(parameters: Mapping[str, Traced]) -> tuple[list[Traced], list[list[str]]]:
    """The parameters, each after those that it uses, and the circles among them."""
    circles: list[list[str]] = []
    steps = {name: Step(name, name, (), written=traced.tree) for name, traced in parameters.items()}
    return [parameters[step.key] for step in in_order(steps, (), circles.append)], circles
