"""The one resolver: the substance and the compartment that an elementary flow means."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache

from lci.flow_labels import split_folder
from lci.numerals import rounded
from lci.phrases import fold, listing, quoted
from lci.substances.compartments import Compartment, compartment_named, compartment_within
from lci.substances.data_files import data_rows
from lci.substances.lists import Listed, ListName, flow_with_id, listed_flow, unlisted_federal
from lci.substances.names import meaning_of, near_names
from lci.substances.spellings import cas_number, name_key
from lci.substances.table import Meaning, Substance, substance_table
from lci.units.bases import HEATING_VALUES, MOISTURE, counted_element, mass_ratio

# The US Clean Air Act's, with the names that inventories give them.
_CRITERIA_POLLUTANTS = (
    r"Carbon monoxide|Lead|Lead\(II\)|Ozone|(Nitrogen|Sulfur) (dioxide|oxides)|Particulate matter.*"
)
_PLACE_IN_NAME = r"(.+?),? (to .+)|(.+?)(?:, | \()(air|water|soil)\)?"


@dataclass(frozen=True)
class WrittenFlow:
    """What a user or a database says of a flow."""

    flow: str  # the name, with any [folder]
    category: str | None = None
    is_input: bool = False
    cas: str | None = None
    id: str | None = None  # its own, never a derived one
    basis: str | None = None  # of its unit: N2O-N, for kg N2O-N
    tracked: bool = False

    @property
    def name(self) -> str:
        return split_folder(self.flow)[0]

    @property
    def folder(self) -> str | None:
        return self.category or split_folder(self.flow)[1]


@dataclass(frozen=True)
class Match:
    """What is known of a flow. `caveat` and `question` are sentences to follow its name and a colon."""

    name: str  # as written, without what says the compartment
    substance: Substance | None
    compartment: Compartment | None
    factor: float = 1.0  # from the amount as written to that of the substance
    caveat: str | None = None
    is_proxy: bool = False  # the name may mean something other than the substance, as the caveat says
    obstacle: str | None = None  # why a known substance in a known compartment is still not identified
    kind: str = ""  # tells the kinds of one substance apart, such as cooling water and turbine water

    @property
    def identified(self) -> bool:
        return bool(self.substance and self.compartment and not self.obstacle)

    @cached_property
    def question(self) -> str | None:
        """What the user must settle, unless the flow is identified."""
        if self.substance is None:
            if near := near_names(self.name):
                return f"no listed substance has this name. Did you mean {listing(map(quoted, near), 'or')}?"
            return "no listed substance has this name. Search with 'lci flows', or give its cas."
        if self.compartment is None:
            return (
                "where does it go to or come from? "
                f"Write its compartment after the name: '{self.name} [air]', [water], [soil] or [resource]."
            )
        return self.obstacle

    @property
    def groups(self) -> frozenset[str]:
        """Those of greenhouse gas, criteria pollutant, organic, inorganic and water that it belongs to."""
        if not (self.substance and self.compartment):
            return frozenset()
        own_groups = {"water" if self.substance.flow_class == "Water" else self.substance.group}
        if self.compartment.is_emission and self.compartment.medium == "air":
            if self.substance.flowable in greenhouse_gases():
                own_groups.add("greenhouse gas")
            if re.fullmatch(_CRITERIA_POLLUTANTS, self.substance.flowable):
                own_groups.add("criteria pollutant")
        return frozenset(own_groups - {""})

    def listed(self, target: ListName) -> Listed | None:
        """The flow that stands for this one in a reference list, if the table knows one."""
        if not (self.substance and self.compartment) or self.obstacle:
            return None
        entry = listed_flow(self.substance, self.compartment, target)
        return entry and self.applied_to(entry)

    def applied_to(self, listed: Listed) -> Listed:
        """A list's flow with this match's factor and caveat."""
        return replace(listed, factor=self.factor, caveat=joined(self.caveat, listed.caveat))


@cache
def greenhouse_gases() -> set[str]:
    """Without those whose potential is near zero, such as ethane. A group such as the HFCs has no number."""
    return {
        row["flowable"]
        for row in data_rows("warming.csv")
        if max((float(row[key]) for key in row if key.endswith("gwp100") and row[key]), default=1) >= 1
    }


def joined(*caveats: str | None) -> str | None:
    """Several caveats as one."""
    caveats_given = [caveat for caveat in caveats if caveat]
    return (
        " ".join(caveats_given[:1] + [caveat[0].upper() + caveat[1:] for caveat in caveats_given[1:]]) or None
    )


def has_compartment(flow: str, category: str | None = None) -> bool:
    """Whether a flow's folder is a compartment, or its name ends in one, as `Ammonia to air` does."""
    name, folder = split_folder(flow)
    if folder := category or folder:
        return compartment_named(folder) is not None
    parts = re.fullmatch(_PLACE_IN_NAME, name)
    return bool(parts and parts[2] and compartment_named(parts[2]) and meaning_of(parts[1]))


