"""Allocation between products, as further steps: the factors are formulas and follow the parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from lci.engine.flows import Exchange, FlowIndex, FlowInfo
from lci.engine.formulas import AlreadyReportedError, Formulas
from lci.engine.steps import Step
from lci.errors import DataError, Fault, Problem
from lci.formula import Name, Node, Number, call
from lci.model import KeyPath
from lci.notices import Notice, Weight
from lci.phrases import listing, quoted
from lci.units import ONE, Unit

_BASES = {"mass": "kg", "energy": "MJ", "price": "USD"}
_GIVEN = ("factors", "physical", "economic")
SUM_TOLERANCE = 1e-6
_MUST_SUM = "the factors must sum to 1."


@dataclass(frozen=True)
class Shares:
    """Who carries what. `products` starts with the reference flow."""

    method: str | None
    products: tuple[Exchange, ...]
    # Unit-free factors as written under factors, physical and economic, used or not: table, product's key.
    given: Mapping[str, Mapping[str, Node]] = field(default_factory=dict)
    # The same for each flow's causal factors: flow's key, product's key.
    causal: Mapping[str, Mapping[str, Node]] = field(default_factory=dict)

    def key(self, product: Exchange, flow: Exchange | None = None) -> str | None:
        """The step that holds a product's share of a flow. Only causal shares differ from flow to flow."""
        if self.method == "causal":
            return f"share of {product.key} in {flow.key}" if flow else None
        return f"share of {product.key}" if self.method else None

    def factor(self, product: Exchange, values: Mapping[str, float]) -> float | None:
        """A product's share of all flows, which a causal allocation does not have."""
        if self.method is None:
            return float(product.info.is_reference)
        return values[key] if (key := self.key(product)) else None

    def notices(self, handle: str) -> list[Notice]:
        if self.method or len(self.products) < 2:
            return []
        others = listing(dict.fromkeys(quoted(product.info.name) for product in self.products[1:]))
        message = (
            f"{handle} names no allocation method, so its reference product carries everything "
            f"and nothing goes to {others}."
        )
        return [Notice(message, Weight.ADVICE, topic="processes with co-products and no allocation method")]

    def rows(self, exchanges: Sequence[Exchange]) -> dict[str, FlowInfo]:
        """The inventory's rows by step. Under a method they are allocated, and co-products are left out."""
        if self.method is None:
            return {exchange.key: exchange.info for exchange in exchanges}
        return {
            exchange.key if exchange.is_product else exchange.allocated_key: exchange.info
            for exchange in exchanges
            if exchange.info.is_reference or not exchange.is_product
        }


def allocate(formulas: Formulas, exchanges: Sequence[Exchange]) -> tuple[Shares, list[Step]]:
    """A process's shares, and the steps that work them out."""
    return _Allocation(formulas, exchanges).build()


