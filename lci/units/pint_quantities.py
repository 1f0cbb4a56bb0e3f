"""Pint's quantities, from and for any registry. It converts to SI units, so no unit's name is ever parsed."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from lci.errors import DataError
from lci.phrases import quoted
from lci.units.unit import Unit

# Each base dimension's unit in lci, and in Pint. A currency has the same name in both.
_SI_UNITS = {
    "[mass]": ("kg", "kilogram"),
    "[length]": ("m", "meter"),
    "[time]": ("s", "second"),
    "[temperature]": ("K", "kelvin"),
    "[substance]": ("mol", "mole"),
    "[radioactivity]": ("Bq", "becquerel"),
    "[count]": ("piece", "piece"),
    "[person]": ("person", "person"),
}
_COUNTED = ("[count]", "[person]")  # pure numbers in a registry that has no unit for them
_MISFIT = (AttributeError, TypeError)  # the bases of Pint's errors for an unknown unit and another dimension


def is_pint(value: object) -> bool:
    return hasattr(value, "m_as") and hasattr(value, "dimensionality")


def _product(dimension: Mapping[str, Any], *, in_pint: bool) -> str:
    names = ((_SI_UNITS.get(base, [base.strip("[]")] * 2)[in_pint], p) for base, p in dimension.items())
    return "*".join(name if power == 1 else f"{name}^{float(power):g}" for name, power in names) or "1"


def _pint_units(dimension: Mapping[str, Any]) -> list[str]:
    uncounted = {base: power for base, power in dimension.items() if base not in _COUNTED}
    return [_product(own, in_pint=True) if own else "dimensionless" for own in (dimension, uncounted)]


def from_pint(quantity: Any, wanted: Unit | None = None) -> tuple[Any, str]:
    """A quantity's number or array, and its unit as lci writes it. `wanted` tells Bq from 1/s, say."""
    if dict(quantity.dimensionality) == {"[temperature]": 1}:
        if (zero := type(quantity)(0, quantity.units)).m_as("kelvin"):
            return quantity.m_as("degC"), "degC"
        try:
            zero.m_as("degC")
        except _MISFIT:
            return quantity.m_as("kelvin"), "delta_degC"
    for dimension in (*([wanted.dimension] if wanted else []), quantity.dimensionality):
        for units in _pint_units(dimension):
            with suppress(*_MISFIT):
                return quantity.m_as(units), _product(dimension, in_pint=False)
    raise DataError(f"lci has no unit of the kind of {quoted(quantity.units)}. Give the bare number.")


def to_pint(amount: Any, unit: Unit, registry: Any) -> Any:
    """A number or an array in `unit` as a quantity of `registry`, in SI units and without a basis."""
    in_si = amount * float(unit.size) + float(unit.zero)
    for units in _pint_units(unit.dimension):
        with suppress(*_MISFIT):
            return registry.Quantity(in_si, units)
    raise DataError(
        f"the registry has no unit for {unit}. Define it, as in registry.define('USD = [money]')."
    )
