"""Processes as JSON-LD."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from lci.drafts.draft import as_id
from lci.drafts.names import FULL_NAME
from lci.drafts.repairs import LOGNORMAL
from lci.drafts.scaling import times
from lci.engine import System
from lci.exchange.openlca import quality, vocabulary
from lci.exchange.openlca.data_sets import DataSets, reference
from lci.exchange.openlca.product_systems import add_product_system
from lci.exchange.outgoing import narrative
from lci.exchange.outgoing.flat import FlatExchange, FlatParameter, FlatProcess, Shares
from lci.exchange.outgoing.formulas import EXCHANGE_CHARACTERS, PARAMETER_CHARACTERS, for_openlca
from lci.exchange.outgoing.writer import Contents, Writer
from lci.formula import OPENLCA, Node, evaluate, names, to_text
from lci.model import derived_id
from lci.model.pedigree import is_epa
from lci.phrases import fold, quoted
from lci.plain_data import Data, filled

_MOST_SCORES = 9  # as many as always fit the 50 characters of a dqEntry
_SLOTS = {"price": "economic", "economic": "economic", "causal": "causal"}  # all others are physical


class JsonLdWriter(Writer):
    shares_parameters = "marked"

    def __init__(self, contents: Contents) -> None:
        processes, subjects = contents.processes, contents.subjects
        self._documents: dict[str, Data] = {}
        for flat in processes.values():
            sets = DataSets(self._documents, flat.notes)
            sets.add("Process", _ProcessWriter(flat, sets).fields())
        for subject in subjects:
            if isinstance(subject, System) or subject.process.scenarios or len(subjects) == 1:
                add_product_system(subject, processes, self._documents)
        _note_unlinked(processes)

    def store(self, uuid: str, copy: str) -> None:
        self._documents[f"processes/{uuid}.json"]["otherProperties"] = {vocabulary.STORED_COPY: copy}

    def files(self) -> dict[str, bytes]:
        schema: dict[str, Data] = {"openlca.json": {"schemaVersion": 2}, "olca-schema.json": {"version": 2}}
        return {
            file: json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False).encode()
            for file, document in (*schema.items(), *sorted(self._documents.items()))
        }


def _note_unlinked(processes: Mapping[str, FlatProcess]) -> None:
    """openLCA meets a flow without a link from the process's own product, where lci cuts it off."""
    for flat in processes.values():
        made = {product.identity.id for product in flat.products}
        for exchange in flat.exchanges:
            if exchange.exchange.needs_provider and not exchange.provider and exchange.identity.id in made:
                flat.notes.amount(
                    "The process makes and takes {}. openLCA nets the two amounts, while lci cuts off "
                    "what is taken. To net them in lci too, give the flow provider: "
                    f"{flat.process.handle} and use --upstream.",
                    quoted(exchange.exchange.info.name),
                )


