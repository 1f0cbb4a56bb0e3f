"""Building conditions, without the parts that are settled whatever the inputs."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from lci.formula import Call, Name, Node, Number, call, evaluate, names

TRUE, FALSE = call("true"), call("false")


class Text(Number):
    """Text in place of a number. It is 0 in a sum, and an error in any other calculation."""


def folded(node: Node) -> float | None:
    """The value of a tree that follows no parameter."""
    return None if names(node) else float(evaluate(node, {}))


def either(condition: Node, then: Node, otherwise: Node) -> Node:
    if condition in (TRUE, FALSE):
        return then if condition == TRUE else otherwise
    return call("if", condition, then, otherwise)


def negated(condition: Node) -> Node:
    if isinstance(condition, Call) and condition.operation == "=":
        return Call("<>", condition.arguments)
    return FALSE if condition == TRUE else TRUE if condition == FALSE else call("not", condition)


def joined(operation: str, conditions: Sequence[Node]) -> Node:
    neutral, decisive = (TRUE, FALSE) if operation == "and" else (FALSE, TRUE)
    open_ones = [condition for condition in dict.fromkeys(conditions) if condition != neutral]
    if decisive in open_ones:
        return decisive
    return call(operation, *open_ones) if len(open_ones) > 1 else open_ones[0] if open_ones else neutral


def failing(
    node: Node, misses: Callable[[str, bool], Node], is_strict: bool, is_operand: bool, *, is_own: bool = True
) -> Node:
    """When `choose` has no option or a name `misses`; if strict, also a divisor is 0 or an operand text.

    Another cell's `choose` or division needs no test, as it stops the calculation with its own message.
    """
    if isinstance(node, Name):
        return misses(node.name, is_operand)
    if not isinstance(node, Call) or not node.arguments:
        return TRUE if is_operand and isinstance(node, Text) else FALSE
    if node.operation not in ("if", "choose"):
        is_operand = is_strict and node.operation in ("+", "-", "*", "/", "^", "negate")
    first, *others = (failing(part, misses, is_strict, is_operand, is_own=is_own) for part in node.arguments)
    selector = node.arguments[0]
    if node.operation == "if":
        taken = [selector, negated(selector)]
    elif node.operation == "choose":
        taken = [call("=", call("int", selector), Number(number)) for number in range(1, len(others) + 1)]
        beyond = call(">=", selector, Number(len(others) + 1))
        first = joined("or", [first, call("<", selector, Number(1)), beyond]) if is_own else first
    else:
        if is_own and is_strict and node.operation == "/" and names(node.arguments[1]):
            others.append(call("=", node.arguments[1], Number(0)))
        return joined("or", [first, *others])
    return joined("or", [first, *(joined("and", pair) for pair in zip(taken, others, strict=True))])
