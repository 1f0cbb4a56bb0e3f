"""Keeping the last digit of a conversion or a sum from tipping a result.

57 % converts to 0.5700000000000001, and 1 - 0.7 - 0.2 - 0.1 gives 2.8e-17. So where such a number is compared
or rounded, numbers within a margin count as equal, and a remainder within it is zero. The margin is plain
arithmetic in the tree, so that every program that recalculates the formula decides alike.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import islice

from lci.formula import Call, Factor, Name, Node, Number, call, walk

MARGIN = 1e-14  # of the number's size

_SHARE = Number(MARGIN)
_WIDER = Number(1 + MARGIN)
_ZERO = Number(0)
_SUMS = ("+", "-", "sum")
_ROUNDING = {"floor": "+", "round": "+", "ceil": "-"}
_RIGHT_SIDE = {">": "+", "<=": "+", "<": "-", ">=": "-"}  # which way it moves
_EQUALITY = {"=": "<=", "<>": ">"}
_LARGEST_COPY = 200  # nodes. A margin repeats its operand, which must not double at each level of nesting.


@dataclass
class Margins:
    """Knows the steps whose last digit may be off. It must be shown each after those that it uses."""

    inexact: set[str] = field(default_factory=set)  # those with a unit or a sum behind them
    sums: set[str] = field(default_factory=set)  # those that are a sum themselves

    def learn(self, key: str, written: Node | None, has_unit: bool) -> None:
        if has_unit or (written and self._is_inexact(written)):
            self.inexact.add(key)
        if written and self._is_sum(written):
            self.sums.add(key)

    def apply(self, node: Node, *, is_guarded: bool = False) -> Node:
        """The tree with margins. `is_guarded` says that its value is held against a min or a max."""
        if not isinstance(node, Call) or not node.arguments:
            return node
        if node.operation in _SUMS:
            total = self._within_sum(node)
            return _snapped(total) if self._is_remainder(node, is_guarded) else total
        if node.operation in (*_RIGHT_SIDE, *_EQUALITY):
            left, right = map(self._within_sum, node.arguments)
            compared = call(node.operation, left, right)
            return _compared(node.operation, left, right) if self._is_inexact(node) else compared
        is_guarded = is_guarded and _is_conversion(node)
        first, *rest = [self.apply(argument, is_guarded=is_guarded) for argument in node.arguments]
        if node.operation in ("int", "choose") and self._is_inexact(node.arguments[0]):
            first = call("*", first, _WIDER)
        elif node.operation in _ROUNDING and self._is_inexact(node) and _size(first) <= _LARGEST_COPY:
            first = call(_ROUNDING[node.operation], first, _margin(first))
        return call(node.operation, first, *rest)

    def _within_sum(self, node: Node) -> Node:
        """Margins for the terms of a sum, but none for the sum and its parts."""
        if isinstance(node, Call) and node.operation in _SUMS:
            return node.map(self._within_sum)
        return self.apply(node)

    def _is_inexact(self, tree: Node) -> bool:
        return any(
            (isinstance(node, Name) and node.name in self.inexact)
            or (isinstance(node, Call) and node.operation in _SUMS)
            or isinstance(node, Factor)
            for node in walk(tree)
        )

    def _is_sum(self, node: Node) -> bool:
        if isinstance(node, Call) and _is_conversion(node):
            return self._is_sum(node.arguments[0])
        if isinstance(node, Name):
            return node.name in self.sums
        return isinstance(node, Call) and node.operation in _SUMS

    def _is_remainder(self, node: Call, is_guarded: bool) -> bool:
        """`1 - a - b`, or `1 - total`. A plain `1 - loss` stays plain, unless a range depends on it."""
        terms = list(_terms(node))
        if all(is_added for _, is_added in terms):
            return False
        return is_guarded or len(terms) > 2 or any(self._is_sum(term) for term, _ in terms)


def _is_conversion(node: Call) -> bool:
    return node.operation == "*" and isinstance(node.arguments[1], Factor)


def _terms(node: Node, is_added: bool = True) -> Iterator[tuple[Node, bool]]:
    """The terms of a sum, each with whether it is added or taken away."""
    if isinstance(node, Call) and node.operation in _SUMS:
        for place, argument in enumerate(node.arguments):
            is_subtracted = node.operation == "-" and place == 1
            yield from _terms(argument, is_added != is_subtracted)
    else:
        yield node, is_added


def _margin(size: Node) -> Node:
    return call("*", call("abs", size), _SHARE)


def _larger_part(difference: Node) -> Node | None:
    """What a difference is taken from, which sets the size of its error; None if nothing is taken away."""
    terms = list(_terms(difference))
    if all(is_added for _, is_added in terms):
        return None
    return reduce(lambda a, b: call("+", a, b), (term for term, is_added in terms if is_added))


def _snapped(remainder: Node) -> Node:
    whole = _larger_part(remainder)
    if whole is None or _size(remainder) > _LARGEST_COPY:
        return remainder
    return call("if", call("<=", call("abs", remainder), _margin(whole)), _ZERO, remainder)


def _compared(operation: str, left: Node, right: Node) -> Node:
    size = _larger_part(left) or _larger_part(right)
    if size is None and _ZERO not in (left, right):
        size = min((right, left), key=_size)
    if size is None or _size(size) > _LARGEST_COPY:
        return call(operation, left, right)
    if operation in _EQUALITY:
        return call(_EQUALITY[operation], call("abs", call("-", left, right)), _margin(size))
    return call(operation, left, call(_RIGHT_SIDE[operation], right, _margin(size)))


def without_margins(node: Node) -> Node:
    """The tree as it was before `Margins.apply`, also after Excel's dialect has rewritten it."""
    match node:
        case Call("if", (Call("<=", (Call("abs", (remainder,)), margin)), zero, kept)) if _is_margin(
            margin
        ) and (zero, kept) == (_ZERO, remainder):
            return without_margins(kept)
        case Call("+" | "-", (kept, margin)) if _is_margin(margin):
            return without_margins(kept)
        case Call("*", (kept, wider)) if wider == _WIDER:
            return without_margins(kept)
        case Call("<=" | ">", (Call("abs", (Call("-", sides),)), margin)) if _is_margin(margin):
            return Call("=" if node.operation == "<=" else "<>", tuple(map(without_margins, sides)))
        case Call():
            return node.map(without_margins)
    return node


def _is_margin(node: Node) -> bool:
    match node:
        case Call("*", (Call("abs", _), share)):
            return share == _SHARE
    return False


def _size(node: Node) -> int:
    return len(list(islice(walk(node), _LARGEST_COPY + 1)))
