"""The parameters that a workbook's cells become, as formulas ask for them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from lci.errors import DataError
from lci.formula import Choice, Name, Node, Number, call
from lci.numerals import exact, is_number, parse_number
from lci.phrases import fold, quoted
from lci.tables import Cells, Place
from lci.tables.excel_formula import Expression, Function
from lci.tables.ranges import where
from lci.workbooks.book import Book
from lci.workbooks.captions import Caption, Captions
from lci.workbooks.cell_names import CellNames, name_from
from lci.workbooks.conditions import FALSE
from lci.workbooks.switches import NotFoundError, Switch, fits_a_switch

Known = Callable[[Place], Node | None]
Choices = Mapping[str, Mapping[str, float]]  # of the switches that a process has already

_HELPERS = {
    "row": "Where each choice leads in its table",
    "number": "The number that each choice stands for",
    "found": "1 for each choice that its table has",
}
_DEEPEST_RESULT = 20
_RESULTS = {  # the arguments that a function takes its result from
    **dict.fromkeys(("IF", "CHOOSE"), slice(1, None)),
    **dict.fromkeys(("IFERROR", "IFNA"), slice(None)),
    "IFS": slice(1, None, 2),
}


@dataclass(eq=False)
class Traced:
    """A parameter: an input, a formula (`tree`), a `switch`, or a column of its table (`by_choice`)."""

    name: str
    place: Place
    caption: Caption
    origin: str  # the cell or range, for the description
    value: float | None = None
    tree: Node | None = None
    switch: Switch | None = None
    by_choice: Mapping[str, float] | None = None
    cells: Mapping[str, Place] = field(default_factory=dict)  # that a column's numbers come from
    worded: Mapping[str, int] = field(default_factory=dict)  # the choices with text there, by position
    is_yes_or_no: bool = False
    is_part: bool = False  # of the cell's formula
    doubt: str | None = None  # why it holds a fixed number in place of its formula
    is_lost: bool = False  # whether not even that number is known
    is_cause: bool = False  # of its being lost, rather than a cell that it uses


@dataclass(frozen=True, eq=False)
class Keys:
    """What a range holds, worked out once for all the formulas that search it. Positions count from 1."""

    texts: dict[str, list[int]]  # the positions of each text, in lower case
    numbers: dict[float, int]  # the first position of each
    open: list[int]  # the positions that hold a formula which can give a number
    is_typed: bool
    is_calculated: bool
    count: int  # of the cells that hold a number

    @cached_property
    def first_texts(self) -> dict[str, int]:
        return {text: positions[0] for text, positions in self.texts.items()}

    @cached_property
    def listed(self) -> list[float]:
        return list(self.numbers)

    @cached_property
    def texts_ascend(self) -> bool:
        return list(self.texts) == sorted(self.texts)

    @cached_property
    def numbers_ascend(self) -> bool:
        return self.listed == sorted(self.listed)


class TracedCells:
    """Gives each cell that a formula uses its parameter. Those with formulas wait in `pending`."""

    def __init__(self, book: Book, known: Known, taken: Iterable[str], choices: Choices) -> None:
        self.book = book
        self.known = known
        self.parameters: dict[str, Traced] = {}
        self.pending: list[Traced] = []
        self.values: dict[str, float] = {}  # of the names that `known` gave, as the workbook stores them
        self.in_tables: set[Place] = set()  # the cells that are in a switch's table
        self.labels: set[Place] = set()  # text that is never a switch
        self.fixed: set[Cells] = set()  # keys and texts that formulas take as they are stored
        self.searched: dict[tuple[Cells, Switch | None], dict[str, int]] = {}  # each choice's position
        self.picked: dict[tuple[Switch, Keys, Cells], Node] = {}  # what a switch looks up in a line
        self.failures: dict[tuple[str, bool, bool], Node] = {}  # when a formula's name fails, for IFERROR
        self._choices = choices
        self._names = CellNames(book, self.captions, taken)
        self._captions: dict[str, Captions] = {}
        self._results: dict[Place, set[bool]] = {}
        self._numbers: dict[Place, Node] = {}
        self._switches: dict[Place, Switch] = {}
        self._columns: dict[object, Name] = {}
        self._keys: dict[Cells, Keys] = {}

    def stored(self, place: Place) -> float | None:
        """The number that a cell holds or shows, also as text."""
        cell = self.book.cell(place)
        if cell and isinstance(cell.value, float | bool):
            return float(cell.value)
        return parse_number(cell.text) if cell and is_number(cell.text) else None

    def holds_number(self, place: Place) -> bool:
        """Whether a cell counts in a sum over a range, now or at other inputs."""
        cell = self.book.cell(place)
        if cell is None or cell.kind == "boolean":
            return False
        return cell.kind != "text" or self.may_be_text(place)

    def holds_label(self, place: Place) -> bool:
        cell = self.book.cell(place)
        return cell is not None and self.stored(place) is None and not self.holds_number(place)

    def may_be_text(self, place: Place) -> bool:
        """Whether a formula gives a number or text, as `IF(A1>0, A1, "")` does."""
        return len(self._gives_text(Cells.at(place), 0)) == 2

    def _gives_text(self, expression: Expression, depth: int) -> set[bool]:
        """For each result that an expression can have, whether it is text."""
        if isinstance(expression, Function):
            results = expression.arguments[_RESULTS.get(expression.name, slice(0))]
            return {gives for result in results for gives in self._gives_text(result, depth)} or {False}
        if not isinstance(expression, Cells):
            return {isinstance(expression, str) and not is_number(expression)}
        cell = self.book.cell(place := expression.first)
        if cell is None or not cell.formula or depth == _DEEPEST_RESULT or self.known(place):
            return {cell is not None and cell.kind == "text" and self.stored(place) is None}
        if place not in self._results:
            self._results[place] = {cell.kind == "text"}
            with suppress(DataError):
                gives = self._gives_text(formula := self.book.formula(place), depth + 1)
                if isinstance(formula, Cells) or True in gives:
                    self._results[place] = gives
                if cell.kind == "text" and self._looks_up_numbers(formula):  # it shows "n/a" for now
                    self._results[place] = {True, False}
        return self._results[place]

    def _looks_up_numbers(self, expression: Expression) -> bool:
        match expression:
            case Function("VLOOKUP" | "HLOOKUP" as name, (_, Cells() as table, float(number), *_)):
                return self.keys((table.column if name == "VLOOKUP" else table.row)(int(number))).count > 0
            case Function("INDEX", (Cells() as line, *_)) | Function("XLOOKUP", (_, _, Cells() as line, *_)):
                return self.keys(line).count > 0
            case Function(name, arguments) if name in _RESULTS:
                return any(map(self._looks_up_numbers, arguments[_RESULTS[name]]))
        return False

    def is_plain_input(self, place: Place) -> bool:
        """Whether a table's cell is empty or typed and no error, and not in the process already."""
        is_error = (cell := self.book.cell(place)) and self.stored(place) is None and cell.kind != "text"
        return not is_error and self.book.is_typed(place) and self.known(place) is None

    def captions(self, sheet: str) -> Captions:
        if sheet not in self._captions:
            self._captions[sheet] = Captions(self.book.sheets[sheet])
        return self._captions[sheet]

    def number(self, place: Place) -> Node:
        """What stands for a cell's number in a formula."""
        if (node := self.known(place)) is not None:
            if isinstance(node, Name) and (value := self.stored(place)) is not None:
                self.values.setdefault(node.name, value)
            return node
        if place not in self._numbers:
            self._numbers[place] = self._new_number(place)
        return self._numbers[place]

    def _new_number(self, place: Place) -> Node:
        cell, value = self.book.cell(place), self.stored(place)
        if cell is None:
            return Number(0)
        if (switch := self._switches.get(place)) and switch.is_numeric:
            numbers = {key: parse_number(key) for key in switch.choices}
            if all(number == switch.choices[key].value for key, number in numbers.items()):
                return Name(switch.name)
            return self.column(switch, numbers, None, "number")
        is_typed = self.book.is_typed(place)
        if is_typed and value is None:
            raise DataError(f"it uses {where(place)}, which holds {quoted(cell.text)} and no number")
        traced = self._add(place)
        if is_typed:
            traced.value, traced.is_yes_or_no = value, cell.kind == "boolean"
        else:
            self.pending.append(traced)
        return Name(traced.name)

    def key(self, place: Place, home: Place, numbers: Sequence[float]) -> str | Switch | None:
        """A typed cell that the formula in `home` compares or looks up: a label, a switch, or neither."""
        cell = self.book.cell(place)
        if cell and cell.kind == "text" and (known := self.known(place)):
            return self._known_switch(known, cell.text)
        if cell is None or not cell.text or not self.book.is_typed(place) or self.known(place):
            return None
        if cell.kind == "text" and self._is_label(place, home):
            return self.fixed_text(place)
        if place in self._switches and (cell.kind == "text" or numbers):
            return self._switches[place]
        if cell.kind == "text" and place not in self._numbers:
            return self._new_switch(place, Switch("", cell.text), self._drop_down(place))
        if cell.value in numbers and place not in self._numbers and fits_a_switch(numbers):
            switch = Switch("", exact(self.stored(place) or 0), is_numeric=True)
            return self._new_switch(place, switch, list(map(exact, sorted(numbers))))
        return None

    def fixed_text(self, place: Place) -> str:
        self.fixed.add(Cells.at(place))
        return self.book.text(place)

    def _known_switch(self, known: Node, text: str) -> Switch | None:
        if not isinstance(known, Name) or known.name not in self._choices:
            return None
        named = self._choices[known.name].items()
        choices = {fold(name): Choice(value, name, is_quoted=True) for name, value in named}
        if fold(text) not in choices:
            return None
        self.values.setdefault(known.name, choices[fold(text)].value)
        return Switch(known.name, text, is_closed=True, choices=choices)

    def _new_switch(self, place: Place, switch: Switch, choices: list[str]) -> Switch:
        traced = self._add(place)
        switch.name, traced.switch, self._switches[place] = traced.name, switch, switch
        switch.spellings = {fold(text): text for text in (*choices, self.book.text(place))}
        if choices:
            switch.offer(choices)
        return switch

    def _is_label(self, place: Place, home: Place) -> bool:
        """Whether text heads the formula's column, or starts its row in a table of such rows."""
        sheet, row, column = place
        if place in self.labels:
            return True
        if place in self._names.defined or sheet != home[0] or self._drop_down(place):
            return False
        captions = self.captions(sheet)
        if row != home[1] or not captions.starts_row(row, column):
            return captions.is_heading(row)
        rows = (other for other in (row - 1, row + 1) if self.holds_label((sheet, other, column)))
        return any(not self.book.is_typed((sheet, other, home[2])) for other in rows)

    def _drop_down(self, place: Place) -> list[str]:
        lists = self.book.sheets[place[0]].drop_downs
        text = next((text for area, text in lists.items() if place[1:] in area), "")
        if text.startswith('"'):
            return [item.strip() for item in text.strip('"').split(",") if item.strip()]
        cells = self.book.cells(text, place[0]) if text else None
        return [text for text in map(self.book.text, cells.places() if cells else ()) if text.strip()]

    def keys(self, cells: Cells) -> Keys:
        if cells not in self._keys:
            texts: dict[str, list[int]] = {}
            numbers: dict[float, int] = {}
            places = list(map(cells.place, range(1, math.prod(cells.shape) + 1)))
            filled = {n: cell for n, place in enumerate(places, 1) if (cell := self.book.cell(place))}
            for position, cell in filled.items():
                if isinstance(cell.value, float):
                    numbers.setdefault(cell.value, position)
                elif cell.kind == "text" and cell.text:
                    texts.setdefault(self.fixed_text(places[position - 1]).casefold(), []).append(position)
            counted = [position for position in filled if self.holds_number(places[position - 1])]
            self._keys[cells] = Keys(
                texts,
                numbers,
                [n for n in counted if not self.book.is_typed(places[n - 1])],
                is_typed=all(map(self.book.is_typed, places)),
                is_calculated=all(cell.kind != "uncalculated" for cell in filled.values()),
                count=len(counted),
            )
        return self._keys[cells]

    def column(
        self, switch: Switch, values: Mapping[str, float], line: Cells | None, what: str = "row"
    ) -> Node:
        """A column of a switch's table: the numbers in `line`, or else ones that are worked out."""
        if not values:
            raise NotFoundError(f"{line or 'its table'} has no number for any choice of {switch.name}")
        if switch.is_closed or (switch.is_numeric and not switch.choices.keys() <= values.keys()):
            return switch.chosen(values)
        identity = (switch.name, line, *values.items())
        if identity not in self._columns:
            owner = self.parameters[switch.name]
            caption = self._caption_of_line(line) if line else Caption(label=_HELPERS[what], unit="-")
            words = name_from(caption.label) if caption.label else "value"
            wanted = f"{words}_by_{switch.name}" if line else f"{switch.name}_{what}"
            name = self._names.of_line(line, wanted) if line else self._names.new(wanted)
            traced = Traced(name, line.first if line else owner.place, caption, str(line or owner.origin))
            traced.switch, traced.by_choice, traced.value = (
                switch,
                values,
                values.get(fold(switch.current), 0.0),
            )
            self.parameters[name] = traced
            self.in_tables.update(line.places() if line else ())
            self._columns[identity] = Name(name)
        return self._columns[identity]

    def misses(self, name: str, is_operand: bool) -> Node:
        """When the look-up that gives the column `name` finds no row, or text to calculate with."""
        traced = self.parameters.get(name)
        if not (traced and traced.switch and traced.by_choice):
            return FALSE
        if is_operand:  # text in the first row is the header
            traced.switch.compared |= {choice for choice, position in traced.worded.items() if position > 1}
        rows = dict.fromkeys([*traced.by_choice, *(() if is_operand else traced.worded)], 1.0)
        has_row = self.column(traced.switch, rows, None, "found")
        return FALSE if has_row == Name(name) else call("=", has_row, Number(0))  # as in a nested IFERROR

    def table_column(self, switch: Switch, positions: Mapping[str, int], line: Cells) -> Node:
        """The column that holds the numbers at these positions of `line`, one for each choice."""
        worded = {choice: n for choice, n in positions.items() if self.holds_label(line.place(n))}
        cells = {choice: line.place(n) for choice, n in positions.items() if choice not in worded}
        node = self.column(switch, {choice: self.stored(at) or 0.0 for choice, at in cells.items()}, line)
        if isinstance(node, Name):
            self.parameters[node.name].cells, self.parameters[node.name].worded = cells, worded
        return node

    def _caption_of_line(self, line: Cells) -> Caption:
        """The header of a table's column, or the label of its row, with the unit that its numbers share."""
        captions = self.captions(line.sheet)
        places = [place for place in line.places() if self.stored(place) is not None] or [line.first]
        each = [captions.of(row, column) for _, row, column in places]
        label = captions.header(*places[0][1:])[0] if line.shape[1] == 1 else each[0].label
        sheet, row, column = line.first
        if not label and (year := self.book.cell((sheet, row - 1, column))):
            label = f"Value {year.text}"
        units, sources = {caption.unit for caption in each}, {caption.source for caption in each}
        return Caption(
            label=label,
            unit=(units.pop() or captions.unit_in_title(row)) if len(units) == 1 else "",
            source=sources.pop() if len(sources) == 1 else "",
        )

    def part(self, tree: Node, home: Place) -> Name:
        """A parameter for a part of a formula that is too long for one."""
        name = self._names.new(f"part_of_{name_from(where(home))}")
        traced = Traced(name, home, Caption(label="Part of a long formula"), where(home))
        traced.tree, traced.is_part = tree, True
        self.parameters[name] = traced
        self.pending.append(traced)
        return Name(name)

    def _add(self, place: Place) -> Traced:
        caption, cell = self.captions(place[0]).of(*place[1:]), self.book.cell(place)
        if (
            cell
            and cell.kind == "percent"
            and (not caption.unit or caption.unit.startswith(("%", "percent")))
        ):
            caption = replace(caption, unit="fraction")  # it shows 15%, and formulas get 0.15
        name = self._names.of_cell(place)
        traced = self.parameters[name] = Traced(name, place, caption, where(place))
        return traced
