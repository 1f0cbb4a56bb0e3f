"""Values that carry their unit, such as `80%` or `1020 Btu/scf`, split into a number and a unit."""

from __future__ import annotations

import re
from typing import Any

from lci.errors import DataError
from lci.numerals import exact
from lci.phrases import quoted
from lci.units import Unit, UnitSystem, split_quantity
from lci.units.pint_quantities import is_pint

_HAS_UNIT = re.compile(r"\W?[0-9.][0-9.,']*(?:[eE][-+]?[0-9]+)?+\s*(?:1?/\s*)?\[?(?:[^\W\d]|[%‰°$€£℃℉])")
_BARE = {float, int, type(None)}
_LIMITS = ("min", "max", "low", "high")
_SPREAD = ("min", "mode", "max", "mean", "sd", "geomean")


def _has_unit(given: object) -> bool:
    return _HAS_UNIT.match(given.strip()) is not None if isinstance(given, str) else is_pint(given)


def carries_unit(data: dict[str, Any], key: str) -> bool:
    """Whether any number of a parameter or flow is written with a unit. `key` is value or amount."""
    numbers = [data.get(own) for own in (key, *_LIMITS)]
    if isinstance(spread := data.get("uncertainty"), dict):
        numbers += [spread.get(name) for name in _SPREAD]
    return not set(map(type, numbers)) <= _BARE and any(map(_has_unit, numbers)) and not data.get("choices")


def with_units_apart(data: dict[str, Any], key: str, units: UnitSystem | None) -> dict[str, Any]:
    """A parameter's or flow's data with bare numbers under `key`, its limits and `uncertainty`.

    Without a `unit`, that of `key` becomes it. `units` is None where nothing may be converted.
    """
    data = dict(data)
    if _has_unit(data.get(key)) and data.get("unit") is None:
        data[key], data["unit"] = _split(data[key], units)
    unit = data.get("unit")
    for own in (key, *_LIMITS):
        if _has_unit(data.get(own)):
            data[own] = in_unit(data[own], unit, units)
    if isinstance(spread := data.get("uncertainty"), dict):
        data["uncertainty"] = {
            name: in_unit(number, unit, units, name == "sd")
            if name in _SPREAD and _has_unit(number)
            else number
            for name, number in spread.items()
        }
    return data


def _split(text: str, units: UnitSystem | None, wanted: Unit | None = None) -> tuple[float, str]:
    number, unit = split_quantity(text, wanted)
    if units is None and unit == "%":
        raise DataError(
            f"{quoted(text)} cannot be converted, as the process has check_units: false. "
            f'Write {exact(number / 100)} for the fraction, or {exact(number)} with unit: "%".'
        )
    return number, (unit or "").removeprefix("[").removesuffix("]").strip()


def in_unit(text: str, unit: object, units: UnitSystem | None, is_difference: bool = False) -> float:
    """A number with its unit, as a number in `unit`."""
    number, own = _split(text, system := units or UnitSystem(), system.known(str(unit)))
    if own.split() == str(unit).split():
        return number
    if units is None:
        raise DataError(
            f"{quoted(text)} cannot be converted, as the process has check_units: false. "
            "Write the bare number."
        )
    source, target = units.parse(own), units.parse(None if unit is None else str(unit))
    differs = len(source.gas_conditions | target.gas_conditions) > 1 or (
        source.bases and source.bases != target.bases
    )
    if differs or not source.fits(target):
        raise DataError(f"{quoted(text)} is not in {unit or 'a pure number'}. Give both in one unit.")
    conversion = source.to(target)
    return float(f"{number * conversion.scale if is_difference else conversion(number):.15g}")
