"""Choosing the process that supplies a tracked flow."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lci.engine.members import Member, Port
from lci.engine.shelves import Offer, Shelf, Unreadable
from lci.engine.supplier_shares import Supplier, as_supplier
from lci.errors import DataError, LockedError
from lci.model import Process, SystemBlock
from lci.notices import Notice, Weight
from lci.phrases import did_you_mean, fold, listing, nearest, quoted, yaml_text

UNREADABLE = "files that could not be searched for providers"  # the topic of their notices
_UNSHARED = "co-products that are cut off for want of allocation factors"


@dataclass(frozen=True, kw_only=True)
class Choice:
    """What becomes of a flow. Without a `supplier` it is cut off, or waits for a choice among `options`."""

    supplier: Supplier | None = None
    place: int = 0  # of the product among the supplier's ports
    scale: float = 1.0  # from the flow's unit to the product's
    options: Sequence[Offer] = ()
    rivals: Sequence[Offer] = ()  # the makers of a co-product, while none of them can give it a share
    doubt: str = ""  # follows the flow's name in a warning
    topic: str = ""
    is_refused: bool = False  # whether the doubt is an error, where the user can mend the consumer
    is_stated: bool = False  # whether the block's providers settled it
    considered: Sequence[Member] = ()


class Providers:
    """The providers for one top process. `owner` is the process whose `system` block applies."""

    def __init__(self, top: Member, shelves: Sequence[Shelf], owner: Process) -> None:
        self.top = top
        self.owner = owner
        self.block = owner.system or SystemBlock()
        self._originals = shelves
        self.shelves = [self._mended(number) for number in range(len(shelves))]
        self.searched: dict[Shelf, None] = {}
        self._stated = {fold(flow): flow for flow in self.block.providers}
        self._used: set[str] = set()  # those of the block's providers
        self._choices: dict[tuple[Shelf | None, Port], Choice] = {}
        self._suppliers = {
            top: Supplier(top, "it names no allocation method" if _is_undivided(top) else None)
        }
        self._in_doubt: dict[Unreadable, list[str]] = {}  # the flows that each such file may supply

    def _mended(self, number: int) -> Shelf:
        """A shelf on which the top, and the process files before it, stand in for those with their ids."""
        top, files = self.top, [shelf for shelf in self._originals[:number] if not shelf.package]
        shelf = self._originals[number]

        def in_force(member: Member) -> Member:
            if member.uuid == top.uuid and (member.handle == top.handle or not shelf.is_own):
                return top
            for earlier in () if shelf.is_bundled else files:
                if others := earlier.by_id.get(member.uuid):
                    return others[0]
            return member

        return shelf.changed(in_force)

    def library_of(self, member: Member) -> Shelf | None:
        """The library in which a process file replaces the process of the same id, if there is one."""
        for shelf in (shelf for shelf in self._originals if not (shelf.is_own or shelf.is_bundled)):
            sources = [other.source for other in shelf.by_id.get(member.uuid, ())]
            if sources and member.source not in sources:
                return shelf
        return None

    @cached_property
    def _packages(self) -> list[Shelf]:
        return [shelf for shelf in self.shelves if shelf.package]

    def home_of(self, member: Member) -> Shelf | None:
        """The package that a process belongs to, or in which it replaces one."""
        homes = (shelf for shelf in self._packages if member.package in (None, shelf.package))
        return next((shelf for shelf in homes if member.uuid in shelf.by_id), None)

    def choice(self, consumer: Member, port: Port, home: Shelf | None) -> Choice:
        """A process supplies itself only where it is named."""
        if (choice := self._choices.get((home, port))) is None:
            choice = self._choices[home, port] = self._choose(port, home, None)
        is_own = any(member.uuid == consumer.uuid for member in choice.considered)
        return self._choose(port, home, consumer.uuid) if is_own else choice

    def supplier(self, member: Member) -> Supplier:
        if member not in self._suppliers:
            self._suppliers[member] = as_supplier(member, self.block.allocation)
        return self._suppliers[member]

    def _choose(self, port: Port, home: Shelf | None, without: str | None) -> Choice:
        shelves = self.shelves
        if home:  # the study's own processes supply a package's only where the block says so
            shelves = [
                home,
                *(shelf for shelf in shelves if shelf is not home and not (shelf.is_own or shelf.is_bundled)),
            ]
        named = self._named(shelves, port, port.provider) if port.provider else []
        offers = [offer for member in named if (offer := _offer(member, port))]
        if len(offers) != 1 and (key := self._stated_key(port)):
            return self._as_stated(key, port)
        if not port.provider:
            return self._unnamed(port, shelves, without)
        if len(offers) > 1:
            return Choice(options=offers)
        if not named:
            doubt = f"is cut off, as its provider {quoted(port.provider)} was not found."
            return Choice(doubt=doubt, topic="flows whose provider was not found")
        choice = self._from(offers[0][0] if offers else named[0], port, must=True)
        if choice.supplier and (product := choice.supplier.member.ports[choice.place]).id != port.id:
            supplied = (
                f"is supplied by {named[0].handle} as a different flow, {quoted(product.info().with_folder)}."
            )
            return replace(
                choice, doubt=f"{supplied} {choice.doubt}".strip(), topic="flows supplied as another"
            )
        return choice

    def _first(
        self, shelves: Sequence[Shelf], port: Port, named: str | None, find: Callable[[Shelf], list[Offer]]
    ) -> tuple[Shelf | None, list[Offer]]:
        """What the first shelf offers that has anything.

        A file that could not be read may have held it too.
        """
        for shelf in shelves:
            self.searched[shelf] = None
            offers = find(shelf)
            for item in shelf.unreadable:
                is_possible = not (offers or item.makes)
                if item.supplies(port, named) or (is_possible and isinstance(item.error, LockedError)):
                    raise DataError(item.error.problems)
                if is_possible:
                    self._in_doubt.setdefault(item, []).append(port.name)
            if offers:
                return shelf, offers
        return None, []

    def _named(self, shelves: Sequence[Shelf], port: Port, text: str) -> list[Member]:
        _, offers = self._first(
            shelves, port, text, lambda shelf: [(member, 0) for member in shelf.named(text)]
        )
        return [member for member, _ in offers]

    def _stated_key(self, port: Port) -> str | None:
        keys = (port.id, port.info().with_folder, port.flow, port.name) if self._stated else ()
        return next((self._stated[key] for key in map(fold, keys) if key in self._stated), None)

    def _as_stated(self, key: str, port: Port) -> Choice:
        self._used.add(key)
        text = self.block.providers[key]
        named = self._named(self.shelves, port, text)
        makers = [member for member in named if _offer(member, port)] or named
        if len(makers) > 1:
            fault = (
                f"{quoted(text)} could be {listing((m.handle for m in makers), 'or')}. Write one of these."
            )
        elif not makers:
            fault = f"there is no process {quoted(text)}.{self.advice_on_process(text)}"
        elif (choice := self._from(makers[0], port, must=False)).is_refused:
            fault = f"{quoted(port.flow)} {choice.doubt}"
        else:
            return replace(choice, is_stated=True)
        raise DataError([self.owner.location.problem(("system", "providers", key), f"providers: {fault}")])

    def advice_on_process(self, text: str) -> str:
        names = (name for shelf in self.shelves for m in shelf.members for name in (m.handle, m.name))
        advice = did_you_mean(nearest(text, names)) or " 'lci list TEXT --library PATH' finds one."
        return advice + self.owner.location.advice_on_folder

    def _unnamed(self, port: Port, shelves: Sequence[Shelf], without: str | None) -> Choice:
        """The makers of a reference flow come first, on any shelf. Then come co-products, and plain names."""

        def offered(shelf: Shelf, *, by_name: bool = False) -> list[Offer]:
            offers = shelf.offers(port.name if by_name else port.id, by_name=by_name)
            return [
                (m, n) for m, n in offers if m.uuid != without and m.ports[n].direction == port.maker_side
            ]

        def as_reference(shelf: Shelf) -> list[Offer]:
            """In a package it is chance which of a process's products is its reference flow."""
            offers = offered(shelf)
            if not shelf.package:
                return [(member, place) for member, place in offers if place == member.products[0]]
            usable = offers if len(offers) < 2 else [offer for offer in offers if self._is_usable(offer)]
            return usable if any(place == member.products[0] for member, place in usable) else []

        def as_other(shelf: Shelf) -> list[Offer]:
            if port.has_own_id or port.category:
                return offered(shelf)
            offers = offered(shelf, by_name=True)
            return [(member, n) for member, n in offers if member.ports[n].name == port.name] or offers

        shelf, offers = self._first(shelves, port, None, as_reference)
        must_choose = bool(offers)
        if not offers:
            shelf, offers = self._first(shelves, port, None, as_other)
            must_choose = bool(shelf and shelf.package)  # in a folder, earlier releases cut such a flow off
        if len(offers) > 1 and any(map(self._is_usable, offers)):
            doubt = "" if must_choose else "is cut off, as it has several makers."
            choice = Choice(options=offers, doubt=doubt, topic="flows with several makers")
        elif offers:
            choice = self._from(offers[0][0], port, must=False, place=offers[0][1])
            choice = replace(choice, rivals=offers if offers[1:] else ())
        else:
            choice = Choice()
        before = shelves[: shelves.index(shelf)] if shelf else shelves
        if not (choice.doubt or choice.options) and (hint := _passed_over(port, before, without)):
            outcome = f"comes from {offers[0][0].handle}" if offers else "is cut off"
            choice = replace(choice, doubt=f"{outcome}. {hint[1]}", topic="flows whose maker may be another")
            offers = [*offers, (hint[0], 0)]
        return replace(choice, considered=[member for member, _ in offers])

    def _is_usable(self, offer: Offer) -> bool:
        return offer[1] == offer[0].products[0] or self.supplier(offer[0]).fault(offer[1]) is None

    def _from(self, member: Member, port: Port, *, must: bool, place: int | None = None) -> Choice:
        """The link to one process. If it `must` be made, a co-product without a share is an error."""
        supplier = self.supplier(member)
        member, handle = supplier.member, member.handle
        if place is None and (offer := _offer(member, port)):
            place = offer[1]
        elif place is None and len(member.products) > 1:
            offered = listing(quoted(member.ports[own].info().with_folder) for own in member.products)
            return _refused(f"{handle} supplies {offered}. Give it one of these names.")
        product = member.ports[place := member.products[0] if place is None else place]
        if (port.kind, product.direction) == ("product", "input"):
            treated = quoted(product.info().with_folder)
            return _refused(f"{handle} makes no product, but treats {treated}. Name another provider.")
        if fault := supplier.fault(place):
            what = "the reference flow" if product.is_reference else "a co-product"
            advice = supplier.advice
            if must or supplier.is_all_zero:
                return _refused(f"it is {what} of {handle}, and {fault}. {advice}", _UNSHARED)
            return Choice(
                doubt=f"is cut off. It is {what} of {handle}, and {fault}. {advice}", topic=_UNSHARED
            )
        if (port.unit, port.flow, port.units) == (product.unit, product.flow, product.units):
            return Choice(supplier=supplier, place=place)
        taken, made = port.info(), product.info()
        try:
            scale = taken.scale_to(made)
        except DataError as error:
            return _refused(
                f"{handle} supplies it in {made.unit}, but {error} Use the same kind of unit in both."
            )
        doubt = taken.doubt_about(made)
        return Choice(
            supplier=supplier, place=place, scale=scale, doubt=f"is converted: {doubt}" if doubt else ""
        )

    def _is_called(self, member: Member, text: str) -> bool:
        return any(member.uuid == other.uuid for shelf in self.shelves for other in shelf.named(text))

    def notices(self) -> Iterator[Notice]:
        """On the files that could not be read, and on those of the block's providers that mean nothing."""
        for item in dict.fromkeys(item for shelf in self.searched for item in shelf.unreadable):
            problem, weight = item.error.problems[0], Weight.LOSS
            outcome = f"{item.file.name} was not searched for providers."
            if flows := self._in_doubt.get(item):
                supplied = listing(map(quoted, dict.fromkeys(flows)), "or", most=5)
                outcome = f"The totals are in doubt, because {item.file.name} may supply {supplied}."
                weight = Weight.AMOUNT
            problem = replace(
                problem, advice=f"{problem.advice} {outcome}".strip(), facts={"outcome": outcome}
            )
            yield Notice.of(problem, weight, UNREADABLE)
        unused: dict[str, list[Member]] = {key: [] for key in self.block.providers if key not in self._used}
        for (_, port), choice in self._choices.items() if unused else ():
            if choice.supplier and (key := self._stated_key(port)) in unused:
                unused[key].append(choice.supplier.member)
        for key, suppliers in unused.items():
            path, wanted = ("system", "providers", key), self.block.providers[key]
            others = {member.handle: None for member in suppliers if not self._is_called(member, wanted)}
            if others:
                message = (
                    f"providers: {quoted(key)} comes from {listing(others, most=3)}, as the flow names that "
                    f"as its own provider. To take it from {quoted(wanted)}, change the flow's provider."
                )
                yield self.owner.location.notice(path, message, Weight.AMOUNT)
            elif not any(
                shelf.offers(fold(key)) or shelf.offers(key, by_name=True) for shelf in self.shelves
            ):
                near = nearest(key, (port.name for _, port in self._choices))
                message = f"providers: no process takes or makes {quoted(key)}, so this has no effect."
                yield self.owner.location.notice(path, message + did_you_mean(near), Weight.AMOUNT)


