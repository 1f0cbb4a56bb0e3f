"""Finding the formulas that differ only in some of their names and numbers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from lci.engine import Step
from lci.formula import Call, Name, Node, RowValue, rewrite, walk

_FEWEST_STEPS = 4  # fewer are easier to read one by one, unless they come from a table
_MOST_COLUMNS = 4


@dataclass(frozen=True)
class Shape:
    """The formula of several steps. Its names that are in `columns` stand for a leaf of each step's own."""

    steps: Sequence[Step]
    tree: Node
    columns: dict[str, Sequence[Node]]


def by_shape(steps: Iterable[tuple[Step, str]]) -> Iterator[Step | Shape]:
    """Computed steps in their order, with a Shape in the place of the first of each set that shares one.

    Each step comes with its kind, and only those of one kind are taken together.
    """
    keyed = [(step, (kind, _outline(step))) for step, kind in steps]
    groups: dict[Hashable, list[Step]] = {}
    for step, key in keyed:
        groups.setdefault(key, []).append(step)
    shapes = {key: _shape(group) for key, group in groups.items()}
    for step, key in keyed:
        if (shape := shapes[key]) is None:
            yield step
        elif step is shape.steps[0]:
            yield shape


def _nodes(step: Step) -> list[Node]:
    assert step.written is not None
    return list(walk(step.written))


def _outline(step: Step) -> Hashable:
    """What two steps must have in common: the operations and the unit, or all of a flow table's formula."""
    nodes = _nodes(step)
    is_row = any(isinstance(node, RowValue) for node in nodes)
    if not (step.uses or is_row):
        return step.key  # a formula of constants, such as 44 / 12, says nothing as a / b

    def mark(node: Node) -> Hashable:
        if isinstance(node, Call):
            return node.operation, len(node.arguments)
        if isinstance(node, RowValue):
            return node.column
        return node if is_row else type(node).__name__

    return None if is_row else step.unit, *map(mark, nodes)


def _shape(steps: Sequence[Step]) -> Shape | None:
    """None where a table would be no easier to read than the equations themselves."""
    places = [leaves for leaves in zip(*map(_nodes, steps), strict=True) if not isinstance(leaves[0], Call)]
    taken = {leaves[0].name for leaves in places if isinstance(leaves[0], Name)}
    letters = [letter for letter in ascii_lowercase if letter not in taken]
    placeholders: dict[tuple[Node, ...], str] = {}
    for leaves in dict.fromkeys(places):
        if isinstance(leaves[0], RowValue):
            placeholders[leaves] = leaves[0].column
        elif len(set(leaves)) > 1:
            if len(placeholders) == min(_MOST_COLUMNS, len(letters)):
                return None
            placeholders[leaves] = letters[len(placeholders)]
    is_table = any(isinstance(leaves[0], RowValue) for leaves in places)
    if len(steps) < (2 if is_table else _FEWEST_STEPS):
        return None
    replacements = (Name(placeholders[leaves]) if leaves in placeholders else leaves[0] for leaves in places)
    tree = rewrite(_nodes(steps[0])[0], lambda node: node if isinstance(node, Call) else next(replacements))
    return Shape(steps, tree, {name: leaves for leaves, name in placeholders.items()})
