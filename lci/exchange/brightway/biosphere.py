"""Elementary flows as the nodes of a biosphere database: listed ones as ecoinvent 3.9 has them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from lci.exchange.brightway import cells
from lci.exchange.outgoing.flat import FlatExchange, FlatProcess
from lci.exchange.outgoing.labels import Labels, elementary_category

_RESOURCE = "natural resource"


@dataclass(frozen=True)
class Node:
    code: str
    name: str
    categories: str
    unit: str

    @property
    def is_resource(self) -> bool:
        return self.categories.startswith(_RESOURCE)


class Biosphere:
    """Every elementary flow of the package. No two have the same name, categories and unit."""

    def __init__(self, flats: Iterable[FlatProcess]) -> None:
        self.nodes: dict[str, Node] = {}  # by the flow's id
        labels: dict[tuple[str, str], Labels] = {}
        flows = [flow for flat in flats for flow in flat.exchanges if not flow.exchange.info.tracked]
        for flow in sorted(flows, key=lambda one: not one.identity.is_listed):  # those keep their names
            identity = flow.identity
            if identity.id not in self.nodes:
                categories, unit = "::".join(_category(flow).split("/", 1)), cells.unit(flow)
                alike = labels.setdefault((categories, unit), Labels())
                name = alike.of(identity.id, cells.text(identity.name), cells.text(identity.category))
                self.nodes[identity.id] = Node(identity.id, name, categories, unit)

    def rows(self, database: str) -> list[cells.Line]:
        rows: list[cells.Line] = [["Database", database], []]
        for node in self.nodes.values():
            rows += [
                ["Activity", node.name],
                ["code", node.code],
                ["categories", node.categories],
                ["type", _RESOURCE if node.is_resource else "emission"],
                ["unit", node.unit],
                [],
            ]
        return rows


def _category(flow: FlatExchange) -> str:
    unplaced = _RESOURCE if flow.exchange.info.direction == "input" else "inventory indicator/waste"
    return elementary_category(flow, "ecoinvent") or unplaced
