"""The Allocation sheet: the method, the products and their live shares."""

from __future__ import annotations

from collections.abc import Mapping

from lci.datasheet import columns, fields, layout
from lci.datasheet.columns import Column
from lci.datasheet.writer.grid import Cell, Page, RowContent, drop_down, ref
from lci.datasheet.writer.live import Live
from lci.formula import LCI, to_text

_BASES_NOTE = (
    "For each product, fill in the column of the method: a Price such as 0.2 USD/kg, a Mass or Energy per "
    "unit if the product is not given in that, or a share. Each may be a formula of parameters. "
    "Changes take effect when lci reads the workbook."
)
_METHODS = {
    "mass": "Each product's share is its part of the products' total mass.",
    "energy": "Each product's share is its part of the products' total energy.",
    "price": "Each product's share is its part of the products' total value.",
    "causal": "Each flow has shares of its own.",
    None: "No method is named, so the reference product carries everything.",
}


def allocation_page(live: Live) -> Page | None:
    shares = live.compiled.shares
    avoided = [exchange for exchange in live.compiled.exchanges if exchange.info.avoided]
    tables = {column: getattr(live.process.allocation, column.key or "") for column in columns.BASES.keyed}
    if not (shares.method or avoided or len(shares.products) > 1 or any(tables.values()) or live.is_source):
        return None
    page = Page(layout.ALLOCATION, [1, 2, 36, 34, 16, 16, 14, 14, 14])
    page.put(1, 2, Cell("Allocation", "title"))
    methods = drop_down(fields.METHOD.notation.options)
    page.put(2, 3, Cell(fields.METHOD.label, "wrap label"))
    page.put(2, 4, Cell(fields.METHOD.text(live.process), live.open_style("wrap bold"), validation=methods))
    page.line(4, _METHODS.get(shares.method, "The shares are given, and must sum to 1."), "note")
    page.put(4, 3, Cell(fields.ALLOCATION_NOTE.label, "wrap label"))
    page.put(4, 4, Cell(fields.ALLOCATION_NOTE.text(live.process), live.open_style("wrap"), merged=6))
    for title, exchanges in (("PRODUCTS", shares.products), ("AVOIDED FLOWS", avoided)):
        rows: list[RowContent] = [
            [
                Cell(e.info.with_folder, merged=2),
                None,
                Cell(live.values[e.key], "computed", ref(e.key)),
                e.info.unit,
            ]
            for e in exchanges
        ]
        note = "Each earns a credit for what it replaces, and takes no share." if exchanges is avoided else ""
        if rows:
            page.table(
                title,
                note,
                [Column("Flow"), Column(""), Column("Amount", "number"), columns.SHOWN_UNITS],
                rows,
                is_list=False,
            )
    flows = {key for exchange in live.compiled.exchanges for key in (exchange.key, exchange.allocated_key)}
    steps = (step for step in live.steps.values() if not (step.rule or step.is_for_totals))
    keys = [step.key for step in steps if " " in step.key and step.key not in flows]
    if keys:
        keys.sort(key=lambda key: not key.startswith(f"{shares.method} of "))
        note = "These follow the parameters. Another method takes effect when lci reads the workbook."
        page.declared(columns.SHARES, note, [_allocation_step(live, key) for key in keys], is_list=False)
    _bases(page, live, tables)
    return page


def _bases(page: Page, live: Live, tables: Mapping[Column, Mapping[str, str]]) -> None:
    """What the process file says under each method, whether that is in force or not."""
    names = list(dict.fromkeys(name for table in tables.values() for name in table))
    if not (names or live.is_source):
        names = [product.info.flow for product in live.compiled.shares.products]
    rows: list[RowContent] = [
        {columns.PRODUCT: name} | {column: Cell(table.get(name), "input") for column, table in tables.items()}
        for name in names
    ]
    page.declared(columns.BASES, _BASES_NOTE, rows, room=live.room(4))


def _allocation_step(live: Live, key: str) -> RowContent:
    step, cell = live.steps[key], live.computed(key)
    assert step.written is not None
    if key.startswith(("share ", "sum ")):
        cell.style = "share bold"
    return [step.label, to_text(step.written, LCI, lambda used: live.steps[used].name), cell, step.unit]
