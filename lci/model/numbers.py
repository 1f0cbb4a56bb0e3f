"""What can be said about a number: its uncertainty, its measurements, and the figure a source prints."""

from __future__ import annotations

import math
import statistics
from decimal import Decimal
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from lci.errors import DataError
from lci.model.fields import Line, Real, Record, Text
from lci.numerals import exact, parse_number, plain_signs
from lci.phrases import listing

DISTRIBUTIONS = {
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "normal": ("mean", "sd"),
    "lognormal": ("geomean", "gsd"),
}


class Uncertainty(Record):
    """A distribution, in the unit of the parameter or flow that it belongs to.

    A lognormal one with a negative `geomean` is the mirror image of the positive one, as for a credit.
    """

    distribution: Literal["uniform", "triangular", "normal", "lognormal"]
    min: Real | None = None
    mode: Real | None = None
    max: Real | None = None
    mean: Real | None = None
    sd: Real | None = None
    geomean: Real | None = None
    gsd: Real | None = None

    @property
    def arguments(self) -> tuple[float, ...]:
        """The distribution's numbers, in the order of `DISTRIBUTIONS`."""
        return tuple(getattr(self, key) for key in DISTRIBUTIONS[self.distribution])

    def covers(self, value: float) -> bool:
        """Whether a value lies within the bounds, or within four standard deviations."""
        first, *_, last = self.arguments
        if self.distribution == "normal":
            return abs(value - first) <= 4 * last
        if self.distribution == "lognormal":
            return value / first > 0 and abs(math.log(value / first)) <= 4 * math.log(last)
        return first <= value <= last

    def __str__(self) -> str:
        pairs = zip(DISTRIBUTIONS[self.distribution], self.arguments, strict=True)
        return f"{self.distribution} ({', '.join(f'{key} {value:.6g}' for key, value in pairs)})"

    @model_validator(mode="after")
    def _check(self) -> Self:
        needed = DISTRIBUTIONS[self.distribution]
        given = [key for key, value in self if value is not None and key != "distribution"]
        if set(given) != set(needed):
            raise DataError(
                f"a {self.distribution} distribution takes {listing(needed)}, "
                f"but this one has {listing(given) or 'no numbers'}."
            )
        first, *_, last = numbers = self.arguments
        if self.min is not None and (first >= last or list(numbers) != sorted(numbers)):
            raise DataError(f"found {self}. Write {listing(needed)} in rising order.")
        if self.sd is not None and self.sd <= 0:
            raise DataError(f"found {self}. Write an sd above 0.")
        if self.gsd is not None and (first == 0 or last <= 1):
            raise DataError(f"found {self}. Write a geomean other than 0 and a gsd above 1.")
        return self


class Measured(Record):
    """Replicate measurements, in the parameter's unit. Loading a file fills `values` from the table."""

    table: Line | None = Field(None, description="A CSV or Excel file beside the process file.")
    column: Line | None = None
    values: tuple[Real, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.values) < 2:
            raise DataError(
                f"found {len(self.values)} of the 2 or more replicates that a mean's uncertainty needs. "
                "Name a table and column that hold them, or write a single reading as value."
            )
        if max(map(abs, self.values)) > 1e150:
            raise DataError("a replicate is too large a number.")
        return self

    @property
    def mean(self) -> float:
        return statistics.fmean(self.values)

    @property
    def sd(self) -> float:
        return statistics.stdev(self.values)

    @property
    def standard_error(self) -> float:
        return self.sd / math.sqrt(len(self.values))


class Published(Record):
    """A figure as a source prints it. `value` stays text, because its digits say how exact it is."""

    value: Line
    tolerance: Line | None = Field(None, description="Relative: 0.02 and 2% both allow 2% of the figure.")
    note: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_figure(cls, given: Any) -> Any:
        return {"value": given} if isinstance(given, str | int | float) else given

    @field_validator("value")
    @classmethod
    def _check_value(cls, text: str) -> str:
        parse_number(text)
        if len(text.lower().partition("e")[2].lstrip("+-0")) > 3:
            raise DataError(f"the exponent of '{text}' is out of the range of numbers.")
        return plain_signs(text)

    @field_validator("tolerance")
    @classmethod
    def _check_tolerance(cls, text: str | None) -> str | None:
        if text is not None and not 0 <= _share(text) < 1:
            raise DataError(f"found '{text}'. A tolerance is relative: write 0.02 or 2% to allow 2%.")
        return text

    def agrees(self, computed: float) -> bool:
        """Whether `computed` rounds to the figure at the digits written, or lies within the tolerance."""
        figure = Decimal(self.value)
        allowed = Decimal(1).scaleb(int(figure.as_tuple().exponent)) / 2
        if self.tolerance is not None:
            allowed = max(allowed, abs(figure) * Decimal(exact(_share(self.tolerance))))
        return abs(Decimal(exact(computed)) - figure) <= allowed * Decimal("1.000000001")


def _share(text: str) -> float:
    return parse_number(text[:-1]) / 100 if text.endswith("%") else parse_number(text)
