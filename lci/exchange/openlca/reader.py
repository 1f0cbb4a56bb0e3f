"""JSON-LD, 1.x and 2.x, to drafts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache

from lci.drafts.draft import (
    Amount,
    Draft,
    DraftFactor,
    DraftFlow,
    Setting,
    Title,
    as_date,
    as_scores,
    free_key,
)
from lci.errors import DataError
from lci.exchange.description import prose_data, source_data, stated_warnings
from lci.exchange.incoming.measures import KnownFlow
from lci.exchange.incoming.package import Package
from lci.exchange.incoming.reader import LACKS_SOURCE, actor_data, draft_parameter
from lci.exchange.openlca import vocabulary
from lci.exchange.openlca.entities import Database, Entity
from lci.exchange.openlca.exchanges import FlowReader, uncertainty
from lci.exchange.stored_copy import stored_handle
from lci.exchange.unit_groups import UnitGroup
from lci.model import derived_id
from lci.notices import Notes
from lci.numerals import exact
from lci.phrases import fold, listing, one_line, quoted
from lci.plain_data import Data, filled

_METHODS = {theirs: ours for ours, theirs in vocabulary.METHODS.items()}
_LONGEST_KEY = 40
_BASELINE = (
    "The product system's baseline values became a scenario: {}. openLCA uses them by default, so add "
    "--scenario to get the same amounts in lci."
)
_NOT_KEPT = {
    "tags": "tags",
    "socialAspects": "social aspects",
    "complianceDeclarations": "compliance declarations",
    "flowCompleteness": "flow completeness entries",
}


class JsonLdReader:
    def __init__(self, package: Package) -> None:
        self.database = Database(package)
        self.files = self.database.files("processes")
        self.flows = FlowReader(self.database)
        self._read = lru_cache(maxsize=1)(self.database.read)  # a draft follows its title

    def known_flows(self) -> Iterator[KnownFlow]:
        return map(self.flows.flow, self.database.all("flows"))

    def title(self, file: str) -> Title:
        return _title(self._read(file))

    def draft(self, file: str, notes: Notes) -> Draft:
        process = self._read(file)
        name, uuid, _ = _title(process)
        stored_copy = _stored_copy(process)
        groups: dict[str, UnitGroup] = {}
        flows = self._exchanges(process, groups, notes)
        location = self.database.get("locations", process["location"]) or process["location"]
        code = location.line("code") or location.name
        usual_ids = {vocabulary.location_id(code)}
        if stored_copy:
            usual_ids.add(vocabulary.id_from_code(code))  # which lci 0.1 gave every location
        origin = {
            "system_process": process.raw("processType") == "LCI_RESULT",
            "location": location.id if code and location.id not in usual_ids else None,
            "unit_groups": [group.to_origin() for group in groups.values()],
        }
        data = {
            "name": name,
            "id": uuid,
            "version": process.line("version"),
            "category": self.database.category(process),
            "metadata": filled(
                {"location": code, "geography": location.name} | self._metadata(process, notes)
            ),
            "origin": filled(origin),
            **self._documentation(process, notes),
        }
        for key, what in _NOT_KEPT.items():
            if process.fields.get(key) or process["processDocumentation"].fields.get(key):
                notes.loss(
                    f"A process file cannot hold {what}, so they were left out. Keep the package if you "
                    "need them."
                )
        first_numbers = {flow.fields["id"]: flow.number for flow in reversed(flows)}
        return Draft(
            filled(data),
            [_parameter(parameter, notes) for parameter in process.each("parameters")],
            flows,
            global_parameters=self._global_parameters,
            factors=[_factor(factor, first_numbers) for factor in process.each("allocationFactors")],
            method=_METHODS.get(process.raw("defaultAllocationMethod")),
            scenarios=self._scenarios(uuid, notes),
            recalculates=True,
            by_openlca=True,
            allows_gaps=True,
            warnings=stated_warnings(process.text("description")),
            has_system=uuid in self._parameter_sets,
            stored_copy=stored_copy,
        )

    @cached_property
    def _global_parameters(self) -> list[Amount]:
        entities = self.database.all("parameters")
        return [_parameter(p, Notes()) for p in entities if p.raw("parameterScope") in ("", "GLOBAL_SCOPE")]

    def _exchanges(self, process: Entity, groups: dict[str, UnitGroup], notes: Notes) -> list[DraftFlow]:
        flows, uuid = [], process.id
        taken: set[int] = set()
        for position, exchange in enumerate(process.each("exchanges"), 1):
            number = int(exchange.number("internalId") or 0)
            if number in taken and process.raw("defaultAllocationMethod") == vocabulary.METHODS["causal"]:
                notes.open_point(
                    f"Two exchanges have the number {number}, which causal factors go by. The first gets "
                    f"those, and {quoted(exchange['flow'].name)} counts in full. Check the factors of both."
                )
            number = number if number > 0 and number not in taken else -position
            taken.add(number)
            if flow := self.flows.read(exchange, number, groups, notes):
                flows.append(flow)
            elif exchange.flag("isQuantitativeReference", "quantitativeReference"):
                raise DataError("its reference exchange names no flow.")
            provider = exchange["defaultProvider"]
            if provider.id and not self.database.has("processes", provider):
                notes.advice(
                    "The package lacks the provider {}. To follow such links with --upstream, import the "
                    "providers too.",
                    provider.name or provider.id,
                )
            elif provider.id and uuid in self._in_systems and (uuid, number) not in self._links:
                notes.amount(
                    "A product system leaves {} unlinked, but --upstream links it to its provider, so "
                    "totals may differ from openLCA's. Check which of the two you want.",
                    quoted(flow.name if flow else exchange["flow"].id),
                )
            for linked in self._links.get((uuid, number), ()):
                if linked.id != provider.id:
                    flow_name = flow.name if flow else exchange["flow"].id
                    _note_link(quoted(flow_name), linked, provider, notes)
        return flows

    @cached_property
    def _links(self) -> dict[tuple[str, int], list[Entity]]:
        """The providers that product systems have chosen, by process id and exchange number."""
        links: dict[tuple[str, int], list[Entity]] = {}
        for system in self.database.all("product_systems"):
            for link in system.each("processLinks"):
                number = int(link["exchange"].number("internalId") or 0)
                links.setdefault((link["process"].id, number), []).append(link["provider"])
        return links

    @cached_property
    def _in_systems(self) -> set[str]:
        """The ids of the processes in product systems, but for those that lci made for one process."""
        ids = set()
        for system in self.database.all("product_systems"):
            if system.id != derived_id("product system", system["refProcess"].id):
                ids |= {process.id for process in system.each("processes")}
        return ids

    def _metadata(self, process: Entity, notes: Notes) -> Data:
        documentation = process["processDocumentation"]
        flow_system = self._system(process["exchangeDqSystem"], vocabulary.EPA_FLOW_MATRIX, notes)
        if not flow_system and any(e.raw("pedigreeUncertainty") for e in process.each("exchanges")):
            flow_system = "openLCA 1.x pedigree matrix"
        return {
            "valid_from": as_date(documentation.raw("validFrom"), notes),
            "valid_until": as_date(documentation.raw("validUntil"), notes),
            "infrastructure": process.flag("isInfrastructureProcess", "infrastructureProcess"),
            "dqi": as_scores(process.raw("dqEntry"), notes),
            "dqi_system": self._system(process["dqSystem"], vocabulary.EPA_PROCESS_MATRIX, notes),
            "flow_dqi_system": flow_system,
        }

    def _system(self, reference: Entity, epa: str, notes: Notes) -> str:
        if reference.id == epa:
            return "epa"
        system = self.database.get("dq_systems", reference) or reference
        criteria = (score for indicator in system.each("indicators") for score in indicator.each("scores"))
        if any(score.raw("description") for score in criteria):
            notes.loss(
                "The data quality system {} was kept by name, without its criteria. Keep the package if "
                "you need them.",
                quoted(system.name),
            )
        return "" if system.name == vocabulary.UNNAMED_SCORES else system.name

    def _documentation(self, process: Entity, notes: Notes) -> Data:
        documentation = process["processDocumentation"]
        sources: Data = {}
        keys: dict[str, str] = {}
        for reference in filter(None, [*documentation.each("sources"), documentation["publication"]]):
            if reference.id not in keys:
                keys[reference.id] = self._add_source(reference, sources, notes)
        old_review = Entity(
            {"reviewers": [documentation["reviewer"].fields], "details": documentation.raw("reviewDetails")}
        )
        reviews = [
            filled(
                {
                    "type": review.line("reviewType"),
                    "reviewer": self._actor(reviewer, notes),
                    "details": review.text("details"),
                }
            )
            for review in documentation.each("reviews") or [old_review]
            for reviewer in review.each("reviewers") or [Entity()]
        ]
        control = {
            "created": as_date(documentation.raw("creationDate"), notes),
            "updated": as_date(process.raw("lastChange"), notes),
            **{ours: self._actor(documentation[theirs], notes) for ours, theirs in vocabulary.ROLES.items()},
            "publication": keys.get(documentation["publication"].id),
            "copyright": documentation.flag("isCopyrightProtected", "copyright"),
            "reviews": list(filter(None, reviews)),
        }
        sections = {ours: documentation.text(theirs) for ours, theirs in vocabulary.SECTIONS.items()}
        return {"sources": sources, **prose_data(process.text("description"), sections, control)}

    def _add_source(self, reference: Entity, sources: Data, notes: Notes) -> str:
        source = self.database.get("sources", reference)
        name = source.name or reference.name or "Source"
        if not source:
            notes.loss(LACKS_SOURCE, quoted(name))
        text, year = source.text("textReference") or name, source.line("year")
        is_swapped = len(name) > max(len(text), _LONGEST_KEY)  # some authors put the short name second
        if is_swapped:
            name, text = one_line(text), name
        key = free_key(name, sources)
        # In older data the name is the author and the text only a title, so the two make the reference.
        is_whole = is_swapped or (fold(name.split()[0].strip(",.")) in fold(text) and year in text)
        parts = {"text": text} if is_whole else {"authors": [name], "title": one_line(text)}
        url = source.line("url") or source.line("doi")
        details = {"year": year if year != "0" else "", "url": url, **source_data(source.text("description"))}
        sources[key] = filled(parts | details | {"id": reference.id})
        return key

    def _actor(self, reference: Entity, notes: Notes) -> Data:
        actor = self.database.get("actors", reference)
        name = actor.name or reference.name
        fields = {key: actor.text(key) for key in vocabulary.ACTOR_FIELDS}
        fields["address"] = ", ".join(
            filter(None, map(actor.line, ("address", "city", "zipCode", "country")))
        )
        return actor_data(name, reference.id, fields, notes, is_missing=bool(reference and not actor))

    @cached_property
    def _parameter_sets(self) -> dict[str, list[Entity]]:
        """The parameter sets of all product systems, by the id of their reference process."""
        sets: dict[str, list[Entity]] = {}
        for system in self.database.all("product_systems"):
            old = Entity(
                {"name": system.name, "isBaseline": True, "parameters": system.fields.get("parameterRedefs")}
            )
            top = system["refProcess"] or system["referenceProcess"]
            sets.setdefault(top.id, []).extend([*system.each("parameterSets"), old])
        return sets

    def _scenarios(self, uuid: str, notes: Notes) -> dict[str, list[Setting]]:
        scenarios: dict[str, list[Setting]] = {}
        for parameter_set in self._parameter_sets.get(uuid, ()):
            title, settings = parameter_set.name or "scenario", []
            for entry in parameter_set.each("parameters"):
                context, value = entry["context"], entry.number("value")
                if value is not None and context.id in (uuid, ""):
                    settings.append(Setting(entry.name, value, is_global=not context.id))
                elif value is not None:
                    notes.open_point(
                        f"The scenario {quoted(title)} lacks {entry.name} = {exact(value)} of "
                        f"{quoted(context.name or context.id)}. Add it to the scenario, with that "
                        "process's handle and a point before its name."
                    )
            is_scenario = settings or (
                parameter_set.raw("isBaseline") and not parameter_set.flag("isBaseline")
            )
            if is_scenario and settings != scenarios.get(title):
                scenarios[key := free_key(title, scenarios)] = settings
                if parameter_set.flag("isBaseline"):
                    notes.amount(_BASELINE, f"{listing(s.name for s in settings)} as {quoted(key)}")
        return scenarios


def _note_link(flow: str, linked: Entity, default: Entity, notes: Notes) -> None:
    """A product system's link to another than the flow's default provider."""
    link = f"{flow} from {quoted(linked.name or linked.id)}"
    if default.id:
        notes.open_point(
            f"A product system takes {link}, not from its default provider. "
            f"To follow that, write provider: {linked.id}."
        )
    else:
        notes.advice(
            "A product system takes {}, though the flow names no provider. lci links by the flow alone, "
            "so add provider: if several processes make it.",
            link,
        )


def _title(process: Entity) -> Title:
    name = process.name or process.id
    if not name:
        raise DataError("this data set has neither a name nor an id.")
    return Title(name, process.id or derived_id("process", name), stored_handle(_stored_copy(process)))


def _stored_copy(process: Entity) -> str:
    return process["otherProperties"].raw(vocabulary.STORED_COPY)


def _parameter(parameter: Entity, notes: Notes) -> Amount:
    formula = parameter.raw("formula").strip()
    if formula and parameter.flag("isInputParameter", "inputParameter", default=True):
        formula = ""
    value, comment = parameter.number("value", None if formula else 0.0), parameter.text("description")
    fields = {"uncertainty": uncertainty(parameter, notes)}
    return draft_parameter(parameter.raw("name"), parameter.id, value, formula, comment, fields)


def _factor(factor: Entity, first_numbers: dict[str, int]) -> DraftFactor:
    """Version 1 names an exchange by its flow, so `first_numbers` has a number for each flow's id."""
    method, exchange = _METHODS.get(factor.raw("allocationType"), ""), factor["exchange"]
    number = int(exchange.number("internalId") or 0) or first_numbers.get(exchange["flow"].id)
    formula = factor.raw("formula").strip()
    return DraftFactor(
        method,
        factor.number("value", None if formula else 1.0),
        formula,
        product=factor["product"].id if method else "",
        flow=number if method == "causal" else None,
    )
