"""The stages of the way out, in order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from lci.archives import zip_bytes
from lci.drafts.repairs import mend
from lci.engine import System
from lci.errors import UsageError
from lci.exchange.formats import Format, format_named
from lci.exchange.incoming.package import Package
from lci.exchange.incoming.reader import Reader
from lci.exchange.outgoing.flat import FlatProcess
from lci.exchange.outgoing.selection import Selection, Values
from lci.exchange.outgoing.shared import SharedNames
from lci.exchange.outgoing.user_flows import identities_for
from lci.exchange.outgoing.writer import Contents, Writer
from lci.exchange.stored_copy import stored_copy
from lci.files import StrPath
from lci.model import Process
from lci.notices import Notes
from lci.writing import Written, write_files

_OTHER_FILES = (".yaml", ".yml", ".gbx", ".zolca", ".xlsx", ".xls", ".zip", ".csv")


def write_package(
    subjects: Sequence[Process | System],
    file: StrPath,
    to: str,
    values: Values,
    *,
    flows: StrPath | None,
    listed_ids: bool,
    read: Sequence[Path],
) -> Written:
    """The arguments are those of `lci.export`. `read` names further files that must not be replaced."""
    target, path, tally = format_named(to), Path(file), Notes()
    _check_file_name(path, target)
    writer_class = target.writer_class()

    selection = Selection(subjects, values, tally)

    identities = identities_for(flows, writer_class.conventions, tally, listed_ids=listed_ids)

    sharing = writer_class.shares_parameters
    shared_names = None if sharing == "never" else SharedNames(always_mark=sharing == "marked")
    flats = {
        uuid: FlatProcess(member, identities, selection.by_name, writer_class.name_length, shared_names)
        for uuid, member in selection.members.items()
    }

    contents = Contents(flats, selection.subjects)
    writer = writer_class(contents)
    if reader_class := target.reader_class():
        _store_copies(writer, reader_class, flats)

    files = writer.files()
    content = zip_bytes(files) if target.suffix == ".zip" else files.popitem()[1]
    read = [
        *read,
        *(own for s in subjects for own in (s if isinstance(s, System) else s.location).files_read),
    ]
    tally.add(write_files({path: content}, read=[*read, Path(flows) if flows else None]).notices)
    return Written((path,), tally.notices())


def _check_file_name(path: Path, target: Format) -> None:
    suffix, advice = path.suffix.lower(), f"Name a file that ends in {target.suffix}."
    if suffix != target.suffix and path.is_file():
        raise UsageError(f"this is not a package, so it is not replaced. {advice}", file=path)
    if suffix != target.suffix and suffix in _OTHER_FILES:
        raise UsageError(f"lci writes {target.title} as a {target.suffix[1:]} file. {advice}", file=path)


def _store_copies(writer: Writer, reader_class: type[Reader], flats: Mapping[str, FlatProcess]) -> None:
    """Reads the package back, as a stored copy records how each part reads while it is untouched."""
    files = writer.files()
    reader = reader_class(Package(files, files.__getitem__))
    for file in reader.files:
        read_back = mend(reader.draft(file, notes := Notes()), Notes())
        writer.store(read_back["id"], stored_copy(flats[read_back["id"]], read_back, notes.open_points))
