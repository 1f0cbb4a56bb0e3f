"""An impact method: a factor for each flow. The bundled ones are IPCC's warming potentials and TRACI 2.1."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from lci.notices import Notice
from lci.substances.catalog import Catalog
from lci.substances.compartments import Compartment
from lci.substances.data_files import data_rows
from lci.substances.lists import PM10 as PM10
from lci.substances.resolver import WrittenFlow, identify, joined
from lci.substances.table import Substance

BIOGENIC_CO2 = "Carbon dioxide, biogenic"
TOTAL_DUST = "Particulate matter"
COARSE_DUST = "Particulate matter, > 2.5μm and ≤ 10μm"
DUST_WITHIN = {  # for each fraction, those that hold it, the nearest first
    "Particulate matter, ≤ 2.5μm": (PM10, TOTAL_DUST),
    COARSE_DUST: (PM10, TOTAL_DUST),
    PM10: (TOTAL_DUST,),
    "Particulate matter, > 10μm": (TOTAL_DUST,),
    TOTAL_DUST: (),
}
BUNDLED = (*(f"gwp{years}-ar{report}" for years in (100, 20) for report in (4, 5, 6)), "traci-2.1")

_AIR, _WATER = Compartment("emission/air"), Compartment("emission/water")
_UNDERGROUND = Compartment("emission/air/subterranean")  # as for stored CO2: it does not reach the air
_REPORTS = {
    "ar4": "IPCC Fourth Assessment Report (2007)",
    "ar5": "IPCC Fifth Assessment Report (2013), without climate-carbon feedbacks",
    "ar6": "IPCC Sixth Assessment Report (2021)",
}
# Fossil and non-fossil methane, where a report gives them apart: AR5's table 8.A.1 and AR6's table 7.15.
_METHANE = {"gwp100-ar5": (30.0, 28.0), "gwp100-ar6": (29.8, 27.0), "gwp20-ar6": (82.5, 79.7)}
_CARBON_CHOICE = (
    "CO2 counts as fossil unless its name says otherwise. Biogenic CO2 and CO2 taken from the air count as "
    "0, and CO2 from land use change as 1."
)
_TRACI = (  # name, unit, and the column of traci.csv for each medium
    ("global warming", "kg CO2e", {_AIR: "global_warming_air"}),
    ("acidification", "kg SO2 eq", {_AIR: "acidification_air"}),
    ("particulates", "kg PM2.5 eq", {_AIR: "particulates_air"}),
    ("eutrophication", "kg N eq", {_AIR: "eutrophication_air", _WATER: "eutrophication_water"}),
    ("ozone depletion", "kg CFC-11 eq", {_AIR: "ozone_depletion_air"}),
    ("smog", "kg O3 eq", {_AIR: "smog_air"}),
)


@dataclass(frozen=True)
class Factor:
    """So much of the score for one `unit` of a flow."""

    value: float
    unit: str = "kg"
    caveat: str | None = None  # on taking it for a certain flow
    choices: tuple[str, ...] = ()
    cell: str = field(default="", compare=False)  # in a user's table


@dataclass(frozen=True, eq=False, kw_only=True)
class Method:
    """One impact category. `family` is what the user asked for, which may hold several."""

    name: str
    family: str
    title: str
    unit: str
    source: str
    file: Path | None = None  # for one of the user's own
    choices: tuple[str, ...] = ()
    notices: tuple[Notice, ...] = ()
    # By cell, for each factor of a name that is no listed substance: what to say if no flow takes it.
    unless_used: Mapping[str, Notice] = field(default_factory=dict)
    factors: Catalog[Factor] = field(default_factory=Catalog, repr=False)

    def factor_for(self, written: WrittenFlow) -> Factor | None:
        """The factor for a flow's amount as it is written, or None if the method has none."""
        hit = self.factors.find(written)
        if written.tracked:
            return hit.items[0] if hit else None
        match = identify(written)
        substance, place = match.substance and match.substance.name, match.compartment
        if hit is None and substance == PM10 and place and not match.obstacle:
            coarse = self.factor_for(WrittenFlow(COARSE_DUST, str(place), is_input=written.is_input))
            return coarse and replace(coarse, choices=("PM10 has the factor of dust from 2.5 to 10 μm.",))
        if hit is None or (hit.stands_in and substance == BIOGENIC_CO2):
            return None
        if hit.place is None and written.is_input and match.substance and match.substance.is_emitted:
            return None  # a factor without a compartment may be meant for the emission alone
        if place == _UNDERGROUND and hit.place != place:
            return None
        first = hit.items[0]
        value, caveats = first.value * hit.factor, [hit.caveat]
        if len(values := {factor.value for factor in hit.items}) > 1:
            caveats.append(f"{len(values)} different factors fit it, and {first.value:g} is taken.")
        if place and hit.place and place.long_term and not hit.place.long_term:
            caveats.append("it is a long-term emission, and counts as released now.")
        if place and place.is_emission == written.is_input:
            value = -value
            caveats.append(f"it stands on the other side than flows of {place} do, so it is subtracted.")
        return replace(first, value=value, caveat=joined(*caveats))

    def places_near(self, substance: Substance, place: Compartment) -> set[Compartment | None]:
        """The compartments in which a substance or its kin has a factor that a user may expect here."""
        known = self.factors.places.get(substance.kin, ())
        return {other for other in known if other is None or _may_be_confused(place, other)}

    @property
    def counts_resources(self) -> bool:
        return any(place and not place.is_emission for own in self.factors.places.values() for place in own)

    def counts(self, substance: str) -> bool:
        """Whether an emission of this substance to air has a factor."""
        return self.factors.find(WrittenFlow(substance, _AIR.context)) is not None


