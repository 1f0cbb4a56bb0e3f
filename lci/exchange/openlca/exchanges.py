"""A JSON-LD exchange as a flow of a process file."""

from __future__ import annotations

from dataclasses import replace

from lci.drafts.draft import DraftFlow, as_scores
from lci.exchange.incoming.measures import (
    UNKNOWN_UNIT,
    KnownFlow,
    Measure,
    lacks_name,
    lacks_unit,
    likely_kind,
    measure_of,
)
from lci.exchange.openlca.entities import Database, Entity
from lci.exchange.openlca.vocabulary import DISTRIBUTIONS, KINDS
from lci.exchange.unit_groups import (
    FlowProperty,
    GroupUnit,
    UnitGroup,
    default_properties,
    origin_properties,
    property_in,
    reference_groups,
    reference_units,
    true_scale,
)
from lci.model import derived_id
from lci.notices import Notes
from lci.phrases import quoted
from lci.plain_data import Data, filled

_KINDS = {theirs: ours for ours, theirs in KINDS.items()}
_DISTRIBUTIONS = {theirs: (ours, keys) for ours, (theirs, keys) in DISTRIBUTIONS.items()}
_NOT_KEPT = {"costValue": "costs", "costFormula": "costs", "location": "locations of exchanges"}


def uncertainty(entity: Entity, notes: Notes) -> Data:
    spread = entity["uncertainty"]
    if not spread:
        return {}
    written = spread.raw("distributionType")
    if written in ("", "NONE"):
        return {}
    if any(key.endswith("Formula") and text for key, text in spread.fields.items()):
        notes.loss(
            "Formulas within distributions were replaced by their stored numbers. If you change a "
            "parameter, update the distributions by hand."
        )
    name, keys = _DISTRIBUTIONS.get(written, (written, {}))
    return {"distribution": name} | {ours: spread.number(theirs) for ours, theirs in keys.items()}


