"""`lci simulate` and `lci sensitivity`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.analysis_output import FlowOption, PlotOption, output_for, print_line, print_methods, writing
from lci.cli.common import (
    assignments,
    print_json,
    print_table,
    terminal_width,
)
from lci.cli.study import Study, takes_study
from lci.numerals import rounded, with_unit
from lci.phrases import count, listing
from lci.progress import progress

if TYPE_CHECKING:
    from lci.analysis import Sensitivity, Simulation
    from lci.analysis.distributions import Uncertain
    from lci.engine import Calculator

VaryOption = Annotated[
    list[str] | None,
    typer.Option(
        "--vary",
        metavar="NAME=DISTRIBUTION",
        help="normal(mean,sd), lognormal(geomean,gsd), uniform(min,max) or triangular(min,mode,max), "
        "perhaps followed by a unit.",
    ),
]
SeedOption = Annotated[int, typer.Option("--seed", metavar="S", help="The same seed gives the same draws.")]

_MOST_LISTED = 15
_MOST_EFFECTS = 10
_NAMES_ABOVE = range(72, 104)  # in a window of this width, each flow's name gets a line of its own


def register(app: typer.Typer) -> None:
    app.command()(simulate)
    app.command()(sensitivity)


@takes_study
def simulate(
    study: Study,
    n: Annotated[int, typer.Option("-n", metavar="N", help="The number of draws.")] = 10_000,
    seed: SeedOption = 0,
    vary: VaryOption = None,
    redraw: Annotated[
        bool,
        typer.Option("--redraw", help="Draw again where a draw breaks a constraint or an allowed range."),
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write every draw to a .csv, .json or .xlsx file."
        ),
    ] = None,
    plot: PlotOption = None,
    flows: FlowOption = None,
) -> None:
    """Monte Carlo: each flow's mean, SD, median and 95% interval."""
    from lci import analysis
    from lci.documents.sweep_files import writer_for
    from lci.documents.sweep_table import draws_table

    ready, rows = study.focus(flows, is_saved=bool(output))
    files = output_for(ready, output, plot)
    write = writer_for(output, n) if output else None
    result = analysis.simulate(
        ready,
        study.overrides,
        vary=assignments(vary, "--vary"),
        scenario=study.scenario,
        n=n,
        seed=seed,
        redraw=redraw,
    )
    study.notify(result.notices)
    picture = None
    if plot:
        from lci.documents.plots import picture_format, plot_simulation

        picture = plot_simulation(result, rows, picture_format(plot), keep_constant=bool(flows))
    with writing(files, plot, picture):
        if output and write:
            with progress("Writing", n) as advance, files.open(output) as stream:
                write(stream, draws_table(result, rows, advance, scenario=study.scenario))
    if study.as_json:
        print_json(result.to_dict(flows))
    else:
        _print_simulation(result, rows)
        print_methods(ready)
        if output:
            print_line(f"\nWrote {count(n, 'draw')} to {output}")


@takes_study
def sensitivity(
    study: Study,
    n: Annotated[
        int, typer.Option("-n", metavar="N", help="The Sobol sample's size, rounded up to a power of two.")
    ] = 8192,
    seed: SeedOption = 0,
    vary: VaryOption = None,
    plot: PlotOption = None,
    flows: FlowOption = None,
) -> None:
    """What matters most: elasticities and Sobol indices."""
    from lci import analysis

    ready, rows = study.focus(flows)
    files = output_for(ready, plot)
    result = analysis.sensitivity(
        ready, study.overrides, vary=assignments(vary, "--vary"), scenario=study.scenario, n=n, seed=seed
    )
    study.notify(result.notices)
    picture = None
    if plot:
        from lci.documents.plots import picture_format, plot_sensitivity

        picture = plot_sensitivity(result, rows, picture_format(plot), keep_constant=bool(flows))
    with writing(files, plot, picture):
        pass  # there is no table to write beside it
    if study.as_json:
        print_json(result.to_dict(flows))
    else:
        _print_sensitivity(result, rows, None if flows else _MOST_EFFECTS)
        print_methods(ready)


