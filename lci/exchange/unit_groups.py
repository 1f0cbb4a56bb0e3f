"""openLCA's unit groups, and which of lci's units a foreign one is."""

from __future__ import annotations

import math
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path

from lci.errors import DataError
from lci.model.foreign import ForeignUnitGroup
from lci.notices import Notes
from lci.units import UnitSystem

_BUILT_IN = UnitSystem()


@dataclass(frozen=True)
class GroupUnit:
    id: str
    name: str
    factor: float = 1.0
    synonyms: tuple[str, ...] = ()


@dataclass(frozen=True)
class UnitGroup:
    """Units that convert into one another. The first is the reference unit."""

    id: str
    name: str
    units: tuple[GroupUnit, ...] = field(hash=False)  # a hash of them all would be slow

    @classmethod
    def from_origin(cls, group: ForeignUnitGroup) -> UnitGroup:
        return cls(group.id, group.name, tuple(GroupUnit(u.id, u.name, u.factor) for u in group.units))

    def to_origin(self) -> dict[str, object]:
        units = [{"name": unit.name, "id": unit.id, "factor": unit.factor} for unit in self.units]
        return {"id": self.id, "name": self.name, "units": units}


@dataclass(frozen=True)
class FlowProperty:
    """A quantity that flows are measured by, such as mass."""

    id: str
    name: str
    group: UnitGroup


@cache
def _reference_data() -> tuple[dict[str, UnitGroup], dict[str, FlowProperty]]:
    text = (Path(__file__).parent / "data" / "openlca-units.toml").read_text(encoding="utf-8")
    groups, properties = {}, {}
    for name, entry in tomllib.loads(text).items():
        units = [GroupUnit(row[0], unit, row[1], tuple(row[2:])) for unit, row in entry["units"].items()]
        group = groups[entry["id"]] = UnitGroup(entry["id"], name, tuple(units))
        if "property" in entry:
            properties[group.id] = FlowProperty(entry["property"][0], entry["property"][1], group)
    return groups, properties


def reference_groups() -> Mapping[str, UnitGroup]:
    """openLCA's unit groups by id."""
    return _reference_data()[0]


def default_properties() -> Mapping[str, FlowProperty]:
    """The usual flow property of each of openLCA's unit groups, by the group's id."""
    return _reference_data()[1]


@cache
def reference_units() -> Mapping[str, tuple[UnitGroup, GroupUnit]]:
    """openLCA's units by id."""
    return {unit.id: (group, unit) for group in reference_groups().values() for unit in group.units}


def property_in(unit: str) -> FlowProperty | None:
    """The usual flow property that has this reference unit."""
    return next((p for p in default_properties().values() if p.group.units[0].name == unit), None)


@lru_cache(maxsize=4096)
def true_scale(source: str, target: str, units: UnitSystem = _BUILT_IN) -> float | None:
    """lci's own factor between two units, if it knows both and they convert."""
    try:
        return units.conversion(source, target).scale
    except DataError:
        return None


def identify(unit: GroupUnit, group: UnitGroup, notes: Notes) -> tuple[str, float]:
    """The unit to write for a package's unit, and the factor that takes amounts there.

    A unit that lci knows by its id or its group keeps its true size. Any other is converted with the
    package's factor, as its name could mean something else in a process file.
    """
    known = [(name, other) for other in group.units if (name := _standard_name(other, group))]
    base_name, base = known[0] if known else (group.units[0].name, group.units[0])
    stated = unit.factor / base.factor
    if unit == base:
        return base_name, 1.0
    name = _standard_name(unit, group)
    true = true_scale(name or unit.name, base_name)
    if true is not None and math.isclose(true, stated, rel_tol=1e-6):
        return name or unit.name, 1.0
    if name and true is not None and (unit.id in reference_units() or 0.5 < stated / true < 2):
        notes.amount(
            "The package has a wrong or rounded factor for {}. lci uses the true one, so expect these "
            "amounts to differ from the other tool's.",
            f"{name} ({true:.7g} {base_name}, not {stated:.7g})",
        )
    elif not name or true is not None:
        notes.amount(
            "The package has units that lci cannot identify, so its own factor was used to convert {}. "
            "Check the converted amounts.",
            f"{unit.name} to {base_name}",
        )
        return base_name, stated
    return name, 1.0


def origin_properties(
    properties: Mapping[FlowProperty, float], groups: dict[str, UnitGroup]
) -> list[dict[str, object]]:
    """A flow's properties for its `origin`, unless its unit implies them. Adds unusual groups to `groups`."""
    usual = [p for p in properties if (d := default_properties().get(p.group.id)) and d.id == p.id]
    if len(usual) == len(properties) == 1 and properties[usual[0]] == 1:
        return []
    groups |= {p.group.id: p.group for p in properties if p.group.id not in reference_groups()}
    return [{"id": p.id, "name": p.name, "group": p.group.id, "factor": f} for p, f in properties.items()]


def _standard_name(unit: GroupUnit, group: UnitGroup) -> str | None:
    if unit.id in reference_units():
        return reference_units()[unit.id][1].name
    standard = reference_groups().get(group.id)
    if standard and unit.name in {other.name for other in standard.units}:
        # A second unit of the same name, such as a t*mi of short tons, is not the standard one.
        return unit.name if sum(other.name == unit.name for other in group.units) == 1 else None
    return None
