"""The data sets of a JSON-LD package that processes refer to.

None has a version or a date, so that openLCA never takes one for newer than what a database has.
"""

from __future__ import annotations

from dataclasses import dataclass

from lci.exchange.openlca import vocabulary
from lci.exchange.outgoing.identities import Identity
from lci.exchange.outgoing.narrative import actor_id, clipped, source_id
from lci.exchange.unit_groups import FlowProperty, UnitGroup, default_properties
from lci.model import Actor, Source
from lci.notices import Notes
from lci.plain_data import Data, filled

# Longer text aborts openLCA's import.
_TEXT_CHARACTERS = 64_000
_SHORTER = dict.fromkeys(("address", "email", "telephone", "website", "url", "cas", "code"), 255) | {
    "name": 2048
}


def reference(kind: str, uuid: str, name: str) -> Data:
    return {"@type": kind, "@id": uuid, "name": name}


@dataclass(frozen=True)
class DataSets:
    """Each method adds a data set, with all that it needs, and returns the reference to it."""

    documents: dict[str, Data]  # of the whole package, by their files
    notes: Notes  # on the process that needs them

    def add(self, kind: str, fields: Data) -> Data:
        file = f"{vocabulary.FOLDERS[kind][0]}/{fields['@id']}.json"
        if file not in self.documents:
            self.documents[file] = _within_limits({"@type": kind, **fields}, self.notes)
        return reference(kind, fields["@id"], self.documents[file]["name"])

    def flow(self, identity: Identity) -> Data:
        fields = {
            "@id": identity.id,
            "name": identity.name,
            "category": identity.category,
            "flowType": vocabulary.KINDS[identity.kind],
            "cas": identity.cas,
            "flowProperties": [
                {
                    "flowProperty": self.flow_property(measure),
                    "conversionFactor": factor,
                    "isRefFlowProperty": index == 0,
                }
                for index, (measure, factor) in enumerate(identity.properties)
            ],
        }
        return self.add("Flow", filled(fields)) | {"flowType": fields["flowType"]}

    def flow_property(self, measure: FlowProperty) -> Data:
        if f"flow_properties/{measure.id}.json" in self.documents:
            return reference("FlowProperty", measure.id, measure.name)
        is_money = any(unit.name == "USD" for unit in measure.group.units)
        fields = {
            "@id": measure.id,
            "name": measure.name,
            "category": "Economic flow properties" if is_money else "Technical flow properties",
            "flowPropertyType": "ECONOMIC_QUANTITY" if is_money else "PHYSICAL_QUANTITY",
            "unitGroup": reference("UnitGroup", measure.group.id, measure.group.name),
        }
        entry = self.add("FlowProperty", fields)
        self._unit_group(measure.group, default_properties().get(measure.group.id, measure))
        return entry

    def _unit_group(self, group: UnitGroup, default: FlowProperty) -> None:
        """Always whole: a part of a group would delete the other units, or block them later."""
        units = [
            {"@type": "Unit", "@id": unit.id, "name": unit.name, "conversionFactor": unit.factor}
            | {"isRefUnit": index == 0}
            | filled({"synonyms": list(unit.synonyms)})
            for index, unit in enumerate(group.units)
        ]
        fields = {"@id": group.id, "name": group.name, "category": "Technical unit groups", "units": units}
        self.add("UnitGroup", fields | {"defaultFlowProperty": self.flow_property(default)})

    def source(self, key: str, source: Source) -> Data:
        year = source.year or ""
        fields = {
            "@id": source_id(key, source),
            "name": key,
            "textReference": source.citation(),
            "year": int(year) if year.isdecimal() and len(year) == 4 else None,
            "url": source.url,
            "description": source.account(),
        }
        return self.add("Source", filled(fields))

    def actor(self, actor: Actor | None) -> Data:
        if actor is None:
            return {}
        fields = {key: getattr(actor, key) for key in vocabulary.ACTOR_FIELDS}
        return self.add("Actor", filled({"@id": actor_id(actor), "name": actor.name, **fields}))

    def location(self, code: str, uuid: str | None) -> Data:
        return self.add("Location", {"@id": uuid or vocabulary.location_id(code), "name": code, "code": code})


def _within_limits(fields: Data, notes: Notes) -> Data:
    def limited(key: str, value: object) -> object:
        if isinstance(value, str):
            return clipped(value, _SHORTER.get(key, _TEXT_CHARACTERS), notes)
        if isinstance(value, list):
            return [limited(key, item) for item in value]
        return _within_limits(value, notes) if isinstance(value, dict) else value

    return {key: limited(key, value) for key, value in fields.items()}
