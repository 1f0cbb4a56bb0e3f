"""The way in: from another tool's package to processes.

A format's `reader` takes the files of a `package` and gives drafts, with the units of its `measures`.
`pipeline` makes a process of each, to which `merged_copy` adds what lci's own stored copy still holds.
"""
