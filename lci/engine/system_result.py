"""The inventory of a linked system, with what each process adds to it."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from lci.engine.result import FlowAmount, Result, by_side
from lci.engine.scores import Part
from lci.engine.steps import Variable
from lci.model import Process


@dataclass(frozen=True)
class Contribution:
    """One process's part. A process that supplies two of its products has two."""

    process: Process = field(repr=False)
    product: FlowAmount  # all of it that the system takes
    scaling: float  # how many times the process, as written, runs for that
    parameters: Mapping[str, float]
    flows: tuple[FlowAmount, ...]  # what it adds directly to the totals, in their units
    takes: Mapping[int, float]  # from the contribution at that place, in the unit of its product


@dataclass(frozen=True)
class SystemResult(Result):
    """`flows` holds the totals; linked flows are gone from them. `processes` starts with the top one."""

    processes: tuple[Contribution, ...]
    cut_off: tuple[FlowAmount, ...]  # the tracked flows among the totals that nothing supplies
    variables: Mapping[str, Variable] = field(repr=False)  # the system's inputs, by the keys of `overrides`

    @property
    def title(self) -> str:
        return f"{self.process.name}, with its upstream processes"

    def total_row(self, flow: FlowAmount) -> int:
        """The row of `flows` that a contribution's flow adds to."""
        return self._rows[_row_key(flow)]

    @cached_property
    def _rows(self) -> dict[Hashable, int]:
        return {_row_key(flow): row for row, flow in enumerate(self.flows) if not flow.is_reference}

    def _by_process(self) -> tuple[list[set[int]], list[Part]]:
        rows: list[set[int]] = []
        parts: list[Part] = []
        for place, process in enumerate(self.processes):
            rows.append({self.total_row(flow) for flow in process.flows})
            parts += [(place, self.total_row(flow), flow.amount) for flow in process.flows]
        return rows, parts

    def to_dict(self) -> dict[str, Any]:
        processes = [
            {
                "handle": part.process.handle,
                "id": part.process.uuid,
                "name": part.process.name,
                "product": part.product.to_dict(),
                "scaling": part.scaling,
                "parameters": {
                    name: {"value": value, "unit": part.process.parameters[name].unit}
                    for name, value in part.parameters.items()
                },
                "contribution": by_side(part.flows),
            }
            for part in self.processes
        ]
        cut_off = [flow.to_dict() | {"direction": flow.direction} for flow in self.cut_off]
        return super().to_dict() | {"processes": processes, "cut_off": cut_off}


def _row_key(flow: FlowAmount) -> Hashable:
    return flow.flow, flow.id, flow.direction, flow.avoided, flow.unit, flow.cas
