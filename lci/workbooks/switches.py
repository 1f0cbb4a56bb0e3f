"""A cell that picks a row of a table or a branch of an IF, as a switch."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from lci.errors import DataError
from lci.formula import Choice, Name, Node, Number, call
from lci.phrases import fold, one_line
from lci.workbooks.conditions import FALSE, either

_OPPOSITES = {"yes": "No", "no": "Yes", "y": "N", "n": "Y", "on": "Off", "off": "On"}


class NotFoundError(DataError):
    """A fixed key is not in its table, so Excel gives #N/A whatever the inputs."""


def fits_a_switch(numbers: Sequence[float]) -> bool:
    """Whether no key could be taken for the number of another's row."""
    rows = range(1, len(numbers) + 1)
    return bool(numbers) and (sorted(numbers) == list(rows) or not any(number in rows for number in numbers))


@dataclass(eq=False)
class Switch:
    """Its choices grow as formulas name them, and are known by their folded text."""

    name: str
    current: str
    is_numeric: bool = False
    is_closed: bool = False  # one that the process has already, whose choices are settled
    choices: dict[str, Choice] = field(default_factory=dict)
    compared: set[str] = field(default_factory=set)  # the choices that a condition names
    spellings: dict[str, str] = field(default_factory=dict)  # as its cell and its drop-down list have them
    strays: set[str] = field(default_factory=set)  # texts that differ from a choice only by spaces
    nearest: dict[str, set[str]] = field(default_factory=dict)  # the keys of each look-up that is not exact

    def offer(self, texts: Iterable[str]) -> None:
        """Adds choices, and the current one after them if it is not among them."""
        if self.is_closed:
            return
        for text in (*texts, self.current):
            if fold(text) not in self.choices:
                self.choices[fold(text)] = Choice(len(self.choices) + 1, one_line(text), is_quoted=True)

    @property
    def value(self) -> float:
        return self.choices[fold(self.current)].value

    def can_be(self, text: str) -> bool:
        """Whether the text has the spaces that the switch's cell would hold for that choice."""
        if self.spellings.get(fold(text), fold(text)).casefold() != text.casefold():
            self.strays.add(text)
        return text not in self.strays

    def equals(self, text: str) -> Node:
        self.offer([text])
        self.compared.add(fold(text))
        is_choice = fold(text) in self.choices and self.can_be(text)
        return call("=", Name(self.name), self.choices[fold(text)]) if is_choice else FALSE

    def chosen(self, values: Mapping[str, float]) -> Node:
        """A formula for the number of the choice in force, which fails for a choice without one."""
        keys = [key for key in self.choices if key in values]
        tests = (call("=", Name(self.name), self.choices[key]) for key in keys)
        self.compared.update(keys)
        places = (either(test, Number(place), Number(0)) for place, test in enumerate(tests, 1))
        return call("choose", call("sum", *places), *(Number(values[key]) for key in keys))

    def rows(self, columns: Iterable[Mapping[str, float]]) -> list[str]:
        """The choices that each of these columns has a number for, that a condition names, or in force.

        With any other, Excel gives an error. A switch that is only ever compared with its own text gets a
        second choice, for all other texts.
        """
        columns = list(columns)
        named = {*self.compared, fold(self.current)}
        rows = [
            choice.name
            for key, choice in self.choices.items()
            if key in named or all(key in column for column in columns)
        ]
        if len(rows) == 1 and not columns:
            rows.append(
                _OPPOSITES.get(fold(self.current), "another" if fold(rows[0]) == "other" else "other")
            )
        return rows
