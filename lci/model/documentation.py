"""Everything that a documentation file shows besides the numbers."""

from __future__ import annotations

import datetime
import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from lci.model.dates import parse_date
from lci.model.fields import Id, Line, Lines, Record, Scores, Some, Text
from lci.phrases import fold, sentences

UNAPPROVED = "errors, and reviews of other versions"  # the topic of their notices
SIGN_OFF = {"Role": 14, "Name": 28, "Version": 9, "Date": 13, "Signature": 26}  # with each column's width

# NETL's codes and tick boxes, with the words that its documents use for them.
PROCESS_TYPES = {
    "EP": "Extraction Process",
    "MP": "Manufacturing Process",
    "BP": "Basic Process",
    "IP": "Installation Process",
    "EC": "Energy Conversion",
    "TP": "Transport Process",
    "RP": "Recovery Process",
    "WT": "Waste Treatment",
    "AP": "Auxiliary Process",
}
SCOPES = {
    "CG": "Cradle-to-Gate Process",
    "GG": "Gate-to-Gate Process",
    "cradle-to-grave": "Cradle-to-Grave Process",
    "gate-to-grave": "Gate-to-Grave Process",
}
TICK_BOXES = {
    "aggregated": (
        "Flows Aggregated in Data Set",
        {
            "process": "Process",
            "energy_use": "Energy Use",
            "energy_pd": "Energy P&D",
            "material_pd": "Material P&D",
        },
    ),
    "releases_to_air": (
        "Releases to Air",
        {
            "greenhouse_gases": "Greenhouse Gases",
            "criteria_pollutants": "Criteria Air Pollutants",
            "other": "Other",
        },
    ),
    "releases_to_water": (
        "Releases to Water",
        {"inorganic": "Inorganic Emissions", "organic": "Organic Emissions", "other": "Other"},
    ),
    "water_usage": (
        "Water Usage",
        {"consumption": "Water Consumption", "demand": "Water Demand (throughput)"},
    ),
    "releases_to_soil": (
        "Releases to Soil",
        {"inorganic": "Inorganic Releases", "organic": "Organic Releases", "other": "Other"},
    ),
}

DESCRIPTORS = {  # of a source's data, as NETL has them
    "data_type": "Data type",
    "data_year": "Year that the data represent",
    "geography": "Geographical representation",
    "representativeness": "Representativeness",
}


def _date(given: Any) -> Any:
    return parse_date(given) if isinstance(given, str) else given


Date = Annotated[datetime.date, BeforeValidator(_date)]


class Metadata(Record):
    geography: Line | None = Field(None, description="Geographical coverage, such as US.")
    region: Line | None = None
    location: Line | None = Field(None, description="The location code for exports, such as US.")
    year: Line | None = Field(None, description="The year that the data best represent.")
    valid_from: Date | None = None
    valid_until: Date | None = None
    process_type: Literal["EP", "MP", "BP", "IP", "EC", "TP", "RP", "WT", "AP"] | None = None
    scope: Literal["CG", "GG", "cradle-to-grave", "gate-to-grave"] | None = None
    completeness: Line | None = None
    infrastructure: bool | None = Field(None, description="Whether this is an infrastructure process.")
    aggregated: Some[Literal["process", "energy_use", "energy_pd", "material_pd"]] = ()
    releases_to_air: Some[Literal["greenhouse_gases", "criteria_pollutants", "other"]] = ()
    releases_to_water: Some[Literal["inorganic", "organic", "other"]] = ()
    water_usage: Some[Literal["consumption", "demand"]] = ()
    releases_to_soil: Some[Literal["inorganic", "organic", "other"]] = ()
    dqi: Scores = Field((), description="Data quality scores of the process as a whole.")
    dqi_system: Line | None = Field(None, description="What the process's scores mean: epa, or a name.")
    flow_dqi_system: Line | None = Field(None, description="What the flows' scores mean: epa, or a name.")

    def quoting(self) -> dict[str, str]:
        """The texts that quote live values, as in {{ state }}, by key."""
        return {key: text for key, text in self if isinstance(text, str) and "{{" in text}


def type_label(code: str | None) -> str | None:
    return code and f"{PROCESS_TYPES[code]} ({code})"


def scope_label(code: str | None) -> str | None:
    """Only two of the scopes have a code of NETL's."""
    return code and SCOPES[code] + (f" ({code})" if code.isupper() else "")


