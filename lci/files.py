"""Reading what users saved, and naming files."""

from __future__ import annotations

import math
import os
import re
import unicodedata
from pathlib import Path

from charset_normalizer import from_bytes

from lci.errors import DataError, LockedError, UsageError
from lci.limits import MB
from lci.notices import Notice, Weight

StrPath = str | os.PathLike[str]

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls")
YAML_SUFFIXES = (".yaml", ".yml")

_WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def bundled(name: str) -> Path:
    """`processes` or `templates`: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def read_bytes(path: StrPath, limit: int) -> bytes:
    """A file's content, unless it is longer than `limit` bytes."""
    if Path(path).is_dir():
        raise UsageError("this is a folder. Name a file.", file=path)
    try:
        with Path(path).open("rb") as stream:
            too_large = os.fstat(stream.fileno()).st_size > limit
            data = b"" if too_large else stream.read(limit + 1)
    except FileNotFoundError:
        raise UsageError("there is no such file.", file=path) from None
    except OSError as error:
        raise unopened(path, error) from None
    if too_large or len(data) > limit:
        raise DataError(f"the file is larger than the limit of {limit // MB} MB.", file=path)
    return data


def unopened(path: StrPath, error: OSError) -> LockedError:
    """The error for a file that is there, but that the system does not hand out."""
    return LockedError(
        f"this cannot be opened ({error.strerror}). If it is open in Excel or another program, close it. "
        "Otherwise ask for the right to read it.",
        file=path,
    )


def decode(data: bytes, file: StrPath) -> tuple[str, list[Notice]]:
    """A text file's content with `\\n` line ends, and a notice if its encoding had to be assumed."""
    notices = []
    if data.startswith((b"PK\x03\x04", b"%PDF-", b"\xd0\xcf\x11\xe0")):
        raise DataError("this is not a text file. 'lci import' reads packages and data sheets.", file=file)
    encodings = _WIDE_ENCODINGS if b"\0" in data else ["utf_8", "cp1252"]
    readings = from_bytes(data, 1, 64, threshold=math.inf, cp_isolation=encodings, preemptive_behaviour=False)
    reading = min(readings, key=lambda one: "utf_8" not in one.could_be_from_charset, default=None)
    text = "\0" if reading is None else str(reading)
    is_assumed = reading is not None and reading.could_be_from_charset == ["cp1252"]
    # Valid UTF-8 beside other bytes means that no single encoding reads the file rightly.
    if "\0" in text or (is_assumed and not data.decode(errors="ignore").isascii()):
        raise DataError(
            "the text is damaged, or in an encoding other than UTF-8, UTF-16 and Windows-1252. "
            "Save the file as UTF-8.",
            file=file,
        )
    if is_assumed:
        message = (
            "the file is not UTF-8 and was read as Western European (Windows-1252). "
            "If letters look wrong, save it as UTF-8."
        )
        line = next(number for number, line in enumerate(text.split("\n"), 1) if not line.isascii())
        notices.append(Notice(message, Weight.LOSS, file=file, line=line))
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return unicodedata.normalize("NFC", re.sub(r"\r\r?\n?", "\n", text)), notices


def safe_name(text: str, *, separator: str = "_", most: int = 100) -> str:
    """A file name without its extension, valid on every system and at most `most` bytes long."""
    # Combining marks are not \w, but many scripts write their vowels with them.
    kept = "".join(
        c if re.match(r"[\w.-]", c) or unicodedata.category(c)[0] == "M" else " "
        for c in unicodedata.normalize("NFC", text)
    )
    words = re.findall(r"[^ .-]+(?:[.-][^ .-]+)*", kept)
    name = separator.join(words).encode()[:most].decode(errors="ignore").strip("._-") or "process"
    return f"_{name}" if _WINDOWS_DEVICES.fullmatch(name) else name
