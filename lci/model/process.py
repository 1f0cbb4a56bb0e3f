"""The unit process as data."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import Field, PrivateAttr, ValidationInfo, field_validator, model_validator

from lci.errors import DataError
from lci.files import safe_name
from lci.model.allocation import Allocation
from lci.model.documentation import Control, Documentation, Metadata, PropertyTable, Source
from lci.model.fields import FrozenDict, Id, Keyed, Line, Lines, Record, Text, Texts, derived_id
from lci.model.flows import Direction, Flow, Reference
from lci.model.foreign import ProcessOrigin
from lci.model.location import KeyPath, Location
from lci.model.parameters import Constraint, Parameter
from lci.model.raw import RawProcess
from lci.model.short_forms import spell_out
from lci.model.system import SystemBlock
from lci.phrases import fold, quoted, sentences

FORMAT = 1
SPELT_OUT = "spelt out"  # pydantic's context for data that holds no short forms
OPEN_POINTS = "open points"  # the topic of their notices


class Process(Record):
    """A unit process: what one process file holds. Its formulas are checked when it is first calculated."""

    format: Literal[1] = Field(1, description="The version of the file format.")
    name: Line
    id: Id | None = None
    version: Line | None = None
    category: Line | None = None
    summary: Text | None = None
    reference: Reference
    check_units: bool = Field(True, description="With false, units are labels and nothing is converted.")
    units: Keyed[Line] = Field(FrozenDict(), description="Units of this process alone, as in bale: 480 lb.")
    parameters: Keyed[Parameter] = FrozenDict()
    constraints: tuple[Constraint, ...] = ()
    inputs: tuple[Flow, ...] = ()
    outputs: tuple[Flow, ...] = ()
    allocation: Allocation = Field(default_factory=Allocation)
    system: SystemBlock | None = Field(None, description="What --upstream does for this process.")
    scenarios: Keyed[Keyed[Line]] = Field(FrozenDict(), description="Named sets of overrides.")
    metadata: Metadata = Field(default_factory=Metadata)
    operations: Lines = Field((), description="The steps within the boundary, for the diagram.")
    documentation: Documentation = Field(default_factory=Documentation)
    assumptions: Texts = ()
    errata: Texts = Field((), description="Mistakes in the sources, and what was done about them.")
    properties: tuple[PropertyTable, ...] = ()
    sources: Keyed[Source] = FrozenDict()
    control: Control = Field(default_factory=Control)
    origin: ProcessOrigin | None = None
    open_points: Texts = Field(
        (), description="What an import could not carry. Delete each once it is settled."
    )

    _location: Location = PrivateAttr(Location())

    @field_validator("format", mode="before")
    @classmethod
    def _read_format(cls, given: Any) -> int:
        if str(given) != str(FORMAT):
            raise DataError(f"found {quoted(given)}, but this lci reads format {FORMAT}. Upgrade lci.")
        return FORMAT

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, given: Any, info: ValidationInfo) -> Any:
        """A process in code may use a file's short forms, but for those that name other files."""
        if not isinstance(given, dict) or info.context == SPELT_OUT:
            return given
        raw = RawProcess(dict(given), Location())
        spell_out(raw)
        if raw.problems:
            raise DataError(raw.problems)
        return raw.data

    @property
    def location(self) -> Location:
        return self._location

    def located(self, location: Location) -> Self:
        """A copy that belongs to a file, which gives it its handle and its messages their lines."""
        copy = self.model_copy()
        copy._location = location
        return copy

    @property
    def handle(self) -> str:
        """The file's stem or, for a process built in code, its name in lower case with hyphens."""
        file = self._location.file
        return self._location.handle or (file.stem if file else safe_name(self.name.lower(), separator="-"))

    @property
    def uuid(self) -> str:
        return self.id or derived_id("process", self.name)

    def source(self, key: str) -> Source | None:
        """The source that a `source:` key means, whatever its case; None if the key is free text."""
        return next((source for own, source in self.sources.items() if fold(own) == fold(key)), None)

    def citation(self) -> str:
        """How to cite the process: as its file says, or else by author, name, version and date."""
        control = self.control
        author = control.documentor or control.generator or control.owner or control.contact
        date = control.updated or control.created
        return control.citation or sentences(
            author and author.name,
            f"Life Cycle Inventory Data – Unit Process: {self.name}",
            self.version and f"Version {self.version}",
            date and f"Last updated {date}",
        )

    def flows(self) -> Iterator[tuple[KeyPath, Direction, Flow]]:
        """Every flow with its place in the file: inputs, then outputs, the reference first on its side."""
        sides: tuple[tuple[Direction, tuple[Flow, ...]], ...] = (
            ("input", self.inputs),
            ("output", self.outputs),
        )
        for direction, flows in sides:
            if self.reference.direction == direction:
                yield ("reference",), direction, self.reference
            for index, flow in enumerate(flows):
                yield (f"{direction}s", index), direction, flow

    def prose(self) -> Iterator[tuple[KeyPath, str]]:
        """Every text that may quote live values. All other text is taken as it stands."""
        if self.summary:
            yield ("summary",), self.summary
        for key, _, text in self.documentation.sections():
            yield ("documentation", key), text
        for key, texts in (("assumptions", self.assumptions), ("errata", self.errata)):
            for index, text in enumerate(texts):
                yield (key, index), text
        for index, table in enumerate(self.properties):
            for number, row in enumerate(table.rows):
                yield ("properties", index, "rows", number, "value"), row.value


def literal_prose(text: str) -> str:
    """Prose that shows exactly `text`, even where that holds `{{`."""
    return text.replace("{{", "\\{{")
