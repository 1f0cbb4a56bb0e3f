"""A user's own flows, each with something attached, and finding the one that a process's flow means."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from lci.substances.compartments import Compartment
from lci.substances.names import meaning_of
from lci.substances.resolver import Match, WrittenFlow, identify
from lci.substances.spellings import cas_number, flow_key

Item = TypeVar("Item")


@dataclass(frozen=True)
class Found(Generic[Item]):
    """The items that fit a flow equally well. The flow's amount times `factor` is the amount of theirs."""

    items: list[Item]
    factor: float = 1.0
    caveat: str | None = None
    stands_in: bool = False  # they are of a wider substance, as Methane is for biogenic methane
    place: Compartment | None = None


@dataclass(frozen=True)
class _Entry(Generic[Item]):
    item: Item
    factor: float
    is_proxy: bool
    kind: str = ""


class Catalog(Generic[Item]):
    """Look-up by id; then by name, substance or CAS number in a flow's compartment or a wider one."""

    def __init__(self) -> None:
        self._by_id: dict[str, list[Item]] = {}
        self._entries: dict[tuple[tuple[str, str], Compartment | None], list[_Entry[Item]]] = {}
        self.places: dict[str, set[Compartment | None]] = {}  # of the entries, by `Substance.kin`

    def add(self, written: WrittenFlow, item: Item, flow_id: str | None = None) -> Match:
        """Enter a flow. Its id is given apart, as a database's own name says what it means by it."""
        match = identify(written)
        if flow_id:
            self._by_id.setdefault(flow_id.lower(), []).append(item)
        entry = _Entry(item, match.factor, match.is_proxy, match.kind)
        for key in _keys(written, match):
            self._entries.setdefault((key, match.compartment), []).append(entry)
        if match.substance and (match.compartment or not written.folder):
            self.places.setdefault(match.substance.kin, set()).add(match.compartment)
        return match

    def add_substance(self, name: str, compartment: Compartment, item: Item) -> None:
        self._entries[("substance", name), compartment] = [_Entry(item, 1.0, is_proxy=False)]
        self.places.setdefault(name, set()).add(compartment)

    def with_id(self, flow_id: str | None) -> list[Item]:
        return self._by_id.get(flow_id or "", [])

    def find(self, written: WrittenFlow, fits: Callable[[Item], bool] = lambda _: True) -> Found[Item] | None:
        """The nearest of the items that `fits` accepts. One kind of a substance never serves for another."""
        if written.tracked:
            return self._tracked(written, fits)
        match = identify(written)
        if match.obstacle:
            return None
        if items := self.with_id(written.id):
            items = list(filter(fits, items))
            factor = match.factor if written.basis else 1.0
            return Found(items, factor, place=match.compartment) if items else None
        places: list[Compartment | None] = [
            *(match.compartment.and_wider() if match.compartment else ()),
            None,
        ]
        for stands_in, keys in ((False, list(_keys(written, match))), (True, _wider_keys(match))):
            for place in places:
                for key in keys:
                    entries = self._entries.get((key, place))
                    if entries := entries and [
                        e for e in entries if e.kind in ("", match.kind) and fits(e.item)
                    ]:
                        best = [entry for entry in entries if not entry.is_proxy] or entries
                        factor = match.factor / best[0].factor
                        caveat = match.caveat if key[0] == "substance" or factor != 1 else None
                        return Found([entry.item for entry in best], factor, caveat, stands_in, place)
        return None

    def _tracked(self, written: WrittenFlow, fits: Callable[[Item], bool]) -> Found[Item] | None:
        """By name and folder, or by a bare name that is no substance's: bought methane is not emitted."""
        entries = self._entries.get((_label_key(written), None))
        if not entries and meaning_of(written.name) is None:
            entries = self._entries.get((("name", flow_key(written.name)), None))
        items = [entry.item for entry in entries or () if fits(entry.item)]
        return Found(items) if items else None


def _label_key(written: WrittenFlow) -> tuple[str, str]:
    return "name", flow_key(f"{written.name}/{written.folder or ''}")


def _keys(written: WrittenFlow, match: Match) -> Iterator[tuple[str, str]]:
    """What a flow is found by, the surest first. A folder that is no compartment is part of its name."""
    if match.compartment is None and written.folder:
        yield _label_key(written)
        return
    yield "name", flow_key(match.name)
    if match.substance:
        yield "substance", match.substance.name
    elif cas := cas_number(written.cas):
        yield "cas", cas


def _wider_keys(match: Match) -> list[tuple[str, str]]:
    """Carbon of unstated origin is fossil. Other origins, and NMVOC, fall back on the Federal flowable."""
    if match.substance is None:
        return []
    name, flowable = match.substance.name, match.substance.flowable
    if flowable == "Carbon dioxide" and match.compartment and not match.compartment.is_emission:
        return [("substance", flowable), ("substance", f"{flowable}, biogenic")]  # the air holds one kind
    return [("substance", f"{name}, fossil" if name == flowable else flowable)]
