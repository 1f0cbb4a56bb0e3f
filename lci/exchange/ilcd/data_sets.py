"""The data sets of an ILCD package that processes refer to."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache
from xml.etree.ElementTree import Element

from lci.exchange.ilcd import vocabulary
from lci.exchange.ilcd.elements import data_set, group, openlca_attributes, value, words
from lci.exchange.outgoing.identities import Identity
from lci.exchange.outgoing.narrative import actor_id, clipped, source_id
from lci.exchange.unit_groups import (
    FlowProperty,
    GroupUnit,
    UnitGroup,
    default_properties,
    reference_groups,
    reference_units,
    true_scale,
)
from lci.model import Actor, Source, derived_id
from lci.notices import Notes

SHORT, LONG = 500, 1000  # characters in ILCD's two kinds of limited text
OPENLCA_LINE, _OPENLCA_TEXT = 255, 64_000  # openLCA drops a process with a longer address, or text
_UNVERSIONED = "00.00.000"  # so that borrowed data never look newer than a database's own
_KINDS = {  # each one's folder, and its name in a reference
    "Flow": ("flows", "flow"),
    "FlowProperty": ("flowproperties", "flow property"),
    "UnitGroup": ("unitgroups", "unit group"),
    "Source": ("sources", "source"),
    "Contact": ("contacts", "contact"),
}
# Where ILCD's flow properties differ from openLCA's, by openLCA's name.
_NET_CALORIFIC_VALUE = "93a60a56-a3c8-11da-a746-0800200c9a66"
_NAMES = {
    "Energy": "Net calorific value",
    "Number": "Number of items",
    "Time": "Duration",
    "Area*Time": "Area*time",
    "Mass transport": "Goods transport (mass*distance)",
}
_KGKM = FlowProperty(
    "118f2a40-50ec-457c-aa60-9bc6b6af9931",
    "kgkm",
    UnitGroup(
        "3620148f-c5db-48ce-9065-a10092089aca", "kgkm", (GroupUnit(derived_id("unit", "kgkm"), "kgkm"),)
    ),
)


@cache
def ilcd_property(measure: FlowProperty) -> FlowProperty:
    """A flow property as ILCD has it. Time is in days there, and `kt` would be read as a carat."""
    if measure.group.id not in reference_groups():
        return measure
    base = "d" if measure.group.units[0].name == "h" else measure.group.units[0].name
    units = [
        replace(unit, factor=factor)
        for unit in sorted(measure.group.units, key=lambda unit: unit.name != base)
        if unit.name != "kt" and (factor := true_scale(unit.name, base))
    ]
    adapted = replace(measure, group=replace(measure.group, units=tuple(units)))
    usual = default_properties().get(measure.group.id)
    if usual is None or usual.id != measure.id:
        return adapted
    uuid = _NET_CALORIFIC_VALUE if usual.name == "Energy" else usual.id
    return replace(adapted, id=uuid, name=_NAMES.get(usual.name, usual.name))


def gabi_property(measure: FlowProperty) -> FlowProperty:
    """GaBi has a quantity of its own for freight."""
    return _KGKM if measure.group.units[0].name == "t*km" else ilcd_property(measure)


def classification(category: str | None, *, is_elementary: bool = False) -> Element | None:
    outer, inner = (
        ("elementaryFlowCategorization", "category") if is_elementary else ("classification", "class")
    )
    names = [name for name in (category or "").split("/", 9) if name.strip()]
    levels = (value(f"common:{inner}", name, level=str(level)) for level, name in enumerate(names))
    return group("classificationInformation", group(f"common:{outer}", *levels))


def fit_texts(root: Element, notes: Notes) -> None:
    """Cuts the texts that ILCD does not limit to what openLCA takes."""
    for element in root.iter():
        if element.text:
            element.text = clipped(element.text, _OPENLCA_TEXT, notes)


@dataclass(frozen=True)
class DataSets:
    """Each method adds a data set, with all that it needs, and returns a reference named `tag`."""

    documents: dict[str, Element]  # of the whole package, by their files below ILCD/
    notes: Notes  # on the process that needs them

    def _add(self, kind: str, uuid: str, *head: Element | None, tail: Element | None = None) -> Element:
        """The version stands between the `head` and the `tail`."""
        version = group("publicationAndOwnership", value("common:dataSetVersion", _UNVERSIONED))
        root = data_set(kind, *head, group("administrativeInformation", version), tail)
        self.documents.setdefault(_file(kind, uuid), root)
        return root

    def _short(self, text: str) -> str:
        return clipped(text, SHORT, self.notes)

    def flow(self, tag: str, identity: Identity) -> Element | None:
        if _file("Flow", identity.id) not in self.documents:
            self._add_flow(identity)
        return _reference(tag, "Flow", identity.id, identity.name)

    def _add_flow(self, identity: Identity) -> None:
        cas = identity.cas.zfill(11) if re.fullmatch(r"[0-9]{2,6}-[0-9]{2}-[0-9]", identity.cas) else None
        if identity.cas and not cas:
            self.notes.loss(
                "ILCD does not accept {} as a CAS number, so it was left out. Write a number such as "
                "124-38-9.",
                identity.cas,
            )
        information = identified(
            identity.id,
            group("name", words("baseName", self._short(identity.name))),
            classification(identity.category, is_elementary=identity.kind == "elementary"),
            value("CASNumber", cas),
        )
        properties = (
            group(
                "flowProperty",
                self._flow_property("referenceToFlowPropertyDataSet", measure),
                value("meanValue", factor * identity.declared),
                dataSetInternalID=str(index),
            )
            for index, (measure, factor) in enumerate(identity.properties)
        )
        first = group("quantitativeReference", value("referenceToReferenceFlowProperty", "0"))
        kind = group("LCIMethod", value("typeOfDataSet", vocabulary.KINDS[identity.kind]))
        head = group("flowInformation", information, first), group("modellingAndValidation", kind)
        self._add("Flow", identity.id, *head, tail=group("flowProperties", *properties))

    def _flow_property(self, tag: str, measure: FlowProperty) -> Element | None:
        if _file("FlowProperty", measure.id) not in self.documents:
            unit_group = self._unit_group("referenceToReferenceUnitGroup", measure.group)
            units = group("quantitativeReference", unit_group)
            information = identified(measure.id, words("common:name", self._short(measure.name)))
            self._add("FlowProperty", measure.id, group("flowPropertiesInformation", information, units))
        return _reference(tag, "FlowProperty", measure.id, measure.name)

    def _unit_group(self, tag: str, units: UnitGroup) -> Element | None:
        first = group("quantitativeReference", value("referenceToReferenceUnit", "0"))
        members = (
            group(
                "unit",
                value("name", self._short(unit.name)),
                value("meanValue", unit.factor),
                dataSetInternalID=str(index),
                **openlca_attributes(unitId=unit.id if unit.id in reference_units() else None),
            )
            for index, unit in enumerate(units.units)
        )
        information = identified(units.id, words("common:name", self._short(units.name)))
        head = group("unitGroupInformation", information, first)
        self._add("UnitGroup", units.id, head, tail=group("units", *members))
        return _reference(tag, "UnitGroup", units.id, units.name)

    def source(self, tag: str, key: str, source: Source) -> Element | None:
        uuid = source_id(key, source)
        information = identified(
            uuid,
            words("common:shortName", self._short(key)),
            value("sourceCitation", clipped(source.citation(), LONG, self.notes)),
            words("sourceDescriptionOrComment", source.account()),
        )
        fit_texts(self._add("Source", uuid, group("sourceInformation", information)), self.notes)
        return _reference(tag, "Source", uuid, key)

    def actor(self, tag: str, actor: Actor | None) -> Element | None:
        if actor is None:
            return None
        uuid, name = actor_id(actor), self._short(actor.name)
        details = [words("common:shortName", name), words("common:name", name)]
        for ours, theirs in vocabulary.ACTOR_FIELDS.items():
            most = LONG if ours == "description" else OPENLCA_LINE
            text = clipped(getattr(actor, ours) or "", most, self.notes)
            details.append(words(theirs, text) if ours in ("address", "description") else value(theirs, text))
        self._add("Contact", uuid, group("contactInformation", identified(uuid, *details)))
        return _reference(tag, "Contact", uuid, name)


def identified(uuid: str, *details: Element | None) -> Element | None:
    return group("dataSetInformation", value("common:UUID", uuid), *details)


def _file(kind: str, uuid: str) -> str:
    return f"{_KINDS[kind][0]}/{uuid}.xml"


def _reference(tag: str, kind: str, uuid: str, name: str) -> Element | None:
    attributes = {
        "type": f"{_KINDS[kind][1]} data set",
        "refObjectId": uuid,
        "uri": f"../{_file(kind, uuid)}",
    }
    return group(tag, words("common:shortDescription", name[:SHORT]), **attributes)
