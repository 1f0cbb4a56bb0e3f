"""A changed unit. The bare numbers that were given in the old one keep their physical amount."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from lci.datasheet import layout
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison, is_changed
from lci.drafts.scaling import tidy_number
from lci.errors import DataError
from lci.model import Flow, KeyPath, Parameter, Uncertainty
from lci.numerals import exact, is_number, parse_number, with_unit
from lci.phrases import fold, listing
from lci.plain_data import Data
from lci.units import Conversion
from lci.workbooks.spots import Spot

_WORDS = {
    "min": "minimum",
    "max": "maximum",
    "low": "Low",
    "high": "High",
    "uncertainty": "distribution",
    "measured": "replicates",
    "published": "published figure",
}


def rescale(
    comparison: Comparison, edit: CellEdit, path: KeyPath, was: Parameter | Flow, changes: Data
) -> None:
    """Adds to an edit that gives `was` the keys in `found`. Numbers typed elsewhere win over these."""
    unit = changes.get("unit", was.unit)
    if unit == was.unit or getattr(was, "choices", None):
        return
    name = was.name if isinstance(was, Flow) else str(path[1])
    scenarios = {
        ("scenarios", title, key): parse_number(text)
        for title, values in comparison.process.scenarios.items()
        for key, text in values.items()
        if isinstance(was, Parameter) and fold(key) == fold(name) and is_number(text)
    }
    own = {
        key: value for key in _WORDS if key not in changes and (value := getattr(was, key, None)) is not None
    }
    parts = [_WORDS[key] for key in own]
    if scenarios:
        parts.append("scenario values")
    if not parts:
        return
    old, new = (text or "a pure number" for text in (was.unit, unit))
    start = f"{name} goes from {old} to {new}"
    if (conversion := _conversion(comparison, was.unit, unit)) is None:
        edit.notes.append(f"{start}, which cannot be converted. Check the numbers of its {listing(parts)}.")
        return
    edit.notes.append(
        f"{start}, so lci converts its {listing(parts)}. "
        "Numbers that you typed, and a fixed Value, are taken as they stand."
    )
    for place, number in scenarios.items():
        edit.fallbacks[place] = with_unit(exact(tidy_number(conversion(number))), unit)
    for key, value in own.items():
        if key == "measured":
            edit.follow_up = _replicates(name, value.values, conversion)
            continue
        edit.fallbacks[*path, key] = converted = _CONVERTERS[key](value, conversion)
        if converted is None:
            edit.notes.append(f"{name} loses its {_WORDS[key]}, which has no exact form in {new}.")


def _conversion(comparison: Comparison, source: str | None, target: str | None) -> Conversion | None:
    if not comparison.process.check_units:
        return None
    try:
        return comparison.units().conversion(source, target)
    except DataError:
        return None


def _limit(value: float, conversion: Conversion) -> float:
    return tidy_number(conversion(value))


def _distribution(spread: Uncertainty, conversion: Conversion) -> Data | None:
    if spread.distribution == "lognormal" and conversion.offset:
        return None
    data = spread.model_dump(exclude_none=True)
    for key in data.keys() - {"distribution", "gsd"}:
        data[key] = tidy_number(data[key] * conversion.scale if key == "sd" else conversion(data[key]))
    return data


def _figure(figure: Any, conversion: Conversion) -> Data | None:
    """Its digits say how exact it is, so only the decimal point may move."""
    power = round(math.log10(conversion.scale))
    if conversion.offset or not math.isclose(conversion.scale, 10.0**power, rel_tol=1e-12):
        return None
    return {**figure.model_dump(), "value": str(Decimal(figure.value).scaleb(power))}


_CONVERTERS: dict[str, Callable[[Any, Conversion], object]] = {
    **dict.fromkeys(("min", "max", "low", "high"), _limit),
    "uncertainty": _distribution,
    "published": _figure,
}


def _replicates(name: str, built: tuple[float, ...], conversion: Conversion) -> Callable[[Data], None]:
    def converted(value: float) -> float:
        is_unedited = any(math.isclose(value, other, rel_tol=1e-14) for other in built)
        return tidy_number(conversion(value)) if is_unedited else value

    def follow_up(data: Data) -> None:
        if measured := (parameter := data["parameters"][name])["measured"]:
            parameter["measured"] = {"values": list(map(converted, measured["values"]))}

    return follow_up


def check_unit(old: Spot, new: Spot, unit: str | None) -> None:
    """Numbers on the other sheets are in the unit that Data Summary has. Refuses another beside them."""
    if new.text and is_changed(old, new) and new.text != (unit or ""):
        raise DataError(
            f"{new.where} says {new.text}, but {layout.SUMMARY} has {unit or 'no unit'}. "
            "Give the numbers in that, or change it there."
        )
