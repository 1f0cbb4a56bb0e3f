"""The steps of a compiled process, and the inputs among them that can be set."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lci.engine.margins import MARGIN
from lci.errors import DataError
from lci.formula import Array, Evaluator, Node, Value, evaluator, names
from lci.model import KeyPath, Lookup, Uncertainty, choice_name, choice_value
from lci.notices import Notice, Weight
from lci.numerals import exact, rounded, with_unit
from lci.phrases import quoted
from lci.units import PERCENT, Conversion, Unit, UnitSystem, split_quantity, without_basis

IS_SET = " is set"  # ends the key of a column's flag, for totals over its table

_LARGEST = sys.float_info.max
_CACHED_ROWS = 65_536
_CLEAR_PERCENTAGE = 10  # beside a default of this much, 0.5 is more likely meant as 50 %
_COLDEST = 200  # K. A default below this is more likely a difference than a temperature.


@dataclass(frozen=True)
class Step:
    """One named number: an input with a `default`, or a unit-free `tree` over other steps' keys.

    A parameter's key is its name and the reference flow's is `reference`. Other keys hold a space, so they
    cannot be confused with those. A step with a `rule` is a condition, and the rule is its message.
    """

    key: str
    label: str
    path: KeyPath
    unit: str | None = None
    default: float | None = None
    tree: Node | None = None
    written: Node | None = None  # the tree before conversion factors went in
    min: float | None = None
    max: float | None = None
    choices: Mapping[str, float] = field(default_factory=dict)
    rule: str | None = None
    lookup: Lookup | None = None  # of a switch table's column, whose tree chooses among its values
    over: str | None = None  # the switch, if this is a total over the rows of its table
    totalled: frozenset[str] = frozenset()  # the names in its formula that such totals take from every row

    @cached_property
    def uses(self) -> tuple[str, ...]:
        return names(self.written) if self.written else ()

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """What must be known to work it out: also the totals that stand for parts of its formula."""
        return (*self.uses, *names(self.tree)) if self.tree and (self.totalled or self.over) else self.uses

    @cached_property
    def work_out(self) -> Evaluator | None:
        return evaluator(self.tree) if self.tree else None

    @cached_property
    def is_checked(self) -> bool:
        """Whether anything can be wrong with a finite value of it."""
        return self.tree is None or (self.rule, self.min, self.max) != (None, None, None)

    def __getstate__(self) -> dict[str, object]:
        """Without `work_out`, as a function made on the spot cannot be pickled."""
        return {name: value for name, value in vars(self).items() if name != "work_out"}

    @property
    def is_for_totals(self) -> bool:
        """Whether this is a total over a table's rows or a column's flag, which the file does not name."""
        return self.over is not None or self.key.endswith(IS_SET)

    @property
    def name(self) -> str:
        """What to call it within a formula."""
        return self.label if " " in self.key else self.key

    def show(self, value: float, digits: int = 7) -> str:
        """A value with its unit, or a switch's choice."""
        choice = choice_name(self.choices, value)
        return choice or with_unit(rounded(value, digits) if np.isfinite(value) else str(value), self.unit)

    def fault(self, value: Value) -> str | None:
        """What is wrong with a value, or with any in an array: not finite, out of range or not a choice."""
        low, high = _extremes(value) if isinstance(value, np.ndarray) else (value, value)
        if not -_LARGEST <= low <= high <= _LARGEST:
            return f"found {low if low < -_LARGEST else high}. Give a finite number."
        # A conversion's last digit must not put a limit itself out of range.
        if self.min is not None and low < self.min - abs(self.min) * MARGIN:
            return self._beyond(low, "below the minimum", self.min)
        if self.max is not None and high > self.max + abs(self.max) * MARGIN:
            return self._beyond(high, "above the maximum", self.max)
        if self.choices:
            try:
                for number in np.setdiff1d(value, list(self.choices.values())):
                    choice_value(self.choices, exact(number))
            except DataError as error:
                return str(error)
        return None

    def is_outside(self, value: Value) -> Any:
        """Whether a value, or each of an array, is beyond `min` or `max`."""
        low = -np.inf if self.min is None else self.min - abs(self.min) * MARGIN
        high = np.inf if self.max is None else self.max + abs(self.max) * MARGIN
        return np.less(value, low) | np.greater(value, high)

    def _beyond(self, value: float, what: str, limit: float) -> str:
        return f"{with_unit(f'{value:.12g}', self.unit)} is {what} of {with_unit(exact(limit), self.unit)}."


def _extremes(values: Array) -> tuple[float, float]:
    """The least and the greatest, or NaN. Piece by piece, the second pass finds its numbers in the cache."""
    if len(values) <= _CACHED_ROWS:
        return values[values.argmin()], values[values.argmax()]
    pieces = (values[start : start + _CACHED_ROWS] for start in range(0, len(values), _CACHED_ROWS))
    return _extremes(np.array([end for piece in pieces for end in _extremes(piece)]))


