"""`lci factor`: emission factors from field measurements."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.common import JsonOption, assignments, notify, print_json, say
from lci.errors import DataError, UsageError
from lci.notices import Notice, weightiest_first

if TYPE_CHECKING:
    from lci.factors.field_tests import Results
    from lci.tables import Table


class Interval(StrEnum):
    t = "t"
    normal = "normal"


class Combine(StrEnum):
    quadrature = "quadrature"
    linear = "linear"


class Model(StrEnum):
    ratio = "ratio"
    point = "point"
    line = "line"


TableArgument = Annotated[
    Path, typer.Argument(metavar="TABLE", help="A CSV or Excel table, with headers like 'area [ha]'.")
]
SheetOption = Annotated[str | None, typer.Option(metavar="NAME", help="The workbook's sheet to read.")]
ReadingOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="A reading that is the same in all rows, with its unit."
    ),
]
OutputOption = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Also write the tests as a CSV file.")
]


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    for command in (summarize, add, size, source, downwind):
        group.command()(command)
    app.add_typer(group, name="factor", help="Derive emission factors from field measurements.")


def summarize(
    table: TableArgument,
    by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Compare groups by ANOVA and Fisher's LSD.")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Take only this column; may be repeated.")
    ] = None,
    interval: Annotated[Interval, typer.Option(help="Student's t, or 1.96 standard errors.")] = Interval.t,
    correlations: Annotated[
        bool, typer.Option("--correlations", help="Add Pearson's r and its p-value for each pair of columns.")
    ] = False,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Give n, mean, SD and 95% interval of each numeric column."""
    from lci.cli.factor_output import print_summary
    from lci.factors.replicate_statistics import summarize_table

    report, notices = summarize_table(
        _read(table, sheet),
        columns=column or (),
        by=by,
        interval=interval.value,
        correlations=correlations,
    )
    notify(notices)
    if as_json:
        _print_json(report, notices)
    else:
        print_summary(report)


def add(
    factors: Annotated[
        list[str], typer.Argument(metavar="FACTOR...", help='Mean and half-width, as "1.40 +- 0.261 kg/ha".')
    ],
    combine: Annotated[
        Combine, typer.Option(help="How half-widths add: quadrature suits independent errors.")
    ] = Combine.quadrature,
    as_json: JsonOption = False,
) -> None:
    """Add the factors of separate sources, with their intervals.

    Never add TSP, PM10 and PM2.5: each contains the next.
    """
    from lci.factors import add_factors
    from lci.factors.sums import parse_factors
    from lci.numerals import rounded, with_unit

    parts, unit = parse_factors(factors)
    total = add_factors(parts, combine=combine.value)
    if as_json:
        _print_json({**total._asdict(), "unit": unit, "combine": combine.value}, [])
    else:
        say(with_unit(f"{rounded(total.mean)} ± {rounded(total.half_width)}", unit))


def size(
    table: Annotated[
        Path | None,
        typer.Argument(
            metavar="[TABLE]", help="A distribution to fit: 'diameter [um]', and 'cumulative [%]' or 'mass'."
        ),
    ] = None,
    mmd: Annotated[str | None, typer.Option(metavar="SIZE", help="Mass median diameter, in µm.")] = None,
    gsd: Annotated[str | None, typer.Option(metavar="RATIO", help="Geometric standard deviation.")] = None,
    cut: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SIZE", help="An aerodynamic cut size in µm; may be repeated. Default: 10 and 2.5."
        ),
    ] = None,
    density: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help="Particle density in g/cm3: the diameters given are spherical."),
    ] = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Give the mass fractions below cut sizes, from a lognormal or a measured distribution."""
    from lci.cli.factor_output import print_sizes
    from lci.factors.size_report import fit_report, lognormal_report

    cuts = cut or ["10", "2.5"]
    notices: list[Notice] = []
    if table is not None and mmd is None and gsd is None:
        report, notices = fit_report(_read(table, sheet), cuts, density)
    elif table is None and mmd is not None and gsd is not None:
        try:
            report = lognormal_report(mmd, gsd, cuts, density)
        except DataError as error:
            raise UsageError(error.problems) from None
    else:
        raise UsageError("give either a table, or both --mmd and --gsd, as in --mmd 14.3 --gsd 2.2.")
    notify(notices)
    if as_json:
        _print_json(report, notices)
    else:
        print_sizes(report)


def source(
    table: TableArgument,
    readings: ReadingOption = None,
    output: OutputOption = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Derive factors from sampling on board the machine, one test a row.

    Columns, each with its [unit]: filter_mass, cyclone_mass, sampled_air (or sample_flow), duct_flow, ducts,
    duration, area or bales or both, pm10_fraction, pm25_fraction. A column test names the rows.
    """
    from lci.factors.source import source_factors

    _report(source_factors(_read(table, sheet), assignments(readings)), output, as_json, table)


def downwind(
    table: TableArgument,
    model: Annotated[
        Model, typer.Option(help="Scale a dispersion model's result, or invert a Gaussian plume.")
    ] = Model.ratio,
    plot_file: Annotated[
        Path | None, typer.Option(metavar="FILE", help="An AERMOD or ISCST3 plot file, matched by x and y.")
    ] = None,
    readings: ReadingOption = None,
    output: OutputOption = None,
    sheet: SheetOption = None,
    as_json: JsonOption = False,
) -> None:
    """Derive factors from samplers upwind and downwind, one sampler a row.

    Columns, each with its [unit]: test, sampler, position (upwind or downwind), filter_mass, duration,
    pressure_drop, orifice_diameter, flow_coefficient, temperature, pressure, humidity.

    For ratio: model_flux, and modelled (or x and y, with a plot file).

    For point and line: wind_speed, distance, stability, source_height, sampler_height, area; for line,
    length.
    """
    from lci.factors.downwind import downwind_factors

    results = downwind_factors(
        _read(table, sheet), assignments(readings), model=model.value, plot_file=plot_file
    )
    _report(results, output, as_json, table)


def _read(table: Path, sheet: str | None) -> Table:
    from lci.factors.quantities import units
    from lci.tables.replicates import read_replicates

    return read_replicates(table, units(), sheet)


def _print_json(report: Mapping[str, object], notices: Iterable[Notice]) -> None:
    print_json({**report, "notices": [notice.to_dict() for notice in weightiest_first(notices)]})


def _report(results: Results, output: Path | None, as_json: bool, table: Path) -> None:
    from lci.cli.factor_output import print_results
    from lci.writing import write_files

    if output and output.suffix.lower() != ".csv":
        raise UsageError("the results are written as CSV. End the name with .csv.", file=output)
    contents = {output: results.to_csv()} if output else {}
    notify([*results.notices, *write_files(contents, read=[table, *results.plot_files]).notices])
    if as_json:
        report = {"tests": results.tests}
        if results.samplers:
            report["samplers"] = results.samplers
        _print_json(report, results.notices)
    else:
        print_results(results)
