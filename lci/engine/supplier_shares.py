"""Allocation in the suppliers of a system: the block's method, and whether a product's share can be used."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lci.engine.members import Member
from lci.errors import DataError
from lci.notices import Weight
from lci.numerals import rounded
from lci.phrases import listing, quoted

_ROUNDING = 1e-3  # published factors may miss a sum of 1 by this much
_WORKED_OUT = ("mass", "energy")  # the methods that need no table

WHOLE_BURDEN = "suppliers whose main product carries the burdens of their co-products"
FREE = "products that come free of burden"


@dataclass(frozen=True)
class Supplier:
    """A process with the method that applies to it. `lack` says why it has none, if it has co-products."""

    member: Member
    lack: str | None = None
    is_trusted: bool = True  # false where a factor of 1 may stand for one that its source lacks
    has_tried: bool = False  # whether the block's method was tried on it in vain

    @property
    def is_all_zero(self) -> bool:
        return bool(self.member.method) and not np.any(self.member.shares)

    def fault(self, place: int) -> str | None:
        """Why the product at this place among its ports cannot be supplied, if it cannot."""
        member = self.member
        if self.is_all_zero:
            return f"its {member.method} factors are all zero"
        if place == member.products[0]:
            return None
        if member.method and not self.is_trusted and self._total > 1 and np.all(self._share(place) == 1):
            return f"its {member.method} factors sum to {rounded(self._total)}, and this one seems missing"
        return self.lack

    def doubt(self, place: int) -> tuple[str, Weight, str] | None:
        """What users of that product should know: a sentence, its weight and its topic."""
        member, product = self.member, quoted(self.member.ports[place].name)
        if self.lack:
            others = dict.fromkeys(quoted(member.ports[other].name) for other in member.products[1:])
            message = f"{product} carries all burdens, and nothing goes to {listing(others, most=3)}"
            return f"{message}, as {self.lack}. {self.advice}", Weight.AMOUNT, WHOLE_BURDEN
        if member.method and not np.any(self._share(place)):
            message = f"{product} comes free of burden, as its {member.method} factor is 0."
            return message, Weight.AMOUNT if place == member.products[0] else Weight.ADVICE, FREE
        if member.method and self._total != 1:
            message = f"its {member.method} factors sum to {rounded(self._total)}, not to 1."
            return message, Weight.AMOUNT, "suppliers whose allocation factors do not sum to 1"
        return None

    @property
    def advice(self) -> str:
        """How to give it a method with factors."""
        member = self.member
        mend = (
            "Correct its factors" if member.method else "Give it a method and its factors under allocation:"
        )
        if member.package:
            # Documents repeat this advice, so it holds no path of the user's machine.
            package = member.package.name if member.package.is_absolute() else member.package
            mend += f", after 'lci import {package} --match {member.uuid}' into your folder"
        if not (member.method or self.has_tried):
            mend += ", or name a method for all suppliers under system:"
        if not (member.method or member.package):
            mend += ". To credit a co-product instead, give it avoided: true"
        return f"{mend}."

    def _share(self, place: int) -> np.ndarray:
        """The product's share of each burden, or one number for all."""
        member = self.member
        shares = np.array(member.shares[member.products.index(place)])
        return np.delete(shares, member.products) if member.method == "causal" else shares

    @property
    def _total(self) -> float:
        """The sum of the shares that is furthest from 1; just 1 if only rounding keeps it from that."""
        totals = np.sum([self._share(place) for place in self.member.products], axis=0)
        worst = max(totals.tolist(), key=lambda total: abs(total - 1), default=1.0)
        return 1.0 if abs(worst - 1) <= _ROUNDING else float(worst)


def as_supplier(member: Member, method: str | None) -> Supplier:
    """The process with `method`, if it has co-products, names no method and can take this one."""
    if member.is_live:
        member.completed()
    if member.method or len({member.ports[place].id for place in member.products}) < 2:
        return Supplier(member, is_trusted=member.package is None)
    if method is None:
        return Supplier(member, "it names no allocation method")
    if method not in (*_WORKED_OUT, *member.tables):
        return Supplier(member, f"it has no {method} factors", has_tried=True)
    process = member.load()
    changed = process.model_copy(
        update={"allocation": process.allocation.model_copy(update={"method": method})}
    )
    try:
        allocated = replace(member, load=lambda: changed).completed()
    except DataError as error:
        reason = error.problems[0].finding.rstrip(".")
        return Supplier(member, f"it cannot be allocated by {method} ({reason})", has_tried=True)
    if not np.any(allocated.shares):
        return Supplier(member, f"its {method} factors are all zero", has_tried=True)
    return Supplier(allocated, is_trusted=False)
