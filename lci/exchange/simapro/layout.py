"""The file: a header, then blocks that end in `End`. A process has sections, each a title and rows."""

from __future__ import annotations

import csv
import datetime
import io
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

Lines = list[list[str]]

ENCODING = "cp1252"
NO_DATE = datetime.date(1980, 1, 1)  # as in lci's zips: the same processes give the same bytes on any day

# The sections of elementary flows, each with the block that lists its substances, in the order of the blocks.
SUBSTANCE_BLOCKS = {
    "Resources": "Raw materials",
    "Emissions to air": "Airborne emissions",
    "Emissions to water": "Waterborne emissions",
    "Final waste flows": "Final waste flows",
    "Emissions to soil": "Emissions to soil",
}
_SECTIONS = (  # after the products
    "Avoided products",
    "Resources",
    "Materials/fuels",
    "Electricity/heat",
    "Emissions to air",
    "Emissions to water",
    "Emissions to soil",
    "Final waste flows",
    "Non material emissions",
    "Social issues",
    "Economic issues",
    "Waste to treatment",
    "Input parameters",
    "Calculated parameters",
)
_OTHER_TITLES = (
    *("End", "Process", "Products", "Waste treatment", "Quantities", "Units", "Literature reference"),
    *("System description", "Product stage", "Waste scenario", "Separated waste", "Remaining waste"),
    *("Method", "Impact category", "Damage category", "Normalization-Weighting set", "Non material emission"),
    *("Project Input parameters", "Project Calculated parameters"),
    *("Database Input parameters", "Database Calculated parameters"),
)
# In lower case. A row that starts with one of these ends the block or section that it stands in.
TITLES = frozenset(map(str.lower, (*_SECTIONS, *SUBSTANCE_BLOCKS.values(), *_OTHER_TITLES)))

WASTE_TREATMENT = "waste treatment"


@dataclass(kw_only=True)
class ProcessBlock:
    id: str
    name: str
    category_type: str
    comment: str = ""
    date: datetime.date = NO_DATE
    is_system: bool = False
    is_infrastructure: bool = False
    products: Lines = field(default_factory=list)
    sections: dict[str, Lines] = field(default_factory=lambda: {title: [] for title in _SECTIONS})

    def rows(self) -> Lines:
        documentation = {
            "Category type": self.category_type,
            "Process identifier": f"lcimodel{uuid.UUID(self.id).int % 10**15:015}",
            "Type": "System" if self.is_system else "Unit process",
            "Process name": self.name,
            # These take fixed phrases only, so what lci knows of them is in the comment.
            **dict.fromkeys(("Time period", "Geography", "Technology", "Representativeness"), "Unspecified"),
            "Infrastructure": "Yes" if self.is_infrastructure else "No",
            "Date": str(self.date),
            "Comment": self.comment,
        }
        sections = {
            **{title: [[text]] for title, text in documentation.items()},
            "Waste treatment" if self.category_type == WASTE_TREATMENT else "Products": self.products,
            **self.sections,
        }
        return [row for title, rows in sections.items() for row in ([title], *rows, [])]


def file_bytes(project: str, processes: Sequence[ProcessBlock], lists: Mapping[str, Lines]) -> bytes:
    """The whole file. `lists` are the blocks that follow the processes, by title; empty ones are left out."""
    header = (
        "SimaPro 9.6.0.1",
        "processes",
        f"Date: {max(process.date for process in processes)}",
        "Time: 00:00:00",
        f"Project: {project}",
        "CSV Format version: 9.0.0",
        "CSV separator: Semicolon",
        "Decimal separator: .",
        "Date separator: -",
        "Short date format: yyyy-MM-dd",
    )
    stream = io.StringIO()
    stream.writelines(f"{{{line}}}\r\n" for line in header)
    table = csv.writer(stream, delimiter=";", lineterminator="\r\n")
    for process in processes:
        table.writerows([[], ["Process"], [], *process.rows(), ["End"]])
    for title, rows in lists.items():
        if rows:
            table.writerows([[], [title], *rows, [], ["End"]])
    return stream.getvalue().encode(ENCODING)
