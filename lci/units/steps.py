"""A conversion taken apart into the single units that it changes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

from lci.numerals import is_number
from lci.units.system import UnitSystem
from lci.units.unit import Unit

_SI = (
    "kg",
    "m",
    "m2",
    "m3",
    "s",
    "m/s",
    "m3/s",
    "1/m2",
    "J",
    "W",
    "Pa",
    "newton",
    "K",
    "kg*m",
    "person*m",
    "piece*m",
)


@dataclass(frozen=True)
class Leftover:
    """A single unit that a conversion must get rid of, and its power."""

    name: str
    unit: Unit
    power: Fraction

    @property
    def scale(self) -> float:
        return float(float(self.unit.size) ** float(self.power))


def leftovers(source: Unit, target: Unit, units: UnitSystem) -> list[Leftover]:
    """The units that `source` and `target` do not share. Other spellings of one unit cancel too."""
    leftover_units: dict[tuple[Fraction, object], Leftover] = {}
    for name, power in (*source.terms, *((name, -power) for name, power in target.terms)):
        unit = Unit(size=Fraction(name)) if is_number(name) else units.single(name)
        if unit is not None and (unit.dimension or unit.size != 1):
            first = leftover_units.get(key := (unit.size, unit.dimension), Leftover(name, unit, Fraction(0)))
            leftover_units[key] = replace(first, power=first.power + power)
    return [leftover for leftover in leftover_units.values() if leftover.power]


def conversion_steps(source: Unit, target: Unit, units: UnitSystem) -> tuple[str, ...]:
    """Equations that a reviewer can look up, such as `1 gal = 3.785412 L`, which give the conversion."""
    parts = leftovers(source, target, units)
    steps = []
    for one in parts:
        alike = [other for other in parts if other.unit.dimension and other.unit.fits(one.unit)]
        if sum(other.power for other in alike) == 0 and alike:
            smallest = min(alike, key=lambda other: other.unit.size)
            name, size = smallest.name, smallest.unit.size
        else:
            name, size = next((si for si in _SI if units.parse(si).fits(one.unit)), ""), Fraction(1)
            if one.unit.dimension and not name:
                name = "in SI units"
            elif name:
                size = units.parse(name).size
        if one.unit.size != size and not is_number(one.name):
            steps.append(f"1 {one.name} = {f'{float(one.unit.size / size):.7g}'.upper()} {name}".strip())
    return tuple(steps)
