"""What the HTML file needs to recalculate itself.

Formulas are printed from the engine's trees, with `v[n]` for the n-th step, so no text of the user's becomes
code. templates/calculator.js runs them. Users keep copies of that file from earlier releases, so add to the
data, but change nothing that is there.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from lci.documents.documentation.blocks import ANY_INPUT, Document, Span
from lci.documents.documentation.responses import range_around, with_low_and_high
from lci.documents.documentation.scores import score_tree
from lci.documents.documentation.spans import allowed
from lci.engine import Result, Step, Variable
from lci.engine.scores import Score
from lci.engine.steps import IS_SET
from lci.formula import JAVASCRIPT, Name, Node, to_text
from lci.numerals import PLAIN_FROM
from lci.phrases import listing, one_line

_STEP_FIELDS = ("label", "unit", "min", "max", "rule")
_QUOTE_FIELDS = ("unit", "digits", "choices", "terse", "operand", "plainFrom", "step")


@dataclass(frozen=True)
class PageScript:
    """`data` is for JSON. `code` is a JavaScript object of the steps', quotes' and watches' formulas."""

    data: dict[str, Any]
    code: Markup
    _quotes: Mapping[int, int]
    _places: Mapping[str, int]

    @classmethod
    def of(cls, result: Result, document: Document) -> PageScript | None:
        """None if the process has no parameter to change."""
        compiled = result.compiled
        parameters = [variable for variable in compiled.variables.values() if variable.is_parameter]
        if not parameters:
            return None
        inputs = [variable for variable in parameters if not variable.switch]
        columns = [variable for variable in parameters if variable.switch]
        scores = [_score_step(result, impact.score) for impact in result.impacts]
        steps = compiled.steps | {step.key: step for step in scores}
        values = {**result.values, **{s.key: i.amount for s, i in zip(scores, result.impacts, strict=True)}}
        places = {key: index for index, key in enumerate(steps)}

        def function(tree: Node | None) -> str:
            return f"v => {to_text(tree, JAVASCRIPT, lambda key: f'v[{places[key]}]')}" if tree else "null"

        def formula(step: Step) -> str:
            if step.key.endswith(IS_SET):  # for scripts that do not set a column's flag themselves
                own = steps[step.key.removesuffix(IS_SET)]
                differs = f"v => v[{places[own.key]}] !== ({formula(own)})(v)"
                return "null" if own.key in result.overrides else differs
            if step.lookup is None:
                return function(step.tree)
            if step.key in result.overrides:
                return "null"
            column = [variable.key for variable in columns].index(step.key)
            return f"v => data.columns[{column}].values[v[{places[step.lookup.switch]}] - 1]"

        distinct: dict[tuple[Any, ...], int] = {}
        quotes = {}
        for span in document.spans():
            if live := span.live:
                quote = live.quote
                choices = tuple(quote.choices.items())
                look = (function(quote.tree), quote.unit, quote.digits, choices, live.terse, live.operand)
                plain_from = span.numeral.plain_from if span.numeral else PLAIN_FROM
                place = places[quote.tree.name] if span.numeral and isinstance(quote.tree, Name) else None
                quotes[id(span)] = distinct.setdefault((*look, plain_from, place), len(distinct))
        flows = zip(compiled.row_keys, compiled.index.labels, result.flows, strict=True)
        idle = {n for n, own in result.process.scenarios.items() if own and not compiled.settings(None, n)}
        scenarios = [_scenario(result, n, inputs, columns) for n in result.process.scenarios if n not in idle]
        data = {
            "steps": [
                {field: getattr(step, field) for field in _STEP_FIELDS} | {"value": values[key]}
                for key, step in steps.items()
            ],
            "inputs": [_input(result, variable, places) for variable in inputs],
            "columns": [_input(result, variable, places) for variable in columns],
            "flows": [
                *(
                    {"step": places[key], "label": label, "side": flow.direction}
                    for key, label, flow in flows
                ),
                *({"step": places[step.key], "label": step.label, "side": "score"} for step in scores),
            ],
            "allScenarios": scenarios,
            # For scripts that know no columns, and would get the other scenarios wrong
            "scenarios": [scenario for scenario in scenarios if all(x is None for x in scenario["columns"])],
            "quotes": [dict(zip(_QUOTE_FIELDS, q[1:], strict=True)) for q in distinct],
            "watches": [f"{watch.step.label} {watch.message}" for watch in compiled.watches],
            "watched": [
                [places[key] for key in (watch.step.key, compiled.allocated.get(watch.step.key)) if key]
                for watch in compiled.watches
            ],
        }
        functions = {
            "steps": [formula(step) for step in steps.values()],
            "quotes": [look[0] for look in distinct],
            "watches": [function(watch.alarm) for watch in compiled.watches],
        }
        lists = (f"{name}: [\n" + ",\n".join(lines) + "\n]" for name, lines in functions.items())
        return cls(data, Markup("{" + ", ".join(lists) + "}"), quotes, places)

    def attributes(self, span: Span) -> Markup:
        """What ties a span of the document to the script."""
        if id(span) in self._quotes:
            return Markup(f' data-quote="{self._quotes[id(span)]}"')
        if span.holds_for:
            step = "any" if span.holds_for == ANY_INPUT else self._places[span.holds_for]
            return Markup(f' data-holds-for="{step}"')
        return Markup()


def _score_step(result: Result, score: Score) -> Step:
    label = score.name if score.weights else f"{score.name} (no flow has a factor)"
    return Step(f"score {score.name}", label, (), score.unit, tree=score_tree(result, score))


def _scenario(result: Result, name: str, inputs: list[Variable], columns: list[Variable]) -> dict[str, Any]:
    """A column that the scenario does not set has None, and follows its switch."""
    settings = result.compiled.settings(None, name)
    left_out = listing(result.compiled.left_out_of(name))
    return {
        "name": f"{name} (without {left_out})" if left_out else name,
        "values": [settings.get(variable.key, variable.default) for variable in inputs],
        "columns": [settings.get(variable.key) for variable in columns],
    }


def _input(result: Result, variable: Variable, places: Mapping[str, int]) -> dict[str, Any]:
    step = variable.step
    data = {
        "step": places[variable.key],
        "name": variable.name,
        "description": one_line(result.process.parameters[variable.key].description),
        "featured": variable.adjustable or variable.key in result.overrides,
        "choices": list(step.choices.items()),
        "allowed": allowed(step),
        "slider": _slider(variable, result.values[variable.key]),
        "shared": variable.shared,
        "percentage": variable.doubt(0.5) is not None,  # whether a value up to 1 looks like a slip
    }
    if variable.key in result.overrides and (doubt := variable.doubt(result.values[variable.key])):
        data["doubt"] = doubt.problem.message
    if lookup := step.lookup:
        is_set = variable.key in result.overrides
        data |= {"switch": places[lookup.switch], "values": lookup.values, "follows": not is_set}
        if variable.is_totalled:
            data["flag"] = places[variable.key + IS_SET]
    return data


def _slider(variable: Variable, value: float) -> tuple[float, float]:
    """From low to high, or else the allowed range where it has two ends."""
    low, high = variable.step.min, variable.step.max
    usual = range_around(variable, value) if low is None or high is None else (low, high)
    return with_low_and_high(variable, value, usual)
