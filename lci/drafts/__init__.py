"""From any source to a process: a package, a workbook or a table.

A reader gives each process as a `draft`. `repairs.process_of` makes a valid process of it, and reports what
had to change. It uses `parameters` for foreign names and formulas, and `allocation` for the factors.

A source that came from lci holds `edits` instead. `quotes` and `stale_values` find what those leave behind.
`merge` applies a returning data sheet's edits to the file that it was built from.
"""
