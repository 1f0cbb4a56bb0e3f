"""The formula tree. Operators and functions are both calls, named as in `operations.OPERATIONS`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Factor(Number):
    """A number that converts `source` to `target`: by multiplying, or by adding if it is an offset."""

    source: str
    target: str
    is_offset: bool = False
    # The conversions of single units that it is made of, such as "1 gal = 3.785412 L".
    steps: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Quantity(Number):
    """A number that is written with its unit: `100 [lb/MMscf]` or `80%`."""

    unit: str


@dataclass(frozen=True)
class RowValue(Quantity):
    """A number from a row of a flow table. Its unit is empty if it has none."""

    column: str


@dataclass(frozen=True)
class TableValue(Number):
    """A number from a switch's table, within a total over its rows. Those count from 1."""

    column: str
    row: int


@dataclass(frozen=True)
class Choice(Number):
    """The number that a switch's choice stands for. Quoted text is one too, which `bind` numbers."""

    name: str
    is_quoted: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    operation: str
    arguments: tuple[Node, ...] = ()

    def map(self, change: Callable[[Node], Node]) -> Call:
        """The same operation on changed arguments."""
        return Call(self.operation, tuple([change(argument) for argument in self.arguments]))


Node = Number | Name | Call


def call(operation: str, *arguments: Node) -> Call:
    return Call(operation, arguments)


def walk(node: Node) -> Iterator[Node]:
    """Every node, parents first, from left to right."""
    pending = [node]
    while pending:
        yield (current := pending.pop())
        if isinstance(current, Call):
            pending.extend(reversed(current.arguments))


def names(node: Node) -> tuple[str, ...]:
    """The names that a formula uses, once each, in the order written."""
    return tuple(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def outcomes(node: Call) -> slice | None:
    """Which arguments `if`, `choose` or `interp` takes its value from; None for any other operation."""
    if node.operation in ("if", "choose"):
        return slice(1, None)
    return slice(2, None, 2) if node.operation == "interp" else None


def rewrite(tree: Node, rule: Callable[[Node], Node]) -> Node:
    """The tree with `rule` applied to each node: from left to right, and to a call after its arguments."""
    if isinstance(tree, Call):
        tree = Call(tree.operation, tuple([rewrite(argument, rule) for argument in tree.arguments]))
    return rule(tree)


def rewrite_calls(tree: Node, rules: Mapping[str, Callable[..., Node]]) -> Node:
    """The tree with each operation in `rules` replaced by what its rule makes of the arguments."""

    def replaced(node: Node) -> Node:
        if isinstance(node, Call) and node.operation in rules:
            return rules[node.operation](*node.arguments)
        return node

    return rewrite(tree, replaced)


def substitute(tree: Node, replace: Callable[[str], Node]) -> Node:
    """The tree with each name replaced."""
    return rewrite(tree, lambda node: replace(node.name) if isinstance(node, Name) else node)
