"""Finding the process that supplies a tracked flow."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from lci.engine.compiled import CompiledProcess
from lci.engine.compiler import compile_process
from lci.engine.flows import Exchange
from lci.errors import DataError, LciError, LockedError
from lci.model import Flow, Process
from lci.notices import Notice, Weight
from lci.phrases import fold, listing, quoted

UNREADABLE = "files that could not be searched for providers"  # the topic of their notices


@dataclass(frozen=True)
class Link:
    """`exchange` of `consumer` is met by `product` of `provider`. `scale` converts between their units."""

    consumer: CompiledProcess
    exchange: Exchange
    provider: CompiledProcess
    product: Exchange
    scale: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Unreadable:
    """A file in which a provider was sought, and whose process could not be read."""

    file: Path
    error: LciError
    makes: frozenset[str] = frozenset()  # its reference flow's name and id, folded; empty if nobody can tell
    names: frozenset[str] = frozenset()  # the process's handle, name and id, folded

    def supplies(self, exchange: Exchange) -> bool:
        if exchange.flow.provider:
            return fold(exchange.flow.provider) in self.names
        return not self.makes.isdisjoint((fold(exchange.info.name), exchange.info.id))


class Shelf:
    """One place to look for providers. It is read only when an earlier one has none."""

    def __init__(self, read: Callable[[], Iterable[Process | Unreadable]]) -> None:
        self._read = read

    @cached_property
    def _contents(self) -> list[Process | Unreadable]:
        return list({id(item): item for item in self._read()}.values())

    @cached_property
    def unreadable(self) -> list[Unreadable]:
        return [item for item in self._contents if isinstance(item, Unreadable)]

    @property
    def files(self) -> Iterator[Path]:
        """Those that hold its processes."""
        for item in self._contents:
            if isinstance(item, Process):
                yield from item.location.files_read
            elif item.makes:
                yield item.file

    @cached_property
    def _index(self) -> dict[tuple[str, str], list[Process]]:
        index: dict[tuple[str, str], list[Process]] = {}
        for process in (item for item in self._contents if isinstance(item, Process)):
            reference = process.reference
            keys = {("named", fold(text)) for text in (process.handle, process.uuid, process.name)}
            keys |= {(reference.direction, reference.uuid), ("flow name", fold(reference.name))}
            keys |= {
                ("co-product", f.uuid)
                for f in process.outputs
                if f.resolved_kind == "product" and not f.avoided
            }
            for key in keys:
                index.setdefault(key, []).append(process)
        return index

    def find(self, by: str, key: str) -> list[Process]:
        return self._index.get((by, key), [])

    def candidates(self, consumer: Process, exchange: Exchange) -> list[Process]:
        """The processes that a flow names as its provider, or else the others that make or treat it."""
        if named := fold(exchange.flow.provider or ""):
            processes = self.find("named", named)
            return [process for process in processes if fold(process.handle) == named] or processes
        return [
            p for p in self.find(_side_of_provider(exchange), exchange.info.id) if p.uuid != consumer.uuid
        ]


def _side_of_provider(exchange: Exchange) -> str:
    return "output" if exchange.info.kind == "product" else "input"


class Providers:
    def __init__(self, shelves: Sequence[Shelf]) -> None:
        self.shelves = shelves
        self.searched: dict[Shelf, None] = {}
        self._compiled: dict[int, CompiledProcess] = {}  # one for each process, however many there are
        self._warnings: list[Notice] = []
        self._in_doubt: dict[Unreadable, list[str]] = {}  # the flows that each such file may supply

    def notices(self) -> Iterator[Notice]:
        yield from self._warnings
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

    def links(self, consumer: CompiledProcess) -> Iterator[Link]:
        """A link for each of the consumer's tracked flows that is not cut off."""
        self._compiled[id(consumer.process)] = consumer
        for exchange in consumer.exchanges:
            if exchange.needs_provider and (process := self._provider(consumer, exchange)):
                provider = self._compiled.get(id(process)) or compile_process(process)
                self._compiled[id(process)] = provider
                product = self._product(consumer, exchange, provider)
                try:
                    scale = exchange.info.scale_to(product.info)
                except DataError as error:
                    supplied = f"{process.handle} supplies it in {product.info.unit}, but {error}"
                    raise _refusal(
                        consumer, exchange, f"{supplied} Use the same kind of unit in both."
                    ) from None
                if doubt := exchange.info.doubt_about(product.info):
                    self._warn(f"{consumer.process.handle}: {quoted(exchange.info.flow)}: {doubt}")
                yield Link(consumer, exchange, provider, product, scale)

    def _warn(self, message: str, topic: str | None = None) -> None:
        self._warnings.append(Notice(message, Weight.AMOUNT, topic=topic))

    def _candidates(self, consumer: Process, exchange: Exchange) -> list[Process]:
        """Those of the first shelf that has any. A file that could not be read may have held one too."""
        for shelf in self.shelves:
            self.searched[shelf] = None
            candidates = shelf.candidates(consumer, exchange)
            for item in shelf.unreadable:
                is_possible = not (candidates or item.makes)
                if item.supplies(exchange) or (is_possible and isinstance(item.error, LockedError)):
                    raise DataError(item.error.problems)
                if is_possible:
                    self._in_doubt.setdefault(item, []).append(exchange.info.name)
            if candidates:
                return candidates
        return []

    def _provider(self, consumer: CompiledProcess, exchange: Exchange) -> Process | None:
        named, own = exchange.flow.provider, consumer.process
        offering = self._candidates(own, exchange)
        if len(offering) > 1:
            candidates = listing(sorted(process.handle for process in offering), "or")
            raise _refusal(consumer, exchange, f"it could come from {candidates}. Name one as provider:.")
        subject = f"{own.handle}: {quoted(exchange.info.flow)}"
        if named and not offering:
            message = f"{subject} is cut off, as its provider {quoted(named)} was not found."
            self._warn(message, "flows whose provider was not found")
        elif not named and (hint := self._passed_over(own, exchange, offering)):
            self._warn(
                f"{subject} {f'comes from {offering[0].handle}' if offering else 'is cut off'}. {hint}"
            )
        return offering[0] if offering else None

    def _passed_over(self, own: Process, exchange: Exchange, chosen: list[Process]) -> str | None:
        """A process that may have been meant, from a place that is searched before the chosen one's."""
        side = _side_of_provider(exchange)
        for shelf in self.shelves:
            if any(process is chosen[0] for process in shelf.find(side, exchange.info.id) if chosen):
                break
            for other in (p for p in shelf.find("flow name", fold(exchange.info.name)) if p.uuid != own.uuid):
                if side == "input" and other.reference.direction != side:
                    return f"If {other.handle} treats it, give its reference flow direction: input."
                if other.reference.direction == side:
                    return (
                        f"The reference flow of {other.handle} has the same name, but is another flow. "
                        f"To link them, {_making_equal(exchange.flow, other.reference)}."
                    )
            for other in (p for p in shelf.find("co-product", exchange.info.id) if p.uuid != own.uuid):
                return f"It is a co-product of {other.handle}; name that as provider to link them."
        return None

    def _product(self, consumer: CompiledProcess, exchange: Exchange, provider: CompiledProcess) -> Exchange:
        products, handle = provider.shares.products, provider.process.handle
        product = next((offer for offer in products if offer.info.id == exchange.info.id), None)
        if product is None:
            namesakes = [p for p in products if fold(p.info.name) == fold(exchange.info.name)]
            if not namesakes and len(products) > 1:
                offered = listing(quoted(p.info.with_folder) for p in products)
                raise _refusal(
                    consumer, exchange, f"{handle} supplies {offered}. Give it one of these names."
                )
            product = (namesakes or products)[0]
            if (exchange.info.kind, product.info.direction) == ("product", "input"):
                treated = f"{handle} makes no product, but treats {quoted(product.info.with_folder)}."
                raise _refusal(consumer, exchange, f"{treated} Name another provider.")
            self._warn(
                f"{consumer.process.handle}: {quoted(exchange.info.with_folder)} is supplied by {handle} "
                f"as a different flow, {quoted(product.info.with_folder)}."
            )
        if not product.info.is_reference and provider.shares.method is None:
            raise _refusal(
                consumer, exchange, f"it is a co-product of {handle}. Name an allocation method there."
            )
        return product


def _making_equal(flow: Flow, reference: Flow) -> str:
    """What gives a consumer's flow the identity of a reference flow. An id counts before name and folder."""
    if reference.id:
        return f"give this flow the id {reference.id}"
    steps = ["remove this flow's id"] if flow.id else []
    if fold(flow.folder or "") != fold(reference.folder or ""):
        folder = f"the folder [{reference.folder}]" if reference.folder else "no folder"
        steps.append(f"give {'it' if flow.id else 'this flow'} {folder}")
    return listing(steps) or f"give this flow the id {reference.uuid}"


def _refusal(consumer: CompiledProcess, exchange: Exchange, message: str) -> DataError:
    label = consumer.steps[exchange.key].label
    return DataError([consumer.process.location.problem(exchange.path, f"{label}: {message}")])
