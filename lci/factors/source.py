"""Emission factors from sampling in a duct on board the machine."""

from __future__ import annotations

from collections.abc import Mapping

from lci.errors import DataError
from lci.factors import field_tests
from lci.factors.field_tests import Record, Results, per_harvest, sampled_air
from lci.factors.readings import Reading, Readings, located
from lci.factors.sampling import emitted_mass, sampled_concentration
from lci.notices import Notice, Weight
from lci.tables import Table

_NAMES = (*field_tests.NAMES, "cyclone_mass", "duct_flow", "ducts")


def source_factors(table: Table, settings: Mapping[str, str]) -> Results:
    """The factors of each row, which is one test."""
    readings = Readings(table, _NAMES, settings)
    tests = []
    for row in readings.rows():
        with located(table.file, line=row.line):
            tests.append(_test(row))
    if "area" not in readings and "bales" not in readings:
        raise DataError("a factor needs the harvest. Add a column 'area [ha]' or 'bales'.", file=table.file)
    notices = readings.notices()
    if "pm10_fraction" not in readings and "pm25_fraction" not in readings:
        message = "for PM10 and PM2.5, give pm10_fraction and pm25_fraction."
        notices.append(Notice(message, Weight.ADVICE, file=table.file))
    return Results(tests, notices)


def _test(row: Reading) -> Record:
    concentration = sampled_concentration(
        filter_mass=row["filter_mass"], cyclone_mass=row["cyclone_mass"], sampled_air=sampled_air(row)
    )
    kilograms = emitted_mass(
        concentration=concentration, duct_flow=row["duct_flow"], ducts=row["ducts"], duration=row["duration"]
    )
    return {
        "test": row.label("test", str(row.index + 1)),
        "concentration [g/m3]": concentration / 1e6,
        "rate [g/s]": kilograms * 1000 / row["duration"],
        **per_harvest(row, kilograms),
    }
