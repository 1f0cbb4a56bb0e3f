"""Cutting a switch's table down to the rows that a variant needs, so that its size is not the family's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from lci.engine.compiled import CompiledProcess
from lci.formula import Call, Choice, Name, Node, Scope, parse, walk
from lci.model import REFERENCE, Lookup, Parameter, Process, choice_value
from lci.model.fields import FrozenDict
from lci.numerals import is_number, parse_number


def with_needed_rows(
    like: CompiledProcess, chosen: Mapping[str, float], update: Mapping[str, Any]
) -> Process:
    """A copy with `update`, in which the table of each `chosen` switch keeps the rows that it needs.

    Those are the chosen row, the default, and any that a formula or scenario names, numbered from 1. A table
    stays whole if a formula uses its row numbers. It is one copy, as each checks every row that it holds.
    """
    parameters: dict[str, Parameter] = dict(update.get("parameters", like.process.parameters))
    scenarios = {title: dict(own) for title, own in update.get("scenarios", like.process.scenarios).items()}
    for name, row in chosen.items():
        switch = parameters[name]
        columns = {key: p.lookup for key, p in parameters.items() if p.lookup and p.lookup.switch == name}
        if not columns or (needed := _rows_in_formulas(like, name)) is None:
            continue
        in_scenarios = [
            (values, key, int(choice_value(switch.choices, value)))
            for values in scenarios.values()
            for key, value in values.items()
            if like.parameter_name(like.within(key) or key) == name
        ]
        rows = sorted({int(row), int(switch.value or 1), *needed, *(own for _, _, own in in_scenarios)})
        names = list(switch.choices)
        choices = {names[row - 1]: float(number) for number, row in enumerate(rows, 1)}
        if any(
            is_number(c) and n != parse_number(c) and parse_number(c) in choices.values()
            for c, n in choices.items()
        ):
            continue  # the row called 2 could be taken for the second
        for values, key, own in in_scenarios:
            values[key] = names[own - 1]
        changes = {
            "choices": FrozenDict(choices),
            "value": choices[names[int(switch.value or 1) - 1]],
            "notes": FrozenDict(
                {choice: switch.notes[choice] for choice in choices if choice in switch.notes}
            ),
        }
        parameters[name] = switch.model_copy(update=changes)
        for key, column in columns.items():
            lookup = Lookup(switch=name, values=tuple(column.values[row - 1] for row in rows))
            parameters[key] = parameters[key].model_copy(update={"lookup": lookup})
    return like.process.model_copy(update={**update, "parameters": parameters, "scenarios": scenarios})


def _rows_in_formulas(compiled: CompiledProcess, switch: str) -> set[int] | None:
    """The rows that formulas name, as in `state = "Iowa"`. None if all rows or their numbers count."""
    step, own = compiled.steps[switch], Name(switch)
    if any(other.over == switch for other in compiled.steps.values()):
        return None
    nodes = [node for tree in _formulas(compiled) for node in walk(tree)]
    comparisons = [node for node in nodes if isinstance(node, Call) and own in node.arguments]
    named = [int(a.value) for node in comparisons for a in node.arguments if isinstance(a, Choice)]
    return set(named) if len(named) == nodes.count(own) and (step.min, step.max) == (None, None) else None


def _formulas(compiled: CompiledProcess) -> Iterator[Node]:
    """All but the tables' columns, and the quotes that show a switch's choice by name."""
    yield from (step.written for step in compiled.steps.values() if step.written and not step.lookup)
    for prose in compiled.prose.values():
        yield from (part.tree for part in prose.parts if not isinstance(part, str) and not part.choices)
    # The allocation methods that are not applied have no steps.
    process = compiled.process
    tables = [table for table in vars(process.allocation).values() if isinstance(table, Mapping)]
    tables += [flow.causal for _, _, flow in process.flows()]
    switches = {name: parameter.choices for name, parameter in process.parameters.items()}
    scope = Scope([*process.parameters, REFERENCE], switches)
    yield from (scope.bind(parse(text)) for table in tables for text in table.values())
