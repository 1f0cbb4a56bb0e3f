"""The public functions that calculate, with what needs linking first: `against`, and `contributions`."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from lci import analysis, engine
from lci.analysis import contributions as splitting
from lci.engine import Calculator, Scored, System, as_process, system_of, with_scores
from lci.library.upstream import link_upstream
from lci.model import Process

_Outcome = TypeVar("_Outcome")
_AGAINST = (
    "`against` is another process or system, which is taken away for the same reference amount. A process on "
    "either side is first linked, as `--upstream` links it."
)


def linked(subject: Process | Calculator) -> System:
    if isinstance(subject, Calculator) and (system := system_of(subject)):
        return system
    return link_upstream([subject.process if isinstance(subject, Calculator) else as_process(subject)])[0]


def compared(subject: Process | Calculator, against: Process | Calculator | None) -> Calculator:
    """The subject's system, minus that of any alternative."""
    system = linked(subject)
    if against is not None:
        system = system.minus(system.link_other(against) if isinstance(against, Process) else linked(against))
    return with_scores(system, subject.methods if isinstance(subject, Scored) else None)


def _with_against(function: Callable[..., _Outcome], *, must_link: bool = False) -> Callable[..., _Outcome]:
    @wraps(function)
    def run(subject: Any, *arguments: Any, against: Any = None, **options: Any) -> _Outcome:
        is_alone = against is None and not must_link
        return function(subject if is_alone else compared(subject, against), *arguments, **options)

    signature = inspect.signature(function)
    further = inspect.Parameter("against", inspect.Parameter.KEYWORD_ONLY, default=None)
    run.__signature__ = signature.replace(parameters=[*signature.parameters.values(), further])  # type: ignore[attr-defined]
    run.__doc__, run.__module__ = f"{inspect.getdoc(function)}\n\n{_AGAINST}", __name__
    return run


calculate = _with_against(engine.calculate)
sweep = _with_against(analysis.sweep)
simulate = _with_against(analysis.simulate)
sensitivity = _with_against(analysis.sensitivity)
solve = _with_against(analysis.solve)
contributions = _with_against(splitting.contributions, must_link=True)
