"""Goal seek: the value of one parameter at which a flow or a score meets a target."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from lci.analysis.axes import allowed_range, before, is_percentage
from lci.analysis.flow_rows import methods_data, rows_of, scores
from lci.analysis.roots import Roots, find_roots
from lci.analysis.sweep_result import header
from lci.analysis.vary import read_ends
from lci.engine import Calculator, FlowInfo, Overrides, Variable, as_calculator, with_scores
from lci.engine.doubts.bases import mixed_units
from lci.errors import DataError, UsageError
from lci.formula import Array, Value
from lci.frames import Columns, data_frame, html_table
from lci.model import Process
from lci.notices import Notice, Weight, weightiest_first
from lci.numerals import rounded, with_unit
from lci.phrases import fold, listing, quoted
from lci.units import PERCENT, UnitSystem, split_quantity
from lci.units.pint_quantities import to_pint

if TYPE_CHECKING:
    from lci.substances import ImpactChoice
_REACH = 1e6  # an open end is searched up to this many times the parameter's size
_POINTS = 800  # of each of the grids that are laid over the range
_SHORT_RUN = 48  # so few points between two that are undefined are taken to be undefined too
_ROUNDING = 1e-13  # relative
_NARROW = 1e-4  # a stretch of this share of the parameter's size is one value, blurred by rounding


@dataclass(frozen=True)
class Target:
    """An amount, in `unit`, of the flow or score called `name`."""

    name: str
    amount: float
    unit: str
    rows: Mapping[int, float] = field(repr=False)  # the flow's places, each with its factor to `unit`

    def show(self, amount: float) -> str:
        return with_unit(rounded(amount, 7), self.unit)

    def reached(self, ready: Calculator, values: Mapping[str, Value]) -> Value:
        """The flow's amount with these inputs; NaN if one of them is not allowed or gives no result."""
        try:
            amounts = ready.amounts(values)
        except DataError:
            return np.nan
        return sum((amounts[row] * scale for row, scale in self.rows.items()), 0.0)


