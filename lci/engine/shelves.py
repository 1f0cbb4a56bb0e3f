"""The places in which providers are looked for, and finding a process on one."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from math import log
from pathlib import Path

from lci.engine.members import Member, Port
from lci.errors import LciError
from lci.phrases import fold

Offer = tuple[Member, int]  # a process, and the place of one of its products among its ports

_WORD = re.compile(r"[^\W_]+")
_NEAR = 0.45  # how much of a name, by the rarity of its words, a product must have to be suggested


@dataclass(frozen=True, eq=False, kw_only=True)
class Unreadable:
    """A file in which a provider was sought, and whose process could not be read."""

    file: Path
    error: LciError
    makes: frozenset[str] = frozenset()  # its reference flow's name and id, folded; empty if nobody can tell
    names: frozenset[str] = frozenset()  # the process's handle, name and id, folded

    def supplies(self, port: Port, named: str | None) -> bool:
        return fold(named) in self.names if named else not self.makes.isdisjoint((fold(port.name), port.id))


class Shelf:
    """A folder, a package or a list of processes. It is read only when it is searched."""

    def __init__(
        self,
        read: Callable[[], Iterable[Member | Unreadable]],
        *,
        package: Path | None = None,
        is_own: bool = False,
        is_bundled: bool = False,
    ) -> None:
        self._read = read
        self.package = package
        self.is_own = is_own  # whether it holds the neighbours of the process that is asked for
        self.is_bundled = is_bundled

    def changed(self, change: Callable[[Member], Member]) -> Shelf:
        """The shelf with each process as `change` gives it."""
        return Shelf(
            lambda: [*map(change, self.members), *self.unreadable],
            package=self.package,
            is_own=self.is_own,
            is_bundled=self.is_bundled,
        )

    @cached_property
    def _contents(self) -> list[Member | Unreadable]:
        return list(dict.fromkeys(self._read()))

    @cached_property
    def members(self) -> list[Member]:
        return [item for item in self._contents if isinstance(item, Member)]

    @cached_property
    def unreadable(self) -> list[Unreadable]:
        return [item for item in self._contents if isinstance(item, Unreadable)]

    @cached_property
    def by_id(self) -> dict[str, list[Member]]:
        index: dict[str, list[Member]] = {}
        for member in self.members:
            index.setdefault(member.uuid, []).append(member)
        return index

    def named(self, text: str) -> list[Member]:
        """The processes with this id, or else this handle, or else this name."""
        if members := self.by_id.get(text):
            return members
        members = self._by_name.get(fold(text), [])
        with_handle = [member for member in members if fold(member.handle) == fold(text)]
        return with_handle or [member for member in members if member.name == text] or members

    @cached_property
    def _by_name(self) -> dict[str, list[Member]]:
        index: dict[str, list[Member]] = {}
        for member in self.members:
            for key in {fold(member.handle), fold(member.name), member.uuid}:
                index.setdefault(key, []).append(member)
        return index

    def offers(self, key: str, *, by_name: bool = False) -> list[Offer]:
        """Each process that makes or treats the flow with this id, or with this name."""
        return self._by_flow_name.get(fold(key), []) if by_name else self._by_flow.get(key, [])

    def _all_offers(self) -> Iterator[tuple[Port, Offer]]:
        """A product that a process lists twice is offered by its first row."""
        for member in self.members:
            places = {member.ports[place].id: place for place in reversed(member.products)}
            yield from ((member.ports[place], (member, place)) for place in places.values())

    @cached_property
    def _by_flow(self) -> dict[str, list[Offer]]:
        index: dict[str, list[Offer]] = {}
        for port, offer in self._all_offers():
            index.setdefault(port.id, []).append(offer)
        return index

    @cached_property
    def _by_flow_name(self) -> dict[str, list[Offer]]:
        index: dict[str, list[Offer]] = {}
        for port, offer in self._all_offers():
            index.setdefault(fold(port.name), []).append(offer)
        return index

    @cached_property
    def _by_word(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for name in self._by_flow_name:
            for word in _words(name):
                index.setdefault(word, []).append(name)
        return index

    def products_near(self, name: str) -> Iterator[tuple[float, str]]:
        """The products whose names share the telling words of `name`, each with how much of it they have."""
        total = len(self._by_flow_name)
        words = _words(name)
        if self.is_own:  # where the words are few enough to look for misspellings
            words = [(get_close_matches(word, self._by_word, 1, 0.85) or [word])[0] for word in words]
        rarities = {word: log(1 + total / len(self._by_word.get(word, [0]))) for word in words}
        shared: dict[str, float] = defaultdict(float)
        for word, rarity in rarities.items():
            for product in self._by_word.get(word, ()):
                shared[product] += rarity / sum(rarities.values())
        for product, share in shared.items():
            if share >= _NEAR:
                member, place = self._by_flow_name[product][0]
                yield share, member.ports[place].name

    def matching(self, text: str) -> list[Member]:
        """The processes that have every word of `text` in their names, products or id."""
        words = fold(text).replace(",", " ").split()

        def has_all(member: Member) -> bool:
            products = (member.ports[place].flow for place in member.products)
            searched = fold(" ".join([member.name, member.handle, *products]))
            return all(word in searched or word == member.uuid for word in words)

        return list(filter(has_all, self.members))


def nearest_products(shelves: Sequence[Shelf], name: str, most: int = 3) -> list[str]:
    near = [pair for shelf in shelves if not shelf.is_bundled for pair in shelf.products_near(name)]
    near.sort(key=lambda pair: (-round(pair[0], 9), len(pair[1]), pair[1]))
    return list(dict.fromkeys(product for _, product in near))[:most]


def _words(name: str) -> list[str]:
    """Without a plural's s, and without the word with which databases mark a flow that nothing makes."""
    words = (word.removesuffix("s") or word for word in _WORD.findall(fold(name)))
    return [word for word in dict.fromkeys(words) if word not in ("cutoff", "dummy")]
