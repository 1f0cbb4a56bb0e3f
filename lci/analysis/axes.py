"""The axes of a sweep: lists of scenarios, which are crossed to make a grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import inf, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lci.engine import Calculator, Variable
from lci.errors import DataError, UsageError
from lci.formula import Array
from lci.notices import Notice, Weight
from lci.phrases import quoted
from lci.units import PERCENT, Conversion, without_basis
from lci.units.pint_quantities import from_pint, is_pint

RunSelection = slice | NDArray[np.int64]
Labels = Mapping[str, Sequence[Any]]  # by header: a text for each scenario, or else a number for each


@contextmanager
def about(variable: Variable) -> Iterator[None]:
    """Puts the parameter's name in front of an error in its values."""
    try:
        with np.errstate(over="ignore"):  # an infinite value is reported with its scenario
            yield
    except DataError as error:
        raise error.about(f"parameter '{variable.name}'") from None


def before(conversion: Conversion, value: Array) -> Array:
    """The values that `conversion` turns into these."""
    return (value - conversion.offset) / conversion.scale


def allowed_range(variable: Variable) -> tuple[float, float]:
    step = variable.step
    return -inf if step.min is None else step.min, inf if step.max is None else step.max


def is_percentage(variable: Variable) -> bool:
    return without_basis(variable.unit or "") in PERCENT


def positions(rows: RunSelection) -> NDArray[np.int64]:
    return np.arange(rows.start, rows.stop, dtype=np.int64) if isinstance(rows, slice) else rows


@dataclass(frozen=True)
class Span:
    """Evenly spaced values, worked out only when they are asked for."""

    start: float
    stop: float
    count: int
    conversion: Conversion

    def __getitem__(self, rows: RunSelection) -> Array:
        place, steps = positions(rows), self.count - 1
        start, stop = Fraction(repr(self.start)), Fraction(repr(self.stop))
        scale = lcm(start.denominator, stop.denominator) * steps
        low, high = sorted((self.start, self.stop))
        if scale < 2**53 / max(-low, high, 1):
            # Whole numbers and one division, so that 0:1:11 holds 0.3 and not 0.30000000000000004.
            values = (int(start * scale) + int((stop - start) * scale / steps) * place) / scale
        else:
            share = place / steps
            values = np.clip(self.start * (1 - share) + self.stop * share, low, high)
        with np.errstate(over="ignore"):
            return self.conversion(values)


@dataclass(frozen=True)
class Axis:
    """`size` scenarios: the values of one or more variables, by key and in each one's own unit."""

    size: int
    columns: Mapping[str, Array | Span]
    names: Sequence[str] | None = None
    unit: str | None = None  # the unit that a single variable's values were given in
    notices: tuple[Notice, ...] = ()
    file: str | None = None  # of a table of scenarios
    blanks: Mapping[str, NDArray[np.bool_]] = field(default_factory=dict)  # where a column has no value
    labels: Labels = field(default_factory=dict)

    def titles(self) -> Sequence[str] | None:
        """What the scenarios are called in a chart: their names, or else their labels."""
        return (
            self.names
            or [", ".join(map(str, row)) for row in zip(*self.labels.values(), strict=True)]
            or None
        )

    def only(self, rows: NDArray[np.int64]) -> Axis:
        """The axis with just these scenarios."""
        names = self.names and [self.names[row] for row in rows.tolist()]
        columns = {key: column[rows] for key, column in self.columns.items()}
        blanks = {key: blank[rows] for key, blank in self.blanks.items()}
        labels = {header: [cells[row] for row in rows.tolist()] for header, cells in self.labels.items()}
        return replace(self, size=len(rows), columns=columns, names=names, blanks=blanks, labels=labels)


def named_axis(ready: Calculator, names: Sequence[str], fixed: Mapping[str, float]) -> Axis:
    """Scenarios of the process file. What is in `fixed` holds in all of them."""
    settings = [ready.settings(scenario=name) for name in names]
    keys = dict.fromkeys(key for own in settings for key in own)
    columns = {
        key: np.array([ready.variables[key].value_in(own) for own in settings])
        for key in keys
        if key not in fixed
    }
    doubts = [ready.variables[key].doubt(own[key]) for own in settings for key in own if key not in fixed]
    notices = [
        Notice(f"{key} is set, which replaces the scenarios' own values.", Weight.ADVICE)
        for key in keys
        if key in fixed
    ]
    notices += ready.scenario_notices(*names)
    blanks = {key: np.array([key not in own for own in settings]) for key in columns}
    return Axis(len(names), columns, names, blanks=blanks, notices=(*filter(None, doubts), *notices))


def array_axis(variable: Variable, given: object, unit: str | None, default: float) -> Axis:
    """An array or list from Python, whose numbers are in `unit`. In a list, None means the default."""
    values = _read_values(variable, given, unit, default)
    blanks = {}
    if variable.switch and isinstance(given, list | tuple):
        blanks[variable.key] = np.array([item is None for item in given])
    doubt = variable.doubt(values)
    return Axis(len(values), {variable.key: values}, blanks=blanks, notices=(doubt,) if doubt else ())


def _read_values(variable: Variable, given: object, unit: str | None, default: float) -> Array:
    if type(given) is np.ndarray and (given.dtype, given.ndim, unit) == (np.float64, 1, None) and given.size:
        return given
    if is_pint(given):
        with about(variable):
            given, unit = from_pint(given, variable.parsed_unit)
    elif hasattr(given, "units"):
        raise UsageError(
            f"{variable.name}: the array carries units that are not Pint's. Give its plain numbers, and "
            f'their unit with the name, as in "{variable.name} [{given.units}]".'
        )
    elif isinstance(given, list | tuple) and any(map(is_pint, given)):
        with about(variable):
            return np.array([default if one is None else read_value(variable, one, unit) for one in given])
    if np.ma.is_masked(given):
        raise UsageError(
            f"{variable.name}: the array has masked values. Leave those out, "
            "or give its .tolist(), in which they take the default."
        )
    array = np.array(given, dtype=object) if isinstance(given, list | tuple) else np.asarray(given)
    if array.ndim != 1 or not array.size:
        what = quoted(given) if array.ndim == 0 else f"an array of shape {array.shape}"
        raise UsageError(f"{variable.name}: found {what}. Give one list or flat array of values.")
    with about(variable):
        conversion = variable.conversion(unit)
        if array.dtype.kind in "fiu" or set(map(type, array)) <= {float, int, np.float64}:
            return conversion(array.astype(np.float64, copy=False))
        return np.array([default if item is None else read_value(variable, item, unit) for item in array])


def read_value(variable: Variable, given: object, unit: str | None) -> float:
    return variable.read(f"{given} {unit}" if unit and not is_pint(given) else given)
