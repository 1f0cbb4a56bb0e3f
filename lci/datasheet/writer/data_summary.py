"""The Data Summary sheet: metadata, parameters and flows, in the cells where NETL has them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import get_args

from lci.datasheet import columns, fields, layout
from lci.datasheet.columns import Column
from lci.datasheet.writer.flows import flow_row
from lci.datasheet.writer.grid import FIRST_COLUMN, Cell, Page, RowContent, drop_down, ref
from lci.datasheet.writer.inputs import validation
from lci.datasheet.writer.live import CHECK, REFUSED, Live, count_of, literal
from lci.datasheet.writer.parameters import parameter_rows
from lci.datasheet.writer.prose import STALE, shown_summary, shown_text
from lci.engine import without_margins
from lci.formula import Factor, walk
from lci.model import REFERENCE, Direction
from lci.model.pedigree import Legend
from lci.phrases import count
from lci.tables.cells import address

_VALUE, _IN_FORCE = FIRST_COLUMN + 2, FIRST_COLUMN + 4
_ROWS_IN_VIEW = 30
_ROOM = {"input": 8, "output": 70}
_TEXTS = {  # the least and the greatest width of a column of text, and the columns whose texts stand in it
    columns.NAME: (16, 25, [columns.NAME]),
    columns.FORMULA: (19, 30, [columns.FORMULA, columns.FLOW]),
    columns.LOW: (11, 22, [columns.PROVIDER]),
    columns.REFERENCES: (11, 14, [columns.REFERENCES]),
    columns.COMMENTS: (19, 28, [columns.COMMENTS]),
}
_SELDOM_USED = (columns.LOW, columns.HIGH, columns.PROVIDER, columns.BELOW_HIGH)
_UNCHECKED = " Units are labels only (check_units: false): nothing is checked or converted."
_IN_FORCE_NOTE = (
    "Type in the yellow cells. Where In Force is filled, the flows use that: the selected scenario's "
    "value, unless you have typed another."
)
_HOW_PARAMETERS = (
    "A name, a Value and its Units, such as heating_value, 1020, Btu/scf. Or a name, a Formula and the "
    "Units you want, such as gas, reference / efficiency / heating_value, scf. Type no conversion factors. "
    "Low and High, a Value's plausible range, are optional."
)
_HOW_FLOWS = {
    "input": "A Flow Name, its Units and Type, and either a Value or a formula under Parameter, such as "
    "gas. Where a row has both, the Value is a factor that multiplies the formula. Provider is optional: "
    "the process that supplies it.",
    "output": "An emission names where it goes, as in Methane [air], and needs no Type. A factor may stand "
    "under Value with its own Units, such as 2.3 lb/MMscf, and what it multiplies under Parameter.",
}


def summary_page(live: Live) -> Page:
    exchanges = live.compiled.exchanges
    parameters = parameter_rows(live)
    flows = {
        side: [flow_row(live, e) for e in exchanges if e.info.direction == side] for side in layout.FLOWS
    }
    rows = [*parameters, *flows["input"], *flows["output"]]
    used = {column for row in rows if isinstance(row, Mapping) for column in row if row[column] is not None}
    headings = _headings(live, columns.PARAMETERS, used)
    page = Page(
        layout.SUMMARY,
        [1, 2, *(_width(live, column, rows) for column in headings)],
        (2, 0),
        repeated_rows=(2, 2),
    )
    page.unprinted_columns = len(headings) - headings.index(columns.COMMENTS) - 1
    _head(page, live)
    _meta_data(page, live)
    _parameters(page, live, headings, parameters)
    for side in get_args(Direction):
        own = _headings(live, columns.FLOWS[side], used)
        page.table(layout.FLOWS[side], _flow_note(live, side), own, flows[side], room=live.room(_ROOM[side]))
    if len(rows) > _ROWS_IN_VIEW:
        _lasting_headings(page)
    return page


def _width(live: Live, column: Column, rows: list[RowContent]) -> float:
    """Text gets room for its longest word and wraps, as the width of the page sets the size of its print."""
    if column not in _TEXTS:
        return column.width
    least, most, kinds = _TEXTS[column]
    cells = (row.get(kind) for row in rows if isinstance(row, Mapping) for kind in kinds)
    texts = (str(cell.value if isinstance(cell, Cell) else cell) for cell in cells if cell)
    longest = max((len(word) for text in texts for word in text.split()), default=0)
    return most if live.is_source else min(max(least, longest + 3), most)


def _headings(live: Live, section: columns.Section, used: set[Column]) -> list[Column]:
    """A table's columns. Those that this process has no use for are left out, or follow the printed ones."""
    absent = [] if live.compiled.shares.method else [columns.ALLOCATED, columns.ABOVE_TYPE]
    if columns.WRITTEN not in used:
        absent.append(columns.WRITTEN)
    shown_columns = [column for column in section.columns if column not in absent]
    if not live.is_source and used.isdisjoint(_SELDOM_USED):
        shown_columns.sort(key=_SELDOM_USED.__contains__)
    if not live.switch_tables and columns.CHOICE in shown_columns:
        shown_columns[shown_columns.index(columns.CHOICE)] = replace(
            columns.CHOICE, heading="", width=7, typed=False
        )
    return shown_columns


