"""The `lci` command: a thin layer over the Python functions."""

from __future__ import annotations

import gc
import io
import os
import sys
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from lci.cli import (
    build,
    calc,
    check,
    contributions,
    diff,
    exchange,
    factor,
    flows,
    solve,
    start,
    sweep,
    uncertainty,
)
from lci.cli.common import print_errors, refuse_loose_units
from lci.cli.signals import stopping_on_signals
from lci.errors import LciError, Problem, UsageError
from lci.progress import as_command
from lci.version import __version__


class _Commands(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Only here are the arguments final: on Windows, typer expands wildcards in the shell's place."""
        refuse_loose_units(args)
        return super().parse_args(ctx, args)


app = typer.Typer(
    name="lci",
    cls=_Commands,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _module in (
    start,
    calc,
    contributions,
    check,
    build,
    exchange,
    sweep,
    uncertainty,
    solve,
    diff,
    flows,
    factor,
):
    _module.register(app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"lci {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Write a life-cycle unit process once; get its inventory, documents and exchange packages.

    Try: lci build corn-grain-harvest -o out
    """


@cache
def _command() -> Callable[..., object]:
    """Kept for callers that run many commands, as typer would put it together anew for each."""
    return typer.main.get_command(app)


# A command builds many objects that last, and few in circles. Python's 700 has it search them in vain.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: 0 done, 1 the data are wrong, 2 the call is wrong."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        with stopping_on_signals(), as_command():
            _command()(args=arguments, prog_name="lci")
    except LciError as error:
        print_errors(error.problems)
        sys.exit(error.exit_status)
    except MemoryError:
        print_errors(
            [Problem("the runs do not fit in memory. Take fewer, with -n for draws or --vary for scenarios.")]
        )
        sys.exit(UsageError.exit_status)
    except OSError as error:
        print_errors([Problem(f"{error.strerror or error}.", str(error.filename or "output"))])
        # Python would fail once more when it flushes standard output on exit.
        if sys.stdout is sys.__stdout__:
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(1)
