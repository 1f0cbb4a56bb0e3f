"""What each cell is called as a parameter. All are named at once, so the order of tracing has no say."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from lci.drafts.names import Names, legal_name
from lci.numerals import is_number
from lci.tables import Cells, Place
from lci.tables.cells import address
from lci.tables.ranges import where
from lci.workbooks.book import Book
from lci.workbooks.captions import Captions, use_of

_LONGEST_NAME = 50


def name_from(label: str) -> str:
    """`Crop yield` as `crop_yield`. A label that is a symbol already, such as `MC_in`, keeps its case."""
    name = legal_name(label.replace("%", " percent "))
    return name if name == label and not label.istitle() else name.lower()


class CellNames:
    """A cell is called by its label. Where labels clash, each cell adds its sheet, heading or address."""

    def __init__(self, book: Book, captions: Callable[[str], Captions], taken: Iterable[str]) -> None:
        self.defined = book.defined_names()
        self._book = book
        self._captions = captions
        self._taken = {name.lower() for name in taken}
        self._names = Names(self._taken, _LONGEST_NAME)

    def of_cell(self, place: Place) -> str:
        return self._by_place.get(place) or self.new(self._wanted(place))

    def of_line(self, line: Cells, wanted: str) -> str:
        """For a table's column or row, which clashes with one that has the same header and keys."""
        places = [place for place in line.places() if place in self._labels]
        twins = {twin for labels in set(map(self._labels.get, places)) for twin in self._alike[labels]}
        if others := twins.difference(places):
            wanted = self._told_apart([places[0], *others], wanted)[places[0]]
        return self.new(wanted)

    def new(self, wanted: str) -> str:
        """For what is no cell. The cells have their names first."""
        _ = self._by_place
        return self._names.new(wanted)

    @cached_property
    def _ranks(self) -> dict[Place, int]:
        """The cells that can become parameters. A lower rank has the better claim to a name."""
        ranks, mentioned = {}, self._book.mentioned()
        for sheet in self._book.sheets.values():
            for at, cell in sheet.cells.items():
                if (place := (sheet.name, *at)) in self.defined:
                    ranks[place] = 0
                elif not self._book.is_typed(place):
                    ranks[place] = 2 if place in mentioned else 3
                elif cell.kind != "text" or is_number(cell.text) or place in mentioned:
                    ranks[place] = 1
        return ranks

    @cached_property
    def _labels(self) -> dict[Place, tuple[str, str]]:
        """The label and the header of each typed cell."""
        typed = ((self._captions(place[0]), place) for place in self._ranks if self._book.is_typed(place))
        return {at: (own.of(*at[1:]).label.lower(), own.header(*at[1:])[0].lower()) for own, at in typed}

    @cached_property
    def _alike(self) -> dict[object, list[Place]]:
        alike = defaultdict[object, list[Place]](list)
        for place, labels in self._labels.items():
            alike[labels].append(place)
        return alike

    def _wanted(self, place: Place, *, with_header: bool = False) -> str:
        if place in self.defined:
            return legal_name(self.defined[place])
        captions = self._captions(place[0])
        caption, header = captions.of(*place[1:]), captions.header(*place[1:])[0] if with_header else ""
        words = f"{caption.label} {header if header and not use_of(header) else caption.header}".strip()
        return name_from(words if re.search("[A-Za-z0-9]", words) else where(place))

    @cached_property
    def _by_place(self) -> dict[Place, str]:
        ranks = self._ranks
        wanted = {place: self._wanted(place) for place in ranks}
        in_row = Counter((place[:2], ranks[place], name) for place, name in wanted.items())
        claims = defaultdict[str, list[Place]](list)
        for place in sorted(ranks, key=ranks.__getitem__):
            if in_row[place[:2], ranks[place], wanted[place]] > 1:
                wanted[place] = self._wanted(place, with_header=True)
            claims[wanted[place].lower()].append(place)
        plain: dict[Place, str] = {}
        qualified: dict[Place, str] = {}
        for name, places in claims.items():
            first, *others = places
            if name not in self._taken and not (others and ranks[others[0]] == ranks[first]):
                plain[first], places = wanted[first], others
            for rank in {ranks[place] for place in places}:  # a formula never bears on an input's name
                rivals = [place for place in places if ranks[place] <= rank]
                names = self._told_apart(rivals, wanted[first])
                qualified |= {place: names[place] for place in rivals if ranks[place] == rank}
        chosen = plain | qualified
        return {place: self._names.new(chosen[place]) for place in sorted(chosen, key=ranks.__getitem__)}

    def _told_apart(self, places: list[Place], wanted: str) -> dict[Place, str]:
        """For each cell, the first of its longer names that none of the others could have."""
        options = {place: list(dict.fromkeys(self._longer(place, wanted))) for place in places}
        claims = Counter(name for names in options.values() for name in names)
        return {at: next((n for n in names if claims[n] == 1), names[-1]) for at, names in options.items()}

    def _longer(self, place: Place, wanted: str) -> Iterator[str]:
        sheet, heading = name_from(place[0]), self._captions(place[0]).heading(*place[1:])
        yield f"{sheet}_{wanted}"
        if heading:
            yield f"{name_from(heading)}_{wanted}"
            yield f"{sheet}_{name_from(heading)}_{wanted}"
        yield f"{wanted}_{address(*place[1:]).lower()}"
        yield f"{sheet}_{wanted}_{address(*place[1:]).lower()}"
