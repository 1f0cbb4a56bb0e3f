"""Each computed number's equation: with names, with numbers and units, and its result.

Equations of one shape are printed once, with a table of what differs between them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from lci.documents.documentation.blocks import (
    Block,
    Column,
    Equation,
    Paragraph,
    Row,
    Span,
    Table,
    Text,
    plain,
)
from lci.documents.documentation.equation_shapes import Shape, by_shape
from lci.documents.documentation.inventory import copied_parameters
from lci.documents.documentation.repeats import repeated, shared_and_own, under_titles
from lci.documents.documentation.spans import (
    SHARED,
    allowed,
    cited,
    in_full,
    published,
    stacked,
    value,
    words,
)
from lci.engine import FlowIndex, Result, Step
from lci.engine.explanation import conversions, over_rows
from lci.formula import DISPLAY, Name, Node, Number, Quantity, to_text
from lci.phrases import count, sentences

_DIGITS = 6
_LINE = 95  # characters


@dataclass(frozen=True)
class _Subject:
    """What an equation works out, and what is said about it."""

    step: Step
    noun: str  # parameter, input, output or allocation term
    name: Span
    role: str = ""
    description: str = ""
    remarks: Sequence[str] = ()

    @property
    def title(self) -> Text:
        if description := words(self.description):
            return [self.name, Span(": "), *description]
        return [self.name, Span(f" ({self.role})")] if self.role else [self.name]

    @property
    def notes(self) -> list[str]:
        converted = conversions(self.step)
        notes = [f"Converted with {'; '.join(converted)}" if converted else "", *self.remarks]
        return [note for note in notes if note]


def equations(result: Result) -> Iterator[Block]:
    subjects = {subject.step.key: subject for subject in _subjects(result)}
    if not subjects:
        return
    lead = "Each equation is given with names, then with numbers, and ends in its result."
    if any("reference" in subject.step.uses for subject in subjects.values()):
        lead += " The name “reference” stands for the reference flow’s amount."
    yield Paragraph(words(lead))
    kinds = ((subject.step, f"{subject.noun} {subject.role}") for subject in subjects.values())
    for shape in by_shape(kinds):
        if isinstance(shape, Shape):
            yield from _with_table(result, shape, [subjects[step.key] for step in shape.steps])
        else:
            yield _equation(result, subjects[shape.key])


def _subjects(result: Result) -> Iterator[_Subject]:
    """Parameters in the order of calculation, then flows, then the allocation factors."""
    compiled = result.compiled
    for key, step in compiled.steps.items():
        parameter = result.process.parameters.get(key)
        if parameter and parameter.formula:
            limits = allowed(step)
            remarks = (
                limits and f"Allowed: {limits}",
                SHARED if parameter.shared else "",
                cited(parameter.source),
                published(result, step, parameter.published),
            )
            description = parameter.description or ""
            yield _Subject(step, "parameter", Span(key, "name"), description=description, remarks=remarks)
    in_flow_table = copied_parameters(result)
    labels = FlowIndex([exchange.info for exchange in compiled.exchanges]).labels
    for exchange, label in zip(compiled.exchanges, labels, strict=True):
        if (step := compiled.steps[exchange.key]).written and step.key not in in_flow_table:
            side = exchange.info.direction
            role: str = "reference flow" if exchange.info.is_reference else side
            if compiled.shares.method and not exchange.is_product:
                role += ", before allocation"
            name = Span(label.removesuffix(f" ({side})"), "bold")
            yield _Subject(step, side, name, role, remarks=[published(result, step, exchange.flow.published)])
    for key, step in compiled.steps.items():
        if step.written and key.startswith(("mass of ", "energy of ", "price of ", "share of ")):
            yield _Subject(step, "allocation term", Span(step.label, "bold"), "allocation")


def _equation(result: Result, subject: _Subject) -> Equation:
    step, steps = subject.step, result.compiled.steps
    assert step.written is not None
    names = [Span(to_text(step.written, DISPLAY, lambda key: steps[key].name))]
    outcome = value(result, step.key, _DIGITS, "bold", unit=True)
    numbers = _printed(
        step.written, lambda key: [Span(key)] if key in step.totalled else _operand(result, key)
    )
    totals = [f"The total is {text}" for text in over_rows(result.compiled, step)]
    lines: list[Text]
    if not step.uses or (isinstance(step.written, Name) and not conversions(step)):
        lines = [[*names, Span(" = "), outcome]]
    elif len(plain([*numbers, outcome])) > _LINE:
        lines = [names, numbers, [outcome]]
    else:
        lines = [names, [*numbers, Span(" = "), outcome]]
    return Equation(subject.title, lines, sentences(*subject.notes, *totals))


def _printed(tree: Node, name: Callable[[str], Text]) -> Text:
    """A formula, with the spans that `name` gives for each of its names."""
    spans: list[Span] = []
    # Keys hold no NUL, so the odd pieces are the names.
    for index, piece in enumerate(to_text(tree, DISPLAY, lambda key: f"\0{key}\0").split("\0")):
        spans += name(piece) if index % 2 else [Span(piece)]
    return [span for span in spans if span.text]


def _operand(result: Result, key: str) -> Text:
    """With its unit, unless units are mere labels that take no part in the arithmetic."""
    if result.compiled.steps[key].unit and result.process.check_units:
        return [Span("("), value(result, key, _DIGITS, unit=True), Span(")")]
    return [value(result, key, _DIGITS, operand=True)]


def _with_table(result: Result, shape: Shape, subjects: Sequence[_Subject]) -> Iterator[Block]:
    """The equation with a placeholder for each part that differs, and a row for each subject."""
    steps, first = result.compiled.steps, subjects[0]

    def line(other: Callable[[str], Text]) -> Text:
        return _printed(shape.tree, lambda key: [Span(key, "italic")] if key in shape.columns else other(key))

    names, numbers = line(lambda key: [Span(steps[key].name)]), line(lambda key: _operand(result, key))
    notes = [subject.notes for subject in subjects]
    common = [note for note in notes[0] if all(note in own for own in notes)]
    before = ", before allocation" if first.role.endswith("before allocation") else ""
    several = count(len(subjects), first.noun)
    title = [Span(f"Each of {several}", "bold"), Span(f" in the table below{before}")]
    yield Equation(title, [names] if names == numbers else [names, numbers], sentences(*common))

    shared = repeated(subject.description for subject in subjects)
    outcomes = [Name(subject.step.key) for subject in subjects]
    columns = [_column(result, name, leaves) for name, leaves in shape.columns.items()]
    columns.append(_column(result, "Result", outcomes, named=False))
    rows = []
    for place, subject in enumerate(subjects):
        group, description = shared_and_own(subject.description, shared)
        about = sentences(description, *(note for note in notes[place] if note not in common))
        head = stacked([Span(subject.name.text)], words(about, "note"))
        rows.append((group, Row([head, *(cells[place] for _, cells in columns)])))
    headers = [Column(first.noun.capitalize()), *(column for column, _ in columns)]
    yield Table(f"Values for These {several.title()}", headers, under_titles(rows))


def _column(
    result: Result, title: str, leaves: Sequence[Node], *, named: bool = True
) -> tuple[Column, list[Text]]:
    """A column of names or numbers. The unit stands in its header if they all have the same."""
    steps = result.compiled.steps
    units = [
        steps[leaf.name].unit if isinstance(leaf, Name) else leaf.unit if isinstance(leaf, Quantity) else None
        for leaf in leaves
    ]
    differ = len(set(units)) > 1
    cells: list[Text] = []
    for leaf, unit in zip(leaves, units, strict=True):
        if isinstance(leaf, Name):
            number = value(result, leaf.name, _DIGITS, "" if named else "bold", unit=differ)
            cells.append(stacked([number], [Span(steps[leaf.name].name, "note")]) if named else [number])
        elif isinstance(leaf, Number):
            cells.append(in_full(leaf.value, unit if differ else None))
        else:
            cells.append(words(to_text(leaf, DISPLAY)))
    return Column(f"{title} ({units[0]})" if units[0] and not differ else title, numeric=True), cells