def _lasting_headings(page: Page) -> None:
    """The tables stand one below the other, so one row that stays in view names the columns of both kinds.

    It is not printed. On paper, the flows' own headings repeat.
    """
    parameters, flows, _ = (
        r for (r, c), cell in page.cells.items() if c == _VALUE and "heading" in cell.style
    )
    page.put(3, 2, page.cells.pop((1, 2)))  # the title
    for column in range(FIRST_COLUMN, len(page.widths) + 1):
        cells = [page.cells[row, column] for row in (parameters, flows) if (row, column) in page.cells]
        texts = dict.fromkeys(str(cell.value) for cell in cells if cell.value)
        page.put(1, column, Cell(" /\n".join(texts), f"{cells[-1].style} end"))
    page.printed_from, page.repeated_rows = 2, (flows, flows)


def _head(page: Page, live: Live) -> None:
    process, reference = live.process, live.process.reference
    page.put(1, 2, Cell("Process Documentation: Data Summary", "title"))
    page.put(2, 2, _banner(live, page.edge - 1))
    page.mark_status(2, 2)
    for row, label in ((4, fields.PROCESS_NAME.label), (5, "Reference Flow"), (6, fields.BRIEF.label)):
        page.put(row, 2, Cell(f"{label}:", "wrap label", merged=2))
    page.put(4, 4, Cell(process.name, live.open_style("wrap bold"), merged=9))
    amount = Cell(live.values[REFERENCE], "number", key="reference amount")
    if reference.formula:
        amount.formula = ref(REFERENCE)
    else:
        amount.style, amount.validation = "number input", validation(live.steps[REFERENCE])
    page.put(5, 4, amount)
    page.put(5, 5, Cell(reference.unit, live.open_style("wrap"), key="reference unit"))
    page.put(5, 6, Cell("of", "centre"))
    page.put(5, 7, Cell(reference.flow, live.open_style("wrap bold"), key="reference name", merged=4))
    page.put(5, 11, Cell(fields.PROCESS_DQI.label, "label number"))
    page.put(5, 12, Cell(fields.PROCESS_DQI.text(process), "wrap literal"))
    text, status = shown_summary(live)
    page.put(6, 4, Cell(text, live.open_style("wrap"), merged=page.edge - 3))
    if status:
        page.put(7, 4, status)
        page.mark_status(7, 4)
    page.row = 7
    page.section(layout.META_DATA)


def _banner(live: Live, width: int) -> Cell:
    """Always in view: whether the numbers hold, and for which values."""
    if live.is_blank:
        return Cell(f"Type in the yellow cells. The sheet {layout.GUIDE} says how.", "bold", merged=width)
    doubts = len(live.warnings) + len(live.process.open_points)
    doubted = f" {count(doubts, 'doubt')} about the amounts: see {layout.CHECKS}." if doubts else ""
    changed = f"{count_of('Typed', 'status')}+{count_of('Changed', 'status')}"
    text = (
        f"IF({ref('all valid')}=1,{''.join(_warnings(live))}"
        f'IF({changed}>0,"Changed: "&({changed})&" typed over. ","")'
        f'&"Scenario in force: "&{ref("selector")}&".{doubted}"'
        f'&IF({count_of(STALE, "quotes")}>0," Some text quotes earlier values: see {layout.CHECKS}.",""),'
        f'"{REFUSED}: no inventory for these values. See Status below, and {layout.CHECKS}.")'
    )
    typed = len(live.typed())
    start = f"Changed: {typed} typed over. " if typed else ""
    return Cell(f"{start}Scenario in force: {live.selected}.{doubted}", "bold", text, merged=width)


