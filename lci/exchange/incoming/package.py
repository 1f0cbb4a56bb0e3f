"""The files of a zip or a folder, read within limits. Nothing is ever unpacked to disk."""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import accumulate
from pathlib import Path
from posixpath import splitext

from lci import limits
from lci.archives import open_zip, read_member
from lci.errors import DataError
from lci.files import read_bytes

_TYPE_FOLDER = re.compile(r"(?<![^/])(?:processes|flows|PROCESS|FLOW)/")


class Package:
    """Files by the name of the folder that holds them, however deep that lies.

    With `size`, which gives a file's size without reading it, the limits on a data set apply.
    """

    def __init__(
        self, names: Iterable[str], read: Callable[[str], bytes], size: Callable[[str], int] | None = None
    ) -> None:
        self._read = read
        self._size = size
        self.refused: dict[str, str] = {}  # the files past a limit, and why
        self._folders: dict[tuple[str, str], list[str]] = {}
        self._below: dict[tuple[str, str], list[str]] = {}
        paths = {name: name.replace("\\", "/") for name in sorted(set(names))}
        attachments = _attachment_folders(paths.values())
        for name, path in paths.items():
            *folders, file = path.split("/")
            is_attached = not attachments.isdisjoint(accumulate(f"{folder}/" for folder in folders))
            if file.startswith(".") or "__MACOSX" in folders or is_attached:
                continue
            suffix = splitext(file)[1].lower()
            self._folders.setdefault((folders[-1].lower() if folders else "", suffix), []).append(name)
            for folder in dict.fromkeys(folders):
                self._below.setdefault((folder, suffix), []).append(name)

    def read(self, name: str) -> bytes:
        if self._size is None:
            return self._read(name)
        if self._size(name) > limits.DATA_SET_BYTES:
            raise self.refusal(name, f"is larger than the limit of {limits.DATA_SET_BYTES // limits.MB} MB")
        data = self._read(name)
        if sum(map(data.count, (b"{", b"[", b"<"))) > limits.DATA_SET_PARTS:
            raise self.refusal(
                name, f"has more than the limit of {limits.DATA_SET_PARTS:,} objects, lists or tags"
            )
        return data

    def refusal(self, name: str, reason: str) -> DataError:
        """An error for a file that is past a limit, to be raised."""
        self.refused[name] = message = f"the data set {reason}."
        return DataError(message)

    def files(self, folder: str, suffix: str) -> list[str]:
        return self._folders.get((folder, suffix), [])

    def files_below(self, folder: str, suffix: str) -> list[str]:
        """The files at any depth below a folder of exactly this name."""
        return self._below.get((folder, suffix), [])


def _attachment_folders(paths: Iterable[str]) -> set[str]:
    """Where openLCA puts attached files: `ID_bin` beside a data set, and `bin` beside the data sets' folders.

    Elsewhere, a folder of such a name is a category or the user's own.
    """
    folders = set()
    for path in paths:
        if path.endswith(".json") and (types := _TYPE_FOLDER.search(path)):
            folders |= {f"{path.removesuffix('.json')}_bin/", f"{path[: types.start()]}bin/"}
    return folders


def stem(name: str) -> str:
    return splitext(name.replace("\\", "/").rpartition("/")[2])[0]


def lone_data_set(path: Path) -> Package:
    """One process's XML or JSON file, as a package that lacks all else."""
    data = read_bytes(path, limits.DATA_SET_BYTES)
    suffix = ".json" if data.removeprefix(BOM_UTF8).lstrip().startswith(b"{") else ".xml"
    return Package([f"processes/{path.stem}{suffix}"], lambda _: data, lambda _: len(data))


@contextmanager
def open_package(path: Path) -> Iterator[Package]:
    if path.is_dir():
        names = (file.relative_to(path).as_posix() for file in path.rglob("*") if file.is_file())
        yield Package(
            names,
            lambda name: read_bytes(path / name, limits.DATA_SET_BYTES),
            lambda name: (path / name).stat().st_size,
        )
    else:
        with open_zip(path) as archive:
            yield Package(
                archive.namelist(),
                partial(read_member, archive),
                lambda name: archive.getinfo(name).file_size,
            )
