"""The values of `--vary`: a range, a list or a switch's choices."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from lci.analysis.axes import Axis, Span, about, is_percentage
from lci.engine import Variable
from lci.errors import DataError, UsageError
from lci.notices import Notice, Weight
from lci.phrases import count, fold, quoted
from lci.units import Conversion, Unit, split_quantity

_FORMS = "Write START:STOP:COUNT, as in 2000:6000:41, or a list such as 3000,3829,4500; a unit may follow."
_ENDS = "Write LOW:HIGH, as in 2000:6000, with decimal points; a unit may follow."
_SPLIT_NUMBER = re.compile(r"[0-9],0[0-9]")
_THOUSANDS = re.compile(r"[1-9][0-9]?,[0-9]{3}(, ?[1-9][0-9]?,[0-9]{3})*(?![0-9,])")


@dataclass(frozen=True)
class _Values:
    """What was written: a list's numbers, or a range's two ends and its `count`. Each has a unit or None."""

    numbers: list[float]
    units: list[str | None]
    count: int | None = None


def read_axis(variable: Variable, text: str) -> Axis:
    """The axis that `NAME=text` asks for. Empty text means all of a switch's choices."""
    choices = variable.step.choices
    if choices:
        with about(variable):
            picked = _choices(variable, text) if text else list(choices.values())
        return Axis(len(picked), {variable.key: np.array(picked, dtype=np.float64)})
    try:
        if not text:
            raise DataError("there are no values.")
        if "(" in text and text[0].isalpha():
            raise UsageError(f"{variable.name}: a distribution is for 'lci simulate'. {_FORMS}")
        written = _range(text) if ":" in text else _list(text)
    except DataError as error:
        raise _misread(variable, text, error, _FORMS) from None
    with about(variable):
        conversions = [variable.conversion(unit) for unit in written.units]
    values = [convert(number) for convert, number in zip(conversions, written.numbers, strict=True)]
    unit = written.units[0] if len(set(written.units)) == 1 else None
    notices = _percent_notices(variable, text, written.units[-1])
    notices += _fraction_notices(variable, written)
    if written.count is None:
        if _THOUSANDS.match(text):
            message = (
                f"{quoted(text)} was read as {count(len(values), 'value')}: a comma never marks thousands."
            )
            notices += (Notice(message, Weight.AMOUNT),)
        return Axis(len(values), {variable.key: np.array(values)}, unit=unit, notices=notices)
    if written.units[0] == written.units[1]:
        span = Span(written.numbers[0], written.numbers[1], written.count, conversions[0])
    else:
        span = Span(values[0], values[1], written.count, Conversion())
    return Axis(span.count, {variable.key: span}, unit=unit, notices=notices)


@dataclass(frozen=True)
class Ends:
    """A range in a variable's own unit, and the `unit` that it was given in."""

    low: float
    high: float
    unit: str | None
    notices: tuple[Notice, ...]


def read_ends(variable: Variable, given: object) -> Ends:
    """The range that `LOW:HIGH`, perhaps with units, or a pair of values asks for."""
    parts = (
        list(given) if isinstance(given, Iterable) and not isinstance(given, str) else str(given).split(":")
    )
    try:
        if len(parts) != 2:
            raise DataError(f"a range to search has two parts, but this has {len(parts)}.")
        written = _quantities(parts, variable.parsed_unit)
    except DataError as error:
        raise _misread(variable, given, error, _ENDS) from None
    with about(variable):
        low, high = sorted(
            variable.conversion(unit)(end) for end, unit in zip(written.numbers, written.units, strict=True)
        )
    notices = _percent_notices(variable, ":".join(map(str, parts)), written.units[-1])
    notices += _fraction_notices(variable, replace(written, count=2))
    return Ends(low, high, written.units[-1], notices)


def _misread(variable: Variable, given: object, error: DataError, advice: str) -> UsageError:
    """The error with advice on lists and ranges, in place of its own advice on single numbers."""
    return UsageError(error.problems[0].finding, advice).about(quoted(f"{variable.name}={given}"))


def _choices(variable: Variable, text: str) -> list[float]:
    """The numbers of the listed choices. A name may hold commas, so the longest that fits counts."""
    names = {tuple(map(fold, name.split(","))): number for name, number in variable.step.choices.items()}
    longest = max(map(len, names))
    items, picked = text.split(","), []
    while items:
        runs = (tuple(map(fold, items[:length])) for length in range(longest, 1, -1))
        name = next((run for run in runs if run in names), None)
        picked.append(names[name] if name else variable.read(items[0].strip()))
        del items[: len(name) if name else 1]
    return picked


def _range(text: str) -> _Values:
    parts = text.split(":")
    if len(parts) != 3:
        raise DataError(f"a range has three parts, but this has {len(parts)}.")
    size, unit = split_quantity(parts[2])
    if size < 2 or not size.is_integer():
        raise DataError("the third number is the count of values, not the step: a whole number from 2 up.")
    ends = _quantities(parts[:2])
    if unit and any(own not in (None, unit) for own in ends.units):
        raise DataError("the ends have one unit, and another follows the count.")
    return _Values(ends.numbers, [own or unit for own in ends.units], int(size))


def _list(text: str) -> _Values:
    if _SPLIT_NUMBER.search(text):
        raise DataError("a comma separates values, so it cannot mark thousands or decimals.")
    return _quantities(text.split(","))


def _quantities(items: list[str], wanted: Unit | None = None) -> _Values:
    """Numbers that each have a unit, or share that of the last."""
    numbers, units = map(list, zip(*(split_quantity(item, wanted) for item in items), strict=True))
    if not any(units[:-1]):
        return _Values(numbers, [units[-1]] * len(units))
    if not all(units):
        raise DataError("some values have a unit and some do not.")
    return _Values(numbers, units)


def _fraction_notices(variable: Variable, written: _Values) -> tuple[Notice, ...]:
    """For bare numbers that look like fractions, where percentages belong."""
    if any(written.units):
        return ()
    doubt = variable.doubt(np.array(written.numbers))
    if doubt is None and written.count is None:  # one slip in a list; a range may well start at 0.5 %
        doubt = next(filter(None, (variable.doubt(x) for x in written.numbers if x != 1)), None)
    return (doubt,) if doubt else ()


def _percent_notices(variable: Variable, text: str, unit: str | None) -> tuple[Notice, ...]:
    """In `0.5,80%` the sign counts for both values, but the first may be meant as a fraction."""
    if unit != "%" or is_percentage(variable):
        return ()
    items = text.split(":")[:2] if ":" in text else text.split(",")
    for number, own in map(split_quantity, items):
        if own is None and 0 < abs(number) <= 1:
            message = (
                f"{variable.name}: {number:g} was read as {number:g}%, as the unit counts for all of "
                f"{quoted(text)}. If it means {100 * number:g}%, write {100 * number:g}."
            )
            return (Notice(message, Weight.AMOUNT),)
    return ()
