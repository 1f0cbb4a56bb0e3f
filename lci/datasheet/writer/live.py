"""What the pages share: the result, and its steps as Excel formulas."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

from lci.datasheet.layout import FACTOR_DIGITS
from lci.datasheet.writer.grid import Cell, ref, whole
from lci.engine import Exchange, Quote, Result, without_margins
from lci.formula import (
    EXCEL,
    LCI,
    Call,
    Choice,
    Factor,
    Name,
    Node,
    Number,
    Quantity,
    RowValue,
    UndefinedError,
    call,
    evaluate,
    rewrite,
    to_text,
    walk,
    without_lookups,
)
from lci.model import REFERENCE
from lci.model.process import OPEN_POINTS
from lci.notices import about_amounts
from lci.numerals import exact
from lci.phrases import fold

OK = "OK"
REFUSED = "Refused"
CHECK = "Check"
VALID = "inputs valid"  # the key of the cell that every flow waits for

# Excel takes 8,192 characters, 255 arguments and 64 functions within one another. A rewritten operation
# can double its argument, and an address has up to 28 characters.
_LONGEST, _MOST_ARGUMENTS, _DEEPEST, _ADDRESS = 3500, 50, 16, 28
_PLAIN = replace(LCI, names_choices=False, shows_units=False, lookups=())


class Printer:
    """Prints trees whose names are cells' keys. The `factors` and `parts` that it collects need cells too."""

    def __init__(self, values: dict[str, float]) -> None:
        self.values = values
        self.factors: dict[Factor, list[str]] = {}  # with what uses each
        self.parts: list[tuple[str, Cell]] = []

    def formula(self, tree: Node, user: str) -> str:
        for node in walk(tree):
            if isinstance(node, Factor):
                self.factors.setdefault(node, []).append(user)
        return _excel(self._within_limits(without_lookups(tree, ("choose",)), user)[0])

    def _within_limits(self, node: Node, user: str) -> tuple[Node, int, int]:
        """The tree with its size and depth, once the parts that would be too much have their own cells."""
        if not isinstance(node, Call):
            return node, _ADDRESS, 0
        operation, arguments = node.operation, node.arguments
        if len(arguments) > _MOST_ARGUMENTS:
            if operation == "choose":
                return self._within_limits(without_lookups(node), user)
            if operation == "avg":
                return self._within_limits(call("/", call("sum", *arguments), Number(len(arguments))), user)
            half = len(arguments) // 2
            arguments = (Call(operation, arguments[:half]), Call(operation, arguments[half:]))
        parts = [self._within_limits(argument, user) for argument in arguments]
        copies = 2 if operation in ("frac", "mod") else 1
        nesting = len(parts) if operation in ("and", "or") else int(operation.isalpha())
        too_long = copies * sum(size for _, size, _ in parts) > _LONGEST
        parts = [
            (self._part(part, user), _ADDRESS, 0)
            if isinstance(part, Call) and (too_long or depth + nesting > _DEEPEST)
            else (part, size, depth)
            for part, size, depth in parts
        ]
        size = copies * sum(size + 2 for _, size, _ in parts) + 8
        depth = nesting + max((depth for _, _, depth in parts), default=0)
        return Call(operation, tuple(part for part, _, _ in parts)), size, depth

    def _part(self, tree: Node, user: str) -> Name:
        key = f"part {len(self.parts) + 1}"
        stored: float | str
        try:
            stored = self.values[key] = float(evaluate(tree, self.values))
        except (UndefinedError, KeyError):  # within a branch that is not taken
            stored = "#N/A"
        self.parts.append((user, Cell(stored, "computed", _excel(tree), key)))
        return Name(key)


