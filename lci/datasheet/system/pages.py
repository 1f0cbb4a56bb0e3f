"""The Results sheet with its charts, and the sheets that show the working."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from lci.analysis.splits import Splitter
from lci.datasheet.columns import Column
from lci.datasheet.system.cells import Cells, key_of
from lci.datasheet.writer.grid import FIRST_COLUMN, Cell, Page, RowContent, ref, whole
from lci.datasheet.writer.live import CHECK, REFUSED, literal
from lci.datasheet.writer.xlsx import fitted
from lci.documents.amount_warnings import messages
from lci.engine import Impact, SystemResult
from lci.formula import Node, evaluate
from lci.model import REFERENCE
from lci.notices import summed_up
from lci.numerals import Readable, exact
from lci.phrases import count, listing, sentences

_CHART_ROWS, _PAGE_ROWS, _MOST_SERIES = 15, 40, 20


def result_page(cells: Cells, result: SystemResult, stages: Sequence[Mapping[str, Node]]) -> Page:
    page = cells.page("Results", result.title, [28, 14, 14, 56])
    reference, warnings = result.reference, messages(summed_up(result.notices))
    amount = ref(key_of(result.chains[0].top, REFERENCE))
    page.put(3, 3, Cell("Functional unit", "wrap label"))
    page.put(3, 4, Cell(reference.amount, "computed", amount))
    page.put(3, 5, Cell(f"{reference.unit} of {reference.name}", "wrap", merged=2))
    variables = result.variables
    settings = [f"{variables[k].name} = {variables[k].step.show(v)}" for k, v in result.overrides.items()]
    for text in (
        result.scenario and f"Scenario: {result.scenario}.",
        settings and f"Built with {listing(settings, most=20)}.",
        result.cut_off and f"Cut off, as nothing supplies them: {listing(f.name for f in result.cut_off)}.",
        warnings and f"Read the {count(len(warnings), 'warning')} about amounts, below the scores.",
        "Change the yellow cells on Inputs, and these results follow. The background stays as it was built.",
    ):
        if text:
            page.line(FIRST_COLUMN, str(text), "note")
    for impact, trees in zip(result.impacts, stages, strict=True):
        if page.row - max(page.breaks, default=0) > _PAGE_ROWS:
            page.breaks.append(page.row)
        _add_score(page, cells, result, impact, trees, amount)
    if warnings:
        page.section("WARNINGS ABOUT AMOUNTS, AS BUILT")
    for warning in warnings:
        page.line(FIRST_COLUMN, warning, "")
    return page


def _add_score(
    page: Page, cells: Cells, result: SystemResult, impact: Impact, trees: Mapping[str, Node], amount: str
) -> None:
    score, reference = impact.score, result.reference
    parts = Splitter(result, result.solved.network.weights(score.weights, score.nested)).parts("stage")
    shown = Readable.of([impact.amount, *(part.amount for part in parts)], impact.unit, reference)
    style = "scientific" if shown.decimals is None else f"decimals{shown.decimals + 1}"
    rows: list[RowContent] = []
    for part in parts:
        tree = trees[part.name]
        formula = f"{literal(shown.scale)}*({cells.formula(tree, '')})"
        formula = f'IF(COUNTIF({whole("checks")},"{REFUSED}")=0,{formula},NA())'
        now = Cell(
            shown.scale * float(evaluate(tree, cells.values)), style, formula, f"{score.name}: {part.name}"
        )
        rows.append([part.name, Cell(shown.scale * part.amount, style), now])
    formula, total = (
        f"SUM({ref(*(f'{score.name}: {parts[end].name}' for end in (0, -1)))})",
        shown.scale * impact.amount,
    )
    rows.append(
        [
            Cell("Total", "bold"),
            Cell(total, f"{style} bold"),
            Cell(total, f"{style} bold", formula, score.name),
        ]
    )
    columns = [
        Column("Stage"),
        Column(f"As built, {shown.unit}", "number"),
        Column(f"Now, {shown.unit}", "number"),
    ]
    note = sentences(f"{score.name}, {score.covers}", score.method, *score.choices)
    placed = page.table(score.title, note, columns, rows, is_list=False)
    # A parameter can change the reference amount, and the unit must then say so.
    heading, mass = page.cells[placed[0] - 1, 5], shown.unit.partition("/")[0]
    other = f"{_text(f'Now, {mass}/(')}&{amount}&{_text(f' {reference.unit})')}"
    heading.formula = f"IF({amount}={literal(reference.amount)},{_text(columns[2].heading)},{other})"
    page.drawings.append(partial(_chart, placed, shown))
    page.row = max(page.row, placed[0] + _CHART_ROWS)
    if impact is result.impacts[0]:
        heading.key, digits = "unit of the total", f"{ref(score.name)}"
        formula = f"{_text(f'{score.name}: ')}&IF({digits}=0,0,ROUND({digits},3-INT(LOG10(ABS({digits})))))"
        formula += f"&MID({ref(heading.key)},5,999)"
        cells.state = Cell(f"{score.name}: {exact(float(f'{total:.4g}')).upper()} {shown.unit}", "", formula)


def _text(text: str) -> str:
    return '"{}"'.format(fitted(text, 120).replace('"', '""'))


def _chart(rows: range, shown: Readable, book: Any, sheet: Any) -> None:
    """Stacked bars of the table in `rows`, with its total marked. Here rows and columns count from 0."""
    head, total = rows[0] - 2, rows[-1] - 1

    def series(row: int) -> dict[str, Any]:
        name, values = [sheet.name, row, 2], [sheet.name, row, 3, row, 4]
        return {"name": name, "values": values, "categories": [sheet.name, head, 3, head, 4]}

    chart, net = book.add_chart({"type": "column", "subtype": "stacked"}), book.add_chart({"type": "line"})
    for row in range(head + 1, total) if len(rows) <= _MOST_SERIES else [total]:
        chart.add_series(series(row) | {"gap": 60})
    marker = {"type": "diamond", "size": 9, "fill": {"color": "black"}, "border": {"color": "white"}}
    net.add_series(series(total) | {"marker": marker, "line": {"none": True}})
    chart.combine(net)
    chart.set_x_axis({"label_position": "low"})
    chart.set_y_axis(
        {"num_format": "General", "major_gridlines": {"visible": True, "line": {"color": "#E0E0E0"}}}
    )
    chart.set_size({"width": 385, "height": 20 * _CHART_ROWS})
    sheet.insert_chart(head, 5, chart, {"x_offset": 10, "description": f"The stages, in {shown.unit}"})


def working_pages(cells: Cells) -> list[Page]:
    """Comes after all other formulas, whose conversion factors and parts it lists."""
    for factor in cells.factors:
        cells.fix(repr(factor), "", f"From {factor.source} to {factor.target}", factor.value, None)
    parts: list[RowContent] = [["", "Part of a long formula", cell, None] for _, cell in cells.parts]
    columns = [Column("Process"), Column("Number"), Column("Value", "number"), Column("Units")]
    pages = []
    for name, note, rows in (
        (
            "Factors",
            "Values, as built. The background is followed up to the next foreground process.",
            [*cells.fixed.values()],
        ),
        (
            "Calculation",
            "Formulas, from the inputs to the score of each product.",
            [*cells.computed.values(), *parts],
        ),
    ):
        pages.append(page := cells.page(name, name, [30, 52, 14, 14]))
        page.line(FIRST_COLUMN, note, "note")
        page.repeated_rows = (page.row, page.row)
        page.rows(columns, rows, is_list=False)
    page = cells.page("Checks", "Checks", [96, 14])
    page.line(FIRST_COLUMN, f"While any says {REFUSED}, the results show #N/A.", "note")
    page.rows(
        [Column("Fault", range="faults"), Column("Status", "status", "checks")], cells.checks, is_list=False
    )
    return [*pages, page]


def add_state(cells: Cells, pages: Sequence[Page]) -> None:
    """Fill the second line of each page: the first failed check if there is one, and the first score."""

    def first(word: str) -> str:
        return f'"{word}: "&INDEX({whole("faults")},MATCH("{word}",{whole("checks")},0))'

    undefined = f'"{REFUSED}: a formula on Calculation has no value, as after a division by zero."'
    formula = (
        f'IFERROR({first(REFUSED)},IFERROR(IFERROR({first(CHECK)}&" ","")&{cells.state.formula},{undefined}))'
    )
    doubts = [f"{CHECK}: {message} " for message, cell in cells.checks if cell.value == CHECK]
    for page in pages:
        page.cells[2, FIRST_COLUMN].value = f"{''.join(doubts[:1])}{cells.state.value}"
    pages[0].cells[2, FIRST_COLUMN].formula, pages[0].cells[2, FIRST_COLUMN].key = formula, "state"
