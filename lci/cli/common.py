"""Options and output that the commands share. Nothing heavy is imported here, so that help is quick."""

from __future__ import annotations

import json
import re
import shutil
import sys
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from lci.cli.text_table import TextColumn, table_lines
from lci.errors import DataError, Problem, UsageError
from lci.notices import Notice, summed_up, weightiest_first
from lci.phrases import quoted

if TYPE_CHECKING:
    from lci.engine import System
    from lci.model import Process

ProcessArgument = Annotated[
    str, typer.Argument(metavar="PROCESS", help="A process file, a workbook, or a handle from 'lci list'.")
]
PathsArgument = Annotated[
    list[str],
    typer.Argument(metavar="PATH...", help="Process files, workbooks, folders of them, or bundled handles."),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help='Override a parameter. With a unit, use quotes: "speed=5 mph".'
    ),
]
ScenarioOption = Annotated[
    str | None, typer.Option("--scenario", metavar="NAME", help="Start from one of the file's scenarios.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON in place of tables.")]
UpstreamOption = Annotated[
    bool, typer.Option("--upstream", help="Include the processes that supply the tracked flows.")
]
LibraryOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--library", metavar="PATH", help="A folder, or an openLCA or ILCD package, to find providers in."
    ),
]
AgainstOption = Annotated[
    str | None,
    typer.Option(
        "--against", metavar="OTHER", help="Give the difference from this process. Implies --upstream."
    ),
]
AllOption = Annotated[
    bool, typer.Option("--all", help="Print everything, where a large result is summed up.")
]
EachOption = Annotated[
    str | None,
    typer.Option(
        "--each",
        metavar="SWITCH|scenario",
        help="A process of its own for each choice of this switch, or for each scenario.",
    ),
]
ImpactOption = Annotated[
    list[str] | None,
    typer.Option(
        "--impact",
        metavar="NAME|FILE",
        help="Add scores: gwp100-ar4, -ar5 or -ar6, the same for gwp20, traci-2.1, a table of factors, "
        "or an openLCA method package. May be repeated.",
    ),
]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace process files that exist.")]

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PLAIN_RULES = str.maketrans({"─": "-", "│": "|", "├": "|", "└": "`", "…": "..."})


def assignments(items: Iterable[str] | None, option: str = "--set") -> dict[str, str]:
    """Repeated `NAME=VALUE` options as a dictionary."""
    values: dict[str, str] = {}
    for item in items or ():
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise UsageError(f'{option} {quoted(item)}: write NAME=VALUE, as in {option} "speed=5 mph".')
        if name.casefold() in map(str.casefold, values):
            raise UsageError(f"{option} names '{name}' twice. Give it once.")
        values[name] = value
    return values


def refuse_loose_units(arguments: Sequence[str]) -> None:
    """Without quotes, the unit in `--set x=20 t` would be taken for a process."""
    for option, value, word in zip(arguments, arguments[1:], arguments[2:], strict=False):
        if (
            option in ("--set", "--vary", "--target")
            and re.search(r"=.*[\d)]$", value)
            and not word.startswith("-")
        ):
            from lci.library import expand

            try:
                expand([word])
            except UsageError as error:
                advice = f'If it is a unit, use quotes: {option} "{value} {word}".'
                raise UsageError(f"{error} {advice}") from None


def load_subjects(
    paths: Iterable[str | Path], upstream: bool, library: list[Path] | None
) -> Sequence[Process | System]:
    """What a command calculates: each process alone, or with `--upstream` its linked system."""
    from lci.library import link_upstream, load

    if library and not upstream:
        raise UsageError("--library only has an effect with --upstream. Add that, or leave it out.")
    processes: list[Process] = []
    problems: list[Problem] = []
    for path in paths:
        try:
            processes.append(load(path))
        except DataError as error:
            problems += error.problems
    if problems:
        raise DataError(problems)
    return link_upstream(processes, library or ()) if upstream else processes


def _printable(text: str, stream: TextIO) -> str:
    """Text without control characters and, in a pipe or a file, with rules drawn in ASCII.

    Windows PowerShell reads a pipe in an old code page, which garbles box-drawing characters.
    """
    text = _CONTROL.sub("", text)
    return text if stream.isatty() else text.translate(_PLAIN_RULES)


def say(text: str = "") -> None:
    """Print a result."""
    print(_printable(text, sys.stdout))


def notify(notices: Iterable[Notice], *, show_all: bool = False) -> None:
    """Print notices: the weightiest first, and repeats summed up."""
    for notice in (weightiest_first if show_all else summed_up)(notices):
        print(_printable(f"notice: {notice}", sys.stderr), file=sys.stderr)


def print_errors(problems: Iterable[Problem]) -> None:
    for problem in problems:
        print(_printable(f"error: {problem}", sys.stderr), file=sys.stderr)


def print_json(data: object) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def terminal_width() -> int:
    """How many characters fit on a line; in a pipe, any number."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    *,
    right: Collection[int] = (),
    title: str = "",
    keys: int | None = None,
) -> None:
    """A table whose `right` columns hold numbers, fitted to the window.

    Where it has to be split, each part repeats the first `keys` columns: by default, those before any number.
    """
    cells = [[_printable(cell, sys.stdout).expandtabs() for cell in row] for row in (headers, *rows)]
    columns = [
        TextColumn(column[0], column[1:], holds_numbers=place in right)
        for place, column in enumerate(zip(*cells, strict=True))
    ]
    if keys is None:
        keys = min(right, default=1)
    if title:
        say(title)
    say("\n".join(table_lines(columns[:keys], columns[keys:], terminal_width())))
