"""`build`: the documents of one process, or of each of its variants."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from lci.documents.file_names import chosen_formats
from lci.engine import Overrides, System
from lci.engine.variants import Variant
from lci.errors import UsageError
from lci.files import StrPath
from lci.library.build_records import BuildRecord, BuildRecords, write_recorded
from lci.library.documents import BuildOptions, write_documents
from lci.model import Process
from lci.notices import Notice, weightiest_first
from lci.substances import ImpactChoice, load_methods
from lci.writing import Written


def build(
    process: Process | System,
    directory: StrPath = ".",
    overrides: Overrides | None = None,
    *,
    scenario: str | None = None,
    only: str | Iterable[str] | None = None,
    templates: StrPath | None = None,
    each: str | None = None,
    impact: ImpactChoice = None,
) -> Written:
    """Write `DS_*.xlsx` and `DF_*.pdf`, `.docx`, `.html` and `.md`, or `only` some of these.

    A linked system also gets its report, `SR_*`, in the same formats.
    Files in the folder `templates` replace the bundled templates of the same name. `impact` adds scores.
    With `each`, a switch's name or "scenario", every choice gets its own documents, which `index.html` lists.
    """
    system, process = (process, process.process) if isinstance(process, System) else (None, process)
    if system and system.other:
        raise UsageError("a report describes one system, not a difference. Build each side on its own.")
    options = BuildOptions(
        directory=Path(directory),
        formats=chosen_formats(only),
        overrides={} if overrides is None else overrides,
        scenario=scenario,
        templates=templates,
        each=each,
        impact=load_methods(impact),
    )
    (family,) = options.variants([process])
    if family:
        return _write_family(family, system, options)
    return write_recorded(options.results(process, system), options)


def _write_family(family: list[Variant], system: System | None, options: BuildOptions) -> Written:
    # All are calculated first, so that a mistake in any leaves nothing written.
    results = [options.results(variant, system) for variant in family]
    records = BuildRecords(options)
    files: list[Path] = []
    notices: list[Notice] = []
    for variant, result in zip(family, results, strict=True):
        written = write_documents(result, options, records.untouched_files(variant.handle))
        files += written.files
        notices += written.notices
        records.add(BuildRecord.of(result, written, options))
    read = family[0].original.location.files_read
    index = records.write_index([variant.handle for variant in family], {}, read)
    return Written((*files, *index.files), weightiest_first([*notices, *index.notices]))
