"""ILCD, GaBi's included, to drafts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from lci.drafts.draft import Amount, Draft, Title, as_date, as_id, as_number, free_key
from lci.errors import DataError
from lci.exchange.description import prose_data, source_data, stated_warnings
from lci.exchange.ilcd import vocabulary
from lci.exchange.ilcd.allocation import read_allocation
from lci.exchange.ilcd.database import Database, category_of, name_of
from lci.exchange.ilcd.elements import Node
from lci.exchange.ilcd.exchanges import ExchangeReader
from lci.exchange.ilcd.spread import read_spread
from lci.exchange.ilcd.vocabulary import Author
from lci.exchange.incoming.measures import KnownFlow
from lci.exchange.incoming.package import Package
from lci.exchange.incoming.reader import LACKS_SOURCE, actor_data, draft_parameter
from lci.exchange.stored_copy import stored_handle
from lci.model import derived_id
from lci.notices import Notes
from lci.numerals import is_number
from lci.phrases import quoted
from lci.plain_data import Data, filled


class IlcdReader:
    def __init__(self, package: Package) -> None:
        self.files = package.files("processes", ".xml")
        self.database = Database(package)
        self._read = lru_cache(maxsize=1)(
            lambda file: Node.parse(package.read(file))
        )  # a draft follows its title

    def known_flows(self) -> Iterator[KnownFlow]:
        return self.database.all_flows()

    def title(self, file: str) -> Title:
        return _title(self._read(file))

    def draft(self, file: str, notes: Notes) -> Draft:
        root = self._read(file)
        title, information = _title(root), root["processInformation"]
        author = _author(root)
        reader = ExchangeReader(self.database, root, author, notes)
        exchanges = reader.read()
        if root["LCIAResult"]:
            notes.loss(
                "A process file cannot hold impact results, so they were left out. Use 'lci calc "
                "--impact' to work out scores."
            )
        place = information["locationOfOperationSupplyOrProduction"].attribute("location")
        until = information.line("dataSetValidUntil")
        metadata = {
            "location": place,
            "geography": place,
            "year": information.line("referenceYear"),
            "valid_until": as_date(until and f"{until}-12-31", notes),
        }
        origin = {
            "system_process": root["modellingAndValidation"].line("typeOfDataSet") == "LCI result",
            "unit_groups": [group.to_origin() for group in reader.groups.values()],
        }
        data = {
            "name": title.name,
            "id": title.id,
            "version": root.line("dataSetVersion"),
            "category": category_of(information),
            "metadata": filled(metadata),
            "origin": filled(origin),
            **self._documentation(root, notes),
        }
        method, factors = read_allocation(root, exchanges, author)
        own, shared = [], []
        for node in information.each("variableParameter"):
            if node.attribute("scope") == "global":
                shared.append(_parameter(node, author))
            elif not node.attribute("name").startswith(vocabulary.OPENLCA_VARIABLE):
                own.append(_parameter(node, author))
        return Draft(
            filled(data),
            own,
            [exchange.flow for exchange in exchanges],
            global_parameters=shared,
            factors=factors,
            method=method,
            by_openlca=author is Author.OPENLCA,
            dialect_known=author is Author.OPENLCA,
            recalculates=author is not Author.OTHER,
            allows_gaps=True,
            warnings=stated_warnings(root["dataSetInformation"].text("generalComment")),
            stored_copy=root["copy"].content,
        )

    def _documentation(self, root: Node, notes: Notes) -> Data:
        sources: Data = {}
        keys: dict[str, str] = {}
        publication = root["referenceToUnchangedRepublication"]
        for reference in filter(None, [*root.each("referenceToDataSource"), publication]):
            if reference.target not in keys:
                source = self.database.get("sources", reference)
                name = source.line("shortName") or reference.line("shortDescription") or "Source"
                if not source:
                    notes.loss(LACKS_SOURCE, quoted(name))
                keys[reference.target] = free_key(name, sources)
                details = {**source_data(source.text("sourceDescriptionOrComment")), "id": reference.target}
                sources[keys[reference.target]] = filled(
                    {"text": source.text("sourceCitation") or name, **details}
                )
        reviews = [
            filled(
                {
                    "type": review.attribute("type"),
                    "reviewer": self._actor(review["referenceToNameOfReviewerAndInstitution"], notes),
                    "details": review.text("reviewDetails"),
                }
            )
            for review in root.each("review")
        ]
        control = {
            "created": as_date(root.line("timeStamp"), notes),
            "updated": as_date(root.line("dateOfLastRevision"), notes),
            **{role: self._actor(root[tag], notes) for role, tag in vocabulary.ROLES.items()},
            "publication": keys.get(publication.target) if publication else None,
            "copyright": root.line("copyright") in ("true", "1"),
            "reviews": list(filter(None, reviews)),
        }
        sections = {ours: root.text(theirs) for ours, theirs in vocabulary.SECTIONS.items()}
        for key, tag in vocabulary.FURTHER_TEXT:
            sections[key] = f"{sections[key]}\n\n{root.text(tag)}".strip()
        return {
            "sources": sources,
            **prose_data(root["dataSetInformation"].text("generalComment"), sections, control),
        }

    def _actor(self, reference: Node, notes: Notes) -> Data:
        contact = self.database.get("contacts", reference)["dataSetInformation"] if reference else Node()
        name = contact.line("name") or contact.line("shortName") or reference.line("shortDescription")
        fields = {ours: contact.text(theirs) for ours, theirs in vocabulary.ACTOR_FIELDS.items()}
        return actor_data(name, reference.target, fields, notes, is_missing=bool(reference and not contact))


def _title(root: Node) -> Title:
    information = root["processInformation"]["dataSetInformation"]
    uuid = as_id(information.line("UUID"))
    name = name_of(information) or uuid
    if not name:
        raise DataError("this is not an ILCD process data set.")
    return Title(name, uuid or derived_id("process", name), stored_handle(root["copy"].content))


def _author(root: Node) -> Author:
    """openLCA gives every exchange an amount in its own extension."""
    if root["copy"].content:
        return Author.LCI
    exchanges = root["exchanges"].each("exchange")
    return Author.OPENLCA if all(node.attribute("amount") for node in exchanges) else Author.OTHER


def _parameter(node: Node, author: Author) -> Amount:
    name, formula, stored = node.attribute("name"), node["formula"].content, node.number("meanValue")
    if is_number(formula) and stored in (None, as_number(formula)):
        formula, stored = "", as_number(formula)
    fields: Data = {"uncertainty": read_spread(node, stored, "Value", author)}
    if not formula and "min" not in fields["uncertainty"]:
        fields = {"min": node.number("minimumValue"), "max": node.number("maximumValue"), **fields}
    return draft_parameter(name, as_id(node.attribute("uuid")), stored, formula, node.text("comment"), fields)
