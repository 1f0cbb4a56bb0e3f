"""The edits between two versions of a process, applied to its file, which may have changed since.

The three are compared in `normal_form`. `file_form` and `yaml_patch` put the edits into the file's text, and
`Edits` takes over those after which that text reads back as the process that was meant.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from lci.drafts.edits import REMOVE, Edit, Edits
from lci.drafts.file_form import ElsewhereError, FileForm
from lci.drafts.normal_form import ITEM, QUANTITY, in_order, normal_form, plain
from lci.drafts.yaml_patch import YamlPatch
from lci.errors import DataError
from lci.model import KeyPath, Location, Process, read_data
from lci.model.yaml_text import parse_yaml
from lci.numerals import exact
from lci.phrases import one_line
from lci.plain_data import Data

_UNSAID = ("parameters", "table", "row")  # in the name of a part


@dataclass(eq=False, kw_only=True)
class Change(Edit):
    """An edit to a part, in words: `old` is what the file has, and `new` what the edit makes of it."""

    part: str
    old: str
    new: str
    collides: bool


class Merge:
    """A process file's text, which each call changes. A DataError if the file has a mistake."""

    def __init__(self, file: Path, text: str) -> None:
        self.file = file
        self._sources: dict[str, str] = {}  # of the parts that earlier calls changed
        self._start_from(text)

    def _start_from(self, text: str) -> None:
        self.text = text
        written, self.process = self._read(text)
        self._data = normal_form(self.process)
        self._form, self._patch = FileForm(written, self.process.location), YamlPatch(text, written)

    def _read(self, text: str) -> tuple[Data, Process]:
        parsed = parse_yaml(text, str(self.file))
        if not isinstance(parsed.data, dict):
            raise DataError("this is not a process file.", file=self.file)
        location = Location(self.file, parsed.lines, problems=tuple(parsed.problems))
        return parsed.data, read_data(parsed.data, location)

    def _text_for(self, data: Data) -> str:
        if data == self._data:
            return self.text
        self._check_paths(*(set(side["system"]["libraries"]) for side in (self._data, data)))
        text = self._patch.text_of(self._form.changed(self._form.written, self._data, data))
        if normal_form(self._read(text)[1]) != data:
            raise DataError("it would change more than this part of the file, as that is written.")
        return text

    def _check_paths(self, old: set[str], new: set[str]) -> None:
        """A sheet in another folder needs other paths to the same libraries, and those must stay there."""
        if new - old and (old - new or not all((self.file.parent / path).exists() for path in new - old)):
            raise DataError(
                "a data sheet's paths count from its own folder. If you mean another library, write its "
                "path in the process file."
            )

    def apply(self, built: Process, edited: Process, source: str) -> tuple[list[Change], list[str]]:
        """Take over the edits from `built` to `edited`. Returns those taken, and a sentence on each other."""
        edits = Edits[Change](self._data, self._text_for)
        changes = list(_changes((), normal_form(built), normal_form(edited), self._data, edits.orders))
        edits.edits = changes
        has_other_files = self._other_file(edits.so_far())
        homes = {c: has_other_files and self._other_file(edits.applied([c])[0]) for c in changes}
        edits.edits = [change for change in changes if not (change.collides or homes[change])]
        taken, refused = edits.sorted_out()
        points = []
        for change in (change for change in changes if change not in taken):
            advice = "That was edited after the build too. Choose one."
            if other := self._sources.get(change.part):
                advice = f"That came from {other}. Choose one."
            if not change.collides:
                advice = "Make the edit there, as an import changes only the process file."
            if problems := refused.get(change):
                advice = f"The edit cannot be applied: {problems[0].message}"
            place = homes[change] or self.file.name
            points.append(
                f"{change.part}: {source} has {change.new}, but {place} keeps {change.old}. {advice}"
            )
        self._start_from(self._text_for(edits.applied(taken)[0]))
        self._sources |= dict.fromkeys((change.part for change in taken), source)
        return taken, points

    def add_open_points(self, points: Sequence[str]) -> None:
        """Those that the file does not have yet."""
        own = self.process.open_points
        points = [*own, *(point for point in dict.fromkeys(points) if point not in own)]
        self._start_from(self._text_for(normal_form(self.process.model_copy(update={"open_points": points}))))

    def _other_file(self, data: Data) -> str | None:
        try:
            self._form.changed(self._form.written, self._data, data)
        except ElsewhereError as error:
            return str(error)
        return None


def _changes(
    path: KeyPath, base: Data, theirs: Data, ours: Data, orders: dict[KeyPath, list[str | int]]
) -> Iterator[Change]:
    """The edits from `base` to `theirs` that `ours` lacks. `orders` is told where new keys go."""
    orders[path] = in_order(ours, theirs)
    for keys in _groups(base, theirs, ours):
        built, new, old = ({key: side[key] for key in keys if key in side} for side in (base, theirs, ours))
        parts = [side.get(keys[0]) for side in (base, theirs, ours)]
        if new in (built, old):
            continue
        if len(keys) == 1 and all(isinstance(part, dict) for part in parts):
            yield from _changes((*path, keys[0]), base[keys[0]], theirs[keys[0]], ours[keys[0]], orders)
            continue
        is_named = len(keys) == 1 and not keys[0].startswith(ITEM * 2)
        names = [str(key).strip() for key in (*path, *keys[:is_named])]
        yield Change(
            changes={(*path, key): new.get(key, REMOVE) for key in keys},
            part=", ".join([name for name in names if name not in _UNSAID] or names),
            old=_shown(plain(parts[2] if is_named else old)),
            new=_shown(plain(parts[1] if is_named else new)),
            collides=old != built,
        )


def _groups(base: Data, theirs: Data, ours: Data) -> list[list[str]]:
    """The keys, of which some stand or fall together: a quantity's, and an old name with its new one."""
    sides, groups = (base, theirs, ours), []
    if isinstance(base.get("unit", {}), str | None):
        quantity = set(QUANTITY) if all(side.get("row") for side in sides) else {*QUANTITY, "row"}
        if any(side.get("unit") != base["unit"] for side in sides):  # which every bare number is in
            quantity |= {
                k for side in sides for k, v in side.items() if isinstance(v, float | dict) and v != {}
            }
        quantity |= {
            end for end in ("low", "high") if base.get(end) != theirs.get(end) == theirs.get("value")
        }
        groups.append([key for key in base if key in quantity])
    old, new = list(base), list(theirs)
    for action, start, stop, first, last in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        keys = [key for key in (*old[start:stop], *new[first:last]) if (key in base) != (key in theirs)]
        groups += [keys] if action == "replace" and keys else []
    grouped = {key: group for group in groups for key in group}
    return list({tuple(group := grouped.get(key, [key])): group for key in in_order(base, theirs)}.values())


def _shown(part: Any) -> str:
    if isinstance(part, dict) and part:
        first = ("flow", *QUANTITY)
        quantity = " ".join(_shown(part[key]) for key in first if key in part)
        rest = (f"{key} {_shown(value)}" for key, value in part.items() if key not in first)
        return ", ".join(filter(None, [quantity, *rest]))
    if isinstance(part, list) and part:
        return "; ".join(map(_shown, part))
    return (
        exact(part)
        if isinstance(part, float)
        else "nothing"
        if part in (None, {}, [])
        else one_line(str(part))
    )
