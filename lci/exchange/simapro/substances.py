"""Elementary flows as SimaPro's substances: a name within a section, and a subcompartment."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lci.exchange.outgoing.flat import FlatExchange, FlatProcess
from lci.exchange.outgoing.labels import Labels, elementary_category
from lci.exchange.simapro.layout import SUBSTANCE_BLOCKS, Lines
from lci.exchange.simapro.text import field
from lci.notices import Notes
from lci.phrases import quoted

_CAS = re.compile(r"[0-9]{2,7}-[0-9]{2}-[0-9]")


class Substances:
    """The elementary flows of one file. An unlisted one keeps its name, unless another substance has it."""

    def __init__(self, flats: Iterable[FlatProcess]) -> None:
        listed = [flow.identity for flat in flats for flow in flat.exchanges if flow.identity.is_listed]
        self._labels = {
            title: Labels(substance.name for substance in listed if substance.category.startswith(title))
            for title in SUBSTANCE_BLOCKS
        }
        self._rows: dict[str, dict[str, list[str]]] = {title: {} for title in SUBSTANCE_BLOCKS}
        self._places: dict[str, tuple[str, str, str]] = {}

    def place(self, flow: FlatExchange, unit: str, notes: Notes) -> tuple[str, str, str]:
        """A flow's section, name and subcompartment."""
        identity = flow.identity
        if identity.id not in self._places:
            title, _, within = _category(flow, notes).partition("/")
            name = identity.name
            if not identity.is_listed:  # one substance serves all subcompartments, but has one unit
                name = self._labels[title].of((name, unit), field(name, notes), unit)
            cas = identity.cas.zfill(len("000124-38-9")) if _CAS.fullmatch(identity.cas) else ""
            self._rows[title].setdefault(name, [name, unit, cas, ""])
            self._places[identity.id] = title, name, within
        return self._places[identity.id]

    def blocks(self) -> dict[str, Lines]:
        return {block: list(self._rows[title].values()) for title, block in SUBSTANCE_BLOCKS.items()}


def _category(flow: FlatExchange, notes: Notes) -> str:
    info = flow.exchange.info
    if category := elementary_category(flow, "simapro"):
        return category
    if info.direction == "input":
        return "Resources"
    notes.advice(
        "No compartment is given for {}, so it is exported under final waste flows. For an emission, add "
        "one such as [air] to the name.",
        quoted(info.name),
    )
    return "Final waste flows"