@dataclass(frozen=True, eq=False)
class Solution:
    """The target is met where `parameter` is `value`, in `unit`.

    Where several values meet it, `values` has them all, and `value` is the nearest to the base run's.
    """

    parameter: str
    value: float
    unit: str | None
    values: tuple[float, ...]
    target: Target
    base_value: float
    base_amount: float | None  # None where the base run has no result
    impacts: Mapping[str, float]  # each score's amount at `value`
    notices: tuple[Notice, ...]
    calculator: Calculator = field(repr=False)
    search: Search = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `lci solve --json` prints."""
        impacts = [
            {"name": score.name, "amount": self.impacts[score.name], "unit": score.unit}
            for score in scores(self.calculator).values()
        ]
        return {
            "id": self.calculator.process.uuid,
            "name": self.calculator.process.name,
            "parameter": self.parameter,
            "value": self.value,
            "unit": self.unit,
            "values": list(self.values),
            "range": [self.search.low, self.search.high],
            "target": {"name": self.target.name, "amount": self.target.amount, "unit": self.target.unit},
            "base": {"value": self.base_value, "amount": self.base_amount},
            **({"impacts": impacts} if impacts else {}),
            **methods_data(self.calculator),
            "notices": [notice.to_dict() for notice in self.notices],
        }

    def to_pint(self, registry: Any) -> Any:
        """`value` as a quantity of this Pint registry."""
        return to_pint(self.value, (self.search.variable.units or UnitSystem()).parse(self.unit), registry)

    def to_pandas(self) -> Any:
        """A data frame with a row for the base run, and one for each value that meets the target."""
        return data_frame(self._columns(), self.notices)

    def _repr_html_(self) -> str:
        return html_table(self.calculator.title, self._columns(), self.notices)

    def _columns(self) -> Columns:
        return {
            "run": ["base run", *("target met" for _ in self.values)],
            header(self.parameter, self.unit): [self.base_value, *self.values],
            header(self.target.name, self.target.unit): [
                self.base_amount,
                *(self.target.amount for _ in self.values),
            ],
        }


@dataclass(frozen=True)
class Search:
    """The range that is searched, in the variable's own unit."""

    variable: Variable
    start: float  # its value in the base run
    low: float
    high: float
    unit: str | None = None  # that the range was given in
    notices: tuple[Notice, ...] = ()

    @property
    def size(self) -> float:
        return abs(self.start) or abs(self.variable.default) or 1.0

    def show(self, value: float) -> str:
        """A value in the variable's unit, and in the range's too if that is another."""
        own = self.variable.step.show(value)
        if self.unit in (None, self.variable.unit):
            return own
        given = float(before(self.variable.conversion(self.unit), np.array(value)))
        return f"{own} ({rounded(given, 7)} {self.unit})"

    def points(self) -> Array:
        """Evenly spaced values, and others that crowd around zero and around the base run."""
        farthest = max(abs(self.low), abs(self.high), self.size)
        from_zero = np.geomspace(self.size / _REACH, farthest, _POINTS)
        from_start = np.geomspace(self.size / 1000, farthest, _POINTS // 2)
        shares = np.linspace(0, 1, _POINTS + 1)
        even = self.low * (1 - shares) + self.high * shares
        grids = [even, from_zero, -from_zero, self.start + from_start, self.start - from_start]
        return np.unique(np.clip(np.concatenate([*grids, [0, self.start]]), self.low, self.high))


def solve(
    subject: Process | Calculator,
    overrides: Overrides | None = None,
    *,
    vary: str | Mapping[str, object],
    target: str | Mapping[str, object],
    scenario: str | None = None,
    impact: ImpactChoice = None,
) -> Solution:
    """The value of one parameter at which a flow or score meets a target. If none does, a `DataError`.

    `vary` is the parameter's name, `"NAME=LOW:HIGH"` with an optional unit, or `{name: (low, high)}`.
    `target` is `"FLOW=AMOUNT"` or `{flow: amount}`; the amount is in the flow's unit, or has its own.
    A bundled score, such as `gwp100-ar6`, can be the target without `impact`.
    """
    name, amount = _one_entry(target, "the target", "FLOW=AMOUNT")
    ready = with_scores(as_calculator(subject), impact)
    ready = with_scores(ready, _implied_method(ready, name))
    settings = ready.settings(overrides, scenario)
    search = _read_search(ready, settings, vary)
    key = search.variable.key
    if key in ready.settings(overrides):
        raise UsageError(f"{key} is given twice. Solve for it or set it, but not both.")
    goal = _read_target(ready, name, amount)
    base_amount = float(goal.reached(ready, settings))
    with np.errstate(all="ignore"):
        misses = partial(_misses, ready, settings, search, goal)
        roots = find_roots(misses, search.points(), _ROUNDING * abs(goal.amount))
    if not roots.points.size:
        ready.run({**settings, key: float(np.clip(search.start, search.low, search.high))})  # says why
    if not roots.stretches:
        raise DataError(" ".join([_why_not(search, goal, roots), *search.notices]))
    values = tuple(float(np.clip(search.start, low, high)) + 0.0 for low, high in roots.stretches)
    value = min(values, key=lambda own: abs(own - search.start))
    others = {own: settings[own] for own in settings if own != key}
    notices = [
        *ready.notices_for(others, [{**others, key: value}]),
        *ready.scenario_notices(scenario),
        *search.notices,
        *_several(search, roots, value),
    ]
    amounts = ready.run({**others, key: value})
    return Solution(
        parameter=search.variable.name,
        value=value,
        unit=search.variable.unit,
        values=values,
        target=goal,
        base_value=search.start,
        base_amount=None if np.isnan(base_amount) else base_amount,
        impacts={score.name: float(amounts[row]) for row, score in scores(ready).items()},
        notices=weightiest_first(notices),
        calculator=ready,
        search=search,
    )


def _misses(
    ready: Calculator, settings: Mapping[str, float], search: Search, target: Target, points: Array
) -> Array:
    """How far the flow lies above the target at each point; NaN where it has no amount.

    One such point makes a whole run fail, so the points are halved until those are singled out.
    """
    misses = partial(_misses, ready, settings, search, target)
    amounts: Array = np.full(len(points), target.reached(ready, {**settings, search.variable.key: points}))
    if len(points) == 1 or not np.isnan(amounts[0]):
        return amounts - target.amount
    is_short = len(points) <= _SHORT_RUN and not points[0] <= search.start <= points[-1]
    if is_short and np.isnan([misses(points[:1]), misses(points[-1:])]).all():
        return amounts
    return np.concatenate([misses(half) for half in np.array_split(points, 2)])


def _one_entry(given: object, option: str, form: str) -> tuple[str, object]:
    """The name and the value in `"name=value"` or `{name: value}`. A name alone has the value None."""
    if isinstance(given, str):
        name, sign, value = given.rpartition("=")
        return (name.strip(), value.strip() or None) if sign else (given.strip(), None)
    if isinstance(given, Mapping) and len(given) == 1:
        return next(iter(given.items()))
    raise UsageError(f"{option} is {quoted(given)}. Give one, as {form}.")


def _read_search(ready: Calculator, settings: Mapping[str, float], vary: object) -> Search:
    name, ends = _one_entry(vary, "the parameter to vary", "NAME or NAME=LOW:HIGH")
    variable = ready.variable(name)
    step = variable.step
    if step.choices:
        raise UsageError(
            f"{variable.name} is a switch. 'lci sweep --vary {variable.name}' shows its choices."
        )
    start = variable.value_in(settings)
    if ends is None:
        reach = _REACH * (abs(start) or 1)
        low = 0.0 if start > 0 else -reach
        high = 100.0 if is_percentage(variable) and start <= 100 else reach
        return Search(
            variable, start, low if step.min is None else step.min, high if step.max is None else step.max
        )
    given = read_ends(variable, ends)
    low, high = np.clip([given.low, given.high], *allowed_range(variable)).tolist()
    if low == high:
        raise UsageError(
            f"{variable.name}: {quoted(ends)} leaves nothing to search. Give two different values "
            "within the parameter's allowed range."
        )
    return Search(variable, start, low, high, given.unit, given.notices)


def _implied_method(ready: Calculator, name: str) -> str | None:
    """The bundled method that a target belongs to, if it is none of the flows."""
    if not isinstance(name, str) or name in ready.index:
        return None
    from lci.substances.methods import BUNDLED

    return next((method for method in BUNDLED if fold(name).startswith(method)), None)


def _read_target(ready: Calculator, name: str, written: object) -> Target:
    if written is None:
        raise UsageError(f'the target {quoted(name)} has no amount. Write "FLOW=AMOUNT", as in "Dust=0.5 g".')
    rows = rows_of(ready, name)
    row = next(iter(rows))
    flow, label = ready.flows[row], ready.index.labels[row] if len(rows) == 1 else ready.flows[row].flow
    try:
        amount, unit = split_quantity(written, flow.units.known(flow.unit))
        if unit in PERCENT and flow.unit not in PERCENT:
            raise DataError(f"found {quoted(written)}. Give an amount, in {flow.unit} or a unit like it.")
        if unit is not None and unit.split() != flow.unit.split():
            amount = flow.units.conversion(unit, flow.unit)(amount) * _to_basis(flow, unit)
    except DataError as error:
        raise error.about(f"the target for {quoted(label)}") from None
    return Target(label, amount, flow.unit, rows)


def _to_basis(flow: FlowInfo, unit: str) -> float:
    """The factor from what `unit` is an amount of, such as kg NO3, to what the flow counts, such as N."""
    given, own = flow.units.parse(unit), flow.units.parse(flow.unit)
    match = flow.match
    if given.bases and given.bases != own.bases and match and match.identified and match.substance:
        from lci.substances import WrittenFlow, identify

        asked = identify(WrittenFlow(match.substance.name, basis=next(iter(given.bases))))
        if asked.obstacle:
            raise DataError(f"{unit} is not an amount of {match.substance.name}. Give it in {flow.unit}.")
        if match.substance.formula:
            return asked.factor / match.factor
    if mixed_units(given, own):
        raise DataError(f"{unit} and {flow.unit} have different bases. Give it in {flow.unit}.")
    return 1.0


def _several(search: Search, roots: Roots, value: float) -> list[Notice]:
    """A notice, unless a single value meets the target."""
    show = search.variable.step.show
    wide = [high - low > _NARROW * search.size for low, high in roots.stretches]
    if wide == [False]:
        return []
    places = [
        f"every value from {show(low)} to {show(high)}" if is_wide else show(high)
        for (low, high), is_wide in zip(roots.stretches, wide, strict=True)
    ]
    message = (
        f"several values of {search.variable.name} meet the target: {listing(places, most=8)}. "
        f"The nearest to the base run is {show(value)}; give a range to pick another."
    )
    return [Notice(message, Weight.AMOUNT)]


def _why_not(search: Search, target: Target, roots: Roots) -> str:
    """That no value meets the target, and how near one comes."""
    amounts = roots.values + target.amount
    nearest = int(np.abs(roots.values).argmin())
    point = float(roots.points[nearest])
    if roots.jumps:
        reason = f"The amount jumps past the target at {listing(map(search.show, roots.jumps), most=4)}."
    elif np.ptp(roots.values) <= _ROUNDING * np.abs(amounts).max():
        reason = f"The amount is {target.show(amounts[0])} throughout. Vary another parameter."
    else:
        reason = f"The nearest is {target.show(amounts[nearest])}, at {search.show(point)}."
        if point in (search.low, search.high) and point not in allowed_range(search.variable):
            reason += f" To search beyond that, give a wider range as {search.variable.name}=LOW:HIGH."
    return (
        f"no value of {search.variable.name} from {search.show(search.low)} to {search.show(search.high)} "
        f"gives {target.show(target.amount)} of {quoted(target.name)}. {reason}"
    )
