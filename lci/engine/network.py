"""A linked system as arrays: a node for each product that is supplied, and an entry for each of its flows."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lci.engine.background import matrix
from lci.engine.loops import LoopError, loop_labels, solve_sparse
from lci.engine.members import Member, Port
from lci.engine.scores import Part, Score
from lci.engine.supply_chain import SupplyChain
from lci.engine.totals import TotalRows
from lci.errors import DataError
from lci.formula import Array, Value
from lci.phrases import listing, quoted

# What is left of a difference, against the size of its parts, where the two sides are equal.
CANCELLED = 1e-13


@dataclass(frozen=True)
class Change:
    """An entry that a run changes, and the keys of the steps that give it."""

    entry: int
    node: int
    key: str
    share: str | None
    product: str
    factor: float

    def value(self, known: Mapping[str, Value]) -> Value:
        amount = known[self.key] if self.share is None else known[self.key] * known[self.share]
        scale = self.factor / known[self.product]
        return amount if type(scale) is float and scale == 1 else amount * scale


class Network:
    """Entries are per unit of their node's product.

    Each has a `target` node or a `row` of the totals; the other is -1.
    A second chain is an alternative, of which `scale` units are taken away for each unit of the first.
    """

    def __init__(self, chains: Sequence[SupplyChain], scale: float = 1.0) -> None:
        self.chains = chains
        self.nodes = [node for own in chains for node in own.nodes]
        self.tops = [0, len(chains[0].nodes)][: len(chains)]
        self.demand = np.zeros(len(self.nodes))
        self.demand[self.tops] = [1.0, -scale][: len(chains)]
        wirings = [own.wirings[member] for own in chains for member, _ in own.nodes]
        sizes = [len(wiring.places) for wiring in wirings]
        self.starts = np.cumsum([0, *sizes]).tolist()
        self.node = np.repeat(np.arange(len(self.nodes)), sizes)
        self.place = np.fromiter(chain.from_iterable(wiring.places for wiring in wirings), np.intp)
        self.factor = np.fromiter(chain.from_iterable(wiring.factors for wiring in wirings), float)
        self._lay_out(np.fromiter(chain.from_iterable(wiring.targets for wiring in wirings), np.intp))
        self.made = np.array([member.amounts[place] for member, place in self.nodes])
        self.per_unit = self._defaults()

    def _lay_out(self, codes: NDArray[np.intp]) -> None:
        """Gives each entry its target or its row."""
        ports: list[Port] = []
        for top, own in zip(self.tops, self.chains, strict=True):
            part = codes[self.starts[top] : self.starts[top + len(own.nodes)]]
            part += np.where(part < 0, -len(ports), top)
            ports += own.open_ports
        is_open = codes < 0
        names, where = np.unique([member.location for member, _ in self.nodes], return_inverse=True)
        locations: list[list[str]] = [[] for _ in ports]
        for pair in np.unique(~codes[is_open] * len(names) + where[self.node[is_open]]).tolist():
            locations[pair // len(names)].append(str(names[pair % len(names)]))
        top_member = self.chains[0].top
        infos = [port.info("|".join(own)) for port, own in zip(ports, locations, strict=True)]
        self.rows = TotalRows(top_member.reference.info(top_member.location), infos)
        self.target = np.where(is_open, -1, codes)
        self.row = np.full(len(codes), -1)
        self.row[is_open] = np.array([place.row for place in self.rows.places], np.intp)[~codes[is_open]]
        self.factor[is_open] *= np.array([place.scale for place in self.rows.places])[~codes[is_open]]

    @np.errstate(all="ignore")
    def _defaults(self) -> Array:
        offsets = np.cumsum([0, *(len(member.amounts) for member, _ in self.nodes)])
        amounts = np.concatenate([member.amounts for member, _ in self.nodes])[
            offsets[self.node] + self.place
        ]
        for number, (member, place) in enumerate(self.nodes):
            if member.method:
                shares, entries = np.array(member.shares[member.products.index(place)]), self.entries(number)
                amounts[entries] *= shares[self.place[entries]] if member.method == "causal" else shares
        return np.asarray(amounts * (self.factor / np.where(self.made == 0, 1.0, self.made)[self.node]))

    def entries(self, node: int) -> slice:
        return slice(self.starts[node], self.starts[node + 1])

    @cached_property
    def nodes_of(self) -> dict[Member, list[int]]:
        nodes: dict[Member, list[int]] = {}
        for number, (member, _) in enumerate(self.nodes):
            nodes.setdefault(member, []).append(number)
        return nodes

    def product_key(self, node: int) -> str:
        member, place = self.nodes[node]
        return member.compiled.exchanges[place].key

    def changes(self, member: Member, keys: Collection[str]) -> Iterator[Change]:
        """The entries that follow these inputs of a process."""
        compiled = member.compiled
        changed = {step.key for step in compiled.downstream_of(keys)}
        for node in self.nodes_of[member]:
            product, entries = compiled.exchanges[self.nodes[node][1]], self.entries(node)
            for entry, place in enumerate(self.place[entries].tolist(), entries.start):
                exchange = compiled.exchanges[place]
                share = compiled.shares.key(product, exchange)
                if not changed.isdisjoint((exchange.key, share, product.key)):
                    yield Change(entry, node, exchange.key, share, product.key, float(self.factor[entry]))

    def refuse_zero(self, node: int, made: Value) -> None:
        if not np.all(made):
            member, place = self.nodes[node]
            product = member.compiled.exchanges[place]
            message = f"{quoted(product.info.flow)} is needed, but its amount is zero."
            raise DataError([member.compiled.process.location.problem(product.path, message)])

    def needs(self, per_unit: Array, kept: Any = True) -> Any:
        """The matrix of the links, or of those among them that are `kept`."""
        links = (self.target >= 0) & kept
        return matrix(per_unit[links], self.target[links], self.node[links], (len(self.nodes),) * 2)

    def weights(self, by_row: Mapping[int, float], nested: Mapping[tuple[int, int], float]) -> Array:
        """What a unit of each entry adds to a sum over rows. `nested` adds to that, by node and row."""
        of_rows = np.zeros(len(self.rows.flows) + 1)  # the last stands for links
        of_rows[list(by_row)] = list(by_row.values())
        weights = of_rows[self.row]
        for (node, row), weight in nested.items():
            weights[self.entries(node)] += np.where(self.row[self.entries(node)] == row, weight, 0.0)
        return np.asarray(weights)

    def score_weights(self, score: Score) -> Array:
        return self.weights(score.weights, score.nested)

    def parts(self, rows: Collection[int], amounts: Sequence[Value] | Array) -> list[Part]:
        """The node, row and amount of each entry in these rows."""
        entries = np.flatnonzero(np.isin(self.row, list(rows))).tolist()
        return [(int(self.node[entry]), int(self.row[entry]), amounts[entry]) for entry in entries]

    def rows_by_node(self, rows: Collection[int]) -> dict[int, set[int]]:
        by_node: dict[int, set[int]] = {}
        for node, row, _ in self.parts(rows, self.per_unit):
            by_node.setdefault(node, set()).add(row)
        return by_node

    @contextmanager
    def solving(self) -> Iterator[None]:
        """Gives the errors of the solvers in terms of the processes."""
        try:
            yield
        except LoopError as error:
            labels = loop_labels(self.needs(np.ones(len(self.node))))
            loop = np.flatnonzero(labels == labels[error.nodes[0]]).tolist()
            handles = listing(dict.fromkeys(self.nodes[node][0].handle for node in loop))
            advice = "Check the amounts and units that link them."
            raise DataError(f"the loop of {handles} {error.reason}. {advice}") from None
        except FloatingPointError:
            raise DataError(
                "the linked amounts grow too large for a number. Check the links' units."
            ) from None


@dataclass(frozen=True, eq=False)
class Solved:
    """A network at one set of values. `known` has the steps of the processes in which any were set."""

    network: Network
    per_unit: Array = field(repr=False)
    made: Array = field(repr=False)  # by each node, when its process runs once
    supplied: Array = field(repr=False)  # by each node in all
    known: Mapping[Member, Mapping[str, Value]] = field(repr=False)

    @staticmethod
    def of(network: Network, values: Mapping[Member, Mapping[str, float]]) -> Solved:
        per_unit, made = network.per_unit.copy(), network.made.copy()
        known = {member: member.compiled.evaluate(own) for member, own in values.items()}
        for member, steps in known.items():
            made[network.nodes_of[member]] = [steps[network.product_key(n)] for n in network.nodes_of[member]]
        for node in np.flatnonzero(made == 0).tolist():
            network.refuse_zero(node, 0.0)
        with network.solving(), np.errstate(all="ignore"):
            for member, steps in known.items():
                for change in network.changes(member, values[member]):
                    per_unit[change.entry] = change.value(steps)
            supplied = solve_sparse(network.needs(per_unit), network.demand * made[0])
            solved = Solved(network, per_unit, made, supplied, known)
            if not (np.isfinite(solved.totals).all() and np.isfinite(supplied).all()):
                raise FloatingPointError
        return solved

    @cached_property
    def amounts(self) -> Array:
        """Of each entry, for all that its node supplies."""
        return np.asarray(self.per_unit * self.supplied[self.network.node])

    def by_row(self, amounts: Array) -> Array:
        """The sums of these amounts of the entries."""
        return np.bincount(self.network.row + 1, amounts, len(self.network.rows.flows) + 1)[1:].astype(float)

    @cached_property
    def totals(self) -> Array:
        totals = self.by_row(self.amounts)
        if len(self.network.chains) > 1:
            totals[np.abs(totals) <= CANCELLED * self.by_row(np.abs(self.amounts))] = 0.0
        totals[self.network.rows.reference_row] = self.made[0]
        return totals

    def direct(self, weights: Array) -> Array:
        """For a unit of each node's product: the weighted sum of the node's own flows."""
        return np.bincount(self.network.node, self.per_unit * weights, len(self.made)).astype(float)

    def upstream(self, weights: Array, ends: Collection[int] = ()) -> Array:
        """The same with its supply chain, which is followed up to the nodes in `ends`."""
        needs = self.network.needs(self.per_unit, ~np.isin(self.network.target, list(ends)))
        with self.network.solving():
            return solve_sparse(needs.T, self.direct(weights))
