"""Telling a file that is still as lci wrote it from one that holds someone's work.

lci notes the digest of each file that it writes in the user's cache folder. A data sheet also carries its own
digest, because it travels to colleagues. Where neither is found, the only cost is a needless copy.
"""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from platformdirs import user_cache_path

_SEAL_MARK = b"lci "
_SEAL_LENGTH = len(_SEAL_MARK) + 64


def digest_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def remember(path: Path, digest: str) -> None:
    """Note that lci wrote this content to `path`."""
    keep_in_cache(_note_on(path), digest.encode())


def keep_in_cache(file: Path, content: bytes) -> None:
    """Writers may race, as each puts a whole file in place. What cannot be written is done without."""
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=file.parent) as folder:
            (draft := Path(folder, "draft")).write_bytes(content)
            draft.replace(file)


def is_own(path: Path, digest: str) -> bool:
    """Whether lci wrote the content that `path` has now, which has this digest."""
    with suppress(OSError):
        if _note_on(path).read_bytes() == digest.encode():
            return True
    if not (path.name.startswith("DS_") and path.suffix == ".xlsx"):  # renamed, a data sheet is a process
        return False
    workbook = path.read_bytes()
    return workbook[-_SEAL_LENGTH:] == _seal(workbook[:-_SEAL_LENGTH])


def sealed(workbook: bytes) -> bytes:
    """The workbook with its own digest as the zip's comment. A zip ends in that comment's length and text."""
    body = workbook[:-2] + _SEAL_LENGTH.to_bytes(2, "little")
    return body + _seal(body)


def _seal(body: bytes) -> bytes:
    return _SEAL_MARK + hashlib.sha256(body).hexdigest().encode()


def cache_folder() -> Path:
    return Path(os.environ.get("LCI_CACHE") or user_cache_path("lci", appauthor=False))


def _note_on(path: Path) -> Path:
    return cache_folder() / "written" / hashlib.sha256(os.fsencode(path)).hexdigest()
