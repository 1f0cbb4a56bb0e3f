"""`lci sweep`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.analysis_output import FlowOption, PlotOption, output_for, print_methods, writing
from lci.cli.common import (
    notify,
    say,
)
from lci.cli.study import Study, takes_study
from lci.errors import DataError, UsageError
from lci.phrases import count, quoted
from lci.progress import progress

if TYPE_CHECKING:
    from lci.analysis.sweeps import Sweep


def register(app: typer.Typer) -> None:
    app.command()(sweep)


@takes_study
def sweep(
    study: Study,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="NAME=VALUES",
            help="START:STOP:COUNT or a list A,B,C, perhaps followed by a unit. A switch's name alone takes "
            "all of its choices. Several make a grid.",
        ),
    ] = None,
    table: Annotated[
        Path | None,
        typer.Option(
            "--table", metavar="FILE", help="A CSV or Excel file with one scenario a row or column."
        ),
    ] = None,
    labels: Annotated[
        list[str] | None,
        typer.Option(
            "--label", metavar="COLUMN", help="Carry a column of --table into the results. Repeatable."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write a .csv, .json or .xlsx file.")
    ] = None,
    plot: PlotOption = None,
    relative: Annotated[
        bool,
        typer.Option("--relative", help="Give each result as its change from the base run, in per cent."),
    ] = False,
    flows: FlowOption = None,
) -> None:
    """Calculate many scenarios: ranges, tables or named ones."""
    from lci.analysis.sweeps import plan_sweep
    from lci.analysis.vary import read_axis
    from lci.cli.sweep_output import print_sweep
    from lci.documents.sweep_files import write_json, writer_for
    from lci.documents.sweep_table import sweep_notices, sweep_table

    if output and study.as_json:
        raise UsageError("--json prints what -o would write. Give one of them; -o takes a .json file too.")
    ready, rows = study.focus(flows, is_saved=bool(output))
    files = output_for(ready, output, plot, table=table)
    axes = []
    for item in vary or ():
        name, _, text = item.partition("=")
        if not name.strip() or ":" in name or "," in name:
            raise UsageError(f"--vary {quoted(item)}: write NAME=VALUES, as in --vary speed=4:7:31.")
        axes.append(read_axis(ready.variable(name.strip()), text.strip()))
    plan = plan_sweep(ready, axes, ready.settings(study.overrides), study.scenario, table, labels or ())
    write = writer_for(output, plan.size) if output else write_json
    if relative:
        plan.base_run()  # says why, if there is none
    table_of = partial(sweep_table, plan, rows, scenario=study.scenario, relative=relative)
    picture = None
    with _advising(plan):
        if plot:
            from lci.documents.plots import picture_format, plot_sweep

            picture = plot_sweep(
                plan, rows, picture_format(plot), keep_constant=bool(flows), relative=relative
            )
        with writing(files, plot, picture), progress("Sweeping", plan.size) as advance:
            if output:
                with files.open(output) as stream:
                    write(stream, table_of(advance))
            else:  # every scenario is checked before the first is printed
                changing = plan.changing_flows(advance)
    study.notify(sweep_notices(plan, rows, relative=relative))
    if output:
        say(f"Wrote {count(plan.size, 'scenario')} to {output}")
    elif study.as_json:
        write(sys.stdout.buffer, table_of(lambda _: None))
    else:
        print_sweep(plan, rows, rows if flows or plan.size == 1 else changing, relative=relative)
        print_methods(ready)


@contextmanager
def _advising(plan: Sweep) -> Iterator[None]:
    """With an error, says how the values were read, and how to leave out the choices that cause it."""
    try:
        yield
    except DataError as error:
        notify([notice for axis in plan.axes for notice in axis.notices])
        raise DataError([*error.problems, *plan.choice_advice()]) from None
