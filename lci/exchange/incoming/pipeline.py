"""The stages of the way in, in order, and the file name that each process gets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from lci.engine import compile_process
from lci.exchange.incoming.draft import Reader, Title
from lci.exchange.incoming.merged_copy import restored
from lci.exchange.incoming.repairs import mend
from lci.exchange.stored_copy import read_copy
from lci.files import safe_name
from lci.model import Process
from lci.notices import Notes
from lci.phrases import fold

_HANDLE_BYTES = 80


def read_process(reader: Reader, file: str, notes: Notes) -> Process:
    """One process of a package, or a DataError if it would not calculate."""
    draft = reader.draft(file, notes)
    data = mend(draft, notes)
    process = restored(draft, data, notes)
    if _can_fail(process):
        compile_process(process)
    return process


def _can_fail(process: Process) -> bool:
    """Most of a database's processes are lists of fixed amounts, which `mend` has checked in full."""
    flows = (process.reference, *process.inputs, *process.outputs)
    has_formulas = any(flow.formula or flow.causal or flow.avoided for flow in flows)
    return bool(
        has_formulas
        or process.parameters
        or process.allocation.model_fields_set
        or not process.reference.amount
    )


def handles_for(titles: list[Title]) -> list[str]:
    """A handle for each process. Where several would get the same, each gets the start of its id too."""
    names = [copy.handle if (copy := read_copy(t.stored_copy)) else t.name.casefold() for t in titles]
    handles = [safe_name(name, separator="-", most=_HANDLE_BYTES) for name in names]
    extras: Sequence[object] = [title.id[:8] for title in titles]
    while len(repeats := Counter(map(fold, handles))) < len(handles):
        handles = [f"{h}-{x}" if repeats[fold(h)] > 1 else h for h, x in zip(handles, extras, strict=True)]
        extras = range(1, len(titles) + 1)
    return handles
