"""What a format's reader must do, and the parts of a process that all formats state alike."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from lci.drafts.draft import Amount, Draft, Title, unit_and_description
from lci.drafts.names import split_full_name
from lci.exchange.incoming.measures import KnownFlow
from lci.exchange.incoming.package import Package
from lci.notices import Notes
from lci.phrases import quoted
from lci.plain_data import Data, filled

LACKS_SOURCE = (
    "The package lacks the source {}, so only the name was kept. Add the details under sources: if you "
    "need them."
)


class Reader(Protocol):
    """Reads the processes of one package."""

    files: list[str]  # one for each process; none if the package is in another format

    def __init__(self, package: Package) -> None: ...

    def known_flows(self) -> Iterator[KnownFlow]:
        """All flow data sets of the package."""

    def title(self, file: str) -> Title: ...

    def draft(self, file: str, notes: Notes) -> Draft: ...


def actor_data(name: str, uuid: str, details: Data, notes: Notes, *, is_missing: bool) -> Data:
    if is_missing:
        notes.loss(
            "The package lacks the details of {}, so only the name was kept. Add them under control: "
            "if you need them.",
            quoted(name),
        )
    return filled({"name": name, "id": uuid, **details}) if name else {}


def draft_parameter(
    name: str, uuid: str, value: float | None, formula: str, comment: str, fields: Data
) -> Amount:
    """The `comment` holds the unit, the full name and the description."""
    stated = unit_and_description(comment)
    full_name, stated["description"] = split_full_name(stated.get("description", ""))
    return Amount(name, value, formula, filled(stated | fields), full_name=full_name, id=uuid)
