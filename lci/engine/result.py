"""An inventory at one set of parameter values."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from lci.engine.compiled import CompiledProcess
from lci.engine.flows import FlowIndex, FlowInfo, FlowKey
from lci.engine.quantities import Quantities
from lci.engine.scores import Part, Score
from lci.errors import DataError
from lci.frames import data_frame, html_table
from lci.model import Process
from lci.notices import Notice, weightiest_first
from lci.numerals import rounded
from lci.phrases import fold

if TYPE_CHECKING:
    from lci.engine.network import Network
    from lci.substances import ImpactChoice


@dataclass(frozen=True, kw_only=True)
class FlowAmount(FlowInfo):
    """One row of an inventory."""

    amount: float

    @classmethod
    def of(cls, info: FlowInfo, amount: float) -> FlowAmount:
        return cls(**vars(info), amount=float(amount) + 0.0)

    def to_dict(self) -> dict[str, Any]:
        keys = ("flow", "id", "category", "kind", "amount", "unit", *(["avoided"] if self.avoided else []))
        data = {key: getattr(self, key) for key in keys}
        if match := self.match:
            listed = match.listed("fedefl")
            data["listed"] = listed and {"flowable": listed.name, "context": listed.context, "id": listed.id}
        return data


@dataclass(frozen=True)
class Impact:
    """A score's amount in one result. `contributors` are the flows with their parts, the largest first."""

    score: Score = field(repr=False)
    name: str
    amount: float
    unit: str
    contributors: tuple[tuple[FlowAmount, float], ...] = field(repr=False)

    @classmethod
    def of(cls, score: Score, flows: Sequence[FlowAmount], parts: Sequence[Part]) -> Impact:
        by_row = score.by_row([flow.amount for flow in flows], parts)
        contributors = [(flows[row], float(part)) for row, part in by_row.items() if part]
        contributors.sort(key=lambda pair: -abs(pair[1]))
        amount = float(sum(by_row.values(), 0.0))
        if not math.isfinite(amount):
            raise DataError(
                f"the score {score.name} is too large for a number. Check the amounts and factors."
            )
        return cls(score, score.name, amount, score.unit, tuple(contributors))

    @property
    def left_out(self) -> tuple[Notice, ...]:
        return self.score.left_out

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "amount": self.amount, "unit": self.unit}

    def details(self) -> dict[str, Any]:
        parts = [{"flow": flow.flow, "id": flow.id, "amount": part} for flow, part in self.contributors]
        return self.score.details() | {"contributors": parts}


def by_side(flows: Sequence[FlowAmount]) -> dict[str, list[dict[str, Any]]]:
    return {f"{side}s": [f.to_dict() for f in flows if f.direction == side] for side in ("input", "output")}


