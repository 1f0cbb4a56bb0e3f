"""Numbers as people write and read them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Protocol

from lci.errors import DataError
from lci.phrases import quoted

NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
PLAIN_FROM, NEVER_PLAIN = 0.01, 1e7  # the sizes between which a number is written without an exponent
_SIGNED = re.compile(rf"[-+]?{NUMBER}")
_LOOK_ALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-") | dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
)


def plain_signs(text: str) -> str:
    """Replace typographic minus signs and spaces with the ones on the keyboard."""
    return text.translate(_LOOK_ALIKES)


def is_number(text: str) -> bool:
    return _SIGNED.fullmatch(plain_signs(text).strip()) is not None


def parse_number(given: object) -> float:
    """A finite number, from a number or from text with a decimal point and no thousands separator."""
    if isinstance(given, Real) and not isinstance(given, bool):
        try:
            if math.isfinite(value := float(given)):
                return value
        except OverflowError:
            raise DataError("the number is too large.") from None
    text = plain_signs(str(given)).strip()
    if _SIGNED.fullmatch(text):
        if math.isfinite(value := float(text)):
            return value
        raise DataError(f"{quoted(given)} is too large a number.")
    if re.fullmatch(r"[-+]?[0-9.]+[, '_][0-9][0-9,. '_]*([eE][-+]?[0-9]+)?", text):
        raise DataError(
            f"{quoted(given)} can be read in more than one way.",
            "Write a decimal point and no thousands separator, as in 1234.5.",
        )
    if text.endswith("%") and is_number(text[:-1]):
        raise DataError(
            f"found {quoted(given)} where a number without a sign belongs, in the unit beside it."
        )
    raise DataError(f"found {quoted(given)} where a number belongs.", "Write one like 2500, 0.15 or 1e-3.")


def exact(value: float) -> str:
    """The shortest text that reads back as the same number: `2500`, `0.15`, `1e-07`."""
    return repr(float(value) + 0.0).removesuffix(".0")


def rounded(value: float, digits: int = 4, plain_from: float = PLAIN_FROM) -> str:
    """A number for reading, to `digits` significant digits: `3829`, `5.273`, `2.746E-03`.

    Whole digits are never rounded away, and no thousands separator is used, so the text can be typed back.
    """
    if value == 0:
        return "0"
    if not plain_from <= abs(value) < NEVER_PLAIN:
        return f"{value:.{digits - 1}E}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def one_format(values: Iterable[float], plain_from: float = PLAIN_FROM) -> float:
    """The `plain_from` for the numbers of one table: if any needs an exponent, all get one."""
    return plain_from if all(plain_from <= abs(x) < NEVER_PLAIN for x in values if x) else NEVER_PLAIN


def with_unit(number: str, unit: str | None) -> str:
    return f"{number} {unit}" if unit else number


class Amount(Protocol):
    @property
    def amount(self) -> float: ...
    @property
    def unit(self) -> str: ...


@dataclass(frozen=True)
class Readable:
    """One unit and one number format for a table of amounts per reference flow, as in `10.7 g CO2e/MJ`."""

    scale: float  # from the amounts' own unit
    unit: str
    decimals: int | None  # None for powers of ten

    @staticmethod
    def of(amounts: Iterable[float], unit: str, reference: Amount) -> Readable:
        """The largest amount gets three digits, and a small mass in kg a smaller unit."""
        largest, scale = max(map(abs, amounts), default=0.0), 1.0
        if match := re.fullmatch(r"kg( .*)?", unit):
            for prefix in ("g", "mg", "µg"):
                if 0 < largest * scale < 0.9995:
                    scale, unit = scale * 1000, prefix + (match[1] or "")
        per = reference.unit if reference.amount == 1 else f"{rounded(reference.amount, 7)} {reference.unit}"
        unit += f"/({per})" if re.search(r"[/*]|^\d", per) else f"/{per}"
        if not largest or PLAIN_FROM <= largest * scale < NEVER_PLAIN:
            return Readable(scale, unit, max(0, 2 - math.floor(math.log10(largest * scale or 1))))
        return Readable(scale, unit, None)

    def __call__(self, amount: float) -> str:
        """For a column, which has one more digit than the largest amount alone."""
        return format(amount * self.scale, "z.3E" if self.decimals is None else f"z.{self.decimals + 1}f")

    def short(self, amount: float) -> str:
        return format(amount * self.scale, "z.2E" if self.decimals is None else f"z.{self.decimals}f")

    def with_unit(self, amount: float) -> str:
        return f"{rounded(amount * self.scale, 3)} {self.unit}"
