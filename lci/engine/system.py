"""Linked processes: the cradle-to-gate inventory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import tee
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from lci.engine.calculator import Calculator, RunNumbers
from lci.engine.compiled import CompiledProcess
from lci.engine.flows import Exchange
from lci.engine.loops import solve_loop
from lci.engine.providers import Link, Providers
from lci.engine.result import FlowAmount
from lci.engine.steps import Step, Variable
from lci.engine.system_inputs import SystemInputs
from lci.engine.system_result import Contribution, SystemResult
from lci.engine.totals import TotalRows
from lci.engine.watches import Alarm
from lci.errors import DataError
from lci.formula import Array, Value, strict_arithmetic
from lci.notices import weightiest_first
from lci.phrases import listing, quoted

_BLOCK_ROWS = 32_768
_BLOCK_VALUES = 2**25  # how many numbers the largest loop may hold at once
_Run = tuple[int, dict[str, Value], Value]


@dataclass(frozen=True)
class _Entry:
    """A flow's step, its share's step if allocated, a constant factor, and the node or row it adds to."""

    key: str
    share: str | None
    factor: float
    target: int

    def amount(self, known: Mapping[str, Value]) -> Value:
        amount = known[self.key] if self.share is None else known[self.key] * known[self.share]
        return amount if self.factor == 1 else amount * self.factor


@dataclass
class _Node:
    """A process as the maker of one of its products."""

    compiled: CompiledProcess
    product: Exchange
    needs: list[_Entry] = field(default_factory=list)
    flows: list[_Entry] = field(default_factory=list)


class System(Calculator):
    """A process and all that supplies it. `calculate` and `sweep` take it; `link` makes it."""

    def __init__(self, top: CompiledProcess, providers: Providers) -> None:
        self.process = top.process
        self.top = top
        self.members: dict[str, CompiledProcess] = {}  # by handle, the top first
        self.links: list[Link] = []
        self._nodes = [_Node(self.top, self.top.shares.products[0])]
        self._discover(providers)
        self._blocks = self._in_order()
        self._loop_starts = {
            first
            for first, *others in self._blocks
            if others or any(need.target == first for need in self._nodes[first].needs)
        }
        self.block_rows = min(_BLOCK_ROWS, max(256, _BLOCK_VALUES // (16 * max(map(len, self._blocks)))))
        self._inputs = SystemInputs(list(self.members.values()))
        self.variables = self._inputs.variables
        notices = [notice for member in self.members.values() for notice in member.notices]
        self.notices = weightiest_first([*notices, *providers.notices(), *self._rows.notices])
        self._searched = [file for shelf in providers.searched for file in shelf.files]

    @property
    def files_read(self) -> tuple[Path, ...]:
        return *self.process.location.files_read, *self._searched

    def _discover(self, providers: Providers) -> None:
        places = {(self.top, self._nodes[0].product.key): 0}
        links: dict[CompiledProcess, dict[str, Link]] = {}
        unlinked: list[tuple[_Node, Exchange]] = []
        for node in self._nodes:  # grows as providers are found
            member = node.compiled
            if member not in links:
                if self.members.setdefault(handle := member.process.handle, member) is not member:
                    raise DataError(f"two different processes in the system are called {handle}. Rename one.")
                links[member] = {link.exchange.key: link for link in providers.links(member)}
                self.links += links[member].values()
            for exchange in member.exchanges:
                if link := links[member].get(exchange.key):
                    place = places.setdefault((link.provider, link.product.key), len(self._nodes))
                    if place == len(self._nodes):
                        self._nodes.append(_Node(link.provider, link.product))
                    factor = -link.scale if exchange.info.avoided else link.scale
                    node.needs.append(
                        _Entry(exchange.key, member.shares.key(node.product, exchange), factor, place)
                    )
                elif not exchange.is_product or (exchange is not node.product and not member.shares.method):
                    unlinked.append((node, exchange))
        self._lay_out_rows(unlinked)

    def _lay_out_rows(self, unlinked: list[tuple[_Node, Exchange]]) -> None:
        rows = TotalRows(self._nodes[0].product.info, [exchange for _, exchange in unlinked])
        for (node, exchange), place in zip(unlinked, rows.places, strict=True):
            share = node.compiled.shares.key(node.product, exchange)
            node.flows.append(_Entry(exchange.key, share, place.scale, place.row))
        self._rows = rows
        self.flows = tuple(rows.flows)

    def _in_order(self) -> list[list[int]]:
        """The nodes in blocks, consumers before their providers. A block of several is a loop."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        edges = [(place, need.target) for place, node in enumerate(self._nodes) for need in node.needs]
        size = len(self._nodes)
        graph = coo_array(
            (np.ones(len(edges)), tuple(np.array(edges, np.int32).reshape(-1, 2).T)), (size, size)
        )
        labels = connected_components(graph, connection="strong")[1].tolist()
        blocks: dict[int, list[int]] = {}
        for place, label in enumerate(labels):
            blocks.setdefault(label, []).append(place)
        sorter = TopologicalSorter[int](dict.fromkeys(blocks, ()))
        for consumer, provider in edges:
            if labels[consumer] != labels[provider]:
                sorter.add(labels[provider], labels[consumer])
        return [blocks[label] for label in sorter.static_order()]

    def variable(self, name: str) -> Variable:
        return self._inputs.find(name)

    def reaches_flows(self, key: str) -> bool:
        return any(member.reaches_flows(own) for member, own in self._inputs.owners[key])

    def breaks(self, values: Mapping[str, Value]) -> Iterator[tuple[Step, RunNumbers]]:
        for member, own in self._inputs.by_member(values).items():
            yield from member.breaks(own)

    def alarms(self, values: Mapping[str, Value]) -> Iterator[Alarm]:
        own_values = self._inputs.by_member(values)
        for member in self.members.values():
            yield from member.alarms(own_values.get(member, {}))

    def rows_by_process(self) -> list[set[int]]:
        """For each process, in the order of a result's contributions, the rows that it adds to."""
        return [{entry.target for entry in node.flows} for node in self._nodes]

    def parts(self, values: Mapping[str, Value]) -> Iterator[tuple[int, int, Value]]:
        """What each process adds to each row: its place, the row and the amount."""
        solved = self._runs(values)
        while True:
            with strict_arithmetic():  # not around the yield, where it would hold for the caller too
                run = next(solved, None)
            if run is None:
                return
            place, known, runs = run
            for entry in self._nodes[place].flows:
                yield place, entry.target, entry.amount(known) * runs

    def _runs(self, values: Mapping[str, Value]) -> Iterator[_Run]:
        """Each node with its steps' values and how often it runs. Only one block is held at a time.

        It must be read under `strict_arithmetic`.
        """
        own_values = self._inputs.by_member(values)
        demand: dict[int, Value] = {}
        for block in self._blocks:
            known: dict[int, dict[str, Value]] = {}
            runs: dict[int, Value] = {}
            for place in block:
                node = self._nodes[place]
                known[place] = node.compiled.work_out(own_values.get(node.compiled, {}))
                made = known[place][node.product.key]
                runs[place] = demand.pop(place, 0.0) / self._not_zero(place, made) if place else 1.0
            if block[0] in self._loop_starts:
                runs = self._solve(known, runs)
            for place, steps in known.items():
                for need in self._nodes[place].needs:
                    if need.target not in known:
                        amount = need.amount(steps) * runs[place]
                        demand[need.target] = demand.get(need.target, 0.0) + amount
                yield place, steps, runs[place]

    def _not_zero(self, place: int, amount: Value) -> Value:
        if not (amount.all() if isinstance(amount, np.ndarray) else amount):
            node = self._nodes[place]
            message = f"{quoted(node.product.info.flow)} is needed, but its amount is zero."
            raise DataError([node.compiled.process.location.problem(node.product.path, message)])
        return amount

    def _solve(self, known: dict[int, dict[str, Value]], wanted: dict[int, Value]) -> dict[int, Value]:
        """How often each node of a loop runs, given the runs that are wanted from outside it."""
        block = {place: index for index, place in enumerate(known)}
        uses: dict[tuple[int, int], Value] = {}
        for place, j in block.items():
            for need in self._nodes[place].needs:
                if (i := block.get(need.target)) is not None:
                    made = known[need.target][self._nodes[need.target].product.key]
                    uses[i, j] = uses.get((i, j), 0.0) + need.amount(known[place]) / made
        try:
            return dict(zip(block, solve_loop(uses, list(wanted.values())), strict=True))
        except DataError as error:
            handles = listing(dict.fromkeys(self._nodes[place].compiled.process.handle for place in block))
            raise DataError(
                f"the loop of {handles} {error}. Check the amounts and units that link them."
            ) from None

    def amounts(self, values: Mapping[str, Value], out: Sequence[Array | None] = ()) -> list[Value]:
        return self._totals(self._runs(values))

    def _totals(self, solved: Iterable[_Run]) -> list[Value]:
        totals: list[Any] = [0.0] * len(self.flows)
        try:
            with strict_arithmetic():
                for place, known, runs in solved:
                    if place == 0:
                        totals[self._rows.reference_row] = known[self._nodes[0].product.key]
                    for entry in self._nodes[place].flows:
                        totals[entry.target] += entry.amount(known) * runs
            if not np.isfinite([total for total in totals if not isinstance(total, np.ndarray)]).all():
                raise FloatingPointError  # plain floats overflow without raising
        except FloatingPointError:
            raise DataError(
                "the linked amounts grow too large for a number. Check the links' units."
            ) from None
        return totals

    def result(self, settings: Mapping[str, float], scenario: str | None = None) -> SystemResult:
        solving, kept = tee(self._runs(settings))  # solved within `_totals`, which guards the arithmetic
        flows = tuple(map(FlowAmount.of, self.flows, map(float, self._totals(solving))))
        solved = sorted(kept, key=itemgetter(0))
        top_values = solved[0][1]
        return SystemResult(
            self.top,
            {key: float(value) + 0.0 for key, value in top_values.items()},
            flows,
            dict(settings),
            scenario,
            self.notices_for(settings),
            processes=tuple(self._contribution(place, known, float(runs)) for place, known, runs in solved),
            cut_off=tuple(flows[row] for row in sorted(self._rows.cut_off)),
            variables=self.variables,
        )

    def _contribution(self, place: int, known: Mapping[str, Value], runs: float) -> Contribution:
        node = self._nodes[place]

        def totals(entries: list[_Entry]) -> dict[int, float]:
            totals_by_row: dict[int, float] = {}
            for entry in entries:
                totals_by_row[entry.target] = (
                    totals_by_row.get(entry.target, 0.0) + float(entry.amount(known)) * runs
                )
            return totals_by_row

        return Contribution(
            node.compiled.process,
            FlowAmount.of(node.product.info, float(known[node.product.key]) * runs),
            runs,
            {name: float(known[name]) for name in node.compiled.process.parameters},
            tuple(FlowAmount.of(self.flows[row], amount) for row, amount in totals(node.flows).items()),
            totals(node.needs),
        )
