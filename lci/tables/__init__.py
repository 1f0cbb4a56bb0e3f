"""The one reader of tables, for CSV, TSV and Excel files as people save them.

`reader` takes a file's filled cells from `delimited` (text) or `excel` (a `Workbook`) and finds the `header`.
The resulting `Grid` settles the decimal mark (`decimals`) and rows of totals (`total_rows`), and gives a
`Table` of `Cell`s, each of which knows its place for messages. `column_roles` says what a header can mean,
and `excel_formula` reads a cell's formula, whose references are `ranges`.
"""

from lci.tables.cells import Cell, safe_text
from lci.tables.excel import is_workbook, open_workbook
from lci.tables.ranges import Area, Cells, Place
from lci.tables.reader import parse_table, read_table
from lci.tables.table import Column, Table
from lci.tables.workbook import Sheet, SheetCell, Workbook

__all__ = [
    "Area",
    "Cell",
    "Cells",
    "Column",
    "Place",
    "Sheet",
    "SheetCell",
    "Table",
    "Workbook",
    "is_workbook",
    "open_workbook",
    "parse_table",
    "read_table",
    "safe_text",
]
