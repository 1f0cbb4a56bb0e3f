"""The data sets of an ILCD package that processes refer to."""

from __future__ import annotations

import re
from dataclasses import replace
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
_TYPES = {
    "processes": "process",
    "flows": "flow",
    "flowproperties": "flow property",
    "unitgroups": "unit group",
    "sources": "source",
    "contacts": "contact",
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


def _administration() -> Element | None:
    version = value("common:dataSetVersion", _UNVERSIONED)
    return group("administrativeInformation", group("publicationAndOwnership", version))


class DataSets:
    """Each method adds a data set, with all that it needs, and returns a reference named `tag`."""

    def __init__(self) -> None:
        self.documents: dict[str, Element] = {}

    def add(self, folder: str, uuid: str, root: Element) -> None:
        self.documents.setdefault(f"ILCD/{folder}/{uuid}.xml", root)

    def _lacks(self, folder: str, uuid: str) -> bool:
        return f"ILCD/{folder}/{uuid}.xml" not in self.documents

    @staticmethod
    def reference(tag: str, folder: str, uuid: str, name: str) -> Element | None:
        attributes = {
            "type": f"{_TYPES[folder]} data set",
            "refObjectId": uuid,
            "uri": f"../{folder}/{uuid}.xml",
        }
        return group(tag, words("common:shortDescription", name[:SHORT]), **attributes)

    def flow(self, tag: str, identity: Identity, notes: Notes) -> Element | None:
        if self._lacks("flows", identity.id):
            self.add("flows", identity.id, self._flow(identity, notes))
        return self.reference(tag, "flows", identity.id, identity.name)

    def _flow(self, identity: Identity, notes: Notes) -> Element:
        cas = identity.cas.zfill(11) if re.fullmatch(r"[0-9]{2,6}-[0-9]{2}-[0-9]", identity.cas) else None
        if identity.cas and not cas:
            notes.loss(
                "ILCD does not accept {} as a CAS number, so it was left out. Write a number such as "
                "124-38-9.",
                identity.cas,
            )
        information = group(
            "dataSetInformation",
            value("common:UUID", identity.id),
            group("name", words("baseName", clipped(identity.name, SHORT, notes))),
            classification(identity.category, is_elementary=identity.kind == "elementary"),
            value("CASNumber", cas),
        )
        properties = (
            group(
                "flowProperty",
                self._flow_property("referenceToFlowPropertyDataSet", measure, notes),
                value("meanValue", factor * identity.declared),
                dataSetInternalID=str(index),
            )
            for index, (measure, factor) in enumerate(identity.properties)
        )
        first = group("quantitativeReference", value("referenceToReferenceFlowProperty", "0"))
        kind = group("LCIMethod", value("typeOfDataSet", vocabulary.KINDS[identity.kind]))
        return data_set(
            "flowDataSet",
            "Flow",
            group("flowInformation", information, first),
            group("modellingAndValidation", kind),
            _administration(),
            group("flowProperties", *properties),
        )

    def _flow_property(self, tag: str, measure: FlowProperty, notes: Notes) -> Element | None:
        if self._lacks("flowproperties", measure.id):
            units = self._unit_group("referenceToReferenceUnitGroup", measure.group, notes)
            information = group(
                "flowPropertiesInformation",
                _named(measure.id, measure.name, notes),
                group("quantitativeReference", units),
            )
            root = data_set("flowPropertyDataSet", "FlowProperty", information, _administration())
            self.add("flowproperties", measure.id, root)
        return self.reference(tag, "flowproperties", measure.id, measure.name)

    def _unit_group(self, tag: str, units: UnitGroup, notes: Notes) -> Element | None:
        first = group("quantitativeReference", value("referenceToReferenceUnit", "0"))
        members = (
            group(
                "unit",
                value("name", clipped(unit.name, SHORT, notes)),
                value("meanValue", unit.factor),
                dataSetInternalID=str(index),
                **openlca_attributes(unitId=unit.id if unit.id in reference_units() else None),
            )
            for index, unit in enumerate(units.units)
        )
        information = group("unitGroupInformation", _named(units.id, units.name, notes), first)
        root = data_set(
            "unitGroupDataSet", "UnitGroup", information, _administration(), group("units", *members)
        )
        self.add("unitgroups", units.id, root)
        return self.reference(tag, "unitgroups", units.id, units.name)

    def source(self, tag: str, key: str, source: Source, notes: Notes) -> Element | None:
        uuid = source_id(key, source)
        information = group(
            "dataSetInformation",
            value("common:UUID", uuid),
            words("common:shortName", clipped(key, SHORT, notes)),
            value("sourceCitation", clipped(source.citation(), LONG, notes)),
            words("sourceDescriptionOrComment", source.description),
        )
        root = data_set("sourceDataSet", "Source", group("sourceInformation", information), _administration())
        fit_texts(root, notes)
        self.add("sources", uuid, root)
        return self.reference(tag, "sources", uuid, key)

    def actor(self, tag: str, actor: Actor | None, notes: Notes) -> Element | None:
        if actor is None:
            return None
        uuid, name = actor_id(actor), clipped(actor.name, SHORT, notes)
        details = (
            _contact_detail(ours, theirs, text, notes)
            for ours, theirs in vocabulary.ACTOR_FIELDS.items()
            if (text := getattr(actor, ours))
        )
        names = (words("common:shortName", name), words("common:name", name))
        information = group("dataSetInformation", value("common:UUID", uuid), *names, *details)
        root = data_set(
            "contactDataSet", "Contact", group("contactInformation", information), _administration()
        )
        self.add("contacts", uuid, root)
        return self.reference(tag, "contacts", uuid, name)


def _contact_detail(key: str, tag: str, text: str, notes: Notes) -> Element | None:
    text = clipped(text, LONG if key == "description" else OPENLCA_LINE, notes)
    return words(tag, text) if key in ("address", "description") else value(tag, text)


def _named(uuid: str, name: str, notes: Notes) -> Element | None:
    return group(
        "dataSetInformation", value("common:UUID", uuid), words("common:name", clipped(name, SHORT, notes))
    )
