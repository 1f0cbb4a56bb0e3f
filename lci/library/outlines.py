"""Which process a file holds, as far as that can be told without loading it, or when it does not load."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lci import limits
from lci.errors import LciError
from lci.files import YAML_SUFFIXES, decode, read_bytes
from lci.library.folders import is_workbook, visible_files
from lci.model import derived_id, split_folder
from lci.model.yaml_text import parse_yaml
from lci.phrases import fold, nearest, one_line

# A key at the start of a line, with the indented lines below it.
_ENTRY = re.compile(r"""^["']?(\w+)["']?[ \t]*:.*(?:\n+[ \t].*)*""", re.MULTILINE)


@dataclass(frozen=True)
class Outline:
    """A process's name and stated id, and those of its reference flow. What cannot be told is empty."""

    name: str = ""
    id: str = ""
    flow: str = ""
    flow_id: str = ""

    @property
    def uuid(self) -> str:
        return self.id or (self.name and derived_id("process", self.name))


def outline_of(file: Path) -> Outline:
    try:
        return _workbook_outline(file) if is_workbook(file) else _text_outline(file)
    except LciError:
        return Outline()


def _workbook_outline(file: Path) -> Outline:
    from lci.datasheet.reader import read_workbook

    process = read_workbook(file)  # as an import does, which leaves out the cells with mistakes
    return Outline(process.name, process.id or "", process.reference.name, process.reference.uuid)


def _text_outline(file: Path) -> Outline:
    """Each entry is parsed by itself, so that a mistake in another does not matter."""
    text, _ = decode(read_bytes(file, limits.PROCESS_FILE_BYTES), file)
    entries = {entry[1]: entry[0] for entry in _ENTRY.finditer(text)}

    def value(key: str | None) -> object:
        with suppress(LciError):
            parsed = parse_yaml(entries.get(key or "", ""), str(file))
            if isinstance(parsed.data, dict) and not parsed.problems:
                return parsed.data.get(key)
        return None

    reference = value("reference" if "reference" in entries else nearest("reference", entries))
    flow = reference if isinstance(reference, dict) else {}
    name = split_folder(_text(flow.get("flow")))[0]
    return Outline(_text(value("name")), _text(value("id")).lower(), name, name and _text(flow.get("id")))


def _text(value: object) -> str:
    return one_line(value) if isinstance(value, str) else ""


def outlines_in(folder: Path) -> dict[Path, Outline]:
    """Subfolders count as part of a library, but not those of the current folder, which may hold anything."""
    files = sorted(visible_files(folder, below=folder != Path()), key=lambda file: (len(file.parts), file))
    return {file: outline_of(file) for file in files if file.suffix.lower() in YAML_SUFFIXES}


def files_for(ids: Mapping[str, str], folder: Path, outlines: Mapping[Path, Outline]) -> dict[str, Path]:
    """The process file in `folder` for each handle and its id: the one that has this id, or else a new one.

    A new one is named by the handle. The start of the id is added where another process has that name.
    """
    by_id = {outline.uuid: file for file, outline in reversed(list(outlines.items()))}
    targets = {}
    for handle, uuid in ids.items():
        named = folder / f"{handle}.yaml"
        if file := by_id.pop(uuid, None):
            targets[handle] = named if named in outlines and outlines[named].uuid == uuid else file
    taken = {fold(file.name) for file in targets.values() if file.parent == folder}
    others = {
        fold(file.name): outline.id
        for file, outline in outlines.items()
        if outline.id and file.parent == folder
    }
    for handle, uuid in ids.items():
        if handle not in targets:
            stem = handle
            while (name := fold(f"{stem}.yaml")) in taken or others.get(name, uuid) != uuid:
                stem += f"-{uuid[:8]}"
            targets[handle] = folder / f"{stem}.yaml"
            taken.add(name)
    return {handle: targets[handle] for handle in ids}