class FlowReader:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._flows: dict[str, KnownFlow] = {}
        self._properties: dict[str, FlowProperty | None] = {}
        self._measures: dict[tuple[str, str, str, str], tuple[Measure, Notes]] = {}

    def read(
        self, exchange: Entity, number: int, groups: dict[str, UnitGroup], notes: Notes
    ) -> DraftFlow | None:
        """None if the exchange names no flow. Adds any unusual unit group to `groups`."""
        flow = self.flow(exchange["flow"])
        formula = exchange.raw("amountFormula").strip()
        amount = exchange.number("amount", None if formula else 0.0)
        is_input = exchange.flag("isInput", "input")
        is_reference = exchange.flag("isQuantitativeReference", "quantitativeReference")
        if not flow.name:
            notes.open_point(lacks_name(exchange["flow"].id, amount, is_input=is_input))
            return None
        measure = self._remembered_measure(exchange, flow, notes)
        if measure.unit == UNKNOWN_UNIT:
            notes.open_point(lacks_unit(flow.name, amount, is_input=is_input))
        elif not flow.is_in_package:
            flow = _without_data_set(flow, measure, notes)
        _note_losses(exchange, flow, notes)
        fields = dict(flow.fields)
        fields.setdefault("kind", likely_kind(is_input=is_input, is_reference=is_reference))
        is_avoided = exchange.flag("isAvoidedProduct", "avoidedProduct")
        if is_avoided and fields["kind"] != "elementary" and not is_reference:
            if is_input == (fields["kind"] == "product"):
                is_input, fields["avoided"] = not is_input, True
            else:
                notes.amount(
                    "The package marks {} as avoided on the side where openLCA gives no credit, so lci "
                    "gives none either. Check whether a credit was meant.",
                    quoted(flow.name),
                )
        origin = {
            "exchange": number if exchange.number("internalId") == number else None,
            "properties": origin_properties(flow.properties, groups),
            "base_uncertainty": exchange.number("baseUncertainty") or None,
        }
        description = exchange.text("description") or exchange.text("comment")
        fields |= filled(
            {
                "unit": measure.unit,
                "provider": exchange["defaultProvider"].id,
                "uncertainty": uncertainty(exchange, notes),
                "dqi": as_scores(exchange.raw("dqEntry") or exchange.raw("pedigreeUncertainty"), notes),
                "description": f"{description}\n{measure.remark(amount)}".strip(),
                "origin": filled(origin),
            }
        )
        return DraftFlow(
            flow.name,
            amount,
            formula,
            fields,
            number=number,
            direction="input" if is_input else "output",
            is_reference=is_reference,
            scale=measure.scale,
        )

    def flow(self, reference: Entity) -> KnownFlow:
        key = reference.raw("@id")
        if key in self._flows:
            return self._flows[key]
        data_set = self.database.get("flows", reference)
        entity = data_set or reference
        name = entity.name or reference.name
        fields = {
            "category": self.database.category(entity),
            "id": reference.id or derived_id("flow", name, ""),
            "kind": _KINDS.get(entity.raw("flowType")),
            "cas": entity.line("cas"),
        }
        properties: dict[FlowProperty, float] = {}
        factors = entity.each("flowProperties")
        for factor in sorted(factors, key=lambda f: not f.flag("isRefFlowProperty", "referenceFlowProperty")):
            size = factor.number("conversionFactor", 1.0)
            if (known := self._property(factor["flowProperty"])) and size and size > 0:
                properties.setdefault(known, size)
        if not data_set and (usual := property_in(reference.line("refUnit"))):
            properties = {usual: 1.0}
        flow = KnownFlow(name, filled(fields), properties, is_in_package=bool(data_set))
        if data_set:
            self._flows[key] = flow
        return flow

    def _property(self, reference: Entity) -> FlowProperty | None:
        if (key := reference.raw("@id")) not in self._properties:
            entity = self.database.get("flow_properties", reference)
            group = self._group(entity["unitGroup"])
            usual = (known for known in default_properties().values() if known.id == reference.id)
            self._properties[key] = (
                FlowProperty(reference.id, entity.name or group.name, group) if group else next(usual, None)
            )
        return self._properties[key]

    def _group(self, reference: Entity) -> UnitGroup | None:
        entity = self.database.get("unit_groups", reference)
        units = [
            GroupUnit(unit.id or derived_id("unit", entity.id, unit.name), unit.name, factor)
            for unit in sorted(entity.each("units"), key=lambda u: not u.flag("isRefUnit", "referenceUnit"))
            if unit.name and (factor := unit.number("conversionFactor", 1.0)) and factor > 0
        ]
        if not units:
            return reference_groups().get(reference.id)
        return UnitGroup(reference.id, entity.name or units[0].name, tuple(units))

    def _remembered_measure(self, exchange: Entity, flow: KnownFlow, notes: Notes) -> Measure:
        """A database has the same flow in the same unit over and over."""
        unit = exchange["unit"]
        key = (flow.fields["id"], exchange["flowProperty"].raw("@id"), unit.raw("@id"), unit.raw("name"))
        if not flow.is_in_package or key not in self._measures:
            first_notes = Notes()
            self._measures[key] = (self._measure(exchange, flow, first_notes), first_notes)
        measure, first_notes = self._measures[key]
        notes.include(first_notes)
        return measure

    def _measure(self, exchange: Entity, flow: KnownFlow, notes: Notes) -> Measure:
        written = exchange["unit"]
        quantity = self._property(exchange["flowProperty"]) or next(iter(flow.properties), None)
        if quantity and (unit := _member(quantity.group, written)):
            return measure_of(
                flow if flow.is_in_package else replace(flow, properties={}), quantity, unit, notes
            )
        is_standard = written.id in reference_units()
        name = reference_units()[written.id][1].name if is_standard else written.name
        name = name or exchange["flow"].line("refUnit")
        if name and (not is_standard or (quantity and flow.is_in_package)):
            notes.amount(
                "The package does not define the unit {}, so lci went by its name. Check that it means "
                "the same unit.",
                f"{name} of {quoted(flow.name)}",
            )
        return Measure(name or UNKNOWN_UNIT)


def _without_data_set(flow: KnownFlow, measure: Measure, notes: Notes) -> KnownFlow:
    """A flow that the package lacks, as a library's are. Its id goes with the `refUnit` that it states."""
    label = quoted(flow.name)
    if "kind" in flow.fields:
        notes.advice(
            "The package lacks the data set of {}, so lci took the name, kind and unit from the "
            "exchange. Check them, or import a package that includes the flows.",
            label,
        )
    else:
        notes.open_point(
            f"{label} is among the flows that the package lacks, so its kind is a guess. Check it."
        )
    own = next((quantity.group.units[0].name for quantity in flow.properties), measure.unit)
    if own == measure.unit or true_scale(measure.unit, own):
        return flow
    notes.open_point(
        f"{label} is given in {measure.unit}, but measured in {own}, and the package lacks the flow with the "
        f"factor between them. It stands as a flow of its own. Convert it to {own}, and give it the id "
        f"{flow.fields['id']}."
    )
    fields = flow.fields | {"id": derived_id("variant", flow.fields["id"], measure.unit)}
    return replace(flow, fields=fields, properties={})


def _note_losses(exchange: Entity, flow: KnownFlow, notes: Notes) -> None:
    for what in sorted(
        {_NOT_KEPT[key] for key in _NOT_KEPT.keys() & exchange.fields if exchange.fields[key]}
    ):
        notes.loss(
            f"A process file cannot hold {what}, so those of {{}} were left out. Keep the package if you "
            "need them.",
            quoted(flow.name),
        )


def _member(group: UnitGroup, written: Entity) -> GroupUnit | None:
    if not written:
        return group.units[0]
    wanted = written.id
    if match := next((unit for unit in group.units if unit.id == wanted), None):
        return match
    return next((unit for unit in group.units if unit.name == written.name), None)
