"""An impact method: a factor for each flow. The bundled ones are IPCC's warming potentials and TRACI 2.1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path

from lci.notices import Notice
from lci.phrases import fold
from lci.substances.catalog import Catalog
from lci.substances.compartments import Compartment
from lci.substances.data_files import data_rows
from lci.substances.lists import PM10 as PM10
from lci.substances.resolver import Match, WrittenFlow, identify, joined
from lci.substances.spellings import plain_digits
from lci.substances.table import Substance
from lci.units import UnitSystem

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
_METHANE = {
    "gwp100-ar5": (30.0, 28.0),
    "gwp20-ar5": (85.0, 84.0),
    "gwp100-ar6": (29.8, 27.0),
    "gwp20-ar6": (82.5, 79.7),
}
# What inventories and methods write for one another, with the media in which they do. Model-labelled.
_LOOK_ALIKES = (
    ({"Nitrogen oxides", "Nitrogen dioxide", "Nitric oxide"}, "air"),
    ({"Sulfur oxides", "Sulfur oxide", "Sulfur dioxide"}, "air"),
    ({"Ammonia", "Ammonium"}, "air"),
    ({"Nitrogen", "Nitrate", "Nitrite", "Ammonia", "Ammonium"}, "water ground"),
    ({"Phosphorus", "Orthophosphate", "Phosphorus pentoxide", "Phosphorus compounds"}, "air water ground"),
)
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
    locations: tuple[str, ...] = ()  # the folded code and name of the one place that it holds for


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
    # The rest is of an openLCA package.
    direction: str | None = None  # input or output: the side that adds to the score
    known_ids: frozenset[str] = field(default=frozenset(), repr=False)  # with a factor in any category
    # By substance, the flows with a factor that would be that substance but for a slip in name or folder.
    slips: Mapping[str, list[WrittenFlow]] = field(default_factory=dict, repr=False)

    def factor_for(
        self, written: WrittenFlow, fits: Callable[[str], bool] = lambda _: True, location: str = ""
    ) -> Factor | None:
        """The factor for a flow's amount as it is written, or None if the method has none.

        `fits` tells the units that the amount converts to. `location` is that of the flow's process.
        """
        match = None if written.tracked else identify(written)
        own_id = match and self._known_id(written, match)
        if own_id and not self.factors.with_id(own_id):
            return None
        place_name = fold(location)
        hit = self.factors.find(
            written, lambda f: (not f.locations or place_name in f.locations) and fits(f.unit)
        )
        if hit and hit.stands_in and match and _is_biogenic_release(match):
            return None
        if hit is None:
            return self._as_coarse_dust(written, match) if match else None
        first, doubt = _chosen(hit.items, location)
        caveats = [first.caveat, hit.caveat, doubt]
        value, place = first.value * hit.factor, match and match.compartment
        if (
            hit.place is None
            and written.is_input
            and match
            and match.substance
            and match.substance.is_emitted
        ):
            return None  # a factor without a compartment may be meant for the emission alone
        if place == _UNDERGROUND and hit.place != place:
            return None
        if place and hit.place and place.long_term and not hit.place.long_term:
            caveats.append("it is a long-term emission, and counts as released now.")
        if self.direction and match:  # openLCA then drops the factor's own sign
            value = abs(value) if written.is_input == (self.direction == "input") else -abs(value)
        elif place and place.is_emission == written.is_input:
            value = -value
            caveats.append(f"it stands on the other side than flows of {place} do, so it is subtracted.")
        return replace(first, value=value, caveat=joined(*caveats))

    def is_located(self, written: WrittenFlow) -> bool:
        """Whether a flow has a factor for some particular location."""
        return bool(self.file and self.factors.find(written, lambda factor: bool(factor.locations)))

    def has_elsewhere(self, substance: Substance, place: Compartment) -> bool:
        """Whether another category of a bundled method counts it, so that its authors did not overlook it."""
        others = () if self.file else bundled_methods(self.family)
        return any(other.counts(substance.name, place.context) for other in others)

    def _known_id(self, written: WrittenFlow, match: Match) -> str | None:
        """The id under which the package knows a flow: its own, or the one that an export would give it."""
        flow_id = written.id
        if self.known_ids and not flow_id and match.substance and not (match.kind or match.substance.origin):
            listed = match.listed("fedefl")
            flow_id = listed.id if listed and listed.context == str(match.compartment) else None
        return flow_id if flow_id in self.known_ids else None

    def _as_coarse_dust(self, written: WrittenFlow, match: Match) -> Factor | None:
        if self.file or not (match.identified and match.substance and match.substance.name == PM10):
            return None
        coarse = self.factor_for(WrittenFlow(COARSE_DUST, str(match.compartment), is_input=written.is_input))
        return coarse and replace(coarse, choices=("PM10 has the factor of dust from 2.5 to 10 μm.",))

    def places_near(self, substance: Substance, place: Compartment) -> set[Compartment | None]:
        """The compartments in which a substance or its kin has a factor that a user may expect here."""
        known = self.factors.places.get(substance.kin, ())
        return {other for other in known if other is None or _may_be_confused(place, other)}

    def look_alikes(self, substance: Substance, place: Compartment) -> list[str]:
        """The names with a factor here that may be meant for a substance which has none."""
        groups = [
            names
            for names, media in _LOOK_ALIKES
            if substance.name in names and place.medium in media.split()
        ]
        groups += [set(DUST_WITHIN)] if self.file else []  # the bundled methods nest these
        others = {name for names in groups if substance.name in names for name in names} - {substance.name}
        names = [name for name in sorted(others) if self.factors.find(WrittenFlow(name, place.context))]
        for slip in self.slips.get(substance.name, ()):
            if (other := identify(slip).compartment) is None or _may_be_confused(place, other):
                names.append(f"{slip.name} [{slip.folder}]")
        return names

    @property
    def is_warming(self) -> bool:
        return "co2" in fold(plain_digits(self.unit))

    @cached_property
    def per_declared(self) -> Factor | None:
        """CO2's factor, if this is warming over 100 years, where methane counts 20 to 40 times as much."""
        co2, methane = (self.factor_for(WrittenFlow(gas, _AIR.context)) for gas in ("CO2", "CH4"))
        if not (self.is_warming and co2 and methane):
            return None
        one, other = UnitSystem().known(co2.unit), UnitSystem().known(methane.unit)
        base = co2.value * float(other.size / one.size) if one and other else 0
        return co2 if 20 * base < methane.value < 40 * base else None

    @cached_property
    def counts_resources(self) -> bool:
        return any(place and not place.is_emission for own in self.factors.places.values() for place in own)

    def counts(self, substance: str, context: str = _AIR.context) -> bool:
        """Whether this substance has a factor other than 0, by default as an emission to air."""
        factor = self.factor_for(WrittenFlow(substance, context, is_input=context.startswith("resource")))
        return bool(factor and factor.value)


def _chosen(factors: list[Factor], location: str) -> tuple[Factor, str | None]:
    """Of the factors for one flow, that of its location or else the general one, and any doubt about it."""
    fitting = [factor for factor in factors if fold(location) in factor.locations]
    fitting = fitting or [factor for factor in factors if not factor.locations]
    values = {factor.value for factor in fitting if factor.unit == fitting[0].unit}
    doubt = f"{len(values)} different factors fit it, and {fitting[0].value:g} is taken."
    return fitting[0], doubt if len(values) > 1 else None


def _is_biogenic_release(match: Match) -> bool:
    is_uptake = match.compartment and not match.compartment.is_emission
    return bool(match.substance and match.substance.name == BIOGENIC_CO2 and not is_uptake)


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
