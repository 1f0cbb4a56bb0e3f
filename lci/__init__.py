"""Life-cycle inventory unit processes: write one once, and derive every number and document from it.

The names in `__all__`, and those of `lci.factors`, are the public interface. The rest may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lci.errors import DataError, LciError, UsageError
from lci.version import __version__

if TYPE_CHECKING:
    from lci.analysis import SweepResult
    from lci.engine import Result, System, explain
    from lci.library import check, diff, link, list_processes, load, new, save
    from lci.library.building import build
    from lci.library.exports import export
    from lci.library.imports import import_file
    from lci.library.studies import calculate, contributions, sensitivity, simulate, solve, sweep
    from lci.model import Flow, Parameter, Process, Reference
    from lci.substances import find_flows

# Loaded on first use, so that importing lci, and so `lci --help`, is quick.
_HOMES = {
    "substances": ("find_flows",),
    "model": ("Flow", "Parameter", "Process", "Reference"),
    "engine": ("Result", "System", "explain"),
    "analysis": ("SweepResult",),
    "library.studies": ("calculate", "contributions", "sensitivity", "simulate", "solve", "sweep"),
    "library.building": ("build",),
    "library.imports": ("import_file",),
    "library.exports": ("export",),
    "library": ("check", "diff", "link", "list_processes", "load", "new", "save"),
}

__all__ = [
    "DataError",
    "Flow",
    "LciError",
    "Parameter",
    "Process",
    "Reference",
    "Result",
    "SweepResult",
    "System",
    "UsageError",
    "__version__",
    "build",
    "calculate",
    "check",
    "contributions",
    "diff",
    "explain",
    "export",
    "find_flows",
    "import_file",
    "link",
    "list_processes",
    "load",
    "new",
    "save",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name == "factors":
        return import_module("lci.factors")
    for package, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"lci.{package}"), name)
    raise AttributeError(f"module 'lci' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
