"""The stages of the way in, in order."""

from __future__ import annotations

from lci.drafts.repairs import mend
from lci.engine import compile_process
from lci.exchange.incoming.merged_copy import restored
from lci.exchange.incoming.reader import Reader
from lci.model import Process
from lci.notices import Notes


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
