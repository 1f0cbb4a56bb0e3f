"""Following a process's tracked flows to all that supplies it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace

from lci.engine.members import Member, Port
from lci.engine.providers import Choice, Providers
from lci.engine.shelves import Offer
from lci.engine.supplier_shares import Supplier
from lci.errors import DataError, Problem
from lci.notices import Notice, Weight
from lci.phrases import count, fold, listing, quoted, yaml_text


@dataclass
class Wiring:
    """Where each of a process's ports leads: to a node, counted from 0, or as `~n` to the n-th open port."""

    places: list[int] = field(default_factory=list)  # of those ports. Products that get a share have none.
    targets: list[int] = field(default_factory=list)
    factors: list[float] = field(default_factory=list)  # to the target's unit; negative for a credit


class SupplyChain:
    """The top process and its suppliers. A node is a process as the maker of one of its products."""

    def __init__(self, providers: Providers) -> None:
        self.providers = providers
        self.top = top = providers.top
        self.nodes: list[Offer] = [(top, top.products[0])]
        self.wirings: dict[Member, Wiring] = {}
        self.open_ports: dict[Port, int] = {}  # those that end in the totals
        self.stated: dict[tuple[str, Member], None] = {}  # the flows that the block gave a provider
        self._numbers = {self.nodes[0]: 0}
        self._doubts: dict[tuple[str, Weight, str], list[Member]] = {}
        self._undecided: dict[tuple[Offer, ...], list[Port]] = {}
        self._rivalled: dict[tuple[Offer, ...], list[Port]] = {}  # undecided once their makers are mended
        for member, _ in self.nodes:  # grows as providers are found
            if member not in self.wirings:
                self.wirings[member] = self._wired(member)
        if self._undecided:
            raise DataError([self._open_choices()])
        self.replacing = {m: name for m in self.wirings if not m.package and (name := self._replaced_in(m))}
        self._notices: list[Notice] = []
        listed = self._listed()
        own = {member.source for shelf in providers.shelves if shelf.is_own for member in shelf.members}
        neighbours = [m for m in self.wirings if m.source in own and m not in self.replacing]
        self.foreground = list(dict.fromkeys([top, *listed, *neighbours]))
        self.stages = self._stages(listed)

    def with_top(self, top: Member) -> SupplyChain:
        """The same links, for a variant of the top process."""

        def new(member: Member) -> Member:
            return top if member is self.top else member

        chain = copy(self)
        chain.top, chain.foreground = top, list(map(new, self.foreground))
        chain.nodes = [(new(member), place) for member, place in self.nodes]
        chain.wirings = {new(member): wiring for member, wiring in self.wirings.items()}
        chain.stages = {stage: list(map(new, members)) for stage, members in self.stages.items()}
        chain._doubts = {doubt: list(map(new, members)) for doubt, members in self._doubts.items()}
        return chain

    def _replaced_in(self, member: Member) -> str | None:
        shelf = self.providers.library_of(member)
        return None if shelf is None else shelf.package.name if shelf.package else "a library"

    def _wired(self, member: Member) -> Wiring:
        wiring, home = Wiring(), self.providers.home_of(member)
        products, open_ports = set(member.products), self.open_ports
        for place, port in enumerate(member.ports):
            if place in products and (member.method or port.is_reference):
                continue
            target, factor = None, 1.0
            if port.kind != "elementary" and place not in products:
                choice = self.providers.choice(member, port, home)
                if choice.doubt or choice.options or choice.is_stated:
                    self._note(member, place, choice)
                if choice.supplier:
                    target = self._node(choice.supplier, choice.place)
                    factor = -choice.scale if port.avoided else choice.scale
            wiring.places.append(place)
            wiring.targets.append(~open_ports.setdefault(port, len(open_ports)) if target is None else target)
            wiring.factors.append(factor)
        return wiring

    def _node(self, supplier: Supplier, place: int) -> int:
        node = (supplier.member, place)
        if (number := self._numbers.get(node)) is None:
            number = self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            if (supplier.lack or supplier.member.method) and (doubt := supplier.doubt(place)):
                self._doubts[doubt] = [supplier.member]
        return number

    def _note(self, consumer: Member, place: int, choice: Choice) -> None:
        port, doubt = consumer.ports[place], choice.doubt
        if choice.is_stated and choice.supplier:
            self.stated[port.name, choice.supplier.member] = None
        if choice.is_refused and not consumer.package:
            exchange = consumer.compiled.exchanges[place]
            message = f"{consumer.compiled.steps[exchange.key].label} {doubt}"
            raise DataError([consumer.compiled.process.location.problem(exchange.path, message)])
        if choice.rivals:
            self._rivalled.setdefault(tuple(choice.rivals), []).append(port)
        if choice.options and not doubt:
            self._undecided.setdefault(tuple(choice.options), []).append(port)
            for member, product in choice.options:  # what lies behind each may need a choice too
                self._node(self.providers.supplier(member), product)
        elif doubt:
            if choice.options:
                line = _line(port.name, choice.options)
                doubt += f" Add this to providers: under system:, with your choice: {line}"
            key = (f"{quoted(port.flow)} {doubt}", Weight.AMOUNT, choice.topic or "converted flows")
            self._doubts.setdefault(key, []).append(consumer)

    def _open_choices(self) -> Problem:
        """One message for all flows that have several makers, those with the most users first."""
        undecided = sorted((self._undecided | self._rivalled).items(), key=lambda pair: -len(pair[1]))
        names = Counter(fold(ports[0].name) for _, ports in undecided)
        location = self.providers.owner.location
        lines = [] if location.is_workbook else ["system:", "  providers:"]
        for options, ports in undecided:
            flow = ports[0].name if names[fold(ports[0].name)] == 1 else ports[0].id
            lines.append(
                f"    {_line(flow, options, location.is_workbook)}; used {count(len(ports), 'time')}"
            )
        lines = list(dict.fromkeys(lines))
        flows = "1 flow has" if len(undecided) == 1 else f"{len(undecided)} flows have"
        advice = (
            "Choose one for each, and add these lines to the process, or to its system: block if it has one:"
        )
        if location.is_workbook:
            advice = "Give each a row under PROVIDERS on the sheet System, with one process, without quotes:"
        problem = Problem(f"{flows} several makers.", advice="\n".join([advice, "", *lines]))
        return location.problem(("system", "providers") if location.is_workbook else ("system",), problem)

    def _listed(self) -> dict[Member, str]:
        """The stage of each process that the block lists."""
        process, listed = self.top.compiled.process, dict[Member, str]()
        stages = process.system.stages if process.system else {}
        by_name: dict[str, list[Member]] = {}
        for member in self.wirings if stages else ():
            for name in {fold(member.handle), fold(member.name), member.uuid}:
                by_name.setdefault(name, []).append(member)
        for stage, text in ((stage, text) for stage, texts in stages.items() for text in texts):
            path = ("system", "stages", stage)
            for member in by_name.get(fold(text), ()):
                if listed.setdefault(member, stage) != stage:
                    message = (
                        f"{member.handle} is also in the stage {quoted(listed[member])}. Keep it in one."
                    )
                    raise DataError([process.location.problem(path, f"stages: {message}")])
            if fold(text) in by_name:
                continue
            if not any(shelf.named(text) for shelf in self.providers.shelves):
                message = f"there is no process {quoted(text)}.{self.providers.advice_on_process(text)}"
                raise DataError([process.location.problem(path, f"stages: {message}")])
            message = (
                f"{quoted(text)} supplies nothing to {process.handle}, so it adds nothing to {quoted(stage)}."
            )
            self._notices.append(process.location.notice(path, message, Weight.AMOUNT))
        return listed

    def _stages(self, listed: dict[Member, str]) -> dict[str, list[Member]]:
        """Without stages in the block, each foreground process is one. Suppliers then come first."""
        process, stages = self.top.compiled.process, dict[str, list[Member]]()
        if process.system and process.system.stages:
            stages = {stage: [] for stage in process.system.stages}
            listed = listed | {self.top: listed.get(self.top, self.top.name)}
        else:
            listed = {member: member.name for member in reversed(self.foreground)}
        for member, stage in listed.items():
            stages.setdefault(stage, []).append(member)
        return stages

    @property
    def bundled(self) -> list[Member]:
        """The suppliers that come with lci."""
        sources = {m.source for shelf in self.providers.searched if shelf.is_bundled for m in shelf.members}
        return [member for member in list(self.wirings)[1:] if member.source in sources]

    def notices(self) -> Iterator[Notice]:
        """Those on suppliers have their `handles` as a fact, and whether all are `in_background`."""
        foreground = set(self.foreground)

        def about(notice: Notice, members: Sequence[Member]) -> Notice:
            facts = {"handles": [m.handle for m in members], "in_background": foreground.isdisjoint(members)}
            problem = replace(notice.problem, facts={**notice.problem.facts, **facts})
            return Notice.of(problem, notice.weight, notice.topic)

        yield from self.top.compiled.notices
        for member in list(self.wirings)[1:]:
            yield from (about(notice, [member]) for notice in member.notices)
        for (message, weight, topic), members in self._doubts.items():
            users = listing(dict.fromkeys(member.handle for member in members), most=2)
            yield about(Notice(f"{users}: {message}", weight, topic=topic), members)
        for member, library in self.replacing.items():
            message = f"{member.handle} replaces the process {quoted(member.name)} of {library}."
            yield Notice(message, Weight.ADVICE, topic="processes that replace a library's")
        if used := [quoted(member.name) for member in self.bundled]:
            yield Notice(f"the result uses lci's bundled {listing(used)}.", Weight.ADVICE)
        yield from self._notices
        yield from self.providers.notices()


def _line(flow: str, options: Sequence[Offer], as_row: bool = False) -> str:
    """An entry for `providers`, with all makers in its comment. Namesakes go by their handles."""
    members = list(dict.fromkeys(member for member, _ in options))
    names = Counter(fold(member.name) for member in members)
    texts = sorted(member.name if names[fold(member.name)] == 1 else member.handle for member in members)
    if as_row:
        return f"Flow: {yaml_text(flow)}   Process: {listing(map(yaml_text, texts), 'or', len(texts))}"
    return (
        f"{yaml_text(flow)}: {yaml_text(texts[0])}  # could come from {listing(map(yaml_text, texts), 'or')}"
    )
