"""Sums over a linked system, such as its totals and scores, for arrays of scenarios."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from lci.engine.background import Background, Sums, matrix
from lci.engine.loops import LoopError
from lci.engine.members import Member
from lci.engine.network import CANCELLED, Network
from lci.engine.scores import Score
from lci.formula import Value, strict_arithmetic

ByMember = Mapping[Member, Mapping[str, Value]]

_LARGEST_FREED_LOOP = 400


class Reading:
    """These rows of a network's totals, and then these scores."""

    def __init__(self, network: Network, rows: Sequence[int], scores: Sequence[Score] = ()) -> None:
        self.network = network
        self._reference = list(rows).index(network.rows.reference_row)
        entries = np.flatnonzero(network.row >= 0)
        shape = (len(network.rows.flows), len(network.row))
        weights = [matrix(np.ones(len(entries)), network.row[entries], entries, shape)[list(rows)]]
        weights += [sparse.csr_array(network.weights(s.weights, s.nested)[None, :]) for s in scores]
        self.weights = sparse.csc_array(sparse.vstack(weights))
        self._plan = lru_cache(maxsize=4)(lambda inputs: _Plan(self, dict(inputs)))

    def amounts(self, values: ByMember) -> list[Value]:
        with self.network.solving():
            plan = self._plan(tuple((member, frozenset(own)) for member, own in values.items()))
            amounts, reference = plan.amounts(values)
        amounts[self._reference] = reference
        return amounts


class _Plan:
    """For one choice of inputs: the entries that they change, and all the rest solved beforehand."""

    def __init__(self, reading: Reading, inputs: Mapping[Member, frozenset[str]]) -> None:
        self.network = network = reading.network
        self.changes = {member: list(network.changes(member, keys)) for member, keys in inputs.items()}
        changes = [change for own in self.changes.values() for change in own]
        self.links = [change for change in changes if network.target[change.entry] >= 0]
        self.linking = {network.nodes[change.node][0] for change in self.links} | {network.nodes[0][0]}
        for node in np.flatnonzero(network.made == 0).tolist():
            if network.nodes[node][0] not in inputs:
                network.refuse_zero(node, 0.0)
        is_fixed = np.ones(len(network.row), dtype=bool)
        is_fixed[[change.entry for change in changes]] = False
        self.freed: list[int] = []  # links that keep their amounts, but are solved with those that change
        self.background = self._background(is_fixed)
        fixed = np.flatnonzero(is_fixed)
        own = matrix(network.per_unit[fixed], fixed, network.node[fixed], (len(is_fixed), len(network.nodes)))
        supplies = self.background.supplies
        self.sums = Sums(reading.weights @ own @ supplies)
        self.sizes = Sums(abs(reading.weights) @ abs(own) @ abs(supplies)) if network.tops[1:] else None
        nodes = sorted({change.node for change in changes})
        self.supplied, self.places = Sums(supplies[nodes]), {node: place for place, node in enumerate(nodes)}
        self.outputs = {change.entry: _column(reading.weights, change.entry) for change in changes}

    def _background(self, is_fixed: Any) -> Background:
        """Without a credit that changes, a loop may use more than it makes. Then all its links are freed."""
        network = self.network
        while True:
            links = np.array([*(change.entry for change in self.links), *self.freed], np.intp)
            try:
                needs = network.needs(network.per_unit, is_fixed)
                return Background(needs, network.demand, network.node[links], network.target[links])
            except LoopError as error:
                if not self.links or len(error.nodes) > _LARGEST_FREED_LOOP:
                    raise
                within = is_fixed & np.isin(network.node, error.nodes) & np.isin(network.target, error.nodes)
                self.freed += np.flatnonzero(within).tolist()
                is_fixed &= ~within

    def _steps(self, member: Member, values: ByMember) -> Mapping[str, Value]:
        known = member.compiled.work_out(values.get(member, {}))
        for node in self.network.nodes_of[member]:
            self.network.refuse_zero(node, known[self.network.product_key(node)])
        return known

    @strict_arithmetic()
    def amounts(self, values: ByMember) -> tuple[list[Value], Value]:
        """The reading's sums, and the reference amount.

        Only the processes that change a link are held at once.
        """
        network = self.network
        known = {
            member: self._steps(member, values)
            for member in (network.nodes[0][0], *values)
            if member in self.linking
        }
        reference = known[network.nodes[0][0]][network.product_key(0)]
        links = [change.value(known[network.nodes[change.node][0]]) for change in self.links]
        demands = self.background.demands(reference, [*links, *network.per_unit[self.freed].tolist()])
        sums: list[Any] = self.sums(demands)
        sizes: list[Any] = self.sizes(list(map(np.abs, demands))) if self.sizes else []
        supplied = self.supplied(demands)
        for member, changes in self.changes.items():
            steps = known.pop(member, None) or self._steps(member, values)
            for change in (change for change in changes if self.outputs[change.entry]):
                amount = change.value(steps) * supplied[self.places[change.node]]
                for row, weight in self.outputs[change.entry]:
                    sums[row] += amount if weight == 1 else amount * weight
                    if sizes:
                        sizes[row] += abs(amount * weight)
        if not np.isfinite([total for total in sums if not isinstance(total, np.ndarray)]).all():
            raise FloatingPointError  # plain floats overflow without raising
        for row, size in enumerate(sizes):
            sums[row] = sums[row] * (abs(sums[row]) > CANCELLED * size)
        return sums, reference


def _column(weights: Any, entry: int) -> list[tuple[int, float]]:
    part = slice(weights.indptr[entry], weights.indptr[entry + 1])
    return list(zip(weights.indices[part].tolist(), weights.data[part].tolist(), strict=True))