@dataclass(frozen=True)
class Result:
    """`result["Dust (PM10)"]` is a flow's amount in its own unit; `(name, "input")` picks a side.

    A score is looked up by its name too.
    """

    compiled: CompiledProcess = field(repr=False)
    values: Mapping[str, float] = field(repr=False)  # of every step of the process, by key
    flows: tuple[FlowAmount, ...]
    overrides: Mapping[str, float]  # those of the scenario too, in each parameter's own unit
    scenario: str | None
    notices: tuple[Notice, ...]
    impacts: tuple[Impact, ...] = field(default=(), kw_only=True)

    @staticmethod
    def of(compiled: CompiledProcess, settings: Mapping[str, float], scenario: str | None = None) -> Result:
        """One process's inventory at the values that `compiled.settings` gave."""
        values = {key: float(value) + 0.0 for key, value in compiled.evaluate(settings).items()}
        flows = tuple(map(FlowAmount.of, compiled.flows, (values[key] for key in compiled.row_keys)))
        return Result(
            compiled,
            values,
            flows,
            dict(settings),
            scenario,
            weightiest_first([*compiled.scenario_notices(scenario), *compiled.notices_for(settings)]),
        )

    def with_impacts(self, impact: ImpactChoice) -> Self:
        """The result with these scores, and with their notices."""
        if not impact:
            return self
        from lci.engine.weighting import scores_of

        scores = scores_of(self.flows, impact, self.network)
        parts = self._parts({row for score in scores for row in score.nested_rows})
        notices = (notice for score in scores for notice in (*score.notices, *score.doubts(parts)))
        return replace(
            self,
            impacts=tuple(Impact.of(score, self.flows, parts) for score in scores),
            notices=weightiest_first([*self.notices, *notices]),
        )

    @property
    def left_out(self) -> list[Notice]:
        """Those of the notices that say what a score leaves out."""
        return [notice for impact in self.impacts for notice in impact.left_out]

    @property
    def network(self) -> Network | None:
        """That of a linked system."""
        return None

    def _parts(self, rows: Collection[int]) -> Sequence[Part]:
        return [(0, row, self.flows[row].amount) for row in rows]

    @property
    def process(self) -> Process:
        return self.compiled.process

    @property
    def title(self) -> str:
        return self.process.name

    @property
    def parameters(self) -> dict[str, float]:
        return {name: self.values[name] for name in self.process.parameters}

    @property
    def reference(self) -> FlowAmount:
        return next(flow for flow in self.flows if flow.is_reference)

    @property
    def inputs(self) -> tuple[FlowAmount, ...]:
        return tuple(flow for flow in self.flows if flow.direction == "input")

    @property
    def outputs(self) -> tuple[FlowAmount, ...]:
        return tuple(flow for flow in self.flows if flow.direction == "output")

    @cached_property
    def _index(self) -> FlowIndex:
        return FlowIndex(self.flows)

    def _impact(self, name: object) -> Impact | None:
        return next((impact for impact in self.impacts if fold(impact.name) == fold(str(name))), None)

    def __getitem__(self, key: FlowKey) -> float:
        if impact := self._impact(key):
            return impact.amount
        return float(self._index.total(key, [flow.amount for flow in self.flows]))

    def __contains__(self, name: str) -> bool:
        return self._impact(name) is not None or name in self._index

    def _columns(self) -> dict[str, list[Any]]:
        """A row for each flow, and then one for each score."""
        rows: list[FlowAmount | Impact] = [*self.flows, *self.impacts]
        blanks = [""] * len(self.impacts)
        return {
            "flow": [*self._index.labels, *(impact.name for impact in self.impacts)],
            "direction": [flow.direction for flow in self.flows] + blanks,
            "kind": [flow.role for flow in self.flows] + ["impact"] * len(self.impacts),
            "amount": [row.amount for row in rows],
            "unit": [row.unit for row in rows],
        }

    def to_pint(self, registry: Any) -> Quantities:
        """The amounts as quantities of this Pint registry, in SI units and without their bases."""
        return Quantities(
            FlowIndex([*self.flows, *(one.score.row for one in self.impacts)]), self.__getitem__, registry
        )

    def to_pandas(self) -> Any:
        """A data frame with a row for each flow and score."""
        return data_frame(self._columns(), self.notices)

    def _repr_html_(self) -> str:
        reference = self.reference
        note = f"Per {rounded(reference.amount, 7)} {reference.unit} of {reference.flow}."
        if self.scenario:
            note += f" Scenario: {self.scenario}."
        if self.impacts:
            note += f" Scores are {self.impacts[0].score.covers}."
        return html_table(self.title, self._columns(), self.notices, note=note)

    def to_dict(self) -> dict[str, Any]:
        """What `lci calc --json` prints."""
        reference, declared = self.reference, self.process.parameters
        data = {
            "id": self.process.uuid,
            "name": self.process.name,
            "reference": {"flow": reference.flow, "amount": reference.amount, "unit": reference.unit},
            "parameters": {n: {"value": v, "unit": declared[n].unit} for n, v in self.parameters.items()},
            **by_side(self.flows),
        }
        if len((shares := self.compiled.shares).products) > 1:
            data["allocation"] = {
                "method": self.process.allocation.method,
                "products": [
                    FlowAmount.of(product.info, self.values[product.key]).to_dict()
                    | {"factor": shares.factor(product, self.values)}
                    for product in shares.products
                ],
            }
        if self.impacts:
            data["impacts"] = [impact.to_dict() for impact in self.impacts]
            data["impact_details"] = [impact.details() for impact in self.impacts]
        data["notices"] = [notice.to_dict() for notice in self.notices]
        return data
