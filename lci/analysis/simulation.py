"""Monte Carlo simulation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from lci.analysis.distributions import Uncertain, refuse_too_many, uncertain_inputs, whole_number
from lci.analysis.draws import Draws, within_memory
from lci.analysis.flow_rows import flow_rows, rows_data
from lci.analysis.sweep_result import SweepResult, per_reference, varies
from lci.engine import Calculator, FlowKey, Overrides, as_calculator, system_of, with_scores
from lci.engine.quantities import Quantities
from lci.errors import DataError, UsageError
from lci.formula import Array, Value
from lci.frames import data_frame, html_table
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.phrases import listing
from lci.progress import progress

if TYPE_CHECKING:
    from lci.substances import ImpactChoice
_PROBE_DRAWS = 10_000


@dataclass(frozen=True)
class Statistics:
    """Of one flow's draws. `low` and `high` are the 2.5th and 97.5th percentiles."""

    mean: float
    sd: float
    median: float
    low: float
    high: float
    below_zero: float | None = None  # of a difference: the share of draws in which the process is the lower

    @classmethod
    def of(cls, draws: Value) -> Statistics:
        if not varies(draws):
            value = float(np.ravel(draws)[0]) + 0.0
            return cls(value, 0.0, value, value, value)
        scale = float(np.max(np.abs(draws)))  # keeps sums and squares within the range of numbers
        scaled = np.divide(draws, scale)
        median, low, high = (np.percentile(draws, [50, 2.5, 97.5]) + 0.0).tolist()
        return cls(float(scaled.mean()) * scale, float(scaled.std(ddof=1)) * scale, median, low, high)


@dataclass(frozen=True, eq=False)
class Simulation:
    """`result["Dust (PM10)"]` is a flow's draws, and `result.statistics("Dust (PM10)")` their summary."""

    draws: SweepResult
    seed: int
    inputs: Sequence[Uncertain] = field(repr=False)
    base: Sequence[Value] = field(repr=False)  # each flow's amount with nothing drawn
    notices: tuple[Notice, ...]
    redrawn: int = 0  # how many draws broke a constraint, and were replaced

    def __len__(self) -> int:
        return len(self.draws)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.draws)

    def __getitem__(self, key: FlowKey) -> Array:
        return self.draws[key]

    @property
    def fixed(self) -> dict[str, float]:
        """What was set, and not drawn."""
        return {key: value for key, value in self.draws.values.items() if isinstance(value, float)}

    def statistics(self, key: FlowKey) -> Statistics:
        return self.summary(self[key])

    @property
    def is_difference(self) -> bool:
        return bool((system := system_of(self.draws.calculator)) and system.other)

    def summary(self, draws: Value) -> Statistics:
        below_zero = float(np.mean(np.less(draws, 0))) if self.is_difference else None
        return replace(Statistics.of(draws), below_zero=below_zero)

    def to_dict(self, flows: Sequence[str] | None = None) -> dict[str, Any]:
        """What `lci simulate --json` prints, for the named flows or all."""
        draws = self.draws

        def figures(row: int) -> dict[str, Any]:
            summary = asdict(self.summary(draws.amounts[row])).items()
            return {"amount": float(self.base[row]) + 0.0, **{key: x for key, x in summary if x is not None}}

        return {
            "id": draws.process.uuid,
            "name": draws.process.name,
            "n": len(self),
            "seed": self.seed,
            "redrawn": self.redrawn,
            "distributions": [item.to_dict() for item in self.inputs],
            **rows_data(draws.calculator, flow_rows(draws.calculator, flows), figures),
            "notices": [notice.to_dict() for notice in self.notices],
        }

    def to_pint(self, registry: Any) -> Quantities:
        """The amounts as quantities of this Pint registry, in SI units and without their bases."""
        return self.draws.to_pint(registry)

    def to_pandas(self) -> Any:
        """A data frame with a row for each draw: the inputs and the flows."""
        return data_frame(self.draws.by_header(), self.notices)

    def _repr_html_(self) -> str:
        ready = self.draws.calculator
        summaries = [Statistics.of(amounts) for amounts in self.draws.amounts]
        columns = {
            "flow": ready.index.labels,
            "unit": [flow.unit for flow in ready.flows],
            "base run": self.base,
            "mean": [summary.mean for summary in summaries],
            "SD": [summary.sd for summary in summaries],
            "median": [summary.median for summary in summaries],
            "2.5%": [summary.low for summary in summaries],
            "97.5%": [summary.high for summary in summaries],
        }
        note = f"{per_reference(ready, self.draws.amounts)}. {len(self):,} draws, seed {self.seed}."
        return html_table(ready.process.name, columns, self.notices, note=note)


