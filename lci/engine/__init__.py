"""Compile, evaluate and link processes.

`compiler` turns a process into the `steps` of a `CompiledProcess`: `formulas` and `dimensions` check units
and put in the factors, `margins` guards the last digit, `allocation` adds shares, and `doubts` looks for
slips. A process and a `System` are both a `Calculator`, which `calculation` runs to a `Result`.

To link one, `providers` chooses among the `members` on its `shelves`, and `supply_chain` follows those
choices. `network` holds the outcome as arrays. For arrays of scenarios, `readings` works out only the
processes that change, and `background` solves the rest once, by `loops`.
"""

from lci.engine.allocation import Shares
from lci.engine.calculation import as_calculator, as_process, calculate, explain, result_at
from lci.engine.calculator import Calculator, Overrides
from lci.engine.compiled import CompiledProcess
from lci.engine.compiler import compile_process
from lci.engine.flows import Exchange, FlowIndex, FlowInfo, FlowKey
from lci.engine.margins import without_margins
from lci.engine.members import Member
from lci.engine.prose import Prose, Quote
from lci.engine.result import FlowAmount, Impact, Result
from lci.engine.scored import Scored, narrowed, scores_for, system_of, with_scores
from lci.engine.scores import Score
from lci.engine.shelves import Shelf, Unreadable
from lci.engine.steps import Step, Variable
from lci.engine.system import Link, System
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
    "Member",
    "Overrides",
    "Prose",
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
    "as_process",
    "calculate",
    "compile_process",
    "explain",
    "narrowed",
    "result_at",
    "scores_for",
    "system_of",
    "with_scores",
    "without_margins",
]
