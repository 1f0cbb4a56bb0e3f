"""The sheets that formulas draw on: conversion factors, and the parts of long formulas."""

from __future__ import annotations

from lci.datasheet import columns, layout
from lci.datasheet.columns import Column
from lci.datasheet.writer.grid import Cell, Page, RowContent
from lci.datasheet.writer.live import Live
from lci.datasheet.writer.styles import number_style
from lci.formula import Factor
from lci.phrases import listing


def conversion_page(live: Live) -> Page:
    """Comes after every page with formulas, whose factors it lists."""
    page = Page(layout.CONVERSIONS, [1, 2, 26, 20, 20, 50])
    note = "Each is worked out from the definitions of the units, and the formulas refer to its cell."
    if not live.process.check_units:
        note = "Units are labels only (check_units: false): nothing is checked or converted."
    elif not live.factors:
        note = "The formulas need none."
    page.declared(columns.FACTORS, note, (_factor(*entry) for entry in live.factors.items()), is_list=False)
    if live.process.units or live.is_source:
        note = "Such as bale, defined as 480 lb." if live.is_source else ""
        page.declared(columns.OWN_UNITS, note, live.process.units.items(), room=live.room(3))
    return page


def _factor(factor: Factor, users: list[str]) -> RowContent:
    used = listing(dict.fromkeys(users), most=6)
    return [
        factor.source,
        factor.target,
        Cell(
            factor.value,
            "factor" if number_style(abs(factor.value)) == "scientific" else "",
            key=repr(factor),
        ),
        f"{used} (added, not multiplied)" if factor.is_offset else used,
    ]


def part_page(live: Live) -> Page | None:
    if not live.parts:
        return None
    page = Page(layout.PARTS, [1, 2, 60, 16], (3, 0))
    note = "Pieces of formulas that are too long for one cell, and totals over a table's rows."
    page.table(
        "PARTS OF LONG FORMULAS",
        note,
        [Column("Part Of"), Column("Value", "number")],
        live.parts,
        is_list=False,
    )
    return page
