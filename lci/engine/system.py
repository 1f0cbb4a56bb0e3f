"""Linked processes: the cradle-to-gate inventory, or its difference from that of an alternative."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from lci.engine.calculator import Calculator, RunNumbers
from lci.engine.compiled import CompiledProcess
from lci.engine.flows import Exchange
from lci.engine.members import Member
from lci.engine.result import FlowAmount
from lci.engine.scores import Part, Score
from lci.engine.shelves import nearest_products
from lci.engine.steps import Step, Variable
from lci.engine.supply_chain import SupplyChain
from lci.engine.system_inputs import SystemInputs
from lci.engine.system_result import SystemResult
from lci.engine.watches import Alarm
from lci.errors import DataError, LciError, UsageError
from lci.formula import Array, Value
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import listing, quoted

if TYPE_CHECKING:  # it loads SciPy, which a process alone does not need
    from lci.engine.network import Solved
    from lci.engine.readings import Reading

_BLOCK_ROWS = 32_768
_BLOCK_VALUES = 2**25  # how many numbers a block of scenarios may hold at once
_MANY_NODES = 40  # beyond this, a result is summed up on the screen


@dataclass(frozen=True)
class Link:
    """`exchange` of `consumer` is met by `product` of `provider`. `scale` converts between their units."""

    consumer: CompiledProcess
    exchange: Exchange
    provider: CompiledProcess
    product: Exchange
    scale: float
    package: Path | None  # that holds the provider


class System(Calculator):
    """A process and all that supplies it, perhaps minus an alternative. `link` makes it.

    `link_other` links another process as an alternative to this one.
    """

    variables: SystemInputs

    def __init__(
        self, chain: SupplyChain, link_other: Callable[[Process], System], other: SupplyChain | None = None
    ) -> None:
        from lci.engine.network import Network

        self.chain, self.link_other, self.other = chain, link_other, other
        self.top = chain.top.compiled
        self.process = self.top.process
        chains = [chain, other] if other else [chain]
        scale, doubts = _comparable(chain.top, other.top) if other else (1.0, [])
        self.network = Network(chains, scale)
        self.flows = tuple(self.network.rows.flows)
        self.variables = self._inputs = SystemInputs([list(own.wirings) for own in chains])
        of_chains = (notice for own in chains for notice in own.notices())
        self.notices = weightiest_first([*of_chains, *doubts, *self.network.rows.notices])
        self._check_scenarios()

    def _check_scenarios(self) -> None:
        """Their values for suppliers, which the process alone cannot check."""
        problems = []
        for scenario in (name for name in self.process.scenarios if self.top.left_out_of(name)):
            try:
                self.settings(scenario=scenario)
            except LciError as error:
                placed = (self.process.location.problem(("scenarios", scenario), p) for p in error.problems)
                problems += [problem.about(f"scenario {quoted(scenario)}") for problem in placed]
        if problems and (hint := self._on_unlinked()):
            problems[-1] = replace(problems[-1], advice=f"{problems[-1].advice} {hint}".strip())
        if problems:
            raise DataError(problems)

    def _on_unlinked(self) -> str:
        """A supplier may be missing because a flow of the foreground is mistyped."""
        chain, hints = self.chain, {}
        for member in chain.foreground:
            wiring = chain.wirings[member]
            for place, target in zip(wiring.places, wiring.targets, strict=True):
                port = member.ports[place]
                if target < 0 and port.kind != "elementary":
                    near = nearest_products(chain.providers.shelves, port.name, most=1)
                    hints[port.name] = quoted(port.name) + (f" (nearest: {quoted(near[0])})" if near else "")
        return f"Nothing is linked to {listing(hints.values(), 'or', most=4)}." if hints else ""

    def minus(self, other: System) -> System:
        """The difference from another system, for the same reference amount."""
        if self.other or other.other:
            raise UsageError("a difference cannot be compared again. Compare two systems at a time.")
        return System(self.chain, self.link_other, other.chain)

    @property
    def title(self) -> str:
        if self.other:
            return f"{self.process.name} minus {self.other.top.name}, with their upstream processes"
        return f"{self.process.name}, with its upstream processes"

    @property
    def is_large(self) -> bool:
        nodes = self.network.nodes
        return len(nodes) > _MANY_NODES or any(member.package for member, _ in nodes)

    @property
    def files_read(self) -> tuple[Path, ...]:
        files = [*self.process.location.files_read]
        for chain in self.network.chains:
            files += chain.top.files
            files += [shelf.package for shelf in chain.providers.shelves if shelf.package]
            for shelf in chain.providers.searched:
                files += [file for member in shelf.members for file in member.files]
                files += [item.file for item in shelf.unreadable if item.makes]
        return tuple(dict.fromkeys(files))

    @cached_property
    def members(self) -> dict[str, CompiledProcess]:
        """By handle, the top first, and without the processes of packages."""
        return {member.handle: member.compiled for member in self.chain.wirings if not member.package}

    @cached_property
    def links(self) -> list[Link]:
        """Those whose consumers are among `members`."""
        links = []
        for member, wiring in self.chain.wirings.items():
            for place, target, factor in zip(wiring.places, wiring.targets, wiring.factors, strict=True):
                if target >= 0 and not member.package:
                    provider, product = self.chain.nodes[target]
                    consumer, maker = member.compiled, provider.compiled
                    ends = (consumer, consumer.exchanges[place], maker, maker.exchanges[product])
                    links.append(Link(*ends, abs(factor), provider.package))
        return links

    def variable(self, name: str) -> Variable:
        return self._inputs.find(name)

    def inputs(self, wanted: Callable[[Member], bool], keys: Collection[str] = ()) -> list[Variable]:
        return self._inputs.of_members(wanted, keys)

    def reaches_flows(self, key: str) -> bool:
        return any(member.compiled.reaches_flows(own) for member, own in self._inputs.owners(key))

    def breaks(self, values: Mapping[str, Value]) -> Iterator[tuple[Step, RunNumbers]]:
        for member, own in self._inputs.by_member(values).items():
            yield from member.compiled.breaks(own)

    def alarms(self, values: Mapping[str, Value]) -> Iterator[Alarm]:
        untouched: dict[Member, dict[str, Value]] = {member: {} for member in self._inputs.live}
        for member, own in (untouched | self._inputs.by_member(values)).items():
            yield from member.compiled.alarms(own)

    def rows_at_once(self, varied: Collection[str]) -> int:
        members = len(self._inputs.by_member(dict.fromkeys(varied)))
        return min(_BLOCK_ROWS, max(256, _BLOCK_VALUES // (len(self.flows) + 4 * members)))

    def reading(self, rows: Sequence[int], scores: Sequence[Score] = ()) -> Reading:
        """`amounts` for these of the rows, which include the reference flow's, and then for these scores."""
        from lci.engine.readings import Reading

        return Reading(self.network, self._inputs.by_member, rows, scores)

    @cached_property
    def read(self) -> Reading:
        """The reading of all rows."""
        return self.reading(range(len(self.flows)))

    def amounts(self, values: Mapping[str, Value], out: Sequence[Array | None] = ()) -> list[Value]:
        return self.read(values)

    def parts(self, values: Mapping[str, Value], rows: Collection[int]) -> list[Part]:
        """What each node adds to these rows for a unit of its product: the node, the row and the amount."""
        amounts: list[Value] = self.network.per_unit.tolist()
        for member, own in self._inputs.by_member(values).items():
            known = member.compiled.evaluate(own)
            for change in self.network.changes(member, own):
                amounts[change.entry] = change.value(known)
        return self.network.parts(rows, amounts)

    def solved(self, settings: Mapping[str, float]) -> Solved:
        from lci.engine.network import Solved

        return Solved.of(self.network, self._inputs.by_member(settings))

    def result(self, settings: Mapping[str, float], scenario: str | None = None) -> SystemResult:
        solved = self.solved(settings)
        values = solved.known.get(self.chain.top, self.top.defaults)
        return SystemResult(
            self.top,
            {key: float(value) + 0.0 for key, value in values.items()},
            tuple(map(FlowAmount.of, self.flows, solved.totals.tolist())),
            dict(settings),
            scenario,
            self.notices_for(settings),
            heading=self.title,
            is_large=self.is_large,
            solved=solved,
            variables=self.variables,
        )


def _comparable(one: Member, other: Member) -> tuple[float, list[Notice]]:
    """How much of the other's reference flow stands for a unit of this one's, and any doubt about that."""
    ours, theirs = one.reference.info(), other.reference.info()
    try:
        scale, doubt = ours.scale_to(theirs), ours.doubt_about(theirs)
    except DataError:
        raise DataError(
            f"{one.handle} is given per {ours.unit} and {other.handle} per {theirs.unit}, so they cannot be "
            "compared. Give both reference flows in one kind of unit, such as the energy that they deliver."
        ) from None
    return scale, [Notice(f"in the comparison with {other.handle}, {doubt}", Weight.AMOUNT)] if doubt else []
