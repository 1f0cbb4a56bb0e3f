"""Formulas that openLCA evaluates as lci does, and that fit its columns. It reads ILCD's formulas too."""

from __future__ import annotations

from collections.abc import Callable

from lci.exchange.outgoing.flat import FlatProcess
from lci.formula import OPENLCA, Call, Name, Node, Number, call, rewrite, to_text
from lci.formula.lookups import without_lookups
from lci.formula.operations import ANY_NUMBER, COMPARISONS, OPERATIONS

EXCHANGE_CHARACTERS = 1000
PARAMETER_CHARACTERS = 5120
_PART = "Part of a formula that is too long for openLCA."
_ZERO = Number(0)


def for_openlca(flat: FlatProcess, tree: Node, most: int, *, shared: bool = False) -> Node:
    """An equal tree of `most` characters. Parts of a longer one become further parameters of the process.

    They are `shared` if the tree is that of a shared parameter.
    """
    inputs = {Name(parameter.name) for parameter in flat.parameters if parameter.tree is None}

    def named(part: Node) -> Node:
        return (
            flat.add_shared("formula_part", part, _PART)
            if shared
            else flat.add("formula_part", part, None, _PART)
        )

    return _fitted(rewrite(without_lookups(tree), lambda node: _safe(node, inputs)), most, named)


def _safe(node: Node, inputs: set[Name]) -> Node:
    """openLCA's `int` stops at 2147483647, and it takes a result of -0 for less than 0."""
    match node:
        case Call("int", (x,)):
            return call("if", call("<", x, _ZERO), call("ceil", x), call("floor", x))
        case Call(operation, arguments) if operation in COMPARISONS and _ZERO in arguments:
            return node.map(lambda a: a if isinstance(a, Number) or a in inputs else call("+", a, _ZERO))
    return node


def _length(node: Node) -> int:
    return len(to_text(node, OPENLCA))


def _fitted(node: Node, most: int, named: Callable[[Node], Node]) -> Node:
    if not isinstance(node, Call) or _length(node) <= most:
        return node
    if most < PARAMETER_CHARACTERS and not _is_condition(node) and _length(node) <= PARAMETER_CHARACTERS:
        return named(node)
    operation, arguments = node.operation, node.arguments
    if OPERATIONS[operation].arity == ANY_NUMBER and len(arguments) > 2:
        if operation == "avg":
            return _fitted(call("/", Call("sum", arguments), Number(len(arguments))), most, named)
        half = len(arguments) // 2
        arguments = (Call(operation, arguments[:half]), Call(operation, arguments[half:]))
    room = (most - 20) // len(arguments)
    parts = [
        _fitted(part, room if _is_condition(part) else PARAMETER_CHARACTERS, named) for part in arguments
    ]
    return Call(operation, tuple(p if _length(p) <= room or _is_condition(p) else named(p) for p in parts))


def _is_condition(node: Node) -> bool:
    if isinstance(node, Call) and node.operation == "if":
        return _is_condition(node.arguments[1])
    return isinstance(node, Call) and OPERATIONS[node.operation].gives_condition
