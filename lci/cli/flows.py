"""`lci flows`, and the `--impact` option that the commands share."""

from __future__ import annotations

from typing import Annotated

import typer

from lci.cli.common import JsonOption, print_json, print_table, say
from lci.phrases import count, quoted

_MOST_SHOWN = 40


def register(app: typer.Typer) -> None:
    app.command()(flows)


def flows(
    text: Annotated[
        list[str], typer.Argument(metavar="TEXT", help="A name or part of one, a formula, or a CAS number.")
    ],
    as_json: JsonOption = False,
) -> None:
    """Search the listed elementary flows."""
    from lci.substances import find_flows

    wanted = " ".join(text)
    matches = find_flows(wanted)
    if as_json:
        print_json([flow.to_dict() for flow in matches])
    elif not matches:
        say(f"No listed flow fits {quoted(wanted)}. Try a part of the name, or the CAS number.")
        say("For a substance that lci does not list, export with --flows and a package of your database.")
    else:
        rows = [(flow.flow, flow.unit, flow.cas, flow.formula, flow.id) for flow in matches[:_MOST_SHOWN]]
        print_table(("Write as", "Unit", "CAS", "Formula", "Federal id"), rows)
        if rest := len(matches) - len(rows):
            say(f'and {count(rest, "more flow")}. Add a word, or a compartment as in "{wanted} [air]".')
