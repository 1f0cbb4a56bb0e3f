"""What each scenario sets, and the flows that any of them changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from lci.documents.amount_warnings import messages
from lci.documents.documentation.blocks import Block, Bullets, Column, Paragraph, Row, Span, Table, Text
from lci.documents.documentation.scores import outcomes, with_scores
from lci.documents.documentation.spans import number, stacked, words
from lci.engine import Result, Variable, calculate
from lci.errors import DataError, Problem
from lci.formula import Value
from lci.notices import Notice, Notify, Weight
from lci.phrases import listing, quoted, sentences
from lci.units import split_quantity

_ACROSS = 3  # scenarios in one table


def scenarios(result: Result, notify: Notify) -> Iterator[Block]:
    process, compiled = result.process, result.compiled
    if not process.scenarios:
        return
    entries: list[Text] = []
    runs: dict[str, Result] = {}
    for name, overrides in process.scenarios.items():
        left_out = compiled.left_out_of(name)
        settings = "; ".join(
            f"{key} = {text}" if key in left_out else _setting(compiled.variable(key), text)
            for key, text in overrides.items()
        )
        try:
            runs[name] = calculate(process, scenario=name)
            own = messages(notice for notice in runs[name].notices if notice not in compiled.notices)
            remark = sentences(*(f"Warning: {warning}" for warning in own))
        except DataError as error:
            problem = error.problems[0]
            remark = f"It cannot be calculated: {problem.message}"
            message = f"{problem.message} The documentation file has no results for this scenario."
            notify(
                Notice.of(
                    Problem(message, problem.file, problem.line, problem.cell),
                    Weight.LOSS,
                    "scenarios without results",
                )
            )
        title = [Span(name, "bold"), Span(f": {settings or 'the default values'}")]
        entries.append(stacked(title, words(remark, "note")))
    yield Paragraph(words("Each scenario starts from the default values, whatever else has been set."))
    yield Bullets(entries)
    yield from _tables(result, runs)


def _setting(variable: Variable, written: object) -> str:
    """In the parameter's own unit, and as written too where that is another."""
    own = variable.step.show(variable.read(written))
    if variable.step.choices or split_quantity(written)[1] in (None, variable.unit):
        return f"{variable.name} = {own}"
    return f"{variable.name} = {written} ({own})"


def _tables(result: Result, runs: dict[str, Result]) -> Iterator[Table]:
    def amounts(values: Mapping[str, float]) -> list[Value]:
        return with_scores(result, [values[key] for key in result.compiled.row_keys])

    defaults = amounts(result.compiled.defaults)
    columns = {name: amounts(run.values) for name, run in runs.items()}
    changed = [
        (row, outcome)
        for row, outcome in enumerate(outcomes(result))
        if any(column[row] != defaults[row] for column in columns.values())
    ]
    if not changed:
        return
    for start in range(0, len(columns), _ACROSS):
        shown = list(columns)[start : start + _ACROSS]
        numeric = [Column(name, numeric=True) for name in ("Default", *shown)]
        rows = []
        for row, outcome in changed:
            numbers = (float(column[row]) for column in (defaults, *(columns[name] for name in shown)))
            rows.append(Row([words(outcome.label), *(number(x) for x in numbers), words(outcome.unit)]))
        caption = f"Changed Flows by Scenario{' (continued)' if start else ''}"
        remarks = (
            f"{quoted(name)} also sets {names}, which these numbers leave out"
            for name in shown
            if (names := listing(result.compiled.left_out_of(name)))
        )
        yield Table(caption, [Column("Flow"), *numeric, Column("Unit")], rows, sentences(*remarks))