class _ProcessWriter:
    def __init__(self, flat: FlatProcess, sets: DataSets) -> None:
        self.flat = flat
        self.process = flat.process
        self.sets = sets
        self.notes = flat.notes

    def fields(self) -> Data:
        process, metadata, origin = self.process, self.flat.metadata, self.process.origin
        method = process.allocation.method
        own_system, own_width = self._system(metadata.dqi_system, len(metadata.dqi), of_flows=False)
        widest = max(len(flow.dqi) for _, _, flow in process.flows())
        flow_system, flow_width = self._system(metadata.flow_dqi_system, widest, of_flows=True)
        location = metadata.location and self.sets.location(
            metadata.location, origin.location if origin else None
        )
        fields = {
            "@id": process.uuid,
            "name": process.name,
            "category": process.category,
            "version": narrative.version(process, vocabulary.HIGHEST_VERSION, self.notes),
            "lastChange": narrative.time_stamp(process.control.updated),
            "description": narrative.description(self.flat, vocabulary.SECTIONS, holds_scenarios=True),
            "processType": "LCI_RESULT" if self.flat.is_system_process else "UNIT_PROCESS",
            "location": location,
            "dqSystem": own_system,
            "dqEntry": quality.entry(metadata.dqi, own_width),
            "exchangeDqSystem": flow_system,
            "processDocumentation": self._documentation(),
            "defaultAllocationMethod": method and vocabulary.METHODS[_SLOTS.get(method, "physical")],
            "allocationFactors": list(self._factors()),
            "exchanges": [self._exchange(exchange, flow_width) for exchange in self.flat.exchanges],
            "lastInternalId": max(exchange.number for exchange in self.flat.exchanges),
            "parameters": self._parameters(),  # last, as formulas that are too long add to them
        }
        return filled(fields) | {"isInfrastructureProcess": bool(metadata.infrastructure)}

    def _system(self, name: str | None, width: int, *, of_flows: bool) -> tuple[Data, int]:
        if not width and not is_epa(name):
            return {}, 0
        system = quality.quality_system(name, min(width, _MOST_SCORES), of_flows=of_flows)
        if name and not is_epa(name):
            self.notes.loss(
                "The data quality system {} is exported by name, without its criteria. Add them in "
                "openLCA if you need them.",
                quoted(name),
            )
        if width > len(system["indicators"]):
            self.notes.loss(
                "There are more data quality scores than their system has indicators, so the last ones "
                "were left out. Check dqi: against the system."
            )
        return self.sets.add("DQSystem", system), len(system["indicators"])

    def _documentation(self) -> Data:
        process, control = self.process, self.process.control
        sources = {key: self.sets.source(key, source) for key, source in process.sources.items()}
        publication = next(
            (v for k, v in sources.items() if fold(k) == fold(control.publication or "")), None
        )
        if control.publication and not publication:
            self.notes.loss(
                "The publication {} is not among the sources, so it was left out. Add it under sources:.",
                quoted(control.publication),
            )
        reviews = [
            filled(
                {
                    "reviewType": review.type,
                    "details": review.account() or None,
                    "reviewers": review.reviewer and [self.sets.actor(review.reviewer)],
                }
            )
            for review in control.reviews
        ]
        first = control.reviews[0] if control.reviews else None
        fields = {
            **{theirs: narrative.section(self.flat, ours) for ours, theirs in vocabulary.SECTIONS.items()},
            **{theirs: self.sets.actor(getattr(control, ours)) for ours, theirs in vocabulary.ROLES.items()},
            "validFrom": process.metadata.valid_from and str(process.metadata.valid_from),
            "validUntil": process.metadata.valid_until and str(process.metadata.valid_until),
            "creationDate": narrative.time_stamp(control.created),
            "publication": publication,
            "sources": list(sources.values()),
            "reviews": reviews,
            # openLCA 2.0 and 2.1 know only these two, and later ones make the reviews from them.
            "reviewer": first and self.sets.actor(first.reviewer),
            "reviewDetails": first and (first.account() or None),
        }
        return filled(fields) | {"isCopyrightProtected": control.copyright}

    def _formula(self, tree: Node, most: int, *, shared: bool = False) -> str:
        return to_text(for_openlca(self.flat, tree, most, shared=shared), OPENLCA)

    def _uncertainty(self, spread: Data, label: str) -> Data:
        if not spread:
            return {}
        if spread["distribution"] == "lognormal":
            self.notes.amount(LOGNORMAL, label)
        kind, keys = vocabulary.DISTRIBUTIONS[spread["distribution"]]
        return {"distributionType": kind} | {theirs: spread[ours] for ours, theirs in keys.items()}

    def _parameters(self) -> list[Data]:
        """The process's own. A shared one becomes a data set: a global parameter."""
        own = []
        for parameter in self.flat.parameters:  # which may grow meanwhile
            if parameter.shared:
                self.sets.add("Parameter", self._global(parameter))
            else:
                own.append(self._parameter(parameter))
        return own

    def _global(self, parameter: FlatParameter) -> Data:
        imported = self.process.origin.global_parameters if self.process.origin else {}
        theirs = imported.get(parameter.name)
        if parameter.name != parameter.full_name:
            description = f"{FULL_NAME.format(parameter.full_name)} {parameter.description}".strip()
            parameter = replace(parameter, description=description)
        uuid = theirs.id if theirs else derived_id("global parameter", parameter.name)
        return self._parameter(parameter) | {"@id": uuid, "parameterScope": "GLOBAL_SCOPE"}

    def _parameter(self, parameter: FlatParameter) -> Data:
        fields = {
            "@type": "Parameter",
            "@id": derived_id("parameter", self.process.uuid, parameter.name),
            "name": parameter.name,
            "description": narrative.parameter_text(parameter),
            "parameterScope": "PROCESS_SCOPE",
            "value": parameter.value,
            "formula": parameter.tree
            and self._formula(parameter.tree, PARAMETER_CHARACTERS, shared=parameter.shared),
            "uncertainty": self._uncertainty(parameter.uncertainty, parameter.full_name),
        }
        return filled(fields) | {"isInputParameter": parameter.tree is None}

    def _exchange(self, flat: FlatExchange, width: int) -> Data:
        flow, info = flat.exchange.flow, flat.exchange.info
        tree = flat.tree and times(flat.tree, flat.scale)
        fields = {
            "@type": "Exchange",
            "internalId": flat.number,
            "flow": self.sets.flow(flat.identity),
            "flowProperty": self.sets.flow_property(flat.identity.properties[0][0]),
            "unit": reference("Unit", flat.unit.id, flat.unit.name),
            "amount": flat.value * flat.scale,
            "amountFormula": tree and self._formula(tree, EXCHANGE_CHARACTERS),
            "defaultProvider": self._provider(flat),
            "uncertainty": self._uncertainty(flat.uncertainty, quoted(flow.name)),
            "baseUncertainty": flow.origin and flow.origin.base_uncertainty,
            "dqEntry": quality.entry(flow.dqi, width),
            "description": narrative.exchange_text(flat),
        }
        return filled(fields) | {
            "isInput": flat.stands_as_input,
            "isQuantitativeReference": info.is_reference,
            "isAvoidedProduct": info.avoided,
        }

    def _provider(self, flat: FlatExchange) -> Data:
        named = flat.exchange.flow.provider or ""
        if flat.provider:
            return reference("Process", flat.provider.uuid, flat.provider.name)
        if re.fullmatch(r"[0-9a-f-]{36}", named.lower()):
            self.notes.advice(
                "The package lacks the provider {}. Make sure that your database has it before you "
                "import, or openLCA drops the link.",
                named,
            )
            return {"@type": "Process", "@id": as_id(named)}
        if named:
            self.notes.loss(
                "The link to {} was left out, as the package lacks that provider or its flow. Export "
                "with --upstream, or choose the provider in openLCA.",
                named,
            )
        return {}

    def _factors(self) -> Iterator[Data]:
        flat, allocation, shares = self.flat, self.process.allocation, self.flat.compiled.shares
        tables: dict[str, Shares] = {}
        if allocation.method:
            tables[_SLOTS.get(allocation.method, "physical")] = flat.by_flow(flat.shares)
            self.notes.advice(
                "The process allocates between its products. In openLCA, calculate with the allocation "
                "method 'As defined in processes', or the factors may not be applied."
            )
        spare: dict[str, Shares] = {
            name: {(product, None): tree for product, tree in table.items()}
            for name, table in shares.given.items()
        }
        spare["causal"] = {
            (p, flow): tree for flow, table in shares.causal.items() for p, tree in table.items()
        }
        for name in ("physical", "economic", "causal", "factors", "mass", "energy", "price"):
            if name == allocation.applied or not (spare.get(name) or getattr(allocation, name, None)):
                continue
            usable = name in spare and all(
                key in flat.by_key for t in spare[name].values() for key in names(t)
            )
            if usable and (slot := _SLOTS.get(name, "physical")) not in tables:
                tables[slot] = {key: flat.renamed(tree) for key, tree in spare[name].items()}
            else:
                self.notes.loss(narrative.UNUSED_ALLOCATION, name)
        for slot, table in tables.items():
            for (product, flow), tree in table.items():
                yield filled(
                    {
                        "allocationType": vocabulary.METHODS[slot],
                        "product": self.sets.flow(flat.exchange(product).identity),
                        "exchange": flow and {"internalId": flat.exchange(flow).number},
                        "value": float(evaluate(tree, flat.values)),
                        "formula": self._formula(tree, EXCHANGE_CHARACTERS) if names(tree) else None,
                    }
                )
