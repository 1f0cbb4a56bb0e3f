"""`lci export` and `lci import`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.common import (
    EachOption,
    ForceOption,
    JsonOption,
    LibraryOption,
    PathsArgument,
    ScenarioOption,
    SetOption,
    UpstreamOption,
    assignments,
    load_subjects,
    notify,
    print_json,
    say,
)
from lci.errors import DataError
from lci.exchange.formats import FORMATS, format_named
from lci.phrases import count

if TYPE_CHECKING:
    from lci.library.imports import Imported


def register(app: typer.Typer) -> None:
    app.command()(export)
    app.command("import")(import_file)


def export(
    paths: PathsArgument,
    to: Annotated[
        str,
        typer.Option("--to", metavar="FORMAT", help="; ".join(f"{f.name}: {f.title}" for f in FORMATS) + "."),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="The file to write; by default HANDLE-FORMAT.zip or .csv."
        ),
    ] = None,
    overrides: SetOption = None,
    scenario: ScenarioOption = None,
    each: EachOption = None,
    upstream: UpstreamOption = False,
    library: LibraryOption = None,
    flows: Annotated[
        Path | None,
        typer.Option(
            "--flows",
            metavar="FILE",
            help="Your own pairings of elementary flows, or a package of your database.",
        ),
    ] = None,
    listed_ids: Annotated[
        bool,
        typer.Option("--listed-ids", help="Give elementary flows with an id of their own the listed one."),
    ] = False,
    rollup: Annotated[
        bool, typer.Option("--rollup", help="Export the cradle-to-gate inventory as one process.")
    ] = False,
) -> None:
    """Write a package for openLCA, GaBi or another tool, with live formulas."""
    from lci.library import expand, exports

    target, settings, files = format_named(to), assignments(overrides), expand(paths)
    subjects = load_subjects(files, upstream or rollup, library)
    stem = (files[0].stem if len(files) == 1 else "processes") + ("-rollup" if rollup else "")
    output = output or Path(f"{stem}-{target.name}{target.suffix}")
    written = exports.export(
        subjects,
        output,
        to=to,
        overrides=settings,
        scenario=scenario,
        each=each,
        flows=flows,
        listed_ids=listed_ids,
        rollup=rollup,
    )
    notify(written.notices)
    say(f"Wrote {output}")


def import_file(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="JSON-LD, ILCD, a workbook, a CSV of flows; or a folder.")
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="The folder for the process files.")
    ] = Path(),
    match: Annotated[
        str | None,
        typer.Option("--match", metavar="TEXT", help="Only processes with this in their name, or this id."),
    ] = None,
    force: ForceOption = False,
    cells: Annotated[
        str | None,
        typer.Option("--cells", metavar="RANGE", help="A workbook's table of flows: Sheet!A12:D15."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Read an openLCA or ILCD package, a workbook or a CSV of flows."""
    from lci.library import imports

    imported = imports.import_file(file, output, match=match, force=force, cells=cells)
    if as_json:
        print_json(imported.to_dict())
    else:
        _print_imported(imported, output)
    if imported.failures:
        raise DataError(imported.failures)


def _print_imported(imported: Imported, output: Path) -> None:
    notify(imported.notices)
    for edit in imported.applied:
        say(f"{edit.file}: {edit.part}: {edit.old} -> {edit.new}")
    if len(imported.files) == 1:
        say(f"Wrote {imported.files[0]}")
    elif imported.files:
        say(f"Wrote {count(len(imported.files), 'process file')} to {output}")
    elif not imported.failures:
        say("There is no new edit to apply. Nothing was written.")
    if points := imported.open_points:
        files = count(len({point.problem.file for point in points}), "file")
        say(f"{count(len(points), 'open point')} in {files} to settle. 'lci check' lists them.")
