"""`lci solve`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.analysis_output import print_line, print_methods
from lci.cli.common import (
    print_json,
)
from lci.cli.study import Study, takes_study
from lci.errors import UsageError
from lci.numerals import rounded

if TYPE_CHECKING:
    from lci.analysis import Solution


def register(app: typer.Typer) -> None:
    app.command()(solve)


@takes_study
def solve(
    study: Study,
    vary: Annotated[
        list[str],
        typer.Option(
            "--vary",
            metavar="NAME[=LOW:HIGH]",
            help="The parameter to find, and perhaps the range to search, which a unit may follow.",
        ),
    ],
    target: Annotated[
        list[str],
        typer.Option(
            "--target", metavar="FLOW=VALUE", help='A flow or score and its amount, as in "Dust=0.5 g".'
        ),
    ],
) -> None:
    """Find the value at which a flow or score meets a target."""
    from lci import analysis

    if len(vary) > 1 or len(target) > 1:
        raise UsageError("solve finds one parameter for one target. Give --vary and --target once each.")
    solution = analysis.solve(
        study.ready, study.overrides, vary=vary[0], target=target[0], scenario=study.scenario
    )
    study.notify(solution.notices)
    if study.as_json:
        print_json(solution.to_dict())
    else:
        _print_solution(solution)
        print_methods(solution.calculator)


def _print_solution(solution: Solution) -> None:
    from lci.analysis.flow_rows import scores

    target, search = solution.target, solution.search
    print_line(solution.calculator.title)
    print_line(f"\n{target.name} is {target.show(target.amount)} at")
    for value in solution.values:
        print_line(f"  {solution.parameter} = {search.show(value)}")
    for score in scores(solution.calculator).values():
        if score.name != target.name:
            print_line(f"  where {score.name} is {rounded(solution.impacts[score.name], 7)} {score.unit}")
    if solution.base_amount is not None:
        print_line(f"\nIn the base run it is {target.show(solution.base_amount)} at")
        print_line(f"  {solution.parameter} = {search.show(solution.base_value)}")
