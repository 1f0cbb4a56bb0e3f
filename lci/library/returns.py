"""The process files that built data sheets return to."""

from __future__ import annotations

import codecs
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from lci import limits
from lci.drafts.merge import Change, Merge
from lci.engine.variants import SCENARIO
from lci.errors import DataError
from lci.files import decode, read_bytes, safe_name
from lci.library.data_sets import DataSet
from lci.library.outlines import Outline
from lci.model import Process, derived_id
from lci.notices import Notes
from lci.phrases import quoted

if TYPE_CHECKING:
    from lci.datasheet.reader.changed_cells import Comparison

_VARIANT = re.compile(r" \((?=(\w+): (.+)\)$)")  # the end of a variant's name, with its subject and choice


def parent_of(sheet: Comparison, files: Mapping[Path, Outline]) -> tuple[Path, str | None] | None:
    """The file that a sheet was built from, and the scenario if it is a scenario's variant.

    Ids count first. A file whose name alone fits must not state an id, and must hold a process.
    """
    built, handle = sheet.process, sheet.record.handle
    kinds = [(), *(match.groups() for match in _VARIANT.finditer(built.name))]
    by_id, by_handle = [], []
    for kind in kinds:
        scenario = kind[1] if kind[:1] == (SCENARIO,) and not built.scenarios else None
        for file, outline in files.items():
            name = " ".join([file.stem, *kind[bool(scenario) :]]).lower()
            if built.uuid == (derived_id("variant", outline.uuid, *kind) if kind else outline.uuid):
                by_id.append((file, scenario))
            elif handle == (safe_name(name, separator="-") if kind else file.stem) and outline.flow:
                by_handle += [] if outline.id and built.id and not kind else [(file, scenario)]
    return next(iter(sorted(by_id, key=lambda found: found[0].stem != handle) + by_handle), None)


def _range_of(name: str, process: Process) -> object:
    parameter = process.parameters.get(name)
    return parameter and (parameter.low, parameter.high)


class PatchedFile(Merge):
    """A merge into a file, which keeps its line ends."""

    def __init__(self, file: Path) -> None:
        self.original = read_bytes(file, limits.PROCESS_FILE_BYTES)
        self.original_text = decode(self.original, file)[0].removesuffix("\n") + "\n"
        try:
            super().__init__(file, self.original_text)
        except DataError as error:
            raise error.about("mend this before a data sheet's edits can go into the file") from None

    def take(self, sheet: DataSet, scenario: str | None, notes: Notes) -> tuple[list[Change], list[str]]:
        """Apply a sheet's edits. Returns those applied, and the open points, which the file gets too."""
        assert sheet.returned
        built, edited = sheet.returned.versions(scenario)
        changes, points = self.apply(built, edited, sheet.file)
        unedited = sheet.returned.set_cells(scenario) | {
            cell
            for name, cell in sheet.returned.comparison.moved_ends.items()
            if _range_of(name, self.process) != _range_of(name, edited)
        }
        notes.add(notice for notice in sheet.notes.told if notice.problem.cell not in unedited)
        doubts = (point for point in sheet.open_points if point not in edited.open_points)
        points += [f"{sheet.file}, {point}" for point in doubts if point.partition(": ")[0] not in unedited]
        points += [
            f"{sheet.file}, {edit.spot.where}: a scenario's variant cannot change an input's unit, so this "
            f"row is not taken over. Write the value with its unit under the scenario {quoted(scenario)}."
            for edit in sheet.returned.new_units(scenario)
        ]
        self.add_open_points(points)
        return changes, points

    def content(self, text: str) -> bytes:
        mark = codecs.BOM_UTF8 if self.original.startswith(codecs.BOM_UTF8) else b""
        return mark + text.replace("\n", "\r\n" if b"\r\n" in self.original else "\n").encode()

    @property
    def loses_nothing(self) -> bool:
        """It does if the file had another encoding, or a comment within a part that is gone."""
        is_same = self.content(self.original_text).rstrip() == self.original.rstrip()
        return is_same and self.text.count("#") >= self.original_text.count("#")
