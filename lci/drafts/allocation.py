"""A draft's allocation factors as a process file's tables, applied as openLCA applies them.

There, factors need not sum to 1, a product without one carries everything, and of repeats only one counts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from lci.drafts.draft import Draft, DraftFactor
from lci.drafts.parameters import Translation
from lci.engine.allocation import SUM_TOLERANCE
from lci.errors import Problem
from lci.formula import LCI, Number, to_text
from lci.model import split_folder
from lci.notices import Notes
from lci.numerals import rounded
from lci.phrases import fold, quoted
from lci.plain_data import Data

UNEVEN_SUM = (
    "Allocation factors should sum to 1, but {}. They are applied as in openLCA, where a "
    "missing factor counts as 1. Check them under allocation:."
)
_PRODUCT_SIDES = (("product", "output"), ("waste", "input"))
_ROUNDING = 1e-3  # a sum that is no further from 1 needs no word

_Factors = dict[str, DraftFactor]  # by the product's id


def is_product(fields: Data, direction: str) -> bool:
    return (fields["kind"], direction) in _PRODUCT_SIDES and not fields.get("avoided")


def allocation(draft: Draft, flows: Mapping[int, Data], translation: Translation, notes: Notes) -> Data:
    """The data under `allocation`. Causal factors go into `flows`, which are by exchange number."""
    return _Tables(draft, flows, translation, notes).data() if draft.factors or draft.method else {}


class _Tables:
    def __init__(
        self, draft: Draft, flows: Mapping[int, Data], translation: Translation, notes: Notes
    ) -> None:
        self.draft = draft
        self.flows = flows
        self.translation = translation
        self.notes = notes
        self.is_whole = True  # whether all factors so far are shares that sum to 1
        self.burdens = []
        names: dict[str, str] = {}
        for number, flow in flows.items():
            if flow.get("is_reference") or is_product(flow, flow["direction"]):
                names[flow["id"]] = flow["flow"]
            else:
                self.burdens.append(number)
        repeats = Counter(map(_bare, names.values()))
        # What each product is called in a table, by its id.
        self.labels = {uuid: name if repeats[_bare(name)] == 1 else uuid for uuid, name in names.items()}

    def data(self) -> Data:
        sets, method = self.sets(), self.draft.method
        applied = [factors for (name, _), factors in sets.items() if name == method]
        if len(self.labels) == 1 and all(f.value == 1 for factors in applied for f in factors.values()):
            return {}
        reference = next(flow for flow in self.flows.values() if flow.get("is_reference"))
        if applied and not is_product(reference, reference["direction"]):
            self.notes.open_point(
                f"The reference flow {quoted(reference['flow'])} is neither a product made nor a waste "
                f"treated. lci applies its {method} factor, but openLCA applies none. "
                "Check its side and its kind."
            )
        if method and not applied:
            self.notes.advice(
                "The allocation method {} has no factors, so the reference flow carries everything, as "
                "in openLCA. To give the co-products a share, add factors under allocation:.",
                method,
            )
        elif method == "causal":
            sets |= {("causal", number): {} for number in self.burdens if ("causal", number) not in sets}
        data: Data = {}
        for (name, number), factors in sets.items():
            if name != method and not any(f.value or f.formula for f in factors.values()):
                continue  # unused, and all 0
            if number is None:
                data[name] = self.table(name, factors, "")
            else:
                label = f" for {quoted(self.flows[number]['flow'])}"
                self.flows[number]["causal"] = self.table(name, factors, label)
        if applied:
            data["method"] = method
        return data if self.is_whole else data | {"check_sum": False}

    def sets(self) -> dict[tuple[str, int | None], _Factors]:
        """The factors by table and, if causal, by the number of their flow."""
        sets: dict[tuple[str, int | None], _Factors] = {}
        burdens = set(self.burdens)
        for factor in self.draft.factors:
            if factor.product in self.labels and (factor.name != "causal" or factor.flow in burdens):
                self.add(factor, sets.setdefault((factor.name, factor.flow), {}))
            else:
                self.notes.loss(
                    "Some allocation factors name no product or flow of the process, and were left out. "
                    "Check the remaining ones under allocation:."
                )
        return sets

    def add(self, factor: DraftFactor, factors: _Factors) -> None:
        first = factors.setdefault(factor.product, factor)
        if factor.name == self.draft.method and (first.value, first.formula) != (
            factor.value,
            factor.formula,
        ):
            finding = (
                f"{quoted(self.labels[factor.product])} has a second {factor.name} factor, "
                f"{factor.formula or factor.value}, and openLCA takes either. The first is kept."
            )
            # lci 0.1 wrote such factors itself, and its stored copy settles them.
            self.draft.warnings.append(Problem(finding))

    def table(self, name: str, factors: _Factors, of_flow: str) -> dict[str, str]:
        """A formula for each product."""
        table, values = {}, []
        for product, label in self.labels.items():
            tree, value = None, 1.0
            if product in factors:
                tree, value = self.translation.resolve(
                    factors[product], f"the {name} factor of {quoted(label)}"
                )
            table[label] = to_text(tree or Number(value), LCI)
            values.append(value)
        excess = abs(sum(values) - 1)
        if excess > SUM_TOLERANCE or min(values) < 0:
            self.is_whole = False
        if excess > _ROUNDING and name == self.draft.method:
            self.notes.amount(
                UNEVEN_SUM,
                f"the {name} ones{of_flow} sum to {rounded(sum(values))}",
            )
        return table


def _bare(name: str) -> str:
    return fold(split_folder(name)[0])
