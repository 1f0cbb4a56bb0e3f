"""Splitting one sum over a solved system into parts: by stage, process, input or flow, or as a tree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lci.engine import FlowIndex, Member, SystemResult
from lci.engine.scores import share_base
from lci.formula import Array

WAYS = ("stage", "process", "input", "flow", "tree")
OTHER_BURDENS, OTHER_CREDITS = "Other burdens", "Other credits"

_LEAST_SHARE = 0.01  # of a branch of the tree
_DEEPEST = 10


@dataclass(frozen=True)
class Part:
    """A credit is negative. `share` is of the larger of all burdens and all credits, and keeps the sign."""

    name: str
    amount: float
    share: float = 0.0
    parts: tuple[Part, ...] = ()  # in a tree
    handle: str | None = None  # of the process that it stands for, or that supplies it
    is_against: bool = False  # whether it belongs to the alternative, and so is taken away

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"name": self.name, "amount": self.amount, "share": self.share}
        data |= {"handle": self.handle} if self.handle else {}
        data |= {"against": True} if self.is_against else {}
        return data | ({"parts": [part.to_dict() for part in self.parts]} if self.parts else {})


def with_shares(parts: Sequence[Part], whole: float | None = None) -> tuple[Part, ...]:
    whole = share_base(part.amount for part in parts) if whole is None else whole
    return tuple(
        replace(
            p,
            amount=p.amount + 0.0,
            share=p.amount / whole + 0.0 if whole else 0.0,
            parts=with_shares(p.parts, whole),
        )
        for p in parts
    )


def rest_of(parts: Sequence[Part]) -> list[Part]:
    """These parts as two: their burdens and their credits."""
    sums = {
        OTHER_BURDENS: [p for p in parts if p.amount > 0],
        OTHER_CREDITS: [p for p in parts if p.amount < 0],
    }
    return [
        Part(name, sum(p.amount for p in own), sum(p.share for p in own), is_against=own[0].is_against)
        for name, own in sums.items()
        if own
    ]


class Splitter:
    """`weights` says what a unit of each entry of the network adds to the sum."""

    def __init__(self, result: SystemResult, weights: Array) -> None:
        self.result, self.weights = result, weights
        self.solved, self.network = result.solved, result.solved.network

    def parts(self, by: str) -> tuple[Part, ...]:
        """Those of the process, and then those of any alternative."""
        parts: list[Part] = []
        for side in range(len(self.network.chains)):
            own = list(getattr(self, f"_by_{by}")(side))
            if by != "stage" and by != "tree":
                own.sort(key=lambda part: -abs(part.amount))
            parts += [replace(part, is_against=bool(side)) for part in own]
        return with_shares(parts)

    def _nodes(self, side: int) -> range:
        top = self.network.tops[side]
        return range(top, top + len(self.network.chains[side].nodes))

    def _by_stage(self, side: int) -> Iterator[Part]:
        stages = self.network.chains[side].stages
        stage_of = {member: stage for stage, members in stages.items() for member in members}
        listed = {n: stage for n in self._nodes(side) if (stage := stage_of.get(self.network.nodes[n][0]))}
        amounts = self.solved.upstream(self.weights, listed) * self.solved.supplied
        for stage in stages:
            yield Part(stage, float(sum(amounts[node] for node, own in listed.items() if own == stage)))

    def _by_process(self, side: int) -> Iterator[Part]:
        amounts, totals = (self._direct * self.solved.supplied).tolist(), dict[Member, float]()
        for node in (node for node in self._nodes(side) if amounts[node]):
            member = self.network.nodes[node][0]
            totals[member] = totals.get(member, 0.0) + amounts[node]
        return (Part(member.name, amount, handle=member.handle) for member, amount in totals.items())

    def _by_flow(self, side: int) -> Iterator[Part]:
        nodes = self._nodes(side)
        is_own = (self.network.node >= nodes.start) & (self.network.node < nodes.stop)
        amounts = self.solved.by_row(self.solved.amounts * self.weights * is_own)
        labels = FlowIndex(self.result.flows).labels
        return (Part(labels[row], float(amounts[row])) for row in np.flatnonzero(amounts))

    def _by_input(self, side: int) -> Iterator[Part]:
        top = self.network.tops[side]
        return (part for part, _, _ in self._inputs(top, self.network.demand[top] * self.solved.made[0]))

    def _by_tree(self, side: int) -> list[Part]:
        top = self.network.tops[side]
        whole = share_base(p.amount for own in range(len(self.network.tops)) for p in self._by_input(own))
        return self._branches(top, self.network.demand[top] * self.solved.made[0], whole * _LEAST_SHARE, 1)

    def _branches(self, node: int, wanted: float, least: float, level: int) -> list[Part]:
        kept, rest = [], []
        for part, target, amount in sorted(self._inputs(node, wanted), key=lambda own: -abs(own[0].amount)):
            if abs(part.amount) < least or not part.amount:
                rest.append(part)
            elif target is None or level == _DEEPEST:
                kept.append(part)
            else:
                kept.append(replace(part, parts=tuple(self._branches(target, amount, least, level + 1))))
        return [*kept, *rest_of(rest)]

    def _inputs(self, node: int, wanted: float) -> Iterator[tuple[Part, int | None, float]]:
        """For so much of a node's product: its own flows, and each tracked flow with its node and amount."""
        network, (member, _) = self.network, self.network.nodes[node]
        entries = network.entries(node)
        columns = (network.place, network.target, self.solved.per_unit, self.weights)
        own, tracked = 0.0, dict[tuple[str, int], tuple[float, float]]()
        for place, target, per_unit, weight in zip(
            *(column[entries].tolist() for column in columns), strict=True
        ):
            port, amount = member.ports[place], per_unit * float(wanted)
            if port.kind == "elementary" or place in member.products:
                own += amount * weight
                continue
            key = (f"{port.name} (avoided)" if port.avoided else port.name, target)
            taken, total = tracked.get(key, (0.0, 0.0))
            tracked[key] = taken + amount, total + amount * (weight if target < 0 else self._upstream[target])
        yield Part(member.name, own, handle=member.handle), None, 0.0
        for (name, target), (taken, total) in tracked.items():
            handle = network.nodes[target][0].handle if target >= 0 else None
            yield Part(name, float(total), handle=handle), target if handle else None, taken

    @cached_property
    def _direct(self) -> Array:
        return self.solved.direct(self.weights)

    @cached_property
    def _upstream(self) -> Array:
        return self.solved.upstream(self.weights)
