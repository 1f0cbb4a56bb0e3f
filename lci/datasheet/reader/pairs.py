"""Telling which row of a table is which, after rows were renamed, moved, added and deleted."""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Callable, Mapping, Sequence

from lci.datasheet.columns import Column
from lci.datasheet.labels import Entry
from lci.tables import Area, Place
from lci.tables.excel_formula import tokens_of
from lci.workbooks.spots import Spot, comparable


def essence(spot: Spot, labels: Mapping[Place, object]) -> list[object]:
    """A formula without what saving it or moving rows changes. `labels` says what cells stand for."""
    parts: list[object] = []
    for token in tokens_of(re.sub(r"(?i)\b(true|false)\(\)", r"\1", spot.formula or "")):
        if token.kind == "area":
            area = Area.named(token.text)
            parts.append(labels.get((token.sheet or spot.sheet, area.top, area.left)))
        elif token.text.upper() == "#REF!":
            parts.append(labels.get(Spot().place))
        else:
            parts.append(f"{float(token.text):.12g}" if token.kind == "number" else token.text.upper())
    return parts


def content(spot: Spot) -> object:
    """What a cell holds, without what saving the workbook or moving rows changes."""
    if spot.formula:
        return tuple(essence(spot, {}))
    return comparable(spot.text) if spot.stored is None else f"{spot.stored:.11g}"


def paired(
    old: Sequence[Entry],
    new: Sequence[Entry],
    heading: Column | str,
    alike: Callable[[Entry, Entry], bool],
    *,
    names_pass: bool = False,
) -> list[int | None]:
    """For each row now, the index of the row that it was; None for one that is added.

    Rows go by name. Of the others, one that is `alike` a missing one at the same place has been renamed.
    With `names_pass`, a row can also have taken another's name.
    """
    matches: list[int | None] = [None] * len(new)
    free = set(range(len(old)))

    def everything(entry: Entry) -> object:
        return tuple(content(spot) for _, spot in sorted(entry.spots.items()) if not spot.formula)

    for identity in (everything, lambda entry: comparable(entry.peek(heading).text)):
        if names_pass and identity is not everything:
            for position, index in _passed_on(old, new, heading, matches).items():
                matches[position] = index
                free.remove(index)
        waiting: dict[object, deque[int]] = defaultdict(deque)
        for index in sorted(free):
            waiting[identity(old[index])].append(index)
        for position, entry in enumerate(new):
            if matches[position] is None and (indices := waiting.get(identity(entry))):
                matches[position] = index = indices.popleft()
                free.remove(index)
    previous = -1
    for position, entry in enumerate(new):
        index = previous + 1
        while matches[position] is None and index in free:
            if alike(old[index], entry):
                matches[position] = index
                free.remove(index)
            index += 1
        previous = previous if (match := matches[position]) is None else match
    return matches


def _passed_on(
    old: Sequence[Entry], new: Sequence[Entry], heading: Column | str, matches: Sequence[int | None]
) -> dict[int, int]:
    """The rows, by position, whose name alone has changed, if one took the name that another gave up.

    By name, those would be paired wrongly.
    """

    def name(entry: Entry) -> str:
        return comparable(entry.peek(heading).text)

    def rest(entry: Entry) -> list[object]:
        spots = (spot for _, spot in sorted(entry.spots.items()) if spot is not entry.peek(heading))
        return [None if spot.formula else content(spot) for spot in spots]

    renamed: dict[int, int] = {}
    taken, index = set(matches), 0
    for position, entry in enumerate(new):
        if (match := matches[position]) is not None:
            index = match + 1
        elif index < len(old) and index not in taken:
            if name(entry) == name(old[index]):
                index += 1
            elif rest(entry) == rest(old[index]):
                renamed[position] = index
                taken.add(index)
                index += 1
    given_up = {name(old[index]) for index in renamed.values()}
    return renamed if any(name(new[position]) in given_up for position in renamed) else {}


def same_in(*headings: Column | str) -> Callable[[Entry, Entry], bool]:
    """Whether two rows agree in these columns, not counting formulas."""

    def alike(old: Entry, new: Entry) -> bool:
        cells = ((old.peek(heading), new.peek(heading)) for heading in headings)
        return all(one.equals(other) or bool(one.formula and other.formula) for one, other in cells)

    return alike
