"""The engine's public functions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from lci.engine.calculator import Calculator, Overrides
from lci.engine.compiled import CompiledProcess
from lci.engine.compiler import compile_process
from lci.engine.explanation import Explanation
from lci.engine.result import Result
from lci.engine.scored import Scored
from lci.engine.system import System
from lci.errors import DataError, UsageError
from lci.model import Process
from lci.phrases import quoted

if TYPE_CHECKING:
    from lci.substances import ImpactChoice


def as_calculator(subject: Process | Calculator) -> Calculator:
    """A process compiled, or a system as it is."""
    if isinstance(subject, Calculator):
        return subject
    return compile_process(as_process(subject))


def as_process(given: object) -> Process:
    if not isinstance(given, Process):
        raise UsageError(f"found {quoted(given)} where a process belongs. Get one from lci.load.")
    return given


def result_at(ready: Calculator, settings: Mapping[str, float], scenario: str | None = None) -> Result:
    """The inventory at the values that `ready.settings` gave."""
    if isinstance(ready, Scored):
        return result_at(ready.base, settings, scenario).with_impacts(ready.methods)
    if isinstance(ready, System):
        return ready.result(settings, scenario)
    assert isinstance(ready, CompiledProcess)
    return Result.of(ready, settings, scenario)


def calculate(
    subject: Process | Calculator,
    overrides: Overrides | None = None,
    *,
    scenario: str | None = None,
    impact: ImpactChoice = None,
) -> Result:
    """The inventory of a process or linked system.

    An override is a number in the parameter's own unit, text such as `"180 bu/acre-yr"`, or a switch's
    choice. Overrides apply on top of the named scenario. `impact` adds scores: a method's name or
    file, or a list of them.
    """
    ready = as_calculator(subject)
    settings = ready.settings(overrides, scenario)
    if scenario is None:
        return result_at(ready, settings).with_impacts(impact)
    name = ready.scenario_name(scenario)
    try:
        return result_at(ready, settings, name).with_impacts(impact)
    except DataError as error:
        raise error.about(f"scenario {quoted(name)}") from None


def explain(
    process: Process, name: str, overrides: Overrides | None = None, *, scenario: str | None = None
) -> Explanation:
    """How a parameter or flow arises, down to its sources. Print it, or take `to_dict()`."""
    if isinstance(process, System):
        raise UsageError("explain follows one process's formulas. Explain each of the system on its own.")
    return Explanation(calculate(process, overrides, scenario=scenario), name)