def _refused(reason: str, topic: str = "flows that cannot be linked") -> Choice:
    return Choice(doubt=f"cannot be linked: {reason}", topic=topic, is_refused=True)


def _is_undivided(member: Member) -> bool:
    return not member.method and len(member.products) > 1


def _offer(member: Member, port: Port) -> Offer | None:
    """The product of a process that is the flow, or else has its name."""
    places = [place for place in member.products if member.ports[place].id == port.id]
    places = places or [
        place for place in member.products if fold(member.ports[place].name) == fold(port.name)
    ]
    return (member, places[0]) if places else None


def _passed_over(port: Port, shelves: Sequence[Shelf], without: str | None) -> tuple[Member, str] | None:
    """A process that may have been meant, and what would link it."""
    for member, place in (offer for shelf in shelves for offer in shelf.offers(port.name, by_name=True)):
        product, handle = member.ports[place], member.handle
        if member.uuid == without:
            continue
        if product.is_reference and port.maker_side == "input" != product.direction and not member.package:
            return member, f"If {handle} treats it, give its reference flow direction: input."
        if product.direction == port.maker_side:
            what = "The reference flow" if product.is_reference else "A co-product"
            how = "is the same flow" if product.id == port.id else "has the same name, but is another flow"
            line = f"{yaml_text(port.name)}: {yaml_text(handle)}"
            return member, f"{what} of {handle} {how}. To link them, add {line} to providers: under system:."
    return None
