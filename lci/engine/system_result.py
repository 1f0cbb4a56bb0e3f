"""The inventory of a linked system, with what each process adds to it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from lci.engine.members import Member
from lci.engine.result import FlowAmount, Result, by_side
from lci.engine.scores import Part, share_base
from lci.engine.shelves import nearest_products
from lci.engine.steps import Variable
from lci.engine.supply_chain import SupplyChain
from lci.formula import Array
from lci.model import Process
from lci.notices import Notice, weightiest_first

if TYPE_CHECKING:
    from lci.engine.network import Network, Solved
    from lci.substances import ImpactChoice

_NOTABLE_SHARE = 0.05  # a doubt about this much of the result goes before what a score leaves out


@dataclass(frozen=True)
class Contribution:
    """One process's part. A process that supplies two of its products has two."""

    member: Member = field(repr=False)
    product: FlowAmount  # all of it that the system takes
    scaling: float  # how many times the process, as written, runs for that
    parameters: Mapping[str, float]
    flows: tuple[FlowAmount, ...]  # what it adds directly to the totals, in their units
    rows: tuple[int, ...]  # of the totals, for each of `flows`
    takes: Mapping[int, float]  # from the contribution at that place, in the unit of its product

    @property
    def process(self) -> Process:
        return self.member.compiled.process

    def to_dict(self) -> dict[str, Any]:
        member = self.member
        return {
            "handle": member.handle,
            "id": member.uuid,
            "name": member.name,
            "product": self.product.to_dict(),
            "scaling": self.scaling,
            "parameters": {
                n: {"value": v, "unit": member.parameters[n][1]} for n, v in self.parameters.items()
            },
            "contribution": by_side(self.flows),
        }


@dataclass(frozen=True)
class SystemResult(Result):
    """`flows` holds the totals; linked flows are gone from them. `processes` starts with the top one."""

    heading: str
    is_large: bool
    solved: Solved = field(repr=False, compare=False)
    variables: Mapping[str, Variable] = field(repr=False, compare=False)  # by the keys of `overrides`

    @property
    def title(self) -> str:
        return self.heading

    @property
    def chains(self) -> Sequence[SupplyChain]:
        """That of the process, and that of any alternative."""
        return self.solved.network.chains

    @cached_property
    def cut_off(self) -> tuple[FlowAmount, ...]:
        """The tracked flows among the totals that nothing supplies."""
        return tuple(self.flows[row] for row in sorted(self.solved.network.rows.cut_off))

    def nearest(self, flow: FlowAmount) -> list[str]:
        """The products in the libraries that may be meant for a flow that is cut off."""
        return nearest_products([shelf for own in self.chains for shelf in own.providers.shelves], flow.name)

    @cached_property
    def processes(self) -> tuple[Contribution, ...]:
        return tuple(map(self.contribution, range(len(self.solved.made))))

    def contribution(self, node: int) -> Contribution:
        solved, network = self.solved, self.solved.network
        (member, place), entries = network.nodes[node], network.entries(node)
        own: dict[int, float] = {}
        takes: dict[int, float] = {}
        columns = (network.row, network.target, solved.amounts)
        for row, target, amount in zip(*(column[entries].tolist() for column in columns), strict=True):
            sums, key = (takes, target) if row < 0 else (own, row)
            sums[key] = sums.get(key, 0.0) + amount
        known = solved.known.get(member, {})
        return Contribution(
            member,
            FlowAmount.of(member.ports[place].info(member.location), solved.supplied[node]),
            float(solved.supplied[node] / solved.made[node]) + 0.0,
            {name: float(known.get(name, value)) for name, (value, _) in member.parameters.items()},
            tuple(FlowAmount.of(network.rows.flows[row], amount) for row, amount in own.items()),
            tuple(own),
            takes,
        )

    @property
    def network(self) -> Network:
        return self.solved.network

    def _parts(self, rows: Collection[int]) -> Sequence[Part]:
        return self.solved.network.parts(rows, self.solved.amounts) if rows else []

    @cached_property
    def importance(self) -> Array:
        """For each node, the size of its share, whether burden or credit."""
        return np.abs(self.shares)

    @cached_property
    def shares(self) -> Array:
        """For each node, the share of the first score that comes through it. A credit's is negative.

        Without one, that of the mean flow.
        """
        solved, network = self.solved, self.solved.network
        if self.impacts:
            weights = network.score_weights(self.impacts[0].score)
        else:
            sizes = solved.by_row(np.abs(solved.amounts)).tolist()
            rows = {
                row: 1 / size
                for row, size in enumerate(sizes)
                if size > 1e-300 and not self.flows[row].tracked
            }
            weights = network.weights(rows, {})
        whole = share_base((solved.direct(weights) * solved.supplied).tolist()) or 1.0
        return np.clip(solved.upstream(weights) * solved.supplied / whole, -1.0, 1.0)

    def with_impacts(self, impact: ImpactChoice) -> Self:
        """Notices on the background follow the others, those on its most important processes first."""
        result = super().with_impacts(impact)
        if not any(notice.problem.facts.get("in_background") for notice in result.notices):
            return result
        shares: dict[str, float] = {}
        for (member, _), share in zip(self.solved.network.nodes, result.importance.tolist(), strict=True):
            shares[member.handle] = shares.get(member.handle, 0.0) + share

        left_out = set(result.left_out)

        def rank(notice: Notice) -> float:
            facts = notice.problem.facts
            if notice in left_out:
                return -_NOTABLE_SHARE
            return -max(map(shares.__getitem__, facts["handles"])) if facts.get("in_background") else -np.inf

        return replace(result, notices=weightiest_first(sorted(result.notices, key=rank)))

    def to_dict(self) -> dict[str, Any]:
        chains = self.chains
        data = super().to_dict()
        data["processes"] = [part.to_dict() for part in self.processes]
        data["cut_off"] = [
            flow.to_dict() | {"direction": flow.direction, "nearest": self.nearest(flow)}
            for flow in self.cut_off
        ]
        data["replaced"] = [
            {"handle": member.handle, "id": member.uuid, "name": member.name, "library": library}
            for chain in chains
            for member, library in chain.replacing.items()
        ]
        data["free_of_burden"] = [
            {"handle": member.handle, "flow": member.ports[place].flow, "id": member.ports[place].id}
            for member, place in self.solved.network.nodes
            if member.method and not any(member.shares[member.products.index(place)])
        ]
        if chains[1:]:
            data["against"] = {"id": chains[1].top.uuid, "name": chains[1].top.name}
        return data
