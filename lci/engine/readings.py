"""Sums over a linked system, such as its totals and scores, for arrays of scenarios."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
from scipy import sparse

from lci.engine.background import Background, Sums, matrix
from lci.engine.loops import LoopError
from lci.engine.members import Member
from lci.engine.network import CANCELLED, Network
from lci.engine.scores import Score
from lci.formula import Value, strict_arithmetic

Values = Mapping[str, Value]
ByMember = Mapping[Member, Values]

_LARGEST_FREED_LOOP = 400


class Reading:
    """These rows of a network's totals, and then these scores. `by_member` gives each process its inputs."""

    def __init__(
        self,
        network: Network,
        by_member: Callable[[Values], ByMember],
        rows: Sequence[int],
        scores: Sequence[Score] = (),
    ) -> None:
        self.network, self._by_member = network, by_member
        self._reference = list(rows).index(network.rows.reference_row)
        entries = np.flatnonzero(network.row >= 0)
        shape = (len(network.rows.flows), len(network.row))
        weights = [matrix(np.ones(len(entries)), network.row[entries], entries, shape)[list(rows)]]
        weights += [sparse.csr_array(network.score_weights(s)[None, :]) for s in scores]
        self.weights = sparse.csc_array(sparse.vstack(weights))
        self._plan = lru_cache(maxsize=4)(lambda inputs: _Plan(self, dict(inputs)))

    def _plan_for(self, values: ByMember) -> _Plan:
        return self._plan(tuple((member, frozenset(own)) for member, own in values.items()))

    def __call__(self, values: Values) -> list[Value]:
        split = self._by_member(values)
        with self.network.solving():
            amounts, reference = self._plan_for(split).amounts(split)
        amounts[self._reference] = reference
        return amounts

    def shifts(self, values: Values) -> Callable[[Values], list[Value] | None] | None:
        """A function that says what other values for some of these inputs add to each amount.

        It works out only their own processes, and gives None where they could change what others supply.
        A difference has no such function, as its sums are rounded to zero as a whole.
        """
        if self.network.tops[1:]:
            return None
        split = self._by_member(values)
        plan = self._plan_for(split)
        _, demands, supplied = plan.solved(split)
        no_demands = [0.0] * len(demands)

        def shift(others: Values) -> list[Value] | None:
            changed = {member: {**split[member], **own} for member, own in self._by_member(others).items()}
            if not plan.linking.isdisjoint(changed):
                return None
            before, after = (plan.totals(changed, own, {}, no_demands, supplied) for own in (split, changed))
            return [new - old for old, new in zip(before, after, strict=True)]

        return shift


