"""The stages of the way in, in order."""

from __future__ import annotations

from lci.drafts.repairs import checked, mend
from lci.exchange.incoming.merged_copy import restored
from lci.exchange.incoming.reader import Reader
from lci.model import Process
from lci.notices import Notes


def read_process(reader: Reader, file: str, notes: Notes) -> Process:
    """One process of a package, or a DataError if it would not calculate."""
    draft = reader.draft(file, notes)
    data = mend(draft, notes)
    return checked(restored(draft, data, notes))
