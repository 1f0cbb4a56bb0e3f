"""Parameters, and the conditions that their values must meet."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Self

from pydantic import Field, model_validator

from lci.errors import DataError, Fault, Problem
from lci.formula import NAME, RESERVED, plain_name
from lci.model.fields import FrozenDict, Keyed, Line, Lines, Real, Record, Text, look_alikes
from lci.model.numbers import Measured, Published, Uncertainty
from lci.model.quantities import carries_unit, with_units_apart
from lci.numerals import exact, is_number, parse_number
from lci.phrases import did_you_mean, fold, listing, nearest, quoted
from lci.units import UnitSystem

REFERENCE = "reference"


def name_fault(name: str) -> str | None:
    """Why `name` cannot name a parameter, if it cannot."""
    if name.lower() in (REFERENCE, *RESERVED):
        return f"'{name}' has a meaning of its own in formulas. Choose another name."
    if not re.fullmatch(NAME, name):
        return (
            f"{quoted(name)} cannot be used in formulas. Write a name of the letters a to z, digits and _ "
            "that starts with a letter, such as PM2_5."
        )
    return None


def is_of_supplier(name: str, handle: str) -> bool:
    """Whether a scenario of the process `handle` means another's parameter, as `haul.distance` does."""
    return "." in plain_name(name) and not fold(name).startswith(f"{fold(handle)}.")


def choice_name(choices: Mapping[str, float], value: float | None) -> str | None:
    """The first of a switch's choices that has this number."""
    return next((name for name, number in choices.items() if number == value), None)


def choice_value(choices: Mapping[str, float], given: object) -> float:
    """The number of a switch's choice, given by name or by number."""
    for name, value in choices.items():
        if fold(name) == fold(str(given)):
            return value
    if is_number(str(given)) and (number := parse_number(given)) in choices.values():
        return number
    options = listing((f"{name} ({exact(value)})" for name, value in choices.items()), "or")
    near = did_you_mean(nearest(str(given), choices))
    raise DataError(f"{quoted(given)} is not a choice. Write {options}.{near}")


def by_number(switch: str, rows: Mapping[str, float], given: object) -> str | None:
    """The warning if `given` picks a row of a switch's table by its position, and not by its name."""
    if not is_number(str(given)) or any(fold(name) == fold(str(given)) for name in rows):
        return None
    row = choice_name(rows, parse_number(given))
    return row and (
        f"{given} means the row of {switch} at that position, which is now {quoted(row)}. A new row would "
        "shift it, so write the row's name."
    )


class Lookup(Record):
    """A column of a switch table: one value for each of the switch's choices."""

    switch: Line
    values: tuple[Real, ...] = Field(min_length=1)


