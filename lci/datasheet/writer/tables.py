"""A sheet for each switch table and each flow table. The formulas on Data Summary look up its numbers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lci.datasheet import fields, layout
from lci.datasheet.columns import Column
from lci.datasheet.writer.grid import FIRST_COLUMN, Cell, Page, drop_down, ref, whole
from lci.datasheet.writer.live import Live, row_value_key
from lci.datasheet.writer.scenarios import scenario_cell
from lci.engine.steps import IS_SET
from lci.formula import Name, Node, Number, TableValue, call, rewrite, walk
from lci.model import Direction
from lci.model.flow_tables import FlowTable, flow_tables
from lci.model.switch_tables import switch_rows

_SWITCH_NOTE = (
    f"Choose the row on {layout.SUMMARY}, under Choice. Change numbers and insert rows as you like. "
    "A new column becomes a parameter when lci reads the workbook."
)
_TOTALS_NOTE = "Once a row is added or deleted, totals over the rows show an error until lci reads it."
_HOW_SWITCH = (
    "The dark row takes the headings: first the switch's name, such as burner, then each column's name for "
    "formulas with its unit, such as ef_nox [lb/MMscf]. Below, give a row to each choice. The first is in "
    f"force, unless {layout.SUMMARY} has a parameter of the switch's name with another as its Value."
)
_FLOW_NOTE = (
    f"Each row is a flow on {layout.SUMMARY}, which follows its numbers. Other changes, and new rows, take "
    "effect when lci reads the workbook."
)
_HOW_FLOWS = (
    "Type or paste a row for each flow, such as Benzene, air, 0.0021, lb/MMscf. The Formula gives each one's "
    "amount from the headings and the parameters, such as factor * gas. Units are those of that amount."
)
_EMPTY_FLOW_HEADINGS = ("Flow", "Compartment", "Factor", "Unit")


def table_pages(live: Live) -> list[Page]:
    switches = [_switch_page(live, name) for name in live.switch_tables]
    flows = [_flow_page(live, side, table) for side, table in _flow_tables(live)]
    if live.is_source:
        switches, flows = switches or [_empty_switch_page()], flows or [_empty_flow_page()]
    for pages in (switches, flows):
        for number, page in enumerate(pages[1:], 2):
            page.name = f"{page.name} {number}"
    return [*switches, *flows]


def _flow_tables(live: Live) -> Iterator[tuple[Direction, FlowTable]]:
    yield from (("input", table) for table in flow_tables(live.process.inputs))
    yield from (("output", table) for table in flow_tables(live.process.outputs))


def _page(name: str, title: str, note: str, columns: int) -> Page:
    page = Page(name, [1, 2, 38, *[19] * max(columns - 1, 4)], pages_wide=(columns - 2) // 8 + 1 or 1)
    page.section(title)
    page.line(FIRST_COLUMN, note, "note")
    page.cells[2, FIRST_COLUMN].merged = 5  # however wide the table is
    return page


def _list(page: Page, headings: Sequence[Column], rows: Sequence[Sequence[Cell]], room: int = 0) -> None:
    page.frozen, page.repeated_rows = (page.row, 0), (page.row, page.row)
    page.rows(headings, rows, room=room)


def _switch_page(live: Live, switch: str) -> Page:
    header, *body = switch_rows(live.process.parameters, switch) or ()
    names = [switch, *live.switch_tables[switch]]
    has_totals = any(step.over == switch for step in live.steps.values())
    note = f"{_SWITCH_NOTE} {_TOTALS_NOTE}" if has_totals else _SWITCH_NOTE
    page = _page(layout.SWITCH_SHEET, layout.SWITCH_TABLE, note, len(header))
    headings = [Column(switch, "wrap literal", f"column {switch}")]
    headings += [
        Column(text, "number", f"column {name}") for name, text in zip(names[1:], header[1:], strict=False)
    ]
    headings += [Column(text, "wrap literal") for text in header[len(names) :]]
    rows = [
        [
            Cell(row[0], key=f"choice {number} of {switch}"),
            *(
                Cell(float(text), "input", key=_cell_key(name, number))
                for name, text in zip(names[1:], row[1:], strict=False)
            ),
            *map(Cell, row[len(names) :]),
        ]
        for number, row in enumerate(body, 1)
    ]
    _list(page, headings, rows)
    return page


def add_totals(live: Live) -> None:
    """Give each total over a table's rows a cell among the parts, and so each column's flag."""

    def as_cell(node: Node) -> Node:
        """A value typed over a column's belongs to the chosen row."""
        if not isinstance(node, TableValue):
            return node
        key, lookup = _cell_key(node.column, node.row), live.steps[node.column].lookup
        assert lookup is not None
        live.values[key] = node.value
        return call("if", call("=", Name(lookup.switch), Number(node.row)), Name(node.column), Name(key))

    for step in (step for step in live.steps.values() if step.is_for_totals):
        if step.over and step.tree:
            table, rows = whole(f"column {step.over}"), len(live.steps[step.over].choices)
            columns = {node.column for node in walk(step.tree) if isinstance(node, TableValue)}
            tests = [f"ROWS({table})={rows + 2}"]
            tests += [f"COUNT({whole(f'column {name}')})={rows}" for name in sorted(columns)]
            formula = (
                f"IF(AND({','.join(tests)}),{live.formula(rewrite(step.tree, as_cell), step.label)},NA())"
            )
            label = f"{step.label}: a total over the rows of {step.over}"
        else:
            column = step.key.removesuffix(IS_SET)
            formula = f'IF({scenario_cell(column)}="",0,IF({ref("scenario number")}=1,0,1))'
            if column not in live.driven or live.is_set(column):
                formula = ""
            label = f"1 while {column} has one value in every row"
        live.parts.append((label, Cell(live.values[step.key], "computed", formula or None, step.key)))


