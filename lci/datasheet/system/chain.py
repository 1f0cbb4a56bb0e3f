"""The links of a system as formulas: how much each foreground process supplies, and what each stage scores.

The flows of the foreground are live, but for the links within a loop. Those links and the background are
solved beforehand and become fixed numbers, so no formula is circular.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np

from lci.datasheet.system.cells import Cells, key_of
from lci.datasheet.writer.live import CHECK, REFUSED
from lci.engine import Member, Score
from lci.engine.loops import loop_labels, solve_sparse
from lci.engine.network import Solved
from lci.engine.scores import ROUNDING
from lci.formula import Name, Node, Number, call

_ONE = Number(1)


class Chain:
    """`in_loops` has the steps of each process that give a link within a loop."""

    def __init__(self, cells: Cells, solved: Solved) -> None:
        self.cells, self.solved, self.network = cells, solved, (network := solved.network)
        chain, target = network.chains[0], network.target
        self.nodes = [node for member in chain.foreground for node in network.nodes_of[member]]
        self.listed = {s: [n for m in own for n in network.nodes_of[m]] for s, own in chain.stages.items()}
        self.is_ours = np.isin(network.node, self.nodes)
        loops = loop_labels(network.needs(np.ones(len(target)), self.is_ours | (solved.per_unit != 0)))
        self.is_live = self.is_ours & ((target < 0) | (loops[target] != loops[network.node]))
        self.ends_stage = np.isin(target, [node for nodes in self.listed.values() for node in nodes])
        self.in_loops: dict[Member, set[str]] = {member: set() for member in chain.foreground}
        self.looped = np.flatnonzero(self.is_ours & ~self.is_live).tolist()
        for entry in self.looped:
            self.in_loops[network.nodes[network.node[entry]][0]].update(self._steps(entry))

    def _product(self, node: int) -> tuple[str, str, str]:
        """A node's process, product and unit."""
        member, place = self.network.nodes[node]
        return member.name, member.ports[place].name, member.ports[place].unit

    def _steps(self, entry: int) -> list[str]:
        """The keys of an entry's product, of its flow, and of any share that the product has in that."""
        member, place = self.network.nodes[self.network.node[entry]]
        product, flow = (member.compiled.exchanges[own] for own in (place, self.network.place[entry]))
        return [key for key in (product.key, flow.key, member.compiled.shares.key(product, flow)) if key]

    def _per_unit(self, entry: int) -> Name:
        network = self.network
        node, target = network.node[entry], network.target[entry]
        member, (owner, product, per) = network.nodes[node][0], self._product(node)
        made, *parts = (Name(key_of(member, key)) for key in self._steps(entry))
        tree = call("/", _times(*parts, Number(float(network.factor[entry]))), made)
        unit = self._product(target)[2] if target >= 0 else network.rows.flows[network.row[entry]].unit
        label = f"{member.ports[network.place[entry]].name}, per {per} of {product}"
        return self.cells.compute(f"entry {entry}", owner, label, tree, unit)

    def _through(self, kept: Any, amounts: Any) -> Any:
        """For a unit of each node: the sum of the nodes' `amounts` along the fixed links that are kept."""
        with self.network.solving():
            return solve_sparse(self.network.needs(self.solved.per_unit, ~self.is_live & kept).T, amounts)

    def _reach(self, kept: Any) -> Any:
        """A column for each foreground node: how much of it a unit of each node takes through fixed links."""
        return self._through(kept, np.equal.outer(range(len(self.network.nodes)), self.nodes) * 1.0)

    def _link(self, kind: str, node: int, other: int, amount: float) -> Node:
        (owner, product, per), (_, taken, unit) = self._product(node), self._product(other)
        label = f"{taken} per {per} of {product}, through loops and the background, {kind}"
        return _ONE if amount == 1 else self.cells.fix(f"{kind} {node} {other}", owner, label, amount, unit)

    def add_supplies(self) -> None:
        """How much is taken of each product, and checks that the loops are as they were built."""
        network, reach = self.network, self._reach(True)
        for entry in self.looped:
            built = float(self.solved.per_unit[entry])
            gap = call("abs", call("-", self._per_unit(entry), Number(built)))
            message = f"{self._product(network.node[entry])[0]} has a changed link within a loop."
            self.cells.check(REFUSED, call(">", gap, Number(abs(built) * 1e-12)), message)
        wanted: dict[int, list[Node]] = {0: [Name(key_of(network.nodes[0][0], network.product_key(0)))]}
        for entry in np.flatnonzero(self.is_live & (network.target >= 0)).tolist():
            amount = _times(self._per_unit(entry), Name(f"supplied {network.node[entry]}"))
            wanted.setdefault(int(network.target[entry]), []).append(amount)
        for node, amounts in wanted.items():
            owner, product, unit = self._product(node)
            self.cells.compute(f"taken {node}", owner, f"{product}, taken directly", _sum(amounts), unit)
        for node, column in zip(self.nodes, reach.T, strict=True):
            owner, product, unit = self._product(node)
            terms = (
                _times(Name(f"taken {n}"), self._link("in all", n, node, column[n]))
                for n in wanted
                if column[n]
            )
            self.cells.compute(f"supplied {node}", owner, f"{product}, supplied in all", _sum(terms), unit)

    def stages(self, score: Score) -> dict[str, Node]:
        """The tree of each stage's part in a score."""
        network, cells, name = self.network, self.cells, score.name
        weights, reach = network.score_weights(score), self._reach(~self.ends_stage)
        background = self._through(~self.ends_stage, self.solved.direct(weights * ~self.is_ours))

        def upstream(node: int) -> Node:
            """For a unit of its product, up to the next process that is listed in a stage."""
            owner, product, per = self._product(node)
            terms = [
                _times(Name(f"{name} of {other}"), self._link("within a stage", node, other, amount))
                for other, amount in zip(self.nodes, reach[node].tolist(), strict=True)
                if amount
            ]
            if background[node] or node not in self.nodes:
                label = f"{name} of the background, per {per} of {product}"
                terms.append(cells.fix(f"{name} behind {node}", owner, label, background[node], score.unit))
            return _sum(terms)

        def factor(entry: int) -> Node:
            if network.target[entry] >= 0:
                return upstream(int(network.target[entry]))
            flow, weight = network.rows.flows[row := network.row[entry]], weights[entry]
            label = f"{name} per {flow.unit} of {flow.with_folder}"
            return cells.fix(f"{name} in row {row} at {weight}", "", label, weight, score.unit)

        counts = self.is_live & ~self.ends_stage & ((network.target >= 0) | (weights != 0))
        for node in self.nodes:
            owner, product, per = self._product(node)
            entries = np.flatnonzero(counts & (network.node == node)).tolist()
            tree = _sum(_times(self._per_unit(entry), factor(entry)) for entry in entries)
            label = f"{name} per {per} of {product}, up to the next process of a stage"
            cells.compute(f"{name} of {node}", owner, label, tree, score.unit)
        for nest in (nest for nest in score.nests if nest.place in self.nodes):
            rows = [(e, network.row[e]) for e in np.flatnonzero(network.node == nest.place).tolist()]
            inner, outer = (
                call("abs", _sum(_times(self._per_unit(e), Number(kg[row])) for e, row in rows if row in kg))
                for kg in (nest.inner, nest.outer)
            )
            cells.check(CHECK, call(">", inner, _times(outer, Number(ROUNDING))), nest.doubt.problem.message)
        return {
            stage: _sum(_times(Name(f"supplied {node}"), upstream(node)) for node in nodes)
            for stage, nodes in self.listed.items()
        }


def _times(first: Node, *rest: Node) -> Node:
    return reduce(lambda a, b: a if b == _ONE else call("*", a, b), rest, first)


def _sum(terms: Iterable[Node]) -> Node:
    first, *rest = list(terms) or [Number(0)]
    return call("sum", first, *rest) if rest else first
