"""The allocation factors of an ILCD process, which mean what their author meant by them.

In the standard, each input and release lists the products' percentages of it. openLCA writes its causal
factors so, but its physical or economic factor for a product on that product's own exchange.
"""

from __future__ import annotations

from lci.drafts.allocation import is_product
from lci.drafts.draft import DraftFactor, as_number
from lci.drafts.scaling import tidy_number
from lci.exchange.ilcd.elements import Node
from lci.exchange.ilcd.exchanges import Exchange
from lci.exchange.ilcd.vocabulary import Author

_ROUNDING = 1e-4  # of a sum of percentages
_OPENLCA_METHODS = {
    "Allocation - physical causality": "physical",
    "Allocation - market value": "economic",
    "Allocation - other explicit assignment": "causal",
}

_Shares = dict[str, float]  # by the product's id


def read_allocation(
    root: Node, exchanges: list[Exchange], author: Author
) -> tuple[str | None, list[DraftFactor]]:
    """The method, and the factors of all methods."""
    ids = {e.node.attribute("dataSetInternalID"): e.flow.fields["id"] for e in reversed(exchanges)}
    products = [
        e.flow for e in exchanges if e.flow.is_reference or is_product(e.flow.fields, e.flow.direction)
    ]
    own: _Shares = {}
    by_flow: dict[int, _Shares] = {}
    for exchange in exchanges:
        shares, uuid = _shares(exchange.node, ids, author), exchange.flow.fields["id"]
        if exchange.flow not in products:
            by_flow[exchange.flow.number] = shares
        elif uuid in shares:
            own[uuid] = shares[uuid]
    if author is Author.OPENLCA:
        method = _OPENLCA_METHODS.get(root.line("LCIMethodApproaches"))
        return method, [*_factors("economic" if method == "economic" else "physical", own), *_causal(by_flow)]
    if not any(by_flow.values()):
        is_shared = sum(own.values()) < 1 + _ROUNDING  # and not each product wholly its own
        return ("factors", _factors("factors", own)) if own and is_shared else (None, [])
    for shares in by_flow.values():
        if abs(sum(shares.values()) - 1) < _ROUNDING:  # nothing is left for a product that is not listed
            shares |= {p.fields["id"]: 0.0 for p in products if p.fields["id"] not in shares}
    first, *others = by_flow.values()
    if all(shares == first for shares in others):
        return "factors", _factors("factors", first)
    return "causal", _causal(by_flow)


def _shares(exchange: Node, ids: dict[str, str], author: Author) -> _Shares:
    """One exchange's percentages as fractions. lci's own were exact before the format rounded them."""
    shares: _Shares = {}
    for entry in exchange.each("allocation"):
        product = ids.get(entry.attribute("internalReferenceToCoProduct"), "")
        earlier = 0.0 if author is Author.OPENLCA else shares.get(product, 0.0)  # for another row of it
        shares[product] = earlier + (as_number(entry.attribute("allocatedFraction")) or 0) / 100
    total = sum(shares.values())
    is_rounded = author is Author.LCI and 1e-12 < abs(total - 1) < _ROUNDING
    return {product: tidy_number(share / total if is_rounded else share) for product, share in shares.items()}


def _factors(table: str, shares: _Shares, flow: int | None = None) -> list[DraftFactor]:
    return [DraftFactor(table, share, product=product, flow=flow) for product, share in shares.items()]


def _causal(by_flow: dict[int, _Shares]) -> list[DraftFactor]:
    return [factor for number, shares in by_flow.items() for factor in _factors("causal", shares, number)]