def _cell_key(column: str, row: int) -> str:
    return f"{column} in row {row}"


def _empty_switch_page() -> Page:
    page = _page(layout.SWITCH_SHEET, layout.SWITCH_TABLE, _HOW_SWITCH, 5)
    _list(page, [Column("", "wrap literal input"), *[Column("", "number input")] * 4], [], room=12)
    for column in range(FIRST_COLUMN, len(page.widths) + 1):
        page.cells[page.frozen[0], column].style += " adjustable"
    return page


def _settings(page: Page, values: Sequence[str | None]) -> None:
    """What the rows of a flow table have in common."""
    for field, value in zip(fields.OF_A_FLOW_TABLE, values, strict=True):
        rule = drop_down(field.notation.options) if field.notation.options else None
        row = page.row
        page.put(row, FIRST_COLUMN, Cell(field.label, "wrap label"))
        page.put(row, FIRST_COLUMN + 1, Cell(value, "wrap literal input", validation=rule, merged=3))
    page.row += 1


def _flow_page(live: Live, side: Direction, table: FlowTable) -> Page:
    header, *body = table.rows()
    page = _page(layout.FLOW_SHEET, layout.FLOW_TABLE, _FLOW_NOTE, len(header))
    first, last = table.flows[0], len(table.columns) + 1
    _settings(page, (side, table.formula, first.unit, None if "kind" in table.row_keys else first.kind))
    headings = [Column(text, "number" if 0 < n < last else "wrap literal") for n, text in enumerate(header)]
    rows = []
    for place, row in enumerate(body, table.start + 1):
        keys = (row_value_key(f"{side} {place}", column) for column in table.columns)
        numbers = (Cell(float(text), "input", key=key) for text, key in zip(row[1:last], keys, strict=True))
        rows.append([Cell(row[0]), *numbers, *map(Cell, row[last:])])
    _list(page, headings, rows, live.room(10))
    return page


def _empty_flow_page() -> Page:
    page = _page(layout.FLOW_SHEET, layout.FLOW_TABLE, _HOW_FLOWS, 4)
    _settings(page, ("output", None, "kg", None))
    headings = [
        Column(text, "number" if text == "Factor" else "wrap literal") for text in _EMPTY_FLOW_HEADINGS
    ]
    _list(page, headings, [], room=70)
    return page
