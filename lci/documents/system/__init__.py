"""The system report: a cradle-to-gate result, in the blocks and templates of the documentation file.

`outline` orders the sections, which `results`, `choices` and `quality` work out from one `report`.
"""
