"""The argument and the options of every command that calculates a process or its linked system."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from functools import cached_property, wraps
from typing import TYPE_CHECKING, Any

from lci.cli import common

if TYPE_CHECKING:
    from lci.engine import Calculator
    from lci.notices import Notice


@dataclass
class Study:
    process: common.ProcessArgument
    assignments: common.SetOption = None
    scenario: common.ScenarioOption = None
    upstream: common.UpstreamOption = False
    library: common.LibraryOption = None
    against: common.AgainstOption = None
    impact: common.ImpactOption = None
    show_all: common.AllOption = False
    as_json: common.JsonOption = False

    @property
    def overrides(self) -> dict[str, str]:
        return common.assignments(self.assignments)

    @cached_property
    def ready(self) -> "Calculator":
        """The process or its linked system, with the scores that are asked for."""
        from lci.engine import System, as_calculator, with_scores

        (subject,) = common.load_subjects([self.process], self.upstream or bool(self.against), self.library)
        if self.against:
            from lci.library import load

            assert isinstance(subject, System)
            subject = subject.minus(subject.link_other(load(self.against)))
        return with_scores(as_calculator(subject), self.impact)

    def focus(self, flows: list[str] | None, *, is_saved: bool = False) -> "tuple[Calculator, list[int]]":
        """The rows to report, and a calculator that has them.

        Of a large system, only the main ones are printed.
        """
        from lci.analysis.flow_rows import flow_rows, scores
        from lci.engine import narrowed, system_of
        from lci.engine.flows import main_rows

        ready, system = self.ready, system_of(self.ready)
        rows = flow_rows(ready, flows)
        if system and system.is_large and not (flows or is_saved or self.as_json or self.show_all):
            rows = list(scores(ready)) or main_rows(
                ready.flows, ready.run(ready.settings(self.overrides, self.scenario))
            )
            common.say(
                f"The system has {len(system.flows):,} flows. --flow picks among them, and --all prints "
                f"all.\n"
            )
        return narrowed(ready, rows)

    def notify(self, notices: "Iterable[Notice]") -> None:
        common.notify(notices, show_all=self.show_all)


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
