"""What matters most: elasticities, and Sobol indices where there are distributions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from lci.analysis.distributions import Uncertain, uncertain_inputs, whole_number
from lci.analysis.draws import within_memory
from lci.analysis.elasticities import Response, ends_of, respond
from lci.analysis.flow_rows import flow_rows, rows_data
from lci.analysis.sobol import sobol_indices, sobol_samples
from lci.engine import Calculator, FlowKey, Overrides, as_calculator, with_scores
from lci.errors import FlowLookupError, UsageError
from lci.formula import Array
from lci.frames import Columns, data_frame, html_table
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import listing, quoted
from lci.progress import counted

if TYPE_CHECKING:
    from lci.substances import ImpactChoice
_SOBOL_SLACK = 0.05  # how far an estimate may stray past what is possible before a notice says so


@dataclass(frozen=True)
class Effect:
    """What one input does to one flow. A figure that is undefined is None."""

    parameter: str
    value: float
    unit: str | None
    elasticity: float | None  # the flow's change in per cent for one per cent more of the input
    low: float | None  # the flow's amount with the input at `low_value`
    high: float | None
    first_order: float | None
    total_order: float | None
    low_value: float  # the parameter's own low, or else 10% below its value, within what is allowed
    high_value: float


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`result["Dust (PM10)"]["speed"].elasticity`: for each flow, the inputs' effects, largest first."""

    calculator: Calculator = field(repr=False)
    base: Array = field(repr=False)  # each flow's amount
    responses: Sequence[Response] = field(repr=False)
    sobol: Mapping[str, tuple[Array, Array]] = field(repr=False)
    inputs: Sequence[Uncertain] = field(repr=False)
    n: int
    seed: int
    notices: tuple[Notice, ...]

    def __iter__(self) -> Iterator[str]:
        raise TypeError('look up one flow, as in result["Dust"], or take result.to_dict()["flows"].')

    def __getitem__(self, key: FlowKey) -> dict[str, Effect]:
        index = self.calculator.index
        rows = [row for row, _ in index.find(key)]
        if len(rows) > 1 and not (rows := index.labelled(str(key))):
            labels = listing((quoted(index.labels[row]) for row, _ in index.find(key)), "or")
            raise FlowLookupError(f"{quoted(key)} stands in several rows. Look up one of them: {labels}.")
        return {effect.parameter: effect for effect in self._effects(rows[0], self.responses)}

    def _effects(self, row: int, responses: Iterable[Response]) -> list[Effect]:
        """These inputs' effects on the flow at this place."""

        def figure(of_each_flow: Array | None) -> float | None:
            if of_each_flow is None or not math.isfinite(of_each_flow[row]):
                return None
            return float(of_each_flow[row]) + 0.0

        effects = []
        for response in responses:
            first_order, total_order = self.sobol.get(response.variable.key, (None, None))
            low_value, high_value = ends_of(response.variable, response.value)
            effect = Effect(
                parameter=response.variable.name,
                value=response.value,
                unit=response.variable.unit,
                elasticity=figure(response.elasticity),
                low=figure(response.low),
                high=figure(response.high),
                first_order=figure(first_order),
                total_order=figure(total_order),
                low_value=low_value,
                high_value=high_value,
            )
            effects.append(effect)
        return sorted(effects, key=lambda effect: -round(abs(effect.elasticity or 0), 6))

    @cached_property
    def has_ranges(self) -> bool:
        return any(own.variable.has_range for own in self.responses)

    def felt(self, row: int) -> list[Effect]:
        """The effects that are more than rounding."""
        return self._effects(row, compress(self.responses, self._is_felt[:, row].tolist()))

    @cached_property
    def _is_felt(self) -> NDArray[np.bool_]:
        """For each input, a row of flows."""
        is_felt = np.zeros((len(self.responses), len(self.base)), dtype=bool)
        for flows, response in zip(is_felt, self.responses, strict=True):
            flows |= np.isfinite(response.elasticity) & (response.elasticity != 0)
            for end in (response.low, response.high):
                flows |= np.abs(end - self.base) > 1e-13 * np.maximum(np.abs(end), np.abs(self.base))
            if indices := self.sobol.get(response.variable.key):
                flows |= indices[1] > 1e-20
        return is_felt

    def to_dict(self, flows: Sequence[str] | None = None) -> dict[str, Any]:
        """What `lci sensitivity --json` prints, for the named flows or all."""
        ready = self.calculator

        def figures(row: int) -> dict[str, Any]:
            return {"amount": float(self.base[row]), "effects": list(map(asdict, self.felt(row)))}

        return {
            "id": ready.process.uuid,
            "name": ready.process.name,
            "n": self.n if self.sobol else None,
            "seed": self.seed if self.sobol else None,
            "distributions": [item.to_dict() for item in self.inputs],
            **rows_data(ready, flow_rows(ready, flows), figures),
            "notices": [notice.to_dict() for notice in self.notices],
        }

    def to_pandas(self) -> Any:
        """A data frame with a row for each flow and each parameter that moves it."""
        return data_frame(self._columns(), self.notices)

    def _repr_html_(self) -> str:
        note = "Low and high are the flow's amount with the parameter at its low and high value."
        return html_table(self.calculator.title, self._columns(), self.notices, note=note)

    def _columns(self) -> Columns:
        ready = self.calculator
        pairs = [(row, effect) for row in range(len(ready.flows)) for effect in self.felt(row)]
        columns: dict[str, Any] = {
            "flow": [ready.index.labels[row] for row, _ in pairs],
            "amount": [float(self.base[row]) for row, _ in pairs],
            "flow_unit": [ready.flows[row].unit for row, _ in pairs],
        }
        for name in (own.name for own in fields(Effect)):
            if self.sobol or not name.endswith("_order"):
                columns[name] = [getattr(effect, name) for _, effect in pairs]
        return columns


