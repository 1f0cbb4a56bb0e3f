"""The package as products that supply one another, for tools in which every tracked flow needs a supplier.

`Supply` lists each process's products, and stands an empty product in for each flow that is cut off.
`carried` gives what one product takes and releases, for tools that do not allocate by themselves.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from lci.drafts.scaling import rescaled, scaled, times
from lci.engine import Member, Shelf
from lci.exchange.outgoing.flat import FlatExchange, FlatParameter, FlatProcess
from lci.exchange.outgoing.identities import Identity
from lci.exchange.unit_groups import FlowProperty, default_properties, true_scale
from lci.formula import Call, Name, Node, Number, call, evaluate, names
from lci.model import derived_id
from lci.phrases import quoted
from lci.plain_data import Data


def usual_property(own: FlowProperty) -> FlowProperty:
    """The usual property for the unit of an imported one. To a tool that goes by names, all kg are alike."""
    unit = own.group.units[0].name
    usual = default_properties().values()
    return next((quantity for quantity in usual if true_scale(unit, quantity.group.units[0].name)), own)


@dataclass(frozen=True)
class Amount:
    """A number, with either the formula that gives it or its distribution."""

    value: float
    tree: Node | None = None
    uncertainty: Data = field(default_factory=dict)

    @classmethod
    def of(cls, flat: FlatExchange) -> Amount:
        """An exchange's amount in the package's unit."""
        tree = flat.tree and times(flat.tree, flat.scale)
        return cls(rescaled(flat.value, flat.scale), tree, flat.uncertainty)

    @classmethod
    def of_parameter(cls, parameter: FlatParameter) -> Amount:
        return cls(parameter.value, parameter.tree, parameter.uncertainty)

    @property
    def formula(self) -> Node | None:
        """The tree, unless it is a constant."""
        return self.tree if self.tree and names(self.tree) else None

    def times(self, scale: float) -> Amount:
        tree = self.tree and times(self.tree, scale)
        return Amount(rescaled(self.value, scale), tree, scaled(self.uncertainty, scale))


@dataclass(frozen=True, eq=False)
class Product:
    """What a process makes, or a waste that it treats. For a cut-off flow, `exchange` is the first user's."""

    id: str
    exchange: FlatExchange
    is_treated: bool
    maker: FlatProcess | None = None  # None for a cut-off flow

    @property
    def identity(self) -> Identity:
        return self.exchange.identity


class Supply:
    def __init__(self, processes: Mapping[str, FlatProcess]) -> None:
        self.products = {uuid: _products(flat) for uuid, flat in processes.items()}  # the reference first
        self.cut_off: dict[str, Product] = {}  # by the flow's id; grows as suppliers are asked for
        self._processes = processes
        self._shelf = Shelf(lambda: [Member.outline(flat.process) for flat in processes.values()])

    def carriers(self, flat: FlatProcess) -> list[Product]:
        """The products that carry a share. Without an allocation method, that is the reference alone."""
        products = self.products[flat.process.uuid]
        return products if flat.compiled.shares.method else products[:1]

    def supplier(self, flat: FlatProcess, taken: FlatExchange) -> Product:
        """The product that meets one of a process's tracked flows."""
        flow = taken.identity
        uuid = taken.provider.uuid if taken.provider else self._only_maker(flat, taken)
        offered = self.carriers(self._processes[uuid]) if uuid and uuid in self._processes else []
        if match := next((product for product in offered if product.identity.id == flow.id), None):
            return match
        if uuid and uuid not in self._processes:
            flat.notes.amount(
                "This format cannot link to a process outside the file, so an empty process stands in for "
                "the library's supplier of {}. Link your own copy of it in its place, or export with "
                "--rollup.",
                quoted(flow.name),
            )
        elif taken.provider or taken.exchange.flow.provider:
            flat.notes.advice(
                "The export has no supply of {} from the provider that is named, so an empty process "
                "stands in. Export with --upstream, or link your own process in its place.",
                quoted(flow.name),
            )
        if flow.id not in self.cut_off:
            uuid = derived_id("cut off", flow.id)
            self.cut_off[flow.id] = Product(uuid, taken, is_treated=flow.kind == "waste")
        return self.cut_off[flow.id]

    def _only_maker(self, flat: FlatProcess, taken: FlatExchange) -> str | None:
        """The provider that linking would choose among the exported processes, where that was not done."""
        if flat.is_linked or taken.exchange.flow.provider or taken.exchange.is_product:
            return None
        info, side = taken.exchange.info, "output" if taken.exchange.info.kind == "product" else "input"
        offers = ((maker.uuid, maker.ports[place]) for maker, place in self._shelf.offers(info.id))
        others = [uuid for uuid, port in offers if port.is_reference and port.direction == side]
        others = [uuid for uuid in others if uuid != flat.process.uuid]
        if flat.variant and flat.process.reference.uuid == taken.exchange.info.id:  # its own product
            others = [uuid for uuid in others if not self._processes[uuid].variant]
        if len(others) > 1:
            flat.notes.amount(
                "Several exported processes supply {}, so none was linked. Choose one with provider:, "
                "and export again.",
                quoted(taken.exchange.info.name),
            )
        return others[0] if len(others) == 1 else None


def _products(flat: FlatProcess) -> list[Product]:
    products = []
    for exchange in flat.compiled.shares.products:
        made, uuid = flat.exchange(exchange.key), flat.process.uuid
        if not exchange.info.is_reference:
            uuid = derived_id("co-product", uuid, str(made.number))
        products.append(Product(uuid, made, is_treated=exchange.info.direction == "input", maker=flat))
    return products


def is_credit(flat: FlatExchange) -> bool:
    """Whether a tracked flow relieves its supplier: an avoided one, or a co-product that carries nothing."""
    return flat.exchange.info.avoided or flat.exchange.is_product


def carried(flat: FlatProcess, product: Product) -> list[tuple[FlatExchange, Amount]]:
    """One product's part of each flow of its process. Without a method it has all, co-products included."""
    own = product.exchange
    if not flat.compiled.shares.method:
        return [(other, Amount.of(other)) for other in flat.exchanges if other is not own]
    whole = flat.shares.get((own.exchange.key, None))
    if isinstance(whole, Call):
        name = own.exchange.info.name
        whole = flat.add(f"share_of_{name}", whole, None, f"The share of all flows that {name} carries.")
    return [
        (other, _part(flat, other, whole or flat.shares[own.exchange.key, other.exchange.key]))
        for other in burdens(flat)
    ]


def burdens(flat: FlatProcess) -> Iterable[FlatExchange]:
    """The flows that the products share."""
    return (other for other in flat.exchanges if not other.exchange.is_product)


def _part(flat: FlatProcess, flow: FlatExchange, share: Node) -> Amount:
    amount, factor = Amount.of(flow), float(evaluate(share, flat.values))
    if not names(share):
        return amount.times(factor) if factor else Amount(0.0)
    whole = amount.tree or Number(amount.value)
    if amount.uncertainty:  # a formula has no distribution, so the amount becomes a parameter that has
        whole = times(flat.renamed(Name(flow.exchange.key)), flow.scale)
    return Amount(amount.value * factor, call("*", whole, share))
