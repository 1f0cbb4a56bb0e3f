"""`lci calc` and `lci explain`."""

from __future__ import annotations

from typing import Annotated

import typer

from lci.cli.common import (
    JsonOption,
    ProcessArgument,
    ScenarioOption,
    SetOption,
    assignments,
    notify,
    print_json,
    say,
)
from lci.cli.study import Study, takes_study


def register(app: typer.Typer) -> None:
    app.command()(calc)
    app.command()(explain)


@takes_study
def calc(
    study: Study,
) -> None:
    """Print the inventory, and with --impact its scores."""
    from lci.cli.inventory import print_inventory
    from lci.engine import SystemResult, calculate

    result = calculate(study.ready, study.overrides, scenario=study.scenario)
    if study.as_json:
        study.notify(result.notices)
        print_json(result.to_dict())
        return
    is_brief = isinstance(result, SystemResult) and result.is_large and not study.show_all
    below_scores = [] if is_brief else result.left_out
    study.notify(notice for notice in result.notices if notice not in below_scores)
    print_inventory(result, show_all=study.show_all)


def explain(
    process: ProcessArgument,
    name: Annotated[str, typer.Argument(metavar="NAME", help="A parameter or a flow.")],
    overrides: SetOption = None,
    scenario: ScenarioOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show how one number arises, and what uses it."""
    from lci import engine
    from lci.library import load

    explanation = engine.explain(load(process), name, assignments(overrides), scenario=scenario)
    notify(explanation.result.notices)
    if as_json:
        print_json(explanation.to_dict())
    else:
        say(str(explanation))
