"""NETL's own data sheets, which have the layout of lci's but no record of a process.

`reader` gives a draft of the parameters and flows, with their `formulas` and the sheet's `metadata`.
"""
