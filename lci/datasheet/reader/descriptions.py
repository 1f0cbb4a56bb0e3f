"""Edits to what describes the process: metadata, document control, sources, prose and properties."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from typing import Any

from lci.datasheet import columns, fields, layout
from lci.datasheet.labels import Entry, Table, title_of
from lci.datasheet.notations import ITEMS
from lci.datasheet.reader.cell_edits import CellEdit
from lci.datasheet.reader.changed_cells import Comparison, is_changed, kept_tail
from lci.datasheet.reader.pairs import paired, same_in
from lci.datasheet.reader.renames import rename_source
from lci.documents.brief import brief_description
from lci.drafts.edits import REMOVE
from lci.drafts.quotes import requoted
from lci.engine import result_at
from lci.errors import DataError
from lci.model import Documentation, KeyPath
from lci.phrases import key_of, listing, quoted, suggest
from lci.workbooks.spots import Spot, comparable

_SIMILAR = 0.4


class Descriptions:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.process = comparison.process
        self.views = (comparison.before, comparison.after)
        self.values = result_at(comparison.compiled, comparison.record.overrides).values

    def read(self) -> None:
        before, after = map(fields.single_cells, self.views)
        for (path, old, read), (_, new, _) in zip(before, after, strict=True):
            written = self.process.metadata.quoting().get(str(path[-1]))
            self.comparison.cell(path, old, new, self._prose(written, old, new) if written else read)
        for field in (fields.DESCRIPTION, fields.BRIEF):
            old, new = map(field.spot, self.views)
            self.comparison.cell(("summary",), old, new, self._brief(old, new))
        self._control()
        self._sources()
        self._documentation()
        for key, section in columns.LISTS.items():
            self._list(key, section)
        self._properties()

    def _brief(self, old: Spot, new: Spot) -> Callable[[str], str | None]:
        """The cell may show one paragraph of the summary, and then an edit replaces only that."""
        written = self.process.summary
        whole = self.comparison.compiled.prose[written].text(self.values) if written else ""
        if (brief := brief_description(whole)) == whole:
            return self._prose(written, old, new)
        line = re.compile(rf"^[^\S\n]*{re.escape(brief)}[^\S\n]*$", re.MULTILINE)
        read = self._prose(written, Spot(), new)
        return lambda text: read(line.sub(lambda _: kept_tail(old, brief, text), whole, count=1))

    def _prose(self, written: str | None, old: Spot, new: Spot) -> Callable[[str], str | None]:
        def read(text: str) -> str | None:
            if not (written and text):
                return text or None
            prose = self.comparison.compiled.prose[written]
            text, lost = requoted(prose, self.values, kept_tail(old, prose.text(self.values), text))
            if lost:
                gone = listing(map(quoted, lost))
                self.comparison.notes.tell(
                    new, f"the text no longer quotes {gone}, which followed the parameters."
                )
            return text

        return read

    def _control(self) -> None:
        for field in fields.CONTROL:
            old, new = (view.below(field.sheet, field.label) for view in self.views)
            heading = self.comparison.after.label(field.sheet, field.label)
            if not heading.sheet or _same(old, new):
                continue
            with self.comparison.editing(new[0] if new else heading) as edit:
                lines = [spot.words() for spot in new]
                if field is fields.REVISIONS:
                    edit.changes[field.path] = list(map(field.notation.read, lines))
                elif field is fields.POINT_OF_CONTACT and old and new and _same(old[1:], new[1:]):
                    edit.changes = {(*field.path, "name"): lines[0], (*field.path, "id"): None}
                else:
                    edit.changes[field.path] = field.notation.read("\n".join(lines))

    def _sources(self) -> None:
        old, new = (view.sources() for view in self.views)
        if old is None or new is None:
            return
        keys = list(self.process.sources)
        matches = paired(old, new, "Cited As", same_in("Title", "FirstAuthor", "BibliographicText"))
        order = self.comparison.edits.orders[("sources",)] = []
        for index, entry in zip(matches, new, strict=True):
            was, cited, number = Entry() if index is None else old[index], entry["Cited As"], entry["Number"]
            made_up = (
                f"{entry['FirstAuthor'].text} {entry['Year'].text}".strip() or f"Source {number.column - 1}"
            )
            key = cited.text or made_up if index is None else keys[index]
            with self.comparison.editing(cited) as edit:
                if (index is None and key in (*keys, *order)) or (
                    index is not None and cited.text in set(keys) - {key}
                ):
                    raise DataError(f"there is a source {quoted(cited.text or key)} already.")
                if index is None:
                    edit.changes["sources", key] = {}
                elif is_changed(was["Cited As"], cited):
                    edit.follow_up = rename_source(key, cited.words())
            if index is None and not edit.changes:
                continue
            order.append(key)
            earlier = {name: spots for name, spots, _ in fields.source_cells(was)}
            for name, spots, read in fields.source_cells(entry):
                changed = [
                    n for o, n in zip(earlier.get(name, [Spot()]), spots, strict=True) if is_changed(o, n)
                ]
                if changed:
                    with self.comparison.editing(changed[0]) as edit:
                        edit.changes["sources", key, name] = read()
        for key in (key for key in keys if key not in order):
            with self.comparison.editing(Spot(), f"the deletion of the source {quoted(key)}") as edit:
                edit.changes["sources", key] = REMOVE

    def _documentation(self) -> None:
        tables = self.comparison.tables(columns.DOCUMENTATION)
        if not tables:
            return
        paths: dict[str, KeyPath] = {layout.LONG_SUMMARY: ("summary",)}
        paths |= {
            field.title or key: ("documentation", key) for key, field in Documentation.model_fields.items()
        }
        keys = {key_of(title): path for title, path in paths.items()}
        prose = dict(self.process.prose())
        old, new = map(_sections, tables)
        for title in {**old, **new}:
            before, after = old.get(title, []), new.get(title, [])
            if _same(before, after):
                continue
            spot = next((s for s in after if not any(s.equals(o) for o in before)), tables[1].title)
            with self.comparison.editing(spot) as edit:
                if title not in keys:
                    raise DataError(f"there is no such section.{suggest(title, paths, 'sections')}")
                text = "\n\n".join(paragraph.words() for paragraph in after)
                edit.changes[keys[title]] = self._prose(prose.get(keys[title]), Spot(), spot)(text)

    def _list(self, key: str, section: columns.Section) -> None:
        if tables := self.comparison.tables(section):

            def item(written: str | None, old: Entry, new: Entry) -> Any:
                return self._prose(written, old[columns.PROSE], new[columns.PROSE])(
                    new[columns.PROSE].words()
                )

            self._rows((key,), tables, (columns.PROSE,), getattr(self.process, key), item)

    def _properties(self) -> None:
        start = title_of(columns.PROPERTIES.title)
        old, new = (
            list(view.tables(layout.ASSUMPTIONS, [columns.PROPERTY.heading], start)) for view in self.views
        )
        titles = [[Entry({"title": table.title}) for table in tables] for tables in (old, new)]
        matches = paired(titles[0], titles[1], "Title", lambda *_: len(old) == len(new))

        def item(written: str | None, old: Entry, new: Entry) -> Any:
            value = self._prose(written, old[columns.PROPERTY_VALUE], new[columns.PROPERTY_VALUE])(
                new[columns.PROPERTY_VALUE].words()
            )
            return {
                "name": new[columns.PROPERTY].words(),
                "value": value or "",
                "unit": new[columns.UNITS].words() or None,
            }

        built, headings = self.process.properties, (columns.PROPERTY, columns.PROPERTY_VALUE, columns.UNITS)
        for index, table in zip(matches, new, strict=True):
            was = Table(Spot(), [], []) if index is None else old[index]
            path: KeyPath = ("properties", table.title.where)
            if index is not None and index < len(built):
                path = ("properties", index)
            elif table.entries:  # a new table, or the empty one of a workbook to fill in
                self.comparison.edits.edits.append(
                    CellEdit(
                        spot=table.title,
                        changes={path: {"title": _after_colon(table.title.text), "rows": []}},
                    )
                )
                was = Table(was.title, [], [])
            for key, row, read in (("title", 0, _after_colon), ("source", 1, _cited)):
                spots = (
                    view.take(
                        view.at(
                            one_table.title.sheet, one_table.title.row + row, one_table.title.column + row
                        )
                    )
                    for view, one_table in zip(self.views, (was, table), strict=True)
                )
                self.comparison.cell((*path, key), next(spots), next(spots), read)
            values = [row.value for row in built[path[1]].rows] if isinstance(path[1], int) else []
            self._rows((*path, "rows"), (was, table), headings, values, item)
        if self.comparison.after.sheet(layout.ASSUMPTIONS):
            for index in set(range(len(built))) - set(matches):
                self.comparison.edits.edits.append(
                    CellEdit(spot=Spot(), changes={("properties", index): REMOVE})
                )

    def _rows(
        self,
        path: KeyPath,
        tables: tuple[Table, Table],
        headings: Sequence[columns.Column],
        written: Sequence[str],
        item: Callable[[str | None, Entry, Entry], Any],
    ) -> None:
        """A list of texts, or of rows that hold one."""
        old = tables[0].entries
        if len(old) != len(written):  # an empty text has no row to go by, so edits are reported instead
            return
        new = [entry for entry in tables[1].entries if entry[headings[0]].cell]

        def alike(one: Entry, other: Entry) -> bool:
            was, now = (" ".join(entry.peek(h).text for h in headings).split() for entry in (one, other))
            return SequenceMatcher(None, was, now).quick_ratio() >= _SIMILAR

        matches = paired(old, new, headings[0], alike)
        order = self.comparison.edits.orders[path] = []
        for index, entry in zip(matches, new, strict=True):
            was = Entry() if index is None else old[index]
            order.append(entry[headings[0]].where if index is None else index)
            if changed := [entry[h] for h in headings if is_changed(was[h], entry[h])]:
                with self.comparison.editing(changed[0]) as edit:
                    edit.changes[*path, order[-1]] = item(
                        None if index is None else written[index], was, entry
                    )
        for index in set(range(len(old))) - set(matches):
            self.comparison.edits.edits.append(
                CellEdit(spot=tables[1].title, changes={(*path, index): REMOVE})
            )


def _after_colon(text: str) -> str:
    return text.partition(":")[2].strip()


def _cited(note: str) -> Any:
    return ITEMS.read(_after_colon(note))


def _same(old: Sequence[Spot], new: Sequence[Spot]) -> bool:
    return [comparable(spot.text) for spot in old] == [comparable(spot.text) for spot in new]


def _sections(table: Table) -> dict[str, list[Spot]]:
    """The paragraphs by section. A row without a title continues the section above."""
    sections: dict[str, list[Spot]] = {}
    title = ""
    for entry in table.entries:
        title = key_of(entry[columns.HEADING].text) or title
        if entry[columns.PROSE].cell:
            sections.setdefault(title, []).append(entry[columns.PROSE])
    return sections
