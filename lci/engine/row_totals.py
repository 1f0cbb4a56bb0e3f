"""Totals over a table's rows: `sum`, `avg`, `min` or `max` of one argument that depends on a switch's table.

Each becomes a step of its own, in which the argument is spelt out for every row. So the engine and the
writers see plain arithmetic.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lci.engine.formulas import Formulas
from lci.engine.steps import IS_SET, Step
from lci.formula import Call, Name, Node, Number, TableValue, call, names, rewrite, substitute
from lci.phrases import listing

TOTALS = ("sum", "avg", "min", "max")
_TERMS_AT_ONCE = 24  # a longer list is nested, as other programs limit both length and depth


class RowTotals:
    """It must be shown each step after those that it uses."""

    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        parameters = formulas.process.parameters
        self._columns = {name: p.lookup for name, p in parameters.items() if p.lookup}
        # For each name, the switches on whose rows it depends. A total depends on none.
        self._switches: dict[str, tuple[str, ...]] = {}
        for name, lookup in self._columns.items():
            self._switches[name] = self._switches[lookup.switch] = (lookup.switch,)
        self._trees: dict[str, Node] = {}  # of the computed steps among those
        self._steps: dict[str, Step] = {}
        self._new: list[Step] = []

    def new_steps(self) -> list[Step]:
        """The totals and their flags that were added since the last call, in order."""
        new, self._new = self._new, []
        return new

    def of_step(self, step: Step) -> Step:
        if not self._columns or step.tree is None or step.lookup:
            return step
        totalled: set[str] = set()
        tree = self.spelt_out(step.tree, step, totalled)
        if switches := self._switches_of(tree):
            self._switches[step.key], self._trees[step.key] = switches, tree
        return replace(step, tree=tree, totalled=frozenset(totalled))

    def spelt_out(self, tree: Node, owner: Step, totalled: set[str]) -> Node:
        """The tree with a step's name for each total. `totalled` gets their names that differ by row."""

        def as_step(node: Node) -> Node:
            if not (isinstance(node, Call) and node.operation in TOTALS and len(node.arguments) == 1):
                return node
            if not (switches := self._switches_of(node)):
                return node
            if len(switches) > 1:
                with self._formulas.reporting(owner.path, owner.label):
                    self._formulas.doubt(
                        f"{node.operation} depends on the tables of {listing(switches)}, and goes over the "
                        f"rows of {switches[0]} only. Move what belongs to another table out of its brackets."
                    )
            totalled.update(name for name in names(node) if switches[0] in self._switches.get(name, ()))
            return self._total(node, switches[0], owner)

        return rewrite(tree, as_step)

    def _switches_of(self, tree: Node) -> tuple[str, ...]:
        return tuple(dict.fromkeys(s for name in names(tree) for s in self._switches.get(name, ())))

    def _total(self, node: Call, switch: str, owner: Step) -> Name:
        rows = range(1, len(self._formulas.process.parameters[switch].choices) + 1)
        terms = [self._in_row(node.arguments[0], switch, row) for row in rows]
        operation = "sum" if node.operation == "avg" else node.operation
        while len(terms) > 1:
            terms = [Call(operation, group) for group in _groups(terms)]
        tree = call("/", terms[0], Number(len(rows))) if node.operation == "avg" else terms[0]
        key = f"{node.operation} {len(self._steps) + 1} over {switch}"
        if others := tuple(other for other in self._switches_of(node) if other != switch):
            self._switches[key], self._trees[key] = others, tree
        return self._add(Step(key, owner.label, owner.path, tree=tree, written=node, over=switch))

    def _in_row(self, tree: Node, switch: str, row: int) -> Node:
        def there(name: str) -> Node:
            if switch not in self._switches.get(name, ()):
                return Name(name)
            if name == switch:
                return Number(float(row))
            if name not in self._columns:
                return self._in_row(self._trees[name], switch, row)
            cell = TableValue(self._columns[name].values[row - 1], name, row)
            return call("if", call("=", self._flag(name), Number(1)), Name(name), cell)

        return substitute(tree, there)

    def _flag(self, column: str) -> Name:
        """The step that is 1 while a column is set, and so has that value in every row."""
        key = column + IS_SET
        if key in self._steps:
            return Name(key)
        return self._add(Step(key, key, ("parameters", column), default=0.0))

    def _add(self, step: Step) -> Name:
        self._steps[step.key] = step
        self._new.append(step)
        return Name(step.key)


def _groups(terms: list[Node]) -> Iterator[tuple[Node, ...]]:
    return (tuple(terms[start : start + _TERMS_AT_ONCE]) for start in range(0, len(terms), _TERMS_AT_ONCE))
