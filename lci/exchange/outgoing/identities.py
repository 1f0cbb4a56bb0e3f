"""The flow data set that stands for each flow in a package, and the unit that its amounts are in."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from lci.engine import CompiledProcess, Exchange, FlowInfo
from lci.engine.weighting import scores_of
from lci.exchange.incoming.measures import KnownFlow
from lci.exchange.unit_groups import (
    FlowProperty,
    GroupUnit,
    UnitGroup,
    default_properties,
    reference_groups,
    true_scale,
)
from lci.model import Flow, Kind, derived_id
from lci.notices import Notes
from lci.numerals import rounded
from lci.phrases import fold, quoted, sentences
from lci.substances import FlowTable, Listed, ListName, Match
from lci.substances.names import near_names
from lci.units import UnitSystem

_LIST_TITLES = {
    "fedefl": "the Federal Elementary Flow List",
    "ilcd": "ILCD's reference list",
    "ecoinvent": "ecoinvent's list",
    "simapro": "SimaPro's list",
}
# FEDEFL gives water by mass and by volume, at these densities in kg/m3.
_WATER_DENSITIES = {"Water": 1000.0, "Water, fresh": 1000.0, "Water, saline": 1025.0}
_NEVER_BY_MASS = re.compile(r"electric|power|heat(?!ing oil)|thermal|energy|cool", re.IGNORECASE)

Properties = tuple[tuple[FlowProperty, float], ...]  # with their factors, the reference property first


@dataclass(frozen=True, kw_only=True)
class Identity:
    id: str
    name: str
    category: str
    kind: Kind
    cas: str
    properties: Properties
    is_listed: bool = False  # whether a reference list, or the user's database, has it
    declared: float = 1.0  # how much of the reference unit an ILCD amount of 1 stands for

    @property
    def group(self) -> UnitGroup:
        return self.properties[0][0].group


@dataclass(frozen=True)
class InPackage:
    """A flow in a package: amounts in the process's own unit, times `scale`, are in `unit`."""

    identity: Identity
    unit: GroupUnit
    scale: float


@dataclass(frozen=True)
class Conventions:
    """How a format names flows and measures them."""

    flow_list: ListName = "fedefl"  # the list of elementary flows that its impact methods know
    adapt: Callable[[FlowProperty], FlowProperty] = lambda measure: measure  # from openLCA's to its own
    names_units: bool = True  # whether an exchange can be in another unit than its flow's reference unit

    @property
    def goes_by_id(self) -> bool:
        """Whether the tool finds a flow by its id, so that one from another database may be known there."""
        return self.flow_list in ("fedefl", "ilcd")


