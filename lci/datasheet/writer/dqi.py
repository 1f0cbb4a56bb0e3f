"""The DQI sheet: data quality scores and distributions."""

from __future__ import annotations

from lci.datasheet import columns, layout
from lci.datasheet.columns import Column
from lci.datasheet.notations import SPREAD
from lci.datasheet.writer.grid import Cell, Page, ref
from lci.datasheet.writer.live import Live
from lci.model.pedigree import Legend, scores_text


def dqi_page(live: Live) -> Page:
    metadata = live.process.metadata
    scored = [exchange for exchange in live.compiled.exchanges if exchange.flow.dqi]
    size = max((len(exchange.flow.dqi) for exchange in scored), default=0)
    legends = [Legend(metadata.flow_dqi_system)] if scored else []
    known = [name for legend in legends for name in legend.criteria]
    names = [known[n] if n < len(known) else f"Score {n + 1}" for n in range(size)]
    page = Page(layout.DQI, [1, 2, 36, *[15] * max(size + 1, 5)], (3 * (len(scored) > 20), 0))
    note = f"{legends[0].text} Edit them on Data Summary." if scored else "No flow has scores."
    if metadata.dqi:
        legends.append(Legend(metadata.dqi_system, of_flows=False))
        note += f" The process as a whole was scored {scores_text(metadata.dqi)}. {legends[-1].text}"
    page.table(
        "DATA QUALITY INDICATORS",
        note,
        [Column("Flow"), Column("Side"), *(Column(name, "centre") for name in names)],
        ([e.info.with_folder, e.info.direction, *_score_cells(e.key, e.flow.dqi, size)] for e in scored),
        is_list=False,
    )
    if criteria := {name: texts for legend in legends for name, texts in legend.criteria.items()}:
        headings = [Column("Indicator"), *(Column(f"Score {score}") for score in range(1, 6))]
        page.table("LEGEND", "", headings, ([n, *texts] for n, texts in criteria.items()), is_list=False)
    spreads = [(name, "parameter", p.unit, p.uncertainty) for name, p in live.process.parameters.items()]
    spreads += [
        (e.info.with_folder, e.info.direction, e.info.unit, e.flow.uncertainty)
        for e in live.compiled.exchanges
    ]
    rows = [
        [name, side, unit, Cell(SPREAD.show(spread), merged=3), None, None]
        for name, side, unit, spread in spreads
        if spread
    ]
    note = "lci simulate draws from these." if rows else "No distribution is declared."
    if live.is_source:
        note = (
            "Name a parameter or flow, and write one of uniform(min, max), triangular(min, mode, max), "
            "normal(mean, sd) and lognormal(geomean, gsd) with numbers in its unit."
        )
    page.declared(columns.UNCERTAINTY, note, rows, room=live.room(8))
    return page


def _score_cells(key: str, dqi: tuple[int | None, ...], size: int) -> list[Cell | None]:
    spaced = f'SUBSTITUTE({ref(f"scores of {key}")},",",REPT(" ",50))'
    cells = [
        Cell(text, formula=f"TRIM(MID({spaced},{50 * index + 1},50))") if len(dqi) < 12 else Cell(text)
        for index, text in enumerate(scores_text(dqi).split(","))
    ]
    return [*cells, *[None] * (size - len(cells))]
