"""SimaPro's names for the package's reference units. Its others have rounded factors, so none is used."""

from __future__ import annotations

from dataclasses import dataclass

from lci.exchange.outgoing.flat import FlatExchange
from lci.exchange.outgoing.labels import Labels
from lci.exchange.simapro.text import field
from lci.exchange.unit_groups import reference_units, true_scale
from lci.notices import Notes
from lci.numerals import exact


@dataclass(frozen=True)
class Unit:
    name: str
    quantity: str
    scale: float = 1.0  # from the package's unit to this one
    base: tuple[float, str] | None = None  # its size in the quantity's reference unit, if that is another


_UNITS = {
    "kg": Unit("kg", "Mass"),
    "MJ": Unit("MJ", "Energy"),
    "m": Unit("m", "Length"),
    "m2": Unit("m2", "Area"),
    "m3": Unit("m3", "Volume"),
    "Item(s)": Unit("p", "Amount"),
    "USD": Unit("USD", "Currency"),
    "t*km": Unit("tkm", "Transport"),
    "p*km": Unit("personkm", "Person.Distance"),
    "m3*km": Unit("m3km", "Volume.Length"),
    "m2*a": Unit("m2a", "Land use"),
    "m3*a": Unit("m3y", "Volume.Time"),
    "km*a": Unit("my", "Length.Time", scale=1000.0),
    "kg*d": Unit("kgy", "Mass.Time", scale=true_scale("d", "yr") or 0.0),
    "kBq": Unit("kBq", "Radioactivity", base=(1000.0, "Bq")),
    "h": Unit("hr", "Time", base=(3600.0, "s")),
}


class Units:
    """The units of one file. One that SimaPro lacks gets a quantity of its own, so nothing converts it."""

    def __init__(self) -> None:
        self._used: dict[str, Unit] = {}
        self._labels = Labels([*(unit.name for unit in _UNITS.values()), "Bq", "s"])

    def of(self, flow: FlatExchange, notes: Notes) -> Unit:
        given = flow.unit
        if given.id not in self._used:
            if given.id in reference_units() and given.name in _UNITS:
                self._used[given.id] = _UNITS[given.name]
            else:
                name = self._labels.of(given.id, field(given.name, notes))
                self._used[given.id] = Unit(name, f"Amount in {name}")
        return self._used[given.id]

    def quantity_rows(self) -> list[list[str]]:
        return [[unit.quantity, "Yes"] for unit in self._used.values()]

    def unit_rows(self) -> list[list[str]]:
        rows = []
        for unit in self._used.values():
            size, base = unit.base or (1.0, unit.name)
            if unit.base:
                rows.append([base, unit.quantity, "1", base])
            rows.append([unit.name, unit.quantity, exact(size), base])
        return rows
