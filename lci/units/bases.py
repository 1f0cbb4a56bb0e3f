"""The basis of a unit: the word that says of what, as in `kg N`, `MJ LHV` or `% wb`.

A basis never changes a number. It travels through a formula so that a mix of two can be pointed out.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

Carrier = Literal["mass", "energy", "volume", "mole"]
"""The kinds of quantity that can have a basis."""

HEATING_VALUES = {"HHV": "HHV", "GCV": "HHV", "LHV": "LHV", "NCV": "LHV"}
MOISTURE = {"wb": "wet", "FM": "wet", "wet": "wet", "db": "dry", "DM": "dry", "dry": "dry"}
GROUPS = (
    "NOx",
    "SOx",
    "PM2.5",
    "PM10",
    "PM",
    "TSP",
    "NMVOC",
    "VOC",
    "BOD5",
    "BOD",
    "COD",
    "TKN",
    "TN",
    "TP",
    "TSS",
    "TOC",
    "VS",
)
_TOTALS = {"BOD5": "BOD", "TKN": "N", "TN": "N", "TP": "P"}

# In g/mol: IUPAC's standard atomic weights, rounded. Rarer elements are left out, so that a mistyped unit
# such as Y is not taken for one.
_ATOMIC_WEIGHTS = {
    "H": 1.008, "B": 10.81, "C": 12.01, "N": 14.01, "O": 16.00, "F": 19.00, "Na": 22.99, "Mg": 24.31,
    "Al": 26.98, "Si": 28.09, "P": 30.97, "S": 32.06, "Cl": 35.45, "Ar": 39.95, "K": 39.10, "Ca": 40.08,
    "Ti": 47.87, "V": 50.94, "Cr": 52.00, "Mn": 54.94, "Fe": 55.85, "Co": 58.93, "Ni": 58.69, "Cu": 63.55,
    "Zn": 65.38, "As": 74.92, "Se": 78.97, "Br": 79.90, "Mo": 95.95, "Ag": 107.9, "Cd": 112.4, "Sn": 118.7,
    "Sb": 121.8, "I": 126.9, "Ba": 137.3, "W": 183.8, "Pt": 195.1, "Au": 197.0, "Hg": 200.6, "Pb": 207.2,
    "U": 238.0, "He": 4.003, "Li": 6.94, "Be": 9.012,
}  # fmt: skip
_ELEMENT = "|".join(sorted(_ATOMIC_WEIGHTS, key=len, reverse=True))
_ATOMS = rf"(?:(?:{_ELEMENT})(?:[1-9][0-9]?)?)+"
_SUBSTANCE = rf"{'|'.join(map(re.escape, GROUPS))}|{_ATOMS}(?:\({_ATOMS}\)[1-9](?:{_ATOMS})?)?"
_EQUIVALENT = r"(?:[- ]?(?:eq|Eq)\.?|-?e)"

_COUNTED_AS = re.compile(
    r"(?:\b[Aa]s (?:total )?|[A-Z\dx]-)([CNPS]|(?i:carbon|nitrogen|phosphorus|sul(?:f|ph)ur))"
    r"(?=$|[,;)]| \(| (?:from|in|to|of) )"
)

BASIS = (
    rf"(?:{'|'.join([*HEATING_VALUES, *MOISTURE])}"
    rf"|(?:{_SUBSTANCE})(?:-(?:{_ELEMENT})|{_EQUIVALENT})?)(?!\w)"
)
"""The pattern of every basis."""


@dataclass(frozen=True)
class Basis:
    """What a mass, energy, volume or amount of substance is of. An empty `name` fits any other."""

    carrier: Carrier
    name: str = ""


def basis_name(word: str) -> str:
    """One name for all spellings of a basis: `CO2e` for `CO2-eq`, `dry` for `DM`."""
    if name := {**HEATING_VALUES, **MOISTURE, **_TOTALS}.get(word):
        return name
    if re.fullmatch(rf"(?:{_SUBSTANCE})(?:-(?:{_ELEMENT}))?", word):
        return word
    return re.sub(rf"{_EQUIVALENT}$", "e", word)


def carriers_of(name: str) -> tuple[Carrier, ...]:
    """What a basis can describe, the likeliest first."""
    if name in HEATING_VALUES:
        return ("energy",)
    return ("mass", "volume") if name in MOISTURE else ("mass", "mole", "volume", "energy")


def counted_element(name: str) -> str:
    """The element that a flow's name says its mass is of: N for `Field N2O, as N` and `N2O-N from soil`."""
    said = _COUNTED_AS.search(name)
    return said[1][0].upper() if said else ""


def molar_ratio(have: str, want: str) -> float | None:
    """The factor between a compound and one of its elements, or the compound counted as that element."""
    for counted, compound, power in ((have, want, 1), (want, have, -1)):
        own, _, element = counted.rpartition("-")
        if own in ("", compound) and (ratio := mass_ratio(f"{compound}-{element}")) and ratio != 1:
            return float(ratio**power)
    return None


def mass_ratio(name: str) -> float | None:
    """The mass of a compound over that of the element that it is counted as: 44/28 for `N2O-N`."""
    compound, _, element = name.partition("-")
    compound = {"NOx": "NO2", "SOx": "SO2"}.get(compound, compound)  # as inventories report them
    if not re.fullmatch(_ATOMS, compound):
        return None
    atoms = [(symbol, int(number or 1)) for symbol, number in re.findall(rf"({_ELEMENT})([0-9]*)", compound)]
    part = sum(_ATOMIC_WEIGHTS[symbol] * number for symbol, number in atoms if symbol == element)
    return sum(_ATOMIC_WEIGHTS[symbol] * number for symbol, number in atoms) / part if part else None
