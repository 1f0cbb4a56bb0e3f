"""Finding and loading processes: process files, workbooks, folders of them and the bundled library."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from lci.engine import compile_process
from lci.errors import DataError, LciError, LockedError, UsageError
from lci.files import WORKBOOK_SUFFIXES, YAML_SUFFIXES, StrPath, bundled
from lci.model import Process, is_include_file, read_process
from lci.notices import Notice
from lci.phrases import did_you_mean, fold, nearest, quoted
from lci.writing import is_kept_copy

# Unlike the methods of Path, these never raise, however long or odd a name is.
_is_file, _is_folder = os.path.isfile, os.path.isdir


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES


def _origin(path: Path) -> str | None:
    """`new` or `built` for a workbook that lci wrote, and `unreadable` if nobody can tell."""
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        return None
    from lci.datasheet.record import origin_of

    try:
        return origin_of(path)
    except LciError:
        return "unreadable"


def visible_files(folder: Path, below: bool) -> list[Path]:
    """The files that can hold a process, and any folder that cannot be listed. Links are followed."""
    paths: list[Path] = []
    errors: list[OSError] = []
    seen = {os.path.realpath(folder)}
    for parent, folders, files in os.walk(folder, onerror=errors.append, followlinks=True):
        visible = (name for name in sorted(folders) if below and not name.startswith("."))
        targets = {os.path.realpath(Path(parent, name)): name for name in visible}
        folders[:] = [name for target, name in targets.items() if target not in seen]
        seen.update(targets)
        paths += [Path(parent, name) for name in files if not name.startswith((".", "~$"))]
    paths += [Path(error.filename) for error in errors]
    return [path for path in paths if not is_kept_copy(path)]


def process_files(folder: Path, *, below: bool = True) -> list[Path]:
    """The processes in a folder and `below` it: process files, and workbooks from `lci new`.

    A built data sheet counts only under a name of its own, and if no other file there holds its process.
    What cannot be read counts too, so that it is reported, unless it is named as another file's data sheet.
    """
    processes, renamed, unreadable = [], [], []
    for file in visible_files(folder, below):
        origin = _origin(file)
        if origin == "new" or (file.suffix.lower() in YAML_SUFFIXES and not is_include_file(file)):
            processes.append(file)
        elif origin == "built" and not file.name.startswith("DS_"):
            renamed.append(file)
        elif origin == "unreadable" or _is_folder(file) or not (file.suffix or file.exists()):
            unreadable.append(file)
    sheets = tuple(f"{kind}_{file.stem}{end}" for kind in ("DS", "SR") for file in processes for end in "._-")
    if renamed:
        ids = set(map(_id, processes))
        processes += [file for file in renamed if _id(file) not in ids]
    return sorted([*processes, *(file for file in unreadable if not file.name.startswith(sheets))])


def _id(file: Path) -> str:
    """The id of the process in a file; if that cannot be read, something that no other file has."""
    try:
        return read(file).uuid
    except LciError:
        return str(file)


def bundled_files() -> dict[str, Path]:
    return {path.stem: path for path in process_files(bundled("processes"))}


def locate(process: StrPath) -> Path:
    """The file that a path or handle means. A file in the current folder goes before a bundled process."""
    text = os.fspath(process)
    if _is_file(text):
        return Path(text)
    file = next((Path(text + suffix) for suffix in YAML_SUFFIXES if _is_file(text + suffix)), None)
    workbook = Path(f"{text}.xlsx")
    if _is_file(workbook) and _origin(workbook) in (("new",) if file else ("new", "unreadable")):
        if file:
            raise UsageError(f"{quoted(text, 200)} could be {file} or {workbook}. Write one of these.")
        return workbook
    if file:
        return file
    library = bundled_files()
    if fold(text) in library:
        return library[fold(text)]
    if _is_folder(text):
        raise UsageError("this is a folder. Name one process file in it.", file=text)
    folder = Path(text[:200]).parent
    nearby = [str(path) for suffix in (*YAML_SUFFIXES, ".xlsx") for path in folder.glob(f"*{suffix}")]
    advice = did_you_mean(nearest(text, [*nearby, *library])) or " 'lci list' shows the bundled ones."
    raise UsageError(f"{quoted(text, 200)} is neither a file nor a bundled process.{advice}")


def expand(paths: Iterable[StrPath]) -> list[Path]:
    """The files behind a list of files, folders and handles, once each.

    Included files among them are passed over, as a shell's `*.yaml` names those too.
    """
    files_by_target: dict[Path, Path] = {}
    included = []
    for given in paths:
        files = process_files(Path(given)) if _is_folder(given) else []
        if not files:
            if _is_folder(given) and fold(os.fspath(given)) not in bundled_files():
                raise UsageError(
                    "this folder holds no process file (*.yaml) and no workbook from 'lci new'. "
                    "Any other workbook must be named by itself.",
                    file=given,
                )
            files = [locate(given)]
            if is_include_file(files[0]):
                included.append(files.pop())
        for file in files:
            files_by_target.setdefault(file.resolve(), file)
    return list(files_by_target.values()) or included


def read(file: Path) -> Process:
    """The process in a process file or a workbook, not yet compiled."""
    if _is_folder(file):  # from `process_files`, which could not list it
        raise LockedError("this folder cannot be listed.", "Ask for the right to read it.", file=file)
    if is_workbook(file):
        from lci.datasheet.reader import read_workbook

        process = read_workbook(file, as_source=True)
        if file.name.startswith("DS_"):  # named by a build, so its handle is that of what was built
            return process
        return process.located(replace(process.location, handle=None))
    if file.suffix.lower() == ".csv":
        raise DataError(
            "this is a table. 'lci import' makes a process file from a table of flows.", file=file
        )
    if is_include_file(file):
        raise DataError(
            "this holds only what a process includes. Name that process, or add name: and reference: here.",
            file=file,
        )
    return read_process(file)


def load(process: StrPath) -> Process:
    """Read a process file, a workbook, or a bundled process by its handle. A DataError lists all mistakes."""
    return load_file(locate(process))


def load_file(file: Path) -> Process:
    process = read(file)
    compile_process(process)
    return process


def placed(notice: Notice, file: Path | None) -> Notice:
    """A notice that names the process's file if it names no other, to stand among those of many processes."""
    if notice.problem.file or file is None:
        return notice
    return Notice.of(replace(notice.problem, file=str(file)), notice.weight, notice.topic)
