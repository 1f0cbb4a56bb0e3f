"""`lci build`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.common import (
    EachOption,
    ImpactOption,
    JsonOption,
    LibraryOption,
    PathsArgument,
    ScenarioOption,
    SetOption,
    UpstreamOption,
    assignments,
    notify,
    print_errors,
    print_json,
    say,
)
from lci.errors import UsageError
from lci.notices import weightiest_first
from lci.progress import progress

if TYPE_CHECKING:
    from lci.library.documents import BuildOptions


def register(app: typer.Typer) -> None:
    app.command()(build)


def build(
    paths: PathsArgument,
    output: Annotated[Path, typer.Option("-o", "--output", metavar="DIR", help="Where to write.")] = Path(),
    only: Annotated[
        str | None, typer.Option(metavar="FORMATS", help="Some of xlsx,pdf,docx,html,md; all by default.")
    ] = None,
    overrides: SetOption = None,
    scenario: ScenarioOption = None,
    templates: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder whose templates replace the bundled ones.")
    ] = None,
    each: EachOption = None,
    upstream: UpstreamOption = False,
    library: LibraryOption = None,
    impact: ImpactOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the data sheet and the documentation file, and with --upstream the system report.

    Several processes, a folder, or the variants of --each build as a library: on all cores, skipping what is
    unchanged, with an index page.
    """
    from lci.documents.file_names import chosen_formats
    from lci.library.documents import BuildOptions
    from lci.library.folders import expand

    if library and not upstream:
        raise UsageError("--library only has an effect with --upstream. Add that, or leave it out.")
    options = BuildOptions(
        directory=output,
        formats=chosen_formats(only),
        overrides=assignments(overrides),
        scenario=scenario,
        templates=templates,
        each=each,
        impact=impact,
        libraries=tuple(library or ()) if upstream else None,
    )
    files = expand(paths)
    is_folder = files[0].is_relative_to(paths[0]) and Path(paths[0]).is_dir()
    if len(paths) > 1 or is_folder or each is not None:
        _build_library(files, options, as_json)
    else:
        _build_one(files[0], options, as_json)


def _build_one(file: Path, options: BuildOptions, as_json: bool) -> None:
    from lci.cli.inventory import print_inventory
    from lci.library import load
    from lci.library.build_records import write_recorded

    results = options.results(process := load(file), options.linked(process))
    written = write_recorded(results, options)
    result = results.report.result if results.report else results.alone
    if as_json:
        notify(written.notices)
        notices = [notice.to_dict() for notice in written.notices]
        print_json(result.to_dict() | {"files": list(map(str, written.files)), "notices": notices})
    else:
        is_brief = results.report and results.report.result.is_large
        below_scores = [] if is_brief else result.left_out
        notify(notice for notice in written.notices if notice not in below_scores)
        print_inventory(result)
        say("".join(f"\nWrote {path}" for path in written.files))


def _build_library(files: list[Path], options: BuildOptions, as_json: bool) -> None:
    from lci.documents.file_names import INDEX
    from lci.library.folder_build import build_library, jobs_for

    jobs = jobs_for(files, options)
    with progress("Building", len(jobs)) as advance:
        outcomes, index_notices = build_library(jobs, options, advance)
    notices = weightiest_first([*(n for outcome in outcomes for n in outcome.notices), *index_notices])
    notify(notices)
    print_errors(dict.fromkeys(problem for outcome in outcomes for problem in outcome.problems))
    groups: dict[str, list[str]] = {"built": [], "unchanged": [], "failed": []}
    for outcome in outcomes:
        groups[outcome.status].append(outcome.job.name)
    index = options.directory / INDEX
    if as_json:
        print_json({**groups, "index": str(index), "notices": [notice.to_dict() for notice in notices]})
    else:
        counts = ", ".join(f"{len(group)} {status}" for status, group in groups.items())
        say(f"{counts}. The index is {index}")
    raise typer.Exit(1 if groups["failed"] else 0)
