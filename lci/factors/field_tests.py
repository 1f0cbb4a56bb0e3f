"""What on-board and downwind sampling share: the air that was drawn, and the factors of one test."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass, field
from pathlib import Path

from lci.errors import DataError
from lci.factors.readings import Reading
from lci.factors.sampling import moist_air_density, orifice_flow
from lci.notices import Notice
from lci.numerals import exact
from lci.tables import safe_text

Record = dict[str, str | float | None]  # by header, with the unit in brackets

_ORIFICE = ("pressure_drop", "orifice_diameter", "flow_coefficient", "temperature", "pressure", "humidity")
_SIZES = {"PM10": "pm10_fraction", "PM2.5": "pm25_fraction"}
NAMES = (
    "test",
    "filter_mass",
    "duration",
    "sampled_air",
    "sample_flow",
    *_ORIFICE,
    "area",
    "bales",
    *_SIZES.values(),
)


@dataclass(frozen=True)
class Results:
    """One record for each test. Records of one kind have the same headers."""

    tests: list[Record]
    notices: list[Notice]
    samplers: list[Record] = field(default_factory=list)
    plot_files: tuple[Path, ...] = ()

    def to_csv(self) -> bytes:
        """The tests, at full precision, as a table that a measured parameter can name."""
        buffer = io.StringIO()
        writer = csv.writer(buffer, lineterminator="\n")
        writer.writerow(self.tests[0])
        writer.writerows(map(_csv_text, record.values()) for record in self.tests)
        text = buffer.getvalue()
        return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv_text(value: str | float | None) -> str:
    return "" if value is None else safe_text(value) if isinstance(value, str) else exact(value)


def sampled_air(row: Reading) -> float:
    """The volume drawn in m3: as given, or from the sampler's flow, or from the orifice meter."""
    if row.has("sampled_air"):
        return row["sampled_air"]
    if row.has("sample_flow"):
        return row["sample_flow"] * row["duration"]
    if not row.has("pressure_drop"):
        raise DataError("the air sampled is missing. Give sampled_air, sample_flow or pressure_drop.")
    flow = orifice_flow(
        pressure_drop=row["pressure_drop"],
        orifice_diameter=row["orifice_diameter"],
        flow_coefficient=row["flow_coefficient"],
        air_density=moist_air_density(
            temperature=row["temperature"], pressure=row["pressure"], humidity=row["humidity"]
        ),
    )
    return flow * row["duration"]


def by_size(row: Reading, unit: str, total: float | None) -> dict[str, float | None]:
    """The total as TSP, and its share in each size for which the table has a fraction."""
    shares = {size: row.optional(name) for size, name in _SIZES.items() if name in row.readings}
    coarse, fine = shares.get("PM10"), shares.get("PM2.5")
    if coarse is not None and fine is not None and fine > coarse:
        raise DataError("pm25_fraction is above pm10_fraction, but PM2.5 is a part of PM10. Check both.")
    return {
        f"{size} [{unit}]": None if total is None or share is None else total * share
        for size, share in ({"TSP": 1.0} | shares).items()
    }


def per_harvest(row: Reading, kilograms: float | None) -> dict[str, float | None]:
    """A test's emission per hectare and per bale, as far as the table gives the area and the bales."""
    factors: dict[str, float | None] = {}
    for name, unit in (("area", "kg/ha"), ("bales", "kg/bale")):
        if name in row.readings:
            harvest = row.optional(name)
            factors |= by_size(
                row, unit, None if harvest is None or kilograms is None else kilograms / harvest
            )
    return factors