def _warnings(live: Live) -> Iterator[str]:
    """Starts for the banner's formula, about edits that leave wrong numbers."""
    if any(layout.is_percent(p.unit) and not p.formula for p in live.process.parameters.values()):
        text = f"{CHECK} Status: 15% counts as 0.15 %. Format the cell as General, and type 15. "
        yield f'IF({count_of(CHECK, "status")}>0,"{text}","")&'
    text = f"{CHECK} the reference flow: no flow follows its new unit in this workbook. "
    yield f'IF({ref("reference unit")}<>{ref(f"unit of {REFERENCE}")},"{text}","")&'
    following = {REFERENCE, *(step.key for step in live.compiled.downstream_of([REFERENCE]))}
    fixed = [exchange for exchange in live.compiled.exchanges if exchange.key not in following]
    if fixed and not live.process.reference.formula:
        text = f"{CHECK} the flows: {count(len(fixed), 'flow')} cannot follow the new reference amount. "
        built = literal(live.values[REFERENCE])
        yield f'IF(ABS({ref(REFERENCE)}/{built}-1)>1E-12,"{text}","")&'


def _meta_data(page: Page, live: Live) -> None:
    method = live.compiled.shares.method
    ticked = [field for field in fields.RELEASES if field.value(live.process) or live.is_source]
    for row, field in enumerate([*fields.META_DATA, *ticked], 10):
        if field is fields.ALLOCATION_APPLIED:
            text: str | None = f"Yes ({method})" if method else "No"
        else:
            text = shown_text(live, field.key, field.text(live.process))
        page.put(row, 2, Cell(field.label, "wrap label", merged=2))
        style = live.open_style("wrap literal") if field.key else "wrap literal"
        rule = drop_down(field.notation.options) if field.notation.options else None
        page.put(row, 4, Cell(text, style, validation=rule, merged=4))
    if (metadata := live.process.metadata).dqi:
        page.line(FIRST_COLUMN, Legend(metadata.dqi_system, of_flows=False).text, "note")


def _parameters(page: Page, live: Live, headings: list[Column], rows: list[RowContent]) -> None:
    note = _HOW_PARAMETERS if live.is_source else _IN_FORCE_NOTE
    note += _factor_note(live, live.process.parameters)
    if not live.process.check_units:
        note += _UNCHECKED
    written = page.table(layout.PARAMETERS, note, headings, rows, room=live.room(20))
    value, in_force = address(written[0], _VALUE), address(written[0], _IN_FORCE)
    refused = f'AND({address(written[0], _VALUE - 1)}<>"",LEFT($B$2,{len(REFUSED)})="{REFUSED}")'
    void = f"AND(ISNUMBER({in_force}),ISNUMBER({value}),{in_force}<>{value})"
    page.highlights += [
        (written[0], _VALUE, written[-1], *rule) for rule in ((refused, "refused"), (void, "void"))
    ]


def _factor_note(live: Live, keys: Iterable[str]) -> str:
    """What the numbers are that the formulas of these steps show, and that nobody typed."""
    trees = (without_margins(tree) for key in keys if (tree := live.steps[key].tree))
    factor = next((node for tree in trees for node in walk(tree) if isinstance(node, Factor)), None)
    if factor is None:
        return ""
    steps = f" ({'; '.join(factor.steps)})" if factor.steps else ""
    return (
        f" A number in a formula may convert units, as {factor.value:.{layout.FACTOR_DIGITS}g} does{steps}. "
        f"The sheet {layout.CONVERSIONS} lists each such factor."
    )


def _flow_note(live: Live, direction: Direction) -> str:
    if live.is_source:
        return _HOW_FLOWS[direction]
    shares = live.compiled.shares
    note = "Total is Value times Parameter Value, per reference flow (RF). Tracked flows are bold."
    note += _factor_note(live, (e.key for e in live.compiled.exchanges if e.info.direction == direction))
    if shares.method:
        note += f" Allocated is the reference product's part, by {shares.method}: see {layout.ALLOCATION}."
    elif len(shares.products) > 1:
        others = count(len(shares.products) - 1, "co-product")
        note += f" The reference product carries everything, and nothing goes to the {others}."
    if any(e.info.avoided and e.info.direction == direction for e in live.compiled.exchanges):
        note += " An avoided flow earns a credit for what it replaces, once the process is linked."
    if any(e.flow.dqi and e.info.direction == direction for e in live.compiled.exchanges):
        note += f" {Legend(live.process.metadata.flow_dqi_system).text}"
    return note