def moves_flows(result: Simulation, item: Uncertain, rows: Sequence[int]) -> bool:
    """Whether the flows at these places change when an input's first draws are taken in another order."""
    draws, key = result.draws, item.variable.key
    if not draws.calculator.reaches_flows(key):
        return False
    first = {name: values[:_PROBE_DRAWS] for name, values in draws.parameters.items()}
    try:
        amounts = draws.calculator.run({**first, key: np.roll(first[key], 1)})
    except DataError:
        return True
    return not all(
        np.allclose(amounts[row], draws.full(draws.amounts[row])[:_PROBE_DRAWS], rtol=1e-13, atol=0)
        for row in rows
    )


@within_memory()
def simulate(
    subject: Process | Calculator,
    overrides: Overrides | None = None,
    *,
    vary: Mapping[str, str] | None = None,
    scenario: str | None = None,
    n: int = 10_000,
    seed: int = 0,
    redraw: bool = False,
    impact: ImpactChoice = None,
) -> Simulation:
    """Draw every uncertain input `n` times, independently and within its allowed range.

    `vary` gives further distributions, such as `{"speed": "normal(5.5, 0.4) mph"}`. A parameter that an
    override or the scenario sets is not drawn. With `redraw`, a draw that breaks a constraint or a computed
    parameter's range is replaced by a new one; without it, that is an error. `impact` adds scores.
    """
    ready = with_scores(as_calculator(subject), impact)
    n, seed = whole_number("n", n, 2), whole_number("the seed", seed, 0)
    settings, inputs, notices = uncertain_inputs(ready, overrides, scenario, vary)
    if not inputs:
        why = " ".join(notices) or f"{ready.process.handle} declares no uncertainty."
        raise UsageError(
            f"there is nothing to draw: {why} "
            'Add uncertainty: to a parameter, or give one, as in --vary "NAME=normal(MEAN,SD)".'
        )
    refuse_too_many(n, len(inputs) + len(ready.flows))
    base = ready.run(settings)
    sample = Draws(inputs, n, seed)
    fixed = {key: value for key, value in settings.items() if key not in sample.values}
    if redraw:
        sample.replace_broken(ready, fixed)
    values: dict[str, Value] = {**sample.values, **fixed}
    try:
        with progress("Drawing", n) as advance:
            draws = SweepResult(ready, n, values, ready.run(values, lambda row: f"draw {row + 1:,}", advance))
    except DataError as error:
        raise DataError([*error.problems, *sample.advice(ready, fixed)]) from None
    notices = [*notices, *sample.notices(), *_tail_notices(draws), *ready.notices_for(fixed, [values])]
    return Simulation(draws, seed, inputs, base, weightiest_first(notices), redrawn=sample.redrawn)


def _tail_notices(draws: SweepResult) -> list[Notice]:
    """Dividing by a draw near zero gives a mean and SD that no number of draws would settle."""
    if len(draws) < 1000:
        return []
    unsettled = []
    for label, amounts in zip(draws.calculator.index.labels, draws.amounts, strict=True):
        if varies(amounts):
            scaled = np.divide(amounts, np.max(np.abs(amounts)))
            squares = np.square(scaled - scaled.mean())
            if squares.max() > 0.2 * squares.sum():
                unsettled.append(label)
    message = (
        f"a single draw makes over a fifth of the variance of {listing(unsettled, most=3)}, so the mean and "
        "SD will change with the seed. Rely on the median and the interval, or narrow the allowed ranges."
    )
    return [Notice(message, Weight.AMOUNT)] if unsettled else []
