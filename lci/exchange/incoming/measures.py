"""An exchange's flow and unit as a process file has them, whatever the package says of either."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from lci.exchange.unit_groups import FlowProperty, GroupUnit, UnitGroup, identify, true_scale
from lci.model import Kind
from lci.notices import Notes
from lci.numerals import exact, rounded
from lci.phrases import quoted
from lci.plain_data import Data

UNKNOWN_UNIT = "unknown unit"


@dataclass(frozen=True)
class KnownFlow:
    """A flow data set: its keys for the process file, and its properties with their factors."""

    name: str
    fields: Data
    properties: dict[FlowProperty, float]  # the reference property first
    is_in_package: bool = True


@dataclass(frozen=True)
class Measure:
    """The package's amounts, times `scale`, are in `unit`."""

    unit: str
    scale: float = 1.0
    given_in: str = ""  # the author's unit and its factor, if that measures another property

    def remark(self, amount: float | None) -> str:
        """Keeps the author's number and unit in sight, where they had to be converted."""
        number = "" if amount is None else f"{exact(amount)} "
        return f"The source gives {number}{self.given_in}." if self.given_in else ""


def measure_of(flow: KnownFlow, quantity: FlowProperty, unit: GroupUnit, notes: Notes) -> Measure:
    """From a unit of one of the flow's properties to a unit of its reference property."""
    name, scale = _identified(unit, quantity.group, notes)
    first = next(iter(flow.properties), quantity)
    if quantity.id == first.id:
        return Measure(name, scale)
    if quantity not in flow.properties:
        notes.open_point(
            f"{quoted(flow.name)} is given in {name}, which does not measure that flow. It is kept as it "
            f"stands, while openLCA counts them as 1 {first.group.units[0].name} each."
        )
        return Measure(name, scale)
    own, own_scale = _identified(quantity.group.units[0], quantity.group, notes)
    size = scale * (true_scale(name, own) or unit.factor * own_scale / scale) / own_scale
    target, target_scale = _identified(first.group.units[0], first.group, notes)
    notes.advice(
        "The package's own factor was used to convert {}, the unit that the flow is measured in. Check "
        "it in the flow's description.",
        f"{quoted(flow.name)} from {name} to {target}",
    )
    scale = size * flow.properties[first] / flow.properties[quantity] * target_scale
    return Measure(target, scale, f"{unit.name}, at {rounded(1 / scale, 7)} {unit.name} per {target}")


def likely_kind(*, is_input: bool, is_reference: bool) -> Kind:
    """For a flow that the package lacks: a kind that does not make it a co-product."""
    return "product" if is_input != is_reference else "waste"


def lacks_unit(name: str, amount: float | None, *, is_input: bool) -> str:
    """The open point for an exchange that is kept with `UNKNOWN_UNIT`."""
    number = "" if amount is None else f" ({exact(amount)})"
    return (
        f"The {'input' if is_input else 'output'} {quoted(name)}{number} has no unit, as the package lacks "
        "its flow or that flow's unit. Write its unit, and check its kind."
    )


def lacks_name(uuid: str, amount: float | None, *, is_input: bool) -> str:
    """The open point for an exchange that cannot be kept."""
    number = "" if amount is None else f" of {exact(amount)}"
    return (
        f"An {'input' if is_input else 'output'}{number} is missing, as the package has no name for its flow "
        f"{quoted(uuid)}. Add it."
    )


def _identified(unit: GroupUnit, group: UnitGroup, notes: Notes) -> tuple[str, float]:
    name, scale, notes_once = _identified_once(unit, group)
    notes.include(notes_once)
    return name, scale


@lru_cache(maxsize=4096)
def _identified_once(unit: GroupUnit, group: UnitGroup) -> tuple[str, float, Notes]:
    notes = Notes()
    name, scale = identify(unit, group, notes)
    return name, scale, notes
