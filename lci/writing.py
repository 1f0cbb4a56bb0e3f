"""The one way in which lci writes files, so that no work is lost and nothing is left half-written."""

from __future__ import annotations

import errno
import os
import re
import shutil
import sys
import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Self

from lci.errors import LciError, UsageError, WriteError
from lci.files import YAML_SUFFIXES
from lci.notices import Notice, Weight
from lci.own_files import digest_of, is_own, remember

_KEPT_COPY = re.compile(r"edited-[0-9a-f]{6,}-")
_NAME_BYTES = 220  # of a file's name, which leaves room for that of its copy


@dataclass(frozen=True)
class Written:
    """The files that a call wrote, and what the user should know about them."""

    files: tuple[Path, ...]
    notices: tuple[Notice, ...] = ()


class Output:
    """The files that one run writes. They replace the earlier ones when the block ends without an error.

    None may be one of the files that the run has `read`. Any other file that is in the way is first kept as a
    copy, unless it is still as lci wrote it. `own` names files of which the caller knows that. A process
    that lci wrote is its own only to a run that writes processes: results never take its place unnoticed.
    A file that is only `patched` loses nothing, so it needs no copy, and it stays the user's.
    """

    def __init__(
        self,
        *,
        read: Iterable[Path | None],
        own: Collection[Path] = (),
        processes: bool = False,
        patched: Collection[Path] = (),
    ) -> None:
        self.notices: list[Notice] = []
        self._inputs = {identity: path for path in read if path and (identity := _identity(path))}
        self._own = {*own, *patched}
        self._patched = patched
        self._mark = " process" if processes else ""
        self._targets: dict[Path, Path] = {}  # each file as it was named, by the file behind any links
        self._drafts: dict[Path, Path] = {}  # the temporary file for each of those

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        try:
            if error_type is None:
                self._put_in_place()
        finally:
            for draft in self._drafts.values():
                with suppress(OSError):
                    draft.unlink(missing_ok=True)

    def has_read(self, path: Path) -> bool:
        return _identity(path) in self._inputs

    def check(self, *paths: Path | None) -> None:
        """Refuse files that cannot be replaced. Call it before long work, to fail early."""
        for path in filter(None, paths):
            if (identity := _identity(path)) is None:
                continue
            if source := self._inputs.get(identity):
                other_name = "" if source == path else f", as {source}"
                raise UsageError(
                    f"this run reads this file{other_name}, so it is not replaced. Name another file.",
                    file=path,
                )
            if not path.is_file():
                what = "a folder" if path.is_dir() else "not an ordinary file"
                raise WriteError(f"this is {what}. Name a file to write.", file=path)
            with _explaining(path):
                path.open("r+b").close()  # fails while Excel holds the file on Windows

    @contextmanager
    def open(self, path: Path) -> Iterator[BinaryIO]:
        """A stream for the new content of `path`."""
        self.check(path)
        target = Path(os.path.realpath(path))
        if target in self._targets:
            raise UsageError(f"this is the same file as {self._targets[target]}. Name another.", file=path)
        self._targets[target] = path
        self._drafts[target] = draft = target.parent / f".lci-{uuid.uuid4().hex[:12]}.tmp"
        with _explaining(path):
            target.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as stream:
                _take_permissions(draft, target)
                yield stream

    def write(self, path: Path, data: bytes) -> None:
        with self.open(path) as stream:
            stream.write(data)

    def _put_in_place(self) -> None:
        digests = {target: digest_of(draft) for target, draft in self._drafts.items()}
        for target, path in self._targets.items():
            with _explaining(path):
                if path not in self._own and target.exists() and target.stat().st_size:
                    old_digest = digest_of(target)
                    if old_digest != digests[target] and not is_own(target, old_digest + self._mark):
                        self._keep_copy(target, old_digest)
        for target, path in self._targets.items():
            with _explaining(path):
                _replace(target, self._drafts[target])
            if path not in self._patched:
                remember(target, digests[target] + self._mark)

    def _keep_copy(self, target: Path, digest: str) -> None:
        # A copy of a process file must not count as a second process, also not for a shell's *.yaml.
        name = os.fsencode(target.name)[-_NAME_BYTES:].decode(errors="ignore")
        name += ".bak" if target.suffix.lower() in YAML_SUFFIXES else ""
        copies = (target.with_name(f"edited-{digest[:length]}-{name}") for length in range(6, len(digest)))
        copy = next(copy for copy in copies if not copy.exists() or digest_of(copy) == digest)
        self._drafts[copy] = draft = self._drafts[target].with_suffix(".old.tmp")
        shutil.copy2(target, draft)
        draft.replace(copy)
        message = f"this file is your own or had been edited, so its earlier content is kept as {copy.name}."
        topic = "replaced files that are kept as copies"
        self.notices.append(Notice(message, Weight.LOSS, file=self._targets[target], topic=topic))


def write_files(
    contents: Mapping[Path, bytes],
    *,
    read: Iterable[Path | None],
    own: Collection[Path] = (),
    processes: bool = False,
) -> Written:
    """Write files that belong together, as `Output` does."""
    with Output(read=read, own=own, processes=processes) as output:
        for path, data in contents.items():
            output.write(path, data)
    return Written(tuple(contents), tuple(output.notices))


def is_kept_copy(path: Path) -> bool:
    return _KEPT_COPY.match(path.name) is not None


def _identity(path: Path) -> tuple[int, int | str] | None:
    """What all paths and links to one file have in common. Some network drives do not number their files."""
    real_path = os.path.realpath(path)
    try:
        status = Path(real_path).stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino or os.path.normcase(real_path)


def _take_permissions(draft: Path, target: Path) -> None:
    """Give the draft the mode and, as far as the system allows, the owners of the file that it replaces."""
    with suppress(OSError):
        shutil.copystat(target, draft)
        if sys.platform != "win32":
            status = target.stat()
            os.chown(draft, -1, status.st_gid)
            os.chown(draft, status.st_uid, -1)


def _replace(target: Path, draft: Path) -> None:
    if target.exists() and target.stat().st_nlink > 1:  # renaming would part it from its hard links
        shutil.copyfile(draft, target)
    else:
        draft.replace(target)


@contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except LciError:
        raise
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EFBIG):
            advice = "Free some space, or write to another disk."
        elif isinstance(error, PermissionError):
            advice = "Close it if it is open in Excel or another program, or write to another folder."
        else:
            advice = "Check the folder's name, or write to another one."
        reason = error.strerror or error
        raise WriteError(f"the file cannot be written ({reason}). {advice}", file=path) from None
