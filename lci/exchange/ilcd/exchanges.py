"""An ILCD process's exchanges as flows of a process file."""

from __future__ import annotations

import re
from typing import NamedTuple

from lci.drafts.draft import DraftFlow, as_id, as_number, as_scores
from lci.drafts.scaling import tidy_number
from lci.errors import DataError
from lci.exchange.ilcd import vocabulary
from lci.exchange.ilcd.database import Database
from lci.exchange.ilcd.elements import Node
from lci.exchange.ilcd.spread import read_spread
from lci.exchange.ilcd.vocabulary import Author
from lci.exchange.incoming.measures import (
    UNKNOWN_UNIT,
    KnownFlow,
    Measure,
    lacks_name,
    lacks_unit,
    likely_kind,
    measure_of,
)
from lci.exchange.unit_groups import UnitGroup, origin_properties, reference_units
from lci.model import Kind
from lci.notices import Notes
from lci.numerals import exact
from lci.phrases import quoted
from lci.plain_data import filled

_TRACKED: dict[str, Kind] = {"valuable": "product", "waste": "waste"}


class Exchange(NamedTuple):
    node: Node
    flow: DraftFlow


class _Quantity(NamedTuple):
    amount: float | None
    formula: str
    measure: Measure


class ExchangeReader:
    """Reads the exchanges of one process. `groups` gathers their unusual unit groups."""

    def __init__(self, database: Database, root: Node, author: Author, notes: Notes) -> None:
        self.database = database
        self.root = root
        self.author = author
        self.notes = notes
        self.groups: dict[str, UnitGroup] = {}
        information = root["processInformation"]
        self.variables = {node.attribute("name"): node for node in information.each("variableParameter")}
        self.references = {node.content for node in information.each("referenceToReferenceFlow")}

    def read(self) -> list[Exchange]:
        exchanges = []
        taken: set[str] = set()
        for position, node in enumerate(self.root["exchanges"].each("exchange"), 1):
            written = node.attribute("dataSetInternalID")
            number = (
                int(written) if re.fullmatch("[0-9]{1,10}", written) and written not in taken else -position
            )
            taken.add(written)
            if flow := self._flow(node, number, is_reference=written in self.references):
                exchanges.append(Exchange(node, flow))
            elif written in self.references:
                raise DataError("its reference exchange names no flow.")
        return exchanges

    def _flow(self, node: Node, number: int, *, is_reference: bool) -> DraftFlow | None:
        flow, notes = self.database.flow(node["referenceToFlowDataSet"]), self.notes
        label, direction = quoted(flow.name), node["exchangeDirection"].content.lower()
        if node["functionType"]:
            notes.loss(
                "The package marks {} as a reminder, which is no part of the inventory, so lci left it "
                "out. Add the flow if it should count.",
                label,
            )
            return None
        amount, formula, measure = self._as_in_openlca(node, flow) or self._quantity(node, flow)
        is_input = direction == "input"
        if not flow.name:
            notes.open_point(lacks_name(node["referenceToFlowDataSet"].target, amount, is_input=is_input))
            return None
        if not direction:
            notes.open_point(f"{label} is among the exchanges without a direction, and is read as an output.")
        if measure.unit == UNKNOWN_UNIT:
            notes.open_point(lacks_unit(flow.name, amount, is_input=is_input))
        if node["location"].content:
            notes.loss(
                "A process file cannot hold the location of {}, so it was left out. Keep the package if "
                "you need it.",
                label,
            )
        fields = flow.fields | {"kind": self._kind(node, flow, is_input=is_input, is_reference=is_reference)}
        if node.attribute("avoidedProduct") == "true":  # openLCA's extension
            is_input, fields["avoided"] = fields["kind"] == "waste", True
        origin = {
            "properties": origin_properties(flow.properties, self.groups),
            "base_uncertainty": as_number(node.attribute("baseUncertainty") or None) or None,
        }
        fields |= filled(
            {
                "unit": measure.unit,
                "provider": as_id(node.attribute("defaultProvider")),
                "uncertainty": read_spread(node, amount, "Amount", self.author),
                "dqi": as_scores(node.attribute("pedigreeUncertainty"), notes),
                "description": f"{node.text('generalComment')}\n{measure.remark(amount)}".strip(),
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

    def _kind(self, node: Node, flow: KnownFlow, *, is_input: bool, is_reference: bool) -> Kind:
        """GaBi's mark on the exchange goes before the flow's own type."""
        mark, stated = node["GaBi"].attribute("IOType"), flow.fields.get("kind")
        if mark == vocabulary.MARKS["elementary"] and not is_reference:
            if stated not in (None, "elementary"):
                self.notes.loss(
                    "GaBi does not track {}, so lci reads it as elementary. If a process should supply "
                    "or treat it, change its kind: to product or waste.",
                    quoted(flow.name),
                )
            return "elementary"
        return _TRACKED.get(mark) or stated or likely_kind(is_input=is_input, is_reference=is_reference)

    def _as_in_openlca(self, node: Node, flow: KnownFlow) -> _Quantity | None:
        """The amount, formula and unit in openLCA's extension, which its distributions go with."""
        amount = as_number(node.attribute("amount") or None)
        if self.author is not Author.OPENLCA or amount is None:
            return None
        wanted = (as_id(node.attribute("propertyId")), as_id(node.attribute("unitId")))
        for quantity in flow.properties:
            for unit in quantity.group.units:
                if (quantity.id, unit.id) == wanted:
                    measure = measure_of(flow, quantity, unit, self.notes)
                    return _Quantity(amount, node.attribute("formula"), measure)
        if not flow.properties and wanted[1] in reference_units():
            return _Quantity(amount, node.attribute("formula"), Measure(reference_units()[wanted[1]][1].name))
        return None

    def _quantity(self, node: Node, flow: KnownFlow) -> _Quantity:
        """An amount counts the flow's declared unit, which may be 1000 kg of its reference property."""
        amount, formula = self._amount(node, flow)
        if not flow.properties:
            return _Quantity(amount, formula, Measure(UNKNOWN_UNIT))
        quantity, declared = next(iter(flow.properties.items()))
        measure = measure_of(flow, quantity, quantity.group.units[0], self.notes)
        return _Quantity(amount, formula, Measure(measure.unit, measure.scale * declared))

    def _amount(self, node: Node, flow: KnownFlow) -> tuple[float | None, str]:
        """The stored amount and the formula, which is the variable times `meanAmount`."""
        factor, amount = node.number("meanAmount"), node.number("resultingAmount")
        formula = node["referenceToVariable"].content
        if not formula:
            if amount is not None and factor is not None and amount != factor:
                self.notes.amount(
                    "The package gives two different amounts for {}. lci took resultingAmount and not "
                    "meanAmount. Check that this is the right one.",
                    quoted(flow.name),
                )
            return factor if amount is None else amount, ""
        if amount is None and formula.lower() not in map(str.lower, self.variables):
            amount = factor  # which stands, with an open point, as the formula fails
        if formula.startswith(vocabulary.OPENLCA_VARIABLE) and formula in self.variables:
            # openLCA leaves such a variable in the exchange's own unit; only the result is converted.
            variable = self.variables[formula]
            if amount and (stored := variable.number("meanValue")):
                factor = tidy_number(amount / stored)
            formula = f"({variable['formula'].content or variable['meanValue'].content})"
        return amount, formula if factor in (1, None) else f"{formula} * {exact(factor or 0)}"
