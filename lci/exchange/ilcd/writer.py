"""Processes as ILCD 1.1."""

from __future__ import annotations

import datetime
import re
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement

from lci.drafts.names import FULL_NAME, legal_name
from lci.drafts.scaling import scaled
from lci.exchange.ilcd import vocabulary
from lci.exchange.ilcd.data_sets import (
    OPENLCA_LINE,
    SHORT,
    DataSets,
    classification,
    fit_texts,
    gabi_property,
    identified,
    ilcd_property,
)
from lci.exchange.ilcd.elements import data_set, group, openlca_attributes, serialized, value, words
from lci.exchange.ilcd.spread import percentage, spread_elements
from lci.exchange.outgoing import narrative
from lci.exchange.outgoing.flat import FlatExchange, FlatParameter, FlatProcess
from lci.exchange.outgoing.formulas import PARAMETER_CHARACTERS, for_openlca
from lci.exchange.outgoing.identities import Conventions
from lci.exchange.outgoing.writer import Contents, Writer
from lci.exchange.unit_groups import reference_groups
from lci.formula import ILCD, Name, Node, evaluate, to_text
from lci.model.pedigree import scores_text
from lci.numerals import exact
from lci.phrases import fold, quoted
from lci.plain_data import Data

_NAME_LENGTH = 15  # the longest that GaBi has been seen to write
_HIGHEST_VERSION = (99, 99, 999)
_EXPONENT_FORM = re.compile(r"(?<![\w.])[0-9.]+E[-+][0-2][0-9](?![0-9])")


class IlcdWriter(Writer):
    name_length = _NAME_LENGTH
    shares_parameters = "never"
    conventions = Conventions(flow_list="ilcd", adapt=ilcd_property, names_units=False)
    for_gabi = False

    def __init__(self, contents: Contents) -> None:
        self._documents: dict[str, Element] = {}
        self._copies: dict[str, Element] = {}
        for uuid, flat in contents.processes.items():
            other = Element("common:other")
            self._copies[uuid] = SubElement(other, "copy", xmlns=vocabulary.STORED_COPY)
            writer = _ProcessWriter(flat, self._documents, self.for_gabi)
            self._documents[f"processes/{uuid}.xml"] = writer.root(other)

    def store(self, uuid: str, copy: str) -> None:
        self._copies[uuid].text = copy

    def files(self) -> dict[str, bytes]:
        return {f"ILCD/{file}": serialized(root) for file, root in sorted(self._documents.items())}


class GabiWriter(IlcdWriter):
    """Adds GaBi's marks for tracked and waste flows, and its quantity for freight."""

    conventions = Conventions(flow_list="ilcd", adapt=gabi_property, names_units=False)
    for_gabi = True


def _year(day: datetime.date | None) -> int | None:
    return day.year if day else None