def _may_be_confused(place: Compartment, other: Compartment) -> bool:
    """They share a medium, or both are resources. And `soil` is often written for what leaves the soil."""
    if place.is_emission and place.medium != "water" and "subterranean" in place.context:
        return False  # put there on purpose
    if place.is_emission == other.is_emission and (place.medium == "ground" or not place.is_emission):
        return True
    return place.medium == other.medium


@cache
def bundled_methods(name: str) -> tuple[Method, ...]:
    """The categories of one of `BUNDLED`."""
    return _traci() if name == "traci-2.1" else (_warming(name),)


def _warming(name: str) -> Method:
    horizon, _, report = name.partition("-")
    column = f"{report}_{horizon}"
    values = {row["flowable"]: float(row[column]) for row in data_rows("warming.csv") if row[column]}
    methane = f"Methane of any origin counts {values['Methane']:g}."
    if name in _METHANE:
        fossil, other = _METHANE[name]
        values |= {"Methane, fossil": fossil, "Methane, biogenic": other, "Methane, land use change": fossil}
        methane = (
            f"Methane counts {values['Methane']:g}; named as fossil or from land use change {fossil:g}, "
            f"and as biogenic {other:g}."
        )
    method = Method(
        name=name,
        family=name,
        title=f"Global warming, {horizon.removeprefix('gwp')} years",
        unit="kg CO2e",
        source=_REPORTS[report],
        choices=(methane, _CARBON_CHOICE),
    )
    _fill(method, _AIR, values)
    return method


def _traci() -> tuple[Method, ...]:
    rows = list(data_rows("traci.csv"))
    methods = []
    for category, unit, columns in _TRACI:
        warming = ("Methane of any origin counts 25, as in AR4.", _CARBON_CHOICE)
        method = Method(
            name=f"traci-2.1 {category}",
            family="traci-2.1",
            title=category.capitalize(),
            unit=unit,
            source="US EPA's TRACI 2.1, site-generic",
            choices=warming if category == "global warming" else (),
        )
        for place, column in columns.items():
            _fill(method, place, {row["flowable"]: float(row[column]) for row in rows if row[column]})
        methods.append(method)
    return tuple(methods)


def _fill(method: Method, place: Compartment, values: dict[str, float]) -> None:
    for substance, value in values.items():
        method.factors.add_substance(substance, place, Factor(value))