class _Plan:
    """For one choice of inputs: the entries that they change, and all the rest solved beforehand."""

    def __init__(self, reading: Reading, inputs: Mapping[Member, frozenset[str]]) -> None:
        self.network = network = reading.network
        self.changes = {member: list(network.changes(member, keys)) for member, keys in inputs.items()}
        changes = [change for own in self.changes.values() for change in own]
        links = [change for change in changes if network.target[change.entry] >= 0]
        nodes = sorted({change.node for change in changes})
        for node in np.flatnonzero(network.made == 0).tolist():
            if network.nodes[node][0] not in inputs:
                network.refuse_zero(node, 0.0)
        is_fixed = np.ones(len(network.row), dtype=bool)
        is_fixed[[change.entry for change in changes]] = False
        self.freed: list[int] = []  # links that keep their amounts, but are solved with those that change
        self.background = self._background(is_fixed, [link.entry for link in links], nodes)
        leads_on, columns = self.background.leads_on.tolist(), self.background.columns.tolist()
        self.links = list(compress(links, leads_on))
        self.dead_ends = {link.entry: columns[at] for at, link in enumerate(links) if not leads_on[at]}
        self.linking = {network.nodes[change.node][0] for change in self.links} | {network.nodes[0][0]}
        fixed = np.flatnonzero(is_fixed)
        own = matrix(network.per_unit[fixed], fixed, network.node[fixed], (len(is_fixed), len(network.nodes)))
        supplies = self.background.supplies
        self.sums = Sums(reading.weights @ own @ supplies)
        self.sizes = Sums(abs(reading.weights) @ abs(own) @ abs(supplies)) if network.tops[1:] else None
        self.supplied, self.places = Sums(supplies[nodes]), {node: place for place, node in enumerate(nodes)}
        self.outputs = {change.entry: _column(reading.weights, change.entry) for change in changes}

    def _background(self, is_fixed: Any, entries: Sequence[int], nodes: Sequence[int]) -> Background:
        """Without a credit that changes, a loop may use more than it makes. Then all its links are freed."""
        network = self.network
        while True:
            links = np.array([*entries, *self.freed], np.intp)
            try:
                needs = network.needs(network.per_unit, is_fixed)
                ends = network.node[links], network.target[links]
                return Background(needs, network.demand, *ends, np.array(nodes, np.intp))
            except LoopError as error:
                if not entries or len(error.nodes) > _LARGEST_FREED_LOOP:
                    raise
                within = is_fixed & np.isin(network.node, error.nodes) & np.isin(network.target, error.nodes)
                self.freed += np.flatnonzero(within).tolist()
                is_fixed &= ~within

    def _steps(self, member: Member, values: ByMember) -> Mapping[str, Value]:
        known = member.compiled.work_out(values.get(member, {}))
        for node in self.network.nodes_of[member]:
            self.network.refuse_zero(node, known[self.network.product_key(node)])
        return known

    def amounts(self, values: ByMember) -> tuple[list[Value], Value]:
        """The reading's sums, and the reference amount."""
        known, demands, supplied = self.solved(values)
        return self.totals(self.changes, values, known, demands, supplied), demands[0]

    @strict_arithmetic()
    def solved(self, values: ByMember) -> tuple[dict[Member, Values], list[Value], list[Value]]:
        """The steps of the processes in `linking`, the background's demands, and what each node supplies."""
        network = self.network
        known = {
            member: self._steps(member, values)
            for member in (network.nodes[0][0], *values)
            if member in self.linking
        }
        reference = known[network.nodes[0][0]][network.product_key(0)]
        links = [change.value(known[network.nodes[change.node][0]]) for change in self.links]
        demands = self.background.demands(reference, [*links, *network.per_unit[self.freed].tolist()])
        return known, demands, self.supplied(demands)

    @strict_arithmetic()
    def totals(
        self,
        members: Iterable[Member],
        values: ByMember,
        known: dict[Member, Values],
        demands: Sequence[Value],
        supplied: Sequence[Value],
    ) -> list[Value]:
        """The sums for these demands and the changing entries of these processes, taken one at a time."""
        wanted: dict[int, Any] = defaultdict(float)
        direct: dict[int, Any] = defaultdict(float)
        direct_sizes: dict[int, Any] = defaultdict(float)
        for member in members:
            steps = known.pop(member, None) or self._steps(member, values)
            for change in self.changes[member]:
                column, outputs = self.dead_ends.get(change.entry), self.outputs[change.entry]
                if not (column or outputs):
                    continue
                amount = change.value(steps) * supplied[self.places[change.node]]
                if column:
                    wanted[column] += amount
                for row, weight in outputs:
                    direct[row] += amount if weight == 1 else amount * weight
                    if self.sizes:
                        direct_sizes[row] += abs(amount * weight)
        demands = [own + wanted[column] if column in wanted else own for column, own in enumerate(demands)]
        sums: list[Any] = self.sums(demands)
        for row, amount in direct.items():
            sums[row] += amount
        if not np.isfinite([total for total in sums if not isinstance(total, np.ndarray)]).all():
            raise FloatingPointError  # plain floats overflow without raising
        for row, size in enumerate(self.sizes(list(map(np.abs, demands))) if self.sizes else ()):
            sums[row] = sums[row] * (abs(sums[row]) > CANCELLED * (size + direct_sizes[row]))
        return sums


def _column(weights: Any, entry: int) -> list[tuple[int, float]]:
    part = slice(weights.indptr[entry], weights.indptr[entry + 1])
    return list(zip(weights.indices[part].tolist(), weights.data[part].tolist(), strict=True))