class _ProcessWriter:
    def __init__(self, flat: FlatProcess, documents: dict[str, Element], for_gabi: bool) -> None:
        self.flat = flat
        self.process = flat.process
        self.sets = DataSets(documents, flat.notes)
        self.for_gabi = for_gabi
        self.notes = flat.notes
        self.sections = {  # those that fit their own fields
            key: text
            for key in vocabulary.SECTIONS
            if len(text := narrative.section(flat, key)) <= SHORT or key not in vocabulary.SHORT_SECTIONS
        }
        for number, exchange in enumerate(flat.exchanges, 1):
            exchange.number = number  # ILCD's have six digits at most, and nothing links to them
            if exchange.exchange.info.avoided:
                exchange.scale = -exchange.scale

    def root(self, stored_copy: Element) -> Element:
        self._add_shares()
        exchanges = group("exchanges", *map(self._exchange, self.flat.exchanges))
        root = data_set("Process", self._information(), self._modelling(), self._administration(), exchanges)
        fit_texts(root, self.notes)
        root.append(stored_copy)
        return root

    def _section(self, key: str) -> Element | None:
        return words(vocabulary.SECTIONS[key], self.sections.get(key))

    def _information(self) -> Element | None:
        process, metadata = self.process, self.flat.metadata
        year = metadata.year if re.fullmatch(r"[0-9]{4}", metadata.year or "") else None
        location = narrative.clipped(metadata.location or "", OPENLCA_LINE, self.notes)
        place = {"location": location} if location else {}
        return group(
            "processInformation",
            identified(
                process.uuid,
                group("name", words("baseName", narrative.clipped(process.name, SHORT, self.notes))),
                classification(process.category),
                words("common:generalComment", narrative.description(self.flat, self.sections)),
            ),
            group(
                "quantitativeReference",
                value("referenceToReferenceFlow", self.flat.reference.number),
                type="Reference flow(s)",
            ),
            group(
                "time",
                value("common:referenceYear", year or _year(metadata.valid_from)),
                value("common:dataSetValidUntil", _year(metadata.valid_until)),
                self._section("time"),
            ),
            group(
                "geography",
                group("locationOfOperationSupplyOrProduction", self._section("geography"), **place),
            ),
            group("technology", self._section("technology")),
            # Over a list that may grow: formulas that are too long add parameters.
            group("mathematicalRelations", *map(self._parameter, self.flat.parameters)),
        )

    def _modelling(self) -> Element | None:
        process, is_system = self.process, self.flat.is_system_process
        has_credit = any(flat.exchange.info.avoided for flat in self.flat.exchanges)
        sources = [self.sets.source("referenceToDataSource", *entry) for entry in process.sources.items()]
        reviews = (
            group(
                "review",
                words("common:reviewDetails", "\n".join(filter(None, [review.type, review.account()]))),
                self.sets.actor("common:referenceToNameOfReviewerAndInstitution", review.reviewer),
            )
            for review in process.control.reviews
        )
        return group(
            "modellingAndValidation",
            group(
                "LCIMethodAndAllocation",
                value("typeOfDataSet", "LCI result" if is_system else "Unit process, single operation"),
                self._section("inventory_method"),
                value("LCIMethodApproaches", vocabulary.METHODS.get(process.allocation.method or "")),
                value("LCIMethodApproaches", "Substitution - specific" if has_credit else None),
                words("deviationsFromLCIMethodApproaches", process.allocation.description),
                self._section("modeling_constants"),
            ),
            group(
                "dataSourcesTreatmentAndRepresentativeness",
                *map(self._section, ("completeness", "data_selection", "data_treatment")),
                *sources,
                *map(self._section, ("sampling", "data_collection", "use_advice")),
            ),
            group("validation", *reviews),
        )

    def _administration(self) -> Element | None:
        control = self.process.control
        actors = {
            role: self.sets.actor(tag, getattr(control, role)) for role, tag in vocabulary.ROLES.items()
        }
        publication = (
            self.sets.source("common:referenceToUnchangedRepublication", key, source)
            for key, source in self.process.sources.items()
            if fold(key) == fold(control.publication or "")
        )
        return group(
            "administrativeInformation",
            group(
                "common:commissionerAndGoal", self._section("project"), self._section("intended_application")
            ),
            group("dataGenerator", actors["generator"]),
            group(
                "dataEntryBy",
                value("common:timeStamp", narrative.time_stamp(control.created)),
                actors["documentor"],
            ),
            group(
                "publicationAndOwnership",
                value("common:dateOfLastRevision", narrative.time_stamp(control.updated)),
                value("common:dataSetVersion", narrative.version(self.process, _HIGHEST_VERSION, self.notes)),
                *publication,
                actors["owner"],
                value("common:copyright", str(control.copyright).lower()),
                self._section("restrictions"),
            ),
        )

    def _formula(self, tree: Node, label: str) -> str:
        """Numbers are written out, as no exponent has been seen in a formula of GaBi's."""
        tree = for_openlca(self.flat, tree, PARAMETER_CHARACTERS)
        text = to_text(tree, ILCD)
        written_out = _EXPONENT_FORM.sub(lambda match: f"{Decimal(match[0]):f}", text)
        if len(written_out) <= PARAMETER_CHARACTERS:
            text = written_out
        if self.for_gabi and re.search(r"[\^; ]|\w\(|(?<![\w.])[0-9.]+E", text):
            self.notes.amount(
                "The formula of {} uses more than + - * /, in a syntax that GaBi may not share. After "
                "importing, compare the amounts with 'lci calc'.",
                label,
            )
        return text

    def _parameter(self, parameter: FlatParameter) -> Element | None:
        label = parameter.full_name
        spread = spread_elements(parameter.uncertainty, parameter.value, "Value", label, self.notes)
        limits = [value("minimumValue", parameter.min), value("maximumValue", parameter.max)]
        if parameter.tree or "min" in parameter.uncertainty:
            limits = []
        full_name = FULL_NAME.format(label) if label != parameter.name else ""
        comment = " ".join(filter(None, [f"[{parameter.unit or '-'}]", full_name, parameter.description]))
        return group(
            "variableParameter",
            value("formula", self._formula(parameter.tree, label) if parameter.tree else None),
            value("meanValue", parameter.value),
            *limits,
            *spread,
            words("comment", narrative.clipped(comment, SHORT, self.notes)),
            name=parameter.name,
        )

    def _exchange(self, flat: FlatExchange) -> Element | None:
        flow, info = flat.exchange.flow, flat.exchange.info
        scale = flat.scale / flat.identity.declared
        label, amount, variable = quoted(flow.name), flat.value * scale + 0.0, flat.tree
        spread = scaled(flat.uncertainty, 1 / flat.identity.declared)
        if variable is not None and not isinstance(variable, Name):
            wanted = legal_name(flow.name)[:_NAME_LENGTH]
            variable = self.flat.add(wanted, variable, flow.unit, f"Amount of {flow.name}.")
        comment = [narrative.exchange_text(flat)]
        if info.avoided:
            comment.append("Avoided: the negative amount is a credit.")
        if provider := flat.provider.name if flat.provider else flow.provider:
            self.notes.loss(
                "ILCD holds the provider of {} only as a comment. After importing, link the processes "
                "yourself, in GaBi on a plan.",
                label,
            )
            comment.append(f"Provider: {provider}.")
        if flow.dqi:
            comment.append(f"Data quality: {scores_text(flow.dqi, ', ')}.")
        formula = f"{variable.name} * {exact(scale)}" if variable else None
        mark = Element("GaBi", xmlns=vocabulary.GABI, IOType=vocabulary.MARKS[info.kind])
        return group(
            "exchange",
            self.sets.flow("referenceToFlowDataSet", flat.identity),
            value("exchangeDirection", "Input" if flat.stands_as_input else "Output"),
            value("referenceToVariable", variable.name if variable else None),
            value("meanAmount", scale if variable else amount),  # with a variable, this is its factor
            value("resultingAmount", amount),
            *spread_elements(spread, amount, "Amount", label, self.notes),
            self._allocations(flat),
            words("generalComment", narrative.clipped(" ".join(filter(None, comment)), SHORT, self.notes)),
            group("common:other", mark if self.for_gabi else None),
            dataSetInternalID=str(flat.number),
            **openlca_attributes(mostLikelyValue=spread.get("mode"), **self._in_days(flat, formula, amount)),
        )

    def _in_days(self, flat: FlatExchange, formula: str | None, amount: float) -> Data:
        """For openLCA, names the unit of a duration, as its unit group of the same id counts in hours."""
        quantity = flat.identity.properties[0][0]
        theirs = reference_groups().get(quantity.group.id)
        if theirs is None or theirs.units[0].id == flat.unit.id:
            return {}
        self.notes.advice(
            "The amount of {} is in days, as ILCD has durations. openLCA reads such an amount correctly "
            "but drops its distribution, so use --to openlca there.",
            quoted(flat.identity.name),
        )
        return {"amount": amount, "formula": formula, "unitId": flat.unit.id, "propertyId": quantity.id}

    def _add_shares(self) -> None:
        """The percentages cannot follow the parameters, so the factors are given as parameters too."""
        allocation = self.process.allocation
        if self.flat.shares:
            self.notes.amount(
                "ILCD holds the allocation by {} as fixed, rounded percentages, which do not follow the "
                "parameters. To change a value that they depend on, change it in lci and export again.",
                allocation.method or "",
            )
        if (
            allocation.method in ("causal", "factors")
            and self.flat.by_flow(self.flat.shares) != self.flat.shares
        ):
            self.notes.amount(
                "A product is listed twice, and openLCA misreads its allocation factors in ILCD. For "
                "openLCA, use --to openlca."
            )
        for (product, flow), tree in self.flat.shares.items():
            if flow is None:
                name = self.flat.exchange(product).exchange.info.name
                self.flat.add(f"share_{name}", tree, None, f"Allocation factor of {name}.")
        used = [name for name, table in allocation if isinstance(table, dict) and table]
        if self.flat.compiled.shares.causal:
            used.append("causal")
        for name in used:
            if name != allocation.applied:
                self.notes.loss(narrative.UNUSED_ALLOCATION, name)

    def _allocations(self, flat: FlatExchange) -> Element | None:
        """Each product's share of an input or release. openLCA wants it on the product's own exchange."""
        key = flat.exchange.key
        if flat.exchange.is_product:
            rows = [row.exchange.key for row in self.flat.products if row.identity.id == flat.identity.id]
            whole = self.flat.by_flow(self.flat.shares).get((rows[0], None))
            shares = {key: whole} if whole else {}
        else:
            shares = {product: tree for (product, of), tree in self.flat.shares.items() if of in (None, key)}
        entries = (
            group(
                "allocation",
                internalReferenceToCoProduct=str(self.flat.exchange(product).number),
                allocatedFraction=percentage(100 * float(evaluate(tree, self.flat.values))) or "0",
            )
            for product, tree in shares.items()
        )
        return group("allocations", *entries)