@lru_cache(maxsize=16_384)
def identify(written: WrittenFlow) -> Match:
    """The substance and compartment of a flow, as far as they are certain."""
    name, compartment, place_caveat = _placed(written)
    meaning = _by_name_and_cas(name, cas_number(written.cas))
    if written.id and (by_id := _by_id(written.id, name, meaning, compartment)):
        (meaning, compartment), place_caveat = by_id, None
    if meaning is None:
        return Match(name, None, compartment)
    compartment = _settled(compartment, meaning, written.is_input)
    if compartment and compartment.medium == "water":
        meaning = _in_water(name, meaning)
    if not meaning.element and counted_element(name) and meaning_of(name) is None:  # known by its cas or id
        meaning = meaning._replace(element=counted_element(name))
    caveat = joined(meaning.caveat and f"it {meaning.caveat}", place_caveat)
    kind = name_key(name) if meaning.is_kind else ""
    match = Match(
        name, meaning.substance, compartment, caveat=caveat, is_proxy=bool(meaning.caveat), kind=kind
    )
    return _with_basis(match, meaning, written.basis)


def _placed(written: WrittenFlow) -> tuple[str, Compartment | None, str | None]:
    """A flow's bare name, its compartment, and a caveat on that. A [folder] in the name goes first."""
    name, folder = split_folder(written.flow)
    own = compartment_within(folder, is_input=written.is_input) if folder else None
    filed = compartment_within(written.category, is_input=written.is_input) if written.category else None
    if folder and own is None and written.category not in (None, folder) and fold(folder) != "unspecified":
        name = written.flow  # the brackets are part of the name, or say something that the category does not
    place = filed if own is None or (filed and own[0] in filed[0].and_wider()) else own
    compartment, rest = place or (None, "")
    # A name may say or repeat its compartment: 'Ammonia to air', 'Zinc (water), water'.
    while (parts := re.fullmatch(_PLACE_IN_NAME, name)) and (compartment or not (folder or written.category)):
        said = compartment_named(parts[2] or parts[4], is_input=written.is_input)
        if said is None or meaning_of(name) or (compartment and said.medium != compartment.medium):
            break
        name, compartment = parts[1] or parts[3], compartment or said
    caveat = f"the subcompartment {quoted(rest)} is unknown, so it counts as {compartment}." if rest else None
    return name, compartment, caveat


def _by_name_and_cas(name: str, cas: str) -> Meaning | None:
    """The name decides. The CAS number settles a name that is unknown, and is reported where it disagrees."""
    meaning = meaning_of(name)
    if not cas or (meaning and meaning.substance.cas == cas):
        return meaning
    numbered = substance_table().with_cas(cas)
    if meaning and numbered and not meaning.caveat:
        named, other = meaning.substance.name, numbered[0].name
        return meaning._replace(caveat=f"is taken for {named} by its name, but {cas} is the CAS of {other}.")
    if meaning or len(numbered) != 1:
        return meaning
    if f"{numbered[0].name}, biogenic" in substance_table():
        return Meaning(
            numbered[0], f"is taken for fossil {numbered[0].name.lower()} by its CAS number alone."
        )
    return Meaning(numbered[0])


