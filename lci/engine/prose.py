"""Live values in prose: `{{ speed }}`, `{{ fuel / density | L/acre | 3 digits }}`, `{{ flow("Dust") }}`.

What stands between the braces is a formula, so prose can calculate but can run nothing.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

from lci.engine.flows import FlowIndex
from lci.engine.formulas import Formulas
from lci.engine.row_totals import RowTotals
from lci.engine.steps import Step
from lci.errors import DataError, LciError
from lci.formula import Name, Node, Number, UndefinedError, call, evaluate
from lci.model import choice_name
from lci.notices import Notice, Weight
from lci.numerals import rounded, with_unit
from lci.phrases import one_line, quoted

_BRACES = re.compile(r"\\\{\{|\{\{(?P<inside>.{0,2000}?)\}\}|\{\{", re.DOTALL)
_FLOW = re.compile(r"""flow\(\s*["'“](?P<name>.*?)["'”]\s*(?:,\s*(?P<side>input|output)\s*)?\)\s*(?=\||$)""")


@dataclass(frozen=True)
class Quote:
    """A unit-free tree over a process's steps, and how to show its value."""

    written: str
    tree: Node
    unit: str | None
    digits: int = 4
    choices: Mapping[str, float] = field(default_factory=dict)

    def text(self, values: Mapping[str, float]) -> str:
        try:
            value = float(evaluate(self.tree, values))
        except UndefinedError as error:
            raise DataError(f"{error} in the quoted value {{{{ {self.written} }}}}.") from None
        choice = choice_name(self.choices, value)
        return choice or with_unit(rounded(value, self.digits), self.unit)


@dataclass(frozen=True)
class Prose:
    parts: tuple[str | Quote, ...]

    def text(self, values: Mapping[str, float]) -> str:
        """The prose with the values of a result in it."""
        return "".join(part if isinstance(part, str) else part.text(values) for part in self.parts)


class ProseReader:
    def __init__(
        self,
        formulas: Formulas,
        totals: RowTotals,
        steps: Mapping[str, Step],
        index: FlowIndex,
        keys: Sequence[str],
    ) -> None:
        self.formulas = formulas
        self.totals = totals
        self.steps = steps
        self.index = index
        self.row_keys = keys

    def read(self, text: str) -> Prose:
        parts: list[str | Quote] = []
        position = 0
        for match in _BRACES.finditer(text):
            parts.append(text[position : match.start()])
            position = match.end()
            if match[0] == "\\{{":
                parts.append("{{")
            elif match["inside"] is None:
                raise DataError(
                    "'{{' is never closed. Close it with }}, or write \\{{ for the braces themselves."
                )
            else:
                written = one_line(match["inside"])
                try:
                    parts.append(self._quote(written))
                except (DataError, KeyError) as error:
                    raise DataError(f"in {quoted(match[0])}: {error}") from None
        return Prose(tuple(part for part in (*parts, text[position:]) if part))

    def read_metadata(self) -> Iterator[tuple[str, Prose]]:
        """Braces that hold no formula stay as text here, since earlier releases took them as that."""
        process = self.formulas.process
        for key, text in process.metadata.quoting().items():
            with self.formulas.reporting(("metadata", key), f"metadata, {key}"):
                try:
                    yield text, self.read(text)
                except LciError as error:
                    problem = process.location.problem(("metadata", key), f"{key} is shown as typed: {error}")
                    self.formulas.notices.append(Notice.of(problem, Weight.LOSS))
                    yield text, Prose((text,))

    def _quote(self, written: str) -> Quote:
        flow = _FLOW.match(written)
        formula, *options = map(str.strip, re.split(r"(?<!\|)\|(?!\|)", written[flow.end() if flow else 0 :]))
        tree, step = self._flow(flow["name"], flow["side"]) if flow else self._formula(formula)
        digits, wanted, bare = 4, None, False
        for option in options:
            if match := re.fullmatch(r"(1[0-5]|[1-9]) digits?", option):
                digits = int(match[1])
            elif option == "number":
                bare = True
            else:
                wanted = option
        unit = step.unit if step else None
        if wanted and not self.formulas.process.check_units:
            raise DataError("nothing can be converted, as the process has check_units: false.")
        if wanted:
            tree, unit = self.formulas.in_unit(tree, self.formulas.parse_unit(wanted), "Correct it."), wanted
        elif step is None and (formula_unit := self.formulas.term(tree).unit):
            target = self.formulas.units.parse(None) if not formula_unit.dimension else formula_unit
            tree, unit = self.formulas.in_unit(tree, target), str(target) if target.terms else None
        tree = self.totals.spelt_out(tree, Step("", f"the quoted value {written}", ("documentation",)), set())
        if self.formulas.process.check_units:
            tree = self.formulas.margins.apply(tree)
        return Quote(written, tree, None if bare else unit, digits, step.choices if step and not bare else {})

    def _formula(self, text: str) -> tuple[Node, Step | None]:
        tree = self.formulas.bind(text)
        return tree, self.steps.get(tree.name) if isinstance(tree, Name) else None

    def _flow(self, name: str, side: str | None) -> tuple[Node, Step | None]:
        rows = self.index.find((name, "input" if side == "input" else "output") if side else name)
        keys = [(self.row_keys[row], scale) for row, scale in rows]
        # With units checked, the sum converts its terms itself.
        plain = not self.formulas.process.check_units
        terms: list[Node] = [call("*", Name(k), Number(s)) if plain and s != 1 else Name(k) for k, s in keys]
        tree = reduce(lambda a, b: call("+", a, b), terms)
        return tree, self.steps.get(keys[0][0]) if plain or len(terms) == 1 else None
