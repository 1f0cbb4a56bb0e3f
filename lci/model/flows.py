"""Flows, their identity, and allocation between products."""

from __future__ import annotations

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from lci.errors import DataError, Fault, Problem
from lci.flow_labels import split_folder as split_folder
from lci.model.fields import FrozenDict, Id, Keyed, Line, Lines, Real, Record, Scores, Text, derived_id
from lci.model.foreign import FlowOrigin
from lci.model.numbers import Published, Uncertainty
from lci.model.quantities import carries_unit, with_units_apart
from lci.model.rows import TableRow
from lci.phrases import fold, nearest
from lci.units import UnitSystem

Kind = Literal["product", "waste", "elementary"]
Direction = Literal["input", "output"]

_EMISSION_GROUPS = ("Heavy metals", "Inorganic emissions", "Organic emissions", "Other emissions")
_WATER_GROUPS = (
    *_EMISSION_GROUPS,
    "Analytical measures",
    "Hydrocarbons",
    "Particles",
    "Radioactive emissions",
)

# Folders that settle a flow's kind. Stored files rely on these: add entries, but never change one.
FOLDER_KINDS: dict[str, Kind] = {
    **dict.fromkeys(
        (
            "Biomass Fuels",
            "Crude oil products",
            "Electric power",
            "Hard coal products",
            "Inorganic intermediate products",
            "Installation",
            "Natural gas products",
            "Organic intermediate products",
            "Refinery products",
            "Thermal energy",
            "Valuable substances",
        ),
        "product",
    ),
    **dict.fromkeys(
        ("Consumer waste", "Hazardous waste", "Waste for disposal", "Waste for recovery"), "waste"
    ),
    **dict.fromkeys(
        (
            "Emissions to air",
            "Emissions to fresh water",
            "Emissions to sea water",
            "Group NMVOC to air",
            "Group PAH to air",
            "Halogenated organic emissions to air",
            "Organic emissions to air (group VOC)",
            "Particles to air",
            "Radioactive emissions to air",
            "Renewable Resource",
            "Renewable resources",
            "Non renewable resources",
            *(f"{group} to {to}" for group in _EMISSION_GROUPS for to in ("air", "agricultural soil")),
            *(f"{group} to industrial soil" for group in _EMISSION_GROUPS),
            *(f"{group} to {water} water" for group in _WATER_GROUPS for water in ("fresh", "sea")),
        ),
        "elementary",
    ),
}
# What other tools and analysts call each kind.
KIND_WORDS: dict[str, Kind] = {
    **dict.fromkeys(("technosphere", "co-product", "coproduct", "by-product", "byproduct"), "product"),
    **dict.fromkeys(("biosphere", "resource", "natural resource", "emission"), "elementary"),
}
_PLAIN_COMPARTMENTS = ("air", "water", "soil", "resource")
_KINDS = {fold(folder): kind for folder, kind in FOLDER_KINDS.items()}


def implied_kind(flow: str, category: str | None = None) -> Kind | None:
    """The kind that a flow's folder settles. Any compartment makes it elementary."""
    if kind := _KINDS.get(fold(category or split_folder(flow)[1] or "")):
        return kind
    from lci.substances import has_compartment

    return "elementary" if has_compartment(flow, category) else None


class Flow(Record):
    """An input or output, per reference flow."""

    flow: Line = Field(description="The name; a trailing [folder] is short for category.")
    category: Line | None = None
    id: Id | None = None
    kind: Kind | None = Field(
        None, description="May be left out where the folder is a compartment or well known."
    )
    amount: Real | None = None
    formula: Line | None = None
    unit: Line
    provider: Line | None = Field(None, description="The handle, id or name of the process that supplies it.")
    avoided: bool = Field(False, description="An output that earns a credit for the product it replaces.")
    uncertainty: Uncertainty | None = None
    dqi: Scores = ()
    description: Text | None = None
    source: Lines = Field((), description="One or more keys of sources.")
    published: Published | None = None
    cas: Line | None = None
    causal: Keyed[Line] = Field(FrozenDict(), description="Each product's share, under causal allocation.")
    origin: FlowOrigin | None = None
    row: TableRow | None = None

    @property
    def name(self) -> str:
        """The name without a trailing folder."""
        return split_folder(self.flow)[0]

    @property
    def folder(self) -> str | None:
        return self.category or split_folder(self.flow)[1]

    @property
    def uuid(self) -> str:
        """The flow's identity: its `id`, else one derived from name and folder."""
        name = self.flow if self.folder != split_folder(self.flow)[1] else self.name
        return self.id or derived_id("flow", name, self.folder or "")

    @property
    def resolved_kind(self) -> Kind:
        kind = self.kind or implied_kind(self.flow, self.category)
        assert kind is not None  # `_check_kind` saw to that
        return kind

    @model_validator(mode="before")
    @classmethod
    def _read_amount(cls, data: Any) -> Any:
        has_unit = isinstance(data, dict) and carries_unit(data, "amount")
        return with_units_apart(data, "amount", UnitSystem()) if has_unit else data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.amount is None) == (self.formula is None):
            what = "no amount" if self.amount is None else "both amount and formula"
            raise DataError(f"found {what}. Write either amount or formula.")
        if self.formula and self.uncertainty:
            raise DataError("a formula cannot have an uncertainty. Give it to the formula's parameters.")
        self._check_kind()
        if self.resolved_kind == "elementary" and (self.provider or self.avoided):
            key = "provider" if self.provider else "avoided"
            raise DataError(f"'{key}' is for tracked flows, but this one is elementary. Remove it.")
        return self

    def _check_kind(self) -> None:
        if self.kind or implied_kind(self.flow, self.category):
            return
        from lci.substances import meaning_of

        reason = f"the folder '{self.folder}' does not say" if self.folder else "nothing says"
        finding = f"{reason} what kind of flow this is."
        near = nearest(self.folder or "", [*FOLDER_KINDS, *_PLAIN_COMPARTMENTS])
        if not near and meaning_of(self.name):
            advice = (
                f'For an emission, say where it goes: "{self.name} [air]", [water] or [soil], in quotes. '
                "Otherwise add kind: product, waste or elementary."
            )
            raise DataError(
                Problem(finding, advice=advice, kind=Fault.NO_COMPARTMENT, facts={"name": self.name})
            )
        question = f" Or did you mean '{near}'?" if near else ""
        advice = f"Add kind: product, waste or elementary.{question}"
        raise DataError(
            Problem(finding, advice=advice, kind=Fault.NO_FLOW_KIND, facts={"question": question})
        )


class Reference(Flow):
    """The flow that all others are given per."""

    direction: Direction = Field("output", description="input for a waste treatment.")

    @property
    def resolved_kind(self) -> Kind:
        return self.kind or ("product" if self.direction == "output" else "waste")

    @model_validator(mode="before")
    @classmethod
    def _default_amount(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("amount") is None and given.get("formula") is None:
            return {**given, "amount": 1}
        return given

    def _check_kind(self) -> None:
        for key in ("provider", "avoided", "causal"):
            if getattr(self, key):
                raise DataError(f"the reference flow cannot have '{key}'. Remove it.")
