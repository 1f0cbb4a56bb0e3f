"""VLOOKUP, HLOOKUP, XLOOKUP, LOOKUP and INDEX with MATCH, on tables whose keys are fixed.

Each finds a position among keys, and picks the cell at that position. A position is fixed, follows a switch,
or is worked out from a number.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from lci.errors import DataError
from lci.formula import Node, Number, call, names
from lci.numerals import exact, is_number, parse_number
from lci.phrases import fold, quoted
from lci.tables import Cells, Place
from lci.tables.excel_formula import Expression, Function
from lci.workbooks.conditions import Text, either, folded
from lci.workbooks.switches import NotFoundError, Switch
from lci.workbooks.traced import Keys, TracedCells

# Each with the least and the most arguments that it takes.
LOOKUPS = {"VLOOKUP": (3, 4), "HLOOKUP": (3, 4), "XLOOKUP": (3, 6), "LOOKUP": (3, 3), "INDEX": (2, 3)}


@dataclass(frozen=True)
class ChoicePositions:
    """The position, counted from 1, for each choice of a switch that has one."""

    switch: Switch
    positions: Mapping[str, int]
    keys: Keys | None = None  # if the choices are these keys' own texts


@dataclass(frozen=True)
class Words:
    """Text that a switch looks up, for each of its choices."""

    switch: Switch
    texts: Mapping[str, str]


Joined = tuple[str | Switch | Node, ...]  # text such as `state & "-" & year`
Key = str | Switch | Words | Joined | Node
Position = int | ChoicePositions | Node


class Arguments(Protocol):
    """What translates the rest of the formula that a look-up stands in."""

    home: Place

    def number(self, expression: Expression) -> Node: ...
    def constant(self, expression: Expression) -> float: ...
    def key(self, expression: Expression, numbers: Sequence[float] = ()) -> Key: ...
    def behind(self, expression: Expression, *functions: str) -> Expression: ...
    def total(self, operation: str, terms: list[Node]) -> Node: ...
    def is_joined(self, key: Joined, text: str, *, must_be_clear: bool) -> Node: ...
    def unless_it_fails(self, attempt: Expression, fallback: Expression, *, is_strict: bool) -> Node: ...


class Lookups:
    """Translates the look-ups in one formula."""

    def __init__(self, cells: TracedCells, arguments: Arguments) -> None:
        self.cells = cells
        self.arguments = arguments

    def number(self, function: Function) -> Node:
        """The number that a look-up or a MATCH gives."""
        if function.name == "MATCH":
            position = self.position(function)
            if isinstance(position, ChoicePositions):
                return self.cells.column(position.switch, position.positions, None)
            return Number(position) if isinstance(position, int) else position
        if function.name == "XLOOKUP" and (fallback := _argument(function, 3)) is not None:
            plain = Function("XLOOKUP", (*function.arguments[:3], None, *function.arguments[4:]))
            return self.arguments.unless_it_fails(plain, fallback, is_strict=False)
        table, down, across = self.located(function)
        if isinstance(down, int):
            return self.from_line(table.row(down), across)
        return self.pick(across, table.shape[1], lambda number: self.from_line(table.column(number), down))

    def text(self, function: Function) -> str | Words | None:
        """The text that a look-up gives. None if there are numbers among its results."""
        table, down, across = self.located(function)
        if isinstance(down, int):
            line, position = table.row(down), across
        elif isinstance(across, int):
            line, position = table.column(across), down
        else:
            return None
        results, size = self.cells.keys(line), max(line.shape)
        if results.count:
            return None
        if isinstance(position, int) and 1 <= position <= size:
            return self.cells.fixed_text(line.place(position))
        if not isinstance(position, ChoicePositions) or not results.is_typed:
            raise DataError("it uses text that is worked out")
        places = {choice: line.place(n) for choice, n in position.positions.items() if n <= size}
        return Words(position.switch, {choice: self.cells.book.text(at) for choice, at in places.items()})

    def located(self, function: Function) -> tuple[Cells, Position, Position]:
        """The table of results, and the position down and across it."""
        name, (first, second, *_) = function.name, function.arguments
        third, fourth = _argument(function, 2), _argument(function, 3)
        if name == "INDEX":
            table = _range(first)
            if third is None and table.shape[0] == 1:
                return table, 1, self.position(second)
            if third is None and table.shape[1] > 1:
                raise DataError("INDEX gives a whole row")
            return table, self.position(second), 1 if third is None else self.position(third)
        if name in ("VLOOKUP", "HLOOKUP"):
            table = _range(second)
            is_exact = len(function.arguments) == 4 and not self.arguments.constant(fourth)
            if name == "VLOOKUP":
                return table, self.match(first, table.column(1), is_exact=is_exact), self.position(third)
            return table, self.position(third), self.match(first, table.row(1), is_exact=is_exact)
        mode = self.arguments.constant(_argument(function, 4)) if name == "XLOOKUP" else -1
        if mode not in (0, -1) or _argument(function, 5) not in (None, 1.0):
            raise DataError("XLOOKUP is followed only for an exact or next smaller match, from the top")
        keys, results = _range(second), _range(third)
        position = self.match(first, keys, is_exact=mode == 0)
        if min(results.shape) > 1:
            raise DataError(f"{name} gives several cells")
        return (results, position, 1) if results.shape[1] == 1 else (results, 1, position)

    def position(self, expression: Expression) -> Position:
        expression = self.arguments.behind(expression, "MATCH")
        if isinstance(expression, Function) and expression.name == "MATCH":
            if len(expression.arguments) not in (2, 3):
                raise DataError("MATCH takes 2 or 3 arguments")
            mode = self.arguments.constant(expression.arguments[2]) if len(expression.arguments) == 3 else 1
            if mode < 0:
                raise DataError("MATCH is not followed in a descending list")
            return self.match(expression.arguments[0], _range(expression.arguments[1]), is_exact=mode == 0)
        node = self.arguments.number(expression)
        return node if (value := folded(node)) is None else int(value)

    def match(self, wanted: Expression, line: Cells, *, is_exact: bool) -> Position:
        if min(line.shape) > 1:
            raise DataError(f"the keys {line} are not one row or column")
        keys = self.cells.keys(line)
        if not keys.is_calculated:
            raise DataError(f"the keys {line} have no stored values")
        if (line, None) not in self.cells.searched:
            self.cells.in_tables.update(line.places())
            self.cells.searched[line, None] = {}
        key = self.arguments.key(wanted, keys.listed if is_exact and keys.is_typed else ())
        if keys.numbers and keys.is_typed and (is_exact or not isinstance(key, Node) or not names(key)):
            self.cells.fixed.add(line)
        if isinstance(key, str | Words | tuple) or (isinstance(key, Switch) and not key.is_numeric):
            known = key.texts.values() if isinstance(key, Words) else [key] if isinstance(key, str) else []
            is_lacking = any(text.casefold() not in keys.texts for text in known)
            if not is_exact and isinstance(key, Switch):
                key.nearest[str(line)] = set(map(fold, keys.texts))
            if not is_exact and (isinstance(key, tuple) or is_lacking or not keys.texts_ascend):
                raise DataError(f"it takes the nearest text in {line}. Add FALSE to it, for an exact match")
            return self.match_text(key, keys, line)
        if isinstance(key, Switch):
            positions = {exact(number): position for number, position in keys.numbers.items()}
            if is_exact and key.choices.keys() <= positions.keys():
                return ChoicePositions(key, positions)
            key = self.arguments.number(wanted)
        return self.match_number(key, keys, line, is_exact=is_exact)

    def match_text(self, key: str | Switch | Words | Joined, keys: Keys, line: Cells) -> Position:
        texts = keys.first_texts
        if isinstance(key, str):
            if key.casefold() not in texts and re.search("[*?]", key):
                raise DataError(f"it looks up {quoted(key)}, which has a wildcard")
            if key.casefold() not in texts:
                raise NotFoundError(f"{quoted(key)} is not in {line}")
            return texts[key.casefold()]
        if isinstance(key, Words):
            rows = {choice: texts.get(text.casefold(), 0) for choice, text in key.texts.items()}
            return ChoicePositions(key.switch, {choice: n for choice, n in rows.items() if n})
        written = ((self.cells.book.text(line.place(n)), n) for n in texts.values())
        if isinstance(key, tuple):
            rows = dict(written)
            for text in rows:  # the choices that one key shows can tell the parts of another apart
                self.arguments.is_joined(key, text, must_be_clear=False)
            tests = {n: self.arguments.is_joined(key, text, must_be_clear=n > 1) for text, n in rows.items()}
            terms = [either(test, Number(n), Number(0)) for n, test in tests.items()]
            return self.cells.part(self.arguments.total("sum", terms), self.arguments.home)
        if (line, key) not in self.cells.searched:
            key.offer(rows := dict(written))
            self.cells.searched[line, key] = {fold(text): n for text, n in rows.items() if key.can_be(text)}
        return ChoicePositions(key, self.cells.searched[line, key], keys)

    def match_number(self, key: Node, keys: Keys, line: Cells, *, is_exact: bool) -> Position:
        numbers = keys.numbers
        if not numbers or not (is_exact or keys.numbers_ascend):
            raise DataError(f"the keys {line} are not numbers in ascending order")
        if (value := folded(key)) is not None and keys.is_typed:
            if not is_exact and (passed := bisect_right(keys.listed, value)):
                return numbers[keys.listed[passed - 1]]
            if value not in numbers:
                raise NotFoundError(f"{exact(value)} is not in {line}")
            return numbers[value]
        if not (is_exact and keys.is_typed) and len(numbers) < keys.count:
            raise DataError(f"a key stands twice in {line}")
        terms, before = list[Node](), 0
        for number, position in numbers.items():
            place = line.place(position)
            limit = (
                Number(number) if is_exact and self.cells.book.is_typed(place) else self.cells.number(place)
            )
            reached = call("=" if is_exact else ">=", key, limit)
            terms.append(call("if", reached, Number(position - before), Number(0)))
            before = 0 if is_exact else position
        return self.arguments.total("sum", terms)

    def from_line(self, line: Cells, position: Position) -> Node:
        """The number at a position of one row or column. Typed numbers become a column of the switch."""
        size = max(line.shape)
        if isinstance(position, ChoicePositions) and position.keys:
            if (identity := (position.switch, position.keys, line)) not in self.cells.picked:
                self.cells.picked[identity] = self.from_line(
                    line, ChoicePositions(position.switch, position.positions)
                )
            return self.cells.picked[identity]
        if isinstance(position, ChoicePositions):
            rows = {choice: n for choice, n in position.positions.items() if n <= size}
            are_inputs = (self.cells.is_plain_input(line.place(n)) for n in rows.values())
            if not position.switch.is_closed and all(are_inputs):
                return self.cells.table_column(position.switch, rows, line)
            rows = {
                choice: n for choice, n in rows.items() if n > 1 or not self.cells.holds_label(line.first)
            }
            position = ChoicePositions(position.switch, rows)

        def option(number: int) -> Node:
            place = line.place(number)
            is_label = self.cells.holds_label(place) and not isinstance(position, int)
            return Text(0) if is_label else self.cells.number(place)

        return self.pick(position, size, option)

    def pick(self, position: Position, count: int, option: Callable[[int], Node]) -> Node:
        """The option at a position, of `count` options that are numbered from 1."""
        if isinstance(position, int):
            if not 1 <= position <= count:
                raise DataError(f"it asks for place {position} of {count}")
            return option(position)
        if not isinstance(position, ChoicePositions):
            return call("choose", position, *(self.or_zero(option, n) for n in range(1, count + 1)))
        options: list[Node] = []
        rows: dict[str, float] = {}
        for choice, number in position.positions.items():
            if number <= count and (node := self.or_none(option, number)) is not None:
                options.append(node)
                rows[choice] = len(options)
        return call("choose", self.cells.column(position.switch, rows, None), *options)

    @staticmethod
    def or_none(option: Callable[[int], Node], number: int) -> Node | None:
        """None for a column of labels, which gives Excel no number either."""
        try:
            return option(number)
        except NotFoundError:
            return None

    def or_zero(self, option: Callable[[int], Node], number: int) -> Node:
        return self.or_none(option, number) or Number(0)


def is_lookup(function: Function) -> bool:
    least, most = LOOKUPS.get(function.name, (1, 0))
    return least <= len(function.arguments) <= most


def splits(key: Joined, text: str) -> Iterator[tuple[str, ...]]:
    """The ways in which the parts of a key can give a text."""
    for end in range(len(text) + 1) if key[1:] else [len(text)]:
        part, piece = key[0], text[:end]
        fits = piece.casefold() == part.casefold() if isinstance(part, str) else piece == piece.strip() != ""
        if fits and (
            not isinstance(part, Node) or (is_number(piece) and exact(parse_number(piece)) == piece)
        ):
            yield from ((piece, *rest) for rest in (splits(key[1:], text[end:]) if key[1:] else [()]))


def merit(key: Joined, pieces: Sequence[str]) -> tuple[int, int]:
    """Of one such way: it should have the choices that are known, and keep numbers whole."""
    pairs = zip(key, pieces, strict=True)
    known = sum(isinstance(part, Switch) and fold(piece) in part.choices for part, piece in pairs)
    return known, -len(re.findall(r"\d\n\d", "\n".join(pieces)))


def _argument(function: Function, index: int) -> Expression:
    return function.arguments[index] if index < len(function.arguments) else None


def _range(expression: Expression) -> Cells:
    if not isinstance(expression, Cells):
        raise DataError("it looks up in something other than a fixed range of cells")
    return expression
