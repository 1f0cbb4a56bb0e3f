"""Edits on the Allocation sheet."""

from __future__ import annotations

from lci.datasheet import columns, fields
from lci.datasheet.reader.amounts import Amounts
from lci.datasheet.reader.changed_cells import Comparison, is_changed
from lci.numerals import exact
from lci.phrases import fold
from lci.workbooks.spots import Spot


def read_allocation(comparison: Comparison, amounts: Amounts) -> None:
    _bases(comparison, amounts)
    _given_factors(comparison)
    comparison.field(fields.METHOD)
    comparison.field(fields.ALLOCATION_NOTE)


def _bases(comparison: Comparison, amounts: Amounts) -> None:
    """Prices, masses and shares, which have a row for each product and a column for each method."""
    if not (tables := comparison.tables(columns.BASES)):
        return
    old, new = (
        {
            ("allocation", column.key or "", entry[columns.PRODUCT].text): entry[column]
            for entry in table.entries
            for column in columns.BASES.keyed
            if entry[columns.PRODUCT].cell and entry[column].cell
        }
        for table in tables
    )
    for heading in tables[1].headings:
        comparison.edited_cells["allocation", fold(heading.text)] = heading.where
    for path, spot in new.items():
        comparison.edited_cells[path] = spot.where
        if spot.formula or is_changed(old.get(path, Spot()), spot):
            with comparison.editing(spot) as edit:
                edit.changes[path], edit.unfollowed = amounts.with_names(spot), spot
    comparison.delete(tables[1], [path for path in old if path not in new])


def _given_factors(comparison: Comparison) -> None:
    shares, steps = comparison.compiled.shares, comparison.compiled.steps
    tables = comparison.tables(columns.SHARES)
    if not (tables and shares.method and shares.method in shares.given):
        return
    old, new = ({entry.peek(columns.QUANTITY).text: entry for entry in table.entries} for table in tables)
    # Both have the factors in the order written.
    for name, product in zip(
        getattr(comparison.process.allocation, shares.method), shares.given[shares.method], strict=True
    ):
        label = steps[f"share of {product}"].label
        if len(old) < len(tables[0].entries) or label not in new:
            continue
        path, was, now = ("allocation", shares.method, name), old[label], new[label]
        comparison.cell(path, was[columns.SHARE_FORMULA], now[columns.SHARE_FORMULA], str)
        if comparison.has_formulas and now.peek(columns.VALUE).cell and not now.peek(columns.VALUE).formula:
            with comparison.editing(now[columns.VALUE]) as edit:
                edit.changes[path] = exact(now[columns.VALUE].number())
