"""The first sheet of a workbook to fill in: what to type where."""

from __future__ import annotations

from lci.datasheet import layout
from lci.datasheet.writer.grid import Cell, Page

_STEPS = (
    (
        "1. The product",
        f"At the top of {layout.SUMMARY}, type the reference flow that all else is given per, such as "
        "1 MJ of Heat.",
    ),
    (
        "2. Parameters",
        "Give each a name, a Value and its Units: efficiency, 80, %. For a computed one, "
        "write a Formula with names in place of the Value: reference / efficiency / heating_value. "
        "Type no conversion factors, as lci converts and checks the units. "
        "Low and High are a value's plausible range, and Min. and Max. what is allowed.",
    ),
    (
        "3. Flows",
        "Give each a Flow Name, its Units, and either a Value or a formula under Parameter: ef_nox * gas. "
        "A row that has both multiplies them, as in 2.3 lb/MMscf times gas. "
        "An emission names where it goes, as in Methane [air]. Any other flow needs a Type.",
    ),
    (
        "4. Tables",
        f"For a choice between cases, such as burners or states, fill in {layout.SWITCH_SHEET}. "
        f"For many flows with one formula, paste their factors into {layout.FLOW_SHEET}. "
        "Copy either sheet for another table.",
    ),
    (
        "5. Run it",
        "Save the workbook, and give it to lci:\n"
        "    lci calc {0}\n    lci build {0}\n    lci export {0} --to openlca -o package.zip\n"
        "lci names the cell of each mistake. The build gives a data sheet with live formulas, and a PDF.",
    ),
    (
        "6. Suppliers",
        f"To include what supplies your inputs, name a library on {layout.SYSTEM}, and add --upstream. "
        "That sheet also holds the choice among several makers, and the stages.",
    ),
    (
        "If you prefer Excel's formulas",
        "Type one under Value. It may use sheets that you add, whose cells become parameters. "
        "lci then gives the number that Excel shows, and tells you where the units disagree with it.",
    ),
    ("The other sheets", "They are optional. Type in the yellow cells, and insert rows where you need more."),
)


def guide_page(file: str) -> Page:
    page = Page(layout.GUIDE, [1, 2, 20, 92])
    page.put(1, 2, Cell("How to fill in this workbook", "title"))
    for row, (label, text) in enumerate(_STEPS, 3):
        page.put(row, 3, Cell(label, "ruled wrap label"))
        page.put(row, 4, Cell(text.format(f'"{file}"' if " " in file else file), "ruled wrap"))
    return page
