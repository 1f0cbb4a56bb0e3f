"""A result's amounts as Pint quantities."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from lci.engine.flows import FlowIndex, FlowKey
from lci.units.pint_quantities import to_pint


class Quantities(Mapping[FlowKey, Any]):
    """Each flow and score in SI units of a registry, looked up as in the result itself."""

    def __init__(self, index: FlowIndex, amount: Callable[[FlowKey], Any], registry: Any) -> None:
        self._index = index
        self._amount = amount
        self._registry = registry

    def __getitem__(self, key: FlowKey) -> Any:
        flow = self._index.flows[self._index.find(key)[0][0]]
        unit = flow.unit.partition(" ")[0] if flow.is_score else flow.unit  # kg for kg CFC-11 eq
        return to_pint(self._amount(key), flow.units.parse(unit), self._registry)

    def __iter__(self) -> Iterator[str]:
        return iter(self._index.labels)

    def __len__(self) -> int:
        return len(self._index.flows)
