"""`lci list`, `lci new` and `lci schema`."""

from __future__ import annotations

from typing import Annotated

import typer

from lci.cli.common import ForceOption, JsonOption, notify, print_json, print_table, say
from lci.notices import Notice, Weight


def register(app: typer.Typer) -> None:
    app.command("list")(list_processes)
    app.command()(new)
    app.command()(schema)


def list_processes(as_json: JsonOption = False) -> None:
    """List the bundled processes."""
    from lci import library
    from lci.engine import calculate
    from lci.numerals import rounded

    processes = library.list_processes()
    references = [calculate(process).to_dict()["reference"] for process in processes]
    pairs = list(zip(processes, references, strict=True))
    if as_json:
        print_json([{"handle": p.handle, "id": p.uuid, "name": p.name, "reference": r} for p, r in pairs])
    else:
        rows = [
            (p.handle, p.name, f"{rounded(r['amount'])} {r['unit']} {p.reference.name}") for p, r in pairs
        ]
        print_table(("Handle", "Name", "Reference flow"), rows)


def new(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="Such as hay-mowing, or hay-mowing.xlsx to work in Excel.")
    ],
    source: Annotated[
        str | None, typer.Option("--from", metavar="PROCESS", help="Start from a copy of this process.")
    ] = None,
    force: ForceOption = False,
) -> None:
    """Write a commented process file, or an empty data sheet, to start from."""
    from lci.library.new_files import write_new

    written = write_new(name, source, force)
    notify(written.notices)
    say(f"Wrote {written.files[0]}")
    if source:
        message = (
            "the copy keeps the original's published figures, sources and history. Update them as you edit."
        )
        notify([Notice(message, Weight.ADVICE)])


def schema() -> None:
    """Print the JSON Schema of a process file, for editors."""
    from lci.model.schema import json_schema

    print_json(json_schema())