class Identities:
    """One data set for each flow, however many processes have it.

    `database` holds the flows of the user's database, by their ids.
    """

    def __init__(self, table: FlowTable, conventions: Conventions, database: Mapping[str, KnownFlow]) -> None:
        self.table = table
        self._conventions = conventions
        self._database = database
        self._substances: dict[str, Hashable] = {}  # which one each derived id was first given to
        self.flows: dict[str, Identity] = {}

    def of(self, compiled: CompiledProcess, exchange: Exchange, notes: Notes) -> InPackage:
        flow, units, label = exchange.flow, compiled.units, quoted(exchange.info.flow)
        kept = self._kept(compiled, flow)
        measured = self._listed(exchange, kept, units, notes) or self._own(exchange, kept, units, notes)
        first = self.flows.setdefault(measured.identity.id, measured.identity)
        if first != measured.identity:
            common = self._unit(first.group, measured.unit.name, units)
            if common and first.kind == measured.identity.kind:
                unit, scale = common
                measured = InPackage(first, unit, measured.scale * scale)
            else:
                notes.loss(
                    "The export has {} as two separate flows, which differ in kind or dimension and will "
                    "not link. If they are one flow, give it one kind and units of one dimension.",
                    label,
                )
                apart = _variant(measured.identity)
                measured = replace(measured, identity=self.flows.setdefault(apart.id, apart))
        if self._merged(exchange.info)[0] is not exchange.info:
            self._note_merged_carbon(compiled, notes)
        if true_scale(flow.unit, "m3", units) and units.parse(flow.unit).gas_conditions:
            notes.amount(
                "The volume of {} is exported as plain m3, without its temperature and pressure. Check "
                "that the processes that you link it to assume the same conditions.",
                label,
            )
        return measured

    def _note_merged_carbon(self, compiled: CompiledProcess, notes: Notes) -> None:
        """What a process's warming score will read, if the list takes its biogenic carbon for fossil."""
        amounts = [compiled.defaults[key] for key in compiled.row_keys]
        merged = [self._merged(flow) for flow in compiled.flows]
        (own,), (there,) = (
            scores_of(flows, "gwp100-ar6") for flows in (compiled.flows, [f for f, _ in merged])
        )
        before = own.total(amounts)
        after = there.total([amount * factor for amount, (_, factor) in zip(amounts, merged, strict=True)])
        if rounded(before, 3) != rounded(after, 3):
            notes.amount(
                "With biogenic and fossil carbon merged, {} in the other tool (gwp100-ar6, gate to gate). To "
                "keep them apart, give each biogenic flow an id: of its own, and its factor in that tool.",
                f"{rounded(before)} kg CO2e will read as {rounded(after)}",
            )

    def _merged(self, flow: FlowInfo) -> tuple[FlowInfo, float]:
        """A biogenic flow as the other tool will know it, and the factor to its amount there."""
        match = flow.match
        if match and match.substance and match.substance.origin == "biogenic":
            listed = self.table.find(flow.written, self._conventions.flow_list)
            if listed and fold(listed.name) == fold(match.substance.flowable):
                plain = replace(flow, flow=listed.name, category=listed.category, has_own_id=False)
                return plain, 1.0 if flow.basis else match.factor
        return flow, 1.0

    def _own(self, exchange: Exchange, kept: Properties, units: UnitSystem, notes: Notes) -> InPackage:
        """A flow under its own name."""
        flow = exchange.flow
        identity = Identity(
            id=flow.uuid,
            name=flow.flow if flow.category else flow.name,
            category=flow.folder or "",
            kind=flow.resolved_kind,
            cas=flow.cas or "",
            properties=kept or self._implied(flow.unit, units),
            declared=flow.origin.properties[0].factor if kept and flow.origin else 1.0,
        )
        if not flow.id and self._substances.setdefault(flow.uuid, exchange.info.key) != exchange.info.key:
            identity = replace(identity, id=derived_id("variant", flow.uuid, flow.name.encode().hex()))
        if not flow.id and self._conventions.goes_by_id:
            identity = self._with_derived_id(identity, exchange, notes)
        measured = self._measured(identity, flow, units)
        assert measured is not None
        return measured

    def _with_derived_id(self, plain: Identity, exchange: Exchange, notes: Notes) -> Identity:
        """The flow under its usual id, or under its other one if the user's database calls for that.

        One id follows from the name alone, and the first release gave it to flows of every dimension.
        The other follows from the kind and the dimension too.
        """
        usual, other = (
            (_variant(plain), plain) if _may_be_by_mass_elsewhere(plain) else (plain, _variant(plain))
        )
        held = [theirs for own in (usual, other) if (theirs := self._as_in_database(own, exchange))]
        label = quoted(exchange.info.flow)
        if len(held) > 1:
            notes.amount(
                "Your database has {} under two ids, and this export links only to the processes that "
                "use the current one. Export the others again, and then delete the flow with the older "
                "id.",
                f"{label} (older id {other.id})",
            )
        if held:
            return held[0]
        if usual.id in self._database:
            notes.loss(
                "Your database has {} as another kind of flow or in another dimension, so the export has "
                "a separate flow. To link the two, use the database's kind and unit.",
                label,
            )
            return _variant(usual)
        return usual

    def _as_in_database(self, identity: Identity, exchange: Exchange) -> Identity | None:
        """The flow with the database's properties, if that has its id with the same kind and dimension."""
        known = self._database.get(identity.id)
        if known is None or known.fields.get("kind") != identity.kind:
            return None
        theirs = replace(identity, properties=self._adapted(known.properties.items()))
        return theirs if self._unit(theirs.group, exchange.flow.unit, exchange.info.units) else None

    def _listed(
        self, exchange: Exchange, kept: Properties, units: UnitSystem, notes: Notes
    ) -> InPackage | None:
        """A flow as the format's list has it, if it does and the units allow."""
        flow, match, label = exchange.flow, exchange.info.match, quoted(exchange.info.flow)
        listed = self.table.find(exchange.info.written, self._conventions.flow_list)
        if listed is None:
            if match is not None:
                self._note_unlisted(flow, match, notes)
            return None
        identity = Identity(
            id=listed.id or derived_id("listed flow", listed.name, listed.category),
            name=listed.name,
            category=listed.category,
            kind=flow.resolved_kind,
            cas=listed.cas or flow.cas or "",
            properties=kept if kept and listed.id == flow.id else self._properties_of(listed),
            is_listed=True,
        )
        measured = self._measured(identity, flow, units, listed.factor) or self._water(
            identity, exchange, notes
        )
        if measured is None:
            title = (
                "your database" if listed.id in self._database else _LIST_TITLES[self._conventions.flow_list]
            )
            notes.amount(
                f"The match for {{}} in {title} has another dimension, so it was not used, and methods and "
                "links will miss the flow. Give the amount in the match's unit.",
                f"{label} ({flow.unit}, not {listed.unit})",
            )
        elif listed.caveat and match and listed.caveat == match.caveat:
            notes.amount(
                "The listed flow is not quite the same as {}. Check the match before you rely on a score.",
                f"{label} ({listed.caveat.rstrip('.')})",
            )
        elif listed.caveat:
            caveat = listed.caveat[0].upper() + listed.caveat[1:]
            notes.amount(f"Check the match for {{}} before you rely on a score. {sentences(caveat)}", label)
        elif listed.factor != 1:
            subject = f"{label} times {listed.factor:.5g} as {quoted(listed.name)}"
            notes.advice(
                "The listed flow counts another mass than the process does, so lci exported {}. Use the "
                "same factor for any amount that you enter in the other tool.",
                subject,
            )
        return measured

    def _note_unlisted(self, flow: Flow, match: Match, notes: Notes) -> None:
        flow_list = self._conventions.flow_list
        if flow.id and self._conventions.goes_by_id:
            advice = ", or export with --listed-ids to use the listed ones" if match.listed(flow_list) else ""
            notes.advice(
                "The export keeps your own id for {}. "
                f"Check that your impact methods know these ids{advice}.",
                quoted(flow.flow),
            )
        elif match.substance and match.question:  # the substance is known, so its unit or place is at fault
            notes.amount(
                "Impact methods will miss {}. Correct this in the process file, and export again.",
                f"{quoted(flow.flow)} ({match.question.rstrip('.')})",
            )
        elif (
            match.compartment
            and not self._conventions.goes_by_id
            and (match.substance or not near_names(match.name))
        ):
            notes.amount(
                "The export keeps your name for {}, which lci's table lacks. Impact methods count such a "
                f"flow only if {_LIST_TITLES[flow_list]} has that name: check that it links.",
                quoted(flow.flow),
            )
        else:
            advice = "" if match.identified else ", or run 'lci check' for help with the name"
            notes.amount(
                f"Impact methods will miss {{}}, for which {_LIST_TITLES[flow_list]} has no match. "
                f"If a method should count such a flow, add a factor for it in the other tool{advice}.",
                quoted(flow.flow),
            )

    def _water(self, identity: Identity, exchange: Exchange, notes: Notes) -> InPackage | None:
        """Water that is given by volume where the list has it by mass, or the reverse."""
        match, unit = exchange.info.match, identity.group.units[0]
        if match is None or match.substance is None or "water" not in match.groups:
            return None
        density = _WATER_DENSITIES.get(match.substance.flowable, _WATER_DENSITIES["Water"])
        for own, theirs, factor in (("m3", "kg", density), ("kg", "m3", 1 / density)):
            before = true_scale(exchange.flow.unit, own, exchange.info.units)
            if before and (after := true_scale(theirs, unit.name)):
                subject = f"{quoted(exchange.info.flow)} at {density:g} kg/m3"
                notes.amount(
                    "Water was converted between volume and mass to fit the listed flow: {}. If its "
                    "density differs, give the amount in the listed flow's unit.",
                    subject,
                )
                return InPackage(identity, unit, before * factor * after)
        return None

    def _properties_of(self, listed: Listed) -> Properties:
        if listed.id in self._database:
            return self._adapted(self._database[listed.id].properties.items())
        properties = self._implied(listed.unit, UnitSystem())
        if listed.name in _WATER_DENSITIES and listed.unit == "kg":
            volume, _ = self._implied("m3", UnitSystem())[0]
            return (*properties, (volume, 1 / _WATER_DENSITIES[listed.name]))
        return properties

    def _kept(self, compiled: CompiledProcess, flow: Flow) -> Properties:
        """The properties that an imported flow came with, if its unit still fits them."""
        if flow.origin is None or not flow.origin.properties:
            return ()
        origin = compiled.process.origin
        own = {group.id: UnitGroup.from_origin(group) for group in origin.unit_groups} if origin else {}
        groups = {**own, **reference_groups()}
        properties = self._adapted(
            (FlowProperty(kept.id, kept.name, groups[kept.group]), kept.factor)
            for kept in flow.origin.properties
            if kept.group in groups
        )
        return (
            properties if properties and self._unit(properties[0][0].group, flow.unit, compiled.units) else ()
        )

    def _adapted(self, properties: Iterable[tuple[FlowProperty, float]]) -> Properties:
        """Another database's properties in the format's terms, with 1 as the factor of the first."""
        factors: dict[FlowProperty, float] = {}
        for written, factor in properties:
            whole = replace(written, group=reference_groups().get(written.group.id, written.group))
            adapted = self._conventions.adapt(whole)
            rebased = true_scale(written.group.units[0].name, adapted.group.units[0].name) or 1.0
            factors[adapted] = factor * rebased
        first = next(iter(factors.values()), 1.0)
        return tuple((quantity, factor / first) for quantity, factor in factors.items())

    def _implied(self, unit: str, units: UnitSystem) -> Properties:
        fitting = (quantity for quantity in self._usual() if self._unit(quantity.group, unit, units))
        return ((next(fitting, None) or _own_property(unit), 1.0),)

    def _usual(self) -> Iterator[FlowProperty]:
        return map(self._conventions.adapt, default_properties().values())

    def _measured(
        self, identity: Identity, flow: Flow, units: UnitSystem, factor: float = 1.0
    ) -> InPackage | None:
        unit_and_scale = self._unit(identity.group, flow.unit, units)
        return InPackage(identity, unit_and_scale[0], unit_and_scale[1] * factor) if unit_and_scale else None

    def _unit(self, group: UnitGroup, unit: str, units: UnitSystem) -> tuple[GroupUnit, float] | None:
        """The reference unit wherever it can be, so that a unit lost on import does no harm."""
        reference = group.units[0]
        if scale := 1.0 if unit == reference.name else true_scale(unit, reference.name, units):
            return reference, scale
        named = next((member for member in group.units if member.name == unit), None)
        if named and group.id not in reference_groups():
            return reference, named.factor / reference.factor
        if named and self._conventions.names_units:
            return named, 1.0  # a currency: no rate is fixed
        return None


def _may_be_by_mass_elsewhere(identity: Identity) -> bool:
    """Whether this is a volume, or a fuel by its energy.

    A database holds a flow in one dimension, and would take 700 L for 0.7 kg if another export came first.
    """
    unit = identity.group.units[0].name
    return unit == "m3" or (
        unit == "MJ" and not _NEVER_BY_MASS.search(f"{identity.name} {identity.category}")
    )


def _variant(identity: Identity) -> Identity:
    """The flow with an id that is particular to its kind and dimension."""
    return replace(identity, id=derived_id("variant", identity.id, identity.kind, identity.group.id))


def _own_property(unit: str) -> FlowProperty:
    key = unit.encode().hex()  # case counts in a unit
    group = UnitGroup(
        derived_id("unit group", key), f"Units of {unit}", (GroupUnit(derived_id("unit", key), unit),)
    )
    return FlowProperty(derived_id("flow property", key), f"Amount in {unit}", group)