def _print_inputs(
    ready: Calculator,
    inputs: Sequence[Uncertain],
    matters: Callable[[Uncertain], bool],
    fixed: Mapping[str, float],
) -> None:
    for key, value in fixed.items():
        print_line(f"  {key} = {ready.variables[key].step.show(value)}")
    listed = list(islice(filter(matters, inputs), _MOST_LISTED))
    for item in listed:
        print_line(f"  {item.variable.name}: {item}")
    if more := len(inputs) - len(listed):
        rest = f"and {count(more, 'more distribution')}" if listed else count(more, "distribution")
        print_line(
            f"  {rest}{' with no effect here' if len(listed) < _MOST_LISTED else ''}, which --json lists"
        )


def _print_simulation(result: Simulation, rows: Sequence[int]) -> None:
    from dataclasses import astuple

    from lci.analysis.simulation import moves_flows

    draws = result.draws
    ready = draws.calculator
    print_line(ready.title)
    print_line(f"{len(draws):,} draws, seed {result.seed}")
    _print_inputs(ready, result.inputs, lambda item: moves_flows(result, item, rows), result.fixed)
    print_line()
    table = []
    for row in rows:
        figures = (result.base[row] + 0.0, *astuple(summary := result.summary(draws.amounts[row]))[:5])
        cells = [f"{x:.3E}" for x in figures] + (
            [] if summary.below_zero is None else [f"{summary.below_zero:.1%}"]
        )
        table.append([ready.index.labels[row], ready.flows[row].unit, *cells])
    headers = [
        "Flow",
        "Unit",
        "Base run",
        "Mean",
        "SD",
        "Median",
        "2.5%",
        "97.5%",
        *(["Below zero"] if result.is_difference else []),
    ]
    if terminal_width() not in _NAMES_ABOVE:
        print_table(headers, table, right=range(2, len(headers)))
        return
    print_line("".join(f"{text:>12}" for text in headers[2:]))
    for label, unit, *cells in table:
        print_line(f"{label} [{unit}]")
        print_line("".join(f"{text:>12}" for text in cells))


def _print_sensitivity(result: Sensitivity, rows: Sequence[int], most: int | None) -> None:

    def shown(figure: float | None, form: str) -> str:
        return "–" if figure is None else format(figure, form)

    def print_top(headers: list[str], table: list[list[str]], texts: int) -> None:
        print_table(headers, table[:most], right=range(texts, len(headers)), keys=1)
        if more := len(table) - len(table[:most]):
            print_line(f"and {count(more, 'more parameter')}, which --flow and --json show")

    ready = result.calculator
    print_line(ready.title)
    print_line("Elasticity: the flow's change in per cent for one per cent more of a parameter.")
    if result.has_ranges:
        print_line("A parameter without low and high in its file is taken 10% lower and higher.")
    if result.sobol:
        print_line(
            f"Sobol index: a share of the flow's variance (n = {result.n:,}, seed {result.seed}), with"
        )
        felt = {effect.parameter for row in rows for effect in result.felt(row) if effect.total_order}
        _print_inputs(ready, result.inputs, lambda item: item.variable.name in felt, {})
    unmoved = []
    for row in rows:
        label, effects = ready.index.labels[row], result.felt(row)
        if not effects:
            unmoved.append(label)
            continue
        table = [
            [
                effect.parameter,
                with_unit(rounded(effect.value, 7), effect.unit),
                shown(effect.elasticity, "+z.4f"),
                *(shown(end, ".3E") for end in (effect.low, effect.high)),
                *(
                    [f"{rounded(effect.low_value)} to {rounded(effect.high_value)}"]
                    if result.has_ranges
                    else []
                ),
            ]
            for effect in effects
        ]
        print_line(f"\n{label}: {result.base[row]:.6E} {ready.flows[row].unit}")
        ends = ["At low", "At high", "Low to high"] if result.has_ranges else ["At -10%", "At +10%"]
        print_top(["Parameter", "Value", "Elasticity", *ends], table, texts=2)
        if drawn := sorted((e for e in effects if e.total_order), key=lambda e: -(e.total_order or 0)):
            table = [[e.parameter, shown(e.first_order, "z.3f"), shown(e.total_order, ".3f")] for e in drawn]
            print_line()
            print_top(["Sobol index of", "First order", "Total"], table, texts=1)
    if unmoved:
        print_line(f"\nNo parameter moves {listing(unmoved, 'or')}.")
