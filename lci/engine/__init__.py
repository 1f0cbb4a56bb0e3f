"""Compile, evaluate and link processes.

`compiler` turns a process into the `steps` of a `CompiledProcess`: `formulas` and `dimensions` check units
and put in the factors, `margins` guards the last digit, `allocation` adds shares, and `doubts` looks for
slips. A `System` links compiled processes. Both are a `Calculator`, which `calculation` runs to a `Result`.
"""

from lci.engine.allocation import Shares
from lci.engine.calculation import as_calculator, calculate, explain, link, result_at
from lci.engine.calculator import Calculator, Overrides
from lci.engine.compiled import CompiledProcess
from lci.engine.compiler import compile_process
from lci.engine.flows import Exchange, FlowIndex, FlowInfo, FlowKey
from lci.engine.margins import without_margins
from lci.engine.prose import Prose, Quote
from lci.engine.providers import Link, Providers, Shelf, Unreadable
from lci.engine.result import FlowAmount, Impact, Result
from lci.engine.scored import Scored, scores_for, with_scores
from lci.engine.scores import Score
from lci.engine.steps import Step, Variable
from lci.engine.system import System
from lci.engine.system_result import Contribution, SystemResult

__all__ = [
    "Calculator",
    "CompiledProcess",
    "Contribution",
    "Exchange",
    "FlowAmount",
    "FlowIndex",
    "FlowInfo",
    "FlowKey",
    "Impact",
    "Link",
    "Overrides",
    "Prose",
    "Providers",
    "Quote",
    "Result",
    "Score",
    "Scored",
    "Shares",
    "Shelf",
    "Step",
    "System",
    "SystemResult",
    "Unreadable",
    "Variable",
    "as_calculator",
    "calculate",
    "compile_process",
    "explain",
    "link",
    "result_at",
    "scores_for",
    "with_scores",
    "without_margins",
]
