"""Writing processes: a new one to start from, or a process built in code."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from pathlib import Path

from lci import limits
from lci.errors import DataError, UsageError
from lci.files import YAML_SUFFIXES, StrPath, bundled, decode, read_bytes
from lci.library.folders import is_workbook, load
from lci.model import Process, process_text, with_comments_of
from lci.phrases import quoted
from lci.writing import Written, write_files

_ENTRY = r"^{}:.*\n(?:[ \t]+\S.*\n)*"


def save(process: Process, file: StrPath, *, force: bool = False) -> Path:
    """Write a process as a process file. Only `force` replaces an existing one, whose comments are kept."""
    if is_workbook(Path(file)):
        raise UsageError(
            "a process file is text. End its name in .yaml; lci.build writes data sheets.", file=file
        )
    text = process_text(process)
    with suppress(DataError):  # what cannot be read has no comments to keep
        text = with_comments_of(Path(file), text)
    _write({Path(file): text.encode()}, force, None)
    return Path(file)


def new(name: StrPath, *, source: StrPath | None = None, force: bool = False) -> Path:
    """Write a process to start from: `name.yaml` with comments, or a data sheet if the name ends in `.xlsx`.

    With `source` it is a copy of that process, and of the files that it reads. The copy takes the new name
    and drops the id, so that an export of it cannot replace the original.
    """
    return write_new(name, source, force).files[0]


def write_new(name: StrPath, source: StrPath | None, force: bool) -> Written:
    target = _target(name)
    original = load(source) if source else None
    words = re.sub(r"[-_\s]+", " ", target.stem).strip()
    title = words[:1].upper() + words[1:]
    if is_workbook(target):
        from lci.datasheet.writer import sheet_to_fill

        contents = {target: sheet_to_fill(target.name, title, original)}
    else:
        original = original or load(bundled("templates") / "new-process.yaml")
        contents = {target: _renamed(original, title).encode(), **_inputs(original, target.parent)}
    return _write(contents, force, original)


def _target(name: StrPath) -> Path:
    given = Path(name)
    has_forbidden_signs = re.search(r'^\.|[<>:"|?*\x00-\x1f]', given.name)
    if has_forbidden_signs or not re.search(r"\w", given.name):
        raise UsageError(
            f"{quoted(name)} cannot name a file. Use letters, digits and hyphens, as in hay-mowing."
        )
    if given.suffix.lower() in (*YAML_SUFFIXES, ".xlsx"):
        return given
    if is_workbook(given):
        raise UsageError(f"lci writes workbooks as .xlsx. Write {given.with_suffix('.xlsx')}.")
    return given.with_name(f"{given.name}.yaml")


def _renamed(original: Process, title: str) -> str:
    """The text of a process file with another name and no id: as it was typed, where that is possible."""
    file, text = original.location.file, ""
    if file and not is_workbook(file):
        text = decode(read_bytes(file, limits.PROCESS_FILE_BYTES), file)[0].rstrip("\n") + "\n"
    if not re.search(_ENTRY.format("name"), text, re.MULTILINE):
        text = process_text(original)
    line = f"name: {json.dumps(title, ensure_ascii=False)}\n"
    text = re.sub(_ENTRY.format("name"), lambda _: line, text, count=1, flags=re.MULTILINE)
    return re.sub(_ENTRY.format("id"), "", text, flags=re.MULTILINE)


def _inputs(original: Process, folder: Path) -> dict[Path, bytes]:
    """Copies of a process's tables and included files, but for those that `folder` has already."""
    file = original.location.file
    if file is None or is_workbook(file):
        return {}  # the copy's text holds everything
    copies = {}
    for path in filter(Path.is_file, original.location.inputs):
        copy, content = folder / path.relative_to(file.parent), path.read_bytes()
        if not (copy.is_file() and copy.read_bytes() == content):
            copies[copy] = content
    return copies


def _write(contents: dict[Path, bytes], force: bool, original: Process | None) -> Written:
    """Write a process and then its inputs, or nothing if that would replace a file unasked."""
    for number, path in enumerate(contents):
        if force or not path.exists():
            continue
        if number == 0:
            raise UsageError("this file exists. Choose another name, or replace it with --force.", file=path)
        raise UsageError(
            "the original reads a file of this name with other content. Make the copy in another folder, or "
            "add --force, which changes every process here that reads this file.",
            file=path,
        )
    return write_files(contents, read=original.location.files_read if original else (), processes=True)
