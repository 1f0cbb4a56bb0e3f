"""What a format's reader must do."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from lci.drafts.draft import Draft, Title
from lci.exchange.incoming.measures import KnownFlow
from lci.exchange.incoming.package import Package
from lci.notices import Notes


class Reader(Protocol):
    """Reads the processes of one package."""

    files: list[str]  # one for each process; none if the package is in another format

    def __init__(self, package: Package) -> None: ...

    def known_flows(self) -> Iterator[KnownFlow]:
        """All flow data sets of the package."""

    def title(self, file: str) -> Title: ...

    def draft(self, file: str, notes: Notes) -> Draft: ...
