"""Workbooks that lci did not write. A number that the workbook computes is the number that lci gives.

`reader` gives the drafts of a workbook or a CSV of flows. `flow_search` picks the tables of flows from a
sheet's `flow_lists`, and `flows` reads their rows by the rule in `evidence`. `long_table` cuts a table into
processes. `brightway_blocks` reads that layout as `records`, and `activities` makes drafts of those.

From each amount the `tracer` follows the cells that it uses. The `book` parses a cell's formula, and
`arithmetic` and `lookups` turn that into lci's operations on bare numbers. Each cell is `traced` as a
parameter, with one of the `cell_names` and the unit and source of its `captions`. The `audit` then holds each
formula against those units by `fitting` them to it, and `parameters` gives the entries of the process file.
Each notice about an amount is an open point.
"""
