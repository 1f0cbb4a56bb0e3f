"""The parts on parameters: inputs, measurements and conditions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from lci.documents.documentation.blocks import (
    Block,
    Bullets,
    Column,
    Heading,
    Paragraph,
    Row,
    Span,
    Style,
    Table,
    Text,
)
from lci.documents.documentation.repeats import repeated, shared_and_own, under_titles
from lci.documents.documentation.spans import SHARED, allowed, cited, number, published, stacked, value, words
from lci.documents.documentation.switch_tables import SwitchTable
from lci.engine import Result
from lci.model import Parameter
from lci.numerals import exact
from lci.phrases import listing, sentences

_DIGITS = 7


def parameters(result: Result) -> Iterator[Block]:
    process = result.process
    inputs = {name: declared for name, declared in process.parameters.items() if declared.formula is None}
    tables = SwitchTable.all_of(result)
    if inputs:
        ends = ("low", "high") if any((p.low, p.high) != (None, None) for p in inputs.values()) else ()
        columns = [
            Column("Parameter"),
            *(Column(key.capitalize(), True) for key in ("value", *ends)),
            Column("Unit"),
            Column("Description and source"),
        ]
        shared = repeated(parameter.description for parameter in inputs.values())
        rows = under_titles(_input_row(result, name, shared, tables.get(name), ends) for name in inputs)
        note = "Adjustable parameters are in bold." if any(p.adjustable for p in inputs.values()) else ""
        yield Table("Input Parameters", columns, rows, note)
    for table in tables.values():
        if table.is_short:
            yield from table.tables()
    if any(parameter.measured for parameter in inputs.values()):
        yield _measurements(inputs)
    if process.units:
        defined = "; ".join(f"{name} = {definition}" for name, definition in process.units.items())
        yield Paragraph(words(f"Units that this process defines: {defined}."))
    if process.constraints:
        yield Paragraph(words("Values are refused unless they meet these conditions:"))
        yield Bullets([stacked(words(c.require), words(c.message, "note")) for c in process.constraints])


def appendix(result: Result) -> Iterator[Block]:
    """The switch tables that are too long to stand among the parameters."""
    long = [table for table in SwitchTable.all_of(result).values() if not table.is_short]
    if parts := [part for table in long for part in table.tables()]:
        yield Heading("Appendix: Tables of Choices", 1)
        yield from parts


def _input_row(
    result: Result, name: str, shared: set[str], table: SwitchTable | None, ends: Sequence[str]
) -> tuple[str, Row]:
    """The row, after its description if that is among those `shared` with other rows."""
    step, parameter = result.compiled.steps[name], result.process.parameters[name]
    style: Style = "bold" if parameter.adjustable else ""
    choices = (f"{choice} ({exact(number)})" for choice, number in step.choices.items())
    limits = table.allowed if table else listing(choices, "or", len(step.choices)) or allowed(step)
    origin = sentences(
        parameter.lookup and f"From the table of {parameter.lookup.switch}",
        parameter.measured and f"The mean of {len(parameter.measured.values)} measurements",
        parameter.uncertainty and f"Uncertainty: {parameter.uncertainty}",
        cited(parameter.source),
        published(result, step, parameter.published),
    )
    if name in result.overrides:
        others = {key: number for key, number in result.overrides.items() if key != name}
        default = step.show(result.compiled.variables[name].value_in(others))
        source = f" ({'; '.join(parameter.source)})" if parameter.source else ""
        origin = f"Set for this document; the default is {default}{source}."
    if note := parameter.notes.get(step.show(result.values[name])):
        origin = sentences(origin, f"On this choice: {note}")
    standing = sentences(limits and f"Allowed: {limits}", parameter.shared and SHARED)
    remarks = [*words(standing, "note"), *words(origin, "note", holds_for=name)]
    if len(remarks) > 1:
        remarks.insert(1, Span(" "))
    title, description = shared_and_own(parameter.description, shared)
    cells: list[Text] = [[Span(name, style)], [value(result, name, _DIGITS, style)]]
    cells += [[] if (own := getattr(parameter, end)) is None else number(own, _DIGITS) for end in ends]
    return title, Row([*cells, words(parameter.unit), stacked(words(description), remarks)])


def _measurements(inputs: Mapping[str, Parameter]) -> Table:
    from lci.factors import summarize

    rows, places = [], []
    for name, parameter in inputs.items():
        if measured := parameter.measured:
            n, mean, sd, half_width = summarize(measured.values)
            interval = [*number(mean - half_width), Span(" to "), *number(mean + half_width)]
            figures = (number(mean), number(sd), [Span("± "), *number(half_width)], interval)
            rows.append(Row([words(name), words(str(n)), *figures, words(parameter.unit)]))
            places += [measured.table] if measured.table else []
    numeric = (Column(title, True) for title in ("n", "Mean", "SD", "Half-width", "95% interval"))
    note = sentences(
        "The interval is that of the mean, by Student’s t with n − 1 degrees of freedom",
        f"The measurements are in {listing(dict.fromkeys(places))}" if places else "",
    )
    return Table("Measured Parameters", [Column("Parameter"), *numeric, Column("Unit")], rows, note)
