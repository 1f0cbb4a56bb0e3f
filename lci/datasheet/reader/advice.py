"""Advice that can be followed in a workbook, for the problems whose own advice is for a process file."""

from __future__ import annotations

from dataclasses import replace

from lci.datasheet import layout
from lci.errors import Fault, Problem

_KIND = "Type: product, waste or elementary."
_ADVICE: dict[Fault | None, str] = {
    Fault.UNKNOWN_UNIT: f"A unit of your own goes on the sheet {layout.CONVERSIONS}. A basis such as N, CO2e "
    "or HHV follows its unit, and any other remark goes in the description.",
    Fault.NO_UNIT: "Type {unit} under Units, or correct the formula.",
    Fault.WORD_AS_VALUE: f"For a switch, end its Comments with '{layout.CHOICES}1 = {{word}}, 2 = other', or "
    f"fill in a {layout.SWITCH_SHEET}. A calculation goes under Formula.",
    Fault.NO_FLOW_KIND: f"Choose its {_KIND}{{question}}",
    Fault.NO_COMPARTMENT: "For an emission, say where it goes: {name} [air], [water] or [soil]. "
    f"Otherwise choose its {_KIND}",
    Fault.NO_PRICE: "Give {products} a row under PRICES. As its Price, write a parameter that holds "
    "it{parameters}, or a number with its unit, such as USD/kg.",
    Fault.NO_AMOUNT_PER_UNIT: "As its {basis}, name a parameter in {unit} for it, or write a number with its "
    "unit.",
    Fault.FRACTION_AS_PERCENT: "If {value:g} % is, type 10 under Max. to say that it is small.",
}


def for_a_workbook(problem: Problem) -> Problem:
    if problem.kind not in _ADVICE:
        return problem
    return replace(problem, advice=_ADVICE[problem.kind].format_map(problem.facts))