class Live(Printer):
    """Steps' keys are cells' keys, so a step's formula is its tree with `ref` for each name."""

    def __init__(self, result: Result, *, is_source: bool = False) -> None:
        super().__init__(dict(result.values))
        self.result = result
        self.is_source = is_source  # a workbook to fill in
        self.process = result.process
        self.compiled = compiled = result.compiled
        self.is_blank = is_source and len(compiled.exchanges) == 1 and not self.process.parameters
        self.steps = compiled.steps
        self.scenarios = {name: compiled.settings(scenario=name) for name in self.process.scenarios}
        varied = {key for settings in self.scenarios.values() for key in settings}
        self.switch_tables: dict[str, list[str]] = {}  # each switch that has a table, with its columns
        for name, parameter in self.process.parameters.items():
            if parameter.lookup:
                self.switch_tables.setdefault(parameter.lookup.switch, []).append(name)
        varied |= set(self.switch_tables)
        self.driven = {n: p for n, p in self.process.parameters.items() if p.adjustable or n in varied}
        self.base = "(default)"  # the selector's word for no scenario
        while fold(self.base) in map(fold, self.scenarios):
            self.base = f"({self.base})"
        self.selected = result.scenario or self.base
        self.quotes: list[tuple[str, Quote]] = []  # with where each stands

    def room(self, rows: int) -> int:
        """How many empty rows a table gets: `rows` in a workbook to fill in."""
        return rows if self.is_source else 0

    def open_style(self, style: str) -> str:
        """The style of a cell of text, which is yellow in a workbook to fill in."""
        return f"{style} input" if self.is_source else style

    @cached_property
    def warnings(self) -> list[str]:
        """The doubts about amounts, other than the open points."""
        notices = about_amounts(self.result.notices)
        return list(dict.fromkeys(n.problem.message for n in notices if n.topic != OPEN_POINTS))

    def default(self, name: str) -> float:
        """An input's value where nothing sets it. That of a table's column follows the switch."""
        if lookup := self.process.parameters[name].lookup:
            return lookup.values[int(self.values[lookup.switch]) - 1]
        return self.compiled.defaults[name]

    def start(self, name: str) -> float:
        """An input's value before `--set`: the scenario's, or the file's."""
        settings = {} if self.result.scenario is None else self.scenarios[self.result.scenario]
        return settings.get(name, self.default(name))

    def is_set(self, name: str) -> bool:
        """Whether `--set` gave an input, and not only the scenario."""
        in_scenario = self.scenarios.get(self.result.scenario or "", {})
        return name in self.result.overrides and in_scenario.get(name) != self.result.overrides[name]

    def typed(self) -> list[str]:
        """The inputs that `--set` has changed."""
        return [name for name, value in self.result.overrides.items() if value != self.start(name)]

    def computed(self, key: str) -> Cell:
        tree = self.steps[key].tree
        assert tree is not None
        return Cell(self.values[key], "computed", self.formula(tree, self.steps[key].name), key)

    def flow_formula(self, exchange: Exchange) -> str:
        """The formula of a flow. One of a table takes its numbers from its row there."""
        tree = self.steps[exchange.key].tree
        if tree is None:
            return "1"

        def as_cell(node: Node) -> Node:
            if not isinstance(node, RowValue):
                return node
            key = row_value_key(exchange.key, node.column)
            self.values[key] = node.value
            return Name(key)

        return self.formula(rewrite(tree, as_cell), exchange.info.name)

    def formula_texts(self, key: str, written: str) -> tuple[str, str | None]:
        """A formula as plain arithmetic, for NETL's reader, and as written where that says more."""
        step = self.steps[key]
        assert step.tree is not None
        assert step.written is not None
        if step.totalled:
            return written, None
        says_more = any(map(_is_beyond_arithmetic, walk(step.written)))
        if not says_more and not any(isinstance(node, Factor | Choice) for node in walk(step.tree)):
            return written, None
        tree = without_margins(step.tree)
        plain = to_text(tree, _PLAIN, factor=lambda f: _signed(f"{f.value:.{FACTOR_DIGITS}g}"))
        return plain, written if says_more else None

    def follows_flows(self) -> set[str]:
        """The steps that use a flow, and so cannot hold the flows back."""
        flows = [exchange.key for exchange in self.compiled.exchanges if exchange.key != REFERENCE]
        return {step.key for step in self.compiled.downstream_of(flows)}


def row_value_key(flow: str, column: str) -> str:
    return f"{fold(column)} in the row of {flow}"


def _is_beyond_arithmetic(node: Node) -> bool:
    return isinstance(node, Quantity) or (isinstance(node, Call) and node.operation in ("interp", "choose"))


def _excel(tree: Node) -> str:
    return to_text(tree, EXCEL, ref, lambda factor: ref(repr(factor)))


def _signed(text: str) -> str:
    return f"({text})" if text.startswith("-") else text


def literal(value: float) -> str:
    """A number within a formula."""
    return _signed(exact(value).upper())


def count_of(start: str, *columns: str) -> str:
    """How many cells of these columns start with a word."""
    return "+".join(f'SUMPRODUCT((LEFT({whole(key)},{len(start)})="{start}")*1)' for key in columns)


def only_if(condition: str, formula: str) -> str:
    """Refused inputs must not leave a plausible number."""
    return f"IF({ref(condition)}=1,{formula},NA())"
