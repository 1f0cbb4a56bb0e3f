"""The argument and the options of every command that calculates a process or its linked system."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any

from lci.cli import common

if TYPE_CHECKING:
    from lci.engine import Calculator


@dataclass
class Study:
    process: common.ProcessArgument
    assignments: common.SetOption = None
    scenario: common.ScenarioOption = None
    upstream: common.UpstreamOption = False
    library: common.LibraryOption = None
    impact: common.ImpactOption = None
    as_json: common.JsonOption = False

    @property
    def overrides(self) -> dict[str, str]:
        return common.assignments(self.assignments)

    @cached_property
    def ready(self) -> "Calculator":
        """The process or its linked system, with the scores that are asked for."""
        from lci.engine import as_calculator, with_scores

        (subject,) = common.load_subjects([self.process], self.upstream, self.library)
        return with_scores(as_calculator(subject), self.impact)


def takes_study(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of `Study` in place of a command's first parameter, which then gets them."""
    first, *shared = inspect.signature(Study).parameters.values()
    _, *own = inspect.signature(command, eval_str=True).parameters.values()

    @wraps(command)
    def run(**options: Any) -> None:
        command(Study(**{field.name: options.pop(field.name) for field in fields(Study)}), **options)

    run.__signature__ = inspect.Signature([first, *own, *shared])  # type: ignore[attr-defined]
    run.__annotations__ = {one.name: one.annotation for one in (first, *own, *shared)}
    return run
