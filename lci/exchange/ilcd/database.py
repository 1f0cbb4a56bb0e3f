"""The data sets that an ILCD package's processes refer to, read without trusting their shape."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lci.drafts.draft import as_id
from lci.errors import DataError
from lci.exchange.ilcd import vocabulary
from lci.exchange.ilcd.data_sets import gabi_property, ilcd_property
from lci.exchange.ilcd.elements import Node
from lci.exchange.incoming.measures import KnownFlow
from lci.exchange.incoming.package import Package, stem
from lci.exchange.unit_groups import FlowProperty, GroupUnit, UnitGroup, default_properties
from lci.model import derived_id
from lci.phrases import one_line
from lci.plain_data import filled

_KINDS = {theirs: ours for ours, theirs in vocabulary.KINDS.items()}
_NAME_PARTS = ("baseName", "treatmentStandardsRoutes", "mixAndLocationTypes", "functionalUnitFlowProperties")


def name_of(information: Node) -> str:
    return "; ".join(filter(None, map(information["name"].line, _NAME_PARTS)))


def category_of(information: Node) -> str:
    levels = information["elementaryFlowCategorization"].each("category")
    levels = levels or information["classification"].each("class")
    return "/".join(one_line(level.content) for level in levels if level.content)


class Database:
    def __init__(self, package: Package) -> None:
        self.package = package
        self._files: dict[str, dict[str, str]] = {}
        self._flows: dict[str, KnownFlow] = {}
        self._properties: dict[str, FlowProperty] = {
            quantity.id: quantity
            for usual in default_properties().values()
            for quantity in (usual, ilcd_property(usual), gabi_property(usual))
        }
        self._properties_read: set[str] = set()

    def get(self, folder: str, reference: Node) -> Node:
        """The data set that a reference points at; empty if the package lacks it, or it is damaged."""
        if folder not in self._files:
            self._files[folder] = {self._id_of(file): file for file in self.package.files(folder, ".xml")}
        file = self._files[folder].get(reference.target or as_id(stem(reference.attribute("uri"))[:36]))
        return self._read(file) if file else Node()

    def _id_of(self, file: str) -> str:
        match = re.match(r"[0-9a-fA-F-]{36}", stem(file))
        return as_id(match[0] if match else self._read(file).line("UUID") or stem(file))

    def _read(self, file: str) -> Node:
        try:
            return Node.parse(self.package.read(file))
        except DataError:
            return Node()

    def all_flows(self) -> Iterator[KnownFlow]:
        return (self._flow(self._read(file), Node()) for file in self.package.files("flows", ".xml"))

    def flow(self, reference: Node) -> KnownFlow:
        """If the package lacks the flow, what the reference says of it."""
        key = reference.target or reference.attribute("uri")
        if key in self._flows:
            return self._flows[key]
        root = self.get("flows", reference)
        flow = self._flow(root, reference)
        if root:
            self._flows[key] = flow
        return flow

    def _flow(self, root: Node, reference: Node) -> KnownFlow:
        information = root["flowInformation"]
        first = information.line("referenceToReferenceFlowProperty")
        properties: dict[FlowProperty, float] = {}
        for node in sorted(
            root.each("flowProperty"), key=lambda n: n.attribute("dataSetInternalID") != first
        ):
            quantity, factor = (
                self._property(node["referenceToFlowPropertyDataSet"]),
                node.number("meanValue"),
            )
            if quantity and factor and factor > 0:
                properties.setdefault(quantity, factor)
            elif not properties:
                break  # amounts are in the reference property, and no other may stand in for it
        name = name_of(information) or reference.line("shortDescription") or information.line("UUID")
        fields = {
            "category": category_of(information),
            "id": as_id(information.line("UUID")) or reference.target or derived_id("flow", name, ""),
            "kind": _KINDS.get(root.line("typeOfDataSet"), "product" if root else None),
            "cas": information.line("CASNumber").lstrip("0"),
        }
        return KnownFlow(name, filled(fields), properties, is_in_package=bool(root))

    def _property(self, reference: Node) -> FlowProperty | None:
        """As the package defines it or, failing that, as ILCD's reference data do."""
        if (uuid := reference.target) not in self._properties_read:
            self._properties_read.add(uuid)
            root = self.get("flowproperties", reference)
            if uuid and (group := self._group(root["referenceToReferenceUnitGroup"])):
                self._properties[uuid] = FlowProperty(uuid, root.line("name") or group.name, group)
        return self._properties.get(uuid)

    def _group(self, reference: Node) -> UnitGroup | None:
        root = self.get("unitgroups", reference)
        first = root.line("referenceToReferenceUnit")
        units = []
        for node in sorted(root.each("unit"), key=lambda n: n.attribute("dataSetInternalID") != first):
            name, factor = node.line("name"), node.number("meanValue")
            if name and factor and factor > 0:
                uuid = as_id(node.attribute("unitId")) or derived_id(
                    "unit", reference.target, name.encode().hex()
                )
                units.append(GroupUnit(uuid, name, factor))
        if not units or not reference.target:
            return None
        return UnitGroup(
            reference.target, root["dataSetInformation"].line("name") or units[0].name, tuple(units)
        )
