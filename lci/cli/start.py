"""`lci list`, `lci new` and `lci schema`."""

from __future__ import annotations

from typing import Annotated

import typer

from lci.cli.common import ForceOption, JsonOption, LibraryOption, notify, print_json, print_table, say
from lci.notices import Notice, Weight
from lci.phrases import listing, quoted


def register(app: typer.Typer) -> None:
    app.command("list")(list_processes)
    app.command()(new)
    app.command()(schema)


def list_processes(
    text: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TEXT]", help="Words of a process's name or of its product's."),
    ] = None,
    library: LibraryOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the bundled processes, or find providers in a library."""
    from lci.library.upstream import find_members
    from lci.numerals import rounded

    words, entries, rows = " ".join(text or ()), [], []
    for member in find_members(words, library or ()):
        amounts = member.amounts if len(member.amounts) else member.completed().amounts
        reference, *others = (
            {"flow": port.flow, "amount": float(amounts[place]), "unit": port.unit}
            for place, port in ((place, member.ports[place]) for place in member.products)
        )
        entry = {"handle": member.handle, "id": member.uuid, "name": member.name, "reference": reference}
        entries.append(entry | {"co_products": others})
        made = f"{rounded(amounts[member.products[0]])} {member.reference.unit} {member.reference.name}"
        names = listing((member.ports[place].name for place in member.products[1:]), most=2)
        rows.append((member.handle, member.name, f"{made}; also {names}" if names and library else made))
    if as_json:
        print_json(entries)
    elif rows:
        print_table(("Handle", "Name", "Reference flow"), rows)
    else:
        say(
            f"No process has all the words of {quoted(words)}. Try fewer"
            + (", or shorter ones." if library else ", or add --library.")
        )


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