def _by_id(
    flow_id: str, name: str, meaning: Meaning | None, compartment: Compartment | None
) -> tuple[Meaning, Compartment] | None:
    """The listed flow with this id, where it says more than the name does, or something else."""
    listed = flow_with_id(flow_id, meaning and meaning.substance, compartment)
    if listed is None:
        unlisted = None if meaning or not compartment else unlisted_federal(flow_id, name, compartment)
        return (Meaning(unlisted), compartment) if unlisted and compartment else None
    substances, place = listed
    if compartment and compartment.medium == place.medium and compartment.is_emission == place.is_emission:
        place = compartment if place in compartment.and_wider() else place
    if meaning and any(
        s.family in (meaning.substance.family, meaning.substance.flowable) for s in substances
    ):
        return meaning, place
    caveat = f"is taken for {substances[0].name} by its id, not its name." if meaning else ""
    return Meaning(substances[0], caveat), place


def _settled(compartment: Compartment | None, meaning: Meaning, is_input: bool) -> Compartment | None:
    """The compartment, completed by what the name says, and for a bare `resource` by where it is found."""
    is_resource = is_input or bool(compartment and not compartment.is_emission)
    if meaning.context and meaning.context.startswith("resource") == is_resource:
        said = Compartment(meaning.context)
        if compartment is None or compartment in said.and_wider() or compartment.context.count("/") < 2:
            return said
    if compartment is None or compartment.medium:
        return compartment
    usual = "water" if meaning.substance.flow_class == "Water" else "air"
    media = [medium for medium in meaning.substance.media if medium.startswith("resource")]
    likeliest = (f"resource/{usual}", "resource/ground", *media)
    return next((Compartment(medium) for medium in likeliest if medium in media), compartment)


def _in_water(name: str, meaning: Meaning) -> Meaning:
    """In water, EPA counts `Ammonia, as N` as nitrogen, and NO2 is short for nitrite."""
    table = substance_table()
    if name == "NO2":
        return Meaning(table["Nitrite"], "is taken for nitrite, as it is in water.")
    return (meaning.element and table.named(name)) or meaning


def _with_basis(match: Match, meaning: Meaning, basis: str | None) -> Match:
    """An amount of one element, as in kg N2O-N, is converted. One of anything else is not identified."""
    substance = meaning.substance
    compound, element = "", meaning.element
    if basis in ("C", "N", "P", "S"):
        element = basis
    elif basis and basis not in HEATING_VALUES | MOISTURE:
        compound, _, counted = basis.partition("-")
        element = counted or element
    factor = mass_ratio(f"{substance.formula}-{element}") if element else 1.0
    is_the_element = bool(element) and factor == 1
    if factor is None or (compound and not is_the_element and not _is_of(substance, compound)):
        obstacle = (
            f"its amount is of {basis or element}, not of {substance.name}. Give the substance's own mass."
        )
        return replace(match, obstacle=obstacle)
    if factor == 1:
        return match
    caveat = f"its amount is of {element}, so it is multiplied by {rounded(factor)} to give {substance.name}."
    return replace(match, factor=factor, caveat=joined(match.caveat, caveat))


def _is_of(substance: Substance, compound: str) -> bool:
    """Whether a mass of `compound` is the substance's own: NO2 for NOx, CO2e for CO2, Pb for Lead(II)."""
    if substance.formula and compound in (substance.formula, f"{substance.formula}e"):
        return True
    stated = meaning_of(compound)
    return bool(stated and re.match(rf"{re.escape(stated.substance.flowable)}($|[(,])", substance.flowable))