class Parameter(Record):
    """An input (`value` or `measured`), a computed quantity (`formula`), or a column of a switch table."""

    value: Real | None = None
    formula: Line | None = None
    measured: Measured | None = None
    unit: Line | None = Field(None, description="Without one, the parameter is a pure number.")
    choices: Keyed[Real] = Field(FrozenDict(), description="Makes this a switch: name to number.")
    adjustable: bool = Field(False, description="Featured in the documents.")
    min: Real | None = Field(None, description="The lowest value allowed; not the uncertainty.")
    max: Real | None = Field(None, description="The highest value allowed; not the uncertainty.")
    low: Real | None = Field(None, description="The low end of the value's plausible range.")
    high: Real | None = Field(None, description="The high end of the value's plausible range.")
    uncertainty: Uncertainty | None = None
    description: Text | None = None
    source: Lines = Field((), description="One or more keys of sources.")
    published: Published | None = None
    shared: bool = Field(False, description="One parameter across all linked processes that have it.")
    lookup: Lookup | None = Field(None, description="Makes this a column of a switch's table.")
    notes: Keyed[Line] = Field(FrozenDict(), description="A remark on each of a switch's choices.")

    @property
    def default(self) -> float | None:
        """The value of an input; None for a formula."""
        return self.measured.mean if self.measured else self.value

    @property
    def distribution(self) -> Uncertainty | None:
        """The declared uncertainty, or that of a measured mean."""
        if self.measured and (error := self.measured.standard_error):
            return Uncertainty(distribution="normal", mean=self.measured.mean, sd=error)
        return self.uncertainty

    @model_validator(mode="before")
    @classmethod
    def _read_value(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        value, choices = given.get("value"), given.get("choices")
        if carries_unit(given, "value"):
            return with_units_apart(given, "value", UnitSystem())
        is_word = isinstance(value, str) and re.fullmatch(r"[^\W\d][\w ,.-]*", value)
        if is_word and not choices and given.keys() <= cls.model_fields.keys():  # else a key is misspelt
            finding = f"found {quoted(value)} where a number belongs."
            advice = (
                f"For a switch, add its choices, as in choices: [{value}, other], or a table. "
                "A calculation goes under formula:."
            )
            raise DataError(Problem(finding, advice=advice, kind=Fault.WORD_AS_VALUE, facts={"word": value}))
        if value is not None and isinstance(choices, dict) and choices:
            numbers = {str(name): parse_number(number) for name, number in choices.items()}
            return {**given, "value": choice_value(numbers, value)}
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [key for key in ("value", "formula", "measured", "lookup") if getattr(self, key) is not None]
        if len(given) != 1:
            what = f"both {listing(given)}" if given else "no value"
            raise DataError(f"found {what}. Write one of value, formula and measured.")
        excluded = {
            "formula": ("uncertainty", "choices", "adjustable"),
            "measured": ("uncertainty", "choices"),
            "lookup": ("uncertainty", "choices"),
        }
        for key in excluded.get(given[0], ()):
            if getattr(self, key):
                raise DataError(
                    f"'{key}' needs a parameter with a value, but this has {given[0]}. Remove one."
                )
        if self.choices and self.uncertainty:
            raise DataError("a switch cannot have an uncertainty. Remove it, and sweep over the choices.")
        for message in look_alikes(self.choices).values():
            raise DataError(message)
        numbers = set(self.choices.values())
        for name, value in self.choices.items():
            if is_number(name) and parse_number(name) != value and parse_number(name) in numbers:
                raise DataError(
                    f"the choice '{name}' could be taken for another's number. Give the choices "
                    f"names, such as 'class {name}'."
                )
        if self.min is not None and self.max is not None and self.min > self.max:
            raise DataError(f"min {exact(self.min)} is above max {exact(self.max)}. Swap them.")
        self._check_range()
        return self

    def _check_range(self) -> None:
        if (self.low, self.high) == (None, None):
            return
        if self.default is None or self.choices:
            advice = "Sweep its choices." if self.choices else "Give them to a parameter that has a value."
            what = "a switch" if self.choices else "a formula" if self.formula else "a table's column"
            raise DataError(f"{what} cannot have low or high. {advice}")
        advice = "Low and high must lie around the value, and within min and max."
        given = {"min": self.min, "low": self.low, "high": self.high, "max": self.max}
        limits = {name: number for name, number in given.items() if number is not None}
        for (name, number), (other, limit) in pairwise(limits.items()):
            if number > limit:
                raise DataError(f"{name} {exact(number)} is above {other} {exact(limit)}.", advice)
        value = self.default
        if not limits.get("min", value) <= value <= limits.get("max", value):
            return  # which compiling reports
        if not limits.get("low", value) <= value <= limits.get("high", value):
            end = "low" if value < limits.get("low", value) else "high"
            sides = [f"the value {exact(value)}", f"{end} {exact(limits[end])}"]
            finding = " is above ".join(reversed(sides) if end == "low" else sides) + "."
            facts = {"value": value, "end": end, "limit": limits[end]}
            raise DataError(Problem(finding, advice=advice, kind=Fault.BEYOND_RANGE, facts=facts))


class Constraint(Record):
    """A condition on the parameters. Values that fail it are refused with the message."""

    require: Line = Field(description="A condition, such as low < high.")
    message: Text
