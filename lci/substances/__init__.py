"""Which listed substance and compartment a flow means, and impact factors. Knows nothing of processes.

`resolver.identify` is the one way from a written flow to a `Match`. It reads the folder with `compartments`,
and the name with `names`, which asks the `table` of substances. `lists` gives a match's flow in each
reference list, and for an export `flow_table` puts a user's pairings and database before those. `methods` and
`method_files` hold impact factors. A database and a method both find flows through a `catalog`. The facts are
in data/.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lci.substances.compartments import Compartment
    from lci.substances.flow_table import FlowTable
    from lci.substances.lists import Listed, ListName, category_in, fedefl_id
    from lci.substances.method_files import ImpactChoice, load_methods
    from lci.substances.methods import Method
    from lci.substances.names import meaning_of
    from lci.substances.resolver import Match, WrittenFlow, has_compartment, identify
    from lci.substances.search import FoundFlow, find_flows
    from lci.substances.table import Substance

# Loaded on first use, so that a calculation does not wait for what only exports and scores need.
_HOMES = {
    "compartments": ("Compartment",),
    "flow_table": ("FlowTable",),
    "lists": ("ListName", "Listed", "category_in", "fedefl_id"),
    "method_files": ("ImpactChoice", "load_methods"),
    "methods": ("Method",),
    "names": ("meaning_of",),
    "resolver": ("Match", "WrittenFlow", "has_compartment", "identify"),
    "search": ("FoundFlow", "find_flows"),
    "table": ("Substance",),
}

__all__ = [
    "Compartment",
    "FlowTable",
    "FoundFlow",
    "ImpactChoice",
    "ListName",
    "Listed",
    "Match",
    "Method",
    "Substance",
    "WrittenFlow",
    "category_in",
    "fedefl_id",
    "find_flows",
    "has_compartment",
    "identify",
    "load_methods",
    "meaning_of",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            attribute = globals()[name] = getattr(import_module(f"{__name__}.{module}"), name)
            return attribute
    raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