@dataclass(frozen=True)
class Variable:
    """An input that a run can set: a parameter with a value, or a flow's fixed amount.

    `key` names it in a run, and `name` to people. In a linked system both start with the process's handle.
    """

    key: str
    name: str
    step: Step
    default: float
    units: UnitSystem | None  # None where the process has check_units: false
    is_parameter: bool = True
    adjustable: bool = False
    distribution: Uncertainty | None = None
    low: float | None = None  # the ends of its plausible range, where the file gives them
    high: float | None = None
    replicates: int = 0  # behind the distribution, if it is that of a measured mean
    shared: bool = False
    switch: str | None = None  # the key of the variable that it follows, if it is a table's column
    is_totalled: bool = False  # whether it is a column that a total takes from every row
    owners: tuple[tuple[str, str], ...] = ()  # in a system: each process's handle, and its own key for it

    def value_in(self, settings: Mapping[str, float]) -> float:
        """Its value in a run. A column that is not set has that of its switch's row."""
        if self.key in settings:
            return settings[self.key]
        if self.step.lookup and self.switch and self.switch in settings:
            return self.step.lookup.values[int(settings[self.switch]) - 1]
        return self.default

    @property
    def has_range(self) -> bool:
        return (self.low, self.high) != (None, None)

    @property
    def unit(self) -> str | None:
        return self.step.unit

    @property
    def parsed_unit(self) -> Unit | None:
        return self.units.parse(self.unit) if self.units else None

    def conversion(self, unit: str | None) -> Conversion:
        """From `unit` to the variable's own. No unit means its own."""
        if unit is None or unit.split() == (self.unit or "").split():
            return Conversion()
        if self.units is None:
            raise DataError(
                f"{quoted(unit)} cannot be converted, as the process has check_units: false. "
                f"Give the bare number{f', in {self.unit}' if self.unit else ''}."
            )
        source, target = self.units.parse(unit), self.units.parse(self.unit)
        if not source.fits(target):
            wanted = f"Give it in {self.unit} or a unit like it." if self.unit else "Give a bare number."
            raise DataError(f"{unit} cannot be converted to {self.unit or 'a pure number'}. {wanted}")
        if len(source.gas_conditions | target.gas_conditions) > 1:
            raise DataError(
                f"{unit} and {self.unit} refer to different gas conditions. Give it in {self.unit}."
            )
        if source.bases and target.bases and source.bases != target.bases:
            raise DataError(f"{unit} and {self.unit} have different bases. Give it in {self.unit}.")
        if source.zero and not target.zero and self.default * target.size < _COLDEST:
            raise DataError(
                f"{self.step.show(self.default)} looks like a difference of temperatures, which {unit} would "
                f"shift by its zero point. Give it in {self.unit} or delta_degC."
            )
        return source.to(target)

    def doubt(self, values: Value) -> Notice | None:
        """A notice if the values set look like fractions where percentages belong, or the reverse."""
        if self.unit is None and 0 < self.default < 1:
            return self._percentage_for_a_fraction(values)
        if without_basis(self.unit or "") not in PERCENT or self.default < _CLEAR_PERCENTAGE:
            return None
        highest = float(np.max(values, where=np.not_equal(values, self.default), initial=0))
        if not 0 < highest <= 1:
            return None
        message = (
            f"{self.name} is set to {self.step.show(highest)}, where its default is "
            f"{self.step.show(self.default)}. If {100 * highest:g} % is meant, write {100 * highest:g}."
        )
        return Notice(message, Weight.AMOUNT)

    def _percentage_for_a_fraction(self, values: Value) -> Notice | None:
        lowest = float(np.min(values, where=np.not_equal(values, self.default), initial=np.inf))
        if not (1 < lowest <= 100 and 30 < lowest / self.default < 300):
            return None
        message = (
            f"{self.name} is set to {lowest:g}, where its default is the fraction {self.default:g}. "
            f"If {lowest:g} % is meant, write {lowest / 100:g}."
        )
        return Notice(message, Weight.AMOUNT)

    def read(self, given: object) -> float:
        """A number, a number with a unit, or a choice, as a value in the variable's unit."""
        if self.step.choices:
            return choice_value(self.step.choices, given)
        number, unit = split_quantity(given, self.parsed_unit)
        return self.conversion(unit)(number)


def in_order(
    steps: Mapping[str, Step], first: Iterable[str], on_cycle: Callable[[list[str]], None]
) -> list[Step]:
    """The steps, each after those it uses, otherwise as written. Those in `first` come early."""
    ordered: dict[str, Step] = {}
    for start in (*first, *steps):
        trail = {} if start in ordered else {start: iter(steps[start].uses)}
        while trail:
            key = next(reversed(trail))
            used = next(trail[key], None)
            if used is None:
                ordered[key] = steps[key]
                del trail[key]
            elif used in trail:
                keys = list(trail)
                on_cycle([*keys[keys.index(used) :], used])
            elif used in steps and used not in ordered:
                trail[used] = iter(steps[used].uses)
    return list(ordered.values())
