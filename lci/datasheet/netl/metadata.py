"""What one of NETL's data sheets says about its process: description, document control and sources."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from lci.datasheet import fields, layout, notations
from lci.datasheet.labels import View
from lci.drafts.draft import free_key
from lci.errors import DataError, Problem
from lci.model import literal_prose
from lci.notices import Notes, Weight
from lci.phrases import fold, one_line
from lci.plain_data import Data, filled
from lci.workbooks.spots import Spot


class Metadata:
    """Reads the texts of a sheet."""

    def __init__(self, view: View, notes: Notes) -> None:
        self.view = view
        self.notes = notes
        self.dropped: list[Problem] = []  # which may be why the rest fails
        self.source_keys: dict[str, str] = {}  # by number

    @contextmanager
    def reading(self, spot: Spot, subject: str = "this", weight: Weight = Weight.LOSS) -> Iterator[None]:
        """Leaves out what cannot be read within the block, with a notice."""
        try:
            yield
        except DataError as error:
            self.notes.tell(spot, f"{subject} is not taken over: {error}", weight)
            self.dropped.append(self.notes.told[-1].problem)

    def description(self) -> Data:
        view, line = self.view, fields.reference_cells(self.view)[0]
        data: Data = {"metadata": {}}
        for path, spot, read in fields.single_cells(view):
            with self.reading(spot):
                if path != ("id",) and (value := read(spot.words())):
                    (data["metadata"] if len(path) > 1 else data).setdefault(str(path[-1]), value)
        brief = view.beside(layout.SUMMARY, "Brief Description", 2)
        if not brief.sheet and line.sheet:
            brief = view.at(layout.SUMMARY, line.row + 1, line.column)
        texts = dict.fromkeys(
            filter(None, (view.beside(layout.INFO, "Process Description").text, brief.text))
        )
        allocation = fields.ALLOCATION_APPLIED.spot(view)
        if fold(allocation.text).startswith("yes"):
            message = "allocation is applied, but the sheet has no factors. Amounts are as they stand."
            self.notes.tell(allocation, message, Weight.ADVICE)
        summary = literal_prose("\n\n".join(texts))
        return filled(data | {"summary": summary, "control": self.control()})

    def control(self) -> Data:
        def text(label: str) -> str:
            return "\n".join(spot.text for spot in self.view.below(layout.INFO, label))

        control: Data = {"contact": text("Point of Contact"), "citation": text("How to Cite This Document")}
        notes = [text("Additional Notes")]
        for spot in self.view.below(layout.INFO, "Date Created")[:1]:
            try:
                control["created"] = notations.DATE.read(spot.text)
            except DataError:
                notes.append(f"Date created: {spot.text}")
        if history := text("Revision History"):
            notes.append(f"Revision history: {history}")
        return filled(control | {"notes": "\n\n".join(filter(None, notes))})

    def sources(self) -> Data:
        sources: Data = {}
        for entry in self.view.sources() or ():
            source: Data = {}
            for key, spots, read in fields.source_cells(entry):
                with self.reading(spots[0]):
                    source[key] = read()
            named = ("Number", "Cited As", "FirstAuthor", "AdditionalAuthors")
            rest = [
                f"{heading}: {entry[heading].text}"
                for heading, key in layout.SOURCE_FIELDS.items()
                if not key and heading not in named and entry[heading].text
            ]
            source["description"] = "\n".join(filter(None, (source.get("description"), *rest)))
            author = entry["FirstAuthor"].text.partition(",")[0]
            wanted = one_line(entry["Cited As"].text or f"{author} {entry['Year'].text}") or "Source"
            key = free_key(wanted, sources)
            sources[key] = filled(source)
            self.source_keys[entry["Number"].text or str(len(sources))] = key
        return sources

    def cited(self, text: str) -> list[str]:
        """The keys of the sources that a cell gives by number, or else its own words."""
        if not re.fullmatch(r"[\d\s,;.&\[\]]+", text):
            return list(notations.ITEMS.read(text))
        return [self.source_keys.get(number, f"Reference {number}") for number in re.findall(r"\d+", text)]
