"""The quantities that the equations take: each one's name, unit and possible range."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from lci.errors import DataError
from lci.numerals import rounded, with_unit
from lci.units import UnitSystem, split_quantity

Quantity = float | str

# No reading comes near these, and products of a few readings within them stay finite.
_TINY, _HUGE = 1e-30, 1e30


@dataclass(frozen=True)
class Kind:
    """A quantity must be above zero, unless `least` says how low it may be."""

    unit: str | None
    least: float | None = None
    most: float = _HUGE
    advice: str = ""


_WEIGHING = Kind("g", 0, advice=" A net mass is the weighing after the test less the one before. Check both.")
_FRACTION = Kind(None, 0, 1, " Write a fraction, or give the unit %.")
_WEATHER = " Check the value and its unit."

KINDS = {
    "area": Kind("ha"),
    "background": Kind("ug/m3", 0),
    "bales": Kind(None),
    "concentration": Kind("ug/m3", 0),
    "crosswind": Kind("m", -_HUGE),
    "cumulative": _FRACTION,
    "cut": Kind("um"),
    "cyclone_mass": _WEIGHING,
    "air_density": Kind("kg/m3"),
    "diameter": Kind("um"),
    "distance": Kind("m"),
    "duct_flow": Kind("m3/s"),
    "ducts": Kind(None),
    "duration": Kind("s"),
    "filter_mass": _WEIGHING,
    "flow_coefficient": Kind(None, most=2),
    "gsd": Kind(None, 1.001, 100, " It is a ratio of diameters, usually from 1.5 to 3."),
    "humidity": _FRACTION,
    "length": Kind("m"),
    "mass": Kind(None, 0),
    "mmd": Kind("um"),
    "model_flux": Kind("g/m2-s"),
    "modelled": Kind(
        "ug/m3", advice=" The model's plume misses this sampler, so it gives no flux. Leave the sampler out."
    ),
    "orifice_diameter": Kind("m"),
    "particle_density": Kind("g/cm3", 0.01, 25, " Give it in g/cm3, or with its unit."),
    "pm10_fraction": _FRACTION,
    "pm25_fraction": _FRACTION,
    "pressure": Kind("kPa", 40, 200, " Give the absolute pressure, and check its unit."),
    "pressure_drop": Kind("mmH2O"),
    "sample_flow": Kind("m3/s"),
    "sampled_air": Kind("m3"),
    "sampler_height": Kind("m", 0),
    "sigma_y": Kind("m"),
    "sigma_z": Kind("m"),
    "source_height": Kind("m", 0),
    "temperature": Kind("°C", -50, 70, _WEATHER),
    "wind_speed": Kind("m/s"),
    "x": Kind("m", -_HUGE),
    "y": Kind("m", -_HUGE),
}


@cache
def units() -> UnitSystem:
    return UnitSystem()


def amount(name: str, given: Quantity) -> float:
    """`given` in the unit of the quantity `name`, if it is within that quantity's range."""
    kind = KINDS[name]
    try:
        number, unit = split_quantity(given, units().parse(kind.unit))
        if units().parse(unit).gas_conditions:
            raise DataError(f"{unit} is at standard conditions. Give the actual volume of air, in m3 or ft3.")
        value = number if unit is None else units().conversion(unit, kind.unit)(number)
    except DataError as error:
        raise error.about(name) from None
    if value > kind.most:
        rule = f"at most {with_unit(rounded(kind.most), kind.unit)}"
    elif kind.least is None and value < _TINY:
        rule = "above zero"
    elif kind.least is not None and value < kind.least:
        rule = f"at least {with_unit(rounded(kind.least), kind.unit)}" if kind.least else "zero or more"
    else:
        return value
    raise DataError(
        f"{name} is {with_unit(rounded(number), unit or kind.unit)}, but must be {rule}.{kind.advice}"
    )
