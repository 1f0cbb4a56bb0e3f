"""Telling units from other words in a table's headers."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache

from lci.errors import DataError
from lci.phrases import key_of
from lci.units import UnitSystem, known_names
from lci.units.spellings import AMBIGUOUS

_WORD = re.compile(r"[^\W\d_][^\W_]*|%")
_ALSO_ENGLISH = ("a", "at", "in")
MILLI_OR_MEGA = re.compile(r"\b[mp](g|j|l|m|t|w|wh|pa|bq|btu)(?![a-z])", re.IGNORECASE)
_SPELT_OUT = (
    "kilogram kg, megajoule MJ, gigajoule GJ, kilojoule kJ, kilowatthour kWh, megawatthour MWh, watthour Wh, "
    "kilowatt kW, megawatt MW, meter m, kilometer km, squaremeter m2, cubicmeter m3, normalcubicmeter Nm3, "
    "standardcubicmeter Sm3, squarekilometer km2, squarefoot ft2, squarefeet ft2, cubicfoot ft3, "
    "cubicfeet ft3, liter L, milliliter mL, hectare ha, hour h, kilobecquerel kBq, becquerel Bq, "
    "tonkilometer tkm, tonnekilometer tkm, metrictonkilometer tkm, personkilometer pkm, "
    "passengerkilometer pkm, vehiclekilometer vkm, meteryear m*a, kilometeryear km*a, squaremeteryear m2*a, "
    "cubicmeteryear m3*a, kilogramday kg*d"
)
_SYMBOLS = dict(pair.split() for pair in _SPELT_OUT.split(", "))


@lru_cache(maxsize=1024)
def unit_symbol(text: str) -> str:
    """`Cubic metres` as `m3`, and `kilowatt hour` as `kWh`. Any other text stays as it is."""
    key = "" if "/" in text else key_of(text).replace("metre", "meter").replace("litre", "liter")
    return _SYMBOLS.get(key.removesuffix("s"), text)


def is_unit(text: str, units: UnitSystem) -> bool:
    """Whether the text in a header's round brackets is meant as a unit, even one that is then refused."""
    words = _WORD.findall(text)
    try:
        units.parse(text)
    except DataError:
        spelt = any(len(word) > 1 and _names_unit(word) for word in words)
        return spelt and ("/" in text or text.isalpha())
    return bool(words) or text == "-"


def without_capitals(unit: str, units: UnitSystem) -> str:
    """A header in capitals has its unit in capitals too, which is read unless the case could matter."""
    for spelling in () if MILLI_OR_MEGA.search(unit) else (unit, unit.lower()):
        with suppress(DataError):
            units.parse(spelling)
            return spelling
    return unit


def mentions_unit(header: str) -> bool:
    """Whether a header such as `PM10 g/ha` or `Dust (g dry)` seems to name a unit after its first word."""
    return any(word not in _ALSO_ENGLISH and _names_unit(word) for word in _WORD.findall(header)[1:])


def has_unit_word(text: str) -> bool:
    """Whether text such as `bu/acre` or `°C` holds the name of a unit. `n/a` does not."""
    return "°" in text or any(word != "a" and _names_unit(word) for word in _WORD.findall(text))


def _names_unit(word: str) -> bool:
    spellings = (word, word.lower(), word.lower().rstrip("23")) if len(word) > 1 else (word,)
    return any(own in known_names() or (len(own) > 1 and own in AMBIGUOUS) for own in spellings)
