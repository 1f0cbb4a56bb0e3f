"""The built-in units, as Pint has worked them out from definitions.txt.

Commands read that table and never load Pint, which would take a third of their time.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

from lci.units.dimension import Dimension

SIZES = Path(__file__).with_name("sizes.tsv")


@dataclass(frozen=True)
class Definition:
    """A unit's first name, its size in SI units, and its dimension."""

    name: str
    size: Fraction
    dimension: Dimension


@cache
def lines_by_spelling() -> dict[str, list[str]]:
    """The cells of each spelling's line: all its spellings, its size and its dimension."""
    rows = (line.split("\t") for line in SIZES.read_text(encoding="utf-8").splitlines()[1:])
    return {spelling: row for row in rows for spelling in row[0].split()}


@cache
def listed_unit(spelling: str) -> Definition:
    spellings, size, dimension = lines_by_spelling()[spelling]
    powers = {base: Fraction(power) for base, power in re.findall(r"(\S+)\^(\S+)", dimension)}
    return Definition(spellings.split()[0], Fraction(size), Dimension(powers))