class _Allocation:
    def __init__(self, formulas: Formulas, exchanges: Sequence[Exchange]) -> None:
        self.formulas = formulas
        self.declared = formulas.process.allocation
        self.products = tuple(
            sorted((e for e in exchanges if e.is_product), key=lambda e: not e.info.is_reference)
        )
        self.burdens = [exchange for exchange in exchanges if not exchange.is_product]
        self.index = FlowIndex([product.info for product in self.products])
        self.steps: list[Step] = []
        self.places: dict[tuple[KeyPath, str], KeyPath] = {}  # of each entry, by its table and product's key

    def build(self) -> tuple[Shares, list[Step]]:
        formulas, method = self.formulas, self.declared.applied
        unallocated = Shares(None, self.products)
        if any(path[0] in ("reference", "inputs", "outputs") for path in formulas.process.location.broken):
            if method == "price" and not self.declared.price:
                self.ask_for_prices(self.products)
            return unallocated, []
        before = len(formulas.problems)
        tables = {name: self.table(getattr(self.declared, name), ("allocation", name)) for name in _BASES}
        given = {name: self.factors(getattr(self.declared, name), ("allocation", name)) for name in _GIVEN}
        causal = {
            e.key: self.factors(e.flow.causal, (*e.path, "causal")) for e in self.burdens if e.flow.causal
        }
        if len(formulas.problems) > before:
            return unallocated, []
        shares = Shares(
            method, self.products, {name: table for name, table in given.items() if table}, causal
        )
        if method is None:
            formulas.notices += shares.notices(formulas.process.handle)
            return shares, []
        if method in _BASES:
            self.by_basis(shares, method, tables[method])
        elif method in _GIVEN:
            self.by_factors(shares, given[method], None, ("allocation", method))
        for flow in self.burdens:
            if method == "causal":
                self.by_factors(shares, causal.get(flow.key, {}), flow, (*flow.path, "causal"))
            tree = call("*", Name(flow.key), Name(shares.key(self.products[0], flow) or ""))
            label = f"allocated {flow.info.direction} {quoted(flow.info.flow)}"
            self.steps.append(
                Step(flow.allocated_key, label, flow.path, flow.info.unit, tree=tree, written=tree)
            )
        return shares, self.steps

    def table(self, written: Mapping[str, str], path: KeyPath) -> dict[str, Node]:
        """The bound formula for each product, by the key of its first row."""
        trees = {}
        for name, text in written.items():
            with self.formulas.reporting((*path, name), "allocation"):
                row, _ = self.index.find(name)[0]
                self.places[path, self.products[row].key] = (*path, name)
                trees[self.products[row].key] = self.formulas.bind(text)
        return trees

    def first_row(self, product: Exchange) -> Exchange:
        """A product may be listed several times, but has one price and one factor."""
        side = (product.info.id, product.info.direction)
        return next(other for other in self.products if (other.info.id, other.info.direction) == side)

    def part_of(self, factor: Node, product: Exchange) -> Node:
        """A row's part of its product's factor, in proportion to its amount."""
        rows = [other for other in self.products if self.first_row(other) is self.first_row(product)]
        if len(rows) == 1:
            return factor
        total = call("sum", *(_times(Name(row.key), row.info.scale_to(product.info)) for row in rows))
        part = call(
            "if", call("=", total, Number(0)), Number(1 / len(rows)), call("/", Name(product.key), total)
        )
        return call("*", factor, part)

    def factors(self, written: Mapping[str, str], path: KeyPath) -> dict[str, Node]:
        trees = {}
        for key, tree in self.table(written, path).items():
            with self.formulas.reporting(path, "allocation"):
                trees[key] = self.formulas.in_unit(tree, ONE, "A factor is a pure number.")
        return trees

    def by_factors(
        self, shares: Shares, factors: Mapping[str, Node], flow: Exchange | None, path: KeyPath
    ) -> None:
        firsts = [self.first_row(product) for product in self.products]
        if missing := dict.fromkeys(quoted(first.info.name) for first in firsts if first.key not in factors):
            advice = (
                "" if factors else " To have the shares worked out, name the method mass, energy or price."
            )
            message = f"allocation: {listing(missing)} needs a factor under {path[-1]}:, if only 0.{advice}"
            self.formulas.report(path, message)
            return
        keys = [
            self.share(shares, product, flow, self.part_of(factors[first.key], product), path)
            for product, first in zip(self.products, firsts, strict=True)
        ]
        if self.declared.check_sum:
            self.require_whole(keys, path)

    def require_whole(self, keys: list[str], path: KeyPath) -> None:
        total, tree = f"sum of {keys[0]}", call("sum", *map(Name, keys))
        rule = call("<=", call("abs", call("-", Name(total), Number(1))), Number(SUM_TOLERANCE))
        self.steps += [
            Step(total, "the sum of the factors", path, tree=tree, written=tree),
            Step(f"rule on {total}", "allocation", path, tree=rule, written=rule, rule=_MUST_SUM),
        ]

    def by_basis(self, shares: Shares, basis: str, per_unit: Mapping[str, Node]) -> None:
        path = ("allocation", basis) if per_unit else ("allocation", "method")
        unit = self.currency(per_unit) if basis == "price" else self.formulas.units.parse(_BASES[basis])
        keys = [f"{basis} of {product.key}" for product in self.products]
        unpriced = []
        for key, product in zip(keys, self.products, strict=True):
            label = f"{'value' if basis == 'price' else basis} of {quoted(product.info.name)}"
            per = f"{unit}/{product.info.unit}"
            advice = f"Under {basis}:, name a parameter in {per} for it, or write a number with its unit."
            misfit = Problem(
                "", advice=advice, kind=Fault.NO_AMOUNT_PER_UNIT, facts={"basis": basis, "unit": per}
            )
            first = self.first_row(product)
            place = self.places.get((path, first.key), path)
            with self.formulas.reporting(place, f"allocation, {label}"):
                written: Node = Name(product.key)
                if given := per_unit.get(first.key):
                    written = call("*", written, given)
                    tree = self.formulas.per_amount(product.key, given, unit, misfit)
                elif (own := self.formulas.parse_unit(product.info.unit)).fits(unit):
                    tree = _times(written, own.to(unit).scale)
                elif basis == "price":
                    unpriced.append(product)
                    continue
                else:
                    raise DataError(replace(misfit, finding=f"the product is given in {own}."))
                self.steps.append(Step(key, label, place, str(unit), tree=tree, written=written, min=0))
            self.share(shares, product, None, call("/", Name(key), call("sum", *map(Name, keys))), path)
        if unpriced:
            self.ask_for_prices(unpriced)

    def currency(self, prices: Mapping[str, Node]) -> Unit:
        """Prices may be in any one currency: the first that a price or a product is in."""
        units = [self.formulas.unit_of.get(product.key) for product in self.products]
        for price in prices.values():
            with suppress(DataError, AlreadyReportedError):  # `by_basis` reports it
                units.append(self.formulas.term(price).unit)
        stated = next(filter(None, map(_currency, units)), _BASES["price"])
        return self.formulas.units.parse(stated)

    def ask_for_prices(self, products: Sequence[Exchange]) -> None:
        known = [p for p in products if not self.formulas.is_broken(p.path)]
        entries = ", ".join(dict.fromkeys(f'"{product.info.name}": PRICE' for product in known))
        if self.declared.price:
            advice = f"Add {entries} under price:."
        else:
            advice = f"Write allocation: {{method: {self.declared.method}, price: {{{entries}}}}}."
        parameters = self.formulas.process.parameters
        prices = [
            name
            for name in parameters
            if "price" in name.lower() or _currency(self.formulas.unit_of.get(name))
        ]
        such = f" ({listing(prices, 'or')})" if prices else ""
        advice += (
            f" For PRICE, write a parameter that holds it{such}, or a number with its unit, such as USD/kg."
        )
        facts = {"products": listing(dict.fromkeys(quoted(p.info.name) for p in known)), "parameters": such}
        problem = Problem("each product needs a price.", advice=advice, kind=Fault.NO_PRICE, facts=facts)
        self.formulas.report(
            ("allocation", "price" if self.declared.price else "method"), problem.about("allocation")
        )

    def share(
        self, shares: Shares, product: Exchange, flow: Exchange | None, tree: Node, path: KeyPath
    ) -> str:
        key = shares.key(product, flow) or ""
        label = f"share of {quoted(product.info.name)}" + (f" in {quoted(flow.info.name)}" if flow else "")
        least = 0 if self.declared.check_sum else None
        self.steps.append(Step(key, label, path, tree=tree, written=tree, min=least))
        return key


def _times(tree: Node, scale: float) -> Node:
    return tree if scale == 1 else call("*", tree, Number(scale))


def _currency(unit: Unit | None) -> str | None:
    """The currency within a unit. Only currencies are dimensions in upper case."""
    names = [str(name).strip("[]") for name in unit.dimension] if unit else []
    return next((name for name in names if name.isupper()), None)