@within_memory()
def sensitivity(
    subject: Process | Calculator,
    overrides: Overrides | None = None,
    *,
    vary: Mapping[str, str] | None = None,
    scenario: str | None = None,
    n: int = 8192,
    seed: int = 0,
    impact: ImpactChoice = None,
) -> Sensitivity:
    """Each flow's elasticity to each input parameter, and Sobol indices for those with a distribution.

    The arguments are those of `simulate`. `n` is the size of the Sobol sample, rounded up to a power of two.
    The inputs of a package library's processes are left out, unless `vary` names them.
    """
    ready = with_scores(as_calculator(subject), impact)
    n, seed = 1 << (whole_number("n", n, 2) - 1).bit_length(), whole_number("the seed", seed, 0)
    settings, inputs, notices = uncertain_inputs(ready, overrides, scenario, vary, packages=False)
    notices = [*ready.notices_for(settings), *notices]
    drawn = {item.variable.key for item in inputs}
    candidates = [
        own
        for own in ready.inputs(lambda member: not member.package, drawn)
        if own.is_parameter or own.key in drawn
    ]
    if not candidates:
        raise UsageError(f"{ready.process.handle} has no input parameter, so there is nothing to change.")
    base = np.array(ready.run(settings)) + 0.0
    numeric = [
        own for own in candidates if not (own.step.choices or (own.is_totalled and own.key not in settings))
    ]
    responses = list(counted("Elasticities", len(numeric), respond(ready, settings, base, numeric)))
    used = [response for response in responses if ready.reaches_flows(response.variable.key)]
    notices += [response.notice for response in used if response.notice]
    if zero := [response.variable.name for response in used if response.value == 0]:
        message = f"a per cent of zero is no change, so elasticities say nothing of {listing(zero, most=4)}."
        notices.append(Notice(message, Weight.ADVICE))
    if switches := [own.name for own in candidates if own.step.choices and ready.reaches_flows(own.key)]:
        message = f"a switch has no elasticity. Sweep the choices of {listing(switches)}."
        notices.append(Notice(message, Weight.ADVICE))
    if columns := [own.name for own in candidates if own.is_totalled and own.key not in settings]:
        message = f"a total takes {listing(columns)} from every row, so there is no one value to change."
        notices.append(Notice(f"{message} Multiply it by a parameter of 1 to see its effect.", Weight.ADVICE))
    inputs = [item for item in inputs if ready.reaches_flows(item.variable.key)]
    sobol = {}
    if inputs:
        a, b = sobol_samples(ready, inputs, n, seed)
        sobol = dict(counted("Sobol indices", len(inputs), sobol_indices(ready, settings, a, b)))
        notices += ready.value_notices([{**settings, **a}])
    if sobol and not _plausible(*np.array(list(sobol.values())).swapaxes(0, 1)):
        message = f"some Sobol indices have not settled with n = {n:,}. Raise n, or narrow the ranges."
        notices.append(Notice(message, Weight.AMOUNT))
    return Sensitivity(
        ready, base, responses, sobol=sobol, inputs=inputs, n=n, seed=seed, notices=weightiest_first(notices)
    )


def _plausible(first: Array, total: Array) -> bool:
    """True indices have 0 <= first <= total <= 1, and the totals of a flow sum to 1 or more."""
    excesses = (-first, first - total, total - 1, 1 - total.sum(axis=0))
    return not any(np.any(excess > _SOBOL_SLACK) for excess in excesses)
