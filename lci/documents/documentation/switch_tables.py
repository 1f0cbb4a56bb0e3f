"""The tables of switches: a short one among the parameters, and a long one in an appendix."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lci.documents.documentation.blocks import Column, Live, Row, Span, Table, Text
from lci.documents.documentation.spans import in_full, stacked, words
from lci.engine import Quote, Result, Step
from lci.formula import Name, Number, call
from lci.phrases import count, listing

_CHOSEN = "(chosen)"
_SHORT = 30  # rows
_MOST_CELLS = 3000  # a larger table is left to the data sheet, as nobody reads it on paper
_ACROSS = 5  # columns of numbers on a page


@dataclass(frozen=True)
class SwitchTable:
    result: Result
    switch: Step
    columns: dict[str, tuple[float, ...]]

    @classmethod
    def all_of(cls, result: Result) -> dict[str, SwitchTable]:
        """By the name of the switch."""
        tables: dict[str, SwitchTable] = {}
        for name, parameter in result.process.parameters.items():
            if lookup := parameter.lookup:
                empty = cls(result, result.compiled.steps[lookup.switch], {})
                tables.setdefault(lookup.switch, empty).columns[name] = lookup.values
        return tables

    @property
    def is_printed(self) -> bool:
        return len(self.switch.choices) * len(self.columns) <= _MOST_CELLS

    @property
    def is_short(self) -> bool:
        return len(self.switch.choices) <= _SHORT

    @property
    def allowed(self) -> str:
        """Where the switch's choices are to be found."""
        place = "below" if self.is_short else "in the appendix"
        if not self.is_printed:
            place = "in the data sheet"
        return f"the {count(len(self.switch.choices), 'row')} of its table {place}"

    def tables(self) -> Iterator[Table]:
        """In several parts if it is wider than a page."""
        if not self.is_printed:
            return
        names, steps = list(self.columns), self.result.compiled.steps
        for start in range(0, len(names), _ACROSS):
            shown = names[start : start + _ACROSS]
            headers = [f"{name} ({steps[name].unit})" if steps[name].unit else name for name in shown]
            rows = []
            for place, choice in enumerate(self.switch.choices):
                numbers = (in_full(self.columns[name][place]) for name in shown)
                rows.append(Row([self._choice(choice, with_note=start == 0), *numbers]))
            overridden = listing(name for name in shown if name in self.result.overrides)
            yield Table(
                f"Values by {self.switch.key}{' (continued)' if start else ''}",
                [Column(self.switch.key), *(Column(header, numeric=True) for header in headers)],
                rows,
                note=overridden and f"Set for this document, and so not taken from the table: {overridden}.",
            )

    def _choice(self, choice: str, *, with_note: bool) -> Text:
        key = self.switch.key
        # Every row has the mark, empty unless it is chosen, so that the calculator can move it.
        is_chosen = call("=", Name(key), Number(self.switch.choices[choice]))
        mark = Live(Quote(key, is_chosen, None, choices={_CHOSEN: 1, "": 0}))
        name = [Span(f"{choice} "), Span("", live=mark)]
        if self.switch.choices[choice] == self.result.values[key]:
            name[1] = Span(_CHOSEN, "bold", live=mark)
        note = self.result.process.parameters[key].notes.get(choice) if with_note else None
        return stacked(name, words(note, "note"))
