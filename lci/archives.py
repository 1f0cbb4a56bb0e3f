"""Zip files (packages and workbooks too): read within limits, written the same on every run."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Mapping
from typing import BinaryIO

from lci import limits
from lci.errors import DataError, UsageError
from lci.files import StrPath, unopened

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, ValueError)


def open_zip(
    path: StrPath, stream: BinaryIO | None = None, *, total: int = limits.ZIP_TOTAL_BYTES
) -> zipfile.ZipFile:
    """Open a zip (`stream` if given) after checking its declared sizes, which `zipfile` never reads past."""
    try:
        archive = zipfile.ZipFile(stream or path)
    except FileNotFoundError:
        raise UsageError("there is no such file.", file=path) from None
    except PermissionError as error:
        raise unopened(path, error) from None
    except _DAMAGE:
        raise DataError("the file is damaged or incomplete. Save or copy it again.", file=path) from None
    sizes = [member.file_size for member in archive.infolist()]
    for size, limit, what in (
        (len(sizes), limits.ZIP_MEMBERS, f"more than {limits.ZIP_MEMBERS:,} files"),
        (sum(sizes), total, f"more than {total // limits.MB} MB"),
        (
            max(sizes, default=0),
            limits.ZIP_MEMBER_BYTES,
            f"a file of more than {limits.ZIP_MEMBER_BYTES // limits.MB} MB",
        ),
    ):
        if size > limit:
            archive.close()
            raise DataError(f"unzipped, this is {what}, which is past the limit. Split it.", file=path)
    return archive


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    """One file of a zip from `open_zip`."""
    try:
        with archive.open(name) as member:
            return member.read(limits.ZIP_MEMBER_BYTES)
    except _DAMAGE:
        raise DataError(f"'{name}' is damaged or needs a password.", file=archive.filename) from None


def zip_bytes(members: Mapping[str, bytes]) -> bytes:
    """A zip of `members` in the order given, with no time stamp or system mark."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            info = zipfile.ZipInfo(name)
            info.create_system = 3
            info.external_attr = 0o644 << 16
            archive.writestr(info, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
