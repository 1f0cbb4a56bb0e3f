"""The bundled substances, and every name that leads to one. The table is read on first use."""

from __future__ import annotations

import csv
import re
from functools import cache, cached_property
from typing import NamedTuple

from lci.substances.data_files import data_lines, data_rows
from lci.substances.spellings import name_key

ORIGINS = ("fossil", "biogenic", "land use change")
MEDIA = {  # the letters in the column of media
    "a": "emission/air",
    "g": "emission/ground",
    "w": "emission/water",
    "A": "resource/air",
    "G": "resource/ground",
    "W": "resource/water",
    "B": "resource/biotic",
}


class Substance(NamedTuple):
    """A row of substances.csv. Its name is the Federal list's, unless that list takes it for a wider one."""

    name: str
    flowable: str
    flow_class: str = "Chemicals"  # the Federal list's; it settles the contexts
    unit: str = "kg"
    media: tuple[str, ...] = ()  # those that the Federal list has it in, such as emission/air
    cas: str = ""
    formula: str = ""
    group: str = ""  # organic or inorganic, where that is known

    @property
    def origin(self) -> str:
        """One of `ORIGINS` for carbon whose origin is stated, else nothing."""
        stated = self.name.removeprefix(f"{self.flowable}, ")
        return stated if stated in ORIGINS else ""

    @property
    def is_emitted(self) -> bool:
        return any(medium.startswith("emission") for medium in self.media)

    @property
    def kin(self) -> str:
        """What it shares with substances that users take for it: other origins, ions, and kinds of water."""
        return "Water" if self.flow_class == "Water" else re.sub(r"\([IVX]+\)$", "", self.flowable)

    @property
    def family(self) -> str:
        """The name that a look-up goes by. Carbon of unstated origin is taken as fossil."""
        return self.flowable if self.origin == "fossil" else self.name

    @property
    def pool(self) -> str:
        """The name that a linked total goes by. Fossil methane stays apart, as it has its own factors."""
        return self.name if self.flowable == "Methane" else self.family


class Meaning(NamedTuple):
    """What a name stands for. Some names say their context too, or that they count one element's mass."""

    substance: Substance
    caveat: str = ""
    context: str = ""
    element: str = ""
    is_kind: bool = False  # the name is of one kind of the substance, which methods tell from others


# The columns of names in substances.csv, the surest last, and what to say of a match through each.
_NAME_COLUMNS = {
    "proxies": "is taken for {}, which EPA's mapping gives as the nearest listed substance.",
    "aliases": "is taken for {}, as EPA's mapping pairs them.",
    "synonyms": "",
    "name": "",
}


class SubstanceTable:
    """Look-up by name, which ignores case; by formula, which does not; and by CAS number."""

    def __init__(self) -> None:
        header, *self._rows = csv.reader(data_lines("substances.csv"))
        self._columns = {name: header.index(name) for name in (*_NAME_COLUMNS, "formulas")}
        self._places = {row[0]: place for place, row in enumerate(self._rows)}
        self._names: dict[str, tuple[int, str]] = {}
        for column in _NAME_COLUMNS:  # a whole column at once is several times quicker than each name
            cells = name_key("\n".join([row[self._columns[column]] for row in self._rows])).split("\n")
            for place, cell in enumerate(cells):
                if cell:
                    self._names.update(dict.fromkeys(cell.split("|"), (place, column)))
        self._own: dict[str, Meaning] = {}
        self._own_names: dict[str, str] = {}
        for row in data_rows("names.csv"):
            meaning = Meaning(
                self[row["substance"]], row["caveat"], row["context"], is_kind=bool(row["kind"])
            )
            for name in row["names"].split("|"):
                self._own[name_key(name)] = meaning
                self._own_names[name] = row["substance"]

    def __contains__(self, name: str) -> bool:
        return name in self._places

    def __getitem__(self, name: str) -> Substance:
        return self._substance(self._places[name])

    def _substance(self, place: int) -> Substance:
        name, flowable, flow_class, unit, letters, cas, formula, group, *_ = self._rows[place]
        media = tuple(MEDIA[letter] for letter in letters)
        return Substance(name, flowable or name, flow_class, unit, media, cas, formula, group)

    @cached_property
    def substances(self) -> list[Substance]:
        return [self._substance(place) for place in range(len(self._rows))]

    def named(self, name: str) -> Meaning | None:
        key = name_key(name)
        if key in self._own:
            return self._own[key]
        if key not in self._names:
            return None
        place, column = self._names[key]
        substance = self._substance(place)
        caveat = _NAME_COLUMNS[column].format(substance.name)
        is_kind = column == "proxies" or (column == "aliases" and substance.flow_class in ("Water", "Land"))
        return Meaning(substance, caveat, is_kind=is_kind)

    @cached_property
    def formulas(self) -> dict[str, str]:
        """The substance's name for each formula or symbol that can mean no other."""
        column = self._columns["formulas"]
        return {text: row[0] for row in self._rows if row[column] for text in row[column].split("|")}

    @cached_property
    def _by_cas(self) -> dict[str, list[Substance]]:
        substances: dict[str, list[Substance]] = {}
        for substance in self.substances:
            if substance.cas and substance.name == substance.flowable:
                substances.setdefault(substance.cas, []).append(substance)
        return substances

    def with_cas(self, cas: str) -> list[Substance]:
        return self._by_cas.get(cas, [])

    @cached_property
    def all_names(self) -> dict[str, str]:
        """The substance's name for every name as it is written."""
        names = {}
        for column in _NAME_COLUMNS:
            for row in self._rows:
                names.update({name: row[0] for name in row[self._columns[column]].split("|") if name})
        return names | self._own_names


@cache
def substance_table() -> SubstanceTable:
    return SubstanceTable()
