"""The rows of a linked system's inventory, and which of them each process's flows add to."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from lci.engine.flows import FlowInfo
from lci.errors import DataError
from lci.notices import Notice, Weight
from lci.phrases import quoted


@dataclass(frozen=True)
class Place:
    """The row that a flow adds to, and the factor from its unit to the row's."""

    row: int
    scale: float


class TotalRows:
    """One row for each flow's `key` and side, and a further one only for a unit that does not convert."""

    def __init__(self, reference: FlowInfo, unlinked: Sequence[FlowInfo]) -> None:
        self.flows: list[FlowInfo] = []
        self.notices: list[Notice] = []
        self._alike: dict[tuple[Hashable, str, bool], list[int]] = {}
        places: dict[int, Place] = {}
        for side in ("input", "output"):
            if reference.direction == side:
                self.reference_row = len(self.flows)
                self.flows.append(reference)
            for index, info in enumerate(unlinked):
                if info.direction == side:
                    places[index] = self._place(info)
        self.places = [places[index] for index in range(len(unlinked))]  # one for each of `unlinked`
        self.cut_off = {
            places[index].row for index, info in enumerate(unlinked) if info.tracked and not info.is_product
        }

    def _place(self, info: FlowInfo) -> Place:
        alike = self._alike.setdefault((info.key, info.direction, info.avoided), [])
        for row in alike:
            try:
                scale = info.scale_to(self.flows[row])
            except DataError:
                continue
            if doubt := info.doubt_about(self.flows[row]):
                self.notices.append(Notice(f"in the total of {quoted(info.flow)}, {doubt}", Weight.AMOUNT))
            locations = dict.fromkeys(f"{self.flows[row].location}|{info.location}".split("|"))
            self.flows[row] = replace(self.flows[row], location="|".join(locations))
            return Place(row, scale)
        alike.append(len(self.flows))
        self.flows.append(info)
        return Place(alike[-1], 1.0)
