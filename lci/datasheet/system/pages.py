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
from lci.formula import Node, Number, call, evaluate
from lci.model import REFERENCE
from lci.notices import summed_up
from lci.numerals import Readable, exact
from lci.phrases import count, listing, sentences

_CHART_ROWS, _PAGE_ROWS, _MOST_SERIES = 15, 40, 20


def result_page(cells: Cells, result: SystemResult, stages: Sequence[Mapping[str, Node]]) -> Page:
    page = cells.page("Results", result.title, [26, 20, 20, 52])
    reference, warnings = result.reference, messages(summed_up(result.notices))
    amount = ref(key_of(result.chains[0].top, REFERENCE))
    page.put(1, 1, Cell(0, "hidden"))  # for the charts
    page.put(3, 3, Cell("Functional unit", "wrap label"))
    page.put(3, 4, Cell(reference.amount, "computed", amount))
    page.put(3, 5, Cell(f"{reference.unit} of {reference.name}", "wrap", merged=2))
    variables = result.variables
    settings = [f"{variables[k].name} = {variables[k].step.show(v)}" for k, v in result.overrides.items()]
    for text in (
        result.scenario and f"Scenario: {result.scenario}.",
        settings and f"Built with {listing(settings, most=20)}.",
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
    parts = Splitter(result, result.solved.network.score_weights(score)).parts("stage")
    shown = Readable.of([impact.amount, *(part.amount for part in parts)], impact.unit, reference)
    style = "scientific" if shown.decimals is None else f"decimals{shown.decimals + 1}"
    name, total = score.name, shown.scale * impact.amount
    rows: list[RowContent] = []
    for number, part in enumerate(parts, 1):
        tree = call("*", Number(shown.scale), trees[part.name])
        formula = f'IF(COUNTIF({whole("checks")},"{REFUSED}")=0,{cells.formula(tree, "")},NA())'
        now = Cell(float(evaluate(tree, cells.values)), style, formula, f"stage {number} in {name}")
        rows.append([part.name, Cell(shown.scale * part.amount, style), now])
    formula = f"SUM({ref(f'stage 1 in {name}', f'stage {len(parts)} in {name}')})"
    now = Cell(total, f"{style} bold", formula, f"total of {name}")
    rows.append([Cell("Total", "bold"), Cell(total, now.style), now])
    columns = [Column("Stage"), *(Column(f"{when}, {shown.unit}", "number") for when in ("As built", "Now"))]
    note = sentences(f"{name}, {score.covers}", score.method, *score.choices)
    placed = page.table(score.title, note, columns, rows, is_list=False)
    # An input can change the reference amount, and the unit must then say so.
    heading, mass = page.cells[placed[0] - 1, 5], shown.unit.partition("/")[0]
    other = f"{_text(f'Now, {mass}/(')}&{amount}&{_text(f' {reference.unit})')}"
    heading.formula = f"IF({amount}={literal(reference.amount)},{_text(columns[2].heading)},{other})"
    page.drawings.append(partial(_chart, placed, shown))
    page.row = max(page.row, placed[0] + _CHART_ROWS)
    if impact is result.impacts[0]:
        heading.key, cell = "first heading", ref(f"total of {name}")
        digits = f"IF({cell}=0,0,ROUND({cell},2-INT(LOG10(ABS({cell})))))"
        formula = f'{_text(f"{name}: ")}&{digits}&MID({ref(heading.key)},LEN("Now, "),999)'
        cells.state = Cell(f"{name}: {exact(float(f'{total:.3g}')).upper()} {shown.unit}", "", formula)


def _text(text: str) -> str:
    return '"{}"'.format(fitted(text, 120).replace('"', '""'))


def _chart(rows: range, shown: Readable, book: Any, sheet: Any) -> None:
    """Stacked bars of the table in `rows`, with its total marked. Here rows and columns count from 0."""
    head, total = rows[0] - 2, rows[-1] - 1

    def series(row: int) -> dict[str, Any]:
        name, values = [sheet.name, row, 2], [sheet.name, row, 3, row, 4]
        return {"name": name, "values": values, "categories": [sheet.name, head, 3, head, 4]}

    chart, net = book.add_chart({"type": "column", "subtype": "stacked"}), book.add_chart({"type": "line"})
    stacked = range(head + 1, total) if len(rows) <= _MOST_SERIES else [total]
    for row in stacked:
        chart.add_series(series(row) | {"gap": 60})
    marker = {"type": "diamond", "size": 9, "fill": {"color": "black"}, "border": {"color": "white"}}
    net.add_series(series(total) | {"marker": marker, "line": {"none": True}})
    net.add_series({"values": [sheet.name, 0, 0, 0, 0], "line": {"none": True}})  # keeps 0 on the axis
    chart.combine(net)
    chart.set_legend({"delete_series": [len(stacked) + 1]})
    chart.set_x_axis({"label_position": "low"})
    chart.set_y_axis({"num_format": "General", "major_gridlines": {"visible": False}})
    chart.set_size({"width": 355, "height": 20 * _CHART_ROWS})
    sheet.insert_chart(head, 5, chart, {"x_offset": 10, "description": f"The stages, in {shown.unit}"})


def working_pages(cells: Cells) -> list[Page]:
    """Comes after all other formulas, whose conversion factors and parts it lists."""
    for factor in cells.factors:
        cells.fix(repr(factor), "", f"From {factor.source} to {factor.target}", factor.value, None)
    first, *_, last = cells.computed
    message = "a formula on Calculation has no value, as after a division by zero."
    cells.check(REFUSED, f"SUMPRODUCT(ISERROR({ref(first, last)})*1)>0", message)
    parts: list[RowContent] = [["", "Part of a long formula", cell, None] for _, cell in cells.parts]
    factors = cells.page("Factors", "Fixed factors, which no input changes", [30, 56, 14, 14])
    formulas = cells.page("Calculation", "From the inputs to the score of each product", [30, 56, 14, 14])
    columns = [Column("Process"), Column("Number"), Column("Value", "number"), Column("Units")]
    factors.rows(columns, cells.fixed.values(), is_list=False)
    formulas.rows(columns, [*cells.computed.values(), *parts], is_list=False)
    checks = cells.page("Checks", f"Checks: while any says {REFUSED}, the results show #N/A", [100, 14])
    columns = [Column("Fault That Is Looked For", range="faults"), Column("Status", "status", "checks")]
    checks.rows(columns, cells.checks, is_list=False)
    factors.repeated_rows = formulas.repeated_rows = checks.repeated_rows = (3, 3)
    return [factors, formulas, checks]


def add_state(cells: Cells, pages: Sequence[Page]) -> None:
    """Fill the second line of each page: the first failed check if there is one, and the first score."""
    refusal, doubt = (
        f'"{word}: "&INDEX({whole("faults")},MATCH("{word}",{whole("checks")},0))'
        for word in (REFUSED, CHECK)
    )
    state = pages[0].cells[2, FIRST_COLUMN]
    state.key, state.formula = "state", f'IFERROR({refusal},IFERROR({doubt}&" ","")&{cells.state.formula})'
    doubts = [f"{CHECK}: {message} " for message, cell in cells.checks if cell.value == CHECK]
    for page in pages:
        page.cells[2, FIRST_COLUMN].value = f"{''.join(doubts[:1])}{cells.state.value}"
