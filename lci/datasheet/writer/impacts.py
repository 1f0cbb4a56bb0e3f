"""The Impacts sheet: the scores that were asked for, as live sums over the inventory."""

from __future__ import annotations

from lci.datasheet import columns, layout
from lci.datasheet.columns import Column
from lci.datasheet.writer.grid import FIRST_COLUMN, Cell, Page, RowContent, ref, whole
from lci.datasheet.writer.live import Live
from lci.engine.result import Impact
from lci.phrases import sentences


def impacts_page(live: Live) -> Page | None:
    impacts = live.result.impacts
    if not impacts:
        return None
    page = Page(layout.IMPACTS, [1, 2, 52, 14, 14, 14, 22])
    page.table(
        "IMPACT SCORES",
        f"Per reference flow, {impacts[0].score.covers}. They follow the flows on Data Summary.",
        [Column("Impact"), Column("Score", "number"), columns.SHOWN_UNITS, Column(""), Column("Name")],
        (
            [
                impact.score.title,
                Cell(impact.amount, "computed bold", f"SUM({whole(f'parts of score {number}')})"),
                Cell(impact.unit, merged=2),
                None,
                impact.name,
            ]
            for number, impact in enumerate(impacts)
        ),
        is_list=False,
    )
    for number, impact in enumerate(impacts):
        _contributions(page, live, impact, f"score {number}")
    return page


def _contributions(page: Page, live: Live, impact: Impact, key: str) -> None:
    flows, weights = live.result.flows, impact.score.weights
    rows: list[RowContent] = []
    for row in sorted(weights, key=lambda row: -abs(weights[row] * flows[row].amount)):
        flow, amount, factor = flows[row], f"amount {row} in {key}", f"factor {row} in {key}"
        rows.append(
            [
                flow.with_folder,
                Cell(flow.amount, "computed", ref(live.compiled.row_keys[row]), amount),
                flow.unit,
                Cell(weights[row], "computed", key=factor),
                Cell(flow.amount * weights[row], "computed", f"{ref(amount)}*{ref(factor)}"),
            ]
        )
    headings = [Column("Flow"), Column("Amount", "number"), columns.SHOWN_UNITS]
    headings += [Column("Factor per Unit", "number"), Column(impact.unit, "number", f"parts of {key}")]
    note = sentences(impact.score.method, *impact.score.choices)
    page.table(impact.name.upper(), note, headings, rows, is_list=False)
    for notice in impact.left_out:
        page.line(FIRST_COLUMN, notice.problem.message, "note")