class Documentation(Record):
    """Prose, by section. It may quote live values, as in {{ speed }}."""

    goal_and_scope: Text | None = Field(None, title="Goal and Scope")
    boundary: Text | None = Field(None, title="Boundary and Description")
    technology: Text | None = Field(None, title="Technology")
    time: Text | None = Field(None, title="Time")
    geography: Text | None = Field(None, title="Geography")
    inventory_method: Text | None = Field(None, title="Inventory Method")
    modeling_constants: Text | None = Field(None, title="Modeling Constants")
    completeness: Text | None = Field(None, title="Data Completeness")
    data_selection: Text | None = Field(None, title="Data Selection")
    data_treatment: Text | None = Field(None, title="Data Treatment")
    sampling: Text | None = Field(None, title="Sampling")
    data_collection: Text | None = Field(None, title="Data Collection")
    intended_application: Text | None = Field(None, title="Intended Application")
    use_advice: Text | None = Field(None, title="Advice on Use")
    project: Text | None = Field(None, title="Project")
    restrictions: Text | None = Field(None, title="Restrictions")
    embedded_processes: Text | None = Field(None, title="Embedded Unit Processes")
    disclaimer: Text | None = Field(None, title="Disclaimer")

    def sections(self) -> list[tuple[str, str, str]]:
        """Key, title and text of each section that has text."""
        fields = type(self).model_fields
        return [(key, fields[key].title or key, text) for key, text in self if text]


class Property(Record):
    name: Line
    value: Text = Field(description="Text, so that it can be a range; it may quote a live value.")
    unit: Line | None = None


class PropertyTable(Record):
    title: Line
    source: Lines = ()
    rows: tuple[Property, ...]


class Source(Record):
    """A publication. `text` is the whole reference, for when the parts are not at hand."""

    title: Line | None = None
    authors: Lines = ()
    year: Line | None = None
    type: Line | None = None
    journal: Line | None = None
    publisher: Line | None = None
    place: Line | None = None
    pages: Line | None = None
    url: Line | None = None
    accessed: Date | None = None
    text: Text | None = None
    description: Text | None = None
    data_type: Line | None = Field(None, description="The origin of its data, such as measured.")
    data_year: Line | None = Field(None, description="The year that its data represent.")
    geography: Line | None = Field(None, description="The area that its data represent.")
    representativeness: Line | None = None
    id: Id | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        return {"text": given} if isinstance(given, str) else given

    def citation(self) -> str:
        """The entry for a list of references; empty if nothing is known."""
        if self.text:
            return self.text
        where = (self.journal, self.publisher, self.place, self.pages)
        address = f"{self.url} (accessed {self.accessed})" if self.url and self.accessed else self.url
        return f"{sentences('; '.join(self.authors), self.year, self.title, *where)} {address or ''}".strip()

    def descriptors(self) -> list[str]:
        """Those that are given, each after its label."""
        return [f"{label}: {text}" for key, label in DESCRIPTORS.items() if (text := getattr(self, key))]

    def account(self) -> str:
        """The description, and a line for each descriptor, for a format that has no fields for these."""
        return "\n".join(filter(None, [self.description, *self.descriptors()]))


class Actor(Record):
    name: Line
    id: Id | None = None
    description: Text | None = None
    address: Line | None = None
    email: Line | None = None
    telephone: Line | None = None
    website: Line | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given


class Revision(Record):
    date: Date
    note: Text


class Review(Record):
    type: Line | None = Field(None, description="Such as internal. Write approval for whoever approved it.")
    reviewer: Actor | None = None
    details: Text | None = None
    date: Date | None = None
    version: Line | None = Field(None, description="The version of the process that was reviewed.")

    def account(self) -> str:
        """The details, after what was reviewed and when, for a format that has no fields for these."""
        facts = sentences(
            self.version and f"Covered version {self.version}", self.date and f"Dated {self.date}"
        )
        return "\n".join(filter(None, [facts, self.details]))


def same_version(one: str | None, other: str | None) -> bool:
    """Packages write version 1 as 01.00.000, so zeros that say nothing do not count."""
    first, second = (re.sub(r"^v|(?<!\d)0+(?=\d)|(\.0+)+$", "", fold(text or "")) for text in (one, other))
    return first == second


class Control(Record):
    """Document control."""

    created: Date | None = None
    updated: Date | None = None
    contact: Actor | None = None
    owner: Actor | None = None
    generator: Actor | None = None
    documentor: Actor | None = None
    publication: Line | None = Field(None, description="The key of the source that publishes this process.")
    copyright: bool = False
    revisions: tuple[Revision, ...] = ()
    reviews: tuple[Review, ...] = ()
    citation: Text | None = Field(
        None, description="How to cite this; built from name and version if left out."
    )
    notes: Text | None = None

    def sign_off(self, version: str | None) -> list[tuple[str, str, str, str]]:
        """Role, name, version and date of each who signs. What is not recorded is empty, to fill in."""
        preparer, date = self.documentor or self.generator, self.updated or self.created
        signers: dict[str, list[Review]] = {"Prepared by": [], "Reviewed by": [], "Approved by": []}
        if preparer:
            signers["Prepared by"].append(Review(reviewer=preparer, version=version, date=date))
        for review in self.reviews:
            kind = fold(review.type or "")
            if review.reviewer and kind != "not reviewed":
                signers["Approved by" if kind in ("approval", "approved") else "Reviewed by"].append(review)
        return [
            (role, one.reviewer.name if one.reviewer else "", one.version or "", str(one.date or ""))
            for role, own in signers.items()
            for one in own or [Review()]
        ]
