"""Edits to a process's data, of which as many are taken over as leave a sound process."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from lci.errors import DataError, LciError, Problem
from lci.model import REFERENCE, KeyPath
from lci.plain_data import Data

REMOVE = object()
_ROWS = ("parameters", "inputs", "outputs", "sources", "scenarios", "properties")
_MOST_LEFT_OUT = 30  # edits among which to look for a single bad one


@dataclass(eq=False)
class Edit:
    """Changes that stand or fall together. A list's item goes by its index before any edit, or a new key."""

    changes: dict[KeyPath, Any] = field(default_factory=dict)
    fallbacks: dict[KeyPath, Any] = field(default_factory=dict)  # changes that any other change wins over
    follow_up: Callable[[Data], None] | None = None  # for what depends on a changed name


_Edit = TypeVar("_Edit", bound=Edit)


class Edits(Generic[_Edit]):
    """The edits to `data` that one source has found. `check` raises an error for data that is not sound."""

    def __init__(self, data: Data, check: Callable[[Data], object], edits: Sequence[_Edit] = ()) -> None:
        self._text = json.dumps(data)
        self._check = check
        self.edits = list(edits)
        self.orders: dict[KeyPath, list[str | int]] = {}  # of the rows of tables

    def so_far(self) -> Data:
        """The process's data with every edit that has been noted, good or bad."""
        return self.applied(self.edits)[0]

    def applied(self, edits: Sequence[_Edit]) -> tuple[Data, dict[KeyPath, KeyPath]]:
        """The process's data after these edits, and the place that each item of a list has come to."""
        editable = _Editable(json.loads(self._text))
        edits = sorted(edits, key={edit: index for index, edit in enumerate(self.edits)}.__getitem__)
        for layer in [edit.fallbacks for edit in edits] + [edit.changes for edit in edits]:
            for path, value in layer.items():
                editable.put(path, value)
        for path, order in self.orders.items():
            editable.order(path, order)
        places = editable.finish()
        for edit in edits:
            if edit.follow_up:
                edit.follow_up(editable.data)
        return editable.data, places

    def faults(self, edits: Sequence[_Edit]) -> Sequence[Problem]:
        try:
            self._check(self.applied(edits)[0])
        except LciError as error:
            return error.problems
        return ()

    def sorted_out(self) -> tuple[list[_Edit], dict[_Edit, Sequence[Problem]]]:
        """The edits that can be taken over, and the others with the reasons."""
        if not self.faults(self.edits):
            return self.edits, {}
        if faults := self.faults([]):
            raise DataError(f"the process had a mistake before any edit: {faults[0]}")
        taken: list[_Edit] = []
        left = list(self.edits)
        while group := self._acceptable(taken, left) or self._all_but_one(taken, left):
            taken += group
            left = [edit for edit in left if edit not in group]
        return taken, {edit: self.faults([*taken, edit])[:2] for edit in left}

    def _acceptable(self, taken: list[_Edit], left: list[_Edit]) -> list[_Edit]:
        """Those that can join `taken`, found by halving."""
        if not left or not self.faults([*taken, *left]):
            return left
        if len(left) == 1:
            return []
        first = self._acceptable(taken, left[: len(left) // 2])
        return first + self._acceptable([*taken, *first], left[len(left) // 2 :])

    def _all_but_one(self, taken: list[_Edit], left: list[_Edit]) -> list[_Edit]:
        """Edits can need one another, as a new unit needs a new formula."""
        if not 2 < len(left) <= _MOST_LEFT_OUT:
            return []
        groups = ([edit for edit in left if edit is not bad] for bad in left)
        return next((group for group in groups if not self.faults([*taken, *group])), [])


class _Editable:
    """A process's data, whose lists are dictionaries for a while, so that no edit shifts another's index."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self._lists: set[KeyPath] = set()

    def put(self, path: KeyPath, value: object) -> None:
        """A change to a row that is gone, or was not taken over, has no effect."""
        if value is REMOVE:
            (self._holder(path[:-1]) or {}).pop(path[-1], None)
        elif (holder := self._holder(path[:-1], path[-1])) is not None:
            holder[path[-1]] = deepcopy(value)

    def order(self, path: KeyPath, keys: Sequence[str | int]) -> None:
        if holder := self._holder(path):
            ordered = {key: holder[key] for key in (*keys, *holder) if key in holder}
            holder.clear()
            holder.update(ordered)

    def finish(self) -> dict[KeyPath, KeyPath]:
        """Make lists of the lists again. Returns the place of each item, by the path that edits gave it."""
        places: dict[KeyPath, KeyPath] = {(REFERENCE,): (REFERENCE,)}
        for path in sorted(self._lists, key=len, reverse=True):
            holder = self._holder(path[:-1]) or {}
            if isinstance(items := holder.get(path[-1]), dict):
                places |= {(*path, key): (*path, index) for index, key in enumerate(items)}
                holder[path[-1]] = list(items.values())
        return places

    def _holder(self, path: KeyPath, wanted: str | int | None = None) -> dict[Any, Any] | None:
        """What stands at `path`. For a key that is `wanted` in it, it is made, unless it is a whole row."""
        holder: dict[Any, Any] = self.data
        for depth, (key, following) in enumerate(zip(path, (*path[1:], wanted), strict=False), 1):
            if not isinstance(holder.get(key), dict | list):
                if wanted is None or (depth == 2 and path[0] in _ROWS):
                    return None
                holder[key] = [] if isinstance(following, int) else {}
            if isinstance(holder[key], list):
                holder[key] = dict(enumerate(holder[key]))
                self._lists.add(path[:depth])
            holder = holder[key]
        return holder
